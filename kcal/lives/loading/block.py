"""The loading: a block of cycles that repeats. Constant amplitude is a block of one."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from kcal.common.numerics import Array

Scale = Callable[[Any, float], Any]
"""A factor on the whole block, from the crack's size and its first size."""


@dataclass(frozen=True, eq=False)
class Block:
    """Rows of like cycles, in their order: the peak load, R and how many."""

    peak: Array
    R: Array
    count: Array
    reverses: bool = False
    """Whether any load was negative, before the cycles were turned or cut."""

    @cached_property
    def cycles(self) -> float:
        """The cycles in one block."""
        return float(self.count.sum())

    @cached_property
    def merged(self) -> "Block":
        """The same cycles without their order, each kind once."""
        kinds, which = np.unique(self.peak + 1j * self.R, return_inverse=True)
        return Block(kinds.real.copy(), kinds.imag.copy(), np.bincount(which, self.count).astype(float))

    @cached_property
    def from_overload(self) -> "Block":
        """The same block, begun at its highest peak. The last cycle of each row, whose plastic zone
        reaches farthest, is a row of its own."""
        order = np.roll(np.arange(self.count.size), -int(np.argmax(self.peak)))
        count = self.count[order]
        count = np.column_stack([count - np.minimum(count, 1), np.minimum(count, 1)]).ravel()
        return replace(self.rows(np.repeat(order, 2)), count=count).rows(count > 0)

    def rows(self, which: Any) -> "Block":
        """The chosen rows."""
        return Block(self.peak[which], self.R[which], self.count[which])

    def within(self, cycles: float) -> "Block":
        """The first `cycles` cycles."""
        if self.cycles <= cycles:
            return self
        count = np.minimum(self.count, cycles - (np.cumsum(self.count) - self.count))
        return Block(self.peak, self.R, count).rows(count > 0)


def block_of(high: Any, low: Any, count: Any, *, shear: bool, prestressed: bool = False) -> Block:
    """The block of cycles between the loads `high` and `low`, or the other way round.

    Shear drives a crack either way, so its peak is the larger magnitude. In mode I a cycle that stays in
    compression leaves the crack shut: it is counted, with a peak of zero. A crack that is `prestressed`, by a
    residual stress or by another loading, may be open all the same, so such a cycle keeps its negative peak.
    """
    high, low, count = (np.atleast_1d(np.asarray(values, dtype=float)) for values in (high, low, count))
    high, low = np.maximum(high, low), np.minimum(high, low)
    reverses = bool(low.min() < 0)
    if shear:
        turned = -low > high
        high, low = np.where(turned, -low, high), np.where(turned, -high, low)
    # R = low/peak needs a peak that is not quite zero.
    peak = np.where(high == 0, 1e-12 * low, high) if prestressed else np.maximum(high, 0.0)
    return Block(peak, np.divide(low, peak, out=np.zeros_like(peak), where=peak != 0), count, reverses)
