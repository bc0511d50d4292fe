"""The JSON API."""

import re

from fastapi import APIRouter, Request
from fastapi.responses import JSONResponse

from . import schemas
from .address import url_of
from .classifier import Question, read_body, read_form
from .listing import PagingQuery, read_page
from .threads import in_thread

router = APIRouter(prefix="/api", responses={"4XX": {"model": schemas.Error}})

_CLASSIFY_BODY = {
    "required": True,
    "content": {
        "application/json": {"schema": Question.model_json_schema()},
        "text/plain": {"schema": {"type": "string"}},
    },
}


@router.get("/points", response_model=schemas.Points)
@in_thread
def points(request: Request, paging: PagingQuery) -> JSONResponse:
    """A page of the points that pass every filter."""
    page = read_page(request.app.state.catalogue, paging, request.url)
    found = [point.to_dict() for point in page.points]
    following = page.next and url_of(request, f"/api/points?{page.next.query}")
    return JSONResponse({"points": found, "next": following})


@router.get("/points/{label}", response_model=schemas.Point)
@in_thread
def point(request: Request, label: str) -> JSONResponse:
    """The point with this label."""
    return JSONResponse(request.app.state.catalogue.get(label).to_dict())


@router.get("/stats", response_model=list[schemas.Totals])
@in_thread
def stats(request: Request) -> JSONResponse:
    """The totals for each L that is built."""
    return JSONResponse([totals.to_dict() for totals in request.app.state.catalogue.stats()])


@router.post(
    "/classify",
    response_model=schemas.Classification,
    openapi_extra={"requestBody": _CLASSIFY_BODY},
)
async def classify(request: Request) -> JSONResponse:
    """The class of a state, sent as JSON, as a form or as plain text."""
    text = (await read_body(request)).decode(errors="replace")
    if re.match(r"\s*\{", text) and re.search(r'"(state|qubit_order|tolerance)"\s*:', text):
        question = Question.model_validate_json(text)
    elif re.match(r"(state|qubit_order|tolerance)=", text):
        question = Question.model_validate(read_form(text))
    else:
        question = Question(state=text)
    return JSONResponse((await request.app.state.classifier.classify(question)).to_dict())
