"""Twins of databases. The rules are checked in SQL, by engines that share no code with the sampler."""

import copy
import json
import os
import sqlite3
import warnings
from contextlib import closing
from functools import cache
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import kronbook as kb
from benchmarks.databases import MAKERS, made_up
from kronbook.cli import main
from kronbook.models.database import sizes
from kronbook.models.storage import model_from

LINES = '"order ""lines"" "'
NEVER = {  # what no real row does, beyond what the schemas declare
    "trade": [
        'SELECT 1 FROM "order" o JOIN customers c ON c.code = o.customer WHERE placed < since',
        'SELECT 1 FROM "order" o JOIN customers c ON c.code = o.customer WHERE "ship.city" <> city',
        f"SELECT 1 FROM {LINES} l JOIN products p ON p.id = l.product WHERE l.price <> p.price",
        f'SELECT 1 FROM "order" WHERE id NOT IN (SELECT "order" FROM {LINES})',
        "SELECT 1 FROM staff WHERE boss >= id",
    ],
    "rentals": [
        "SELECT 1 FROM payment p JOIN rental r ON r.id = p.rental WHERE p.customer <> r.customer",
        "SELECT 1 FROM payment p JOIN rental r ON r.id = p.rental WHERE paid <> out",
        "SELECT 1 FROM payment WHERE rental NOT NULL GROUP BY rental HAVING count(*) > 1",
        "SELECT 1 FROM shop JOIN staff ON staff.id = manager WHERE staff.shop <> shop.id",
        "SELECT 1 FROM rental r JOIN copy c ON c.id = copy JOIN staff s ON s.id = staff AND c.shop <> s.shop",
    ],
    "supply": [
        "SELECT 1 FROM item JOIN orders ON orders.key = item.orders WHERE shipped <= placed",
        "SELECT 1 FROM item GROUP BY orders HAVING max(line) <> count(*)",
        "SELECT 1 FROM offer GROUP BY part HAVING count(*) <> 4",
    ],
    "ratings": ["SELECT 1 FROM ratings GROUP BY user HAVING count(*) < 10"],
    "forum": [
        "SELECT a, b, since FROM friends EXCEPT SELECT b, a, since FROM friends",
        "SELECT 1 FROM messages JOIN users ON handle IN (sender, receiver) WHERE sent < joined",
        "SELECT 1 FROM posts a JOIN posts b ON b.id = a.parent WHERE a.thread <> b.thread OR a.at < b.at",
        "SELECT 1 FROM posts JOIN threads ON threads.id = thread WHERE at < opened OR parent >= posts.id",
    ],
    "tenants": ["SELECT 1 FROM member GROUP BY tenant HAVING sum(boss IS NULL) <> 1"],
}


@pytest.fixture(scope="module")
def fitted(tmp_path_factory):
    folder = tmp_path_factory.mktemp("databases")

    @cache
    def fit(name):
        real = kb.read_database(path := made_up(name, folder))
        return path, real, kb.fit_twin(real, rng=0)

    return fit


@pytest.fixture
def small_batches(monkeypatch):
    monkeypatch.setattr(sizes, "BATCH", 2**13)


def query(path, sql):
    with closing(sqlite3.connect(path)) as connection:
        return connection.execute(sql).fetchall()


def command(words):
    return main(words.split())


def same(a, b):
    return a.tables.keys() == b.tables.keys() and all(a.tables[t].equals(b.tables[t]) for t in a.tables)


@pytest.mark.parametrize("name", MAKERS)
def test_a_large_twin_loads_with_its_constraints_and_keeps_every_rule(name, fitted, tmp_path, small_batches):
    path, real, fit = fitted(name)
    assert not [note for note in fit.notes if "Not kept" in note]
    kb.write(fit.model.scaled(3.3).stream(rng=1), out := tmp_path / "twin.sqlite")
    twin = kb.read_database(out)
    assert twin._schema == real._schema and not query(out, "PRAGMA foreign_key_check")
    assert query(out, "PRAGMA integrity_check") == [("ok",)]
    assert {sql: len(query(x, sql)) for sql in NEVER[name] for x in (path, out) if query(x, sql)} == {}
    for table, rows in real.tables.items():
        factor = 1 if fit.model._laws.tables[table].lookup else 3.3
        assert len(twin.tables[table]) == pytest.approx(factor * len(rows), rel=0.02, abs=0.5)
        assert twin.tables[table].dtypes.equals(rows.dtypes)
    assert kb.compare(real, twin).scores.loc["overall"].item() < 0.08
    if name == "tenants":
        assert nx.is_directed_acyclic_graph(nx.DiGraph(query(out, "SELECT * FROM needs")))


