"""RFC 4180 CSV, in which no cell reads as a date or a formula.

Cells are joined here, since the `csv` module takes longer over a row than all else together.
"""

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from functools import lru_cache
from operator import mul

from ..beta import entropy_of
from ..point import Point, Totals
from ..rationals import fraction_text
from ..terms import ket_expression
from .layout import FIELDS, csv_columns, rational_columns

_COLUMNS = csv_columns(FIELDS)
_fraction = lru_cache(maxsize=2**16)(fraction_text)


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
    norm = Fraction(squares, denominator**2)
    return *rational_cells(norm), *rational_cells(entropy_of(norm, L))


def _cells(point: Point) -> tuple[str, ...]:
    numerators, denominator = point.numerators, point.denominator
    beta = ", ".join([_fraction(numerator, denominator) for numerator in numerators])
    vertices = point.spanning_text.replace(" ", ">; ").replace(":", " |")
    return (
        text_cell(point.label),
        str(point.L),
        f'"[{beta}]"',
        *_norm_and_entropy(point.L, sum(map(mul, numerators, numerators)), denominator),
        text_cell(point.class_),
        text_cell(point.name) if point.name else "",
        "true" if point.genuine else "false",
        str(point.dimension),
        str(point.morse_index),
        str(point.permutations),
        text_cell(vertices + ">"),
        text_cell(ket_expression(point.witness_text)),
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
    *counts, norm = Totals._fields
    yield line([*counts, *rational_columns(norm)])
    for row in totals:
        yield line([*map(str, row[:-1]), *rational_cells(row.least_norm_squared)])
