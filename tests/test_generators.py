"""Cases on which other generators have failed, and invariants on random initiators."""

from functools import reduce

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

import kronbook as kb

THETA = "0.57 0.19; 0.19 0.05"
quick = settings(max_examples=100, deadline=None, derandomize=True, database=None)


def test_levels_are_ordered_as_in_numpy_kron():
    levels = ["0 0; 1 0", "1 0; 0 0", "0 1; 0 0"]
    assert kb.RMAT.from_levels(levels, 50, duplicates="merge").sample(rng=0).edges.tolist() == [[4, 1]]
    assert kb.Kronecker.from_levels(levels).sample(rng=0).edges.tolist() == [[4, 1]]


def test_seeds_give_different_repeatable_graphs():
    graphs = [
        [kb.graph500(8).sample(rng=seed).edges.tobytes() for seed in (0, 1, 2**32 + 1)] for _ in range(2)
    ]
    assert graphs[0] == graphs[1] and len(set(graphs[0])) == 3


@pytest.mark.parametrize(("initiator", "k", "edges", "limit"), [(THETA, 2, 17, 16), (".5 .5; 0 0", 3, 9, 8)])
def test_too_many_distinct_edges(initiator, k, edges, limit):
    with pytest.raises(ValueError, match=f"only {limit} are possible"):
        kb.RMAT(initiator, k, edges, duplicates="redraw")


@pytest.mark.parametrize("duplicates", ["keep", "merge", "redraw"])
@pytest.mark.parametrize("scale", [31, 32, 33, 40, 62])
def test_few_edges_on_many_nodes(scale, duplicates):
    for scramble in False, True:
        graph = kb.RMAT(THETA, scale, 1000, duplicates=duplicates, scramble=scramble).sample(rng=0)
        assert graph.n == 2**scale and graph.edges.shape == (1000, 2) and graph.edges.min() >= 0
        assert graph.edges.dtype == (np.int32 if scale == 31 else np.int64)
        for digit in scale - 1, 0:
            np.testing.assert_allclose(
                (graph.edges >> digit & 1).mean(axis=0), 0.5 if scramble else 0.24, atol=0.07
            )


def test_an_entry_that_rounds_below_zero():
    a, b = 0.3, 0.6
    c = 1 - a - b
    edges = kb.RMAT([[a, b], [c, 1 - (a + b + c) - 1e-16]], 6, 1000).sample(rng=0).edges
    assert not (edges[:, 0] & edges[:, 1]).any()


@pytest.mark.parametrize("duplicates", ["keep", "merge"])
def test_a_bipartite_graph_has_no_loops_to_drop(duplicates):
    levels = [np.ones((30, 7)), np.ones((10, 10))]
    graph = kb.RMAT.from_levels(levels, 50_000, loops=False, duplicates=duplicates, scramble=True).sample(
        rng=0
    )
    assert (graph.shape, graph.n) == ((300, 70), 370) and graph.edges.max(axis=0).tolist() == [299, 69]
    assert (graph.edges[:, 0] == graph.edges[:, 1]).sum() > 50


def test_scrambling_only_relabels():
    plain, hidden = (
        kb.RMAT(".9 .5 .1; .4 .1 0; .1 .1 .2", 5, 9000, scramble=flag).sample(rng=0).edges
        for flag in (False, True)
    )
    pairs = set(zip(plain.ravel().tolist(), hidden.ravel().tolist(), strict=True))
    assert len(pairs) == len(np.unique(plain)) == len(np.unique(hidden)) and (plain != hidden).any()


