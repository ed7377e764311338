"""Starting up.

Each figure is the wall time of a fresh interpreter. The first fit starts with empty caches for Numba and for
Matplotlib's fonts. `make demo` does both jobs on python-imports, so its first run takes about their sum.
"""

import os
import subprocess
import sys
import tempfile
from argparse import Namespace
from collections.abc import Iterator

from ..measure import Row, seconds

FIT = ["-m", "kronbook", "fit", "python-imports", "--seed", "0", "--compare", "--figure", "demo.png"]
TWIN = ["-m", "kronbook", "twin", "python-imports", "--seed", "0", "--compare", "--figure", "demo.png"]
GENERATE = ["-m", "kronbook", "generate", "graph500", "--scale", "10", "-o", "graph.txt"]


def rows(options: Namespace) -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:
        env = os.environ | {"NUMBA_CACHE_DIR": f"{folder}/numba", "MPLCONFIGDIR": f"{folder}/matplotlib"}

        def timed(what: str, words: list[str], limit: float | None, repeats: int) -> Row:
            command = [sys.executable, *words]
            time = seconds(lambda: subprocess.check_output(command, cwd=folder, env=env), repeats)
            return Row(what, f"{time:.2f} s", *((f"under {limit} s", time < limit) if limit else ("", None)))

        yield timed("`import kronbook`", ["-c", "import kronbook"], 1, 3)
        yield timed("`from kronbook import *`", ["-c", "from kronbook import *"], None, 3)
        yield timed("`kronbook --help`", ["-m", "kronbook", "--help"], 0.5, 3)
        yield timed("the first `kronbook fit --compare`, with compilation", FIT, 40, 1)
        yield timed("a later fit", FIT, 10, 2)
        yield timed("the first `kronbook twin --compare` after that, with its compilation", TWIN, 40, 1)
        yield timed("a later twin", TWIN, 10, 2)
        yield timed("the first `kronbook generate`, with compilation", GENERATE, None, 1)
        yield timed("a later one", GENERATE, None, 2)
