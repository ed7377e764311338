"""Comparisons, the adjacency picture and the Chung-Lu control."""

import pickle
from pathlib import Path
from types import SimpleNamespace

import matplotlib.pyplot as plt
import networkx as nx
import numpy as np
import pandas as pd
import pytest

import kronbook as kb

pytestmark = pytest.mark.filterwarnings("error")
MODEL = kb.Kronecker("0.99 0.7; 0.4 0.25", 8)


@pytest.fixture(autouse=True)
def close_figures():
    yield
    plt.close("all")


@pytest.fixture(scope="module")
def real():
    return MODEL.sample(rng=7)


def test_every_kind_of_candidate(real):
    frame = pd.DataFrame(real.edges, columns=["source", "target"])
    others = [real.to_networkx(), real.to_scipy(), real.edges, frame, MODEL.stream(rng=7)]
    report = kb.compare(real, *others, MODEL, SimpleNamespace(model=MODEL), samples=2)
    assert list(report.table)[-3:] == ["synthetic 5", "Kronecker 1", "Kronecker 2"]
    assert report.scores.iloc[:, :5].to_numpy().max() < 1e-6 < report.scores.iloc[:, 5:].to_numpy().min()
    assert report.table["Kronecker 1"].equals(report.table["Kronecker 2"])
    assert report.table.loc["reciprocity", "real"] == pytest.approx(
        nx.reciprocity(nx.DiGraph([(u, v) for u, v in real.edges.tolist() if u != v]))
    )


def test_the_true_model_ranks_first_and_reports_repeat(real):
    wrong = kb.Kronecker("0.6 0.57; 0.57 0.6", 8)
    first, again, other = (
        kb.compare(real, wrong, MODEL, names=["wrong", "true"], rng=seed) for seed in (0, 0, 1)
    )
    assert first.ranking == ["true", "wrong"] and repr(first) == repr(again) != repr(other)
    assert pickle.loads(pickle.dumps(first)).table.equals(first.table)


def test_padding_shows_in_the_table_and_nowhere_else(real):
    report = kb.compare(real, kb.Graph(real.edges * 5, 2000))
    differs = report.table["real"] != report.table["synthetic"]
    assert list(report.table.index[differs]) == ["nodes", "isolated nodes"] and not report.scores.any(
        axis=None
    )


def test_sampled_distances_are_announced():
    graph = nx.gnm_random_graph(1500, 4000, seed=0)
    assert "real: distances are sampled" in repr(kb.compare(graph, exact=False))
    assert "sampled" not in repr(kb.compare(graph))


@pytest.mark.parametrize(
    "graph",
    [kb.Graph([(0, 1)], 2), kb.Graph([(0, 0)], 1), kb.Graph([(0, 1), (1, 1)], (2, 3)), nx.star_graph(5)],
)
def test_tiny_and_edgeless_graphs(graph):
    report = kb.compare(graph, kb.Graph([], 0), kb.Graph([], 3), graph, control=True, samples=2)
    assert not report.scores["synthetic 3"].any() and report.scores.stack().between(0, 1).all()
    assert "<img" in report._repr_html_()


def test_files_and_axes(real, tmp_path):
    report = kb.compare(real, MODEL, names=["<a>", "_$b^$"], samples=2)
    starts = {"png": b"\x89PNG", "pdf": b"%PDF", "csv": b"measure,<a>", "html": b"<!doctype"}
    for suffix, start in starts.items():
        report.save(path := tmp_path / f"report.{suffix}")
        assert path.read_bytes().startswith(start)
    assert not plt.get_fignums() and b"<a>" not in path.read_bytes()
    saved = pd.read_csv(tmp_path / "report.csv", index_col=0)
    assert saved.loc["distance: overall", "_$b^$"] == pytest.approx(report.scores.iloc[-1, 0])
    with pytest.raises(ValueError, match="extension"):
        report.save(tmp_path / "report.xyz")
    assert len(list(tmp_path.iterdir())) == len(starts)
    figure, panels = plt.subplots(2, 4)
    assert report.plot(ax=panels) is figure and all(len(ax.lines) == 2 for ax in panels.flat)
    with pytest.raises(ValueError, match="8 axes"):
        report.plot(ax=panels[0, 0])


