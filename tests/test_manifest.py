"""Sharded runs that fail, resume, and are copied badly. The workers are threads of this process."""

import errno
import hashlib
import json
import shutil
from pathlib import Path

import numpy as np
import pytest

import kronbook as kb
from kronbook.cli.parser import main
from kronbook.core.stream import EdgeStream

distributed = pytest.importorskip("distributed")
STREAM = kb.graph500(7, simple=True).stream(rng=0)
SUFFIXES = ["txt", "txt.gz", "csv", "mtx", "graph", "bin", "npy", "parquet", "sg", "e"]


@pytest.fixture(scope="module")
def client():
    local = {"host": "127.0.0.1", "protocol": "tcp://", "dashboard_address": "127.0.0.1:0"}
    with distributed.Client(processes=False, n_workers=2, threads_per_worker=1, **local) as client:
        yield client


@pytest.fixture
def write(client, tmp_path, monkeypatch):
    monkeypatch.setattr(kb.cluster, "_PAUSES", [0, 0])

    def write(name, stream=STREAM, **options):
        return kb.cluster.write(stream, tmp_path / name, **{"shards": 3, "client": client} | options)

    return write


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def dates(paths):
    return np.array([(path.stat().st_mtime_ns, path.stat().st_ino) for path in paths])


def cut(data):
    return data[: len(data) // 2]


def flipped(data):
    return data[:-2] + bytes([data[-2] ^ 1]) + data[-1:]


def test_the_manifest_lists_every_file(write, tmp_path, monkeypatch):
    monkeypatch.setattr(EdgeStream, "group_runs", property(lambda _: iter([(0, 100, "a"), (100, 28, "b")])))
    paths = write("kron.v2.bin", stream := kb.graph500(7, weights=True).stream(rng=0))
    files = contents(tmp_path)
    manifest = json.loads(files.pop("_kron.v2.bin.manifest.json"))
    marks = [mark for entry in manifest["shards"] for mark in (entry, *entry["companions"])]
    assert {x["name"]: (x["bytes"], x["sha256"]) for x in marks} == {
        name: (len(data), hashlib.sha256(data).hexdigest()) for name, data in files.items()
    }
    assert [x["edges"] for x in manifest["shards"]] == [path.stat().st_size // 16 for path in paths]
    assert (manifest["edges"], manifest["recipe"]) == (2048, stream.recipe)
    (groups,) = tmp_path.glob("*.groups.csv")
    for lost in [groups], [groups, tmp_path / "_kron.v2.bin.manifest.json"]:
        for path in lost:
            path.unlink()
        write("kron.v2.bin", stream)
        assert kb.read(tmp_path / "_kron.v2.bin.manifest.json").groups.tolist() == ["a"] * 100 + ["b"] * 28


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_damage_to_any_file_is_found_and_mended(write, tmp_path, capsys, suffix):
    paths, sound = write(f"g.{suffix}"), contents(tmp_path)
    for file in tmp_path.glob("g-00001-*"):
        for damage in cut, flipped:
            before = dates(paths[::2])
            file.write_bytes(damage(sound[file.name]))
            assert main(["verify", str(tmp_path)]) == 1 and file.name in capsys.readouterr().err
            for name in tmp_path / f"g.{suffix}", paths[1]:
                with pytest.raises(ValueError, match=file.name):
                    kb.read(name)
            write(f"g.{suffix}")
            assert contents(tmp_path) == sound and (dates(paths[::2]) == before).all()
    assert main(["verify", str(shutil.copytree(tmp_path, tmp_path / "copy") / f"g.{suffix}"), "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["sets"][0]["edges"] == len(kb.read(tmp_path).edges)


@pytest.mark.parametrize("suffix", ["bin", "txt", "mtx.gz"])
def test_sets_from_before_the_manifest_open_and_resume(write, tmp_path, capsys, suffix):
    shutil.copytree(Path(__file__).parent / "stored/shards", tmp_path, dirs_exist_ok=True)
    stream, name = kb.graph500(3).stream(rng=1), tmp_path / f"old.{suffix}"
    edges, paths = kb.read(name, duplicates="keep").edges, sorted(tmp_path.glob(f"old-*.{suffix}"))
    assert np.array_equal(np.sort(edges), np.sort(stream.to_graph().edges))
    assert main(["verify", str(name)]) == 1 and "no manifest" in capsys.readouterr().err
    before = dates(paths[:1])
    paths[1].write_bytes(paths[1].read_bytes()[:-8])
    assert write(name, stream, shards=2) == paths and (dates(paths[:1]) == before).all()
    assert main(["verify", str(name)]) == 0 and np.array_equal(kb.read(name, duplicates="keep").edges, edges)


def test_a_finished_set_needs_no_cluster_and_is_left_alone(write, tmp_path, monkeypatch):
    write("g.parquet")
    before = dates(sorted(tmp_path.iterdir()))
    monkeypatch.setattr(distributed, "LocalCluster", None)
    write("g.parquet", client=None)
    assert (dates(sorted(tmp_path.iterdir())) == before).all()
    assert len(pytest.importorskip("pandas").read_parquet(tmp_path)) == len(STREAM.to_graph().edges)


def test_a_passing_fault_is_retried_and_a_lasting_one_spares_the_rest(write, tmp_path, monkeypatch):
    left = {"g-00000-of-00003.txt": 2, "g-00001-of-00003.txt": 3}

    def flaky(shard, path, format):
        if left.get(path.name):
            left[path.name] -= 1
            raise OSError(errno.ESTALE, "Stale file handle")
        return kb.write(shard, path, format=format)

    monkeypatch.setattr(kb.cluster, "write_file", flaky)
    with pytest.raises(OSError, match=r"g-00001-of-00003\.txt failed 3 times: .*Stale"):
        write("g.txt")
    first, last = sorted(tmp_path.glob("*.txt"))
    assert not list(tmp_path.glob("*manifest*"))
    before, _ = dates([first]), last.write_bytes(flipped(last.read_bytes()))  # only its receipt can tell
    write("g.txt")
    assert (dates([first]) == before).all() and len(list(tmp_path.iterdir())) == 4
    assert np.array_equal(kb.read(tmp_path).edges, STREAM.to_graph().edges)


@pytest.mark.parametrize("manifest", [True, False])
def test_another_format_or_version_is_not_mixed_in(write, tmp_path, monkeypatch, manifest):
    write("g.bin")[0].unlink()
    if not manifest:
        (tmp_path / "_g.bin.manifest.json").unlink()
    before = contents(tmp_path)
    with pytest.raises(ValueError, match="'graph500', not 'graph500-packed'"):
        write("g.bin", format="graph500-packed")
    monkeypatch.setattr("kronbook.core.stream.__version__", "9.9")
    with pytest.raises(ValueError, match=rf"{kb.__version__}, and this is 9\.9"):
        write("g.bin")
    assert contents(tmp_path) == before


def test_a_damaged_manifest_vouches_for_nothing(write, tmp_path):
    paths, sound = write("g.txt"), contents(tmp_path)
    (tmp_path / "_g.txt.manifest.json").write_bytes(cut(sound["_g.txt.manifest.json"]))
    paths[0].write_bytes(flipped(sound[paths[0].name]))
    with pytest.raises(ValueError, match="is damaged"):
        kb.read(tmp_path)
    with pytest.warns(UserWarning, match="every shard is written again"):
        write("g.txt")
    assert contents(tmp_path) == sound


def test_a_deleted_set_makes_way_and_only_its_own_litter_goes(write, tmp_path):
    for path in write("k.v2.txt"):
        path.unlink()
    litter = [tmp_path / f".{name}.0a1b2c3d.partial" for name in ("k.v2-00001-of-00002.txt", "k.v3.txt")]
    for path in litter:
        path.touch()
    write("k.v2.txt", STREAM.model.stream(rng=5), shards=2)
    assert [path.exists() for path in litter] == [False, True] and kb.read(tmp_path).recipe["seed"] == 5
