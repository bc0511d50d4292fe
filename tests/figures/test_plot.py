import re
import subprocess
from pathlib import Path

import numpy as np
import pytest
from matplotlib import rc_context
from matplotlib.image import imread
from matplotlib.text import Text
from matplotlib.textpath import TextPath

import critdb
from critdb.figures.style import SETTINGS, ket_text, name_of
from tests.helpers import program, run, run_without, sized, solved
from tests.states.samples import dicke

FIGURES = [
    ("polytope", {"L": 2}),
    ("polytope", {}),
    ("polytope", {"L": 5, "coordinates": "3,1"}),
    ("polytope", {"L": 8}),
    ("cube", {}),
    ("cube", {"point": "W"}),
    ("counts", {}),
    ("counts", {"genuine": True}),
    ("entropies", {}),
    ("entropies", {"L": "3..4"}),
    ("entropies", {"L": 5}),
    ("entropies", {"L": 1}),
    ("counts", {"L": 1}),
    ("order", {}),
    ("order", {"L": 1}),
    ("order", {"L": 2}),
    ("order", {"state": np.diag([0.9, 0.1, 0, 0])}),
    ("order", {"point": "L6.26.13-4-2-2-1-1"}),
    ("polytope", {"point": "L3.2.1-0-0"}),
    ("polytope", {"point": "Sep", "L": 6}),
    ("entropies", {"class_": "ghz"}),
]


def texts(axes):
    return [text.get_text() for text in axes.texts]


@pytest.mark.parametrize(("kind", "options"), sized(FIGURES[::3], FIGURES), ids=str)
def test_each_figure_is_a_column_wide_grey_and_uncut(catalogue, kind, options):
    figure = catalogue.plot(kind, "figure.png", **options)
    assert 1.5 < figure.get_size_inches()[1] < 4.5
    figure.draw_without_rendering()
    for axes in figure.axes:
        (left, right), (bottom, top) = axes.get_xlim(), axes.get_ylim()
        for line in (line for line in axes.lines if line.get_transform() == axes.transData):
            x, y = line.get_xydata().T
            assert left <= x.min() <= x.max() <= right and bottom <= y.min() <= y.max() <= top
            assert 0 < line.get_linewidth() <= 2 and 1 <= line.get_markersize() <= 10
        boxes = [Text.get_window_extent(text) for text in axes.texts if text.get_text()]
        assert all(box.padded(-1.5).count_overlaps(boxes) == 1 for box in boxes)
        assert all(figure.bbox.contains(*corner) for box in boxes for corner in box.corners())
        assert all(6 <= text.get_fontsize() <= 8 for text in axes.texts)
    pixels = imread("figure.png")[..., :3]
    assert pixels.shape[1] == round(3.4 * 300)
    assert np.ptp(pixels, axis=2).max() < 0.01 and pixels.min() < 0.1
    assert min(pixels[[0, -1]].min(), pixels[:, [0, -1]].min()) == 1


def test_the_command_writes_vector_files_that_journals_take(copy5):
    run("plot", "polytope", "--L", 3, "-o", "a.pdf")
    run("plot", "CUBE", "--class", "W", "-o", "a.svg")
    fonts = subprocess.check_output([program("pdffonts"), "a.pdf"], text=True)
    assert "TrueType" in fonts and "Type 3" not in fonts
    assert "<svg" in Path("a.svg").read_text()


@pytest.mark.parametrize("name", ["mine.pdf", "mine.eps"])
def test_a_figure_saved_from_python_has_no_type_3_font(catalogue, name):
    catalogue.plot("order", L=3).savefig(name)
    assert not re.search(rb"/Type3|/FontType 3 ", Path(name).read_bytes())


def tick_texts(axis):
    low, high = axis.get_view_interval()
    ticks = [*axis.get_majorticklabels(), *axis.get_minorticklabels()]
    return [x.get_text() for x in ticks if x.get_text() and low <= x.get_position()[1] <= high]


def legend_texts(figure):
    (legend,) = figure.legends or [figure.axes[0].get_legend()]
    return [text.get_text() for text in legend.get_texts()]


