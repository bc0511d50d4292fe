"""Workspaces, workbooks and results, in which the state is one part among unrelated ones."""

import json
import re
import struct
from array import array
from collections import UserList, deque
from datetime import date

import networkx as nx
import numpy as np
import pytest
import scipy.io
import scipy.sparse
import sympy

from critdb import StateError
from critdb.basics.plain import plain
from critdb.reading.files import binary as files
from critdb.reading.files import matlab
from critdb.reading.state import read_state
from tests.reading.checks import STATE, assert_reads, saved
from tests.reading.test_parts import KETS, ORDER, OTHER, RHO, edited, values_of, workbook

REAL = np.array([1, -2, 0, 4])


def mat(is_compressed=False, **variables):
    return saved(scipy.io.savemat, variables, do_compression=is_compressed)


def cell(*entries):
    cells = np.empty(len(entries), object)
    for number, entry in enumerate(entries):
        cells[number] = entry
    return cells


def element(kind, data):
    return struct.pack("<II", kind, len(data)) + data + bytes(-len(data) % 8)


def variable(kind, name, *rest):
    header = element(6, struct.pack("<II", kind, 0)) + element(5, struct.pack("<ii", 1, 8))
    return element(14, header + element(1, name) + b"".join(rest))


def remedy(source, **options):
    """The name that a refusal advises for --select."""
    with pytest.raises(StateError) as refusal:
        read_state(source, **options)
    return re.search(r"--select '(.*?)'", str(refusal.value))[1]


CLUTTER = {
    "empty string": cell("a", "", "bc"),
    "mixed cell": cell(1.0, "", cell("x")),
    "empty cell": cell(),
    "object": scipy.io.matlab.MatlabObject(np.array([(1.0,)], [("x", "O")]), "fit"),
    "long struct array": np.zeros(1500, [("t", float), ("y", float)]),
    "empty struct": {},
    "text": "a remark with an é",
    "lines": np.array(["ab", "cd"]),
}


@pytest.mark.parametrize("is_compressed", [False, True])
@pytest.mark.parametrize("kind", CLUTTER)
def test_a_variable_with_no_array_does_not_spoil_a_workspace(kind, is_compressed):
    source = mat(is_compressed, other=CLUTTER[kind], w=STATE)
    assert "the part 'other'" in assert_reads(source).read_as.skipped
    assert assert_reads(source, select="w").warnings == ()


def test_function_handles_and_their_nameless_variable():
    source = mat(psi=STATE) + variable(16, b"f") + variable(9, b"", element(2, bytes(range(8))))
    assert_reads(source)
    assert_reads(source, select="psi")
    with pytest.raises(StateError, match="'f' is a MATLAB object"):
        read_state(source, select="f")


def test_a_large_variable_is_refused_only_if_it_is_needed(monkeypatch):
    source = mat(True, H=scipy.sparse.eye_array(4096), psi=STATE, run={"x": np.zeros(999)})
    monkeypatch.setattr(matlab, "MAX_VARIABLE_BYTES", 2**20)
    assert_reads(source)
    with pytest.raises(StateError, match=r"'H' occupies 256 MB.*limit of 32 MB"):
        read_state(source, select="H")
    monkeypatch.setattr(matlab, "MAX_VARIABLE_BYTES", 999)
    assert_reads(source, select="psi")
    with pytest.raises(StateError, match=r"'run' occupies.*limit"):
        read_state(source, select="run.x")
    monkeypatch.setattr(files, "MAX_FILE_BYTES", 999)
    with pytest.raises(StateError, match=r"file exceeds the limit.*in a separate file"):
        read_state(source, select="psi")
    assert_reads(mat(psi=STATE))


@pytest.mark.parametrize("other", [{"k": np.arange(5)}, {"labels": cell("time", "", "signal")}])
def test_a_variable_that_cannot_label_the_rows_is_named(other):
    assert "was not used" in assert_reads(mat(psi=STATE, **other)).warnings[0]


