"""A write that fails leaves the old file as it was, and a sidecar never misleads."""

import os
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import kronbook as kb
from kronbook.core.columns import Block
from kronbook.core.stream import EdgeStream
from kronbook.formats.read import read_recipe
from kronbook.formats.registry import WRITABLE

OLD, NEW = kb.Graph([[0, 1]], 5, False), kb.Graph([[1, 2], [2, 3]], 9, False)
posix = pytest.mark.skipif(os.name != "posix", reason="needs signals and resource limits")


@pytest.fixture(params=WRITABLE.values())
def path(request, tmp_path):
    if request.param == ".parquet":
        pytest.importorskip("pyarrow")
    kb.write(OLD, path := tmp_path / f"graph{request.param}")
    return path


def snapshot(folder):
    return {file.name: file.read_bytes() for file in folder.iterdir()}


def stream():
    return kb.Kronecker([[0.9, 0.7], [0.7, 0.3]], 10, directed=False, loops=False).stream(rng=0)


def test_ctrl_c_while_writing(path, monkeypatch):
    def interrupted(self):
        yield Block(NEW.edges)
        raise KeyboardInterrupt

    before = snapshot(path.parent)
    monkeypatch.setattr(EdgeStream, "_blocks", interrupted)
    with pytest.raises(KeyboardInterrupt):
        kb.write(stream(), path)
    assert snapshot(path.parent) == before


def test_ctrl_c_waits_for_the_renames(path, monkeypatch):
    def replace(self, target, rename=Path.replace):
        signal.raise_signal(signal.SIGINT)
        return rename(self, target)

    monkeypatch.setattr(Path, "replace", replace)
    with pytest.raises(KeyboardInterrupt):
        kb.write(NEW, path)
    assert kb.read(path).n == 9


@posix
def test_a_full_disk(path):
    import resource

    graph, before, limits = (
        stream().to_graph(),
        snapshot(path.parent),
        resource.getrlimit(resource.RLIMIT_FSIZE),
    )
    resource.setrlimit(resource.RLIMIT_FSIZE, (3000, limits[1]))
    try:
        with pytest.raises(OSError, match="too large"):
            kb.write(graph, path)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert snapshot(path.parent) == before


def test_a_kill_between_any_two_renames(path, monkeypatch, tmp_path_factory):
    moments = []

    def replace(self, target, rename=Path.replace):
        moments.append(snapshot(path.parent))
        return rename(self, target)

    monkeypatch.setattr(Path, "replace", replace)
    kb.write(NEW, path)
    assert moments
    for moment in moments:
        folder = tmp_path_factory.mktemp("killed")
        for name, data in moment.items():
            (folder / name).write_bytes(data)
        try:
            graph = kb.read(folder / path.name)
        except ValueError as error:
            assert path.suffix == ".e" and "not written with it" in str(error)
        else:
            assert (graph.n, len(graph.edges)) in [(5, 1), (9, 2)]


@posix
def test_a_real_kill(tmp_path):
    kb.write(OLD, path := tmp_path / "graph.bin")
    code = f"""
import os, numpy, kronbook as kb
from kronbook.core.columns import Block
def chunks(self):
    for _ in range(50):
        yield Block(numpy.zeros((5000, 2), "i4"))
    os.kill(os.getpid(), 9)
kb.EdgeStream._blocks = chunks
kb.write(kb.graph500(10).stream(rng=0), {str(path)!r})
"""
    assert subprocess.run([sys.executable, "-c", code]).returncode == -9
    assert kb.read(path).n == 5 and next(tmp_path.glob(".graph.bin.*.partial")).stat().st_size > 0


def test_a_file_cut_anywhere_is_an_error(path):
    kb.write(NEW, path)
    whole = path.read_bytes()
    declared = whole.index(b"}") + 1 if b"kronbook: " in whole else 0  # before this it is no file of ours
    for size in range(declared, len(whole), 1 + len(whole) // 200):
        path.write_bytes(whole[:size])
        with pytest.raises(ValueError):
            kb.read(path)


def test_a_stale_sidecar_is_ignored(tmp_path):
    kb.write(stream(), path := tmp_path / "graph.el")
    assert read_recipe(path)["seed"] == 0
    for text in ("7 8\n", path.read_text()[:-2] + ("1\n" if path.read_text()[-2] != "1" else "2\n")):
        path.write_text(text)
        with pytest.warns(match="was ignored"):
            graph = kb.read(path)
        assert graph.recipe is None and graph.n < 1024 and read_recipe(path) is None
    assert read_recipe(tmp_path / "missing.el") is None


def test_old_companions_go(tmp_path):
    kb.write(kb.Graph([[0, 1]], 2, weights=[0.5], labels=["a", "b"]), tmp_path / "a.txt")
    kb.write(kb.graph500(4, weights=True).stream(rng=0), tmp_path / "a.bin")
    assert kb.read(tmp_path / "a.bin").weights is not None
    kb.write(NEW, tmp_path / "a.txt")
    kb.write(NEW, tmp_path / "a.bin")
    assert sorted(snapshot(tmp_path)) == ["a.bin", "a.bin.kronbook.json", "a.txt"]


def test_threads_write_and_read_at_once(tmp_path):
    def trip(seed):
        graph = stream().model.sample(rng=seed)
        kb.write(graph, tmp_path / f"{seed}.csv")
        return kb.read(tmp_path / f"{seed}.csv").edges.tolist() == graph.edges.tolist()

    with ThreadPoolExecutor(4) as pool:
        assert all(pool.map(trip, range(4)))


@posix
def test_a_named_pipe(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    with ThreadPoolExecutor(1) as pool:
        graph = pool.submit(kb.read, pipe)
        assert kb.write(stream(), pipe) == len(graph.result().edges)
    assert graph.result().recipe == stream().recipe and list(tmp_path.iterdir()) == [pipe]


def test_a_rival_that_lands_just_after_the_first_look(tmp_path, monkeypatch):
    path, stat, looks = tmp_path / "g.bin", Path.stat, []

    def look(self, **options):
        try:
            return stat(self, **options)
        finally:
            looks.append(self)
            if self == path and looks.count(path) == moment:
                path.write_bytes(bytes(16))

    for moment in range(1, 4):  # noqa: B007
        path.unlink(missing_ok=True)
        looks.clear()
        with monkeypatch.context() as patch:
            patch.setattr(Path, "stat", look)
            kb.write(kb.Graph([[0, 1]], 3, labels=list("abc")), path)
        assert kb.read(path).labels.tolist() == list("abc")


@posix
def test_a_file_that_grows_too_large_is_named(tmp_path):
    code = "import resource as r, kronbook as kb; r.setrlimit(r.RLIMIT_FSIZE, (99, 99)); "
    code += "kb.write(kb.Graph([[0, 1]] * 99, 2), 'large.bin')"
    done = subprocess.run([sys.executable, "-Bc", code], cwd=tmp_path, capture_output=True, text=True)
    assert done.stderr.strip().endswith("File too large: 'large.bin'")
