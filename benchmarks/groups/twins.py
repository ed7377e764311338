"""Twins of real networks.

A distance is the `overall` score of `compare`, as the mean over three seeds, each with a fit of its own. The
replica is NetworKit's `LFRGenerator.fit`, which is scored without direction. The model was developed on the
first eleven networks. The error in experiments is the mean absolute one, over the kinds of experiment in
`compare`. The large fits are of a twin of cit-hepph and of a Graph500 graph, and leave out compilation.
"""

import json
import time

import networkx as nx
import numpy as np

import kronbook as kb

from ..measure import Row, peak_bytes, seconds
from ..networks import network, networks, path_of, replica

FIRST = "python-imports as-routeviews ca-grqc facebook openflights email-eu-core college-msg celegans "
FIRST += "deezer-ro gnutella25 power"
OTHERS = "as-routeviews-1997 gnutella31 cit-hepth cit-hepph epinions youtube"
COUNTS = "edges", "triangles", "cliques4"
TOTALS = {"edges": 0.02, "triangles": 0.15, "mean clustering": 0.15, "mean distance": 0.1}


def judged(real):
    """Distances of the twins, the control and the replica; the twins' errors; and the largest file."""
    models = [kb.fit_nested(real, rng=seed).model for seed in range(3)]
    twins = [model.sample(rng=seed) for seed, model in enumerate(models)]
    report = kb.compare(real, *twins, names=list("abc"), control=True, samples=1, exact=False)
    links, ours = real.to_undirected(), list("abc")
    theirs = kb.compare(links, replica(links), exact=False).scores.loc["overall"].item()
    overall, table, experiments = report.scores.loc["overall"], report.table, report.experiments
    errors = experiments[ours].sub(experiments["real"], axis=0).abs().mean(axis=1)
    found = {"twin": overall[ours].mean(), "control": overall["Chung-Lu"], "replica": theirs}
    found |= {row: table.loc[row, ours].mean() / table.loc[row, "real"] - 1 for row in TOTALS}
    mutual = table.loc["reciprocity", ours] - table.loc["reciprocity", "real"] if real.directed else [0]
    found |= {"reciprocity": np.mean(mutual), "experiments": errors.groupby(lambda x: x[:5]).mean().mean()}
    return found | {"kB": max(len(json.dumps(model._describe())) for model in models) / 1000}


def likeness_rows():
    found = {}
    for what, names, limit in ("first", FIRST, 0.04), ("other", OTHERS, 0.05):
        graphs = networks(names)
        for name, real in graphs.items():
            x = found[name] = judged(real)
            met = x["twin"] <= min(0.12, 0.7 * x["control"], x["replica"])
            measured = f"{x['twin']:.3f}; Chung–Lu {x['control']:.3f}, replica {x['replica']:.3f}"
            yield Row(name, measured, "at most 0.12, 0.7 of Chung–Lu, and the replica", bool(met))
        median = np.median([found[name]["twin"] for name in graphs])
        yield Row(f"median of the {what} {len(graphs)}", f"{median:.3f}", f"at most {limit}", median <= limit)
    for row, limit in (TOTALS | {"reciprocity": 0.03}).items():
        name = max(found, key=lambda name: abs(found[name][row]))
        miss = found[name][row]
        yield Row(f"worst miss in {row}", f"{miss:+.1%}, {name}", f"within {limit:.0%}", abs(miss) <= limit)
    error, size = np.mean([x["experiments"] for x in found.values()]), max(x["kB"] for x in found.values())
    yield Row("error in the experiments, over all", f"{error:.3f}", "at most 0.03", error <= 0.03)
    yield Row("the largest model file", f"{size:.0f} kB", "under 200 kB", size < 200)


def distance_and_shares(real, **options):
    """The twins' distance, and their edges, triangles and four-cliques as shares of the graph's."""
    twins = [kb.twin(real, rng=seed, **options) for seed in range(3)]
    counts = np.array([[kb.subgraph_counts(x)[name] for name in COUNTS] for x in (real, *twins)])
    distance = kb.compare(real, *twins, exact=False).scores.loc["overall"].mean()
    return distance, *(counts[1:].mean(0) / np.maximum(counts[0], 1))


