"""What a specimen must meet, judged from solved points alone. Nothing here needs a mesher or a material."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from kcal.calibration.model import Calibration
from kcal.calibration.points import Point
from kcal.common.errors import cause_of
from kcal.common.results import Table, percent
from kcal.fracture.kink import opening_kink, shear_kink
from kcal.specimen.design import Design
from kcal.specimen.expressions import names
from kcal.specimen.format import Rule
from kcal.specimen.modes import MOST_SECOND_MODE, impurity
from kcal.specimen.settings import MOST_ERROR, allowed_error

MOST_UNEVENNESS = 0.1
"""Of K along the front. With a Paris exponent of 3 the rate then varies by a third, and the front bows."""

MOST_BIAXIALITY = 1.0
"""T √(πa)/K. A positive T turns a crack from its path (Cotterell and Rice 1980); C(T) stays below 0.8."""

MOST_KINK = 10.0
"""Degrees. ASTM E647 wants a larger deviation of the crack from its plane reported."""

_AGREE = "K methods agree"

OF_Y = ("driving force", "loads and supports", "mesh convergence", _AGREE, "reference formula", "fit")
"""The checks whose failure puts Y in doubt. The others judge the specimen."""

_LEAST_Y = 1e-6  # anything less is rounding
_INNER_FRONT = 0.8  # where the front meets a surface the singularity is not 1/√r, and K is not defined


@dataclass(frozen=True)
class Check:
    """One criterion, which passes if `value` is at `most` or at `least` its `limit`, as `bound` says.

    `lam` and `friction` say where the value was found. A check that could not be made has `passed` None,
    and its `meaning` says why. With the `unit` "%", value and limit are shares of 1.
    """

    name: str
    passed: bool | None
    value: float | None
    limit: float | None
    meaning: str
    bound: Literal["most", "least"] = "most"
    unit: str = ""
    lam: float | None = None
    friction: float | None = None

    @property
    def margin(self) -> float:
        """How far the value is inside its limit, relative to that limit; negative outside."""
        if self.value is None or self.limit is None:
            return math.inf
        excess = (self.value - self.limit) / (abs(self.limit) or 1.0)
        return -excess if self.bound == "most" else excess


def at_most(name: str, value: float, limit: float, meaning: str, unit: str = "") -> Check:
    """The check that `value` ≤ `limit`."""
    return Check(name, bool(value <= limit), float(value) + 0.0, float(limit), meaning, "most", unit)


def at_least(name: str, value: float, limit: float, meaning: str, unit: str = "") -> Check:
    """The check that `value` ≥ `limit`."""
    return Check(name, bool(value >= limit), float(value) + 0.0, float(limit), meaning, "least", unit)


def skipped(name: str, reason: str) -> Check:
    """A check that could not be made."""
    return Check(name, None, None, None, reason)


def worst(checks: Iterable[Check]) -> tuple[Check, ...]:
    """Of each name, the check with the least margin. It is placed only if the place matters."""
    groups: dict[str, list[Check]] = {}
    for check in checks:
        groups.setdefault(check.name, []).append(check)
    found = []
    for group in groups.values():
        check = min(group, key=lambda c: (c.passed is not False, c.margin))
        varies = len({(c.value, c.limit) for c in group}) > 1
        found.append(check if varies else replace(check, lam=None, friction=None))
    return tuple(found)


def calibration_checks(calibration: Calibration) -> tuple[Check, ...]:
    """The `unloaded_checks`, each at the calibration's worst point, and the check of its fit."""
    checks = [
        replace(check, lam=point.lam, friction=point.friction)
        for point in calibration.points
        for check in unloaded_checks(calibration.design_at(point), point)
        if check.name != _AGREE or calibration.k_from == "energy"  # or Y would be compared with itself
    ]
    residual = max(max(fit.max_error, fit.cv_error or 0.0) for fit in calibration.fits.values())
    meaning = "the formula's largest residual at the points, or in cross-validation"
    return worst([*checks, at_most("fit", residual, MOST_ERROR, meaning, "%")])


def unloaded_checks(design: Design, point: Point) -> list[Check]:
    """The checks of one point that need neither a load nor a material."""
    rules = [rule for rule in design.file.rule if not rule_needs(design, rule)]
    return [*point_checks(design, point), *rule_checks(design, rules, point.lam, {})]


def point_checks(design: Design, point: Point) -> list[Check]:
    """The criteria of one solved point. Where Y is zero only that is said, since no ratio to it exists."""
    locked = "the faces at the tip must " + ("open" if design.mode == "I" else "slide")
    # K of a through crack is a mean. Tetrahedra have no quarter points, so their displacements scatter more.
    where, slack = (" at the deepest point", 3) if design.is_solid else ("", 2)
    driven = at_least("driving force", point.Y, _LEAST_Y, f"Y{where}; {locked}")
    if point.measured and point.measured.closed:
        driven = at_least(driven.name, 0.0, _LEAST_Y, "Y; the load closes the crack")
    elif not driven.passed and (point.Y_c or 0.0) > _LEAST_Y:
        meaning = "Y at the surface point; that at the deepest point is zero, so no ratio to it is judged"
        return [at_least(driven.name, point.Y_c or 0.0, _LEAST_Y, meaning), *_set_up(point)]
    if not driven.passed:
        return [driven, *_set_up(point)]
    second = impurity(design.mode, point.K_I, point.K_II, point.K_III)
    disagreement, allowed = abs(point.Y_displacement / point.Y - 1), allowed_error(point.Y) / point.Y
    methods = "Y from the displacements against Y from the energy"
    purity = f"K of the other modes over K_{design.mode}{where}"
    return [
        driven,
        at_most("mesh convergence", point.Y_error, allowed, "error of Y, estimated from coarser meshes", "%"),
        at_most(_AGREE, disagreement, slack * allowed, methods, "%"),
        at_most("mode purity", second, MOST_SECOND_MODE, purity, "%"),
        _evenness(design, point),
        _biaxiality(point),
        _kink(design, point),
        *_set_up(point),
        *_reference(design, point),
    ]