def test_names_that_differ_in_case_are_distinguished():
    source = mat(Psi=OTHER, psi=STATE)
    assert_reads(source, select="psi")
    assert_reads(source, OTHER, select="Psi")
    with pytest.raises(StateError, match="only in case"):
        read_state(source, select="PSI")


def test_an_entry_of_a_struct_array_or_a_cell_array():
    runs = np.array([(OTHER,), (STATE,)], [("psi", "O")])
    assert_reads(mat(runs=runs), select="runs.2.psi")
    assert_reads(mat(runs=cell(OTHER, STATE)), select="2")
    assert_reads(mat(runs=runs), OTHER, select=remedy(mat(runs=runs), select="psi"))


def test_objects_in_an_archive_are_never_loaded():
    source = saved(np.savez, w=STATE, settings={"shots": 1})
    assert_reads(source)
    with pytest.raises(StateError, match="pickle"):
        read_state(source, select="settings")


COLUMN = [["amplitude"], *([x] for x in REAL.tolist())]


def test_a_date_matters_only_on_the_sheet_that_is_read():
    source = workbook(log=[["taken", date(2024, 5, 6)]], run=COLUMN)
    assert_reads(source, REAL)
    assert assert_reads(source, REAL, select="run").warnings == ()
    with pytest.raises(StateError, match=r"date 2024-01-02.*cell A1"):
        read_state(workbook(run=[[date(2024, 1, 2)]] * 2))


@pytest.mark.parametrize("stored", [b"<v/>", b"<v></v>"])
def test_a_formula_may_return_empty_text(stored):
    def calculated(rows):
        source = edited(workbook(one=rows), "workbook.xml", rb'fullCalcOnLoad="1"', b"")
        return edited(
            source, "sheet1", rb'><f>""</f><v.*?</c>', b' t="str"><f>""</f>%b</c>' % stored
        )

    assert "empty text" in assert_reads(calculated([*COLUMN, ['=""']]), REAL).read_as.summary
    with pytest.raises(StateError, match="empty cells"):
        read_state(calculated([*COLUMN[:2], ['=""'], *COLUMN[2:]]))


def test_empty_rows_and_a_norm_below_the_table():
    rows = [["ket", "amplitude"], ["|00>", 1], ["|01>", -2], ["|11>", 4]]
    state = assert_reads(workbook(one=[*rows, [], ["Norm", "=SUMSQ(B2:B4)"]]), REAL)
    assert state.read_as.skipped == ("the row 'Norm'",)
    assert "Row 3" in assert_reads(workbook(one=[*rows[:2], [], *rows[2:]]), REAL).warnings[0]


def labelled(part):
    rows = zip(KETS[ORDER], part[ORDER][:, ORDER].tolist(), strict=True)
    return [[None, *KETS[ORDER]], *([ket, *row] for ket, row in rows)]


def beside(left, right, gap):
    title = ["Re ρ", *[None] * (len(left[0]) + gap - 1), "Im ρ"]
    return [title, *([*a, *[None] * gap, *b] for a, b in zip(left, right, strict=True))]


RE, IM = RHO.real.tolist(), RHO.imag.tolist()
BLOCKS = {
    "below": [["Real"], *RE, [], ["Imaginary"], *IM],
    "reversed": [["Run A"], ["Im(rho)"], *IM, ["Re(rho)"], [], *RE, ["trace", 1]],
    "indented": [["re"], *([None, *x] for x in RE), ["im"], *([None, *x] for x in IM)],
    "labelled": [["re"], *labelled(RHO.real), [], ["im"], *labelled(RHO.imag)],
    "beside": beside(RE, IM, 2),
    "touching": beside(RE, IM, 0),
    "labelled beside": beside(labelled(RHO.real), labelled(RHO.imag), 1),
}


