"""Data sets come from KRONBOOK_DATA, the cache or a server, in that order. The server here is our own."""

import gzip
import io
import tarfile
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import numpy as np
import pytest

import kronbook as kb
from kronbook import datasets

PATH = b"1 2\n2 3\n"


@pytest.fixture
def site(tmp_path, monkeypatch):
    """A loopback publisher of `site.files`, and a catalogue whose only entries point at it."""

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            server.asked.append(self.path)
            data = server.files.get(self.path)
            self.send_response(server.troubles.pop() if server.troubles else 404 if data is None else 200)
            self.send_header("Content-Length", str(len(data or b"") + server.withheld))
            self.end_headers()
            self.wfile.write(data or b"")

        def log_message(self, *_):
            pass

    server = HTTPServer(("127.0.0.1", 0), Handler)
    server.files, server.asked, server.withheld = {"/path.txt.gz": gzip.compress(PATH)}, [], 0
    server.troubles = []
    server.url = f"http://127.0.0.1:{server.server_port}/"
    entry = datasets._Entry(("path.txt.gz",), 3, 2, False, "a path", "ours", site=server.url)
    monkeypatch.setattr(
        datasets, "_CATALOGUE", {"path": entry, "bundled": entry._replace(archive="all.tar.gz")}
    )
    monkeypatch.setattr(datasets, "_PAUSES", (0, 0))
    monkeypatch.setenv("KRONBOOK_CACHE", str(tmp_path / "cache"))
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    for name in ("KRONBOOK_DATA", "KRONBOOK_MIRROR"):
        monkeypatch.delenv(name, raising=False)
    threading.Thread(target=server.serve_forever, args=[0.01]).start()
    yield server
    server.shutdown()
    server.server_close()


def test_a_download_is_cached(site, tmp_path):
    assert not datasets.load("path").directed and len(datasets.load("path", directed=True).edges) == 4
    assert site.asked == ["/path.txt.gz"] and [x.name for x in (tmp_path / "cache").iterdir()] == [
        "path.txt.gz"
    ]


def test_the_users_folder_comes_first(site, tmp_path, monkeypatch):
    datasets.load("path")
    monkeypatch.setenv("KRONBOOK_DATA", str(tmp_path))
    assert datasets.load("path").labels.tolist() == [1, 2, 3]
    (tmp_path / "path.txt").write_text("7 8\r\n8 9\r\n")
    assert datasets.load("path").labels.tolist() == [7, 8, 9] and len(site.asked) == 1
    (tmp_path / "path.txt").write_text("7 8\n")
    with pytest.raises(ValueError, match=r"path\.txt cannot be .* 2 nodes and 1 linked pairs, not 3 and 2"):
        datasets.load("path")


def test_a_busy_server_is_asked_again(site):
    site.troubles = [404]
    with pytest.raises(FileNotFoundError, match="404"):
        datasets.load("path")
    site.troubles = [503, 429]
    assert datasets.load("path").n == 3 and len(site.asked) == 4


def test_another_graph_with_the_same_counts_and_degrees(site, tmp_path):
    fork = np.array([[0, 1], [1, 2], [2, 3], [3, 4], [2, 5]])
    datasets._CATALOGUE["path"] = datasets._CATALOGUE["path"]._replace(
        nodes=6, pairs=5, digest=datasets._digest(fork)
    )
    site.files = {"/path.txt.gz": b"0 1\n1 2\n2 3\n3 4\n1 5\n"}
    with pytest.raises(FileNotFoundError, match="other edges"):
        datasets.load("path")
    assert not list((tmp_path / "cache").iterdir())
    site.files = {"/path.txt.gz": b"9 4\n7 9\n9 2\n8 4\n2 30\n"}
    assert datasets.load("path").n == 6


def test_a_mirror(site, monkeypatch):
    site.files = {"/mirror/path.txt.gz": PATH}
    monkeypatch.setenv("KRONBOOK_MIRROR", site.url + "mirror")
    assert datasets.load("path").n == 3


def test_a_file_in_a_bundle(site, tmp_path):
    with tarfile.open(fileobj=(buffer := io.BytesIO()), mode="w:gz") as bundle:
        for name, data in {"all/other.txt": b"5 6\n", "all/path.txt": PATH}.items():
            (info := tarfile.TarInfo(name)).size = len(data)
            bundle.addfile(info, io.BytesIO(data))
    site.files = {"/all.tar.gz": buffer.getvalue()}
    assert datasets.load("bundled").n == 3 and [x.name for x in (tmp_path / "cache").iterdir()] == [
        "path.txt.gz"
    ]


@pytest.mark.parametrize(("data", "withheld"), [(None, 0), (b"<html>Log in", 0), (b"1 2\n", 0), (PATH, 50)])
def test_a_failed_download_says_what_to_put_where(site, tmp_path, data, withheld):
    site.files, site.withheld = {"/path.txt.gz": data}, withheld
    with pytest.raises(FileNotFoundError) as caught:
        datasets.load("path")
    assert f"Get {site.url}path.txt.gz and put path.txt.gz in {tmp_path / 'cache'}" in str(caught.value)
    assert not list((tmp_path / "cache").iterdir())


def test_the_embedded_graph_needs_nothing(monkeypatch):
    monkeypatch.delenv("KRONBOOK_DATA", raising=False)
    graph = kb.datasets.load()
    arcs = set(map(tuple, graph.labels[graph.edges].tolist()))
    assert ("json", "json.decoder") in arcs and ("re", "json") not in arcs


@pytest.mark.data
@pytest.mark.parametrize("name", ["as-routeviews-1997", "facebook", "college-msg"])
def test_real_data_sets(name):
    graph = datasets.load(name)
    assert graph.directed == (graph.times is not None) == (name == "college-msg")
    loops = np.sum(graph.edges[:, 0] == graph.edges[:, 1])
    assert graph.directed or len(datasets.load(name, directed=True).edges) == 2 * len(graph.edges) - loops
