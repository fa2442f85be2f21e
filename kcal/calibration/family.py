"""A design of which some dimensions are variables."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from kcal.common.results import FrozenMap
from kcal.common.units import SQRT_MM
from kcal.specimen.design import Design, declared
from kcal.specimen.expressions import evaluate

At = Mapping[str, Any]
"""The value of each variable, or an array of them."""


@dataclass(frozen=True)
class Family:
    """The `design` at any values of its variables. The dimensions `following` keep to their formulas."""

    design: Design
    following: tuple[str, ...] = ()

    def scope(self, at: At) -> dict[str, Any]:
        """Every name that a formula may use, but for the crack's size and the load."""
        formulas = {name: declared(self.design.file)[name].value for name in self.following}
        return {**self.design.scope(), **formulas, **at}

    def member(self, at: At) -> Design:
        """The design at one value of each."""
        scope = self.scope(at)
        changed = {name: float(evaluate(name, scope)) for name in (*at, *self.following)}
        return replace(self.design, dimensions=FrozenMap({**self.design.dimensions, **changed}))

    def length(self, at: At) -> Any:
        """Crack size over λ, in mm."""
        return evaluate(self.design.file.Y.length, self.scope(at))

    def K_per_Y(self, lam: Any, load: Any, at: At) -> Any:
        """K/Y in MPa√m, for the magnitude of `load`."""
        Y = self.design.file.Y
        crack = {"lam": lam, Y.size: lam * self.length(at), Y.load: np.abs(load)}
        return evaluate(Y.K, self.scope(at) | crack) * SQRT_MM * np.ones_like(lam, dtype=float)
