"""Whatever a public function is given, it answers or raises ValueError or TypeError. `make test-bounds` adds
a check on every index."""

import inspect
from contextlib import suppress

import numpy as np
import pytest

import kronbook as kb

EDGES = np.array([[0, 1], [1, 2], [2, 0], [2, 3], [3, 4], [4, 5], [5, 3], [1, 1], [6, 0]])
THETA = [[0.9, 0.5], [0.5, 0.2]]


def unaligned(array):
    copy = np.zeros(array.nbytes + 1, np.uint8)[1:].view(array.dtype).reshape(array.shape)
    copy[:] = array
    return copy


LAYOUTS = {
    "uint8": EDGES.astype(np.uint8),
    "uint64": EDGES.astype(np.uint64),
    "float16": EDGES.astype(np.float16),
    "big-endian": EDGES.astype(">i4"),
    "fortran": np.asfortranarray(EDGES.astype(np.int32)),
    "strided": np.repeat(EDGES.astype(np.int32), 2, axis=1)[:, ::2],
    "read-only": np.broadcast_to(EDGES.astype(np.int32), EDGES.shape),
    "unaligned": unaligned(EDGES.astype(np.int32)),
    "matrix subclass": EDGES.view(np.recarray),
}
ODD_GRAPHS = {
    "no nodes": kb.Graph([], 0),
    "no edges": kb.Graph([], 5, False),
    "one loop": kb.Graph([[0, 0]], 1),
    "only loops": kb.Graph([[0, 0], [2, 2]], 3, False),
    "one edge, repeated": kb.Graph([[0, 1], [1, 0], [0, 1]], 2, False),
    "an empty side": kb.Graph([], (3, 0)),
    "bipartite": kb.Graph([[0, 0], [2, 1]], (3, 2), False),
    "vast": kb.Graph([[0, 2**61], [5, 7]], 2**62),
    "odd weights": kb.Graph(EDGES, 7, weights=np.full(9, np.nan), times=np.full(9, np.inf)),
}
ON_GRAPHS = {
    "components": lambda g: kb.components(g).count,
    "cores": lambda g: kb.cores(g).per_node.tolist(),
    "degrees": lambda g: kb.degrees(g).per_node.tolist(),
    "distances": lambda g: kb.distances(g).mean,
    "spectrum": lambda g: kb.spectrum(g).singular_values.round(6).tolist(),
    "triangles": lambda g: kb.triangles(g).total,
    "subgraph_counts": kb.subgraph_counts,
    "search_keys": lambda g: kb.search_keys(g, rng=0).tolist(),
    "compare": lambda g: repr(kb.compare(g, g, control=True, samples=1)),
    "kronfit": lambda g: kb.kronfit(g, effort=0.01, rng=0).log_likelihood,
    "fit_moments": lambda g: kb.fit_moments(g).model,
    "ChungLu": lambda g: kb.ChungLu.from_graph(g).sample(rng=0).edges.tolist(),
}


@pytest.mark.parametrize("name", ON_GRAPHS)
def test_the_layout_of_an_array_does_not_matter(name):
    expected = ON_GRAPHS[name](kb.Graph(EDGES, 7))
    assert {layout: ON_GRAPHS[name](edges) for layout, edges in LAYOUTS.items()} == dict.fromkeys(
        LAYOUTS, expected
    )


@pytest.mark.parametrize("name", ON_GRAPHS)
def test_odd_graphs(name):
    answered = 0
    for graph in ODD_GRAPHS.values():
        with suppress(ValueError):
            ON_GRAPHS[name](graph)
            answered += 1
    assert answered


@pytest.mark.parametrize(
    "edges", [[[0, 7]], [[-1, 0]], [[0.5, 1]], [[np.nan, 1]], [[2**63, 0]], [[1j, 0]], [[0, 1, 2]]]
)
def test_ids_out_of_range(edges):
    with pytest.raises((ValueError, TypeError), match=r"out of range|whole|integer|shape"):
        kb.Graph(edges, 7)


def test_an_array_changed_after_validation_reaches_nothing():
    edges, theta, degrees = EDGES.astype(np.int32), np.array(THETA), np.ones(9)
    graph, models = kb.Graph(edges, 7), [kb.Kronecker(theta, 5), kb.RMAT(theta, 5, 9), kb.ChungLu(degrees)]
    edges[:], theta[:], degrees[:] = 10**9, np.nan, -1
    assert kb.triangles(graph).total == 2
    assert [model.sample(rng=0).edges.max() < model.n for model in models] == [True] * 3
    for array in graph.edges, models[0].initiator, models[1].levels[0], models[0].sample().edges:
        with pytest.raises(ValueError, match="WRITEABLE"):
            array.flags.writeable = True


GRAPH = kb.Graph(EDGES, 7, False)
VALID = {
    kb.Graph: {"edges": EDGES, "n": 7},
    kb.AffiliationGraph: {"graph": GRAPH, "memberships": np.eye(7)},
    kb.Kronecker: {"initiator": THETA, "k": 3},
    kb.RMAT: {"initiator": THETA, "k": 3, "edges": 9},
    kb.graph500: {"scale": 3},
    kb.SmoothKronecker: {"initiator": THETA, "radices": {2: 1, 3: 1}, "edges": 9},
    kb.MFNG: {"p": THETA, "lengths": [0.4, 0.6], "k": 2, "n": 9},
    kb.SOAR: {"adjacency": THETA, "membership": THETA, "k": 3},
    kb.ChungLu: {"degrees": [1, 2, 1]},
    kb.kronfit: {"graph": GRAPH, "effort": 0.01, "rng": 0},
    kb.fit_moments: {"graph": GRAPH},
    kb.fit_mfng: {"graph": GRAPH, "effort": 0.01, "features": ["edges"], "rng": 0},
    kb.compare: {"real": GRAPH},
} | {
    f: {"graph": GRAPH}
    for f in [kb.as_graph, kb.components, kb.cores, kb.degrees, kb.distances, kb.spectrum, kb.search_keys]
}
JUNK = [-1, 0, 1.5, np.nan, np.inf, "x", b"x", [], [[]], [-1], {}, object(), np.array([1, 2])]


@pytest.mark.parametrize("function", VALID, ids=lambda function: function.__name__)
def test_junk_for_each_argument(function):
    refused = 0
    names = [x.name for x in inspect.signature(function).parameters.values() if x.kind != x.VAR_POSITIONAL]
    for name in names:
        for junk in JUNK:
            try:
                result = function(**VALID[function] | {name: junk})
            except (ValueError, TypeError) as error:
                refused += bool(str(error))
            else:
                assert repr(result.sample(rng=0) if hasattr(result, "sample") else result)
    assert refused >= len(JUNK) * len(names) / 2
