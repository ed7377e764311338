"""The real networks that twins are measured on, and NetworKit's replicas of them."""

import os
from pathlib import Path
from typing import Any

import numpy as np

import kronbook as kb

from .measure import peer

# Files that `kb.datasets` does not know, and whether they are directed.
FILES = {
    "openflights": ("openflights_world.edges.gz", False),
    "celegans": ("celegansneural.edges", True),
    "power": ("power.graph", False),
}


def path_of(name: str) -> Path:
    return Path(os.environ.get("KRONBOOK_DATA", "."), name)


def network(name: str) -> kb.Graph | None:
    """A network without its loops and memberships, or None if it needs a file that is not there."""
    if name in FILES:
        file, directed = FILES[name]
        return kb.read(path_of(file), directed=directed).without_loops() if path_of(file).exists() else None
    loaded = kb.datasets.load(name)
    return getattr(loaded, "graph", loaded).without_loops()


def networks(names: str) -> dict[str, kb.Graph]:
    return {name: graph for name in names.split() if (graph := network(name)) is not None}


def to_networkit(graph: kb.Graph) -> Any:
    return peer("networkit").GraphFromCoo(tuple(np.ascontiguousarray(graph.edges.T, np.uint64)), n=graph.n)


def replica(graph: kb.Graph, seed: int = 0) -> kb.Graph:
    (networkit := peer("networkit")).setSeed(seed, False)
    made = networkit.generators.LFRGenerator.fit(to_networkit(graph)).generate()
    return kb.Graph(np.array(list(made.iterEdges())), graph.n, directed=False)
