"""Twins behave like their originals, as NetworkX and SciPy measure them, at any size and of any kind."""

import json
import os
import pickle
import subprocess
import sys
import warnings
from collections import Counter
from functools import cache
from itertools import combinations
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from scipy.spatial import KDTree
from scipy.stats import ks_2samp

import kronbook as kb

MAKE = {
    "imports": lambda: kb.datasets.load("python-imports"),
    "clustered": lambda: nx.powerlaw_cluster_graph(2000, 4, 0.7, seed=0),
    "small world": lambda: nx.connected_watts_strogatz_graph(2000, 8, 0.1, seed=0),
    "blocks": lambda: nx.planted_partition_graph(10, 100, 0.1, 0.002, seed=0, directed=True),
    "pieces": lambda: nx.gnm_random_graph(5000, 4000, seed=0),
}


@cache
def fitted(name):
    return (graph := kb.as_graph(MAKE[name]())), kb.fit_nested(graph, rng=0).model


def links(graph):
    simple = nx.empty_graph(graph.n)
    simple.add_edges_from(graph.edges.tolist())
    return simple


def ks(a, b):
    return ks_2samp(a, b, method="asymp").statistic


def degrees(graph, end=slice(None)):
    return np.bincount(graph.edges[:, end].ravel(), minlength=graph.n)


def is_simple(graph):
    edges = graph.edges if graph.directed else np.sort(graph.edges)
    return len(np.unique(edges, axis=0)) == len(edges) and (graph.bipartite or np.ptp(edges, axis=1).all())


@pytest.mark.parametrize("name", MAKE)
def test_a_twin_is_like_its_graph(name):
    real, model = fitted(name)
    twin = model.sample(rng=1)
    a, b = links(real), links(twin)
    assert (twin.n, twin.directed) == (real.n, real.directed) and is_simple(twin)
    assert len(twin.edges) == pytest.approx(len(real.edges), rel=0.02)
    assert ks(degrees(real), degrees(twin)) < 0.06
    assert sum(nx.triangles(b).values()) == pytest.approx(sum(nx.triangles(a).values()), rel=0.15, abs=9)
    assert nx.average_clustering(b) == pytest.approx(nx.average_clustering(a), rel=0.15, abs=0.002)
    assert max(nx.core_number(b).values()) == pytest.approx(max(nx.core_number(a).values()), 0.15, 1)
    giants = [max(map(len, nx.connected_components(x))) / real.n for x in (a, b)]
    assert giants[1] == pytest.approx(giants[0], abs=0.02)
    assert kb.distances(twin).mean == pytest.approx(kb.distances(real).mean, rel=0.1)
    if real.directed:
        mutual = [nx.reciprocity(nx.DiGraph(x.edges.tolist())) for x in (real, twin)]
        assert mutual[1] == pytest.approx(mutual[0], abs=0.03)
        assert all(ks(degrees(real, end), degrees(twin, end)) < 0.06 for end in (0, 1))


@pytest.mark.data
@pytest.mark.parametrize("name", ["as-routeviews", "ca-grqc", "facebook", "email-eu-core", "gnutella25"])
def test_twins_of_real_graphs_beat_the_degrees_alone(name):
    real = kb.datasets.load(name).without_loops()
    result = kb.compare(real, kb.twin(real, rng=0), names=["twin"], control=True, samples=1, rng=0)
    twin, control = result.scores.loc["overall"]
    assert twin < min(0.12, 0.7 * control)


