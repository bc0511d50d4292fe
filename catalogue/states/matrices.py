"""Saving local maps, one 2 × 2 matrix for each qubit."""

import json
import os
from pathlib import Path, PurePath

import numpy as np

from ..basics.saving import replacing
from ..basics.vectors import Complexes, as_pairs
from ..errors import InputError, quoted


def check_ending(output: str | os.PathLike[str]) -> None:
    if PurePath(output).suffix.lower() not in (".npy", ".json"):
        raise InputError(f"{quoted(PurePath(output).name)} must end in .npy or .json.")


def save_matrices(output: str | os.PathLike[str], matrices: Complexes, spare: Path | None) -> None:
    with replacing(output, spare) as file:
        if PurePath(output).suffix.lower() == ".npy":
            np.save(file, matrices)
        else:
            file.write(f"{json.dumps(as_pairs(matrices))}\n".encode())
