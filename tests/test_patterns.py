"""Patterns agree with NetworkX on awkward small graphs, and with reference values on real ones."""

import math
import os
import pickle
from collections import Counter
from itertools import combinations

import matplotlib.pyplot as plt
import networkx as nx
import numpy as np
import pytest

import kronbook as kb
from kronbook.core.adjacency import adjacency
from kronbook.patterns.communities import communities, modularity


def random_graph(seed):
    """Disconnected, looped, with repeats; by turns directed, undirected and bipartite; at times edgeless."""
    rng = np.random.default_rng(seed)
    n = int(rng.integers(250, 600) if seed % 20 == 7 else rng.integers(1, 30))
    m = 0 if seed % 11 == 0 else int(rng.integers(0, (2 if n > 30 else 4) * n))
    if seed % 3 == 2:
        shape = n, int(rng.integers(1, 20))
        return kb.Graph(rng.integers(0, shape, (m, 2)), shape)
    return kb.Graph(rng.integers(0, n, (m, 2)), n, directed=seed % 3 == 0)


def views(graph):
    """The simple directed and undirected views, built without the package."""
    arcs = nx.DiGraph()
    arcs.add_nodes_from(range(graph.n))
    shift = graph.shape[0] * graph.bipartite
    arcs.add_edges_from((u, v + shift) for u, v in graph.edges.tolist() if u != v + shift)
    simple = arcs.to_undirected()
    return arcs if graph.directed else simple.to_directed(), simple


@pytest.mark.parametrize("seed", range(90))
def test_agreement_with_networkx(seed):
    graph = random_graph(seed)
    arcs, simple = views(graph)
    for direction, degree in {"both": simple.degree, "out": arcs.out_degree, "in": arcs.in_degree}.items():
        assert kb.degrees(graph, direction).per_node.tolist() == [d for _, d in degree]
    assert kb.cores(graph).per_node.tolist() == [nx.core_number(simple)[u] for u in simple]
    for strong, parts in enumerate([nx.connected_components(simple), nx.strongly_connected_components(arcs)]):
        found = kb.components(graph, strong=bool(strong))
        assert {frozenset(np.flatnonzero(found.per_node == i)) for i in range(found.count)} == set(
            map(frozenset, parts)
        )
        assert found.sizes.tolist() == sorted(np.bincount(found.per_node), reverse=True)

    closed, cliques = kb.triangles(graph), Counter(map(len, nx.enumerate_all_cliques(simple)))
    assert closed.per_node.tolist() == list(nx.triangles(simple).values())
    assert closed.clustering == pytest.approx(list(nx.clustering(simple).values()))
    assert closed.transitivity == pytest.approx(nx.transitivity(simple))
    stars = [sum(math.comb(d, rays) for _, d in simple.degree) for rays in (2, 3, 4)]
    assert list(kb.subgraph_counts(graph).values()) == [cliques[2], *stars, cliques[3], cliques[4]]

    for directed, view in enumerate([simple, arcs]):
        found = kb.distances(graph, directed=bool(directed))
        rows = [list(row.values()) for _, row in nx.all_pairs_shortest_path_length(view)]
        lengths = [h for row in rows for h in row if h]
        assert found.exact and found.eccentricities.tolist() == list(map(max, rows))
        assert found.hop_plot.tolist() == np.bincount(lengths, minlength=1).cumsum().tolist()
        assert found.mean == pytest.approx(np.mean(lengths) if lengths else math.nan, nan_ok=True)

        A, top = nx.to_numpy_array(view), kb.spectrum(graph, 12, directed=bool(directed))
        values, x = np.linalg.svd(A, compute_uv=False)[:12], top.network_values
        assert top.singular_values == pytest.approx(values, abs=1e-6)
        assert A @ (A.T @ x) == pytest.approx(values[0] ** 2 * x, abs=1e-5)
        assert np.linalg.norm(x) == pytest.approx(float(A.any()))


@pytest.mark.parametrize("n", [0, 1, 5])
@pytest.mark.filterwarnings("error")
def test_graphs_without_edges_show_and_draw(n):
    graph = kb.Graph([], n)
    for pattern in (
        kb.degrees,
        kb.distances,
        kb.spectrum,
        kb.triangles,
        kb.cores,
        kb.components,
        kb.subgraph_counts,
    ):
        result = pickle.loads(pickle.dumps(pattern(graph)))
        assert repr(result).splitlines()[0] in result._repr_html_()
        _, ax = plt.subplots()
        assert result.plot(ax=ax) is ax
        plt.close()


