"""Writes the parts of docs/ that come from the product itself. `make docs` runs it."""

import os
import subprocess
import tempfile
from pathlib import Path

import critdb
from critdb.cli.main import COMMANDS
from critdb.points.glossary import GLOSSARY
from tests.helpers import ROOT, run

INTRODUCTION = """# Commands

This page is written by `make docs`, from `--help`.

Results go to standard output, and messages to standard error. The exit status is 0 for success, an
empty result included, 1 for a failure and 2 for wrong usage. Numbers are read exactly, names ignore
letter case, and `--L` may be `--l` or `-L`.
"""


def commands():
    environment = os.environ | {"COLUMNS": "80"}
    helps = {name: run(name, "--help", env=environment).stdout for name in COMMANDS}
    return INTRODUCTION + "".join(f"\n## {n}\n\n```text\n{text}```\n" for n, text in helps.items())


def glossary():
    entries = (f"\n**{term}.** {meaning}\n" for term, meaning in GLOSSARY.values())
    return "# Glossary\n\nThis page is written by `make docs`, from the site's.\n" + "".join(
        entries
    )


PAGES = {"commands.md": commands, "glossary.md": glossary}


def draw_pictures(folder):
    """The README's table, as pdflatex sets it, and its diagram."""
    from PIL import Image, ImageOps

    with critdb.Catalogue(folder / "four.sqlite") as catalogue:
        catalogue.build(4)
        catalogue.plot("order", L=4).savefig(ROOT / "docs/order.png", dpi=200)
        catalogue.export(folder / "table.tex", L=4, standalone=True)
    for command in (
        "pdflatex -interaction=batchmode table",
        "pdftoppm -r 200 -gray table.pdf page",
    ):
        subprocess.run(command.split(), cwd=folder, check=True, capture_output=True)
    page = Image.open(folder / "page-1.pgm")
    top = page.crop((0, 0, page.width, page.height // 2))
    table = top.crop(ImageOps.invert(top).getbbox())
    ImageOps.expand(table, 16, 255).save(ROOT / "docs/table.png", optimize=True)


if __name__ == "__main__":
    for name, write in PAGES.items():
        (ROOT / "docs" / name).write_text(write())
    with tempfile.TemporaryDirectory() as scratch:
        draw_pictures(Path(scratch))