@pytest.mark.parametrize(
    "real",
    [
        nx.empty_graph(1),
        nx.empty_graph(9),
        nx.path_graph(2),
        nx.path_graph(2, nx.DiGraph),
        nx.star_graph(50),
        nx.path_graph(200),
        nx.complete_graph(20),
        nx.complete_graph(6, nx.DiGraph),
        nx.grid_2d_graph(20, 20),
        nx.disjoint_union_all([nx.complete_graph(3)] * 1000),
    ],
    ids=str,
)
@pytest.mark.filterwarnings("ignore:the twin misses the mean distance")
def test_odd_graphs_keep_their_size_and_kind(real):
    twin = kb.twin(real, rng=0)
    a, b = real.to_undirected(), links(twin)
    assert twin.n == len(real) and is_simple(twin)
    assert len(twin.edges) == pytest.approx(real.size(), rel=0.02)
    assert max(dict(b.degree).values()) == pytest.approx(max(dict(a.degree).values()), abs=1)
    assert nx.number_connected_components(b) == pytest.approx(nx.number_connected_components(a), 0.02, 1)
    assert nx.transitivity(b) == pytest.approx(nx.transitivity(a), abs=0.05)
    assert kb.twin(real, scale=3, rng=0).n == 3 * len(real)


@pytest.mark.parametrize("scale", [1, 16])
@pytest.mark.parametrize(
    "real",
    [nx.grid_2d_graph(40, 40), nx.hexagonal_lattice_graph(20, 20), nx.barabasi_albert_graph(2000, 1, seed=0)],
    ids=["grid", "honeycomb", "tree"],
)
@pytest.mark.filterwarnings("ignore:the twin misses the mean distance")
def test_a_graph_without_triangles_gets_none(real, scale):
    twin = kb.twin(real, scale=scale, rng=0)
    assert is_simple(twin) and nx.transitivity(links(twin)) == 0
    assert len(twin.edges) == pytest.approx(scale * real.size(), rel=0.02)


@pytest.mark.parametrize("scale", [1, 16])
@pytest.mark.parametrize(
    "links", [nx.powerlaw_cluster_graph(2000, 4, 0.5, seed=0), nx.gnp_random_graph(200, 0.3, seed=0)], ids=str
)
def test_an_acyclic_graph_has_an_acyclic_twin(links, scale):
    twin = kb.twin(nx.DiGraph(map(sorted, links.edges)), scale=scale, rng=0)
    assert kb.components(twin, strong=True).count == twin.n
    assert len(twin.edges) == pytest.approx(scale * links.size(), rel=0.02)


def five_each(kind):
    rng = np.random.default_rng(0)
    if kind == "nearest":
        points = rng.standard_normal((1500, 12))
        chosen = KDTree(points).query(points, 6)[1][:, 1:]
    elif kind == "earlier":
        return np.array([(u, v) for u in range(5, 1500) for v in rng.choice(u, 5, replace=False)])
    else:
        chosen = [(u + 1 + rng.choice(1499, 5, replace=False)) % 1500 for u in range(1500)]
    return np.c_[np.arange(1500).repeat(5), np.ravel(chosen)]


@pytest.mark.parametrize("scale", [1, 8])
@pytest.mark.parametrize(
    ("kind", "end"), [("any", 0), ("any", 1), ("nearest", 0), ("earlier", 0), ("earlier", 1)]
)
def test_a_constant_degree_is_kept(kind, end, scale):
    twin = kb.twin(kb.Graph(five_each(kind)[:, [end, 1 - end]], 1500), scale=scale, rng=0)
    assert is_simple(twin) and np.mean(degrees(twin, end) == 5) >= 0.97
    assert kind != "earlier" or kb.components(twin, strong=True).count == twin.n


PIECES = {
    "clubs": lambda: [nx.Graph(nx.karate_club_graph().edges)] * 100,
    "forest": lambda: [nx.random_labeled_tree(2 + i % 70, seed=i) for i in range(140)],
    "teams": lambda: [MAKE["clustered"](), *(nx.complete_graph(3 + i % 9) for i in range(200))],
    "two giants": lambda: [nx.powerlaw_cluster_graph(1500, 3, 0.5, seed=i) for i in range(2)],
}


@pytest.mark.parametrize("scale", [1, 8])
@pytest.mark.parametrize("name", PIECES)
@pytest.mark.filterwarnings("ignore:the twin misses the mean distance")
def test_components_stay_whole_and_apart(name, scale):
    real = nx.disjoint_union_all(PIECES[name]())
    twin = kb.twin(real, scale=scale, rng=0)
    assert is_simple(twin) and degrees(twin).min() > 0
    assert len(twin.edges) == pytest.approx(scale * real.size(), rel=0.02)
    count = 2 if name == "two giants" else scale * nx.number_connected_components(real)
    assert kb.components(twin).count == pytest.approx(count, rel=0.03)
    assert kb.triangles(twin).mean_clustering == pytest.approx(kb.triangles(real).mean_clustering, rel=0.1)


