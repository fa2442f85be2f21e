"""A drawing as a surface in Gmsh, with its layers as the named groups."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from kcal.common.cautions import Caution
from kcal.common.errors import InputError, require_known
from kcal.common.text import read_bytes
from kcal.common.units import positive, unit_scale
from kcal.meshing.dxf.entities import CLIPPED, XREF, read_strokes
from kcal.meshing.dxf.loops import Circuit, layer_of, loops_of, place
from kcal.meshing.dxf.strokes import Stroke
from kcal.meshing.groups import Groups, Say, acted_on
from kcal.specimen.design import Design
from kcal.specimen.format import Dxf

_GAP = 5e-5  # of the drawing's size: what rounding its numbers leaves between two ends
_PLAUSIBLE = (1 / 1.01, 12)  # the outline's greater and its lesser size, over Y.length
_DRAWN = ("point", "line", "arc", "circle", "spline")
_REMEDIES = {XREF: "bind it into this drawing", CLIPPED: "explode and trim it"}


def draw_dxf(gmsh: Any, design: Design, say: Say) -> Groups:
    """Build the design's outline in the current model."""
    strokes, stated = read_strokes(read_bytes(design.outline), design.outline.name)
    try:
        return _draw(
            gmsh, design, strokes, stated, lambda note: say(note.worded(f"'{design.outline.name}': {note}"))
        )
    except InputError as error:
        raise InputError(f"'{design.outline.name}': {error}") from None


def _draw(gmsh: Any, design: Design, drawn: Sequence[Stroke], stated: float | None, say: Say) -> Groups:
    options, zones = design.file.dxf or Dxf(), design.file.zones
    marks = [name for name in acted_on(design.file) if name not in design.file.faces]
    unit = unit_scale(options.unit, "length", "dxf.unit").size if options.unit else stated
    if unit is None:
        raise InputError('the drawing states no unit; give it under [dxf], as unit = "mm"')
    strokes = [
        replace(s, trace=unit * s.trace * [1, 1, 0]) for s in _chosen(drawn, options, [*marks, *zones])
    ]
    size = np.ptp(np.concatenate([stroke.trace for stroke in strokes]), axis=0).max()
    gap = _GAP * size if options.gap is None else positive(options.gap, "length", "dxf.gap")

    loops, loose = loops_of([stroke for stroke in strokes if not stroke.layers & {*zones}], gap, marks, say)
    loops = _rim_and_holes(loops)
    if not options.layers:
        _note_unplotted(loops, marks, say)
    if not options.unit:
        _require_plausible(loops[0], design.length, unit)
    builder = _Builder(gmsh.model.occ, unit)
    body = builder.surface(loops)
    for stroke in [*loose, *(stroke for stroke in strokes if stroke.kind == "point")]:
        if stroke.layers & {*marks}:
            builder.mark(stroke)
    for name in zones:  # each is what its loops hold of the body
        for loop in loops_of([stroke for stroke in strokes if name in stroke.layers], gap, (), say)[0]:
            area = _Builder(builder.occ, unit).surface([loop])
            parts = builder.occ.intersect([area], builder.occ.copy([body]))[0]
            builder.groups[2, name] += [tag for dim, tag in parts if dim == 2]
    builder.occ.synchronize()
    return {key: tags for key, tags in builder.groups.items() if tags}


def _chosen(strokes: Sequence[Stroke], options: Dxf, named: Sequence[str]) -> list[Stroke]:
    """Those on the layers that the design lists or names, which turns them on; or else all that are shown."""
    if not strokes:
        raise InputError("its model space has no curves; draw the outline there, and not on a layout")
    # Names of layers ignore case, so each is spelt as the design spells it.
    spelt = {name.casefold(): name for stroke in strokes for name in stroke.layers | stroke.hidden_by}
    asked = [*options.layers, *named]
    require_known("layer", [spelt.get(name.casefold(), name) for name in asked], sorted(spelt.values()))
    spelt |= {name.casefold(): name for name in asked}

    def respelt(layers: Iterable[str]) -> frozenset[str]:
        return frozenset(spelt[name.casefold()] for name in layers)

    wanted = respelt(asked)
    shown = (replace(s, layers=respelt(s.layers)) for s in strokes if respelt(s.hidden_by) <= wanted)
    chosen = [stroke for stroke in shown if stroke.layers & wanted or not options.layers]
    for stroke in chosen:
        if stroke.kind not in _DRAWN:
            raise InputError(
                f"kcal cannot use the {stroke.kind} on {layer_of(stroke)}; "
                f"{_REMEDIES.get(stroke.kind, 'explode it into lines and arcs')}, or leave its layer out of "
                "dxf.layers"
            )
    chosen = [stroke for stroke in chosen if stroke.kind != "point" or stroke.layers & {*named}]
    if not chosen:
        raise InputError("every layer with curves is off or frozen; list the outline's in dxf.layers")
    extent = np.ptp(np.concatenate([stroke.trace for stroke in chosen]), axis=0)
    if extent[2] > _GAP * extent.max():
        raise InputError("the drawing is not flat in x and y; flatten it, or export one view")
    return [replace(s, dashed=s.dashed and not s.layers & {*named}) for s in chosen]


