"""Shards on a real cluster of two worker processes, on loopback."""

import json
import os
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import kronbook as kb

distributed = pytest.importorskip("distributed")


@pytest.fixture(scope="module")
def client():
    options = {
        "n_workers": 2,
        "threads_per_worker": 1,
        "host": "127.0.0.1",
        "dashboard_address": "127.0.0.1:0",
    }
    with distributed.LocalCluster(**options) as cluster, distributed.Client(cluster) as client:
        yield client


def test_a_worker_is_killed_midway(client, tmp_path):
    stream = kb.graph500(19, simple=True).stream(rng=2)
    victim = min(client.run(os.getpid).values())
    with ThreadPoolExecutor(1) as thread:
        job = thread.submit(kb.cluster.write, stream, tmp_path / "g.bin", shards=60, client=client)
        while not job.done() and len(list(tmp_path.glob("*.bin"))) < 8:
            time.sleep(0.002)
        os.kill(victim, signal.SIGKILL)
        assert len(list(tmp_path.glob("*.bin"))) < 60
        paths = job.result(300)
    edges = np.concatenate([np.fromfile(path, "<i8") for path in paths]).reshape(-1, 2)
    assert np.array_equal(edges, stream.to_graph().edges)
    assert not list(tmp_path.glob(".*"))


def test_a_dataframe_is_lazy_and_equals_the_graph(client):
    assert kb.cluster.dataframe(kb.graph500(30).stream(rng=0)).npartitions == 2048
    assert kb.cluster.dataframe(kb.graph500(36).stream(rng=0)).npartitions == 2**17
    stream = kb.graph500(10, simple=True).stream(rng=0)
    assert np.array_equal(
        kb.cluster.dataframe(stream, shards=5).compute().to_numpy(), stream.to_graph().edges
    )


def test_the_command_starts_a_local_cluster_and_reruns_only_what_is_missing(client, tmp_path):
    line = "-m kronbook generate graph500 --scale 8 --seed 1 --shards 3 -o out/g.txt.gz --json"
    report = json.loads(subprocess.check_output([sys.executable, *line.split()], cwd=tmp_path, timeout=300))
    assert report["edges"] == 4096 and report["files"][1].endswith("out/g-00001-of-00003.txt.gz")
    before = [os.stat(path).st_mtime_ns for path in report["files"]]
    os.remove(report["files"][1])
    words = [sys.executable, *line.split(), "--scheduler", client.scheduler.address]
    assert json.loads(subprocess.check_output(words, cwd=tmp_path, timeout=300)) == report
    assert [os.stat(p).st_mtime_ns != old for p, old in zip(report["files"], before, strict=True)] == [
        0,
        1,
        0,
    ]


def test_a_worker_of_another_version_is_refused(client, tmp_path):
    worker = min(client.nthreads())
    client.run(exec, "import kronbook; kronbook.__version__ = '0.0.7'", workers=[worker])
    try:
        with pytest.raises(ValueError, match=rf"0\.0\.7 .* {kb.__version__}"):
            kb.cluster.write(kb.graph500(4).stream(rng=0), tmp_path / "g.bin", shards=4, client=client)
    finally:
        client.run(exec, f"import kronbook; kronbook.__version__ = {kb.__version__!r}")
    assert not list(tmp_path.iterdir())


@pytest.mark.skipif(sys.platform != "linux", reason="needs /proc")
def test_workers_with_a_folder_of_their_own(client, tmp_path, monkeypatch):
    monkeypatch.setattr(kb.cluster, "_PAUSES", [0])
    (theirs := tmp_path / "theirs").mkdir()
    monkeypatch.chdir(tmp_path)
    client.run(os.chdir, theirs)
    with pytest.raises(OSError, match=r"g-00000-of-00001\.bin is missing"):
        kb.cluster.write(kb.graph500(4).stream(rng=0), "/proc/self/cwd/g.bin", shards=1, client=client)
    assert not list(tmp_path.rglob("*manifest*"))


def test_shards_of_two_cuts_are_not_mixed(tmp_path):
    (tmp_path / "g-00003-of-00016.bin").touch()
    with pytest.raises(ValueError, match="another number of shards"):
        kb.cluster.write(kb.graph500(4).stream(), tmp_path / "g.bin", shards=2)


def test_refusals_come_before_any_cluster_starts(tmp_path):
    with pytest.raises(TypeError, match="expected a stream"):
        kb.cluster.write(kb.graph500(4), tmp_path / "g.bin")
    with pytest.raises(ValueError, match="names no format"):
        kb.cluster.write(kb.graph500(4).stream(), tmp_path / "g.docx")
