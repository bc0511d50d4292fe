"""Checksums for the files in Numba's cache.

Numba runs whatever machine code it finds there, so a damaged file could crash the process or change
a count. Each file is therefore *sealed* with a checksum in a file beside it, and one that does not
match its seal is removed before Numba looks for it. Numba then compiles the kernel again.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from hashlib import sha256
from inspect import getfile
from pathlib import Path


@contextmanager
def sealed_cache(folder: str, kernel: Callable[..., None]) -> Iterator[None]:
    """Within this, the folder has only intact files for the kernel. New ones are then sealed."""
    pattern = f"{Path(getfile(kernel)).stem}.{kernel.__qualname__}-*.nb[ci]"
    for file in Path(folder).glob(pattern):
        if not _is_intact(file):
            file.unlink(missing_ok=True)
    yield
    for file in Path(folder).glob(pattern):
        if not _is_intact(file):
            with suppress(FileNotFoundError):  # Another process has just found it unsealed.
                _seal_of(file).write_bytes(_checksum(file))


def _is_intact(file: Path) -> bool:
    try:
        return _seal_of(file).read_bytes() == _checksum(file)
    except FileNotFoundError:
        return False


def _seal_of(file: Path) -> Path:
    return file.with_name(f"{file.name}.sha256")


def _checksum(file: Path) -> bytes:
    return sha256(file.read_bytes()).hexdigest().encode()
