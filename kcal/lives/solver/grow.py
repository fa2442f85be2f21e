"""The one way from a crack to its life.

Constant amplitude is the integral of da/V. A repeated block is summed cycle by cycle; but while one block
hardly changes the crack, whole blocks are passed over by the same integral of their mean rate, so that a
life of 1e12 cycles takes no longer than one of 1e6.
"""

from dataclasses import replace

import numpy as np

from kcal.calibration.sources.interface import FARTHEST
from kcal.common.errors import InputError, SolveError
from kcal.common.numerics import Array
from kcal.lives.solver.crack import GrowingCrack
from kcal.lives.solver.path import Path, unmoved
from kcal.lives.solver.quadrature import integrate
from kcal.lives.solver.settling import Position
from kcal.lives.solver.summation import march, unrolled

MOST_SUMMED = 2e9
"""The most cycles that are summed one by one: a few minutes' work."""

_ROUGH = 1e-6  # a block's mean rate jumps each time that one of its cycles passes the threshold


def grow(crack: GrowingCrack, *, every_cycle: bool = False) -> Path:
    """The crack's path to the first of fracture, arrest, the asked size or cycles, and the range's end."""
    if (crack.block.count.size == 1 and not every_cycle) or crack.cycles == 0:
        path = integrate(replace(crack, retardation=None), crack.first_sizes, crack.cycles)
    else:
        path = _by_blocks(crack, every_cycle)
    if path.size >= FARTHEST * (1 - 1e-9):
        raise InputError(
            "nothing ends this life: the crack grows without limit; give K_fc, or a last size (--to)"
        )
    return path


def _by_blocks(crack: GrowingCrack, every_cycle: bool) -> Path:
    steps, length = unrolled(crack.block), crack.block.cycles
    state = Position(crack.first_sizes, crack.first_sizes)
    path = unmoved(state.sizes)
    blocks, summed = 1.0, 0.0
    while summed < MOST_SUMMED:
        left = crack.cycles - path.cycles[-1]
        more, state = march(crack, steps, state, min(blocks * length, left), single=every_cycle)
        path = path.then(more)
        if more.stop:
            return path
        summed += blocks * steps.count.size * length / steps.cycles
        if (ended := blocks * length >= left) or every_cycle:
            rate = crack.mean_rates(state.sizes[:, None]).sum()
            if rate == 0:
                return replace(path, stop="arrest")
            if ended:
                return Path(np.append(path.cycles[:-1], crack.cycles), path.sizes, "cycles")
            if min(left, min(state.sizes.sum() / 10, crack.end[0] - state.sizes[0]) / rate) > MOST_SUMMED:
                break
            blocks = np.ceil(2e7 / length)
            continue
        leap = _leap(crack, state.sizes, left - blocks * length)
        path = path.then(leap)
        if leap.stop:
            return path
        if leap.cycles[-1]:
            state = _resumed(crack, state, leap.sizes[:, -1])
        blocks = min(4 * blocks, np.ceil(1e6 / length)) if not leap.cycles[-1] else 4.0
    if every_cycle:
        raise InputError(
            f"this life is over {MOST_SUMMED:.0e} cycles, too many to sum singly; drop every_cycle"
        )
    raise SolveError(f"the life did not end within {MOST_SUMMED:.0e} cycles summed singly; give a last size")


def _resumed(crack: GrowingCrack, before: Position, sizes: Array) -> Position:
    """The state at the start of a later block: the zone of the last overload has grown with the crack."""
    if not crack.retardation:
        return Position(sizes, sizes)
    then, now = crack.overload_zone(np.column_stack([before.sizes, sizes])).T
    grown = np.divide(now, then, out=np.zeros_like(now), where=then > 0)  # a shut end has no zone
    return Position(sizes, sizes + (before.front - before.sizes) * grown)


def _leap(crack: GrowingCrack, sizes: Array, cycles: float) -> Path:
    """Whole blocks, as far as each adds under 1 % to the size and a small part of the overload's zone."""
    length = crack.block.cycles

    def fast(sizes: Array, rates: Array) -> Array:
        room = np.minimum(sizes / 100, crack.overload_zone(sizes) / 15) if crack.retardation else sizes / 100
        return np.any(rates * length > room, axis=0)

    ahead = integrate(crack, sizes, cycles, _ROUGH, fast)
    blocks = np.floor(ahead.cycles[-1] / length) - 2  # the cycle that ends the life is found by summing
    if ahead.stop == "arrest" or (ahead.stop and blocks > 1 / _ROUGH):
        return ahead
    if blocks < 1:
        return unmoved(sizes)
    near = max(int(np.searchsorted(ahead.cycles, blocks * length)) - 1, 0)
    rest = integrate(crack, ahead.sizes[:, near], blocks * length - ahead.cycles[near], _ROUGH)
    before = Path(ahead.cycles[: near + 1], ahead.sizes[:, : near + 1], None)
    return replace(before.then(rest), stop=None)
