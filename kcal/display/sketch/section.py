"""The sketch's second view: the section across the crack's line at the tip, with its thicknesses."""

import numpy as np

from kcal.display.figures import GREY, RED
from kcal.display.notation import symbol
from kcal.display.sketch.drawn import Outline
from kcal.display.sketch.outline import arrays, paths_of
from kcal.display.sketch.sheet import BODY, Sheet
from kcal.specimen.expressions import names
from kcal.specimen.format import Wrap, thicknesses

_CUT = "#c9d1d9"
_RING, _TALLEST = 39.0, 255.0  # points


def draw_section(sheet: Sheet, drawn: Outline) -> None:
    """To the right of the sketch, and level with the tip unless the crack is slanted."""
    pieces = arrays(drawn.drawing.section)
    (across, thickness), (start, tip) = np.vstack(pieces).T, paths_of(drawn)[0][-2:]
    point, wrap = sheet.point, drawn.design.file.wrap
    scale = min(1.0, _TALLEST * point / np.ptp(across))  # a slanted section is longer than the plate
    left, width = sheet.extent()[1, 0] + 40 * point, scale * thickness.max()
    level = tip[1] if start[1] == tip[1] else np.mean(sheet.axes.get_ylim())
    origin = np.array([left if wrap else left + width / 2, level])
    (inner, outer), upward = (0.0, 1.0) if wrap else (-0.5, 0.5), 1 if tip[0] >= start[0] else -1

    def surface(rows: np.ndarray, side: float) -> np.ndarray:
        return origin + scale * rows[:, ::-1] * [side, upward]

    for piece in pieces:
        sheet.shape(np.vstack([surface(piece, outer), surface(piece[::-1], inner)]), _CUT)
    marked, free = np.array(sorted(_plateaus(across, thickness), reverse=upward > 0)), np.inf
    for (x, y), value in zip(surface(marked, outer), marked[:, 1], strict=True):
        free = min(y, free - 12 * point)
        sheet.line([(x, y), (left + width + 9 * point, free)], GREY)
        sheet.text((left + width + 9 * point, free), _named(drawn, value), (1, 0))
    under = (left + width / 2, level + scale * min(upward * across) - 5 * point)
    sheet.text(under, "wall at the tip" if wrap else "section at the tip", (0, -1), color=GREY)
    if wrap:
        centre = np.array([sheet.extent()[1, 0] + (_RING + 12) * point, level])
        _ring(sheet, drawn, wrap, centre, thickness.max(), float(np.interp(0, across, thickness)))


def _plateaus(across: np.ndarray, thickness: np.ndarray) -> list[tuple[float, float]]:
    """Distance and thickness at the tip, and in the middle of each other stretch of even thickness."""
    found = {float(np.interp(0, across, thickness)): 0.0}
    bounds = np.flatnonzero(np.abs(np.diff(thickness, prepend=0, append=0)) > 1e-6 * thickness.max())
    for first, last in zip(bounds[-2::-1], bounds[:0:-1] - 1, strict=True):
        long = across[last] - across[first] > 0.02 * np.ptp(across)
        if long and not np.isclose(list(found), thickness[first], rtol=1e-5).any():
            found[thickness[first]] = (across[first] + across[last]) / 2
    return [(place, value) for value, place in found.items()]


def _named(drawn: Outline, thickness: float) -> str:
    """The thickness with the name of the first dimension, in the design's own formulas, that equals it."""
    design, file = drawn.design, drawn.design.file
    for formula in [*reversed(thicknesses(file).values()), *([file.groove.neck] if file.groove else [])]:
        used = sorted(names(formula, design.scope()) & design.dimensions.keys())
        for name in used:
            if np.isclose(design.dimensions[name], thickness, rtol=1e-5):
                return f"{symbol(name)} = {thickness:.4g}"
    return f"{thickness:.4g}"


def _ring(sheet: Sheet, c: Outline, wrap: Wrap, centre: np.ndarray, wall: float, neck: float) -> None:
    """A tube's crack plane, seen along its axis and not to the sketch's scale."""
    radius, bore, repeats = (c.design.value(e, c.drawing.lam) for e in (wrap.radius, wrap.bore, wrap.repeats))
    scale = _RING / (bore + wall)  # points to a millimetre

    def arc(size: float, first: float = 0.0, last: float = 2 * np.pi) -> np.ndarray:
        angle = np.linspace(first, last, 97)
        return centre + size * scale * sheet.point * np.column_stack([np.sin(angle), np.cos(angle)])

    for size, fill in ((bore + wall, BODY), (bore + neck, _CUT), (bore, "white")):
        sheet.shape(arc(size), fill, 0.6)
    for path in paths_of(c):
        for turn in np.linspace(0, 2 * np.pi, min(round(repeats), 360), endpoint=False):  # more would merge
            sheet.line(arc(bore + neck / 2, *(turn + path[:, 0] / radius)), RED, max(neck * scale, 1.5))
    sheet.text(centre, f"⌀ {2 * (bore + wall):.4g}")
    sheet.text(centre - [0, (_RING + 5) * sheet.point], "crack plane", (0, -1), color=GREY)
