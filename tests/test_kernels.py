"""Every compiled function states its contract, and has no more arguments than a reader can hold in mind."""

import ast
from importlib import import_module
from pathlib import Path

import pytest
from numba.extending import is_jitted

PACKAGE = Path(__file__).parent.parent / "kronbook"
DECORATORS = {"kernel", "inlined", "uncounted"}
MOST_ARGUMENTS = 8


def kernels_in(source):
    functions = (node for node in ast.walk(ast.parse(source)) if isinstance(node, ast.FunctionDef))
    return [node for node in functions if DECORATORS & set(map(ast.unparse, node.decorator_list))]


def faults(kernel):
    count = sum(isinstance(node, ast.arg) for node in ast.walk(kernel.args))
    return ["no docstring"] * (not ast.get_docstring(kernel)) + ["too many"] * (count > MOST_ARGUMENTS)


KERNELS = {
    ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts): kernels_in(path.read_text("utf-8"))
    for path in sorted(PACKAGE.rglob("*.py"))
    if not path.name.startswith("__")
}


@pytest.mark.parametrize("module", [name for name, kernels in KERNELS.items() if kernels])
def test_kernels_have_a_contract_and_few_arguments(module):
    assert {kernel.name: faults(kernel) for kernel in KERNELS[module] if faults(kernel)} == {}


def test_nothing_is_compiled_in_another_way():
    things = (thing for name in KERNELS for thing in vars(import_module(name)).values())
    compiled = {(x.py_func.__module__, x.py_func.__name__) for x in things if is_jitted(x)}
    assert compiled == {(name, kernel.name) for name, kernels in KERNELS.items() for kernel in kernels}


def test_both_faults_would_be_found():
    (kernel,) = kernels_in("@kernel\ndef f(a, b, c, d, e, f, g, h, *, i): pass")
    assert faults(kernel) == ["no docstring", "too many"]
