"""The classes that spectra rule out, and those near a state, as JSON and CSV."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from ..export.csv_text import line, rational_cells, text_cell
from ..export.json_text import object_json, objects_json
from ..export.layout import rational_columns

if TYPE_CHECKING:
    from .exclusion import Exclusion, Violation
    from .margins import Nearness

# Spreadsheets guess a CSV file's encoding, and often wrongly.
_ASCII = str.maketrans({"λ": "lambda", "≥": ">="})


def exclusion_text(exclusion: "Exclusion", format: str) -> Iterator[str]:
    if format == "json":
        return object_json(_fields(exclusion))
    violations = iter(exclusion)
    if format == "jsonl":
        return objects_json((violation.to_dict() for violation in violations), lines=True)
    return _csv(violations)


def _csv(violations: Iterator["Violation"]) -> Iterator[str]:
    numbers = [*rational_columns("beta_dot_lambda"), *rational_columns("norm_squared")]
    yield line(["label", "class", "name", "inequality", *numbers])
    for violation in violations:
        point, inequality = violation.point, violation.inequality.translate(_ASCII)
        texts = map(text_cell, (point.label, point.class_, point.name or "", inequality))
        yield line([*texts, *rational_cells(violation.value), *rational_cells(point.norm_squared)])


def _fields(exclusion: "Exclusion") -> dict[str, Any]:
    def listed(subject: "Exclusion") -> Any:
        return (violation.to_dict() for violation in subject) if subject.has_classes else None

    spectra, vector = exclusion.measured, exclusion.eigenvector
    fields = {
        "L": len(spectra.eigenvalues),
        "eigenvalues": list(map(str, spectra.eigenvalues)),
        "error": str(spectra.error),
        "errors": list(map(str, spectra.errors)),
        "round_off": str(spectra.round_off),
        "assumptions": list(exclusion.assumptions()),
        "subject": exclusion.subject,
        "depth": exclusion.depth,
        "verdicts": list(exclusion.verdicts()),
        "warnings": exclusion.warnings,
        "classes": exclusion.classes if exclusion.has_classes else None,
        "excluded": listed(exclusion),
    }
    if vector is not None:
        fields |= {"mixed_depth": exclusion.own_depth, "excluded_for_eigenvector": listed(vector)}
    return fields


def nearness_text(nearness: "Nearness", format: str) -> Iterator[str]:
    if format == "jsonl":
        yield from objects_json((near.to_dict() for near in nearness.classes), lines=True)
        return
    proof = ("fidelity_bound", "is_proved")
    yield line(["label", "name", "beta", "fidelity", "margin", "ruled_out", *proof])
    for near in nearness.classes:
        texts = (near.label, near.name or "", f"[{', '.join(map(str, near.beta))}]")
        values = (near.fidelity, near.margin, near.ruled_out, near.fidelity_bound, near.is_proved)
        cells = ("" if value is None else repr(value).lower() for value in values)
        yield line([*map(text_cell, texts), *cells])
