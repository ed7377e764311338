"""A module imports only from its own folder and from the floors below it, and never in a circle.

Every import counts: at the top, inside a function, for type checking, or by `import_module` from a table.
"""

import ast
import re
from functools import cache
from graphlib import CycleError, TopologicalSorter
from importlib.util import resolve_name
from pathlib import Path

import pytest

from kronbook.formats.registry import FORMATS
from kronbook.models.storage import FAMILIES

PACKAGE = Path(__file__).parent.parent / "kronbook"
FLOORS = {
    "core": 1,
    "formats": 2,
    "patterns": 2,
    "sampling": 2,
    "theory": 2,
    "layers": 3,
    "datasets": 4,
    "models": 4,
    "report": 4,
    "cluster": 5,
    "fitting": 5,
    "twins": 6,
    "cli": 7,
}
MODULES = sorted(p.relative_to(PACKAGE) for p in PACKAGE.rglob("*.py") if not p.name.startswith("_"))


@pytest.mark.parametrize("module", MODULES, ids=str)
def test_imports_have_the_form_that_the_kernel_cache_follows(module):
    assert not re.search(r"^(import kronbook|from \.)", (PACKAGE / module).read_text(encoding="utf-8"), re.M)


def dotted(module):
    return ".".join(["kronbook", *module.with_suffix("").parts])


NAMES = {dotted(module): module for module in MODULES}


def owner(name):
    """The module that a dotted name is, or lies in; else the name itself, which is that of a package."""
    parts = name.split(".")
    return next((x for i in range(len(parts), 1, -1) if (x := ".".join(parts[:i])) in NAMES), name)


def loaded_by(call, tree):
    """What `import_module` may load: a prefix and a string of the module, or else all under the prefix."""
    name = call.args[0]
    if isinstance(name, ast.Constant):
        return {name.value}
    assert isinstance(name, ast.JoinedStr), "spell out the start of the name, so that it can be followed"
    prefix = name.values[0].value
    texts = {x.value for x in ast.walk(tree) if isinstance(x, ast.Constant) and isinstance(x.value, str)}
    return {prefix + text for text in texts} & NAMES.keys() or {x for x in NAMES if x.startswith(prefix)}


def imports_in(source, package):
    tree, names = ast.parse(source), set()
    for node in ast.walk(tree):
        if isinstance(node, ast.ImportFrom):
            base = resolve_name("." * node.level + (node.module or ""), package)
            names |= {f"{base}.{alias.name}" for alias in node.names}
        elif isinstance(node, ast.Import):
            names |= {alias.name for alias in node.names}
        elif isinstance(node, ast.Call) and ast.unparse(node.func).endswith(("import_module", "__import__")):
            names |= loaded_by(node, tree)
    return {owner(name) for name in names if name.startswith("kronbook")} - {"kronbook.__version__"}


@cache
def imports(name):
    return imports_in((PACKAGE / NAMES[name]).read_text(encoding="utf-8"), name.rpartition(".")[0])


def circle(graph):
    try:
        TopologicalSorter(graph).prepare()
    except CycleError as error:
        return error.args[1]
    return []


@pytest.mark.parametrize("name", NAMES)
def test_imports_go_down(name):
    own = name.split(".")[1]
    for other in imports(name):
        assert other in NAMES, f"{name} imports {other} through a package, which hides the module"
        folder = other.split(".")[1]
        assert folder == own or FLOORS[folder] < FLOORS[own], f"{name} imports {other}"


def test_there_is_no_circle():
    assert circle({name: imports(name) for name in NAMES}) == []


def test_the_tables_of_formats_and_families_are_followed():
    readers = {"kronbook.formats.known." + row.reader.partition(".")[0] for row in FORMATS.values()}
    assert readers <= imports("kronbook.formats.dispatch")
    assert {f"kronbook.models.{x}" for x in FAMILIES.values()} <= imports("kronbook.models.storage")


@pytest.mark.parametrize(
    "line",
    [
        "def f():\n    from kronbook.models.storage import load_model",
        "def f():\n    from . import storage",
        "if TYPE_CHECKING:\n    import kronbook.models.storage",
        "importlib.import_module('kronbook.models.storage')",
        "TABLE = {'a': 'storage'}\nimport_module(f'kronbook.models.{TABLE[key]}')",
        "import_module(f'kronbook.models.{name}')",
    ],
)
def test_a_hidden_circle_would_be_found(line):
    graph = {name: imports(name) for name in NAMES}
    graph["kronbook.models.base"] = imports_in(line, "kronbook.models") - {"kronbook.models.base"}
    assert "kronbook.models.base" in circle(graph)
