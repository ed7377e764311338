"""Social-affiliation networks.

The patterns are timed on a fresh graph each time, so building its neighbour lists counts, and they include
the table and the three exponents. The SciPy loop cuts out each group in turn, as the SOAR authors' code
does, and uses LAPACK for the radius of a small group and ARPACK for a large one. The generator is the
authors' example with noise 0.5; its time includes building the sparse membership matrix. YouTube needs
`KRONBOOK_DATA`. The first network of a million attributes is a little larger than the paper's Gowalla in
edges and memberships. The second shows the cost of much denser groups, since the time follows the edges and
triangles inside them.
"""

import copy
import os
import time

import numpy as np
from scipy.sparse.linalg import eigsh

import kronbook as kb

from ..measure import Row, seconds, sort_seconds

H, O = 0.61, 1e-4  # noqa: E741
ADJACENCY = [[H, H, H, H, O], [H, H, H, O, O], [H, H, H, O, O], [H, O, O, H / 2, O], [O, O, O, O, H / 4]]
MEMBERSHIP = [[H, H, H, H], [H, H, O, O], [H, O, H, O], [H, O, O, O], [H / 4, O, O, O]]


def patterns_of(both):
    patterns = kb.attribute_patterns(copy.deepcopy(both))
    return patterns.table, patterns.alpha, patterns.beta, patterns.gamma


def scipy_loop(both):
    A, F = both.graph.to_scipy(), both.memberships.tocsc()
    table = np.zeros((F.shape[1], 4))
    for a in np.flatnonzero(np.diff(F.indptr)):
        members = F.indices[F.indptr[a] : F.indptr[a + 1]]
        B = A[members][:, members]
        table[a, :2] = len(members), B.nnz / 2
        if B.nnz:
            radii = np.linalg.eigvalsh(B.toarray()) if len(members) < 100 else eigsh(B, 1, which="LA")[0]
            table[a, 2:] = (B @ B).multiply(B).sum() / 6, radii.max()
    return table


def youtube_rows():
    what, target = "YouTube's patterns, against a SciPy loop", "at least 20 times as fast"
    if not os.environ.get("KRONBOOK_DATA"):
        yield Row(what, "not measured: KRONBOOK_DATA is not set", target)
        return
    youtube, start = kb.datasets.load("youtube"), time.perf_counter()
    expected, theirs = scipy_loop(youtube), time.perf_counter() - start
    error, ours = (
        abs(patterns_of(youtube)[0].to_numpy() - expected).max(),
        seconds(lambda: patterns_of(youtube)),
    )
    yield Row(
        what, f"{ours:.3f} s against {theirs:.1f} s: {theirs / ours:.0f} times", target, theirs / ours >= 20
    )
    yield Row("largest difference from that loop", f"{error:.0e}", "at most 1e-6", bool(error <= 1e-6))
    yield Row("`fit_soar` on YouTube", f"{seconds(lambda: kb.fit_soar(youtube, rng=0), 1):.0f} s")
    start = time.perf_counter()
    fit, took = kb.fit_soar(youtube, method="laws", rng=0), time.perf_counter() - start
    twin = kb.attribute_patterns(fit.model.sample(rng=0))
    gap = max(abs(twin.alpha - fit.observed["alpha"]), abs(twin.beta - fit.observed["beta"]))
    yield Row(
        "its fit to the laws: a twin's larger miss in α and β",
        f"{gap:.2f}, in {took:.0f} s",
        "at most 0.1",
        gap <= 0.1,
    )


def million_row(groups, target):
    both = kb.SOAR("0.99 0.9 0.1; 0.9 0.9 0.1; 0.1 0.1 0.3", f"{groups}; 0.05 0.05 0.05 0.2", 10).sample(
        rng=0
    )
    kb.attribute_patterns(kb.SOAR(ADJACENCY, MEMBERSHIP, 2).sample(rng=0))  # compile
    start = time.perf_counter()
    table, took = patterns_of(both)[0], time.perf_counter() - start
    what = (
        f"patterns of {len(table):,} attributes: {table.nodes.sum() / 1e6:.1f} M memberships, "
        f"{len(both.graph.edges) / 1e6:.1f} M edges, {table.edges.sum() / 1e6:.0f} M edges inside groups"
    )
    return Row(what, f"{took:.2f} s", *([f"under {target} s", took < target] if target else []))


def generator_rows(exact):
    name, sizes, times = "exact" if exact else "Algorithm 1", {}, {}
    for k in 7, 8, 9:
        model = kb.SOAR(ADJACENCY, MEMBERSHIP, k, noise=0.5, exact=exact)
        town = model.sample(rng=0)
        sizes[k] = len(town.graph.edges) + town.memberships.nnz
        del town
        times[k] = seconds(lambda model=model: model.sample(rng=0).memberships, 2)
    sorts = times[8] / sort_seconds()
    what = f"8 levels, {name}: {sizes[8] / 1e6:.1f} M edges and memberships"
    yield Row(what, f"{times[8]:.2f} s, {sorts:.2f} sorts", "within 2 sorts", sorts <= 2)
    slope = np.polyfit(np.log(list(sizes.values())), np.log(list(times.values())), 1)[0]
    yield Row(
        f"slope of time against size, 7 to 9 levels, {name}",
        f"{slope:.2f}",
        "linear: at most 1.15",
        bool(slope <= 1.15),
    )


def rows(options):
    yield from youtube_rows()
    yield million_row("0.95 0.8 0.6 0.2; 0.8 0.3 0.7 0.1", 10)
    yield million_row("0.99 0.9 0.8 0.3; 0.9 0.3 0.8 0.1", None)
    for exact in True, False:
        yield from generator_rows(exact)
