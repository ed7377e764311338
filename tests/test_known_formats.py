"""One small wood in every format, as typed, as other programs write it, and as Windows saves it."""

import gzip
import io
import json
import os
import zipfile

import networkx as nx
import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from scipy import io as scipy_io
from scipy import sparse

import kronbook as kb
from kronbook.formats.text.table import Table, TableLayout

SEEDED = {"derandomize": True, "deadline": None, "suppress_health_check": list(HealthCheck)}
ARCS = {("yew", "box"): 3, ("box", "épine"): 1, ("yew", "épine"): 2}  # and a lone lime
WOOD = {
    "a.gml": 'graph [\n directed 1\n node [ id 0 label "yew" ]\n node [ id 1 label "box" ]\n'
    ' node [ id 2 label "épine" ]\n node [ id 3 label "lime" ]\n edge [ source 0 target 1 weight 3e+00 ]\n'
    " edge [ source 1 target 2 ]\n # a remark\n edge [ value 2 target 2 source 0 ]\n]\n",
    "a.graphml": '<?xml version="1.0" encoding="UTF-16"?>\n<g:graphml xmlns:g="x">\n'
    '<g:key id="k" attr.name="WEIGHT"/>'
    '<g:graph edgedefault="directed">\n<g:edge source="yew" target="box">'
    '<g:data key="k"> 3 </g:data></g:edge>\n'
    '<g:node id="lime"/><g:edge source="box" target="épine"/>\n'
    '<g:edge source="yew" target="épine"><g:data key="k">2</g:data></g:edge></g:graph></g:graphml>\n',
    "a.gexf": '<gexf><graph defaultedgetype="directed">\n<nodes><node id="1" label="yew"/>'
    '<node id="2" label="box">'
    '<nodes><node id="3" label="épine"/></nodes></node><node id="4" label="lime"/></nodes>\n<edges>'
    '<edge source="1" target="2" weight="3"/><edge source="2" target="3"/>\n'
    '<edge source="1" target="3" weight="2"/></edges></graph></gexf>\n',
    "a.json": '{"directed": true,\n"nodes": [{"id": "yew"}, {"id": "box"}, {"id": "épine"},'
    '{"id": "lime"}],\n'
    '"links": [{"source": 0, "target": 1, "value": 3}, {"source": 1, "target": 2},\n'
    '{"source": 0, "target": 2, "value": 2}]}\n',
    "a.dot": '/* a wood */\nstrict digraph {\n yew -> box [weight=3, label=<<b>x</b>>]\n box -> "épine";\n'
    ' box -> épine\n lime [shape="a;b"]\n edge [weight="2"] yew:s -> {épine}\n}\n',
    "a.gdf": "nodedef>name VARCHAR\nyew\nbox\n'épine'\nlime\n"
    "edgedef>node1 VARCHAR,node2 VARCHAR,directed BOOLEAN,weight DOUBLE\n"
    "yew,box,true,3\nbox,épine,true,\nyew,épine,true,2\n",
    "a.tgf": "1 yew\n2 box\n3 épine\n4 lime\n#\n1 2 3\n2 3\n1 3 2\n",
    "a.lgl": "# yew\nbox 3\népine 2\n# box\népine\n# lime\n",
    "a.ncol": "box épine\nyew box 3\nyew épine 2\n",
    "a.sif": "yew pp box épine\nbox pd épine\nlime\n",
    "a.adjlist": "yew box épine\nbox épine\nlime\n",
    "a.dl": "DL n=4\nformat = fullmatrix\nlabels:\nyew,box\népine,lime\n"
    "data:\n0 3 2 0\n0 0 1 0\n0 0 0 0\n0 0 0 0\n",
    "a.paj": "*Vector ages\n*Vertices 1\n9\n*Network wood\n*Vertices 4\n"
    '1 "yew"\n2 "box"\n3 "épine"\n4 "lime"\n'
    '*Arcs :1 "shades"\n1: 1 2 3\n# more\n*Arcs\n2 3 c Blue\n1 3 2\n*Partition kinds\n*Vertices 1\n1\n',
    "a.gr": "c wood\np sp 4 3\na 1 2 3\nc more\na 2 3 1\na 1 3 2\n",
    "a.csv": "tree,yew,box,épine,lime\nyew,0,3,2,0\nbox,0,0,1,0\népine,0,0,0,0\nlime,0,0,0,0\n",
}
SAVED = {
    "plain": str.encode,
    "windows": lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
    "unicode text": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "old mac": lambda text: text.replace("\n", "\r").encode(),
    "code page": lambda text: text.encode("cp1252"),
    "padded": lambda text: ("\n" + text.replace("\n", " \n\n")).rstrip().encode(),
    "gzip": lambda text: gzip.compress(text.encode(), mtime=0),
}


