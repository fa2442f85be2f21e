"""How the shape q of a front changes with s, its mean advance.

Each point moves along its normal at its own rate, which gives dq/ds = f(q). That equation is stiff: a ripple
δ of the wavenumber k lowers K at its crests by the share k δ/2 (Rice 1985), so short ones die out within a
fraction of a step. That response J is therefore integrated exactly, and only the rest of f is taken as linear
in s. The scheme is of second order whatever J is, and stable while the true response is below 4/3 of J.
"""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import eigh, expm

from kcal.common.numerics import bisection
from kcal.growth.chart import Chart
from kcal.growth.driving import RateFunction

_PLACES = (np.arange(96) + 0.5) / 48 - 1
_SMALL = 1e-5


@dataclass(frozen=True)
class Motion:
    """At one solved `shape`: f and J, and the `fastest` point's share of the mean rate.

    `K` in MPa√m would give that rate if it held all along the front. `reach` turns a change of shape
    into the advance in mm of places along the front.
    """

    shape: np.ndarray
    f: np.ndarray
    J: np.ndarray
    K: float
    fastest: float
    reach: np.ndarray

    def drift_to(self, other: "Motion", s: float) -> np.ndarray:
        """The change of f per mm that J does not explain, given the `other` motion `s` mm further on."""
        return (other.f - self.f - self.J @ (other.shape - self.shape)) / s

    def advanced(self, start: np.ndarray, drift: np.ndarray, s: float) -> np.ndarray:
        """q(s), from q(0) = `start` and dq/ds = f + J (q − shape) + s `drift`."""
        count = len(start)
        system = np.zeros((count + 2, count + 2))  # the last two unknowns are s and 1
        system[:count] = np.column_stack([self.J, drift, self.f])
        system[count, count + 1] = 1.0
        return self.shape + (expm(s * system) @ [*(start - self.shape), 0.0, 1.0])[:count]


def motion_of(
    chart: Chart,
    nodes: np.ndarray,
    K: np.ndarray,
    excess: np.ndarray,
    rates_at: RateFunction,
    size: float,
    sense: float,
) -> Motion:
    """Of the front that has `K` and an `excess` of residual K at its `nodes`. `sense` is 1 if r grows."""
    t, shape = _PLACES, chart.shape_of(nodes)
    tangent = (chart.at(shape, t + _SMALL) - chart.at(shape, t - _SMALL)) / (2 * _SMALL)
    ds = np.linalg.norm(tangent, axis=1)
    outward = chart.join(t, np.ones(len(t))) - chart.join(t, np.zeros(len(t)))
    across = sense * np.abs(tangent[:, 0] * outward[:, 1] - tangent[:, 1] * outward[:, 0]) / ds
    reach = across[:, None] * chart.basis(t)
    slopes = (across / ds)[:, None] * (chart.basis(t + _SMALL) - chart.basis(t - _SMALL)) / (2 * _SMALL)

    mass = reach.T * ds @ reach
    nearest_shape = np.linalg.solve(mass, reach.T * ds)
    k_squared, ripples = eigh(slopes.T * ds @ slopes, mass)
    fall_of_K = reach @ ripples * np.sqrt(np.abs(k_squared)) / 2 @ ripples.T @ mass

    K, excess = (chart.between(nodes, own, t) for own in (K, excess))
    rates, lower = (rates_at(share * K, size, excess) for share in (1, 0.99))
    rate = float(np.average(rates, weights=ds))
    even = bisection(lambda own: ~(rates_at(own, size) < rate), 1e-3 * K.max(), 30 * K.max(), 1e-8)[1]
    gain = np.maximum(rates - lower, 0, where=np.isfinite(lower), out=0 * rates) / (0.01 * rate)
    J = -nearest_shape * gain @ fall_of_K
    return Motion(shape, nearest_shape @ rates / rate, J, float(even), float(rates.max() / rate), reach)
