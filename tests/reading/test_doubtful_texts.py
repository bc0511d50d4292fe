"""Texts that could be read in two ways are read rightly or refused, and each remedy works."""

import re
from pathlib import Path

import numpy as np
import pytest

import critdb.reading
from critdb import StateError
from critdb.reading.state import read_state
from tests.reading.checks import STATE, assert_reads

SINGLET = np.array([0, 1, -1, 0])
REAL = np.array([0, 3, -4, 0])


def table(heading, *rows):
    return "\n".join((heading, *rows))


def in_pi(heading):
    return table(f"ket,amplitude,{heading}", "001,2,0", "010,1,-0.5", "110,2,0")


def labelled(*kets, heading="spins,amplitude"):
    return table(heading, *map("{},{}".format, kets, ("2", "-1i", "2")))


def assert_refused(text, reason, **options):
    with pytest.raises(StateError, match=re.escape(reason)):
        read_state(text, **options)


@pytest.mark.parametrize(
    "joint",
    [
        *("-\n-", "−\n−", "- \r\n  - ", "-\n\n-", "- % continued\n-", "–\n– 1", "-\n-1.0"),
        *(r"- \\ &-", r"- \nonumber \\ & \quad -", "-$ $-", r"- \right. \\ \left. -"),
    ],
)
def test_a_minus_on_both_sides_of_a_break_is_refused(joint):
    assert_refused(f"|00> + |01> {joint}|10> + |11>", "both sides of a line break")


@pytest.mark.parametrize("joint", ["-\n", "\n-", "+\n-", "-\n+", "+\n(-1)*"])
def test_one_minus_at_a_break_is_read(joint):
    assert not assert_reads(f"|01> {joint}|10>", SINGLET).warnings


def test_two_minuses_on_one_line_get_a_warning():
    assert "Two consecutive minus signs" in read_state("|01> - - |10>").warnings[0]


@pytest.mark.parametrize(
    "text",
    [
        "# before\n|00> + |11>\n# after\n-|01> + |10>",
        "# before\n|00> + |11>\n# after\n+|01> + |10>",
        "% a\n(|00> + |11>)/2\n\n% b\n-(|01> + |10>)/2",
        "// a\n(|00> + |11>)/√2\n// b\n-|01>",
        "First run\n|00> + |11>\n# second run\n+ |01> - |10>",
        "|00> + |11>\n# second\n-|01> + |10>",
        "|00> + |11> # a\n-|01> + |10> # b",
        "+0.6|00> +0.8|11> # a\n+0.8|01> +0.6|10> # b",
        "(* a *)\nKet[0,0] + Ket[1,1]\n(* b *)\n-Ket[0,1] + Ket[1,0]",
        "# a\n0.7|00>\n+0.7|11>\n# b\n+0.7|01>\n-0.7|10>",
        "# a\nGHZ3\n# b\n-W3",
        "# a\n(1, 0, 0, 1)\n# b\n-(0, 1, 1, 0)",
        "# run a\n0.6\n0.7\n# run b\n0.1\n-0.2",
    ],
)
def test_states_under_separate_comments_are_not_joined(text):
    with pytest.raises(StateError, match=r"two states|separate states"):
        read_state(text)


@pytest.mark.parametrize(
    "text",
    [
        *(in_pi(x) for x in ("phase (π rad)", "Phase [pi rad]", "arg in multiples of π")),
        labelled("0 0 1", "0 1 0", "1 1 0"),
        labelled("H H V", "H V H", "V V H"),
        labelled("↑ ↑ ↓", "↑ ↓ ↑", "↓ ↓ ↑", heading="state,amplitude"),
        labelled("0,u u d", "1,u d u", "2,d d u", heading=",spins,amplitude"),
        labelled("|0> |0> |1>", "|0> |1> |0>", "|1> |1> |0>"),
        labelled("|0>⊗|0>⊗|1>", "|0>⊗|1>⊗|0>", "|1>⊗|1>⊗|0>"),
        labelled("|0 0 1>", "|0 1 0>", "|1 1 0>"),
        "2,g g e\n-1i,g e g\n2,e e g",
        "# a\n2|001>\n# b\n-i|010>\n# c\n+2|110>",
        "2|001> # a\n- i|010> # b\n+ 2|110> # c",
        "001 2.0D+00 0.0D+00\n010 0.0d0 -1.0d0\n110 0.2D+001 0.D0",
        "v = 8×1 complex\n" + "\n".join(f" {x.real:.4f} {x.imag:+.4f}i" for x in STATE),
    ],
)
def test_forms_that_are_read(text):
    assert_reads(text)