@pytest.fixture
def read(tmp_path):
    def read(name, data, **options):
        (tmp_path / name).write_bytes(data.encode() if isinstance(data, str) else data)
        return kb.read(tmp_path / name, **options)

    return read


def arcs(graph):
    edges = graph.edges + np.array([0, graph.n - graph.shape[1]])
    pairs = map(tuple, (edges if graph.labels is None else graph.labels[edges]).tolist())
    return dict(
        zip(pairs, [1] * len(edges) if graph.weights is None else graph.weights.tolist(), strict=True)
    )


def assert_wood(graph, name):
    wanted = {(1, 2): 3, (2, 3): 1, (1, 3): 2} if name == "a.gr" else ARCS
    assert arcs(graph) == (dict.fromkeys(wanted, 1) if name in ("a.sif", "a.adjlist") else wanted)
    assert graph.directed and graph.n == 4 - (name == "a.ncol")


@pytest.mark.parametrize("name", WOOD)
def test_as_saved(read, name):
    for save in SAVED.values():
        assert_wood(read(name, save(WOOD[name])), name)


@pytest.mark.parametrize("name", sorted(WOOD.keys() - {"a.tgf", "a.lgl", "a.ncol", "a.sif", "a.adjlist"}))
def test_a_signature_outranks_the_suffix(read, name):
    assert_wood(read("renamed.txt", SAVED["unicode text"](WOOD[name])), name)


@pytest.mark.parametrize("name", ["a.tgf", "a.lgl", "a.ncol", "a.sif", "a.adjlist"])
def test_a_format_without_a_signature_is_no_edge_list(read, name):
    with pytest.raises(ValueError):
        read("renamed.txt", WOOD[name])
    assert_wood(read("renamed.txt", WOOD[name], format=name[2:]), name)


@pytest.mark.parametrize("name", ["a.gml", "a.graphml", "a.gexf", "a.json", "a.dot", "a.dl", "a.gr"])
def test_a_format_with_an_end_is_not_read_short(read, name):
    text = WOOD[name].rstrip()
    for size in range(1, len(text) - 1, 3):
        with pytest.raises(ValueError):
            read(name, text[:size], format={"gr": "dimacs"}.get(name[2:], name[2:]))


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("name", WOOD)
@settings(max_examples=int(os.environ.get("KRONBOOK_MUTATIONS", 25)), **SEEDED)
@given(
    st.lists(
        st.tuples(st.floats(0, 1), st.integers(0, 9), st.text('\n ,"#-09[]{}<>:=*e²', max_size=2)), max_size=3
    )
)
def test_a_mutated_file_gives_a_graph_or_a_value_error(read, name, edits):
    text = WOOD[name]
    for place, length, piece in edits:
        text = text[: (start := int(place * len(text)))] + piece + text[start + length :]
    try:
        graph = read(name, text)
    except ValueError:
        return
    n = graph.shape if graph.bipartite else graph.n
    assert kb.Graph(graph.edges, n, labels=graph.labels, weights=graph.weights).n == graph.n


def json_writer(convert):
    return lambda graph, path: path.write_text(json.dumps(convert(graph)))


