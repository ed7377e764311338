"""Benchmark graphs.

All have Graph500's initiator and 16 edges a node, and go into fresh memory. Both peers merge repeats, so each
is set beside our merged graph. KaGen uses one core, so there we do too. NetworKit also builds its own graph
type. Each time is the best of three.
"""

import os
from unittest.mock import patch

import kronbook as kb

from ..measure import peer, race


def rows(options):
    kagen, networkit = peer("kagen"), peer("networkit")
    with patch.dict(os.environ, NUMBA_NUM_THREADS="1"):
        row = race(
            "R-MAT without repeats, scale 20",
            lambda: kb.RMAT("0.57 0.19; 0.19 0.05", 20, 2**24, duplicates="merge").sample(rng=0),
            "KaGen",
            lambda: kagen.generate_rmat(2**20, 2**24, 0.57, 0.19, 0.19, directed=True),
        )
    yield row
    yield race(
        "simple Graph500, scale 18",
        lambda: kb.graph500(18, simple=True).sample(rng=0),
        "NetworKit",
        lambda: networkit.generators.RmatGenerator(18, 16, 0.57, 0.19, 0.19, 0.05).generate(),
    )
