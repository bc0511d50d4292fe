"""RFC 4180 CSV, in which no cell reads as a date or a formula.

Cells are joined here, since the `csv` module takes five times as long over that, which would slow
a whole export by a quarter.
"""

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from functools import lru_cache

from ..points.beta import entropy_of
from ..points.point import Point, Totals
from ..points.terms import ket_expression
from .entries import entries_of
from .layout import FIELDS, csv_columns, rational_columns

_COLUMNS = csv_columns(FIELDS)


def text_cell(text: str) -> str:
    """Any text, quoted where it must be. A leading apostrophe disarms a would-be formula."""
    if text.lstrip()[:1] in ("=", "+", "-", "@"):
        text = "'" + text
    if '"' in text or "," in text or "\n" in text or "\r" in text:
        return '"' + text.replace('"', '""') + '"'
    return text


def rational_cells(value: Fraction) -> tuple[str, str, str]:
    return str(value.numerator), str(value.denominator), f"{float(value):.15g}"


def line(cells: Iterable[str]) -> str:
    # A row of one empty cell must not pass for a blank line.
    return (",".join(cells) or '""') + "\r\n"


@lru_cache(maxsize=256)
def _norm_and_entropy(L: int, squares: int, denominator: int) -> tuple[str, ...]:
    square = Fraction(squares, denominator**2)
    return *rational_cells(square), *rational_cells(entropy_of(square, L))


@lru_cache(maxsize=2**14)
def _description(class_: str, name: str | None, genuine: bool, *counts: int) -> tuple[str, ...]:
    texts = (class_, name or "", "true" if genuine else "false", *map(str, counts))
    return tuple(map(text_cell, texts))


def _cells(p: Point) -> tuple[str, ...]:
    entries, squares = entries_of(p)
    return (
        p.label,
        str(p.L),
        f'"[{", ".join(entries)}]"',
        *_norm_and_entropy(p.L, squares, p.denominator),
        *_description(p.class_, p.name, p.genuine, p.dimension, p.morse_index, p.permutations),
        text_cell(p.spanning_text.replace(" ", ">; ").replace(":", " |") + ">"),
        text_cell(ket_expression(p.witness_text)),
    )


def points_csv(points: Iterable[Point], columns: Sequence[str] | None) -> Iterator[str]:
    header = csv_columns(columns or FIELDS)
    yield line(header)
    rows = map(_cells, points)
    if header == _COLUMNS:
        yield from map(line, rows)
    else:
        places = [_COLUMNS.index(column) for column in header]
        yield from (line([row[place] for place in places]) for row in rows)


def totals_csv(totals: Iterable[Totals]) -> Iterator[str]:
    *counts, square = Totals._fields
    yield line([*counts, *rational_columns(square)])
    for row in totals:
        yield line([*map(str, row[:-1]), *rational_cells(row.least_norm_squared)])
