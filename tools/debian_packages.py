"""Measure the embedded tables: the packages of one Debian system, their sources, needs and uploads.

Run `python tools/debian_packages.py` on Debian. It reads dpkg's list of what is installed and each source's
changelog, and writes one CSV file for each table. Maintainers are numbered, and no name or address of theirs
is kept. The result depends on what is installed; ours was Debian 12 with compilers and a browser.
"""

import gzip
import re
import subprocess
from collections.abc import Iterator
from email.message import Message
from email.parser import HeaderParser
from email.utils import parseaddr, parsedate_to_datetime
from pathlib import Path

import pandas as pd

TARGET = Path(__file__).resolve().parent.parent / "kronbook" / "data" / "debian-packages"
ENTRY = re.compile(r"^\S+ \(\S+\) [^;\n]+; *urgency=(\w+)[^\n]*\n(.*?)^ -- ([^\n]*?>)  ([^\n]*)", re.M | re.S)
KINDS = {"Pre-Depends": "depends", "Depends": "depends", "Recommends": "recommends", "Suggests": "suggests"}
TEAM = re.compile(r"@(lists\.|alioth-lists\.|tracker\.|packages\.|qa\.)|\b(team|maintainers|group)\b", re.I)
FIRST = "2019-07-06"  # Debian cuts its changelogs at the release of version 10


def installed() -> dict[str, Message]:
    """The installed packages that Debian's own archive offers."""
    offered = set(re.findall(r"^Package: (.*)", subprocess.getoutput("apt-cache dumpavail"), re.M))
    records = map(HeaderParser().parsestr, Path("/var/lib/dpkg/status").read_text().strip().split("\n\n"))
    return {
        x["Package"]: x for x in records if x["Package"] in offered and x["Status"].endswith(" installed")
    }


def needs(found: dict[str, Message]) -> Iterator[tuple[str, str, str, bool]]:
    """Each installed package that a package asks for. Among alternatives it is the first one installed."""
    for name, record in found.items():
        for field, kind in KINDS.items():
            for wish in record.get(field, "").split(","):
                met = [x for x in wish.split("|") if re.split(r"[ :]", x.strip())[0] in found]
                yield from ((name, re.split(r"[ :]", x.strip())[0], kind, "(" in x) for x in met[:1])


def uploads(source: str, packages: list[str]) -> Iterator[tuple[object, ...]]:
    files = [Path("/usr/share/doc", name, f"changelog{x}.gz") for x in (".Debian", "") for name in packages]
    file = next(filter(Path.is_file, files), None)
    text = gzip.decompress(file.read_bytes()).decode(errors="replace") if file else ""
    for urgency, body, who, date in ENTRY.findall(text):
        if re.search(r" 20\d\d ", date):
            bugs = {
                bug
                for line in re.findall(r"closes:[\s#\d,]+", body, re.I)
                for bug in re.findall(r"\d+", line)
            }
            changes = len(re.findall(r"^ +[*+-] ", body, re.M))
            yield source, who, parsedate_to_datetime(date), urgency.lower(), changes, len(bugs)


def tables() -> dict[str, pd.DataFrame]:
    found = installed()
    rows = [
        (name, x.get("Source", name).split()[0], x["Section"], x["Priority"], x["Architecture"] != "all",
         int(x["Installed-Size"]), x["Maintainer"])
        for name, x in found.items()
    ]  # fmt: skip
    packages = pd.DataFrame(
        rows, columns=["name", "source", "section", "priority", "compiled", "kilobytes", "maintainer"]
    )
    sources = packages.groupby("source").maintainer.first().rename_axis("name").reset_index()
    rows = [row for source, names in packages.groupby("source").name for row in uploads(source, list(names))]
    log = pd.DataFrame(rows, columns=["source", "uploader", "time", "urgency", "changes", "bugs_closed"])
    log["time"] = pd.to_datetime(log.time, utc=True).dt.tz_localize(None)
    log = log[log.time >= FIRST].sort_values("time", kind="stable", ignore_index=True)

    everyone = pd.concat([log.uploader, sources.maintainer], ignore_index=True)
    ids = pd.factorize(everyone.map(lambda who: parseaddr(who)[0].lower() or who))[0] + 1
    log["uploader"], sources["maintainer"] = ids[: len(log)], ids[len(log) :]
    team = everyone.map(lambda who: bool(TEAM.search(who))).groupby(ids).any()
    links = pd.DataFrame(needs(found), columns=["package", "needs", "kind", "versioned"])
    return {
        "maintainers": pd.DataFrame({"id": team.index, "kind": team.map({True: "team", False: "person"})}),
        "sources": sources,
        "packages": packages.drop(columns="maintainer"),
        "dependencies": links[links.package != links.needs].drop_duplicates(["package", "needs"]),
        "uploads": log.set_axis(log.index + 1).reset_index(names="id"),
    }


def main() -> None:
    TARGET.mkdir(exist_ok=True)
    for name, table in tables().items():
        table.to_csv(TARGET / f"{name}.csv", index=False)
        print(f"{name}: {len(table)} rows")


if __name__ == "__main__":
    main()
