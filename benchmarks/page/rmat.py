"""Graph500 against linear-work R-MAT.

The peer is the C++ library of Hübschle-Schneider and Sanders. Both draw scrambled edges into fresh memory, on
the same threads, and each time is the best of five. `--rmat PATH` names a program that you have built with
that library: `PATH SCALE EDGES THREADS` must print its seconds last, leaving out the time for its tables.
It may try several sizes of table, and print the best.
"""

import subprocess

import kronbook as kb
from kronbook.core.threads import thread_count

from ..measure import MissingPeer, seconds, side_by_side


def rows(options):
    if not options.rmat:
        raise MissingPeer("it needs --rmat")
    model = kb.graph500(22)
    words = [options.rmat, "22", str(model.edges), str(thread_count())]
    times = [
        (seconds(lambda: model.sample(rng=0), 1), float(subprocess.check_output(words).split()[-1]))
        for _ in range(5)
    ]
    ours, theirs = map(min, zip(*times, strict=True))
    yield side_by_side(f"scale 22, {model.edges / 1e6:.0f} M edges", ours, "linear-work R-MAT", theirs)
