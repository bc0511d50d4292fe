"""JSON and Python data: lists, pairs, records, dictionaries by ket, and a key around those."""

import json
import re
from typing import Any

from ..basics.vectors import Complexes
from ..errors import quoted
from .causes import COUNTS, TWO_STATES
from .cells import Cell, is_label, is_whole, read_cell, read_keys
from .headings import VALUES, real_and_imaginary, role_of, roles_of, spelled
from .kets import array_of
from .record import Record, Refusal, check_dimensions
from .sizes import MAX_CELLS, MAX_NESTING
from .tabular import Table
from .values import Pairs, Value

_STATE_KEY = re.compile(
    r"(\w+ )*(states?|statevector|vector|amplitudes?|amps|coefficients|coeffs|psi|phi|ket|data"
    r"|result|wavefunction|values|rho|matrix)"
)


def parse_json(text: str) -> Value | None:
    """The data, with each number as its own text; or None if this is not JSON."""
    try:
        return json.loads(
            text, object_pairs_hook=Pairs, parse_float=str, parse_int=str, parse_constant=str
        )
    except (ValueError, RecursionError):
        return None


def read_data(data: Value, record: Record, form: str) -> Complexes:
    """`data` is made of lists, Pairs and cells. `form` is where it came from, like "JSON"."""
    for _ in range(MAX_NESTING):
        if isinstance(data, Pairs):
            if not data:
                raise Refusal("The dictionary is empty. Give one like {'00': 0.6, '11': 0.8}")
            if _has_ket_keys(data):
                record.form = f"{form} dictionary by ket"
                return _by_ket(data, record)
            lists = {str(key): x for key, x in data if type(x) is list and x and type(x[0]) is list}
            if parts := real_and_imaginary(list(lists)):
                _note_others(data, list(parts), record)
                record.form = f"{form} matrix in real and imaginary parts"
                both = _numbers([lists[key] for key in parts], record)
                return both[0] + 1j * both[1]
            if table := _as_columns(data, record):
                return table.read(f"{form} table")
            data = _unwrapped(data, record)
        elif not isinstance(data, list):
            raise Refusal(f"{quoted(data, 30)} is no list of amplitudes. Give the state itself")
        elif data and all(isinstance(row, Pairs) for row in data):
            return _as_records(data, record).read(f"{form} list of records")
        elif data and all(type(row) is list and len(row) > 1 for row in data) and _is_keyed(data):
            record.form = f"{form} list of kets and amplitudes"
            return _by_ket(Pairs((row[0], row[1:]) for row in data), record)
        else:
            record.form = record.form or f"{form} list"
            return _numbers(data, record)
    raise Refusal(f"Dictionaries nest deeper than {MAX_NESTING}")


def _cell(value: Value) -> Cell:
    if isinstance(value, str | complex):
        return value
    return "" if value is None else "[…]" if isinstance(value, list) else str(value)


def _key(key: Value) -> Cell:
    """A tuple of bits is a bit string."""
    if type(key) is list and all(isinstance(bit, str | complex) for bit in key):
        return "|" + ",".join(x if isinstance(x, str) else f"{x.real:g}" for x in key) + ">"
    return _cell(key)


def _is_keyed(rows: list[list[Value]]) -> bool:
    return any(is_label(_cell(row[0])) for row in rows)


def _has_ket_keys(pairs: Pairs) -> bool:
    keys = (_key(key) for key, _ in pairs)
    return any(is_label(key) or is_whole(key) or str(key)[:2] == "0x" for key in keys)


def _numbers(data: list[Any], record: Record) -> Complexes:
    shape, level = [len(data)], data
    while level and all(type(entry) is list for entry in level) and len(shape) <= 32:
        if len(set(map(len, level))) > 1:
            raise Refusal("The rows of the list differ in length. Give one amplitude for each ket")
        shape.append(len(level[0]))
        level = [entry for row in level for entry in row]
    if len(level) > MAX_CELLS:
        raise Refusal(f"The list has over {MAX_CELLS:,} entries. Save the state as .npy")
    values = []
    try:
        for entry in level:
            values.append(_amplitude(entry, record))
    except Refusal as refusal:
        raise Refusal(refusal.problem, f"entry {len(values) + 1}") from None
    return array_of(values).reshape(shape)


