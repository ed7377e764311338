"""How fast a twin is made.

Both sides start from a graph in memory, fit it, and make a graph in memory; the peer's call is
`LFRGenerator.fit(graph, scale).generate()`. The networks have no direction. Each time is the best of two.
"""

import kronbook as kb

from ..measure import peer, race
from ..networks import network, to_networkit


def rows(options):
    replicas = peer("networkit").generators.LFRGenerator
    for name, scale in ("facebook", 1), ("cit-hepph", 1), ("python-imports", 20), ("facebook", 20):
        real = network(name).to_undirected()
        theirs = to_networkit(real)
        yield race(
            f"{name} × {scale}, {scale * len(real.edges) / 1e6:.2g} M edges",
            lambda x=real, scale=scale: kb.twin(kb.Graph(x.edges, x.n, False), scale=scale, rng=0),
            "NetworKit",
            lambda x=theirs, scale=scale: replicas.fit(x, scale).generate(),
            rounds=2,
        )
