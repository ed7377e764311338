"""Files as people have them give the right graph, or an error that says what to do."""

import bz2
import gzip
import io
import lzma
import os
import subprocess
import sys
import tarfile
import zipfile
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from scipy import io as scipy_io
from scipy import sparse

import kronbook as kb
from kronbook.formats.registry import WRITABLE
from kronbook.formats.text.dialect import Options
from kronbook.formats.text.table import Table, TableLayout
from kronbook.formats.text.values import numbers

SEEDED = {"derandomize": True, "deadline": None, "suppress_health_check": list(HealthCheck)}


@pytest.fixture
def read(tmp_path):
    def read(data, name="edges.csv", **options):
        (tmp_path / name).write_bytes(data.encode() if isinstance(data, str) else data)
        return kb.read(tmp_path / name, **options)

    return read


def named(graph):
    """The edges by label, with their weights."""
    edges = graph.edges + np.array([0, graph.n - graph.shape[1]])
    edges = (edges if graph.labels is None else graph.labels[edges]).tolist()
    weights = [[]] * len(edges) if graph.weights is None else graph.weights[:, None].tolist()
    return [(*edge, *weight) for edge, weight in zip(edges, weights, strict=True)]


def zipped(**members):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in members.items():
            archive.writestr(name.replace("_", "."), data)
    return buffer.getvalue()


def tarred(members):
    with tarfile.open(fileobj=(buffer := io.BytesIO()), mode="w:bz2") as archive:
        for name, data in members.items():
            (info := tarfile.TarInfo(name)).size = len(data)
            archive.addfile(info, io.BytesIO(data))
    return buffer.getvalue()


TEXT = "source,target,weight\nZoë,Bob Lee,0.5\nBob Lee,007,2\n"
AS_SAVED = {
    **{x: TEXT.encode(x) for x in ["utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"]},
    **{repr(x): TEXT.replace("\n", x) for x in ["\r\n", "\r", "\n\n", "\r\r\n", ",,\n", " \n,,\n"]},
    **{repr(x): TEXT.replace(",", x) for x in ["\t", ";", "|", " , "]},
    **{x.__name__: x.compress(TEXT.encode(), **{"mtime": 0} if x is gzip else {}) for x in [gzip, bz2, lzma]},
    "zip": zipped(README_txt="hello", edges_csv=TEXT),
    "tar": tarred({"./g/README.g": b"hello", "./g/meta.g": b"x", "./g/out.g": TEXT.encode()}),
    "decimal commas": TEXT.replace(",", ";").replace(".", ","),
    "quoted decimal commas": TEXT.replace("0.5", '"0,5"'),
    "code fence": f"```csv\n{TEXT}```\n",
    "sep line": "sep=;\n" + TEXT.replace(",", ";"),
    "title": "Friends, by year\n\nExported today\n" + TEXT,
    "padded title": "Friends,,\n,,\n" + TEXT,
    "comments": "# made by hand\n" + TEXT + "# the end\n",
    "upper case": TEXT.replace("source,target,weight", "SOURCE,Target,WEIGHT"),
    "no header": TEXT.partition("\n")[2],
    "unknown header": TEXT.replace("source,target", "caller,callee"),
    "empty first column": "".join("," + line for line in TEXT.splitlines(True)),
    "reordered": "id,Weight,To,From\n1,.5,Bob Lee,Zoë\n2,2,007,Bob Lee",
    "R": '"source" "target" "weight"\n"1" "Zoë" "Bob Lee" 0.5\n"2" "Bob Lee" "007" 2\n',
    "matrix": ",Zoë,Bob Lee,007\nZoë,0,0.5,0\nBob Lee,0,0,2\n007,0,0,0\n",
}


@pytest.mark.parametrize("form", AS_SAVED)
def test_as_saved(read, form):
    assert named(read(AS_SAVED[form], "EDGES.CSV")) == [("Zoë", "Bob Lee", 0.5), ("Bob Lee", "007", 2)]


