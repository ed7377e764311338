"""Logs, columns and databases.

A distance is the mean over the rows that `compare` gives the times, the columns or the database, for one
seed. The yardstick is a control: the real data with its times, its rows of nodes, or each column of each
table shuffled. The time is that of `twin`, fit included, as the best of two.
"""

from functools import partial

import numpy as np
import pandas as pd

import kronbook as kb

from ..measure import seconds
from ..networks import path_of


def cases(rng):
    """What it is, the real data, its control, the arguments of `twin`, and its row in the scores."""
    files = {"xorg-reviews": kb.datasets.path("xorg-reviews"), "college-msg": path_of("CollegeMsg.txt.gz")}
    for name in [name for name, file in files.items() if file.exists()]:
        log = kb.read(files[name], duplicates="keep").without_loops()
        control = kb.Graph(log.edges, log.n, times=rng.permutation(log.times))
        yield f"{name}, {len(log.edges):,} events", log, control, {"times": True}, "times, overall"

    folder = kb.datasets.path("debian-packages")
    graph = kb.read(folder / "dependencies.csv", columns=("package", "needs"))
    table = pd.read_csv(folder / "packages.csv", index_col="name").drop(columns="source").loc[graph.labels]
    real, control = (
        kb.as_graph(graph, node_data=rows.set_axis(table.index))
        for rows in (table, table.sample(frac=1, random_state=rng))
    )
    yield (
        "debian-packages, as a graph with columns",
        real,
        control,
        {"node_data": table},
        "node_data, overall",
    )

    real = kb.datasets.load("debian-packages")
    tables = {
        name: rows.apply(lambda x: x.iloc[rng.permutation(len(x))].array)
        for name, rows in real.tables.items()
    }
    control = kb.Database(tables, keys=real.keys, references=real.references)
    yield "debian-packages, as five tables", real, control, {}, "overall"


def rows(options):
    for what, real, control, arguments, row in cases(np.random.default_rng(0)):
        make = partial(kb.twin, real, **arguments, rng=0)
        ours, theirs = kb.compare(real, make(), control).scores.loc[row]
        yield {
            "data": what,
            "kronbook": f"{ours:.3f}",
            "shuffled": f"{theirs:.3f}",
            "time": f"{seconds(make, 2):.2f} s",
        }
