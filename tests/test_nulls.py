"""The configuration model, the triad census, and tests of many statistics at once."""

from collections import Counter
from itertools import combinations

import matplotlib.pyplot as plt
import networkx as nx
import numpy as np
import pytest
from scipy import stats

import kronbook as kb

RNG = np.random.default_rng(0)
GRAPHS = {
    "undirected": kb.as_graph(nx.les_miserables_graph()),
    "loops and repeats": kb.Graph(RNG.integers(0, 40, (400, 2)), 45),
    "two sides": kb.Graph(RNG.integers(0, [9, 30], (120, 2)), (10, 30)),
    "two sides without direction": kb.Graph(RNG.integers(0, [9, 30], (120, 2)), (10, 30), False),
    "complete": kb.as_graph(nx.complete_graph(12)),
    "star": kb.as_graph(nx.star_graph(30)),
    "empty": kb.Graph([], 3),
}


def matrix(graph):
    return graph.without_loops().to_scipy().toarray() > 0


@pytest.mark.parametrize("name", GRAPHS)
def test_samples_are_simple_and_have_the_degrees(name, tmp_path):
    model, A = kb.Configuration.from_graph(GRAPHS[name]), matrix(GRAPHS[name])
    sample = model.sample(rng=1)
    B = matrix(sample)
    assert all(np.array_equal(A.sum(axis), B.sum(axis)) for axis in (0, 1))
    assert len(sample.edges) == B.sum() / (1 if sample.directed else 2)
    assert (A == B).all() == (name in ("complete", "star", "empty"))
    shards = [model.stream(rng=1).shard(i, 3).to_graph().edges for i in range(3)]
    assert np.array_equal(np.concatenate(shards), sample.edges)
    model.save(tmp_path / "m.json")
    assert np.array_equal(kb.load_model(tmp_path / "m.json").sample(rng=1).edges, sample.edges)


@pytest.mark.parametrize("dense", [False, True])
def test_mutual_arcs_are_kept_also_where_every_pair_is_linked(dense, tmp_path):
    A = np.random.default_rng(0).random((100, 100)) < (0.6 if dense else 0.2)
    A = matrix(graph := kb.Graph(np.argwhere(A | ~A.T if dense else A), 100))
    kb.Configuration.from_graph(graph, mutual=True).save(tmp_path / "m.json")
    model = kb.load_model(tmp_path / "m.json")
    assert (model._arguments()["start"] is not None) == dense
    B = matrix(model.sample(rng=0))
    assert all(np.array_equal(x.sum(0), y.sum(0)) for x, y in [(A, B), (A.T, B.T), (A & A.T, B & B.T)])


@pytest.mark.parametrize("family", [kb.Configuration, kb.ChungLu])
@pytest.mark.parametrize("others", [6, 60])
def test_a_triangle_that_no_swap_turns_points_both_ways(family, others):
    arcs = [(0, 1), (1, 2), (2, 0), *((u, v) for u in range(3) for v in range(3, 3 + others)), (3, 4), (5, 6)]
    graph = kb.Graph(arcs, 3 + others)
    test = kb.null_test(graph, lambda g: g.to_scipy()[0, 1], family.from_graph(graph), samples=99, rng=0)
    assert test.method == "rewired" and stats.binomtest(int(test.null.sum()), 99).pvalue > 1e-4


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"degrees": [1, 1, 1]}, "two ends"),
        ({"degrees": [1.5, 1]}, r"degrees\[0\] is 1.5"),
        ({"degrees": [10**9, 10**9]}, "no simple graph"),
        ({"degrees": [1, 0], "in_degrees": [1, 0]}, "no simple graph"),
        ({"degrees": [1, 1], "in_degrees": [1, 0]}, "must agree"),
        ({"degrees": [1, 1], "in_degrees": [2]}, "bipartite=True"),
        ({"degrees": [1, 1], "mutual": [1, 1]}, "needs in_degrees"),
        ({"degrees": [1, 1], "in_degrees": [1, 1], "mutual": [2, 0]}, r"mutual\[0\]"),
        ({"degrees": [1, 1], "in_degrees": [1, 1], "mutual": [0, 0]}, "no simple graph"),
        ({"degrees": [1, 1], "in_degrees": [1, 1], "mutual": [1, 1], "start": [(0, 1)]}, "start does not"),
    ],
)
def test_impossible_degrees_are_refused(arguments, message):
    with pytest.raises(ValueError, match=message):
        kb.Configuration(**arguments)


def test_the_census_is_igraphs():
    igraph = pytest.importorskip("igraph")
    graph = kb.Graph(kb.graph500(9).sample(rng=0).edges, 512)
    theirs = igraph.Graph(graph.n, graph.edges.tolist(), directed=True).simplify().triad_census()
    assert kb.triads(graph) == {name: theirs[name] for name in kb.triads(graph)}


def test_the_census_counts_beyond_64_bits():
    n = 4 * 10**6
    counts = kb.triads(kb.Graph([(0, 1)], n))
    assert counts["012"] == n - 2 and counts["003"] == n * (n - 1) * (n - 2) // 6 - (n - 2) > 2**63


def test_a_mapping_an_array_and_a_number_agree():
    graph = GRAPHS["loops and repeats"]

    def tested(statistic):
        return kb.null_test(graph, statistic, kb.Configuration.from_graph(graph), samples=19, rng=0)

    named, one = tested(kb.triads), tested(lambda g: kb.triads(g)["030T"])
    square = tested(lambda g: np.reshape([*kb.triads(g).values()], (4, 4)))
    assert named.z_score["030T"] == pytest.approx(one.z_score) and named.raw_p_value["030T"] == one.p_value
    assert np.array_equal(square.p_value.ravel(), named.p_value) and square.null.shape == (19, 4, 4)
    assert [x.get_text() for x in named.plot().get_xticklabels()] == list(named.table.index)
    assert len(square.plot().patches) == 16 and "corrected for 16 tests" in repr(named)
    plt.close("all")


def test_a_key_that_a_graph_lacks_counts_as_zero():
    graph = nx.disjoint_union_all([nx.cycle_graph(3)] * 10)

    def sizes(each):
        return Counter(map(len, nx.connected_components(each)))

    test = kb.null_test(graph, sizes, kb.Configuration.from_graph, samples=39, alternative="greater", rng=0)
    assert test.method == "rewired" and test.observed.sum() == test.observed[3] == 10 < len(test.observed)
    assert test.raw_p_value[3] == 1 / 40
    with pytest.raises(ValueError, match="shape"):
        kb.null_test(graph, lambda g: list(sizes(g)), kb.Configuration.from_graph(graph), rng=0)


def test_degrees_are_no_surprise_to_the_model_that_keeps_them():
    graph = kb.Graph(list(combinations(range(4), 2))[1:], 6, False)
    test = kb.null_test(graph, lambda g: kb.degrees(g).per_node, kb.Configuration.from_graph(graph), rng=0)
    assert (test.p_value == 1).all() and not test.z_score.any()