@pytest.mark.parametrize(
    ("text", "edges"),
    [
        ("1 2 0.5\r\n2  3\t1.5", [(1, 2, 0.5), (2, 3, 1.5)]),
        ("4000000000000 1\n1 9223372036854775808", [(4_000_000_000_000, 1), (1, 2**63)]),
        ("1 2 # first\n2 3\n#3 4\n3 1\n", [(1, 2), (2, 3), (3, 1)]),
        ("My graph of 2024\nfoo bar\n1 2\n2 3\n", [(1, 2), (2, 3)]),
        ("1 2 1\n1 2 2\n2 2 4\n", [(1, 2, 3), (2, 2, 4)]),
        ("source,target\nNA,null\nnan,None\n1e5,True", [("NA", "null"), ("nan", "None"), ("1e5", "True")]),
        ("source,target\n#py,#ml\n%x,C#", [("#py", "#ml"), ("%x", "C#")]),
        ('source,target\n"a,\nb"," c"\n5" disk,c', [("a,\nb", " c"), ('5" disk', "c")]),
        ("01234 1234\n1234 7", [("01234", "1234"), ("1234", "7")]),
        ("a\u2003b c\nc d", [("a\u2003b", "c"), ("c", "d")]),
        ("# to from\n1 2\n", [(2, 1)]),
        ("source,target\n", []),
    ],
)
def test_as_typed(read, text, edges):
    assert named(read(text)) == edges


@pytest.mark.parametrize(
    ("text", "cause", "remedy", "first"),
    [
        ("0 1\n1 x\n2 3", "line 2: 'x'.*labels='text'", {"labels": "text"}, ("0", "1")),
        ("x 1\n1 2\n2 3", "line 1: 'x'", {"skip": 1}, (1, 2)),
        ("1,2\n#N/A,3\n2,3", "line 2: '#N/A'", {"comments": "#"}, (1, 2)),
        ("person,friend\nann,bob\nbob,eve", "header=True", {"header": True}, ("ann", "bob")),
        ("3 4\n1 2\n2 3\n3 1\n1 3", "counts of nodes and edges", {"header": True}, (1, 2)),
        ("#py ml\nml ai\nai go", "comments=", {"comments": ""}, ("#py", "ml")),
        ("1;2;1,250\n2;3;7", "decimal=", {"decimal": ","}, (1, 2, 1.25)),
        ("1,2,03/04/2024", "dayfirst=", {"dayfirst": True}, (1, 2)),
        ("a pp b\nb pp c", "columns=", {"columns": (0, 2)}, ("a", "b")),
        ("venue,author,editor\nx,a,b", "columns=", {"columns": ("author", "editor")}, ("a", "b")),
        ("0,a,b\n1,b,c", "columns=", {"columns": (1, 2)}, ("a", "b")),
        ("0,5,6\n1,7,8\n2,5,7\n3,9,9\n4,6,8", "number the rows", {"columns": (1, 2)}, (5, 6)),
        ("venue,author,paper\n1,2,3", "columns=", {"columns": ("author", "Paper")}, (2, 3)),
        ("0 1 0\n0 0 1\n0 0 0", "format='matrix'", {"format": "matrix"}, (0, 1)),
        ("1 2 5\n2 3\n3 4 6", "line 2 has too few", {"columns": (0, 1)}, (1, 2)),
        ("1 2\n2 3 4\n3 4", "line 2 has 3 fields", {"columns": (0, 1)}, (1, 2)),
        ("0,1\n5,6\n6,7\n7,8\n8,5", "pandas' names", {"header": True}, (5, 6)),
        (",0,1,2\n0,5,6,1\n1,6,7,1\n2,7,5,2", "could be a matrix", {"columns": (1, 2)}, (5, 6)),
        ("1E+00,2\n2E+00,3", "line 1: '1E", {"labels": "text"}, ("1E+00", "2")),
        ("1:2\n2:3", "line 1.*delimiter=", {"delimiter": ":"}, (1, 2)),
        ("Анна,Пётр".encode("cp1251"), "encoding=", {"encoding": "cp1251"}, ("Анна", "Пётр")),
    ],
)
def test_an_ambiguous_file_names_its_remedy(read, text, cause, remedy, first):
    with pytest.raises(ValueError, match=cause):
        read(text)
    assert named(read(text, **remedy))[0] == first


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "no edges"),
        ("0 1\n2\n", "line 2 has too few"),
        ("a\nb c\nc d\n", "line 1 has too few"),
        ("1,2\n2,\n3,4", "line 2.*node is missing"),
        ("1 2 3\n2 3 heavy", "line 2: 'heavy' is not a number"),
        ("1,2,2024-01-05\n2,3,2024-02-30", "line 2.*not a date"),
        ('source,target\n"ann,bob\nbob,eve', "line 2 opens a quote"),
        ('from\tto\tw\na\t"b\nc"\t1\nb\tc\t2\nc\td\t3', "line 2 opens a quote"),
        ("2024-01-05,,2\n2024-01-06,,3", "an empty column"),
        ("source,target\na,b\nsource,target\nb,c", "line 3 repeats the header"),
        ("(0, 0) (0, 1) {}\n(0, 1) (1, 1) {}", "tuples"),
        ("<!DOCTYPE html><html>Log in</html>", "web page"),
        ("% sym unweighted\n% 3 4 4\n1 2\n", "cut short"),
        (zipped(a_csv="1,2", b_csv="2,3"), "several files"),
        (zipped(**{"[Content_Types]_xml": ""}).replace(b"Content.Types", b"Content_Types"), "save the sheet"),
        (zipped(a_csv="1,2")[:-9], "cut short"),
        (gzip.compress(b"1 2\n" * 99, mtime=0)[:-5], "cut short"),
        ("1,2\n".encode("utf-16")[:-1], "cut short"),
        (bytes(range(256)), "not text"),
    ],
    ids=lambda x: x if isinstance(x, str) else "bytes",
)
def test_a_bad_file_names_its_fault(read, text, cause):
    with pytest.raises(ValueError, match=rf"edges\.csv: .*{cause}"):
        read(text)


