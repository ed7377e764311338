"""Run a notebook, store its outputs, and tell when stored outputs are stale."""

import base64
import copy
import hashlib
import io
import os
import re
from pathlib import Path

import nbformat
import numpy as np
from nbclient import NotebookClient
from nbformat import NotebookNode
from PIL import Image

ROOT = Path(__file__).resolve().parent.parent
NBS = ROOT / "nbs"


def all_notebooks() -> list[Path]:
    return sorted(path for path in NBS.rglob("*.ipynb") if ".ipynb_checkpoints" not in path.parts)


def directives(cell: NotebookNode) -> set[str]:
    """The names in a code cell's `#|` lines."""
    return set(re.findall(r"^#\s*\|\s*(\w+)", cell.source, re.M)) if cell.cell_type == "code" else set()


def code_digest(nb: NotebookNode) -> str:
    code = "\0".join(cell.source for cell in nb.cells if cell.cell_type == "code")
    return hashlib.sha256(code.encode()).hexdigest()[:16]


def execute(path: Path, skip: set[str]) -> NotebookNode:
    """Run every cell that has none of the `skip` directives. An exception or a warning is a failure."""
    nb = nbformat.read(path, 4)
    running = copy.copy(nb)
    running.cells = [cell for cell in nb.cells if not directives(cell) & (skip | {"eval"})]
    env = os.environ | {"MATPLOTLIBRC": str(NBS / "matplotlibrc"), "TQDM_DISABLE": "1"}
    env.pop("MPLBACKEND", None)
    resources = {"metadata": {"path": str(path.parent)}}
    client = NotebookClient(
        running, kernel_name="python3", record_timing=False, coalesce_streams=True, resources=resources
    )
    client.execute(env=env)
    for cell in running.cells:
        for output in cell.get("outputs", []):
            if output.get("name") == "stderr":
                raise RuntimeError(f"{path.name} wrote to standard error:\n{output.text}\n{cell.source}")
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
