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
