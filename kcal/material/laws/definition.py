"""What a growth law is: its constants, its rate, where a fit of it starts, and its cautions."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

import numpy as np

from kcal.common.cautions import Caution
from kcal.common.errors import SolveError
from kcal.common.numerics import Array
from kcal.material.constants import Constant, Constants, completed
from kcal.material.tip import TipCycle

R_APART = 0.05  # tests whose R differ by less are at one R
WHOLE_RANGE = "the whole range K_max − K_min counts"


class Kept(NamedTuple):
    """A constant that the tests cannot fix: the value at which a fit holds it, and why."""

    value: float
    why: str


Guesses = dict[str, float | Kept]
"""The constants to fit, the law's scale first, at values that leave every point growing and whole."""


@dataclass(frozen=True)
class Evidence:
    """What a diagram says before a law is fitted: its cycles, Paris's n, and the `known` constants."""

    tips: TipCycle
    n: float
    known: Constants
    shows_threshold: bool
    shows_fracture: bool

    @property
    def low(self) -> float:
        """A K well below every point."""
        return 0.5 * min(self.tips.delta_K.min(), self.tips.K_max.min())

    @property
    def high(self) -> float:
        """A K_max well above every point."""
        return 1.3 * self.tips.K_max.max()

    @property
    def several_R(self) -> bool:
        """Whether the tests can show an effect of R."""
        return bool(np.ptp(self.tips.R) > R_APART)

    def threshold(self, guess: float) -> float | Kept:
        """The guess for a constant of the threshold, or zero if the diagram has none."""
        return guess if self.shows_threshold else Kept(0.0, "the diagram proves no threshold")


@dataclass(frozen=True, kw_only=True)
class Law:
    """A growth law. Only the first four fields are needed for a life, and `guesses` too for a fit."""

    name: str
    equation: str
    constants: Mapping[str, Constant]
    formula: Callable[[TipCycle, Constants], Any]
    guesses: Callable[[Evidence], Guesses] | None = None
    follows: Literal["middle", "upper", "all"] = "all"
    """The part of a growth-rate curve that it can follow: a straight law has only the middle."""
    spare: tuple[str, ...] = ()
    """Constants that a fit holds at their guesses if it cannot tell them from n."""
    takes: Literal["delta_K", "K_max"] = "delta_K"
    """The measure of the cycle that the constants, and K_th, refer to."""
    negative_R: str = WHOLE_RANGE
    """How a cycle with R < 0 is taken."""
    uses_R: bool = True
    """False if the rate at a given value of `takes` is the same at every R."""
    modes: tuple[str, ...] = ("I", "II", "III")
    check: Callable[[Constants], None] = lambda constants: None
    """Raises InputError for constants that contradict each other."""
    cautions: Callable[[TipCycle, Array, Constants], Iterable[Caution]] = lambda tip, share, constants: ()
    """Warnings about the first block's cycles, each of which is that `share` of the block."""
    bounded: bool = False
    """True if the formula returns NaN to say that K is beyond its data."""
    opening: Callable[[TipCycle, Constants], Any] | None = None
    """The tip opening δ in mm at the cycle's maximum, if the law rests on one."""
    twin: str | None = None
    """The K-based law that a tip-opening law is compared with; a twin names itself."""

    def read(self, given: Mapping[str, Any]) -> dict[str, Any]:
        """Checked constants in the bare units, from values as a user writes them."""
        values = completed(given, self.constants, f"the {self.name} law")
        self.check(values)
        return values

    def rate(self, tip: TipCycle, constants: Constants) -> Array:
        """da/dN in m/cycle: zero below the threshold, infinite at fracture. `constants` come from `read`."""
        with np.errstate(all="ignore"):
            rate = np.asarray(self.formula(tip, constants), dtype=float)
        if not self.bounded and not rate.min(initial=0.0) >= 0:
            raise SolveError(f"the {self.name} law gave a rate that is negative or not a number; check it")
        return rate


def excess(value: Any, threshold: Any) -> Any:
    """How far `value` is above `threshold`, or zero. A difference that rounding could make is zero."""
    return np.where(value > threshold * (1 + 1e-9), value - threshold, 0.0)


def cut_off(rate: Any, K: Any, tip: TipCycle, c: Constants) -> Any:
    """`rate`, but zero where `K` is below K_th and infinite where K_max reaches K_fc."""
    if c.get("K_th"):
        rate = np.where(c["K_th"] * (1 - 1e-12) > K, 0.0, rate)  # on the threshold it grows
    return np.where(tip.K_max >= c["K_fc"], np.inf, rate) if "K_fc" in c else rate