@pytest.mark.parametrize(
    ("graph", "expected"),
    [
        (nx.complete_graph(300), [299] + [1] * 29),
        (nx.complete_bipartite_graph(100, 400), [200, 200] + [0] * 28),
        (nx.disjoint_union_all([nx.complete_graph(6)] * 50), [5] * 30),
        (nx.disjoint_union_all([nx.path_graph(2)] * 200), [1] * 30),
        (nx.disjoint_union_all([nx.star_graph(49)] * 10), [7] * 20 + [0] * 10),
    ],
)
@pytest.mark.parametrize("tolerance", [1e-8, 1e-2])
def test_repeated_singular_values(graph, expected, tolerance):
    found = kb.spectrum(graph, tolerance=tolerance)
    assert found.singular_values == pytest.approx(expected, rel=tolerance, abs=tolerance)
    assert np.array_equal(found.network_values, kb.spectrum(graph, tolerance=tolerance).network_values)


@pytest.mark.parametrize("directed", [False, True])
def test_wide_components_have_igraphs_distances(directed):
    igraph = pytest.importorskip("igraph")
    parts = [nx.grid_2d_graph(40, 30), nx.path_graph(700), nx.cycle_graph(90), nx.star_graph(5)]
    edges = np.array(nx.disjoint_union_all(parts).edges)
    peer = igraph.Graph(edges, directed=directed)
    found = kb.distances(kb.Graph(edges, peer.vcount(), directed), exact=True, directed=directed)
    pairs = [count * (2 - directed) for *_, count in peer.path_length_hist().bins()]
    assert np.diff(found.hop_plot).tolist() == pairs
    assert found.eccentricities.tolist() == peer.eccentricity(mode="out")


def test_cliques_above_the_bulk_are_not_taken_for_a_flat_spectrum():
    bulk = np.random.default_rng(0).integers(0, 20_000, (100_000, 2))
    cliques = np.array(nx.caveman_graph(3, 25).edges) + 20_000
    found = kb.spectrum(kb.Graph(np.r_[bulk, cliques], 20_075, False), 4, tolerance=0.02)
    assert found.singular_values == pytest.approx([24, 24, 24, 11.1], rel=0.02)


def test_a_crowded_spectrum_ends_and_reports_its_error():
    n = 5000
    found = kb.spectrum(nx.path_graph(n), 4)
    exact = 2 * np.cos(np.pi * np.array([1, 1, 2, 2]) / (n + 1))
    assert 1e-8 < found.error < 1e-2 and abs(found.singular_values - exact).max() < 2 * found.error


def test_a_long_path_is_exact_and_a_very_long_one_is_sampled():
    def path(n):
        return kb.Graph(np.arange(n - 1)[:, None] + [0, 1], n, directed=False)

    found = kb.distances(path(3000))
    assert found.exact and found.diameter == 2999 and found.mean == pytest.approx(3001 / 3)
    found = kb.distances(path(40_000), sources=256)
    assert (
        not found.exact and abs(found.mean - 40_001 / 3) < 6 * found.mean_error and "sampled" in repr(found)
    )


def test_thread_count_changes_nothing(monkeypatch):
    edges = np.random.default_rng(0).integers(0, 3000, (70_000, 2))
    results = []
    for threads in "13":
        monkeypatch.setitem(os.environ, "NUMBA_NUM_THREADS", threads)
        hops = kb.distances(edges, exact=False, rng=5)
        results.append([hops.hop_plot.tolist(), hops.mean_error, kb.triangles(edges).per_node.tolist()])
    assert results[0] == results[1]


def test_growth_from_dates():
    graph = kb.Graph([(1, 0), (2, 1), (2, 1), (3, 0), (2, 2)], 5, labels=list("abcde"))
    dates = {"a": "2001-01-01", "b": "2001-06-01", "c": "2002-01-01", "e": "2001-01-01"}
    found = kb.growth(graph, node_times=dates, at=["2000", "2001-07", "2003"])
    assert found.nodes.tolist() == [0, 3, 4] and found.edges.tolist() == [0, 1, 3]
    assert found.giant_share.tolist() == [0, 2 / 3, 3 / 4]
    assert found.exponent == pytest.approx(math.log(3) / math.log(4 / 3))
    assert kb.growth(graph, node_times=dates, isolated=False).nodes[[0, -1]].tolist() == [2, 3]
    assert found.plot("diameter").lines[0].get_ydata()[-1] == pytest.approx(1.7)
    plt.close()


def test_growth_of_powers_obeys_the_theorem():
    found = kb.growth(kb.Kronecker(kb.theory.star(4), k).sample() for k in range(1, 5))
    assert found.exponent == pytest.approx(math.log(10) / math.log(4))


