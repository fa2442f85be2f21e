"""A calibration at one value of some of its variables, as a life, a reduction or an export needs it.

Its formulas are the same ones with those values put in. Its points carry what has no formula, such as the
ligament, the loops and the weight function, by cubic interpolation between the solved cracks.
"""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import fields, is_dataclass, replace
from typing import Any

import numpy as np

from kcal.calibration.accuracy import scales_at
from kcal.calibration.domain import SLACK, columns_of, range_of_points
from kcal.calibration.fit import Fit
from kcal.calibration.model import Calibration
from kcal.calibration.points import Point
from kcal.calibration.signals import fit_signals
from kcal.common.errors import InputError, require_known
from kcal.common.given import used
from kcal.common.results import FrozenMap
from kcal.common.units import Quantity, quantity
from kcal.specimen.design import declared

_NEIGHBOURS = 4
_BLENDED = ("K_I", "K_II", "K_III", "T", "Y_c", "Y_free", "compliance", "measured", "loops", "weight")


def chosen(c: Calibration, given: Mapping[str, Quantity], free: Collection[str] = ()) -> Calibration:
    """At the `given` value of each variable, of which only those that are `free` may be left out."""
    kinds = declared(c.design_file)
    require_known("dimension", given, kinds)
    at = {name: quantity(value, kinds[name].kind, name) for name, value in given.items()}
    for name, value in at.items():
        if name not in c.range.over and (
            name in c.following or not np.isclose(value, c.dimensions[name], 1e-9, 0)
        ):
            remedy = f"drop --set {name}, or calibrate again with --over {name}=LIST"
            raise InputError(f"a calibration has its own dimensions, but for its variables; {remedy}")
    for name, (low, high) in c.range.over.items():
        if name not in (*at, *free):
            raise InputError(
                f"this calibration depends on {name}; give --set {name}=X, from {low:g} to {high:g}"
            )
        if name in at and not c.range.covers(name, c.range.lam[0], at[name]):
            raise InputError(
                f"{name} {at[name]:g} is outside the calibration's range, {low:g} to {high:g}; "
                "calibrate a wider one"
            )
    used(*(f"--set {name}" for name in at))
    if not (at := {name: value for name, value in at.items() if name in c.range.over}):
        return c
    first, *rest = (_fixed(each, at) for each in c.each_loading())
    return replace(first, other_loadings=tuple(rest))


def _fixed(c: Calibration, at: Mapping[str, float]) -> Calibration:
    design, points = c.family.member(at), [*c.points, *c.extra_points]
    for name, value in at.items():
        points = _between(points, name, value)
    if not points:
        raise InputError(
            f"no solved cracks lie on both sides of that value within {c.holds()}; calibrate more"
        )
    columns = columns_of(points)
    lam, f = columns.pop("lam"), columns.pop("f")
    scale, K_per_Y = scales_at(c, lam, f, columns)["Y"], design.K_per_Y(lam, c.load)
    rows = zip(
        points, np.maximum(c.fit(lam, f, **columns), 0), c.mesh_errors[0] * scale, K_per_Y, strict=True
    )
    points = [
        replace(p, Y=Y, Y_error=error / Y if Y else 0.0, K=Y * per_Y, size=p.lam * design.length)
        for p, Y, error, per_Y in rows
    ]
    bounds, signals = range_of_points(points), {name: s.fit.fixed(at) for name, s in c.signals.items()}
    fixed = replace(
        c,
        dimensions=design.dimensions,
        following=c.following if bounds.over else (),
        range=bounds,
        points=tuple(points),
        extra_points=(),
        fit=c.fit.fixed(at),
        fit_c=c.fit_c.fixed(at) if c.fit_c and bounds.over else None,
        outputs=FrozenMap({name: fit.fixed(at) for name, fit in c.outputs.items()}),
        compliance_fit=c.compliance_fit.fixed(at),
        signals={} if bounds.over else fit_signals(design, points, signals),
    )
    # The fit's absolute error stays, though Y may now be small beside what it was a share of.
    wider = float((scale / scales_at(fixed, lam, f, columns)["Y"]).max())
    fit = Fit(fixed.fit.formula, wider * c.fit.max_error, wider * (c.fit.cv_error or 0.0))
    return replace(fixed, fit=fit)


def _between(points: Sequence[Point], name: str, value: float) -> list[Point]:
    """A point at this value on each line of the grid that crosses it."""
    lines: dict[tuple[float, ...], list[Point]] = {}
    for p in points:
        lines.setdefault((p.lam, p.friction, *(x for own, x in p.at.items() if own != name)), []).append(p)
    longest, found = max(map(len, lines.values())), []
    for _, line in sorted(lines.items()):
        line.sort(key=lambda p: p.at[name])
        x = np.array([p.at[name] for p in line])
        if len(line) < min(_NEIGHBOURS, longest) or not x[0] - SLACK <= value <= x[-1] + SLACK:
            continue
        first = max(min(int(np.searchsorted(x, value)) - _NEIGHBOURS // 2, len(line) - _NEIGHBOURS), 0)
        x, near = x[first : first + _NEIGHBOURS], line[first : first + _NEIGHBOURS]
        weights = np.array([np.prod((value - x[x != own]) / (own - x[x != own])) for own in x])
        nearest = near[np.abs(x - value).argmin()]
        blended = {key: _blend([getattr(p, key) for p in near], weights) for key in _BLENDED}
        aspect = value if name == "aspect" and nearest.aspect else nearest.aspect
        found.append(replace(nearest, **blended, at=FrozenMap({**nearest.at, name: value}), aspect=aspect))
    return found


def _blend(values: Sequence[Any], weights: np.ndarray) -> Any:
    """The weighted sum of numbers, also within tuples and records. Of anything else, the weightiest."""
    main = values[int(weights.argmax())]
    if all(isinstance(value, float) for value in values):
        return main + float(weights @ (np.array(values) - main))
    if all(isinstance(value, tuple) and len(value) == len(main or ()) for value in values):
        return tuple(_blend(parts, weights) for parts in zip(*values, strict=True))
    if all(map(is_dataclass, values)):
        return replace(
            main, **{f.name: _blend([getattr(x, f.name) for x in values], weights) for f in fields(main)}
        )
    return main
