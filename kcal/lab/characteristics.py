"""The characteristics of a growth-rate curve (Lenkovskyi 2015, section 4.1.3), with confidence intervals.

Everything here is in logarithms: x = ln K with K in MPa√m, and y = ln V with V in m/cycle.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from kcal.common.errors import InputError
from kcal.common.numerics import Array
from kcal.common.results import Table
from kcal.lab.intervals import Estimate, curve_jackknife, from_logs, groups_of, polynomial_replicates, spread
from kcal.lab.trend import Trend, fit_trend

V_TH, V_STAR, V_FC, V_FC_ROUGH = 1e-10, 1e-7, 1e-4, 1e-5
MOST_SCATTER = 3.5
"""The widest ratio of rates at one K that the middle part may have."""
STEEPER = 1.25
"""The straight part ends where the slope exceeds n by this factor."""

_DECADE = np.log(10)
_NEAR_ENOUGH = np.log(2)  # the furthest that a rate is extrapolated, and then with a note
_TREND_POINTS = 3000


@dataclass(frozen=True)
class Cloud:
    """The valid points of a diagram, in the order of the records, with the specimen of each."""

    x: Array
    y: Array
    specimen: Array

    def part(self, kept: Array) -> "Cloud":
        """The points that `kept` selects."""
        return Cloud(self.x[kept], self.y[kept], self.specimen[kept])

    @cached_property
    def sample(self) -> "Cloud":
        """A few thousand points, evenly by rank of K, and all of the sparse ends."""
        if len(self.x) <= _TREND_POINTS:
            return self
        order = np.argsort(self.x)
        by_rank = np.linspace(0, len(order) - 1, _TREND_POINTS // 2).astype(int)
        by_K = np.searchsorted(self.x[order], np.linspace(self.x.min(), self.x.max(), _TREND_POINTS // 2))
        return self.part(np.unique(order[np.r_[by_rank, by_K]]))

    @cached_property
    def trend(self) -> Trend:
        """The smooth curve through the points."""
        return fit_trend(self.sample.x, self.sample.y)


@dataclass(frozen=True)
class Characteristics:
    """V = C K^n = 1e-7 (K/K_star)^n between K_12 and K_23; the threshold K_th; the cyclic toughness K_fc.

    `band` is the lowest and highest rate over the line's, for 95 % of the fitted points; `scatter` is
    their ratio. `K_th_E647` is the threshold by the standard's straight line.
    """

    n: Estimate
    C: Estimate
    K_star: Estimate
    K_th: Estimate
    K_12: Estimate
    K_23: Estimate
    K_fc: Estimate
    band: tuple[float, float]
    scatter: float
    K_th_E647: Estimate

    def table(self, K: str) -> Table:
        """For people; `K` is the name of the diagram's abscissa."""
        symbol = "ΔK" if K == "delta_K" else "K"
        rows = {
            "n": self.n,
            "C, m/cycle": self.C,
            f"{symbol}*, MPa√m": self.K_star,
            f"{symbol}_th, MPa√m": self.K_th,
            f"{symbol}_th by E647, MPa√m": self.K_th_E647,
            f"{symbol}_1-2, MPa√m": self.K_12,
            f"{symbol}_2-3, MPa√m": self.K_23,
            f"{symbol}_fc, MPa√m": self.K_fc,
            "scatter in rate": Estimate(self.scatter),
        }
        return Table(("", "value", "95 % interval", ""), [[name, *e.cells()] for name, e in rows.items()])


def require_line(x: Array, what: str) -> None:
    """Refuse points that cannot fix a line."""
    if len(x) < 3:
        raise InputError(f"{what} holds {len(x)} valid points, and a fit needs 3; widen it or add readings")
    if np.ptp(x) < 1e-3:
        raise InputError(f"{what} has all its points at one K, which fixes no slope; add tests at another K")


def paris_line(cloud: Cloud) -> tuple[Array, Array]:
    """(ln C, n) of the least-squares line of y on x: of all points, and with each group left out."""
    centre = cloud.x.mean()
    level, n = polynomial_replicates(cloud.x - centre, cloud.y, 1, groups_of(cloud.specimen)).T
    lines = np.column_stack([level - n * centre, n])
    return lines[0], lines[1:]


def K_at_rate(cloud: Cloud, rate: float, *, top: bool) -> Estimate:
    """K at a rate at the diagram's top or bottom, from ln K against ln V within a decade of that rate.

    The curve is nearly upright there, so K is the dependent variable, as in ASTM E647 for the threshold.
    """
    outward = 1 if top else -1
    beyond = outward * (cloud.y - np.log(rate))
    short = -beyond.max()
    if short > _NEAR_ENOUGH:
        furthest = rate * np.exp(-outward * short)
        return Estimate(note=f"not reached: the valid rates end at {furthest:.2g}, short of {rate:g} m/cycle")
    near = cloud.part(np.abs(beyond) <= _DECADE)
    if len(near.x) < 4:
        return Estimate(
            note=f"not fixed: {len(near.x)} valid points within a decade of {rate:g} m/cycle; 4 needed"
        )
    # Stray points in the middle of the diagram, as from a misread length, are no end of it.
    if np.mean(beyond[outward * (cloud.x - np.median(near.x)) >= 0] > -_DECADE) < 1 / 3:
        return Estimate(note=f"not reached: only stray points come near {rate:g} m/cycle")
    degree = 2 if len(near.x) >= 8 else 1
    log_K = polynomial_replicates(near.y - np.log(rate), near.x, degree, groups_of(near.specimen))[:, 0]
    if np.isnan(log_K[0]):
        return Estimate(note=f"not fixed: the points near {rate:g} m/cycle have too few distinct rates")
    note = f"extrapolated from {rate * np.exp(-outward * short):.2g} m/cycle" if short > 0 else ""
    return from_logs(log_K[0], float(spread(log_K[1:])), note)


