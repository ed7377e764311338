"""KronFit.

Fits have the default arguments, with any confirming chain, and compilation is left out. Real graphs come from
`KRONBOOK_DATA` and are read as directed; their targets are the log-likelihoods of Table 4 in Leskovec et al.
(2010). With `--snap PATH`, SNAP's `kronfit` runs with its defaults on the same arcs, two processes at a time,
each timed by itself. It takes minutes on a large graph, so without `--full` it runs on the three smallest
real graphs and on Delicious. Planted graphs are shuffled, and an error is the largest gap in any entry. The
stand-ins are Kronecker samples with the initiators that Table 4 gives for four of its other networks.
"""

import os
import subprocess
import time
from argparse import Namespace
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np

import kronbook as kb
from kronbook.core.initiators import as_initiator, show_matrix
from kronbook.fitting.kronfit.canonical import matched
from kronbook.fitting.kronfit.original import PaperChain
from kronbook.fitting.kronfit.packed_graph import pack
from kronbook.fitting.kronfit.starts.degrees import degree_start

from ..measure import Row, peak_bytes, seconds

TABLE_4 = {
    "cit-hepth": -2_507_167,
    "epinions": -3_817_121,
    "ca-grqc": -160_902,
    "gnutella25": -530_199,
    "as-routeviews": -152_499,
}
STAND_INS = {
    "Email-Inside": ("0.999 0.772; 0.772 0.257", 10),
    "CA-HEP-PH": ("0.999 0.437; 0.437 0.484", 14),
    "Delicious": ("0.999 0.327; 0.348 0.391", 18),
    "Answers": ("0.994 0.384; 0.414 0.249", 20),
}
QUICK_FOR_SNAP = {"ca-grqc", "gnutella25", "as-routeviews", "Delicious"}
PLANTED = ["0.8 0.6; 0.5 0.3", "0.95 0.3; 0.35 0.7", "0.6 0.8; 0.7 0.2", "0.987 0.571; 0.571 0.049"]
THREE = "0.9 0.5 0.2; 0.4 0.7 0.3; 0.2 0.3 0.5"


def timed_fit(graph: kb.Graph, **options: Any) -> tuple[Any, float]:
    fresh, start = kb.Graph(graph.edges, graph.n, graph.directed), time.perf_counter()
    return kb.kronfit(fresh, rng=0, **options), time.perf_counter() - start


def shuffled(model: kb.Kronecker) -> kb.Graph:
    return kb.Graph(np.random.default_rng(0).permutation(model.n)[model.sample(rng=0).edges], model.n)


def with_edges(edges: float, k: int, initiator: str = "0.9 0.6; 0.5 0.2") -> kb.Kronecker:
    theta = as_initiator(initiator)
    return kb.Kronecker(theta * edges ** (1 / k) / theta.sum(), k)


def error(fit: Any, model: kb.Kronecker) -> float:
    return float(abs(matched(fit.model.initiator, model.levels[0]) - model.levels[0]).max())


def snap_seconds(program: str, graph: kb.Graph) -> float:
    with TemporaryDirectory() as folder:
        np.savetxt(Path(folder) / "arcs.txt", graph.edges, "%d", "\t")
        command, start = [Path(program).resolve(), "-i:arcs.txt", "-o:fit.txt"], time.perf_counter()
        subprocess.run(command, cwd=folder, stdout=subprocess.DEVNULL, check=True)
        if not (Path(folder) / "fit.txt").exists():
            raise RuntimeError(f"{program} wrote no result")
        return time.perf_counter() - start


def snap_times(options: Namespace, graphs: dict[str, kb.Graph]) -> dict[str, float]:
    if not (program := options.snap):
        return {}
    graphs = {name: graph for name, graph in graphs.items() if options.full or name in QUICK_FOR_SNAP}
    with ThreadPoolExecutor(2) as pool:
        return dict(zip(graphs, pool.map(lambda g: snap_seconds(program, g), graphs.values()), strict=True))


def against_snap(what: str, took: float, theirs: float | None, times: int) -> Row:
    ratio = f", 1/{theirs / took:.0f} of SNAP's {theirs:.0f} s" if theirs else "; SNAP not run"
    met = took <= theirs / times if theirs else None
    return Row(f"{what}: time", f"{took:.2f} s{ratio}", f"1/{times} of SNAP's", met)


def real_graphs(options: Namespace) -> Iterator[Row]:
    if not os.environ.get("KRONBOOK_DATA"):
        yield Row("the graphs of Table 4", "not measured: KRONBOOK_DATA is not set")
        return
    graphs = {name: kb.datasets.load(name, directed=True) for name in TABLE_4}
    peer = snap_times(options, graphs)
    for name, printed in reversed(TABLE_4.items()):
        fit, took = timed_fit(graphs[name])
        found = f"{fit.log_likelihood:,.0f} at {show_matrix(fit.model.initiator.round(3))}"
        found += f", {'' if fit.converged else 'not '}converged"
        yield Row(f"{name}: log-likelihood", found, f"above {printed:,}", fit.log_likelihood > printed)
        yield against_snap(name, took, peer.get(name), 70)
        off = len(fit.model.sample(rng=0).edges) / len(graphs[name].edges) - 1
        yield Row(f"{name}: a twin's edges", f"{off:+.1%}", "within 3%", abs(off) <= 0.03)
        if name == "as-routeviews":
            gap = error(fit, kb.Kronecker("0.987 0.571; 0.571 0.049", 13))
            yield Row(f"{name}: gap to the paper's initiator", f"{gap:.3f}", "at most 0.02", gap <= 0.02)
            value = timed_fit(graphs[name], size=3)[0].log_likelihood
            yield Row(f"{name}: size 3", f"{value:,.0f}", "above Table 2's -127,066", value > -127_066)


