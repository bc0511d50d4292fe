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
from critdb.points.fields import FIELDS
from critdb.points.filter_table import FILTERS, Filter, Form
from critdb.points.filters import SORT_KEYS

if TYPE_CHECKING:
    from critdb import Catalogue

Db = Annotated[
    str | None,
    Option(
        "--db",
        metavar="PATH|URL",
        help="The database: an SQLite file, or a PostgreSQL URL or connection string. "
        "The default is $CRITDB_URL if that is set, and otherwise critdb.sqlite.",
    ),
]


def _option_for(each: Filter) -> Any:
    """The annotation from which Typer makes a filter's option."""
    if each.form is Form.FLAG:
        return Annotated[
            bool | None, Option(f"{each.option}/{each.negated_option}", help=each.meaning)
        ]
    names = ("--L", "--l", "-L") if each.key == "L" else (each.option,)
    option = Option(*names, metavar=each.placeholder, help=each.meaning)
    return (
        Annotated[list[str] | None, option]
        if each.form is Form.LIST
        else Annotated[str | None, option]
    )


if TYPE_CHECKING:
    Qubits = list[str] | None
    FilterOptions = dict[str, Any]
else:
    Qubits = _option_for(FILTERS["L"])
    FilterOptions = TypedDict("FilterOptions", {key: _option_for(x) for key, x in FILTERS.items()})

Sort = Annotated[str, Option(metavar="KEY", help=f"Sort by one of {', '.join(SORT_KEYS)}.")]
Descending = Annotated[bool, Option("--descending", help="Reverse the order.")]
Columns = Annotated[
    list[str] | None,
    Option(
        "--columns",
        metavar="A,B,...",
        help=f"The columns to show, from {', '.join(FIELDS)}. "
        'Here class is the type, title is the column headed "class", and witness is the '
        "critical state. Use beta_i for a separate column for each entry of β, and add _decimal, "
        "_numerator or _denominator to a fraction, as in entropy_decimal.",
    ),
]
Scheduler = Annotated[
    str | None,
    Option(
        metavar="URL",
        help="Run on the Dask cluster with this scheduler. This needs "
        "pip install 'critdb[cluster]'.",
    ),
]
WorkDir = Annotated[
    str | None,
    Option(
        metavar="DIR",
        help="The folder for the work file, from which an interrupted run resumes. The default is "
        "your cache folder or, when building an SQLite file, the folder of that file.",
    ),
]
Jobs = Annotated[
    int | None,
    Option(metavar="N", help="The number of worker processes. The default is one per core."),
]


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