def test_a_large_list_and_its_one_bad_line(read):
    ids = np.random.default_rng(0).integers(0, 10**12, (90_000, 2))
    lines = [f"{u} {v}" for u, v in ids.tolist()]
    graph = read("\n".join(lines))
    assert np.array_equal(graph.labels[graph.edges], ids)
    for bad, cause in {"1 x": "line 70001: 'x'", "1": "line 70001 has too few"}.items():
        with pytest.raises(ValueError, match=cause):
            read("\n".join([*lines[:70_000], bad, *lines[70_000:]]))


@settings(max_examples=300, **SEEDED)
@given(st.sampled_from(" \t,"), st.data())
def test_the_kernel_agrees_with_python_or_declines(delimiter, data):
    field = st.integers(-99, 99).map(str) | st.text('019-.e \t,#"x\x0c', max_size=3)
    line = st.tuples(field, st.just(delimiter), field, st.sampled_from(["\n", "\r\n", "\r", "\n\n"]))
    text = "".join(map("".join, data.draw(st.lists(line, max_size=3)))).encode()
    quick, slow = (Table(text, TableLayout(delimiter, 2), compile_above=size) for size in (0, 99))
    for i in (0, 1):
        if quick.integers(i) is not None:
            values, codes = slow.text(i)
            assert list(map(str, quick.integers(i))) == [values[code] for code in codes]
        elif quick.floats(i) is not None:
            assert quick.floats(i).tolist() == numbers(slow, i, Options()).tolist()


def test_the_direction_rule(read):
    both, once = "1 2\n2 1\n2 3\n3 2\n3 3\n", "1 2\n2 3\n"
    assert not read(both).directed and len(read(both).edges) == 3
    assert not read("# Directed graph\n" + both).directed and len(read(both, directed=True).edges) == 5
    assert read(once).directed and not read(once, directed=False).directed
    assert not read("# Undirected graph\n" + once).directed and read("# not undirected\n" + once).directed
    assert read("% asym unweighted\n" + both).directed and not read("% sym unweighted\n" + once).directed
    assert named(read("1 2 5\n2 1 5\n")) == [(1, 2, 5)] and read("1 2 5\n2 1 6\n").directed
    assert len(read(once * 2, duplicates="keep").edges) == 4
    assert named(read("Source,Target,Type\n1,2,Directed\n2,3,Undirected")) == [(1, 2), (2, 3), (3, 2)]


