"""The criteria that need a load: notches, yielding, and a design's own rules."""

import math
from collections.abc import Mapping
from typing import TYPE_CHECKING

from kcal.checks.criteria import Check, at_least, at_most, rule_checks, rule_needs, skipped
from kcal.lab.validity import yield_bounds
from kcal.specimen.design import Design

if TYPE_CHECKING:
    from kcal.checks.notch import Closure
    from kcal.checks.trial import Trial

Strengths = Mapping[str, float]
"""Those of `sigma_y` (σ_0.2) and `tau_y` (τ_0.3) that are known, in MPa."""

_NOTCH, _YIELDING, _NET = "notch stays open", "small-scale yielding", "net-section stress"
_PEAK = "highest stress"
_NO_LOAD = "needs a load; give --load or --target-k"
_DECADES = 9  # searched for the highest load, on either side of the one solved


def strength_name(design: Design) -> str:
    """The strength that the specimen's mode is judged by."""
    return "sigma_y" if design.mode == "I" else "tau_y"


def load_checks(design: Design, trial: "Trial", load: float | None, strengths: Strengths) -> list[Check]:
    """The checks at `load`, to which the trial scales. Those that lack an input are skipped."""
    known = {**strengths, **({} if load is None else {design.file.Y.load: load})}
    closed = trial.closure.scaled(abs((load or 0.0) / trial.load))
    checks = [_notch(design, closed, load is not None), *_yielding(design, trial, load, strengths)]
    for rule in design.file.rule:
        if lacking := rule_needs(design, rule) - known.keys():
            checks.append(skipped(rule.name, _lacks(design, lacking)))
        else:
            checks += rule_checks(design, [rule], trial.point.lam, known)
    return checks


def highest_load(design: Design, trial: "Trial", strengths: Strengths) -> float | None:
    """The load at which the first of the `load_checks` that hold at a small load fails.

    None if none ever does, if the strength is not known, or if the solution does not scale with the load.
    """

    def failing(decades: float) -> set[str]:
        checks = load_checks(design, trial, trial.load * 10**decades, strengths)
        return {check.name for check in checks if check.passed is False}

    if strength_name(design) not in strengths or not trial.point.proportional:
        return None
    low, high = -float(_DECADES), float(_DECADES)
    always = failing(low)
    if failing(high) <= always:
        return None
    while high - low > 1e-8:
        middle = (low + high) / 2
        low, high = (middle, high) if failing(middle) <= always else (low, middle)
    return trial.load * 10**low


def _lacks(design: Design, lacking: set[str]) -> str:
    strengths = sorted(lacking - {design.file.Y.load})
    if not strengths:
        return _NO_LOAD
    own = " or --strength" if strengths == [strength_name(design)] else ""
    if design.file.Y.load in lacking:
        return f"needs a load and {' and '.join(strengths)}; give --load, and --material{own}"
    return f"needs {' and '.join(strengths)}; give --material{own}"


def _notch(design: Design, closed: "Closure", loaded: bool) -> Check:
    if design.is_solid:
        return skipped(_NOTCH, "a solid names no notch, so a slot that the load closes is not looked for")
    if closed.share is None and closed.overlap is None:
        return skipped(_NOTCH, "there is no notch: the faces may touch all along the crack")
    if not loaded:
        return skipped(_NOTCH, _NO_LOAD)
    check = at_most(_NOTCH, closed.share or 0.0, 1.0, "share of its width that the load closes", "%")
    if closed.overlap and check.passed:
        return skipped(_NOTCH, f"its width is not known; it must be over {closed.overlap:.3g} mm")
    return check


def _yielding(design: Design, trial: "Trial", load: float | None, strengths: Strengths) -> list[Check]:
    strength, point, measures = strengths.get(strength_name(design)), trial.point, trial.measures
    if load is None or strength is None:
        lacking = {design.file.Y.load} if load is None else set()
        reason = _lacks(design, lacking | ({strength_name(design)} - strengths.keys()))
        return [skipped(name, reason) for name in (_YIELDING, _NET, _PEAK)]
    factor, opening = abs(load / trial.load), design.mode == "I"
    # Every mode adds to the plastic zone, though the standards' rules are written for one.
    places, where = [(point.K_I, point.K_II, point.K_III)], ""
    if design.is_solid:  # a curved front has no mean K
        places, where = [(row[1], row[2], row[3]) for row in point.front], "; K is the greatest on the front"
    K = factor * max(math.hypot(max(K_I, 0.0), K_II, K_III) for K_I, K_II, K_III in places)
    net = factor * (measures.net_stress or 0.0)
    bounds = yield_bounds(design, point.size, K, strength, measures.ligament, net)
    checks = []
    if "ligament" in bounds:
        rule = "(4/π)(K/σ_0.2)², ASTM E647" if opening else "5.6 (K/τ_0.3)², Lenkovskyi 2015"
        distance = math.hypot(*measures.edge)
        is_measured = math.isclose(measures.ligament, distance)
        ligament = "ligament" if is_measured else f"Y.ligament (the boundary is {distance:.4g} mm away)"
        checks.append(
            at_least(_YIELDING, *bounds["ligament"][::-1], f"{ligament} against {rule}{where}", "mm")
        )
    else:
        checks.append(skipped(_YIELDING, "ASTM E647 judges M(T) by its net-section stress instead"))
    if "short crack" in bounds:
        meaning = "crack size against 4 (K/τ_0.3)², Lenkovskyi 2015"
        checks.append(at_least("crack long enough", *bounds["short crack"][::-1], meaning, "mm"))
    limit, rule = strength, "σ_0.2"
    if "net stress" in bounds:
        limit, rule = (
            bounds["net stress"][1],
            "0.8 σ_0.2, ASTM E647" if opening else "τ_0.3/2, Lenkovskyi 2015",
        )
    checks.append(at_most(_NET, net, limit, f"from the solved forces on the ligament, against {rule}", "MPa"))
    return [*checks, _peak(trial, factor, strength, opening)]


def _peak(trial: "Trial", factor: float, strength: float, opening: bool) -> Check:
    if trial.peak is None:
        return skipped(_PEAK, "no part of the body lies clear of the tips, loads and corners")
    limit, rule = (strength, "σ_0.2") if opening else (math.sqrt(3) * strength, "√3 τ_0.3")
    place = ", ".join(f"{x:.4g}" for x in trial.peak.at)
    meaning = f"von Mises' at ({place}), clear of tips, loads and sharp corners, against {rule}"
    return at_most(_PEAK, factor * trial.peak.stress, limit, meaning, "MPa")
