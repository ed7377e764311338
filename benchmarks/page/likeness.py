"""How close a twin is.

Each figure is [the `overall` distance](course/08_judging.ipynb) of `compare`, where 0 is identical, as the
mean of three seeds with a fit for each. The replica is NetworKit's `LFRGenerator.fit`, and Chung–Lu copies
only the degrees. The replica has no direction, so all three get the networks without it. Our model was
developed with these networks at hand.
"""

import numpy as np

import kronbook as kb

from ..groups.twins import FIRST
from ..networks import networks, replica

MAKERS = {
    "kronbook": lambda real, seed: kb.twin(real, rng=seed),
    "NetworKit's replica": replica,
    "Chung–Lu": lambda real, seed: kb.ChungLu.from_graph(real).sample(rng=seed),
}


def rows(options):
    found = []
    for name, graph in networks(FIRST).items():
        real = kb.Graph((links := graph.to_undirected()).edges, links.n, directed=False)
        made = [make(real, seed) for make in MAKERS.values() for seed in range(3)]
        scores = kb.compare(real, *made, exact=False).scores.loc["overall"]
        found.append(scores.to_numpy().reshape(-1, 3).mean(axis=1))
        yield {"network": name, "edges": f"{len(real.edges):,}"} | shown(found[-1])
    yield {"network": "**median**", "edges": ""} | shown(np.median(found, axis=0))


def shown(distances):
    return {maker: f"{x:.3f}" for maker, x in zip(MAKERS, distances, strict=True)}
