"""Twins with node tables, edge tables and features.

Gaps and errors are those of `compare`: the worst of the columns' laws and mean correlations, and the mean and
the worst difference in a simple learner's score, trained and tested on the twin. The real graphs need
`KRONBOOK_DATA`, and the GCN, which is that of the guide, needs PyTorch Geometric. A rate counts the whole
stream, structure included, which is consumed and not written.
"""

import json
from importlib.util import find_spec
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import sparse

import kronbook as kb
from kronbook.layers.columns.scores import measure_nodes

from ..measure import Row, peak_bytes, seconds
from ..networks import path_of


def real_graphs():
    if not (folder := path_of("columns")).is_dir():
        return
    for name, key, unused in ("twitch-ENGB", "new_id", ["id"]), ("lastfm-asia", "id", []):
        table = pd.read_csv(folder / f"{name}_target.csv.gz", index_col=key).drop(columns=unused)
        table = table.astype(str) if "target" in table else table
        yield name, kb.as_graph(kb.read(folder / f"{name}_edges.csv.gz", directed=False), node_data=table)
    cora = np.load(folder / "cora.npz")
    links, words = (
        sparse.csr_array(tuple(cora[f"{x}_{y}"] for y in ("data", "indices", "indptr")))
        for x in ("adj", "attr")
    )
    table = pd.DataFrame({"label": cora["labels"].astype(str)})
    yield (
        "cora",
        kb.as_graph(np.column_stack(links.nonzero()), directed=False, node_data=table, features=words),
    )
    for name in "actor", "tolokers":
        stored = np.load(folder / f"{name}.npz")
        table, features = pd.DataFrame({"label": stored["node_labels"].astype(str)}), stored["node_features"]
        tables = (
            {"node_data": table, "features": sparse.csr_array(features)}
            if name == "actor"
            else {"node_data": table.join(pd.DataFrame(features))}
        )
        yield name, kb.as_graph(stored["edges"], directed=False, **tables)


def guides_gcn():
    cells = json.loads((Path(__file__).parents[2] / "nbs/guides/columns.ipynb").read_text("utf-8"))["cells"]
    exec(next(code for cell in cells if "def gcn_accuracy" in (code := "".join(cell["source"]))), names := {})
    return names["gcn_accuracy"]


def likeness_rows():
    for name, real in real_graphs():
        model, ruler = kb.fit_twin(real, rng=0).model, measure_nodes(real, None)
        for scale in 1, 10:
            curves = measure_nodes(model.scaled(scale * real.n).sample(rng=1), ruler).curves
            gap = max(x.gap(x.y, curves[key].y) for key, x in ruler.curves.items() if "learning" not in key)
            errors = abs(
                np.concatenate([x.y - curves[key].y for key, x in ruler.curves.items() if "learning" in key])
            )
            met = gap <= 0.04 and errors.mean() <= 0.03 and errors.max() <= 0.1
            measured = f"{gap:.3f}, {errors.mean():.3f}, {errors.max():.3f}"
            yield Row(
                f"{name} × {scale}: gap, mean and worst error",
                measured,
                "at most 0.04, 0.03, 0.10",
                bool(met),
            )
        if name == "cora" and find_spec("torch_geometric"):
            ours, theirs = (guides_gcn()(x, "label") for x in (model.sample(rng=1), real))
            yield Row(
                "cora: a GCN's accuracy",
                f"{ours:.3f} for {theirs:.3f}",
                "within 0.03",
                abs(ours - theirs) <= 0.03,
            )


def ten_columns(n, busy, rng):
    """Numbers, dates, flags and categories, of which some follow `busy` and each other."""
    days = (300 * np.log1p(busy) + rng.integers(0, 900, n)).astype(int)
    paying = rng.random(n) < days / days.max()
    columns = {
        "days": days,
        "joined": pd.Timestamp("2024-01-01") - pd.to_timedelta(days, "D"),
        "paying": paying,
    }
    columns |= {"spent": (paying * rng.lognormal(3, 1, n)).round(2), "visits": rng.poisson(busy + 1.0)}
    columns |= {
        "plan": np.where(paying, "pro", rng.choice(["free", "trial"], n)),
        "land": rng.choice([*"abcdefgh"], n),
    }
    columns |= {"score": np.where(rng.random(n) < 0.2, np.nan, rng.random(n)), "age": rng.integers(18, 80, n)}
    return pd.DataFrame(columns | {"active": rng.random(n) < 0.5})


def speed_rows():
    graph, rng = kb.datasets.load("python-imports").without_loops(), np.random.default_rng(0)
    busy = np.bincount(graph.edges.ravel(), minlength=graph.n)
    nodes = (
        kb.fit_twin(graph, node_data=ten_columns(graph.n, busy, rng), rng=0)
        .model.scaled(500_000)
        .stream(rng=0)
    )
    table = ten_columns(len(graph.edges), busy[graph.edges[:, 0]], rng)
    edges = kb.fit_twin(graph, edge_data=table, rng=0).model.scaled(300_000).stream(rng=0)
    for what, count, blocks in (
        ("node", nodes.n, nodes._node_rows),
        ("edge", edges.expected_edges, edges._blocks),
    ):
        rate = count / seconds(lambda blocks=blocks: sum(1 for _ in blocks()), 2) / 1e6
        yield Row(
            f"{what} rows of ten columns, like python-imports",
            f"{rate:.2f} M rows/s",
            "at least 1",
            rate >= 1,
        )


WIDE = """
import numpy as np
from scipy import sparse
rng, n = np.random.default_rng(0), 100_000
graph = kb.fit_nested(kb.datasets.load('python-imports'), rng=0).model.scaled(n).sample(rng=0)
label, owner = np.arange(n) % 8, np.arange(n).repeat(30)
words = ((50_000 * rng.random(30 * n) ** 3).astype(int) + label[owner] * (rng.random(30 * n) < 0.3)) % 50_000
features = sparse.csr_array((np.ones(30 * n, bool), (owner, words)), (n, 50_000))
"""


def memory_rows():
    code = "twin = kb.twin(graph, node_data={'label': label.astype(str)}, features=features, rng=0)"
    peak = peak_bytes(f"{code}\nassert twin.features.shape == features.shape", WIDE)[1] / 1e9
    yield Row("100,000 nodes by 50,000 sparse features", f"{peak:.2f} GB", "at most 2 GB", peak <= 2)


def rows(options):
    for part in likeness_rows, speed_rows, memory_rows:
        yield from part()
