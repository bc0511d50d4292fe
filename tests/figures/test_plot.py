import re
import subprocess
from pathlib import Path

import numpy as np
import pytest
from matplotlib.image import imread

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
    ("entropies", {"class_": "ghz"}),
]


def texts(axes):
    return [text.get_text() for text in axes.texts]


@pytest.mark.parametrize(("kind", "options"), FIGURES, ids=str)
def test_each_figure_is_a_column_wide_grey_and_uncut(catalogue, kind, options):
    catalogue.plot(kind, "figure.png", **options)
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
    assert len(names) == 8 and {"3/8:  W, BiSep", r"9/20:  $\Phi_3$"} < set(names)


def test_the_diagram_names_each_class_at_its_entropy_and_hides_no_line(catalogue):
    figure = catalogue.plot("order", L=5)
    figure.draw_without_rendering()
    (axes,) = figure.axes
    assert [text.get_position()[1] for text in axes.texts] == [float(p.entropy) for p in solved(5)]
    assert len(axes.lines) == 38 and figure.get_size_inches()[1] <= 9
    boxes = [text.get_window_extent() for text in axes.texts]
    assert all(box.count_overlaps(boxes) == 1 for box in boxes)
    for line in axes.lines:
        path = line.get_transform().transform_path(line.get_path())
        assert sum(path.intersects_bbox(box, filled=False) for box in boxes) == 2


def test_the_solid_names_every_order_of_every_point(catalogue):
    names = [text for text in texts(catalogue.plot("polytope").axes[0]) if text.isalpha()]
    assert sorted(names) == ["BiSep", "BiSep", "BiSep", "GHZ", "Sep", "W"]


def test_a_projection_shows_the_matching_points(catalogue):
    (line,) = catalogue.plot("polytope", L=5, genuine=True, coordinates=(2, 4)).axes[0].lines
    expected = [(p.beta[1], p.beta[3]) for p in solved(5) if p.genuine]
    assert np.array_equal(line.get_xydata(), np.array(expected, float))


def test_aggregates_lose_no_point(catalogue):
    for figure in (catalogue.plot("polytope", L=8), catalogue.plot("entropies", L=8)):
        assert figure.axes[0].collections[0].get_array().sum() == 32221


def test_counts_beside_the_published_ones(catalogue):
    ours, published = catalogue.plot("counts", L="5..8").axes[0].lines
    assert list(ours.get_ydata()) == [25, 118, 1107, 32221]
    assert list(published.get_ydata()) == [25, 115, 921]
    assert len(catalogue.plot("counts", class_="phi").axes[0].lines) == 1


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
