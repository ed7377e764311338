"""Each lesson and guide, as downloaded from the site, runs offline with the package and JupyterLab alone.

The environment is a new one that holds links to the installed files of those two and of what they require. So
nothing is fetched, and the kernels that are already compiled serve every notebook.
"""

import os
import re
import shutil
import socket
import subprocess
import sys
import sysconfig
import venv
from configparser import ConfigParser
from importlib.metadata import distribution
from pathlib import Path

import nbformat
import pytest
from packaging.requirements import Requirement

import kronbook
import notebooks
from book import downloads

DOWNLOADS = notebooks.ROOT / "_docs" / "html" / "_notebooks"
PAGES = downloads.all_pages()
NEEDS_A_BROWSER = "course/explorer"  # test_lab.py runs it
OFFLINE = """
import sys

def refuse(event, arguments):
    if event in ("socket.connect", "socket.getaddrinfo", "socket.gethostbyname"):
        raise OSError("this environment is offline")

sys.addaudithook(refuse)
"""


def required(wanted):
    """The installed distributions that these requirements bring."""
    found, waiting = {}, list(map(Requirement, wanted))
    for requirement in waiting:
        package = distribution(requirement.name)
        for extra in "", *requirement.extras:
            if (package.name, extra) not in found:
                found[package.name, extra] = package
                needs = map(Requirement, package.requires or [])
                waiting += [x for x in needs if not x.marker or x.marker.evaluate({"extra": extra})]
    return found.values()


@pytest.fixture(scope="module")
def python(tmp_path_factory):
    """Runs the bare environment's Python in a folder that is also its home."""
    venv.create(prefix := tmp_path_factory.mktemp("bare"), symlinks=True)
    packages = Path(sysconfig.get_path("purelib", vars={"base": prefix}))
    (ini := ConfigParser()).read(notebooks.ROOT / "settings.ini")
    links = {"kronbook": Path(kronbook.__file__).parent}
    for package in required([*ini["DEFAULT"]["requirements"].split(), "jupyterlab"]):
        tops = {file.parts[0] for file in package.files} - {"..", "__pycache__"}
        links |= {top: package.locate_file(top) for top in tops}
    for name, target in links.items():
        (packages / name).symlink_to(target)
    shutil.copy(Path(sys.executable).with_name("kronbook"), command := prefix / "bin" / "kronbook")
    command.write_text(f"#!{prefix / 'bin' / 'python'}\n" + command.read_text().partition("\n")[2])
    (packages / "offline.py").write_text(OFFLINE)
    (packages / "offline.pth").write_text("import offline\n")
    kept = {key: x for key, x in os.environ.items() if key.startswith(("NUMBA_", "OPENBLAS_", "TMPDIR"))}
    kept |= {"PATH": f"{prefix / 'bin'}{os.pathsep}{os.defpath}", "MPLCONFIGDIR": str(prefix / "fonts")}

    def run(*words, cwd):
        command, env = [prefix / "bin" / "python", *words], kept | {"HOME": str(cwd)}
        return subprocess.run(command, cwd=cwd, env=env, capture_output=True, text=True, timeout=1800)

    return run


def test_the_environment_is_bare_and_offline(python, tmp_path):
    names = [
        "kronbook",
        "jupyterlab",
        "pytest",
        "igraph",
        "dask",
        "pyarrow",
        "fastcore",
        "ipywidgets",
        "notebooks",
    ]
    found = python("-c", f"import importlib.util as u; print(*filter(u.find_spec, {names}))", cwd=tmp_path)
    assert found.stdout.split() == ["kronbook", "jupyterlab"]
    with socket.create_server(("127.0.0.1", 0)) as own:
        call = f"import socket; socket.socket().connect({own.getsockname()})"
        subprocess.run([sys.executable, "-c", call], check=True)
        assert "is offline" in python("-c", call, cwd=tmp_path).stderr


@pytest.mark.parametrize("name", [x for x in downloads.for_students(PAGES) if x != NEEDS_A_BROWSER])
def test_a_download_runs(name, python, tmp_path):
    book = nbformat.read(DOWNLOADS / f"{name}.ipynb", 4)
    code = [cell for cell in book.cells if cell.cell_type == "code"]
    stored = sum(len(notebooks.figures(cell)) for cell in code)
    for cell in code:
        cell.outputs = []
    nbformat.write(book, tmp_path / "page.ipynb")

    done = python("-c", "from nbclient.cli import main; main()", "--inplace", "page.ipynb", cwd=tmp_path)
    assert done.returncode == 0, done.stderr[-3000:]
    cells = nbformat.read(tmp_path / "page.ipynb", 4).cells
    assert sum(len(notebooks.figures(cell)) for cell in cells) >= stored
    said = [out.text for cell in cells for out in cell.get("outputs", []) if out.get("name") == "stderr"]
    assert not [text for text in said if "Warning" in text]  # progress bars are written there too


@pytest.mark.parametrize("name", sorted(PAGES))
def test_a_download_refers_to_nothing_beside_it(name):
    nbformat.validate(book := nbformat.read(DOWNLOADS / f"{name}.ipynb", 4))
    for cell in book.cells:
        assert not notebooks.directives(cell)
        if cell.cell_type == "markdown":
            assert "{toctree}" not in cell.source
            assert not re.findall(r"\]\((?!https?:|attachment:)[^\s)]*(?:#|\.(?:md|ipynb|png))", cell.source)
            assert set(re.findall(r"\(attachment:(.*?)\)", cell.source)) == set(cell.get("attachments", []))


def test_links_lead_to_the_site_if_it_has_an_address():
    text = "[`a`](../tour.ipynb), [b](file_formats.md#the-record), [c](https://example.org/c.md), `x[0](y)`"
    site = "https://example.org/book/"
    rest = "[c](https://example.org/c.md), `x[0](y)`"
    for address, expected in [
        (site, f"[`a`]({site}tour.html), [b]({site}guides/file_formats.html#the-record), {rest}"),
        ("", f"`a`, b, {rest}"),
    ]:
        downloads.relink(
            cell := nbformat.v4.new_markdown_cell(text), "guides/any", downloads.on_site(address)
        )
        assert cell.source == expected


def test_a_cell_that_needs_real_networks_keeps_its_code_and_results_as_text():
    source = nbformat.read(notebooks.NBS / "guides" / "similarity.ipynb", 4)
    (cell,) = [cell for cell in source.cells if "data" in notebooks.directives(cell)]
    (still,) = [
        x for x in nbformat.read(DOWNLOADS / "guides" / "similarity.ipynb", 4).cells if x.id == cell.id
    ]
    assert still.cell_type == "markdown" and len(still.attachments) == len(notebooks.figures(cell)) == 1
    assert (
        cell.source.splitlines()[-1] in still.source and notebooks.text(cell).splitlines()[1] in still.source
    )