def recovery() -> Iterator[Row]:
    for initiator, k, limit in [*((x, 14, 0.02) for x in PLANTED), (THREE, 9, 0.04)]:
        model = kb.Kronecker(initiator, k)
        fit, took = timed_fit(graph := shuffled(model), size=len(model.levels[0]))
        gap = error(fit, model)
        yield Row(
            f"[{initiator}], k = {k}", f"error {gap:.3f} in {took:.1f} s", f"at most {limit}", gap <= limit
        )
    fit, took = timed_fit(graph, size="auto")
    size = len(fit.model.initiator)
    yield Row("the same 3×3: size by BIC, of 2 to 9", f"{size}, in {took:.0f} s", "3", size == 3)


def stand_ins(options: Namespace) -> Iterator[Row]:
    models = {name: kb.Kronecker(*arguments) for name, arguments in STAND_INS.items()}
    graphs = {name: shuffled(model) for name, model in models.items()}
    peer = snap_times(options, dict(reversed(graphs.items())))
    for name, graph in graphs.items():
        fit, took = timed_fit(graph)
        what = f"stand-in for {name}: {graph.n:,} rows, {len(graph.edges):,} arcs"
        yield Row(what, f"error {error(fit, models[name]):.3f}")
        yield against_snap(f"stand-in for {name}", took, peer.get(name), 40)


def sweep_seconds(model: kb.Kronecker) -> tuple[float, int]:
    packed = pack(shuffled(model), model.levels[0].shape, model.k)
    return seconds(degree_start(packed, 0)[0].sweep, 5), packed.n


def swaps() -> Iterator[Row]:
    two, three = with_edges(8 * 2**14, 14), with_edges(8 * 3**9, 9, THREE)
    fast, slow = (1e9 * took / nodes for took, nodes in map(sweep_seconds, (two, three)))
    paper = PaperChain(pack(shuffled(two), (2, 2), 14), two.levels[0])
    original = 1e9 * seconds(lambda: paper.swap(50_000)) / 50_000
    yield Row("a proposal at 2×2, 8 arcs a node", f"{fast:.0f} ns; {original:,.0f} ns in the paper's way")
    yield Row(
        "a proposal at 3×3", f"{slow:.0f} ns, {slow / fast:.1f} times as long", "at most 5", slow <= 5 * fast
    )


def fit_memory(model: kb.Kronecker) -> int:
    """How far a fit raises the peak memory of a process that has already loaded its kernels."""
    with TemporaryDirectory() as folder:
        np.save(path := Path(folder) / "arcs.npy", shuffled(model).edges)
        setup = "import numpy as np; kb.kronfit(kb.datasets.load('python-imports'), effort=0.01)"
        code = f"kb.kronfit(kb.Graph(np.load({str(path)!r}), {model.n}), effort=0.01, rng=0)"
        before, after = peak_bytes(code, setup)
    return after - before


def scaling() -> Iterator[Row]:
    models = with_edges(1e6, 17), with_edges(1e7, 20)
    (small, _), (large, _) = map(sweep_seconds, models)
    found = f"{1e3 * small:.0f} to {1e3 * large:.0f} ms, {large / small:.1f}-fold"
    yield Row("a sweep, from 1 M to 10 M edges", found, "at most 20-fold", large <= 20 * small)
    small, large = map(fit_memory, models)
    found = f"{small / 1e6:.0f} to {large / 1e6:.0f} MB, {large / small:.1f}-fold"
    yield Row("a fit's memory, from 1 M to 10 M edges", found, "at most 12-fold", large <= 12 * small)
    model = kb.Kronecker("0.999 0.474; 0.485 0.181", 20)
    fit, took = timed_fit(graph := shuffled(model))
    found = f"{took:.0f} s, error {error(fit, model):.3f}"
    yield Row(f"a fit of {len(graph.edges) / 1e6:.1f} M edges", found, "under 120 s", took < 120)
    counts = kb.subgraph_counts(kb.datasets.load("python-imports"))
    took = seconds(lambda: kb.fit_moments(counts, n=8192))
    yield Row("`fit_moments`, after counting", f"{took:.2f} s", "well under 1 s", took < 0.5)


def rows(options: Namespace) -> Iterator[Row]:
    for size in (2, 3):
        for graph in kb.datasets.load("python-imports"), shuffled(kb.Kronecker(PLANTED[1], 12)):
            kb.kronfit(graph, size=size, effort=0.01, rng=0)
    yield from real_graphs(options)
    yield from stand_ins(options)
    yield from recovery()
    yield from swaps()
    yield from scaling()