def standard_threshold(cloud: Cloud) -> Estimate:
    """K at 1e-10 m/cycle on the line of log K against log V through five points or more from there to 1e-9.

    This is ASTM E647's rule. It takes no account of the diagram's bend, as `K_at_rate` does.
    """
    above = cloud.y - np.log(V_TH)
    near = cloud.part((above >= -1e-9) & (above <= _DECADE + 1e-9))
    if len(near.x) < 5:
        return Estimate(note=f"not fixed: {len(near.x)} valid points from 1e-10 to 1e-9 m/cycle; 5 needed")
    if np.ptp(near.y) < _DECADE / 2:
        return Estimate(
            note="not fixed: the points from 1e-10 to 1e-9 m/cycle span under half of that decade"
        )
    log_K = polynomial_replicates(near.y - np.log(V_TH), near.x, 1, groups_of(near.specimen))[:, 0]
    return from_logs(log_K[0], float(spread(log_K[1:])))


def _toughness(cloud: Cloud) -> Estimate:
    exact = K_at_rate(cloud, V_FC, top=True)
    rough = exact if exact.value else K_at_rate(cloud, V_FC_ROUGH, top=True)
    if exact.value or not rough.value:
        return exact
    note = ", ".join(filter(None, [f"rough: at {V_FC_ROUGH:g} m/cycle", rough.note]))
    return replace(rough, note=note, rough=True)


def _is_real(cloud: Cloud, bend: float, n: float, side: int) -> bool:
    """Whether the points beyond a bend leave the slope n by three standard errors; `side` is −1 or 1."""
    x, y = cloud.x, cloud.y
    beyond = side * (x - bend) > 0
    if beyond.sum() < 3:
        return False
    departure = side * (y - cloud.trend(np.array([bend])) - n * (x - bend))[beyond].mean()
    # The median ignores the upright ends. Neighbouring rates share readings: one point in four is news.
    scatter = 1.48 * np.median(np.abs(cloud.sample.y - cloud.trend(cloud.sample.x)))
    return bool(departure > 3 * scatter / np.sqrt(max(beyond.sum() / 4, 1)))


def _bends(cloud: Cloud, n: float) -> list[Estimate | None]:
    """K_12 and K_23 on the trend; None for a bend that is not there, or may be only scatter."""
    found = cloud.trend.bends(STEEPER * n)
    found[[not _is_real(cloud, x, n, side) for x, side in zip(found, (-1, 1), strict=True)]] = np.nan
    if np.isnan(found).all():
        return [None, None]
    points = cloud.sample

    def without(kept: Array) -> Array:
        return fit_trend(points.x[kept], points.y[kept], cloud.trend).bends(STEEPER * n)

    half = curve_jackknife(without, points.x, points.specimen)
    return [None if np.isnan(x + h) else from_logs(x, h) for x, h in zip(found, half, strict=True)]


def _rough_bends(K_th: Estimate, K_fc: Estimate) -> list[Estimate]:
    """K_12 ≈ 2 K_fc K_th/(K_fc + K_th) and K_23 ≈ (K_fc + K_th)/2. Each rises with both, as do its limits."""
    if K_th.value is None or K_fc.value is None:
        return [Estimate(note="not reached: the valid points show no such bend")] * 2
    pairs = [(K_th.value, K_fc.value), (K_th.low, K_fc.low), (K_th.high, K_fc.high)]
    lower = [2 * fc * th / (fc + th) if th and fc else None for th, fc in pairs]
    upper = [(fc + th) / 2 if th and fc else None for th, fc in pairs]
    note = "rough: from K_th and K_fc, since the points show no such bend"
    return [Estimate(value, low, high, note, rough=True) for value, low, high in (lower, upper)]


def characterise(cloud: Cloud, middle: Array) -> Characteristics:
    """The characteristics of the valid points, of which the mask `middle` selects the straight part."""
    straight = cloud.part(middle)
    (log_C, n), lines = paris_line(straight)
    half_C, half_n = spread(lines)
    if n > 0:
        x_star = (np.log(V_STAR) - log_C) / n
        inside = straight.x.min() <= x_star <= straight.x.max()
        half_star = spread((np.log(V_STAR) - lines[:, 0]) / lines[:, 1]) if n > half_n else np.nan
        K_star = from_logs(
            x_star, float(half_star), "" if inside else "extrapolated beyond the fitted points"
        )
    else:
        K_star = Estimate(note="none: the rate does not rise with K")
    K_th, K_fc = K_at_rate(cloud, V_TH, top=False), _toughness(cloud)
    K_12, K_23 = (b or rough for b, rough in zip(_bends(cloud, n), _rough_bends(K_th, K_fc), strict=True))
    low, high = np.exp(np.quantile(straight.y - log_C - n * straight.x, (0.025, 0.975))).tolist()
    exponent = Estimate(float(n), float(n - half_n), float(n + half_n)) if half_n >= 0 else Estimate(float(n))
    return Characteristics(
        exponent,
        from_logs(log_C, half_C),
        K_star,
        K_th,
        K_12,
        K_23,
        K_fc,
        (low, high),
        high / low,
        standard_threshold(cloud),
    )