def _amplitude(value: Value, record: Record) -> complex:
    """A number, or its two parts in a list or under their names."""
    if isinstance(value, Pairs):
        parts = dict(zip(roles_of([str(key) for key, _ in value]), value, strict=True))
        if len(value) != 2 or set(parts) != {"real", "imaginary"}:
            raise Refusal('A complex number is [re, im], or {"re": …, "im": …}')
        value = [parts["real"][1], parts["imaginary"][1]]
    if type(value) is not list or len(value) not in (1, 2):
        return read_cell(_cell(value), record)
    first, *second = (read_cell(_cell(part), record) for part in value)
    if second and (first.imag or second[0].imag):
        raise Refusal(TWO_STATES)
    return first + 1j * sum(second)


def _by_ket(pairs: Pairs, record: Record) -> Complexes:
    keys, values = [_key(key) for key, _ in pairs], []

    def place(row: int) -> str:
        return f"the key {quoted(keys[row], 30)}"

    try:
        for _, value in pairs:
            value = value[0] if type(value) is list and len(value) == 1 else value
            values.append(_amplitude(value, record))
    except Refusal as refusal:
        raise Refusal(refusal.problem, place(len(values))) from None
    if abs(sum(values)) >= 100 and all(map(is_whole, values)):
        raise Refusal(COUNTS)
    return read_keys(keys, array_of(values), False, place, record)


def _as_records(rows: list[Pairs], record: Record) -> Table:
    heading = [str(key) for key, _ in rows[0]]
    cells = []
    for number, row in enumerate(rows, 1):
        named = {str(key): value for key, value in row}
        if len(named) != len(row) or named.keys() != set(heading):
            raise Refusal("The records have different keys. Give each the same", f"entry {number}")
        values = (named[key] for key in heading)
        cells.append([_amplitude(x, record) if isinstance(x, list) else _cell(x) for x in values])
    return Table(heading, cells, lambda row, _: f"entry {row + 1}", record)


def _as_columns(pairs: Pairs, record: Record) -> Table | None:
    """Lists side by side, like {"re": […], "im": […]}."""
    lists = [(str(key), value) for key, value in pairs if type(value) is list and key != "dims"]
    heading = [key for key, _ in lists]
    roles = [role for role in roles_of(heading) if role]
    if len(roles) < 2 or not set(roles) & set(VALUES) or not all(value for _, value in lists):
        return None
    if len({len(value) for _, value in lists}) > 1:
        raise Refusal(f"The lists {quoted(', '.join(heading))} differ in length")
    _note_others(pairs, heading, record)
    rows = [list(map(_cell, row)) for row in zip(*(value for _, value in lists), strict=True)]
    return Table(heading, rows, lambda row, column: f"entry {row + 1} of {heading[column]}", record)


def _unwrapped(pairs: Pairs, record: Record) -> Value:
    """The one value that can be the state."""
    found = [
        (str(key), value)
        for key, value in pairs
        if isinstance(value, list) and spelled(str(key)) not in ("dims", "shape")
    ]
    named = [pair for pair in found if _STATE_KEY.fullmatch(spelled(pair[0]))]
    if len(named or found) != 1:
        listed = quoted(", ".join(str(key) for key, _ in named or found or pairs))
        if found:
            raise Refusal(TWO_STATES, f"the keys {listed}")
        raise Refusal(
            f"The keys {listed} are no kets. Give a dictionary like {{'00': 0.6, '11': 0.8}}"
        )
    ((name, value),) = named or found
    if role_of(name) == "probability" or re.search("count|prob(?!ability amp)", name.lower()):
        raise Refusal(COUNTS, f"the key {quoted(name)}")
    if role_of(name) in VALUES[1:] and spelled(name) != "phi":
        raise Refusal("This is one part of the amplitudes. Give both", f"the key {quoted(name)}")
    for key, other in found:
        if key != name and len(other) == len(value):
            record.warn(f"Only {quoted(name)} was read, though {quoted(key)} may be a state too.")
    record.assumed.append(f"the state is under {quoted(name, 30)}")
    _note_others(pairs, [name], record)
    return value


def _note_others(pairs: Pairs, used: list[str], record: Record) -> None:
    for key, value in pairs:
        if key == "dims" and type(value) is list and value:
            sizes = value[0] if type(value[0]) is list else value
            check_dimensions([int(complex(x).real) for x in map(_cell, sizes) if is_whole(x)])
        if re.search("order|endian", str(key).lower()):
            record.warn(
                f"The key {quoted(key, 30)} was not applied. Give the qubit order yourself."
            )
        if str(key) not in used:
            record.skip("key", str(key))
