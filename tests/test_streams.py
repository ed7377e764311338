"""One seed, one graph: for every model, whole or in shards, on any number of threads."""

import pickle

import numpy as np
import pytest

import kronbook as kb

SKEWED = "0.5 0.3; 0.15 0.05"
SIMPLE = {"directed": False, "duplicates": "merge", "loops": False}
MODELS = {
    "kronecker": lambda: kb.Kronecker("0.99 0.6; 0.45 0.2", 17),
    "kronecker-undirected": lambda: kb.Kronecker("1 0.6; 0.6 0.2", 16, directed=False, loops=False),
    "kronecker-certain": lambda: kb.Kronecker("1 1 0; 1 1 1; 0 1 1", 7),
    "kronecker-bipartite": lambda: kb.Kronecker("0.9 0.5 0.3; 0.6 0.2 0.1", 14),
    "graph500": lambda: kb.graph500(16, 17, weights=True),
    "graph500-simple": lambda: kb.graph500(16, simple=True, weights=True),
    "rmat-no-loops": lambda: kb.RMAT(SKEWED, 8, 600_001, loops=False, weights=True),
    "rmat-asymmetric-simple": lambda: kb.RMAT(SKEWED, 14, 900_000, **SIMPLE),
    "rmat-redraw": lambda: kb.RMAT(SKEWED, 14, 600_000, duplicates="redraw", scramble=True),
    "rmat-race": lambda: kb.RMAT(SKEWED, 8, 30_000, directed=False, duplicates="redraw"),
    "rmat-wide": lambda: kb.RMAT(SKEWED, 40, 700_000, duplicates="merge", scramble=True),
    "smooth": lambda: kb.SmoothKronecker(SKEWED, {2: 9, 3: 3}, 600_000, scramble=True),
    "smooth-simple": lambda: kb.SmoothKronecker(SKEWED, {2: 9, 3: 3}, 600_000, weights=True, **SIMPLE),
}


def joined(streams):
    chunks = [chunk for stream in streams for chunk in stream.with_weights()]
    return [np.concatenate(parts) for parts in zip(*chunks, strict=True) if parts[0] is not None]


def same(arrays, graph):
    expected = [array for array in (graph.edges, graph.weights) if array is not None]
    return all(np.array_equal(a, b) and a.dtype == b.dtype for a, b in zip(arrays, expected, strict=True))


@pytest.mark.parametrize("name", MODELS)
def test_sample_stream_and_shards_agree(name, monkeypatch):
    model = MODELS[name]()
    graph, stream = model.sample(rng=5), model.stream(rng=5)
    assert abs(len(graph.edges) / model.expected_edges - 1) < 0.01
    assert len(pickle.dumps(stream)) < 2000
    for threads in "1", "3":
        monkeypatch.setenv("NUMBA_NUM_THREADS", threads)
        assert same(joined([pickle.loads(pickle.dumps(stream))]), graph)
    assert same(joined(stream.shard(i, 3).shard(j, 2) for i in range(3) for j in range(2)), graph)


@pytest.mark.parametrize(
    "model",
    [kb.graph500(19, simple=True), kb.Kronecker("1 0.6; 0.6 0.2", 19, directed=False)],
    ids=["rmat", "coins"],
)
def test_shards_are_balanced(model):
    sizes = np.array([sum(map(len, model.stream(rng=0).shard(i, 16))) for i in range(16)])
    assert abs(sizes / sizes.mean() - 1).max() < 0.1


@pytest.mark.parametrize("simple", [False, True])
def test_a_shard_of_a_huge_graph_is_made_alone(simple):
    edges = kb.graph500(40, simple=simple).stream(rng=0).shard(77_777_777, 2**27).to_graph().edges
    assert abs(len(edges) / 2**17 - 1) < 0.15 and edges.max() >= 2**39


def test_more_shards_than_edges():
    for model in (
        kb.RMAT(SKEWED, 4, 5),
        kb.RMAT(SKEWED, 4, 5, duplicates="merge"),
        kb.Kronecker("1 0; 1 1", 2),
    ):
        stream = model.stream(rng=0)
        assert same(joined(stream.shard(i, 40) for i in range(40)), model.sample(rng=0))


def test_spilling_to_disk_gives_the_same_graph_and_cleans_up(tmp_path, monkeypatch):
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    model = kb.RMAT(SKEWED, 20, 3 * 10**6, duplicates="redraw")
    stream = model.stream(rng=0)
    assert "spilling" in repr(stream)
    chunks = iter(stream)
    next(chunks)
    assert list(tmp_path.iterdir())
    chunks.close()
    assert same(joined([stream]), model.sample(rng=0))
    assert not list(tmp_path.iterdir())


def test_a_stream_without_a_seed_still_repeats():
    stream = kb.graph500(6).stream()
    assert same(joined([stream]), stream.model.sample(rng=stream.seed))


@pytest.mark.parametrize("shard", [(3, 3), (-1, 3), (0, 0), (0.5, 2)])
def test_bad_shards(shard):
    with pytest.raises(ValueError, match="shard"):
        kb.graph500(6).stream(rng=0).shard(*shard)
