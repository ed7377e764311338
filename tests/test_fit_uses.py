"""`fit_moments`, `fit_best` and `null_test` at their edges."""

import math
from functools import partial

import networkx as nx
import numpy as np
import pytest

import kronbook as kb

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")
COUNTS = {"edges": 100, "wedges": 500, "stars3": 900, "triangles": 10}


@pytest.mark.parametrize(
    "graph", [nx.path_graph(2), nx.star_graph(30), nx.cycle_graph(64), nx.complete_graph(16)]
)
def test_moments_of_small_graphs(graph):
    fit = kb.fit_moments(graph)
    counts, expected = kb.subgraph_counts(graph), fit.model.expected_counts()
    assert fit.counts == {name: counts[name] for name in COUNTS}
    errors = [(expected[name] - counts[name]) / max(counts[name], 1) for name in COUNTS]
    assert math.isclose(fit.objective, sum(x * x for x in errors), abs_tol=1e-6)
    assert expected["edges"] == pytest.approx(counts["edges"], rel=0.2)


@pytest.mark.parametrize(
    "fit", [kb.fit_moments, partial(kb.fit_mfng, effort=0.05, rng=0)], ids=["moments", "mfng"]
)
@pytest.mark.parametrize(
    "graph",
    [
        nx.path_graph(500),
        nx.balanced_tree(3, 5),
        nx.star_graph(200),
        nx.grid_2d_graph(25, 25),
        nx.complete_bipartite_graph(20, 45),
        nx.bipartite.random_graph(150, 200, 0.05, seed=0),
        nx.lollipop_graph(3, 300),
        nx.Graph((2 * i, 2 * i + 1) for i in range(100)),
    ],
    ids=["path", "tree", "star", "grid", "biclique", "bipartite", "one triangle", "matching"],
)
def test_missing_subgraphs_do_not_cost_the_edges(fit, graph):
    assert fit(graph).model.expected_edges == pytest.approx(graph.number_of_edges(), rel=0.2)


def test_a_fit_that_was_not_asked_for_the_edges_warns_if_it_loses_them():
    with pytest.warns(UserWarning, match="of the 99 edges"):
        kb.fit_mfng(nx.path_graph(100), features=["stars3"], effort=0.03, rng=0)


def test_moments_at_the_largest_size():
    model = kb.Kronecker("0.9 0.5; 0.5 0.3", 60, directed=False, loops=False)
    assert kb.fit_moments(model.expected_counts(), n=2**60).objective < 1e-6


@pytest.mark.parametrize(
    ("graph", "options", "message"),
    [
        (kb.Graph([(0, 0)], 3), {}, "empty"),
        (kb.Graph([(0, 0)], (3, 4)), {}, "bipartite"),
        (nx.path_graph(9), {"k": 3}, "at least 4"),
        (nx.path_graph(9), {"n": 9}, "bare counts"),
        ({"edges": 5}, {"n": 9}, "lack wedges"),
        (COUNTS, {"n": 5}, "cannot have"),
        (COUNTS | {"wedges": -1}, {"n": 50}, "wedges"),
    ],
)
def test_bad_moments(graph, options, message):
    with pytest.raises(ValueError, match=message):
        kb.fit_moments(graph, **options)


def test_null_test_speaks_networkx_and_repeats():
    graph = nx.connected_caveman_graph(10, 6)
    first = kb.null_test(graph, nx.transitivity, kb.kronfit(graph, rng=0), samples=19, rng=0)
    again = kb.null_test(graph, nx.transitivity, first.model, samples=19, alternative="less", rng=0)
    assert (first.p_value, again.p_value) == (0.1, 1) and (first.null == again.null).all()


def triangles(graph):
    return kb.triangles(graph).total


def test_a_null_of_another_size_is_pointed_out():
    graph = nx.gnm_random_graph(450, 9000, seed=0)
    with pytest.warns(UserWarning, match="512 nodes.*graph has 450 and 9,000"):
        kb.null_test(graph, len, kb.fit_moments(graph), samples=3, rng=0)


