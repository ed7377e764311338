"""A module imports only from its own folder and from the floors below it."""

import ast
import re
from importlib.util import resolve_name
from pathlib import Path

import pytest

PACKAGE = Path(__file__).parent.parent / "kronbook"
FLOORS = {
    "core": 1,
    "formats": 2,
    "patterns": 2,
    "sampling": 2,
    "theory": 2,
    "datasets": 3,
    "models": 3,
    "report": 3,
    "cluster": 4,
    "fitting": 4,
    "twins": 5,
    "cli": 6,
}
MODULES = sorted(p.relative_to(PACKAGE) for p in PACKAGE.rglob("*.py") if not p.name.startswith("_"))


@pytest.mark.parametrize("module", MODULES, ids=str)
def test_imports_have_the_form_that_the_kernel_cache_follows(module):
    assert not re.search(r"^(import kronbook|from \.)", (PACKAGE / module).read_text(encoding="utf-8"), re.M)


def imported_folders(module):
    package = ".".join(["kronbook", *module.parts[:-1]])
    for node in ast.walk(ast.parse((PACKAGE / module).read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom):
            base = resolve_name("." * node.level + (node.module or ""), package)
            names = [f"{base}.{alias.name}" for alias in node.names]
        else:
            names = [alias.name for alias in node.names] if isinstance(node, ast.Import) else []
        yield from (name.partition(".")[2].partition(".")[0] for name in names if name.startswith("kronbook"))


@pytest.mark.parametrize("module", MODULES, ids=str)
def test_imports_go_down(module):
    own = module.with_suffix("").parts[0]
    for folder in set(imported_folders(module)) - {own, "__version__"}:
        assert FLOORS.get(folder, 9) < FLOORS[own], f"{module} imports {folder or 'the whole package'}"
