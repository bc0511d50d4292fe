"""The writer for each format."""

from collections.abc import Iterable, Iterator, Sequence

from ..point import Point, Totals
from . import csv_text, json_text, latex_tables
from .layout import Layout


def render_points(points: Iterable[Point], layout: Layout, command: str, L: int) -> Iterator[str]:
    """`L` is the most qubits that any of the points has."""
    if layout.format == "csv":
        return csv_text.points_csv(points, layout.columns)
    if layout.format == "latex":
        return latex_tables.points_latex(points, layout, command, L)
    objects = (point.to_dict() for point in points)
    if columns := layout.columns:
        objects = ({column: whole[column] for column in columns} for whole in objects)
    return json_text.objects_json(objects, lines=layout.format == "jsonl")


def render_totals(totals: Sequence[Totals], layout: Layout, command: str) -> Iterator[str]:
    if layout.format == "csv":
        return csv_text.totals_csv(totals)
    if layout.format == "latex":
        return latex_tables.totals_latex(totals, layout, command)
    return json_text.objects_json((row.to_dict() for row in totals), lines=layout.format == "jsonl")
