"""The lines and edges of a drawing as arrays, in mm."""

import numpy as np

from kcal.calibration.drawing import Lines, loops
from kcal.display.sketch.drawn import Outline


def arrays(lines: Lines) -> list[np.ndarray]:
    """Each as (point, 2)."""
    return [np.reshape(line, (-1, 2)) for line in lines]


def edges_of(drawn: Outline, nodes: tuple[int, ...], *, whole: bool = True) -> np.ndarray:
    """One of the drawing's lists of edges, as (edge, start end middle, 2), with their mirror images."""
    drawing = drawn.drawing
    edges = np.column_stack([drawing.x, drawing.y])[np.array(nodes, np.intp).reshape(-1, 3)]
    return np.concatenate([edges, mirrored(edges)]) if whole and drawn.design.file.mirror else edges


def mesh_edges(drawn: Outline, nodes: tuple[int, ...]) -> np.ndarray:
    """The same for a list that belongs to the mesh, and not to a named group: it may be whole already."""
    return edges_of(drawn, nodes, whole=not drawn.drawing.paths)


def mirrored(edges: np.ndarray) -> np.ndarray:
    """The images in y = 0, reversed to keep the body on their left."""
    return edges[:, [1, 0, 2]] * [1, -1]


def traced(edges: np.ndarray, count: int = 5) -> np.ndarray:
    """`count` points along each quadratic edge, as (edge, point, 2)."""
    t = np.linspace(0, 1, count)[:, None]
    return np.hstack([(1 - t) * (1 - 2 * t), t * (2 * t - 1), 4 * t * (1 - t)]) @ edges


def strokes(lines: np.ndarray) -> np.ndarray:
    """Lines, given as (line, point, 2), as one that a NaN breaks after each."""
    return np.pad(lines, ((0, 0), (0, 1), (0, 0)), constant_values=np.nan).reshape(-1, 2)


def boundary_loops(drawn: Outline) -> list[np.ndarray]:
    """The outline and its holes, each joined end to end so that it can be filled."""
    return loops(traced(mesh_edges(drawn, drawn.drawing.boundary)))


def paths_of(drawn: Outline) -> list[np.ndarray]:
    """Points along each crack, from its start to its tip."""
    return arrays(drawn.drawing.paths or drawn.drawing.cracks)
