"""Twins with tables and features: what they keep, what they never store, and their files."""

import datetime
import json
import os
import pickle
import warnings
from decimal import Decimal
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import sparse, stats

import kronbook as kb
from kronbook.cli.parser import main
from kronbook.layers.table.summary import Summary

pytestmark = pytest.mark.filterwarnings("ignore:.*the twin misses")
N = 400


def table(n, seed=0):
    """A column of every kind."""
    rng = np.random.default_rng(seed)
    days = pd.Series(pd.Timestamp("2020-01-01") + pd.to_timedelta(rng.integers(0, 900, n), "D"))
    some = rng.random(n) < 0.8
    return pd.DataFrame(
        {
            "price": np.where(some, rng.choice([-1, 1], n) * rng.uniform(70, 100, n), np.nan).round(2),
            "visits": rng.poisson(3, n).astype(np.int16),
            "floor": pd.array(np.where(some, rng.integers(0, 9, n), None), "Int64"),
            "active": rng.random(n) < 0.3,
            "plan": pd.Series(rng.choice(["free", "pro, yearly", "007"], n)).where(some),
            "size": pd.Categorical(rng.choice([*"SML"], n), [*"SML"], ordered=True),
            "joined": days.where(some),
            "seen": days.dt.tz_localize("Asia/Tokyo"),
            "born": [datetime.date(1960 + x, 1, 1) for x in rng.integers(0, 40, n)],
            "fee": [Decimal(int(x)) / 4 for x in rng.integers(0, 400, n)],
            "name": [f"Secret Person{i}" for i in range(n)],
            "constant": 7,
            "empty": np.nan,
        }
    )