def test_what_was_inferred_is_shown_as_text(read):
    graph = read("from,to\n<b>,$x$\n$x$,<b>\n<b>,$x$\n")
    assert "header; undirected, since every arc has its reverse; 1 repeated edge merged" in repr(graph)
    assert "&lt;b&gt;" in graph._repr_html_()


def test_declared_nodes(read):
    assert read("# Nodes: 8 Edges: 1\n0 1\n").n == read("% sym\n% 1 8 8\n1 2\n").n == 8
    assert read("# Nodes: 8 Edges: 1\n100 200\n").n == 2
    graph = read("% bip unweighted\n% 2 300 70\n1 1\n300 2\n")
    assert graph.shape == (300, 70) and graph.edges.tolist() == [[0, 0], [299, 1]]
    with pytest.warns(match="cut short"):
        read("# Nodes: 3 Edges: 9\n0 1\n1 2\n")


def test_times(read):
    assert read("1 2 1082040961\n1 2 1082040000").times.tolist() == [1082040000]
    assert read("1 2 1082040961", columns=(0, 1, 2)).weights.tolist() == [1082040961]
    for text in [
        "1 2 2024-03-14 13:30:00\n",
        "1;2;0,5;14.03.2024 13:30",
        "to,from,Date\n1,2,3/14/24 1:30 PM",
    ]:
        assert read(text).times.tolist() == [np.datetime64("2024-03-14T13:30").item()]


LESMIS = nx.les_miserables_graph()
NUMBERED = nx.convert_node_labels_to_integers(LESMIS)
FRAME, MATRIX = nx.to_pandas_edgelist(LESMIS), nx.to_scipy_sparse_array(NUMBERED)
TRIPLES = np.array(list(NUMBERED.edges(data="weight")))
OTHERS = {
    "nx.edgelist": lambda path: nx.write_edgelist(LESMIS, path),
    "nx.csv": lambda path: nx.write_edgelist(NUMBERED, path, delimiter=","),
    "nx.txt.bz2": lambda path: nx.write_weighted_edgelist(LESMIS, path),
    "nx.gml": lambda path: nx.write_gml(LESMIS, path),
    "nx.graphml": lambda path: nx.write_graphml(LESMIS, path),
    "nx.net": lambda path: nx.write_pajek(LESMIS, path),
    "nx.adjlist": lambda path: nx.write_adjlist(LESMIS, path),
    "pandas.csv": FRAME.to_csv,
    "pandas.csv.zip": FRAME[["weight", "target", "source"]].to_csv,
    "unnamed.csv": pd.DataFrame(TRIPLES).to_csv,
    "adjacency.csv": nx.to_pandas_adjacency(LESMIS).to_csv,
    "pandas.parquet": lambda path: pytest.importorskip("pyarrow") and FRAME.to_parquet(path),
    "numpy.txt": lambda path: np.savetxt(path, TRIPLES),
    "numpy.npy": lambda path: np.save(path, TRIPLES),
    "dense.npy": lambda path: np.save(path, MATRIX.toarray()),
    "scipy.npz": lambda path: sparse.save_npz(path, MATRIX),
    "scipy.mtx": lambda path: scipy_io.mmwrite(path, MATRIX, symmetry="general"),
    "dense.mtx": lambda path: scipy_io.mmwrite(path, MATRIX.toarray()),
    "scipy.mat": lambda path: scipy_io.savemat(path, {"G": MATRIX, "n": 77}, do_compression=True),
}


@pytest.mark.parametrize("name", OTHERS)
def test_as_other_programs_write(tmp_path, name):
    OTHERS[name](tmp_path / name)
    graph = kb.read(tmp_path / name, directed=False).to_networkx()
    weight = None if name == "nx.adjlist" else "weight"
    assert sorted(dict(graph.degree(weight=weight)).values()) == sorted(
        dict(LESMIS.degree(weight=weight)).values()
    )
    assert graph.size() == 254


