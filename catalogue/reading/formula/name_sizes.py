"""The number of qubits of GHZ or W, where the name does not state it.

The formula is read with each size in turn, counting qubits and computing no amplitudes. A size is
accepted only if no other one agrees with the rest of the formula and with the option `qubits`.
"""

from collections.abc import Iterator

from ...basics.vectors import Complexes
from ...points.beta import MAX_QUBITS
from ..core.context import Context
from ..core.numerals import Numerals
from ..core.refusal import Code, Refusal
from ..core.report import Report
from .kets import Kets, check_qubits
from .named_states import FEWEST_QUBITS, MissingSize, NamedStates
from .names import Name
from .parser import Parser, Scope
from .values import Arithmetic, Value

Sizes = dict[str, int]

# A formula may be read over two hundred times, so in a longer one each name must state its size.
_LONGEST_FORMULA = 1000
# Products may exceed the limit on qubits here, so that the limit never singles a size out.
_LARGEST_PRODUCT = 4 * MAX_QUBITS
_NOT_KETS = (
    Code.SYNTAX,
    "A named state cannot appear inside or next to a list",
    "Write the state with kets, or replace any symbols by numbers",
)


class _Counting(Arithmetic):
    """Arithmetic in which a product keeps its qubits and drops its amplitudes."""

    def tensor(self, left: Kets, right: Kets) -> Kets:
        alphabets = left.alphabets + right.alphabets
        if len(alphabets) > _LARGEST_PRODUCT:
            check_qubits(len(alphabets))
        return Kets(alphabets, {}, left.names + right.names)

    def _counted(self, value: Value) -> Complexes:
        raise Refusal(*_NOT_KETS)


class _Placeholders(NamedStates):
    def _kets(self, name: Name, L: int) -> Kets:
        return Kets("0" * L, {})


def missing_sizes(text: str, start: int, scope: Scope, context: Context) -> Sizes:
    """The size of each name that states none in the formula from `start` on."""
    formula = text[start:].strip()
    if len(formula) > _LONGEST_FORMULA:
        return {}
    try:
        _count_qubits(text, start, {}, scope, context)
    except MissingSize as missing:
        return _only_fit(
            list(_trials(text, start, {}, scope, context)), missing, context.options.qubits
        )
    except Refusal:
        pass  # The reading itself will meet this fault, and report it.
    return {}


def _count_qubits(text: str, start: int, sizes: Sizes, scope: Scope, context: Context) -> int:
    numerals = Numerals(context.numerals.read, context.numerals.known)
    math, scratch = _Counting(), context._replace(report=Report(), numerals=numerals)
    parser = Parser(
        text, start, len(text), scratch, scope, math, _Placeholders(sizes, math, scratch)
    )
    sides = [parser.expression()]
    while parser.tokens.accept("equals"):
        sides.append(parser.expression())
    counts = {len(side.alphabets) for side in sides if isinstance(side, Kets)}
    if not counts:
        raise Refusal(*_NOT_KETS, start)
    if len(counts) > 1:
        raise parser.tokens.refusal(
            Code.INCONSISTENT,
            "The two sides of this equation are different states",
            "Give only one side",
        )
    return counts.pop()


def _trials(
    text: str, start: int, sizes: Sizes, scope: Scope, context: Context
) -> Iterator[tuple[Sizes, int | Refusal]]:
    """Each way to complete `sizes`, with the formula's number of qubits or its fault."""
    try:
        yield sizes, _count_qubits(text, start, sizes, scope, context)
    except MissingSize as missing:
        for size in range(FEWEST_QUBITS, MAX_QUBITS + 1):
            yield from _trials(text, start, sizes | {missing.family: size}, scope, context)
    except Refusal as refusal:
        yield sizes, refusal


def _only_fit(
    trials: list[tuple[Sizes, int | Refusal]], missing: MissingSize, qubits: int
) -> Sizes:
    readable = [(sizes, count) for sizes, count in trials if isinstance(count, int)]
    fits = [sizes for sizes, count in readable if qubits in (0, count)]
    if len(fits) == 1:
        return fits[0]
    if fits and not qubits:
        raise missing
    remedy = f"Write each name with its number of qubits, as in {missing.family}3"
    if fits:
        raise Refusal(
            Code.AMBIGUOUS,
            f"The {qubits} qubits can be distributed among the named states in several ways",
            remedy,
            missing.place,
        )
    if not readable and (fault := _common_fault([x for _, x in trials if isinstance(x, Refusal)])):
        raise fault
    goal = f"gives {qubits} qubits in all" if readable else "agrees with the rest of the formula"
    raise Refusal(
        Code.INCONSISTENT,
        f"No size of {missing.family} from {FEWEST_QUBITS} to {MAX_QUBITS} {goal}",
        remedy,
        missing.place,
    )


def _common_fault(faults: list[Refusal]) -> Refusal | None:
    """The fault of the readings that got furthest, unless it is a disagreement of the sizes."""
    furthest = max(fault.place if isinstance(fault.place, int) else 0 for fault in faults)
    last = [fault for fault in faults if fault.place == furthest]
    return (
        last[0] if {fault.code for fault in last} == {last[0].code} - {Code.INCONSISTENT} else None
    )