def test_printouts_that_state_their_size():
    assert_reads("v = 4×1\n  0\n  3\n -4\n  0", REAL)
    assert_refused("v = 8×1\n  0\n  3\n -4\n  0", "announces 8 entries")
    rows = "\n".join("  ".join(map(str, row)) for row in np.outer(REAL, REAL) / 25)
    assert_reads(f"4×4 Symmetric{{Float64, Matrix{{Float64}}}}:\n{rows}", REAL)


@pytest.mark.parametrize(
    "heading",
    [
        *("phase/2π", "phase (mrad)", "phase (turns)", "sign", "Phasenwinkel", "φ"),
        *("rel. phase", "phase at t", "imaginaire", "factor"),
    ],
)
def test_a_column_that_may_change_the_state_is_refused(heading):
    assert_refused(in_pi(heading), f"The column '{heading}' may contain the phases")


@pytest.mark.parametrize(
    ("heading", "first", "second"),
    [("error", 0.1, 0.2), ("phase error", 0.1, 0.2), ("x", 9, 16), ("x", 0, 0), ("index", 1, 2)],
)
def test_a_column_that_cannot_change_the_state_is_left_out(heading, first, second):
    state = assert_reads(
        table(f"ket,amplitude,{heading}", f"01,3,{first}", f"10,-4,{second}"), REAL
    )
    assert heading in state.read_as.left_out


@pytest.mark.parametrize(
    "text",
    [
        table("spins,amplitude", "up up,1", "down down,1"),
        table("n,spins,amplitude", "0,up down,1", "1,down up,-1"),
        table("n,modes,amplitude", "0,ab,1", "1,ba,-1"),
        table("A,B,re,im", "0,1,1,0", "1,0,0,1"),
        table("A,B,amplitude", "H,V,1", "V,H,-1"),
        table("path,amplitude", "a a,1", "b a,2", "a b,3", "b b,4"),
        table("state amplitude", "H V 0.6", "V H 0.8"),
        "1,a b\n-1,b a",
    ],
)
def test_kets_that_are_not_read_are_never_left_out(text):
    assert_refused(text, "specify the ket of each amplitude")


@pytest.mark.parametrize(
    ("heading", "first", "second"),
    [("sign", "+", "-"), ("sign", "plus", "minus")],
)
def test_signs_and_phases_beside_indices_are_not_left_out(heading, first, second):
    text = table(f"index,amplitude,{heading}", f"0,0.6,{first}", f"1,0.8,{second}")
    assert_refused(text, f"The column '{heading}' may contain the phases")


@pytest.mark.parametrize("heading", ["Sz", "y", "i", "psi2", "other", "Winkel"])
def test_an_unknown_column_of_numbers_is_named_in_a_warning(heading):
    state = assert_reads(table(f"ket,{heading},amplitude", "01,1.5,3", "10,-0.5,-4"), REAL)
    assert f"The column '{heading}' contains numbers, but was not used" in state.warnings[0]


def test_unknown_kets_in_the_usual_order_change_nothing():
    assert_reads(table("path,amplitude", "a a,0", "a b,3", "b a,-4", "b b,0"), REAL)


def test_lost_leading_zeros_are_restored():
    rows = [f"{index:b},{value.real:.6f},{value.imag:.6f}" for index, value in enumerate(STATE)]
    assert "leading zeros" in assert_reads(table("bits,re,im", *rows[::-1])).read_as.summary
    assert_reads(table("bits,re,im", *(rows[index] for index in (1, 2, 6))), qubits=3)
    wider = assert_reads(labelled(1, 10, 110, heading="ket,psi"), np.kron([1, 0], STATE), qubits=4)
    assert set(wider.exact()) >= {1, 2, 6}


