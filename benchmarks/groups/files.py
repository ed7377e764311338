"""Reading and writing files.

Files go to the temporary folder, and every write ends with `fsync`, the baseline's too. Writes of a stream
include drawing its edges. Text is the edges of `graph500(22)`, tab-separated; `np.savetxt` gets the first
million of them. The list that is read has those edges, with their repeats, and reading includes merging the
repeats and finding the direction. Times leave out compilation, and the peers that read are timed once, each
in a process of its own. Text labels are the first 2.5 million of those edges, as `user_123` in a CSV file.
The GraphML and GML files are igraph's, of uniform edges on 100,000 nodes; the two readers take turns, twice.
"""

import argparse
import os
from collections.abc import Callable, Iterator
from functools import partial
from importlib.util import find_spec
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import BinaryIO

import numpy as np

import kronbook as kb

from ..measure import Row, in_new_process, peak_bytes, seconds

LINES = 10**7
PEERS = {
    "networkx": ("networkx.read_edgelist({!r}, nodetype=int, create_using=networkx.DiGraph)", 10),
    "networkit": ("networkit.graphio.EdgeListReader(' ', 0, directed=True).read({!r})", 1),
}


def synced(path: Path, fill: Callable[[BinaryIO], object]) -> None:
    with path.open("wb") as file:
        fill(file)
        file.flush()
        os.fsync(file.fileno())


def fresh_seconds(path: Path, job: Callable[[], object]) -> float:
    """The best of three runs, none of which pays for deleting the file of the one before."""
    times = []
    for _ in range(3):
        times.append(seconds(job, 1))
        path.unlink()
    return min(times)


def binary_rows(folder: Path) -> Iterator[Row]:
    stream, block = kb.graph500(22).stream(rng=0), np.random.default_rng(0).bytes(2**22)
    for suffix, width in {".bin": 16, ".bin12": 12}.items():
        path, size = folder / f"graph{suffix}", int(stream.expected_edges) * width
        blocks = [block] * (size // len(block))
        raw = fresh_seconds(path, lambda p=path, b=blocks: synced(p, lambda file: file.writelines(b)))
        ours = fresh_seconds(path, lambda p=path: kb.write(stream, p))
        measured = f"{size / ours / 1e6:,.0f} MB/s, {raw / ours:.2f} of the rate of ready-made bytes"
        yield Row(f"write a stream, {width} bytes an edge", measured, "at least 0.5", raw / ours >= 0.5)


def text_rows(folder: Path, graph: kb.Graph) -> Iterator[Row]:
    path, m = folder / "graph.txt", len(graph.edges)
    ours = m / fresh_seconds(path, lambda: kb.write(graph, path))
    part = graph.edges[: 10**6]
    savetxt = len(part) / fresh_seconds(path, lambda: synced(path, lambda x: np.savetxt(x, part, "%d", "\t")))
    measured = f"{ours / 1e6:.0f} M edges/s, {ours / savetxt:.0f} times `np.savetxt`"
    yield Row("write text", measured, "at least 30 times", ours >= 30 * savetxt)
    if find_spec("pyarrow"):
        import pyarrow
        from pyarrow import csv

        table = pyarrow.table(list(np.ascontiguousarray(graph.edges.T)), ["source", "target"])
        arrow = m / fresh_seconds(path, lambda: synced(path, lambda file: csv.write_csv(table, file)))
        yield Row("write text", f"{ours / arrow:.1f} times PyArrow's CSV writer", "faster", ours > arrow)
    path = folder / "graph.txt.gz"
    yield Row("write gzipped text", f"{m / seconds(lambda: kb.write(graph, path), 1) / 1e6:.1f} M edges/s")


def reading_rows(folder: Path, graph: kb.Graph) -> Iterator[Row]:
    paths, times, memory = [str(folder / name) for name in ("small.txt", "large.txt")], [], []
    for path, lines in zip(paths, (LINES // 10, LINES), strict=True):
        with open(path, "wb") as file:  # an open file gets no sidecar, so this is anybody's edge list
            kb.write(kb.Graph(graph.edges[:lines], graph.n), file, format="el")
        times.append(seconds(lambda p=path: kb.read(p)) / lines)
        setup = "kb.read; import numba; numba.njit(lambda: 0)()"
        before, after = peak_bytes(f"kb.read({path!r})", setup)
        memory.append((after - before) / lines)
    yield Row("read 10 M lines", f"{times[1] * LINES:.2f} s")
    for what, (small, large), unit in [("time", [1e9 * x for x in times], "ns"), ("memory", memory, "bytes")]:
        measured = f"{small:.0f} {unit} at 1 M lines, {large:.0f} at 10 M"
        yield Row(f"reading {what} per line", measured, "linear: at most 1.5 times", large <= 1.5 * small)
    for peer, (call, factor) in PEERS.items():
        if find_spec(peer):
            code = f"import os, time, {peer}; t = time.perf_counter(); g = {call.format(paths[1])}"
            theirs = float(in_new_process(f"{code}; print(time.perf_counter() - t, flush=True); os._exit(0)"))
            ratio = theirs / (times[1] * LINES)
            yield Row(
                f"read, against {peer}", f"{ratio:.1f} times as fast", f"at least {factor}", ratio >= factor
            )


def label_rows(folder: Path, graph: kb.Graph) -> Iterator[Row]:
    path, part = folder / "names.csv", graph.edges[: LINES // 4].tolist()
    for what, line in {"": "user_{},user_{}\n", ", quoted, with CRLF": '"user_{}","user_{}"\r\n'}.items():
        path.write_bytes(("source,target\n" + "".join(line.format(*pair) for pair in part)).encode())
        nodes, rate = kb.read(path).n, len(part) / seconds(lambda: kb.read(path))
        measured = f"{rate / 1e6:.1f} M lines/s, with {nodes:,} labels"
        yield Row(f"read text labels{what}", measured, "at least 3 M lines/s", rate >= 3e6)


def markup_rows(folder: Path) -> Iterator[Row]:
    import igraph

    rng = np.random.default_rng(0)
    theirs = igraph.Graph(10**5, rng.integers(0, 10**5, (10**6, 2)).tolist(), directed=True)
    for what in ("", ", with weights"):
        if what:
            theirs.es["weight"] = rng.random(10**6).tolist()
        for name in ("GraphML", "GML"):
            theirs.write(path := str(folder / f"graph.{name.lower()}"))
            jobs = [partial(kb.read, path), partial(igraph.Graph.Read, path)]
            ours, peer = np.min([[seconds(job, 1) for job in jobs] for _ in range(2)], axis=0)
            measured = f"{ours:.1f} s, {ours / peer:.2f} of igraph's time"
            yield Row(f"read a million edges of {name}{what}", measured, "at most 2", bool(ours <= 2 * peer))


def rows(options: argparse.Namespace) -> Iterator[Row]:
    graph = kb.Graph(kb.graph500(22).stream(rng=0).shard(0, 4).to_graph().edges, 2**22)
    with TemporaryDirectory() as folder:
        yield from binary_rows(Path(folder))
        yield from text_rows(Path(folder), graph)
        yield from reading_rows(Path(folder), graph)
        yield from label_rows(Path(folder), graph)
        if find_spec("igraph"):
            yield from markup_rows(Path(folder))
