"""Sphinx configuration: renders the notebooks in this folder from their stored outputs."""

import fnmatch
import inspect
import json
import pkgutil
import re
import shutil
import textwrap
from operator import attrgetter
from pathlib import Path
from posixpath import dirname, join, normpath

import nbformat
from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx

import kronbook

project, release = "kronbook", kronbook.__version__
author = copyright = "kronbook developers"

extensions = [
    "myst_nb",
    "sphinx.ext.autodoc",
    "sphinx.ext.napoleon",
    "sphinx.ext.mathjax",
    "sphinx-mathjax-offline",
    "sphinx_copybutton",
]
html_theme, html_title, html_favicon = "furo", project, "_static/favicon.svg"
html_static_path, html_css_files = ["_static"], ["book.css"]
html_copy_source = False
exclude_patterns = ["**.ipynb_checkpoints", "_contents.md"]
myst_enable_extensions = ["dollarmath", "amsmath"]
myst_heading_anchors = 3
default_role = "literal"
nb_execution_mode = "off"
nb_merge_streams = True
nb_code_prompt_show, nb_code_prompt_hide = "Show the code", "Hide the code"
autodoc_member_order = "bysource"
autodoc_typehints = "none"
napoleon_use_ivar = python_use_unqualified_type_names = True
toc_object_entries_show_parents = "hide"

NBS = Path(__file__).parent
TAGS = {
    "hide": "remove-cell",
    "default_exp": "remove-cell",
    "exporti": "hide-input",
    "fold": "hide-input",
    "answer": "hide-cell",
}
MEMBERS = "\n   :members:\n   :inherited-members: tuple, dict"
# Classes that a user meets without calling a function for them, by the entry that they follow.
COMPANIONS = {
    "Kronecker": ["theory.multinomial.Multiset"],
    "SOAR": ["models.soar.model.AffiliationStream"],
    "kronfit": ["fitting.kronfit.metropolis.diagnostics.Diagnostics", "fitting.kronfit.fit.Intervals"],
}
# Words that are public names too, on the pages where they mean something else.
HOMONYMS = {
    "benchmarks": {"kronfit"},
    "cluster": {"cluster"},
    "contributing": {"cluster"},
    "guides/command_line": {"compare"},
    "guides/file_formats": {"graph500"},
    "guides/large_graphs": {"cluster"},
    "notation": {"degrees", "triangles"},
    "reference": {"graph500", "degrees", "triangles"},
}


def result_entry(kind: type) -> str:
    """The entry of a class that users receive and never make."""
    fields = f"\n   :exclude-members: {', '.join(kind._fields)}" if hasattr(kind, "_fields") else ""
    text = f".. autoclass:: {kind.__module__}.{kind.__name__}(){MEMBERS}{fields}\n   :no-index:\n\n"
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


def tagged(notebook: str, appendix: str) -> str:
    """Turn nbdev's `#|` directives into myst-nb's cell tags, and append a markdown cell."""
    nb = json.loads(notebook)
    nb["metadata"]["language_info"] = {"name": "python", "pygments_lexer": "ipython3"}
    for cell in nb["cells"]:
        if cell["cell_type"] == "code":
            code = "".join(cell["source"])
            names = re.findall(r"^#\s*\|\s*(\w+)", code, re.M)
            cell["source"] = re.sub(r"^#\s*\|.*\n?", "", code, flags=re.M)
            cell["metadata"]["tags"] = sorted({TAGS[name] for name in names if name in TAGS})
            if "answer" in names:
                prompts = {"code_prompt_show": "Show the answer", "code_prompt_hide": "Hide the answer"}
                cell["metadata"]["mystnb"] = prompts
    nb["cells"].append({"cell_type": "markdown", "id": "appendix", "metadata": {}, "source": appendix})
    return json.dumps(nb)


def download_link(app: Sphinx, docname: str) -> str:
    """Copy a page into the site as a notebook, and give the link to it."""
    page, copy = Path(app.env.doc2path(docname)), Path(app.outdir, "_notebooks", f"{docname}.ipynb")
    copy.parent.mkdir(parents=True, exist_ok=True)
    if page.suffix == ".ipynb":
        shutil.copy(page, copy)
    else:
        nbformat.write(
            nbformat.v4.new_notebook(cells=[nbformat.v4.new_markdown_cell(page.read_text("utf-8"))]), copy
        )
    target = f"{'../' * docname.count('/')}_notebooks/{docname}.ipynb"
    return f'\n\n<p class="download"><a download href="{target}">Download this page as a notebook</a></p>\n'


