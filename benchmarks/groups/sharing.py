"""What `min_cell` and the trial check cost.

A distance is the `overall` score of `compare` for one twin. The check's share is the processor time of
`twin` over that of the same fit and sample without the check, less one.
"""

import time
import warnings
from collections.abc import Iterator

import numpy as np

import kronbook as kb
from kronbook.fitting.trial import misses

from ..measure import Row
from ..networks import networks
from .patterns import bare
from .twins import FIRST


def rows(options) -> Iterator[Row]:
    distances, shares, loud = [], [], []
    kb.twin(kb.datasets.load("python-imports"), rng=0)  # loads the kernels
    for name, real in networks(FIRST).items():
        start = time.process_time()
        twin = kb.fit_nested(graph := bare(real), rng=0).model.sample(rng=0)
        drawn = time.process_time()
        loud += [name] * bool(misses(graph, twin))
        shares.append((time.process_time() - drawn) / (drawn - start))
        with warnings.catch_warnings(record=True, action="always") as said:
            pooled = kb.twin(real, min_cell=10, rng=0)
        distances.append(kb.compare(real, pooled, exact=False).scores.loc["overall"].item())
        yield Row(f"min_cell=10, {name}", f"{distances[-1]:.3f}" + "".join(f"; {x.message}" for x in said))
    median = float(np.median(distances))
    yield Row("median distance with min_cell=10", f"{median:.3f}", "at most 0.06", median <= 0.06)
    yield Row("twins that warn without min_cell", ", ".join(loud) or "none", "none", not loud)
    measured = f"{np.median(shares):.0%} at the median, {max(shares):.0%} at most"
    yield Row("the check's share of the time", measured, "at most 20%", max(shares) <= 0.2)
