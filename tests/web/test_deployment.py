"""The site behind a proxy, and when what it stands on fails."""

import mimetypes
import re
import shutil
import socket
from pathlib import Path
from urllib.parse import urljoin, urlsplit

import httpx
import psutil
import pytest
from fastapi.testclient import TestClient

from critdb.web.app import create_app
from tests.helpers import wait_for
from tests.web.server import serving

pytestmark = pytest.mark.slow

PUBLIC = "https://example.org/lab/critdb"
FORWARDED = {"X-Forwarded-Host": "example.org", "X-Forwarded-Proto": "https"}


@pytest.mark.parametrize(
    "path", ["/", "/api/points", "/api/stats/", "/download/points.csv", "/nowhere"]
)
def test_head_is_get_without_the_body(site, path):
    head, get = site.head(path), site.get(path)
    assert (head.status_code, head.content) == (get.status_code, b"")
    assert head.headers["content-type"] == get.headers["content-type"]


def assert_stays_under_the_prefix(site):
    for path in ("/", "/points?L=6", "/points/L4.10.2-2-1-1", "/classify", "/api", "/points/x/y"):
        links = re.findall(r'(?:href|src|action)="([^"]*)"', site.get(path).text)
        targets = [urljoin(PUBLIC + path, link) for link in links if "arxiv" not in link]
        assert targets and all(target.startswith(f"{PUBLIC}/") for target in targets)
    moved = site.get("/points/phi3").headers["location"]
    assert urljoin(f"{PUBLIC}/points/phi3", moved) == f"{PUBLIC}/points/L4.10.2-2-1-1"
    following = site.get("/api/points?limit=1").json()["next"]
    assert urljoin(f"{PUBLIC}/api/points", following) == f"{PUBLIC}/api/points?limit=1&after=L1.2.1"


@pytest.mark.parametrize(
    "headers", [{"Via": "1.1 proxy"}, FORWARDED | {"X-Forwarded-Prefix": "/lab/critdb/"}]
)
def test_a_proxy_that_shows_itself_needs_no_option(site, headers):
    with httpx.Client(base_url=site.base_url, headers=headers, trust_env=False) as proxied:
        assert_stays_under_the_prefix(proxied)


def test_a_public_url_is_used_with_or_without_its_prefix(sqlite8):
    with serving(sqlite8, "--url", PUBLIC) as url:
        for base in (url, f"{url}lab/critdb"):
            with httpx.Client(base_url=base, trust_env=False) as site:
                assert_stays_under_the_prefix(site)
                assert site.get("/static/site.css").status_code == 200


def test_a_download_that_is_cut_short_resets_the_connection(sqlite8, sqlite5):
    shutil.copy(sqlite8, "critdb.sqlite")
    with serving("critdb.sqlite") as url, socket.socket() as line:
        line.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 4096)
        line.connect(("127.0.0.1", urlsplit(url).port))
        line.sendall(b"GET /download/points.json HTTP/1.0\r\n\r\n")
        assert b" 200 " in line.recv(100)
        Path(shutil.copy(sqlite5, "new")).replace("critdb.sqlite")
        with pytest.raises(ConnectionResetError):
            while line.recv(2**16):
                pass
        assert len(httpx.get(f"{url}api/stats", trust_env=False).json()) == 5


def test_a_worker_that_was_killed_while_idle_is_replaced(sqlite5):
    others = set(psutil.Process().children(recursive=True))
    with serving(sqlite5) as url, httpx.Client(base_url=url, timeout=60, trust_env=False) as site:
        assert site.post("/api/classify", content="|00>").status_code == 200
        ours = set(psutil.Process().children(recursive=True)) - others
        (worker,) = (child for child in ours if "popen_loky" in " ".join(child.cmdline()))
        worker.kill()
        wait_for(lambda: not worker.is_running())
        assert site.post("/api/classify", content="|00>").status_code == 200


def test_the_script_has_its_type_whatever_the_system_says(sqlite5, monkeypatch):
    mimetypes.init()
    monkeypatch.setitem(mimetypes.types_map, ".js", "text/plain")
    assert mimetypes.guess_type("copy.js")[0] == "text/plain"
    with TestClient(create_app(sqlite5)) as site:
        assert site.get("/static/copy.js").headers["content-type"].startswith("text/javascript")
