"""The limits that the manual states, each at its edge."""

import re
import struct
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import scipy.io
import scipy.sparse

import critdb
from critdb.reading.amplitudes import accuracy
from critdb.reading.core import limits as sizes
from critdb.reading.core.refusal import Refusal
from critdb.reading.files.matlab import MatFile
from critdb.reading.state import read_state
from critdb.reading.text.screening import screen
from tests.helpers import ROOT, edge_of, spy_on
from tests.reading.checks import assert_reads, saved
from tests.reading.test_parts import workbook


def test_the_manual_states_the_limits_that_hold():
    section = (
        (ROOT / "docs/input.md").read_text().partition("## Limits")[2].partition("In a comp")[0]
    )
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
        (np.ones(2**16), np.ones(2**17), "has 17 qubits or more, but the limit is 16"),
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


def is_read(source, **options):
    try:
        read_state(source, **options)
    except critdb.StateError:
        return False
    return True


def test_how_mixed_or_skew_a_pure_density_matrix_may_be():
    pure, mixing, skew = np.diag([3.0, 0, 0, 0]), np.diag([0, 3.0, 0, 0]), np.eye(4, k=3) * 3
    for change in (mixing, skew):
        edge = edge_of(lambda x: is_read(pure + x * change, tolerance=1e-4), 1e-6, 0.1)  # noqa: B023
        assert edge == pytest.approx(4e-4 / 2**0.5, 1e-3)
    both = edge_of(lambda x: is_read(np.vstack([pure, x * mixing]), tolerance=0.1), 1e-4, 0.5)
    assert both == pytest.approx(0.025, 1e-3)


def test_many_rounded_numbers_need_no_second_reading(monkeypatch):
    values = np.random.default_rng(0).normal(size=2048)
    values = (values / np.linalg.norm(values)).round(6)
    texts = [str(values.tolist()), f"{values.tolist()} / 3", f"({values.tolist()}) * (1 + i)"]
    readings = spy_on(monkeypatch, accuracy, "amplitudes_of")
    tolerances = [read_state(source).tolerance for source in (*texts, values)]
    assert tolerances == pytest.approx([1.5 * 5e-7 * 2048**0.5] * 4, 2e-3)
    assert len(readings) == 3
    long = np.append(values[:-1], 0.1234567890123456)
    assert read_state(str(long.tolist())).tolerance == read_state(long).tolerance == 1e-12


@pytest.mark.parametrize(
    ("module", "limit", "within", "beyond"),
    [
        ("amplitudes.amplitude_columns", 8, "re,im\n" + "1,2\n" * 4, "re,im,n\n" + "1,2,3\n" * 3),
        ("text.delimited", 4, "1 2 3 4", "1 2 3 4 5"),
        ("amplitudes.data", 4, "[1, 2, 3, 4]", "[1, 2, 3, 4, 5]"),
        ("files.workbook", 2, workbook(one=[[1]] * 4), workbook(one=[[1]] * 3, two=[[1, 2]])),
        ("files.workbook", 2, workbook(one=[[1, 2, 3, 4]]), workbook(one=[[1, 2, 3], [], [4]])),
    ],
    ids=range(5),
)
def test_the_cells_of_each_form_are_counted(monkeypatch, module, limit, within, beyond):
    monkeypatch.setattr(f"critdb.reading.{module}.MAX_CELLS", limit)
    assert is_read(within)
    with pytest.raises(critdb.StateError, match=r"exceeds the limit of \d+ (cells|entries)"):
        read_state(beyond)


@pytest.mark.parametrize(
    ("within", "beyond", "message"),
    [
        ("1 " * 300_000, "1 " * 300_002, "entries"),
        ("1e1 " * 299_999 + "1+1j", "1e1 " * 300_002, "entries"),
        ("1 " + ", 1,".join([""] * 300_001), "1 " + ",1 ,".join([""] * 300_002), "entries"),
        ("|1 " * 600_000, "|1 " * 600_001, "600,000 numbers"),
        ("|1" + "\n\n\n1" * 200_000, "|1" + "\n\n\n1" * 200_001, "600,000 numbers"),
        (("1" + " " * 19_999) * 11, ("1" + " " * 20_000) * 11, "no number"),
        (("1" * 19_999 + " ") * 11, ("1" * 20_000 + " ") * 11, "no space"),
        ("(" + "1 " * 99_999, "(1" + " 1" * 99_999, "never closed"),
        ("#{" + "1 " * 200_000, "{{}" + "1 " * 200_000, "never closed"),
    ],
    ids=range(9),
)
def test_a_long_text_is_screened(within, beyond, message):
    screen(within)
    with pytest.raises(Refusal, match=message):
        screen(beyond)


def test_a_mat_file_of_either_byte_order_and_of_small_elements():
    def element(order, kind, data):
        return struct.pack(f"{order}II", kind, len(data)) + data + bytes(-len(data) % 8)

    for order, mark in (("<", b"IM"), (">", b"MI")):
        for kind, dtype in {1: "i1", 2: "u1", 3: "i2", 4: "u2", 5: "i4", 6: "u4", 12: "i8"}.items():
            body = element(order, 6, struct.pack(f"{order}II", 6, 0))
            body += element(order, 5, struct.pack(f"{order}ii", 1, 3))
            body += struct.pack(f"{order}I", 3 << 16 | 1) + b"psi\0"
            body += element(order, kind, np.array([1, 2, 100], order + dtype).tobytes())
            data = b"MATLAB 5.0 MAT".ljust(126) + mark + element(order, 14, body)
            ((name, variable),) = MatFile(data).variables()
            values = variable.value()
            assert (name, values.tolist(), values.dtype) == ("psi", [[1, 2, 100]], np.float64)
            with pytest.raises(ValueError, match="truncated"):
                MatFile(data[:-1]).variables()


def test_a_mat_file_spends_from_one_budget():
    arrays = {"a": np.zeros((3, 5)), "s": np.array([(1, 2), (3, 4)], [("x", "O"), ("y", "O")])}
    arrays |= {"c": np.array([np.ones(2), "ab"], object), "t": np.array(["ab", "cd"], object)}
    for is_compressed in (False, True):
        file = MatFile(saved(scipy.io.savemat, arrays, do_compression=is_compressed))
        assert dict(file.variables())["a"].value().shape == (3, 5) and file._spent >= 8 * 15
    file.spend(4 * sizes.MAX_FILE_BYTES - file._spent)
    with pytest.raises(Refusal, match="limit"):
        file.spend(1)


def test_nothing_too_large_is_made_dense_or_multiplied_out(monkeypatch):
    import qutip

    monkeypatch.setattr(sizes, "MAX_FILE_BYTES", 16 * 16)
    for kind in (np.array, scipy.sparse.csr_array, qutip.Qobj, pd.DataFrame):
        assert is_read(kind(np.diag([1.0, 0, 0, 0])))
        large = kind(np.ones((17, 1)))
        with monkeypatch.context() as patch, pytest.raises(critdb.StateError, match="the limit"):
            for name in {"toarray", "full"} & set(dir(large)):
                patch.setattr(type(large), name, None)
            read_state(large)
    with pytest.raises(critdb.StateError, match=r"17 qubits or more.*column"):
        read_state(f"|{'0' * 9}>|{'1' * 8}>")
