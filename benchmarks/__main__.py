"""Run groups of benchmarks, and rewrite their sections of nbs/benchmarks.md."""

import argparse
import importlib
import os
import platform
import re
from importlib.metadata import version
from pathlib import Path

from .measure import ROOT, sort_seconds, uniform_rate

PAGE = ROOT / "nbs" / "benchmarks.md"
GROUPS = sorted(path.stem for path in (ROOT / "benchmarks" / "groups").glob("[!_]*.py"))


def machine() -> str:
    info = Path("/proc/cpuinfo")
    name = re.search(r"model name\s*: (.*)", info.read_text()) if info.exists() else None
    return (
        f"{name[1] if name else platform.machine()}, {os.environ['NUMBA_NUM_THREADS']} threads, "
        f"Python {platform.python_version()}, NumPy {version('numpy')}, Numba {version('numba')}. "
        f"Yardsticks: *uniform* {uniform_rate() / 1e6:.0f} M edges/s, *sort* {sort_seconds():.2f} s."
    )


def section(group: str, options: argparse.Namespace) -> str:
    """A group is a module with `rows(options)`, whose docstring gives a title and the method."""
    module = importlib.import_module(f"benchmarks.groups.{group}")
    title, _, method = str(module.__doc__).partition("\n")
    lines = ["| what | measured | target | met |", "| --- | --- | --- | --- |"]
    print(f"\n{title}", flush=True)
    for what, measured, target, met in module.rows(options):
        verdict = "" if met is None else "yes" if met else "**no**"
        lines.append(f"| {what} | {measured} | {target} | {verdict} |")
        print(lines[-1], flush=True)
    return "\n\n".join([f"## {title.rstrip('.')}", method.strip(), "\n".join(lines), machine()])


def main() -> None:
    parser = argparse.ArgumentParser(prog="make bench ARGS=", description=__doc__)
    parser.add_argument("groups", nargs="*", help=f"any of {', '.join(GROUPS)} (default: all)")
    parser.add_argument("--snap", metavar="PATH", help="SNAP's kronfit program, to time beside ours")
    parser.add_argument("--rmat", metavar="PATH", help="a linear-work R-MAT program, to time beside ours")
    parser.add_argument("--full", action="store_true", help="KronFit's whole batches, and SNAP on all graphs")
    parser.add_argument("--no-write", action="store_true", help="print the results and leave the page alone")
    options = parser.parse_args()
    if unknown := set(options.groups) - set(GROUPS):
        parser.error(f"no such group: {', '.join(sorted(unknown))}")
    os.environ.setdefault("NUMBA_NUM_THREADS", "2")
    os.environ["TQDM_DISABLE"] = "1"
    for group in options.groups or GROUPS:
        start, end = f"<!-- {group} -->", f"<!-- end of {group} -->"
        block = f"{start}\n\n{section(group, options)}\n\n{end}"
        if not options.no_write:
            before, found, rest = PAGE.read_text(encoding="utf-8").partition(start)
            page = before + block + rest.partition(end)[2] if found else f"{before}\n{block}\n"
            PAGE.write_text(page, encoding="utf-8")


if __name__ == "__main__":
    main()