def test_small_components_of_two_sides():
    edges = [(3 * i + u, 4 * i + v) for i in range(200) for u in range(3) for v in range(4) if u + v != i % 5]
    twin = kb.twin(kb.as_graph(np.array(edges), bipartite=True), rng=0)
    assert is_simple(twin) and len(twin.edges) == len(edges) and set(kb.components(twin).sizes) == {7}


def test_coauthors_keep_their_cliques():
    igraph, rng = pytest.importorskip("igraph"), np.random.default_rng(1)
    sizes = (2 + 2 * rng.pareto(1.7, 1200)).clip(0, 30).astype(int)
    papers = [np.unique((3000 * rng.random(size) ** 1.5).astype(int)).tolist() for size in sizes]
    real = kb.as_graph(nx.Graph(pair for authors in papers for pair in combinations(authors, 2)))
    both = real, kb.twin(real, rng=0)
    assert kb.triangles(both[1]).total == pytest.approx(kb.triangles(real).total, rel=0.1)
    fours = [len(igraph.Graph(x.edges).cliques(4, 4)) for x in both]
    assert 1 / 1.5 < fours[1] / fours[0] < 1.5


def structure(model):
    return model._arguments()["summary"]["structure"]


@pytest.mark.filterwarnings("ignore:.*misses")
@pytest.mark.parametrize("name", ["imports", "pieces", "blocks"])
def test_min_cell_leaves_no_small_count_of_nodes(name):
    real = fitted(name)[0]
    groups = np.minimum(np.random.default_rng(0).geometric(0.4, real.n), 30)
    fit = kb.fit_twin(real, groups=groups, min_cell=10, rng=0)
    stored, twin = structure(fit.model), fit.model.sample(rng=0)
    counts = [x for table in ("kinds", "regions", "components") for x in stored[table]["nodes"]]
    counts += [x for row in stored["nodes"] + stored["seats"] for x in row if x]
    tables = fit.model._tables
    counts += [x for x in tables.totals.sizes - tables.nodes.sum(1) if x]
    counts += [x for x in tables.regions["nodes"] - tables.nodes.sum(0) if x]
    assert min(counts) >= 10 and "other" in stored["categories"] and "singles out" not in str(fit.notes)
    assert twin.n == real.n and len(twin.edges) == pytest.approx(len(real.edges), rel=0.02)
    assert np.mean(np.asarray(twin.groups, object) == 1) == pytest.approx(np.mean(groups == 1), abs=0.01)


def test_the_fit_counts_the_nodes_that_it_singles_out():
    fit = kb.fit_nested(nx.star_graph(50), rng=0)
    assert fit.notes == ("the model singles out 1 node, which min_cell would pool",)
    assert kb.fit_nested(nx.complete_graph(8), rng=0).notes == ()


def test_a_tiny_twin_has_its_edges_or_says_so():
    model = fitted("imports")[1].scaled(78)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        count = len(model.sample(rng=0).edges)
    assert bool(caught) != (count == pytest.approx(model.expected_edges, rel=0.03))


def test_two_great_hubs_keep_their_edge():
    imports = fitted("imports")[0]
    inner = np.char.startswith(imports.labels.astype(str), "pandas")[imports.edges].all(1)
    real = kb.as_graph(imports.labels[imports.edges[inner]].tolist())
    goal = nx.average_clustering(links(real))
    assert links(real).has_edge(*np.argsort(-degrees(real.to_undirected()))[:2])
    for seed in range(4):
        twin = links(kb.twin(real, rng=seed))
        assert twin.has_edge(*sorted(twin, key=twin.degree)[-2:])
        assert nx.average_clustering(twin) == pytest.approx(goal, rel=0.15)


