"""The shapes of the API's answers, for its OpenAPI description. Rationals are strings.

They follow from the types of the fields and answers themselves.
"""

from fractions import Fraction
from functools import cache, reduce
from operator import or_
from types import UnionType
from typing import Any, Union, get_args, get_origin

from pydantic import BaseModel, ConfigDict, Field, create_model

from ..basics.vectors import Complexes
from ..points.fields import USUAL
from ..points.point import Point
from ..points.terms import Term, Witness

_EXACT = ConfigDict(extra="forbid")


@cache
def shape_of(kind: Any) -> Any:
    """The type of what `plain` makes of a value of this type."""
    if kind is Fraction:
        return str
    if kind == Complexes:
        return list[Any]
    if kind is Witness:
        return shape_of(list[Term])
    if kind is Point:
        return _model(kind, {field.key: field.kind for field in USUAL})
    if hasattr(kind, "json_types"):
        return _model(kind, kind.json_types())
    if hasattr(kind, "_asdict"):
        return _model(kind, kind.__annotations__)
    origin, parts = get_origin(kind), get_args(kind)
    if origin in (Union, UnionType):
        return reduce(or_, map(shape_of, parts))
    if origin is frozenset:
        origin = list
    return origin[tuple(map(shape_of, parts))] if origin in (list, tuple) else kind


def _model(kind: type, types: dict[str, Any]) -> Any:
    shapes: dict[str, Any] = {key: (shape_of(each), ...) for key, each in types.items()}
    return create_model(kind.__name__, __config__=_EXACT, **shapes)


Points = create_model(
    "Points",
    __config__=_EXACT,
    points=(shape_of(list[Point]), ...),
    next=(str | None, Field(description="The URL of the next page.")),
)


class Error(BaseModel):
    model_config = _EXACT

    detail: str
    code: str | None = Field(None, description="The kind of refusal, if a state was refused.")
    place: str | None = Field(None, description="Where the fault is in that state's input.")
    remedy: str | None = Field(None, description="The advice within `detail`.")
