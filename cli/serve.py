"""critdb serve"""

from contextlib import suppress
from typing import Annotated

from typer import Option

from .options import Db, opened
from .terminal import say


def serve(
    host: Annotated[
        str, Option(metavar="H", help="The address to listen on; 0.0.0.0 shares the site.")
    ] = "127.0.0.1",
    port: Annotated[int, Option(metavar="P", help="The port, or 0 for any free one.")] = 8000,
    url: Annotated[
        str | None,
        Option("--url", metavar="URL", help="The public address, like https://example.org/critdb."),
    ] = None,
    db: Db = None,
) -> None:
    """Serve the read-only site and JSON API (the extra `web`).

    Example: critdb serve --port 8080
    """
    from critdb.web import app

    with opened(db) as catalogue:
        catalogue.stats()  # A database that cannot be read is refused now, not on every page.
    with suppress(KeyboardInterrupt):
        app.serve(db, host, port, url, lambda own: say(f"Serving {catalogue.location} at {own}"))