@pytest.mark.filterwarnings("error::UserWarning")
def test_padding_makes_no_triangles_and_hides_none():
    def p_value(graph):
        fit = kb.kronfit(graph, effort=0.1, rng=0)
        return kb.null_test(graph, triangles, fit, samples=19, alternative="greater", rng=0).p_value

    assert sum(p_value(nx.gnp_random_graph(225, 0.1, seed=i)) <= 0.05 for i in range(8)) <= 2
    assert p_value(nx.watts_strogatz_graph(225, 20, 0.5, seed=0)) == 0.05


@pytest.mark.parametrize("fit", [kb.ChungLu.from_graph, partial(kb.kronfit, effort=0.05, rng=0)])
@pytest.mark.parametrize(
    "model",
    [
        kb.Kronecker("0.9 0.7; 0.7 0.5", 7, directed=False),
        kb.Kronecker("0.9 0.7; 0.5 0.4", 7),
        kb.Kronecker("0.9 0.7 0.3; 0.5 0.4 0.6", 5),
    ],
    ids=["undirected", "directed", "bipartite"],
)
def test_a_fit_of_the_graph_is_rewired_with_every_degree_kept(model, fit):
    graph, seen = model.sample(rng=0), []

    def statistic(each):
        seen.append(each.to_scipy())
        return (seen[-1] @ seen[-1].T).power(2).sum()

    assert kb.null_test(graph, statistic, fit(graph), samples=3, rng=0).method == "rewired"
    for matrix in seen[1:]:
        assert all(np.array_equal(matrix.sum(axis), seen[0].sum(axis)) for axis in (0, 1))
        assert (matrix != seen[0]).nnz > seen[0].nnz / 2
    assert kb.null_test(model.sample(rng=1), statistic, fit(graph), samples=3, rng=0).method == "sampled"


def test_a_statistic_of_the_degrees_is_not_held_fixed():
    graph = nx.compose(nx.gnm_random_graph(256, 2000, seed=0), nx.star_graph(200))
    test = kb.null_test(
        graph, lambda g: max(d for _, d in g.degree), kb.kronfit(graph, effort=0.1, rng=0), samples=19, rng=0
    )
    assert (test.method, test.p_value) == ("sampled", 0.1)


def test_a_function_that_fits_is_called_for_every_sample():
    graph, seeds = nx.connected_caveman_graph(10, 6), []

    def fitter(each, *, rng):
        seeds.append(rng)
        return kb.ChungLu.from_graph(each)

    first, again = (kb.null_test(graph, triangles, fitter, samples=9, rng=0) for _ in range(2))
    assert (first.method, first.p_value, len(seeds), len(set(seeds))) == ("refitted", 0.2, 20, 10)
    assert (first.null == again.null).all()


KINDS = {
    "undirected": nx.les_miserables_graph(),
    "directed": nx.gn_graph(80, seed=0),
    "bipartite": kb.Kronecker("0.9 0.7 0.3; 0.5 0.4 0.6", 4).sample(rng=0),
    "loops": kb.Kronecker("0.9 0.7; 0.7 0.8", 6, directed=False).sample(rng=0),
}


@pytest.mark.filterwarnings("error::UserWarning")
@pytest.mark.parametrize("graph", KINDS.values(), ids=list(KINDS))
def test_a_nested_fit_of_the_graph_is_refitted(graph):
    graph = kb.as_graph(graph)
    fit = kb.fit_nested(graph, rng=0)
    tests = [kb.null_test(graph, triangles, x, samples=3, rng=0) for x in (fit, fit.model, kb.fit_nested)]
    assert [x.method for x in tests] == ["refitted"] * 3 and np.array_equal(tests[0].null, tests[1].null)
    assert "roughly" in repr(tests[0])
    other = fit.model.scaled(graph.n, edges=round(0.9 * fit.model.expected_edges))
    assert kb.null_test(graph, triangles, other, samples=3, rng=0).method == "sampled"


