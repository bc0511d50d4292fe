"""The limits that the manual states, each at its edge."""

import re
from pathlib import Path

import numpy as np
import pytest

import critdb
from critdb.reading import sizes
from critdb.reading.state import read_state
from tests.helpers import ROOT
from tests.reading.checks import assert_reads, saved


def test_the_manual_states_the_limits_that_hold():
    section = (ROOT / "docs/input.md").read_text().partition("## Limits")[2]
    stated = [int(number.replace(",", "")) for number in re.findall(r"\d[\d,]*", section)]
    own = [sizes.MAX_FILE_BYTES / 2**20, sizes.MAX_CHARACTERS / 2**20, sizes.MAX_CELLS]
    own += [sizes.MAX_TOKENS, sizes.MAX_NESTING, sizes.MAX_EXPONENT, sizes.MAX_WORK / 2e6]
    assert stated == [16, *own]


def test_a_file_may_have_just_the_most_bytes():
    data = saved(np.save, np.array([3.0, 4.0])).ljust(32 * 2**20, b"\0")
    Path("a.npy").write_bytes(data)
    assert_reads(Path("a.npy"), np.array([3, 4]))
    Path("a.npy").write_bytes(data + b"\0")
    with pytest.raises(critdb.StateError, match="limit of 32 MB"):
        read_state(Path("a.npy"))


@pytest.mark.parametrize(
    ("within", "beyond", "message"),
    [
        (np.ones(2**16), np.ones(2**17), "has 17 qubits or more, and the limit is 16"),
        ("|0>^⊗16", "|0>^⊗17", "from 1 to 16"),
        ("|0>^⊗1", "|0>^⊗0", "from 1 to 16"),
        ("|" + "0" * 16 + ">", "|" + "0" * 17 + ">", "16"),
        ("(" * 48 + "|0>" + ")" * 48, "(" * 51 + "|0>" + ")" * 51, "50"),
        ("1^1000 |0>", "1^1001 |0>", "1000"),
        ("{1, 0} + {0, 1}", "{1, 0} + {0, 1, 0, 0}", "differ in shape"),
        ("{1, 0} + {0, 1}", "{0, 1, 0, 0} + {1, 0}", "differ in shape"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_each_edge(within, beyond, message):
    assert np.linalg.norm(read_state(within).amplitudes) == pytest.approx(1)
    with pytest.raises(critdb.StateError, match=message):
        read_state(beyond)


def test_a_column_headed_index_may_still_hold_kets():
    assert_reads("index,amplitude\n|00>,0.6\n|11>,0.8", np.array([3, 0, 0, 4]))
    assert_reads({"00": 3, "11": 4}, np.array([3, 0, 0, 4]))
    assert_reads({"10": 3, "11": 4}, np.array([0, 0, 3, 4]))


def test_a_decimal_comma_is_pointed_at():
    with pytest.raises(critdb.StateError, match=r"decimal comma.*line 2, column 7"):
        read_state("My amplitudes\n[1 0  0,25 1]")
