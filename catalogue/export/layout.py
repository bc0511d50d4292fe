"""The options of an export, which are checked before anything is written."""

import re
import shlex
from dataclasses import dataclass
from pathlib import PurePath

from ..basics.arguments import read_choice
from ..errors import InputError, quoted
from ..points.column_choice import PARTS, Words, choose, fraction_parts, words_of
from ..points.fields import USUAL, Field
from ..points.filters import Filters

FORMATS = ("csv", "latex", "json", "jsonl", "sympy", "mathematica")
STYLES = ("plain", "booktabs", "wide", "narrow")
TABLES = ("points", "matrices", "vertices", "counts", "polytopes")

_ALIASES = {"python": "sympy", "tex": "latex", "full-width": "wide"}
_ENDINGS = {
    ".csv": "csv",
    ".tex": "latex",
    ".latex": "latex",
    ".json": "json",
    ".jsonl": "jsonl",
    ".ndjson": "jsonl",
    ".py": "sympy",
    ".wl": "mathematica",
    ".m": "mathematica",
}


def unaliased(word: str) -> str:
    """The usual name of a format or a style, such as latex for tex."""
    return _ALIASES.get(str(word).strip().lower(), word)


def read_format(format: str, *others: str) -> str:
    return read_choice(unaliased(format), (*others, *FORMATS), "format")


def read_columns(columns: Words, format: str) -> tuple[Field, ...]:
    chosen = choose(columns)
    if format == "csv" and any(field.key in PARTS for field in chosen):  # No part is written twice.
        parts = (part for field in chosen for part in fraction_parts(field) or [field])
        return tuple({part.key: part for part in parts}.values())
    return tuple(chosen)


@dataclass(frozen=True)
class Layout:
    format: str
    table: str = "points"
    columns: tuple[Field, ...] | None = None
    standalone: bool = False
    styles: tuple[str, ...] = ()
    caption: str | None = None
    label: str | None = None
    latex_caption: str | None = None

    @classmethod
    def read(
        cls,
        format: str,
        table: str,
        columns: Words | None,
        standalone: bool,
        style: Words | None,
        caption: str | None,
        label: str | None,
        latex_caption: str | None,
    ) -> "Layout":
        format, table = read_format(format), read_choice(table, TABLES, "table")
        words = words_of(style) if style else []
        styles = tuple(read_choice(unaliased(word), STYLES, "style") for word in words)
        for_latex = {"--standalone": standalone, "--style": styles, "--caption": caption}
        for_latex |= {"--latex-caption": latex_caption, "--label": label}
        for_latex |= {f"--table {table}": table in ("matrices", "vertices")}
        if format != "latex" and (option := next(filter(for_latex.get, for_latex), None)):
            raise InputError(
                f"{option} is for LaTeX output only, but the format is {format}. "
                f"Use --format latex, or remove {option}."
            )
        if "wide" in styles and "narrow" in styles:
            raise InputError("A table cannot be both wide and narrow. Choose one of these styles.")
        if caption is not None and latex_caption is not None:
            raise InputError(
                "Give --caption for plain text or --latex-caption for LaTeX, not both."
            )
        if label is not None and caption is None and latex_caption is None:
            raise InputError(
                "LaTeX can refer to a table by --label only if the table has a caption. "
                "Add --caption or --latex-caption."
            )
        if label is not None and not re.fullmatch(r"[A-Za-z0-9:._+/-]+", label):
            raise InputError(
                f"The LaTeX label {quoted(label)} is not accepted. Use only letters, digits and "
                "the characters : . _ + / -, as in tab:four."
            )
        if columns is not None and table != "points":
            raise InputError(
                f"The columns of --table {table} cannot be chosen. "
                "Remove --columns, or use --table points."
            )
        chosen = None if columns is None else read_columns(columns, format)
        caption = caption and " ".join(caption.split())
        return cls(format, table, chosen, standalone, styles, caption, label, latex_caption)

    @property
    def fields(self) -> tuple[Field, ...]:
        return self.columns or USUAL

    @property
    def has_booktabs(self) -> bool:
        return "booktabs" in self.styles

    @property
    def is_wide(self) -> bool:
        return "wide" in self.styles

    @property
    def is_narrow(self) -> bool:
        return "narrow" in self.styles

    @property
    def has_caption(self) -> bool:
        return self.caption is not None or self.latex_caption is not None

    @property
    def floats(self) -> bool:
        """Whether the file contains its own float. Only a float can span two columns."""
        return self.is_wide or self.has_caption or self.standalone


def format_from_ending(name: str) -> str:
    ending = PurePath(name).suffix.lower()
    if ending not in _ENDINGS:
        raise InputError(
            f"The format cannot be inferred from the file name {quoted(PurePath(name).name)}. "
            "Use the extension .csv, .tex, .json, .jsonl, .py (SymPy) or .wl (Mathematica), "
            "or give --format."
        )
    return _ENDINGS[ending]


def command_for(
    layout: Layout, filters: Filters, sort: str, descending: bool, limit: int | None
) -> str:
    """The command that reproduces an export. It names no database, as all give the same bytes."""
    listing = ["--sort", sort] if sort != "L" else []
    listing += ["--descending"] if descending else []
    listing += [] if limit is None else ["--limit", str(limit)]
    words = ["critdb", "export", *filters.as_options(), *listing]
    words += ["--format", layout.format]
    words += ["--table", layout.table] if layout.table != "points" else []
    words += ["--columns", ",".join(f.key for f in layout.fields)] if layout.columns else []
    words += ["--standalone"] if layout.standalone else []
    words += ["--style", ",".join(layout.styles)] if layout.styles else []
    words += [] if layout.caption is None else ["--caption", layout.caption]
    if layout.latex_caption is not None:
        words += ["--latex-caption", " ".join(layout.latex_caption.split())]
    words += ["--label", layout.label] if layout.label else []
    # TeX would read ^^M in a comment as the end of its line.
    return shlex.join(words).replace("^^", "^''^")
