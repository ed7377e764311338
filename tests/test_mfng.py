"""The multifractal model and its fit: laws, streams, files and bad input."""

import json
import math
import pickle
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from scipy import stats

import kronbook as kb
from kronbook.sampling.coins.windows import Windows, expected_balls, windows_of

P, LENGTHS = [[0.9, 0.5], [0.5, 0.4]], [0.45, 0.55]
NAMES = ["edges", "wedges", "stars3", "stars4", "triangles", "cliques4"]
STORED = Path(__file__).parent / "stored"


def probabilities(model, seed):
    rows = model.categories(rng=seed).T
    return math.prod(level[np.ix_(c, c)] for level, c in zip(model.levels, rows, strict=True))


def random_model(seed):
    rng = np.random.default_rng(seed)
    size, k = int(rng.choice([1, 2, 2, 3, 4, 5, 20])), int(rng.choice([1, 2, 5, 9, 14, 40]))
    levels = rng.random((k, size, size)) ** (rng.uniform(1, 6) / k)
    levels[rng.random(levels.shape) < 0.2] = 1
    levels[rng.random(levels.shape) < 0.2 / k] = 0
    levels = np.triu(levels) + np.triu(levels, 1).transpose(0, 2, 1)
    return kb.MFNG.from_levels(levels, rng.dirichlet([2] * size), int(rng.integers(300, 700)))


