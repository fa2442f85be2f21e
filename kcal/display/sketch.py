"""The specimen as an engineer draws it: outline, crack, dimensions, loads, supports and a section."""

import numpy as np

from kcal.calibration.model import Calibration
from kcal.display.marks import Mark, load_marks, support_marks
from kcal.display.notation import symbol
from kcal.display.outline import boundary_loops, crack_lines, edges_of, traced
from kcal.display.section import section_view
from kcal.display.svg import GREY, INK, RED, Frame, arcs, arrow, label, picture, polyline, stroke, text_width

_SIDES = {"above": (0, -1), "below": (0, 1), "left": (1, -1), "right": (1, 1)}  # axis, and the way out
_LANE = 23.0  # pixels between dimension lines


def sketch_svg(calibration: Calibration) -> str:
    """The sketch at the crack length that the calibration keeps a drawing of."""
    drawing, file = calibration.drawing, calibration.design_file
    outline = traced(edges_of(calibration, drawing.boundary))[0]
    low, high = outline.min(axis=0), outline.max(axis=0)
    frame = Frame(np.array([low[0], high[1]]), np.zeros(2), float(min([480, 340] / (high - low))))
    body = frame(outline)
    cracks, notches = crack_lines(calibration)
    parts = [
        stroke(boundary_loops(calibration, frame), INK, 1.3, fill="#eef1f4", fill_rule="evenodd"),
        stroke(arcs(frame(edges_of(calibration, drawing.steps))), INK, 0.7),
        *(
            stroke(polyline(frame(line)), GREY, 0.6, stroke_dasharray="9 3 2 3")
            for line in _groove(calibration)
        ),
        *(stroke(polyline(frame(line)), RED, 2.2) for line in cracks),
        *(stroke(polyline(frame(line)), INK, 3.2) for line in notches),
    ]
    marks = [mark for support in file.support for mark in support_marks(calibration, support, frame)]
    marks += [mark for load in file.load for mark in load_marks(calibration, load, frame)]
    marks += _dimensions(calibration, frame, body, np.vstack([body, *(mark.reach for mark in marks)]))
    reach = np.vstack([body, *(mark.reach for mark in marks)])
    start, tip = frame(cracks[0])
    level = tip[1] if start[1] == tip[1] else body[:, 1].max() / 2
    section, corners = section_view(calibration, reach[:, 0].max() + 50, level, frame.scale)
    reach = np.vstack([reach, corners])
    (left, top), (width, height) = reach.min(axis=0) - 10, np.ptp(reach, axis=0) + 20
    markup = "".join([*parts, *(mark.markup for mark in marks), section])
    return picture(markup, (left, top, width, height), f"Sketch of {calibration.specimen}")


def _groove(calibration: Calibration) -> list[np.ndarray]:
    """The root of the grooves, if any are cut, as a line from the tip across the ligament."""
    design, drawing = calibration.design, calibration.drawing
    if design.file.groove is None or np.ptp(np.concatenate([piece[1::2] for piece in drawing.section])) == 0:
        return []
    start, tip = np.reshape(drawing.cracks[0], (2, 2))
    if design.file.wrap:
        return [np.array([[min(drawing.x), tip[1]], [max(drawing.x), tip[1]]])]
    return [np.array([tip, tip + design.ligament(drawing.lam) * (tip - start) / np.linalg.norm(tip - start)])]


def _dimensions(calibration: Calibration, frame: Frame, body: np.ndarray, taken: np.ndarray) -> list[Mark]:
    """The design's dimension lines, or else the overall sizes and the crack. Longer ones lie farther out."""
    design, lam = calibration.design, calibration.drawing.lam
    lines: list[tuple[str, np.ndarray, str]] = [
        (
            line.label,
            frame(np.array([[design.value(e, lam) for e in end] for end in (line.start, line.end)])),
            line.side,
        )
        for line in design.file.sketch
    ]
    marks = []
    if not lines:
        for axis, side in enumerate(("below", "right")):
            # Of the outermost points, those nearest to the side on which the line lies.
            order = body[np.argsort(-body[:, 1 - axis])]
            lines.append(
                ("", order[[order[:, axis].round(4).argmin(), order[:, axis].round(4).argmax()]], side)
            )
        marks.append(_crack_dimension(calibration, frame))
    for side, (axis, way) in _SIDES.items():
        level = way * (way * taken[:, 1 - axis]).max()
        own = [(name, ends) for name, ends, where in lines if where == side and np.ptp(ends[:, axis]) > 1e-6]
        for name, ends in sorted(own, key=lambda line: np.ptp(line[1][:, axis])):
            level += way * _LANE
            feet = np.where(np.arange(2) == axis, ends, level)
            marks.append(_dimension(name, ends, feet, np.ptp(ends[:, axis]) / frame.scale))
    return marks


def _crack_dimension(calibration: Calibration, frame: Frame) -> Mark:
    """The crack's length beside it and, if it is slanted, its angle."""
    ends = np.reshape(calibration.drawing.cracks[0], (2, 2))
    along, size = ends[1] - ends[0], calibration.drawing.lam * calibration.length
    length = float(np.linalg.norm(along))
    names = {1.0: calibration.size_name, 2.0: f"2{calibration.size_name}"}
    angle = round(float(np.degrees(np.arctan2(along[1], along[0]))), 2)
    slant = f" at {angle % 180:.4g}° to x" if angle % 90 else ""
    up = along[::-1] / length * (-1 if along[0] > 0 else 1)
    return _dimension(
        names.get(round(length / size, 6), "crack"), frame(ends), frame(ends) + 16 * up, length, slant
    )


def _dimension(name: str, ends: np.ndarray, feet: np.ndarray, value: float, more: str = "") -> Mark:
    """A dimension line between `feet`, with thin lines out to them from the `ends` that it measures."""
    words = (f"{symbol(name)} = " if name else "") + f"{value:.4g}{more}"
    middle, length = feet.mean(axis=0), np.linalg.norm(feet[1] - feet[0])
    along = (feet[1] - feet[0]) / length
    parts = [stroke(polyline(feet), INK, 0.7)]
    for end, foot, way in zip(ends, feet, (-1, 1), strict=True):
        out = (foot - end) / np.linalg.norm(foot - end)
        parts.append(stroke(polyline(np.array([end + 2 * out, foot + 4 * out])), GREY, 0.5))
        # Where the heads have no room between the feet, they point at them from outside.
        parts.append(arrow(foot - way * along * (8 if length > 20 else -14), foot))
    upright = abs(along[1]) < 0.999
    half = np.array([text_width(words) / 2, 8.0])[:: 1 if upright else -1]
    at = middle - ([0, 9] if upright else [9, 0])
    if upright and 2 * half[0] > length + 8 and abs(along[1]) < 1e-3:  # no room between the feet
        at[0] = feet[:, 0].min() - half[0] - 4
    if upright and abs(along[1]) > 1e-3:  # clear of a slanted line
        at = middle - [np.sign(-along[0] * along[1]) * (half[0] + 4), 9]
    parts.append(
        label(at[0], at[1], words, upright=upright, stroke="white", stroke_width="3", paint_order="stroke")
    )
    return Mark("".join(parts), np.vstack([feet - 4, feet + 4, at - half, at + half]))
