"""Answering about pasted states in worker processes, which can be stopped when time runs out."""

import asyncio
import os
import re
from functools import cache
from typing import TYPE_CHECKING, Any, ClassVar, Literal
from urllib.parse import parse_qsl

from fastapi import HTTPException, Request
from loky import BrokenProcessPool
from pydantic import BaseModel, ConfigDict, Field

from ..errors import InputError
from ..facade import Catalogue
from ..store.location import Location
from ..work.processes import start_workers
from . import quotas

if TYPE_CHECKING:
    from ..states.answer import Answer


_MAY_BE_BLANK = ("qubit_order", "tolerance", "select", "qubits", "error", "class", "max_entropy")
_STATE = "A ket expression, a list of amplitudes or a label. Never a path."


class Question(BaseModel):
    """The arguments of one of the catalogue's methods."""

    model_config = ConfigDict(extra="forbid")
    method: ClassVar[str]

    qubit_order: Literal["big", "little"] | None = None
    tolerance: str | float | None = None
    select: str | None = Field(None, description="The key that holds the state.")
    qubits: int | None = Field(None, description="How many qubits are meant.")

    def arguments(self) -> dict[str, Any]:
        return self.model_dump()


class OneState(Question):
    method = "classify"

    state: str = Field(description=_STATE)


class TwoStates(Question):
    method = "compare"

    a: str = Field(description=_STATE)
    b: str = Field(description=_STATE)


class MeasuredState(Question):
    method = "nearest"

    state: str = Field(description=f"{_STATE} It may be a density matrix.")
    error: str | float | None = Field(None, description="The trace distance to the true state.")
    class_: str | None = Field(None, alias="class", description="Only these types or names.")
    max_entropy: str | float | None = None

    def arguments(self) -> dict[str, Any]:
        return super().arguments() | {"seconds": 0.7 * quotas.CLASSIFY_SECONDS}


async def read_body(request: Request) -> bytes:
    body = b""
    async for chunk in request.stream():
        body += chunk
        if len(body) > quotas.MAX_BODY_BYTES:
            raise HTTPException(
                413,
                f"The request is over the limit of {quotas.MAX_BODY_BYTES // 1024} KB. "
                "Use `critdb classify` for larger states.",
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
    return {key: value for key, value in fields if value or key not in _MAY_BE_BLANK}


class Classifier:
    """A few slots, each with a worker that is started on first use and replaced if it overruns."""

    def __init__(self, location: Location) -> None:
        self._location = location
        self._workers: list[Any] = [None] * quotas.CLASSIFY_SLOTS
        self._free: asyncio.LifoQueue[int] = asyncio.LifoQueue()
        for slot in range(quotas.CLASSIFY_SLOTS):
            self._free.put_nowait(slot)

    async def answer(self, question: Question) -> "Answer":
        try:
            slot = await asyncio.wait_for(self._free.get(), quotas.QUEUE_SECONDS)
        except TimeoutError:
            raise HTTPException(429, "Too many states are being classified. Try again.") from None
        try:
            try:
                return await self._run(slot, question)
            except BrokenProcessPool:  # The worker may have died long ago, while it was idle.
                self._stop(slot)
                return await self._run(slot, question)
        except BrokenProcessPool:
            self._stop(slot)
            raise HTTPException(503, "The worker died, perhaps for lack of memory.") from None
        except TimeoutError:
            self._stop(slot)
            raise HTTPException(
                422,
                f"The work did not finish within the limit of {quotas.CLASSIFY_SECONDS} seconds. "
                "The critdb program, on your own computer, has no such limit.",
            ) from None
        finally:
            self._free.put_nowait(slot)

    async def _run(self, slot: int, question: Question) -> "Answer":
        if self._workers[slot] is None:
            self._workers[slot] = start_workers(1)
        future = self._workers[slot].submit(
            _answer, self._location, question.method, question.arguments()
        )
        waiting = asyncio.wrap_future(future)
        # An abandoned task ends in an error once its worker is killed, which is no news.
        waiting.add_done_callback(lambda done: done.cancelled() or done.exception())
        return await asyncio.wait_for(asyncio.shield(waiting), quotas.CLASSIFY_SECONDS)

    def _stop(self, slot: int) -> None:
        worker, self._workers[slot] = self._workers[slot], None
        if worker is not None:
            worker.shutdown(wait=False, kill_workers=True)

    def close(self) -> None:
        for slot in range(len(self._workers)):
            self._stop(slot)


@cache
def _catalogue(location: Location) -> Catalogue:
    if hasattr(os, "nice"):
        os.nice(5)  # Pages come first.
    return Catalogue(location)


def _answer(location: Location, method: str, question: dict[str, Any]) -> "Answer":
    return getattr(_catalogue(location), method)(**question)
