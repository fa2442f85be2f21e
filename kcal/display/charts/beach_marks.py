"""The successive fronts of a grown crack."""

from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection

from kcal.display.figures import COLOURS, INK, drawing, literal
from kcal.growth.result import BeachMark, Grown


def draw_fronts(result: Grown, path: Path) -> None:
    """The fronts in their plane, coloured by K; and beside them the shape and the cycles."""
    sizes, cycles = [p.size for p in result.points], [p.cycles for p in result.points]
    with drawing(path, (10.0, 4.8)) as figure:
        panes = figure.subplot_mosaic("AB;AC", width_ratios=(5, 2))
        marks = _marks(panes["A"], result)
        figure.colorbar(marks, ax=panes["A"], label="K, MPa√m", location="bottom", shrink=0.6, aspect=35)
        if result.section:
            panes["B"].plot(sizes, [mark.aspect or 0.0 for mark in result.fronts], ".-", color=COLOURS[0])
        else:
            panes["B"].plot(sizes, [mark.bow for mark in result.fronts], ".-", color=COLOURS[0])
        panes["B"].set(ylabel="a/c" if result.section else "bow, mm")
        if cycles[0] is None:
            panes["C"].plot(sizes, [max(mark.K) for mark in result.fronts], ".-", color=COLOURS[0])
        else:
            panes["C"].plot(sizes, np.array(cycles, dtype=float), ".-", color=COLOURS[0])
        panes["C"].set(xlabel="size, mm", ylabel="greatest K, MPa√m" if cycles[0] is None else "cycles")
        name = ", ".join(filter(None, [result.specimen, result.loading]))
        figure.suptitle(literal(f"{name} at {result.load:g} {result.load_unit}; stop: {result.stop}"))


def _marks(axes: Axes, result: Grown) -> LineCollection:
    """Within the solid's section, or between the two surfaces of a plate."""
    lines = [_line(mark) for mark in result.fronts]
    segments = np.concatenate([np.stack([line[:-1], line[1:]], axis=1) for line in lines])
    marks = LineCollection(list(segments[..., :2]), array=segments[..., 2].mean(axis=1), capstyle="round")
    sides = [np.array([line[end, :2] for line in lines]) for end in (0, -1)]
    axes.add_collection(LineCollection(result.section or sides, colors=INK, linewidths=0.8))
    axes.add_collection(marks)
    points = segments[..., :2].reshape(-1, 2)
    low, high, extent = points.min(axis=0), points.max(axis=0), np.ptp(points, axis=0).max()
    if result.section:  # as much of it as is near
        near = np.clip(np.reshape(result.section, (-1, 2)), low - 0.45 * extent, high + 0.45 * extent)
        low, high = near.min(axis=0), near.max(axis=0)
    low, high = low - 0.05 * extent, high + 0.05 * extent
    labels = ("u, mm", "v, mm") if result.section else ("z, mm", "size, mm")
    axes.set(
        aspect="equal", xlim=(low[0], high[0]), ylim=(low[1], high[1]), xlabel=labels[0], ylabel=labels[1]
    )
    axes.grid(False)
    return marks


def _line(mark: BeachMark) -> np.ndarray:
    nodes = np.column_stack([mark.u, mark.v, mark.K])
    return np.vstack([nodes, nodes[:1]]) if mark.closed else nodes
