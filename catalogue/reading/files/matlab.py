"""The variables of a .mat file of version 5 to 7, each decoded only when it is needed.

SciPy's compiled reader trusts the file's tags, and one damaged byte can crash the process. Here
any damage to a variable that is needed is an exception.
"""

import struct
import zlib
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cached_property
from itertools import islice
from math import prod
from typing import Any

import numpy as np

from ...errors import quoted
from ...messages import option
from ..core.documents import Pairs, Stored
from ..core.limits import MAX_FILE_BYTES, MAX_UNPACKED_BYTES, MAX_VARIABLE_BYTES
from ..core.refusal import Code, Refusal

SAVE_ALONE = "Save the state in a separate file, as with save('psi.mat', 'psi')"

_TYPES = dict(enumerate("i1 u1 i2 u2 i4 u4 f4 - f8 - - i8 u8 - - u1 u2 u4".split(), 1))
_COMPRESSED, _UTF_8 = 15, 16
_COMPLEX, _LOGICAL = 0x800, 0x200
_CELL, _STRUCT, _OBJECT, _CHARACTERS, _SPARSE, _DOUBLE, _SINGLE = range(1, 8)
_LAST_INTEGER, _OPAQUE = 15, 17
_FILE_HEADER_BYTES, _TAG_BYTES = 128, 8
# This much of a variable contains its class, its shape and its name.
_HEADER_BYTES = 1024
# A struct or a cell array that is not read is judged by this many bytes and entries.
_SAMPLE_BYTES, _SAMPLE_ENTRIES = 2**16, 20
# What one element and one entry of an array count towards the limit, in bytes.
_ELEMENT_COST, _ENTRY_COST = 1000, 16
_DAMAGE = (ValueError, LookupError, struct.error, zlib.error)

Element = tuple[int, memoryview]


class MatFile:
    def __init__(self, data: bytes) -> None:
        self._data, self._spent = memoryview(data)[_FILE_HEADER_BYTES:], 0
        self._order = {b"IM": "<", b"MI": ">"}[data[_FILE_HEADER_BYTES - 2 : _FILE_HEADER_BYTES]]

    def variables(self) -> Pairs:
        """MATLAB keeps the data of objects in a variable with no name, which is not listed."""
        found = (Variable(self, body, x == _COMPRESSED) for x, body in self.elements(self._data))
        return Pairs((variable.name, variable) for variable in found if variable.name)

    def spend(self, size: int) -> None:
        self._spent += size
        if self._spent > MAX_UNPACKED_BYTES:
            raise Refusal(
                Code.TOO_LARGE,
                "The variables that must be decoded exceed the limit of "
                f"{MAX_UNPACKED_BYTES >> 20} MB in memory",
                SAVE_ALONE,
            )

    def elements(self, data: memoryview, is_whole: bool = True) -> Iterator[Element]:
        while len(data):
            self.spend(_ELEMENT_COST)
            kind, size = self.tag(data)
            start, kind, size = (4, kind & 0xFFFF, kind >> 16) if kind >> 16 else (8, kind, size)
            if len(body := data[start : start + size]) < size and is_whole:
                raise ValueError("it is truncated")
            yield kind, body
            data = data[start + size + (0 if kind == _COMPRESSED else -(start + size) % 8) :]

    def tag(self, data: memoryview) -> tuple[int, int]:
        return struct.unpack_from(f"{self._order}II", data)

    def numbers(self, element: Element) -> Any:
        return np.frombuffer(element[1], self._order + _TYPES[element[0]])

    def inflated(self, body: memoryview, size: int) -> memoryview:
        self.spend(len(inner := zlib.decompressobj().decompress(body, size)))
        return memoryview(inner)