def _biaxiality(point: Point) -> Check:
    if point.T is None or point.Y_c is not None:
        return skipped("T-stress", "its limit is for the path of a through crack, and this front is curved")
    K = math.hypot(max(point.K_I, 0.0), point.K_II, point.K_III)
    biaxiality = point.T * math.sqrt(math.pi * point.size / 1e3) / K
    return at_most("T-stress", biaxiality, MOST_BIAXIALITY, "T √(πa)/K; a high one makes the path unstable")


def _set_up(point: Point) -> list[Check]:
    """It appears only where there is a fault, which the warnings spell out."""
    faults = point.measured.faults if point.measured else ()
    return [at_most("loads and supports", len(faults), 0, cause_of(faults[0]))] if faults else []


def _reference(design: Design, point: Point) -> list[Check]:
    own, Y = design.file.reference, float(design.reference(point.lam, point.friction))
    if own is None or own.within is None or math.isnan(Y):
        return []
    deviation = abs(point.Y - Y) / (abs(Y) or point.Y)
    return [at_most("reference formula", deviation, own.within, f"deviation of Y from {own.source}", "%")]


def _kink(design: Design, point: Point) -> Check:
    if design.mode == "III":
        return skipped("kink angle", "mode III twists a front into facets, which no angle of kink describes")
    branch = abs(opening_kink(point.K_I, point.K_II))
    if design.mode == "I":
        return at_most("kink angle", branch, MOST_KINK, "direction of the greatest hoop stress", "°")
    meaning = f"direction of the greatest shear; an opening branch would leave at {branch:.0f}°"
    return at_most("kink angle", abs(shear_kink(point.K_I, point.K_II)), MOST_KINK, meaning, "°")


def _evenness(design: Design, point: Point) -> Check:
    name = "even front"
    if design.is_solid:
        return skipped(name, "a curved front need not be even: the crack changes its shape as it grows")
    if len(point.front) < 2:
        return skipped(name, "a plane model has no front; use the model 3d")
    z, K_I, K_II, K_III = np.array(point.front).T
    local = K_I if design.mode == "I" else np.sqrt(K_II**2 + K_III**2 / (1 - design.dimensions["nu"]))
    inner = (z[0] + z[-1]) / 2 + _INNER_FRONT * (z[-1] - z[0]) * np.linspace(-0.5, 0.5, 81)
    K = np.interp(inner, z, local)
    spread = np.abs(K - K.mean()).max() / (np.abs(K).mean() or 1.0)
    meaning = f"largest departure of K from its mean, on the inner {percent(_INNER_FRONT)} of the front"
    return at_most(name, spread, MOST_UNEVENNESS, meaning, "%")


def rule_needs(design: Design, rule: Rule) -> set[str]:
    """The names in a design's rule that a crack length does not settle: the load, sigma_y and tau_y."""
    scope = design.scope(1.0)
    formulas = [formula for formula in (rule.value, rule.most, rule.least) if formula is not None]
    return {name for formula in formulas for name in names(formula, scope)} - scope.keys()


def rule_checks(design: Design, rules: Iterable[Rule], lam: float, known: Mapping[str, float]) -> list[Check]:
    """A design's own `rules`, given the values that they need. A rule with two bounds shows the nearer."""
    found: list[Check] = []
    for rule in rules:
        value, meaning = design.value(rule.value, lam, **known), rule.about or str(rule.value)
        sides = [(at_most, rule.most), (at_least, rule.least)]
        found += worst(
            judge(rule.name, value, design.value(limit, lam, **known), meaning)
            for judge, limit in sides
            if limit is not None
        )
    return found


def check_table(checks: Sequence[Check]) -> Table:
    """The checks for people to read."""

    def shown(number: float | None, unit: str) -> str:
        if number is None:
            return "–"
        number = round(number, 9) + 0.0
        if unit == "%":
            return f"{100 * number:.3g} %"
        return f"{number:.4g}{unit if unit in ('', '°') else ' ' + unit}"

    def row(c: Check) -> list[str]:
        limit = "" if c.limit is None else ("≤ " if c.bound == "most" else "≥ ") + shown(c.limit, c.unit)
        places = [f"{name} = {at:g}" for name, at in (("λ", c.lam), ("f", c.friction)) if at is not None]
        verdict = {True: "pass", False: "FAIL", None: "skipped"}[c.passed]
        return [c.name, verdict, shown(c.value, c.unit), limit, ", ".join(places), c.meaning]

    return Table(("check", "result", "value", "limit", "worst at", "meaning"), [row(c) for c in checks])
