"""Generating graphs.

Each time is the best of several runs, into fresh memory, with compilation left out. Ratios to *uniform*,
between threads and between scales come from runs taken in turn. KaGen and
NetworKit come from PyPI and are timed once at scale 20, as we are there. Both merge repeats, so each is set
beside our merged graph. NetworKit also builds its own graph type, and KaGen uses one core.

With `--rmat PATH`, the linear-work R-MAT of Hübschle-Schneider and Sanders, in C++, runs in turn with ours.
`PATH SCALE EDGES THREADS` must draw scrambled edges into fresh memory with their library, and print the
seconds last, leaving out the time for its tables.
"""

import os
import subprocess
import tempfile
from argparse import Namespace
from collections.abc import Iterator
from functools import partial
from importlib.util import find_spec
from typing import Any
from unittest.mock import patch

import numpy as np

import kronbook as kb
from kronbook.core.threads import ordered_map, thread_count

from ..measure import Row, in_new_process, peak_bytes, ratio, seconds, sort_seconds, uniform_seconds

SEED = "0.57 0.19; 0.19 0.05"
PEERS = {
    "kagen": "kagen.generate_rmat(2**20, 2**24, 0.57, 0.19, 0.19, directed=True)",
    "networkit": "networkit.generators.RmatGenerator(20, 16, 0.57, 0.19, 0.19, 0.05).generate()",
}


def sampling(model: Any, repeats: int = 5) -> float:
    next(iter(model.stream(rng=0)))
    return seconds(lambda: model.sample(rng=0), repeats)


def against_uniform(what: str, model: Any, least: float | None) -> Row:
    times = ratio(partial(uniform_seconds, model.edges), partial(sampling, model, 1), 5)
    measured = f"{model.edges / sampling(model, 3) / 1e6:.0f} M edges/s, {times:.2f} × *uniform*"
    return Row(what, measured, f"at least {least}", times >= least) if least else Row(what, measured)


def against_linear_work(program: str | None) -> Row:
    what, model = "against linear-work R-MAT in C++", kb.graph500(22)
    if program is None:
        return Row(what, "not run: it needs `--rmat`")
    words = [program, "22", str(model.edges), str(thread_count())]
    times = ratio(lambda: float(subprocess.check_output(words).split()[-1]), partial(sampling, model, 2), 5)
    return Row(what, f"{times:.1f} × as fast", "at least 13", times >= 13)


def exact_kronecker() -> Iterator[Row]:
    call = "kb.Kronecker([[0.99, 0.55], [0.45, 0.2]], {}).sample(rng=0)"
    model = kb.Kronecker([[0.99, 0.55], [0.45, 0.2]], 22)
    time, m = sampling(model), round(model.expected_edges)
    sorts = time / sort_seconds(m)
    yield Row(
        "exact `Kronecker`, 31 M edges",
        f"{time:.2f} s, {sorts:.2f} sorts of as many keys",
        "at most 4",
        sorts <= 4,
    )
    before, after = peak_bytes(call.format(22), setup=call.format(10))
    added, total = (after - before) / (8 * m), after / (8 * m)
    yield Row(
        "its peak memory",
        f"{added:.2f} × the result; {total:.2f} × with Python's own",
        "at most 3",
        total <= 3,
    )


def on_one_thread(model: Any) -> float:
    with patch.dict(os.environ, NUMBA_NUM_THREADS="1"):
        return sampling(model, 1)


def streamed(scale: int) -> float:
    """The seconds that a stream of this scale takes for each 2**24 edges, over 2**27 edges."""
    parts = [kb.graph500(scale).stream(rng=i).shard(0, 2 ** max(scale - 20, 0)) for i in range(8)]
    return seconds(lambda: [sum(map(len, part)) for part in parts], 1) / 8


def unshared_work(threads: int) -> float:
    """The seconds for two jobs that each draw edges into a small buffer of their own, over and over."""
    cells = kb.graph500(22)._plan.cells

    def job(edges: np.ndarray) -> None:
        for key in np.arange(32, dtype=np.uint64):
            cells.draw(key, 0, edges)

    buffers = np.ones((2, 2**19, 2), np.int32)
    with patch.dict(os.environ, NUMBA_NUM_THREADS=str(threads)):
        return seconds(lambda: list(ordered_map(job, buffers)), 1)


def filled(scale: int) -> float:
    """The seconds for each 2**24 edges, if NumPy only writes ones into as much fresh memory."""
    return seconds(lambda: np.ones((16 << scale, 2), np.int32), 1) / 2 ** (scale - 20)