def test_one_seed_is_one_database_on_any_threads_and_shards(fitted, small_batches, monkeypatch, tmp_path):
    model = fitted("forum")[2].model.scaled(3)
    twin = model.sample(rng=5)
    monkeypatch.setenv("NUMBA_NUM_THREADS", "1")
    model.save(tmp_path / "model.json")
    stream = kb.load_model(tmp_path / "model.json").stream(rng=5)
    pieces = [piece for i in range(5) for piece in stream.shard(i, 5)]
    assert len(pieces) == 3 * len(twin.tables)
    for name, table in twin.tables.items():
        assert table.equals(pd.concat([rows for x, rows in pieces if x == name], ignore_index=True))
    assert not twin.tables["posts"].equals(model.sample(rng=6).tables["posts"])


@pytest.mark.parametrize("suffix", [".duckdb", ".parquet", ".csv"])
def test_every_format_reads_back(suffix, fitted, tmp_path):
    pytest.importorskip("duckdb" if suffix == ".duckdb" else "pyarrow")
    twin = fitted("trade")[2].model.scaled(0.2).sample(rng=1)
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "CHECK.*in the SQL of sqlite")
        assert kb.write(twin, tmp_path / f"twin{suffix}") == sum(map(len, twin.tables.values()))
    again = kb.read_database(tmp_path / f"twin{suffix}")
    assert (again.keys, again.references) == (twin.keys, twin.references)
    for name, table in twin.tables.items():
        pd.testing.assert_frame_equal(again.tables[name], table, check_dtype=suffix != ".duckdb")


def test_duckdb_keeps_its_types_and_widens_a_key_that_is_too_narrow(tmp_path):
    duckdb = pytest.importorskip("duckdb")
    with duckdb.connect(tmp_path / "real.duckdb") as connection:
        connection.execute("""
            CREATE TABLE a (id TINYINT PRIMARY KEY, u UUID UNIQUE, d DECIMAL(6,2) CHECK (d > 0), t TIME,
                l INT[], e ENUM('x', 'y'), z TIMESTAMPTZ, day DATE, b BLOB, i INTERVAL);
            CREATE TABLE b (a TINYINT NOT NULL REFERENCES a (id), ok BOOLEAN);
            INSERT INTO a SELECT i, uuid(), 1 + i / 7, TIME '08:00' + to_minutes(i), [i],
                ['x', 'y'][1 + i % 2],
                to_timestamp(1e9 + i * i), DATE '2020-01-01' + i::INT % 9, i::TEXT::BLOB, to_hours(i % 5)
                FROM range(100) t(i);
            INSERT INTO b SELECT i % 97, nullif(i % 3, 2) FROM range(600) t(i)""")
    real = kb.read_database(tmp_path / "real.duckdb")
    kb.write(kb.twin(real, scale=3, rng=0), tmp_path / "twin.duckdb")
    before, after = (x._schema.tables for x in (real, kb.read_database(tmp_path / "twin.duckdb")))
    assert after["a"].types == before["a"].types | {"id": "BIGINT"} and after["b"].types["a"] == "BIGINT"
    assert after["a"].checks == before["a"].checks and any("a.l was read as text" in x for x in real.notes)


