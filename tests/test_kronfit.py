"""`kronfit` and `complete` on awkward graphs, with every option, and with bad arguments."""

import _thread
import math
import pickle
import threading
from functools import reduce

import networkx as nx
import numpy as np
import pytest
from threadpoolctl import threadpool_limits

import kronbook as kb
from kronbook.core.convert.objects import as_graph
from kronbook.fitting.kronfit.canonical import matched
from kronbook.fitting.kronfit.likelihood.composite import census_estimate
from kronbook.fitting.kronfit.packed_graph import PackedGraph, Side, layer_of, pack
from kronbook.fitting.kronfit.search import Run, fresh_runs, restarted, search

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")


def shuffled(model, seed=0):
    graph, rng = model.sample(rng=seed), np.random.default_rng(seed)
    names = [rng.permutation(side) for side in graph.shape]
    edges = np.column_stack([names[0][graph.edges[:, 0]], names[graph.bipartite][graph.edges[:, 1]]])
    return kb.Graph(edges, graph.shape if graph.bipartite else graph.n, graph.directed)


def every_coin(graph, fit):
    P = reduce(np.kron, fit.model.levels)
    heads, tossed = np.zeros(P.shape, bool), np.ones(P.shape, bool)
    u, v = graph.edges.T
    heads[fit.positions[u], fit.positions[v + graph.bipartite * graph.shape[0]]] = True
    if not fit.model.directed:
        heads, tossed = heads | heads.T, np.triu(tossed)
    if not fit.model.loops:
        np.fill_diagonal(tossed, False)
    return np.log(np.where(heads, P, 1 - P))[tossed].sum()


RANDOM = np.random.default_rng(0).integers(0, 90, (500, 2))
AWKWARD = {
    "one arc": kb.Graph([(0, 1)], 2),
    "one loop": kb.Graph([(0, 0)], 1),
    "mostly isolated": kb.Graph([(7, 3)], 500),
    "only loops": kb.Graph(np.c_[:70, :70], 70),
    "matching": kb.Graph(np.arange(128).reshape(-1, 2), 128, False),
    "star": nx.star_graph(100),
    "path": nx.path_graph(100),
    "complete": nx.complete_graph(70),
    "two sides, complete": nx.complete_bipartite_graph(40, 40),
    "repeats": kb.Graph(np.r_[RANDOM, RANDOM], 100),
    "undirected repeats": kb.Graph(np.r_[RANDOM, RANDOM[:, ::-1]], 100, False),
    "bipartite": kb.Graph(RANDOM, (90, 700)),
    "bipartite, square": kb.Graph(RANDOM, (90, 90), False),
    "bipartite, full": kb.Graph(np.argwhere(np.ones((64, 66))), (64, 66)),
    "one row": kb.Graph([(0, 1), (0, 4)], (1, 5)),
}


@pytest.mark.parametrize("size", [2, 3, 9])
@pytest.mark.parametrize("name", AWKWARD)
def test_the_result_is_consistent(name, size):
    graph = as_graph(AWKWARD[name])
    fit = kb.kronfit(graph, size=size, effort=0.01, rng=0)
    assert math.isclose(fit.log_likelihood, every_coin(graph, fit), rel_tol=1e-8, abs_tol=1e-8)
    assert fit.positions.shape == (graph.n,)
    for own, rows in zip(np.split(fit.positions, [graph.shape[0]]), fit.model.shape, strict=True):
        assert len(set(own)) == len(own) and own.min(initial=0) >= 0 and own.max(initial=0) < rows
    twin = fit.model.sample(rng=0)
    assert twin.bipartite == graph.bipartite
    if not graph.bipartite:
        assert twin.directed == graph.directed
        assert fit.model.loops == any(graph.edges[:, 0] == graph.edges[:, 1])
        assert (np.diff(fit.model.initiator.sum(0) + fit.model.initiator.sum(1)) < 1e-7).all()


