"""The outline's curves as polylines, to measure clearances and to see whether a crack fits."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from kcal.common.errors import InputError
from kcal.meshing.layout import Layout, Ray, Slit


@dataclass(frozen=True)
class Curve:
    """Points along one curve of the outline; two for a straight line."""

    xy: np.ndarray
    outer: bool  # on the boundary of the body, not between two of its surfaces

    @property
    def length(self) -> float:
        """Its length in mm."""
        return float(np.linalg.norm(np.diff(self.xy, axis=0), axis=1).sum())

    def distance(self, point: np.ndarray) -> float:
        """The least distance to `point`."""
        return float(distances(point, self.xy[:-1], self.xy[1:]).min())


def distances(point: np.ndarray, starts: np.ndarray, ends: np.ndarray) -> np.ndarray:
    """From `point` to each of the straight segments."""
    along = ends - starts
    share = np.clip(((point - starts) * along).sum(axis=-1) / (along**2).sum(axis=-1), 0, 1)
    return np.linalg.norm(starts + share[..., None] * along - point, axis=-1)


def read_curves(gmsh: Any) -> list[Curve]:
    """Every curve that bounds a surface of the model."""
    curves = []
    for _, tag in gmsh.model.getEntities(1):
        surfaces = len(gmsh.model.getAdjacencies(1, tag)[0])
        if surfaces:
            (first,), (last,) = gmsh.model.getParametrizationBounds(1, tag)
            samples = np.linspace(first, last, 2 if gmsh.model.getType(1, tag) == "Line" else 257)
            curves.append(Curve(gmsh.model.getValue(1, tag, samples).reshape(-1, 3)[:, :2], surfaces == 1))
    return curves


def whole_body(curves: list[Curve], mirror: bool) -> list[Curve]:
    """The curves of the whole body: a mirrored outline gains its image and loses the plane y = 0."""
    if not mirror:
        return curves
    slack = 1e-9 * np.ptp(np.concatenate([curve.xy for curve in curves]), axis=0).max()
    if min(curve.xy[:, 1].min() for curve in curves) < -slack:
        raise InputError(
            "with mirror = true the outline must be the half y ≥ 0; draw that half or drop mirror"
        )
    upper = [curve for curve in curves if curve.xy[:, 1].max() > slack]
    return upper + [Curve(curve.xy * [1, -1], curve.outer) for curve in upper]


def _crossings(ray: Ray, curves: list[Curve], offset: float) -> np.ndarray:
    """The values of s at which the line n = `offset` crosses the boundary."""
    found = [np.zeros(0)]
    for curve in curves:
        s, n = (ray.local(curve.xy) - [0, offset]).T
        i = np.flatnonzero(((n[:-1] > 0) != (n[1:] > 0)) & curve.outer)
        found.append(s[i] + (s[i + 1] - s[i]) * n[i] / (n[i] - n[i + 1]))
    return np.concatenate(found)


def require_fit(slit: Slit, curves: list[Curve], lam: float) -> None:
    """Refuse a crack whose tips are not inside the body, or whose mouth is."""
    # Just beside the crack's line, which often runs through a corner of the outline.
    crossings = _crossings(slit.ray, curves, 1e-8 * slit.length)
    slack = 1e-4 * slit.length

    def name(s: float) -> str:
        return "({:.4g}, {:.4g})".format(*slit.ray.place([s, 0]))

    for s in (slit.length, 0.0)[: 1 + slit.two_tips]:
        if (crossings < s).sum() % 2 == 0 or np.abs(crossings - s).min() < slack:
            raise InputError(
                f"at λ = {lam:g} the crack tip {name(s)} is not inside the body; check the crack and λ"
            )
    if not slit.two_tips and (crossings < -slack).sum() % 2 == 1:
        raise InputError(
            f"the crack starts inside the body, at {name(0)}; start it on or outside an edge, or set tips = 2"
        )


def rosette_radius(layout: Layout, tip: Ray, curves: list[Curve]) -> float:
    """As large as keeps clear of every edge, groove line and other crack."""
    clear = [curve.distance(tip.origin) for curve in curves]
    for slit in layout.slits:
        own = any(np.array_equal(tip.origin, other.origin) for other in slit.tips)
        stops = [0.0, slit.length, *slit.notch, slit.gauge or 0.0]
        marks = slit.ray.place([[s, 0] for s in stops])
        apart = np.linalg.norm(marks - tip.origin, axis=1)
        clear += (
            [*apart[apart > 1e-9 * slit.length]] if own else [Curve(marks[:2], False).distance(tip.origin)]
        )
    if min(clear) < 1e-5 * layout.slits[0].length:
        raise InputError(
            f"at λ = {layout.lam:g} a crack tip lies on a line of the outline; move it off the line"
        )
    radii = [0.35 * min(clear), *(0.7 * offset for offset in layout.groove_lines()[:1])]
    if layout.resolution.solid:  # plane strain, on which K from displacements rests, needs r ≪ thickness
        radii.append(0.15 * float(layout.thickness(tip.origin)))
    return min(radii)
