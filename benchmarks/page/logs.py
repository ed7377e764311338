"""How close the twin of a log is.

Each figure is the distance `times, overall` of `compare`, where 0 is identical. Ours is the mean of three
seeds, with a fit for each. MTM is the motif transition model of Liu and Sariyüce (2023) in C++, run once with
its paper's settings; it takes directed logs of one kind of node. Seconds are for fitting and drawing one log,
and for MTM include its files. Our model was developed with these logs at hand.
"""

import numpy as np

import kronbook as kb

from ..logs import logs, mtm
from ..measure import MissingPeer, seconds


def rows(options):
    if not options.mtm:
        raise MissingPeer("MTM was not named with --mtm")
    for name, real in logs():
        made = [kb.twin(real, times=True, rng=seed) for seed in range(3)]
        took = seconds(lambda real=real: kb.twin(real._with(edges=real.edges), times=True, rng=0), 1)
        theirs = mtm(options.mtm, real) if real.directed and not real.bipartite else ()
        scores = kb.compare(real, *made, *theirs[:1], exact=False).scores.loc["times, overall"].to_numpy()
        yield {
            "log": name,
            "events": f"{len(real.edges):,}",
            "kronbook": f"{np.mean(scores[:3]):.3f}, in {took:.1f} s",
            "MTM": f"{scores[3]:.3f}, in {theirs[1]:.1f} s" if theirs else "",
        }