def test_extreme_graphs_get_extreme_initiators():
    assert kb.kronfit(nx.complete_graph(16), rng=0).model.initiator.min() > 0.999
    fit = kb.kronfit(shuffled(kb.Kronecker("1 1; 1 0", 7)), rng=0)
    assert np.allclose(fit.model.initiator, [[1, 1], [1, 0]], atol=1e-3)


@pytest.mark.parametrize(
    "model",
    [
        kb.Kronecker("0.99 0.6; 0.6 0.25", 12, directed=False, loops=False),
        kb.Kronecker("0.4 0.95; 0.9 0.2", 11),
        kb.Kronecker("0.95 0.7 0.3; 0.3 0.5 0.8", 8),
        kb.Kronecker("0.99 0.4; 0.35 0.9", 10, bipartite=True),
    ],
    ids=["undirected", "anti-communities", "rectangular", "bipartite"],
)
def test_recovery(model):
    graph = shuffled(model)
    found = kb.kronfit(graph, size=model.initiator.shape, effort=0.5, rng=0).model.initiator
    assert abs(matched(found, model.initiator, graph.bipartite) - model.initiator).max() < 0.04


def test_two_layers_share_their_rows():
    friends = kb.Kronecker("0.95 0.6 0.2; 0.6 0.5 0.3; 0.2 0.3 0.8", 6, directed=False, loops=False)
    groups = kb.Kronecker("0.9 0.3; 0.6 0.6; 0.2 0.9", 6)
    layers = [layer_of(model.sample(rng=0), model.initiator.shape, 6) for model in (friends, groups)]
    packed = PackedGraph([Side(0, 729, 3), Side(729, 729 + 64, 2)], layers)
    first, second = search(fresh_runs(packed, 0, 2), 0.3).runs[0].chain.thetas
    assert abs(matched(first, friends.initiator) - friends.initiator).max() < 0.08
    assert abs(matched(second, groups.initiator, True) - groups.initiator).max() < 0.12


GRAPH = shuffled(kb.Kronecker("0.99 0.4; 0.45 0.8", 9))


@pytest.mark.parametrize("size", [2, 3])
def test_one_seed_gives_one_fit_on_any_threads(size, monkeypatch):
    fits = []
    for threads, seed in [("1", 5), ("3", 5), ("3", 6)]:
        monkeypatch.setenv("NUMBA_NUM_THREADS", threads)
        fits.append(kb.kronfit(GRAPH, size=size, chains=3, effort=0.1, rng=seed))
    assert fits[0].model == fits[1].model != fits[2].model
    assert np.array_equal(fits[0].positions, fits[1].positions)
    assert fits[0].diagnostics.initiator.shape == (3, len(fits[0].trace), size, size)
    assert pickle.loads(pickle.dumps(fits[0])).model == fits[0].model


def test_the_threads_of_blas_do_not_change_a_fit():
    graph, fits = shuffled(kb.Kronecker("0.95 0.3; 0.35 0.7", 14)), []
    for threads in 1, 2:
        with threadpool_limits(threads, "blas"):
            fits.append(kb.kronfit(graph, effort=0.05, rng=0))
    assert fits[0].model == fits[1].model and np.array_equal(fits[0].positions, fits[1].positions)


def test_bic_picks_the_size():
    graph = shuffled(kb.Kronecker("0.95 0.6 0.2; 0.5 0.7 0.3; 0.2 0.3 0.6", 5))
    fit = kb.kronfit(graph, size=[2, 3, 4], effort=0.2, rng=0)
    assert list(fit.bic_by_size) == [2, 3, 4] and fit.model.initiator.shape == (3, 3)
    assert fit.bic == min(fit.bic_by_size.values())
    assert math.isclose(fit.bic, -fit.log_likelihood + 9 / 2 * math.log(243**2))


def test_a_fit_cut_short_says_so_and_can_go_on():
    graph = kb.datasets.load("python-imports")
    short = kb.kronfit(graph, effort=0.01, rng=0)
    assert not short.converged and "no: still moving" in repr(short)
    longer = kb.kronfit(graph, start=short, effort=0.2, rng=0)
    assert longer.log_likelihood > short.log_likelihood and longer.trace[0] > short.trace[5]
    assert kb.kronfit(shuffled(kb.Kronecker("0.9 0.6; 0.6 0.4", 13)), rng=0).converged


