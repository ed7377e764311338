"""Patterns and theory.

Each peer is given its own graph object, already built, and NetworKit gets the same number of threads as we
do. For distances igraph runs `path_length_hist`, and NetworKit `HarmonicCloseness`, which searches from
every node and also accepts disconnected graphs. Our distances and cliques start from the bare edge list.
Triangles are timed with the neighbour lists built, like the peers', and also from the bare list. The real
graphs need `KRONBOOK_DATA`; the generated ones always run. Modularity is set beside three rounds of igraph's
Leiden method. `compare` is timed once, after a smaller graph has loaded its kernels, and includes its figure.

A grid is the worst case for distances. Searches share work only when they reach a node at the same hop, and
256 neighbouring sources on a grid reach each node at some twenty different hops.
"""

import os
from collections.abc import Iterator
from functools import partial

import networkx as nx
import numpy as np

import kronbook as kb
from kronbook.core.adjacency import adjacency
from kronbook.core.convert.objects import as_graph
from kronbook.core.threads import thread_count
from kronbook.patterns.communities import communities, modularity
from kronbook.patterns.components import edge_list

from ..measure import Row, in_new_process, seconds, sort_seconds

LARGE = {
    "Kronecker": 'kb.Kronecker("0.95 0.55; 0.45 0.205", 21).sample(rng=seed)',
    "Graph500": "kb.graph500(19, 22, simple=True).sample(rng=seed)",
    "uniformly random": "kb.Kronecker(kb.theory.erdos_renyi(1e7 / 4**21, 21), 21).sample(rng=seed)",
}


def bare(graph: kb.Graph) -> kb.Graph:
    """The same edges, with nothing remembered."""
    return kb.Graph(graph.edges, graph.n, graph.directed)


def graphs() -> Iterator[tuple[str, kb.Graph]]:
    real = ["as-routeviews", "ca-grqc", "facebook", "gnutella25", "cit-hepph", "epinions"]
    for name in ["python-imports", *(real if os.environ.get("KRONBOOK_DATA") else [])]:
        yield name, kb.datasets.load(name)
    yield "a small world", as_graph(nx.watts_strogatz_graph(10_000, 10, 0.05, seed=0))
    yield "a 100 × 100 grid", as_graph(nx.grid_2d_graph(100, 100))


def peer_rows(name: str, graph: kb.Graph) -> Iterator[Row]:
    import igraph
    import networkit

    networkit.setNumberOfThreads(thread_count())
    first = igraph.Graph(graph.n, graph.edges.tolist()).simplify()
    second = networkit.Graph(graph.n)
    second.addEdges(tuple(np.ascontiguousarray(np.array(first.get_edgelist(), np.uint64).T)))
    second.indexEdges()
    if 5000 <= graph.n < 25_000:
        ours = seconds(lambda: kb.distances(bare(graph), exact=True), 5)
        peer = seconds(partial(first.path_length_hist, directed=False), 1)
        measured = f"{ours:.3f} s, {peer / ours:.0f}× igraph"
        if graph.n <= 10_000:
            other = seconds(networkit.centrality.HarmonicCloseness(second).run, 1)
            measured += f", {other / ours:.0f}× NetworKit"
        yield Row(f"all distances, {name}", measured, "15× igraph", peer / ours >= 15)
    peers = {
        "igraph": seconds(first.transitivity_undirected, 7),
        "NetworKit": seconds(lambda: networkit.sparsification.TriangleEdgeScore(second).run(), 7),
    }
    best = min(peers, key=peers.__getitem__)
    ours, cold = (seconds(lambda make=make: kb.triangles(make(graph)), 7) for make in (as_graph, bare))
    measured = (
        f"{ours * 1e3:.1f} ms, {peers[best] / ours:.1f}× {best}; {peers[best] / cold:.1f}× from the bare list"
    )
    yield Row(f"triangles, {name}", measured, "1× the faster peer", ours <= peers[best])