@pytest.mark.parametrize("options", [{"L": 4}, {"L": 5}, {"L": "1..4"}, {"class_": "w"}], ids=str)
def test_few_points_have_a_row_each_with_name_mark_and_entropy(catalogue, options):
    figure = catalogue.plot("entropies", **options)
    figure.draw_without_rendering()
    drawn = []
    for axes in figure.axes:
        names, entropies = tick_texts(axes.yaxis), tick_texts(axes.child_axes[0].yaxis)
        marks = {y: (x, line.get_label()) for line in axes.lines for x, y in line.get_xydata()}
        drawn += [(axes.get_title(), name, entropies[y], *marks[y]) for y, name in enumerate(names)]
    assert drawn == [
        (f"$L={p.L}$", name_of(p), str(p.entropy), float(p.entropy), p.genuine_word)
        for p in catalogue.query(**options)
    ]


def test_more_than_25_points_are_a_histogram(catalogue):
    assert not catalogue.plot("entropies", L=5).axes[0].patches
    assert catalogue.plot("entropies", L="1,5").axes[0].patches


@pytest.mark.parametrize(
    ("label", "name"),
    [
        ("L2.1.0-0", r"$\mathrm{Bell}$"),
        ("L5.10.3-3-3-3-3", r"$\mathrm{W}_{5}$"),
        ("L5.2.1-0-0-0-0", r"$∣1\rangle\,{\otimes}\,\mathrm{GHZ}_{4}$"),
        ("L5.8.2-1-1-1-1", "(2,1,1,1,1)/8"),
        ("L6.26.13-4-2-2-1-1", "(13,4,2,2,1,1)/26"),
    ],
)
def test_a_class_is_named_by_its_title_or_its_beta(catalogue, label, name):
    assert name_of(catalogue.get(label)) == name


def test_the_bar_of_a_ket_descends_below_the_digits_unlike_a_letter(catalogue):
    with rc_context(SETTINGS):
        for text in (ket_text("11"), name_of(catalogue.get("W3x1"))):
            bar, digit, *_ = TextPath((0, 0), text, size=10).to_polygons()
            assert bar[:, 1].min() < digit[:, 1].min() - 1


@pytest.mark.parametrize("L", [2, 3, 4, 5])
@pytest.mark.parametrize("kind", ["order", "entropies", "polytope"])
def test_a_legend_has_the_words_of_the_tables(catalogue, kind, L):
    figure = catalogue.plot(kind, L=L, coordinates="1,2" if kind == "polytope" else None)
    assert legend_texts(figure) == (["yes", "no"] if L < 4 else ["yes", "not always", "no"])


def test_each_outline_is_that_of_its_word_in_the_legend(catalogue):
    figure = catalogue.plot("order", L=5)
    styles = [str(patch._unscaled_dash_pattern) for patch in figure.legends[0].get_patches()]
    words = dict(zip(styles, legend_texts(figure), strict=True))
    boxes = [text.get_bbox_patch() for text in figure.axes[0].texts]
    drawn = [words[str(box._unscaled_dash_pattern)] for box in boxes]
    assert drawn == [point.genuine_word for point in solved(5)]


@pytest.mark.parametrize(
    ("L", "noise", "weight"),
    [(2, 0.5, "0.625"), (3, 0.08, "0.930"), (4, 0.08, "0.925"), (3, 0.00008, "0.999930")],
)
def test_the_fidelities_of_a_mixed_state_are_said_to_be_its_eigenvectors(
    catalogue, L, noise, weight
):
    rho = (1 - noise) * np.outer(dicke(L, 1), dicke(L, 1)) / L + noise * np.eye(2**L) / 2**L
    figure = catalogue.plot("order", state=rho)
    figure.draw_without_rendering()
    title = figure.axes[0].title
    assert "leading eigenvector" in title.get_text() and f"is {weight})" in title.get_text()
    assert all(figure.bbox.contains(*corner) for corner in title.get_window_extent().corners())


