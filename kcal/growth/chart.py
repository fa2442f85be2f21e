"""Coordinates in a crack's plane in which its front is one smooth function, r(t).

t runs along the front from −1 to 1, and r across it. A shape is the coefficients of r in a short series.
"""

from dataclasses import dataclass

import numpy as np

_DEGREE = 8  # of the series, where the front has nodes enough


@dataclass(frozen=True)
class Chart:
    """Points (u, v) = r (c cos φ, a sin φ) for the `axes` (c, a); without those, (φ, r).

    φ runs between the `ends`, or all round if the front is `closed`.
    """

    axes: tuple[float, float] | None
    ends: tuple[float, float]
    closed: bool
    degree: int

    def split(self, points: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """t and r of points."""
        middle, half = np.mean(self.ends), np.ptp(self.ends) / 2
        if self.axes is None:
            return (points[:, 0] - middle) / half, points[:, 1]
        z = (points / self.axes) @ [1, 1j]
        return np.angle(z * np.exp(-1j * middle)) / half, np.abs(z)

    def join(self, t: np.ndarray, r: np.ndarray) -> np.ndarray:
        """The points (u, v) at t and r."""
        phi = np.mean(self.ends) + t * np.ptp(self.ends) / 2
        if self.axes is None:
            return np.column_stack([phi, r])
        return r[:, None] * np.column_stack([np.cos(phi), np.sin(phi)]) * self.axes

    def basis(self, t: np.ndarray) -> np.ndarray:
        """The terms of the series, as (place, term): Fourier's all round, and otherwise Legendre's."""
        if not self.closed:
            return np.polynomial.legendre.legvander(t, self.degree)
        angles = np.pi * np.outer(t, np.arange(self.degree + 1))
        return np.hstack([np.cos(angles), np.sin(angles[:, 1:])])

    def shape_of(self, points: np.ndarray) -> np.ndarray:
        """The shape that is nearest to these points."""
        t, r = self.split(points)
        return np.linalg.lstsq(self.basis(t), r)[0]

    def at(self, shape: np.ndarray, t: np.ndarray) -> np.ndarray:
        """The points of a shape."""
        return self.join(t, self.basis(t) @ shape)

    def points(self, shape: np.ndarray) -> np.ndarray:
        """Enough of them to give it again. Rounding must not cost a symmetric front its symmetry."""
        shape = np.where(np.abs(shape) < 1e-7 * shape[0], 0.0, shape)
        return self.at(shape, np.linspace(-1, 1, 49)[int(self.closed) :])

    def between(self, points: np.ndarray, values: np.ndarray, t: np.ndarray) -> np.ndarray:
        """The `values` at a front's `points`, interpolated to t."""
        return np.interp(t, self.split(points)[0], values, period=2 if self.closed else None)


def chart_of(nodes: np.ndarray, *, polar: bool, closed: bool) -> Chart:
    """For the front that has these nodes (u, v), in order. In a `polar` chart an ellipse is r = 1."""
    degree = min(_DEGREE, len(nodes) // 2)
    if not polar:
        return Chart(None, (nodes[0, 0], nodes[-1, 0]), False, degree)
    c, a = np.abs(nodes).max(axis=0)
    first, last = (-np.pi, np.pi) if closed else np.unwrap(np.angle((nodes / [c, a]) @ [1, 1j]))[[0, -1]]
    return Chart((c, a), (first, last), closed, degree)
