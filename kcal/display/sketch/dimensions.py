"""The sketch's dimension lines. Each value is measured between the two points that its line joins."""

import numpy as np

from kcal.display.figures import GREY
from kcal.display.notation import symbol
from kcal.display.sketch.drawn import Outline
from kcal.display.sketch.outline import mesh_edges, paths_of
from kcal.display.sketch.sheet import Sheet
from kcal.specimen.design import Design, declared
from kcal.specimen.mistakes import used_by

_SIDES = {"above": (0, 1), "below": (0, -1), "left": (1, -1), "right": (1, 1)}  # axis, and the way out
_LANE = 17.0  # points between dimension lines
_LETTER = 5.0  # points, about

Dimension = tuple[str, np.ndarray, str]
"""A name, the two points that are measured, and the side on which the line lies."""


def draw_dimensions(sheet: Sheet, drawn: Outline) -> None:
    """The design's dimension lines, or else the overall sizes and the crack."""
    design, lam, taken = drawn.design, drawn.drawing.lam, sheet.extent()
    lines: list[Dimension] = []
    for line in design.file.sketch:
        ends = np.array([[design.value(part, lam) for part in end] for end in (line.start, line.end)])
        lines.append((line.label, ends, line.side))
    if not lines:
        body = mesh_edges(drawn, drawn.drawing.boundary).reshape(-1, 2)
        for axis, side in enumerate(("below", "right")):
            lines.append((_called(design, np.ptp(body[:, axis])), extremes(body, side), side))
        _crack_dimensions(sheet, drawn, body, {name for name, *_ in lines})
    in_lanes(sheet, lines, taken)


def extremes(points: np.ndarray, side: str) -> np.ndarray:
    """The first and the last along that side; of equals, those nearest to it."""
    axis, way = _SIDES[side]
    order = points[np.argsort(-way * points[:, 1 - axis])]
    along = (order[:, axis] / np.ptp(order[:, axis])).round(5)
    return order[[along.argmin(), along.argmax()]]


def in_lanes(sheet: Sheet, lines: list[Dimension], taken: np.ndarray) -> None:
    """Outside the box that is `taken`. Longer lines lie farther out."""
    for side, (axis, way) in _SIDES.items():
        edge = taken[int(way > 0), 1 - axis]
        own = [(name, ends) for name, ends, where in lines if where == side and np.ptp(ends[:, axis]) > 0]
        for lane, (name, ends) in enumerate(sorted(own, key=lambda line: np.ptp(line[1][:, axis])), start=1):
            feet = np.where(np.arange(2) == axis, ends, edge + way * lane * _LANE * sheet.point)
            _dimension(sheet, name, ends, feet)


def _called(design: Design, size: float) -> str:
    """The name of the one length that has this `size`; of several, the one that defines λ."""
    file, kinds = design.file, declared(design.file)
    equal = {
        n for n, value in design.dimensions.items() if kinds[n].kind == "length" and np.isclose(value, size)
    }
    equal = equal & used_by([file.Y.length], file.derived) or equal - used_by([file.thickness], file.derived)
    return equal.pop() if len(equal) == 1 else ""


def _crack_dimensions(sheet: Sheet, drawn: Outline, body: np.ndarray, shown: set[str]) -> None:
    """The crack's size, and its angle if it is slanted. One that turns gets neither.

    The size need not count from the mouth: a compact specimen's counts from the load line. The length that
    defines λ is drawn from the same place, if that takes it to the far end of the `body`.
    """
    if len(paths_of(drawn)[0]) > 2:
        return
    design, (start, tip) = drawn.design, paths_of(drawn)[0]
    name, size, slit = design.file.Y.size, drawn.drawing.lam * design.length, np.linalg.norm(tip - start)
    along = (tip - start) / slit
    aside = sheet.point * np.array([-along[1], along[0]]) * np.copysign(1, along[0])
    angle = round(np.degrees(np.arctan2(*along[::-1])), 2)
    slant = f" at {angle % 180:.4g}° to x" if angle % 90 else ""
    if np.isclose(slit, 2 * size):
        name, size = f"2{name}", 2 * size
    origin = tip - size * along
    _dimension(sheet, name, np.array([origin, tip]), np.array([origin, tip]) + 12 * aside, slant)
    whole, ends = _called(design, design.length), np.array([origin, origin + design.length * along])
    if whole and whole not in shown and np.isclose(((body - origin) @ along).max(), design.length):
        _dimension(sheet, whole, ends, ends + (12 + _LANE) * aside)


def _dimension(sheet: Sheet, name: str, ends: np.ndarray, feet: np.ndarray, more: str = "") -> None:
    """A dimension line between `feet`, with thin lines out to them from the `ends` that it measures."""
    length, point = np.linalg.norm(feet[1] - feet[0]), sheet.point
    along = (feet[1] - feet[0]) / length
    sheet.line(feet)
    for end, foot, way in zip(ends, feet, (-1, 1), strict=True):
        out = (foot - end) / np.linalg.norm(foot - end)
        sheet.line([end + 1.5 * point * out, foot + 3 * point * out], GREY, 0.4)
        # Where the heads have no room between the feet, they point at them from outside.
        sheet.arrow(foot - way * along * point * (6 if length > 15 * point else -11), foot)
    words = (f"{symbol(name)} = " if name else "") + f"{length:.4g}{more}"
    if abs(along[1]) > 0.999:
        sheet.text(feet.mean(axis=0), words, (-1, 0), rotation=90)
    elif abs(along[1]) > 1e-3:
        sheet.text(feet.mean(axis=0), words, (-np.sign(along.prod()), 1), bbox=None)
    elif _LETTER * len(words) * point > length + 8 * point:
        sheet.text(feet.min(axis=0), words, (-1, 1))
    else:
        sheet.text(feet.mean(axis=0), words, (0, 1))
