"""Other libraries' graphs and tables come in whole, and ours go out to them."""

import subprocess
import sys
from types import SimpleNamespace

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import kronbook as kb

NAMES = ["yew", "box", "haw", "lime"]
GRAPH = kb.Graph([[0, 1], [2, 1]], 4, labels=NAMES, groups=list("aabb"), weights=[2.5, 1], times=[7, 8])
COLUMNS = {"day": ["2024-01-02", "2024-01-03"], "to": ["box", "box"], "from": ["yew", "haw"], "w": [2.5, 1]}


def listed(graph):
    edges = graph.edges + np.array([0, graph.n - graph.shape[1]])
    return (edges if graph.labels is None else graph.labels[edges]).tolist()


def assert_same(graph):
    assert listed(graph) == listed(GRAPH) and graph.directed and graph.weights.tolist() == [2.5, 1]


def test_igraph():
    igraph = pytest.importorskip("igraph")
    theirs = GRAPH.to_igraph()
    assert (theirs.vs["group"], theirs.es["time"], theirs.get_edgelist()) == (
        list("aabb"),
        [7, 8],
        [(0, 1), (2, 1)],
    )
    theirs.es[1]["weight"] = None
    assert_same(graph := kb.as_graph(theirs))
    assert graph.labels.tolist() == NAMES and not kb.as_graph(igraph.Graph.Ring(5)).directed
    assert (
        kb.as_graph(igraph.Graph([(0, 1), (1, 0)], directed=True)).directed
        and kb.as_graph(igraph.Graph()).n == 0
    )
    sides = kb.Graph([[0, 0], [2, 1]], (3, 2))
    assert kb.as_graph(sides.to_igraph(), bipartite=True).edges.tolist() == sides.edges.tolist()


def test_networkit():
    theirs = pytest.importorskip("networkit").Graph(5, weighted=True, directed=True)
    theirs.addEdge(4, 2, 0.5)
    theirs.removeNode(1)
    graph = kb.as_graph(theirs)
    assert (graph.n, graph.directed, listed(graph), graph.weights.tolist()) == (4, True, [[4, 2]], [0.5])


def test_polars():
    frame = pytest.importorskip("polars").DataFrame(COLUMNS)
    assert_same(kb.as_graph(frame))
    assert_same(kb.as_graph(frame.lazy(), columns=("from", "to", "w")))


def test_arrow():
    table = pytest.importorskip("pyarrow").table(COLUMNS)
    assert_same(kb.as_graph(table))
    assert_same(kb.as_graph(table.to_batches()[0]))


def test_pandas():
    assert_same(graph := kb.as_graph(GRAPH.to_pandas()))
    assert graph.times.tolist() == [7, 8]
    assert kb.Graph([[0, 0]], (1, 1), labels=["a", "b"]).to_pandas().values.tolist() == [["a", "b"]]
    gephi = pd.DataFrame({"Source": [1, 2], "Target": [2, 3], "Type": "Undirected"})
    assert not kb.as_graph(gephi).directed
    assert listed(kb.as_graph(gephi.assign(Type=["Directed", "Undirected"]))) == [[1, 2], [2, 3], [3, 2]]


def test_lists_of_names():
    theirs = nx.DiGraph([("yew", "box", {"weight": 2.5}), ("haw", "box", {})])
    for source in theirs, theirs.edges(data=True), [("yew", "box", 2.5), ("haw", "box")]:
        assert_same(kb.as_graph(source))
    pairs = [("yew", "box"), ("haw", "box")]
    for source in pairs, np.array(pairs), theirs.edges, zip(["yew", "haw"], ["box", "box"], strict=True):
        assert listed(kb.as_graph(source)) == listed(GRAPH)
    assert kb.as_graph(list(nx.grid_2d_graph(2, 2).edges)).labels[0] == (0, 0)
    assert kb.as_graph([(0, 1, 5), (1, 2, 3), (2, 0, 1)]).weights.tolist() == [5, 3, 1]
    assert kb.as_graph([(1, "a"), (2, "a")], bipartite=True).labels.tolist() == [1, 2, "a"]


def test_arrays():
    for m in (1, 3, 5):
        edges = np.c_[np.arange(m), np.arange(m) + 1]
        assert listed(kb.as_graph(edges.T)) == edges.tolist()
    assert kb.as_graph(SimpleNamespace(edge_index=edges.T, num_nodes=9)).n == 9
    dense = GRAPH.to_scipy().toarray()
    for matrix in dense, dense.tolist(), dense[:3, :3], dense.astype(np.float16):
        graph = kb.as_graph(matrix)
        assert (graph.n, listed(graph), graph.weights.tolist()) == (len(matrix), [[0, 1], [2, 1]], [2.5, 1])
    assert not kb.as_graph((dense + dense.T) > 0).directed
    assert kb.as_graph(np.eye(3, 4), bipartite=True).shape == (3, 4)
    for unclear in np.array([[0, 1, 5], [1, 2, 3], [2, 0, 1]]), np.ones((5, 3)):
        with pytest.raises(ValueError, match="DataFrame"):
            kb.as_graph(unclear)


def test_no_library_is_imported_just_to_ask():
    code = "import sys, kronbook; kronbook.as_graph([[0, 1]]); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert {"igraph", "networkit", "polars", "pyarrow", "pandas", "networkx"}.isdisjoint(loaded)