@pytest.fixture(scope="module")
def real():
    edges = np.array(nx.planted_partition_graph(4, N // 4, 0.06, 0.004, seed=0).edges)
    people = table(N).assign(team=np.repeat([*"abcd"], N // 4))
    words = sparse.random_array((N, 90), density=0.05, rng=0, format="csr") > 0
    return kb.Graph(edges, N, False, node_data=people, edge_data=table(len(edges), 1), features=words)


@pytest.fixture(scope="module")
def fit(real):
    return kb.fit_twin(real, rng=0)


@pytest.fixture(scope="module")
def large(fit):
    model = fit.model.scaled(4 * N + 3)
    assert model._layout().districts > 1
    return model


def assert_same(a, b):
    assert np.array_equal(a.edges, b.edges)
    for x, y in (a.node_data, b.node_data), (a.edge_data, b.edge_data):
        assert (x is None and y is None) or pd.testing.assert_frame_equal(x, y) is None
    assert type(a.features) is type(b.features)
    assert a.features is None or (
        a.features.dtype == b.features.dtype and (a.features != b.features).sum() == 0
    )


@pytest.mark.parametrize("part", ["node_data", "edge_data"])
def test_types_ranges_places_gaps_and_shares_missing_are_kept(real, large, part):
    a, b = getattr(real, part), getattr(large.sample(rng=1), part)
    assert b.dtypes.equals(a.dtypes) and b.name.is_unique and (b.constant == 7).all()
    assert (a.isna().mean() - b.isna().mean()).abs().max() < 0.03
    for name in "price", "visits", "floor", "joined", "seen", "born", "fee":
        x, y = a[name].dropna(), b[name].dropna()
        assert x.min() <= y.min() and y.max() <= x.max()
        assert stats.ks_2samp(*np.split(pd.concat([x, y]).rank().to_numpy(float), [len(x)])).statistic < 0.04
    assert b.price.equals(b.price.round(2)) and not (b.price.abs() < 70).any()
    assert (b.seen == b.seen.dt.normalize()).all() and (b.price.isna() == b.plan.isna()).all()


def test_free_text_is_never_stored_and_the_notes_say_so(fit, real, tmp_path):
    fit.model.save(tmp_path / "m.json")
    assert "Secret" not in (tmp_path / "m.json").read_text()
    assert sum("'name'" in note and "placeholders" in note for note in fit.notes) == 2
    assert any("'team' is the main category" in note for note in fit.notes)
    assert_same(kb.load_model(tmp_path / "m.json").sample(rng=3), fit.model.sample(rng=3))


def test_min_cell_leaves_no_small_count_rare_level_or_outlier(real):
    people = real.node_data[["price", "plan", "visits"]]
    people.loc[0, ["price", "plan"]] = 98765.43, "unheard of"
    words = real.features.tolil()
    words[:, 0], words[0, 0] = False, True
    weights = np.r_[55555.0, np.random.default_rng(0).integers(1, 30, len(real.edges) - 1)]
    graph = kb.Graph(real.edges, N, False, weights=weights, node_data=people, features=words)
    model = kb.fit_twin(graph, edge_data=real.edge_data[["plan"]], min_cell=10, rng=0).model

    def counts(part):
        for key, x in (
            part.items() if isinstance(part, dict) else enumerate(part) if isinstance(part, list) else ()
        ):
            yield from np.ravel(x) if key in ("counts", "missing", "totals", "rare", "ranks") else counts(x)

    parts = {name: layer.to_json() for name, layer in model._layers.items()}
    assert len(parts) == 4 and min(filter(None, counts(parts))) >= 10 and "unheard" not in json.dumps(parts)
    twin = model.scaled(5 * N).sample(rng=0)
    assert twin.node_data.price.max() <= 100 and twin.weights.max() < 30


def test_a_summary_is_far_smaller_than_its_table():
    rows = table(20_000)
    assert len(json.dumps(Summary.fit(rows).to_json())) < len(rows.to_csv()) / 50


@pytest.mark.parametrize("suffix", ["csv", "parquet"])
def test_a_graph_a_stream_and_its_shards_are_read_back(large, real, suffix, tmp_path):
    pytest.importorskip("pyarrow")
    stream, path = large.stream(rng=2), tmp_path / f"twin.{suffix}"
    labelled = kb.as_graph(real._with(labels=np.array([f"=n{i}" for i in range(N)], object)))
    for source, graph in (stream, whole := large.sample(rng=2)), (labelled, labelled):
        kb.write(source, path)
        assert_same(kb.read(path), graph)
    (folder := tmp_path / "shards").mkdir()
    for i in range(3):
        kb.write(stream.shard(i, 3), folder / f"t-{i:05}-of-00003.{suffix}")
    assert_same(kb.read(folder), whole)
    assert kb.read(folder / f"t-00001-of-00003.{suffix}").node_data is None


def test_companions_are_checked_and_cleared(real, tmp_path):
    with pytest.warns(UserWarning, match="edges' columns were left out"):
        kb.write(real, path := tmp_path / "g.mtx")
    assert kb.read(path).node_data.equals(real.node_data)
    (nodes := tmp_path / "g.mtx.nodes.csv").write_text(nodes.read_text().replace("free", "paid"))
    with pytest.raises(ValueError, match=r"nodes\.csv was edited"):
        kb.read(path)
    kb.write(kb.Graph(real.edges, N), path)
    assert [file.name for file in tmp_path.iterdir()] == ["g.mtx"]


def test_a_cluster_task_signs_the_tables_and_mends_a_lost_one(fit, tmp_path):
    pytest.importorskip("distributed")
    stream = pickle.loads(pickle.dumps(fit.model.stream(rng=2)))
    for _ in range(2):
        for file in tmp_path.glob("*1-of-*nodes.parquet"):
            file.unlink()
        for task in kb.cluster._tasks(stream, tmp_path / "t.parquet", 2, "parquet"):
            assert (
                sum("nodes" in x["name"] for x in kb.cluster._make(task, kb.__version__)["companions"]) == 1
            )
    assert_same(kb.read(tmp_path / "t.parquet"), whole := stream.to_graph())
    assert kb.cluster.dataframe(stream, shards=2).visits.sum().compute() == whole.edge_data.visits.sum()


def test_a_stored_graph_keeps_its_columns():
    graph = kb.read(Path(__file__).parent / "stored/columns/wood.csv")
    assert graph.node_data.kind.tolist() == ["broad", "broad", "needle"] and graph.node_data.kind.cat.ordered
    assert graph.edge_data.since.dt.year.tolist() == [1999] and np.array_equal(
        graph.features.toarray(), np.eye(3)
    )


@pytest.mark.parametrize("width", [0, 3, 60])
def test_two_sides_weights_and_dense_features(width, tmp_path):
    rng = np.random.default_rng(0)
    edges = np.unique(np.c_[rng.integers(0, 150, 900), rng.integers(0, 50, 900)], axis=0)
    labels, weights = (
        [f"u{i}" for i in range(150)] + [f"i{i}" for i in range(50)],
        rng.integers(1, 6, len(edges)),
    )
    users, likes = (
        pd.DataFrame({"age": rng.integers(18, 70, 150)}, labels[:150]),
        pd.DataFrame({"liked": weights > 3}),
    )
    graph, features = (
        kb.Graph(edges, (150, 50), labels=labels, weights=weights),
        rng.random((200, width), np.float32),
    )
    stream = (
        kb.fit_twin(graph, node_data=users, edge_data=likes, features=features, rng=0)
        .model.scaled(4000)
        .stream(rng=0)
    )
    twin = stream.to_graph()
    assert np.array_equal(twin.node_data.age.isna(), np.arange(twin.n) >= twin.shape[0])
    assert (twin.edge_data.liked == (twin.weights > 3)).mean() > 0.99
    assert twin.features.shape == (4000, width) and twin.features.dtype == np.float32
    kb.write(stream, tmp_path / "t.csv")
    assert_same(kb.read(tmp_path / "t.csv"), twin)
    assert np.array_equal(np.load(tmp_path / "t.csv.features.npy"), twin.features)


def test_each_event_of_a_log_has_a_row():
    rng = np.random.default_rng(0)
    edges = np.array(nx.gnm_random_graph(100, 400, seed=0, directed=True).edges).repeat(5, 0)
    times = rng.uniform(0, 1000, len(edges))
    events = pd.DataFrame({"app": np.where(times < 500, "old", "new")})
    twin = kb.twin(kb.Graph(edges, 100, times=times), times=True, edge_data=events, rng=0)
    assert len(twin.edge_data) == len(twin.times) > 1500
    assert ((twin.edge_data.app == "old") == (twin.times < 500)).mean() > 0.9


@pytest.mark.parametrize(
    "graph", [nx.empty_graph(1), nx.empty_graph(30), nx.path_graph(2), nx.star_graph(25)], ids=str
)
@pytest.mark.parametrize("min_cell", [1, 5])
def test_tiny_graphs_give_the_obvious_result(graph, min_cell):
    n, m = len(graph), graph.size()
    tables = {"node_data": table(n), "edge_data": table(m), "features": np.eye(n, 50)}
    with warnings.catch_warnings():
        warnings.simplefilter("error", RuntimeWarning)
        twin = kb.twin(graph, **tables, min_cell=min(min_cell, n), rng=0)
    assert twin.node_data.shape == (n, 13) and twin.features.shape == (n, 50)
    assert twin.edge_data.shape == (len(twin.edges), 13)


def test_weights_keep_their_gaps_places_and_range(real):
    rng, m = np.random.default_rng(0), len(real.edges)
    signed, cents = rng.choice([-1, 1], m) * rng.uniform(0.7, 1, m), rng.lognormal(3, 2, m).round(2)
    for weights in signed, cents, signed * 1.79e308:
        drawn = kb.twin(kb.Graph(real.edges, N, False, weights=weights), scale=5, rng=0).weights
        assert (
            weights.min() <= drawn.min()
            and drawn.max() <= weights.max()
            and abs(drawn).min() >= abs(weights).min()
        )
        assert weights is not cents or np.array_equal(drawn, drawn.round(2))


def test_compare_tells_a_twin_from_shuffled_rows(real, fit):
    shuffled = kb.as_graph(
        real, node_data=real.node_data.sample(frac=1, random_state=0).reset_index(drop=True)
    )
    twin, wrong = (kb.compare(real, x).scores.iloc[:, 0] for x in (fit.model.sample(rng=1), shuffled))
    for name in "node columns across edges", "learning from neighbours' values":
        assert twin[name] < wrong[name] / 2
    assert twin[["node columns", "edge columns", "features per node"]].max() < 0.05


def test_conversions_carry_the_columns(real):
    graph, again = real.to_networkx(), real.to_pandas()
    assert dict(graph.nodes(data="visits")) == real.node_data.visits.to_dict()
    assert again.iloc[:, 2:].equals(real.edge_data)
    back = kb.as_graph(graph, node_data=["visits", "floor"], edge_data="active")
    assert (
        back.node_data.floor.equals(real.node_data.floor)
        and back.edge_data.active.sum() == again.active.sum()
    )
    pytest.importorskip("igraph")
    assert real.to_igraph().es["visits"] == again.visits.tolist()


@pytest.mark.filterwarnings("ignore::DeprecationWarning", "ignore::FutureWarning")
def test_pytorch_geometric_gets_tensors(fit):
    pytest.importorskip("torch_geometric")
    data = (twin := fit.model.sample(rng=0)).to_pyg()
    assert data.validate() and data.is_undirected() and data.x.is_sparse and data.x.shape == (N, 90)
    assert [data.levels["y"][i] for i in data.y] == twin.node_data.team.tolist()
    assert data.visits.tolist() == twin.node_data.visits.tolist()
    assert data.visits_.tolist() == 2 * twin.edge_data.visits.tolist()
    assert (kb.as_graph(data, features=data.x).features != twin.features).nnz == 0


def test_the_command_finds_the_ids_or_asks(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)
    club = nx.karate_club_graph()
    pd.DataFrame(
        [(f"p{u}", f"p{v}", "ab"[u % 2]) for u, v in club.edges], columns=["source", "target", "via"]
    ).to_csv("e.csv", index=False)
    people = pd.DataFrame({"age": [d for _, d in club.degree], "who": [f"p{u}" for u in club]})[::-1]
    people.to_csv("n.csv", index=False)
    np.save("x.npy", people[["age"]].to_numpy())
    words = [
        "twin",
        "e.csv",
        "--node-data",
        "n.csv",
        "--edge-data",
        "--features",
        "x.npy",
        "--seed",
        "0",
        "-o",
        "t.csv",
    ]
    assert not main([*words, "--compare"])
    assert "by its column 'who'" in capsys.readouterr().out
    twin = kb.read("t.csv")
    assert [*twin.node_data, *twin.edge_data] == ["age", "via"]
    for column in twin.node_data.age, twin.features[:, 0]:
        assert stats.spearmanr(column, np.bincount(twin.edges.ravel())).statistic > 0.5
    for rows, message in [
        (people[["age"]], "--node-id"),
        (people[1:], "the table has no row for 1 of the 34 nodes, such as 'p33'"),
        (pd.concat([people, people[:1]]), "more than one row for the id 'p33'"),
    ]:
        rows.to_csv("n.csv", index=False)
        assert main(words) and message in capsys.readouterr().err


@pytest.mark.data
def test_learners_score_on_a_twin_of_cora_as_on_cora():
    stored = np.load(Path(os.environ["KRONBOOK_DATA"], "columns", "cora.npz"))
    links, words = (
        sparse.csr_array(tuple(stored[f"{x}_{y}"] for y in ("data", "indices", "indptr")))
        for x in ("adj", "attr")
    )
    cora = kb.as_graph(links, directed=False, node_data={"class": stored["labels"]}, features=words)
    cora = kb.as_graph(cora._with(weights=None), node_data=cora.node_data.astype(str))
    scores = kb.compare(cora, kb.twin(cora, rng=0)).scores.iloc[:, 0]
    assert len(learning := scores.filter(like="learning")) == 3 and learning.max() < 0.04
