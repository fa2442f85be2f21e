"""The sheet that a sketch is drawn on: places are in mm, and the sizes of marks in points."""

from typing import Any, Protocol

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import PathPatch
from matplotlib.path import Path

from kcal.display.figures import INK, mathtext

BODY = "#eef1f4"


class Pen(Protocol):
    """What marks are drawn with. A `point` is the unit of their sizes, in mm. `Sheet` explains the rest."""

    point: float

    def line(self, xy: Any, colour: str = INK, width: float = 0.5, **style: Any) -> None: ...
    def shape(self, xy: Any, fill: str, width: float = 0.7) -> None: ...
    def arrow(self, tail: Any, head: Any, colour: str = INK, width: float = 0.5) -> None: ...
    def text(self, at: Any, words: str, side: Any = (0, 0), **style: Any) -> None: ...


def fill(axes: Axes, loops: list[np.ndarray], colour: str = BODY, edge: str = INK, **style: Any) -> None:
    """The area within closed lines, less the holes round which they run the other way."""
    outline = Path.make_compound_path(*map(Path, loops))
    axes.add_artist(PathPatch(outline, fc=colour, ec=edge, joinstyle="round", **style))
    axes.update_datalim(outline.vertices)  # as add_patch would, far more slowly


class Sheet:
    """Paper on which the box round `body` takes at most `size` points. It grows to hold what is drawn."""

    def __init__(self, body: np.ndarray, size: tuple[float, float]) -> None:
        low, high = body.min(axis=0), body.max(axis=0)
        self.point = float(np.max((high - low) / size))  # in mm
        self.figure = Figure(figsize=tuple((high - low) / self.point / 72))
        self.axes = self.figure.add_axes((0, 0, 1, 1), xlim=(low[0], high[0]), ylim=(low[1], high[1]))
        self.axes.set_axis_off()

    def line(self, xy: Any, colour: str = INK, width: float = 0.5, **style: Any) -> None:
        """A line through the points `xy`."""
        style |= {"solid_capstyle": "butt", "clip_on": False}
        self.axes.plot(*np.transpose(xy), color=colour, lw=width, **style)

    def shape(self, xy: Any, fill: str, width: float = 0.7) -> None:
        """A polygon."""
        self.axes.fill(*np.transpose(xy), facecolor=fill, edgecolor=INK, lw=width, clip_on=False)

    def arrow(self, tail: np.ndarray, head: np.ndarray, colour: str = INK, width: float = 0.5) -> None:
        """A line with a head that grows with its `width`."""
        length = (4 + 3 * width) * self.point
        shape = {"width": width * self.point, "head_length": length, "head_width": 0.6 * length}
        style: dict[str, Any] = {"color": colour, "lw": 0, "clip_on": False, "zorder": 3, **shape}
        (x, y), (dx, dy) = tail, head - tail
        self.axes.arrow(x, y, dx, dy, length_includes_head=True, **style)

    def text(self, at: Any, words: str, side: Any = (0, 0), **style: Any) -> None:
        """Words with their subscripts, just clear of `at` in the direction `side`."""
        right, up = np.clip(np.round(side), -1, 1).astype(int)
        place = {"ha": ("right", "center", "left")[right + 1], "va": ("top", "center", "bottom")[up + 1]}
        x, y = np.add(at, 2 * self.point * np.asarray(side))
        backing = {"color": "white", "alpha": 0.7, "pad": 0.3, "linewidth": 0}
        self.axes.text(x, y, mathtext(words), size=9, **{"color": INK, "bbox": backing, **place, **style})

    def extent(self) -> np.ndarray:
        """The lowest and the highest corner of all that is drawn so far."""
        return self.axes.transData.inverted().transform(np.array(self.axes.get_tightbbox()))
