"""Tables of contents: a line with `*` stands for the pages that match it and have no better place."""

import re
from fnmatch import fnmatch
from functools import cache
from posixpath import dirname, join, normpath

from sphinx.application import Sphinx

from notebooks import NBS

TOCTREE = re.compile(r"^```\{toctree\}\n(.*?)^```", re.M | re.S)
ENTRY = re.compile(r"^[\w/*]+$", re.M)


def absolute(entry: str, docname: str) -> str:
    return normpath(join("/", dirname(docname), entry))[1:]


@cache
def tables() -> dict[str, list[str]]:
    """The entries of each page that lists other pages. The sidebar, `_contents.md`, belongs to `index`."""
    found = {}
    for path in sorted(NBS.rglob("*.md")):
        docname = path.relative_to(NBS).with_suffix("").as_posix().replace("_contents", "index")
        if listed := "".join(TOCTREE.findall(path.read_text(encoding="utf-8"))):
            found[docname] = [absolute(entry, docname) for entry in ENTRY.findall(listed)]
    return found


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


def pages_of(entry: str, pages: set[str]) -> list[str]:
    """A page goes to the line that names it, or else to the longest pattern that matches it."""
    if "*" not in entry:
        return [entry]
    entries = [other for listed in tables().values() for other in listed]
    rivals = [other for other in entries if "*" not in other or len(other) > len(entry)]
    matching = [page for page in pages if fnmatch(page, entry)]
    return reading_order([page for page in matching if not any(fnmatch(page, rival) for rival in rivals)])


def filled(text: str, docname: str, pages: set[str]) -> str:
    """`text`, with the pages themselves in its tables of contents."""

    def lines(entry: re.Match[str]) -> str:
        return "\n".join(f"/{page}" for page in pages_of(absolute(entry[0], docname), pages))

    return TOCTREE.sub(lambda table: ENTRY.sub(lines, table[0]), text)


def setup(app: Sphinx) -> None:
    def fill(app: Sphinx, docname: str, source: list[str]) -> None:
        if docname != "index":
            source[0] = filled(source[0], docname, app.env.found_docs)

    def outdated(
        app: Sphinx, env: object, added: set[str], changed: set[str], removed: set[str]
    ) -> list[str]:
        return list(tables()) if added or removed or changed & set(tables()) else []

    app.connect("source-read", fill)
    app.connect("env-get-outdated", outdated)
