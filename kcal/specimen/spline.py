"""A smooth curve through points, whose direction θ is a quadratic spline in its own length s.

Its curvature is continuous, and points of a circle give that circle. A spline in x and y would miss the
direction at its ends, to which K_II is sensitive.
"""

from typing import Any

import numpy as np

from kcal.common.errors import InputError

_FINEST = np.radians(2.5)  # the curve turns by about this, at most, between the points that are returned
_GAUSS, _WEIGHTS = np.polynomial.legendre.leggauss(6)


def interpolate(s: np.ndarray, values: np.ndarray) -> Any:
    """The cubic B-spline through these values; through three, the parabola."""
    from scipy.interpolate import make_interp_spline

    return make_interp_spline(s, values, k=min(3, len(s) - 1))


def fair_curve(points: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """s and (x, y) of many points on the curve through three or more `points`, which are among them."""
    chords = np.diff(points @ [1, 1j])
    lengths, mean_angles = np.abs(chords), np.unwrap(np.angle(chords))
    for _ in range(200):  # each span is stretched and turned until it has its chord
        s = np.cumsum([0, *lengths])
        theta = interpolate(s, np.cumsum([0, *(lengths * mean_angles)])).derivative()
        misfit = np.log(chords / _chords(theta, s))
        if np.abs(misfit).max() < 1e-11:
            return _sampled(theta, s, points[0])
        if np.abs(misfit).max() > 2:
            break
        lengths, mean_angles = lengths * np.exp(misfit.real), mean_angles + misfit.imag
    x, y = points[np.abs(misfit).argmax()]
    raise InputError(
        f"no smooth curve follows the crack's points near ({x:.4g}, {y:.4g}); check their order, "
        "or give a corner's point twice"
    )


def _chords(theta: Any, s: np.ndarray) -> np.ndarray:
    """∫ exp(iθ) ds between each s and the next."""
    half = np.diff(s) / 2
    return half * (np.exp(1j * theta((s[:-1] + half)[:, None] + half[:, None] * _GAUSS)) @ _WEIGHTS)


def _sampled(theta: Any, s: np.ndarray, start: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    spans = np.linspace(s[:-1], s[1:], 9)
    counts = np.maximum(3, np.ceil(np.abs(np.diff(theta(spans), axis=0)).sum(axis=0) / _FINEST)).astype(int)
    dense = np.interp(np.arange(counts.sum() + 1), np.cumsum([0, *counts]), s)
    z = np.cumsum([start @ [1, 1j], *_chords(theta, dense)])
    return dense, np.column_stack([z.real, z.imag])
