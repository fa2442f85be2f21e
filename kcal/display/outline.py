"""The edges of a calibration's drawing as arrays, and the picture of its mesh."""

import numpy as np

from kcal.calibration.model import Calibration
from kcal.display.chart import round_step
from kcal.display.svg import INK, RED, Frame, arcs, label, picture, polyline, stroke, tag

_MESH = "#4a6a88"
_PANE = 210.0  # pixels on a side of a close-up


def edges_of(calibration: Calibration, nodes: tuple[int, ...], *, whole: bool = True) -> np.ndarray:
    """One of the drawing's lists of edges in mm, as (edge, start end middle, 2), with their mirror images."""
    drawing = calibration.drawing
    edges = np.column_stack([drawing.x, drawing.y])[np.array(nodes, np.intp).reshape(-1, 3)]
    if whole and calibration.design_file.mirror:
        return np.concatenate(
            [edges, edges[:, [1, 0, 2]] * [1, -1]]
        )  # reversed, to keep the body on the left
    return edges


def traced(edges: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Points close together along these edges, and the outward normals there; zero at a lone point."""
    t = np.linspace(0, 1, 41)[:, None, None]
    start, end, middle = edges.swapaxes(0, 1)
    end, middle = end - start, middle - start
    xy = (start + end * t * (2 * t - 1) + middle * 4 * t * (1 - t)).reshape(-1, 2)
    along = (end * (4 * t - 1) + middle * (4 - 8 * t)).reshape(-1, 2)
    length = np.linalg.norm(along, axis=1, keepdims=True)
    return xy, along[:, ::-1] * [1, -1] / np.where(length > 0, length, np.inf)


def boundary_loops(calibration: Calibration, frame: Frame) -> str:
    """Path data of the outline and its holes, joined end to end so that it can be filled."""
    edges = edges_of(calibration, calibration.drawing.boundary)
    leaving: dict[tuple[float, ...], list[np.ndarray]] = {}
    for edge in edges + 0.0:
        leaving.setdefault(tuple(edge[0]), []).append(edge)
    data = []
    for at in list(leaving):
        loop = []
        while leaving.get(at):
            loop.append(leaving[at].pop())
            at = tuple(loop[-1][1])
        if loop:
            data.append(arcs(frame(np.array(loop)), joined=True) + "Z")
    return "".join(data)


def crack_lines(calibration: Calibration) -> tuple[list[np.ndarray], list[np.ndarray]]:
    """The two ends of each crack, and of each machined slit in one."""
    cracks = list(np.reshape(calibration.drawing.cracks, (-1, 2, 2)))
    notches = []
    for (start, tip), crack in zip(cracks, calibration.design_file.crack, strict=True):
        share = calibration.design.value(crack.notch, calibration.drawing.lam) / np.linalg.norm(tip - start)
        first = (1 - share) / 2 if crack.tips == 2 else 0.0
        notches += [start + np.outer([first, first + share], tip - start)] if share else []
    return cracks, notches


def mesh_svg(calibration: Calibration) -> str:
    """The plane mesh, the rosette at the tip, and its quarter-point elements with their nodes."""
    drawing = calibration.drawing
    edges, tip = edges_of(calibration, drawing.edges), np.array(drawing.cracks[0][2:])
    low, high = edges.min(axis=(0, 1)), edges.max(axis=(0, 1))
    wide = high[0] - low[0] > 1.5 * (high[1] - low[1])
    scale = float(min(([720, 440] if wide else [480, 2 * _PANE + 30]) / (high - low)))
    width, height = (high - low) * scale
    whole = Frame(np.array([low[0], high[1]]), np.zeros(2), scale)
    parts = [_lines(calibration, edges, whole, 0.4), _scale_bar(0, height, width, scale)]
    corners = np.array([[width + 24, 0], [width + 24, _PANE + 30]])
    if wide:
        corners = np.array([[width / 2 - _PANE - 12, height + 30], [width / 2 + 12, height + 30]])
    for (x, y), reach in zip(
        corners, (1.25 * drawing.rosette_radius, 1.8 * drawing.tip_element), strict=True
    ):
        frame = Frame(tip, np.full(2, _PANE / 2), _PANE / (2 * reach))
        near = edges[np.abs(edges - tip).max(axis=2).min(axis=1) < 2.5 * reach]
        inside = _lines(calibration, near, frame, 0.6)
        if reach < drawing.rosette_radius:
            nodes = sorted({(cx, cy) for cx, cy in frame(near).reshape(-1, 2).round(1).tolist()})
            inside += stroke("".join(f"M{cx} {cy}h0" for cx, cy in nodes), INK, 2.6, stroke_linecap="round")
        parts.append(tag("svg", inside, x=x, y=y, width=_PANE, height=_PANE))  # which clips it
        parts.append(tag("rect", x=x, y=y, width=_PANE, height=_PANE, fill="none", stroke=INK))
        parts.append(_scale_bar(x, y + _PANE, _PANE, frame.scale))
    right, bottom = np.maximum([width, height], corners.max(axis=0) + _PANE)
    return picture("".join(parts), (-4, -4, right + 8, bottom + 28), f"Mesh of {calibration.specimen}")


def _lines(calibration: Calibration, edges: np.ndarray, frame: Frame, width: float) -> str:
    cracks = (stroke(polyline(frame(line)), RED, 1.4) for line in crack_lines(calibration)[0])
    return stroke(arcs(frame(edges)), _MESH, width) + "".join(cracks)


def _scale_bar(x: float, y: float, width: float, scale: float) -> str:
    size = round_step(width / scale, 6)
    bar = stroke(f"M{x:.1f} {y + 13:.1f}h{size * scale:.1f}", INK, 2)
    return bar + label(x + size * scale + 6, y + 13, length_label(size), "start")


def length_label(size: float) -> str:
    """A length given in mm, in mm or µm."""
    return f"{size:.3g} mm" if size >= 0.1 else f"{1e3 * size:.3g} µm"
