"""A visitor of the site is never told to use a command, an option or Python."""

import html
import re

import pytest

MISTAKES = [
    ("/classify", {"state": "GHZ"}, 'give the field "Qubits"'),
    ("/classify", {"state": "W3", "qubits": "4"}, 'the field "Qubits" is 4'),
    ("/classify", {"state": '{"a": [1, 0], "b": [0, 1]}'}, 'with the field "Select"'),
    ("/classify", {"state": "[1, 0]", "select": "psi"}, 'Omit the field "Select"'),
    ("/classify", {"state": "(0.7 ± 0.1)|0> + |1>"}, 'the field "Tolerance"'),
    ("/classify", {"state": "rho.npy"}, "the state itself is needed here."),
    ("/classify", {"state": "W3", "input_format": "json"}, 'Omit the field "Input format"'),
    ("/classify", {"state": "Phi3"}, "L4.10.2-2-1-1"),
    (
        "/compare",
        {"a": str([[0.25 * (i == j) for j in range(4)] for i in range(4)]), "b": "Bell"},
        "Use the Nearest page",
    ),
    ("/find?q=|01>%2B|10>", None, "use the Classify page"),
    ("/find?q=1/3,1/3,1/3", None, "minus 1/2"),
    ("/points?L=9", None, "is not built"),
]


@pytest.mark.parametrize(("path", "form", "advice"), MISTAKES)
def test_advice_applies_to_the_site(site, path, form, advice):
    page = (site.post(path, data=form) if form else site.get(path)).text
    message = html.unescape(re.search(r'role="alert"><p>(.*?)</p>', page)[1])
    assert advice in message and not re.search(r"--\w|`|critdb \w+ |Python|\.\.(?!\d)", message)


@pytest.mark.parametrize("field", ["Qubits", "Qubit order", "Select", "Tolerance", "Input format"])
def test_the_form_has_each_field_that_advice_may_name(site, field):
    assert f"<label>{field} <" in site.get("/classify").text


@pytest.mark.parametrize(("path", "form"), [(path, form) for path, form, _ in MISTAKES if form])
def test_the_api_names_its_own_parameters(site, path, form):
    error = site.post(f"/api{path}", json=form).json()
    assert error["code"] and error["remedy"][:-1] in error["detail"]
    assert not re.search(r"--\w|`|critdb \w+ |Python|the field", error["detail"])


def test_a_users_text_is_not_taken_for_an_option(site):
    detail = site.post("/api/classify", json={"state": "[1, 0]", "select": "--qubits 3"}).json()
    assert detail["detail"].endswith("'--qubits 3'. Omit the parameter \"select\".")


def test_advice_within_an_answer_applies_to_the_site(site):
    page = html.unescape(site.post("/classify", data={"state": "0.707|0000>+0.707|1111>"}).text)
    assert "not established" in page and 'the field "Tolerance" set to 0' in page
