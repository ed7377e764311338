"""Installed outside the checkout, into a clean environment without nbdev, the package does its main job."""

import os
import shutil
import subprocess
import sys
from configparser import ConfigParser

import pytest

import notebooks

JOB = """
import importlib.util, sys
import kronbook as kb
assert kb.__file__.startswith(sys.prefix) and not any(map(importlib.util.find_spec, ["nbdev", "fastcore"]))
kb.write(kb.datasets.load("python-imports"), "real.csv")
real = kb.read("real.csv")
fit = kb.kronfit(real, rng=0)
report = kb.compare(real, fit.model.sample(rng=0))
report.save("python.png")
assert abs(report.table.loc["edges"].iloc[1] / report.table.loc["edges"].iloc[0] - 1) < 0.15
"""


def call(*words, cwd):
    env = {key: value for key, value in os.environ.items() if key not in ("PYTHONPATH", "PIP_CONSTRAINT")}
    subprocess.run(list(map(str, words)), cwd=cwd, env=env, check=True, timeout=1500)


@pytest.fixture
def source(tmp_path):
    """The files that git knows, in a repository of their own."""
    for name in subprocess.check_output(["git", "ls-files"], cwd=notebooks.ROOT, text=True).splitlines():
        (copy := tmp_path / "source" / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(notebooks.ROOT / name, copy)
    identity = ["-c", "user.name=test", "-c", "user.email=test@example.invalid"]
    for words in ["init", "-q"], ["add", "-A"], [*identity, "commit", "-qm", "Snapshot"]:
        call("git", *words, cwd=tmp_path / "source")
    return tmp_path / "source"


def install_and_run(folder, *requirements):
    call(sys.executable, "-m", "venv", "env", cwd=folder)
    call(folder / "env/bin/python", "-m", "pip", "install", "-q", *requirements, cwd=folder)
    call(folder / "env/bin/python", "-c", JOB, cwd=folder)
    call(
        folder / "env/bin/kronbook",
        "fit",
        "real.csv",
        "-o",
        "model.json",
        "--figure",
        "shell.png",
        cwd=folder,
    )
    call(folder / "env/bin/kronbook", "generate", "model.json", "-o", "twin.mtx", cwd=folder)
    return {path.name for path in folder.iterdir()}


def test_a_wheel_built_from_the_sdist_with_the_oldest_dependencies(source, tmp_path):
    call(sys.executable, "-m", "build", "--outdir", "dist", cwd=source)  # builds the wheel from the sdist
    (ini := ConfigParser()).read(source / "settings.ini")
    floors = ini["DEFAULT"]["requirements"].replace(">=", "==").split()
    oldest = floors if sys.version_info < (3, 13) else []  # they have no wheels for later Pythons
    assert {"python.png", "shell.png", "twin.mtx"} <= install_and_run(
        tmp_path, *source.glob("dist/*.whl"), *oldest
    )


def test_a_git_url(source, tmp_path):
    pins = ["-c", source / ".ci/constraints.txt"] if "PIP_CONSTRAINT" in os.environ else []
    assert {"python.png", "shell.png", "twin.mtx"} <= install_and_run(
        tmp_path, f"git+{source.as_uri()}", *pins
    )
