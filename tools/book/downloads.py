"""Each page as a notebook that stands alone: its style, pictures and links need nothing of the repository."""

import base64
import json
import re
from collections.abc import Callable
from pathlib import Path
from posixpath import dirname, join, normpath
from urllib.parse import urlsplit

import nbformat
from docutils import nodes
from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook
from sphinx.application import Sphinx

import notebooks
from book.contents import ENTRY, TOCTREE, filled, pages_of, tables
from book.pages import DIRECTIVE
from book.reference import NAMES, names_in
from book.source import ZIP
from notebooks import NBS

Address = Callable[[str, str], str]  # from a page's name and an anchor in it, to a link's target or ""

# Code and maths come first, so that `x[i](y)` inside them is not taken for a link.
LINK = re.compile(r"```.*?```|`[^`]*`|\$\$.*?\$\$|\$[^$]*\$|(!?)\[([^\[\]]*)\]\(([^\s()]+)\)", re.S)
FOLDED = {"hide", "exporti", "fold", "answer"}
KERNEL = {"display_name": "Python 3", "language": "python", "name": "python3"}
NOT_RUN = {
    "data": "needs real networks, which `kb.datasets.load` downloads",
    "slow": "takes a long time",
    "tables": "needs the `tables` extra",
    "pyg": "needs the `pyg` extra",
}
WORKING_CHAPTER = (
    "*Unlike a lesson or a guide, this chapter may need pytest and other libraries, download real networks, "
    "and take a long time to run.*"
)


def for_students(pages: set[str]) -> list[str]:
    """The notebooks of the sidebar itself: the start, the lessons and the guides."""
    listed = [page for entry in tables()["index"] for page in pages_of(entry, pages)]
    return [page for page in ["index", *listed] if (NBS / f"{page}.ipynb").exists()]


def all_pages() -> set[str]:
    paths = [*notebooks.all_notebooks(), *NBS.rglob("[!_]*.md")]
    return {path.relative_to(NBS).with_suffix("").as_posix() for path in paths}


def attach(cell: NotebookNode, png: bytes, caption: str) -> str:
    """Put a picture inside a markdown cell, and give the text that shows it."""
    name = f"{len(cell.setdefault('attachments', {}))}.png"
    cell.attachments[name] = {"image/png": base64.b64encode(png).decode()}
    return f"![{caption}](attachment:{name})"


def on_site(site: str) -> Address:
    return lambda page, anchor: site and f"{site.rstrip('/')}/{page}.html{anchor and '#'}{anchor}"


def relink(cell: NotebookNode, docname: str, address: Address) -> None:
    """A link to another page leads to that page's address, or is plain text if it has none."""

    def moved(found: re.Match[str]) -> str:
        image, text, target = found.groups()
        if target is None or (url := urlsplit(target)).scheme:
            return found[0]
        path = normpath(join(dirname(docname), url.path)) if url.path else f"{docname}.md"
        if image:
            return attach(cell, (NBS / path).read_bytes(), text)
        target = address(re.sub(r"\.(ipynb|md)$", "", path), url.fragment)
        return f"[{text}]({target})" if target else text

    cell.source = LINK.sub(moved, cell.source)


def frozen(cell: NotebookNode, reasons: list[str]) -> NotebookNode:
    """A code cell as text, with the results that it had in the book."""
    still = new_markdown_cell(id=cell.id)
    note = f"*This cell {' and '.join(reasons)}, so here are its results. To run it, copy it to a code cell.*"
    parts = [note, f"```python\n{cell.source}\n```"]
    if text := re.sub(r"^<Figure .*\n?", "", notebooks.text(cell), flags=re.M).rstrip():
        parts.append(f"```text\n{text}\n```")
    parts += [attach(still, png, "The cell's figure") for png in notebooks.figures(cell)]
    still.source = "\n\n".join(parts)
    return still


def style() -> NotebookNode:
    """A folded cell that stands for `matplotlibrc`."""
    settings = re.findall(r"^([\w.]+): (.*)", (NBS / "matplotlibrc").read_text(encoding="utf-8"), re.M)
    rows = "".join(f"    {key!r}: {value!r},\n" for key, value in settings)
    code = f"# The look of the book's figures\nimport matplotlib\n\nmatplotlib.rcParams.update({{\n{rows}}})"
    return new_code_cell(code, id="style", metadata={"jupyter": {"source_hidden": True}})


