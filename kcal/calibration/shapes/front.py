"""An elliptical front that grows at its two ends, inside the range of its calibration.

Its two growing sizes are a, and the distance r from the centre to the other end of the front. That is c,
unless the surface curves away, as a round bar's does. The end then runs along the surface, and c is the
half axis of the ellipse through it, which may even shrink while the crack grows.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.polynomial import Chebyshev

from kcal.calibration.model import Calibration
from kcal.common.errors import InputError
from kcal.common.numerics import Array, bisection

_ON_AXIS = 0.5  # degrees of φ within which a front reaches the end of a half axis
_ON_SURFACE = 0.01  # radians, by which the ends of the calibrated fronts may miss one smooth surface
_AT_EDGE = 1e-5


@dataclass(frozen=True, eq=False)
class GrowingFront:
    """It starts at `aspect`. `surface` gives the sine of the end's angle from the c axis, if it has one."""

    calibration: Calibration
    aspect: float
    surface: Chebyshev | None
    plus: tuple[tuple[Calibration, float], ...] = ()
    """Further loadings, each with its load for a unit load of the first."""

    def first_sizes(self, a: Any) -> Array:
        """a and r at the start."""
        c = a / self.aspect
        if self.surface is None:
            return np.array([a, c])

        def beyond(r: Any) -> Any:
            u, v = self._end(r)
            return (u / c) ** 2 + (v / a) ** 2 > 1

        return np.array([a, bisection(beyond, np.minimum(a, c), np.maximum(a, c), 1e-14)[0]])

    def _end(self, r: Any) -> tuple[Any, Any]:
        """Where the front meets the surface, along c and along a."""
        assert self.surface is not None
        sine = np.clip(self.surface(np.clip(r, *self.surface.domain)), 0.0, 0.999)
        return r * np.sqrt(1 - sine**2), r * sine

    def c(self, sizes: Array) -> Array:
        """The other half axis."""
        a, r = sizes
        if self.surface is None:
            return r
        u, v = self._end(r)
        return u / np.sqrt(np.maximum(1 - (v / a) ** 2, 1e-12))

    def gains(self, sizes: Array) -> Array:
        """How much each size grows as its end advances by one, normal to the front; NaN outside the range."""
        (a, r), c = sizes, self.c(sizes)
        gains = np.ones(sizes.shape)
        if self.surface is not None:
            step = 1e-4 * r
            (u, v), before, after = (np.array(self._end(r + k * step)) for k in (0, -1, 1))
            normal = np.array([u / c**2, v / a**2])
            gains[1] = 2 * step * np.hypot(*normal) / (normal * (after - before)).sum(axis=0)
        inside = self.calibration.range.holds_shape(a / self.calibration.length, a / c)
        return np.where(inside, gains, np.nan)

    def place(self, sizes: Array) -> tuple[Array, Array]:
        """λ and aspect. Only a trial step looks beyond the range, and gets those at its edge."""
        bounds = self.calibration.range
        lam = np.clip(sizes[0] / self.calibration.length, *bounds.lam)
        return lam, np.clip(sizes[0] / self.c(sizes), bounds.least_aspect(lam), bounds.over["aspect"][1])

    def edge(self, sizes: Array) -> str | None:
        """Which edge of the range, other than that of a, the crack is at: 'shape' or 'length'."""
        (lam, aspect), bounds = self.place(sizes), self.calibration.range
        if np.isclose(aspect, bounds.over["aspect"], rtol=_AT_EDGE).any():
            return "shape"
        return "length" if np.isclose(aspect, bounds.least_aspect(lam), rtol=_AT_EDGE) else None

    def require_inside(self, a: Any) -> None:
        """Refuse a first crack whose shape is outside the range."""
        self.calibration.Y(a / self.calibration.length, self.calibration.friction_range[0], self.aspect)


def growing_front(calibration: Calibration, aspect: float) -> GrowingFront:
    """With the surface on which the calibrated fronts end."""
    points = calibration.points + calibration.extra_points
    first, last = np.radians([(p.front[0][0], p.front[-1][0]) for p in points]).T
    if np.degrees(min(last.min(), np.pi - first.max())) < 90 - _ON_AXIS:
        raise InputError(
            "the calibrated fronts leave the body before the end of a, so a cannot be grown; "
            "point front.depth into the body or along its surface, or calibrate one --aspect"
        )
    # From the c axis, on the side that reaches further. A closed front covers that axis.
    phi = np.maximum(np.minimum(first, np.pi - last), 0.0)
    if phi.max() < np.radians(_ON_AXIS):
        return GrowingFront(calibration, aspect, None)
    lam, aspects = np.transpose([(p.lam, p.at["aspect"]) for p in points])
    u, v = lam * calibration.length * np.array([np.cos(phi) / aspects, np.sin(phi)])
    r = np.hypot(u, v)
    for degree in range(1, min(7, len(np.unique(r.round(6))))):
        surface = Chebyshev.fit(r, v / r, degree, [0.9 * r.min(), 1.1 * r.max()])
        if (miss := np.abs(surface(r) - v / r).max()) < _ON_SURFACE / 50:
            break
    if miss > _ON_SURFACE:
        raise InputError(
            "the end of the front runs round a corner of the body, where an ellipse no longer describes its "
            "growth; calibrate smaller cracks, or one --aspect"
        )
    return GrowingFront(calibration, aspect, surface)
