"""The panels as one figure for a paper: PyVista's images, with matplotlib's scales, axes and type."""

import textwrap
from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.cm import ScalarMappable
from matplotlib.collections import LineCollection
from matplotlib.colors import BoundaryNorm, ListedColormap
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.patheffects import withStroke

from kcal.common.files import PathLike
from kcal.display.charts.solution import draw_curved
from kcal.display.fields.colours import STATE_SCALE, Scale
from kcal.display.fields.faces import FaceMap
from kcal.display.fields.panels import LINES, Panel
from kcal.display.fields.scene import Scene
from kcal.display.figures import INK, drawing, literal, mathtext, scale_bar

_WIDTH = 10.0  # inches
_WIDE = 1.5  # width over height, above which the whole specimen has a row to itself
_SHADE = 0.3  # opacity of the faces' state behind a graph
_NOTE = {"ha": "center", "va": "center", "size": 8, "path_effects": [withStroke(linewidth=2, foreground="w")]}
_EXTEND = {(False, False): "neither", (True, False): "min", (False, True): "max", (True, True): "both"}


def save_figure(scene: Scene, images: Mapping[str, np.ndarray], path: PathLike) -> None:
    """Write the figure. `images` holds the snapshot of each panel but the faces."""
    panels = {panel.name: panel for panel in scene.panels}
    aspects = {name: image.shape[1] / image.shape[0] for name, image in images.items()}
    names, wide = [name for name in panels if name != "front"], aspects.get("whole", 0) > _WIDE
    rows = [row for row in ([names[:1], names[1:]] if wide else [names[:2], names[2:]]) if row]
    rows[1:1] = [["front", "K"]] if "front" in panels else []
    heights = [_height(row, aspects, scene.faces) for row in rows]
    width = 6.0 if list(panels) in (["whole"], ["tip"]) and not wide else _WIDTH
    key = {kind: literal(textwrap.fill(words, int(13 * width))) for kind, words in scene.legend.items()}
    heights += [0.1 + sum(0.2 + 0.15 * words.count("\n") for words in key.values())] if key else []
    with drawing(path, (width, sum(heights) + 0.4)) as figure:
        figure.suptitle(literal(scene.heading), x=0.01, ha="left", fontweight="bold", fontsize=11)
        parts = figure.subfigures(len(heights), 1, squeeze=False, height_ratios=heights)
        for part, row in zip(parts[:, 0], rows, strict=False):
            for place, name in zip(part.subfigures(1, len(row), squeeze=False)[0], row, strict=True):
                if name == "faces":
                    _faces(place, scene.faces, alone=len(row) == 1)
                elif name == "K":
                    _along_front(place, scene.along_front)
                else:
                    _view(place, panels[name], images[name])
        if key:
            lines = [Line2D([], [], color=LINES[kind][0], linewidth=2) for kind in key]
            parts[-1, 0].legend(lines, list(key.values()), loc="center")


def _height(row: list[str], aspects: Mapping[str, float], faces: FaceMap) -> float:
    """In inches."""
    if row == ["whole"] and aspects["whole"] > _WIDE:
        return min(5.0, 8.3 / aspects["whole"] + 0.6)
    if row == ["faces"] and faces.kind == "solid":
        return 2.8
    return 3.2 if "front" in row else 4.2


def _mappable(scale: Scale) -> ScalarMappable:
    bands = ListedColormap(scale.colours[1:-1]).with_extremes(under=scale.colours[0], over=scale.colours[-1])
    return ScalarMappable(BoundaryNorm(scale.levels, bands.N), bands)


def _colour_bar(place: Any, axes: Any, scale: Scale, **style: Any) -> Any:
    bar = place.colorbar(_mappable(scale), ax=axes, extend=_EXTEND[scale.beyond], pad=0.02, **style)
    bar.minorticks_off()
    return bar


def _view(place: Any, panel: Panel, image: np.ndarray) -> None:
    axes, (width, height, _) = place.subplots(), panel.box[1]
    axes.imshow(image, extent=(0, width, 0, height), interpolation="lanczos")
    axes.set_axis_off()
    place.suptitle(panel.caption, fontsize=9.5)
    size = max(width, height)
    if panel.flat:
        scale_bar(axes, 0, (width, height))
    else:
        reach = 0.14 * height if width > 1.5 * height else 0.09 * size
        origin = np.array([-1.6, 0.7]) * reach
        for name, way in zip("xyz", panel.axes[:2].T, strict=True):
            arrow = {"arrowstyle": "<-", "shrinkA": 0, "shrinkB": 0, "linewidth": 0.8}
            axes.annotate("", origin, origin + reach * way, arrowprops=arrow)
            beyond = origin + reach * (way + 0.3 * way / np.linalg.norm(way))
            axes.text(*beyond, name, ha="center", va="center", style="italic")
        axes.set(xlim=(-2.2 * reach, width), ylim=(-0.01 * size, height))
    corner = panel.box[0][:2] - np.array([width, height]) / 2
    for words, (at, way) in panel.notes.items():
        axes.plot(*at - corner, "o", color=INK, ms=2.5)
        axes.annotate(words, at - corner, (19, 11) * way, textcoords="offset points", **_NOTE)
    if scale := panel.scales.get(panel.field):
        shape = {"panchor": (0.5, 0.5), "shrink": 0.85, "aspect": 22}
        _colour_bar(place, axes, scale, ticks=scale.levels, label=mathtext(scale.label), **shape)


