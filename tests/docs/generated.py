"""Writes the parts of docs/ that come from the product itself. `make docs` runs it."""

import os
import re
import subprocess
import tempfile
from collections import defaultdict
from pathlib import Path
from unittest import mock

import critdb
from critdb.cli.main import COMMANDS
from critdb.points.glossary import GLOSSARY
from critdb.reading.forms import FORMS
from tests.helpers import ROOT, run

INTRODUCTION = """# Commands

<!-- `make docs` writes this page from --help. -->

This page shows the `--help` of each command. An option that several commands share is listed once.
The [glossary](glossary.md) defines the terms.

Results go to standard output, and messages to standard error. The exit status is 0 for success,
even if the result is empty, 1 for a failure, and 2 for incorrect usage. In filters, numbers such as
`9/20` and `0.45` are read exactly. Names may be in upper or lower case.
"""
GLOSSARY_INTRODUCTION = """# Glossary

<!-- `make docs` writes this page from catalogue/points/glossary.py. -->

The terms are ordered so that the page can be read from the top. `critdb glossary` prints them too.
"""


@mock.patch.dict(os.environ, COLUMNS="80")
def commands():
    page, first_with = INTRODUCTION, {}
    for name in COMMANDS:
        head, _, rest = run(name, "--help").stdout.partition("Options:\n")
        own, shared = [], defaultdict(list)
        for option in re.split(r"(?m)^(?=  -)", rest):
            first = first_with.setdefault(" ".join(option.split()), name)
            if option.startswith("  -") and "Show this message" not in option:
                flag = re.search(r"--[\w-]+", option)[0]
                if first == name:
                    own.append(option)
                else:
                    shared[first].append(f"`{flag}`")
        listed = f"Options:\n{''.join(own)}" if own else ""
        page += f"\n## {name}\n\n```text\n{(head + listed).rstrip()}\n```\n"
        if others := [f"{', '.join(flags)} (see [{n}](#{n}))" for n, flags in shared.items()]:
            page += f"\nThis command also accepts {'; '.join(others)}.\n"
    return page


def glossary():
    entries = (f"\n### {term}\n\n{meaning}\n" for term, meaning in GLOSSARY.values())
    return GLOSSARY_INTRODUCTION + "".join(entries)


def input_formats():
    """Only the table of forms is generated. The rest of the page is kept as it is."""
    rows = ["| form | what it is | example, or origin |", "| --- | --- | --- |"]
    for form in FORMS:
        example = form.example.replace("|", "&#124;").replace("\n", "<br>")
        rows.append(f"| `{form.name}` | {form.description} | <code>{example}</code> |")
    table = "\n".join(rows) + "\n"
    page = (ROOT / "docs/input.md").read_text("utf-8")
    return re.sub(r"(?m)^\| form \|.*\n(?:\|.*\n)*", lambda _: table, page, count=1)


PAGES = {"commands.md": commands, "glossary.md": glossary, "input.md": input_formats}
PAGE_WITH_TABLE = r"""\documentclass{article}
\setlength{\textwidth}{14cm}\pagestyle{empty}
\begin{document}\input{four}\end{document}
"""


def draw_pictures(folder):
    """The README's table, as pdflatex sets it, and the figures of the guides."""
    from PIL import Image, ImageOps

    with critdb.Catalogue(folder / "four.sqlite") as catalogue:
        catalogue.build(4)
        catalogue.plot("order", L=4).savefig(ROOT / "docs/order.png", dpi=200)
        state = "|0000> + |0011> + |1100> + |1111> + |0110>"
        catalogue.plot("polytope", state=state).savefig(ROOT / "docs/polytope.png", dpi=200)
        catalogue.export(folder / "four.tex", L=4, caption="The classes of four qubits.")
    (folder / "table.tex").write_text(PAGE_WITH_TABLE)
    for command in (
        "pdflatex -interaction=batchmode table",
        "pdftoppm -r 200 -gray table.pdf page",
    ):
        subprocess.run(command.split(), cwd=folder, check=True, capture_output=True)
    page = Image.open(folder / "page-1.pgm")
    table = page.crop(ImageOps.invert(page).getbbox())
    ImageOps.expand(table, 16, 255).save(ROOT / "docs/table.png", optimize=True)


def run_notebook(folder):
    """It is kept with its outputs, so that it reads well unopened."""
    import nbformat
    from nbclient import NotebookClient

    notebook = nbformat.read(ROOT / "docs/example.ipynb", 4)
    NotebookClient(notebook, record_timing=False).execute(cwd=folder)
    notebook.metadata.pop("language_info", None)
    nbformat.write(notebook, ROOT / "docs/example.ipynb")


if __name__ == "__main__":
    for name, write in PAGES.items():
        (ROOT / "docs" / name).write_text(write())
    with tempfile.TemporaryDirectory() as scratch:
        draw_pictures(Path(scratch))
        run_notebook(scratch)