class Variable(Stored):
    """A variable, a field of a struct, or an entry of a cell array."""

    def __init__(self, file: MatFile, body: memoryview, is_compressed: bool = False) -> None:
        self._file, self._body, self._is_compressed = file, body, is_compressed
        self._size, self._flags, self._shape, self.name = len(body), _DOUBLE, [0, 0], ""
        if is_compressed:
            start = file.inflated(body, _HEADER_BYTES)
            self._size, body = file.tag(start)[1], start[_TAG_BYTES:]
        if self._size:
            flags, sizes, name = islice(file.elements(body, is_whole=False), 3)
            self._flags = int(file.numbers(flags)[0])
            # An opaque object, such as an array of strings, states no shape.
            self._shape = [1, 1] if self._kind == _OPAQUE else file.numbers(sizes).tolist()
            self.name = bytes((sizes if self._kind == _OPAQUE else name)[1]).decode("latin-1")

    @property
    def _kind(self) -> int:
        return self._flags & 0xFF

    @property
    def _count(self) -> int:
        return prod(self._shape)

    @property
    def _is_object(self) -> bool:
        return self._kind == _OBJECT or self._kind > _LAST_INTEGER

    @property
    def is_one_struct(self) -> bool:
        return self._kind == _STRUCT and self._count == 1

    def is_many(self) -> bool:
        if self._kind == _CHARACTERS:
            return self._count > 0 and self._shape[0] > 1
        if self._kind == _STRUCT:
            return self._size > _SAMPLE_BYTES or self._has_entry(Variable.is_many)
        if self._kind == _CELL and self._count == 1:
            return self._has_entry(lambda entry: entry._kind != _CHARACTERS)
        return self._is_object or self._count > 1

    def has_array(self) -> bool:
        if self.is_one_struct and self._size > _SAMPLE_BYTES:
            return True
        if self._kind in (_STRUCT, _CELL):
            return self._has_entry(Variable.has_array)
        return not self._is_object and self._kind != _CHARACTERS and self._count > 1

    def may_be_few(self, most: int) -> bool:
        return not self._is_object and self._kind not in (_STRUCT, _CELL) and self._count <= most

    def labels(self) -> Any:
        is_text = self._kind in (_CHARACTERS, _CELL) and self.is_many() and not self.has_array()
        if is_text and self._size <= MAX_FILE_BYTES:
            with suppress(*_DAMAGE):  # Only damage to a variable that is needed is a fault.
                return self.value()
        return None

    def contains(self, name: str) -> bool:
        if self._kind not in (_STRUCT, _CELL):
            return False
        if name.isdecimal() and not self.is_one_struct:
            return name in map(str, range(1, min(self._count, self._size // _TAG_BYTES) + 1))
        if self._kind == _STRUCT and name in map(str.lower, self._fields(self._start())):
            return True
        if self.is_one_struct and self._size <= MAX_VARIABLE_BYTES:
            return any(field.contains(name) for _, field in self.value())
        return self._has_entry(lambda entry: entry.contains(name))

    def _has_entry(self, test: Callable[["Variable"], bool]) -> bool:
        """Whether one of the first entries passes. One that cannot be decoded might."""
        try:
            rest = self._start()
            fields = self._fields(rest) if self._kind == _STRUCT else [""]
            sample = islice(rest, _SAMPLE_ENTRIES * len(fields))
            return any(test(Variable(self._file, body)) for _, body in sample)
        except Refusal:
            raise
        except _DAMAGE:
            return self._size <= _SAMPLE_BYTES

    def _start(self) -> Iterator[Element]:
        """The first elements after the name, of which the last may be incomplete."""
        body = self._body
        if self._is_compressed:
            body = self._file.inflated(body, _SAMPLE_BYTES + _TAG_BYTES)[_TAG_BYTES:]
        return islice(self._file.elements(body[:_SAMPLE_BYTES], is_whole=False), 3, None)

    def _fields(self, rest: Iterator[Element]) -> list[str]:
        width, names = islice(rest, 2)
        fields = np.frombuffer(names[1], f"S{self._file.numbers(width)[0] or 1}")
        return [field.decode("latin-1") for field in fields.tolist()]

    @cached_property
    def _whole(self) -> memoryview:
        if not self._is_compressed:
            return self._body
        if self._size > MAX_VARIABLE_BYTES:
            raise self._too_large(self._size, MAX_VARIABLE_BYTES)
        inner = self._file.inflated(self._body, MAX_VARIABLE_BYTES + 2 * _TAG_BYTES)
        ((_, body),) = self._file.elements(inner)
        return body

    @property
    def _called(self) -> str:
        return f"The variable {quoted(self.name)}" if self.name else "The field or entry"

    def _too_large(self, size: int, limit: int) -> Refusal:
        return Refusal(
            Code.TOO_LARGE,
            f"{self._called} occupies {size >> 20:,} MB when unpacked, which exceeds the limit of "
            f"{limit >> 20} MB",
            "Choose another variable with " + option("select") + ". If the state is inside this "
            "variable, save the state in a separate file, as with save('psi.mat', 'psi')",
        )

    def value(self) -> Any:
        """A struct becomes pairs by name, and a cell array or a struct array pairs by number."""
        if not self._size:
            return np.zeros(self._shape)
        if self._is_object:
            raise Refusal(
                Code.UNSUPPORTED,
                f"{self._called} is a MATLAB object, such as a table, a string or a function, and "
                "objects cannot be read",
                "In MATLAB, convert numbers with double() or table2array(), and kets with "
                "cellstr()",
            )
        rest = islice(self._file.elements(self._whole), 3, None)
        if self._kind == _STRUCT:
            return self._struct(rest)
        if self._kind == _CELL:
            return self._cells(rest)
        if self._kind == _CHARACTERS:
            return self._text(rest)
        return self._array(rest)

    def _struct(self, rest: Iterator[Element]) -> Pairs:
        fields = self._fields(rest)
        values = [Variable(self._file, body) for _, body in rest]
        if len(values) != len(fields) * self._count:
            raise ValueError("a struct has the wrong number of fields")
        starts = range(0, len(values), len(fields) or 1)
        structs = [Pairs(zip(fields, values[n : n + len(fields)], strict=True)) for n in starts]
        return structs[0] if len(structs) == 1 else Pairs(enumerate(structs, 1))

    def _cells(self, rest: Iterator[Element]) -> Any:
        entries = [Variable(self._file, body) for _, body in rest]
        if entries and all(entry._kind == _CHARACTERS for entry in entries):
            return np.concatenate([entry.value() for entry in entries])
        return Pairs(enumerate(entries, 1))

    def _text(self, rest: Iterator[Element]) -> Any:
        if not self._count:
            return np.array([""])
        if self._count > self._size:
            raise ValueError("a string is shorter than its stated length")
        (element,) = rest
        codes = self._file.numbers(element).tolist()
        if element[0] == _UTF_8:  # The shape counts characters, and not their bytes.
            codes = list(map(ord, bytes(codes).decode()))
        rows = np.resize(codes, self._shape[::-1]).T.tolist()
        return np.array(["".join(map(chr, row)) for row in rows], str)

    def _array(self, rest: Iterator[Element]) -> Any:
        if (size := _ENTRY_COST * abs(self._count)) > MAX_FILE_BYTES:
            raise self._too_large(size, MAX_FILE_BYTES)
        self._file.spend(size)
        elements = list(rest)
        if self._kind == _SPARSE and self._flags & _LOGICAL:
            # MATLAB writes one byte for each entry, but may tag them as doubles. All are true.
            parts = list(map(self._file.numbers, elements[:2]))
            parts.append(np.ones(len(parts[0])))
        else:
            parts = list(map(self._file.numbers, elements))
        values = parts[-2] + 1j * parts[-1] if self._flags & _COMPLEX else parts[-1]
        if self._kind == _SPARSE:
            dense, (rows, starts), count = np.zeros(self._shape, complex), parts[:2], parts[1][-1]
            columns = np.searchsorted(starts, range(len(values)), "right") - 1
            dense[rows[:count], columns[:count]] = values[:count]
            return dense
        # MATLAB stores a double that is an integer in as few bytes as it can.
        least = {_DOUBLE: np.float64, _SINGLE: np.float32}.get(self._kind, values.dtype)
        return values.astype(np.result_type(values, least)).reshape(self._shape, order="F")