def error(model, truth):
    return abs(matched(model.initiator, truth.initiator) - truth.initiator).max()


@pytest.mark.parametrize(
    "model",
    [
        kb.Kronecker("0.7 0.4; 0.4 0.6", 17),
        kb.Kronecker("0.553 0.594; 0.848 0.145", 14),
        kb.Kronecker("0.85 0.35; 0.35 0.65", 14, directed=False, loops=False),
    ],
    ids=["large", "anti-communities", "undirected"],
)
def test_recovery_where_the_digits_cannot_be_read(model):
    fit = kb.kronfit(shuffled(model), effort=0.2, rng=0)
    assert error(fit.model, model) < 4 * fit.standard_errors.max() < 0.04 and error(fit.model, model) < 0.02


def test_only_chains_that_share_nothing_can_converge():
    easy = shuffled(kb.Kronecker("0.9 0.6; 0.6 0.4", 13))
    alone = kb.kronfit(easy, chains=1, effort=0.3, rng=0)
    assert not alone.converged and "no independent chain" in repr(alone)
    again = kb.kronfit(easy, start=alone, effort=0.3, rng=0)
    assert again.converged and again.diagnostics.starts.count("earlier fit") == 1
    truth = kb.Kronecker("0.7 0.4; 0.4 0.6", 14)
    found = search(fresh_runs(pack(shuffled(truth), (2, 2), 14), 0, 2), 0.5)
    assert abs(found.runs[0].chain.thetas[0] - truth.initiator).max() > 0.05 and not found.converged


def test_a_start_that_wins_outright_is_confirmed_by_a_chain_of_its_own(monkeypatch):
    graph = kb.datasets.load("python-imports")
    fit = kb.kronfit(graph, rng=0)
    assert fit.converged and any("leader's state" in start for start in fit.diagnostics.starts)

    def astray(winner, packed, effort):
        run = restarted(winner, packed, effort)
        run.hold(np.full((2, 2), 0.55), math.inf)
        return run

    monkeypatch.setattr("kronbook.fitting.kronfit.fit.restarted", astray)
    doubted = kb.kronfit(graph, rng=0)
    assert doubted.model == fit.model and "no: an independent chain ended" in repr(doubted)


def test_a_slow_witness_is_given_time_to_arrive():
    truth = kb.Kronecker("0.93 0.52; 0.6 0.2", 15)
    fit = kb.kronfit(truth.sample(rng=0), rng=0)
    assert fit.converged and error(fit.model, truth) < 0.005


def test_an_unconfirmed_chain_claims_no_more_precision_than_the_census():
    truth = kb.Kronecker("0.99 0.35; 0.35 0.9", 10, directed=False, loops=False)
    fit = kb.kronfit(graph := shuffled(truth), chains=1, effort=0.2, rng=0)
    census = census_estimate(pack(graph, (2, 2), 10), 0)
    assert not fit.converged and not census.decisive
    assert fit.standard_errors.max() > 0.9 * census.errors.max()
    assert error(fit.model, truth) < 4 * fit.standard_errors.max()


def test_a_graph_too_small_to_fix_the_entries_has_not_converged():
    fit = kb.kronfit(nx.karate_club_graph(), effort=0.2, rng=0)
    assert not fit.converged and fit.standard_errors.max() > 0.02
    assert np.array_equal(fit.standard_errors, fit.standard_errors.T)


@pytest.mark.parametrize("size", [2, 3])
@pytest.mark.parametrize(
    "graph",
    [
        nx.path_graph(500),
        nx.balanced_tree(3, 5),
        nx.star_graph(300),
        nx.grid_2d_graph(25, 25),
        nx.complete_bipartite_graph(10, 60),
        nx.caveman_graph(20, 10),
        nx.gn_graph(400, seed=0),
        kb.Graph(np.c_[:300, :300], (300, 900)),
    ],
    ids=["path", "tree", "star", "grid", "two sides", "cliques", "directed tree", "bipartite"],
)
def test_the_model_expects_the_graphs_edges(graph, size):
    fit = kb.kronfit(graph, size=size, effort=0.05, rng=0)
    assert fit.model.expected_edges == pytest.approx(len(as_graph(graph).edges), rel=0.01)


