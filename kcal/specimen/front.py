"""The plane of a solid's crack, and the closed curve on which its front lies.

A point of the curve is centre + ρ(φ) (c cos φ U + a sin φ V). An ellipse has ρ = 1.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from kcal.common.errors import InputError
from kcal.specimen.design import Design

REACH = np.radians(12)
"""How far in φ a front may run beyond its measured points, to meet the surface."""

_STEP = 1e-4  # of φ, for derivatives
_FLATTEST = (
    20  # the longest half axis over the extent of the points; on a straight line rounding would set it
)


@dataclass(frozen=True)
class FrontCurve:
    """In mm and radians. `known` is the range of φ that measured points cover, unless they go all round."""

    centre: np.ndarray
    U: np.ndarray
    V: np.ndarray
    c: float
    a: float
    outside: bool
    rho: Callable[[np.ndarray], np.ndarray] = np.ones_like
    known: tuple[float, float] | None = None

    @property
    def normal(self) -> np.ndarray:
        """Of the crack's plane, toward its upper face."""
        return np.cross(self.V, self.U)

    def at(self, phi: np.ndarray) -> np.ndarray:
        """The points at these angles."""
        phi = np.asarray(phi, dtype=float)[..., None]
        return self.centre + self.rho(phi) * (self.c * np.cos(phi) * self.U + self.a * np.sin(phi) * self.V)

    def polar(self, points: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """φ of points of the plane, and how far out they lie: 1 on the curve."""
        u, v = (points - self.centre) @ self.U / self.c, (points - self.centre) @ self.V / self.a
        phi = np.arctan2(v, u)
        return phi, np.hypot(u, v) / self.rho(phi)

    def shape(self, phi: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The frames (x₁ ahead, x₂ normal, x₃), the length per unit of φ, and the curvature.

        The curvature is positive where the front lengthens as it grows.
        """
        before, here, after = (self.at(phi + step) for step in (-_STEP, 0, _STEP))
        velocity, bend = (after - before) / (2 * _STEP), (after - 2 * here + before) / _STEP**2
        speed = np.linalg.norm(velocity, axis=-1)
        along = (-1 if self.outside else 1) * velocity / speed[:, None]
        ahead = np.cross(self.normal, along)
        frames = np.stack([ahead, self.normal + 0 * along, along], axis=1)
        return frames, speed, -(bend * ahead).sum(axis=1) / speed**2


def front_curve(design: Design, lam: float) -> FrontCurve:
    """The design's [front] at `lam`."""
    front = design.file.front
    assert front is not None
    centre, normal, depth = (
        np.array([design.value(e, lam) for e in triple])
        for triple in (front.centre, front.normal, front.depth)
    )
    lengths = np.linalg.norm([normal, depth], axis=1)
    if not lengths.all() or abs(normal @ depth) > 1e-3 * lengths.prod():
        raise InputError("front.depth must lie in the crack's plane; make it perpendicular to front.normal")
    U = np.cross(normal, depth) / np.linalg.norm(np.cross(normal, depth))
    V = np.cross(U, normal / lengths[0])
    if front.axes is None:
        points = np.array([[design.value(e, lam) for e in point] for point in front.points])
        c, a, rho, known = _through(points)
        return FrontCurve(centre, U, V, c, a, front.outside, rho, known)
    c, a = (float(design.value(e, lam)) for e in front.axes)
    if min(c, a) <= 0:
        raise InputError(f"front.axes are {c:g} and {a:g} mm at λ = {lam:g}; both must be positive")
    return FrontCurve(centre, U, V, c, a, front.outside)


def _through(
    points: np.ndarray,
) -> tuple[float, float, Callable[..., np.ndarray], tuple[float, float] | None]:
    """The half axes of the ellipse nearest to the points (u, v), the spline ρ(φ), and the range of φ."""
    from scipy.interpolate import CubicSpline

    points = points[:-1] if np.allclose(points[0], points[-1]) else points
    inverse = np.linalg.lstsq(points**2, np.ones(len(points)))[0]
    extents = np.abs(points).max(axis=0)
    flattest = (_FLATTEST * extents.max()) ** -2
    inverse = np.where(np.abs(inverse) < flattest, flattest, inverse)
    c, a = inverse**-0.5 if inverse.min() > 0 else extents
    scaled = (points / [c or 1.0, a or 1.0]) @ [1, 1j]
    phi, rho = np.unwrap(np.angle(scaled)), np.abs(scaled)
    phi, rho = (phi, rho) if phi[-1] > phi[0] else (phi[::-1], rho[::-1])
    gaps = np.diff(phi, append=phi[0] + 2 * np.pi)
    if gaps.min() <= 0 or rho.min() == 0:
        raise InputError(
            "front.points must run in order round front.centre; sort them, or move the centre into the crack"
        )
    known = None if gaps[-1] < 2 * gaps[:-1].max() else (phi[0], phi[-1])
    spline = CubicSpline([*phi, phi[0] + 2 * np.pi], [*rho, rho[0]], bc_type="periodic")
    if known:  # the part outside the body must not bend the ends of the front
        places = np.linspace(
            phi[0] - min(REACH, gaps[-1] / 3), phi[-1] + min(REACH, gaps[-1] / 3), 8 * len(phi)
        )
        values = CubicSpline(phi, rho)(places)
        spline = CubicSpline([*places, places[0] + 2 * np.pi], [*values, values[0]], bc_type="periodic")
    return float(c), float(a), spline, known
