"""The shapes of the API's answers, for its OpenAPI description. Rationals are strings."""

from typing import Any, Literal

from pydantic import BaseModel, ConfigDict, Field


class Exact(BaseModel):
    model_config = ConfigDict(extra="forbid")


class Vertex(Exact):
    ket: str
    weight: str


class Term(Exact):
    ket: str
    sign: Literal[-1, 1]
    probability: str


class Point(Exact):
    label: str
    L: int
    beta: list[str]
    norm_squared: str
    entropy: str
    class_: str = Field(alias="class")
    name: str | None
    genuine: bool
    dimension: int
    morse_index: int
    permutations: int
    spanning_vertices: list[Vertex]
    witness: list[Term]


class Points(Exact):
    points: list[Point]
    next: str | None = Field(description="The URL of the next page.")


class Totals(Exact):
    L: int
    points: int
    distinct_entropies: int
    genuine_points: int
    strata: int
    least_norm_squared: str


class Classification(Exact):
    read_as: str
    warnings: list[str]
    status: Literal["decided", "bounded"]
    reason: str | None
    L: int
    point: Point | None
    beta: list[str] | None
    genuine: bool | None
    factors: list[list[int]]
    is_genuinely_entangled: bool
    orbit_dimension: int
    family: str | None
    family_reason: str | None
    entropy_bounds: tuple[float, float]
    tolerance: float
    qubit_order: str
    entropy: float
    eigenvalues: list[float]
    variance: float
    is_critical: bool
    evidence: dict[str, Any]


class Comparison(Exact):
    read_as: tuple[str, str]
    warnings: list[str]
    verdict: Literal["equivalent", "inequivalent", "undecided"]
    reason: str
    maps: list[Any] | None


class NearClass(Exact):
    label: str
    name: str | None
    beta: list[str]
    fidelity: float
    margin: float
    ruled_out: bool | None
    fidelity_bound: float
    is_proved: bool | None
    state: list[tuple[float, float]]


class Nearness(Exact):
    read_as: str
    warnings: list[str]
    weight: float
    genuine_margin: float | None
    is_genuinely_entangled: bool | None
    error: float | None
    repair: float
    tolerance: float
    scope: str
    classes: list[NearClass]


class Error(Exact):
    detail: str