def correlations():
    """The strongest correlations among 1,500 series that are driven by twelve factors."""
    rng = np.random.default_rng(0)
    loadings = rng.standard_normal((1500, 12)) * (rng.random((1500, 12)) < 0.2) * rng.gamma(2, 0.6, (1500, 1))
    found = np.corrcoef(loadings @ rng.standard_normal((12, 60)) + rng.standard_normal((1500, 60)))
    return kb.Graph(np.argwhere(np.triu(found > np.quantile(found, 0.985), 1)), 1500, directed=False)


def kind_rows():
    if (path := path_of("astro-ph.graph.gz")).exists():
        distance, _, triangles, fours = distance_and_shares(kb.read(path))
        met = distance <= 0.05 and abs(triangles - 1) <= 0.1 and 1 / 1.5 <= fours <= 1.5
        measured = f"{distance:.3f}, {triangles:.2f} ×, {fours:.2f} ×"
        yield Row("co-authors: distance, triangles, four-cliques", measured, "0.05, 10%, 1.5 ×", bool(met))
    triangles = distance_and_shares(correlations())[2]
    yield Row("correlations: triangles", f"{triangles:.2f} ×", "within 15%", bool(abs(triangles - 1) <= 0.15))
    clubs = nx.disjoint_union_all([nx.Graph(nx.karate_club_graph().edges)] * 100)
    twin = kb.twin(clubs, rng=0)
    miss, isolated = len(twin.edges) / clubs.size() - 1, twin.n - len(np.unique(twin.edges))
    met = abs(miss) <= 0.02 and not isolated
    yield Row("100 karate clubs: edges, isolated nodes", f"{miss:+.1%}, {isolated}", "within 2%, none", met)
    twin = kb.twin(nx.DiGraph(list(nx.gnp_random_graph(300, 0.3, seed=0).edges)), rng=0)
    size = int(kb.components(twin, strong=True).sizes[0])
    yield Row("an acyclic graph: largest strong component", str(size), "1", size == 1)
    rng = np.random.default_rng(0)
    arcs = [(u, (u + 1 + v) % 3000) for u in range(3000) for v in rng.choice(2999, 5, replace=False)]
    kept = np.mean(np.bincount(kb.twin(kb.Graph(arcs, 3000), rng=0).edges[:, 0], minlength=3000) == 5)
    yield Row("out-degree 5: nodes that keep it", f"{kept:.1%}", "at least 97%", bool(kept >= 0.97))
    median = np.median([distance_and_shares(real, min_cell=10)[0] for real in networks(FIRST).values()])
    yield Row(
        "median of the first, with `min_cell=10`", f"{median:.3f}", "at most 0.06", bool(median <= 0.06)
    )


def fit_rows():
    for name in "facebook", "deezer-ro":
        real = network(name)
        took = seconds(lambda real=real: kb.fit_nested(kb.Graph(real.edges, real.n, False), rng=0), 2)
        yield Row(f"fit of {name}, {len(real.edges):,} edges", f"{took:.2f} s", "under 3 s", took < 3)
    model = "kb.fit_nested(kb.datasets.load('cit-hepph'), rng=0).model"
    for name, code in (
        ("a twin", f"{model}.scaled(820_000).sample(rng=0)"),
        ("Graph500", "kb.graph500(20, edgefactor=10, simple=True).sample(rng=0)"),
    ):
        graph, start = eval(code), time.perf_counter()
        size, took = (
            len(json.dumps(kb.fit_nested(graph, rng=0).model._describe())),
            time.perf_counter() - start,
        )
        what = f"fit of {name}, {len(graph.edges) / 1e6:.1f} M edges"
        yield Row(what, f"{took:.0f} s, {size / 1000:.0f} kB", "under 60 s, 200 kB", took < 60 and size < 2e5)
    made = [f"g = {model}.scaled({nodes}).sample(rng=0)" for nodes in (82_000, 820_000)]
    small, large = (peak_bytes("kb.fit_nested(g, rng=0)", setup)[1] / 1e6 for setup in made)
    measured = f"{small:.0f} to {large:.0f} MB"
    yield Row("a fit's peak memory, from 1 M to 10 M edges", measured, "at most 12-fold", large < 12 * small)


def rows(options):
    yield from likeness_rows()
    yield from kind_rows()
    yield from fit_rows()
