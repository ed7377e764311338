"""SOAR, attribute patterns and their fit, on odd and random input."""

import json
import pickle
from itertools import combinations
from pathlib import Path

import matplotlib.pyplot as plt
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import sparse

import kronbook as kb

MODEL = kb.SOAR("0.99 0.75; 0.75 0.4", "0.98 0.75; 0.7 0.5", 7, loops=False)


@settings(max_examples=40, derandomize=True, deadline=None, database=None)
@given(st.integers(0, 999), st.integers(0, 3), st.sampled_from([0, 0.5, 1]), st.booleans(), st.booleans())
def test_samples_keep_their_invariants(seed, k, noise, exact, loops):
    rng = np.random.default_rng(seed)
    rows, columns = rng.integers(1, 5, 2)
    A, F = (rng.choice([0, 1e-4, 0.3, 0.9, 1], shape) for shape in [(rows, rows), (rows, columns)])
    model = kb.SOAR(np.maximum(A, A.T), F, k, noise=noise, exact=exact, loops=loops)
    town, stream = model.sample(rng=seed), model.stream(rng=seed)
    u, v = town.graph.edges.T
    assert town.memberships.shape == (rows**k, columns**k) and (u + (not loops) <= v).all()
    assert len(set(zip(u, v, strict=True))) == len(u)
    parts = [chunk for i in range(3) for chunk in stream.shard(i, 3).memberships]
    assert (
        sorted(np.concatenate([np.empty((0, 2), int), *parts]).tolist())
        == np.argwhere(town.memberships).tolist()
    )
    for same in model, model.noisy(0.3, rng=0):
        assert kb.SOAR._from_arguments(json.loads(json.dumps(same._arguments()))) == same and repr(same)


def test_one_seed_on_any_number_of_threads(monkeypatch):
    found = []
    for threads in "1", "3":
        monkeypatch.setenv("NUMBA_NUM_THREADS", threads)
        town = kb.SOAR(MODEL.adjacency, MODEL.membership, 12, noise=0.2).sample(rng=5)
        fit = kb.fit_soar(MODEL.sample(rng=0), effort=0.02, rng=0)
        found.append(
            (town.graph.edges.tobytes(), kb.attribute_patterns(town).table.to_numpy().tobytes(), fit.model)
        )
    assert found[0] == found[1]


def test_a_stored_model_and_a_recipe():
    path = Path(__file__).parent / "stored" / "soar.json"
    stored, model = json.loads(path.read_text())["model"], kb.load_model(path)
    assert model.stream().shard(0, 2).model == model
    assert (model.n, model.n_attributes, model.noise) == (243, 32, 0.25)
    recipe = model.sample(rng=4).graph.recipe
    assert (recipe["model"], recipe["seed"]) == (stored, 4) and recipe == model.stream(rng=4).recipe


def test_too_large_is_refused_but_streams():
    model = kb.SOAR(MODEL.adjacency, MODEL.membership, 34)
    with pytest.raises(ValueError, match="stream"):
        model.sample()
    assert next(iter(model.stream(rng=0).memberships)).dtype == np.int64


@pytest.mark.parametrize("seed", range(4))
def test_planted_cliques_and_stars_come_first(seed):
    rng = np.random.default_rng(seed)
    G = nx.powerlaw_cluster_graph(2000, 3, 0.3, seed=seed)
    groups = [rng.choice(2000, int(size), replace=False) for size in np.geomspace(3, 300, 300)]
    for size, star in (12, False), (30, False), (60, True), (150, True):
        groups.append(members := range(len(G), len(G) + size))
        G.add_edges_from([(members[0], v) for v in members[1:]] if star else combinations(members, 2))
    pairs = pd.DataFrame([(u, a) for a, members in enumerate(groups) for u in members])
    odd = kb.attribute_patterns(kb.AffiliationGraph(G, pairs)).anomalies()
    assert set(odd.index[:4]) == {300, 301, 302, 303}
    assert set(odd.direction[:4]) <= {"dense", "clustered", "star-like"}


@pytest.mark.parametrize("shape", [(0, 0), (3, 0), (3, 2)])
def test_nothing_to_measure(shape):
    town = kb.AffiliationGraph(kb.Graph([], shape[0]), np.ones(shape))
    patterns = kb.attribute_patterns(pickle.loads(pickle.dumps(town)))
    assert patterns.table.shape == (shape[1], 4) and "too few" in repr(patterns)
    for ask in lambda: patterns.gamma, patterns.anomalies, patterns.plot_anomaly:
        with pytest.raises(ValueError, match="too few attributes"):
            ask()
    with pytest.raises(ValueError, match="nothing to fit"):
        kb.fit_soar(town)


def test_the_graph_does_not_follow_its_sources():
    F = sparse.csr_array(np.ones((3, 2)))
    town = kb.AffiliationGraph([(0, 1), (1, 2)], F)
    F.indices[:] = 10**6
    town.memberships.indices = F.indices
    assert kb.attribute_patterns(town).table.edges.tolist() == [2, 2]


def test_names_stay_text_in_a_plot():
    town = MODEL.sample(rng=0)
    names = [rf"$\oops{i}$" for i in range(128)]
    panels = kb.attribute_patterns(
        kb.AffiliationGraph(town.graph, town.memberships, attributes=names)
    ).plot_anomaly()
    panels[0].figure.canvas.draw()
    assert "oops" in panels[1].get_title() and "typical" in panels[2].get_title()
    plt.close("all")


@pytest.mark.parametrize("options", [{}, {"size": 3}, {"size": (2, 4), "k": 7}])
def test_a_fit_places_everyone_once(options):
    karate = kb.AffiliationGraph(nx.karate_club_graph())
    fit = kb.fit_soar(karate, effort=0.01, rng=0, **options)
    assert len(set(fit.positions)) == 34 and fit.positions.max() < fit.model.n
    assert len(set(fit.attribute_positions)) == 2 and fit.attribute_positions.max() < fit.model.n_attributes
    assert fit.model.expected_edges == pytest.approx(78, rel=0.25)
    with pytest.raises(ValueError, match="k must be at least 6"):
        kb.fit_soar(karate, size=2, k=3)


def test_compare_shows_the_exponents():
    town = MODEL.sample(rng=0)
    table = kb.compare(town, MODEL, MODEL.stream(rng=1), samples=1).table
    assert np.isclose(table.iloc[:, 0].astype(float), kb.attribute_patterns(town).alpha).any()


def test_a_fit_to_the_laws_gives_a_twin_that_keeps_them():
    model = kb.SOAR("0.99 0.8 0.1; 0.8 0.9 0.1; 0.1 0.1 0.3", "0.95 0.8 0.3; 0.8 0.4 0.6; 0.1 0.1 0.2", 8)
    fit = kb.fit_soar(model.sample(rng=0), method="laws", effort=0.5, rng=0)
    twin = kb.attribute_patterns(fit.model.sample(rng=1))
    assert twin.alpha == pytest.approx(fit.observed["alpha"], abs=0.1)
    assert twin.table.edges.sum() == pytest.approx(fit.observed["edges inside"], rel=0.2)
    assert "triangles inside" in repr(fit)
    with pytest.raises(ValueError, match="too few attributes"):
        kb.fit_soar(kb.SOAR("1 1; 1 1", "1 1; 1 1", 3).sample(rng=0), method="laws")
    with pytest.raises(ValueError, match="k must be at least 8"):
        kb.fit_soar(model.sample(rng=0), method="laws", size=(3, 3), k=4)
