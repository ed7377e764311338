"""The tour and the explorer, as downloaded, in JupyterLab in a real browser and with nothing compiled yet."""

import json
import os
import re
import secrets
import subprocess
import sys
import time

import nbformat
import pytest

import notebooks
import reader_copies
from book import downloads

KERNEL = "window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel"


@pytest.fixture
def lab(browser, tmp_path):
    """Opens a page's notebook without its outputs, and starts to run all its cells."""
    token, private = secrets.token_hex(16), ["NUMBA_CACHE_DIR", "JUPYTER_RUNTIME_DIR", "JUPYTER_CONFIG_DIR"]
    env = os.environ | {name: str(tmp_path / name) for name in private}
    env.pop("MPLBACKEND", None)
    options = [
        "--no-browser",
        "--allow-root",
        "--ip=127.0.0.1",
        "--port=0",
        f"--IdentityProvider.token={token}",
    ]
    offline = [
        "news_url=None",
        "extension_manager=readonly",
        "check_for_updates_class=jupyterlab.NeverCheckForUpdate",
    ]
    command = [
        sys.executable,
        "-m",
        "jupyterlab",
        *options,
        *(f"--LabApp.{x}" for x in offline),
        "--expose-app-in-browser",
    ]
    with subprocess.Popen(command, cwd=tmp_path, env=env) as server:
        try:
            while not (found := list(tmp_path.glob("JUPYTER_RUNTIME_DIR/jpserver-*-open.html"))):
                assert server.poll() is None
                time.sleep(0.2)
            port = json.loads(next(found[0].parent.glob("jpserver-*.json")).read_text())["port"]

            def start(name, *more):
                book = downloads.standalone(name, downloads.all_pages(), downloads.on_site(""))
                book.cells += map(nbformat.v4.new_code_cell, more)
                code = [cell for cell in book.cells if cell.cell_type == "code"]
                figures = sum(len(notebooks.figures(cell)) for cell in code)
                for cell in code:
                    cell.outputs = []
                nbformat.write(book, tmp_path / "page.ipynb")
                page.goto(f"http://127.0.0.1:{port}/lab/tree/page.ipynb?token={token}")
                page.wait_for_function(f"{KERNEL}?.status == 'idle'")
                page.evaluate(
                    "() => { window.running = jupyterapp.commands.execute('notebook:run-all-cells') }"
                )
                return page, figures

            with browser.new_page(viewport={"width": 1300, "height": 7000}) as page:
                page.set_default_timeout(240_000)
                yield start
                page.screenshot(path=tmp_path / "page.png")
        finally:
            server.terminate()


def complaints(page):
    return page.locator("[data-mime-type='application/vnd.jupyter.stderr']").all_inner_texts()


ENDS_SHORT = """
import time
from kronbook.core.threads import progress_bar

with progress_bar("an estimate", 100) as bar:
    time.sleep(1.2)
    bar.update(75)
    time.sleep(2)
"""


def test_the_tour_runs_and_leaves_no_progress_bar(lab):
    page, figures = lab("tour", ENDS_SHORT, "print('the', 'end')")
    page.wait_for_selector(".jp-OutputArea .progress-bar", state="attached")
    page.evaluate("window.running")
    page.wait_for_selector(".jp-OutputArea-output:has-text('Edge stream')")
    page.wait_for_selector(".jp-OutputArea-output:has-text('the end')")
    assert page.locator(".jp-OutputArea img").count() == figures >= 2
    assert page.locator(".progress-bar:visible").count() == 0
    assert not complaints(page)


def test_the_explorer_follows_its_sliders(lab):
    page, _ = lab("course/explorer")
    page.evaluate("window.running")
    explorer = page.locator(".widget-interact")

    def picture(a, b, d, k):
        """Waits for the drawing of this model. Its edges are the cells above the diagonal."""
        edges = ((a + 2 * b + d) ** k - (a + d) ** k) / 2
        explorer.get_by_text(f"[{a:g} {b:g}; {b:g} {d:g}], k = {k}: {edges:,.1f} edges expected").wait_for()
        return explorer.locator("img").get_attribute("src")

    def slider(name):
        return explorer.locator(".widget-slider", has=page.locator(f".widget-label:text-is('{name}')"))

    pictures = [picture(0.99, 0.55, 0.35, 7)]
    slider("k").locator(".noUi-handle").drag_to(slider("k").locator(".widget-label"))  # to its least
    pictures.append(picture(0.99, 0.55, 0.35, 1))
    slider("b").locator(".widget-readout").fill("0")
    page.keyboard.press("Enter")
    pictures.append(picture(0.99, 0, 0.35, 1))
    assert len(set(pictures)) == 3
    assert not complaints(page)


def test_a_readers_copies_hold_no_directives_and_link_to_each_other(tmp_path):
    reader_copies.main(tmp_path)
    lessons = sorted(path.name[:2] for path in tmp_path.glob("course/[0-9]*"))
    assert lessons == [f"{number:02}" for number in range(1, 15)]
    for path in tmp_path.rglob("*.ipynb"):
        for cell in nbformat.read(path, 4).cells:
            assert not notebooks.directives(cell)
            if cell.source.startswith("# The answer"):
                assert cell.metadata.jupyter.source_hidden and not cell.outputs
            for target in re.findall(r"\]\(([\w./]+\.ipynb)\)", cell.source):
                assert (path.parent / target).is_file(), (path, target)
    (tmp_path / "tour.ipynb").write_text("the reader's work")
    reader_copies.main(tmp_path)
    assert (tmp_path / "tour.ipynb").read_text() == "the reader's work"