def test_foreign_graph500(read):
    ids = np.array([[0x088B1F, 2], [2, 3], [3, 0x088B1F]])  # the first id spells gzip's signature
    for data in (ids.astype("<i8").tobytes(), np.c_[ids, [0, 0, 0]].astype("<u4").tobytes()):
        graph = read(data, "a.bin")
        assert named(graph) == list(map(tuple, ids)) and not graph.directed
        with pytest.raises(ValueError, match="cut short"):
            read(data[:-1], "a.bin")


def test_nothing_is_unpickled(tmp_path):
    class Trap:
        def __reduce__(self):
            return os.mkdir, (str(tmp_path / "sprung"),)

    np.save(tmp_path / "a.npy", np.array([Trap()]))
    np.savez(tmp_path / "a.npz", format=np.array([Trap()]))
    for name in ("a.npy", "a.npz"):
        with pytest.raises(ValueError, match="nothing is unpickled"):
            kb.read(tmp_path / name)
    assert not (tmp_path / "sprung").exists()


def test_a_damaged_matlab_file_cannot_crash_us(read):
    scipy_io.savemat(buffer := io.BytesIO(), {"A": np.eye(2)})
    data = bytearray(buffer.getvalue())
    data[176:178] = b"\xff\x7f"  # the type of the matrix's elements
    with pytest.raises(ValueError, match="damaged"):
        read(data, "a.mat")


@pytest.fixture(scope="module")
def specimens(tmp_path_factory):
    folder, graph = tmp_path_factory.mktemp("specimens"), nx.path_graph(["a", "b", "c"])
    for name, writer in {"gml": nx.write_gml, "graphml": nx.write_graphml, "net": nx.write_pajek}.items():
        writer(graph, folder / f"path.{name}")
    sparse.save_npz(folder / "path.npz", nx.to_scipy_sparse_array(graph), compressed=False)
    (folder / "path.konect").write_text("% bip posweighted\n% 2 3 3\n1 2 0.5 7\n2 3 1 8\n")
    (folder / "path.dates").write_text(
        'Title\nFrom;To;Weight;Date\n"a b";c;0,5;14/03/2024\nc;d;1;1 Apr 2024\n'
    )
    (folder / "path.array").write_text("%%MatrixMarket matrix array real symmetric\n2 2\n0\n1\n0\n")
    (folder / "path.adjlist").write_text("a b c\nb c\n")
    (folder / "path.table").write_text(AS_SAVED["matrix"], "utf-8")
    (folder / "path.zip").write_bytes(AS_SAVED["zip"])
    files = [*folder.iterdir(), *(Path(__file__).parent / "stored" / "graphs").iterdir()]
    return {file.name: file.read_bytes() for file in files}


PIECES = [b"", b"\n", b" ", b",", b'"', b"#", b"-", b"0", b"9" * 12, b"9" * 25, b"\0", b"\xff", b"[", b"e"]
EDITS = st.lists(
    st.tuples(st.floats(0, 1), st.integers(0, 3), st.sampled_from(PIECES)), min_size=1, max_size=3
)
SUFFIXES = [*WRITABLE.values(), ".gml", ".graphml", ".net", ".npz", ".konect", ".dates", ".array", ".adjlist"]


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("suffix", [*SUFFIXES, ".table", ".zip", ".csv.kronbook.json", ".e.kronbook.json"])
@settings(max_examples=int(os.environ.get("KRONBOOK_MUTATIONS", 25)), **SEEDED)
@given(edits=EDITS)
def test_a_mutated_file_gives_a_graph_or_a_value_error(specimens, tmp_path, suffix, edits):
    data, name = bytearray(specimens[f"path{suffix}"]), f"path{suffix}".removesuffix(".kronbook.json")
    for place, length, piece in edits:
        start = int(place * len(data))
        data[start : start + length] = piece
    for other in (name, "path.v"):
        (tmp_path / other).write_bytes(specimens[other])
    (tmp_path / f"path{suffix}").write_bytes(data)
    try:
        graph = kb.read(tmp_path / name)
    except ValueError:
        return
    n = graph.shape if graph.bipartite else graph.n
    checked = kb.Graph(graph.edges, n, labels=graph.labels, weights=graph.weights, times=graph.times)
    assert checked.edges.dtype == graph.edges.dtype and graph.edges.flags.c_contiguous


