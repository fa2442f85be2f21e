"""The NASGRO equation, with Newman's closure."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from kcal.common.cautions import Caution
from kcal.common.errors import InputError
from kcal.common.numerics import Array
from kcal.material.constants import EXPONENT, FACTOR, TOUGHNESS, Constant, Constants
from kcal.material.laws.definition import Evidence, Guesses, Kept, Law, excess
from kcal.material.tip import TipCycle


def closure(R: Any, alpha: float, s: float) -> Any:
    """Newman's K_open/K_max for R ≥ −2, at constraint factor `alpha` and s = S_max/σ0."""
    A0 = (0.825 - 0.34 * alpha + 0.05 * alpha**2) * np.cos(np.pi * s / 2) ** (1 / alpha)
    A1 = (0.415 - 0.071 * alpha) * s
    A3 = 2 * A0 + A1 - 1
    A2 = 1 - A0 - A1 - A3
    return np.where(R >= 0, np.maximum(R, A0 + R * (A1 + R * (A2 + R * A3))), A0 + A1 * R)


def _rate(tip: TipCycle, c: Constants) -> Any:
    R = np.maximum(tip.R, -2.0)
    delta_K = tip.K_max * (1 - R)
    effective = (1 - closure(R, c["alpha"], c["s"])) / (1 - R)
    at_zero = 1 - closure(0.0, c["alpha"], c["s"])
    spread = np.where(R < 0, c.get("C_th_minus", c["C_th"]), c["C_th"])
    at_size = c["delta_K0"] / np.sqrt(1 + c["a0"] / tip.size)
    threshold = at_size / (effective / at_zero) ** (1 + spread * R)
    above = excess(delta_K, threshold)
    rate = c["C"] * (effective * delta_K) ** c["n"] * (above / delta_K) ** c["p"]
    rate = np.where(above > 0, rate / (1 - tip.K_max / c["K_c"]) ** c["q"], 0.0)
    return np.where(tip.K_max >= c["K_c"], np.inf, rate)


def _check(c: Constants) -> None:
    if not 1 <= c["alpha"] <= 3:
        raise InputError(f"alpha is {c['alpha']:g}; give 1 (plane stress) to 3 (plane strain)")


def _cautions(tip: TipCycle, share: Array, c: Constants) -> Iterator[Caution]:
    if c["delta_K0"] and "C_th_minus" not in c and np.any((tip.R < 0) & (tip.K_max > 0)):
        yield Caution(
            "constant-assumed",
            "C_th was taken for R < 0 too, where NASGRO has a constant of its own: give C_th_minus",
        )


def _guesses(tests: Evidence) -> Guesses:
    guesses: Guesses = {
        "C": 1.0,
        "n": tests.n,
        "delta_K0": tests.threshold(0.7 * tests.low),
        "p": 0.5 if tests.known.get("delta_K0") else tests.threshold(0.5),
        "q": 0.5,
        "K_c": tests.high,
    }
    if not (tests.shows_fracture or tests.known.get("q")):
        guesses["q"] = Kept(0.0, "the diagram proves no final rise")
        guesses["K_c"] = Kept(1.001 * tests.tips.K_max.max(), "the highest K_max tested, a lower bound")
    return guesses


_CONSTANTS = {
    "C": FACTOR,
    "n": EXPONENT,
    "p": Constant("number", "the exponent at the threshold", "0+"),
    "q": Constant("number", "the exponent at fracture", "0+"),
    "delta_K0": Constant("stress intensity", "the threshold ΔK0 at R = 0, not ΔK1", "0+", below="K_c"),
    "K_c": TOUGHNESS,
    "C_th": Constant("number", "the spread of the threshold with R", "any", 0.0),
    "C_th_minus": Constant("number", "C_th for R < 0", "any", optional=True),
    "alpha": Constant("number", "the constraint factor", default=2.0),
    "s": Constant("number", "S_max/σ0", "0+", 0.3, below=1.0),
    "a0": Constant("length", "the intrinsic crack length", "0+", 0.0381),
}
LAW = Law(
    name="nasgro",
    equation="V = C [(1 − g)/(1 − R) ΔK]^n (1 − ΔK_th/ΔK)^p/(1 − K_max/K_c)^q",
    constants=_CONSTANTS,
    formula=_rate,
    guesses=_guesses,
    spare=("p", "q"),
    negative_R="Newman's closure g holds down to R = −2; compression beyond that does not count",
    check=_check,
    cautions=_cautions,
)
