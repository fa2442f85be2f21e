"""The plane mesh, the rosette at the tip, and its quarter-point elements with their nodes."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from kcal.display.figures import INK, RED, scale_bar, styled
from kcal.display.sketch.drawn import Outline
from kcal.display.sketch.outline import mesh_edges, paths_of, strokes, traced

_MESH = "#4a6a88"
_PANE, _GAP = 2.2, 0.32  # inches: the side of a close-up, and the room for a scale bar
_BAR = 1.2  # inches that the scale bar of a slender specimen takes with its label


@styled()
def mesh_figure(drawn: Outline) -> Figure:
    """The close-ups stand under a wide specimen, and beside any other."""
    drawing, cracks = drawn.drawing, paths_of(drawn)
    edges, tip = mesh_edges(drawn, drawing.edges), cracks[0][-1]
    figure = Figure(figsize=(1, 1), label=f"Mesh of {drawn.design.name}")  # so that places are in inches

    def pane(place: tuple[float, float, float, float], shown: np.ndarray, box: np.ndarray) -> Axes:
        axes = figure.add_axes(place, xlim=box[:, 0], ylim=box[:, 1], xticks=[], yticks=[])
        axes.spines[:].set_visible(True)
        axes.plot(*strokes(traced(shown)).T, color=_MESH, lw=0.35)
        for path in cracks:
            axes.plot(*path.T, color=RED, lw=1.1, solid_capstyle="butt")
        scale_bar(axes, box[0, 0], np.ptp(box, axis=0))
        return axes

    box = np.array([edges.min(axis=(0, 1)), edges.max(axis=(0, 1))])
    box += 0.002 * (box - box[::-1])  # keeps the outermost lines whole
    size = box[1] - box[0]
    wide = size[0] > 1.5 * size[1]
    width, height = size * min(([7.5, 4.6] if wide else [5.0, 2 * _PANE + _GAP]) / size)
    pane((0, -height, width, height), edges, box).set_axis_off()
    beside = max(width + _GAP, _BAR)
    for index, reach in enumerate((1.25 * drawing.rosette_radius, 1.8 * drawing.tip_element)):
        step = index * (_PANE + _GAP)
        left, top = ((width - _GAP) / 2 - _PANE + step, -height - _GAP) if wide else (beside, -step)
        near = edges[np.abs(edges - tip).max(axis=2).min(axis=1) < 2.5 * reach]
        axes = pane((left, top - _PANE, _PANE, _PANE), near, tip + np.array([[-reach], [reach]]))
    axes.plot(*np.unique(near.reshape(-1, 2), axis=0).T, "o", color=INK, ms=2, mew=0)
    return figure
