"""The reference: a paragraph of names becomes their entries, and inline code links to them."""

import inspect
import pkgutil
import re
import textwrap
from operator import attrgetter

from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx

import kronbook
from book.contents import tables
from notebooks import NBS

NAMES = re.compile(r"(?<=\n\n)(`\w+`,?\s)+$", re.M)
MEMBERS = "\n   :members:\n   :inherited-members: tuple, dict"
IMPORTS = {
    "kb": "import kronbook as kb",
    "np": "import numpy as np",
    "nx": "import networkx as nx",
    "pd": "import pandas as pd",
}
# Classes that a user meets without calling a function for them, by the entry that they follow.
COMPANIONS = {
    "Kronecker": ["theory.multinomial.Multiset"],
    "SOAR": ["models.soar.model.AffiliationStream"],
    "kronfit": ["fitting.kronfit.metropolis.diagnostics.Diagnostics", "fitting.kronfit.fit.Intervals"],
}
# Words that are public names too, on the pages and in the folders where they mean something else.
HOMONYMS = {
    "benchmarks": {"kronfit"},
    "cluster": {"cluster"},
    "contributing": {"cluster"},
    "guides/command_line": {"compare"},
    "guides/file_formats": {"graph500"},
    "guides/large_graphs": {"cluster"},
    "notation": {"degrees", "triangles"},
    "reference/": {"graph500", "degrees", "triangles"},
}


def result_entry(kind: type) -> str:
    """The entry of a class that users receive and never make."""
    fields = getattr(kind, "_fields", ())
    options = f"{MEMBERS}\n   :no-index:" + f"\n   :exclude-members: {', '.join(fields)}" * bool(fields)
    text = f".. autoclass:: {kind.__module__}.{kind.__name__}(){options}\n\n"
    if fields and "Attributes:" not in kind.__doc__:
        text += f"   Its fields are {', '.join(f'`{field}`' for field in fields)}.\n\n"
    return text


def entry(name: str) -> str:
    """The reference entry of a public name, with the classes of the results that it returns."""
    thing = attrgetter(name)(kronbook)
    if inspect.ismodule(thing):
        members = [f"{name}.{member}" for member in thing.__all__]
        return f".. py:data:: kronbook.{name}\n\n" + "".join(map(entry, members))
    results = [pkgutil.resolve_name(f"kronbook.{path}") for path in COMPANIONS.get(name, [])]
    if inspect.isclass(thing):
        text = f".. autoclass:: kronbook.{name}{'()' * (name == 'EdgeStream')}{MEMBERS}\n\n"
    else:
        text, result = f".. autofunction:: kronbook.{name}\n\n", inspect.signature(thing).return_annotation
        result = vars(inspect.getmodule(thing)).get(result) if isinstance(result, str) else result
        ours = inspect.isclass(result) and result.__module__.startswith("kronbook")
        if ours and result.__name__ not in [*kronbook.__all__, "Multiset"]:
            results.insert(0, result)
    return text + textwrap.indent(
        "".join(map(result_entry, results)), "" if inspect.isclass(thing) else "   "
    )


def names_in(text: str) -> list[str]:
    return [name for paragraph in NAMES.finditer(text) for name in re.findall(r"\w+", paragraph[0])]


def topics() -> str:
    """A table of the topics, each with its names."""
    rows = ["| topic | names |", "| --- | --- |"]
    for page in tables()["reference"]:
        names = names_in((NBS / f"{page}.md").read_text(encoding="utf-8"))
        rows.append(f"| []({page}.md) | {', '.join(f'`{name}`' for name in names)} |")
    return "\n".join(rows) + "\n\n"


def expand(app: Sphinx, docname: str, source: list[str]) -> None:
    if docname == "reference":
        source[0] = source[0].replace("```{toctree}", topics() + "```{toctree}\n:hidden:", 1)
        for page in tables()["reference"]:
            app.env.note_dependency(NBS / f"{page}.md")
    elif docname.startswith("reference/"):
        source[0] = NAMES.sub(
            lambda names: "```{eval-rst}\n" + "".join(map(entry, re.findall(r"\w+", names[0]))) + "```\n",
            source[0],
        )


def link_names(app: Sphinx, tree: nodes.document, docname: str) -> None:
    """Link inline code such as `kronfit` or `kb.read(path)` to its reference entry."""
    known = app.env.domains["py"].objects
    homonyms = HOMONYMS.get(re.sub(r"(?<=^reference/).*", "", docname), ())
    for code in list(tree.findall(nodes.literal)):
        found = known.get("kronbook." + re.sub(r"^(kb|kronbook)\.|\(.*\)$", "", code.astext()))
        if (
            found
            and code.astext() not in homonyms
            and not isinstance(code.parent, nodes.reference | nodes.title)
        ):
            uri = f"{app.builder.get_relative_uri(docname, found.docname)}#{found.node_id}"
            code.replace_self(nodes.reference("", "", code.deepcopy(), refuri=uri, internal=True))


def hide_modules(app: Sphinx, tree: nodes.document, docname: str) -> None:
    """Name a result's class without its module, which is not public."""
    for prefix in list(tree.findall(addnodes.desc_addname)):
        if prefix.astext() not in ("kronbook.", *(f"kronbook.{name}." for name in kronbook.__all__)):
            prefix.parent.remove(prefix)
    for kind in tree.findall(addnodes.literal_emphasis):
        kind[:] = [nodes.Text(re.sub(r"\bkronbook\.[\w.]*\.", "", kind.astext()))]


def show_imports(app: Sphinx, what: str, name: str, thing: object, options: object, lines: list[str]) -> None:
    """Begin each example with the imports that it takes for granted, so that it works as copied."""
    if examples := [i for i, line in enumerate(lines) if line.lstrip().startswith(">>>")]:
        code, indent = "\n".join(lines[examples[0] :]), lines[examples[0]].partition(">>>")[0]
        needed = [x for alias, x in IMPORTS.items() if re.search(rf"\b{alias}\.", code) and x not in code]
        lines[examples[0] : examples[0]] = [f"{indent}>>> {statement}" for statement in needed]


def setup(app: Sphinx) -> None:
    app.connect("autodoc-process-docstring", show_imports)
    app.connect("source-read", expand)
    app.connect("doctree-resolved", link_names)
    app.connect("doctree-resolved", hide_modules)
