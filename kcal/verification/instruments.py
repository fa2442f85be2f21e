"""Cases of what a laboratory measures beside K, and of the further standard specimens."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.polynomial.polynomial import polyval
from scipy.special import j0

from kcal.analysis.point import solve_point
from kcal.analysis.solution import Solution
from kcal.analysis.yielding import Yielding, collapse_load, with_strip
from kcal.common.units import SQRT_MM, quantity
from kcal.specimen.design import load_design
from kcal.specimen.handbook import FORMULAS
from kcal.specimen.residual import Profile
from kcal.specimen.settings import choose_settings
from kcal.verification.rows import Row, comparison, row, solve

_BEAMS = ((0.41, 1165, 0.21), (0.5, 955, 0.17), (0.55, 800, 0.18), (0.56, 875, 0.18))
_YIELDED_BEAMS = ((0.76, 625, 0.20), (0.82, 645, 0.19))
"""λ, the load at fracture in kgf and the slip in mm (Lenkovskyi 2015, table 3.4)."""


def potential() -> Iterator[Row]:
    """Potential drop

    V B/(ρ I) of `mt`, with the probes at ±`probe` on the centre line. Johnson's formula is exact.
    """
    cases = [(lam, 3.0, "plane-stress") for lam in (0.05, 0.3, 0.5, 0.7, 0.9)]
    for lam, probe, model in [
        *cases,
        (0.2, 0.0, "plane-stress"),
        (0.6, 20.0, "plane-stress"),
        (0.5, 3.0, "3d"),
    ]:
        s = solve("mt", lam, {"probe": probe}, model=model)
        exact = math.acosh(math.cosh(math.pi * probe / s.dimensions["W"]) / math.cos(math.pi * lam / 2))
        yield row(
            f"λ = {lam:g}, probe = {probe:g}, {model}", s.potential or 0, 2 / math.pi * exact, "Johnson", 5e-4
        )


def gauges() -> Iterator[Row]:
    """Back-face strain

    |ε| E B W/P of `ct` in plane stress, which the back face of a real specimen is near. The default
    plane-strain model gives 1 − ν² times as much.
    """
    for lam in (0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9):
        s = solve("ct", lam, model="plane-stress")
        found = -s.gauges["back_face"] * math.prod(s.dimensions[name] for name in "EBW") / s.load
        published = polyval(lam, (1.41, -1.462, 20.45, -26.83, 11.45)) / (1 - lam) ** 2
        yield row(f"λ = {lam:g}", found, published, "Newman, Yamada and James", 1e-2)


def _Y_residual(name: str, lam: float, stress: Any, dimensions: Any = None) -> float:
    """K/√(πa) under a `stress` of x/a."""
    size, share = lam * load_design(name, dimensions).length, np.linspace(0, 1, 401)
    profile = Profile("exact", tuple(size * share), tuple(stress(share)))
    K = solve(name, lam, dimensions, residual=profile).K_residual or 0.0
    return K / (SQRT_MM * math.sqrt(math.pi * size))


def residual() -> Iterator[Row]:
    """Residual stress

    K/(σ √(πa)) from the weight function. The half plane and the large plate are `sent` and `mt` at
    λ = 0.002. Wu and Carlsson's weight function for the strip is itself good to about 0.6 %.
    """
    for case, name, stress, exact in (
        ("half plane, σ", "sent", np.ones_like, 1.1215),
        ("half plane, σ x/a", "sent", np.positive, 0.6829),
        ("large plate, σ", "mt", np.ones_like, 1.0),
        ("large plate, σ |x|/a", "mt", np.positive, 2 / math.pi),
        ("large plate, σ (x/a)⁴", "mt", lambda x: x**4, 3 / 8),
        ("large plate, σ cos(4x/a)", "mt", lambda x: np.cos(4 * x), j0(4)),
    ):
        yield row(case, _Y_residual(name, 0.002, stress), exact, "exact", 2e-3)
    for lam, Y in ((0.1, 0.709), (0.3, 0.892), (0.5, 1.326)):
        yield row(
            f"strip, σ x/a, λ = {lam:g}", _Y_residual("sent", lam, np.positive), Y, "Wu and Carlsson", 8e-3
        )


def _case(name: str, lam: float, strength: float, friction: float = 0.0, **settings: Any) -> Yielding:
    design = load_design(name)
    return Yielding(design, lam, friction, choose_settings(design, **settings), strength)


def _elastic(case: Yielding) -> Solution:
    return solve_point(case.design, case.lam, [case.friction], case.settings)[0]


def _yielded(case: Yielding) -> Solution:
    elastic = _elastic(case)
    return with_strip(elastic, replace(case, settings=replace(case.settings, density=elastic.density)))


def strip() -> Iterator[Row]:
    """Yielded strip

    A centre crack in a large plate, with s the stress over the yield stress; sizes are in mm. In shear the
    faces carry a friction of 25 MPa, which takes from both the shear of 50 MPa and the strength of 80 MPa.
    The limit load of `ct` in N is that of ±σ_y on its ligament.
    """
    cases = [(f"s = {s:g}", s, 400, _case("mt", 0.002, 400, load=66 * 400 * s)) for s in (0.1, 0.5, 0.8, 0.9)]
    cases.append(("shear with friction", 25 / 55, 55, _case("inclined", 0.004, 80, 0.5, load=-100)))
    for name, s, strength, case in cases:
        found, secant = _yielded(case), 1 / math.cos(math.pi * s / 2)
        ctod = 8 * strength * found.size * math.log(secant) / (math.pi * found.dimensions["E"])
        yield row(f"zone, {name}", found.zone or 0, found.size * (secant - 1), "Dugdale", 1e-2)
        yield row(f"ctod, {name}", found.ctod or 0, ctod, "Dugdale", 5e-3)
    limit = 500 * 12.5 * 50 * (math.sqrt(2.5) - 1.5)
    yield row("collapse of ct, λ = 0.5", collapse_load(_case("ct", 0.5, 500)), limit, "exact", 5e-3)


def slip() -> Iterator[Row]:
    """Slip of the I-beam at fracture

    Lenkovskyi's tests in steel 65G (τ_0.3 = 650 MPa, f = 0.72) beside the plane-stress model, with nothing
    tuned. The slip is in mm, 3 mm behind the tip. The last two beams broke above the load in kgf at which
    the strip reaches the end of the groove, so they have no strip to compare.
    """
    why = "each test is one sample, and the model has no wear gap, hardening or tearing"
    for lam, kgf, measured in _BEAMS + _YIELDED_BEAMS:
        case = _case("ibeam", lam, 650, 0.72, model="plane-stress", load=f"{kgf}kgf")
        yield comparison(f"λ = {lam:g}, elastic", _elastic(case).gauges["slip"], measured, "test", why)
        if (limit := collapse_load(case) / quantity("1kgf", "force", "kgf")) > kgf:
            found = _yielded(case).gauges["slip"]
            yield comparison(f"λ = {lam:g}, with the strip", found, measured, "test", why)
        else:
            yield comparison(f"λ = {lam:g}, collapse load", limit, kgf, "load at fracture", why)


def standard() -> Iterator[Row]:
    """More standard specimens

    The formulas were recalled, not looked up; the agreement vouches for both them and the models.
    The cracked disc's angle of pure shear is where K_I would vanish, from two smaller angles.
    """
    for name, lams in (
        ("dct", (0.2, 0.5, 0.8)),
        ("eset", (0.1, 0.5, 0.8)),
        ("sent-clamped", (0.2, 0.5, 0.7)),
        ("afpb", (0.1, 0.4, 0.7)),
    ):
        formula = FORMULAS[load_design(name).handbook or ""]
        yield from (
            row(f"{name}, λ = {x:g}", solve(name, x), formula.Y(x), formula.source, 1e-2) for x in lams
        )
    why = "Richard's formula is a fit to his own finite elements, with no known accuracy"
    richard, atkinson = (load_design(name).reference for name in ("cts", "brazilian"))
    for x in (0.5, 0.6, 0.7):
        yield comparison(f"cts, λ = {x:g}", solve("cts", x), richard(x, 0.0), "Richard", why)
    for x in (0.1, 0.3):
        yield row(f"brazilian, λ = {x:g}", solve("brazilian", x), atkinson(x, 0.0), "Atkinson", 1e-2)
    for lam, angle in ((0.3, 27.2), (0.5, 22.9)):
        far, near = (solve("brazilian", lam, {"angle": angle - short}).K_I for short in (1.0, 0.5))
        pure = angle - 0.5 + 0.5 * near / (far - near)
        yield row(f"brazilian, λ = {lam:g}, angle of pure shear", pure, angle, "Atkinson", 0.0, 0.1)
