"""Every format round-trips, and the tools that it is meant for can read it."""

import gzip
import io
import json
import shutil
import struct
import subprocess
import warnings
from pathlib import Path

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import kronbook as kb
from kronbook.formats.read import read_recipe
from kronbook.formats.registry import BINARY, WRITABLE
from kronbook.formats.writing.estimate import estimate

STORED = Path(__file__).parent / "stored" / "graphs"
SORTED = ("sg", "metis", "graphalytics")
WEIGHTLESS = ("el", "sg", "npy")
pytestmark = pytest.mark.filterwarnings("ignore:to fit the format")


def pairs(graph):
    ordered = graph.directed or graph.bipartite
    return [tuple(edge if ordered else sorted(edge)) for edge in graph.edges.tolist()]


def listed(column):
    return None if column is None else column.tolist()


def model():
    return kb.Kronecker([[0.9, 0.6], [0.6, 0.2]], 8, directed=False, loops=False)


LABELS = st.one_of(
    st.text(st.characters(exclude_categories=["Cs"], exclude_characters="\0"), max_size=4),
    st.text("\"',;# %\t\r\n=-01a", max_size=3),
    st.sampled_from(["NA", "007", "1e5", "source", "target", "=1+1", "# kronbook: {"]),
)


@st.composite
def graphs(draw):
    rows, columns, bipartite = draw(st.integers(0, 6)), draw(st.integers(1, 5)), draw(st.booleans())
    shape, n = ((rows, columns), rows + columns) if bipartite else ((rows, rows), rows)
    ends = st.tuples(*(st.integers(0, max(side - 1, 0)) for side in shape))
    edges = draw(st.lists(ends, max_size=9 * bool(rows)))

    def column(values, size, **options):
        return st.lists(values, min_size=size, max_size=size, **options)

    m, integers = len(edges), st.integers(-(2**70), 2**70) | st.integers(0, 20)
    consecutive = st.integers(0, 3).map(lambda first: np.arange(first, first + n))
    ascending = column(st.integers(0, 2**40), n, unique=True).map(sorted)
    labels = st.none() | consecutive | ascending | column(LABELS, n, unique=True)
    labels |= column(integers, n, unique=True)
    floats = column(st.floats(-1e30, 1e30), m).map(np.array)
    weights = st.none() | column(st.integers(1, 99), m) | floats | floats.map(lambda x: x.astype(np.float32))
    stamps = column(st.integers(0, 2**31), m).map(lambda x: np.array(x, np.int64))
    times = st.none() | stamps | stamps.map(lambda x: x.astype("datetime64[s]"))
    optional = {"labels": draw(labels), "weights": draw(weights), "times": draw(times)}
    return kb.Graph(edges, shape if bipartite else n, draw(st.booleans()), **optional)


@settings(max_examples=40, derandomize=True, deadline=None, suppress_health_check=list(HealthCheck))
@given(graph=graphs(), zipped=st.booleans())
def test_round_trip(format, path, graph, zipped):
    path = path.with_name(path.name + ".gz" * (zipped and format not in BINARY))
    weights = graph.weights
    if format in ("wel", "metis") and weights is not None:
        weights = np.abs(weights).clip(1, 1000).astype(int)
    directed = graph.directed and (format != "metis" or graph.bipartite)
    n = graph.shape if graph.bipartite else graph.n
    graph = kb.Graph(graph.edges, n, directed, labels=graph.labels, weights=weights, times=graph.times)
    written = kb.write(graph, path)
    back = kb.read(path, duplicates="keep")
    assert (back.shape, back.bipartite, back.directed) == (graph.shape, graph.bipartite, directed)
    assert listed(back.labels) == listed(graph.labels) and written == len(back.edges)
    if format in SORTED:
        assert sorted(pairs(back)) == sorted({(u, v) for u, v in pairs(graph) if u != v or graph.bipartite})
        if weights is not None and format != "sg":
            for pair, weight in zip(pairs(back), listed(back.weights) or [], strict=True):
                parts = [w for other, w in zip(pairs(graph), weights, strict=True) if other == pair]
                assert weight == (min if format == "graphalytics" else sum)(parts)
        return
    assert pairs(back) == pairs(graph)
    if weights is not None and format not in WEIGHTLESS:
        assert listed(back.weights) == listed(weights.astype("f4") if "graph500" in format else weights)
    else:
        assert back.weights is None
    assert listed(back.times) == (listed(graph.times) if format in ("snap", "csv", "parquet") else None)


