"""Put a reader's copy of every page in `lab/`: no directives, folded answers, and links among the copies.

A copy that is already there may hold the reader's work, and is left alone.
"""

import sys
from pathlib import Path
from posixpath import dirname, relpath

import nbformat

from book import downloads
from notebooks import FOR_READERS, ROOT

IN_VIEW = {*FOR_READERS, "index", "install", "papers", "reference", "glossary", "internals"}


def place(docname: str) -> str:
    """The library's own chapters go into one folder, out of the reader's way."""
    return f"{docname}.ipynb" if docname.partition("/")[0] in IN_VIEW else f"internals/{docname}.ipynb"


def main(folder: str | Path = ROOT / "lab") -> None:
    pages = downloads.all_pages()
    for docname in pages:
        if not (copy := Path(folder, place(docname))).exists():
            here = dirname(place(docname)) or "."
            book = downloads.standalone(docname, pages, lambda page, _, here=here: relpath(place(page), here))
            copy.parent.mkdir(parents=True, exist_ok=True)
            nbformat.write(book, copy)


if __name__ == "__main__":
    main(*sys.argv[1:])
