"""A growing crack: a source of K, a law and a loading, joined only here."""

from dataclasses import dataclass, field, replace
from functools import reduce
from typing import Any

import numpy as np

from kcal.calibration.loops import STUCK
from kcal.calibration.sources.interface import FARTHEST, KSource
from kcal.common.numerics import Array
from kcal.lives.loading.block import Block, Scale
from kcal.lives.solver.path import Stop
from kcal.material.constants import Constant, Constants, require_ordered
from kcal.material.laws.definition import Law
from kcal.material.retardation import Retardation, plastic_zone
from kcal.material.tip import ThermalCycle, TipCycle

_CACHE = 16_384  # numbers in an array that stays in the processor's cache


@dataclass(frozen=True, kw_only=True)
class GrowingCrack:
    """Everything that fixes a life. An array of sizes has the geometry's axes first."""

    geometry: KSource
    law: Law
    block: Block
    constants: Constants = field(default_factory=dict)
    start: float = np.nan
    """The first size, mm."""
    target: float = np.inf
    """The asked size, mm."""
    cycles: float = np.inf
    """The asked number of cycles."""
    retardation: Retardation | None = None
    scale: Scale | None = None
    heat: ThermalCycle | None = None

    @property
    def kinds(self) -> dict[str, Constant]:
        """What each constant of the retardation and of the law is."""
        return {**(self.retardation.constants if self.retardation else {}), **self.law.constants}

    def with_constants(self, constants: Constants) -> "GrowingCrack":
        """The same crack with other constants, which must not contradict each other."""
        require_ordered(constants, self.kinds)
        self.law.check(constants)
        return replace(self, constants=constants)

    @property
    def first_sizes(self) -> Array:
        """The size along each axis at the start."""
        return self.geometry.first_sizes(self.start)

    @property
    def end(self) -> tuple[float, Stop]:
        """The size beyond which the crack is not followed, and why."""
        last = min(self.geometry.size_range[1], FARTHEST)
        return (self.target, "size") if self.target <= last * (1 + 1e-9) else (last, "range")

    def tips(self, sizes: Array, peak: Any, R: Any, *, one_pull: bool = False) -> list[TipCycle]:
        """What each axis feels in cycles of this peak load and R; `one_pull` has no scale or memory."""
        body = self.geometry
        if sizes.max() > (last := self.end[0]) and len(sizes) == 1:
            sizes = np.minimum(sizes, last)  # only a trial step looks beyond the end
        if self.scale and not one_pull:
            peak = peak * np.maximum(self.scale(sizes[0], self.start), 0.0)
        unit_K = body.unit_K(sizes)
        if body.loops and not one_pull:
            unit_K, (R,) = body.loops.cycle(sizes, unit_K, R)
        residuals = body.residual_at(sizes)
        cycles = (body.at_tip(sizes[0], *own, peak, R) for own in zip(unit_K, residuals, strict=True))
        alike = (body.embedded, body.tearing, body.notch, self.heat, body.strip)
        return [
            TipCycle(K_max, ratio, size, stress, mode, *alike)
            for (K_max, ratio, stress), size, mode in zip(cycles, sizes, body.modes, strict=True)
        ]

    @property
    def extremes(self) -> list[tuple[float, float]]:
        """The load and R of the block's highest cycle.

        Where K has a sign, they are those of the cycle that reaches farthest on each side of zero.
        """
        block = self.block
        top = block.rows(int(np.argmax(block.peak)))
        bottom = block.rows(int(np.argmin(block.peak * block.R))) if self.geometry.signed else None
        if bottom is None or (low := float(bottom.peak * bottom.R)) >= 0:
            return [(float(top.peak), float(top.R))]
        lowest = (low, float(bottom.peak) / low)
        return [(float(top.peak), float(top.R)), lowest] if top.peak > 0 else [lowest]

    def peak_load(self, size: Array) -> Array:
        """The highest load at each `size`, with its scale; where K has a sign, the greatest magnitude."""
        peak = max(abs(load) if self.geometry.signed else load for load, _ in self.extremes)
        return peak * (np.maximum(self.scale(size, self.start), 0.0) if self.scale else np.ones_like(size))

    def top_tips(self, sizes: Array) -> list[TipCycle]:
        """What each axis feels in the cycle that opens it farthest."""
        each = (self.tips(sizes, load, R) for load, R in self.extremes)
        return [reduce(_higher, tips) for tips in zip(*each, strict=True)]

    def ratios(self, sizes: Array) -> Array:
        """R of every cycle that opens the crack: the load's, or that of a sum of K at each of `sizes`."""
        block = self.block
        if not self.geometry.superposed:
            return block.R[block.peak > 0]
        tips = self.tips(sizes[..., None], block.merged.peak, block.merged.R)
        return np.concatenate([tip.R[tip.K_max > 0] for tip in tips])

    def rates(self, tips: list[TipCycle]) -> Array:
        """mm/cycle along each axis, without retardation."""
        return self._along_axes(tips, [self._rate(tip) for tip in tips])

    def _along_axes(self, tips: list[TipCycle], rates: list[Array]) -> Array:
        """mm/cycle from the law's rates. A calibrated front has none outside its range of shapes."""
        if not self.geometry.gain:
            return 1e3 * _stacked(rates)
        return 1e3 * _stacked(rates) * self.geometry.gain(_stacked([tip.size for tip in tips]))

    def _rate(self, tip: TipCycle) -> Array:
        if not self.geometry.loops:
            return self.law.rate(tip, self.constants)
        # Between faces that stay stuck K does not cycle: the crack may break, but it does not grow.
        rate = self.law.rate(replace(tip, R=np.minimum(tip.R, STUCK)), self.constants)
        return np.where((tip.R > STUCK) & np.isfinite(rate), 0.0, rate)

    def slowed(self, tips: list[TipCycle], place: Array, front: Any) -> tuple[Array, Array]:
        """mm/cycle in successive cycles (the last dimension) with the tips at `place`, and how far the
        plastic zones reach after each, from `front` before the first."""
        if not self.retardation:
            return self.rates(tips), place
        zones = plastic_zone(_stacked([tip.K_max for tip in tips]), self.constants)
        fronts = np.maximum(np.maximum.accumulate(place + zones, axis=-1), front)
        reaches = np.maximum(fronts - place, zones)
        rates = [
            self.retardation.rate(self.law, tip, self.constants, zone, reach)
            for tip, zone, reach in zip(tips, zones, reaches, strict=True)
        ]
        return self._along_axes(tips, rates), fronts

    def overload_zone(self, sizes: Array) -> Array:
        """The plastic zone of the block's highest peak, in mm."""
        tips = self.top_tips(sizes)
        return plastic_zone(_stacked([tip.K_max for tip in tips]), self.constants)

    def mean_rates(self, sizes: Array) -> Array:
        """mm/cycle over one block, with the crack at each of `sizes` (axes × points)."""
        block = self.block.from_overload if self.retardation else self.block.merged
        at_once = max(_CACHE // block.peak.size, 1)
        parts = [sizes[:, i : i + at_once, None] for i in range(0, sizes.shape[1], at_once)]
        return np.concatenate([self._over_block(part, block) for part in parts], axis=1) / block.cycles

    def _over_block(self, sizes: Array, block: Block) -> Array:
        tips = self.tips(sizes, block.peak, block.R)
        if not self.retardation:
            return (self.rates(tips) * block.count).sum(axis=-1)
        rates, fronts = self.slowed(tips, np.zeros(1), 0.0)
        for _ in range(3):
            rate = np.nan_to_num(rates, posinf=0.0)
            place = np.cumsum(rate * block.count, axis=-1) - rate * (block.count + 1) / 2
            growth = (rate * block.count).sum(axis=-1, keepdims=True)
            tips = self.tips(sizes + place - np.minimum(growth, sizes) / 2, block.peak, block.R)
            # The highest load wipes out what the last block left, unless it shuts the tip.
            rates, fronts = self.slowed(tips, place, fronts[..., -1:] - growth if self.geometry.signed else 0)
        return (rates * block.count).sum(axis=-1)


def _higher(one: TipCycle, other: TipCycle) -> TipCycle:
    """At each size, the cycle with the higher K_max."""
    first = one.K_max >= other.K_max
    names = ("K_max", "R") if one.stress is None else ("K_max", "R", "stress")
    chosen: dict[str, Any] = {n: np.where(first, getattr(one, n), getattr(other, n)) for n in names}
    return replace(one, **chosen)


def _stacked(arrays: list[Array]) -> Array:
    return arrays[0][None] if len(arrays) == 1 else np.stack(arrays)


def failure(rates: Array) -> Stop:
    """Why rates that are not all finite end the life: NaN comes only of leaving a law's or K's range."""
    return "fracture" if np.isinf(rates).any() else "range"