@pytest.mark.parametrize("directed, given", [(False, 6), (False, 8), (True, 8), (True, 10)])
def test_axes_are_filled_in_the_order_of_the_scores(real, directed, given):
    report = kb.compare(real if directed else real.to_undirected(), real)
    assert len(report.plot().axes) == len(report.scores) - 1 == 8 + 2 * directed
    report.plot(ax=(panels := plt.subplots(2, given // 2)[1]))
    titles = [ax.get_title() for ax in panels.flat]
    assert titles == [ax.get_title() for ax in report.plot().axes][:given] and titles[5] == "Clustering"


def test_cores_and_neighbours_degrees_by_hand():
    # Cores: 1 1 1 1 against 2 2 2 1. Neighbours of degrees 1 and 3: 3 and 1, against 3 and 5/3.
    scores = kb.compare(nx.star_graph(3), nx.Graph([(0, 1), (1, 2), (2, 0), (2, 3)])).scores["synthetic"]
    assert scores["cores"] == 0.5 and scores["neighbours' degrees"] == pytest.approx((0 + 1 / 4) / 2)
    assert scores["overall"] == pytest.approx(scores.drop("overall").mean())


def test_experiments_stand_apart_in_every_output(tmp_path):
    club = nx.karate_club_graph()
    report = kb.compare(club, nx.complete_graph(10), kb.Graph([], 3), names=["=1+1", "-clique", "none"])
    found = report.experiments
    assert found.loc["assortativity", "=1+1"] == pytest.approx(nx.degree_assortativity_coefficient(club))
    assert found.loc[["giant after 30% attack", "modularity"], "-clique"].tolist() == pytest.approx([0.7, 0])
    assert found["none"].isna().all() and not set(found.index) & {*report.scores.index, *report.table.index}
    assert all(row in repr(report) and row in report._repr_html_() for row in found.index)
    report.save(tmp_path / "report.csv")
    saved = pd.read_csv(tmp_path / "report.csv", index_col=0)
    assert list(saved) == ["'=1+1", "'-clique", "none"]
    assert saved.loc["experiment: modularity", "'=1+1"] == pytest.approx(0.42, abs=0.005)


def test_each_side_of_a_bipartite_graph_is_scored():
    wide = kb.Graph([(u, v) for u in range(2) for v in range(5)], (2, 5))
    tall, padded = kb.Graph(wide.edges[:, ::-1], (5, 2)), kb.Graph(wide.edges, (9, 9))
    report = kb.compare(wide, tall, padded, wide.to_undirected(), names=["tall", "padded", "plain"])
    assert report.table.loc["four-cycles"].tolist() == [10] * 4 and not report.scores.loc["degrees"].any()
    assert report.scores.loc[["row degrees", "column degrees"]].to_numpy().tolist() == [[0.6, 0, 1]] * 2
    assert "plain: not bipartite" in repr(report) and len(report.plot().axes) == 10


def test_memberships_are_scored():
    both = kb.SOAR("0.9 0.6; 0.6 0.7", "0.95 0.6; 0.7 0.3", 8).sample(rng=0)
    even = kb.AffiliationGraph(both.graph, np.eye(16)[np.arange(256) % 16])
    report = kb.compare(both, both, even, both.graph, names=["same", "even", "bare"], control=True, samples=2)
    for _, row in report.scores.loc[["memberships per node", "group sizes"]].iterrows():
        assert 0 == row["same"] < row["Chung-Lu"] < row["even"] < row["bare"] == 1
    assert "bare: no memberships" in repr(report) and len(report.plot().axes) == 10


def test_affiliation_graphs():
    model = kb.SOAR("0.9 0.6; 0.6 0.7", "0.95 0.6; 0.7 0.3", 9)
    both = model.sample(rng=0)
    table = kb.compare(
        both, model.stream(rng=0), model, both.graph, names=["same", "model", "bare"], samples=2
    ).table
    found = kb.attribute_patterns(both)
    rows = ["attributes", "memberships", "alpha", "beta", "gamma"]
    assert table.loc[rows, "real"].tolist() == [
        512,
        both.memberships.sum(),
        found.alpha,
        found.beta,
        found.gamma,
    ]
    assert table["same"].equals(table["real"]) and table.loc[rows, "bare"].isna().all()
    assert table.loc["memberships", "model"] == pytest.approx(model.expected_memberships, rel=0.05)
    assert "alpha" not in kb.compare(both.graph, both).table.index


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"names": "ab"}, "list of strings"),
        ({"names": ["a", "b", "c"]}, "1 candidates"),
        ({"names": ["real"]}, "differ"),
        ({"samples": 0}, "samples"),
        ({"samples": 10**9}, "samples"),
        ({"samples": 10**12}, "samples"),
        ({"control": "yes"}, "control"),
    ],
)
def test_bad_options_are_named(real, options, cause):
    with pytest.raises((ValueError, TypeError), match=cause):
        kb.compare(real, real, **options)