def surroundings(graph):
    """For each node of degree 3 or more, its neighbours' degrees, which no relabelling changes."""
    simple = links(graph)
    return Counter(tuple(sorted(simple.degree(v) for v in simple[u])) for u in simple if simple.degree(u) > 2)


def test_a_twin_is_no_copy_under_any_labels():
    real, model = fitted("imports")
    known = surroundings(real)
    relabelled = kb.Graph(np.random.default_rng(0).permutation(real.n)[real.edges], real.n)
    assert surroundings(relabelled) == known
    assert (surroundings(model.sample(rng=0)) & known).total() < 0.05 * known.total()


def test_a_model_is_a_small_summary(tmp_path):
    real, model = fitted("imports")
    model.scaled(10**9).save(path := tmp_path / "model.json")
    kb.write(kb.Graph(real.edges, real.n), tmp_path / "real.txt")
    assert path.stat().st_size < (tmp_path / "real.txt").stat().st_size / 5
    assert "numpy" in real.labels and "numpy" not in path.read_text()
    assert kb.load_model(path) == model.scaled(10**9) == pickle.loads(pickle.dumps(model.scaled(10**9)))


def test_every_field_of_the_file_is_documented():
    page = (Path(__file__).parent.parent / "nbs/guides/model_files.md").read_text(encoding="utf-8")
    for path in (Path(__file__).parent / "stored").glob("nested*.json"):
        summary = json.loads(path.read_text())["model"]["arguments"]["summary"]
        names = [*summary, *summary.get("weights", ()), *summary.get("memberships", ())]
        for name, field in summary.get("structure", {}).items():
            names += [name, *(field if isinstance(field, dict) else ())]
        assert [name for name in names if f"`{name}`" not in page] == []


def test_a_damaged_model_is_refused_or_still_samples(tmp_path):
    kb.fit_nested(nx.karate_club_graph(), groups="club", rng=0).model.save(path := tmp_path / "model.json")
    text, rng, refused = path.read_text(), np.random.default_rng(0), 0
    digits = [i for i, x in enumerate(text) if x.isdigit() and i > text.index("summary")]
    for i in rng.choice(digits, 150):
        path.write_text(
            text[:i] + str(rng.choice(["0", "1", "7", "99", "-1", "null", "1e99"])) + text[i + 1 :]
        )
        try:
            model = kb.load_model(path)
        except ValueError:
            refused += 1
        else:
            assert is_simple(twin := model.sample(rng=0)) and twin.edges.max() < 34
    assert 50 < refused < 150


@pytest.mark.parametrize("name", ["imports", "clustered", "pieces"])
def test_sixteen_times_larger(name):
    real, model = fitted(name)
    twin = model.scaled(nodes := 16 * real.n + 5).sample(rng=0)
    assert twin.n == nodes and is_simple(twin)
    assert len(twin.edges) / nodes == pytest.approx(len(real.edges) / real.n, rel=0.02)
    clustering = [kb.triangles(x).mean_clustering for x in (real, twin)]
    assert clustering[1] == pytest.approx(clustering[0], rel=0.1, abs=0.002)
    assert kb.components(twin).giant_share == pytest.approx(kb.components(real).giant_share, abs=0.05)
    hops = [kb.distances(x, exact=False).mean / np.log(x.n) for x in (real, twin)]
    assert hops[1] < 1.15 * hops[0]
    means = hops[0] * np.log(real.n), hops[1] * np.log(twin.n)
    assert means[1] > means[0] and hops[1] > 0.8 * hops[0]  # growing hubs may slow the rise, but not undo it
    assert name == "pieces" or degrees(twin).max() > 2 * degrees(real).max()


