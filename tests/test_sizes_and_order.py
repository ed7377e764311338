"""Exact node counts, sorted output, and repeats as weights: in Python and on the command line."""

import pickle
from collections import Counter
from functools import partial

import numpy as np
import pytest
from scipy.io import mmread

import kronbook as kb
from kronbook.cli.parser import main
from kronbook.sampling.sorting import sort_tables

THETA = "0.5 0.3; 0.15 0.05"
SIZED = [kb.RMAT.from_nodes, partial(kb.SmoothKronecker.from_nodes, exact=True)]


def joined(stream, shards):
    return np.concatenate([stream.shard(i, shards).to_graph().edges for i in range(shards)])


@pytest.mark.parametrize("make", SIZED, ids=["rmat", "smooth"])
@pytest.mark.parametrize("duplicates", ["keep", "merge", "redraw"])
@pytest.mark.parametrize("n", [101, 1025, 4099])
def test_any_node_count_keeps_every_option(make, duplicates, n):
    model = make(THETA, n, 8 * n, directed=False, duplicates=duplicates, loops=False, scramble=True)
    graph = model.sample(rng=0)
    assert graph.n == n > graph.edges.max() and (graph.edges[:, 0] != graph.edges[:, 1]).all()
    assert len(graph.edges) == pytest.approx(model.expected_edges, rel=0.05 * (duplicates != "redraw"))
    assert duplicates == "keep" or len(graph.to_undirected().edges) == len(graph.edges)
    isolated = n - len(np.unique(graph.edges))
    assert abs(isolated - model.expected_isolated) < 4 * model.expected_isolated**0.5 + 1
    assert np.array_equal(joined(pickle.loads(pickle.dumps(model.stream(rng=0))), 3), graph.edges)


@pytest.mark.parametrize("make", SIZED, ids=["rmat", "smooth"])
@pytest.mark.parametrize("n", [1, 2, 5, 2**31 - 1, 2**31 + 1, 10**14 + 31])
def test_tiny_and_huge_node_counts(make, n):
    graph = make("1 1; 1 1", n, 2000).sample(rng=0)
    assert graph.n == n and graph.edges.min() >= 0 and 0.99 * n - 1 <= graph.edges.max() < n


def test_folding_to_half_forgets_the_last_level():
    model = kb.RMAT(THETA, 9, 500)
    assert np.array_equal(model.folded(256).sample(rng=0).edges, model.sample(rng=0).edges // 2)


@pytest.mark.parametrize(
    "model",
    [
        kb.graph500(8, weights=True),
        kb.RMAT(THETA, 7, 900),
        kb.RMAT(THETA, 7, 0),
        kb.Kronecker("0.9 0.5; 0.5 0.3", 8, directed=False),
        kb.MFNG("0.9 0.5; 0.5 0.3", [0.5, 0.5], 5, 77),
    ],
    ids=["weighted", "directed", "empty", "kronecker", "mfng"],
)
@pytest.mark.parametrize("symmetric", [False, True])
def test_sorted_edges_are_the_same_graph(model, symmetric):
    raw, ordered = model.sample(rng=3), model.sorted(symmetric=symmetric)
    weights = [0] * len(raw.edges) if raw.weights is None else raw.weights.tolist()
    rows = [
        (arc, w)
        for (u, v), w in zip(raw.edges.tolist(), weights, strict=True)
        for arc in ({(u, v), (v, u)} if symmetric else [(u, v) if raw.directed else (min(u, v), max(u, v))])
    ]
    rows.sort(key=lambda row: row[0])
    graph = ordered.sample(rng=3)
    assert graph.directed == (raw.directed or symmetric) and graph.n == raw.n
    assert graph.edges.tolist() == [list(arc) for arc, _ in rows]
    assert raw.weights is None or graph.weights.tolist() == [w for _, w in rows]
    assert np.array_equal(joined(ordered.stream(rng=3), 5), graph.edges)


def test_counts_survive_a_spill_which_leaves_nothing(monkeypatch, tmp_path):
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    monkeypatch.setattr("kronbook.models.sorted.sort_tables", partial(sort_tables, run=2**16))
    model = kb.RMAT(".3 .1 .1; .1 .1 0", 6, 1_100_000)
    chunks = model.sorted(counts=True).stream(rng=0).with_weights()
    found = [next(chunks)]
    assert list(tmp_path.iterdir())
    edges, weights = map(np.concatenate, zip(*found, *chunks, strict=True))
    keys, times = np.unique(model.sample(rng=0).edges @ [3**6, 1], return_counts=True)
    assert np.array_equal(edges @ [3**6, 1], keys) and np.array_equal(weights, times)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("suffix", ["txt", "csv", "wel", "mtx", "parquet"])
def test_counts_are_written_as_they_are(tmp_path, suffix):
    model = kb.RMAT(THETA, 6, 2000)
    kb.write(model.sorted(counts=True).stream(rng=0), path := tmp_path / f"g.{suffix}")
    graph = kb.read(path)
    tally = Counter(map(tuple, model.sample(rng=0).edges.tolist()))
    assert dict(zip(map(tuple, graph.edges.tolist()), graph.weights.tolist(), strict=True)) == tally


def test_a_solver_gets_a_symmetric_matrix_and_can_make_it_again(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    line = "generate graph500 --nodes 1009 --noise 0.1 --duplicates count --symmetric --seed 1 -o a.mtx"
    assert main(line.split()) == main(["generate", "a.mtx", "-o", "b.mtx"]) == 0
    matrix = mmread("a.mtx").toarray()
    assert matrix.shape == (1009, 1009) and (matrix == matrix.T).all() and np.triu(matrix).sum() == 16 * 1009
    assert (tmp_path / "a.mtx").read_bytes() == (tmp_path / "b.mtx").read_bytes()


@pytest.mark.parametrize("words", ["rmat --edges 99", "smooth --edges 99", "kronecker"])
def test_the_command_meets_a_prime_node_count(tmp_path, words):
    options = ["--initiator", "0.9 0.5; 0.5 0.3", "--nodes", "211", "--sorted", "-o", str(tmp_path / "g.txt")]
    assert main(["generate", *words.split(), *options]) == 0
    graph = kb.read(tmp_path / "g.txt", duplicates="keep")
    assert graph.n == 211 and graph.edges.tolist() == sorted(graph.edges.tolist()) != []


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: kb.graph500(8).folded(300), "more levels"),
        (lambda: kb.graph500(20).folded(300), "fewer levels"),
        (lambda: kb.RMAT.from_nodes("1 1 1; 1 1 1", 300, 9), "square"),
        (lambda: kb.RMAT.from_nodes(THETA, 3, 10, duplicates="redraw"), "only 9 are possible"),
        (lambda: kb.graph500(8, weights=True).sorted(counts=True), "weights of its own"),
        (lambda: kb.RMAT("1 1 1; 1 1 1", 3, 9).sorted(symmetric=True), "bipartite"),
        (lambda: kb.graph500(32).sorted(), "fewer than"),
    ],
)
def test_what_cannot_be_met_is_refused(call, cause):
    with pytest.raises(ValueError, match=cause):
        call()
