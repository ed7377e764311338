"""Twins that say where they miss, and files that leave the model out."""

import gzip
import json
import warnings

import networkx as nx
import numpy as np
import pytest

import kronbook as kb
from kronbook.cli import main
from kronbook.formats.registry import WRITABLE

CLUB = nx.karate_club_graph()
GRID = nx.convert_node_labels_to_integers(nx.grid_2d_graph(50, 50))


@pytest.mark.parametrize("make", [kb.twin, kb.fit_twin, lambda g, rng: kb.twin(g, scale=2, rng=rng)])
def test_a_mesh_draws_one_warning_that_names_the_distance(make):
    with pytest.warns(UserWarning, match="mean distance.*meshes") as said:
        made = make(GRID, rng=0)
    assert len(said) == 1 and said[0].filename == __file__ and str(said[0].message) in made.notes


def test_a_twin_notes_what_was_left_out():
    edges = np.array([*CLUB.edges, (0, 0), (0, 1)])
    notes = " ".join(kb.twin(kb.Graph(edges, 34, False, times=np.arange(80)), rng=0).notes)
    assert all(words in notes for words in ["loops left out: 1", "repeated edges merged: 1", "times=True"])
    both = kb.AffiliationGraph(kb.Graph(edges, 34, False), np.arange(34)[:, None] % [2, 3, 4] == 0)
    assert "loops left out: 1" in kb.twin(both, rng=0).notes


def test_the_command_warns_once_and_reports_its_notes(tmp_path, capsys):
    kb.write(kb.Graph([*GRID.edges, (0, 0)], 2500, False), source := tmp_path / "grid.csv")
    with pytest.warns(UserWarning) as said:
        kb.twin(kb.read(source), rng=0)
    with warnings.catch_warnings(action="always"):
        assert main(["twin", str(source), "-o", str(tmp_path / "t.csv"), "--seed", "0", "--json"]) == 0
    out, err = capsys.readouterr()
    assert err.count("warning") == 1 and {"loops left out: 1", str(said[0].message)} <= {
        *json.loads(out)["notes"]
    }


@pytest.mark.data
def test_a_small_twin_has_its_edges_or_says_so():
    real = kb.datasets.load("ca-grqc")
    with warnings.catch_warnings(record=True, action="always") as said:
        twin = kb.twin(real, scale=0.01, rng=0)
    assert len(said) == (abs(len(twin.edges) - 143.7) > 6) == any("edges (" in x for x in twin.notes)


def holds_a_model(folder):
    files = [x for x in folder.rglob("*") if x.is_file()]
    texts = [gzip.decompress(x.read_bytes()) if x.suffix == ".gz" else x.read_bytes() for x in files]
    return any(
        word in text.replace(b"\n# kronbook: ", b"") for text in texts for word in (b"Nested", b"424242")
    )


@pytest.fixture(scope="module")
def models():
    sides = kb.Kronecker("0.9 0.7 0.3; 0.5 0.4 0.6", 4).sample(rng=0)
    both = kb.AffiliationGraph(kb.Graph([*CLUB.edges], 34, False), np.arange(34)[:, None] % [2, 3, 4] == 0)
    graphs = {"groups": kb.Graph([*CLUB.edges], 34, False, groups=np.arange(34) // 17), "two sides": sides}
    return {name: kb.fit_nested(x, rng=0).model for name, x in (graphs | {"memberships": both}).items()}


@pytest.mark.filterwarnings("ignore:to fit the format")
@pytest.mark.parametrize("suffix", [*WRITABLE.values(), ".txt.gz"])
@pytest.mark.parametrize("kind", ["groups", "two sides", "memberships"])
def test_a_twin_is_written_without_its_model(models, kind, suffix, tmp_path):
    if suffix == ".graph" and kind != "groups":
        return
    path, read = tmp_path / f"t{suffix}", kb.read_affiliation if kind == "memberships" else kb.read
    for source in models[kind].sample(rng=424242), models[kind].stream(rng=424242):
        kb.write(source, path)
        signed = read(path)
        assert holds_a_model(tmp_path)
        kb.write(source, path, model=False)
        assert not holds_a_model(tmp_path)
        a, b = (getattr(x, "graph", x) for x in (signed, read(path)))
        assert np.array_equal(a.edges, b.edges) and np.array_equal(a.groups, b.groups) and a.shape == b.shape
        with pytest.raises(ValueError, match="neither a saved model"):
            kb.load_model(path)


def test_the_commands_leave_the_model_out(models, tmp_path, capsys):
    (out := tmp_path / "out").mkdir()
    kb.write(CLUB, source := str(tmp_path / "club.csv"))
    saved, options = str(tmp_path / "m.json"), ["--seed", "424242", "--no-model"]
    assert main(["twin", source, "-o", str(out / "a.csv"), "--model", saved, *options]) == 0
    assert main(["generate", saved, "-o", str(out / "b.txt"), *options]) == 0
    for i in range(2):
        name = str(out / f"c-0000{i}-of-00002.txt")
        assert main(["generate", saved, "--shard", f"{i}/2", "-o", name, *options]) == 0
    assert not holds_a_model(out) and np.array_equal(
        kb.read(out / "c.txt").edges, kb.read(out / "b.txt").edges
    )
    kb.write(kb.load_model(saved).stream(rng=1).shard(1, 2), name, model=False)
    with pytest.raises(ValueError, match="different graphs"):
        kb.read(out / "c.txt")


def test_shards_without_a_model_are_resumed_and_never_mixed(models, tmp_path):
    distributed = pytest.importorskip("distributed")
    stream, path = models["groups"].stream(rng=424242), tmp_path / "t.bin"
    local = {"host": "127.0.0.1", "protocol": "tcp://", "dashboard_address": "127.0.0.1:0"}
    with distributed.Client(processes=False, n_workers=1, **local) as client:
        first, second = kb.cluster.write(stream, path, shards=2, client=client, model=False)
        written = first.stat().st_mtime_ns
        second.unlink()
        kb.cluster.write(stream, path, shards=2, client=client, model=False)
        assert first.stat().st_mtime_ns == written and not holds_a_model(tmp_path)
        assert np.array_equal(kb.read(path).edges, stream.to_graph().edges)
        for other, model in (stream, True), (stream.model.stream(rng=1), False):
            with pytest.raises(ValueError, match="another graph"):
                kb.cluster.write(other, path, shards=2, client=client, model=model)
