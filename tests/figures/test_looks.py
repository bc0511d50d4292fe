"""Every mark of some figures, as they were when they were last looked at."""

import numpy as np
import pytest
from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.colors import to_hex
from matplotlib.text import Annotation

from critdb.figures import arrangement, order, polytope, style
from tests.approved import assert_approved, brief
from tests.helpers import solved


def summary(values):
    """A few numbers as they are, and of many their count and two weighted sums."""
    values = np.round(np.array(values, float).ravel(), 6)
    if len(values) <= 6:
        return values
    return len(values), *(round(values @ np.linspace(1, 2, len(values)) ** n, 4) for n in (1, 3))


def of_line(line):
    marks = [line.get_marker(), line.get_ms(), line.get_mew(), to_hex(line.get_mfc())]
    stroke = [line.get_ls(), line.get_lw(), to_hex(line.get_color()), line.get_zorder()]
    return [*stroke, *(marks if marks[0] != "None" else [])], line.get_xydata()


def of_patch(patch):
    colours = [to_hex(x, keep_alpha=True) for x in (patch.get_facecolor(), patch.get_edgecolor())]
    return [*colours, patch.get_linewidth(), patch.get_linestyle(), patch.get_zorder()]


def of_text(text):
    facts = [text.get_text(), summary(text.get_position()), text.get_ha(), text.get_va()]
    facts += [text.get_fontsize(), to_hex(text.get_color())]
    facts += [summary(text.xy)] if isinstance(text, Annotation) else []
    if box := text.get_bbox_patch():
        facts += [*of_patch(box), box.get_boxstyle().pad]
    if arrow := getattr(text, "arrow_patch", None):
        facts += [*of_patch(arrow), arrow.shrinkA, arrow.shrinkB]
    return facts


def of_legend(key):
    spacing = [key.borderpad, key.handlelength, key.handletextpad, key.columnspacing, key._ncols]
    handles = [of_patch(x) for x in key.get_patches()]
    return [(x.get_text(), x.get_fontsize()) for x in key.get_texts()], key._loc, spacing, handles


def marks_of(figure):
    yield ["inches", figure.get_size_inches(), *map(of_legend, figure.legends)]
    for axes in figure.axes + [x for x in figure.axes[0].child_axes if isinstance(x, Axes)]:
        words = [axes.get_title(), axes.title.get_fontsize(), axes.get_xlabel(), axes.get_ylabel()]
        yield [
            *words,
            summary([axes.get_xlim(), axes.get_ylim()]),
            summary(axes.get_position().bounds),
        ]
        if axes.axison:
            yield [[name for name, spine in axes.spines.items() if spine.get_visible()]]
            for axis in (axes.xaxis, axes.yaxis):
                if (
                    type(axis.get_major_locator()).__name__ == "FixedLocator"
                    and axis.get_majorticklabels()
                ):
                    first = axis.get_major_ticks()[0]
                    ticks = [x.get_text() for x in axis.get_majorticklabels()]
                    sizes = (
                        first.label1.get_fontsize(),
                        first.tick1line.get_ms(),
                        first.gridline.get_lw(),
                    )
                    yield [ticks, summary(axis.get_ticklocs()), *sizes]
        alike = {}
        for stroke, places in map(of_line, axes.lines):
            alike.setdefault(brief(stroke), []).append(places)
        yield from ([stroke, summary(np.vstack(places))] for stroke, places in alike.items())
        yield from ([*of_patch(x), summary(x.get_path().vertices)] for x in axes.patches)
        yield from map(of_text, axes.texts[:9])
        yield from (
            [x.get_zorder(), x.get_rasterized(), summary(x.get_coordinates()[0])]
            for x in axes.collections[:1]
            if hasattr(x, "get_coordinates") and axes.get_xlabel()
        )
        if key := axes.get_legend():
            yield of_legend(key)


@pytest.fixture
def fixed_widths(monkeypatch):
    """The widths of words depend on the version of FreeType."""
    monkeypatch.setattr(order, "_ems", lambda name: len(name) / 4)


