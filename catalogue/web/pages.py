"""The pages of the site."""

from functools import partial
from pathlib import PurePath
from typing import Any
from urllib.parse import parse_qsl, urlencode

from fastapi import APIRouter, HTTPException, Request, Response
from fastapi.responses import RedirectResponse
from pydantic import ValidationError
from starlette.datastructures import URL

from ..basics.saving import in_blocks
from ..errors import CritdbError, InputError, NotFoundError
from ..export.layout import format_from_ending
from ..facade import Catalogue
from ..points.designation import read_designation, split_designations
from ..points.fields import genuine_note, title_note
from ..solver.raising import MAX_ORDER_L, MAX_POLYTOPE_L
from .address import root_of
from .advice import for_the_site
from .downloads import Download
from .listing import Paging, PagingQuery, SelectionQuery, read_page
from .questions import MeasuredState, OneState, Question, TwoStates, ask, read_body, read_form
from .rendering import render
from .statuses import for_visitors
from .workers import workers_of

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
async def home(request: Request) -> Response:
    return render(root_of(request), "home", totals=await workers_of(request).run(Catalogue.stats))


@router.get("/points")
async def search(request: Request, paging: PagingQuery) -> Response:
    job = _search, paging, request.url, root_of(request)
    return await workers_of(request).run(*job, is_heavy=paging.is_heavy)


def _search(catalogue: Catalogue, paging: Paging, url: URL, root: str) -> Response:
    try:
        page = read_page(catalogue, paging, url)
    except (InputError, NotFoundError) as error:
        status, message = for_visitors(error)
        return render(root, "search", status, form=paging, error=message)
    selection = [pair for pair in parse_qsl(url.query) if pair[0] not in ("after", "limit")]
    qubits, remarks, _ = catalogue.scope(**paging.filters())
    return render(
        root,
        "search",
        form=paging,
        error=None,
        page=page,
        count=catalogue.count(**paging.filters()),
        scope=qubits,
        notes=[*map(for_the_site, remarks), title_note(page.points), genuine_note(page.points)],
        query=urlencode(selection),
    )


@router.get("/points/{label}")
async def point(request: Request, label: str) -> Response:
    return await workers_of(request).run_on_point(_point, label, root_of(request))


def _point(catalogue: Catalogue, label: str, root: str) -> Response:
    found = catalogue.get(label)
    if found.label != label:
        return RedirectResponse(f"{root}/points/{found.label}")
    borders = catalogue.borders(found) if found.L <= MAX_ORDER_L else None
    polytope = catalogue.polytope(found) if found.L <= MAX_POLYTOPE_L else None
    return render(root, "point", point=found, borders=borders, polytope=polytope)


@router.get("/find")
async def find(request: Request, q: str = "") -> Response:
    """From a label, a name or β to its page. A name that several classes share is a search."""
    try:
        found = await workers_of(request).run_on_point(Catalogue.get, q)
    except InputError:
        if _is_one_point(q):
            raise
        return RedirectResponse(f"{root_of(request)}/points?{urlencode({'class': q.strip()})}")
    return RedirectResponse(f"{root_of(request)}/points/{found.label}")


def _is_one_point(text: str) -> bool:
    """Whether the text is meant for one point, rather than for a list of classes."""
    first, *others = split_designations([text])
    return bool(first) and not others and not isinstance(read_designation(first), str)


@router.get("/glossary")
async def glossary(request: Request) -> Response:
    return render(root_of(request), "glossary")


@router.get("/download/points.{ending}")
async def download(request: Request, ending: str, selection: SelectionQuery) -> Response:
    name, workers, filters = f"critdb.{ending}", workers_of(request), selection.filters()
    format = format_from_ending(name)
    if selection.is_heavy:  # A stream cannot leave a worker, but the points can be found there.
        scope = await workers.run(partial(Catalogue.scope, **filters), is_heavy=True)
        filters = scope.filters
    order: dict[str, Any] = {"sort": selection.sort, "descending": selection.descending}
    text = await workers.run(lambda catalogue: catalogue.render(format, **order, **filters))
    blocks = () if request.scope["is_head"] else in_blocks(text, 200)
    return Download(blocks, f"critdb{PurePath(name).suffix}", _MEDIA_TYPES[format])


async def _ask(request: Request, kind: type[Question]) -> Response:
    """A page with a form, and once that is sent its answer."""
    form: dict[str, str] = {}
    status, answer, message = 200, None, None
    try:
        if request.method == "POST":
            form = read_form((await read_body(request)).decode(errors="replace"))
            answer = await ask(request, kind.model_validate(form))
    except (CritdbError, HTTPException, ValidationError) as error:
        status, message = for_visitors(error)
    return render(root_of(request), kind.method, status, form=form, answer=answer, error=message)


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
    return render(root_of(request), "api", parameters=Paging.model_fields)
