"""Templates to responses. Everything that they insert is escaped."""

from typing import Any

from fastapi.responses import HTMLResponse
from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup, escape

from ..basics.ranges import range_text
from ..basics.rationals import decimal_text
from ..points.fields import DECIMAL, FACTS, FIELDS, NEIGHBOUR_HEADINGS, TITLE, title_note
from ..points.filter_table import FILTERS
from ..points.filters import SORT_KEYS
from ..points.glossary import GLOSSARY
from ..points.inequalities import ALWAYS, NO_INEQUALITY, only_inequality
from ..points.naming import CLASSES, NAMES
from ..points.notation import MOST_FACE_KETS
from ..points.point import Point
from ..reading.forms import FORMS
from ..states.answer import GAP
from ..version import RELEASE_YEAR, __version__
from . import markup, quotas
from .advice import for_the_site

# The glossary's entry for each heading that has one.
_ANCHORS = {term: anchor for anchor, (term, _) in GLOSSARY.items()} | {
    "β, in your qubit order": "beta",
    "maximal entropy": "entropy",
    "genuinely entangled": "genuine",
    "SLOCC orbit dimension": "orbit",
}
# The search's columns. Those marked True are left out on a phone.
_COLUMNS = (
    (FIELDS["label"], False),
    (FIELDS["entropy"], False),
    (DECIMAL._replace(brief=lambda point: decimal_text(point.entropy, 6)), False),
    (TITLE, False),
    *((FIELDS[key], True) for key in ("genuine", "depth", "dimension", "morse_index")),
)


def _row_of(point: Point, root: str) -> Markup:
    """A template takes three times as long over a page of these."""
    label, *others = (escape(field.cell(point)) for field, _ in _COLUMNS)
    cells = [f'<a href="{escape(root)}/points/{label}">{label}</a>', *others]
    kinds = (' class="wide"' if is_wide else "" for _, is_wide in _COLUMNS)
    row = "".join(f"<td{kind}>{cell}</td>" for kind, cell in zip(kinds, cells, strict=True))
    return Markup(f"<tr>{row}</tr>")


_TEMPLATES = Environment(
    loader=PackageLoader(__package__),
    autoescape=True,
    auto_reload=False,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
_TEMPLATES.globals.update(
    math=markup,
    quotas=quotas,
    version=__version__,
    release_year=RELEASE_YEAR,
    filters=FILTERS,
    suggested_classes=(*CLASSES, *sorted(NAMES.keys() - {"W3x1"})),
    sorts=SORT_KEYS,
    glossary=GLOSSARY,
    anchors=_ANCHORS,
    fields=FIELDS,
    # The name and the type mostly repeat the title, so they come last.
    point_facts=sorted(FACTS, key=lambda field: field.key in ("name", "class")),
    title_note=title_note,
    searchable=("class", "entropy", "depth", "dimension"),
    neighbour_headings=NEIGHBOUR_HEADINGS,
    always=ALWAYS,
    no_inequality=NO_INEQUALITY,
    gap=GAP,
    text_forms=[form.name for form in FORMS if form.source is not bytes],
    only_inequality=only_inequality,
    columns=_COLUMNS,
    row_of=_row_of,
    most_kets=MOST_FACE_KETS,
)
_TEMPLATES.filters.update(
    grouped="{:,}".format,
    unbroken=markup.unbroken,
    plainly=for_the_site,
    qubits=range_text,
)


def render(root: str, template: str, status: int = 200, **values: Any) -> HTMLResponse:
    page = _TEMPLATES.get_template(f"{template}.html")
    return HTMLResponse(page.render(values, root=root), status)