@pytest.mark.parametrize("state", [dicke(3, 1), np.outer(dicke(3, 1), dicke(3, 1)) / 3])
def test_the_fidelities_of_a_pure_state_are_its_own(catalogue, state):
    axes = catalogue.plot("order", state=state).axes[0]
    assert axes.get_title() == "Fidelity of the pure state with each class"
    assert r"$\mathrm{Sep}$: 0.444" in texts(axes)


@pytest.mark.parametrize(
    ("kind", "options"),
    [
        *(("counts", {"L": L}) for L in range(1, 9)),
        ("counts", {"class_": "w"}),
        ("counts", {"L": "7..8"}),
        ("entropies", {}),
        ("entropies", {"L": 7, "min_entropy": "0.499"}),
    ],
    ids=str,
)
def test_numbers_of_points_have_integer_ticks(catalogue, kind, options):
    figure = catalogue.plot(kind, **options)
    figure.draw_without_rendering()
    for axes in figure.axes:
        ticks = tick_texts(axes.yaxis)
        assert len(set(ticks)) == len(ticks) > 1
        assert {int(tick.replace(",", "")) for tick in ticks} <= set(axes.get_yticks())


@pytest.mark.parametrize(
    ("L", "edges", "inches"),
    [(4, 9, 3.4), (5, 38, 3.4), *sized([], [(6, 273, 7)])],
)
def test_the_diagram_joins_the_right_classes_and_hides_no_line(catalogue, L, edges, inches):
    figure = catalogue.plot("order", L=L)
    figure.draw_without_rendering()
    (axes,) = figure.axes
    assert figure.get_size_inches()[0] == inches and figure.get_size_inches()[1] <= 9.2
    assert len(axes.lines) == edges and axes.texts[0].get_fontsize() >= 6
    boxes = [text.get_window_extent() for text in axes.texts]
    assert all(box.count_overlaps(boxes) == 1 for box in boxes)
    assert all(axes.bbox.x0 < box.x0 and box.x1 < axes.bbox.x1 for box in boxes)
    at = {text.get_position(): point for text, point in zip(axes.texts, solved(L), strict=True)}
    for line in axes.lines:
        upper, lower = (at[tuple(end)] for end in line.get_xydata()[[0, -1]])
        assert lower in catalogue.borders(upper).below
        path = line.get_transform().transform_path(line.get_path())
        assert sum(path.intersects_bbox(box, filled=False) for box in boxes) == 2


def test_the_neighbourhood_of_a_class(catalogue):
    (axes,) = catalogue.plot("order", point="Phi3").axes
    assert texts(axes) == [r"$\mathrm{W}_{4}$", r"$\mathrm{BiSep}$", r"$\Phi_3$", r"$\Phi_2$"]
    assert np.argmax([text.get_bbox_patch().get_linewidth() for text in axes.texts]) == 2


def test_the_polytope_of_a_class(catalogue):
    (axes,) = catalogue.plot("polytope", point="Phi3").axes
    assert (axes.get_xlabel(), axes.get_ylabel()) == ("$λ_1$", "$λ_4$")
    corners = {(0.25, 0), (0.5, 0), (0.5, 0.5), (1 / 6, 1 / 6)}
    assert set(map(tuple, axes.patches[-1].get_xy())) == corners
    assert axes.lines[-1].get_xydata().tolist() == [[0.2, 0.1]]
    (axes,) = catalogue.plot("polytope", point="W", L=3).axes
    *_, corners, beta = (line.get_xydata() for line in axes.lines)
    assert len(corners) == 4 and np.allclose(corners.sum(axis=0), 6 * beta)
    assert len({x.get_xydata().sum(axis=0).tobytes() for x in axes.lines if x.get_lw() == 1.1}) == 6


