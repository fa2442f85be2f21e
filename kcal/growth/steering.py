"""The path of a crack in a plane, one solve to a step.

The direction that a tip wants, its heading, hardly depends on the exact direction in which it was modelled.
So the path obeys dz/ds = exp(i heading). Each step continues the last curvature, and is then corrected by the
trapezoid rule with the heading found at its end. That is of second order in the step.
"""

import cmath
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from kcal.analysis.condensed import factors_of, load_up, prepare
from kcal.analysis.geometry import measure, warnings_of
from kcal.common.errors import KcalError
from kcal.fracture.field import Field
from kcal.fracture.kink import kinked, opening_kink, shear_kink
from kcal.fracture.ligament import way_out
from kcal.growth.plan import GrowthPlan, states_of, stop_of
from kcal.growth.solving import driving_of
from kcal.growth.trail import Head, PathStage, cracks_along

_CORNER = math.radians(3)  # a tip that wants to turn by more has kinked
_TURN = math.radians(4)  # the most that the path bends in one step
_SURPRISE = math.radians(1.5)  # a step whose heading misses the predicted one by more is halved
_SHORTEST = 1 / 16  # of the usual step
_LONGER = 1.5  # a step over the one before it
_AT_EDGE = 0.005, 0.02  # of Y.length and of the size: the lesser is the ligament at which a crack is through
_CLOSED = 1e-3  # K_I/K_II


@dataclass(frozen=True)
class _Move:
    """A tip goes from `before` by `length`, to be solved at `xy`."""

    before: Head
    length: float
    xy: tuple[float, float]

    @property
    def turn(self) -> float:
        return float(np.clip(self.before.curvature * self.length, -_TURN, _TURN))


def next_stage(plan: GrowthPlan, stages: Sequence[PathStage]) -> PathStage:
    """The first stage, or that after `stages`. A step is halved until it brings no surprise."""
    if not stages:
        return _solved(plan, stages, plan.first, ())
    last = stages[-1]
    usual = plan.usual_step(last.size)
    shares = _shares(plan, stages)
    limits = [_longest(plan, head, usual, last.size) for head in last.heads]
    step = min(limit / share for limit, share in zip(limits, shares, strict=True) if share)
    if len(stages) > 1:
        step = min(step, _LONGER * (last.size - stages[-2].size))
    while True:
        step = float(plan.even_step(last.size, step))
        shortest = step * shares.max() <= 1.01 * _SHORTEST * usual
        moves = list(_moves(last.heads, step * shares, min(_SHORTEST * usual, step * shares.max()) / 4))
        try:
            stage = _solved(plan, stages, last.size + step, moves)
        except KcalError:  # the tip may have landed on a line of the outline
            if shortest:
                raise
        else:
            misses = [
                head.heading - m.before.heading - m.turn for head, m in zip(stage.heads, moves, strict=True)
            ]
            if shortest or (np.abs(misses).max() < _SURPRISE and stage.stop in (None, "size", "edge")):
                return stage
        step /= 2


def _through(plan: GrowthPlan, size: float) -> float:
    return min(_AT_EDGE[0] * plan.design.length, _AT_EDGE[1] * size)


def _longest(plan: GrowthPlan, head: Head, usual: float, size: float) -> float:
    """The step that this tip allows: short after a kink, in a tight bend and before an edge."""
    bend = 0.0 if head.corner else _TURN / max(abs(head.curvature), 1e-300)
    longest = min(usual, max(bend, _SHORTEST * usual), head.ligament / 2)
    room = head.ligament - _through(plan, size)
    return longest if room > 3 * longest else room / math.ceil(room / longest)


def _shares(plan: GrowthPlan, stages: Sequence[PathStage]) -> np.ndarray:
    """How far each tip grows for each mm of the first, as that will be halfway through the step."""
    rates_at = plan.rates(states_of(stages))
    rates = np.array([rates_at([head.drive for head in s.heads], s.size) for s in stages[-2:]])
    shares = rates / rates[:, :1]
    return np.maximum(1.5 * shares[-1] - 0.5 * shares[0], 0.0)


