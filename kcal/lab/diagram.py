"""From readings to the points of a growth-rate curve, each with its K and its validity."""

from typing import Any

import numpy as np

from kcal.calibration.loops import REVERSED, STUCK
from kcal.calibration.sources.interface import KSource
from kcal.common.cautions import Caution
from kcal.common.errors import InputError
from kcal.common.numerics import Array
from kcal.lab.bodies import Bodies
from kcal.lab.points import Points, flag_texts
from kcal.lab.rates import Rates
from kcal.lab.readings import NOISY, Readings
from kcal.lab.validity import FLAGS, yielding
from kcal.material.tip import TipCycle


def flagged(broken: dict[str, Array], remedy: str) -> tuple[Array, list[Caution]]:
    """The points that break no rule, and a warning about the others. Too few for a fit are refused."""
    counts = "; ".join(f"{mask.sum()} {FLAGS[name]}" for name, mask in broken.items() if mask.any())
    valid = ~np.any(list(broken.values()), axis=0)
    if valid.sum() < 3:
        why = f" ({counts})" if counts else ""
        raise InputError(f"{valid.sum()} of {len(valid)} points are valid, and a fit needs 3{why}; {remedy}")
    warning = Caution(
        "points-flagged", f"{(~valid).sum()} of {len(valid)} points are flagged and not fitted: {counts}"
    )
    return valid, [warning] if counts else []


def diagram_points(
    readings: Readings, rates: Rates, bodies: Bodies, strength: float | None
) -> tuple[Points, TipCycle, list[Caution]]:
    """Every rate as a point, none fitted yet; their cycles; and a warning for each kind of invalid one.

    ΔK is the whole range in shear. In opening it leaves out compression, as ASTM E647 does.
    """
    load, ratio = rates.of(readings.load), rates.of(readings.ratio)
    specimen, source = readings.specimen[rates.first], bodies.sources[0]
    source.require_load(load, 1e-3)
    if source.shear and ratio.min() < -1.1:
        raise InputError(
            f"R is {ratio.min():g}; in shear give the larger magnitude as the load, so that R ≥ −1"
        )
    tips = bodies.tips(specimen, rates.size, load, ratio)
    K_max = tips.K_max
    known = np.isfinite(K_max)
    broken = {"range": ~known, "no growth": rates.rate <= 0, "no K": (K_max <= 0) | (tips.R > STUCK)}
    warnings = list(source.rubbing_cautions(ratio[ratio > -1 + REVERSED]))
    if strength is None:
        symbol = "τ_0.3" if source.shear else "σ_0.2"
        warnings.append(
            Caution(
                "plasticity-unchecked",
                f"the rules on plasticity were not checked; give {symbol} with --strength, or --material",
            )
        )
    else:
        if source.calibration and not source.measured:
            warnings.append(
                Caution(
                    "net-stress-unmeasured",
                    "this calibration is too old to hold the measured ligament and net stress, so the "
                    "rules on plasticity rest on its design's formulas; calibrate again",
                )
            )
        inside = np.flatnonzero(known)
        for design, own, rows in bodies.each(specimen[inside]):
            at = inside[rows]
            for name, mask in yielding(design, own, rates.size[at], load[at], K_max[at], strength).items():
                broken.setdefault(name, np.zeros(len(known), bool))[at] = mask
    low, high = source.size_range
    valid, notes = flagged(
        broken,
        Caution(
            "sizes-outside-range",
            f"the sizes run from {rates.size.min():.4g} to {rates.size.max():.4g} mm, K is known from "
            f"{low:.4g} to {high:.4g}: check the columns, units, load and dimensions",
        ),
    )
    warnings += notes
    if broken["no growth"].mean() > NOISY:
        warnings.append(
            Caution(
                "noisy-record",
                "so many points without growth mean that noise rules the rates: the fit is biased; give "
                "--step",
            )
        )

    def residual_K(own: KSource, rows: Any) -> Any:
        return np.where(known[rows], own.K_residual(rates.size[rows]), np.nan) if own.K_residual else 0.0

    def frictionless_K(own: KSource, rows: Any) -> Any:
        return (own.frictionless or own).K(rates.size[rows], load[rows])

    residual, rubbing = None, any(own.frictionless for own in bodies.sources)
    if source.K_residual:
        ratio, residual = np.where(known, tips.R, ratio), bodies.joined(specimen, residual_K)
    if not source.shear and ratio.min() < 0:
        warnings.append(
            Caution(
                "negative-ratio",
                "at R < 0 only the tensile part of the cycle counts, so ΔK = K_max (ASTM E647)",
            )
        )
    if source.friction and not source.frictionless:
        warnings.append(
            Caution(
                "no-frictionless-curve",
                "the calibration does not reach f = 0, so there is no diagram without friction",
            )
        )
    points = Points(
        specimen=np.array(readings.names, dtype=object)[specimen],
        cycles=rates.of(readings.cycles),
        size=rates.size,
        load=load,
        ratio=ratio,
        K_residual=residual,
        delta_K=tips.open_range,
        K_max=K_max,
        rate=rates.rate,
        valid=valid,
        fitted=np.zeros(len(valid), bool),
        flags=flag_texts(broken),
        K_max_without_friction=bodies.joined(specimen, frictionless_K) if rubbing else None,
    )
    return points, tips, warnings
