"""Timers, yardsticks and the row that every benchmark reports."""

import os
import platform
import re
import subprocess
import sys
import time
from collections.abc import Callable
from functools import cache
from importlib import import_module
from importlib.metadata import version
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy._core._multiarray_umath import __cpu_dispatch__

ROOT = Path(__file__).resolve().parent.parent


class Row(NamedTuple):
    """One measurement. `met` is None where there is no target, or it could not be measured."""

    what: str
    measured: str
    target: str = ""
    met: bool | None = None


class MissingPeer(Exception):
    """The program or library that we are measured beside is not here."""


def peer(module: str) -> Any:
    try:
        return import_module(module)
    except ImportError as error:
        raise MissingPeer(f"{module} is not installed") from error


def prepare() -> None:
    """Two threads for us and for OpenMP, unless the caller chose, and no progress bars."""
    os.environ["OMP_NUM_THREADS"] = os.environ.setdefault("NUMBA_NUM_THREADS", "2")
    os.environ["TQDM_DISABLE"] = "1"


def machine() -> str:
    info = Path("/proc/cpuinfo")
    name = re.search(r"model name\s*: (.*)", info.read_text()) if info.exists() else None
    return (
        f"{name[1] if name else platform.machine()}, {os.environ['NUMBA_NUM_THREADS']} threads, "
        f"Python {platform.python_version()}, NumPy {version('numpy')}, Numba {version('numba')}."
    )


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


def side_by_side(job: str, ours: float, who: str, theirs: float) -> dict[str, str]:
    """A row of the page, with two times and their ratio to two digits."""

    def short(x: float) -> str:
        return f"{float(f'{x:.2g}'):g}"

    mine, other = (f"{short(x)} s" if x >= 0.1 else f"{short(1000 * x)} ms" for x in (ours, theirs))
    return {"job": job, "kronbook": mine, "peer": f"{who}, {other}", "times as fast": short(theirs / ours)}


def race(
    job: str, ours: Callable[[], object], who: str, theirs: Callable[[], object], rounds: int = 3
) -> dict[str, str]:
    """Both run in turn and equally often, and each keeps its best time."""
    best = np.min([(seconds(ours, 1), seconds(theirs, 1)) for _ in range(rounds)], axis=0)
    return side_by_side(job, best[0], who, best[1])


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
