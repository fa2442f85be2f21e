"""Growth under a cycle of load and temperature together (Gopkalo and Novikov).

V = C [2 σ_eq ∫ (K(u)/σ(u) − K(0)/σ(0)) du]^n over the loading half cycle, with σ the yield stress.
C, n and σ_eq are those of isothermal tests at an equivalent temperature.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise
from typing import Any

import numpy as np

from kcal.common.cautions import Caution
from kcal.common.errors import InputError
from kcal.common.numerics import Array
from kcal.material.constants import FRACTURE, THRESHOLD, Constant, Constants
from kcal.material.laws.definition import Law, cut_off
from kcal.material.tip import ThermalCycle, TipCycle

_POINTS = 4001  # the trapezoid rule is then good to 1e-7


@dataclass(frozen=True)
class Equivalent:
    """The isothermal test that stands for a cycle, in which V = C (factor · K_max)^n.

    A factor that is not positive means that K/σ falls on loading, for which the model has no rate.
    """

    temperature: float
    yield_stress: float
    C: float
    n: float
    factor: float


def equivalent(cycle: ThermalCycle, c: Constants) -> Equivalent:
    """T_eq = T_min + (T_max − T_min) √((I − I_cold)/(I_hot − I_cold)) with I = ∫ K/σ du, and the law there.

    σ, n and log C are linear in T between the tests. With `smooth`, n and log C follow monotone cubics.
    """
    return _equivalent(cycle, bool(c.get("smooth")), c["T"], c["yield_stress"], c["C"], c["n"])


def _between(at: float, T: Any, values: Any, smooth: bool) -> float:
    if not smooth or len(T) < 3:
        return float(np.interp(at, T, values))
    from scipy.interpolate import PchipInterpolator

    return float(PchipInterpolator(T, values)(at))


@lru_cache(maxsize=8)
def _equivalent(cycle: ThermalCycle, smooth: bool, *tests: tuple[float, ...]) -> Equivalent:
    T, sigma, C, n = tests
    cold, hot = min(cycle.temperature), max(cycle.temperature)
    if cold < T[0] or hot > T[-1]:
        raise InputError(
            f"the cycle spans {cold:g} to {hot:g} °C, but the tests only {T[0]:g} to {T[-1]:g} °C; "
            "give constants that cover it"
        )
    # The crack is shut until the load turns tensile, so the half cycle starts there.
    first = next(i for i, load in enumerate(cycle.load) if load > 0)
    near = slice(max(first - 1, 0), first + 1)
    u = np.linspace(np.interp(0.0, cycle.load[near], cycle.time[near]), 1, _POINTS)
    k = np.maximum(np.interp(u, cycle.time, cycle.load), 0.0)
    softness = 1 / np.interp(u, cycle.time, np.interp(cycle.temperature, T, sigma))

    def mean(values: Any) -> float:
        return float(np.trapezoid(values)) / (_POINTS - 1)

    soft_cold, soft_hot = 1 / np.interp([cold, hot], T, sigma)
    if np.ptp(np.append(softness, [soft_cold, soft_hot])) < 1e-9 * soft_cold:  # the limit of a constant σ
        share = mean(k * (np.interp(u, cycle.time, cycle.temperature) - cold)) / mean(k) / (hot - cold or 1)
    else:
        share = (mean(k * softness) / mean(k) - soft_cold) / (soft_hot - soft_cold or np.nan)
    if not -1e-9 <= share <= 1 + 1e-9:
        raise InputError(
            f"the yield stress does not change one way from {cold:g} to {hot:g} °C, so the cycle has no "
            "equivalent temperature; run it at its worst constant temperature"
        )
    T_eq = cold + (hot - cold) * float(np.sqrt(np.clip(share, 0, 1)))
    sigma_eq = float(np.interp(T_eq, T, sigma))
    log_C, n_eq = (_between(T_eq, T, values, smooth) for values in (np.log(C), n))
    factor = 2 * sigma_eq * (mean(k * softness) - k[0] * softness[0])
    return Equivalent(T_eq, sigma_eq, float(np.exp(log_C)), n_eq, float(factor))


def _rate(tip: TipCycle, c: Constants) -> Any:
    if tip.heat is None:
        raise InputError("the thermal law needs a temperature: give one value, two with a phase, or a cycle")
    law = equivalent(tip.heat, c)
    if law.factor <= 0:  # no rate, which is not the same as none needed: the threshold cannot vouch for it
        return np.where(tip.K_max >= c.get("K_fc", np.inf), np.inf, np.nan)
    return cut_off(law.C * (law.factor * tip.K_max) ** law.n, tip.open_range, tip, c)


def _cautions(tip: TipCycle, share: Array, c: Constants) -> Iterator[Caution]:
    assert tip.heat is not None
    factor, isothermal = equivalent(tip.heat, c).factor, 1 - max(tip.heat.load[0], 0.0)
    remedy = "run it at its worst constant temperature too"
    if factor <= 0:
        yield Caution(
            "thermal-no-rate",
            f"K/σ falls on loading in this cycle, so the model gives T_eq but no rate and no life; {remedy}",
        )
    elif factor < isothermal / 2:
        yield Caution(
            "thermal-untested",
            f"the model halves the isothermal ΔK or more, which no test of its source confirms; {remedy}",
        )


def _check(c: Constants) -> None:
    if c.get("smooth", 0) not in (0, 1):
        raise InputError(f"smooth is {c['smooth']:g}; give 1 for curves through the tests, or 0 for lines")
    if len({len(c[name]) for name in ("T", "yield_stress", "C", "n")}) > 1:
        raise InputError("T, yield_stress, C and n differ in length; give one value of each for every test")
    if any(low >= high for low, high in pairwise(c["T"])):
        raise InputError("the temperatures T do not rise; list the tests from cold to hot")


_CONSTANTS = {
    "T": Constant("temperature", "the temperatures of the isothermal tests, rising", "any", many=True),
    "yield_stress": Constant("stress", "the yield stress at each T", many=True),
    "C": Constant("rate", "Paris's C at each T", many=True, K_power=0),
    "n": Constant("number", "Paris's n at each T", many=True),
    "smooth": Constant("number", "1 joins the tests' C and n by smooth curves", "0+", optional=True),
    "K_th": THRESHOLD,
    "K_fc": FRACTURE,
}
LAW = Law(
    name="thermal",
    equation="V = C [2 σ_eq ∫ (K/σ − K(0)/σ(0)) du]^n",
    constants=_CONSTANTS,
    formula=_rate,
    negative_R="only the tensile part of the loading half cycle counts",
    uses_R=False,
    check=_check,
    cautions=_cautions,
    bounded=True,
)
