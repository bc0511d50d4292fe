import json
import re
import socket
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from urllib.parse import quote

import httpx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from critdb.equivalence.comparison import Comparison
from critdb.measured.margins import Nearness
from critdb.points.point import Totals
from critdb.states.classification import Classification
from critdb.web import schemas
from tests.helpers import run, run_without, sized, sql
from tests.web.server import serving

SEARCHES = [
    "L=6",
    "L=3..7&min_entropy=9/20&max_entropy=0.47&genuine=true",
    "class=W&class=dicke&sort=entropy&descending=true",
    "l=7&class=phi&genuine=false&sort=dimension",
    "entropy=3/8",
]


def options_for(search):
    flags = {
        "genuine=true": "genuine",
        "genuine=false": "not-genuine",
        "descending=true": "descending",
    }
    return ["--" + flags.get(pair, pair.replace("_", "-")) for pair in search.split("&")]


@pytest.mark.slow
def test_the_site_and_the_command_give_the_same_rows(either_db):
    with serving(either_db) as url, httpx.Client(base_url=url, trust_env=False) as site:
        for search in SEARCHES:
            command = ["query", *options_for(search), "--db", either_db, "--format", "json"]
            expected = json.loads(run(*command).stdout)
            points, labels = [], []
            following = f"/api/points?{search}&limit=7"
            while following:
                page = site.get(following).json()
                schemas.Points.model_validate(page)
                points, following = points + page["points"], page["next"]
            pages = [f"/points?{search}"]
            while pages:
                html = site.get(pages[0].replace("&amp;", "&")).text
                labels += re.findall(r'<td><a href="/points/([^"]+)"', html)
                pages = re.findall(r'rel="next" href="([^"]+)"', html)
            assert points == expected == site.get(f"/download/points.json?{search}").json()
            assert labels == [point["label"] for point in expected] != []


@pytest.mark.parametrize(("ending", "format"), [("csv", "csv"), ("tex", "latex")])
def test_a_download_is_the_export(site, catalogue, ending, format):
    response = site.get(f"/download/points.{ending}?L=7&min_entropy=&class=")
    assert response.text == "".join(catalogue.render(format, L=7))
    assert response.headers["content-disposition"].endswith(f'critdb.{ending}"')


def test_the_api_is_as_described(site, catalogue):
    paths = site.get("/openapi.json").json()["paths"]
    assert set(paths) == {
        "/api/points",
        "/api/points/{label}",
        "/api/stats",
        "/api/classify",
        "/api/compare",
        "/api/nearest",
    }
    assert {"L", "class"} < {item["name"] for item in paths["/api/points"]["get"]["parameters"]}
    assert site.get("/api/points/L4.10.2-2-1-1").json() == catalogue.get("Phi3").to_dict()
    assert schemas.shape_of(Totals).model_validate(site.get("/api/stats").json()[5]).points == 118
    state = "|001> + |010> + |100>"
    for body in ({"json": {"state": state}}, {"content": state}, {"data": {"state": state}}):
        answer = site.post("/api/classify", **body).json()
        assert schemas.shape_of(Classification).model_validate(answer).point.name == "W"


def test_a_plus_in_a_form_is_a_space_only_if_the_form_was_encoded(site):
    for body in (
        "state=|00>+|11>",
        "state=|00>+%2B+|11>",
        "state=1+0+0+1",
        '{"psi": [1, 0, 0, 1]}',
    ):
        answer = site.post("/api/classify", content=body).json()
        assert answer["point"]["label"] == "L2.1.0-0" and "0.707|11>" in answer["read_as"]
    cut = r"state=\begin{pmatrix}1&0&0&1\end{pmatrix}"
    assert site.post("/api/classify", content=cut).status_code == 400
    page = site.post("/classify", data={"state": "[0.5, 0, 0, 0.5]", "tolerance": ""}).text
    assert page.index("Bell") < page.index("may be probabilities") < page.index("read as")


@pytest.mark.parametrize(
    ("text", "path"),
    [
        (" phi3", "/points/L4.10.2-2-1-1"),
        ("(1,2,2,1)/10", "/points/L4.10.2-2-1-1"),
        ("1/6, 1/6, 1/6", "/points/L3.6.1-1-1"),
        ("L3.6.1-1-1", "/points/L3.6.1-1-1"),
        ("W", "/points?class=W"),
    ],
)
def test_the_box_takes_a_label_a_name_or_beta(site, text, path):
    assert site.get("/find", params={"q": text}).headers["location"] == path


