import re
import subprocess
from pathlib import Path

import numpy as np
import pytest
from matplotlib.image import imread
from matplotlib.text import Text

import critdb
from tests.helpers import program, run, run_without, solved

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
    ("order", {}),
    ("order", {"point": "L6.26.13-4-2-2-1-1"}),
    ("polytope", {"point": "L3.2.1-0-0"}),
    ("polytope", {"point": "Sep", "L": 6}),
    ("entropies", {"class_": "ghz"}),
]


def texts(axes):
    return [text.get_text() for text in axes.texts]


@pytest.mark.parametrize(("kind", "options"), FIGURES, ids=str)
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


def test_few_points_are_named_levels(catalogue):
    names = texts(catalogue.plot("entropies", L=4).axes[0])
    assert len(names) == 8 and {r"3/8:  $\mathrm{W}$, $\mathrm{BiSep}$", r"9/20:  $\Phi_3$"} < set(
        names
    )


@pytest.mark.parametrize(
    ("L", "edges", "inches"),
    [(4, 9, 3.4), (5, 38, 3.4), pytest.param(6, 273, 7, marks=pytest.mark.slow)],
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
    assert texts(axes) == [r"$\mathrm{W}$", r"$\mathrm{BiSep}$", r"$\Phi_3$", r"$\Phi_2$"]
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
    (axes,) = catalogue.plot("entropies", L="6..7").axes
    assert "logarithmic" in axes.get_xlabel() and axes.get_yscale() == "log"
    ticks = {tick.get_text(): tick.get_position()[0] for tick in axes.get_xticklabels()}
    assert [ticks[x] for x in ("0", "0.4", "0.49", "0.499")] == [np.log10(2), 1, 2, 3]
    for L, curve in zip((7, 6), axes.patches, strict=True):
        heights, edges, _ = curve.get_data()
        assert curve.get_label() == f"$L={L}$" and heights[-1] == 1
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
    assert weighted == [rf"$|{ket}\rangle$: 1/3" for ket in ("011", "101", "110")]


@pytest.mark.parametrize(
    ("kind", "options", "message"),
    [
        ("pie", {}, "Choose from"),
        ("cube", {"L": 4}, "three qubits"),
        ("cube", {"point": "Phi3"}, "No point for L = 3"),
        ("polytope", {"L": "3..4"}, "one L"),
        ("polytope", {"L": 9}, "not built"),
        ("polytope", {"L": 4, "coordinates": "1,5"}, "from 1 to 4"),
        ("polytope", {"point": "W", "L": 7}, "only one inequality"),
        ("polytope", {"point": "Phi3", "genuine": True}, "in place of filters"),
        ("order", {"L": 7}, "up to 6"),
        ("counts", {"point": "W"}, "for the cube"),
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
    assert result.returncode == 1 and "pip install '.[plot]'" in result.stderr