NETWORKX = {
    "a.gexf": nx.write_gexf,
    "a.gml": nx.write_gml,
    "a.graphml": nx.write_graphml,
    "links.json": json_writer(lambda graph: nx.node_link_data(graph, edges="links")),
    "adjacency.json": json_writer(nx.adjacency_data),
    "a.cyjs": json_writer(nx.cytoscape_data),
}


@pytest.mark.parametrize("name", [*NETWORKX, "multiline.txt"])
def test_as_networkx_writes(tmp_path, name):
    wood = nx.DiGraph([(*pair, {"weight": w}) for pair, w in ARCS.items()])
    wood.add_node("lime")
    NETWORKX.get(name, nx.write_multiline_adjlist)(wood, tmp_path / name)
    assert_wood(kb.read(tmp_path / name), name)


@pytest.mark.parametrize("format", ["dot", "gml", "graphml", "lgl", "ncol", "pajek"])
def test_as_igraph_writes(tmp_path, format):
    igraph = pytest.importorskip("igraph")
    theirs = igraph.Graph([(0, 1), (1, 2), (0, 2)], directed=True, edge_attrs={"weight": [2e-07, 1, 1e21]})
    theirs.vs["name"] = list("abc")
    theirs.write(str(path := tmp_path / f"a.{format}"), format)
    graph = kb.read(path)
    assert graph.directed and sorted(graph.weights) == [2e-07, 1, 1e21]
    assert sorted(graph.edges.tolist()) == [[0, 1], [0, 2], [1, 2]]


@pytest.mark.parametrize(
    "text",
    [
        ",a,b,c,d\na,0,2,0,0\nb,2,0,1,0\nc,0,1,0,0\nd,0,0,0,0\n",
        "Who meets whom;;;;\r\n;;;;\r\nname;a;b;c;d\r\na;;2,0;;\r\nb;2,0;;1;\r\nc;;1;;\r\nd;;;;\r\n;;;;\r\n",
        "x\td\tc\tb\ta\na\t-\t0\t2\t-\nb\t0\t1\t-\t2\nc\t0\t-\t1\t0\nd\t-\t0\t0\t0\n",
        '"V1" "V2" "V3" "V4"\n"1" 0 2 0 0\n"2" 2 0 1 0\n"3" 0 1 0 0\n"4" 0 0 0 0\n',
        '"","X7","a.b","c","d"\n"7",0,2,0,0\n"a b",2,0,1,0\n"c",0,1,0,0\n"d",0,0,0,0\n',
        "id,5,6,7,8\n5,0,2,0,0\n6,2,0,1,0\n7,0,1,0,0\n8,0,0,0,0\n",
        "V1,V2,V3,V4\n0,2,0,0\n2,0,1,0\n0,1,0,0\n0,0,0,0\n",
        "1,2,3,4\n0,2,0,0\n2,0,1,0\n0,1,0,0\n0,0,0,0\n",
        "a,0,2,0,0\nb,2,0,1,0\nc,0,1,0,0\nd,0,0,0,0\n",
    ],
)
def test_labelled_matrices(read, text):
    for graph in read("a.csv", text), read("a.csv", text, format="matrix"):
        assert (graph.n, graph.directed, graph.edges.tolist()) == (4, False, [[0, 1], [1, 2]])
        assert graph.weights.tolist() == [2, 1]


def test_a_bare_weighted_square_is_asked_about(read):
    with pytest.raises(ValueError, match="format='matrix'"):
        read("a.txt", "0 2 5\n2 0 7\n5 7 0\n")
    with pytest.raises(ValueError, match="bipartite=True"):
        read("a.csv", ",site1,site2\nwren,0,1\ntit,1,0\njay,4,2\n")