def reading_order(pages: list[str]) -> list[str]:
    """Folder by folder, each chapter after those of its folder that it imports."""
    order: dict[str, None] = {}

    def visit(page: str) -> None:
        if page in waiting:
            waiting.remove(page)
            notebook = NBS / f"{page}.ipynb"
            text = notebook.read_text(encoding="utf-8") if notebook.exists() else ""
            for module in re.findall(r'^ *"from kronbook\.([\w.]+) import', text, re.M):
                if dirname(imported := module.replace(".", "/")) == dirname(page):
                    visit(imported)
            order[page] = None

    waiting = set(pages)
    for page in sorted(pages, key=lambda page: (dirname(page), page)):
        visit(page)
    return list(order)


def with_patterns_filled(text: str, docname: str, pages: set[str]) -> str:
    """In a table of contents, a line with `*` stands for the pages that match it and have no other place."""
    here = lambda line: normpath(join("/", dirname(docname), line))[1:]  # noqa: E731
    placed = {docname, *map(here, text.split()), *(NBS / "_contents.md").read_text(encoding="utf-8").split()}

    def matches(line: re.Match[str]) -> str:
        return "".join(f"/{page}\n" for page in reading_order(fnmatch.filter(pages - placed, here(line[1]))))

    return re.sub(r"^([\w/]*\*)\n", matches, text, flags=re.M)


def tables_of_contents(app: Sphinx, *_: object) -> list[str]:
    """The pages to read again in every build, since what their patterns match may have changed."""
    return [page for page in app.env.found_docs if page.startswith("internals/") or page.endswith("index")]


def prepare(app: Sphinx, docname: str, source: list[str]) -> None:
    page, appendix = Path(app.env.doc2path(docname)), download_link(app, docname)
    if docname == "index":
        contents = (NBS / "_contents.md").read_text(encoding="utf-8")
        appendix += "\n" + with_patterns_filled(contents, docname, app.env.found_docs)
    elif docname in tables_of_contents(app):
        source[0] = with_patterns_filled(source[0], docname, app.env.found_docs)
    if docname == "reference":  # each list of names there becomes their entries
        block = lambda found: "```{eval-rst}\n" + "".join(map(entry, re.findall(r"\w+", found[0]))) + "```"  # noqa: E731
        source[0] = re.sub(r"^(`\w+`,?\s)+$", block, source[0], flags=re.M)
    source[0] = tagged(source[0], appendix) if page.suffix == ".ipynb" else source[0] + appendix


def link_names(app: Sphinx, tree: nodes.document, docname: str) -> None:
    """Link inline code such as `kronfit` or `kb.read(path)` to its reference entry."""
    known = app.env.domains["py"].objects
    for code in list(tree.findall(nodes.literal)):
        name = "kronbook." + re.sub(r"^(kb|kronbook)\.|\(.*\)$", "", code.astext())
        if code.astext() in HOMONYMS.get(docname, ()):
            continue
        if name in known and not isinstance(code.parent, nodes.reference | nodes.title):
            uri = f"{app.builder.get_relative_uri(docname, 'reference')}#{known[name].node_id}"
            code.replace_self(nodes.reference("", "", code.deepcopy(), refuri=uri, internal=True))


def hide_modules(app: Sphinx, tree: nodes.document, docname: str) -> None:
    """Name a result's class without its module, which is not public."""
    for prefix in list(tree.findall(addnodes.desc_addname)):
        if prefix.astext() not in ("kronbook.", *(f"kronbook.{name}." for name in kronbook.__all__)):
            prefix.parent.remove(prefix)


def setup(app: Sphinx) -> None:
    app.connect("env-get-outdated", tables_of_contents)
    app.connect("source-read", prepare)
    app.connect("doctree-resolved", link_names)
    app.connect("doctree-resolved", hide_modules)
