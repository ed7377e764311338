"""The exact likelihood of every kind of layer, and the paper's chain, against enumeration."""

from collections import Counter
from functools import reduce
from itertools import permutations

import numpy as np
import pytest
from scipy import stats

from kronbook import Graph
from kronbook.fitting.kronfit.likelihood.exact import HIGH, Layer, likelihood, log_likelihood
from kronbook.fitting.kronfit.original import PaperChain
from kronbook.fitting.kronfit.packed_graph import pack

SQUARES = [
    ((size, size), both, loops) for size in (2, 3) for both in (False, True) for loops in (False, True)
]


def every_coin(layer, positions, theta):
    P = reduce(np.kron, [theta] * layer.k)
    heads, tossed = np.zeros(P.shape, bool), np.ones(P.shape, bool)
    heads[*positions[layer.edges].T] = True
    if layer.symmetric:
        heads, tossed = heads | heads.T, np.triu(tossed)
    if not layer.loops:
        np.fill_diagonal(tossed, False)
    return np.log(np.where(heads, P, 1 - P))[tossed].sum()


def random_case(shape, symmetric, loops, rng, k=3):
    theta = rng.uniform(0.1, 0.9, shape)
    theta = (theta + theta.T) / 2 if symmetric else theta
    theta[0, 0] = HIGH
    A = rng.random((shape[0] ** k, shape[1] ** k)) < 0.3
    edges = np.argwhere(np.triu(A) if symmetric else A)
    edges, positions = edges[loops | (edges[:, 0] != edges[:, 1])], rng.permutation(len(A))
    if shape[0] != shape[1]:
        edges, positions = np.add(edges, [0, len(A)]), np.r_[positions, rng.permutation(A.shape[1])]
    return Layer(edges.astype(np.int32, "C"), shape, k, symmetric, loops), positions.astype(np.uint32), theta


@pytest.mark.parametrize(
    ("shape", "symmetric", "loops"), [*SQUARES, ((2, 3), False, True), ((4, 2), False, True)]
)
def test_value_and_gradient(shape, symmetric, loops):
    rng = np.random.default_rng(0)
    layer, positions, theta = random_case(shape, symmetric, loops, rng)
    assert log_likelihood(layer, positions, theta) == pytest.approx(
        every_coin(layer, positions, theta), rel=1e-10
    )
    step = rng.normal(size=shape) * 1e-8
    step = step + step.T if symmetric else step
    up, down = (every_coin(layer, positions, theta * np.exp(s)) for s in (step, -step))
    slope = likelihood(layer, positions)(np.log(theta).ravel())[1]
    assert slope @ step.ravel() == pytest.approx((up - down) / 2, rel=1e-4, abs=0)


def test_the_papers_chain_visits_permutations_in_proportion_to_their_likelihood():
    """Three nodes in four rows. The false-alarm rate is 1 in 1,000, and equal visits are rejected."""
    theta = np.array([[0.9, 0.7], [0.4, 0.5]])
    packed, P = pack(Graph([(0, 1), (1, 0), (1, 2), (2, 2)], 3), (2, 2), 2), np.kron(theta, theta)
    law = {s: (P / (1 - P))[*np.array(s)[packed.layers[0].edges].T].prod() for s in permutations(range(4), 3)}
    chain = PaperChain(packed, theta)
    seen = Counter((chain.swap(100), tuple(chain.positions))[1] for _ in range(3000))
    counts, weights = np.array([[seen[s], weight] for s, weight in law.items()]).T
    assert (
        stats.chisquare(counts, 3000 * weights / weights.sum()).pvalue > 1e-3 > stats.chisquare(counts).pvalue
    )
