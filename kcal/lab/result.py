"""The result of reducing test records."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import repeat
from typing import Any

import numpy as np

from kcal.common.numerics import Array
from kcal.common.results import HIDDEN, Block, FrozenMap, Result, Table
from kcal.lab.characteristics import Characteristics
from kcal.lab.constants import LawFit
from kcal.lab.life_check import LifeCheck
from kcal.lab.points import Points, as_rows
from kcal.lab.sizing import Sizing, sizing_table
from kcal.material.file import Material
from kcal.material.laws import named_law
from kcal.tables import Source

SYMBOLS = {"delta_K": "ΔK", "K_max": "K_max"}


@dataclass(frozen=True)
class Paris:
    """V = C K^n in m/cycle and MPa√m, with K the one that `against` names: "delta_K" or "K_max".

    It was fitted to `count` points, with K from `window[0]` to `window[1]`, chosen as `chosen` says.
    """

    C: float
    n: float
    against: str
    window: tuple[float, float]
    count: int
    chosen: str


@dataclass(frozen=True)
class Fall:
    """A reading that is `by` mm shorter than the one before it."""

    specimen: str
    file: str
    line: int
    by: float


@dataclass(frozen=True, kw_only=True)
class Reduction(Result):
    """A growth-rate curve, its characteristics, a fitted law and the check of that law against the test.

    `material` goes straight into `kcal.life(material=...)`.
    """

    specimen: str = ""
    """Empty for ready points."""
    dimensions: Mapping[str, float] = field(default_factory=lambda: FrozenMap({}))
    """Those that all specimens share."""
    friction: float | None = None
    K_from: str = "the table"
    method: str
    sources: tuple[Source, ...]
    paris: Paris
    characteristics: Characteristics
    without_friction: Characteristics | None
    law: LawFit
    closing: LifeCheck
    falls: tuple[Fall, ...] = ()
    sizing: tuple[Sizing, ...] = ()
    """For each specimen whose sizes came from a signal."""
    block_cycles: float | None = None
    """The cycles in the spectrum's block, if the test ran under one."""
    points: Points = field(metadata=HIDDEN, repr=False)
    material: Material = field(metadata=HIDDEN)
    curve: tuple[Array, Array] | None = field(metadata=HIDDEN, repr=False, compare=False)
    """K and the rate of the fitted law, to draw, unless it is the diagram's own straight line."""
    ctod_curve: tuple[Array, Array] | None = field(default=None, metadata=HIDDEN, repr=False, compare=False)
    """The same against δ, if the law has one."""
    files: tuple[str, ...] = ()

    def to_dict(self) -> dict[str, Any]:
        points = map(dict, map(zip, repeat(tuple(self.points.columns())), as_rows(self.points)))
        return {"points": list(points)} | super().to_dict()

    def blocks(self) -> Sequence[Block]:
        paris, K, points = self.paris, SYMBOLS[self.paris.against], self.points
        rubbing = "" if self.friction is None else f" at f = {self.friction:g}"
        read = [f"Read {source}" for source in self.sources]
        if self.specimen:
            read.append(f"K of {self.specimen}{rubbing} from {self.K_from}")
        if self.block_cycles:
            read.append(
                f"Mean rates over blocks of {self.block_cycles:,.10g} cycles, against the highest one"
            )
        blocks: list[Block] = [
            "\n".join(read),
            *([sizing_table(self.sizing)] if self.sizing else []),
            f"V = {paris.C:.4g} {K}^{paris.n:.4g} (m/cycle, MPa√m)\n"
            f"{len(points):,} {self.method} rates, {points.valid.sum():,} valid; fitted {paris.count:,}"
            f" with {K} from {paris.window[0]:.4g} to {paris.window[1]:.4g} MPa√m ({paris.chosen})",
            self.characteristics.table(paris.against),
        ]
        if self.without_friction:
            blocks += [
                "The same points without friction (f = 0):",
                self.without_friction.table(paris.against),
            ]
        if self.curve is not None or self.law.name == "thermal":
            blocks += self._law_blocks()
        if self.closing.specimens:
            blocks += [f"Life check, the {self.law.name} law over the fitted part:", self.closing.table()]
        return [*blocks, f"Wrote {', '.join(self.files)}"] if self.files else blocks

    def _law_blocks(self) -> list[Block]:
        law = self.law
        title = f"The {law.name} law, {named_law(law.name).equation}; rms error of log10 V {law.rms:.3f}"
        rows = [
            [
                name,
                *(
                    law.fitted[name].cells()
                    if name in law.fitted
                    else [f"{np.ravel(value)[0]:.4g}", None, "not fitted"]
                ),
            ]
            for name, value in law.constants.items()
            if not isinstance(value, tuple) or len(value) == 1
        ]
        units = "constant (mm, MPa, MPa√m, m/cycle)"
        return [title, Table((units, "value", "95 % interval", ""), rows)] if rows else [title]
