"""What an export is to look like, checked before anything is written."""

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import PurePath

from ..errors import InputError, quoted
from ..filters import Filters, read_choice

FORMATS = ("csv", "latex", "json", "jsonl")
TABLES = ("points", "matrices", "vertices", "counts")
FIELDS = (
    "label",
    "L",
    "beta",
    "norm_squared",
    "entropy",
    "class",
    "name",
    "genuine",
    "dimension",
    "morse_index",
    "permutations",
    "spanning_vertices",
    "witness",
)

# A spreadsheet would turn a lone 9/20 into a date, so in CSV these fields are three columns.
_RATIONALS = ("norm_squared", "entropy")
_ENDINGS = {
    ".csv": "csv",
    ".tex": "latex",
    ".latex": "latex",
    ".json": "json",
    ".jsonl": "jsonl",
    ".ndjson": "jsonl",
}


def rational_columns(field: str) -> list[str]:
    return [f"{field}_{part}" for part in ("numerator", "denominator", "decimal")]


def csv_columns(fields: Iterable[str]) -> list[str]:
    split = (rational_columns(f) if f in _RATIONALS else [f] for f in fields)
    return list(dict.fromkeys(column for columns in split for column in columns))


@dataclass(frozen=True)
class Layout:
    format: str
    table: str = "points"
    columns: tuple[str, ...] | None = None
    standalone: bool = False

    @classmethod
    def read(
        cls, format: str, table: str, columns: str | Iterable[str] | None, standalone: bool
    ) -> "Layout":
        format, table = read_choice(format, FORMATS, "format"), read_choice(table, TABLES, "table")
        if format != "latex" and (standalone or table in ("matrices", "vertices")):
            option = "--standalone" if standalone else f"--table {table}"
            raise InputError(f"{option} is for LaTeX. Add --format latex, or write to a .tex file.")
        if columns is None:
            return cls(format, table, None, standalone)
        if table != "points":
            raise InputError(f"The table of {table} has fixed columns. Drop --columns.")
        known = (*FIELDS, *csv_columns(FIELDS)) if format == "csv" else FIELDS
        words = (columns if isinstance(columns, str) else ",".join(columns)).split(",")
        chosen = dict.fromkeys(read_choice(word, known, "column") for word in words)
        return cls(format, table, tuple(chosen), standalone)


def format_from_ending(name: str) -> str:
    ending = PurePath(name).suffix.lower()
    if ending not in _ENDINGS:
        raise InputError(
            f"The ending of {quoted(PurePath(name).name)} names no format. "
            "Use .csv, .tex, .json or .jsonl, or give --format."
        )
    return _ENDINGS[ending]


def command_for(
    layout: Layout, filters: Filters, sort: str, descending: bool, limit: int | None
) -> str:
    """The command that makes an export again. It names no database, as all give the same bytes."""
    listing = ["--sort", sort] if sort != "L" else []
    listing += ["--descending"] if descending else []
    listing += [] if limit is None else ["--limit", str(limit)]
    words = ["critdb", "query" if listing else "export", *filters.as_options(), *listing]
    words += ["--format", layout.format]
    words += ["--table", layout.table] if layout.table != "points" else []
    words += ["--columns", ",".join(layout.columns)] if layout.columns else []
    words += ["--standalone"] if layout.standalone else []
    return " ".join(words)
