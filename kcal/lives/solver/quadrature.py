"""N = ∫ da/V, with V the mean rate over a block.

The variable is the sum s of the growing sizes, so that N stays smooth where V rises without bound and
an ellipse needs no other method than a straight crack. Each panel of s is a Chebyshev polynomial, whose
last coefficients measure its error. A panel that meets fracture, arrest or a limit is cut back to it.
"""

from collections.abc import Callable

import numpy as np
from numpy.polynomial import chebyshev

from kcal.common.errors import SolveError
from kcal.common.numerics import Array
from kcal.lives.solver.crack import GrowingCrack, failure
from kcal.lives.solver.path import Path, Stop

_DEGREE = 16
_NODES = (1 - np.cos(np.pi * np.arange(_DEGREE + 1) / _DEGREE)) / 2
_TO_SERIES = np.linalg.inv(chebyshev.chebvander(2 * _NODES - 1, _DEGREE))
_INTEGRAL = chebyshev.chebval(2 * _NODES - 1, chebyshev.chebint(_TO_SERIES, lbnd=-1, scl=0.5))
_INTEGRAL[:, 0] = 0.0

_FINEST = 1e-11  # of the size: how closely the end is found
_STILL = 1e-200  # mm/cycle; slower than this, the life overflows
_MOST_PANELS = 50_000


def _panel(crack: GrowingCrack, sizes: Array, heading: Array, step: float) -> tuple[Array, Array, float]:
    """The sizes and the rates at the nodes of one panel, and the error of an ellipse's shape, over `step`."""
    path = sizes[:, None] + step * heading[:, None] * _NODES
    for _ in range(30):
        rates = crack.mean_rates(path)
        total = rates.sum(axis=0)
        if len(sizes) == 1 or not np.all((total > _STILL) & (total < np.inf)):
            return path, rates, 0.0
        better = sizes[:, None] + step * (rates / total) @ _INTEGRAL
        if np.abs(better - path).max() < 1e-2 * _FINEST * sizes.sum():
            return better, rates, _tail(rates[0] / total)
        path = np.maximum(better, sizes[:, None])
    return path, rates, np.inf


def _tail(values: Array) -> float:
    return float(np.abs(_TO_SERIES[-2:] @ values).sum())


def _obstacle(rates: Array, beyond: Array, leaving: Array) -> tuple[int, Stop | None] | None:
    """The first node that the crack cannot reach, and why."""
    total = rates.sum(axis=0)
    blocked = ~((total > _STILL) & (total < np.inf)) | beyond | leaving
    if not blocked.any():
        return None
    node = int(np.argmax(blocked))
    if not np.isfinite(total[node]):
        return node, failure(rates[:, node])
    return node, "arrest" if total[node] <= _STILL else None


def integrate(
    crack: GrowingCrack,
    sizes: Array,
    cycles: float,
    tolerance: float = 1e-9,
    leave: Callable[[Array, Array], Array] | None = None,
) -> Path:
    """Grow from `sizes` for at most `cycles`, to a relative `tolerance` in N.

    The path ends early, with no stop, where `leave(sizes, rates)` becomes true.
    """
    end, reason = crack.end
    N, points = [np.zeros(1)], [sizes[:, None]]
    heading, width, wall = np.array(crack.geometry.shape) / sum(crack.geometry.shape), np.inf, np.inf

    def finished(stop: Stop | None) -> Path:
        path = Path(np.concatenate(N), np.concatenate(points, axis=1), stop)
        if stop == "cycles":
            path.cycles[-1] = cycles
        return path

    for _ in range(_MOST_PANELS):
        done, span = N[-1][-1], max(sizes.sum(), 1e-3)
        if len(N) > 1 and end - sizes[0] <= _FINEST * 10 * span:
            points[-1][0, -1] = end
            return finished(reason)
        if cycles > 0 and done >= cycles * (1 - 1e-13):  # what is left would be lost in rounding
            return finished("cycles")
        step = max(min(width, wall, span / 5, (end - sizes[0]) / max(heading[0], 1e-3)), 0.0)
        path, rates, shape_error = _panel(crack, sizes, heading, step)
        none = np.zeros(_NODES.size, dtype=bool)
        met = _obstacle(rates, path[0] > end + _FINEST * span, leave(path, rates) if leave else none)
        if met is None:
            slowness = 1 / rates.sum(axis=0)
            counted = step * slowness @ _INTEGRAL
            # Rounding of the size sets a floor under the error, which matters next to a threshold.
            allowed = tolerance + 1e-14 * span / max(step, _FINEST * span)
            rough = step * _tail(slowness) > max(allowed * counted[-1], tolerance * done / 100)
            if (rough or shape_error > 100 * allowed) and step > _FINEST * span:
                width = step / 3
                continue
            if done + counted[-1] >= cycles:
                met = int(np.argmax(done + counted >= cycles)), "cycles"
        if met is not None:
            node, stop = met
            if step * _NODES[node] <= _FINEST * span:
                if stop == "cycles" and len(N) == 1 and cycles > 0:  # too little growth to see
                    N, points = N * 2, points * 2
                return finished(stop)
            wall, width = step * _NODES[node], step * max(_NODES[node - 1], _NODES[1] / 10)
            continue
        N.append(done + counted[1:])
        points.append(path[:, 1:])
        sizes, heading = path[:, -1], rates[:, -1] * slowness[-1]
        width, wall = 3 * step, wall - step if wall > step * (1 + 1e-9) else np.inf
    raise SolveError(
        f"the life integral does not converge near {sizes[0]:.6g} mm; K or the law is too rough there"
    )
