"""The tour, run from top to bottom in JupyterLab, in a real browser and with nothing compiled yet."""

import json
import os
import secrets
import subprocess
import sys
import time

import nbformat

import notebooks


def test_the_tour_runs(browser, tmp_path):
    tour = nbformat.read(notebooks.NBS / "tour.ipynb", 4)
    code = [cell for cell in tour.cells if cell.cell_type == "code"]
    figures = sum(len(notebooks.figures(cell)) for cell in code)
    for cell in code:
        cell.outputs = []
    nbformat.write(tour, tmp_path / "tour.ipynb")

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
            page = browser.new_page(viewport={"width": 1300, "height": 7000})
            page.set_default_timeout(240_000)
            page.goto(f"http://127.0.0.1:{port}/lab/tree/tour.ipynb?token={token}")
            page.wait_for_function(
                "window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel?.status == 'idle'"
            )
            page.evaluate("() => { window.running = jupyterapp.commands.execute('notebook:run-all-cells') }")
            page.wait_for_selector(".jp-OutputArea .progress-bar", state="attached")
            page.evaluate("window.running")
            page.wait_for_selector(".jp-OutputArea-output:has-text('Edge stream')")
            assert page.locator(".jp-OutputArea img").count() == figures >= 2
            assert page.locator("[data-mime-type='application/vnd.jupyter.stderr']").all_inner_texts() == []
            page.screenshot(path=tmp_path / "tour.png")
        finally:
            server.terminate()
