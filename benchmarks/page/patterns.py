"""Measuring a graph.

A peer gets its own graph object, already built, and we start from the bare list of edges. igraph uses one
core, and NetworKit as many as we do. For distances igraph runs `path_length_hist`; a grid is our worst case.
For triangles it runs `transitivity_undirected`, and NetworKit `TriangleEdgeScore`. Each time is the best of
three for distances, and of seven for triangles.
"""

from functools import partial

import networkx as nx

import kronbook as kb

from ..groups.patterns import bare
from ..measure import peer, race
from ..networks import networks, to_networkit


def rows(options):
    igraph, networkit = peer("igraph"), peer("networkit")
    grid = {"a 100 × 100 grid": kb.as_graph(nx.grid_2d_graph(100, 100))}
    for name, graph in (networks("python-imports ca-grqc") | grid).items():
        theirs = partial(igraph.Graph(graph.n, graph.edges.tolist()).simplify().path_length_hist, False)
        yield race(
            f"all distances, {name}", lambda x=graph: kb.distances(bare(x), exact=True), "igraph", theirs
        )
    for name, graph in (networks("facebook cit-hepph") | grid).items():
        links = graph.to_undirected()
        (indexed := to_networkit(links)).indexEdges()
        peers = {
            "igraph": igraph.Graph(links.n, links.edges.tolist()).transitivity_undirected,
            "NetworKit": lambda x=indexed: networkit.sparsification.TriangleEdgeScore(x).run(),
        }
        for who, theirs in peers.items():
            yield race(f"triangles, {name}", lambda x=links: kb.triangles(bare(x)), who, theirs, rounds=7)