def test_shards_on_dask_resume(fitted, small_batches, tmp_path):
    distributed = pytest.importorskip("distributed")
    stream = fitted("supply")[2].model.scaled(2).stream(rng=3)
    local = {"processes": False, "protocol": "tcp", "host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(**local) as cluster, distributed.Client(cluster) as client:
        files = kb.cluster.write(stream, tmp_path / "out.parquet", shards=3, client=client)
        files[-1].unlink()
        made = files[0].stat().st_mtime_ns
        assert kb.cluster.write(stream, tmp_path / "out.parquet", shards=3, client=client) == files
    assert same(kb.read_database(tmp_path / "out.parquet"), stream.to_database())
    assert files[0].stat().st_mtime_ns == made


def test_neo4j_relationships_join_nodes_that_exist(fitted, tmp_path):
    twin = fitted("tenants")[2].model.scaled(0.5).sample(rng=0)
    kb.write(twin, tmp_path / "graph", format="neo4j")
    files = [line.split("=")[2] for line in (tmp_path / "graph/import.args").read_text().splitlines()[2:]]
    tables = {name: pd.read_csv(tmp_path / "graph" / name, dtype=str) for name in files}
    nodes = {x.columns[0][3:]: x.iloc[:, 0] for name, x in tables.items() if ".nodes." in name}
    assert all(ids.is_unique for ids in nodes.values())
    for table in (x for name, x in tables.items() if ".relationships." in name):
        assert all(table[end].isin(nodes[end[end.index("(") :]]).all() for end in table.columns[:2])
    assert len(tables["needs.relationships.csv"]) == len(twin.tables["needs"])


def test_a_mapping_scales_tables_apart(fitted):
    _, real, fit = fitted("trade")
    twin = fit.model.scaled({"order": 4, "staff": 0.5}).sample(rng=0)
    grown = {name: len(twin.tables[name]) / len(x) for name, x in real.tables.items() if len(x)}
    assert grown == {
        "categories": 1,
        "staff": 0.5,
        "customers": 1,
        "products": 1,
        "order": 4,
        'order "lines" ': 4,
    }
    assert not twin.broken()
    assert (
        twin.tables["order"]["customer"].value_counts().max()
        == 4 * real.tables["order"]["customer"].value_counts().max()
    )
    with pytest.raises(ValueError, match=r"ratings\.\(user, film\) is unique, so there is room for 150,000"):
        fitted("ratings")[2].model.scaled({"ratings": 20})


def counts_in(part, path=""):
    if isinstance(part, dict):
        for name, x in part.items():
            yield from counts_in(x, name) if name != "network" else ()
    elif isinstance(part, list):
        for x in part:
            yield from counts_in(x, path)
    elif path in ("counts", "parents", "missing") and part:
        yield part


def test_the_model_holds_no_text_and_honours_min_cell(fitted, tmp_path):
    _, real, fit = fitted("trade")
    text = json.dumps(fit.model._describe())
    assert not any(word in text for word in ("somewhere.org", "clerk 1", "C0001", "kind 1"))
    assert min(counts_in(fit.model._describe())) == 1
    coarse = kb.fit_twin(real, min_cell=8, rng=0).model
    assert min(counts_in(coarse._describe())) >= 8
    kb.write(kb.twin(real, min_cell=40, rng=0), tmp_path / "twin.sqlite")  # more than the staff


def test_a_damaged_model_is_refused_or_still_sound(fitted):
    stored, rng = fitted("forum")[2].model.scaled(0.1)._describe(), np.random.default_rng(0)
    refused = 0
    for _ in range(40):
        damaged = copy.deepcopy(stored)
        holder, key = damaged["arguments"]["summary"], "tables"
        while isinstance(inner := holder[key], dict | list) and inner and key not in ("summary", "model"):
            holder, key = (
                inner,
                list(inner if isinstance(inner, dict) else range(len(inner)))[rng.integers(len(inner))],
            )
        holder[key] = [None, -1, 77, "x", [], {}, 1.5][rng.integers(7)]
        try:
            model = model_from(damaged)
        except ValueError as error:
            refused += 1
            assert "summary" in str(error)
        else:
            with warnings.catch_warnings(action="ignore"):
                assert not model.sample(rng=0).broken()
    assert refused > 20


def test_dangling_references_empty_tables_and_odd_columns():
    rng = np.random.default_rng(0)
    users = pd.DataFrame(
        {"id": np.arange(60, dtype="int8"), "boss": [-1, *range(59)], "spouse": np.arange(60) ^ 1}
    )
    users = users.assign(
        none=None, one=1, kind=pd.Categorical(rng.choice(["a", "b"], 60)), mixed=[1, "x", 2.5] * 20
    )
    orders = pd.DataFrame(
        {"user": rng.integers(70, size=300) * 1.0, "on": "2020-01-01T00:00:00.000Z"}, index=[7] * 300
    )
    tables = {"users": users, "orders": orders, "empty": pd.DataFrame({"id": [], "user": []})}
    references = dict.fromkeys(["users.boss", "users.spouse", "orders.user", "empty.user"], "users")
    real = kb.Database(tables, keys={"users": "id", "empty": "id"}, references=references)
    twin = kb.twin(real, scale=5, rng=0)
    assert not twin.broken() and [len(x) for x in twin.tables.values()] == [300, 1500, 0]
    assert twin.tables["orders"]["user"].notna().all() and set(twin.tables["users"]["mixed"]) == {1, "x", 2.5}
    assert twin.tables["users"].dtypes[1:].equals(users.dtypes[1:]) and set(
        twin.tables["orders"]["on"]
    ) == set(orders["on"])
    assert all(
        any(x in note for note in twin.notes)
        for x in ("orders.user dangles", "users.spouse is always mutual")
    )
    with pytest.raises(ValueError, match=r"no row of orders\.user refers to a row of empty"):
        kb.twin(kb.Database(tables, keys={"empty": "id"}, references={"orders.user": "empty"}))
    with pytest.raises(ValueError, match="times goes with a graph"):
        kb.twin(real, times=True)


def test_the_commands_spare_their_inputs_and_leave_no_litter(fitted, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    kb.write(fitted("ratings")[2].model.scaled(0.3).sample(rng=0), "shop")
    Path("mine").mkdir(), Path("mine/notes.txt").write_text("mine")
    before = {path: path.read_bytes() for path in tmp_path.rglob("*") if path.is_file()}
    for words, message in [
        ("twin shop -o shop", "it is an input"),
        ("twin shop --model shop/users.csv", "it is an input"),
        ("twin shop -o mine", "which kronbook did not write"),
        ("twin shop -o out --model out/model.json", "twice"),
        ("twin shop -o twin.mtx", "cannot be written as .mtx"),
        ("twin shop -o twin.db --nodes 5", "--nodes cannot be used with a database"),
        ("twin shop -o twin.db --scale film=2", "scale names 'film'"),
        ("twin shop", "name the twin of a database with -o"),
    ]:
        assert command(words) == 1 and message in capsys.readouterr().err, words
    assert {path: path.read_bytes() for path in tmp_path.rglob("*") if path.is_file()} == before
    assert command("twin shop --scale 2 --seed 1 -o a.sqlite --model model.json") == 0
    assert command("generate model.json --seed 1 -o b.sqlite") == 0
    assert same(kb.read_database("a.sqlite"), kb.read_database("b.sqlite"))
    capsys.readouterr()
    assert command("compare shop a.sqlite --control --json") == 0
    assert json.loads(capsys.readouterr().out)["ranking"] == ["a.sqlite", "shuffled"]


def test_the_command_asks_and_takes_the_answer(tmp_path, capsys):
    for name in "users", "shops":
        (tmp_path / f"{name}.csv").write_text("id\n" + "".join(f"{i}\n" for i in range(200)))
    (tmp_path / "visits.csv").write_text("who,n\n" + "".join(f"{i % 200},1\n" for i in range(500)))
    assert main(["stats", str(tmp_path)]) == 1
    assert "to shops or to users? Give --reference visits.who=TABLE" in capsys.readouterr().err
    assert main(["stats", str(tmp_path), "--reference", "visits.who=users"]) == 0
    assert "who → users" in capsys.readouterr().out


def test_an_interrupted_write_leaves_the_old_file(fitted, tmp_path, monkeypatch):
    stream = fitted("ratings")[2].model.scaled(0.3).stream(rng=0)
    pieces = list(stream._pieces())

    def interrupted(_):
        yield from pieces
        raise KeyboardInterrupt

    (tmp_path / "old.sqlite").write_text("old")
    monkeypatch.setattr(type(stream), "_pieces", interrupted)
    for name in "old.sqlite", "new":
        with pytest.raises(KeyboardInterrupt):
            kb.write(stream, tmp_path / name)
    assert os.listdir(tmp_path) == ["old.sqlite"] and (tmp_path / "old.sqlite").read_text() == "old"


@pytest.mark.data
def test_chinook():
    path = next(Path(os.environ["KRONBOOK_DATA"]).rglob("chinook.sqlite"), None) or pytest.skip("no Chinook")
    real = kb.read_database(path)
    twin = kb.twin(real, scale=3, rng=0)
    assert [len(twin.tables[name]) for name in ("Genre", "MediaType", "Customer", "Track")] == [
        25,
        5,
        177,
        10509,
    ]
    assert not twin.broken() and kb.compare(real, twin).scores.loc["overall"].item() < 0.08


def test_the_stored_model_and_folder_still_open():
    stored = Path(__file__).parent / "stored"
    model, folder = kb.load_model(stored / "relational.json"), kb.read_database(stored / "database")
    twin = model.scaled(2).sample(rng=0)
    assert not twin.broken() and not folder.broken() and twin.references == folder.references
    assert {name: len(x) for name, x in twin.tables.items()} == {
        "plans": 2,
        "users": 60,
        "friends": 120,
        "orders": 160,
    }
    assert all(table.dtypes.equals(folder.tables[name].dtypes) for name, table in twin.tables.items())