def _rim_and_holes(loops: list[Circuit]) -> list[Circuit]:
    """The largest loop, and then the others, each of which must lie inside that one alone."""
    if not loops:
        raise InputError(
            "no curves close round a surface; draw the outline, or list its layers in dxf.layers"
        )
    rim, *holes = loops = sorted(loops, key=lambda loop: -loop.area)
    for index, loop in enumerate(loops):
        stroke = next((stroke for stroke, _ in loop.strokes if stroke.dashed), loop.strokes[0][0])
        named = f"the loop on {layer_of(stroke)} at {place(stroke.ends[0])}"
        remedy = "delete it, or put it on a layer that dxf.layers leaves out"
        if stroke.dashed:
            raise InputError(f"{named} is dashed, and may be no edge; make it continuous, {remedy}")
        if loop is rim:
            continue
        inside = [other.holds(loop.polygon) for other in loops[:index]]
        if any(own.any() and not own.all() for own in inside):
            raise InputError(f"{named} crosses another; trim both, so that only the body's edge is left")
        if not inside[0].all():
            raise InputError(f"{named} is outside the outline, as a second view would be; {remedy}")
        if np.any(inside[1:]):
            raise InputError(
                f"{named} is inside a hole, or the outline is in a frame; for the extra one, {remedy}"
            )
    return [rim, *holes]


def _note_unplotted(loops: Sequence[Circuit], marks: Sequence[str], say: Say) -> None:
    """A hole that is on the screen but not on paper may be only a construction."""
    rim, *holes = (loop.strokes[0][0] for loop in loops)
    for hole in holes:
        if rim.plotted and not hole.plotted and not hole.layers & {*marks}:
            say(
                Caution(
                    "layer-not-plotted",
                    f"the loop at {place(hole.ends[0])} is cut out, though {layer_of(hole)} is not plotted; "
                    "list the outline's layers in dxf.layers",
                )
            )
            return


def _require_plausible(rim: Circuit, length: float, unit: float) -> None:
    """CAD programs often state their template's unit, whatever the numbers are in."""
    width, height = sizes = np.ptp(rim.polygon, axis=0)
    if sizes.max() < _PLAUSIBLE[0] * length or (unit != 1 and sizes.min() > _PLAUSIBLE[1] * length):
        raise InputError(
            f"in the unit that it states, {unit:g} mm, the outline is {width:.4g} × {height:.4g} mm beside a "
            f'Y.length of {length:g} mm; confirm or mend the unit under [dxf], as unit = "mm"'
        )


class _Builder:
    """Adds curves to Gmsh's CAD kernel, and keeps the `groups` of their layers."""

    def __init__(self, occ: Any, unit: float) -> None:
        self.occ, self.unit = occ, unit
        self.groups = defaultdict[tuple[int, str], list[int]](list)

    def surface(self, loops: Sequence[Circuit]) -> tuple[int, int]:
        """The first loop, less the others."""
        return 2, self.occ.addPlaneSurface([self._loop(loop) for loop in loops])

    def mark(self, stroke: Stroke) -> None:
        """A point or an open curve, to be loaded or held."""
        if stroke.kind == "point":
            self._name(stroke, 0, self.occ.addPoint(*stroke.middle))
        else:
            self._curve(stroke, False, *(self.occ.addPoint(*end) for end in stroke.ends))

    def _name(self, stroke: Stroke, dim: int, tag: int) -> int:
        for layer in stroke.layers:
            self.groups[dim, layer].append(tag)
        return tag

    def _loop(self, loop: Circuit) -> int:
        first = loop.strokes[0][0]
        if first.kind == "circle":
            centre = first.trace[:-1].mean(axis=0)
            circle = self.occ.addCircle(*centre, np.linalg.norm(first.middle - centre))
            return self.occ.addCurveLoop([self._name(first, 1, circle)])
        starts = [self.occ.addPoint(*stroke.ends[int(back)]) for stroke, back in loop.strokes]
        # Gmsh would take a spline that returns to its first point for a periodic one.
        last = starts[0] if len(starts) > 1 else self.occ.addPoint(*first.ends[0])
        ends = zip(loop.strokes, starts, [*starts[1:], last], strict=True)
        return self.occ.addCurveLoop([self._curve(*own, start, end) for own, start, end in ends])

    def _curve(self, stroke: Stroke, back: bool, start: int, end: int) -> int:
        occ, inner = self.occ, []
        if stroke.kind == "line":
            tag = occ.addLine(start, end)
        elif stroke.kind == "arc":
            inner = [occ.addPoint(*stroke.middle)]
            tag = occ.addCircleArc(start, *inner, end, center=False)
        else:
            spline = stroke.spline.reverse() if back else stroke.spline
            inner = [occ.addPoint(self.unit * x, self.unit * y, 0) for x, y, _ in spline.control_points[1:-1]]
            knots, counts = np.unique(spline.knots(), return_counts=True)
            tag = occ.addBSpline([start, *inner, end], -1, spline.degree, spline.weights(), knots, counts)
        occ.remove([(0, point) for point in inner])
        return self._name(stroke, 1, tag)
