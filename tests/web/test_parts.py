"""Pieces of the site that need no server."""

import asyncio
import re
from fractions import Fraction
from types import SimpleNamespace

import numpy as np
import pytest
from fastapi import HTTPException
from starlette.datastructures import URL
from starlette.requests import Request

import critdb
from critdb.web import address, listing, markup, pages, questions, quotas, rendering
from tests.helpers import ROOT, solved


def request(path="/a/b/c", public=None, version="1.1", **headers):
    named = {"host": "here:8000"} | {key.replace("_", "-"): text for key, text in headers.items()}
    scope = {"type": "http", "http_version": version, "scheme": "http", "query_string": b""}
    scope |= {"path": path, "raw_path": path.encode()}
    scope["headers"] = [(key.encode(), text.encode()) for key, text in named.items()]
    return Request(scope | {"app": SimpleNamespace(state=SimpleNamespace(public_url=public))})


@pytest.mark.parametrize(
    ("given", "root", "url"),
    [
        ({}, "", "http://here:8000/x"),
        ({"version": "2"}, "", "http://here:8000/x"),
        ({"version": "1.0"}, "../..", "../../x"),
        ({"via": "a", "path": "/a"}, ".", "./x"),
        ({"public": "https://lab.test/db"}, "/db", "https://lab.test/db/x"),
        ({"public": "/db"}, "/db", "/db/x"),
        ({"x_forwarded_prefix": "/db/, /other"}, "/db", "/db/x"),
        ({"x_forwarded_prefix": "<b>"}, "", "http://here:8000/x"),
        (
            {"x_forwarded_host": "lab.test", "x_forwarded_proto": "https"},
            "../..",
            "https://lab.test/x",
        ),
        (
            {"x_forwarded_host": "lab.test", "x_forwarded_prefix": "/db"},
            "/db",
            "http://lab.test/db/x",
        ),
    ],
    ids=range(10),
)
def test_links_behind_a_proxy(given, root, url):
    assert (address.root_of(request(**given)), address.url_of(request(**given), "/x")) == (
        root,
        url,
    )


def test_a_page_has_a_next_one_only_if_points_are_left(sqlite5):
    with critdb.Catalogue(sqlite5) as catalogue:
        for limit, following in ((8, "/p?after=L4.14.2-1-1-1"), (9, None), (10, None)):
            page = listing.read_page(catalogue, listing.Paging(L=["4"], limit=limit), URL("/p"))
            assert (page.points, page.next and str(page.next)) == (solved(4)[:limit], following)
        for L in (6, 7, 8):
            page = pages._point(catalogue, f"L{L}.2." + "-".join("1" * L), "").body.decode()
            assert ("only one inequality" in page, "L6.2.1-1-1-1-0-0" in page) == (L == 8, L == 6)


def test_which_searches_are_heavy():
    heavy = [
        {"depth": ["3"]},
        {"dimension": ["3"]},
        {"above": "W"},
        {"below": "W"},
        {"class": ["L1.2.1"]},
    ]
    assert all(listing.Selection(**each).is_heavy for each in heavy)
    assert not listing.Selection(**{"class": ["W"], "depth": [" "], "above": ""}).is_heavy


def test_a_states_code_makes_the_state():
    for point in solved(4) + solved(5):
        names = {}
        exec(markup.numpy_code(point.witness), names)
        assert np.allclose(names["psi"], point.witness.to_numpy())


def test_a_charts_top_leaves_the_tallest_bar_over_a_quarter_of_it():
    tops = [markup.chart_top([Fraction(x), 0]) for x in ("0", "1/2", "1/7", "1/8", "1/31", "1/32")]
    assert [1 / top for top in tops] == [2, 2, 2, 8, 8, 32]


def test_a_row_of_the_search():
    cells = re.findall(r"<td(.*?)>(.*?)</td>", rendering._row_of(solved(3)[2], ""))
    assert [text for _, text in cells[1:]] == ["4/9", "0.444444", "W3", "yes", "3", "6", "2"]
    assert [bool(kind) for kind, _ in cells] == [False] * 4 + [True] * 4


def test_the_quotas_are_those_of_the_manual():
    manual = " ".join((ROOT / "docs/site.md").read_text().split())
    assert f"{quotas.MAX_BODY_BYTES / 1024:g} KB" in manual
    assert f"{quotas.CLASSIFY_SECONDS} seconds" in manual
    assert questions.MeasuredState(state="|0>").arguments()["seconds"] == pytest.approx(7)

    async def stream(size):
        yield b"x"
        yield b"x" * (size - 1)

    def read(size):
        return asyncio.run(questions.read_body(SimpleNamespace(stream=lambda: stream(size))))

    assert len(read(2**18)) == 2**18
    with pytest.raises(HTTPException, match=r"413.*of 256 KB"):
        read(2**18 + 1)
