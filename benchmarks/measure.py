"""Timers, yardsticks and the row that every benchmark reports."""

import os
import subprocess
import sys
import time
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy._core._multiarray_umath import __cpu_dispatch__

ROOT = Path(__file__).resolve().parent.parent


class Row(NamedTuple):
    """One measurement. `met` is None where there is no target, or it could not be measured."""

    what: str
    measured: str
    target: str = ""
    met: bool | None = None


def seconds(job: Callable[[], object], repeats: int = 3) -> float:
    """The best wall time of a few runs, not counting the time to free the result."""
    best = float("inf")
    for _ in range(repeats):
        start = time.perf_counter()
        result = job()
        best = min(best, time.perf_counter() - start)
        del result
    return best


def ratio(first: Callable[[], float], second: Callable[[], float], rounds: int = 7) -> float:
    """The best time of `first` over that of `second`, run in turn so that both meet the same load."""
    best = np.min([(first(), second()) for _ in range(rounds)], axis=0)
    return float(best[0] / best[1])


@cache
def sort_seconds(keys: int = 2**26) -> float:
    """The *sort* yardstick: `np.sort` on this many random 64-bit keys, at its fastest.

    On some processors NumPy's AVX-512 sort is several times slower than its AVX2 sort.
    """
    code = (
        "import timeit, numpy as np\n"
        f"words = np.random.default_rng(0).integers(0, 2**64, {keys}, dtype=np.uint64)\n"
        "print(min(timeit.repeat(lambda: np.sort(words), number=1, repeat=2)))"
    )
    wide = [name for name in __cpu_dispatch__ if name.startswith(("AVX512", "X86_V4"))]
    return min(float(in_new_process(code, NPY_DISABLE_CPU_FEATURES=off)) for off in {"", " ".join(wide)})


def uniform_seconds(m: int = 2**26) -> float:
    """The time that NumPy takes to draw `m` edges with no structure at all."""
    return seconds(lambda: np.random.default_rng().integers(0, 2**22, (2, m), dtype=np.uint32), 1)


@cache
def uniform_rate(m: int = 2**26) -> float:
    """The *uniform* yardstick, in edges a second."""
    return m / min(uniform_seconds(m) for _ in range(3))


def in_new_process(code: str, **env: str) -> str:
    """What `code` prints in a fresh interpreter."""
    command = [sys.executable, "-c", code]
    return subprocess.run(command, env=os.environ | env, stdout=subprocess.PIPE, text=True, check=True).stdout


def peak_bytes(code: str, setup: str = "") -> tuple[int, int]:
    """A fresh interpreter's peak resident memory on Linux: after `setup`, and after `code`."""
    peak = "print(open('/proc/self/status').read().split('VmHWM:')[1].split()[0])"
    words = in_new_process("\n".join(["import kronbook as kb", setup, peak, code, peak])).split()
    return int(words[0]) * 1024, int(words[-1]) * 1024
