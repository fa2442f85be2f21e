"""The recurrence a_(i+1) = a_i + V(a_i, cycle i), solved for a chunk of thousands of cycles at once.

From guessed sizes come the rates, and from their running sum better sizes; each sweep makes at least one
more cycle exact, and one to three settle them all. So any law or K written with NumPy runs at compiled
speed, in memory of a fixed size.
"""

from dataclasses import dataclass, field

import numpy as np

from kcal.common.numerics import Array
from kcal.lives.loading.block import Block
from kcal.lives.solver.crack import GrowingCrack

CHUNK = 20_000  # steps whose arrays stay in the processor's cache
_SWEEPS = 9
_SETTLED = 1e-7  # of a chunk's growth
_BROKEN = 1e30  # mm; such growth comes only of a rate that is not finite


@dataclass(frozen=True)
class Position:
    """The sizes, and how far the plastic zones reach, in mm along each axis."""

    sizes: Array
    front: Array


@dataclass
class Experience:
    """What the chunks so far say about the next: the loading repeats, so its growth nearly does too."""

    per_step: Array
    most_kept: int
    grown: dict[int, Array] = field(default_factory=dict)  # on the last pass, by the chunk's first row
    speedup: float = 1.0
    contraction: float = 1.0  # how much of its error a sweep leaves
    chunk: int = 256  # steps

    def guess(self, row: int, steps: int) -> Array:
        """The growth before and after each step of the chunk that starts at `row`."""
        known = self.grown.get(row)
        if known is not None and known.shape[1] == steps + 1:
            return known * self.speedup
        return self.per_step[:, None] * np.arange(steps + 1.0)

    def learn(self, row: int, grown: Array, sweeps: int) -> None:
        """Keep a chunk's growth, and size the next so that it takes five to seven sweeps at most."""
        known, total, steps = self.grown.get(row), grown[:, -1], grown.shape[1] - 1
        if known is not None and known.shape == grown.shape and known[:, -1].any():
            self.speedup = min(total.sum() / known[:, -1].sum(), 10.0)
        if len(self.grown) > self.most_kept:
            self.grown.clear()
        self.grown[row], self.per_step = grown, total / steps
        if sweeps < 5:
            self.chunk = min(2 * self.chunk, CHUNK)
        elif sweeps > 7:
            self.chunk = max(self.chunk // 2, 16)

    def next_change(self, change: float, before: float) -> float:
        """What another sweep would change. Sweeps converge geometrically, so the last two foretell it."""
        if before:
            self.contraction = change / before
        margin = 1 if before else 2  # a first sweep has only an earlier chunk's contraction to go by
        return change * max(margin * self.contraction, 1e-3)


def _sweep(crack: GrowingCrack, state: Position, steps: Block, guessed: Array) -> tuple[Array, Array]:
    """The growth that follows from the `guessed` one, and the front of the plastic zones after each step."""
    place = state.sizes[:, None] + guessed[:, :-1]
    tips = crack.tips(place, steps.peak, steps.R)
    rates, fronts = crack.slowed(tips, place, state.front[:, None])
    grown = np.empty_like(guessed)
    grown[:, 0] = 0.0
    np.add.accumulate(rates * steps.count, axis=1, out=grown[:, 1:])
    return grown, fronts


def settle(
    crack: GrowingCrack, state: Position, steps: Block, past: Experience, row: int
) -> tuple[Array, Array]:
    """The sizes before and after the leading steps that settle, and the front after them.

    The steps end before one whose rate is not finite, so there are none if the very first breaks the crack.
    """
    grown, before = past.guess(row, steps.count.size), 0.0
    for sweep in range(1, _SWEEPS + 1):
        guessed = grown
        grown, fronts = _sweep(crack, state, steps, guessed)
        if not grown[:, -1].sum() < _BROKEN:
            whole = int(np.argmin(grown.sum(axis=0) < _BROKEN)) - 1  # steps before the one that breaks it
            if not whole:
                return state.sizes[:, None], state.front
            steps, before = steps.rows(slice(whole)), 0.0
            grown, guessed = grown[:, : whole + 1], guessed[:, : whole + 1]
        # A running sum keeps its error, so a sample of it shows the change.
        moved = np.abs(grown[:, ::-16] - guessed[:, ::-16]).max()
        change = moved / max(grown[:, -1].sum(), 1e-200)
        if past.next_change(change, before) <= _SETTLED:
            break
        before = change
        if sweep == _SWEEPS:
            unsettled = np.abs(grown - guessed).max(axis=0) > _SETTLED * grown.sum(axis=0)
            settled = max(int(np.argmax(unsettled)), 2)  # the first step is always exact
            grown = grown[:, :settled]
    past.learn(row, grown, sweep)
    last_step = grown.shape[1] - 2
    return state.sizes[:, None] + grown, fronts[:, last_step]
