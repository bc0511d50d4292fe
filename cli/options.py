"""The options that commands share."""

import gc
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from inspect import Parameter, Signature, signature
from typing import TYPE_CHECKING, Annotated, Any, TypedDict, is_typeddict

import typer
from typer import Option

from critdb.errors import InputError, quoted
from critdb.points.filters import SORT_KEYS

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
    Option("--L", "--l", "-L", metavar="L", help="Numbers of qubits: 4, 3..6, 3-6 or 3,5."),
]


class FilterOptions(TypedDict):
    L: Qubits
    entropy: Annotated[str | None, Option(metavar="E", help="Exactly this entropy: 9/20 or 0.45.")]
    min_entropy: Annotated[str | None, Option(metavar="E", help="At least this entropy.")]
    max_entropy: Annotated[str | None, Option(metavar="E", help="At most this entropy.")]
    class_: Annotated[
        list[str] | None,
        Option(
            "--class",
            metavar="CLASS",
            help="A type like dicke, a name or title like Phi3 or W4, a label, or β. May repeat.",
        ),
    ]
    genuine: Annotated[
        bool | None,
        Option(
            "--genuine/--not-genuine",
            help="Only classes whose states are all genuinely entangled, or the others.",
        ),
    ]
    depth: Annotated[
        list[str] | None,
        Option(metavar="D", help="Qubits that each state has entangled together: 3, 2..4 or 2,5."),
    ]
    dimension: Annotated[
        list[str] | None, Option(metavar="D", help="Dimensions of the class: 14, 10..20 or 7,15.")
    ]
    above: Annotated[
        str | None, Option(metavar="POINT", help="Classes that have this one as a limit (L ≤ 6).")
    ]
    below: Annotated[
        str | None, Option(metavar="POINT", help="Classes that are limits of this one (L ≤ 6).")
    ]


Sort = Annotated[str, Option(metavar="KEY", help=f"One of {', '.join(SORT_KEYS)}.")]
Descending = Annotated[bool, Option("--descending", help="Reverse the order.")]
Columns = Annotated[
    list[str] | None,
    Option(
        "--columns",
        metavar="A,B,...",
        help="Only these keys or headings, like label,entropy. beta_i spreads β over columns.",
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


def with_groups(command: Callable[..., None]) -> Callable[..., None]:
    """For Typer, a command in which each parameter that is a TypedDict stands for its options."""
    own, groups, spelt = signature(command).parameters, {}, []
    for name, parameter in own.items():
        if is_typeddict(parameter.annotation):
            groups[name] = parameter.annotation.__annotations__
            spelt += [
                Parameter(key, Parameter.KEYWORD_ONLY, default=None, annotation=option)
                for key, option in groups[name].items()
            ]
        else:
            spelt.append(parameter.replace(kind=Parameter.KEYWORD_ONLY))

    def run(**given: Any) -> None:
        grouped = {name: {key: given.pop(key) for key in keys} for name, keys in groups.items()}
        command(**given, **grouped)

    vars(run)["__signature__"] = Signature(spelt)
    run.__name__, run.__doc__ = command.__name__, command.__doc__
    run.__annotations__ = {parameter.name: parameter.annotation for parameter in spelt}
    return run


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