@pytest.mark.skipif(sys.platform != "linux", reason="needs resource limits")
def test_limits_hold_under_a_cap_on_memory_and_time(tmp_path):
    huge, array = 10**10, io.BytesIO()
    np.lib.format.write_array_header_1_0(array, {"descr": "<i8", "fortran_order": False, "shape": (huge, 2)})
    files = {
        "bomb.txt.gz": (gzip.compress(gzip.compress(b"1 2\n" * 10**6) * 2000), "the limit"),
        "bomb.txt.xz": (lzma.compress(bytes(10**7), preset=0) * 100, "the limit"),
        "line.txt": (b"1 2\n" + b"3" * 2**21, "line 2 is longer"),
        "wide.csv": (b"1," * 10**5, "columns"),
        "nodes.txt": (b"# Nodes: %d\n0 1\n" % huge, "of memory"),
        "out.konect": (b"%% sym\n%% 1 %d %d\n1 2\n" % (huge, huge), "of memory"),
        "a.mtx": (
            b"%%%%MatrixMarket matrix coordinate pattern general\n%d %d 0\n" % (huge, huge),
            "of memory",
        ),
        "b.mtx": (b"%%%%MatrixMarket matrix coordinate pattern general\n2 2 %d\n" % huge, "cut short"),
        "a.graph": (b"%d 0\n" % huge, "of memory"),
        "a.net": (b"*Vertices %d\n*Edges\n" % huge, "of memory"),
        "a.sg": (b"\0" + np.array([huge, huge]).tobytes(), "cut short"),
        "a.npy": (array.getvalue(), "cut short"),
        "a.graphml": (b'<?xml version="1.0"?><!DOCTYPE graphml [<!ENTITY a "aa">]><graphml/>', "entities"),
        "a.gml": (b"graph [ " + b"a [ " * 10**5, "damaged"),
        "deep.txt": (b"# kronbook: " + b"[" * 10**5 + b"\n", "damaged"),
    }
    for name, (data, _) in files.items():
        (tmp_path / name).write_bytes(data)
    code = """
import resource, sys, psutil, networkx, kronbook
read, room = kronbook.read, psutil.Process().memory_info().vms + 2**29
resource.setrlimit(resource.RLIMIT_AS, (room, room))
resource.setrlimit(resource.RLIMIT_CPU, (20, 20))
for name in sys.argv[1:]:
    try:
        print(read(name))
    except ValueError as error:
        print(error)
"""
    paths = [str(tmp_path / name) for name in files]
    lines = subprocess.check_output([sys.executable, "-c", code, *paths], text=True).splitlines()
    for (_, cause), line in zip(files.values(), lines, strict=True):
        assert cause in line


