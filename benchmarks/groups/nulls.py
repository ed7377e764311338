"""Null models and triads.

igraph is given its own graph, already built and simple, and rewires it with its default of ten trials an
edge. Our times start from the bare edge list: they include reading the degrees and building a first graph.
The real graphs need `KRONBOOK_DATA`.
"""

import os
from collections.abc import Iterator
from functools import partial

import numpy as np

import kronbook as kb

from ..measure import Row, ratio, seconds
from .patterns import bare


def graphs() -> Iterator[tuple[str, kb.Graph]]:
    real = ["as-routeviews", "email-eu-core", "facebook", "gnutella31"]
    for name in ["python-imports", *(real if os.environ.get("KRONBOOK_DATA") else [])]:
        yield name, kb.datasets.load(name)
    yield "100,000 random arcs", kb.Graph(np.random.default_rng(0).integers(0, 20_000, (10**5, 2)), 20_000)


def sample(graph: kb.Graph, mutual: bool) -> kb.Graph:
    return kb.Configuration.from_graph(bare(graph), mutual=mutual).sample(rng=0)


def census(graph: kb.Graph) -> dict[str, int]:
    return kb.triads(bare(graph))


def rows(options) -> Iterator[Row]:
    import igraph

    for name, graph in graphs():
        peer = igraph.Graph(graph.n, graph.edges.tolist(), graph.directed).simplify()
        rewire = partial(peer.copy().rewire, 10 * peer.ecount())
        jobs = [("`Configuration`", rewire, partial(sample, graph, False), 5)]
        if graph.directed:
            theirs = peer.triad_census()
            assert all(count == theirs[triad] for triad, count in census(graph).items() if triad != "003")
            jobs.append(("`Configuration` with mutual arcs", rewire, partial(sample, graph, True), 5))
            jobs.append(("`triads`", peer.triad_census, partial(census, graph), 10))
        for what, slow, fast, target in jobs:
            times = ratio(partial(seconds, slow, 1), partial(seconds, fast, 2), 2)
            yield Row(f"{what}, {name}", f"{times:.1f}× igraph", f"{target}× igraph", times >= target)