@pytest.mark.parametrize("layout", BLOCKS)
def test_two_blocks_in_one_sheet(layout):
    values, warnings = values_of(workbook(one=BLOCKS[layout]))
    assert np.allclose(values, RHO) and not warnings


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ([["re"], *labelled(RHO.real), ["im"], *IM], "9 × 9 and 8 × 8 cells"),
        (BLOCKS["below"] * 2, "a separate sheet"),
        ([["re"], *RE, ["im"], *IM[:7], [*IM[7][:7], "=1"]], "cell H18"),
    ],
)
def test_blocks_that_do_not_match(rows, cause):
    with pytest.raises(StateError, match=cause):
        read_state(workbook(one=rows))


def test_a_state_within_a_list_of_results():
    def results(*states):
        return json.dumps({"jobs": [{"ok": True, "out": {"psi": plain(x)}} for x in states]})

    for name in (None, "psi", "out.psi", "jobs.0.out.psi"):
        assert_reads(results(STATE), select=name)
    both = results(STATE, OTHER)
    assert_reads(both, select=remedy(both, select="psi"))
    assert "counted from 0" in assert_reads(both, OTHER, select="jobs.1").read_as.summary
    with pytest.raises(StateError, match="ambiguous"):
        read_state(both)


def test_the_bits_of_a_record_are_not_taken_for_a_state():
    with pytest.raises(StateError):
        read_state('[{"state": [0, 0, 1, 1], "amplitude": 1}]')


def test_a_title_with_the_word_real_starts_no_block():
    rows = [["Real data"], ["second run"], ["re", "im"], *([x.real, x.imag] for x in STATE)]
    assert_reads(workbook(one=rows))


SAVERS = [
    dict,
    lambda parts: json.dumps(plain(parts)),
    lambda parts: mat(**parts),
    lambda parts: saved(np.savez, **parts),
]


@pytest.mark.parametrize("save", SAVERS)
@pytest.mark.parametrize("names", ["rho rho_imag", "rho ImRho", "x xim", "psi psi_im"])
def test_an_imaginary_part_completes_its_namesake(save, names):
    name, other = names.split()
    for select in (None, name):
        values, warnings = values_of(save({other: RHO.imag, name: RHO.real}), select)
        assert np.allclose(values, RHO) and not warnings
        assert_reads(save({name: STATE, other: STATE.imag}), select=select)


@pytest.mark.parametrize("save", SAVERS)
@pytest.mark.parametrize("other", ["imag", "state_phase", "signs", "chi_im"])
def test_a_part_that_may_change_the_state_is_not_dropped(save, other):
    source = save({"state": REAL, other: OTHER})
    assert_reads(source, REAL, select=remedy(source))


@pytest.mark.parametrize("shape", [(2,) * 6, (64,)])
def test_the_remedy_for_a_flattened_density_matrix_works(shape):
    for source in (RHO.reshape(shape), json.dumps({"rho": RHO.real.reshape(shape).tolist()})):
        qubits = re.search(r"give --qubits (\d)", " ".join(values_of(source)[1]))[1]
        assert np.allclose(values_of(source, qubits=int(qubits))[0].real, RHO.real)
    assert_reads(np.outer(STATE, STATE.conj()).reshape(shape), qubits=3)


class Indexed:
    def __len__(self):
        return 4

    def __getitem__(self, index):
        return REAL[index]


def test_only_objects_that_are_known_to_contain_amplitudes_are_read():
    graph = nx.cycle_graph(8)
    for source in (graph, graph.degree, nx.grid_2d_graph(2, 2), [graph], Indexed()):
        with pytest.raises(StateError, match=r"a graph|not known to contain"):
            read_state(source)
    for kind in (deque, UserList, sympy.Array, sympy.Matrix, lambda x: memoryview(array("d", x))):
        assert_reads(kind(REAL.tolist()), REAL)
    assert_reads(list(Indexed()), REAL)
    assert_reads("|0+> + |1->", np.array([1, 1, 1, -1]))
