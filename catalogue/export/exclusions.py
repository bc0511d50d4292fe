"""The classes that spectra rule out, as JSON and CSV."""

import json
from collections.abc import Iterator

from ..states.exclusion import Exclusion
from .csv_text import line, rational_cells, text_cell
from .json_text import objects_json
from .layout import rational_columns

# Spreadsheets guess a CSV file's encoding, and often wrongly.
_ASCII = str.maketrans({"λ": "lambda", "≥": ">="})


def exclusion_text(exclusion: Exclusion, format: str) -> Iterator[str]:
    if format == "csv":
        numbers = [*rational_columns("beta_dot_lambda"), *rational_columns("norm_squared")]
        yield line(["label", "class", "name", "inequality", *numbers])
        for violation in exclusion:
            point = violation.point
            texts = map(
                text_cell,
                (
                    point.label,
                    point.class_,
                    point.name or "",
                    violation.inequality.translate(_ASCII),
                ),
            )
            yield line(
                [*texts, *rational_cells(violation.value), *rational_cells(point.norm_squared)]
            )
        return
    objects = objects_json((violation.to_dict() for violation in exclusion), format == "jsonl")
    if format == "json":
        spectra = exclusion.spectra
        head = {
            "L": len(spectra.eigenvalues),
            "eigenvalues": list(map(str, spectra.eigenvalues)),
            "error": str(spectra.error),
            "classes": exclusion.classes,
        }
        yield json.dumps(head)[:-1] + ', "excluded": '
    yield from objects
    yield f', "warnings": {json.dumps(exclusion.warnings)}}}\n' if format == "json" else ""
