"""Multifractal networks.

Each sampling time is the best of several runs, with compilation left out, and includes drawing the nodes.
The main model is `MFNG([[.9, .5], [.5, .5]], [.45, .55], 20, 10**6)`. It can be cut to a tenth in two
ways, and both are timed. Fits start from the six counts of the 2014 paper's graphs, with default
arguments.
"""

from argparse import Namespace
from collections.abc import Iterator
from functools import partial

import kronbook as kb

from ..measure import Row, peak_bytes, seconds, sort_seconds

P, LENGTHS = [[0.9, 0.5], [0.5, 0.5]], [0.45, 0.55]
NAMES = ["edges", "wedges", "stars3", "stars4", "triangles", "cliques4"]
GRAPHS = {
    "Gnutella": (62_586, [147_892, 1_568_174, 8_171_989, 43_841_182, 2024, 16], 0),
    "Citation": (34_546, [420_877, 26_298_866, 1_342_129_081, 104_301_935_786, 1_276_868, 2_562_245], 0.026),
    "Twitter": (81_306, [1_342_310, 2.30e8, 6.35e10, 2.99e13, 1.31e7, 1.05e8], 0.263),
    "Facebook": (4039, [88_234, 9_314_849, 727_318_426, 97_066_913_035, 1_612_010, 30_004_668], 0.478),
}


def per_edge(model: kb.MFNG) -> float:
    return seconds(lambda: model.sample(rng=0), 4) / model.expected_edges


def sampling() -> Iterator[Row]:
    model = kb.MFNG(P, LENGTHS, 20, 10**6)
    cost = per_edge(model)
    time = cost * model.expected_edges
    sorts = time / sort_seconds()
    yield Row("`MFNG.sample`, 9.6 M edges", f"{time:.2f} s, {sorts:.2f} × *sort*", "at most 5", sorts <= 5)
    for what, k, n in ("the edges (k = 20)", 20, 316_228), ("the nodes (k = 16)", 16, 10**5):
        growth = cost / per_edge(kb.MFNG(P, LENGTHS, k, n))
        yield Row(
            f"its cost per edge, over that at a tenth of {what}", f"{growth:.2f}", "at most 2", growth <= 2
        )
    others = {
        "with noise of 0.1": model.noisy(0.1, rng=0),
        "dense: 5,000 nodes, 63% of all pairs": kb.MFNG("1 0.9; 0.9 0.8", LENGTHS, 4, 5000),
    }
    for what, other in others.items():
        yield Row(what, f"{1e-6 / per_edge(other):.1f} M edges/s")
    rate = 1e-6 / per_edge(kb.MFNG("1 0.5; 0.5 1", [0.5, 0.5], 30, 10**5))
    yield Row(
        "deep: 30 levels of [1 0.5; 0.5 1] on 100,000 nodes", f"{rate:.1f} M edges/s", "at least 6", rate >= 6
    )
    time = seconds(lambda: kb.MFNG("1 0.6; 0.6 1", [0.5, 0.5], 60, 10**6).sample(rng=0), 1)
    yield Row(
        "deeper: 60 levels of [1 0.6; 0.6 1] on a million nodes", f"{time:.1f} s", "under 10 s", time < 10
    )
    sizes = [sum(map(len, model.stream(rng=0).shard(i, 8))) for i in range(8)]
    uneven = max(abs(8 * size / sum(sizes) - 1) for size in sizes)
    yield Row("the most uneven of 8 shards", f"{uneven:.2%} off the mean", "at most 10%", uneven <= 0.1)
    stream = f"for _ in kb.MFNG({P}, {LENGTHS}, {{}}, {{}}).stream(rng=0): pass".format
    before, after = peak_bytes(stream(17, 10**6), setup=stream(17, 10**4))
    yield Row("memory to stream 49 M edges on a million nodes", f"{(after - before) / 1e6:.0f} MB")


def fitting() -> Iterator[Row]:
    for name, (n, counts, best) in GRAPHS.items():
        fit = partial(kb.fit_mfng, dict(zip(NAMES, counts, strict=True)), n=n, size=3, rng=0)
        objective, time = fit().objective, seconds(fit, 2)
        measured, target = (
            f"{time:.2f} s, objective {objective:.3f}",
            f"under 5 s, at most {best + 0.005:.3f}",
        )
        yield Row(
            f"`fit_mfng`, 3 categories, {name}", measured, target, time < 5 and objective <= best + 0.005
        )


def rows(options: Namespace) -> Iterator[Row]:
    yield from sampling()
    yield from fitting()
    imports = kb.datasets.load("python-imports")
    time = seconds(lambda: kb.fit_best(imports, rng=0), 2)
    yield Row("`fit_best` on python-imports", f"{time:.1f} s", "under 20 s", time < 20)
    plain = kb.MFNG(P, LENGTHS, 24, 10**7)
    for what, model in ("plain", plain), ("noisy", plain.noisy(0.1, rng=0)):
        yield Row(
            f"degree distribution of 10 M nodes, {what}",
            f"{seconds(model.expected_degree_distribution):.3f} s",
        )