def test_look_alikes_are_told_apart(read):
    assert arcs(read("a.sif", "1,pp,2\r\n2,pp,3\r\n")) == {(1, 2): 1, (2, 3): 1}
    text = json.dumps({"nodes": [{"name": x} for x in "123"], "links": [{"source": "1", "target": "2"}]})
    assert arcs(read("a.json", text)) == {(1, 2): 1}
    layers = "1 1 2 1\n1 2 3 1\n1 3 4 1\n1 4 5 1\n2 1 3 1\n2 5 6 1\n2 6 7 1\n2 7 2 1\n"
    for text in "1 pp 2\n3 pp 4\n5 pd 6\n", layers, "[[0, 1, 0], [1, 0, 1], [0, 1, 0]]":
        with pytest.raises(ValueError, match=r"give columns=|could be a matrix"):
            read("a.txt", text)


@pytest.mark.parametrize("name", [*NETWORKX, "a.net"])
def test_sides_that_networkx_marks(tmp_path, name):
    visits = nx.Graph()
    visits.add_nodes_from(
        [("thyme", {"bipartite": 1}), ("bee", {"bipartite": 0}), ("moth", {"bipartite": 0})]
    )
    visits.add_edge("thyme", "bee")
    if name == "a.net":
        (tmp_path / name).write_text("*Vertices 3 2\n1 bee\n2 moth\n3 thyme\n*Edges\n3 1\n")
    else:
        NETWORKX[name](visits, tmp_path / name)
    graph = kb.read(tmp_path / name, bipartite=True)
    assert graph.shape == (2, 1) and arcs(graph) == {("bee", "thyme"): 1}
    assert "bipartite=True" in repr(kb.read(tmp_path / name))


def test_sides_of_matrices_and_lists(tmp_path, read):
    cells = np.array([[1, 0, 0, 0], [0, 0, 1, 0], [0, 1, 0, 0], [0, 0, 0, 0]])
    np.save(tmp_path / "dense.npy", cells)
    sparse.save_npz(tmp_path / "a.npz", sparse.csr_array(cells))
    scipy_io.mmwrite(tmp_path / "a.mtx", sparse.coo_array(cells), symmetry="symmetric")
    for path in list(tmp_path.iterdir()):
        assert (kb.read(path, bipartite=True).to_scipy().toarray() == cells).all()
    np.save(tmp_path / "list.npy", np.argwhere(cells))
    assert kb.read(tmp_path / "list.npy", bipartite=True).shape == (3, 3)
    assert read("a.sif", "1 x 1 2\n", bipartite=True).shape == (1, 2)
    assert read("a.dot", "graph { a -- x; b -- x }", bipartite=True).shape == (2, 1)
    graph = read("a.csv", ",x,y\nbee,1,0\nmoth,2,1\nfly,0,0\n", bipartite=True)
    assert graph.shape == (3, 2) and arcs(graph) == {("bee", "x"): 1, ("moth", "x"): 2, ("moth", "y"): 1}
    with pytest.raises(ValueError, match="one kind of node"):
        read("a.dot", WOOD["a.dot"], bipartite=True)


def test_konect_removals_are_replayed_in_time(read):
    graph = read("out.log", "% sym dynamic\n2 1 -1 20\n1 2 +1 10\n2 3 +1 11\n2 3 -1 12\n3 2 +1 13\n")
    assert (graph.n, arcs(graph), graph.weights) == (3, {(3, 2): 1}, None)
    assert read("out.votes", "% asym signed\n1 2 -1\n2 3 1\n").weights.tolist() == [-1, 1]


def zipped(members):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as archive:
        for name, text in members.items():
            archive.writestr(name, text)
    return buffer.getvalue()


def test_the_one_graph_in_a_zip(read):
    extras = {"about.txt": "A small wood.\nWe walked it in May.\n", "map.png": "", "__MACOSX/._a.gexf": ""}
    for name in ("a.gexf", "a.csv"):
        assert_wood(read("wood.zip", zipped({f"wood/{name}": WOOD[name], **extras})), name)
    for members in (
        {"notes.txt": "Wet day\nDry day\n", "wood.dat": "1 2\n"},
        {"a.txt": "1 2\n", "a.sif": ""},
    ):
        with pytest.raises(ValueError, match="several files"):
            read("wood.zip", zipped(members))