FIGURES = [
    ("polytope", {}),
    ("polytope", {"L": 2}),
    ("polytope", {"L": 4, "coordinates": "4,1"}),
    ("polytope", {"L": 6}),
    ("polytope", {"L": 7, "coordinates": "2,3"}),
    ("polytope", {"point": "W", "L": 3}),
    ("polytope", {"point": "Phi2", "coordinates": "2,3"}),
    ("polytope", {"point": "TriSep", "coordinates": "1,3"}),
    ("cube", {"point": "W"}),
    ("cube", {"class_": "Sep,BiSep,GHZ"}),
    ("counts", {"L": 3}),
    ("counts", {"L": 7}),
    ("entropies", {"L": "3..4"}),
    ("entropies", {"L": 5}),
    ("entropies", {"L": 6}),
    ("entropies", {"L": "2..7"}),
    ("entropies", {"L": "5..6", "max_entropy": "1/3"}),
    ("order", {}),
    ("order", {"point": "Phi3"}),
    ("order", {"L": 5}),
]


@pytest.mark.parametrize(("kind", "options"), FIGURES, ids=str)
def test_a_figure(catalogue, fixed_widths, kind, options):
    figure = catalogue.plot(kind, **options)
    assert_approved("figures", f"{kind} {options}", marks_of(figure), rel=1e-4)


@pytest.mark.parametrize("coordinates", ["1,3", "3,1"])
def test_points_in_cells(catalogue, monkeypatch, coordinates):
    def drawn(most):
        monkeypatch.setattr(polytope, "_MOST_MARKS", most)
        return catalogue.plot("polytope", L=4, coordinates=coordinates)

    assert drawn(9).axes[0].lines and not drawn(8).axes[0].lines
    assert_approved("figures", f"cells {coordinates}", marks_of(drawn(8)), rel=1e-4)


@pytest.mark.parametrize("least", [None, 0.2, 0.995])
@pytest.mark.parametrize("has_axis", [False, True])
def test_a_diagram_with_shades_or_too_many_entropies(fixed_widths, monkeypatch, least, has_axis):
    monkeypatch.setattr(order, "_MOST_LEVELS", 3 + has_axis)
    shades = dict(zip(solved(3), np.linspace(least, 1, 4), strict=True)) if least else {}
    with rc_context(style.SETTINGS):
        figure = order.diagram(solved(3), [(1, 0), (3, 1), (3, 2)], shades, None)
    assert figure.axes[0].axison == has_axis
    assert_approved("figures", f"shades from {least}, axis {has_axis}", marks_of(figure), rel=1e-4)


def test_a_wide_or_tall_diagram_fits_a_page(fixed_widths):
    points = solved(6)[-34:]
    with rc_context(style.SETTINGS):
        for case, (some, pairs) in enumerate(
            [
                (points[:30], []),
                (points[:14], [(n + 1, n) for n in range(13)]),
                (solved(6)[:45], [(n + 9, n) for n in range(36)]),
            ]
        ):
            figure = order.diagram(some, pairs, {}, None)
            facts = [
                figure.get_size_inches(),
                figure.axes[0].get_xlim(),
                figure.axes[0].texts[0].get_fontsize(),
            ]
            assert_approved("figures", f"size of a diagram {case}", facts, rel=1e-4)


def test_the_width_of_a_word_and_the_settings():
    with rc_context(style.SETTINGS):
        assert order._ems("0000") == pytest.approx(2, 0.04)
        assert order._ems("$0000$") == pytest.approx(2, 0.1)
    shades = [to_hex(style.GREYS(x)) for x in (0.0, 1.0)]
    assert_approved("figures", "settings", [style.SETTINGS, style.GREYS.N, shades])


def test_a_ladder_is_arranged_with_no_crossing():
    rows, edges = [0, 0, 0, 1, 1, 1, 2], [(3, 2), (4, 0), (5, 1), (6, 3), (6, 4), (6, 1)]
    places, paths = arrangement.arranged(rows, [2, 4, 2, 1, 1, 1, 3], 0.5, edges)
    assert np.argsort(places[[2, 0, 1]]).tolist() == np.argsort(places[[3, 4, 5]]).tolist()
    assert abs(places[1] - places[0]) >= 3.5 - 1e-9 and [len(x) for x in paths] == [2] * 5 + [3]
    links, ranks = np.array([[2, 0], [3, 1], [4, 2]]), np.array([0.2, 0.7, 0.7, 0.2, 0.5])
    assert arrangement._crossings(ranks, np.array([0, 0, 1, 1, 2]), links) == 2
    assert_approved("figures", "a ladder", [places, *paths], rel=1e-4)
