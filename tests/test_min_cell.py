"""An audit of model files: with `min_cell=k`, nothing in any part describes fewer than k nodes or rows.

Each network has k - 1 odd nodes and rows, with extreme values and a category of their own.
"""

import json
from functools import cache

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import sparse

import kronbook as kb
from kronbook.cli import main
from kronbook.layers.registry import LAYERS
from kronbook.layers.times.layer import TABLES

pytestmark = pytest.mark.filterwarnings("ignore:.*the twin misses")
K, N, HUGE = 10, 500, 7e11
COUNTS = {"counts", "missing", "nodes", "seats", "ranks", "totals", "rare", "parents", "rhythm", "linked"}


def table(rows, rng):
    frame = pd.DataFrame({"kind": rng.zipf(1.7, rows).clip(1, 25), "amount": rng.lognormal(3, 1, rows)})
    frame["kind"] = "kind " + frame["kind"].astype(str)
    frame.loc[: K - 2, ["kind", "amount"]] = "SECRET", HUGE
    frame.loc[K : K + 2, "amount"] = np.nan
    return frame


@cache
def case(name):
    rng = np.random.default_rng(0)
    edges = np.array(nx.powerlaw_cluster_graph(N - 20, 4, 0.5, seed=0).edges)
    edges = np.r_[edges, [(0, v) for v in range(100, 400)], [(N - 1, N - 2), (N - 2, N - 3)]]
    graph = kb.Graph(edges, N, False).to_undirected()
    rows, words = table(len(graph.edges), rng), rng.random((N, 300)) < np.geomspace(0.002, 0.2, 300)
    if name == "columns":
        weighted = kb.Graph(graph.edges, N, weights=rows["amount"].fillna(1))
        tables = {"node_data": table(N, rng), "edge_data": rows, "features": sparse.csr_array(words * 1)}
        return weighted, tables | {"groups": table(N, rng)["kind"].tolist()}
    if name == "dense features":
        return graph, {"features": np.where(np.arange(N)[:, None] < K - 1, HUGE, rng.normal(size=(N, 100)))}
    if name == "two sides":
        return kb.Graph(edges, (N, N)), {"groups": table(2 * N, rng)["kind"].tolist()}
    if name == "memberships":
        return kb.AffiliationGraph(graph, words), {}
    if name == "log":
        events = graph.edges.repeat(rng.zipf(2, len(graph.edges)).clip(1, 200), axis=0)
        times = np.where(np.arange(len(events)) < K - 1, int(HUGE), rng.integers(10**6, size=len(events)))
        return kb.Graph(events, N, times=times), {"times": True}
    tables = {
        "people": table(N, rng).assign(id=range(N)),
        "orders": rows.assign(person=rng.zipf(1.5, len(rows)) % N),
        "friends": pd.DataFrame(graph.edges, columns=["a", "b"]),
    }
    references = dict.fromkeys(["orders.person", "friends.a", "friends.b"], "people")
    return kb.Database(tables, keys={"people": "id"}, references=references), {}


CASES = ["columns", "dense features", "two sides", "memberships", "log", "database"]


@cache
def fitted(name, k):
    return kb.fit_twin(case(name)[0], **case(name)[1], min_cell=k, rng=0)


def leaves(value, path=()):
    if isinstance(value, dict | list):
        for key, each in value.items() if isinstance(value, dict) else enumerate(value):
            yield from leaves(each, (*path, key))
    else:
        yield path, value


def is_count(path):
    *_, holder, field = ["", *(key for key in path if isinstance(key, str))]
    if holder == "memberships":
        return field in ("attributes", "joiners") and path[-1] == 0
    return field in COUNTS or (holder == "times" and field in TABLES)


def faults(name, k):
    """Each field that holds a small count, the rare category, or an extreme value."""
    found = set()
    for path, x in leaves(fitted(name, k).model._arguments()["summary"]):
        number = type(x) in (int, float)
        if x == "SECRET" or (number and (abs(x) > HUGE / 1000 or (is_count(path) and 0 < x < K))):
            found.add(".".join(key for key in path if isinstance(key, str)))
    return found


@pytest.mark.parametrize("name", CASES)
def test_no_field_describes_fewer_than_k(name):
    assert faults(name, K) == set() and "singles out" not in str(fitted(name, K).notes)


@pytest.mark.parametrize("name", CASES)
def test_without_min_cell_the_audit_finds_faults_and_the_fit_says_so(name):
    assert faults(name, 1) and "singles out" in str(fitted(name, 1).notes)


def test_every_layer_is_audited():
    assert {part for name in CASES for part in fitted(name, K).model._arguments()["summary"]} >= set(LAYERS)


def test_no_rows_own_number_is_kept():
    graph, options = case("columns")
    real = {*graph.weights, *options["node_data"]["amount"].dropna()} - {1}
    kept = {x for _, x in leaves(fitted("columns", K).model._arguments()) if type(x) is float}
    assert not real & kept


def test_a_twin_shows_no_odd_row_and_no_hub():
    twin, graph = fitted("columns", K).model.sample(rng=0), case("columns")[0]
    assert "SECRET" not in {*twin.groups, *twin.node_data["kind"], *twin.edge_data["kind"]}
    assert max(twin.weights.max(), twin.node_data["amount"].max(), twin.edge_data["amount"].max()) < 1e4
    assert kb.degrees(twin).max < 0.75 * kb.degrees(graph).max  # a guess from the sum of k hubs
    assert fitted("log", K).model.sample(rng=0).times.max() < 2e6


@pytest.mark.parametrize(
    ("k", "message"), [(0, "at least 1"), (2.5, "whole"), ("3", "whole"), (True, "whole"), (35, "as many")]
)
def test_a_bad_min_cell_is_refused(k, message):
    with pytest.raises((TypeError, ValueError), match=f"min_cell.*{message}"):
        kb.twin(nx.karate_club_graph(), min_cell=k)


def test_the_commands_take_min_cell(tmp_path):
    kb.write(case("memberships")[0].graph, source := str(tmp_path / "g.txt"))
    for words in ["twin", source, "--model"], ["fit", source, "--method", "nested", "-o"]:
        assert main([*words, str(tmp_path / "m.json"), "--min-cell", "10", "--seed", "0"]) == 0
        summary = json.loads((tmp_path / "m.json").read_text())["model"]["arguments"]["summary"]
        assert not [path for path, x in leaves(summary) if is_count(path) and 0 < x < K]
