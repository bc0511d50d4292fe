"""RFC 4180 CSV, in which a spreadsheet interprets no cell as a date or a formula.

Cells are joined here, since the `csv` module takes five times as long to join them, which would
slow a whole export by a quarter.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from typing import Any

from ..points.beta import Beta
from ..points.fields import Field, Vertices
from ..points.point import Point
from ..points.terms import Witness, ket_expression
from .batching import beta_entries, in_batches, written

# A spreadsheet would turn a lone 9/20 into a date, so a fraction is three columns.
_PARTS = ("numerator", "denominator", "decimal")
_DECIMAL = "{:.15g}"


def text_cell(text: str) -> str:
    """Any text, quoted where it must be. An apostrophe precedes what looks like a formula."""
    if text.lstrip()[:1] in ("=", "+", "-", "@"):
        text = "'" + text
    if '"' in text or "," in text or "\n" in text or "\r" in text:
        return '"' + text.replace('"', '""') + '"'
    return text


def in_ascii(inequality: str) -> str:
    """Spreadsheets guess a CSV file's encoding, and often wrongly."""
    return inequality.replace("λ", "lambda").replace("≥", ">=")


def line(cells: Iterable[str]) -> str:
    # A row of one empty cell must not be mistaken for a blank line.
    return (",".join(cells) or '""') + "\r\n"


def headings_of(key: str, kind: Any) -> list[str]:
    return [f"{key}_{part}" for part in _PARTS] if kind is Fraction else [key]


def _cells(value: Any) -> str:
    """A value's one cell, or a fraction's three."""
    if isinstance(value, str):
        return text_cell(value)
    if isinstance(value, Fraction):
        return f"{value.numerator},{value.denominator},{_DECIMAL.format(float(value))}"
    if isinstance(value, tuple):
        return text_cell(f"[{', '.join(map(str, value))}]")
    return "" if value is None else repr(value).lower()


def records_csv(kinds: Mapping[str, Any], records: Iterable[Iterable[Any]]) -> Iterator[str]:
    """`kinds` has each column's key and type, and each record the values in that order."""
    yield line(heading for key, kind in kinds.items() for heading in headings_of(key, kind))
    yield from (line(map(_cells, record)) for record in records)


# These are made from the texts that a point keeps.
_FORMULAS: dict[Any, Callable[[Point], str]] = {
    Beta: lambda point: f'"[{", ".join(beta_entries(point))}]"',
    Vertices: lambda p: text_cell(p.spanning_text.replace(" ", ">; ").replace(":", " |") + ">"),
    Witness: lambda point: text_cell(ket_expression(point.witness_text)),
}


def points_csv(points: Iterable[Point], fields: Sequence[Field]) -> Iterator[str]:
    yield line(heading for field in fields for heading in headings_of(field.key, field.kind))
    for batch in in_batches(points):
        yield from map(line, zip(*(_column(field, batch) for field in fields), strict=True))


def _column(field: Field, batch: list[Point]) -> Iterable[str]:
    if field.kind in _FORMULAS:
        return map(_FORMULAS[field.kind], batch)
    if field.key.endswith("_decimal"):
        return written(field, batch, _DECIMAL.format)
    return written(field, batch, text_cell if field.kind is str else _cells)