def scaling() -> Iterator[Row]:
    gain = ratio(partial(unshared_work, 1), partial(unshared_work, 2))
    yield Row("two threads against one, sharing nothing: the machine's limit", f"{gain:.2f} ×")
    for name, model in {"raw": kb.graph500(22), "simple": kb.graph500(22, simple=True)}.items():
        gain = ratio(partial(on_one_thread, model), partial(sampling, model, 1))
        yield Row(f"two threads against one, {name}", f"{gain:.2f} ×", "at least 1.8", gain >= 1.8)
    costs = {
        "in memory": ratio(
            lambda: sampling(kb.graph500(26), 1) / 64, lambda: sampling(kb.graph500(20), 3), 3
        ),
        "streamed": ratio(partial(streamed, 26), partial(streamed, 20)),
    }
    for how, cost in costs.items():
        yield Row(f"time per edge, scale 26 against 20, {how}", f"{cost:.2f} ×", "at most 1.2", cost <= 1.2)
    cost = ratio(partial(filled, 26), partial(filled, 20), 3)
    yield Row("time per edge, scale 26 against 20, only filling the memory", f"{cost:.2f} ×")
    stream = kb.graph500(30, simple=True).stream(rng=0)
    costs = [seconds(lambda n=n: sum(map(len, stream.shard(n // 3, n))), 2) for n in (256, 4096)]
    yield Row("a 256th of simple scale 30, against a 4,096th", f"{costs[0] / costs[1]:.1f} × the time")


def streaming() -> Iterator[Row]:
    code = "m = sum(map(len, kb.graph500(26, simple=True).stream(rng=0))); assert m == {}"
    counted: list[int] = []
    time = seconds(lambda: counted.append(sum(map(len, kb.graph500(26, simple=True).stream(rng=0)))), 1)
    peak, miss = peak_bytes(code.format(counted[0]))[1], abs(counted[0] / 1_051_922_853 - 1)
    yield Row(
        "`graph500(26, simple=True)`, streamed",
        f"{time:.1f} s, {peak / 1e6:.0f} MB resident",
        "under 600 MB",
        peak < 6e8,
    )
    yield Row(
        "its edges against LDBC's count", f"{counted[0]:,}, off by {miss:.4%}", "within 0.02%", miss <= 2e-4
    )


def capped(folder: str) -> Iterator[Row]:
    """The 64 cores are pretended, since only the number of threads decides the memory."""
    real = kb.RMAT(SEED, 17, 2**20, duplicates="merge").sample(rng=0)
    real = kb.Graph(real.edges, real.n, weights=np.random.default_rng(0).lognormal(size=len(real.edges)))
    kb.fit_nested(real, rng=0).model.scaled(10**9).save(saved := os.path.join(folder, "nested.json"))
    models = {
        "weighted `Nested`": f"kb.load_model({saved!r}).stream(rng=0).shard(0, 512)",
        "simple": "kb.graph500(30, simple=True).stream(rng=0).shard(0, 256)",
        "redrawn": f"kb.RMAT({SEED!r}, 24, 3 * 10**7, duplicates='redraw').stream(rng=0)",
    }
    many = "import os; os.sched_getaffinity = lambda _: range(64); os.environ.pop('NUMBA_NUM_THREADS', 0)"
    for name, stream in models.items():
        with patch.dict(os.environ, SLURM_MEM_PER_NODE="1000"):
            peak = peak_bytes(f"kb.write({stream}, os.devnull, format='snap')", setup=many)[1]
        yield Row(
            f"text of a {name} stream, given 64 cores and 1 GB",
            f"{peak / 1e6:.0f} MB resident",
            "under 1 GB",
            peak < 1e9,
        )


def peers() -> Iterator[Row]:
    ours = {"kagen": kb.RMAT(SEED, 20, 2**24, duplicates="merge"), "networkit": kb.graph500(20, simple=True)}
    for name, call in PEERS.items():
        if find_spec(name) is None:
            yield Row(f"against {name}", "not installed")
            continue
        code = f"import timeit, {name}; print(timeit.timeit(lambda: {call}, number=1))"
        theirs, mine = float(in_new_process(code, OMP_NUM_THREADS="2").split()[-1]), sampling(ours[name], 1)
        yield Row(
            f"against {name}",
            f"{theirs / mine:.0f} × as fast ({mine:.2f} s, {theirs:.1f} s)",
            "faster",
            mine < theirs,
        )


def rows(options: Namespace) -> Iterator[Row]:
    yield from exact_kronecker()
    yield against_uniform("`graph500(22)`, scrambled", kb.graph500(22), 4)
    yield against_linear_work(options.rmat)
    yield against_uniform("the same, unscrambled", kb.RMAT(SEED, 22, 2**26), None)
    time = sampling(kb.graph500(22, simple=True))
    sorts = time / sort_seconds()
    yield Row("`graph500(22, simple=True)`", f"{time:.2f} s, {sorts:.2f} *sorts*", "at most 3", sorts <= 3)
    smooth = {"initiator": SEED, "radices": {2: 19, 3: 2}, "edges": 2**26}
    yield against_uniform("Smooth Kronecker, 19 + 2 levels", kb.SmoothKronecker(**smooth), None)
    yield against_uniform("the same, scrambled", kb.SmoothKronecker(**smooth, scramble=True), 1.5)
    time = seconds(lambda: (model := kb.graph500(42, simple=True)).expected_edges + model.expected_isolated)
    yield Row("expected edges and isolated nodes at scale 42", f"{time * 1000:.0f} ms")
    yield from scaling()
    yield from streaming()
    with tempfile.TemporaryDirectory() as folder:
        yield from capped(folder)
    yield from peers()