@pytest.mark.parametrize("windows", [False, True])
@pytest.mark.parametrize("seed", range(30))
def test_pairs_follow_their_probabilities(seed, windows):
    """Pairs are grouped by probability. All seeds together raise a false alarm about once in 10,000."""
    model = random_model(seed)
    if windows:  # graphs this small would not choose them
        width = {1: 9, 2: 7, 3: 4, 4: 3}.get(len(model.lengths), 1)
        shared = min(seed % 3, model.k - 1)
        vars(model)["_layout"] = windows_of(model.levels, shared, -(-(model.k - shared) // width))
    edges, chances = model.sample(rng=seed).edges, probabilities(model, seed)
    A = np.zeros(model.shape, int)
    np.add.at(A, tuple(edges.T), 1)
    assert A.max(initial=0) <= 1 and not np.tril(A).any()
    A, chances = A[np.triu_indices(model.n, 1)], chances[np.triu_indices(model.n, 1)]
    assert A[chances == 1].all() and not A[chances == 0].any()
    group = np.digitize(chances, [0.003, 0.03, 0.1, 0.2, 0.25, 0.3, 0.5, 0.9])
    for g in np.unique(group):  # a sum of unequal coins is no wider than the binomial with its mean
        law, hits = stats.binom((group == g).sum(), chances[group == g].mean()), A[group == g].sum()
        assert min(law.cdf(hits), law.sf(hits - 1)) > 1e-7


@pytest.mark.parametrize("p", ["1 0; 0 1", "0 1; 1 0", "1 1; 1 0", "0 0; 0 0"])
@pytest.mark.parametrize("k", [1, 9, 23])
def test_zeros_and_ones_leave_nothing_to_chance(p, k):
    model = kb.MFNG(p, [0.7, 0.3], k, 600)
    wanted = np.argwhere(np.triu(probabilities(model, 5), 1))
    assert sorted(model.sample(rng=5).edges.tolist()) == wanted.tolist()


def test_the_smallest_and_the_fullest_graphs():
    for n in 1, 2, 3, 400:
        model = kb.MFNG([[1, 1], [1, 1]], [0.5, 0.5], 7, n)
        assert len(model.sample(rng=0).edges) == math.comb(n, 2) == round(model.expected_edges)
        assert model.largest_clique() == n and model.edge_variance == 0
        assert np.bincount(*model.expected_degree_distribution()) == pytest.approx([0] * (n - 1) + [n])
    empty = kb.MFNG([[0, 0], [0, 1]], [1, 0], 3, 50)
    assert len(empty.sample(rng=0).edges) == 0 and set(empty.expected_counts().values()) == {0}
    assert empty.largest_clique() == 1 and np.bincount(*empty.expected_degree_distribution()).tolist() == [
        empty.n
    ]


def test_ids_are_exchangeable():
    model = kb.MFNG(P, LENGTHS, 12, 20_000)
    degrees = np.bincount(model.sample(rng=0).edges.ravel(), minlength=model.n)
    assert abs(stats.spearmanr(np.arange(model.n), degrees)[0]) < 4 / math.sqrt(model.n)


@pytest.mark.parametrize(
    "model",
    [
        kb.MFNG(P, LENGTHS, 14, 60_000),
        kb.MFNG(P, LENGTHS, 14, 60_000).noisy(0.1, rng=1),
        kb.MFNG("1 0.9; 0.9 0.8", LENGTHS, 45, 8000),
        kb.MFNG("1 0.6; 0.6 1", LENGTHS, 36, 20_000),
        kb.MFNG("0 1; 1 0", [1 - 5e-5, 5e-5], 1, 100_000),
    ],
    ids=["plain", "noisy", "deep", "in windows", "a few hubs"],
)
def test_one_seed_one_graph_in_even_shards(model, monkeypatch):
    monkeypatch.setenv("NUMBA_NUM_THREADS", "1")
    edges = model.sample(rng=3).edges
    monkeypatch.setenv("NUMBA_NUM_THREADS", "3")
    stream = pickle.loads(pickle.dumps(model.stream(rng=3)))
    assert np.array_equal(np.concatenate(list(stream)), edges) and edges.dtype == np.int32
    shards = [stream.shard(i, 7).to_graph().edges for i in range(7)]
    assert np.array_equal(np.concatenate(shards), edges)
    assert all(abs(7 * len(shard) / len(edges) - 1) < 0.1 for shard in shards)
    assert not np.array_equal(model.sample(rng=4).edges[:100], edges[:100])


def test_deep_models_drop_few_balls_or_warn():
    model = kb.MFNG("1 0.6; 0.6 1", [0.5, 0.5], 60, 10**6)
    windows = model._layout
    assert isinstance(windows, Windows)
    split = windows.layout.cuts[windows.ends[0]], len(windows.ends) - 1
    assert expected_balls(np.array(model.levels), model.lengths, model.n, *split) < 70 * model.expected_edges
    with pytest.warns(UserWarning, match="300 levels on 5,000,000 nodes.*minutes"):
        kb.MFNG("1 0.91; 0.91 1", [0.5, 0.5], 300, 5 * 10**6)._layout  # noqa: B018


def test_moments_of_huge_models():
    model = kb.MFNG([[1 - 1e-8] * 2] * 2, LENGTHS, 10**9, 10**15)
    density = (1 - 1e-8) ** 10**9
    assert model.expected_edges == pytest.approx(math.comb(10**15, 2) * density, rel=1e-6)
    assert model.expected_cliques(5) == pytest.approx(math.comb(10**15, 5) * density**10, rel=1e-4)
    assert model.expected_stars(1000) == math.inf
    with pytest.raises(ValueError, match="memory"):
        next(iter(model.stream(rng=0)))


def test_patterns_agree_with_stars_and_cliques():
    model = kb.MFNG("0.9 0.3 0; 0.3 0.8 0.5; 0 0.5 1", "0.2 0.3 0.5", 5, 10**4).noisy(0.05, rng=0)
    assert model.expected_copies(nx.star_graph(11)) == pytest.approx(model.expected_stars(11))
    for t in range(1, 9):
        assert model.expected_copies(nx.complete_graph(t)) == pytest.approx(model.expected_cliques(t))
    assert list(model.expected_counts()) == NAMES
    for pattern in nx.DiGraph([(0, 1)]), nx.Graph([(0, 0)]), nx.MultiGraph([(0, 1), (0, 1)]), nx.Graph():
        with pytest.raises(ValueError, match="pattern"):
            model.expected_copies(pattern)


def test_noise_is_seeded_and_clipped():
    model = kb.MFNG("1 0.02; 0.02 0.5", LENGTHS, 100, 10)
    noisy = model.noisy(0.2, rng=0)
    assert noisy == model.noisy(0.2, rng=0) != model.noisy(0.2, rng=1)
    assert np.min(noisy.levels) == 0 and np.max(noisy.levels) == 1
    assert np.array_equal(model.noisy(0, rng=0).levels, model.levels)


@pytest.mark.parametrize("name", ["mfng", "mfng-noisy"])
def test_stored_files_load_with_every_check(name):
    arguments = json.loads((STORED / f"{name}.json").read_text())["model"]["arguments"]
    model = kb.MFNG._from_arguments(arguments)
    assert model._arguments() == arguments and (model.k, model.n) == (6, 100)
    lopsided = [[0.9, 0.5], [0.4, 0.4]]
    broken = {"p": lopsided} if "p" in arguments else {"levels": [P, lopsided]}
    for change in broken, {"n": 0}, {"lengths": [0.5, 0.6]}:
        with pytest.raises(ValueError):
            kb.MFNG._from_arguments(arguments | change)


def test_rounded_lengths_survive_a_round_trip():
    for seed in range(50):
        lengths = np.random.default_rng(seed).dirichlet([1] * 7).astype(np.float32)
        model = kb.MFNG(np.eye(7), lengths, 2, 10)
        assert pickle.loads(pickle.dumps(model)) == model


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"p": [[0.9, 0.5], [0.4, 0.4]]}, "symmetric"),
        ({"p": [[0.9, 0.5]]}, "square"),
        ({"p": [[1.1, 0.5], [0.5, 0.4]]}, r"p\[0, 0\]"),
        ({"lengths": [0.5, 0.4]}, "sum to 1"),
        ({"lengths": [1.5, -0.5]}, "lengths"),
        ({"lengths": [math.nan, 1]}, "lengths"),
        ({"lengths": [1]}, "each of the 2 categories"),
        ({"lengths": None}, "lengths"),
        ({"k": 0}, "k must"),
        ({"k": 2.5}, "k must"),
        ({"n": 0}, "n must"),
        ({"n": "10"}, "n must"),
    ],
)
def test_bad_models(change, message):
    with pytest.raises((ValueError, TypeError), match=message):
        kb.MFNG(**{"p": P, "lengths": LENGTHS, "k": 3, "n": 10} | change)