def from_notebook(docname: str, offline: bool) -> list[NotebookNode]:
    cells = []
    for cell in nbformat.read(NBS / f"{docname}.ipynb", 4).cells:
        if names := notebooks.directives(cell):
            cell.source = DIRECTIVE.sub("", cell.source).strip()
        if offline and "hide" in names:
            continue
        if offline and (reasons := [why for name, why in NOT_RUN.items() if name in names]):
            cells.append(frozen(cell, reasons))
        elif cell.source:
            if names & FOLDED:
                cell.metadata["jupyter"] = {"source_hidden": True}
            if "answer" in names:  # a folded cell shows its first line
                cell.source, cell.outputs = f"# The answer: click to unfold\n{cell.source}", []
            cells.append(cell)
    preface = [] if offline else [new_markdown_cell(WORKING_CHAPTER, id="preface")]
    return [cells[0], *preface, style(), *cells[1:]]


def title(docname: str) -> str:
    if (page := NBS / f"{docname}.md").exists():
        return page.read_text(encoding="utf-8").partition("\n")[0].lstrip("# ")
    cells = json.loads((NBS / f"{docname}.ipynb").read_text(encoding="utf-8"))["cells"]
    first = next(cell for cell in cells if cell["cell_type"] == "markdown")
    return "".join(first["source"]).partition("\n")[0].lstrip("# ")


def from_markdown(docname: str, pages: set[str]) -> list[NotebookNode]:
    """A table of contents becomes a list, and a reference entry a call of `help`."""

    def listed(table: re.Match[str]) -> str:
        up = "../" * docname.count("/")
        return "\n".join(f"- [{title(x[1:])}]({up}{x[1:]}.md)" for x in ENTRY.findall(table[1]))

    text = TOCTREE.sub(listed, filled((NBS / f"{docname}.md").read_text(encoding="utf-8"), docname, pages))
    if not docname.startswith("reference/"):
        return [new_markdown_cell(text, id="page")]
    calls = [new_code_cell(f"help(kb.{name})", id=name) for name in names_in(text)]
    prose = new_markdown_cell(NAMES.sub("", text).strip(), id="page")
    return [prose, new_code_cell("import kronbook as kb", id="import"), *calls]


def standalone(docname: str, pages: set[str], address: Address) -> NotebookNode:
    """The notebook that a page offers. That of a lesson or a guide runs offline from top to bottom."""
    if (NBS / f"{docname}.ipynb").exists():
        cells = from_notebook(docname, offline=docname in for_students(pages))
    else:
        cells = from_markdown(docname, pages)
    for cell in cells:
        if cell.cell_type == "markdown":
            relink(cell, docname, address)
    book = new_notebook(metadata={"kernelspec": KERNEL})
    book.cells = cells
    return book


def how_to_install(site: str) -> NotebookNode:
    if site:
        how = f"run `%pip install {site.rstrip('/')}/{ZIP}` in a cell"
    else:
        how = f"run `pip install {ZIP}`, which is on the book's first page, or `pip install .` in a clone"
    return new_markdown_cell(
        f"*This notebook needs the kronbook library. To install it, {how}.*", id="install"
    )


def offer(app: Sphinx, tree: nodes.document, docname: str) -> None:
    """Write a page's notebook into the site, and link to it under the page's title."""
    copy = Path(app.outdir, "_notebooks", f"{docname}.ipynb")
    copy.parent.mkdir(parents=True, exist_ok=True)
    book = standalone(docname, app.env.found_docs, on_site(app.config.html_baseurl))
    if any(cell.cell_type == "code" for cell in book.cells):
        book.cells.insert(0, how_to_install(app.config.html_baseurl))
    nbformat.write(book, copy)
    target = f"{'../' * docname.count('/')}_notebooks/{docname}.ipynb"
    link = f'<p class="download"><a download href="{target}">Download as a notebook</a></p>'
    tree.next_node(nodes.section).insert(1, nodes.raw("", link, format="html"))


def setup(app: Sphinx) -> None:
    app.connect("doctree-resolved", offer)