def _moves(heads: Sequence[Head], lengths: np.ndarray, least: float) -> Iterator[_Move]:
    """A slow tip stays where it is, until it is owed the `least` step."""
    for head, length in zip(heads, lengths.tolist(), strict=True):
        move = _Move(head, length, head.xy)
        xy = _along_arc(head, length, move.turn)
        yield replace(move, xy=xy) if math.dist(xy, head.xy) > least else move


def _along_arc(head: Head, length: float, turn: float) -> tuple[float, float]:
    z = complex(*head.aim) + length * float(np.sinc(turn / (2 * np.pi))) * cmath.exp(
        1j * (head.heading + turn / 2)
    )
    return z.real, z.imag


def _solved(plan: GrowthPlan, stages: Sequence[PathStage], size: float, moves: Sequence[_Move]) -> PathStage:
    if moves:
        design, lam = plan.design_at(size, crack=cracks_along(plan, stages, [move.xy for move in moves]))
    else:
        design, lam = plan.design, size / plan.design.length
    tip = prepare(design, lam, plan.settings)
    field, compliance = load_up(tip, plan.friction, plan.settings)
    heads, k = tuple(_heads(plan, field, tip.geometry.sides, moves)), factors_of(field, plan.settings)
    drives = np.array([head.drive for head in heads])
    state = driving_of(plan, tip, field, compliance, size, heads[0].ligament)
    state = replace(state, K=float(drives[0]), highest=float(drives.max()), travel=state.size - plan.first)
    at_edge = min(head.ligament for head in heads) < 1.05 * _through(plan, size)
    stop = stop_of(plan, [*states_of(stages), state], drives, leading=slice(1), at_edge=at_edge)
    stage = PathStage(state, stop, k.K_I, k.K_II, heads)
    if moves:
        return stage
    measures = measure(tip.geometry, field)
    if measures.closed and not heads[0].corner:  # only contact further back levers the tip open
        stage = replace(stage, stop="arrest")
    return replace(stage, warnings=tuple(warnings_of(tip.geometry, measures, field, plan.friction)))


def _heads(plan: GrowthPlan, field: Field, sides: np.ndarray, moves: Sequence[_Move]) -> Iterator[Head]:
    """Each tip is steered by its own K."""
    model, hoop = field.tip.model, plan.opens
    for index, own in enumerate(field.on_every_front()):
        front, K_I, K_II = own.tip.front, own.intensity.energy.K_I, own.intensity.energy.K_II
        kink = math.radians(opening_kink(K_I, K_II) if hoop else shear_kink(K_I, K_II))
        x, y = model.points[front.nodes[0]].tolist()
        head = Head(
            xy=(x, y),
            aim=(x, y),
            heading=math.atan2(*front.frames[0, 0, ::-1]) + kink,
            curvature=0.0,
            corner=abs(kink) > _CORNER,
            drive=abs(float(kinked(K_I, K_II, kink)[0 if hoop else 1])),
            ligament=float(np.linalg.norm(way_out(model, front, sides, 0).edge)),
        )
        # Closed faces slide straight on in any direction; the model's own is only an extrapolation.
        undecided = head.drive == 0 or (not hoop and _CLOSED * abs(K_II) > K_I)
        yield _corrected(head, moves[index], undecided) if moves else head


def _corrected(head: Head, move: _Move, undecided: bool) -> Head:
    """The `head` that was solved at the end of `move`, joined to what went before."""
    before = move.before
    turn = 0.0 if undecided else math.remainder(head.heading - before.heading, math.tau)
    corner = head.corner and abs(turn - move.turn) > _CORNER  # the model's own direction may be a little off
    smooth = not (before.corner or corner) and move.xy != before.xy
    return replace(
        head,
        xy=move.xy,
        corner=corner,
        aim=_along_arc(before, move.length, turn if smooth else move.turn),
        heading=before.heading + turn,
        curvature=turn / move.length if smooth and move.length else 0.0,
    )
