"""Each answer comes before the account of what was read, and names classes by their titles."""

import re

import numpy as np
import pytest

import critdb
from tests.helpers import run
from tests.states.samples import dicke

W3 = "|001> + |010> + |100>"
NOISY_W4 = 0.9 * np.outer(dicke(4, 1), dicke(4, 1)) / 4 + 0.1 * np.eye(16) / 16


@pytest.mark.parametrize(
    ("command", "first", "later"),
    [
        (["classify", W3], "class W3 (L3.6.1-1-1)", "read as"),
        (["classify", "|00> + |11>"], "class Bell (L2.1.0-0)", "read as"),
        (["classify", "|10000> + |11111>"], "class |1⟩ ⊗ GHZ4 (L5.2.1-0-0-0-0), named", "read as"),
        (["classify", "L6.26.13-4-2-2-1-1"], "class L6.26.13-4-2-2-1-1", "parts"),
        (["distill", W3], "class W3 (L3.6.1-1-1)", "read as"),
        (["compare", W3, "|000> + |111>"], "verdict inequivalent", "B read as"),
        (["nearest", W3, "--error", "0.05"], "verdict The true state is genuinely", "read as"),
        (["nearest", W3], "verdict No verdict is possible without the", "read as"),
        (["exclude", "--eigenvalues", "1/2,1/2,1/2"], "verdict For a state assumed", "as exact"),
    ],
    ids=str,
)
def test_the_first_line_is_the_answer(command, first, later):
    line, _, rest = run(*command).stdout.partition("\n")
    assert " ".join(line.split()).startswith(first) and later in rest


def test_a_notebook_shows_the_answer_first():
    answers = [critdb.classify(W3), critdb.nearest(W3), critdb.exclude("1/2,1/2,1/2")]
    headings = [re.search("<th[^>]*>(.*?)</th>", each._repr_html_())[1] for each in answers]
    assert headings == ["class", "verdict", "verdict"]


def test_the_verdict_of_nearest_sums_up_its_table():
    answer = critdb.nearest(NOISY_W4, "0.05")
    assert next(answer.facts())[1].splitlines() == [
        "The true state is genuinely entangled (proved).",
        "Classes ruled out: 4 of 9 (4 proved).",
        "Simplest class not ruled out: W4 (L4.4.1-1-1-1).",
    ]
    assert [row["class"] for row in answer.rows()[:2]] == ["W4", "|1⟩ ⊗ W3"]
    assert [near["name"] for near in answer.to_dict()["classes"][:2]] == ["W", "W3x1"]


@pytest.mark.parametrize(
    ("error", "filters", "ending"),
    [
        (None, {}, "Simplest class with a margin of zero or less: W4 (L4.4.1-1-1-1)."),
        (
            None,
            {"class_": "Sep,TriSep"},
            "Nearest class: TriSep (L4.2.1-1-0-0), with a margin of 0.4062",
        ),
        ("0.05", {"class_": "Sep"}, "Classes ruled out: 1 of 1 (1 proved)."),
        (
            "0.6",
            {},
            "not established.\nClasses ruled out: 0 of 9.\nSimplest class not ruled out: Sep",
        ),
    ],
)
def test_other_verdicts_of_nearest(error, filters, ending):
    assert ending in next(critdb.nearest(NOISY_W4, error, **filters).facts())[1]


def test_exclude_gives_titles_in_its_table_and_its_warning():
    answer = critdb.exclude("0.66,0.66,0.67")
    assert [row["class"] for row in answer.rows()] == ["Sep", "BiSep", "W3"]
    assert "The result for W3 depends on the last digit" in answer.warnings[0]


def test_a_coarse_tolerance_leaves_the_orbit_and_criticality_open():
    state = "9|0000> + 3|0011> + 2|0101> + |1111> + |1000>"
    coarse, exact = critdb.classify(state, tolerance=0.1), critdb.classify(state)
    facts = dict(coarse.facts())
    assert coarse.status == "bounded" and coarse.orbit_dimension < exact.orbit_dimension
    assert facts["SLOCC orbit dimension"].startswith(f"at least {coarse.orbit_dimension} ")
    assert facts["critical state"].startswith("not established")
