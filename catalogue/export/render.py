"""The writer for each format. Each is loaded only when it is asked for."""

from collections.abc import Iterable, Iterator, Sequence

from ..basics.progress import Notify
from ..points.point import Point, Totals
from . import csv_text, json_text
from .layout import FIELDS, Layout


def render_points(
    points: Iterable[Point], layout: Layout, command: str, notify: Notify
) -> Iterator[str]:
    if layout.format == "csv":
        return csv_text.points_csv(points, layout.columns)
    if layout.format == "latex":
        from . import latex_frame, latex_tables

        grids = latex_tables.points_grids(points, layout)
        return latex_frame.document(grids, layout, command, notify)
    if layout.format in ("json", "jsonl"):
        if not (columns := layout.columns):
            return json_text.points_json(points, layout.format == "jsonl")
        objects = ({key: whole[key] for key in columns} for whole in map(Point.to_dict, points))
        return json_text.objects_json(objects, layout.format == "jsonl")
    from . import algebra

    names = {key: "class_" if key == "class" else key for key in layout.columns or FIELDS}
    records = ({key: getattr(point, name) for key, name in names.items()} for point in points)
    return algebra.source(algebra.LANGUAGES[layout.format], "points", records, command)


def render_totals(
    totals: Sequence[Totals], layout: Layout, command: str, notify: Notify
) -> Iterator[str]:
    if layout.format == "csv":
        return csv_text.totals_csv(totals)
    if layout.format == "latex":
        from . import latex_frame, latex_tables

        return latex_frame.document([latex_tables.totals_grid(totals)], layout, command, notify)
    if layout.format in ("json", "jsonl"):
        return json_text.objects_json((row.to_dict() for row in totals), layout.format == "jsonl")
    from . import algebra

    records = (row._asdict() for row in totals)
    return algebra.source(algebra.LANGUAGES[layout.format], "counts", records, command)