def test_picture_orders_and_huge_ids():
    def shown(*arguments, **options):
        return kb.plot_adjacency(*arguments, **options).images[0].get_array().filled(0).tolist()

    graph = kb.Graph([(2, 0), (2, 1)], 3)
    assert shown(graph) == [[0, 0, 0], [0, 0, 0], [1, 1, 0]]
    assert shown(graph, order="degree") == shown(graph, order=[1, 2, 0]) == [[0, 1, 1], [0, 0, 0], [0, 0, 0]]
    assert shown(graph, pixels=2) == [[0, 0], [1, 0]]
    assert shown(kb.Graph([(1, 2)], (2, 3)), order="core") == [[1, 0, 0], [0, 0, 0]]
    assert shown(kb.Graph([(0, 2**62 - 1)], 2**62), pixels=2) == [[0, 2.0**-122], [0, 0]]
    assert shown(kb.Graph([], 1)) == [[0]]
    for order in "size", [0, 1], [0, -1, 2]:
        with pytest.raises(ValueError, match="order"):
            kb.plot_adjacency(graph, order=order)


@pytest.mark.parametrize("kind", ["undirected", "directed", "bipartite"])
def test_chung_lu_samples(kind, monkeypatch):
    weights = 3000 / np.arange(1, 60_001) ** 0.7
    into = {"undirected": None, "directed": weights[::-1], "bipartite": weights[:9000]}[kind]
    model = kb.ChungLu(weights, into, bipartite=kind == "bipartite")
    graph, stream = model.sample(rng=1), model.stream(rng=1)
    assert abs(len(graph.edges) - model.expected_edges) < 5 * model.expected_edges**0.5
    counts = kb.subgraph_counts(graph)
    assert all(counts[name] == pytest.approx(x, rel=0.15) for name, x in model.expected_counts().items())
    assert (
        kb.degrees(graph, "out").per_node.tolist() == kb.degrees(graph, "out", simple=False).per_node.tolist()
    )
    monkeypatch.setenv("NUMBA_NUM_THREADS", "1")
    assert np.array_equal(
        np.concatenate([part for i in range(3) for part in stream.shard(i, 3)]), graph.edges
    )
    assert pickle.loads(pickle.dumps(model)) == model and kb.ChungLu.from_graph(graph).shape == graph.shape


def test_chung_lu_without_weight():
    model = kb.ChungLu([0, 0, 0])
    assert model.expected_edges == len(model.sample(rng=0).edges) == 0


def test_the_stored_chung_lu_model_loads():
    stored = kb.load_model(Path(__file__).parent / "stored" / "chung-lu.json")
    assert stored == kb.ChungLu([3, 2, 1, 1], [1, 1, 2, 3])


def test_a_notebook_shows_a_verdict_then_the_figure_and_folds_the_table(monkeypatch):
    shown = []
    monkeypatch.setattr("IPython.display.display", lambda data, raw: shown.append(data))
    real = kb.as_graph(nx.powerlaw_cluster_graph(200, 3, 0.8, seed=0))
    kb.compare(
        real, real, nx.gnm_random_graph(200, 591, seed=0), names=["<same>", "random"]
    )._ipython_display_()
    verdict, figure, table = shown
    same, random = verdict["text/plain"].splitlines()
    assert "very close" in same and "far off" in random and "times the triangles" in random
    assert "&lt;same&gt;" in verdict["text/html"] and "image/png" in figure
    assert "<details><summary>" in table["text/html"] and "mean clustering" in table["text/html"]
