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


def test_shards_of_two_cuts_are_not_mixed(tmp_path):
    (tmp_path / "g-00003-of-00016.bin").touch()
    with pytest.raises(ValueError, match="another number of shards"):
        kb.cluster.write(kb.graph500(4).stream(), tmp_path / "g.bin", shards=2)


def test_refusals_come_before_any_cluster_starts(tmp_path):
    with pytest.raises(TypeError, match="expected a stream"):
        kb.cluster.write(kb.graph500(4), tmp_path / "g.bin")
    with pytest.raises(ValueError, match="names no format"):
        kb.cluster.write(kb.graph500(4).stream(), tmp_path / "g.docx")
