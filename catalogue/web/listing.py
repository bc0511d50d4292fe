"""A search as a URL gives it, and a page of its results. The site and the API share both."""

from typing import Annotated, Any, NamedTuple

from fastapi import Query
from pydantic import BaseModel, ConfigDict, Field, model_validator
from starlette.datastructures import URL

from ..facade import Catalogue
from ..points.filters import SORT_KEYS, FilterArguments
from ..points.naming import CLASSES, NAMES
from ..points.point import Point
from .quotas import MAX_PAGE_SIZE, PAGE_SIZE

_PLAIN_KINDS = {kind.lower() for kind in (*CLASSES, *NAMES)}


class Selection(BaseModel):
    """The filters and order of `critdb query`. A misspelt filter is refused, never ignored."""

    model_config = ConfigDict(extra="forbid")

    L: list[str] = Field([], description="Numbers of qubits: 4, 3..6 or 3,5.")
    l: list[str] = Field([], description="The same as L.")  # noqa: E741
    entropy: str | None = Field(None, description="Exactly this entropy: 9/20 or 0.45.")
    min_entropy: str | None = Field(None, description="At least this entropy.")
    max_entropy: str | None = Field(None, description="At most this entropy.")
    class_: list[str] = Field([], alias="class", description="A type, title or label. May repeat.")
    genuine: bool | None = Field(None, description="true or false.")
    depth: list[str] = Field([], description="Depths: 3, 2..4 or 2,5.")
    dimension: list[str] = Field([], description="Dimensions: 14, 10..20 or 7,15.")
    above: str | None = Field(None, description="Classes that have this point as a limit (L ≤ 6).")
    below: str | None = Field(None, description="Classes that are limits of this point (L ≤ 6).")
    sort: str = Field("L", description=f"One of {', '.join(SORT_KEYS)}.")
    descending: bool = Field(False, description="true reverses the order.")

    @model_validator(mode="before")
    @classmethod
    def _without_blanks(cls, values: dict[str, Any]) -> dict[str, Any]:
        """A form sends its empty fields too."""
        kept = {
            key: [item for item in value if item.strip()] if isinstance(value, list) else value
            for key, value in values.items()
        }
        return {key: value for key, value in kept.items() if str(value).strip() and value != []}

    @property
    def is_heavy(self) -> bool:
        """Whether it may compute points, or read many for one page."""
        has_points = any(kind.lower() not in _PLAIN_KINDS for kind in self.class_)
        return bool(self.depth or self.dimension or self.above or self.below) or has_points

    def filters(self) -> FilterArguments:
        return FilterArguments(
            L=self.L + self.l or None,
            entropy=self.entropy,
            min_entropy=self.min_entropy,
            max_entropy=self.max_entropy,
            class_=self.class_,
            genuine=self.genuine,
            depth=self.depth or None,
            dimension=self.dimension or None,
            above=self.above,
            below=self.below,
        )


class Paging(Selection):
    limit: int = Field(PAGE_SIZE, ge=1, le=MAX_PAGE_SIZE, description="Points on a page.")
    after: str | None = Field(None, description="The label that ended the page before.")


SelectionQuery = Annotated[Selection, Query()]
PagingQuery = Annotated[Paging, Query()]


class Page(NamedTuple):
    points: list[Point]
    next: URL | None


def read_page(catalogue: Catalogue, paging: Paging, url: URL) -> Page:
    points = list(
        catalogue.query(
            sort=paging.sort,
            descending=paging.descending,
            limit=paging.limit + 1,
            after=paging.after,
            **paging.filters(),
        )
    )
    if len(points) <= paging.limit:
        return Page(points, None)
    return Page(points[:-1], url.include_query_params(after=points[-2].label))
