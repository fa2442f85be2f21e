"""From the points of a growth-rate curve to constants: the middle part, the characteristics, a law."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from kcal.common.cautions import Caution
from kcal.common.errors import InputError
from kcal.common.numerics import Array
from kcal.lab import advice
from kcal.lab.characteristics import Characteristics, Cloud, characterise, require_line
from kcal.lab.constants import LawFit, as_isothermal, law_fit, part
from kcal.lab.intervals import Estimate
from kcal.lab.life_check import LifeCheck
from kcal.lab.points import Points
from kcal.lab.result import Paris, Reduction
from kcal.lab.window import Window, middle_part
from kcal.material.file import Material
from kcal.material.laws.definition import Law
from kcal.material.tip import TipCycle
from kcal.tables import Source


@dataclass(frozen=True, kw_only=True)
class Choices:
    """How to reduce. `strength` is τ_0.3 in shear and σ_0.2 in opening, in MPa; `step` is in mm."""

    method: str
    step: float | None
    window: Window | None
    strength: float | None
    law: Law
    constants: Mapping[str, Any]
    elastic: Mapping[str, float]
    """E and nu of the specimen; without one, only the usual nu."""
    isothermal: Mapping[str, Any] | None = None
    """T and yield_stress, to write a Paris fit as one temperature of the thermal law."""


@dataclass(frozen=True, kw_only=True)
class Diagram:
    """Points, the cycle at the tip and the number of the specimen at each, and where they came from."""

    points: Points
    tips: TipCycle
    specimen: Array
    sources: tuple[Source, ...]
    doubts: tuple[Caution, ...] = ()
    summed: Law | None = None
    """If the test ran in blocks of unlike cycles, the law that gives their mean rate."""
    life_check: Callable[[Array, LawFit], tuple[LifeCheck, list[Caution]]] | None = None
    """The check of a law, fitted to the chosen points, against the test's own cycles."""


def _line(found: Characteristics, K: Array, against: str, chosen: str) -> Paris:
    C, n = found.C.value, found.n.value or 0.0
    if n <= 0 or C is None:
        raise InputError(
            f"no Paris line describes {chosen}: its exponent would be {n:.3g};"
            " check the load, test over a wider range of K, or give --step or --window"
        )
    return Paris(C, n, against, (float(K.min()), float(K.max())), len(K), chosen)


def _for_law(points: Points, K: Array, found: Characteristics, choices: Choices) -> Array:
    """The points that a law can follow: the straight part, and the ends at which the law too bends."""
    if choices.window or choices.law.follows == "middle":
        return points.fitted
    if choices.law.follows == "upper" and found.K_12.value and not found.K_12.note:
        return points.valid & (found.K_12.value <= K)
    return points.valid


def _curves(tips: TipCycle, points: Points, K: Array, fit: LawFit, law: Law) -> list[tuple[Array, Array]]:
    """The law across the fitted points, at the R and the stress of the middle one: against K, then any δ."""
    i = int(np.argsort(points.ratio)[len(points) // 2])
    grid = np.geomspace(K.min(), K.max(), 400)
    along = replace(part(tips, np.array([i])), K_max=grid * points.K_max[i] / K[i])
    rate = law.rate(along, fit.constants)
    drawn = (rate >= points.rate.min() / 3) & (rate <= 3 * points.rate.max())
    abscissas = [grid, law.opening(along, fit.constants)] if law.opening else [grid]
    return [(x[drawn], rate[drawn]) for x in abscissas]


def _material(
    diagram: Diagram, points: Points, fit: LawFit, choices: Choices, doubts: Sequence[Caution]
) -> Material:
    K, shear = points.K_max if choices.law.takes == "K_max" else points.delta_K, diagram.tips.mode != "I"
    return Material(
        name=Path(diagram.sources[0].file).stem,
        law=fit.name,
        constants=fit.constants,
        mode=diagram.tips.mode,
        ratio=(round(float(points.ratio.min()), 6), round(float(points.ratio.max()), 6)),
        K_range=(float(K.min()), float(K.max())),
        yield_stress=None if shear else choices.strength,
        shear_yield=choices.strength if shear else None,
        source=f"{choices.method} rates of {', '.join(Path(s.file).name for s in diagram.sources)}",
        # Whoever uses the material file later has not seen these warnings, so the file keeps them.
        notes=(*fit.notes, *(f"from the material's reduction: {doubt}" for doubt in doubts)),
    )


def evaluate(diagram: Diagram, choices: Choices) -> Reduction:
    """The reduction of a diagram, as far as it can be told without the specimen."""
    points, law, shear = diagram.points, diagram.summed or choices.law, diagram.tips.mode != "I"
    against = "K_max" if shear else "delta_K"
    K, valid = getattr(points, against), points.valid
    cloud = Cloud(np.log(K[valid]), np.log(points.rate[valid]), diagram.specimen[valid])
    require_line(cloud.x, "the diagram")
    middle, chosen, warnings = middle_part(cloud, choices.window, shear=shear)
    found, fitted, frictionless = characterise(cloud, middle), valid.copy(), None
    fitted[valid] = middle
    points, paris = replace(points, fitted=fitted), _line(found, K[fitted], against, chosen)
    if points.K_max_without_friction is not None:
        frictionless = characterise(replace(cloud, x=np.log(points.K_max_without_friction[valid])), middle)
    warnings += advice.on_coverage(points.rate[valid]) + advice.on_line(found, paris, points)

    used = _for_law(points, K, found, choices)
    tips, known = part(diagram.tips, used), dict(choices.elastic)
    if choices.strength:
        known["flow_stress"] = choices.strength
    # The mean rate of a block does not say where a single cycle stops or breaks the crack.
    shown = replace(found, K_th=Estimate(), K_fc=Estimate()) if diagram.summed else found
    fit = law_fit(law, tips, points.rate[used], diagram.specimen[used], shown, choices.constants, known)
    unchecked = LifeCheck(None, None, None, ())
    check, notes = diagram.life_check(used, fit) if diagram.life_check else (unchecked, [])
    curve, *against_opening = _curves(tips, points[used], K[used], fit, law)
    own_line = fit.name == ("paris-kmax" if shear else "paris") and len(fit.fitted) == 2
    if law.opening:
        with np.errstate(all="ignore"):  # a flagged point may be beyond the flow stress
            opening = law.opening(diagram.tips, fit.constants)
        points = replace(points, ctod=np.where(np.isfinite(opening), opening, np.nan))
    fit = as_isothermal(fit, choices.isothermal) if choices.isothermal else fit
    doubts = [*diagram.doubts, *advice.on_bias(paris, points), *notes]
    return Reduction(
        method=choices.method,
        sources=diagram.sources,
        paris=paris,
        characteristics=found,
        without_friction=frictionless,
        law=fit,
        closing=check,
        points=points,
        material=_material(diagram, points[used], fit, choices, doubts),
        curve=None if own_line and not diagram.summed else curve,
        ctod_curve=against_opening[0] if against_opening else None,
        warnings=(*warnings, *fit.notes, *doubts),
    )
