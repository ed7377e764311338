"""A set of shards is read as one graph, or refused."""

import numpy as np
import pytest

import kronbook as kb
from kronbook.formats.registry import WRITABLE

STREAM = kb.Kronecker([[0.9, 0.6], [0.4, 0.2]], 7, loops=False).stream(rng=0)


def written(folder, suffix, stream=STREAM, count=3):
    paths = [folder / f"g.v2-{i:05}-of-{count:05}{suffix}" for i in range(count)]
    for i, path in enumerate(paths):
        kb.write(stream.shard(i, count), path)
    return paths


@pytest.mark.parametrize("suffix", [*(x for x in WRITABLE.values() if x != ".graph"), ".txt.gz"])
def test_the_shards_are_the_sample(tmp_path, suffix):
    if suffix == ".parquet":
        pytest.importorskip("pyarrow")
    paths, whole = written(tmp_path, suffix), STREAM.to_graph()
    for name in (tmp_path / f"g.v2{suffix}", tmp_path, str(tmp_path / "g*"), paths[::-1]):
        graph = kb.read(name)
        assert (graph.n, graph.directed, graph.recipe) == (whole.n, True, whole.recipe)
        order = sorted if suffix in (".sg", ".e") else list
        assert order(graph.edges.tolist()) == order(whole.edges.tolist())
    assert np.array_equal(kb.read(paths[1]).recipe["shard"], [1, 3])


def test_a_set_that_is_not_whole_is_refused(tmp_path):
    paths = written(tmp_path, ".txt")
    kb.write(STREAM.model.stream(rng=1).shard(1, 3), paths[1])
    with pytest.raises(ValueError, match="different graphs"):
        kb.read(tmp_path)
    kb.write(STREAM.shard(0, 3), paths[1])
    with pytest.raises(ValueError, match="each of the 3 shards once"):
        kb.read(tmp_path)
    paths[1].unlink()
    with pytest.raises(ValueError, match=r"g\.v2-00001-of-00003\.txt"):
        kb.read(tmp_path / "g.v2.txt")
    written(tmp_path, ".el")
    with pytest.raises(ValueError, match="several sets"):
        kb.read(tmp_path)
    with pytest.raises(FileNotFoundError):
        kb.read(tmp_path / "other.txt")


def test_another_programs_parts_are_joined_by_label(tmp_path):
    for name, rows in {"part-0.csv": "1,2\n2,x\nx,y\n", "part-1.csv": "", "part-2.csv": "2,1\n"}.items():
        (tmp_path / name).write_text("source,target\n" + rows)
    (tmp_path / "_SUCCESS").touch()
    graph = kb.read(tmp_path)
    assert graph.labels[graph.edges].tolist() == [["1", "2"], ["2", "x"], ["x", "y"], ["2", "1"]]
    assert kb.read(tmp_path, bipartite=True).shape == (3, 4)
