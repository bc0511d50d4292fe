"""JSON, with one object on each line: as an array, or as JSON Lines."""

import json
from collections.abc import Iterable, Iterator
from fractions import Fraction
from functools import lru_cache
from typing import Any

from ..points.beta import entropy_of
from ..points.point import Point
from ..points.terms import checked_terms
from .entries import entries_of

_FACTS = ("class", "name", "genuine", "dimension", "morse_index", "permutations")


def objects_json(objects: Iterable[dict[str, Any]], lines: bool) -> Iterator[str]:
    return _framed(map(json.dumps, objects), lines)


def points_json(points: Iterable[Point], lines: bool) -> Iterator[str]:
    return _framed(map(_point_json, points), lines)


def _framed(texts: Iterable[str], lines: bool) -> Iterator[str]:
    if lines:
        yield from (text + "\n" for text in texts)
        return
    before = "[\n"
    for text in texts:
        yield before + text
        before = ",\n"
    yield "[]\n" if before == "[\n" else "\n]\n"


def _point_json(p: Point) -> str:
    """`json.dumps(p.to_dict())`, but quicker if the witness is the spanning vertices'.

    Whatever goes into the text unescaped has been checked to hold only digits and slashes.
    """
    terms = p.spanning_text
    if p.witness_text is not terms or "-" in terms:
        return json.dumps(p.to_dict())
    entries, squares = entries_of(p)
    parts = checked_terms(terms).replace(":", " ").split(" ")
    parts[::2], parts[1::2] = parts[1::2], parts[::2]
    beta = '", "'.join(entries)
    return (
        f'{{"label": "{p.label}", "L": {p.L}, "beta": ["{beta}"], '
        f"{_norm_and_entropy(p.L, squares, p.denominator)}, "
        f"{_facts(p.class_, p.name, p.genuine, p.dimension, p.morse_index, p.permutations)}, "
        f"{_states(len(parts) // 2) % tuple(parts * 2)}}}"
    )


@lru_cache(maxsize=256)
def _norm_and_entropy(L: int, squares: int, denominator: int) -> str:
    square = Fraction(squares, denominator**2)
    return f'"norm_squared": "{square}", "entropy": "{entropy_of(square, L)}"'


@lru_cache(maxsize=2**14)
def _facts(*values: Any) -> str:
    return json.dumps(dict(zip(_FACTS, values, strict=True)))[1:-1]


@lru_cache(maxsize=32)
def _states(terms: int) -> str:
    vertices = [{"ket": "%s", "weight": "%s"}] * terms
    witness = [{"ket": "%s", "sign": 1, "probability": "%s"}] * terms
    return f'"spanning_vertices": {json.dumps(vertices)}, "witness": {json.dumps(witness)}'


def object_json(fields: dict[str, Any]) -> Iterator[str]:
    """One object, in which a value that is an iterator of objects is streamed as an array."""
    for number, (key, value) in enumerate(fields.items()):
        yield f"{', ' if number else '{'}{json.dumps(key)}: "
        yield from (
            objects_json(value, False) if isinstance(value, Iterator) else [json.dumps(value)]
        )
    yield "}\n"
