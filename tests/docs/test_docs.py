import doctest
import re
import shlex
import shutil
from pathlib import Path

import pytest

import critdb
from critdb.store.tables import metadata
from tests.docs import generated
from tests.helpers import CRITDB, ROOT, run_here, sql

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"(?ms)^```{language}\n(.*?)^```", page.read_text())


def pages_with(language):
    pages = [page for page in PAGES if blocks(page, language)]
    return pytest.mark.parametrize("page", pages, ids=lambda page: page.name)


@pytest.fixture
def six(sqlite6):
    shutil.copy(sqlite6, "critdb.sqlite")


@pages_with("console")
@pytest.mark.slow
def test_commands_print_what_is_shown(six, page):
    for block in blocks(page, "pycon"):
        if "np.save" in block:  # It makes a file for the commands.
            run_python(block, page)
    for example in re.split(r"(?m)^\$ critdb ", "".join(blocks(page, "console")))[1:]:
        command, _, shown = example.partition("\n")
        result = run_here([CRITDB, *shlex.split(command)], merges_streams=True)
        # A command reports its progress only if it runs for long, as it may on a busy machine.
        assert re.sub(r"(?m)^.*: \d+% done.*\n", "", result.stdout) == shown
        assert (result.returncode != 0) == shown.startswith("Error")


@pages_with("pycon")
def test_python_examples(six, page):
    run_python("\n".join(blocks(page, "pycon")), page)


def run_python(examples, page):
    test = doctest.DocTestParser().get_doctest(examples, {}, page.name, None, None)
    assert doctest.DocTestRunner().run(test).failed == 0


@pages_with("sql")
@pytest.mark.slow
def test_sql_examples(either_db, page):
    assert all(sql(either_db, query) for query in blocks(page, "sql"))


@pytest.mark.parametrize("name", generated.PAGES)
@pytest.mark.slow
def test_a_generated_page_is_current(name):
    assert (ROOT / "docs" / name).read_text() == generated.PAGES[name](), "Run `make docs`."


def test_every_column_and_public_name_is_documented():
    schema, python = ((ROOT / "docs" / name).read_text() for name in ("databases.md", "python.md"))
    assert all(f"`{column.name}`" in schema for t in metadata.sorted_tables for column in t.c)
    names = [*critdb.__all__, *vars(critdb.Catalogue)]
    assert [name for name in names if name[0] != "_" and f"`{name}" not in python] == []


def anchors_in(page):
    """Those that GitHub makes from the headings, and those that are written out."""
    text = page.read_text()
    headings = re.findall(r"(?m)^#+ (.*)", text)
    slugs = {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}
    return slugs | set(re.findall(r'<a id="(.*?)"', text))


def test_links_lead_somewhere():
    for page in [*PAGES, ROOT / "CHANGELOG.md", ROOT / "benchmarks/README.md"]:
        links = re.findall(r'(?:\]\(|src=")([\w./]*)(?:#([\w-]+))?[)"]', page.read_text())
        for path, anchor in links:
            target = Path(page.parent, path) if path else page
            assert target.exists(), (page.name, path)
            assert not anchor or anchor in anchors_in(target), (page.name, path, anchor)


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text()
    assert [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in readme] == []
