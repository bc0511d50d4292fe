"""The questions on pasted states, as forms and the API send them."""

import re
from typing import TYPE_CHECKING, Any, ClassVar, Literal
from urllib.parse import parse_qsl

from fastapi import HTTPException, Request
from pydantic import BaseModel, ConfigDict, Field, create_model

from ..errors import InputError
from ..facade import Catalogue
from ..points.filter_table import FILTERS, Form
from . import quotas
from .workers import workers_of

if TYPE_CHECKING:
    from ..states.answer import Answer


_REQUIRED = ("state", "a", "b")
_STATE = "A ket expression, a list of amplitudes or a label. It is never read as a file name."


class Question(BaseModel):
    """The arguments of one of the catalogue's methods."""

    model_config = ConfigDict(extra="forbid")
    method: ClassVar[str]

    qubit_order: Literal["big", "little"] | None = None
    tolerance: str | float | None = None
    select: str | None = Field(None, description="The JSON key under which the state is stored.")
    qubits: int | None = Field(None, description="The number of qubits, if the input is ambiguous.")
    input_format: str | None = Field(None, description="The form of the input, such as table.")

    def arguments(self) -> dict[str, Any]:
        return self.model_dump()


class OneState(Question):
    method = "classify"

    state: str = Field(description=_STATE)


class TwoStates(Question):
    method = "compare"

    a: str = Field(description=_STATE)
    b: str = Field(description=_STATE)


# The state itself gives L.
_parameters: dict[str, Any] = {
    each.key: (
        bool | None if each.form is Form.FLAG else str | int | float | None,
        Field(None, alias=each.parameter, description=each.meaning),
    )
    for each in FILTERS.values()
    if each.key != "L"
}
_Filtered: Any = create_model("Filtered", __base__=Question, **_parameters)


class MeasuredState(_Filtered):  # type: ignore[misc]
    method = "nearest"

    state: str = Field(description=f"{_STATE} It may be a density matrix.")
    error: str | float | None = Field(
        None, description="An upper bound on the trace distance to the true state."
    )

    def arguments(self) -> dict[str, Any]:
        return super().arguments() | {"seconds": 0.7 * quotas.CLASSIFY_SECONDS}


async def read_body(request: Request) -> bytes:
    body = b""
    async for chunk in request.stream():
        body += chunk
        if len(body) > quotas.MAX_BODY_BYTES:
            raise HTTPException(
                413,
                f"The request exceeds the limit of {quotas.MAX_BODY_BYTES // 1024} KB. "
                "For a larger state, run critdb on your own computer.",
            )
    return body


def read_form(body: str) -> dict[str, str]:
    """The fields of a form, in which + stands for a space only if the sender encoded it.

    `curl -d 'state=|00>+|11>'` encodes nothing. Its bars, brackets and commas give it away.
    """
    if re.search(r"[|>\[{,/\\\s]|[^\0-\x7f]", body.strip()) and "%2b" not in body.lower():
        body = body.replace("+", "%2B")
    fields = parse_qsl(body, keep_blank_values=True)
    if len(dict(fields)) < len(fields):
        raise InputError("A field of the form is given twice. Send one state, and encode any &.")
    return {key: value for key, value in fields if value or key in _REQUIRED}


def answer(catalogue: Catalogue, method: str, arguments: dict[str, Any]) -> "Answer":
    return getattr(catalogue, method)(**arguments)


async def ask(request: Request, question: Question) -> "Answer":
    job = answer, question.method, question.arguments()
    return await workers_of(request).run(*job, is_heavy=True)