@pytest.mark.parametrize(
    ("make", "error", "cause"),
    [
        (lambda: kb.Kronecker("1 2; 0 0", 3), ValueError, r"\[0, 1\]"),
        (lambda: kb.Kronecker([[np.nan]], 3), ValueError, "NaN"),
        (lambda: kb.Kronecker([[1, 0], [1]], 3), ValueError, "ragged"),
        (lambda: kb.Kronecker(THETA, 2.5), ValueError, "whole number"),
        (lambda: kb.Kronecker(THETA, 63), ValueError, r"2\*\*62"),
        (lambda: kb.Kronecker("1 1; 1 1", 25).sample(), ValueError, "stream"),
        (lambda: next(iter(kb.Kronecker("1 1; 1 1", 62).stream())), ValueError, r"limit is 2\*\*62"),
        (lambda: kb.Kronecker(THETA, 3).edge_probability(8, 0), ValueError, "from 0 to 7"),
        (lambda: kb.Kronecker.from_levels([]), ValueError, "from 1 to 62"),
        (lambda: kb.Kronecker("1 .5 .2", 3, directed=False), ValueError, "bipartite"),
        (lambda: kb.RMAT("0 0; 0 0", 3, 5), ValueError, "all zeros"),
        (lambda: kb.RMAT(THETA, 3, -5), ValueError, "edges must be at least 0"),
        (lambda: kb.RMAT(THETA, 3, 5, duplicates="drop"), ValueError, "'merge'"),
        (lambda: kb.RMAT(THETA, 3, 5).sample(rng=-1), ValueError, "rng"),
        (lambda: kb.RMAT.from_linked_nodes(THETA, 100, 500, duplicates="merge"), ValueError, "no model"),
        (lambda: kb.graph500(10).noisy(0.3), ValueError, "limit here is 0.19"),
        (lambda: kb.graph500(60), ValueError, "at most"),
        (lambda: kb.SmoothKronecker(THETA, [2, 3], 5), TypeError, "radices"),
        (lambda: kb.SmoothKronecker(THETA, {2: 40, 3: 20}, 5), ValueError, r"2\*\*62"),
    ],
)
def test_impossible_requests(make, error, cause):
    with pytest.raises(error, match=cause):
        make()


entries = st.sampled_from([0, 1, 0.9999, 0.5, 1e-9]) | st.floats(0, 1, allow_subnormal=False)


@st.composite
def level_lists(draw, square):
    sides = st.integers(1, 3)
    shapes = draw(
        st.lists(sides.map(lambda n: (n, n)) if square else st.tuples(sides, sides), min_size=1, max_size=4)
    )
    return [draw(arrays(float, shape, elements=entries)) for shape in shapes]


def occupancy(graph):
    A = np.zeros(graph.shape, int)
    np.add.at(A, tuple(graph.edges.T), 1)
    return A


@quick
@given(st.data(), st.booleans(), st.booleans(), st.booleans(), st.integers(0, 2**64))
def test_kronecker_invariants(data, square, directed, loops, seed):
    levels, directed = data.draw(level_lists(square)), directed or not square
    levels = levels if directed else [np.minimum(x, x.T) for x in levels]
    graph = (model := kb.Kronecker.from_levels(levels, directed=directed, loops=loops)).sample(rng=seed)
    P = reduce(np.kron, levels) * 1.0
    if not loops and not graph.bipartite:
        np.fill_diagonal(P, 0)
    P, A = P if directed else np.triu(P), occupancy(graph)
    assert A.max() <= 1 and not A[P == 0].any() and A[P == 1].all()
    assert model.expected_edges == pytest.approx(P.sum())
    assert abs(A.sum() - P.sum()) <= 6 * np.sqrt(model.edge_variance) + 4


@quick
@given(
    st.data(),
    st.booleans(),
    st.booleans(),
    st.sampled_from(["keep", "merge", "redraw"]),
    st.integers(0, 30_000),
)
def test_rmat_invariants(data, directed, loops, duplicates, m):
    levels = [x + (x.sum() < 1e-6) * 0.5 for x in data.draw(level_lists(square=True))]
    levels = [np.where(x < 1e-30, 0, x) for x in levels]
    possible = (reduce(np.kron, levels) > 0) & (
        loops | ~np.eye(np.prod([len(x) for x in levels]), dtype=bool)
    )
    if duplicates == "redraw":
        m %= (possible if directed else np.triu(possible | possible.T)).sum() + 1
    model = kb.RMAT.from_levels(levels, m, directed=directed, loops=loops, duplicates=duplicates)
    A = occupancy(model.sample(rng=0))
    assert not A[~(possible if directed else possible | possible.T)].any()
    assert duplicates == "keep" or (A if directed else np.triu(A) + np.triu(A.T, 1)).max() <= 1
    exact = duplicates == "redraw" or (duplicates == "keep" and loops)
    assert abs(A.sum() - model.expected_edges) <= (0 if exact else 6 * np.sqrt(model.expected_edges) + 4)


@settings(quick, max_examples=30)
@given(
    arrays(float, (2, 2), elements=entries),
    st.dictionaries(st.integers(2, 9), st.integers(1, 3), min_size=1, max_size=3),
)
def test_smooth_invariants(theta, radices):
    model = kb.SmoothKronecker(theta + (theta.sum() < 1e-6) * 0.5, radices, 500, scramble=True)
    edges = model.sample(rng=0).edges
    assert len(edges) == 500 and 0 <= edges.min() <= edges.max() < np.prod([r**c for r, c in radices.items()])
