import os
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

from tests.helpers import ROOT

pytestmark = pytest.mark.slow

FOLDERS = {"catalogue": "critdb", "cli": "critdb/cli", "migrations": "critdb/migrations"}


def test_the_wheel_holds_everything_under_critdb_and_works_alone():
    for folder in FOLDERS:
        shutil.copytree(ROOT / folder, f"source/{folder}", ignore=lambda *_: ["__pycache__"])
    for name in ("pyproject.toml", "README.md"):
        shutil.copy(ROOT / name, "source")
    build = [sys.executable, "-m", "build", "--wheel", "--no-isolation", "-o", ".", "source"]
    subprocess.run(build, check=True, capture_output=True)
    with zipfile.ZipFile(next(Path().glob("*.whl"))) as wheel:
        wheel.extractall("site")
        packed = {name for name in wheel.namelist() if ".dist-info/" not in name}
    assert packed == {
        f"{package}/{path.relative_to(f'source/{folder}')}"
        for folder, package in FOLDERS.items()
        for path in Path("source", folder).rglob("*")
        if path.is_file()
    }
    code = "import critdb; print(critdb.Catalogue().build(3), critdb.__file__)"
    environment = os.environ | {"PYTHONPATH": "site"}
    output = subprocess.check_output([sys.executable, "-c", code], env=environment, text=True)
    assert output.startswith(f"[1, 2, 3] {Path('site').resolve()}")