def test_a_histogram_puts_each_entropy_in_its_bin(catalogue):
    panels = catalogue.plot("entropies", L="6..7").axes
    axes = panels[-1]
    assert "logarithmic" in axes.get_xlabel() and panels[0].get_xlim() == axes.get_xlim()
    ticks = {tick.get_text(): tick.get_position()[0] for tick in axes.get_xticklabels()}
    assert [ticks[x] for x in ("0", "0.4", "0.49", "0.499")] == [np.log10(2), 1, 2, 3]
    for L, panel in zip((6, 7), panels, strict=True):
        heights, edges, _ = panel.patches[0].get_data()
        assert texts(panel) == [f"$L={L}$"] and heights[-1] == 1
        assert edges[-2] < ticks["1/2"] < edges[-1]
        below = [sum(p.entropy < 0.5 - 10**-edge for p in solved(L)) for edge in edges[1:-1]]
        assert heights.cumsum()[:-1].tolist() == below


def test_the_solid_names_every_order_of_every_point(catalogue):
    names = re.findall(r"mathrm\{(\w+)", " ".join(texts(catalogue.plot("polytope").axes[0])))
    assert sorted(names) == ["BiSep", "BiSep", "BiSep", "GHZ", "Sep", "W"]


def test_a_projection_shows_the_matching_points(catalogue):
    (line,) = catalogue.plot("polytope", L=5, genuine=True, coordinates=(2, 4)).axes[0].lines
    expected = [(p.beta[1], p.beta[3]) for p in solved(5) if p.genuine]
    assert np.array_equal(line.get_xydata(), np.array(expected, float))


def test_aggregates_lose_no_point(catalogue):
    assert catalogue.plot("entropies", L=8).axes[0].patches[0].get_data().values.sum() == 32221
    cells = catalogue.plot("polytope", L=8, coordinates="2,5").axes[0].collections[0].get_array()
    places = np.array([point.beta[4::-3] for point in catalogue.query(L=8)], float)
    expected = np.histogram2d(*(200 * places + 0.5 + 1e-9).T, bins=np.arange(102))[0]
    assert np.array_equal(cells.filled(0), expected)


def test_counts_beside_the_published_ones(catalogue):
    ours, published = catalogue.plot("counts", L="5..8").axes[0].lines
    assert list(ours.get_ydata()) == [25, 118, 1107, 32221]
    assert list(published.get_ydata()) == [25, 115, 921]
    assert len(catalogue.plot("counts", class_="phi").axes[0].lines) == 1
    assert list(catalogue.plot("counts", L=4).axes[0].lines[0].get_ydata()) == [1, 2, 4, 9]


def test_the_cube_weighs_the_spanning_vertices(catalogue):
    (axes,) = catalogue.plot("cube", point="L3.6.1-1-1").axes
    weighted = [text for text in texts(axes) if ":" in text]
    assert weighted == [rf"$∣{ket}\rangle$: 1/3" for ket in ("011", "101", "110")]


@pytest.mark.parametrize(
    ("kind", "options", "message"),
    [
        ("pie", {}, "Choose from"),
        ("cube", {"L": 4}, "three qubits, not for L = 4"),
        ("cube", {"point": "Phi3"}, "No point for L = 3"),
        ("polytope", {"L": "3..4"}, "one L"),
        ("polytope", {"L": 9}, "not built"),
        ("polytope", {"L": 4, "coordinates": "1,5"}, "from 1 to 4"),
        ("polytope", {"point": "W", "L": 8}, "only one inequality"),
        (
            "polytope",
            {"point": "Phi3", "genuine": True},
            "cannot be combined with any filter except --L",
        ),
        ("order", {"L": 7}, "up to 6"),
        ("counts", {"point": "W"}, "only to the figures polytope, cube and order, not to counts"),
        ("entropies", {"entropy": "1/1000"}, "nothing to draw"),
        ("counts", {"output": "a.jpg"}, "must end in"),
    ],
)
def test_mistakes_write_nothing(catalogue, kind, options, message):
    with pytest.raises(critdb.CritdbError, match=message):
        catalogue.plot(kind, **{"output": "a.pdf", **options})
    assert list(Path().iterdir()) == []


def test_a_missing_extra(copy5):
    result = run_without("matplotlib", "plot", "counts", "-o", "a.pdf")
    assert result.returncode == 1 and "pip install 'critdb[plot]'" in result.stderr
