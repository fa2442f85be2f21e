"""The shape of a drawing's entities: each as points and curves in the world's axes."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from ezdxf.entities import Ellipse, LWPolyline
from ezdxf.lldxf.const import VTX_SPLINE_FRAME_CONTROL_POINT
from ezdxf.math import (
    BSpline,
    Matrix44,
    arc_angle_span_deg,
    fit_points_to_cad_cv,
    global_bspline_interpolation,
)

_STEPS = 64  # of a curve's trace
_NO_BULGE = 1e-6  # an arc that is flatter than this has no centre that rounding would leave in place


@dataclass(frozen=True, eq=False)
class Stroke:
    """A "point", "line", "arc", "circle" or "spline", or something of another `kind` that kcal cannot use.

    `trace` samples it evenly from end to end, as (place, xyz). A spline has its control points too.
    """

    kind: str
    trace: np.ndarray
    spline: Any = None
    layers: frozenset[str] = frozenset()
    hidden_by: frozenset[str] = frozenset()  # the layers that would have to be turned on or thawed
    dashed: bool = False
    linetype: str = ""  # its name, if that is not the plain continuous one
    plotted: bool = True

    @property
    def ends(self) -> np.ndarray:
        """Its first and its last point."""
        return self.trace[[0, -1]]

    @property
    def middle(self) -> np.ndarray:
        """The point halfway between them."""
        return self.trace[len(self.trace) // 2]


def unusable(kind: str) -> Stroke:
    """Something that is refused if it belongs to the outline."""
    return Stroke(kind, np.zeros((0, 3)))


def strokes_of(entity: Any, placed: Matrix44) -> Iterator[Stroke]:
    """Those of an entity whose block is `placed` so. A curve of no length shows nothing, and has none."""
    for part in _segments(entity) if entity.dxftype() in ("LWPOLYLINE", "POLYLINE") else [entity]:
        stroke = _stroke(part, placed)
        if stroke and (len(stroke.trace) < 2 or np.ptp(stroke.trace, axis=0).any()):
            yield stroke


def _segments(polyline: Any) -> Iterable[Any]:
    """Its lines and arcs. A smoothed one also holds the frame that it was fitted to, which is not shown."""
    dxf = polyline.dxf
    if polyline.dxftype() == "LWPOLYLINE":
        points, elevation = polyline.get_points("xyb"), dxf.elevation
    else:
        polyline = polyline.copy()
        if shown := [v for v in polyline.vertices if not v.dxf.flags & VTX_SPLINE_FRAME_CONTROL_POINT]:
            polyline.vertices[:] = shown
        elif len(polyline):
            return [polyline]  # only the frame was saved
        if not polyline.is_2d_polyline:
            return polyline.virtual_entities()
        points, elevation = [(*v.dxf.location.vec2, v.dxf.bulge) for v in shown], dxf.elevation.z
    plain = LWPolyline.new(dxfattribs={"elevation": elevation, "extrusion": dxf.extrusion})
    plain.set_points([(x, y, 0 if abs(bulge) < _NO_BULGE else bulge) for x, y, bulge in points], "xyb")
    plain.close(polyline.is_closed)
    return plain.virtual_entities()


def _stroke(entity: Any, placed: Matrix44) -> Stroke | None:
    """A mirrored arc keeps its numbers and turns its own plane over, which ezdxf's vertices allow for."""
    kind, dxf = entity.dxftype(), entity.dxf

    def trace(vertices: Iterable[Any]) -> np.ndarray:
        return np.array([vertex.xyz for vertex in placed.transform_vertices(vertices)])

    match kind:
        case "POINT":
            return Stroke("point", trace([dxf.location]))
        case "LINE":
            return Stroke("line", trace([dxf.start, dxf.start.lerp(dxf.end), dxf.end]))
        case "ARC" | "CIRCLE":
            start, end = (dxf.start_angle, dxf.end_angle) if kind == "ARC" else (0, 360)
            span = arc_angle_span_deg(start, end)
            if span and dxf.radius and not _keeps_circles(placed, entity.ocs()):
                return _stroke(Ellipse.from_arc(entity), placed)
            angles = start + span * np.linspace(0, 1, _STEPS + 1)
            return Stroke("circle" if span == 360 else "arc", trace(entity.vertices(angles)))
        case "ELLIPSE" | "SPLINE":
            spline = _spline(entity)
            return spline and Stroke("spline", trace(spline.approximate(_STEPS)), spline.transform(placed))
    return unusable(kind)


def _keeps_circles(placed: Matrix44, plane: Any) -> bool:
    u, v = placed.transform_directions([plane.ux, plane.uy])
    return abs(u.dot(v)) + abs(u.dot(u) - v.dot(v)) < 1e-9 * u.dot(u)


def _spline(entity: Any) -> Any:
    """One whose ends are among its control points, as Gmsh needs; or None if it has no length."""
    if entity.dxftype() == "ELLIPSE":
        ellipse = entity.construction_tool()
        return BSpline.from_ellipse(ellipse) if ellipse.param_span else None
    points = np.reshape(entity.control_points if len(entity.control_points) else entity.fit_points, (-1, 3))
    if not (points != points[:1]).any():
        return None
    if not len(entity.control_points) and entity.dxf.flags & (entity.CLOSED | entity.PERIODIC):
        return _closed_through(points, entity.dxf)
    spline = entity.construction_tool()
    if spline.is_clamped:
        return spline
    return global_bspline_interpolation(list(spline.approximate(16 * spline.count)))


def _closed_through(points: np.ndarray, dxf: Any) -> BSpline:
    """The periodic cubic in the length of the chords, or else that with the end tangents of `dxf`."""
    from scipy.interpolate import make_interp_spline

    repeats = np.linalg.norm(points[-1] - points[0]) < 1e-6 * np.ptp(points, axis=0).max()
    points = np.vstack([points[:-1] if repeats else points, points[0]])
    if dxf.hasattr("start_tangent") and dxf.hasattr("end_tangent"):
        return fit_points_to_cad_cv(points, [dxf.start_tangent, dxf.end_tangent])
    s = np.cumsum([0, *np.linalg.norm(np.diff(points, axis=0), axis=1)])
    slope = [(1, make_interp_spline(s, points, bc_type="periodic")(0.0, 1))]
    clamped = make_interp_spline(s, points, bc_type=(slope, slope))
    return BSpline(clamped.c, order=4, knots=clamped.t / s[-1])
