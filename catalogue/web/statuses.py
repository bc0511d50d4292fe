"""Errors as statuses and messages: JSON under /api/, and pages elsewhere."""

import logging

from fastapi import Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.responses import JSONResponse
from pydantic import ValidationError
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect

from ..errors import CritdbError, InputError, NotFoundError, quoted
from .address import root_of
from .advice import for_the_api, for_the_site
from .rendering import render

HANDLED = (CritdbError, HTTPException, RequestValidationError, ValidationError, ClientDisconnect)


def explain(error: Exception) -> tuple[int, str]:
    if isinstance(error, HTTPException):
        return error.status_code, str(error.detail)
    if isinstance(error, RequestValidationError | ValidationError):
        first = error.errors()[0]
        where = quoted(next((x for x in first["loc"] if x != "query"), "body"))
        if first["type"] == "extra_forbidden":
            return 400, f"There is no parameter {where}. The page /api lists the valid parameters."
        return 400, f"{where}: {first['msg']}."
    if isinstance(error, ClientDisconnect):
        return 400, str(error)
    if isinstance(error, InputError | NotFoundError):
        return 400 if isinstance(error, InputError) else 404, error.message
    # The cause may name the server's files or hosts, which are not the visitor's business.
    logging.getLogger("uvicorn.error").error("%s", error)
    return 503, "The catalogue cannot be read at the moment. Try again later."


def for_visitors(error: Exception) -> tuple[int, str]:
    """As `explain`, with advice that a visitor of the site can follow."""
    status, message = explain(error)
    return status, for_the_site(message)


def _fields(error: Exception) -> dict[str, str | None]:
    """The further keys for a state that was refused."""
    if not isinstance(error, InputError) or error.remedy is None:
        return {}
    return {"code": error.code, "place": error.place, "remedy": for_the_api(error.remedy)}


async def respond(request: Request, error: Exception) -> Response:
    if request.scope["path"].startswith("/api/"):
        status, message = explain(error)
        response: Response = JSONResponse({"detail": for_the_api(message)} | _fields(error), status)
    else:
        status, message = for_visitors(error)
        response = render(root_of(request), "error", status, message=message, code=status)
    response.headers.update(getattr(error, "headers", None) or {})
    return response
