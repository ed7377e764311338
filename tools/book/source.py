"""Where to get the code: a zip of the library that pip installs, and a link to the repository."""

from html import escape
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile

from docutils import nodes
from sphinx.application import Sphinx

from notebooks import ROOT

ZIP = "kronbook.zip"
BESIDE = ["setup.py", "settings.ini", "pyproject.toml", "README.md", "LICENSE"]


def pack(target: Path) -> None:
    package = [x for x in (ROOT / "kronbook").rglob("*") if x.is_file() and "__pycache__" not in x.parts]
    with ZipFile(target, "w", ZIP_DEFLATED) as bundle:
        for file in [*(ROOT / name for name in BESIDE), *sorted(package)]:
            bundle.write(file, "kronbook" / file.relative_to(ROOT))


def offer(app: Sphinx, tree: nodes.document, docname: str) -> None:
    if docname in ("index", "install"):
        links = f'<a download href="{ZIP}">{ZIP}</a>, for <code>pip install {ZIP}</code>'
        if repository := app.config.repository:
            links += f', or <a href="{escape(repository)}">the repository</a>'
        text = f'<p class="download">Get the code: {links}</p>'
        tree.next_node(nodes.section).insert(1, nodes.raw("", text, format="html"))


def setup(app: Sphinx) -> None:
    app.add_config_value("repository", "", "html")
    app.connect("doctree-resolved", offer)
    app.connect("build-finished", lambda app, error: error or pack(Path(app.outdir, ZIP)))
