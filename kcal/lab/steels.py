"""Steels side by side: β, a characteristic in shear over the same one in opening, and a ranking by K_fc."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from kcal.common.cautions import Caution
from kcal.common.errors import InputError
from kcal.common.numerics import bisection
from kcal.common.results import Block, Result, Table
from kcal.lab.characteristics import V_FC, V_STAR, V_TH
from kcal.material.file import Material
from kcal.material.laws import named_law
from kcal.material.tip import TipCycle

K_LIMITS = (1e-3, 1e4)  # MPa√m


@dataclass(frozen=True)
class Levels:
    """A value at the threshold, at 1e-7 m/cycle and at fracture; None where the material has none."""

    th: float | None = None
    star: float | None = None
    fc: float | None = None


@dataclass(frozen=True)
class Steel:
    """K_th, K* and K_fc as K_max in MPa√m in each mode, their ratios β, and the steel's place by K_fc."""

    name: str
    shear: Levels
    opening: Levels
    beta: Levels
    rank: int | None = None


@dataclass(frozen=True)
class Comparison(Result):
    """Steels in the order of their rank; those without a rank come last."""

    steels: tuple[Steel, ...]

    def blocks(self) -> Sequence[Block]:
        header = ["rank", "steel", *(f"{K} {mode}" for mode in ("II", "I") for K in ("K_th", "K*", "K_fc"))]
        rows = [
            [s.rank, s.name, *_cells(s.shear, ".1f"), *_cells(s.opening, ".1f"), *_cells(s.beta, ".2f")]
            for s in self.steels
        ]
        about = "Every K is a K_max in MPa√m; II is shear and I is opening; β is shear over opening."
        return [Table([*header, "β_th", "β*", "β_fc"], rows), about]


def _cells(levels: Levels, style: str) -> list[str | None]:
    return [None if value is None else format(value, style) for value in vars(levels).values()]


def _first_K(reached: Callable[[float], bool]) -> float | None:
    """The least K_max at which a condition holds, if it turns true between the limits."""
    low, high = K_LIMITS
    if reached(low) or not reached(high):
        return None
    return float(bisection(reached, low, high, 1e-15)[1])


def rate_of(material: Material) -> Callable[[Any], Any]:
    """The rate against K_max of a long crack, at the lowest R of the material's tests; NaN beyond a table."""
    law = named_law(material.law)
    if material.ratio is None or material.mode is None:
        raise InputError(
            f"material '{material.name}' must state the mode and the ratio of its tests; add them"
        )
    if law.name == "thermal":
        raise InputError(f"material '{material.name}' has no single diagram; compare isothermal Paris laws")
    constants, R, mode = law.read(material.constants), material.ratio[0], material.mode
    return lambda K_max: law.rate(TipCycle(np.float64(K_max), R, stress=0.0, mode=mode), constants)


def levels_of(material: Material) -> Levels:
    """A material's characteristics as K_max, at the lowest R of its tests.

    A Paris law states its threshold and toughness. A law that bends has them at 1e-10 and 1e-4 m/cycle.
    """
    law, rate, constants = named_law(material.law), rate_of(material), material.constants

    def K_at(V: float) -> float | None:
        K = _first_K(lambda K: not rate(K) < V or rate(K) == np.inf)
        return None if K is None or np.isnan(rate(K)) else K

    stops, breaks = rate(K_LIMITS[0]) == 0, not np.isfinite(rate(K_LIMITS[1]))
    if law.follows == "middle":
        return Levels(_first_K(lambda K: rate(K) > 0), K_at(V_STAR), constants.get("K_fc"))
    if law.bounded:  # a table's first row is the end of its data, not a threshold
        stops = constants["rate"][0] <= V_TH
    star = K_at(V_STAR) if not law.bounded or constants["rate"][0] <= V_STAR else None
    return Levels(K_at(V_TH) if stops else None, star, K_at(V_FC) if breaks else None)


def steel(name: str, materials: Sequence[Material]) -> Steel:
    """One steel from its material in shear, in opening, or both."""
    by_mode = {material.mode == "I": levels_of(material) for material in materials}
    if len(by_mode) != len(materials):
        raise InputError(f"steel '{name}' needs one material in shear and one in opening; check their modes")
    shear, opening = by_mode.get(False, Levels()), by_mode.get(True, Levels())
    pairs = zip(vars(shear).values(), vars(opening).values(), strict=True)
    return Steel(name, shear, opening, Levels(*(II / I if II and I else None for II, I in pairs)))


def ranked(steels: Sequence[Steel]) -> Comparison:
    """Rank by K_fc in both modes, the toughest first; by their product where the modes disagree.

    If no two steels have both, the mode that more of them have decides.
    """
    choices = [("shear", "opening"), ("shear",), ("opening",)]
    having = {modes: [s for s in steels if all(getattr(s, m).fc for m in modes)] for modes in choices}
    modes = choices[0] if len(having[choices[0]]) > 1 else max(choices, key=lambda m: len(having[m]))
    score = {id(s): float(np.prod([getattr(s, m).fc for m in modes])) for s in having[modes]}
    order = sorted(having[modes], key=lambda s: -score[id(s)])
    placed = [replace(s, rank=1 + sum(other > score[id(s)] for other in score.values())) for s in order]
    rest = [s for s in steels if id(s) not in score]
    warnings = []
    if len(modes) == 1 and len(order) > 1:
        warnings.append(
            Caution(
                "ranked-in-one-mode",
                f"ranked by K_fc in {modes[0]} alone; a wheel steel needs it in both modes",
            )
        )
    if any(np.any(np.diff([getattr(s, m).fc for s in order]) > 0) for m in modes):
        warnings.append(
            Caution(
                "rankings-differ",
                "shear and opening rank these steels differently; the product of the two K_fc decided",
            )
        )
    if rest and len(steels) > 1:
        warnings.append(
            Caution(
                "not-ranked",
                f"not ranked, for want of K_fc in {' and '.join(modes)}: {', '.join(s.name for s in rest)}",
            )
        )
    return Comparison((*placed, *rest), warnings=tuple(warnings))
