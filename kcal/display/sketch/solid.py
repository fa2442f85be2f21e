"""The layers of a solid's sketch: the plane of its crack, and beside that the whole of it."""

import numpy as np

from kcal.common.units import bare_unit
from kcal.display.figures import GREY, INK, RED, literal
from kcal.display.notation import symbol
from kcal.display.sketch.dimensions import Dimension, extremes, in_lanes
from kcal.display.sketch.drawn import Solid
from kcal.display.sketch.marks import LOAD
from kcal.display.sketch.measured import LIGAMENT, REACTION, mark_faces
from kcal.display.sketch.outline import arrays, strokes
from kcal.display.sketch.sheet import Sheet, fill
from kcal.specimen.front import front_curve

_WHOLE, _ROW = (170, 260), 13.0  # points that the whole solid may take, and between lines of text
_CRACK = "#f3c1b8"


def draw_solid(sheet: Sheet, drawn: Solid) -> None:
    """All but the section itself."""
    fill(sheet.axes, arrays(drawn.drawing.section_crack), _CRACK, RED, clip_on=False)
    for layer in (_ligament, _dimensions, _whole, _key):
        layer(sheet, drawn)


def _ligament(sheet: Sheet, drawn: Solid) -> None:
    """One that leaves the crack's plane is foreshortened, and says so."""
    if not (measures := drawn.measures):
        return
    start, end = np.reshape(drawn.drawing.ligament, (2, 2))
    if np.linalg.norm(end - start) > 7 * sheet.point:
        sheet.arrow(start, end, LIGAMENT, 0.9)
    leaves = abs(measures.edge[1]) > 0.01 * np.hypot(*measures.edge)
    top = sheet.axes.get_ylim()[1]
    sheet.line([end, (end[0], top + 5 * sheet.point)], LIGAMENT, 0.4)
    words = f"ligament {measures.ligament:.4g}" + (", out of this plane" if leaves else "")
    sheet.text((end[0], top + 4 * sheet.point), words, (0, 1), color=LIGAMENT)


def _dimensions(sheet: Sheet, drawn: Solid) -> None:
    """Those of the crack and of the section, below and to the right. A ring has only its depth."""
    design, drawing = drawn.design, drawn.drawing
    curve, size = front_curve(design, drawing.lam), drawing.lam * design.length
    body, crack = (np.concatenate(arrays(lines)) for lines in (drawing.section, drawing.section_crack))
    lines: list[Dimension] = []
    for axis, side, name, half in ((0, "below", "c", curve.c), (1, "right", design.file.Y.size, size)):
        ends = extremes(crack, side)
        if curve.outside:
            ends[0] = 0.0, (curve.at(np.array(np.pi / 2)) - curve.centre) @ curve.V
        once, twice = np.isclose([half, 2 * half], np.ptp(ends[:, axis]), 1e-3)
        if axis or not curve.outside:
            lines.append((name if once else f"2{name}" if twice else "crack", ends, side))
        lines.append(("", extremes(body, side), side))
    in_lanes(sheet, lines, sheet.extent())
    (left, bottom), (right, _) = sheet.extent()
    sheet.text(((left + right) / 2, bottom - 4 * sheet.point), "the crack's plane", (0, -1), color=GREY)


def _whole(sheet: Sheet, drawn: Solid) -> None:
    """To the left of the section, at a scale of its own."""
    drawing, point = drawn.drawing, sheet.point
    ends, axes = np.reshape(drawing.seen, (-1, 2)), np.reshape(drawing.axes, (3, 2))
    low, high = ends.min(axis=0), ends.max(axis=0)
    scale = point * np.min(_WHOLE / (high - low))
    corner = np.array([sheet.extent()[0, 0] - 45 * point, np.mean(sheet.axes.get_ylim())])
    shift = corner - scale * np.array([high[0], (low[1] + high[1]) / 2])
    for lines, colour, width in ((drawing.hidden, "#b4bac1", 0.5), (drawing.seen, INK, 0.9)):
        sheet.line(strokes(scale * np.reshape(lines, (-1, 2, 2)) + shift), colour, width)
    fill(sheet.axes, [scale * loop + shift for loop in arrays(drawing.crack)], _CRACK, RED, clip_on=False)
    marks = {name: np.reshape(rows, (-1, 3, 2)) for name, rows in drawing.marks.items()}
    for rows in marks.values():
        rows[:, 0] = scale * rows[:, 0] + shift
    mark_faces(sheet, drawn.design, drawn.measures, marks, axes)
    origin = sheet.extent()[0] + np.array([-22, 22]) * point
    for letter, step in zip("xyz", axes, strict=True):
        end = origin + 22 * point * step
        sheet.arrow(origin, end, GREY)
        sheet.text(end, letter, step / np.linalg.norm(step), color=GREY, style="italic")


def _key(sheet: Sheet, drawn: Solid) -> None:
    """Under both pictures."""
    design, file = drawn.design, drawn.design.file
    sizes = " × ".join(f"{size:.4g}" for size in drawn.drawing.sizes)
    about = f"; {file.loadings[design.loading].about or design.loading}" if design.loading else ""
    rows = [
        (f"overall {sizes} along x, y and z", INK),
        (f"{symbol(file.Y.load)} = {drawn.load:g} {bare_unit(design.load_kind)}{about}", LOAD),
        *((f"support '{each.on}' ({each.hold})", INK) for each in file.support),
        *((f"reaction at {each}", REACTION) for each in (drawn.measures.reactions if drawn.measures else ())),
    ]
    left, bottom = sheet.extent()[0]
    for row, (words, colour) in enumerate(rows, start=1):
        sheet.axes.text(left, bottom - (4 + row * _ROW) * sheet.point, literal(words), size=9, color=colour)