@pytest.mark.data
@pytest.mark.parametrize(
    ("name", "nodes", "pairs", "loops", "directed"),
    [
        ("as20000102.txt.gz", 6_474, 12_572, None, False),
        ("as19971108.txt.gz", 3_015, 5_156, None, False),
        ("ca-GrQc.txt.gz", 5_242, 14_484, None, False),
        ("p2p-Gnutella25.txt.gz", 22_687, 54_705, 0, True),
        ("p2p-Gnutella31.txt.gz", 62_586, 147_892, 0, True),
        ("cit-HepTh.txt.gz", 27_770, 352_285, None, True),
        ("cit-HepPh.txt.gz", 34_546, 420_877, None, True),
        ("facebook_combined.txt.gz", 4_039, 88_234, 0, None),
        ("soc-Epinions1.txt.gz", 75_879, 405_740, 0, True),
        ("email-Eu-core.txt.gz", 1_005, 16_064, None, True),
        ("CollegeMsg.txt.gz", 1_899, 13_838, 0, True),
        ("youtube.mat", 77_381, 391_179, None, None),
        ("RO_edges.csv.gz", 41_773, 125_826, 0, None),
        ("formats/chesapeake.mtx", 39, 170, 0, False),
        ("formats/Hamrle1.mtx", 32, 90, 5, True),
        ("formats/socfb-Caltech36.mtx", 769, 16_656, 0, False),
        ("formats/out.moreno_lesmis_lesmis", 77, 254, 0, False),
        ("formats/karate.graph", 34, 78, 0, False),
        ("formats/lesmis.graph", 77, 254, 0, False),
        ("formats/jazz.net", 198, 2_742, 0, False),
        ("formats/football.gml", 115, 613, 0, False),
        ("formats/lesmis.graphml", 77, 254, 0, False),
        ("formats/example-directed.e", 10, 15, 0, True),
        ("formats/example-undirected.e", 9, 12, 0, False),
        ("formats/gap-4.el", 13, 53, None, True),
        ("formats/gap-4.wel", 13, 53, None, True),
    ],
)
def test_published_files(name, nodes, pairs, loops, directed):
    if not (path := Path(os.environ["KRONBOOK_DATA"], name)).is_file():
        pytest.skip(f"KRONBOOK_DATA does not hold {name}")
    graph = kb.read(path)
    u, v = np.sort(graph.edges.astype(np.int64)).T
    assert (graph.n, len(np.unique((u * graph.n + v)[u != v]))) == (nodes, pairs)
    assert loops in (None, (u == v).sum()) and directed in (None, graph.directed)
    assert (graph.times is not None) == (name == "CollegeMsg.txt.gz")


def test_two_kinds_of_node_may_share_ids_and_differ_in_type(tmp_path):
    (path := tmp_path / "wrote.csv").write_text("author,paper,weight\nAda,7,1\n7,7,2\nAda,8,3\nAda,7,4\n")
    for graph in (kb.read(path, bipartite=True), kb.as_graph(pd.read_csv(path), bipartite=True)):
        assert graph.labels.tolist() == ["Ada", "7", 7, 8]
        assert graph.to_scipy().toarray().tolist() == [[5, 3], [2, 0]]
    kb.write(graph := kb.read(path, bipartite=True), tmp_path / "again.csv")
    assert kb.read(tmp_path / "again.csv", bipartite=True).labels.tolist() == graph.labels.tolist()
    kb.write(kb.Graph([(0, 1)], 2), tmp_path / "one.mtx")
    with pytest.raises(ValueError, match="one kind of node"):
        kb.read(tmp_path / "one.mtx", bipartite=True)


@pytest.mark.parametrize(
    "text",
    [
        "year,author1,author2\n2001,1,2\n2002,2,3\n",
        "timestamp,recipient,sender\n5,2,1\n6,3,2\n",
        "To,From\n2,1\n3,2\n",
    ],
)
def test_a_frame_has_the_same_ends_as_its_file(tmp_path, text):
    (path := tmp_path / "edges.csv").write_text(text)
    for graph in kb.read(path), kb.as_graph(pd.read_csv(path)):
        assert graph.labels[graph.edges].tolist() == [[1, 2], [2, 3]]


def test_frames_that_are_no_plain_lists():
    visits = pd.DataFrame({"who": ["ann", "bob", "bob", "bob"], "club": ["chess", "chess", "golf", "golf"]})
    table = pd.crosstab(visits.who, visits.club)
    for frame in table, visits.assign(weight=1).groupby(["who", "club"]).sum():
        graph = kb.as_graph(frame, bipartite=True)
        assert graph.labels.tolist() == ["ann", "bob", "chess", "golf"]
        assert graph.to_scipy().toarray().tolist() == [[1, 0], [1, 2]]
    for frame in table, pd.DataFrame([[True, False], [True, True], [False, True]], list("abc"), ["x", "y"]):
        with pytest.raises(ValueError, match="bipartite=True"):
            kb.degrees(frame)
    matrix = pd.DataFrame([[5, 0, 0], [0, 0, 7], [0, 0, 0]], [4, 6, 8], ["8", "6", "4"])
    assert named(kb.as_graph(matrix)) == [(4, 8, 5), (6, 4, 7)]
    dated = kb.as_graph(pd.DataFrame({"from": [1], "to": [2], "date": ["2020-01-02"]}))
    assert dated.times[0] == np.datetime64("2020-01-02")
