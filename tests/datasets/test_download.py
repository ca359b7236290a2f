"""The downloader, against a server that each test starts on loopback."""

import gzip
import hashlib
import re
import socket
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer
from pathlib import Path

import pytest

from osp_teach.datasets import fetch_intel_lab, load_intel_lab
from osp_teach.datasets.download import OFFLINE, download

FILES = {
    "mote_locs.txt": b"1 21.5 23\n",
    "data.txt.gz": gzip.compress(b"2004-03-01 00:01:02.5 7 1 19.5 38.0 45.0 2.7\n"),
}
CHECKSUMS = {name: hashlib.sha256(content).hexdigest() for name, content in FILES.items()}
NAME = "data.txt.gz"


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.requests.append(self.path)
        if (content := FILES.get(Path(self.path).name)) is None:
            return self.send_error(404)
        self.send_response(200)
        self.send_header("Content-Length", str(len(content)))
        self.end_headers()
        self.wfile.write(content[:5] if self.path.startswith("/cut/") else content)

    def log_message(self, *args):
        pass


@pytest.fixture(autouse=True)
def server(monkeypatch, tmp_path):
    """Downloads are allowed here alone, and no address but this server's can be looked up."""
    look_up = socket.getaddrinfo

    def loopback_only(host, port, *args, **options):
        if (host, port) != server.server_address:
            pytest.fail(f"A test tried to reach {host}:{port}.")
        return look_up(host, port, *args, **options)

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        server.requests, server.url = [], f"http://127.0.0.1:{server.server_port}/"
        monkeypatch.setattr(socket, "getaddrinfo", loopback_only)
        monkeypatch.setenv("OSP_TEACH_CACHE", str(tmp_path))
        monkeypatch.setenv("no_proxy", "*")
        monkeypatch.delenv("OSP_TEACH_DATA", raising=False)
        monkeypatch.delenv(OFFLINE, raising=False)
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        yield server
        server.shutdown()


def test_the_lab_is_fetched_only_when_asked_and_only_once(server):
    with pytest.raises(FileNotFoundError, match="make data"):
        load_intel_lab()
    assert server.requests == []
    assert fetch_intel_lab(server.url, CHECKSUMS) == fetch_intel_lab(server.url, CHECKSUMS)
    assert server.requests == ["/mote_locs.txt", "/data.txt.gz"]
    assert load_intel_lab().snapshots.tolist() == [[19.5]]


def test_a_download_shows_its_progress(server, tmp_path, monkeypatch):
    from pooch import downloaders
    from tqdm import tqdm

    bars = []

    def bar(**options):
        bars.append(tqdm(**options, disable=True))
        return bars[-1]

    monkeypatch.setattr(downloaders, "tqdm", bar)
    assert download(server.url + NAME, CHECKSUMS[NAME], tmp_path / NAME).read_bytes() == FILES[NAME]
    assert [bar.total for bar in bars] == [len(FILES[NAME])]


@pytest.mark.parametrize(
    ("path", "error", "message"),
    [
        ("mote_locs.txt", ValueError, "failed its checksum"),
        ("absent", ConnectionError, "404"),
        ("cut/" + NAME, ConnectionError, "Could not fetch"),
    ],
)
def test_a_failed_download_leaves_nothing_behind(server, tmp_path, path, error, message):
    with pytest.raises(error, match=message):
        download(server.url + path, CHECKSUMS[NAME], tmp_path / NAME)
    assert list(tmp_path.iterdir()) == []


def test_another_file_of_the_same_name_is_not_replaced(server, tmp_path):
    (tmp_path / NAME).write_text("mine")
    with pytest.raises(ValueError, match="move or delete"):
        download(server.url + NAME, CHECKSUMS[NAME], tmp_path / NAME)
    assert (tmp_path / NAME).read_text() == "mine"


def test_nothing_is_requested_when_offline(server, monkeypatch):
    monkeypatch.setenv(OFFLINE, "1")
    with pytest.raises(ConnectionError, match=OFFLINE):
        fetch_intel_lab(server.url, CHECKSUMS)
    assert server.requests == []


def test_no_notebook_or_doctest_downloads():
    import nbformat

    root = Path(__file__).parents[2]
    notebooks = [path for name in ("book", "solutions") for path in (root / name).rglob("*.ipynb")]
    cells = [cell for path in notebooks for cell in nbformat.read(path, 4).cells]
    code = [cell.source for cell in cells if cell.cell_type == "code"]
    for path in (root / "osp_teach").rglob("*.py"):
        code += re.findall(r">>> .*", path.read_text(encoding="utf-8"))
    assert code
    assert [text for text in code if re.search(r"fetch_intel_lab|\bdownload\(", text)] == []
