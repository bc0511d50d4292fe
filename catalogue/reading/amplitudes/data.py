"""JSON and Python data: lists, pairs, records, dictionaries by ket, and a key around those."""

import re
from collections.abc import Iterable
from contextlib import suppress
from typing import Any

from ...basics.vectors import Complexes
from ...errors import quoted
from ..core.context import Context
from ..core.documents import Grid, Pairs
from ..core.limits import MAX_CELLS, check_count
from ..core.refusal import Code, Refusal
from ..formula.causes import COUNTS
from ..formula.values import Value
from ..tables.cells import as_key, cell_of, is_label, is_whole, read_cell, read_each
from ..tables.headings import VALUES, role_of, roles_of, spelled
from ..tables.placing import Keys
from .amplitude_columns import Table
from .parts import choose, is_list_of_records, is_one_array, joined, names_rows, names_state


def read_data(data: Value, context: Context, origin: str) -> Complexes:
    """`data` is made of lists, Pairs and cells. `origin` is where it came from, like "a JSON"."""
    if isinstance(data, Pairs):
        return _read_pairs(data, context, origin)
    if not isinstance(data, list):
        raise Refusal(
            Code.SYNTAX,
            f"{quoted(data, 30)} is not a list of amplitudes",
            "Give the state as a list, such as [0.6, 0, 0, 0.8]",
        )
    if is_list_of_records(data):
        if context.options.select or _has_state(data[0]):
            return _read_results(data, context, origin)
        return Table(_as_records(data, f"{origin} list of records", context), context).read()
    are_rows = all(type(row) is list and len(row) > 1 for row in data)
    if are_rows and any(is_label(cell_of(row[0])) for row in data):
        context.report.describe(f"{origin} list of kets and amplitudes")
        return _by_ket(Pairs((row[0], row[1:]) for row in data), context)
    context.report.describe(f"{origin} list")
    return _numbers(data, context)


def _has_state(value: Value) -> bool:
    """Whether a record contains a whole state at some depth, and not just one amplitude."""
    if is_list_of_records(value):
        return _has_state(value[0])
    if not isinstance(value, Pairs):
        return False
    if any(role_of(str(key)) in VALUES[:-1] and not _is_vector(x) for key, x in value):
        return False
    return any((_is_vector(x) and names_state(str(key))) or _has_state(x) for key, x in value)


def _is_vector(value: Value) -> bool:
    if isinstance(value, Pairs):
        return _has_ket_keys(value)
    return type(value) is list and (len(value) > 2 or any(type(x) is list for x in value))


def _read_results(results: list[Pairs], context: Context, origin: str) -> Complexes:
    """One of a list of results, which are named by their positions."""
    if len(results) > 1:
        context.report.assume("the entries of a list are counted from 0")
    return _read_parts(*choose(Pairs(enumerate(results)), context), origin)


def _read_pairs(pairs: Pairs, context: Context, origin: str) -> Complexes:
    if not pairs:
        raise Refusal(
            Code.INCOMPLETE,
            "The dictionary is empty",
            "Give the amplitude of each ket, as in {'00': 0.6, '11': 0.8}",
        )
    if not context.options.select and (grid := _as_frame(pairs, f"{origin} data frame", context)):
        return Table(grid, context).read()
    if _has_ket_keys(pairs) and not context.options.select:
        context.report.describe(f"{origin} dictionary by ket")
        return _by_ket(pairs, context)
    parts, context = choose(pairs, context)
    if len(parts) == 1 or not names_rows(name := list(parts)[-1]):
        return _read_parts(parts, context, origin)
    keys, place = parts.pop(name), f"the key {quoted(name)}"
    values = _read_parts(parts, context, origin)
    values = values[:, 0] + 1j * values[:, 1] if values.shape[1:] == (2,) else values
    if type(keys) is not list or set(values.shape) != {len(keys)} or values.ndim > 2:
        raise Refusal(
            Code.INCONSISTENT,
            "The labels do not match the amplitudes",
            "Give a list with one ket for each amplitude",
            place,
        )
    keys = list(map(as_key, keys))
    if values.ndim == 2:
        return Keys(lambda _: place, context).square(keys, keys, values)
    return Keys(lambda _: place, context).vector(keys, values, role_of(name) == "index")


def _read_parts(parts: dict[str, Value], context: Context, origin: str) -> Complexes:
    names, lists = list(parts), list(parts.values())
    if len(names) == 1:
        role, place = role_of(names[0]), f"the key {quoted(names[0])}"
        if role == "probability" or re.search("count|prob(?!ability amp)", names[0].lower()):
            raise Refusal(*COUNTS, place)
        if role in VALUES[1:] and spelled(names[0]) != "phi":
            raise Refusal(
                Code.INCOMPLETE,
                "The input gives only one part of each amplitude",
                "Give both the real and imaginary parts, or both the modulus and the phase",
                place,
            )
    if is_one_array(parts):
        return joined(parts, lambda data: read_data(data, context, origin), context.report)
    if any(type(x) is not list or len(x) != len(lists[0]) or not x for x in lists):
        raise Refusal(
            Code.INCONSISTENT,
            f"The lists {quoted(', '.join(names))} differ in length",
            "Give each list one entry per amplitude",
        )
    return Table(_grid(names, zip(*lists, strict=True), f"{origin} table", context), context).read()


