"""Descriptions of a state that are not read. They are sought only in a text that was refused."""

import re

from ..core.record import Refusal
from ..formula.tokens import ANY_KET

_CODE = re.compile(
    r"""(?mx) ^[ \t]*+ (?:
        (?:import|using)\ [A-Za-z][\w.]*+(?:\ as\ \w+|,.*)?;?\ *$
      | from\ [\w.]++\ import\ | def\ \w++\( | for\ \w++\ (?:in\ range\(|=\ ?[0-9]++:)
      | [A-Za-z]\w*+[\[(](?:0b)?[0-9]++[\])]\ ?=(?!.*[|\\])
    )
    | \b(?:zeros|ones|eye|basis|ket|fock|ghz_state|w_state|bell_state|rand_ket|from_label
        |KroneckerProduct|Normalize|UnitVector)[(\[]
    | \.(?:unit|h|cx|cz|cnot)\("""
)
_PAULI_STRING = re.compile(
    r"(?<![A-Za-z])(?=[I_⊗ ]{0,40}+[XYZ])"
    r"(?:(?:[IXYZ]_?\{?[0-9]{1,2}\}?[ *]?){2,}+|[IXYZ_](?:(?: ?⊗ ?| ?\\otimes )?[IXYZ_])++)"
    r"(?![A-Za-z])"
)
_FEWEST_PAULI_STRINGS = 2
_DECIMAL = re.compile(r"[0-9]\.[0-9]")
_KET_BRA = re.compile(
    r"(?:>|\\rangle|\\ket\{[^{}]{0,80}\})(?:\s|\\!)*+(?:[<⟨〈](?!-[^|]*$)|\\langle|\\bra\b)"
    r"|\\(?:ketbra|dyad|op|outerproduct|proj)\{"
)

_IS_CODE = (
    "This is program code, which critdb never runs. Run it yourself, and give the resulting "
    "amplitudes as a list, such as [0.6, 0, 0, 0.8], or save them with numpy.save"
)
_ARE_PAULI_STRINGS = (
    "The input contains Pauli strings, as used for stabilisers or measurement settings, which "
    "cannot be read. Write the state out, as in |000> + |111>"
)
_IS_KET_BRA = (
    "This is an operator written with kets and bras, which cannot be read. Give a pure state as a "
    "sum of kets, such as |00> + |11>, or a density matrix as numbers, such as [[0.5, 0, 0, 0.5], "
    "[0, 0, 0, 0], [0, 0, 0, 0], [0.5, 0, 0, 0.5]]"
)


def out_of_scope(text: str) -> Refusal | None:
    """The refusal of program code, of a sum of ket-bras or of stabilizers, if the text is one."""
    if code := _CODE.search(text):
        return Refusal(_IS_CODE, code.end() - len(code[0].lstrip()))
    if ket_bra := _KET_BRA.search(text):
        return Refusal(_IS_KET_BRA, ket_bra.start())
    strings = list(_PAULI_STRING.finditer(text))
    if len(strings) >= _FEWEST_PAULI_STRINGS and not (
        ANY_KET.search(text) or _DECIMAL.search(text)
    ):
        return Refusal(_ARE_PAULI_STRINGS, strings[0].start())
    return None
