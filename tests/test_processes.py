"""The package in unusual surroundings: fresh interpreters, threads, forks and read-only folders."""

import os
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest

import kronbook as kb

PACKAGE = Path(kb.__file__).parent


def python(code, cwd=None, **env):
    environment = {key: value for key, value in os.environ.items() if key != "NUMBA_CACHE_DIR"} | env
    return subprocess.check_output(
        [sys.executable, "-c", code], cwd=cwd, env=environment, text=True, timeout=300
    )


@pytest.fixture
def core_copy(tmp_path):
    """A private copy of the package, with two small modules whose kernels call one another."""
    shutil.copytree(
        PACKAGE, copy := tmp_path / "kronbook", ignore=shutil.ignore_patterns("__pycache__", "data")
    )
    kernel = "from kronbook.core.jit import kernel\n{}\n@kernel\ndef {}():\n    return {}\n".format
    (copy / "callee.py").write_text(kernel("", "inner", 1))
    (copy / "caller.py").write_text(kernel("from kronbook.callee import inner", "outer", "inner() + 10"))
    return copy


CALL = "from kronbook.caller import outer; print(outer(), sum(outer.stats.cache_hits.values()))"


def test_a_cached_kernel_follows_a_change_in_another_module(core_copy):
    assert [python(CALL, core_copy.parent) for _ in range(2)] == ["11 0\n", "11 1\n"]
    callee = core_copy / "callee.py"
    callee.write_text(callee.read_text().replace("return 1", "return 22"))
    assert python(CALL, core_copy.parent) == "32 0\n"


def test_a_numba_whose_cache_classes_have_changed(core_copy):
    call = f"from numba.core import caching, dispatcher; caching.FunctionCache = int; {CALL}"
    assert [python(call, core_copy.parent) for _ in range(2)] == ["11 0\n", "11 1\n"]


def test_an_install_with_nowhere_to_cache(core_copy):
    for folder in [core_copy, *(path for path in core_copy.iterdir() if path.is_dir())]:
        (folder / "__pycache__").touch()  # a file in the way stops even the superuser
    blocked = str(core_copy / "__pycache__")
    assert python(CALL, core_copy.parent, HOME=blocked, XDG_CACHE_HOME=blocked) == "11 0\n"


def flip_a_byte(data):
    return data[: len(data) // 4] + bytes([data[len(data) // 4] ^ 255]) + data[len(data) // 4 + 1 :]


@pytest.mark.parametrize(
    "suffix, damage",
    [("nbi", lambda data: data[: len(data) // 2]), ("nbc", lambda data: b""), ("nbc", flip_a_byte)],
)
def test_a_damaged_cache_is_compiled_again_and_mended(core_copy, suffix, damage):
    python(CALL, core_copy.parent)
    for file in core_copy.rglob(f"*.{suffix}"):
        file.write_bytes(damage(file.read_bytes()))
    assert [python(CALL, core_copy.parent) for _ in range(2)] == ["11 0\n", "11 1\n"]


def test_a_race_that_leaves_another_signatures_code_in_the_cache(core_copy):
    (core_copy / "twice.py").write_text(
        "from kronbook.core.jit import kernel\n@kernel\ndef twice(x):\n    return 2 * x\n"
    )
    call = "from kronbook.twice import twice; print(twice(2), twice(0.25))"
    python(call, core_copy.parent)
    first, second = sorted(core_copy.rglob("*.nbc"))
    second.write_bytes(first.read_bytes())
    assert python(call, core_copy.parent) == "4 0.5\n"


@pytest.mark.skipif(os.name != "posix", reason="needs ulimit")
def test_a_cache_on_a_full_disk(core_copy):
    full = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (512, 512)); "
    assert python(full + CALL, core_copy.parent, PYTHONDONTWRITEBYTECODE="1") == "11 0\n"


@pytest.mark.parametrize("given", [{"SLURM_CPUS_PER_TASK": "1"}, {"SLURM_MEM_PER_NODE": "400"}])
def test_threads_follow_what_the_job_was_given(given, monkeypatch):
    monkeypatch.delenv("NUMBA_NUM_THREADS", raising=False)
    code = "from kronbook.core.threads import thread_count; print(thread_count())"
    assert python(code, **given) == "1\n"
    assert python(code, **given, NUMBA_NUM_THREADS="3") == "3\n"


def test_a_processor_without_wide_vectors_draws_the_same_edges():
    models = "[kb.graph500(12), kb.graph500(12, simple=True), kb.RMAT('.5 .2; .1 .2', 40, 9999)]"
    code = f"import kronbook as kb, zlib; print([zlib.crc32(x.sample(rng=1).edges) for x in {models}])"
    assert python(code, NUMBA_CPU_NAME="generic") == python(code)


@pytest.mark.skipif(not shutil.which("make"), reason="needs make")
def test_the_makefile_refuses_an_old_python_before_it_makes_an_environment(tmp_path):
    for name in "Makefile", "settings.ini", "setup.py":
        shutil.copy(Path(__file__).parent.parent / name, tmp_path)
    words = ["make", "install", f"PYTHON={sys.executable}", "MIN_PYTHON=99.0"]
    done = subprocess.run(words, cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode and "needs Python 99.0" in done.stderr and not (tmp_path / ".venv").exists()


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
def test_processes_that_race_to_write_leave_one_graph_whole(tmp_path):
    code = """
import multiprocessing, warnings, kronbook as kb
warnings.simplefilter("error")
graphs = [kb.Graph([[0, i + 1]], 9 + i, labels=[f"{i}-{k}" for k in range(9 + i)]) for i in range(3)]
kb.write(graphs[0], "g.bin")
with multiprocessing.get_context("fork").Pool(3) as pool:
    for _ in range(40):
        pool.starmap(kb.write, [(graph, "g.bin") for graph in graphs])
        back = kb.read("g.bin")
        print(back.labels.tolist() == graphs[back.edges[0, 1] - 1].labels.tolist())
"""
    assert python(code, tmp_path) == "True\n" * 40


def test_importing_loads_and_compiles_nothing_heavy():
    code = """
import gc, sys, kronbook as kb
heavy = {"matplotlib", "networkx", "pandas", "dask", "pooch", "nbdev", "fastcore"}
assert not (heavy | {"numba"}) & set(sys.modules)
for name in kb.__all__:
    getattr(kb, name)
from numba.core.registry import CPUDispatcher
print(heavy & set(sys.modules), [x for x in gc.get_objects() if type(x) is CPUDispatcher and x.signatures])
"""
    assert python(code) == "set() []\n"


def job(seed):
    graph = kb.Kronecker("0.9 0.6; 0.5 0.2", 9).sample(rng=seed)
    fitted = kb.kronfit(graph, effort=0.1, rng=seed).model.initiator.tolist()
    return fitted, kb.distances(graph).mean, int(np.sum(kb.graph500(16).sample(rng=seed).edges, dtype=int))


def test_calls_from_several_threads():
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(job, range(8))) == list(map(job, range(8)))


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
def test_forked_workers_after_the_parent_has_used_its_threads():
    code = """
import multiprocessing
from test_processes import job
expected = [job(0), job(1)]
with multiprocessing.get_context("fork").Pool(2) as pool:
    print(pool.map(job, [0, 1]) == expected)
"""
    assert python(code, Path(__file__).parent) == "True\n"