def _has_ket_keys(pairs: Pairs) -> bool:
    keys = (as_key(key) for key, _ in pairs)
    return any(is_label(x) or is_whole(x) or re.match(r"0x|[01]+\|[01]", str(x)) for x in keys)


def _numbers(data: list[Any], context: Context) -> Complexes:
    shape, level = [len(data)], data
    while level and all(type(entry) is list for entry in level) and len(shape) <= 32:
        if len(set(map(len, level))) > 1:
            raise Refusal(
                Code.INCONSISTENT,
                "The rows of the list differ in length",
                "Give one amplitude for each ket",
            )
        shape.append(len(level[0]))
        level = [entry for row in level for entry in row]
    check_count(len(level), MAX_CELLS, "entries")
    return read_each(_amplitude, level, lambda n: f"entry {n + 1}", context).reshape(shape)


def _amplitude(value: Value, context: Context) -> complex:
    """A number, or its two parts in a list or under their names."""
    if isinstance(value, Pairs):
        parts = dict(zip(roles_of([str(key) for key, _ in value]), value, strict=True))
        if len(value) != 2 or set(parts) != {"real", "imaginary"}:
            raise Refusal(
                Code.SYNTAX,
                "This entry is not a complex number",
                'Write a complex number as [re, im] or as {"re": …, "im": …}',
            )
        value = [parts["real"][1], parts["imaginary"][1]]
    if type(value) is not list or len(value) not in (1, 2):
        return read_cell(cell_of(value), context)
    first, *second = (read_cell(cell_of(part), context) for part in value)
    if second and (first.imag or second[0].imag):
        raise Refusal(
            Code.SYNTAX,
            "A pair of numbers is read as a real and an imaginary part, so both numbers must be "
            "real",
            "Give a flat list of complex amplitudes",
        )
    return first + 1j * sum(second)


def _by_ket(pairs: Pairs, context: Context) -> Complexes:
    keys = [as_key(key) for key, _ in pairs]
    shown = [key if isinstance(key, str) else f"{key.real:g}" for key in keys]
    placed = Keys(lambda row: f"the key {quoted(shown[row], 30)}", context)
    cells = (x[0] if type(x) is list and len(x) == 1 else x for _, x in pairs)
    values = read_each(_amplitude, cells, *placed)
    if abs(values.sum()) >= 100 and all(map(is_whole, values)):
        raise Refusal(*COUNTS)
    if all(sides := [re.fullmatch(r"([01]+)\|([01]+)", str(key)) for key in keys]):
        # Qiskit's DensityMatrix.to_dict names the column first.
        rows, columns = ([side[n] for side in sides if side] for n in (2, 1))
        return placed.entries(rows, columns, values)
    return placed.vector(keys, values)


def _as_records(rows: list[Pairs], description: str, context: Context) -> Grid:
    records = [{str(as_key(key)): value for key, value in row} for row in rows]
    for number, (row, named) in enumerate(zip(rows, records, strict=True), 1):
        if len(named) != len(row) or named.keys() != records[0].keys():
            raise Refusal(
                Code.INCONSISTENT,
                "The records have different keys",
                "Use the same keys in every record",
                f"entry {number}",
            )
    return _grid(
        records[0], ([row[key] for key in records[0]] for row in records), description, context
    )


def _as_frame(pairs: Pairs, description: str, context: Context) -> Grid | None:
    """As pandas writes one: each column by its index, or columns, index and data apart."""
    names, values = [str(as_key(key)) for key, _ in pairs], [value for _, value in pairs]
    with suppress(TypeError, ValueError):  # Then it is something else.
        if names == ["columns", "index", "data"]:
            rows = [[key, *row] for key, row in zip(values[1], values[2], strict=True)]
            return _grid(["", *values[0]], rows, description, context)
        if len(values) > 1 and all(isinstance(x, Pairs) and _has_ket_keys(x) for x in values):
            columns = _as_records(values, description, context)
            cells = zip(columns.heading or (), *columns.rows, strict=True)
            return _grid(["", *names], cells, description, context)
    return None


def _grid(
    heading: Iterable[Value], rows: Iterable[Iterable[Value]], description: str, context: Context
) -> Grid:
    cells = [
        [_amplitude(x, context) if type(x) is list else cell_of(x) for x in row] for row in rows
    ]
    return Grid(list(map(str, heading)), cells, lambda row, _: f"entry {row + 1}", description)
