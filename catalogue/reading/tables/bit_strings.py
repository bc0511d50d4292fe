"""Bit strings that a spreadsheet took for numbers, so that their leading zeros are lost."""

from ...messages import option
from ..core.context import Context
from ..core.refusal import Code, Refusal
from ..formula.kets import check_qubits

# A spreadsheet keeps this many digits of a number, and replaces the rest by zeros.
_KEPT_DIGITS = 15
_REMEDY = "Write the bit strings in full, as in 0010"


def have_lost_zeros(numbers: list[int]) -> bool:
    digits = list(map(str, numbers))
    return max(numbers) > 1 and not "".join(digits).strip("01")


def restored(numbers: list[int], place: int | str, context: Context) -> list[str]:
    """The strings at their full length, which the option `qubits` or a complete basis must fix."""
    longest = len(str(max(numbers)))
    is_complete = len(set(numbers)) == 2**longest
    L = max(context.options.qubits, longest) if is_complete else context.options.qubits
    if longest > _KEPT_DIGITS:
        problem = (
            f"These bit strings have {longest} digits, but a spreadsheet keeps only "
            f"{_KEPT_DIGITS} digits of a number"
        )
        remedy = "Save the bit strings as text, with their leading zeros"
        raise Refusal(Code.DAMAGED, problem, remedy, place)
    if not L:
        raise Refusal(
            Code.INCOMPLETE,
            "The labels look like bit strings that have lost their leading zeros, so the number "
            "of qubits is not known",
            f"{_REMEDY}, or give the number of qubits, as in " + option("qubits", longest),
            place,
        )
    if longest > L:
        problem = (
            f"A bit string has {longest} digits, which is more than "
            + option("qubits", L)
            + " allows"
        )
        raise Refusal(
            Code.INCONSISTENT, problem, "Correct the bit string or " + option("qubits"), place
        )
    check_qubits(L)
    if max(numbers) < 2**L:
        problem = (
            "The labels may be decimal indices, or bit strings that have lost their leading zeros"
        )
        raise Refusal(Code.AMBIGUOUS, problem, _REMEDY, place)
    context.report.assume(f"the bit strings were padded with leading zeros to {L} digits")
    return [str(number).zfill(L) for number in numbers]
