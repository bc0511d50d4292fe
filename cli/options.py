"""The options that commands share."""

import gc
import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Annotated

import typer
from typer import Option

from critdb.errors import InputError, quoted
from critdb.points.filters import SORT_KEYS, FilterArguments

if TYPE_CHECKING:
    from critdb import Catalogue

Db = Annotated[
    str | None,
    Option(
        "--db",
        metavar="PATH|URL",
        help="An SQLite file, a PostgreSQL URL, or anything else that psql takes. "
        "Default: $CRITDB_URL, else critdb.sqlite.",
    ),
]
Qubits = Annotated[
    list[str] | None,
    Option("--L", "--l", "-L", metavar="L", help="Numbers of qubits: 4, 3..6 or 3,5."),
]
Entropy = Annotated[str | None, Option(metavar="E", help="Exactly this entropy: 9/20 or 0.45.")]
MinEntropy = Annotated[str | None, Option(metavar="E", help="At least this entropy.")]
MaxEntropy = Annotated[str | None, Option(metavar="E", help="At most this entropy.")]
Classes = Annotated[
    list[str] | None,
    Option("--class", metavar="CLASS", help="A type like dicke, or a name like Phi3. May repeat."),
]
Genuine = Annotated[
    bool | None,
    Option(
        "--genuine/--not-genuine",
        help="Only classes whose states are all genuinely entangled, or the others.",
    ),
]
Sort = Annotated[str, Option(metavar="KEY", help=f"One of {', '.join(SORT_KEYS)}.")]
Descending = Annotated[bool, Option("--descending", help="Reverse the order.")]
Columns = Annotated[
    list[str] | None,
    Option(
        "--columns",
        metavar="A,B,...",
        help="Only these keys or headings, like label,entropy.",
    ),
]
Scheduler = Annotated[
    str | None, Option(metavar="URL", help="Run on this Dask scheduler (the extra `cluster`).")
]
WorkDir = Annotated[
    str | None,
    Option(
        metavar="DIR",
        help="Where to save work for resuming. Default: beside an SQLite file that is being built, "
        "or else the user's cache folder.",
    ),
]
Jobs = Annotated[int | None, Option(metavar="N", help="Worker processes. Default: one a core.")]


def filters(
    L: list[str] | None,
    entropy: str | None,
    min_entropy: str | None,
    max_entropy: str | None,
    class_: list[str] | None,
    genuine: bool | None,
) -> FilterArguments:
    return FilterArguments(
        L=L or None,
        entropy=entropy,
        min_entropy=min_entropy,
        max_entropy=max_entropy,
        class_=class_,
        genuine=genuine,
    )


def refuse_options(words: list[str]) -> None:
    """For commands whose arguments may start with a minus, and so get unknown options too."""
    for word in words:
        if re.fullmatch(r"(--[\w-]+|-[A-Za-z])(=.*)?", word):
            raise InputError(f"No such option: {quoted(word.partition('=')[0])}. See --help.")


@contextmanager
def opened(db: str | None) -> Iterator["Catalogue"]:
    """The catalogue, imported late so that --help is quick. A closed pipe is no failure."""
    from critdb import Catalogue

    gc.freeze()
    gc.enable()
    try:
        with Catalogue(db) as catalogue:
            yield catalogue
    except BrokenPipeError:
        raise typer.Exit from None