def test_a_page_names_its_neighbours_and_links_its_terms(site):
    page, glossary = site.get("/points/L4.10.2-2-1-1").text, site.get("/glossary").text
    below = re.search(r'id="below">(.*)</dd>', page)[1]
    assert re.findall(r'"/points/(.*?)"', below) == ["L4.4.1-1-1-1", "L4.2.1-0-0-0"]
    page += site.get("/").text + site.get("/points").text + site.get("/points/L3.2.1-0-0").text
    assert re.findall(r"@misc\{(\w+),", page) == ["critdb", "MaciazekSawicki2014"]
    page += site.post("/classify", data={"state": "0.5|0000>"}).text
    assert set(re.findall(r"/glossary#([\w-]+)", page)) == set(re.findall('id="(.*?)"', glossary))
    ghz = site.get("/points/L4.1.0-0-0-0").text
    assert "<svg" not in ghz and "biseparable" in ghz


def test_comparing_and_points_that_are_not_stored(site):
    pair = {"a": "|000> + |111>", "b": "|000> + |011> + |101> + |110>"}
    answer = schemas.shape_of(Comparison).model_validate(
        site.post("/api/compare", json=pair).json()
    )
    assert (
        answer.verdict == "equivalent"
        and "operator on qubit 3" in site.post("/compare", data=pair).text
    )
    assert site.post("/api/compare", json=pair | {"b": "|0>"}).status_code == 400
    assert "computed exactly" in site.get("/points/L12.12." + "-".join("5" * 12)).text


def test_the_nearest_classes_of_a_pasted_matrix(site):
    question = {"state": str(np.diag([0.97, 0.01, 0.01, 0.01]).tolist()), "error": "0.05"}
    answer = schemas.shape_of(Nearness).model_validate(
        site.post("/api/nearest", json=question).json()
    )
    assert answer.weight == pytest.approx(0.97) and answer.classes[0].name == "Sep"
    assert "not ruled out *" in site.post("/nearest", data=question | {"class": ""}).text
    slow = {"state": "|0000000> + |1111111>", "class": "phi"}
    assert "Select fewer classes" in site.post("/api/nearest", json=slow).json()["detail"]


def test_a_name_leads_to_the_permanent_page(site):
    assert site.get("/points/phi3").headers["location"] == "/points/L4.10.2-2-1-1"
    assert site.head("/points/L4.10.2-2-1-1").status_code == 200


@pytest.mark.parametrize("prefix", ["", "/api"])
@pytest.mark.parametrize(
    ("path", "status", "cause"),
    [
        ("/points?min_entropy=1/0", 400, "divides by zero"),
        ("/points?class=dike", 400, "Did you mean dicke"),
        ("/points?minentropy=0.4", 400, "no parameter"),
        ("/points?limit=1001", 400, "1000"),
        ("/points?genuine=perhaps", 400, "genuine"),
        ("/points?after=x", 400, "not a label"),
        ("/points?L=9", 404, "L = 9 is not built"),
        ("/points/L3.5.1-1-1", 404, "not critical"),
        ("/points/L3.0.1-1-1", 400, "not a label"),
        ("/points/1e999,1e-999", 404, "No pure state has β"),
        ("/points/W", 400, "Several points"),
        ("/nowhere", 404, "Not Found"),
    ],
)
def test_mistakes(site, sqlite8, prefix, path, status, cause):
    response = site.get(prefix + path)
    assert response.status_code == status and cause in response.text
    assert ("json" in response.headers["content-type"]) == bool(prefix)
    assert sqlite8 not in response.text
    assert prefix or not re.search("--[a-zL]|`critdb", response.text)


@pytest.mark.parametrize(
    ("body", "status", "cause"),
    [
        ({"json": {"state": "|0> + |11>"}}, 400, "unequal"),
        ({"json": {"state": 5}}, 400, "state"),
        ({"json": {"state": "|0>", "tolerance": "x"}}, 400, "tolerance"),
        ({"content": '{"state": "\\ud800"}'}, 400, "JSON"),
        ({"content": "1 " * 200_000}, 413, "256 KB"),
        ({"content": iter([b"1 " * 100_000] * 2)}, 413, "256 KB"),
    ],
)
def test_mistakes_in_a_state(site, body, status, cause):
    response = site.post("/api/classify", **body)
    assert response.status_code == status and cause in response.json()["detail"]


@pytest.mark.parametrize("name", ["state.txt", "state"])
def test_a_pasted_state_is_never_a_path(site, name):
    Path(name).write_text("|00> + |11>")
    assert site.post("/api/classify", json={"state": str(Path(name).resolve())}).status_code == 400


NAMES = ["L", "entropy", "min_entropy", "class", "genuine", "sort", "limit", "after", "x"]
VALUES = st.text(max_size=8) | st.sampled_from(["4", "1e999", "-1", "L1.2.1", "\0", "9" * 30, "W"])


