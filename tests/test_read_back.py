"""Whatever we write, we read back equal, or we refuse to write it."""

import io
import warnings
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import kronbook as kb
from kronbook.core.columns import Block, Role
from kronbook.core.stream import EdgeStream, Outline, share
from kronbook.formats.read import read_recipe
from kronbook.formats.registry import FORMATS

PATH = [[0, 1], [1, 2]]
STORED = Path(__file__).parent / "stored"


@dataclass(frozen=True)
class Staff:
    """A model with categories, weights of any type and a long description."""

    weights: tuple = (3, 70_000)
    kind: str = "int64"
    nodes: int = 5

    def _outline(self):
        return Outline((self.nodes,) * 2, False, 2, loops=False, columns=self._columns(slice(0)))

    def _columns(self, rows):
        return {Role.WEIGHT: np.array(self.weights[rows], self.kind)} if self.weights else {}

    def _describe(self):
        return {"family": "Staff", "arguments": {"table": [0.123456789] * 17_000, "text": "a b {m} é"}}

    def _chunks(self, seed, span):
        for i in share(2, span):
            yield Block(np.array(PATH[i : i + 1], np.int32), self._columns(slice(i, i + 1)))

    def _group_runs(self):
        return iter([(0, 2, "=sales"), (2, self.nodes - 2, "R&D, north")])


WEIGHTS = [
    [True, False],
    [np.nan, 1.5],
    [np.nan, np.nan],
    [np.inf, -np.inf],
    [1e300, 5e-324],
    [-(2**63), 2**63 - 1],
    [2**53 + 1, 1],
    [1_600_000_000, 1_700_000_000],
    np.array([2**64 - 1, 0], np.uint64),
    np.array([200, 3], np.uint8),
    np.array([0.1, 65504], np.float16),
    np.array([np.nan, 3e38], np.float32),
    np.array([1, 2], np.longdouble) / 3,
]


@pytest.mark.parametrize("weights", WEIGHTS, ids=str)
def test_odd_weights(path, format, weights):
    graph = kb.Graph(PATH, 3, False, weights=weights)
    with warnings.catch_warnings(record=True) as said:
        warnings.simplefilter("always")
        try:
            kb.write(graph, path)
        except ValueError:
            assert format not in ("snap", "csv", "mtx", "graphalytics") and not list(path.parent.iterdir())
            return
    back = kb.read(path).weights
    if not FORMATS[format].weights:
        assert back is None and "left out" in str(said[0].message)
    elif said:
        assert "rounded" in str(said[0].message) and graph.weights.dtype.kind == "f"
        assert np.array_equal(back, graph.weights.astype(np.float32), equal_nan=True)
    else:
        assert (
            np.array_equal(back, graph.weights, equal_nan=True)
            and back.dtype.kind in graph.weights.dtype.kind + "i"
        )


@pytest.mark.parametrize("format", ["snap", "csv", "parquet"], indirect=True)
def test_odd_times_and_labels(path):
    days = np.array(["NaT", "1500-01-02"], "datetime64[D]")
    for times in days, days.astype("datetime64[us]"), np.array([2**64 - 1, 0], np.uint64), [np.nan, np.inf]:
        kb.write(graph := kb.Graph(PATH, 3, times=times), path)
        assert np.array_equal(kb.read(path).times, graph.times, equal_nan=True)
    with pytest.warns(match="labels became text"):
        kb.write(kb.Graph(PATH, 3, labels=[(0, 1), 2.5, "x"]), path)
    for label in "x" * 2**21, "x\n" * 2000, "\ud800":
        try:
            kb.write(graph := kb.Graph(PATH, 3, labels=[label, "a", "b"]), path)
        except ValueError:
            continue
        assert kb.read(path).labels.tolist() == graph.labels.tolist()


def test_repeats_whose_sum_does_not_fit(tmp_path):
    with pytest.raises(ValueError, match="add up"):
        kb.write(kb.Graph([[0, 1]] * 2, 2, False, weights=[2**30] * 2), tmp_path / "g.graph")
    with pytest.warns(UserWarning, match="keeping the lightest"):  # Graphalytics adds nothing up
        kb.write(kb.Graph([[0, 1]] * 2, 2, False, weights=[2**62 + 1, 2**62]), tmp_path / "g.e")
    assert kb.read(tmp_path / "g.e").weights.tolist() == [2**62]


@pytest.mark.filterwarnings("ignore:to fit the format .*(left out|rounded)")
@pytest.mark.parametrize(
    "model", [Staff(), Staff((0.1, 1e10 / 3), "float64"), Staff((2.0, 900.0), "float64")], ids=str
)
def test_a_stream_keeps_its_weights_groups_and_long_recipe(path, format, model):
    stream = EdgeStream(model, 0)
    if format in ("wel", "metis") and model.weights[0] == 0.1:
        with pytest.raises(ValueError, match="whole weights"):
            kb.write(stream, path)
        return
    kb.write(stream, path)
    back, weights = kb.read(path), np.array(model.weights, model.kind)
    assert back.recipe == stream.recipe and read_recipe(path)["model"] == model._describe()
    assert back.groups.tolist() == ["=sales"] * 2 + ["R&D, north"] * 3
    if FORMATS[format].weights:
        assert (back.weights == (weights.astype(np.float32) if "graph500" in format else weights)).all()
    if format in ("mtx", "metis"):  # GAP skips 200 bytes of a comment
        assert max(map(len, path.read_bytes().splitlines(True))) <= 200


