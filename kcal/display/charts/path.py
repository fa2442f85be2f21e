"""A grown crack on its specimen."""

from pathlib import Path

import numpy as np
from matplotlib.axes import Axes

from kcal.calibration.drafting import in_plan
from kcal.display.figures import COLOURS, INK, RED, drawing, literal
from kcal.display.sketch.drawn import Drawn, Outline
from kcal.display.sketch.outline import boundary_loops, paths_of
from kcal.display.sketch.sheet import fill
from kcal.growth.result import Grown
from kcal.meshing.models import make_model
from kcal.specimen.cracks import track_of
from kcal.specimen.design import Design
from kcal.specimen.settings import Settings


def draw_path(result: Grown, design: Design, path: Path) -> None:
    """The specimen with its cracks, a close view of the steps, and K along them."""
    size, x, y, K_I, K_II = np.array([(p.size, p.x, p.y, p.K_I, p.K_II) for p in result.points]).T
    settings = Settings(result.model, result.load, density=0.5)
    first, last = size[[0, -1]] / design.length
    grown = Drawn(design, in_plan(design, last, make_model(design, last, settings)), result.load, None)
    began = [track_of(design, crack, first)[0].polyline for crack in design.file.crack]
    with drawing(path, (10.0, 5.6)) as figure:
        panes = figure.subplot_mosaic("AB;AC", height_ratios=(3, 2))
        for name in "AB":
            _specimen(panes[name], grown, began)
        panes["B"].plot(x, y, "o", color=RED, ms=2.5)
        _frame(panes["B"], np.column_stack([x, y]), 0.02 * size[0])
        for K, name, colour in zip((K_I, K_II), ("I", "II"), COLOURS, strict=False):
            panes["C"].plot(size, K, ".-", color=colour, label=rf"$K_\mathrm{{{name}}}$")
        panes["C"].set(xlabel=f"{literal(design.file.Y.size)} along the path, mm", ylabel="MPa√m")
        if (greatest := np.hypot(K_I, K_II)).max() > 10 * np.median(greatest) > 0:  # as at an edge
            panes["C"].set_yscale("symlog", linthresh=10 ** np.floor(np.log10(np.median(greatest))))
        panes["C"].legend()
        title = f"{result.specimen} at {result.load:g} {result.load_unit}, by the {result.criterion} stress"
        figure.suptitle(literal(f"{title}; stop: {result.stop}"))


def _frame(axes: Axes, xy: np.ndarray, least: float) -> None:
    """Show these points with a margin, in a view that is not far from square."""
    size, centre = np.ptp(xy, axis=0), (xy.min(axis=0) + xy.max(axis=0)) / 2
    half = np.maximum(size / 2 + max(0.15 * size.max(), least), size[::-1] / 3)
    axes.set(xlim=(centre[0] - half[0], centre[0] + half[0]), ylim=(centre[1] - half[1], centre[1] + half[1]))


def _specimen(axes: Axes, grown: Outline, began: list[np.ndarray]) -> None:
    """The cracks as they began are black, and what they have grown is red."""
    fill(axes, boundary_loops(grown), lw=0.6)
    for cracks, colour in ((paths_of(grown), RED), (began, INK)):
        for crack in cracks:
            axes.plot(*crack.T, color=colour, lw=1.4, solid_capstyle="butt")
    axes.set(aspect="equal", xlabel="x, mm", ylabel="y, mm")
    axes.grid(False)
