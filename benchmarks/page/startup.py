"""Starting up.

Each figure is the wall time of one fresh process. The first run starts with an empty cache, and compiles what
it needs; the commands run in this order, and share that cache.
"""

import os
import subprocess
import sys
from tempfile import TemporaryDirectory

from ..measure import seconds

COMMANDS = ["generate graph500 --scale 10 -o graph.txt", "twin python-imports -o twin.csv --compare"]


def rows(options):
    with TemporaryDirectory() as folder:
        env = os.environ | {"NUMBA_CACHE_DIR": f"{folder}/numba"}
        for command in COMMANDS:
            words = [sys.executable, "-m", "kronbook", *command.split(), "--seed", "0"]
            run = lambda words=words: subprocess.check_output(words, cwd=folder, env=env)  # noqa: E731
            times = {when: f"{seconds(run, 1):.1f} s" for when in ("the first run", "a later one")}
            yield {"command": f"`kronbook {command}`"} | times