@pytest.mark.parametrize(("nodes", "edges"), [(500, None), (2000, 16_000), (9999, 20_000), (30_011, 300_000)])
def test_the_counts_asked_for(nodes, edges):
    real, model = fitted("clustered")
    twin = model.scaled(nodes, edges=edges).sample(rng=0)
    assert twin.n == nodes and is_simple(twin)
    assert len(twin.edges) == pytest.approx(edges or len(real.edges) * nodes / real.n, rel=0.02)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda g: kb.twin(g, scale=0.01), "at least"),
        (lambda g: kb.twin(g, scale=-1), "scale"),
        (lambda g: kb.twin(g, scale=float("nan")), "scale"),
        (lambda g: kb.twin(g, scale=1e9), "stream"),
        (lambda g: kb.twin(g, groups=[1, 2]), "one for each"),
        (lambda g: kb.twin(nx.path_graph(900), groups=np.arange(900) // 3), "the limit is 200"),
        (lambda g: kb.twin(nx.Graph()), "empty"),
        (lambda g: kb.twin(nx.Graph([(0, 1, {"weight": np.inf})])), "infinite"),
        (lambda g: kb.fit_nested(g).model.scaled(40, edges=10**6), "room for at most"),
        (lambda g: kb.fit_nested(g).model.scaled(2**70), "nodes"),
    ],
)
def test_what_cannot_be_met_names_its_limit(call, cause):
    with pytest.raises((ValueError, MemoryError), match=cause):
        call(nx.karate_club_graph())


def test_a_forest_of_stars_scales_and_tells_when_it_cannot():
    real = nx.disjoint_union_all(nx.star_graph(leaves) for leaves in range(1, 30))
    model = kb.fit_nested(real, rng=0).model
    assert len(model.scaled(16 * len(real)).sample(rng=0).edges) == pytest.approx(16 * real.size(), rel=0.03)
    with pytest.raises(ValueError, match="room for at most"):
        model.scaled(50 * len(real), edges=150 * real.size()).sample(rng=0)