def test_bic_picks_the_size_of_a_sparse_graph():
    graph = shuffled(kb.Kronecker("0.9 0.6 0.3; 0.5 0.45 0.2; 0.35 0.2 0.15", 7))
    fit = kb.kronfit(graph, size=[2, 3, 7], effort=0.3, rng=0)
    assert fit.model.initiator.shape == (3, 3) and fit.bic == min(fit.bic_by_size.values())


@pytest.mark.parametrize(
    "model",
    [
        kb.Kronecker("0.9 0.7; 0.5 0.2", 11),
        kb.Kronecker("0.99 0.4; 0.4 0.8", 11, directed=False, loops=False),
    ],
    ids=["core", "communities"],
)
def test_complete_recovers_the_initiator_with_a_quarter_hidden(model):
    whole, known = shuffled(model), model.n * 3 // 4
    part = kb.Graph(whole.edges[whole.edges.max(1) < known], known, whole.directed)
    result = kb.complete(part, missing=model.n - known, rng=0)
    assert error(result.model, model) < 0.04
    assert (result.graph.n, result.graph.directed) == (model.n, model.directed)
    given, added = np.split(result.graph.edges, [len(part.edges)])
    assert np.array_equal(given, part.edges) and added.max(1).min() >= known
    assert len(result.graph.edges) == pytest.approx(len(whole.edges), rel=0.1)
    assert sorted(result.positions) == list(range(model.n))


@pytest.mark.parametrize(
    ("name", "missing", "size"), [("one arc", 40, 2), ("one loop", 0, 2), ("star", 3, 3)]
)
def test_complete_takes_awkward_graphs(name, missing, size):
    graph = as_graph(AWKWARD[name])
    result = kb.complete(graph, missing=missing, size=size, rng=0)
    assert result.graph.n == graph.n + missing == len(set(result.positions))
    assert (result.graph.edges[len(graph.edges) :].max(1) >= graph.n).all()


def test_complete_keeps_labels_and_gives_one_result_for_a_seed(monkeypatch):
    graph, results = nx.relabel_nodes(nx.karate_club_graph(), {0: "unseen 0"}), []
    for threads in "1", "3":
        monkeypatch.setenv("NUMBA_NUM_THREADS", threads)
        results.append(kb.complete(graph, missing=2, rng=0).graph)
    assert results[0].labels.tolist() == [*graph, "unseen 1", "unseen 2"]
    assert np.array_equal(results[0].edges, results[1].edges)


@pytest.mark.parametrize(
    ("graph", "options", "message"),
    [
        (GRAPH, {"missing": -1}, "missing must be at least 0"),
        (GRAPH, {"missing": 0.25}, "whole number"),
        (GRAPH, {"missing": 10**12}, "missing must be at most"),
        (GRAPH, {"missing": 1, "size": 1}, "size must be at least 2"),
        (kb.Graph([], 5), {"missing": 1}, "empty"),
        (AWKWARD["bipartite"], {"missing": 1}, "bipartite"),
    ],
)
def test_complete_refuses(graph, options, message):
    with pytest.raises(ValueError, match=message):
        kb.complete(graph, **options)


