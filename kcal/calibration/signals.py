"""Signals: what an instrument reads against λ, the crack length from a reading, and the sensitivity."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.polynomial import polynomial

from kcal.calibration.fit import Fit
from kcal.calibration.fitting.curve import signed_sum
from kcal.calibration.points import Point
from kcal.common.cautions import Caution
from kcal.common.numerics import Array
from kcal.common.results import Block, FrozenMap, percent
from kcal.common.units import COMPLIANCE_UNITS, bare_unit
from kcal.specimen.design import Design
from kcal.specimen.expressions import evaluate

STEP = 1e-6
"""Of λ, in the difference that gives a sensitivity."""
SAMPLES = 4001
"""Of a curve that is to be inverted."""

_FLAT = 1e-4  # a smaller change over the whole range is the scatter of the meshes
_CLOSE = 1e-4  # of λ: an inverse needs no more terms
_MOST_TERMS = 9


@dataclass(frozen=True)
class Inverse:
    """λ at one `friction`, as a `formula` in x, where x is the formula `variable` of the reading s.

    It holds for s within `readings`, and undoes the signal's fit to within `max_error` in λ.
    """

    friction: float
    variable: str
    formula: str
    readings: tuple[float, float]
    max_error: float


@dataclass(frozen=True)
class Signal:
    """A reading in `unit`, fitted in λ and f. That of a gauge is per unit of the load's magnitude.

    `sensitivity` is its change per mm of the crack's size, at each of the calibration's points. `inverses`
    has one for each of their friction values at which the signal is monotonic.
    Over dimensions both are empty.
    """

    kind: str
    unit: str
    fit: Fit
    sensitivity: tuple[float, ...]
    inverses: tuple[Inverse, ...]

    def inverse(self, friction: float) -> Inverse | None:
        """The one at this friction, if there is one."""
        return next((own for own in self.inverses if own.friction == friction), None)


def readings_of(point: Point, load: float) -> dict[str, float]:
    """Every signal at a point that was solved at `load`."""
    potential = {} if point.potential is None else {"potential": point.potential}
    gauges = {name: reading / abs(load) for name, reading in point.gauges.items()}
    return potential | gauges | {"compliance": point.compliance}


def slope(fit: Fit, lam: Array, friction: Array | float, **at: Array) -> Array:
    """The fit's derivative by λ."""
    return (fit(lam + STEP, friction, **at) - fit(lam - STEP, friction, **at)) / (2 * STEP)


def sampled(fit: Fit, lam_range: tuple[float, float], friction: float) -> tuple[Array, Array]:
    """λ and the readings, close enough together to interpolate either way."""
    lam = np.linspace(*lam_range, SAMPLES)
    return lam, fit(lam, friction)


def _turning_point(lam: Array, readings: Array) -> float | None:
    """The first λ at which the readings cease to rise, or to fall; None if they are monotonic."""
    steps = np.diff(readings)
    if np.ptp(readings) <= _FLAT * np.abs(readings).max():
        return float(lam[0])
    turned = steps * steps[0] <= 0
    return float(lam[turned.argmax()]) if turned.any() else None


def inverted(readings: Array, places: Array, curve: Array) -> tuple[Array, Array]:
    """Where a monotonic `curve` of the `places` has these readings, and which of them lie within it."""
    order, slack = np.argsort(curve), 1e-9 * np.abs(curve).max()
    inside = (readings >= curve.min() - slack) & (readings <= curve.max() + slack)
    return np.interp(readings, curve[order], places[order]), inside


def why_no_inverse(name: str, fit: Fit, lam_range: tuple[float, float], friction: float) -> str:
    """Empty if the signal is monotonic at this friction."""
    if (turn := _turning_point(*sampled(fit, lam_range, friction))) is None:
        return ""
    return (
        f"the signal '{name}' is not monotonic in the crack's length: it turns or stalls at λ = {turn:.3g}, "
        "so a reading gives no one length; calibrate on one side of that, or move the instrument"
    )