@pytest.mark.parametrize(
    ("n", "counts", "best"),
    [
        (62_586, [147_892, 1_568_174, 8_171_989, 43_841_182, 2024, 16], [0.157, 0]),
        (34_546, [420_877, 26_298_866, 1_342_129_081, 104_301_935_786, 1_276_868, 2_562_245], [0.627, 0.026]),
        (4039, [88_234, 9_314_849, 727_318_426, 97_066_913_035, 1_612_010, 30_004_668], [0.809, 0.478]),
        (81_306, [1_342_310, 2.30e8, 6.35e10, 2.99e13, 1.31e7, 1.05e8], [1.265, 0.263]),
    ],
    ids=["gnutella", "citation", "facebook", "twitter"],
)
def test_default_fits_reach_the_best_known_objectives(n, counts, best):
    for size, objective in zip((2, 3), best, strict=True):
        fit = kb.fit_mfng(dict(zip(NAMES, counts, strict=True)), n=n, size=size, rng=1)
        ratios = np.array([*fit.model.expected_counts().values()]) / counts
        assert abs(ratios - 1).sum() == pytest.approx(fit.objective, abs=1e-9)
        assert fit.objective < objective + 0.005 and fit.model.k == math.ceil(math.log(n, size))


@pytest.mark.parametrize(
    "graph", [nx.empty_graph(1), nx.empty_graph(9), nx.path_graph(2), nx.complete_graph(8)]
)
def test_trivial_graphs_are_fitted_exactly(graph):
    fit = kb.fit_mfng(graph, effort=0.03, rng=0)
    assert fit.objective < 1e-3 and "objective" in repr(fit)
    assert len(fit.model.sample(rng=0).edges) == graph.number_of_edges()


def test_options_of_the_fit():
    graph = nx.karate_club_graph()
    fit = kb.fit_mfng(graph, features=["stars5", "edges"], k=2, effort=0.03, rng=0)
    assert fit.counts["stars5"] == sum(math.comb(d, 5) for _, d in graph.degree)
    assert fit.model.k == 2 and set(fit.weights) == {"edges", "stars5"} and fit.objective < 1e-3
    assert fit.model == kb.fit_mfng(fit.counts, n=34, features=fit.weights, k=2, effort=0.03, rng=0).model
    usual, searched = (kb.fit_mfng(graph, k=k, effort=0.07, rng=0) for k in (None, "auto"))
    assert searched.objective < usual.objective and not usual.notes
    directed = kb.fit_mfng(nx.DiGraph(list(graph.edges)), effort=0.07, rng=0)
    assert directed.model == usual.model and "undirected view" in repr(directed)


def test_a_shallow_model_of_a_huge_sparse_graph():
    truth = kb.MFNG("3e-7 1e-8; 1e-8 2e-9", [0.1, 0.9], 1, 10**9)
    assert kb.fit_mfng(truth.expected_counts(), n=truth.n, k=1, effort=0.14, rng=0).objective < 1e-3


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"n": None}, "need n"),
        ({"graph": nx.path_graph(3)}, "n goes with bare counts"),
        ({"graph": nx.Graph(), "n": None}, "no nodes"),
        ({"graph": nx.path_graph(3), "n": None, "features": ["cliques5"]}, "pass the counts"),
        ({"graph": {}}, "at least one feature"),
        ({"graph": {"edges": -1}}, "count of edges"),
        ({"graph": {"squares": 1}}, "no feature 'squares'"),
        ({"graph": {"stars19": 0}, "size": 9}, "too many terms"),
        ({"features": ["triangles"]}, "lack"),
        ({"features": "edges"}, "list of names"),
        ({"weights": {"wedges": 2}}, "key of weights"),
        ({"weights": {"edges": 0}}, "positive weight"),
        ({"weights": [1]}, "must map"),
        ({"size": 1}, "size"),
        ({"k": "best"}, "auto"),
        ({"k": []}, "depths"),
        ({"k": 0}, "k must"),
        ({"effort": 0}, "effort"),
    ],
)
def test_bad_fits(options, message):
    with pytest.raises((ValueError, TypeError), match=message):
        kb.fit_mfng(**{"graph": {"edges": 20}, "n": 10} | options)


def test_a_large_clique_among_several_categories():
    """Only the first category links surely, so large cliques are of nodes that always drew it."""
    model = kb.MFNG("1 0.5 0.2; 0.5 0.5 0.1; 0.2 0.1 0.7", [0.45, 0.35, 0.2], 8, 10**7)
    t = model.largest_clique()
    crowd = [math.log(math.comb(10**7, x)) + 8 * x * math.log(0.45) for x in (t, t + 1)]
    assert crowd[0] >= 0 > crowd[1]
