"""Measure the embedded log: whose patch to the X server was checked by whom, and when it was written.

The X.Org server (MIT licence) ships its whole git log as a changelog. On Debian:

    apt-get download xserver-common && dpkg -x xserver-common_*.deb xserver
    python tools/xorg_reviews.py xserver/usr/share/doc/xserver-common/changelog.gz

An event goes from a patch's author to each other person in its Reviewed-by, Acked-by and Tested-by lines, at
the author's date in UTC. People are numbered in the order of their first event, and no name is kept.
"""

import gzip
import re
import sys
import unicodedata
from collections.abc import Iterator
from datetime import datetime
from pathlib import Path

import pandas as pd

TARGET = Path(__file__).resolve().parent.parent / "kronbook" / "data" / "xorg-reviews.csv"
HEAD = re.compile(r"^Author: ([^<\n]*).*\nDate: +(.*)", re.M)
CHECKED = re.compile(r"^ +(?:Reviewed|Acked|Tested)-by: *([^<\n]+)<", re.M | re.I)
FIRST, END = "2009-10-01", "2021-01-01"  # the years in which patches were reviewed in this way


def person(name: str) -> str:
    """One spelling for a name, whatever its accents, case and middle initials."""
    words = re.findall(
        r"[a-z]{2,}", unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode().lower()
    )
    return " ".join(words[:2]) or name.strip()


def events(log: str) -> Iterator[tuple[str, str, datetime]]:
    for commit in re.split(r"^commit \w{40}", log, flags=re.M):
        if head := HEAD.search(commit):
            time = datetime.strptime(head[2], "%a %b %d %H:%M:%S %Y %z")
            yield from ((person(head[1]), person(name), time) for name in CHECKED.findall(commit))


def main(changelog: str) -> None:
    text = gzip.decompress(Path(changelog).read_bytes()).decode(errors="replace")
    log = pd.DataFrame(events(text), columns=["source", "target", "time"])
    log["time"] = pd.to_datetime(log.time, utc=True).dt.tz_localize(None)
    log = log[(log.source != log.target) & log.time.between(FIRST, END)].drop_duplicates()
    log = log.sort_values("time", kind="stable")
    numbers, people = pd.factorize(log[["source", "target"]].to_numpy().ravel())
    log[["source", "target"]] = numbers.reshape(-1, 2)
    log.to_csv(TARGET, index=False)
    print(f"{len(people)} people, {len(log)} events")


if __name__ == "__main__":
    main(*sys.argv[1:])