def test_a_stream_is_its_sample_and_carries_its_recipe(path, format):
    stream = model().stream(rng=3)
    graph = stream.to_graph()
    assert kb.write(stream, path) == len(graph.edges)
    back = kb.read(path)
    assert sorted(pairs(back)) == sorted(pairs(graph)) and back.n == 256 and not back.directed
    assert back.recipe == graph.recipe and kb.read(path, directed=True).recipe is None
    assert read_recipe(path) == graph.recipe | {"nodes": 256, "edges": len(graph.edges), "directed": False}
    first = path.read_bytes()
    kb.write(graph, path)
    assert path.read_bytes() == first or format == "parquet"


@pytest.mark.parametrize("name", ["graph.txt.gz", "graph.mtx.gz", "graph.graph.gz"])
def test_a_compressed_header_has_the_count(tmp_path, name):
    m = kb.write(model().stream(rng=3), tmp_path / name)
    assert read_recipe(tmp_path / name)["edges"] == m == len(kb.read(tmp_path / name).edges)
    assert [file.name for file in tmp_path.iterdir()] == [name]


def test_an_open_file_gets_the_same_edges(path, format):
    stream, file = model().stream(rng=3), io.BytesIO()
    if format == "graphalytics":
        with pytest.raises(ValueError, match="needs a path"):
            kb.write(stream, file, format=format)
        return
    m = kb.write(stream, file, format=format)
    path.write_bytes(file.getvalue())
    back = kb.read(path, directed=False)
    edges = back.edges if back.labels is None else back.labels[back.edges]
    assert sorted(np.sort(edges).tolist()) == sorted(np.sort(stream.to_graph().edges).tolist())
    assert m == len(edges)


def test_a_piped_list_without_its_last_line_is_cut_short(tmp_path):
    kb.write(model().stream(rng=3), file := io.BytesIO())
    (tmp_path / "a.txt").write_bytes(file.getvalue().rpartition(b"# Edges")[0])
    with pytest.raises(ValueError, match="cut short"):
        kb.read(tmp_path / "a.txt")


def test_the_estimate_is_close(path, format):
    stream = kb.Kronecker([[0.7, 0.65], [0.65, 0.6]], 11, directed=False, loops=False).stream(rng=0)
    kb.write(stream, path)
    size = sum(file.stat().st_size for file in path.parent.iterdir())
    for source in (stream, stream.to_graph()):
        assert 0.9 < estimate(source, path).bytes / size < (3 if format == "parquet" else 1.1)


def test_huge_ids_need_no_array_of_nodes(path, format):
    graph = kb.Graph([[2**40 - 1, 2**33], [0, 2**32]], 2**40)
    if format in SORTED:
        with pytest.raises(ValueError, match="ids of 31 bits"):
            kb.write(graph, path)
    else:
        kb.write(graph, path)
        assert kb.read(path).n == 2**40 and pairs(kb.read(path)) == pairs(graph)


def test_large_files_take_the_kernel(tmp_path):
    rng = np.random.default_rng(0)
    labels, weights = 7 * np.arange(50_000)[::-1], rng.random(300_000, np.float32)
    graph = kb.Graph(rng.integers(0, 50_000, (300_000, 2)), 50_000, labels=labels, weights=weights)
    kb.write(graph, tmp_path / "a.txt")
    back = kb.read(tmp_path / "a.txt", duplicates="keep")
    assert np.array_equal(back.edges, graph.edges) and np.array_equal(back.weights, weights)


def test_what_cannot_work_is_refused_at_once(tmp_path):
    with pytest.raises(ValueError, match=r"needs .* of memory.*these need none"):
        kb.write(kb.graph500(30, 4096).stream(rng=0), tmp_path / "a.sg")
    with pytest.raises(OSError, match="needs about"):
        kb.write(kb.graph500(45).stream(rng=0), tmp_path / "a.bin")
    with pytest.raises(ValueError, match="whole weights"):
        kb.write(kb.Graph([[0, 1]], 2, weights=[0.5]), tmp_path / "a.wel")
    with pytest.raises(ValueError, match="spelled alike"):
        kb.write(kb.Graph([[0, 1]], 2, labels=[1, "1"]), tmp_path / "a.csv")
    with pytest.raises(TypeError, match="binary file"):
        kb.write([[0, 1]], io.StringIO())
    assert not list(tmp_path.iterdir())