def _along_front(place: Any, rows: Any) -> None:
    axes = place.subplots()
    place.suptitle("K along the front", fontsize=9.5)
    draw_curved(axes, rows)
    axes.set(xlabel="φ, degrees", ylabel="K, MPa√m")
    axes.legend(ncols=3)


def _faces(place: Any, faces: FaceMap, alone: bool) -> None:
    """A map of each quantity; in a plane model, a graph over the state."""
    plane, surface = faces.kind == "plane", faces.surface
    names = [name for name in faces.scales if name != "state" or not plane] or ["state"]
    columns = min(len(names), 4 if alone else 2) if faces.kind == "solid" else 1
    grid = place.subplots(-(-len(names) // columns), columns, sharex=True, sharey=not plane, squeeze=False)
    place.suptitle("Crack faces", fontsize=9.5)
    for axes in grid.flat[len(names) :]:
        axes.remove()
    for axes, name in zip(grid.flat, names, strict=False):
        axes.tick_params(labelsize=8, labelbottom=columns > 1 or name == names[-1])
        (_graph if plane else _map)(axes, faces, name)
    place.supxlabel(faces.axes[0], fontsize=9)
    if plane:
        keys = [
            Patch(color=STATE_SCALE.colours[1 + state], alpha=_SHADE, label=STATE_SCALE.names[state])
            for state in np.unique(surface.values["state"]).astype(int)
        ]
        grid[0, 0].legend(handles=keys, ncols=3, loc="lower right", bbox_to_anchor=(1, 1), borderaxespad=0)
    else:
        place.supylabel(faces.axes[1], fontsize=9)


def _fill(axes: Any, points: np.ndarray, faces: FaceMap, name: str, **style: Any) -> None:
    scale, values = faces.scales[name], faces.surface.values[name]
    levels = [min(values.min(), scale.levels[0]) - 1, *scale.levels, max(values.max(), scale.levels[-1]) + 1]
    # Smoothing the edges of the cells, which are drawn one by one, would leave seams between them.
    style |= {"levels": levels, "colors": scale.colours, "antialiased": False}
    axes.tricontourf(*points.T[:2], faces.surface.cells, values, **style).set_rasterized(True)


def _map(axes: Any, faces: FaceMap, name: str) -> None:
    scale = faces.scales[name]
    _fill(axes, faces.surface.points, faces, name)
    axes.set_title(scale.label, loc="left", fontsize=9, pad=2)
    axes.set_aspect("equal" if faces.kind == "solid" else "auto")
    axes.grid(visible=False)
    ticks = range(len(scale.names)) if scale.names else (scale.levels[0], scale.levels[-1])
    shape = {"aspect": 14, "shrink": 0.8} if faces.kind == "solid" else {"aspect": 5}
    bar = _colour_bar(axes.figure, axes, scale, ticks=ticks, **shape)
    bar.ax.tick_params(labelsize=8)
    if scale.names:
        bar.set_ticklabels(scale.names)


def _graph(axes: Any, faces: FaceMap, name: str) -> None:
    scale, (along, across, _) = faces.scales[name], faces.surface.points.T
    low, high = scale.levels[0], scale.levels[-1] + 0.05 * np.ptp(scale.levels)
    filling = np.column_stack([along, np.interp(across, (across.min(), across.max()), (low, high))])
    _fill(axes, filling, faces, "state", alpha=_SHADE, zorder=0)
    if name == "state":
        axes.set_yticks([])
        return
    # The triangles' sides on one edge of the strip; a hole leaves a gap between them.
    sides = faces.surface.cells[:, [[0, 1], [1, 2], [2, 0]]].reshape(-1, 2)
    sides = sides[np.isclose(across[sides], across.min()).all(axis=1)]
    curve = np.dstack([along[sides], faces.surface.values[name][sides]])
    axes.add_collection(LineCollection(list(curve), color="black", linewidth=1.2, capstyle="round"))
    axes.set(ylim=(low, high))
    axes.set_ylabel(scale.label, fontsize=9)
