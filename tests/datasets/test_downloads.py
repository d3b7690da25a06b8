import hashlib
import socket
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest

from eegrepro.datasets import downloads, fetch
from eegrepro.errors import InputError

CONTENT = b"brain waves " * 5000


@pytest.fixture
def server(tmp_path, monkeypatch):
    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            httpd.requests += 1
            self.send_response(httpd.status)
            self.send_header("Content-Length", str(len(CONTENT)))
            self.end_headers()
            self.wfile.write(httpd.body)

        def log_message(self, *_):
            pass

    httpd = HTTPServer(("127.0.0.1", 0), Handler)
    httpd.body, httpd.status, httpd.requests = CONTENT, 200, 0
    threading.Thread(target=httpd.serve_forever, args=(0.01,), daemon=True).start()
    row = f"toy\ttoy/a.bin\t{hashlib.sha256(CONTENT).hexdigest()}\thttp://127.0.0.1:{httpd.server_port}/a.bin"
    (tmp_path / "registry.tsv").write_text(f"dataset\tfile\tsha256\turl\n{row}\n")
    monkeypatch.setattr(downloads, "REGISTRY", tmp_path / "registry.tsv")
    monkeypatch.setenv("EEGREPRO_DATA", str(tmp_path / "cache"))
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.delenv("EEGREPRO_OFFLINE")
    yield httpd
    httpd.shutdown()
    httpd.server_close()


def test_downloads_once(server):
    assert (fetch("toy") / "a.bin").read_bytes() == CONTENT
    fetch("toy")
    assert server.requests == 1


@pytest.mark.parametrize(
    ("body", "status"), [(CONTENT[:999], 200), (CONTENT.upper(), 200), (CONTENT, 404)], ids=["cut", "altered", "gone"]
)
def test_a_bad_download_leaves_no_file(server, tmp_path, body, status):
    server.body, server.status = body, status
    with pytest.raises(InputError, match="toy/a.bin.*eegrepro fetch toy"):
        fetch("toy")
    assert list((tmp_path / "cache" / "toy").iterdir()) == []


def test_an_altered_cache_is_refused_offline_and_mended_online(server, monkeypatch):
    (fetch("toy") / "a.bin").write_bytes(CONTENT[:-1])
    monkeypatch.setenv("EEGREPRO_OFFLINE", "1")
    with pytest.raises(InputError, match="does not match its SHA-256"):
        fetch("toy")
    assert server.requests == 1
    monkeypatch.delenv("EEGREPRO_OFFLINE")
    assert (fetch("toy") / "a.bin").read_bytes() == CONTENT


def test_a_server_that_never_answers_is_given_up_on(server, monkeypatch):
    monkeypatch.setattr(downloads, "TIMEOUT_SECONDS", 0.2)
    with socket.create_server(("127.0.0.1", 0)) as silent:
        text = downloads.REGISTRY.read_text().replace(f":{server.server_port}/", f":{silent.getsockname()[1]}/")
        downloads.REGISTRY.write_text(text)
        with pytest.raises(InputError, match="Timeout"):
            fetch("toy")


def test_a_mistyped_dataset_gets_the_nearest():
    with pytest.raises(InputError, match="Did you mean 'bonn'"):
        fetch("bon")