@pytest.mark.parametrize(
    "groups", [[5, -1, 5, 2**70], ["'a", "", "é\n", "007"], [1, "1", None, 0.5]], ids=str
)
def test_groups_come_back_and_go_with_their_graph(path, groups):
    kb.write(kb.Graph(PATH, 4, False, labels=list("wxyz"), groups=groups), path)
    assert kb.read(path).groups.tolist() == groups
    kb.write(kb.Graph(PATH, 4, False), path)
    assert kb.read(path).groups is None and not list(path.parent.glob("*groups*"))


def test_the_table_of_groups(tmp_path):
    graph, table = kb.Graph(PATH, 3, labels=list("xyz"), groups=list("aab")), tmp_path / "g.txt.groups.csv"
    kb.write(graph, path := tmp_path / "g.txt")
    assert pd.read_csv(table).to_dict("list") == {"node": list("xyz"), "group": list("aab")}
    table.write_bytes(table.read_bytes().replace(b"\n", b"\r\n"))
    assert kb.read(path).groups.tolist() == list("aab")
    table.write_text(table.read_text().replace("z,b", "z,a"))
    with pytest.raises(ValueError, match="was edited"):
        kb.read(path)
    table.unlink()
    with pytest.warns(match="is missing"):
        assert kb.read(path).groups is None
    with pytest.warns(match="groups were left out"):
        kb.write(graph, io.BytesIO())


def test_a_set_of_shards_has_one_table_of_groups(tmp_path):
    stream = EdgeStream(Staff((), nodes=400_000), 0)
    for i in range(3):  # the first has no edges
        kb.write(stream.shard(i, 3), tmp_path / f"g-0000{i}-of-00003.bin")
    assert [x.name for x in tmp_path.glob("*.csv")] == ["g-00000-of-00003.bin.groups.csv"]
    assert kb.read(tmp_path / "g.bin").groups.tolist() == stream.to_graph().groups.tolist()


@pytest.mark.parametrize("name", ["g.bin", "g.txt", "g.e"])
def test_writers_that_race_leave_one_graph_whole(tmp_path, name):
    graphs = [kb.Graph([[0, i + 1]], 9 + i, labels=[f"{i}-{k}" for k in range(9 + i)]) for i in range(4)]
    with ThreadPoolExecutor(4) as pool, warnings.catch_warnings(action="error"):
        for _ in range(15):
            list(pool.map(kb.write, graphs, [tmp_path / name] * 4))
            back = kb.read(tmp_path / name)
            assert back.labels.tolist() == graphs[back.edges[0, 1] - 1].labels.tolist()
    assert not list(tmp_path.glob(".*"))


@pytest.mark.parametrize("other", ["x.v", "x.properties"])
def test_another_programs_companion_is_left_alone(tmp_path, other):
    graph = kb.Graph(PATH, 3)
    for _ in range(2):  # in an empty folder, and then after a write of ours
        (tmp_path / other).write_text("theirs\n")
        before = {x: x.read_bytes() for x in tmp_path.iterdir()}
        with pytest.raises(FileExistsError, match=other):
            kb.write(graph, tmp_path / "x.e")
        assert {x: x.read_bytes() for x in tmp_path.iterdir()} == before
        (tmp_path / other).unlink()
        assert kb.write(graph, tmp_path / "x.e") == kb.write(graph, tmp_path / "x.e") == 2


def test_graphalytics_lists_its_algorithms_with_their_parameters(tmp_path):
    kb.write(kb.Graph(PATH, 3, False, labels=[10, 20, 30], weights=[0.5, 2]), tmp_path / "x.e")
    facts = dict(line.split(" = ") for line in (tmp_path / "x.properties").read_text().splitlines()[1:])
    assert facts["graph.x.algorithms"] == "bfs, cdlp, lcc, pr, sssp, wcc"
    assert facts["graph.x.bfs.source-vertex"] == facts["graph.x.sssp.source-vertex"] == "20"
    keys = "cdlp.max-iterations", "pr.damping-factor", "pr.num-iterations", "sssp.weight-property"
    assert all(f"graph.x.{key}" in facts for key in keys)


def test_stored_groups_still_open():
    assert kb.read(STORED / "groups" / "path.txt").groups.tolist() == ["a", "a", "=b", "a"]


def test_a_set_of_ours_from_before_its_properties_were_marked_is_replaced(tmp_path):
    for name in ("path.e", "path.v", "path.properties", "path.e.kronbook.json"):
        (tmp_path / name).write_bytes((STORED / "graphs" / name).read_bytes())
    kb.write(kb.Graph(PATH, 30), tmp_path / "path.e")
    assert kb.read(tmp_path / "path.e").n == 30
