"""KronFit on random initiators.

Entries are drawn uniformly, and an initiator is kept if it gives from 1 to 32 edges a node: at 14 levels for
a 2×2, and at 9 for a 3×3. Each sample is shuffled and fitted with the default arguments. An error is the
largest gap in any entry. *Covered* is the share of all entries that lie within 1.96 standard errors of the
truth. [The recovery chapter](papers/kronfit_2010_recovery.ipynb) has the directed 2×2 initiators. KronEM gets
directed and undirected 2×2 samples at 12 levels, without a quarter of their nodes. The targets are
shares: 95% at 2×2, and 90% for the rest. `--full` runs a hundred of each kind, which takes about 20 minutes.
"""

from argparse import Namespace
from collections.abc import Iterator
from itertools import permutations
from math import ceil
from typing import Any

import numpy as np

import kronbook as kb

from ..measure import Row


def planted(size: int, k: int, directed: bool, count: int) -> Iterator[tuple[kb.Kronecker, kb.Graph]]:
    rng = np.random.default_rng([2, size, directed])
    while count:
        theta = rng.random((size, size))
        model = kb.Kronecker(
            theta if directed else np.triu(theta) + np.triu(theta, 1).T, k, directed=directed
        )
        if 1 <= model.expected_edges / model.n <= 32:
            count -= 1
            yield model, kb.Graph(rng.permutation(model.n)[model.sample(rng=rng).edges], model.n, directed)


def graded(fit: Any, model: kb.Kronecker) -> tuple[float, bool, float]:
    """The fit's error, whether it converged, and the share of its entries that are covered."""
    orders = [np.ix_(order, order) for order in permutations(range(len(model.levels[0])))]
    order = min(orders, key=lambda order: abs(fit.model.initiator[order] - model.initiator).max())
    gaps = abs(fit.model.initiator[order] - model.initiator)
    return gaps.max(), fit.converged, (gaps < 1.96 * fit.standard_errors[order]).mean()


def summary(what: str, grades: list[tuple[float, bool, float]], limit: float, share: int) -> Iterator[Row]:
    (errors, converged, covered), least = np.transpose(grades), ceil(share * len(grades) / 100)
    hits, wrong = int((errors <= limit).sum()), int(converged[errors > limit].sum())
    found = f"{hits} of {len(errors)}; median error {np.median(errors):.3f}; {covered.mean():.0%} covered"
    yield Row(f"{what}: within {limit}", found, f"at least {least}", hits >= least)
    found = f"{converged.sum():.0f}, of which {wrong} missed"
    yield Row(f"{what}: converged", found, f"at most {len(errors) // 50} missed", wrong <= len(errors) // 50)


def rows(options: Namespace) -> Iterator[Row]:
    for size, k, directed, count, limit, share in [
        (2, 14, False, 40, 0.02, 95),
        (3, 9, True, 20, 0.04, 90),
        (3, 9, False, 10, 0.04, 90),
    ]:
        cases = planted(size, k, directed, 100 if options.full else count)
        grades = [graded(kb.kronfit(graph, size=size, rng=0), model) for model, graph in cases]
        yield from summary(f"{size}×{size}, {'directed' if directed else 'undirected'}", grades, limit, share)
    grades, count = [], 50 if options.full else 5
    for model, graph in [*planted(2, 12, True, count), *planted(2, 12, False, count)]:
        known = graph.n * 3 // 4
        part = kb.Graph(graph.edges[graph.edges.max(1) < known], known, graph.directed)
        grades.append(graded(kb.complete(part, missing=graph.n - known, rng=0), model))
    yield from summary("KronEM", grades, 0.04, 90)
