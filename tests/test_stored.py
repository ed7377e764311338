"""Model files of every released format keep opening. Never regenerate the files in tests/stored/."""

import json
import pickle
from pathlib import Path

import pytest

import kronbook as kb
from kronbook.models.storage import FAMILIES

STORED = sorted((Path(__file__).parent / "stored").glob("*.json"))
THETA = "0.5 0.3; 0.15 0.05"
EXPECTED = {
    "kronecker": lambda: kb.Kronecker("0.9 0.5; 0.5 0.1", 9, directed=False, loops=False),
    "kronecker-levels": lambda: kb.Kronecker.from_levels(["0.9 0.5 0.2; 0.4 0.3 0.1", "1 0; 0.5 1"]),
    "rmat": lambda: kb.RMAT(THETA, 9, 2000, duplicates="merge", scramble=True, weights=True),
    "rmat-levels": lambda: kb.RMAT.from_levels([THETA, "0.25 0.25; 0.5 0"], 7, duplicates="redraw"),
    "smooth": lambda: kb.SmoothKronecker(THETA, {2: 5, 3: 2}, 1000, directed=False, loops=False),
}


def test_every_family_has_a_stored_file():
    assert {type(kb.load_model(path)).__name__ for path in STORED} == set(FAMILIES)
    assert set(EXPECTED) <= {path.stem for path in STORED}


@pytest.mark.parametrize("path", STORED, ids=lambda path: path.stem)
def test_a_stored_model_opens_whole(path, tmp_path):
    model = kb.load_model(path)
    assert json.loads(path.read_text())["model"]["arguments"].items() <= model._arguments().items()
    assert path.stem not in EXPECTED or model == EXPECTED[path.stem]()
    model.save(tmp_path / "again.json")
    assert kb.load_model(tmp_path / "again.json") == model == pickle.loads(pickle.dumps(model))
    sample = model.sample(rng=0)
    if isinstance(sample, kb.Database):  # its recipe has the seed, and leaves the model out
        assert sample.recipe["seed"] == 0 and not sample.broken()
    else:
        assert getattr(sample, "graph", sample).recipe["model"] == model._describe()


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_model_saved_again_by_an_editor(tmp_path, encoding):
    (path := tmp_path / "m.json").write_text(
        json.dumps(json.loads(STORED[0].read_text()), indent=2), encoding
    )
    assert kb.load_model(path) == kb.load_model(STORED[0])


def test_absurd_model_files_are_refused(tmp_path):
    path = tmp_path / "m.json"
    path.write_text('{"model":' + "[" * 10**6)
    with pytest.raises(ValueError, match="not whole JSON"):
        kb.load_model(path)
    with path.open("r+b") as file:
        file.truncate(2**31)
    with pytest.raises(ValueError, match="the limit is"):
        kb.load_model(path)
    for arguments in (
        {"initiator": [[1]], "k": 10**9},
        {"levels": [[[1]]] * 999},
        {"initiator": {"a": 1}, "k": 1},
        7,
    ):
        path.write_text(json.dumps({"model": {"format": 1, "family": "Kronecker", "arguments": arguments}}))
        with pytest.raises(ValueError, match="cannot load a model"):
            kb.load_model(path)


def test_a_stored_shard_tells_its_place_with_or_without_its_edges():
    path = Path(__file__).parent / "stored/shard/part.el"
    graph = kb.read(path, duplicates="keep")
    assert (graph.recipe["seed"], graph.recipe["shard"], len(graph.edges)) == (1, [2, 8], 16)
    assert kb.load_model(path) == kb.load_model(f"{path}.kronbook.json") == kb.graph500(3)
