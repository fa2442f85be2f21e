"""The sketch's second view: the section across the crack's line at the tip, with its thicknesses."""

import numpy as np

from kcal.calibration.model import Calibration
from kcal.display.notation import symbol
from kcal.display.svg import GREY, INK, RED, Frame, label, polyline, stroke, tag, text_width
from kcal.specimen.expressions import names

_CUT = "#c9d1d9"
_RING = 52.0  # pixels


def section_view(calibration: Calibration, left: float, level: float, scale: float) -> tuple[str, np.ndarray]:
    """Markup from `left` rightward with the tip at the height `level`, and points that it reaches."""
    pieces = [np.reshape(piece, (-1, 2)) for piece in calibration.drawing.section]
    across, thickness = np.vstack(pieces).T
    x0, _, x1, _ = calibration.drawing.cracks[0]
    scale = min(scale, 340 / np.ptp(across))  # the section of a slanted crack is longer than the plate
    wrap, width = calibration.design_file.wrap, thickness.max() * scale
    frame = Frame(np.zeros(2), np.array([left + (0 if wrap else width / 2), level]), scale)
    sides, upward = (0.0, 1.0) if wrap else (-0.5, 0.5), 1 if x1 >= x0 else -1

    def surface(rows: np.ndarray, side: float) -> np.ndarray:
        return frame(rows[:, ::-1] * [side, upward])

    shapes = [np.vstack([surface(piece, sides[1]), surface(piece[::-1], sides[0])]) for piece in pieces]
    parts = [stroke(polyline(shape) + "Z", INK, 1.1, fill=_CUT) for shape in shapes]
    reach, free = [*shapes], -np.inf
    marked = np.array(_plateaus(across, thickness))
    for (x, y), value in sorted(
        zip(surface(marked, sides[1]).tolist(), marked[:, 1], strict=True), key=lambda row: row[0][1]
    ):
        free = max(y, free + 16)
        words, start = _named(calibration, value), left + width + 14
        parts += [
            stroke(polyline(np.array([[x, y], [start - 3, free]])), GREY, 0.6),
            label(start, free, words, "start"),
        ]
        reach.append(np.array([[start + text_width(words), free]]))
    bottom = np.vstack(shapes)[:, 1].max() + 16
    caption = "wall at the tip" if wrap else "section at the tip"
    parts.append(label(left + width / 2, bottom, caption, fill=GREY))
    reach.append(np.array([[left + width / 2 + text_width(caption) / 2, bottom + 6]]))
    if wrap:
        centre = np.array([np.vstack(reach)[:, 0].max() + 24 + _RING, level])
        parts.append(_ring(calibration, centre))
        reach.append(centre + np.array([[_RING + 20, _RING + 40]]))
    return "".join(parts), np.vstack(reach)


def _plateaus(across: np.ndarray, thickness: np.ndarray) -> list[tuple[float, float]]:
    """Distance and thickness at the tip, and in the middle of each other stretch of even thickness."""
    found = {float(np.interp(0, across, thickness)): 0.0}
    bounds = np.flatnonzero(np.abs(np.diff(thickness, prepend=0, append=0)) > 1e-6 * thickness.max())
    for first, last in zip(bounds[-2::-1], bounds[:0:-1] - 1, strict=True):
        long = across[last] - across[first] > 0.02 * np.ptp(across)
        if long and not np.isclose(list(found), thickness[first], rtol=1e-5).any():
            found[thickness[first]] = (across[first] + across[last]) / 2
    return [(place, value) for value, place in found.items()]


def _named(calibration: Calibration, thickness: float) -> str:
    """The thickness with the name of the first dimension, in the design's own formulas, that equals it."""
    design, file = calibration.design, calibration.design_file
    for formula in [*file.zones.values(), file.thickness, *([file.groove.neck] if file.groove else [])]:
        used = sorted(names(formula, design.scope()) & design.dimensions.keys())
        for name in used:
            if np.isclose(design.dimensions[name], thickness, rtol=1e-5):
                return f"{symbol(name)} = {thickness:.4g}"
    return f"{thickness:.4g}"


def _ring(calibration: Calibration, centre: np.ndarray) -> str:
    """A tube's crack plane, seen along its axis and not to the sketch's scale."""
    design, drawing = calibration.design, calibration.drawing
    assert design.file.wrap is not None
    wrap = design.file.wrap
    radius, bore, repeats = (
        float(design.value(e, drawing.lam)) for e in (wrap.radius, wrap.bore, wrap.repeats)
    )
    across, thickness = np.reshape(np.concatenate(drawing.section), (-1, 2)).T
    outer, neck = bore + thickness.max(), float(np.interp(0, across, thickness))
    frame = Frame(np.zeros(2), centre, _RING / outer)
    x, y = centre
    parts = [
        tag("circle", cx=x, cy=y, r=size * frame.scale, fill=fill, stroke=INK, stroke_width=0.8)
        for size, fill in ((outer, "#eef1f4"), (bore + neck, _CUT), (bore, "white"))
    ]
    for x0, _, x1, _ in drawing.cracks:
        for turn in np.arange(round(repeats)) * 2 * np.pi / repeats:
            angle = turn + np.linspace(x0, x1, 25) / radius
            line = frame((bore + neck / 2) * np.column_stack([np.sin(angle), np.cos(angle)]))
            parts.append(stroke(polyline(line), RED, max(neck * frame.scale, 2.0)))
    return "".join(
        [*parts, label(x, y, f"⌀ {2 * outer:.4g}"), label(x, y + _RING + 16, "crack plane", fill=GREY)]
    )
