"""Twins of databases.

Distances are the `overall` of `compare`, the mean of three seeds. At 100 times the size we count, for each
row, every reference's two hops and each date column's rows after its real median; references to look-ups are
left out, since their rows are meant to get more children.
The rate is the best of three streams of four million
rows into Parquet, set beside PyArrow writing the same rows from memory. Chinook and Last.fm are read from
KRONBOOK_DATA; the databases after Debian's are made up, in the shapes of well-known ones.
"""

import os
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

import kronbook as kb

from ..databases import MAKERS, made_up
from ..measure import Row, peak_bytes, peer, seconds


def lastfm(folder):
    friends = pd.read_csv(folder / "friends.tsv.gz", sep="\t", names=["user", "friend"])
    listens = pd.read_csv(folder / "listens.tsv.gz", sep="\t", names=["user", "artist", "plays"])
    ids = {"users": np.union1d(friends["user"], listens["user"]), "artists": np.unique(listens["artist"])}
    tables = {name: pd.DataFrame({"id": x}) for name, x in ids.items()} | {
        "friends": friends,
        "listens": listens,
    }
    references = dict.fromkeys(["friends.user", "friends.friend", "listens.user"], "users")
    return kb.Database(
        tables, keys=dict.fromkeys(ids, "id"), references=references | {"listens.artist": "artists"}
    )


def databases(folder):
    data = os.environ.get("KRONBOOK_DATA")
    for path in Path(data).rglob("chinook.sqlite") if data else ():
        yield "Chinook", kb.read_database(path)
    for path in Path(data).rglob("listens.tsv.gz") if data else ():
        yield "Last.fm", lastfm(path.parent)
    yield "Debian", kb.read_database(kb.datasets.path("debian-packages"))
    yield from ((name, kb.read_database(made_up(name, folder))) for name in MAKERS)


def per_row(database, real, fixed):
    found = {}
    for table, columns, parent, _ in real._schema.links:
        if not {table, parent} & fixed and len(counts := database.tables[table].value_counts(list(columns))):
            found[f"two hops by {table}.{columns[0]}"] = (counts**2).sum() / len(database.tables[table])
    for table, frame in real.tables.items():
        for name, column in frame.select_dtypes("datetime").items() if len(frame) >= 50 else ():
            found[f"filter on {table}.{name}"] = (database.tables[table][name] > column.median()).mean()
    return pd.Series(found)


def likeness_rows(name, real, model):
    distance = kb.compare(real, *(model.sample(rng=seed) for seed in range(3))).scores.loc["overall"].mean()
    most = 0.05 if name == "Last.fm" else 0.08
    yield Row(f"{name}: distance", f"{distance:.3f}", f"at most {most}", bool(distance <= most))
    large = model.scaled(100).sample(rng=0)
    fixed = {table for table, rows in real.tables.items() if len(large.tables[table]) == len(rows)}
    rows = max(abs(len(large.tables[t]) / len(x) / 100 - 1) for t, x in real.tables.items() if t not in fixed)
    errors = abs(per_row(large, real, fixed) / per_row(real, real, fixed) - 1)
    broken = sum(large.broken().values())
    measured = f"{broken}, {rows:.1%}, {errors.max():.0%} ({errors.idxmax()})"
    met = not broken and rows <= 0.02 and errors.max() <= 0.2
    yield Row(
        f"{name} × 100: broken keys, worst error in rows, in a query", measured, "0, 2%, 20%", bool(met)
    )


def speed_rows(name, model, folder):
    arrow, parquet, size = peer("pyarrow"), peer("pyarrow.parquet"), sum(model.rows.values())
    stream = model.scaled(round(4e6 / size)).stream(rng=0)
    ours = seconds(lambda: kb.write(stream, folder / "twin.parquet"))
    tables = [arrow.Table.from_pandas(x) for x in stream.to_database().tables.values()]
    theirs = seconds(lambda: [parquet.write_table(x, folder / "plain.parquet") for x in tables])
    rate = sum(stream.rows.values()) / ours / 1e6
    yield Row(
        f"{name}: into Parquet",
        f"{rate:.1f} M rows/s; {ours / theirs:.1f} × PyArrow alone",
        "2 M rows/s",
        rate >= 2,
    )
    model.scaled(round(1e8 / size)).save(path := folder / "model.json")
    peak = peak_bytes(
        f"kb.write(kb.load_model({str(path)!r}).stream(rng=0), {str(folder / 'twin.parquet')!r})"
    )[1]
    yield Row(f"{name}: peak memory for 100 M rows", f"{peak / 1e9:.2f} GB", "under 1 GB", peak < 1e9)


def rows(options):
    with tempfile.TemporaryDirectory() as folder:
        for name, real in databases(Path(folder)):
            model = kb.fit_twin(real, rng=0).model
            yield from likeness_rows(name, real, model)
            if name in ("Chinook", "Last.fm", "Debian"):
                yield from speed_rows(name, model, Path(folder))
