"""Every public function, class and method gives its parameters, its result and an example that runs."""

import doctest
import inspect
import re

import matplotlib.pyplot as plt
import networkx as nx
import numpy as np
import pytest

import kronbook as kb

LIBRARIES = {"cluster.write": "distributed", "cluster.dataframe": "dask", "Graph.to_igraph": "igraph"}
NEED_DATA = {"datasets.node_dates"}


def public(owner, prefix=""):
    for name in owner.__all__ if inspect.ismodule(owner) else dir(owner):
        thing = getattr(owner, name)
        if inspect.ismodule(thing) or (inspect.isclass(thing) and inspect.ismodule(owner)):
            yield from public(thing, f"{prefix}{name}.")
        if callable(thing) and not name.startswith("_"):
            yield prefix + name, thing


def cases():
    """An inherited method is tried once."""
    first = {getattr(thing, "__func__", thing): (name, thing) for name, thing in reversed(list(public(kb)))}
    for name, thing in first.values():
        yield pytest.param(name, thing, id=name, marks=[pytest.mark.data] * (name in NEED_DATA))


def section(thing, title):
    found = re.search(rf"^{title}:\n((?:    .*\n?)+)", inspect.getdoc(thing) or "", re.M)
    return found[1] if found else ""


@pytest.mark.parametrize(("name", "thing"), list(cases()))
def test_the_docstring_is_whole_and_its_example_runs(name, thing, tmp_path, monkeypatch):
    signature = inspect.signature(thing)
    if thing is not kb.EdgeStream:  # only models make one
        described = " ".join(re.findall(r"^    (\S.*?):", section(thing, "Args"), re.M))
        assert set(re.findall(r"\w+", described)) == set(signature.parameters) - {"self"}
    if not inspect.isclass(thing) and signature.return_annotation not in (None, "None"):
        assert section(thing, "Returns")
    assert ">>>" in section(thing, "Examples")

    if name in LIBRARIES:
        pytest.importorskip(LIBRARIES[name])
    monkeypatch.chdir(tmp_path)
    names = {"kb": kb, "np": np, "nx": nx}
    example = doctest.DocTestParser().get_doctest(inspect.getdoc(thing), names, name, None, 0)
    report = []
    doctest.DocTestRunner(verbose=False).run(example, out=report.append)
    plt.close("all")
    assert not report, "".join(report)
