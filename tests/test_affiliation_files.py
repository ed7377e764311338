"""Membership files as people save them, and affiliation graphs through every format."""

import gzip
import io
import json
import warnings

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import io as scipy_io
from scipy import sparse

import kronbook as kb
from kronbook.formats.registry import WRITABLE

EDGES = "1 2\n2 3\n3 1\n3 4\n4 5\n"
PAIRS = {(1, 10), (2, 10), (3, 10), (3, 20), (4, 20), (9, 30)}
ROWS = sorted(PAIRS)
MODEL = kb.SOAR("0.9 0.5 0.1; 0.5 0.7 0.3; 0.1 0.3 0.6", "0.9 0.1; 0.6 0.5; 0.1 0.7", 4, loops=False)


def names_of(both):
    return list(range(both.graph.n)) if both.graph.labels is None else both.graph.labels.tolist()


def pairs_of(both):
    nodes, attributes = names_of(both), both.attributes.tolist()
    return {(nodes[u], attributes[a]) for u, a in np.argwhere(both.memberships).tolist()}


def whole(both):
    edges = sorted(map(sorted, both.graph.edges.tolist()))
    return names_of(both), edges, both.attributes.tolist(), pairs_of(both)


def opened(folder, data, name="members.txt", edges=EDGES, **options):
    (folder / "edges.txt").write_text(edges, encoding="utf-8")
    (folder / name).write_bytes(data if isinstance(data, bytes) else data.encode())
    return kb.read_affiliation(folder / "edges.txt", folder / name, **options)


def lines(pattern, top=""):
    return top + "".join(pattern.format(u=u, a=a, i=i) + "\n" for i, (u, a) in enumerate(ROWS))


@pytest.mark.parametrize(
    "data",
    [
        lines("{u} {a}"),
        lines("{u}\t{a}") * 2,
        lines("{u}\t{a}", "# Memberships\n# node\tgroup\n"),
        lines("{u},{a}", "id,target\n"),
        lines("{a},{u}", "GROUP_ID,USER_ID\n"),
        lines("{a},{u}", "team,who\n"),
        lines("{i},{u},{a}", ",user,group\n"),
        lines("{u};{a};0,5\n;;", "Our members;;\n\nMember;Club;Share\n"),
        lines('"{u}","{a}"').replace("\n", "\r"),
        lines("{u}.0,{a}.0"),
        lines("{u}\t2010-10-19T23:55:2{i}Z\t30.2{i}\t-97.7{i}\t{a}"),
        lines("{u} 2010-10-19 23:55:2{i} {a}"),
        lines("{u} {a} 128753252{i}"),
        lines("{u},2010-10-19,{a}", "Our visits,,\n"),
        lines("{u},{a},cafe", "userId,venueId,venueCategory\n"),
        lines("{u},{a}", "user,group\n").replace("\n", "\r\n").encode("utf-16"),
        lines("{u},{a}").encode("utf-8-sig"),
        gzip.compress(lines("{u} {a}").encode()),
        lines("{u} {a}", "% bip unweighted\n"),
        json.dumps({"1": [10], "2": 10, "3": [10, 20, 10], "4": [20], "5": None, "9": [30]}).encode("utf-16"),
    ],
)
def test_pairs_however_they_are_saved(tmp_path, data):
    both = opened(tmp_path, data)
    assert pairs_of(both) == PAIRS
    assert names_of(both) == [1, 2, 3, 4, 5, 9] and len(both.graph.edges) == 5


@pytest.mark.parametrize(
    "data",
    [
        "1\t2\t3\n3\t4\n9\n",
        "# groups\r\n1 2 3\r\n\r\n3 4 4\r\n9",
        "1,2,3\n3,4,\n9,,\n",
        "Groups\n1 2 3\n3 4\n9\n",
    ],
)
def test_one_group_a_line(tmp_path, data):
    assert pairs_of(opened(tmp_path, data)) == {(u, a // 10 - 1) for u, a in PAIRS}


def test_a_table_of_ticks(tmp_path):
    data = "id,10,20,30\n1,1,0,0\n2,1,0,0\n3,1,1,0\n4,0,1,0\n9,0,0,1\n"
    with pytest.raises(ValueError, match="header=True"):
        opened(tmp_path, data)
    assert pairs_of(opened(tmp_path, data, header=True)) == PAIRS
    assert pairs_of(opened(tmp_path, "go;tea;who\nx;;1\nx;x;2\n")) == {(1, "go"), (2, "go"), (2, "tea")}


def test_labels_stay_what_they_were(tmp_path):
    both = opened(
        tmp_path, "user,group\n7,NA\n007,1e3\nZoë,café\n".encode("cp1252"), edges="7 007\n007 Zoë\nZoë 7\n"
    )
    assert pairs_of(both) == {("7", "NA"), ("007", "1e3"), ("Zoë", "café")} and both.graph.n == 3
    both = opened(tmp_path, "7 1\n8 1\n", edges="a 7\n7 b\nb a\n")
    assert names_of(both) == ["a", "7", "b", 8]
    assert pairs_of(opened(tmp_path, "Zoe\u0308 1\n", edges="Zoë a\n")) == {("Zoë", 1)}
    both = opened(tmp_path, "4000000000000 1\n", edges="4000000000000 1\n")
    assert pairs_of(both) == {(4_000_000_000_000, 1)}


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (lines("{u} {a}") + "4\n", "line 7"),
        (lines("{u} {a}") + "4 20 30\n", "line 7"),
        (lines("{u} {a}") + "x 20\n", "line 7"),
        (lines("{u} {a} {i}"), "columns="),
        (lines("{a} {u}"), "no node in common"),
        ("", "no memberships"),
        ('{"1": [10], "2": [1', "cut short"),
        ('{"1": [[10]]}', "not a list"),
        ("[[1, 10]]", "object"),
        ('{"1": ' + "[" * 100_000, "damaged"),
        (gzip.compress(lines("{u} {a}").encode())[:-5], "cut short"),
        ("1 2 3\n3 4\n5 x 1 2\n", "not an integer"),
    ],
    ids=range(12),
)
def test_damaged_or_ambiguous_files_name_the_cause(tmp_path, data, cause):
    with pytest.raises(ValueError, match=rf"members.txt: .*{cause}"):
        opened(tmp_path, data)


