"""The pages of the site."""

from pathlib import PurePath
from urllib.parse import urlencode

from fastapi import APIRouter, HTTPException, Request, Response
from fastapi.responses import RedirectResponse
from pydantic import ValidationError

from ..basics.saving import in_blocks
from ..errors import CritdbError, InputError, NotFoundError
from ..export.layout import format_from_ending
from ..points.beta import looks_like_label
from ..points.fields import product_note
from ..solver.raising import MAX_ORDER_L
from .address import root_of
from .classifier import MeasuredState, OneState, Question, TwoStates, read_body, read_form
from .downloads import Download
from .listing import Paging, PagingQuery, SelectionQuery, read_page
from .rendering import render
from .statuses import for_visitors
from .threads import in_thread

router = APIRouter(include_in_schema=False)

_MEDIA_TYPES = {
    "csv": "text/csv",
    "latex": "application/x-tex",
    "json": "application/json",
    "jsonl": "application/x-ndjson",
    "sympy": "text/x-python",
    "mathematica": "text/plain",
}


@router.get("/")
@in_thread
def home(request: Request) -> Response:
    return render(request, "home", totals=request.app.state.catalogue.stats())


@router.get("/points")
@in_thread
def search(request: Request, paging: PagingQuery) -> Response:
    catalogue, filters = request.app.state.catalogue, paging.filters()
    try:
        page = read_page(catalogue, paging, request.url)
    except (InputError, NotFoundError) as error:
        status, message = for_visitors(error)
        return render(request, "search", status, form=paging, error=message)
    given = request.query_params.multi_items()
    selection = [(key, value) for key, value in given if value and key not in ("after", "limit")]
    scope, absent = catalogue._scope(filters)
    return render(
        request,
        "search",
        form=paging,
        error=None,
        page=page,
        count=catalogue.count(**filters),
        scope=scope,
        notes=[*absent, product_note(page.points)],
        query=urlencode(selection),
    )


@router.get("/points/{label}")
@in_thread
def point(request: Request, label: str) -> Response:
    found = request.app.state.catalogue.get(label)
    if found.label != label:
        return RedirectResponse(f"{root_of(request)}/points/{found.label}")
    catalogue, is_small = request.app.state.catalogue, found.L <= MAX_ORDER_L
    borders = catalogue.borders(found) if is_small else None
    polytope = catalogue.polytope(found) if is_small else None
    return render(request, "point", point=found, borders=borders, polytope=polytope)


@router.get("/find")
@in_thread
def find(request: Request, q: str = "") -> Response:
    """From a label, a name or β to its page. A name that several classes share is a search."""
    try:
        return RedirectResponse(
            f"{root_of(request)}/points/{request.app.state.catalogue.get(q).label}"
        )
    except InputError:
        if looks_like_label(q.strip()[:2]) or not (q.strip() or "any")[0].isalpha():
            raise
        return RedirectResponse(f"{root_of(request)}/points?{urlencode({'class': q.strip()})}")


@router.get("/glossary")
async def glossary(request: Request) -> Response:
    return render(request, "glossary")


@router.get("/download/points.{ending}")
@in_thread
def download(request: Request, ending: str, selection: SelectionQuery) -> Response:
    name = f"critdb.{ending}"
    format = format_from_ending(name)
    text = request.app.state.catalogue.render(
        format, sort=selection.sort, descending=selection.descending, **selection.filters()
    )
    blocks = () if request.scope["is_head"] else in_blocks(text, 200)
    return Download(blocks, f"critdb{PurePath(name).suffix}", _MEDIA_TYPES[format])


async def _ask(request: Request, kind: type[Question]) -> Response:
    """A page with a form, and once that is sent its answer."""
    form: dict[str, str] = {}
    status, answer, message = 200, None, None
    try:
        if request.method == "POST":
            form = read_form((await read_body(request)).decode(errors="replace"))
            answer = await request.app.state.classifier.answer(kind.model_validate(form))
    except (CritdbError, HTTPException, ValidationError) as error:
        status, message = for_visitors(error)
    return render(request, kind.method, status, form=form, answer=answer, error=message)


@router.api_route("/classify", methods=["GET", "POST"])
async def classify(request: Request) -> Response:
    return await _ask(request, OneState)


@router.api_route("/nearest", methods=["GET", "POST"])
async def nearest(request: Request) -> Response:
    return await _ask(request, MeasuredState)


@router.api_route("/compare", methods=["GET", "POST"])
async def compare(request: Request) -> Response:
    return await _ask(request, TwoStates)


@router.get("/api")
async def api(request: Request) -> Response:
    return render(request, "api", parameters=Paging.model_fields)