@cache
def everything():
    """A model with direction, weights and categories, of several districts."""
    real = fitted("blocks")[0]
    weighted = kb.Graph(real.edges, real.n, weights=np.random.default_rng(0).geometric(0.3, len(real.edges)))
    return kb.fit_nested(weighted, groups=np.array(["a", "b"])[np.arange(1000) // 700], rng=0).model.scaled(
        8003
    )


def test_little_memory_means_fewer_districts_at_once_and_the_same_graph(monkeypatch):
    from kronbook.models import layered

    model, asked = everything(), []
    whole = model.sample(rng=5)
    monkeypatch.setattr(layered, "free_memory", lambda: 13 * model._layout().bytes)
    monkeypatch.setattr(layered, "ordered_map", lambda make, some: asked.append(len(some)) or map(make, some))
    assert np.array_equal(model.sample(rng=5).edges, whole.edges) and max(asked) <= 3 < sum(asked)


def test_one_seed_one_graph_on_any_threads_and_shards(tmp_path):
    model = everything()
    whole, parts = model.sample(rng=5), [model.stream(rng=5).shard(i, 7).to_graph() for i in range(7)]
    assert np.array_equal(whole.edges, np.concatenate([part.edges for part in parts]))
    assert np.array_equal(whole.weights, np.concatenate([part.weights for part in parts]))
    assert not np.array_equal(whole.edges[:9999], model.sample(rng=6).edges[:9999])
    model.save(tmp_path / "model.json")
    for threads in "1", "3":
        words = [sys.executable, "-m", "kronbook", "generate", "model.json", "--seed", "5", "-o", "twin.mtx"]
        subprocess.run(words, cwd=tmp_path, env=os.environ | {"NUMBA_NUM_THREADS": threads}, check=True)
        assert (kb.read(tmp_path / "twin.mtx").to_scipy() != whole.to_scipy()).nnz == 0


@pytest.mark.parametrize("suffix", ["txt", "csv", "txt.gz", "mtx", "parquet", "e", "bin", "wel"])
def test_a_twin_is_written_with_its_weights_and_groups(tmp_path, suffix):
    whole = everything().sample(rng=5)
    kb.write(everything().stream(rng=5), path := tmp_path / f"twin.{suffix}")
    back = kb.read(path)
    assert (back.to_scipy() != whole.to_scipy()).nnz == 0 and np.array_equal(back.groups, whole.groups)
    assert kb.load_model(path) == everything()


def test_a_twin_on_dask(tmp_path):
    distributed = pytest.importorskip("distributed")
    local = {"host": "127.0.0.1", "protocol": "tcp://", "dashboard_address": "127.0.0.1:0"}
    with distributed.Client(processes=False, **local) as client:
        kb.cluster.write(everything().stream(rng=5), tmp_path / "twin.txt", shards=3, client=client)
    back, whole = kb.read(tmp_path / "twin.txt"), everything().sample(rng=5)
    assert np.array_equal(back.edges, whole.edges) and np.array_equal(back.groups, whole.groups)


@pytest.mark.parametrize("kind", [int, float, np.float32])
def test_weights_follow_the_degrees(kind):
    edges = (graph := fitted("clustered")[0]).edges
    heavy = degrees(graph)[edges].prod(1) ** 0.5 * np.random.default_rng(0).lognormal(size=len(edges))
    real = kb.Graph(edges, graph.n, directed=False, weights=heavy.astype(kind))
    twin = kb.twin(real, rng=0)
    assert twin.weights.dtype == real.weights.dtype and ks(real.weights, twin.weights) < 0.05
    assert ks(*(np.bincount(x.edges.ravel(), x.weights.repeat(2)) for x in (real, twin))) < 0.1
    ties = [np.corrcoef(np.log(degrees(x)[x.edges].prod(1)), np.log1p(x.weights))[0, 1] for x in (real, twin)]
    assert ties[1] == pytest.approx(ties[0], abs=0.08) and ties[0] > 0.4


def inside(graph, groups):
    return np.mean(np.equal(*np.asarray(groups)[graph.edges].T))


@pytest.mark.parametrize("scale", [1, 16])
@pytest.mark.parametrize("groups", [np.arange(1000) // 300, np.arange(1000) % 5], ids=["blocks", "across"])
def test_categories_keep_their_sizes_and_mixing(groups, scale):
    real = fitted("blocks")[0]
    twin = kb.twin(real, scale=scale, groups=groups, rng=0)
    assert np.bincount(twin.groups) == pytest.approx(scale * np.bincount(groups), rel=0.03 * (scale > 1))
    assert inside(twin, twin.groups) == pytest.approx(inside(real, groups), abs=0.03)


@pytest.mark.parametrize("scale", [1, 16])
def test_two_kinds_of_node(scale):
    real = kb.as_graph(fitted("imports")[0].edges[:15_000], bipartite=True)
    twin = kb.twin(real, scale=scale, rng=0)
    assert twin.bipartite and twin.shape == tuple(scale * x for x in real.shape) and is_simple(twin)
    a, b = (x.to_scipy().astype(np.int64) for x in (real, twin))
    assert all(ks(a.sum(axis), b.sum(axis)) < 0.1 for axis in (0, 1))
    if scale == 1:
        shared = [np.triu((x @ x.T).toarray(), 1) for x in (a, b)]
        assert 1 / 1.5 < (shared[1] * (shared[1] - 1)).sum() / (shared[0] * (shared[0] - 1)).sum() < 1.5


def test_memberships(tmp_path):
    real = kb.SOAR("0.95 0.6; 0.6 0.3", "0.9 0.4; 0.5 0.3", 10, loops=False).sample(rng=0)
    twin = kb.twin(real, rng=0)
    assert twin.memberships.shape == real.memberships.shape
    assert all(ks(real.memberships.sum(axis), twin.memberships.sum(axis)) < 0.05 for axis in (0, 1))
    assert kb.compare(real, twin).scores.loc["overall"].item() < 0.12
    large = kb.fit_nested(real, rng=0).model.scaled(9000)
    kb.write(stream := large.stream(rng=1), tmp_path / "twin.txt")
    assert stream.model == large
    assert (
        kb.read_affiliation(tmp_path / "twin.txt").memberships != large.sample(rng=1).memberships
    ).nnz == 0
    with pytest.raises(ValueError, match="memberships"):
        large.sorted()
