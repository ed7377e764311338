"""Measure the embedded data set: which Python module imports which.

Run it in an environment with kronbook's dependencies: `python tools/python_imports.py`. It parses, and never
runs, every source file of the standard library and of the packages below. An arc goes from a module to each
other module that it names in an import statement. Modules without any arc are left out. The result depends on
the installed versions, which the header records; `kronbook.datasets` holds the counts to expect.
"""

import ast
import gzip
import platform
import sysconfig
import warnings
from collections.abc import Iterator
from importlib.metadata import packages_distributions, version
from importlib.util import find_spec, resolve_name
from pathlib import Path

PACKAGES = """IPython PIL dask dateutil distributed fontTools llvmlite matplotlib mpl_toolkits networkx
numba numpy packaging pandas pooch psutil pyarrow pygments pyparsing requests scipy tornado tqdm
urllib3""".split()  # noqa: SIM905
TARGET = Path(__file__).resolve().parent.parent / "kronbook" / "data" / "python-imports.txt.gz"


def sources() -> dict[str, Path]:
    """Each module's dotted name and its file."""
    library = Path(sysconfig.get_path("stdlib"))
    files = [(library, file) for file in library.rglob("*.py")]
    for package in PACKAGES:
        folder = Path(next(iter(find_spec(package).submodule_search_locations)))
        files += [(folder.parent, file) for file in folder.rglob("*.py")]
    found = {}
    for root, file in files:
        parts = file.relative_to(root).with_suffix("").parts
        if all(part.isidentifier() for part in parts):  # which leaves out site-packages
            found[".".join(parts).removesuffix(".__init__")] = file
    return found


def imports(module: str, file: Path, known: dict[str, Path]) -> Iterator[str]:
    """The known modules that it imports. `from a import b` names `a.b` if that is a module, else `a`."""
    package = module if file.name == "__init__.py" else module.rpartition(".")[0]
    try:
        tree = ast.parse(file.read_bytes())
    except (SyntaxError, ValueError):  # test suites hold files that are broken on purpose
        return
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names if alias.name in known)
        elif isinstance(node, ast.ImportFrom) and node.level <= package.count(".") + bool(package):
            base = resolve_name("." * node.level + (node.module or ""), package)
            for alias in node.names:
                yield from [name for name in (f"{base}.{alias.name}", base) if name in known][:1]


def main() -> None:
    warnings.simplefilter("ignore")
    known = sources()
    arcs = sorted({(u, v) for u, file in known.items() for v in imports(u, file, known) if u != v})
    owners = packages_distributions()
    names = sorted({owners[package][0] for package in PACKAGES}, key=str.lower)
    lines = [
        "# Directed graph: which Python module imports which",
        f"# Python {platform.python_version()}, " + ", ".join(f"{name} {version(name)}" for name in names),
        f"# Nodes: {len({module for arc in arcs for module in arc})} Edges: {len(arcs)}",
        *map("\t".join, arcs),
    ]
    TARGET.write_bytes(gzip.compress("\n".join([*lines, ""]).encode(), mtime=0))
    print(lines[2].removeprefix("# "))


if __name__ == "__main__":
    main()
