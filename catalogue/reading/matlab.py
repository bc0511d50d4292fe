"""The variables of a .mat file of version 5 to 7.

SciPy's compiled reader trusts the file's tags, and one damaged byte can crash the process. Here
any damage is an exception.
"""

import struct
import zlib
from collections.abc import Iterator
from math import prod
from typing import Any

import numpy as np

from .sizes import MAX_FILE_BYTES, check_size
from .values import Pairs

_TYPES = dict(enumerate("i1 u1 i2 u2 i4 u4 f4 - f8 - - i8 u8 - - u1 u2 u4".split(), 1))
_COMPRESSED, _COMPLEX = 15, 0x800
_CELL, _STRUCT, _CHARACTERS, _SPARSE, _DOUBLE, _SINGLE, _LAST_INTEGER = 1, 2, 4, 5, 6, 7, 15


class MatFile:
    def __init__(self, data: bytes) -> None:
        self._data, self._spent = memoryview(data)[128:], 0
        self._order = {b"IM": "<", b"MI": ">"}[data[126:128]]

    def variables(self) -> Pairs:
        return Pairs(self._variable(body) for _, body in self._elements(self._data))

    def _spend(self, size: int) -> None:
        self._spent += size
        check_size(self._spent // 4)

    def _elements(self, data: memoryview) -> Iterator[tuple[int, memoryview]]:
        while len(data):
            self._spend(1000)
            kind, size = struct.unpack_from(f"{self._order}II", data)
            start, kind, size = (4, kind & 0xFFFF, kind >> 16) if kind >> 16 else (8, kind, size)
            if len(body := data[start : start + size]) < size:
                raise ValueError("it ends too soon")
            if kind == _COMPRESSED:
                self._spend(len(inner := zlib.decompressobj().decompress(body, 2 * MAX_FILE_BYTES)))
                yield from self._elements(memoryview(inner))
            else:
                yield kind, body
            data = data[start + size + (0 if kind == _COMPRESSED else -(start + size) % 8) :]

    def _numbers(self, element: tuple[int, memoryview]) -> Any:
        return np.frombuffer(element[1], self._order + _TYPES[element[0]])

    def _variable(self, body: memoryview) -> tuple[str, Any]:
        """A struct or a cell array becomes pairs, and what is not read an empty list."""
        if not len(body):
            return "", None
        flags, sizes, name, *rest = self._elements(body)
        kind = (flag := int(self._numbers(flags)[0])) & 0xFF
        if kind > _LAST_INTEGER:  # An object, such as an array of strings.
            return bytes(sizes[1] if kind == 17 else name[1]).decode("latin-1"), []
        title, shape = bytes(name[1]).decode("latin-1"), self._numbers(sizes).tolist()
        if kind == _STRUCT:
            fields = np.frombuffer(rest[1][1], f"S{self._numbers(rest[0])[0]}").astype(str).tolist()
            values = [self._variable(element[1])[1] for element in rest[2:]]
            return title, Pairs(zip(fields * min(prod(shape), len(values)), values, strict=True))
        if kind == _CELL:
            values = [self._variable(element[1])[1] for element in rest]
            are_texts = all(getattr(value, "dtype", np.dtype(int)).kind == "U" for value in values)
            return title, np.ravel(values) if are_texts else Pairs(enumerate(values, 1))
        if kind == _CHARACTERS:
            codes = np.resize(self._numbers(rest[0]), 0 if prod(shape) > len(body) else shape[::-1])
            return title, np.array(["".join(map(chr, row)) for row in codes.T.tolist()], str)
        self._spend(16 * abs(prod(shape)))
        parts = list(map(self._numbers, rest))
        values = parts[-2] + 1j * parts[-1] if flag & _COMPLEX else parts[-1]
        if kind == _SPARSE:
            dense, (rows, starts), count = np.zeros(shape, complex), parts[:2], parts[1][-1]
            columns = np.searchsorted(starts, range(len(values)), "right") - 1
            dense[rows[:count], columns[:count]] = values[:count]
            return title, dense
        # MATLAB stores a double that is whole in as few bytes as it can.
        least = {_DOUBLE: np.float64, _SINGLE: np.float32}.get(kind, values.dtype)
        return title, values.astype(np.result_type(values, least)).reshape(shape, order="F")
