"""Every path of the exact sampler gives independent coins."""

from functools import reduce

import numpy as np
import pytest
from scipy import stats

import kronbook as kb

FAINT = np.array([[0.84, 0.4], [0.3, 0.1]])
SHARP = np.array([[1, 0.9999, 0], [0.02, 0, 0.1]])
SYMMETRIC = np.array([[0.9999, 0.5], [0.5, 0.1]])


@pytest.mark.parametrize(
    ("levels", "directed", "loops"),
    [
        pytest.param([FAINT] * 4, True, True, id="largest surplus"),
        pytest.param([SHARP, FAINT, SHARP.T], True, True, id="rectangles, zeros and ones"),
        pytest.param([np.array([[1, 0.3], [0.2, 0.05]])] * 5, True, True, id="certain corner"),
        pytest.param([SYMMETRIC] * 4, False, True, id="undirected"),
        pytest.param([SYMMETRIC] * 4, True, False, id="no loops"),
    ],
)
def test_cells_are_binomial_and_the_edge_count_has_its_variance(levels, directed, loops):
    """Each case has a false-alarm rate of 1 in 10,000."""
    model, P, runs = (
        kb.Kronecker.from_levels(levels, directed=directed, loops=loops),
        reduce(np.kron, levels),
        2000,
    )
    P = (P if directed else np.triu(P)) * (1 if loops else 1 - np.eye(len(P)))
    A, variance = np.zeros((runs, *P.shape), int), P * (1 - P)
    for seed in range(runs):
        np.add.at(A[seed], tuple(model.sample(rng=seed).edges.T), 1)
    assert A.max() == 1
    law, hits = stats.binom(runs, P), A.sum(axis=0)
    assert np.minimum(law.cdf(hits), law.sf(hits - 1)).min() > 2.5e-5 / P.size
    spread = np.sqrt(((variance * (1 - 6 * variance)).sum() + 2 * variance.sum() ** 2) / runs)
    assert abs(A.sum(axis=(1, 2)).var(ddof=1) - variance.sum()) <= stats.norm.isf(2.5e-5) * spread


def test_a_trillion_unwanted_loops_cost_nothing():
    edges = kb.Kronecker([[1, 1e-12], [1e-12, 1]], 40, loops=False).sample(rng=0).edges
    law = stats.poisson(40e-12 * 2**40)
    assert law.ppf(1e-4) < len(edges) < law.isf(1e-4)
    assert (np.bitwise_count(edges[:, 0] ^ edges[:, 1]) == 1).all()