def test_warm_starts():
    labels = np.arange(GRAPH.n) + 1000
    fit = kb.kronfit(kb.Graph(GRAPH.edges, GRAPH.n, labels=labels), effort=0.3, rng=0)
    reversed_and_grown = kb.Graph(GRAPH.n - 1 - GRAPH.edges, GRAPH.n + 2, labels=np.r_[labels[::-1], 1, 2])
    other = shuffled(kb.Kronecker("0.99 0.6; 0.5 0.2", 8))
    for graph, start, begins in [
        (GRAPH, fit, "earlier fit"),
        (reversed_and_grown, fit, "earlier fit"),
        (other, fit, "given initiator"),
        (GRAPH, fit.model, "given initiator"),
        (GRAPH.to_undirected(), "1 0.5 0; 0.2 0.3 0.4; 0 0 1", "given initiator"),
    ]:
        again = kb.kronfit(graph, start=start, effort=0.01, rng=0)
        assert begins in again.diagnostics.starts[0]
        assert math.isclose(again.log_likelihood, every_coin(graph, again), rel_tol=1e-8)
    narrow, wide = kb.Graph(RANDOM, (90, 90)), kb.Graph(RANDOM, (95, 99))
    again = kb.kronfit(wide, start=kb.kronfit(narrow, effort=0.1, rng=0), effort=0.01, rng=0)
    assert "earlier fit" in again.diagnostics.starts[0]


def test_bootstrap_covers_the_truth():
    model = kb.Kronecker("0.95 0.7; 0.5 0.3", 9)
    low, high, refits = kb.kronfit(shuffled(model), effort=0.2, rng=0).bootstrap(8, level=0.999, rng=0)
    assert refits.shape == (8, 2, 2) and (low < model.initiator).all() and (model.initiator < high).all()
    assert (high - low).max() < 0.5


def test_ctrl_c_stops_a_fit(monkeypatch):
    rounds, advance = [], Run.advance

    def counted(run, sweeps):
        rounds.append(advance(run, sweeps))
        if len(rounds) == 4:
            threading.Thread(target=_thread.interrupt_main).start()

    monkeypatch.setattr(Run, "advance", counted)
    with pytest.raises(KeyboardInterrupt):
        kb.kronfit(GRAPH, effort=20, rng=0)
    assert len(rounds) < 100


@pytest.mark.parametrize(
    ("graph", "options", "error", "message"),
    [
        (kb.Graph([], 5), {}, ValueError, "empty"),
        (kb.Graph([], 0), {}, ValueError, "empty"),
        ("edges.txt", {}, TypeError, "kronbook.read"),
        (kb.Graph([(0, 1)], 2**40), {}, ValueError, "too many"),
        (GRAPH, {"k": 8}, ValueError, "k must be at least 9"),
        (GRAPH, {"k": -1}, ValueError, "k must be"),
        (GRAPH, {"k": 40}, ValueError, "too many"),
        (GRAPH, {"k": 9.5}, ValueError, "whole number"),
        (GRAPH, {"size": 1}, ValueError, "size must be at least 2"),
        (GRAPH, {"size": 10}, ValueError, "size must be at most 9"),
        (GRAPH, {"size": (2, 3)}, ValueError, "bipartite"),
        (GRAPH, {"size": []}, ValueError, "no sizes"),
        (GRAPH, {"size": "best"}, ValueError, "auto"),
        (GRAPH, {"effort": 0}, ValueError, "effort"),
        (GRAPH, {"effort": math.nan}, ValueError, "effort"),
        (GRAPH, {"chains": 0}, ValueError, "chains"),
        (GRAPH, {"rng": 0.5}, TypeError, "rng"),
        (GRAPH, {"start": "1.5 0; 0 0"}, ValueError, "start"),
        (GRAPH, {"start": np.full((2, 2), 0.5), "size": 3}, ValueError, "does not agree"),
    ],
)
def test_bad_arguments(graph, options, error, message):
    with pytest.raises(error, match=message):
        kb.kronfit(graph, **options)


@pytest.mark.data
@pytest.mark.parametrize(
    ("name", "printed"), [("as-routeviews", -152_499), ("ca-grqc", -160_902), ("gnutella25", -530_199)]
)
def test_beats_the_published_likelihood(name, printed):
    fit = kb.kronfit(graph := kb.datasets.load(name, directed=True), rng=1)
    assert fit.log_likelihood > printed
    assert len(fit.model.sample(rng=0).edges) == pytest.approx(len(graph.edges), rel=0.03)
    if name == "as-routeviews":
        assert abs(fit.model.initiator - [[0.987, 0.571], [0.571, 0.049]]).max() < 0.02
