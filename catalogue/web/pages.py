"""The pages of the site."""

from pathlib import PurePath
from urllib.parse import urlencode

from fastapi import APIRouter, HTTPException, Request, Response
from fastapi.responses import RedirectResponse, StreamingResponse
from pydantic import ValidationError

from ..beta import looks_like_label
from ..errors import CritdbError, InputError, NotFoundError
from ..export.files import in_blocks
from ..export.layout import format_from_ending
from ..solver.closure import MAX_ORDER_L
from .classifier import Question, read_body, read_form
from .errors import for_visitors
from .listing import Paging, PagingQuery, SelectionQuery, read_page
from .rendering import render
from .threads import in_thread

router = APIRouter(include_in_schema=False)

# Link checkers ask for a cited page with HEAD.
_READ = ["GET", "HEAD"]
_MEDIA_TYPES = {
    "csv": "text/csv",
    "latex": "application/x-tex",
    "json": "application/json",
    "jsonl": "application/x-ndjson",
    "sympy": "text/x-python",
    "mathematica": "text/plain",
}


@router.api_route("/", methods=_READ)
@in_thread
def home(request: Request) -> Response:
    return render("home", totals=request.app.state.catalogue.stats())


@router.api_route("/points", methods=_READ)
@in_thread
def search(request: Request, paging: PagingQuery) -> Response:
    catalogue, filters = request.app.state.catalogue, paging.filters()
    try:
        page = read_page(catalogue, paging, request.url)
    except (InputError, NotFoundError) as error:
        status, message = for_visitors(error)
        return render("search", status, form=paging, error=message)
    given = request.query_params.multi_items()
    selection = [(key, value) for key, value in given if value and key not in ("after", "limit")]
    return render(
        "search",
        form=paging,
        error=None,
        page=page,
        count=catalogue.count(**filters),
        scope=[totals.L for totals in catalogue.stats(filters["L"])],
        query=urlencode(selection),
    )


@router.api_route("/points/{label}", methods=_READ)
@in_thread
def point(request: Request, label: str) -> Response:
    found = request.app.state.catalogue.get(label)
    if found.label != label:
        return RedirectResponse(f"/points/{found.label}")
    borders = request.app.state.catalogue.borders(found) if found.L <= MAX_ORDER_L else None
    return render("point", point=found, borders=borders)


@router.api_route("/find", methods=_READ)
@in_thread
def find(request: Request, q: str = "") -> Response:
    """From a label, a name or β to its page. A name that several classes share is a search."""
    try:
        return RedirectResponse(f"/points/{request.app.state.catalogue.get(q).label}")
    except InputError:
        if looks_like_label(q.strip()[:2]) or not (q.strip() or "any")[0].isalpha():
            raise
        return RedirectResponse(f"/points?{urlencode({'class': q.strip()})}")


@router.api_route("/glossary", methods=_READ)
async def glossary() -> Response:
    return render("glossary")


@router.get("/download/points.{ending}")
@in_thread
def download(request: Request, ending: str, selection: SelectionQuery) -> Response:
    name = f"critdb.{ending}"
    format = format_from_ending(name)
    text = request.app.state.catalogue.render(
        format, sort=selection.sort, descending=selection.descending, **selection.filters()
    )
    headers = {"Content-Disposition": f'attachment; filename="critdb{PurePath(name).suffix}"'}
    return StreamingResponse(in_blocks(text, 200), 200, headers, _MEDIA_TYPES[format])


@router.api_route("/classify", methods=_READ)
async def classify_form() -> Response:
    return render("classify", form={}, answer=None, error=None)


@router.post("/classify")
async def classify(request: Request) -> Response:
    form: dict[str, str] = {}
    try:
        form = read_form((await read_body(request)).decode(errors="replace"))
        answer = await request.app.state.classifier.classify(Question.model_validate(form))
    except (CritdbError, HTTPException, ValidationError) as error:
        status, message = for_visitors(error)
        return render("classify", status, form=form, answer=None, error=message)
    return render("classify", form=form, answer=answer, error=None)


@router.api_route("/api", methods=_READ)
async def api() -> Response:
    return render("api", parameters=Paging.model_fields)
