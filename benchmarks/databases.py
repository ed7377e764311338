"""Made-up databases in the shapes that real ones have, as SQLite files with their constraints.

The tests twin them too. Each maker takes a NumPy generator, and returns its DDL and its rows by table.
"""

import sqlite3
from collections.abc import Callable
from contextlib import closing
from pathlib import Path
from typing import Any

import networkx as nx
import numpy as np

Made = tuple[str, dict[str, list[tuple[Any, ...]]]]


def day(number: float) -> str:
    return str(np.datetime64("2020-01-01") + int(number))


def moment(days: float) -> str:
    return str(np.datetime64("2020-01-01T00:00:00") + int(days * 86400)).replace("T", " ")


def skewed(rng: np.random.Generator, n: int, spread: float = 1) -> np.ndarray:
    """The chances of `n` things of uneven popularity."""
    weights = rng.lognormal(0, spread, n)
    return weights / weights.sum()


def trade(rng: np.random.Generator) -> Made:
    """Like Northwind: text keys, spaces in names, a staff hierarchy, and order lines with a composite key."""
    ddl = """
    CREATE TABLE categories (id INTEGER PRIMARY KEY, name TEXT NOT NULL UNIQUE, picture BLOB);
    CREATE TABLE staff (id INTEGER PRIMARY KEY, name TEXT NOT NULL, boss INTEGER REFERENCES staff, born DATE,
        hired DATE NOT NULL, CHECK (born < hired));
    CREATE TABLE customers (code CHAR(5) PRIMARY KEY CHECK (length(code) = 5), city TEXT, since DATE NOT NULL,
        mail TEXT NOT NULL UNIQUE CHECK (mail LIKE '%@%'), account INTEGER NOT NULL UNIQUE);
    CREATE TABLE products (id INTEGER PRIMARY KEY, category INTEGER NOT NULL REFERENCES categories,
        price NUMERIC(8,2) NOT NULL CHECK (price > 0), "dis;continued" BOOLEAN NOT NULL);
    CREATE TABLE "order" (id INTEGER PRIMARY KEY, customer CHAR(5) NOT NULL REFERENCES customers,
        clerk INTEGER REFERENCES staff, placed DATE NOT NULL, shipped DATE, "ship.city" TEXT, freight REAL,
        status TEXT NOT NULL CHECK (status IN ('open', 'sent')), CHECK (shipped >= placed),
        CHECK ((status = 'sent') = (shipped IS NOT NULL)));
    CREATE TABLE "order ""lines"" " ("order" INTEGER REFERENCES "order", product INTEGER REFERENCES products,
        price NUMERIC(8,2) NOT NULL, quantity INTEGER NOT NULL CHECK (quantity BETWEEN 1 AND 99),
        PRIMARY KEY ("order", product));
    CREATE TABLE returns (id INTEGER PRIMARY KEY, "order" INTEGER NOT NULL REFERENCES "order", reason TEXT);
    CREATE INDEX by_customer ON "order" (customer);
    CREATE VIEW open AS SELECT * FROM "order" WHERE shipped IS NULL;
    """
    kind, city, since = (
        rng.integers(8, size=120),
        rng.choice(12, 300, p=skewed(rng, 12)),
        rng.integers(0, 700, 300),
    )
    price, popular = (rng.lognormal(kind / 3, 0.4) + 1).round(2).tolist(), skewed(rng, 120)
    accounts, orders, lines = (10**5 + rng.choice(9 * 10**5, 300, replace=False)).tolist(), [], []
    for i, c in enumerate(rng.choice(300, 1500, p=skewed(rng, 300)).tolist()):
        placed, sent, size = rng.integers(since[c], 1000), rng.random() < 0.9, int(rng.integers(1, 7))
        clerk = None if rng.random() < 0.2 else int(city[c] * 2 + rng.integers(1, 7))
        shipped, freight = day(placed + rng.integers(9)) if sent else None, round(size * rng.gamma(4), 2)
        orders.append(
            (
                10248 + i,
                f"C{c:04}",
                clerk,
                day(placed),
                shipped,
                f"city {city[c]}",
                freight,
                "sent" if sent else "open",
            )
        )
        bought = rng.choice(120, size, replace=False, p=popular).tolist()
        lines += [(10248 + i, p + 1, price[p], min(1 + int(rng.poisson(20 / price[p])), 99)) for p in bought]
    return ddl, {
        "categories": [(i + 1, f"kind {i}", rng.bytes(40)) for i in range(8)],
        "staff": [
            (i + 1, f"clerk {i}", (i + 3) // 4 or None, day(-rng.integers(8000, 20000)), day(i * 20 - 900))
            for i in range(30)
        ],
        "customers": [
            (f"C{c:04}", f"city {city[c]}", day(since[c]), f"person{c}@somewhere.org", accounts[c])
            for c in range(300)
        ],
        "products": [(p + 1, int(kind[p]) + 1, price[p], int(popular[p] < 0.002)) for p in range(120)],
        "order": orders,
        'order "lines" ': lines,
        "returns": [],
    }


def rentals(rng: np.random.Generator) -> Made:
    """Like Sakila: shops and staff refer to each other, and a payment's customer is that of its rental."""
    ddl = """
    CREATE TABLE shop (id INTEGER PRIMARY KEY, manager INTEGER NOT NULL UNIQUE REFERENCES staff);
    CREATE TABLE staff (id INTEGER PRIMARY KEY, shop INTEGER NOT NULL REFERENCES shop, login TEXT UNIQUE);
    CREATE TABLE language (id INTEGER PRIMARY KEY, name TEXT);
    CREATE TABLE film (id INTEGER PRIMARY KEY, title TEXT NOT NULL, rate REAL NOT NULL, minutes INTEGER,
        spoken INTEGER NOT NULL REFERENCES language, original INTEGER REFERENCES language,
        CHECK (spoken <> original));
    CREATE TABLE customer (id INTEGER PRIMARY KEY, shop INTEGER NOT NULL REFERENCES shop, active BOOLEAN);
    CREATE TABLE card (customer INTEGER PRIMARY KEY REFERENCES customer, points INTEGER);
    CREATE TABLE copy (id INTEGER PRIMARY KEY, film INTEGER NOT NULL REFERENCES film,
        shop INTEGER NOT NULL REFERENCES shop);
    CREATE TABLE rental (id INTEGER PRIMARY KEY, out DATETIME NOT NULL, back DATETIME CHECK (back > out),
        copy INTEGER NOT NULL REFERENCES copy, customer INTEGER NOT NULL REFERENCES customer,
        staff INTEGER NOT NULL REFERENCES staff, UNIQUE (out, copy, customer));
    CREATE TABLE payment (id INTEGER PRIMARY KEY, customer INTEGER NOT NULL REFERENCES customer,
        rental INTEGER REFERENCES rental, amount REAL NOT NULL, paid DATETIME NOT NULL);
    """
    rate, film, shop = (
        rng.choice([0.99, 2.99, 4.99], 250),
        rng.choice(250, 900, p=skewed(rng, 250, 0.5)),
        rng.integers(3, size=900),
    )
    who, lent, paid = rng.choice(220, 3000, p=skewed(rng, 220, 0.6)).tolist(), [], []
    for i, (copy, out) in enumerate(
        zip(rng.integers(900, size=3000).tolist(), rng.random(3000) * 300, strict=True)
    ):
        kept = rng.uniform(0.5, 9)
        back = moment(out + kept) if rng.random() < 0.95 else None
        lent.append((i, moment(out), back, copy, who[i], int(shop[copy] + 3 * rng.integers(4))))
        paid.append(
            (
                i,
                who[i],
                i if rng.random() < 0.99 else None,
                round(rate[film[copy]] + int(kept) // 3, 2),
                moment(out),
            )
        )
    return ddl, {
        "shop": [(i, i) for i in range(3)],
        "staff": [(i, i % 3, f"user{i}") for i in range(12)],
        "language": [(i, f"tongue {i}") for i in range(6)],
        "film": [
            (
                i,
                f"film {i}",
                rate[i],
                int(rng.normal(80 + 9 * rate[i], 12)),
                i % 2,
                2 + i % 3 if i % 5 == 0 else None,
            )
            for i in range(250)
        ],
        "customer": [(i, i % 3, int(who.count(i) > 4)) for i in range(220)],
        "card": [(i, 10 * who.count(i) + int(rng.integers(30))) for i in range(220) if who.count(i) > 8],
        "copy": [(i, int(film[i]), int(shop[i])) for i in range(900)],
        "rental": lent,
        "payment": paid,
    }


def supply(rng: np.random.Generator) -> Made:
    """Like TPC-H: a reference of two columns, lines that are numbered in their order, and several dates."""
    ddl = """
    CREATE TABLE region (key INTEGER PRIMARY KEY, name TEXT);
    CREATE TABLE nation (key INTEGER PRIMARY KEY, name TEXT, region INTEGER NOT NULL REFERENCES region);
    CREATE TABLE supplier (key INTEGER PRIMARY KEY, nation INTEGER NOT NULL REFERENCES nation, balance REAL);
    CREATE TABLE customer (key INTEGER PRIMARY KEY, nation INTEGER NOT NULL REFERENCES nation, segment TEXT);
    CREATE TABLE part (key INTEGER PRIMARY KEY, size INTEGER, price REAL);
    CREATE TABLE offer (part INTEGER REFERENCES part, supplier INTEGER REFERENCES supplier, cost REAL,
        PRIMARY KEY (part, supplier));
    CREATE TABLE orders (key INTEGER PRIMARY KEY, customer INTEGER NOT NULL REFERENCES customer, placed DATE);
    CREATE TABLE item (orders INTEGER REFERENCES orders, line INTEGER, part INTEGER NOT NULL REFERENCES part,
        supplier INTEGER NOT NULL REFERENCES supplier, quantity INTEGER, total REAL, flag TEXT, shipped DATE,
        received DATE, PRIMARY KEY (orders, line), FOREIGN KEY (part, supplier) REFERENCES offer,
        CHECK (shipped < received));
    """
    price, placed, items = rng.uniform(900, 1400, 300).round(2), rng.integers(2400, size=1500), []
    for order in range(1500):
        for line in range(rng.integers(1, 8)):
            part, quantity, shipped = (
                int(rng.integers(300)),
                int(rng.integers(1, 51)),
                placed[order] + rng.integers(1, 122),
            )
            rest = (
                "N" if shipped > 1260 else "AR"[rng.integers(2)],
                day(shipped),
                day(shipped + rng.integers(1, 31)),
            )
            items.append(
                (
                    4 * order,
                    line + 1,
                    part,
                    int(part + 15 * rng.integers(4)) % 60,
                    quantity,
                    round(quantity * price[part], 2),
                    *rest,
                )
            )
    return ddl, {
        "region": [(i, f"region {i}") for i in range(5)],
        "nation": [(i, f"nation {i}", i % 5) for i in range(25)],
        "supplier": [(i, int(rng.integers(25)), round(rng.uniform(-999, 9999), 2)) for i in range(60)],
        "customer": [(i, int(rng.integers(25)), "ABCDE"[rng.integers(5)]) for i in range(225)],
        "part": [(i, int(rng.integers(1, 51)), price[i]) for i in range(300)],
        "offer": [
            (i, (i + 15 * j) % 60, round(rng.uniform(1, 999), 2)) for i in range(300) for j in range(4)
        ],
        "orders": [(4 * i, int(rng.integers(150)), day(placed[i])) for i in range(1500)],
        "item": items,
    }


def ratings(rng: np.random.Generator) -> Made:
    """Like MovieLens: one dense link table, with tastes, habits and sessions."""
    ddl = """
    CREATE TABLE users (id INTEGER PRIMARY KEY, age INTEGER, job TEXT);
    CREATE TABLE films (id INTEGER PRIMARY KEY, title TEXT, year INTEGER, genre TEXT);
    CREATE TABLE ratings (user INTEGER REFERENCES users, film INTEGER REFERENCES films,
        stars INTEGER NOT NULL CHECK (stars BETWEEN 1 AND 5), at INTEGER NOT NULL, PRIMARY KEY (user, film));
    """
    age, year, popular = (
        rng.integers(15, 70, 300),
        2020 - rng.exponential(15, 500).astype(int),
        skewed(rng, 500, 1.3),
    )
    quality, rows = np.log(popular * 500) / 4 + rng.normal(0, 0.3, 500), []
    for user in range(300):
        taste = popular * np.exp(-abs(2035 - age[user] - year) / 15)
        seen = rng.choice(500, min(10 + int(rng.lognormal(3, 1)), 400), replace=False, p=taste / taste.sum())
        stars = rng.normal(rng.normal(3.3, 0.5) + quality[seen], 0.8).round().clip(1, 5).astype(int)
        times = int(rng.uniform(1.5e9, 1.6e9)) + rng.integers(10**5, size=len(seen))
        rows += zip([user] * len(seen), seen.tolist(), stars.tolist(), times.tolist(), strict=True)
    return ddl, {
        "users": [
            (i, int(age[i]), "student" if age[i] < 24 else f"job {rng.integers(6)}") for i in range(300)
        ],
        "films": [(i, f"film {i}", int(year[i]), f"genre {min(rng.geometric(0.3), 9)}") for i in range(500)],
        "ratings": rows,
    }


def forum(rng: np.random.Generator) -> Made:
    """Threads of replies, friends listed both ways, messages that repeat, and votes for one of two things."""
    ddl = """
    CREATE TABLE users (handle TEXT PRIMARY KEY, joined DATETIME NOT NULL, country TEXT);
    CREATE TABLE friends (a TEXT REFERENCES users, b TEXT REFERENCES users, since DATETIME NOT NULL,
        PRIMARY KEY (a, b), CHECK (a <> b));
    CREATE TABLE settings (user TEXT REFERENCES users, name TEXT, value INTEGER, PRIMARY KEY (user, name));
    CREATE TABLE messages (id INTEGER PRIMARY KEY, sender TEXT NOT NULL REFERENCES users,
        receiver TEXT NOT NULL REFERENCES users, sent DATETIME NOT NULL);
    CREATE TABLE threads (id INTEGER PRIMARY KEY, author TEXT NOT NULL REFERENCES users, opened DATETIME);
    CREATE TABLE posts (id INTEGER PRIMARY KEY, thread INTEGER NOT NULL REFERENCES threads,
        parent INTEGER REFERENCES posts, author TEXT REFERENCES users, at DATETIME NOT NULL, body TEXT);
    CREATE TABLE votes (user TEXT NOT NULL REFERENCES users, thread INTEGER REFERENCES threads,
        post INTEGER REFERENCES posts, up BOOLEAN NOT NULL, UNIQUE (user, thread), UNIQUE (user, post),
        CHECK ((thread IS NULL) <> (post IS NULL)));
    """
    graph = nx.relaxed_caveman_graph(50, 6, 0.2, seed=1)
    graph.add_edges_from(nx.powerlaw_cluster_graph(400, 2, 0.6, seed=1).edges)
    pairs, joined = [(u, v) for u, v in graph.edges if u != v], rng.random(400) * 500
    active = (degrees := np.array([graph.degree[u] for u in range(400)])) / degrees.sum()
    name, since = (
        [f"user_{u}" for u in range(400)],
        [moment(joined[list(x)].max() + rng.exponential(60)) for x in pairs],
    )
    threads, posts, opened = [], [], {}
    for thread, author in enumerate(rng.choice(400, 300, p=active).tolist()):
        threads.append((thread, name[author], moment(start := rng.uniform(joined[author], 900))))
        first, early = len(posts), active * (joined <= start)
        for i in range(first, first + int(rng.geometric(0.12))):
            parent = int(rng.integers(first, i)) if i > first and rng.random() < 0.7 else None
            opened[i], by = (
                opened.get(parent, start) + rng.exponential(0.3),
                rng.choice(400, p=early / early.sum()),
            )
            posts.append(
                (
                    i,
                    thread,
                    parent,
                    name[by] if rng.random() < 0.95 else None,
                    moment(opened[i]),
                    f"words {i}",
                )
            )
    talks = [
        pairs[i][:: rng.choice([1, -1])] for i in rng.choice(len(pairs), 3000, p=skewed(rng, len(pairs), 1.5))
    ]
    votes = {
        (name[u], *((t % 300, None) if t % 3 == 0 else (None, t)))
        for u, t in zip(
            rng.choice(400, 2000, p=active), rng.integers(len(posts), size=2000).tolist(), strict=True
        )
    }
    return ddl, {
        "users": [
            (name[u], moment(joined[u]), f"land {u // 60 if rng.random() < 0.8 else rng.integers(7)}")
            for u in range(400)
        ],
        "friends": [
            (name[u], name[v], at)
            for pair, at in zip(pairs, since, strict=True)
            for u, v in (pair, pair[::-1])
        ],
        "settings": [
            (x, f"option {i}", int(rng.integers(3)))
            for x in name
            for i in range(5)
            if rng.random() < 0.7 / (i + 1)
        ],
        "messages": [
            (i, name[u], name[v], moment(rng.uniform(joined[[u, v]].max(), 900)))
            for i, (u, v) in enumerate(talks)
        ],
        "threads": threads,
        "posts": posts,
        "votes": [(*vote, int(rng.random() < 0.8)) for vote in sorted(votes, key=str)],
    }


def tenants(rng: np.random.Generator) -> Made:
    """Every key begins with the tenant, and references share that column. Rates are unique by date."""
    ddl = """
    CREATE TABLE tenant (id TEXT PRIMARY KEY, plan TEXT);
    CREATE TABLE currency (code CHAR(3) PRIMARY KEY);
    CREATE TABLE rate (currency CHAR(3) REFERENCES currency, day DATE, value REAL,
        PRIMARY KEY (currency, day));
    CREATE TABLE member (tenant TEXT REFERENCES tenant, id INTEGER, boss INTEGER, role TEXT,
        PRIMARY KEY (tenant, id), FOREIGN KEY (tenant, boss) REFERENCES member);
    CREATE TABLE project (tenant TEXT REFERENCES tenant, id INTEGER, low INTEGER, high INTEGER,
        PRIMARY KEY (tenant, id), CHECK (low <= high));
    CREATE TABLE task (id INTEGER PRIMARY KEY, tenant TEXT NOT NULL, project INTEGER NOT NULL, member INTEGER,
        FOREIGN KEY (tenant, project) REFERENCES project, FOREIGN KEY (tenant, member) REFERENCES member);
    CREATE TABLE needs (task INTEGER REFERENCES task, first INTEGER REFERENCES task,
        PRIMARY KEY (task, first));
    """
    sizes, ids = (
        1 + rng.geometric(0.12, 60),
        [f"{rng.integers(2**32):08x}-0000-4000-8000-{i:012}" for i in range(60)],
    )
    projects = [(t, p) for t in range(60) for p in range(1 + sizes[t] // 2)]
    tasks = [projects[i] for i in rng.integers(len(projects), size=2000)]
    return ddl, {
        "tenant": [(ids[t], "large" if sizes[t] > 10 else "small") for t in range(60)],
        "currency": [("EUR",), ("GBP",), ("JPY",)],
        "rate": [
            (c, day(d), round(x + rng.normal(0, 0.02), 3))
            for c, x in [("EUR", 1.1), ("GBP", 1.3), ("JPY", 0.7)]
            for d in range(100)
        ],
        "member": [
            (ids[t], m + 1, int(rng.integers(m)) + 1 if m else None, "user" if m else "owner")
            for t in range(60)
            for m in range(sizes[t])
        ],
        "project": [(ids[t], p + 1, *sorted(rng.integers(100, size=2).tolist())) for t, p in projects],
        "task": [
            (i, ids[t], p + 1, int(rng.integers(sizes[t])) + 1 if i % 4 else None)
            for i, (t, p) in enumerate(tasks)
        ],
        "needs": sorted({(i, int(rng.integers(i))) for i in rng.integers(1, 2000, 1500).tolist()}),
    }


MAKERS: dict[str, Callable[[np.random.Generator], Made]] = {
    maker.__name__: maker for maker in (trade, rentals, supply, ratings, forum, tenants)
}


def made_up(name: str, folder: Path) -> Path:
    """Write one of the `MAKERS`' databases into the folder, and return its file."""
    ddl, tables = MAKERS[name](np.random.default_rng(0))
    with closing(sqlite3.connect(path := folder / f"{name}.sqlite")) as connection, connection:
        connection.executescript(ddl)
        for table, rows in ((table, rows) for table, rows in tables.items() if rows):
            quoted = table.replace('"', '""')
            connection.executemany(f'INSERT INTO "{quoted}" VALUES ({", ".join("?" * len(rows[0]))})', rows)
    return path
