import os
import signal

import pytest

from kronbook.formats.registry import WRITABLE

os.environ["MPLBACKEND"] = "agg"
signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job starts with Ctrl-C ignored


def pytest_addoption(parser):
    parser.addoption("--stored-outputs", action="store_true", help="fail on a notebook's stale stored output")


def pytest_runtest_setup(item):
    if item.get_closest_marker("data") and not os.environ.get("KRONBOOK_DATA"):
        pytest.skip("KRONBOOK_DATA is not set")


def pytest_make_parametrize_id(val, argname):
    """Keep bytes out of a test's name: an archive holds the time, and all workers must agree on the names."""
    return argname if isinstance(val, bytes) else None


@pytest.fixture(params=WRITABLE)
def format(request):
    if request.param == "parquet":
        pytest.importorskip("pyarrow")
    return request.param


@pytest.fixture
def path(format, tmp_path):
    return tmp_path / f"graph{WRITABLE[format]}"