@settings(max_examples=sized(10, 60))
@given(st.dictionaries(st.sampled_from(NAMES), VALUES, max_size=3), VALUES)
@pytest.mark.slow
def test_no_input_gets_a_500(site, parameters, text):
    few_points = {"L": "3..5", "max_entropy": "0.4"}
    responses = [
        site.get(path, params=few_points | parameters)
        for path in ("/points", "/download/points.tex")
    ]
    responses.append(site.get("/points/" + quote(text, safe="")))
    responses.append(site.post("/classify", data={"state": text, **parameters}))
    assert all(response.status_code < 500 for response in responses)


def test_text_stays_text(copy5):
    markup = '"></textarea><b>'
    sql(copy5, f"UPDATE points SET name = '{markup}' WHERE name = 'Phi3'")
    with serving(copy5) as url, httpx.Client(base_url=url, trust_env=False) as site:
        # A search shows titles, which follow from β and not from the stored name.
        search = site.get("/points?L=4").text
        assert "<td>Phi3</td>" in search and "<b>" not in search
        for response in (
            site.get("/points/L4.10.2-2-1-1"),
            site.get("/points", params={"class": markup, "L": markup}),
            site.post("/classify", data={"state": markup}),
        ):
            assert "&lt;b&gt;" in response.text and "<b>" not in response.text


@pytest.mark.slow
def test_a_slow_classification_is_stopped_and_stalls_nothing(sqlite5):
    slow = (
        "+".join(f"({n} + i)|{n:016b}>" for n in range(1, 2**16, 29)) + "+|++++++++++++++++>" * 20
    )
    limits = {"CLASSIFY_SECONDS": 0.5, "CLASSIFY_SLOTS": 1, "QUEUE_SECONDS": 0.05}
    with (
        serving(sqlite5, **limits) as url,
        httpx.Client(base_url=url, trust_env=False) as site,
        ThreadPoolExecutor() as pool,
    ):
        site.get("/")
        posts = [pool.submit(site.post, "/api/classify", content=slow) for _ in range(2)]
        while not all(post.done() for post in posts):
            assert site.get("/points/L3.6.1-1-1").status_code == 200
            time.sleep(0.02)
        assert sorted(post.result().status_code for post in posts) == [422, 429]
        assert "within 0.5 seconds" in site.post("/api/classify", content=slow).text


@pytest.mark.slow
def test_a_failing_database_is_a_503_that_keeps_its_path_private(copy5):
    with serving(copy5) as url:
        assert httpx.get(url, trust_env=False).status_code == 200
        Path(copy5).write_bytes(b"ruined" * 1000)
        response = httpx.get(url + "api/stats", trust_env=False)
    assert response.status_code == 503 and "sqlite" not in response.text


@pytest.mark.slow
def test_reasons_not_to_start(sqlite5):
    assert "no catalogue" in run("serve", status=1).stderr
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        assert "Cannot listen" in run("serve", "--port", port, "--db", sqlite5, status=1).stderr
    result = run_without("fastapi", "serve", "--db", sqlite5)
    assert result.returncode == 1 and "pip install 'critdb[web]'" in result.stderr


HEAVY = "L16.16." + "-".join("1" * 16)


@pytest.mark.slow
def test_whatever_a_visitor_can_make_heavy_is_under_the_time_limit(sqlite5):
    beta = ",".join(["1/16"] * 16)
    paths = [f"/points/{HEAVY}", f"/api/points/{HEAVY}", f"/find?q={beta}"]
    paths += [
        f"{path}?above={HEAVY}" for path in ("/points", "/api/points", "/download/points.csv")
    ]
    with serving(sqlite5, CLASSIFY_SECONDS=0.01) as url:
        statuses = [httpx.get(url + path[1:], trust_env=False).status_code for path in paths]
        assert statuses == [422] * 6
        for path in ("", "points?L=4", "points/L3.6.1-1-1", "api/points/L3.6.1-1-1"):
            assert httpx.get(url + path, trust_env=False).status_code == 200


def test_the_site_takes_every_filter(site):
    def labels(query):
        return [point["label"] for point in site.get(f"/api/points?{query}").json()["points"]]

    assert labels("below=Phi3&depth=3&dimension=7") == ["L4.6.3-1-1-1"]
    assert labels("above=Phi2&class=L4.14.2-1-1-1&class=W") == ["L4.14.2-1-1-1"]
    first = site.get("/api/points?L=6&depth=4&limit=4").json()
    assert len(site.get(first["next"]).json()["points"]) == 3
    page = site.get("/points?L=5&depth=3&above=L5.2.1-1-0-0-0").text
    assert "<strong>2 points." in page and "W3 ⊗ Bell" in page and "named after a state" in page
    assert site.get("/download/points.csv?below=W&L=4").text.count("\n") == 4
    assert site.get("/points?above=W").status_code == 400
    near = site.post("/api/nearest", json={"state": "|000> + |111>", "depth": 2}).json()
    assert [each["name"] for each in near["classes"]] == ["BiSep"]
