"""The words on each figure, and the rules of its layout."""

from threading import Event, Thread, current_thread

import numpy as np
import pytest
from matplotlib import rc_context, rcParams

from critdb.figures import arrangement, drawing, order, polytope, style
from tests.approved import assert_approved
from tests.helpers import solved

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


def words_of(figure):
    legends = [*figure.legends, *filter(None, (axes.get_legend() for axes in figure.axes))]
    for axes in figure.axes:
        yield [axes.get_title(), axes.get_xlabel(), axes.get_ylabel()]
        yield [text.get_text() for text in axes.texts]
    for legend in legends:
        yield [text.get_text() for text in (legend.get_title(), *legend.get_texts())]


@pytest.mark.parametrize(("kind", "options"), FIGURES, ids=str)
def test_the_words_on_a_figure(catalogue, kind, options):
    lines = ("; ".join(filter(None, words)) for words in words_of(catalogue.plot(kind, **options)))
    assert_approved("figures", f"{kind} {options}", "\n".join(filter(None, lines)))


@pytest.mark.parametrize("coordinates", ["1,3", "3,1"])
def test_too_many_points_are_drawn_as_cells(catalogue, monkeypatch, coordinates):
    def drawn(most):
        monkeypatch.setattr(polytope, "_MOST_MARKS", most)
        return catalogue.plot("polytope", L=4, coordinates=coordinates).axes[0]

    assert drawn(9).lines and not drawn(8).lines and drawn(8).collections


@pytest.mark.parametrize("has_axis", [False, True])
def test_a_diagram_with_too_many_entropies_has_no_axis(monkeypatch, has_axis):
    monkeypatch.setattr(order, "_MOST_LEVELS", 3 + has_axis)
    with rc_context(style.SETTINGS):
        figure = order.diagram(solved(3), [(1, 0), (3, 1), (3, 2)], {}, None)
    assert figure.axes[0].axison == has_axis


def test_a_wide_or_tall_diagram_fits_a_page():
    points = solved(6)[-34:]
    for some, pairs in [
        (points[:30], []),
        (points[:14], [(n + 1, n) for n in range(13)]),
        (solved(6)[:45], [(n + 9, n) for n in range(36)]),
    ]:
        with rc_context(style.SETTINGS):
            figure = order.diagram(some, pairs, {}, None)
        assert (figure.get_size_inches() <= (7.1, 9.5)).all()
        assert figure.axes[0].texts[0].get_fontsize() >= 5


def test_the_width_of_a_word():
    with rc_context(style.SETTINGS):
        assert order._ems("0000") == pytest.approx(2, 0.04)
        assert order._ems("$0000$") == pytest.approx(2, 0.1)


def test_a_ladder_is_arranged_with_no_crossing():
    rows, edges = [0, 0, 0, 1, 1, 1, 2], [(3, 2), (4, 0), (5, 1), (6, 3), (6, 4), (6, 1)]
    places, paths = arrangement.arranged(rows, [2, 4, 2, 1, 1, 1, 3], 0.5, edges)
    assert np.argsort(places[[2, 0, 1]]).tolist() == np.argsort(places[[3, 4, 5]]).tolist()
    assert abs(places[1] - places[0]) >= 3.5 - 1e-9 and [len(x) for x in paths] == [2] * 5 + [3]
    links, ranks = np.array([[2, 0], [3, 1], [4, 2]]), np.array([0.2, 0.7, 0.7, 0.2, 0.5])
    assert arrangement._crossings(ranks, np.array([0, 0, 1, 1, 2]), links) == 2


def test_concurrent_plots_leave_matplotlibs_settings_as_they_were(catalogue, monkeypatch):
    """The second plot tries to start inside the first, and to end after it."""
    before, draw = dict(rcParams), drawing._draw
    second_is_inside, first_is_over = Event(), Event()
    second = Thread(target=lambda: catalogue.plot("counts", L=2))

    def overlapping(*arguments):
        if current_thread() is second:
            second_is_inside.set()
            first_is_over.wait(30)
        else:
            second.start()
            second_is_inside.wait(0.5)
        return draw(*arguments)

    monkeypatch.setattr(drawing, "_draw", overlapping)
    catalogue.plot("counts", L=2)
    first_is_over.set()
    second.join()
    assert second_is_inside.is_set() and dict(rcParams) == before
