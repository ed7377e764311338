"""The theorems agree with built matrices, for random levels that differ in size."""

import math
from functools import reduce

import networkx as nx
import numpy as np
import pytest

import kronbook as kb
from kronbook import theory

pytestmark = pytest.mark.filterwarnings("error")


def random_levels(seed, binary, square=True):
    """Three levels, which are symmetric for odd seeds if they are square."""
    rng, levels = np.random.default_rng(seed), []
    for rows, columns in rng.integers(1, 5, (3, 2)):
        level = rng.choice(
            [0, 1, 1] if binary else [0, 0.01, 0.2, 0.5, 0.93, 1], (rows, rows if square else columns)
        )
        levels.append(np.triu(level) + np.triu(level, 1).T if square and seed % 2 else level)
    return levels


@pytest.mark.parametrize("seed", range(40))
def test_deterministic_theorems(seed):
    levels = random_levels(seed, binary=True)
    model, A = kb.Kronecker.from_levels(levels), reduce(np.kron, levels).astype(float)
    n, arcs = len(A), nx.from_numpy_array(A, create_using=nx.DiGraph)
    for axis, direction in enumerate(["in", "out"]):
        found = theory.degree_distribution(model, direction=direction)
        assert found.largest(n).tolist() == sorted(A.sum(axis), reverse=True)
    assert theory.singular_values(model).largest(n) == pytest.approx(
        np.linalg.svd(A, compute_uv=False), abs=1e-9
    )
    values, counts = theory.eigenvalues(model)
    traces = [np.trace(np.linalg.matrix_power(A, j)) for j in range(5)]
    assert [counts @ values**j for j in range(5)] == pytest.approx(traces, abs=1e-5)
    assert theory.component_count(model) == nx.number_strongly_connected_components(arcs)
    lengths = [h for _, row in nx.all_pairs_shortest_path_length(arcs) for h in row.values() if h]
    assert theory.hop_plot(model).tolist() == np.bincount(lengths, minlength=1).cumsum().tolist()
    if seed % 2:
        listed = sorted(nx.triangles(nx.from_numpy_array(A)).values(), reverse=True)
        assert theory.triangle_participation(model).largest(n).tolist() == listed
        assert 3 * theory.triangle_count(model) == sum(listed)
    factors = [kb.Graph(np.argwhere(level), len(level), directed=not seed % 2) for level in levels]
    assert np.array_equal(theory.product(*factors).to_scipy().toarray(), A)


@pytest.mark.parametrize("seed", range(30))
def test_expected_degrees(seed):
    bipartite = seed % 3 == 0
    levels, directed = random_levels(seed, binary=False, square=not bipartite), bipartite or not seed % 2
    model, P = (
        kb.Kronecker.from_levels(levels, directed=directed, bipartite=bipartite),
        reduce(np.kron, levels),
    )
    if bipartite:
        both = [*P, *P.T]
        assert theory.singular_values(model).largest(99) == pytest.approx(np.linalg.svd(P)[1], abs=1e-9)
    else:
        P = P * (1 - np.eye(len(P)))
        both = P + P.T - P * P.T if directed else P
    for direction, rows in {"out": P, "in": P.T, "both": both}.items():
        slow = np.zeros(100)
        for row in rows:
            slow[: len(row) + 1] += reduce(np.convolve, np.column_stack([1 - row, row]))
        values, counts = model.expected_degree_distribution(direction)
        assert np.bincount(values, counts, 100) == pytest.approx(slow, abs=1e-9)
    assert model.expected_isolated == pytest.approx(slow[0], abs=1e-9)
    values, counts = model.expected_degree_distribution(max_degree=2)
    assert np.bincount(values, counts, 3) == pytest.approx(slow[:3], abs=1e-9)


