"""Where a work file is kept, who may use it, and what becomes of one that cannot be trusted."""

import os
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from ..basics.arguments import expanded
from ..basics.progress import Notify
from ..errors import BuildError
from .file_lock import FolderError, lock_file, locked
from .runners import T
from .spool import UnusableWorkError


def work_folder(given: str | os.PathLike[str] | None) -> Path:
    """Where to save work for resuming: by default, the user's cache folder."""
    from platformdirs import user_cache_dir

    return expanded(user_cache_dir("critdb") if given is None else given)


def _files_of(path: Path) -> tuple[Path, Path]:
    return path, path.with_name(path.name + "-journal")


def _remove(path: Path) -> None:
    for file in _files_of(path):
        with suppress(OSError):
            file.unlink()


def remove_spool(path: Path) -> None:
    """Remove a work file, and any lock file that a killed run left beside it."""
    if path.exists() or lock_file(path).exists():
        with suppress(BuildError), locked(path, ""):
            _remove(path)


def with_work_file(path: Path, job: Callable[[Path], T], notify: Notify) -> T:
    """Run a job with exclusive use of the work file at `path`, and then remove that file.

    If an existing work file cannot be used, it is renamed and the job starts from the beginning.
    """
    busy = f"Another run is using the work file {path}. Wait for that run to finish, or stop it."
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise _no_folder(path, error.strerror) from None
    try:
        with locked(path, busy):
            try:
                result = job(path)
            except UnusableWorkError as error:
                aside = path.with_name(path.name + ".unused")
                for file, moved in zip(_files_of(path), _files_of(aside), strict=True):
                    with suppress(FileNotFoundError):
                        file.replace(moved)
                notify(f"{error} It has been renamed to {aside}, and the computation starts again.")
                result = job(path)
            _remove(path)
            return result
    except FolderError as error:
        raise _no_folder(path, error) from None


def _no_folder(path: Path, reason: object) -> BuildError:
    return BuildError(
        f"Progress cannot be saved in the folder {path.parent} ({reason}). "
        "Choose another folder with --work-dir."
    )