def test_labels_stay_text_in_a_spreadsheet(tmp_path):
    graph = kb.Graph([[0, 1], [2, 3]], 4, labels=["=cmd()", "007", "SEPT2", "Zoë"])
    kb.write(graph, tmp_path / "a.csv")
    assert (tmp_path / "a.csv").read_text("utf-8") == "\ufeffsource,target\n'=cmd(),'007\n'SEPT2,Zoë\n"


def test_labels_without_their_sidecar(tmp_path):
    kb.write(kb.Graph([[0, 1]], 3, False, labels=["#a", "b c", "alone"]), tmp_path / "a.txt")
    (tmp_path / "a.txt.kronbook.json").unlink()
    back = kb.read(tmp_path / "a.txt")
    assert back.labels.tolist() == ["#a", "b c"] and not back.directed and "sidecar is missing" in repr(back)


def test_stored_files_still_open(format):
    graph = kb.read(STORED / f"path{WRITABLE[format]}")
    assert (graph.n, graph.directed, sorted(pairs(graph))) == (5, False, [(0, 1), (1, 3)])
    assert graph.labels.tolist() == ["a", "007", "alone", "b, c", 9]
    assert listed(graph.weights) == (None if format in WEIGHTLESS else [2, 5])


def test_a_stored_recipe_still_opens():
    graph = kb.read(STORED / "sample.txt.gz")
    assert (graph.n, graph.recipe["seed"], graph.recipe["model"]["family"]) == (8, 1, "Kronecker")


def test_a_later_layout_is_refused(tmp_path):
    kb.write([[0, 1]], tmp_path / "a.el")
    sidecar = tmp_path / "a.el.kronbook.json"
    sidecar.write_text(sidecar.read_text().replace('"layout": 1', '"layout": 2'))
    with pytest.raises(ValueError, match="later kronbook"):
        kb.read(tmp_path / "a.el")


class TestOtherReaders:
    @pytest.fixture
    def graph(self):
        edges = model().sample(rng=1).edges
        return kb.Graph(edges, 260, False, weights=1 + edges.sum(axis=1) % 7)

    def saved(self, graph, path):
        kb.write(graph, path)
        return str(path)

    def same(self, edges, graph):
        return sorted(tuple(sorted(map(int, edge))) for edge in edges) == sorted(pairs(graph))

    def test_scipy(self, graph, tmp_path):
        from scipy.io import mmread

        for source in (graph, kb.Graph(graph.edges, (260, 300))):
            for name in ("a.mtx", "a.mtx.gz"):
                assert np.array_equal(
                    mmread(self.saved(source, tmp_path / name)).toarray(), source.to_scipy().toarray()
                )

    def test_numpy(self, graph, tmp_path):
        assert np.array_equal(np.load(self.saved(graph, tmp_path / "a.npy")), graph.edges)
        assert np.array_equal(np.fromfile(self.saved(graph, tmp_path / "a.bin"), "<i8"), graph.edges.ravel())
        assert np.array_equal(np.fromfile(tmp_path / "a.bin.weights", "<f4"), graph.weights)
        self.saved(kb.Graph([[5 << 32 | 1, 6 << 32 | 2]], 2**40), tmp_path / "a.bin12")
        assert (tmp_path / "a.bin12").read_bytes() == struct.pack("<IIHH", 1, 2, 5, 6)

    def test_networkx_and_pandas(self, graph, tmp_path):
        import networkx as nx
        import pandas as pd

        for name in ("a.txt", "a.txt.gz", "a.wel"):
            found = nx.read_weighted_edgelist(self.saved(graph, tmp_path / name), nodetype=int)
            assert self.same(found.edges, graph) and found.size("weight") == graph.weights.sum()
        frame = pd.read_csv(self.saved(graph, tmp_path / "a.csv.gz"))
        assert np.array_equal(frame[["source", "target", "weight"]], np.c_[graph.edges, graph.weights])
        assert gzip.decompress((tmp_path / "a.csv.gz").read_bytes()).startswith(b"source,target,weight\n")

    def test_igraph(self, graph, tmp_path):
        igraph = pytest.importorskip("igraph")
        assert self.same(
            igraph.Graph.Read_Edgelist(self.saved(graph, tmp_path / "a.el")).get_edgelist(), graph
        )

    def test_networkit(self, graph, tmp_path):
        with warnings.catch_warnings(action="ignore"):
            nk = pytest.importorskip("networkit")
        found = nk.graphio.METISGraphReader().read(self.saved(graph, tmp_path / "a.graph"))
        assert found.numberOfNodes() == 260 and self.same(found.iterEdges(), graph)
        assert found.totalEdgeWeight() == graph.weights.sum()
        found = nk.graphio.EdgeListReader("\t", 0).read(self.saved(graph, tmp_path / "a.txt"))
        assert self.same(found.iterEdges(), graph)

    def test_pyarrow(self, graph, tmp_path):
        parquet = pytest.importorskip("pyarrow.parquet")
        table = parquet.read_table(self.saved(graph, tmp_path / "a.parquet"))
        assert np.array_equal(np.c_[table["source"], table["target"]], graph.edges)
        assert json.loads(parquet.read_metadata(tmp_path / "a.parquet").metadata[b"kronbook"])["nodes"] == 260
        parquet.write_table(table[:5], tmp_path / "a.parquet")
        assert len(kb.read(tmp_path / "a.parquet").edges) == 5

    @pytest.mark.skipif(not shutil.which("graphchk"), reason="METIS is not installed")
    def test_graphchk(self, graph, tmp_path):
        for source in (graph, kb.graph500(8).stream(rng=0)):
            command = ["graphchk", self.saved(source, tmp_path / "a.graph")]
            assert (
                "format of the graph is correct"
                in subprocess.run(command, capture_output=True, text=True).stdout
            )

    def test_graphalytics_rules(self, graph, tmp_path):
        rows = np.loadtxt(self.saved(graph, tmp_path / "a.e"), int)
        assert list(map(tuple, rows[:, :2])) == sorted(pairs(graph))
        assert np.array_equal(np.loadtxt(tmp_path / "a.v"), np.arange(260))
        properties = (tmp_path / "a.properties").read_text()
        assert (
            "graph.a.directed = false\n" in properties and f"graph.a.meta.edges = {len(rows)}\n" in properties
        )