@pytest.mark.parametrize("direction", ["both", "out", "in"])
@pytest.mark.parametrize(
    "model",
    [
        kb.Kronecker("0.9 0.7; 0.4 0.6", 3),
        kb.MFNG("0.9 0.5; 0.5 0.3", [0.4, 0.6], 2, 9),
        kb.RMAT("0.5 0.2; 0.1 0.2", 2, 9),
        kb.RMAT("0.5 0.2; 0.1 0.2", 2, 9, directed=False),
        kb.RMAT("0.5 0.2; 0.1 0.2", 2, 9, loops=False),
        kb.RMAT("0.5 0; 0 0.5", 1, 3),
    ],
)
def test_every_family_foretells_what_degrees_counts(model, direction):
    """No count varies by more than n / 2, so the bound is at least five standard errors."""
    samples = [model.sample(rng=seed) for seed in range(1000)]
    seen = [kb.degrees(x, direction, simple=not isinstance(model, kb.RMAT)).per_node for x in samples]
    expected = np.bincount(*model.expected_degree_distribution(direction), 20)
    assert np.bincount(np.concatenate(seen), minlength=20) / 1000 == pytest.approx(
        expected, abs=0.08 * model.n
    )
    if hasattr(model, "expected_isolated"):
        alone = np.mean([(kb.degrees(x).per_node == 0).sum() for x in samples])
        assert alone == pytest.approx(model.expected_isolated, abs=0.08 * model.n)


def test_scale_42_accounts_for_every_node_and_edge():
    values, counts = kb.graph500(42).expected_degree_distribution()
    assert (counts.sum(), values @ counts) == pytest.approx((2**42, 32 * 2**42), rel=1e-8)


def test_forty_levels_are_counted_exactly():
    star = theory.star(4)
    values, counts = theory.degree_distribution(star, 40)
    assert values.tolist() == [4**j * 2 ** (40 - j) for j in range(40, -1, -1)]
    assert counts.tolist() == [math.comb(40, j) * 3 ** (40 - j) for j in range(40, -1, -1)]
    for function in theory.eigenvalues, theory.singular_values, theory.eigenvector_components:
        assert function(star, 40).counts.sum() == 4**40
    assert np.dot(*theory.triangle_participation(star, 40)) == 3 * theory.triangle_count(star, 40)
    assert theory.triangle_count(np.ones((2, 2)), 40) == math.comb(2**40, 3)
    assert theory.hop_plot(np.ones((2, 2)), 31).tolist() == [0, 2**62 - 2**31]


def test_uniform_cells_give_binomial_degrees():
    from scipy.stats import binom

    values, counts = kb.Kronecker(
        theory.erdos_renyi(1e-9, 40), 40, directed=False
    ).expected_degree_distribution()
    assert counts / 2**40 == pytest.approx(binom.pmf(values, 2**40 - 1, 1e-9), abs=1e-11)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: theory.degree_distribution("0.9 0.5; 0.5 0.1", 3), "zeros and ones"),
        (lambda: theory.eigenvalues("1 1 0; 0 1 1", 2), "square"),
        (lambda: theory.eigenvalues(kb.Kronecker("1 1; 1 0", 2, loops=False)), "diagonal"),
        (lambda: theory.hop_plot(kb.Kronecker("1 1; 1 0", 2, bipartite=True)), "bipartite"),
        (lambda: theory.triangle_count("1 1; 0 1", 2), "symmetric"),
        (lambda: kb.Kronecker("1 1; 0 1", 2).expected_degree_distribution("up"), "direction"),
        (lambda: kb.graph500(9, simple=True).expected_degree_distribution(), "keep"),
        (lambda: theory.diameter(theory.chain(3)), "needs k"),
        (lambda: theory.diameter(theory.chain(3), -1), "k must"),
        (lambda: theory.diameter(kb.graph500(4)), "Kronecker model"),
        (lambda: theory.densification_exponent("0 0; 0 0"), "an edge"),
        (lambda: theory.eigenvector_components(theory.chain(3), 2, which=[0]), "each of the 2"),
        (lambda: kb.Kronecker("0.99 0.98; 0.98 0.9", 50).expected_degree_distribution(), "max_degree"),
        (lambda: theory.power(nx.complete_graph(10), 15), "memory"),
        (lambda: theory.power(np.eye(2), 2), "edges or a matrix"),
    ],
)
def test_bad_input_is_named(call, cause):
    with pytest.raises((ValueError, TypeError), match=cause):
        call()