@pytest.mark.parametrize(
    ("name", "data", "called"),
    [
        ("a.txt", "LEDA.GRAPH\nvoid\nvoid\n-1\n", "LEDA"),
        ("a.g6", "DQc\n", "graph6"),
        ("a.txt", '(tlp "2.3"\n(nodes 0 1)\n)', "Tulip"),
        ("a.txt", "*Node data\nID age\nyew 9\n".encode("utf-16"), "VNA"),
        ("a.txt", "AdjacencyGraph\n2\n1\n", "Ligra"),
        ("a.txt", "graph TD\nA-->B\n", "Mermaid"),
        ("a.nt", "<a> <b> <c> .\n", "RDF"),
        ("a.xml", '<?xml version="1.0"?>\n<gxl><graph/></gxl>', "GXL"),
        ("a.txt", '{"source": 1, "target": 2}\n{"source": 2, "target": 3}\n', "JSON Lines"),
        ("a.dat", b"\x89HDF\r\n\x1a\n\0\0", "HDF5"),
        ("a.gpickle", b"\x80\x05\x95\0\0", "pickle"),
        ("a.gephi", zipped({"Project_xml": "", "Workspace_1": ""}), "Gephi"),
    ],
)
def test_a_format_that_is_not_read_is_named(read, name, data, called):
    with pytest.raises(ValueError, match=f"it is .*{called}.*not read"):
        read(name, data)


@settings(max_examples=400, **SEEDED)
@given(
    st.sampled_from(" \t,"),
    st.booleans(),
    st.sampled_from([(), ("a", "b")]),
    st.sampled_from([None, ""]),
    st.data(),
)
def test_the_text_kernels_agree_with_python_or_decline(delimiter, numeric, names, comments, data):
    field = st.sampled_from(["a", "b", "é", '"a b"', '""', "#x"]) | st.text(
        'ab \t,#%"\x0c\xa0\u2003', max_size=3
    )
    line = st.tuples(field, st.just(delimiter), field, st.sampled_from(["\n", "\r\n", "\r", "\n\n", ""]))
    text = "".join(map("".join, data.draw(st.lists(line, max_size=3)))).encode()

    def outcome(size):
        table = Table(text, TableLayout(delimiter, 2, 0, names, comments, numeric), compile_above=size)
        try:
            return [[values[code] for code in codes] for values, codes in map(table.text, (0, 1))]
        except ValueError as error:
            return str(error)

    assert outcome(0) == outcome(99)


def test_a_large_list_of_names_and_its_one_bad_line(read):
    ids = np.random.default_rng(0).integers(0, 50_000, (90_000, 2))
    rows = [[f"user_{u}", f"user_{v}", str(u / 8)] for u, v in ids.tolist()]
    lines = ["source,target,weight", *map(",".join, rows)]
    graph = read("a.csv", "\r\n".join(lines), duplicates="keep")
    assert (
        graph.labels[graph.edges].tolist() == [row[:2] for row in rows]
        and (graph.weights == ids[:, 0] / 8).all()
    )
    for bad, cause in {"a": "too few", lines[0]: "repeats the header"}.items():
        with pytest.raises(ValueError, match=f"line 90002.*{cause}"):
            read("a.csv", "\n".join([*lines, bad]))
    with pytest.raises(ValueError, match=r"line 90001.*node is missing"):
        read("a.csv", "\n".join([*lines[1:], ",a,1"]))
    with pytest.warns(UserWarning, match="line 90002 lacks a source"):
        assert len(read("a.csv", "\n".join([*lines, ",a,1"]), duplicates="keep").edges) == len(rows)


@pytest.mark.parametrize("format", [None, "graph500", "graph500-packed"])
def test_a_failed_download_is_not_taken_for_binary_edges(tmp_path, format):
    (tmp_path / "a.bin").write_bytes(b"<html><body>404 Not Found</body></html>\n".ljust(48))
    with pytest.raises(ValueError, match="it holds text"):
        kb.read(tmp_path / "a.bin", format=format)
