"""The `critdb` command, and what becomes of its errors."""

import gc
import io
import os
import signal
import sys
from typing import Annotated

import typer

from critdb.errors import CritdbError, InputError
from critdb.version import __version__

from . import build, classify, exclude, export, query, show, stats, verify
from .terminal import say

app = typer.Typer(
    name="critdb",
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
)
# A leading minus may start an argument, so these commands pass unknown options on as text.
_SIGNED = {"ignore_unknown_options": True}

app.command()(build.build)
app.command()(query.query)
app.command(context_settings=_SIGNED)(show.show)
app.command()(export.export)
app.command()(stats.stats)
app.command()(verify.verify)
app.command(context_settings=_SIGNED)(classify.classify)
app.command()(exclude.exclude)


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"critdb {__version__}")
        raise typer.Exit


@app.callback(no_args_is_help=True)
def _root(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """The exact catalogue of multi-qubit entanglement classes.

    Start with: critdb build --max-L 6
    """


def main() -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):
        # Exports have their own line ends, and a terminal may lack β.
        sys.stdout.reconfigure(newline="\n", errors="replace")
    # Unwind on SIGTERM as on Ctrl-C, so that drafts and workers are cleared away.
    signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))
    try:
        try:
            app()
        finally:
            sys.stdout.flush()
            gc.freeze()  # The last collection, at exit, would take a tenth of a query's time.
    except CritdbError as error:
        say(f"Error: {error}")
        sys.exit(2 if isinstance(error, InputError) else 1)
    except OSError as error:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if not isinstance(error, BrokenPipeError):
            say(f"Error: {error}.")
        sys.exit(0 if isinstance(error, BrokenPipeError) else 1)
