"""Run groups of benchmarks, and print each figure with its target and a verdict."""

import argparse
import importlib

from .measure import ROOT, machine, prepare, sort_seconds, uniform_rate

GROUPS = sorted(path.stem for path in (ROOT / "benchmarks" / "groups").glob("[!_]*.py"))


def report(group: str, options: argparse.Namespace) -> None:
    """A group is a module with `rows(options)`, whose docstring gives a title and the method."""
    module = importlib.import_module(f"benchmarks.groups.{group}")
    print(f"{module.__doc__}\n| what | measured | target | met |\n| --- | --- | --- | --- |", flush=True)
    for what, measured, target, met in module.rows(options):
        verdict = "" if met is None else "yes" if met else "**no**"
        print(f"| {what} | {measured} | {target} | {verdict} |", flush=True)
    print()


def main() -> None:
    parser = argparse.ArgumentParser(prog="make bench ARGS=", description=__doc__)
    parser.add_argument("groups", nargs="*", help=f"any of {', '.join(GROUPS)} (default: all)")
    parser.add_argument("--snap", metavar="PATH", help="SNAP's kronfit program, to time beside ours")
    parser.add_argument("--rmat", metavar="PATH", help="a linear-work R-MAT program, to time beside ours")
    parser.add_argument("--full", action="store_true", help="KronFit's whole batches, and SNAP on all graphs")
    options = parser.parse_args()
    if unknown := set(options.groups) - set(GROUPS):
        parser.error(f"no such group: {', '.join(sorted(unknown))}")
    prepare()
    for group in options.groups or GROUPS:
        report(group, options)
    print(machine())
    print(f"*uniform*, NumPy drawing edges with no structure: about {uniform_rate() / 1e6:.0f} M edges/s.")
    print(f"*sort*, np.sort of 2**26 random keys: {sort_seconds():.2f} s. A ratio times its yardstick anew.")


if __name__ == "__main__":
    main()
