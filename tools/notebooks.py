"""Run a notebook, store its outputs, and tell when stored outputs are stale."""

import base64
import hashlib
import io
import multiprocessing
import os
import re
import threading
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any
from unittest.mock import patch

import nbformat
import numpy as np
from nbformat import NotebookNode
from PIL import Image

ROOT = Path(__file__).resolve().parent.parent
NBS, CLAIMS = ROOT / "nbs", ROOT / "tests" / "claims"
FOR_READERS = ("tour", "course", "guides")
_SEARCH = os.pathsep.join(filter(None, [str(ROOT / "tools"), os.environ.get("PYTHONPATH")]))
_STARTING = threading.Lock()


def all_notebooks() -> list[Path]:
    return sorted(path for path in NBS.rglob("*.ipynb") if ".ipynb_checkpoints" not in path.parts)


def directives(cell: NotebookNode) -> set[str]:
    """The names in a code cell's `#|` lines."""
    return set(re.findall(r"^#\s*\|\s*(\w+)", cell.source, re.M)) if cell.cell_type == "code" else set()


def code_digest(nb: NotebookNode) -> str:
    code = "\0".join(cell.source for cell in nb.cells if cell.cell_type == "code")
    return hashlib.sha256(code.encode()).hexdigest()[:16]


def claims(path: Path, cells: list[NotebookNode]) -> list[list[str]]:
    """For each code cell, the checks of a page's prose that `tests/claims/` holds, to be run after it.

    A check starts with `# %% after: text`, and follows the first cell that holds the text.
    """
    file = CLAIMS / path.relative_to(NBS).with_suffix(".py")
    parts = re.split(
        r"^# %% after: (.*)\n", file.read_text(encoding="utf-8") if file.exists() else "", flags=re.M
    )
    found: list[list[str]] = [[] for _ in cells]
    for anchor, code in zip(parts[1::2], parts[2::2], strict=True):
        places = [i for i, cell in enumerate(cells) if anchor in cell.source]
        if not places:
            raise RuntimeError(f"{file.relative_to(ROOT)}: no cell of {path.name} holds {anchor!r}")
        found[places[0]].append(code)
    return found


def _in_child(*arguments: Any) -> None:
    import shell

    shell.run(*arguments)


def outputs(sources: list[str], folder: str) -> Any:
    """The outputs of each piece of code, or the text of a failure."""
    context = multiprocessing.get_context("forkserver")
    context.set_forkserver_preload(["notebooks", "shell"])
    receiver, sender = context.Pipe(duplex=False)
    child = context.Process(target=_in_child, args=(sources, folder, sender))
    with (
        _STARTING,
        patch.dict(os.environ, MATPLOTLIBRC=str(NBS / "matplotlibrc"), TQDM_DISABLE="1", PYTHONPATH=_SEARCH),
    ):
        child.start()
    try:
        sender.close()
        return receiver.recv() if receiver.poll(3600) else "it ran for an hour"
    except EOFError:
        return "its process died"
    finally:
        child.join(5)
        child.kill()


def execute(path: Path, skip: set[str]) -> NotebookNode:
    """Run every cell that has none of the `skip` directives. An exception or a warning is a failure.

    The tour, the lessons and the guides write files as a reader would, so they run in an empty folder.
    """
    nb = nbformat.read(path, 4)
    code = [cell for cell in nb.cells if cell.cell_type == "code"]
    cells = []
    for cell, checks in zip(code, claims(path, code), strict=True):
        if not directives(cell) & {*skip, "eval"}:
            after = map(nbformat.v4.new_code_cell, checks)
            cells += [cell, *(check for check in after if not directives(check) & skip)]
    with TemporaryDirectory() as empty:
        for_readers = path.relative_to(NBS).with_suffix("").parts[0] in FOR_READERS
        results = outputs([cell.source for cell in cells], empty if for_readers else str(path.parent))
    if isinstance(results, str):
        raise RuntimeError(f"{path.relative_to(ROOT)} failed:\n\n{results}")
    for cell, result in zip(cells, results, strict=True):
        cell.outputs = nbformat.from_dict(result)
    return nb


def store(path: Path) -> None:
    """Run the whole notebook, and keep its outputs with a digest of the code that made them."""
    nb = execute(path, skip=set())
    nb.metadata["kronbook"] = {"code": code_digest(nb)}
    nbformat.write(nb, path)


def figures(cell: NotebookNode) -> list[bytes]:
    shown = [output.get("data", {}) for output in cell.get("outputs", [])]
    return [base64.b64decode(data["image/png"]) for data in shown if "image/png" in data]


def text(cell: NotebookNode) -> str:
    parts = [out.get("text") or out.get("data", {}).get("text/plain", "") for out in cell.get("outputs", [])]
    return re.sub(r" at 0x[0-9a-f]+", "", "\n".join(part.rstrip() for part in parts))


def _same_picture(a: bytes, b: bytes) -> bool:
    """Equal but for a few pixels, since the last bit of a float differs between processors."""
    x, y = (np.asarray(Image.open(io.BytesIO(png)).convert("L"), float) for png in (a, b))
    return x.shape == y.shape and bool(np.mean(np.abs(x - y) > 64) < 0.001)


def stale(stored: NotebookNode, fresh: NotebookNode) -> list[str]:
    """How the stored outputs differ from a fresh run. Cells marked `varies` may differ."""
    if stored.metadata.get("kronbook", {}).get("code") != code_digest(stored):
        return ["the code has changed since the outputs were stored"]
    problems = []
    for old, new in zip(stored.cells, fresh.cells, strict=True):
        if "varies" in directives(old):
            continue
        before, after = figures(old), figures(new)
        if text(old) != text(new):
            problems.append(f"{old.source}\n--- stored\n{text(old)}\n--- now\n{text(new)}")
        elif len(before) != len(after) or not all(map(_same_picture, before, after)):
            problems.append(f"{old.source}\n--- draws another figure now")
    return problems