def test_matrices(tmp_path):
    town = MODEL.sample(rng=0)
    A, F = town.graph.to_scipy(), town.memberships.astype(float)
    scipy_io.savemat(tmp_path / "both.mat", {"friends": sparse.triu(A).tocsc(), "clubs": F.toarray()})
    assert whole(kb.read_affiliation(tmp_path / "both.mat")) == whole(town)
    ticks = sparse.coo_array(np.array([[1, 0], [1, 0], [1, 1], [0, 1], [0, 0]]))
    scipy_io.mmwrite(text := io.BytesIO(), ticks)
    assert pairs_of(opened(tmp_path, text.getvalue(), "F.mtx")) == {(1, 0), (2, 0), (3, 0), (3, 1), (4, 1)}
    with pytest.raises(ValueError, match="do not tell"):
        opened(tmp_path, text.getvalue(), "F.mtx", edges="1 2\n2 3\n")


@pytest.mark.parametrize("suffix", [*WRITABLE.values(), ".txt.gz"])
def test_every_format_reads_back_whole(tmp_path, suffix):
    if suffix == ".parquet":
        pytest.importorskip("pyarrow")
    path, town = tmp_path / f"town{suffix}", MODEL.sample(rng=3)
    graph = kb.Graph([(0, 1), (1, 2)], 4, False, labels=["=a", "b c", "7", "alone"])
    named = kb.AffiliationGraph(
        graph, [[1, 0, 0], [1, 1, 0], [0, 0, 0], [0, 0, 0]], attributes=["7", "#x", "none"]
    )
    for source, expected in (named, named), (town, town), (MODEL.stream(rng=3), town):
        assert kb.write(source, path) == len(expected.graph.edges)
        assert whole(again := kb.read_affiliation(path)) == whole(expected)
        assert again.graph.recipe == expected.graph.recipe
    assert not list(tmp_path.glob(".*"))


def test_a_failed_write_leaves_the_old_pair(tmp_path):
    town, path = MODEL.sample(rng=0), tmp_path / "town.txt"
    kb.write(town, path)
    with pytest.raises(ValueError, match="NUL"):
        kb.write(kb.AffiliationGraph([(0, 1)], {0: ["a\0"]}), path)
    assert whole(kb.read_affiliation(path)) == whole(town)
    with pytest.raises(ValueError, match="two files"):
        kb.write(town, io.BytesIO())
    kb.write(MODEL.sample(rng=1), tmp_path / "other.txt")
    with pytest.raises(ValueError, match="not drawn with"):
        kb.read_affiliation(path, tmp_path / "other.memberships.txt")


LABELS = st.lists(
    st.text(st.characters(exclude_categories=["Cs"], exclude_characters="\0")),
    min_size=1,
    max_size=4,
    unique=True,
)


@settings(max_examples=40, derandomize=True, deadline=None, database=None)
@given(LABELS, LABELS, st.sampled_from([".csv", ".txt", ".mtx"]), st.integers(0, 99))
def test_any_names_read_back(tmp_path_factory, nodes, attributes, suffix, seed):
    rng, path = np.random.default_rng(seed), tmp_path_factory.mktemp("names") / f"town{suffix}"
    graph = kb.Graph(
        np.argwhere(np.triu(rng.random((len(nodes),) * 2) < 0.5)), len(nodes), False, labels=nodes
    )
    both = kb.AffiliationGraph(graph, rng.random((len(nodes), len(attributes))) < 0.4, attributes=attributes)
    kb.write(both, path)
    assert whole(kb.read_affiliation(path)) == whole(both)


SAMPLES = [
    lines("{u} {a}"),
    lines("{u},1.5,{a}", "user,lat,place\n"),
    "a 1 2 3\nb 3 4\nc 5\n",
    "id,a,b\n1,x,\n2,,x\n",
]
SAMPLES += ['{"1": [10, "a"], "2": []}', lines("{u} {a}", "% bip\n% 6 9 30\n")]
DAMAGE = st.tuples(
    st.integers(0, 60), st.integers(0, 12), st.sampled_from([b"", *(bytes([x]) for x in b'\n ,;"#x0{\xff\0')])
)


@settings(max_examples=400, derandomize=True, deadline=None, database=None)
@given(
    st.sampled_from(SAMPLES),
    st.lists(DAMAGE, max_size=3),
    st.sampled_from([None, None, "groups", "nodes", "table", "pairs"]),
)
def test_a_mutated_file_gives_a_graph_or_a_value_error(tmp_path_factory, text, damage, layout):
    data = text.encode()
    for at, cut, new in damage:
        data = data[:at] + new + data[at + cut :]
    with warnings.catch_warnings(action="ignore"):
        try:
            both = opened(tmp_path_factory.getbasetemp(), data, layout=layout)
        except ValueError as error:
            assert "members.txt" in str(error)
        else:
            assert (
                both.memberships.shape == (both.graph.n, len(both.attributes)) and len(both.graph.edges) == 5
            )


@pytest.mark.data
def test_deezer():
    deezer = kb.datasets.load("deezer-ro")
    assert (deezer.memberships.shape, deezer.memberships.sum()) == ((41_773, 84), 252_132)
    assert len(deezer.graph.edges) == 125_826