@pytest.mark.parametrize(
    ("kets", "qubits", "reason"),
    [
        ((1, 10, 110), None, "number of qubits is not known"),
        ((1, 10, 110), 2, "more than --qubits 2"),
        ((1, 10, 11), 4, "may be decimal indices"),
        ((1, 10, 10**15), 16, "only 15 digits"),
    ],
)
def test_lost_leading_zeros_that_leave_a_doubt(kets, qubits, reason):
    assert_refused(labelled(*kets, heading="ket,psi"), reason, qubits=qubits)


OUT_OF_SCOPE = {
    "program code": [
        "import numpy as np\nv = np.zeros(4)\nv[0] = 1\nv[3] = 1",
        "(tensor(basis(2,0), basis(2,0)) + tensor(basis(2,1), basis(2,1))).unit()",
        "v = zeros(8,1); v(1) = 1; v(8) = 1;",
        "Statevector.from_label('01')",
        "Normalize[UnitVector[4, 1] + UnitVector[4, 4]]",
    ],
    "Pauli strings": [
        *("XXX, ZZI, IZZ", "+XX\n-ZZ", "<XZI, ZXZ, IZX>", "['+XXX', '+ZZ_', '+_ZZ']"),
        *("X_1 X_2, Z_1 Z_2", "X⊗X, Z⊗Z", "g1 = XZZXI\ng2 = IXZZX"),
    ],
    "kets and bras": [
        *("|00><00| + |11><11|", "ρ = ½|0⟩⟨0| + ½|1⟩⟨1|", r"\ket{01}\bra{01}", "|+><-|"),
        *(r"|0\rangle\!\langle 0|", r"\ketbra{00}{11}", "0.9|GHZ3><GHZ3| + 0.1 I/8"),
    ],
    "notation that cannot be read": ["|DD> + |AA>", "|→←> - |←→>", "|up,down>", r"|\nearrow>"],
    "only comments": ["## |01> - |10> ##", "% |01>"],
    "DumpMachine": ["∣0❭:\t0.6 + 0.0 i\t == \t** [ 0.36 ]\n∣1❭:\t0.8 + 0.0 i\t == \t** [ 0.64 ]"],
}


@pytest.mark.parametrize(
    ("seen", "text"), [(seen, text) for seen, texts in OUT_OF_SCOPE.items() for text in texts]
)
def test_a_refusal_says_what_was_seen_and_shows_a_form_that_works(seen, text):
    with pytest.raises(StateError, match=seen) as refusal:
        read_state(text)
    forms = re.findall(
        r"(?:as in|such as) (\[[][0-9., ]+\]|\|\S+>(?: \+ \|\S+>)+)", str(refusal.value)
    )
    assert forms
    assert all(read_state(form).read_as.L >= 2 for form in forms)


