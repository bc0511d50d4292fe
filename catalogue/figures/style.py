"""What the figures share: their size, their type, and one view of three dimensions."""

import io
from collections.abc import Sequence
from itertools import combinations
from typing import Any

import numpy as np
from matplotlib import colormaps, rc_context
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure
from numpy.typing import ArrayLike, NDArray

from ..points.point import Point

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

_VIEW = np.array([[-0.42, 0.91, 0.0], [-0.22, -0.1, 0.97]])


class PaperFigure(Figure):
    """A figure that keeps its fonts when it is saved, and shows in a notebook without pyplot."""

    def savefig(self, fname: Any, **options: Any) -> None:
        # PdfPages embeds its fonts later, and must draw with the font type that it will use then.
        is_deferred = type(fname).__name__ == "PdfPages"
        with rc_context(
            {k: v for k, v in SETTINGS.items() if not is_deferred or k != "pdf.fonttype"}
        ):
            super().savefig(fname, **options)

    def _repr_png_(self) -> bytes:
        file = io.BytesIO()
        self.savefig(file, format="png", dpi=150)
        return file.getvalue()


def new_figure(height: float, width: float = COLUMN_INCHES) -> Figure:
    return PaperFigure(figsize=(width, height), layout="constrained")


def projected(points: ArrayLike) -> NDArray[np.float64]:
    return np.asarray(points, float) @ _VIEW.T


def draw_edges(axes: Axes, corners: Sequence[Sequence[float]], **style: Any) -> None:
    """Join every two corners."""
    style = {"color": "black", "linewidth": 0.7, **style}
    for pair in combinations(corners, 2):
        axes.plot(*projected(pair).T, **style)


def write(
    axes: Axes, text: str, place: ArrayLike, offset: tuple[float, float], **style: Any
) -> None:
    """Text beside a place, on the side that the offset (in points) leads to."""
    x, y = np.asarray(place, float)
    across = ("right", "center", "left")[int(np.sign(offset[0])) + 1]
    up = ("top", "center", "bottom")[int(np.sign(offset[1])) + 1]
    axes.annotate(text, (x, y), offset, textcoords="offset points", ha=across, va=up, **style)


def name_of(point: Point) -> str:
    name = point.name or point.label
    if name.startswith("Phi") and name[3:].isdigit():
        return rf"$\Phi_{name[3:]}$"
    if name.startswith("Dicke") and name[5:].isdigit():
        return f"Dicke$_{name[5:]}$"
    return r"$\mathrm{W}_3{\otimes}|1\rangle$" if name == "W3x1" else name.replace("$", r"\$")