def test_a_nested_null_passes_its_own_samples_and_finds_what_it_lacks():
    def p_value(graph, statistic):
        return kb.null_test(graph, statistic, kb.fit_nested(graph, rng=0), samples=9, rng=0).p_value

    model = kb.fit_nested(nx.watts_strogatz_graph(150, 8, 0.2, seed=0), rng=0).model
    # At the level of 0.2, over six in twelve come up four times in a thousand.
    assert sum(p_value(model.sample(rng=i), triangles) <= 0.2 for i in range(12)) <= 6
    assert (
        p_value(nx.hypercube_graph(7), lambda g: (nx.to_numpy_array(g) @ nx.to_numpy_array(g) == 2).sum())
        == 0.2
    )


def test_a_nested_null_refits_with_the_categories_and_hides_them_from_the_statistic(monkeypatch):
    fitted, measured = [], []

    def spy(graph, *, rng):
        fitted.append(set(graph.groups))
        return kb.fit_nested(graph, rng=rng)

    monkeypatch.setattr("kronbook.fitting.null.fit_nested", spy)
    fit = kb.fit_nested(club := nx.karate_club_graph(), groups="club", rng=0)
    kb.null_test(kb.as_graph(club), lambda g: measured.append(g.groups) or 0, fit, samples=3, rng=0)
    assert fitted == [{"Mr. Hi", "Officer"}] * 3 and all(x is None for x in measured)


def test_a_nested_null_with_memberships_is_tested_on_its_friendships():
    town = kb.SOAR("0.9 0.7; 0.7 0.5", "0.9 0.5; 0.4 0.3", 6, loops=False).sample(rng=0)
    test = kb.null_test(town.graph, triangles, kb.fit_nested(town, rng=0), samples=3, rng=0)
    assert (test.method, test.observed) == ("refitted", triangles(town.graph))


def test_the_best_model_of_a_clustered_network_is_nested():
    best = kb.fit_best(nx.les_miserables_graph(), rng=0)
    assert isinstance(best.model, kb.Nested) and "Nested, which beats" in repr(best)


def test_the_best_model_keeps_two_sides():
    best = kb.fit_best(KINDS["bipartite"], rng=0)
    assert "Nested" in best.models and all(x.sample(rng=0).bipartite for x in best.models.values())


def test_the_best_model_of_a_path_has_its_edges():
    best = kb.fit_best(nx.path_graph(200), rng=1)
    fits = [abs(best.models[x]._outline().edges - 199) <= 199 / 5 for x in best.ranking if x in best.models]
    assert fits[0] and fits == sorted(fits, reverse=True)


def test_the_best_model_keeps_direction():
    best = kb.fit_best(nx.gnp_random_graph(200, 0.05, seed=1, directed=True), rng=0)
    assert all(model.directed for model in best.models.values()) and "MFNG were left out" in best.notes[0]
    assert np.mean(best._distances(best.name)) == pytest.approx(
        best.comparison.scores.loc["overall", best.name]
    )


def test_the_graph_is_measured_without_its_weights_as_the_samples_are():
    graph = nx.karate_club_graph()
    test = kb.null_test(graph, lambda g: g.size("weight"), kb.ChungLu.from_graph(graph), samples=9, rng=0)
    assert test.observed == graph.number_of_edges()


def test_a_constant_statistic_is_no_surprise():
    model = kb.Kronecker("0.9 0.5 0.3; 0.5 0.2 0.4", 4)
    test = kb.null_test(model.sample(rng=0), lambda graph: graph.n, model, samples=5, rng=0)
    assert (test.p_value, test.z_score) == (1, 0)


@pytest.mark.parametrize(
    ("statistic", "options", "error"),
    [
        ("triangles", {}, TypeError),
        (lambda graph: math.nan, {}, ValueError),
        (len, {"samples": 0}, ValueError),
        (len, {"samples": 10**9}, ValueError),
        (len, {"samples": 10**12}, ValueError),
        (len, {"alternative": "both"}, ValueError),
        (len, {"model": "0.9 0.5; 0.5 0.1"}, TypeError),
    ],
)
def test_bad_null_tests(statistic, options, error):
    with pytest.raises(error, match=next(iter(options), "statistic")):
        kb.null_test(nx.path_graph(5), statistic, **{"model": kb.ChungLu([1, 2, 2, 2, 1])} | options)