def fit_signals(design: Design, points: Sequence[Point], fits: Mapping[str, Fit]) -> FrozenMap:
    """The `Signal` of each of the `fits`, with its slope and inverse over a grid of `points` in λ and f."""
    lam, friction = np.reshape([(p.lam, p.friction) for p in points], (-1, 2)).T
    per, gauges = bare_unit(design.load_kind), design.file.gauges
    kinds = {"potential": ("potential", "V B/(ρ I)"), "compliance": ("compliance", COMPLIANCE_UNITS[per])}
    per = f"({per})" if "·" in per else per
    kinds |= {name: (g.kind, f"{'1' if g.kind == 'strain' else 'mm'}/{per}") for name, g in gauges.items()}

    def signal(name: str, fit: Fit) -> Signal:
        inverses = (_inverse(*sampled(fit, (lam.min(), lam.max()), f), f) for f in sorted(set(friction)))
        sensitivity = slope(fit, lam, friction) / design.length if len({*lam}) > 1 else np.zeros(0)
        return Signal(*kinds[name], fit, tuple(sensitivity.tolist()), tuple(filter(None, inverses)))

    return FrozenMap({name: signal(name, fit) for name, fit in fits.items()})


def _inverse(lam: Array, readings: Array, friction: float) -> Inverse | None:
    """A polynomial in the logarithm, for most signals grow by decades; in the reading if that passes zero."""
    if _turning_point(lam, readings) is not None:
        return None
    ends = (float(readings.min()), float(readings.max()))
    keeps_sign = ends[0] * ends[1] > 0
    variable = f"log(s/{readings[0]:.6g})" if keeps_sign else f"s/{np.ptp(readings):.6g}"
    # Chebyshev's spacing evens out the misses, which would otherwise gather at the ends.
    rows = np.round((len(lam) - 1) * np.sin(np.linspace(0, np.pi / 2, 101)) ** 2).astype(int)
    x, lam = evaluate(variable, {"s": readings[rows]}), lam[rows]
    for terms in range(2, _MOST_TERMS + 1):
        coefficients = polynomial.polyfit(x, lam, terms - 1)
        if np.abs(polynomial.polyval(x, coefficients) - lam).max() < _CLOSE:
            break
    formula = signed_sum(coefficients, ["", "*x", *(f"*x**{i}" for i in range(2, terms))], 8)
    error = float(np.abs(evaluate(formula, {"x": x}) - lam).max())
    return Inverse(float(friction), variable, formula, ends, error)


def signal_blocks(signals: Mapping[str, Signal], lam_range: tuple[float, float], f: float) -> list[Block]:
    """The formulas of the design's instruments, with the inverse at the friction `f`."""
    blocks: list[Block] = []
    for name, signal in signals.items():
        if signal.kind == "compliance" or lam_range[0] == lam_range[1]:
            continue
        lines = [f"{name}, {signal.unit}; within {percent(signal.fit.between)}:", f"s = {signal.fit.formula}"]
        if inverse := signal.inverse(f):
            at = f" at f = {f:g}" if len(signal.inverses) > 1 else ""
            lines.append(f"lam = {inverse.formula}, x = {inverse.variable}{at}, ±{inverse.max_error:.1g}")
        blocks.append("\n  ".join(lines))
    return blocks


def signal_doubts(signals: Mapping[str, Signal], lam_range: tuple[float, float], f: float) -> list[Caution]:
    """A warning for each of the design's instruments that gives no crack length at the friction `f`."""
    own = {name: s for name, s in signals.items() if s.kind != "compliance" and lam_range[0] < lam_range[1]}
    reasons = (why_no_inverse(name, signal.fit, lam_range, f) for name, signal in own.items())
    return [Caution("signal-not-monotonic", reason) for reason in reasons if reason]


def across_lam(lams: Array, values: Array, limits: tuple[float, float]) -> Callable[[Array], Array]:
    """A spline through `values` at rising `lams`, in a variable that stretches toward the `limits` of λ."""
    from scipy.interpolate import CubicSpline

    def stretched(lam: Array) -> Array:
        return np.log((lam - limits[0]) / (limits[1] - lam))

    if len(lams) == 1:
        return lambda lam: np.broadcast_to(values[0], np.shape(lam) + values[0].shape)
    spline = CubicSpline(stretched(lams), values)
    return lambda lam: spline(stretched(lam))
