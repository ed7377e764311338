"""Twins at other sizes, and with weights, categories and two sides.

Growth in distance is the twin's mean distance over the original's, divided by the same ratio of log(nodes).
A forecast is fitted to the early graph and told the later one's nodes and edges; its distance is the mean of
three seeds. Streams are consumed and not written, and each time includes the model's own preparation. Weights
and degrees are compared by the Kolmogorov–Smirnov distance. The weights of college-msg count messages, and
the bipartite graphs are the memberships of youtube and deezer-ro.
"""

import time

import networkx as nx
import numpy as np
from scipy.stats import ks_2samp

import kronbook as kb

from ..measure import Row, peak_bytes, seconds
from ..networks import network, networks, path_of

SCALED = (
    "python-imports as-routeviews ca-grqc facebook openflights email-eu-core college-msg gnutella25 power"
)


def ks(a, b):
    return float(ks_2samp(a, b, method="asymp").statistic)


def patterns(graph):
    distance = kb.distances(graph, exact=False, sources=64).mean / np.log(graph.n)
    counts = len(graph.edges) / graph.n, kb.triangles(graph).mean_clustering, distance
    return np.array([*counts, kb.degrees(graph).max]), kb.components(graph).giant_share


def size_rows():
    target = "±2%, ±10%, ±0.05, at most +15%"
    for name, real in networks(SCALED).items():
        model, (before, giant) = kb.fit_nested(real, rng=0).model, patterns(real)
        before[0] = model.expected_edges / real.n  # without repeats
        for scale in 16, 128:
            after, share = patterns(model.scaled(scale * real.n).sample(rng=0))
            (degree, clustering, distance, hub), lost = after / before - 1, share - giant
            met = abs(degree) <= 0.02 and abs(clustering) <= 0.1 and abs(lost) <= 0.05 and distance <= 0.15
            measured = f"{degree:+.1%}, {clustering:+.0%}, {lost:+.3f}, {distance:+.0%}; hub {hub + 1:.1f} ×"
            yield Row(f"{name} × {scale}: degree, clustering, giant, distance", measured, target, bool(met))


def papers_until(day):
    graph, dates = network("cit-hepph"), kb.datasets.node_dates("cit-hepph")
    edges = graph.edges[(dates[graph.edges] <= np.datetime64(day)).all(1)]
    ids, edges = np.unique(edges, return_inverse=True)
    return kb.Graph(edges.reshape(-1, 2), len(ids))


def forecast_rows():
    for what, early, late in [
        ("the Internet, 1997 to 2000", network("as-routeviews-1997"), network("as-routeviews")),
        ("cit-hepph, 1996 to all dated papers", papers_until("1996-12-31"), papers_until("2100-01-01")),
    ]:
        models = [kb.fit_nested(early, rng=seed).model for seed in range(3)]
        twins = [x.scaled(late.n, edges=len(late.edges)).sample(rng=seed) for seed, x in enumerate(models)]
        distance = kb.compare(late, *twins, exact=False).scores.loc["overall"].mean()
        yield Row(f"forecast of {what}", f"{distance:.3f}", "at most 0.10", bool(distance <= 0.1))


def weight_rows():
    messages = network("college-msg")
    pairs, counts = np.unique(messages.edges, axis=0, return_counts=True)
    for name, real in (
        {"college-msg": kb.Graph(pairs, messages.n, weights=counts)} | networks("celegans")
    ).items():
        both = real, kb.twin(real, rng=0)
        weights = ks(*(x.weights for x in both))
        strengths = ks(*(np.bincount(x.edges.ravel(), x.weights.repeat(2), x.n) for x in both))
        measured, met = f"{weights:.3f}, {strengths:.3f}", weights <= 0.05 and strengths <= 0.1
        yield Row(f"{name}: weights, strengths", measured, "at most 0.05, 0.10", met)


def category_rows():
    if (path := path_of("email-Eu-core-department-labels.txt.gz")).exists():
        real = network("email-eu-core")
        groups = np.array([*map(dict(np.loadtxt(path, int).tolist()).get, real.labels.tolist())])
        for scale in 1, 16:
            twin = kb.twin(real, scale=scale, groups=groups, rng=0)
            ours, goal = np.equal(*twin.groups[twin.edges].T).mean(), np.equal(*groups[real.edges].T).mean()
            what = f"email-eu-core × {scale}: arcs inside a department"
            yield Row(what, f"{ours:.3f} for {goal:.3f}", "within 0.03", bool(abs(ours - goal) <= 0.03))


def bipartite_rows():
    for name in "youtube", "deezer-ro":
        real = kb.as_graph(kb.datasets.load(name).memberships, bipartite=True)
        both = [x.to_scipy().astype(np.int64) for x in (real, kb.twin(real, rng=0))]
        rows, columns = (ks(*(x.sum(axis) for x in both)) for axis in (1, 0))
        shared = [((x.T @ x).data, x.sum(0)) for x in both]  # the diagonal holds the columns' degrees
        goal, cycles = (float(pairs @ (pairs - 1.0) - own @ (own - 1.0)) for pairs, own in shared)
        met = max(rows, columns) <= 0.1 and 1 / 1.5 <= cycles / goal <= 1.5
        measured = f"{rows:.3f}, {columns:.3f}, {cycles / goal:.2f} ×"
        yield Row(f"{name}: each side's degrees, four-cycles", measured, "at most 0.10, 0.10, 1.5 ×", met)


def per_edge(model, edges):
    nodes, count = round(edges * model.n / model.expected_edges), []
    took = seconds(lambda: count.append(sum(map(len, model.scaled(nodes).stream(rng=1)))), 2)
    return took / count[0]


def stream_rows():
    costs = {}
    for name, real in networks("python-imports as-routeviews ca-grqc facebook deezer-ro cit-hepph").items():
        costs[name] = cost = per_edge(kb.fit_nested(real, rng=0).model, 1e7)
        yield Row(f"10 M edges like {name}", f"{1e-6 / cost:.1f} M edges/s", "at least 10", cost <= 1e-7)
    setup = "model = kb.fit_nested(kb.datasets.load('python-imports'), rng=0).model"
    code = "assert sum(map(len, model.scaled(164_000_000).stream(rng=1))) > 1e9"
    start = time.perf_counter()
    peak, cost = peak_bytes(code, setup)[1] / 1e6, (time.perf_counter() - start) / 1e9
    measured, met = f"{1e-6 / cost:.1f} M edges/s, {peak:.0f} MB", cost <= 1e-7 and peak < 1000
    yield Row("a billion edges like python-imports", measured, "at least 10, under 1 GB", met)
    ratio = cost / costs["python-imports"]
    yield Row("its cost per edge, over that at 10 M", f"{ratio:.2f} ×", "at most 1.3", ratio <= 1.3)


def growth_rows():
    for name, graphs in {
        "R-MAT": [kb.graph500(k, edgefactor=10, simple=True).sample(rng=0) for k in (15, 18)],
        "dense": [kb.as_graph(nx.fast_gnp_random_graph(n, 0.3, seed=0)) for n in (1100, 3500)],
    }.items():
        small, large = (seconds(lambda x=x: kb.twin(x, rng=0), 2) / len(x.edges) for x in graphs)
        what = f"{name}: a twin's cost per edge, at {len(graphs[1].edges) / 1e6:.1f} M over a tenth"
        yield Row(what, f"{large / small:.2f} ×", "at most 1.3", large <= 1.3 * small)


def rows(options):
    for part in (
        size_rows,
        forecast_rows,
        weight_rows,
        category_rows,
        bipartite_rows,
        stream_rows,
        growth_rows,
    ):
        yield from part()
