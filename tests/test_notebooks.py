"""Every notebook runs, with its inline checks."""

import os

import nbformat
import pytest

import notebooks


def cases():
    """One case per notebook. Without real data, its `data` cells count as one more, skipped."""
    for path in notebooks.all_notebooks():
        name = path.relative_to(notebooks.NBS).with_suffix("").as_posix()
        if os.environ.get("KRONBOOK_DATA"):
            yield pytest.param(path, {"slow"}, id=name)
            continue
        yield pytest.param(path, {"slow", "data"}, id=name)
        if any("data" in notebooks.directives(cell) for cell in nbformat.read(path, 4).cells):
            yield pytest.param(path, {"slow"}, id=f"{name}-data", marks=pytest.mark.data)


@pytest.mark.parametrize(("path", "skip"), list(cases()))
def test_notebook(path, skip, request):
    fresh = notebooks.execute(path, skip)
    if request.config.getoption("--stored-outputs"):
        problems = notebooks.stale(nbformat.read(path, 4), fresh)
        assert not problems, "Stale outputs; run `make book`.\n\n" + "\n\n".join(problems)
