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


@pytest.mark.parametrize("field", ["Qubits", "Qubit order", "Select", "Tolerance"])
def test_the_form_has_each_field_that_advice_may_name(site, field):
    assert f"<label>{field} <" in site.get("/classify").text
