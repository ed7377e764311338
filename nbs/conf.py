"""Sphinx configuration: renders the notebooks in this folder from their stored outputs."""

import inspect
import json
import re
from pathlib import Path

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
html_theme, html_title = "furo", project
html_static_path, html_css_files = ["_static"], ["book.css"]
exclude_patterns = ["**.ipynb_checkpoints", "_contents.md"]
myst_enable_extensions = ["dollarmath", "amsmath"]
myst_heading_anchors = 3
default_role = "py:obj"
nb_execution_mode = "off"
nb_code_prompt_show, nb_code_prompt_hide = "Show the code", "Hide the code"
autodoc_member_order = "bysource"
autodoc_typehints = "none"
napoleon_use_ivar = True

TAGS = {"hide": "remove-cell", "default_exp": "remove-cell", "exporti": "hide-input", "fold": "hide-input"}


def reference() -> str:
    """An autodoc entry for every public name."""
    entries = []
    for name in sorted(kronbook.__all__, key=str.lower):
        thing = getattr(kronbook, name)
        kind = "class" if inspect.isclass(thing) else "module" if inspect.ismodule(thing) else "function"
        options = {"class": "\n   :members:\n   :inherited-members: tuple, dict", "module": "\n   :members:"}
        target = thing.__name__ if kind == "module" else f"kronbook.{name}"
        entries.append(f".. auto{kind}:: {target}{options.get(kind, '')}\n")
    return "\n```{eval-rst}\n" + "\n".join(entries) + "```\n"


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
    nb["cells"].append({"cell_type": "markdown", "id": "appendix", "metadata": {}, "source": appendix})
    return json.dumps(nb)


def prepare(app: Sphinx, docname: str, source: list[str]) -> None:
    if docname == "reference":
        source[0] += reference()
    elif (path := Path(app.env.doc2path(docname))).suffix == ".ipynb":
        contents = path.with_name("_contents.md").read_text(encoding="utf-8") if docname == "index" else ""
        source[0] = tagged(source[0], f"{contents}\n\n{{download}}`Download this notebook <{path.name}>`")


def setup(app: Sphinx) -> None:
    app.connect("source-read", prepare)