PATH = kb.Graph([[0, 1], [1, 2], [2, 3]], 5, False)


@pytest.mark.parametrize(
    ("name", "weights", "body"),
    [
        ("a.graph", None, "5 3\n2 \n1 3 \n2 4 \n3 \n\n"),
        ("a.graph", [3, 4, 5], "5 3 001\n2 3 \n1 3 3 4 \n2 4 4 5 \n3 5 \n\n"),
        ("a.mtx", [3, 4, 5], "5 5 3\n2 1 3\n3 2 4\n4 3 5\n"),
        ("a.el", None, "0 1\n1 2\n2 3\n"),
        ("a.wel", [3, 4, 5], "0 1 3\n1 2 4\n2 3 5\n"),
        ("a.e", [np.inf, -np.inf, np.nan], "0 1 Infinity\n1 2 -Infinity\n2 3 NaN\n"),
    ],
)
def test_layouts_that_gap_and_java_were_seen_to_read(tmp_path, name, weights, body):
    kb.write(kb.Graph(PATH.edges, 5, False, weights=weights), path := tmp_path / name)
    lines = path.read_text().splitlines(True)
    assert "".join(x for x in lines if x[0] != "%") == body and max(map(len, lines)) <= 200
    np.testing.assert_array_equal(kb.read(path).weights, weights)


@pytest.mark.parametrize(("name", "weight", "fate"), [("a.e", 3, "the lightest"), ("a.graph", 7, "adding")])
def test_a_warning_says_what_became_of_repeats(tmp_path, name, weight, fate):
    with pytest.warns(UserWarning, match=fate):
        kb.write(kb.Graph([[0, 1], [1, 0], [1, 2]], 3, False, weights=[4, 3, 5]), tmp_path / name)
    assert kb.read(tmp_path / name).weights.tolist() == [weight, 5]


def test_gaps_weighted_binary(tmp_path):
    out, back = [0, 2, 2, 3, 1, 7, 2, 8, 0, 9], [0, 1, 2, 3, 2, 9, 0, 7, 0, 8]
    (tmp_path / "a.wsg").write_bytes(struct.pack("<?qq4q6i4q6i", True, 3, 3, *out, *back))
    graph = kb.read(tmp_path / "a.wsg")
    assert graph.directed and pairs(graph) == [(0, 1), (0, 2), (2, 0)] and listed(graph.weights) == [7, 8, 9]
