"""The application, and serving it."""

import socket
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager, closing
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

from ..errors import CritdbError, MissingExtraError, quoted
from ..store.location import Location, Target
from ..version import __version__

try:
    import jinja2  # noqa: F401
    import uvicorn
    from fastapi import FastAPI, Response
    from fastapi.staticfiles import StaticFiles
except ImportError:
    raise MissingExtraError("The site", "web") from None

from . import api, pages, statuses
from .address import Entrance, read_public_url
from .downloads import Resettable
from .workers import Workers

# The browser itself then refuses anything from another host, and any script in a page.
_HEADERS = [
    ("Content-Security-Policy", "default-src 'self'; base-uri 'none'; form-action 'self'"),
    ("X-Content-Type-Options", "nosniff"),
]
_MEDIA_TYPES = {".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml"}


class _StaticFiles(StaticFiles):
    """The media types are fixed, since the registry of Windows may map .js to plain text."""

    def file_response(self, full_path: Any, *args: Any, **options: Any) -> Response:
        response = super().file_response(full_path, *args, **options)
        response.headers["content-type"] = f"{_MEDIA_TYPES[Path(full_path).suffix]}; charset=utf-8"
        return response


def create_app(db: Target = None, url: str | None = None) -> FastAPI:
    """`url` is where visitors find the site, if that is behind a proxy."""
    public_url = read_public_url(url)
    location = Location.read(db).unnamed()

    @asynccontextmanager
    async def lifespan(app: FastAPI) -> AsyncIterator[None]:
        with closing(Workers(location)) as app.state.workers:
            yield

    # FastAPI's own documentation pages load scripts from other hosts.
    app = FastAPI(
        title="critdb",
        summary="Every critical point of the linear entropy for L qubits, exactly.",
        version=__version__,
        lifespan=lifespan,
        docs_url=None,
        redoc_url=None,
        # That redirect would give the server's own address away.
        redirect_slashes=False,
        servers=[{"url": public_url}] if public_url else None,
    )
    app.state.public_url = public_url
    app.add_middleware(Entrance, prefix=urlsplit(public_url or "").path)
    app.include_router(api.router)
    app.include_router(pages.router)
    # An editable install is made of links.
    app.mount("/static", _StaticFiles(packages=[(__package__, "static")], follow_symlink=True))
    for kind in statuses.HANDLED:
        app.add_exception_handler(kind, statuses.respond)
    return app


def serve(
    db: Target, host: str, port: int, url: str | None, announce: Callable[[str], None]
) -> None:
    """Serve until interrupted. `announce` gets the address once it accepts connections."""
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        listener = socket.create_server((host, port), family=family, backlog=1024)
    except (OSError, OverflowError, TypeError) as error:
        raise CritdbError(
            f"Cannot listen on {quoted(host)}, port {port}: {error}. "
            "Choose another --host or --port."
        ) from None
    # Without this a small response can wait 40 ms for an acknowledgement.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    config = uvicorn.Config(
        create_app(db, url),
        http=Resettable,
        proxy_headers=False,
        headers=_HEADERS,
        log_level="warning",
        timeout_graceful_shutdown=3,
    )
    with listener:
        announce(f"http://{f'[{host}]' if ':' in host else host}:{listener.getsockname()[1]}/")
        uvicorn.Server(config).run([listener])
