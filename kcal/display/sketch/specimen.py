"""The specimen as an engineer draws it. Each layer is a function that draws on the sheet."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure

from kcal.calibration.drawing import SolidDrawing
from kcal.display.figures import GREY, INK, RED, literal, styled
from kcal.display.sketch.dimensions import draw_dimensions
from kcal.display.sketch.drawn import Drawn, Outline
from kcal.display.sketch.measured import mark_outline
from kcal.display.sketch.outline import arrays, boundary_loops, mesh_edges, paths_of, strokes, traced
from kcal.display.sketch.section import draw_section
from kcal.display.sketch.sheet import Sheet, fill
from kcal.display.sketch.solid import draw_solid


@styled()
def sketch_figure(drawn: Drawn[Any], title: str = "") -> Figure:
    """The outline, or a solid's section in its crack's plane, under a `title` if it stands alone."""
    is_solid = isinstance(drawn.drawing, SolidDrawing)
    body = arrays(drawn.drawing.section) if is_solid else boundary_loops(drawn)
    sheet = Sheet(np.concatenate(body), (360, 255))
    sheet.figure.set_label(f"Sketch of {drawn.design.name}")
    fill(sheet.axes, body, clip_on=False, in_layout=False)
    (draw_solid if is_solid else _draw_outline)(sheet, drawn)
    if title:
        (left, _), (_, top) = sheet.extent()
        sheet.axes.text(left, top + 8 * sheet.point, literal(title), size=10, weight="bold")
    return sheet.figure


def _draw_outline(sheet: Sheet, drawn: Outline) -> None:
    sheet.line(strokes(traced(mesh_edges(drawn, drawn.drawing.steps))))
    # The dimensions and the section stand clear of whatever comes before them.
    for layer in (_groove, _cracks, mark_outline, draw_dimensions, draw_section):
        layer(sheet, drawn)


def _groove(sheet: Sheet, drawn: Outline) -> None:
    """The root of the grooves, if any are cut, as a line from the tip across the ligament."""
    design, drawing = drawn.design, drawn.drawing
    if design.file.groove is None or np.ptp(np.concatenate([piece[1::2] for piece in drawing.section])) == 0:
        return
    start, tip = paths_of(drawn)[0][[0, -1]]
    if design.file.wrap:
        line = [(min(drawing.x), tip[1]), (max(drawing.x), tip[1])]
    else:
        line = [tip, tip + design.ligament(drawing.lam) * (tip - start) / np.linalg.norm(tip - start)]
    sheet.line(line, GREY, dashes=(14, 4, 3, 4))


def _cracks(sheet: Sheet, drawn: Outline) -> None:
    """Each crack, and the machined slit in it."""
    for path, crack in zip(paths_of(drawn), drawn.design.file.crack, strict=True):
        sheet.line(path, RED, 1.7)
        s = np.cumsum([0, *np.linalg.norm(np.diff(path, axis=0), axis=1)])
        first, last = drawn.design.notch(crack, drawn.drawing.lam, s[-1])
        sheet.line(np.transpose([np.interp(np.clip(s, first, last), s, each) for each in path.T]), INK, 2.4)
