"""Measure sections of nbs/benchmarks.md, and rewrite them. A section whose peer is missing stays as it is."""

import argparse
import time
from importlib import import_module
from pathlib import Path

from ..measure import ROOT, MissingPeer, machine, prepare

PAGE = ROOT / "nbs" / "benchmarks.md"
SECTIONS = sorted(path.stem for path in Path(__file__).parent.glob("[!_]*.py"))


def section(name: str, options: argparse.Namespace) -> str:
    """A row is a dictionary from the columns' names to their text."""
    module = import_module(f"benchmarks.page.{name}")
    title, _, method = str(module.__doc__).partition("\n")
    lines: list[str] = []
    for row in module.rows(options):
        for cells in ([] if lines else [list(row), ["---"] * len(row)]) + [list(row.values())]:
            lines.append(f"| {' | '.join(cells)} |")
            print(lines[-1], flush=True)
    return "\n\n".join([f"## {title.rstrip('.')}", "\n".join(lines), method.strip(), f"*{machine()}*"])


def main() -> None:
    parser = argparse.ArgumentParser(prog="make bench-page ARGS=", description=__doc__)
    parser.add_argument("sections", nargs="*", help=f"any of {', '.join(SECTIONS)} (default: all)")
    parser.add_argument("--snap", metavar="PATH", help="SNAP's kronfit program, for the section kronfit")
    parser.add_argument("--rmat", metavar="PATH", help="a linear-work R-MAT program, for the section rmat")
    parser.add_argument("--mtm", metavar="PATH", help="the MTM program, for the section logs")
    options = parser.parse_args()
    if unknown := set(options.sections) - set(SECTIONS):
        parser.error(f"no such section: {', '.join(sorted(unknown))}")
    prepare()
    for name in options.sections or SECTIONS:
        start, end, began = f"<!-- {name} -->", f"<!-- end of {name} -->", time.perf_counter()
        try:
            block = f"{start}\n\n{section(name, options)}\n\n{end}"
        except MissingPeer as reason:
            print(f"{name} is left as it was: {reason}\n")
            continue
        before, found, rest = PAGE.read_text(encoding="utf-8").partition(start)
        page = before + block + rest.partition(end)[2] if found else f"{before}\n{block}\n"
        PAGE.write_text(page, encoding="utf-8")
        print(f"{name} took {time.perf_counter() - began:.0f} s\n")


if __name__ == "__main__":
    main()
