"""What the figures share: their size, their type, and their views of three dimensions."""

import io
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import combinations
from threading import RLock
from typing import Any

import numpy as np
from matplotlib import colormaps, rc_context
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from numpy.typing import ArrayLike

from ..basics.forks import after_fork
from ..basics.vectors import Reals
from ..points.notation import TEXT
from ..points.point import Point
from ..points.titles import title_in_latex

COLUMN_INCHES = 3.4
PAGE_INCHES = 7.0
SETTINGS: dict[Any, Any] = {
    "font.size": 8,
    "font.family": "STIXGeneral",
    "mathtext.fontset": "stix",
    "axes.linewidth": 0.6,
    "legend.frameon": False,
    "savefig.dpi": 300,
    # Journals refuse Type 3 fonts.
    "pdf.fonttype": 42,
    "ps.fonttype": 42,
    "svg.hashsalt": "critdb",
}
# Even the lightest shade must stand out from an empty cell.
GREYS = ListedColormap(colormaps["Greys"](np.linspace(0.35, 1, 128)))

# The keys are the words of the tables' column "genuine". Marks that coincide stay distinguishable.
MARKERS: dict[str, dict[str, Any]] = {
    "yes": {"marker": "o", "markerfacecolor": "black"},
    "not always": {"marker": "s", "markerfacecolor": "none"},
    "no": {"marker": "x"},
}
GENUINE_HEADING = "genuinely entangled"
# The font's ordinary bar has the height of the letter l. This one has the height of the bracket.
_KET_BAR = "\N{DIVIDES}"

# The rows are the directions in space that point right and up. From the side, GHZ's corner of the
# polytope stands clear of W's.
FRONT = np.array([[-0.42, 0.91, 0.0], [-0.22, -0.1, 0.97]])
SIDE = np.array([[0.25, 0.97, 0.0], [-0.38, 0.1, 0.92]])


class _Turns:
    """Matplotlib's settings belong to the whole process, so threads take turns to change them."""

    lock = RLock()


after_fork(lambda: setattr(_Turns, "lock", RLock()))


@contextmanager
def paper_style(without: str = "") -> Iterator[None]:
    with _Turns.lock, rc_context({key: x for key, x in SETTINGS.items() if key != without}):
        yield


class PaperFigure(Figure):
    """A figure that keeps its fonts when it is saved, and shows in a notebook without pyplot."""

    def savefig(self, fname: Any, **options: Any) -> None:
        # PdfPages embeds its fonts later, and must draw with the font type that it will use then.
        is_deferred = type(fname).__name__ == "PdfPages"
        with paper_style(without="pdf.fonttype" if is_deferred else ""):
            super().savefig(fname, **options)

    def _repr_png_(self) -> bytes:
        file = io.BytesIO()
        self.savefig(file, format="png", dpi=150)
        return file.getvalue()


def new_figure(height: float, width: float = COLUMN_INCHES) -> Figure:
    return PaperFigure(figsize=(width, height), layout="constrained")


def draw_edges(axes: Axes, places: ArrayLike, **style: Any) -> None:
    """Join every two places."""
    style = {"color": "black", "linewidth": 0.7, **style}
    for pair in combinations(np.asarray(places), 2):
        axes.plot(*np.transpose(pair), **style)


def projected(points: ArrayLike, view: Reals = FRONT) -> Reals:
    return np.asarray(points, float) @ view.T


def write(
    axes: Axes, text: str, place: ArrayLike, offset: tuple[float, float], **style: Any
) -> None:
    """Text beside a place, on the side that the offset (in points) leads to."""
    x, y = np.asarray(place, float)
    across = ("right", "center", "left")[int(np.sign(offset[0])) + 1]
    up = ("top", "center", "bottom")[int(np.sign(offset[1])) + 1]
    axes.annotate(text, (x, y), offset, textcoords="offset points", ha=across, va=up, **style)


def draw_marks(axes: Axes, places: Reals, genuine_word: str, size: float) -> None:
    """Unjoined marks, whose shape says whether their classes are genuinely entangled."""
    axes.plot(
        *places.T,
        linestyle="none",
        color="black",
        markersize=size,
        markeredgewidth=size / 6,
        label=genuine_word,
        **MARKERS[genuine_word],
    )


def add_genuine_legend(figure: Figure, handles: Sequence[Artist]) -> None:
    """A legend below the axes, for handles that are labelled with the keys of `MARKERS`."""
    figure.legend(
        handles=handles,
        title=GENUINE_HEADING,
        loc="outside lower center",
        ncols=len(handles),
        fontsize=7,
        title_fontsize=7,
        borderpad=0,
        handletextpad=0.4,
    )


def set_count_ticks(axis: Axis, intervals: int) -> None:
    """Ticks at integers, which are written out in full."""
    axis.set_major_locator(MaxNLocator(intervals, integer=True, steps=[1, 2, 5, 10]))
    axis.set_major_formatter("{x:,.0f}")


def ket_text(digits: str) -> str:
    return rf"${_KET_BAR}{digits}\rangle$"


def name_of(point: Point) -> str:
    """The title of the class, or its β if it has none."""
    if not point.class_title:
        return TEXT.vector(point.beta)
    formula = title_in_latex(point.class_title)
    return formula.replace("|", _KET_BAR).replace(r"{\otimes}", r"\,{\otimes}\,")
