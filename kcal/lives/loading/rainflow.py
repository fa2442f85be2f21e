"""Rainflow counting (ASTM E1049).

The four-point rule is used: a range no larger than both of its neighbours is a closed cycle. With the
residue taken as half cycles, that gives the totals of the standard's three-point rule. Since the order
of removal does not matter, every such range is removed at once, pass after pass.
"""

import numpy as np
from numpy.typing import NDArray

from kcal.common.numerics import Array

Index = NDArray[np.intp]


def reversals(signal: Array) -> Array:
    """The peaks and valleys of a signal, with its two ends. A plateau counts once."""
    moves = signal[1:] != signal[:-1]
    if not moves.all():
        signal = signal[np.append(True, moves)]
    if signal.size < 3:
        return signal
    rising = signal[1:] > signal[:-1]
    return signal[np.flatnonzero(np.concatenate(([True], rising[1:] != rising[:-1], [True])))]


def _close_in_turn(values: Array, places: Index, partner: Index) -> Index:
    """The same rule with a stack, for nested ranges of which a pass would close only one."""
    level, stack, first, second = values.tolist(), [], [], []
    for i, new in enumerate(level):
        stack.append(i)
        while len(stack) > 3:
            before, one, other = level[stack[-4]], level[stack[-3]], level[stack[-2]]
            if abs(one - other) > min(abs(before - one), abs(other - new)):
                break
            first.append(stack[-3])
            second.append(stack[-2])
            del stack[-3:-1]
    partner[places[first]] = places[second]
    return places[stack]


def _close(values: Array) -> tuple[Index, Index]:
    """For each reversal the later one with which it closes a cycle, or −1; and the residue's places."""
    places, partner = np.arange(values.size), np.full(values.size, -1)
    while values.size > 3:
        ranges = np.abs(np.diff(values))
        inner = ranges[1:-1]
        closed = (inner <= ranges[:-2]) & (inner <= ranges[2:])
        found = np.flatnonzero(closed) + 1
        if not found.size:
            break
        if (closed[1:] & closed[:-1]).any():  # equal ranges side by side share a point: take every other
            run_start = np.maximum.accumulate(np.where(np.diff(found, prepend=-1) > 1, found, 0))
            found = found[(found - run_start) & 1 == 0]
        if found.size < values.size / 100:
            return partner, _close_in_turn(values, places, partner)
        partner[places[found]] = places[found + 1]
        kept = np.ones(values.size, dtype=bool)
        kept[found] = kept[found + 1] = False
        left = np.flatnonzero(kept)
        values, places = values[left], places[left]
    return partner, places


def count_once(signal: Array) -> tuple[Array, Array, Array]:
    """The two ends and the count (1 or 0.5) of each cycle of a record, in the order in which they begin."""
    values = reversals(signal)
    partner, residue = _close(values)
    partner[residue[:-1]] = residue[1:]
    first = np.flatnonzero(partner >= 0)
    counts = np.ones(first.size)
    counts[np.searchsorted(first, residue[:-1])] = 0.5
    return values[first], values[partner[first]], counts


def count_repeated(signal: Array) -> tuple[Array, Array, Array]:
    """The maximum, minimum and count (1) of each cycle of a block that repeats, in the order of their peaks.

    Counted from its highest peak round to the same peak, a block leaves no residue but its largest cycle.
    """
    turns = reversals(signal)
    if turns[0] == turns[-1]:
        turns = turns[:-1]
    if not turns.size:
        return np.empty(0), np.empty(0), np.empty(0)
    turns = turns[(turns > np.roll(turns, 1)) == (turns > np.roll(turns, -1))]  # the ends may be no reversals
    top = int(np.argmax(turns))
    values = np.concatenate((turns[top:], turns[: top + 1]))  # peaks are at its even places
    partner, residue = _close(values)
    partner[residue[0]] = residue[1]
    first = np.flatnonzero(partner >= 0)
    peak, valley = np.where(first & 1, (partner[first], first), (first, partner[first]))
    lows = np.empty(first.size)
    lows[peak // 2] = values[valley]
    return np.roll(values[:-1:2], top // 2), np.roll(lows, top // 2), np.ones(first.size)