TRIANGLE = kb.Graph(list(combinations(range(3), 2)), 3, times=[1, 2, 3])


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: kb.degrees(TRIANGLE, "up"), "direction"),
        (lambda: kb.degrees(TRIANGLE).plot("bars"), "kind"),
        (lambda: kb.degrees(kb.Graph([], 2**40)), "nodes"),
        (lambda: kb.distances(TRIANGLE, sources=3), "sources"),
        (lambda: kb.distances(TRIANGLE, exact="yes"), "exact"),
        (lambda: kb.spectrum(TRIANGLE, 0), "rank"),
        (lambda: kb.spectrum(TRIANGLE, tolerance=0), "tolerance"),
        (lambda: kb.triangles("graph.txt"), "kronbook.read"),
        (lambda: kb.growth([]), "no snapshots"),
        (lambda: kb.growth(TRIANGLE, node_times=[1, 2]), "each of 3 nodes"),
        (lambda: kb.growth(TRIANGLE, node_times=["x", "y", "z"]), "numbers or dates"),
        (lambda: kb.growth(TRIANGLE, node_times=[math.nan] * 3), "no edge has a date"),
        (lambda: kb.growth(TRIANGLE, at=["2001"]), "numbers"),
        (lambda: kb.growth([TRIANGLE], at=[1, 2]), "2 times for 1"),
    ],
)
def test_bad_input_is_named(call, cause):
    with pytest.raises((ValueError, TypeError), match=cause):
        call()


@pytest.mark.data
@pytest.mark.parametrize(
    ("name", "diameter", "effective", "mean", "eccentricity", "singular", "core", "triangles"),
    [
        ("as-routeviews", 9, 4.5749, 3.7050, 6.752, [46.3179, 40.2999, 27.2630], 12, 6584),
        ("ca-grqc", 17, 7.6064, 6.0485, 9.557, [45.6166, 38.1220, 34.0072], 43, 48_260),
        ("facebook", 8, 4.7573, 3.6925, 6.354, [162.3739, 125.4932, 105.9401], 115, 1_612_010),
    ],
)
def test_reference_patterns(name, diameter, effective, mean, eccentricity, singular, core, triangles):
    """The values were measured with igraph and SciPy."""
    graph = kb.datasets.load(name)
    found = kb.distances(graph)
    assert found.exact and found.diameter == diameter
    assert [found.effective_diameter, found.mean] == pytest.approx([effective, mean], abs=5e-5)
    assert found.eccentricities.mean() == pytest.approx(eccentricity, abs=5e-4)
    assert kb.spectrum(graph, 3).singular_values == pytest.approx(singular, abs=5e-5)
    assert (kb.cores(graph).max, kb.triangles(graph).total) == (core, triangles)


@pytest.mark.data
def test_reference_distances_of_a_larger_graph():
    graph = kb.datasets.load("cit-hepph")
    found, sampled = kb.distances(graph), kb.distances(graph, exact=False)
    assert (
        found.exact and found.diameter == 14 and found.effective_diameter == pytest.approx(4.9861, abs=5e-5)
    )
    assert abs(sampled.mean - found.mean) < 4 * sampled.mean_error < 0.1


@pytest.mark.data
@pytest.mark.parametrize(
    ("name", "counts"),
    [
        ("gnutella31", [147_892, 1_568_174, 8_171_989, 43_841_182, 2024, 16]),
        ("cit-hepph", [420_877, 26_298_866, 1_342_129_081, 104_301_935_786, 1_276_868, 2_562_245]),
        ("facebook", [88_234, 9_314_849, 727_318_426, 97_066_913_035, 1_612_010, 30_004_668]),
    ],
)
def test_reference_counts(name, counts):
    assert list(kb.subgraph_counts(kb.datasets.load(name)).values()) == counts


def test_a_graph_beyond_the_caches_has_the_distances_of_a_cube():
    """Every node of a hypercube sees the same distances, so a sample must be exact."""
    nodes = np.arange(2**18)
    edges = np.concatenate(
        [np.column_stack([nodes, nodes ^ 1 << bit])[nodes >> bit & 1 == 0] for bit in range(18)]
    )
    found = kb.distances(kb.Graph(edges, len(nodes), directed=False), sources=64)
    assert not found.exact and found.mean_error < 1e-9
    assert np.diff(found.hop_plot).tolist() == [2**18 * math.comb(18, h) for h in range(1, 19)]


@pytest.mark.parametrize("inside", [0, 0.9])
def test_communities_of_a_graph_too_large_for_several_runs(inside):
    rng, n, m = np.random.default_rng(0), 400_000, 2_200_000
    u, v = rng.integers(0, n, (2, m))
    v = np.where(rng.random(m) < inside, v - v % 100 + u % 100, v)
    lists = adjacency(kb.Graph(np.c_[u, v], n))
    planted = modularity(lists, np.arange(n) % 100)
    at_random = 0.97 / math.sqrt(2 * m / n)  # Reichardt and Bornholdt's estimate of the best
    assert modularity(lists, communities(lists)) > max(planted, at_random) - 0.02
