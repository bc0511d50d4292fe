"""JSON, with one object on each line: as an array, or as JSON Lines."""

import json
from collections.abc import Iterable, Iterator
from typing import Any


def objects_json(objects: Iterable[dict[str, Any]], lines: bool) -> Iterator[str]:
    if lines:
        yield from (json.dumps(item) + "\n" for item in objects)
        return
    before = "[\n"
    for item in objects:
        yield before + json.dumps(item)
        before = ",\n"
    yield "[]\n" if before == "[\n" else "\n]\n"


def object_json(fields: dict[str, Any]) -> Iterator[str]:
    """One object, in which a value that is an iterator of objects is streamed as an array."""
    for number, (key, value) in enumerate(fields.items()):
        yield f"{', ' if number else '{'}{json.dumps(key)}: "
        yield from (
            objects_json(value, False) if isinstance(value, Iterator) else [json.dumps(value)]
        )
    yield "}\n"