def comparison_row(name: str, sample: str) -> Row:
    timing = (
        "start = time.perf_counter(); kb.compare(*graphs)._repr_html_(); spent = time.perf_counter() - start"
    )
    code = [
        "import time, kronbook as kb",
        "kb.compare(kb.Kronecker(kb.theory.erdos_renyi(3e6 / 4**19, 19), 19).sample(rng=0))._repr_html_()",
        f"graphs = [{sample} for seed in (0, 1)]",
        timing,
        "print(len(graphs[0].edges), spent, open('/proc/self/status').read().split('VmHWM:')[1].split()[0])",
    ]
    edges, spent, peak = map(float, in_new_process("\n".join(code)).split())
    what = f"`compare`, two {name} graphs of {edges / 1e6:.1f} M edges"
    sorts, uniform = spent / sort_seconds(), name == "uniformly random"
    measured = f"{spent:.0f} s, {sorts:.0f} *sorts*, {peak * 1024 / 1e9:.1f} GB"
    met = (sorts <= 8 if uniform else spent < 60) and peak * 1024 < 4e9
    return Row(what, measured, f"{'8 sorts' if uniform else '60 s'}, 4 GB", met)


def grid(side: int) -> kb.Graph:
    ids = np.arange(side**2).reshape(side, side)
    edges = [np.c_[rows[:-1].ravel(), rows[1:].ravel()] for rows in (ids, ids.T)]
    return kb.Graph(np.concatenate(edges), side**2, directed=False)


def grid_row() -> Row:
    graphs = [grid(side) for side in (123, 200, 388, 708)]
    times = np.array([seconds(lambda g=g: kb.compare(bare(g), bare(g)), 2) for g in graphs])
    slope = np.polyfit(np.log([len(graph.edges) for graph in graphs]), np.log(times), 1)[0]
    measured = f"{', '.join(f'{x:.1f}' for x in times)} s; slope {slope:.2f}"
    what = "`compare`, two grids of 30,000, 80,000, 300,000 and a million edges"
    return Row(what, measured, "linear: at most 1.15", slope <= 1.15)


def community_row(name: str, graph: kb.Graph) -> Row:
    import igraph

    lists = adjacency(graph)
    peer = partial(igraph.Graph(graph.n, edge_list(lists)).community_leiden, "modularity", n_iterations=3)
    ours, theirs = modularity(lists, communities(lists)), peer().modularity
    speed = seconds(peer, 1) / seconds(partial(communities, lists), 1)
    measured = f"{ours:.3f} for Leiden's {theirs:.3f}, {speed:.1f}× as fast"
    return Row(f"modularity, {name}", measured, "at most 0.01 below", ours >= theirs - 0.01)


def theory_rows() -> Iterator[Row]:
    names = "degree_distribution eigenvalues singular_values eigenvector_components triangle_participation"
    calls = {name: kb.theory.star(4) for name in [*names.split(), "component_count", "hop_plot"]}
    times = {name: seconds(partial(getattr(kb.theory, name), theta, 40)) for name, theta in calls.items()}
    model = partial(kb.Kronecker, "0.9 0.5; 0.4 0.2", 40)
    times["expected_isolated"] = seconds(lambda: model().expected_isolated)
    times["expected_degree_distribution"] = seconds(lambda: model().expected_degree_distribution())
    slowest = max(times, key=times.__getitem__)
    yield Row(
        f"the slowest theorem at k = 40, `{slowest}`", f"{times[slowest]:.2f} s", "1 s", times[slowest] < 1
    )


def rows(options) -> Iterator[Row]:
    for name, graph in graphs():
        yield from peer_rows(name, graph)
        yield community_row(name, graph)
        if name == "facebook":
            spent = seconds(lambda graph=graph: kb.subgraph_counts(bare(graph)))
            yield Row("four-cliques and all other counts, facebook", f"{spent:.3f} s", "1 s", spent < 1)
    yield from theory_rows()
    yield grid_row()
    for name, sample in LARGE.items():
        yield comparison_row(name, sample)
