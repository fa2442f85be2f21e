"""How Y and K change with each dimension, from five solves along it.

Each design is meshed anew, which scatters Y by up to a fifth of its estimated error. The steps are large
enough to stand clear of that, and a parabola through the five values averages it and takes out curvature.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.polynomial import polynomial

from kcal.calibration.cases import Case
from kcal.calibration.points import Point
from kcal.common.errors import InputError
from kcal.specimen.design import Design, declared

_STEP = 0.02  # of the dimension
_ANGLE_STEP = 1.0  # degrees
_SCATTER = 0.2  # of Y's estimated error
_STENCILS = ((-2, -1, 0, 1, 2), (0, 1, 2, 3, 4), (-4, -3, -2, -1, 0))

Redesign = Callable[[Mapping[str, float]], Design]
"""The study's design with some dimensions changed."""


@dataclass(frozen=True)
class Sensitivity:
    """At one λ, the effect of the dimension, crack size or load `name`, whose `value` is in `unit`.

    `dY` is (1/Y) ∂Y/∂x with λ held, and `dK` is (1/K) ∂K/∂x with the crack's size and the load held; both
    are per `unit`, and times `value` they are exponents. `K_change` is the relative change of K that
    `tolerance` causes. The dimensions in `with_it` are formulas of this one, and change with it.
    """

    name: str
    lam: float
    value: float
    unit: str
    dY: float
    dY_error: float
    dK: float
    dK_error: float
    tolerance: float | None
    K_change: float | None
    with_it: tuple[str, ...]


@dataclass(frozen=True)
class Probe:
    """Five `cases` in which one quantity departs from its `value` by `offsets`, one of which is zero."""

    name: str
    value: float
    offsets: np.ndarray
    cases: tuple[Case, ...]

    @property
    def centre(self) -> int:
        """The index of the unchanged case."""
        return int(np.abs(self.offsets).argmin())


def kind_of(design: Design, name: str) -> str:
    """The kind of unit of a dimension, of the crack's size or of the load."""
    own = {design.file.Y.size: "length", design.file.Y.load: design.load_kind}
    return own[name] if name in own else declared(design.file)[name].kind


def value_of(case: Case, name: str) -> float:
    """The value of a dimension, of the crack's size or of the load."""
    return float(case.design.value(name, case.lam, case.settings.load))


def probe(centre: Case, name: str, redesign: Redesign, scale: float | None) -> Probe:
    """Steps on both sides of the value or, where the design's limits forbid that, on one.

    `scale` is the step for a value of zero. An `InputError` says why no steps can be taken.
    """
    design, value = centre.design, value_of(centre, name)
    step = _ANGLE_STEP if kind_of(design, name) == "angle" else _STEP * abs(value) or scale
    if not step:
        raise InputError("its value is zero, which gives no size of step; give it a --tolerance")

    def moved(offset: float) -> Case:
        x = float(f"{value + offset:.12g}")
        if offset == 0:
            case = centre
        elif name == design.file.Y.size:
            case = replace(centre, lam=float(f"{x / design.length:.12g}"))
        elif name == design.file.Y.load:
            case = replace(centre, settings=replace(centre.settings, load=x))
        else:
            case = replace(centre, design=redesign({name: x}))
        case.design.require_lam(case.lam)
        return case

    refusals = []
    for offsets in (step * share * np.array(stencil) for share in (1, 0.25) for stencil in _STENCILS):
        try:
            return Probe(name, value, offsets, tuple(map(moved, offsets.tolist())))
        except InputError as error:
            refusals.append(error)
    raise refusals[0]


def slope(offsets: np.ndarray, Y: np.ndarray, Y_error: float) -> tuple[float, float]:
    """(1/Y) dY/dx at the offset zero, and its uncertainty.

    That adds twice the standard error which the scatter causes, the change if a cubic is fitted in place
    of the parabola, and the share of the slope that the mesh's own error takes.
    """
    reach = np.abs(offsets).max()
    relative = Y / Y[np.abs(offsets).argmin()]
    parabola, cubic = (np.linalg.pinv(polynomial.polyvander(offsets / reach, n))[1] / reach for n in (2, 3))
    found = parabola @ relative
    scatter = 2 * _SCATTER * Y_error * np.linalg.norm(parabola)
    return float(found), float(scatter + abs(cubic @ relative - found) + Y_error * abs(found))


def slopes(probed: Probe, points: Sequence[Point], growth: tuple[float, float]) -> tuple[float, ...]:
    """dY, its uncertainty, dK and its uncertainty. `growth` is the `slope` of Y along λ.

    K = Y(λ, x) k(λ, x) with λ = size/length(x), so at a fixed size
    d ln K/dx = ∂ ln Y/∂x + (∂ ln Y/∂λ) dλ/dx + d ln k/dx, of which only the first two need a mesh.
    """
    centre, offsets = probed.cases[probed.centre], probed.offsets
    dY, dY_error = slope(offsets, np.array([p.Y for p in points]), max(p.Y_error for p in points))
    lams = [case.lam * centre.design.length / case.design.length for case in probed.cases]
    k = [case.design.K_per_Y(lam, case.settings.load) for case, lam in zip(probed.cases, lams, strict=True)]
    dlam, dk = polynomial.polyfit(offsets, np.column_stack([lams, np.log(k)]), 4)[1]
    if probed.name == centre.design.file.Y.size:  # its own steps have moved λ already
        dlam = 0.0
    return dY, dY_error, float(dY + growth[0] * dlam + dk), math.hypot(dY_error, growth[1] * dlam)