# A text, the remedy that its refusal offers, and the text once that is followed.
REMEDIES = [
    ("|01> -\n- |10>", "Keep one minus", "|01> -\n|10>"),
    ("|01> -\n- (-1)*|10>", "or write +", "|01> +\n(-1)*|10>"),
    (
        "# a\n|01>+|00>\n# b\n-|10>-|00>",
        "to the end of the line",
        "# a\n|01>+|00> -\n# b\n|10>-|00>",
    ),
    ("# a\n0\n1\n# b\n-1\n0", "remove the comments", "# a\n0\n1\n-1\n0"),
    ("ket,psi,phi\n01,1,5\n10,-1,7", "the heading 'note'", "ket,psi,note\n01,1,5\n10,-1,7"),
    ("x,psi\na,0\nb,1\nc,-1\nd,0", "the heading 'note'", "note,psi\na,0\nb,1\nc,-1\nd,0"),
    (
        "x,psi\na b,0\nb b,1\na a,-1\nb a,0",
        "give it the heading 'note'",
        "note,psi\na b,0\nb b,1\na a,-1\nb a,0",
    ),
    ("x,psi\na b,1\nb a,-1", "bit strings such as 01", "x,psi\n01,1\n10,-1"),
    ("a,b,d\n01,1,0\n10,1,3", "bits,modulus,phase", "bits,modulus,phase\n01,1,0\n10,1,pi"),
    (
        "n,b,d\n0,0,0\n1,1,0\n2,-1,0\n3,0,0",
        "index,real,imaginary",
        "index,real,imaginary\n0,0,0\n1,1,0\n2,-1,0\n3,0,0",
    ),
    ("ket,r,phase\n01,1,0\n10,1,180", "phase_deg", "ket,r,phase_deg\n01,1,0\n10,1,180"),
    ("ket,r,phase\n01,1,0\n10,1,3*pi", "phase_rad", "ket,r,phase_rad\n01,1,0\n10,1,3*pi"),
    ("ket,psi\n1,1\n10,-1", "Write the bit strings in full", "ket,psi\n01,1\n10,-1"),
    ("ket,psi\n00,\n01,1\n10,-1", "Write 0", "ket,psi\n00,0\n01,1\n10,-1"),
    ("ket,psi\n01,1\n10,(1)", "write a minus sign", "ket,psi\n01,1\n10,-1"),
    (
        "ket,psi\n01,1\n01,1",
        "row,col,re,im",
        "row,col,re,im\n01,01,.5,0\n01,10,-.5,0\n10,01,-.5,0\n10,10,.5,0",
    ),
    ("0\n0,707\n-0,707\n0", "Use a decimal point", "0\n0.707\n-0.707\n0"),
    ("[0,100,-100,0]", "a space after each comma", "[0, 100, -100, 0]"),
    ("1/2√2|01> - 1/2√2|10>", "Add parentheses", "1/(2√2)|01> - 1/(2√2)|10>"),
    ("|01> - |10>//1", "Write /", "|01> - |10>/1"),
    ("|01> - |10", "as in |011>", "|01> - |10>"),
    ("|01>, -|10>", "[0.6, 0, 0, 0.8]", "[0, 0.7, -0.7, 0]"),
    ("|01>(2) - 2|10>", "if it is a factor, put * before it", "|01>*(2) - 2|10>"),
    ("a|01> - a|10>", "by a number", "0.6|01> - 6e-1|10>"),
    ("|01> - |1>|0>^1", "|0>^⊗3", "|01> - |1>|0>^⊗1"),
    ("|1-1> - |-11>", "|1,-1>", "|1,-1> - |-1,1>"),
    ("|HV> - |10>", "Use one pair of symbols", "|HV> - |VH>"),
    ("[0, 1, -1, 0", "Add the matching ]", "[0, 1, -1, 0]"),
    ("Psi- = |01> - |10> = |00>", "Give only one side", "Psi- = |01> - |10>"),
    ("## |01> - |10> ##", "Remove the #", "|01> - |10>"),
]


@pytest.mark.parametrize(("text", "remedy", "corrected"), REMEDIES)
def test_the_remedy_works(text, remedy, corrected):
    assert_refused(text, remedy)
    assert_reads(corrected, SINGLET)


@pytest.mark.parametrize(
    ("text", "remedy", "expected"),
    [("ket,psi\n1,1\n10,-1", "--qubits 2", SINGLET), ("W", "give --qubits", abs(SINGLET))],
)
def test_the_advice_to_give_the_number_of_qubits_works(text, remedy, expected):
    assert_refused(text, remedy)
    assert_reads(text, expected, qubits=2)


def test_every_state_that_a_message_gives_as_an_example_is_read():
    ket = r"[0-9.e-]*\|[^|> ]+>"
    example = re.compile(
        r"(?:such as|as in|for example,) "
        rf"({ket}(?: \+ {ket})*|\[[0-9., ]+\]|GHZ[0-9]|Dicke\([0-9,]+\))"
    )
    sources = Path(critdb.reading.__file__).parent.rglob("*.py")
    strings = (re.findall(r'(?m)(?<!")"[^"\n]+"(?!")', path.read_text("utf-8")) for path in sources)
    forms = {
        form for found in strings for form in example.findall(" ".join(found).replace('" "', ""))
    }
    assert len(forms) > 10
    for form in forms:
        assert np.linalg.norm(read_state(form).amplitudes) == pytest.approx(1)


@pytest.mark.parametrize("cell", ["#N/A", "#DIV/0!", "#NAME?", "#VALUE!"])
def test_an_error_cell_among_numbers_is_no_comment(cell):
    with pytest.raises(StateError):
        read_state(f"0.6 0.8 {cell} 0.1")
