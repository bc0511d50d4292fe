"""The writer for each format. The less usual ones are loaded only when they are asked for."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from ..basics.progress import Notify
from ..points.point import Point, Totals
from . import csv_text, json_text
from .layout import Layout


def render_points(
    points: Iterable[Point], layout: Layout, command: str, notify: Notify
) -> Iterator[str]:
    if layout.format == "latex":
        from .latex import contents, document

        grids = contents.points_grids(points, layout)
        return document.document(grids, layout, command, notify)
    if layout.table == "polytopes":
        from .polytope_table import polytopes_csv, records

        is_csv = layout.format == "csv"
        return polytopes_csv(points) if is_csv else _records(records(points), layout, command)
    if layout.format == "csv":
        return csv_text.points_csv(points, layout.fields)
    if layout.format in ("json", "jsonl"):
        return json_text.points_json(points, layout.fields, layout.format == "jsonl")
    values = ({field.key: field.value(point) for field in layout.fields} for point in points)
    return _records(values, layout, command)


def render_totals(
    totals: Sequence[Totals], layout: Layout, command: str, notify: Notify
) -> Iterator[str]:
    if layout.format == "csv":
        return csv_text.records_csv(Totals.__annotations__, totals)
    if layout.format == "latex":
        from .latex import contents, document

        return document.document([contents.totals_grid(totals)], layout, command, notify)
    return _records((row._asdict() for row in totals), layout, command)


def _records(records: Iterable[dict[str, Any]], layout: Layout, command: str) -> Iterator[str]:
    if layout.format in ("json", "jsonl"):
        return json_text.objects_json(records, layout.format == "jsonl")
    from . import algebra

    return algebra.source(algebra.LANGUAGES[layout.format], layout.table, records, command)
