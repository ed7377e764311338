"""Twins of real networks.

A distance is the `overall` score of `compare`, as the mean over three seeds, each with a fit of its own. The
replica is NetworKit's `LFRGenerator.fit`, which is scored without direction. The model was developed on the
first eleven networks. The error in experiments is the mean absolute one, over the kinds of experiment in
`compare`. The large fits are of a twin of cit-hepph and of a Graph500 graph, and leave out compilation.
"""

import json
import time

import numpy as np

import kronbook as kb

from ..measure import Row, peak_bytes, seconds
from ..networks import network, networks, replica

FIRST = "python-imports as-routeviews ca-grqc facebook openflights email-eu-core college-msg celegans "
FIRST += "deezer-ro gnutella25 power"
OTHERS = "as-routeviews-1997 gnutella31 cit-hepth cit-hepph epinions youtube"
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
    yield from fit_rows()
