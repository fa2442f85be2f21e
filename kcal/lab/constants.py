"""The constants of any growth law, fitted to the valid points of a growth-rate curve."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from kcal.common.cautions import Caution
from kcal.common.errors import InputError, KcalError
from kcal.common.numerics import Array
from kcal.common.results import FrozenMap
from kcal.lab.characteristics import Characteristics, Cloud, require_line
from kcal.lab.intervals import Estimate, curve_jackknife, from_logs, groups_of, jackknife
from kcal.material.constants import spelt
from kcal.material.fitting import FittedConstants, bounded, fit_law
from kcal.material.laws import named_law
from kcal.material.laws.definition import R_APART, Evidence, Kept, Law
from kcal.material.tip import TipCycle

_MOST_POINTS = 20_000


@dataclass(frozen=True)
class LawFit:
    """All constants of a law in the bare units, estimates of those that were fitted, and cautions.

    `rms` is the root mean square of log10 of the law's rate over the measured one.
    """

    name: str
    constants: Mapping[str, Any]
    fitted: Mapping[str, Estimate]
    rms: float
    notes: tuple[Caution, ...] = ()

    def __post_init__(self) -> None:
        for name in ("constants", "fitted"):
            object.__setattr__(self, name, FrozenMap(getattr(self, name)))


def part(tips: TipCycle, kept: Array) -> TipCycle:
    """The tips that `kept` selects."""
    stress = None if tips.stress is None else tips.stress[kept]
    return replace(tips, K_max=tips.K_max[kept], R=tips.R[kept], size=tips.size[kept], stress=stress)


def _estimates(
    law: Law, tips: TipCycle, rates: Array, specimen: Array, best: Mapping[str, Any], free: list[str]
) -> dict[str, Estimate]:
    """Jackknife intervals of the fitted constants; none if the fit rests on one group of points."""
    positive = np.array([law.constants[name].sign == "+" for name in free])

    def scaled(constants: Mapping[str, Any]) -> Array:
        values = np.array([constants[name] for name in free])
        return np.log(values, out=values, where=positive)

    def without(kept: Array) -> Array:
        return scaled(fit_law(law, part(tips, kept), rates[kept], best, free).constants)

    try:
        if law.follows == "middle":
            halves = jackknife(without, groups_of(specimen, 20))
        else:
            halves = curve_jackknife(without, np.log(tips.K_max), specimen)
    except KcalError:
        return {
            name: Estimate(best[name], note="no interval: the fit rests on a few points") for name in free
        }
    return {
        name: from_logs(value, half) if log else Estimate(value, value - half, value + half)
        for name, value, half, log in zip(free, scaled(best).tolist(), halves.tolist(), positive, strict=True)
    }


def _best(
    law: Law, tips: TipCycle, rates: Array, start: dict[str, Any], free: list[str]
) -> FittedConstants | None:
    """The least-squares constants; None if the tests do not fix them."""
    try:
        return fit_law(law, tips, rates, start, free)
    except KcalError:
        return None


def _measured_limits(law: Law, tips: TipCycle, found: Characteristics) -> dict[str, float]:
    """The diagram's K_th and K_fc, for a straight law to stop at, in that law's own measure of K."""
    if law.follows != "middle" or law.uses_R or np.ptp(tips.R) > R_APART:
        return {}
    unit = replace(tips, K_max=1.0, R=float(tips.R.mean()))
    K_max = 1 / unit.open_range if tips.mode == "I" else 1.0  # for one unit of the diagram's abscissa
    limits = {}
    if found.K_th.value:
        limits["K_th"] = found.K_th.value * K_max * (1.0 if law.takes == "K_max" else unit.open_range)
    if found.K_fc.value and not found.K_fc.rough:
        limits["K_fc"] = found.K_fc.value * K_max
    # Scatter may leave a fitted point beyond a limit; the law must not then deny that it grew.
    measure = tips.K_max if law.takes == "K_max" else tips.open_range
    sound = {
        "K_th": limits.get("K_th", 0.0) < measure.min(),
        "K_fc": limits.get("K_fc", 0.0) > tips.K_max.max(),
    }
    return {name: value for name, value in limits.items() if sound[name]}


def _least_squares(
    law: Law, tips: TipCycle, rates: Array, specimen: Array, found: Characteristics, known: Mapping[str, Any]
) -> LawFit:
    if "K_star" in known:
        raise InputError("K_star follows from C and n; hold one of those instead")
    if law.guesses is None:
        raise InputError(f"the {law.name} law has no first guesses, so it cannot be fitted; fit another law")
    bends = bool(found.K_th.value or found.K_12.value), bool(found.K_fc.value or found.K_23.value)
    guesses = law.guesses(Evidence(tips, max(found.n.value or 0.0, 1.0), known, *bends))
    held = {name: guess for name, guess in guesses.items() if isinstance(guess, Kept) and name not in known}
    scale, free = next(iter(guesses)), [name for name in guesses if name not in held and name not in known]
    start = law.read({**guesses, **{name: guess.value for name, guess in held.items()}, **known})
    if stopped := np.sum(~np.isfinite(V := law.rate(tips, start)) | (V == 0)):
        raise InputError(
            f"with the constants given, the {law.name} law arrests or breaks the crack at {stopped} points"
            " that grew; change them, or leave those points out with --window"
        )
    if not free:
        return LawFit(law.name, start, {}, _rms(law, tips, rates, start))
    if scale in free:
        start[scale] *= float(np.exp(np.mean(np.log(rates / V))))
    best = _best(law, tips, rates, start, free)
    # Over a short diagram several exponents can stand in for each other.
    if (ends := [name for name in law.spare if name in free]) and not (
        best and best.errors.get("n", 0) < 0.2
    ):
        held |= {name: Kept(start[name], "the tests cannot tell it from n") for name in ends}
        free = [name for name in free if name not in ends]
        best = _best(law, tips, rates, start, free)
    if best is None:
        loosest = next((name for name in free if law.constants[name].critical), free[-1])
        raise InputError(
            f"these {len(rates)} points do not fix {', '.join(free)} of the {law.name} law; hold"
            f" {loosest} ({law.constants[loosest].about}) with --constant {loosest}=VALUE, or fit another law"
        )
    fitted = _estimates(law, tips, rates, specimen, best.constants, free)
    notes = [
        Caution("constant-held", f"{name} was not fitted but held at {value:.4g}: {why}")
        for name, (value, why) in held.items()
    ]
    if loose := [name for name, estimate in fitted.items() if name != scale and _is_loose(estimate)]:
        notes.append(
            Caution(
                "constants-uncertain",
                f"the tests hardly fix {', '.join(loose)}: use this law only over their range of K",
            )
        )
    return LawFit(law.name, best.constants, fitted, _rms(law, tips, rates, best.constants), tuple(notes))


def _is_loose(estimate: Estimate) -> bool:
    if estimate.value is None or estimate.low is None or estimate.high is None:
        return True
    return estimate.high - estimate.low > abs(estimate.value)


def _rms(law: Law, tips: TipCycle, rates: Array, constants: Mapping[str, Any]) -> float:
    V = law.rate(tips, constants)
    covered = V > 0  # a table has no rate beyond its rows
    return float(np.sqrt(np.mean(np.log10(bounded(V[covered]) / rates[covered]) ** 2)))


def _table(law: Law, tips: TipCycle, rates: Array, specimen: Array, given: Mapping[str, Any]) -> LawFit:
    """The trend of each R at four rates a decade, over the rates that every R reaches."""
    order = np.sort(tips.R)
    which = np.searchsorted(order[1:][np.diff(order) > R_APART], tips.R, side="right")
    ratios, curves = [], []
    for kept in (which == i for i in range(which.max() + 1)):
        ratios.append(float(np.round(tips.R[kept].mean(), 9)))
        cloud = Cloud(np.log(tips.K_max[kept] * (1 - ratios[-1])), np.log(rates[kept]), specimen[kept])
        require_line(cloud.x, f"R = {ratios[-1]:.2g}")
        curves.append((cloud.trend(cloud.trend.grid()), cloud.trend.grid()))
    low, high = max(y[0] for y, _ in curves), min(y[-1] for y, _ in curves)
    if high - low < 1e-3:
        raise InputError("a table needs rates that rise with K, and that every R shares; fit another law")
    rows = np.linspace(low, high, int(4 * (high - low) / np.log(10)) + 2)
    delta_K = np.exp([np.interp(rows, y, x) for y, x in curves]).T
    constants = law.read(
        {"R": ratios, "rate": np.exp(rows).tolist(), "delta_K": delta_K.ravel().tolist(), **given}
    )
    return LawFit(law.name, constants, {}, _rms(law, tips, rates, constants))


def law_fit(
    law: Law,
    tips: TipCycle,
    rates: Array,
    specimen: Array,
    found: Characteristics,
    given: Mapping[str, Any],
    known: Mapping[str, float],
) -> LawFit:
    """Fit `law` by least squares in log V. `given` constants are held, and so are those `known` of the
    specimen (E, nu, flow_stress), where the law has them."""
    given = spelt(given, law.constants, f"the {law.name} law")
    if len(rates) > _MOST_POINTS:
        kept = np.unique(
            np.r_[: len(rates) : len(rates) // _MOST_POINTS + 1, tips.K_max.argmin(), tips.K_max.argmax()]
        )
        tips, rates, specimen = part(tips, kept), rates[kept], specimen[kept]
    if law.bounded:
        return _table(law, tips, rates, specimen, given)
    held = {name: value for name, value in known.items() if name in law.constants} | given
    return _least_squares(law, tips, rates, specimen, found, _measured_limits(law, tips, found) | held)


def as_isothermal(paris: LawFit, test: Mapping[str, Any]) -> LawFit:
    """A Paris fit as one temperature of the thermal law; `test` holds that law's T and yield_stress."""
    constants = named_law("thermal").read({**paris.constants, **test})
    return replace(paris, name="thermal", constants=constants)
