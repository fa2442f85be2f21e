"""The successive fronts of a crack that keeps its plane, one solve to a step.

A step is predicted from the last two solves, solved where it lands, and corrected by that solve.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.optimize import brentq

from kcal.common.errors import KcalError
from kcal.growth.chart import Chart, chart_of
from kcal.growth.driving import Driving, RateFunction
from kcal.growth.motion import Motion, motion_of
from kcal.growth.plan import GrowthPlan, Place, Stage, places, states_of, stop_of
from kcal.growth.solved_front import SolvedFront, solve_front

_SHORTEST = 1 / 8  # of the usual step
_SURPRISE = 0.06  # of a step: where the correction moves the front by more, the next step is shorter
_AT_EDGE = 0.05  # of the size: the ligament at which a crack is through
_AT_EDGE_BOWED = 3  # and of the bow of a crack through the thickness


@dataclass(frozen=True)
class FrontStage(Stage):
    """The `front` as it was solved, and a slightly better one, its `aim`.

    The next mean advance is at most `stride`.
    """

    front: SolvedFront
    aim: tuple[Place, ...]
    stride: float


def next_front(plan: GrowthPlan, stages: Sequence[FrontStage]) -> FrontStage:
    """The first stage, or that after `stages`. A step is halved where it fails, or ends the growth early."""
    if not stages:
        first = _stage(plan, stages, *solve_front(plan, plan.first), 0.0)
        return replace(first, stride=plan.usual_step(plan.first) / 2)
    last, chart, rates = stages[-1], chart_for(plan, stages[-1].front), plan.rates(states_of(stages))
    now, start = _motion(plan, chart, last, rates), chart.shape_of(np.array(last.aim))
    drift = np.zeros_like(start)
    if len(stages) > 1:
        before = stages[-2]
        drift = now.drift_to(_motion(plan, chart, before, rates), before.driving.travel - last.driving.travel)

    def size_after(s: float) -> float:
        return _size(plan, stages[0].front, chart, now.advanced(start, drift, s))

    usual = plan.usual_step(last.size)
    s = min(last.stride, min(2 * usual, last.front.ligament / 2) / now.fastest)
    goal = last.size + plan.even_step(last.size, min(usual, 0.97 * (size_after(s) - last.size)))
    if size_after(0) < goal < size_after(s):
        s = brentq(lambda s: size_after(s) - goal, 0, s, xtol=1e-13 * s)
    while True:
        shortest, size = s * now.fastest <= _SHORTEST * usual, size_after(s)
        try:
            solved = solve_front(plan, size, chart.points(now.advanced(start, drift, s)))
        except KcalError:
            if shortest:
                raise
        else:
            stage = _stage(plan, stages, *solved, last.driving.travel + s)
            if shortest or stage.stop in (None, "size", "edge"):
                break
        s /= 2
    if stage.stop:
        return stage
    then = _motion(plan, chart, stage, plan.rates(states_of([*stages, stage])))
    better = now.advanced(start, now.drift_to(then, s), s)
    surprise = np.abs(now.reach @ (better - then.shape)).max() / s
    stride = max(s * min(2.0, math.sqrt(_SURPRISE / (surprise or 1e-9))), 2 * _SHORTEST * usual)
    return replace(stage, aim=places(chart.points(better)), stride=stride)


def _stage(
    plan: GrowthPlan, stages: Sequence[FrontStage], front: SolvedFront, state: Driving, travel: float
) -> FrontStage:
    """The one that follows `stages`. A front that goes no further is as uneven in K as it was before."""
    drive, excess = front.drive(plan.opens), np.array(front.excess)
    state = replace(state, K=float(drive.max()), highest=float((drive + excess).max()), travel=travel)
    through = _AT_EDGE * state.size
    if not plan.design.is_solid:
        through = max(through, _AT_EDGE_BOWED * np.ptp(np.array(front.nodes)[:, 1]))
    states = [*states_of(stages), state]
    stop = stop_of(plan, states, drive, excess, at_edge=front.ligament < through)
    stage = FrontStage(state, stop, front, front.nodes, 0.0)
    if stop in (None, "size", "edge"):
        K = _motion(plan, chart_for(plan, front), stage, plan.rates(states)).K
    else:
        K = state.highest * (states[-2].K / states[-2].highest if stages else 1.0)
    return replace(stage, driving=replace(state, K=K))


def chart_for(plan: GrowthPlan, front: SolvedFront) -> Chart:
    """The chart that fits this front."""
    return chart_of(np.array(front.nodes), polar=plan.design.is_solid, closed=front.closed)


def _motion(plan: GrowthPlan, chart: Chart, stage: FrontStage, rates: RateFunction) -> Motion:
    nodes, K = np.array(stage.front.nodes), stage.front.drive(plan.opens)
    return motion_of(chart, nodes, K, np.array(stage.front.excess), rates, stage.size, _sense(plan))


def _sense(plan: GrowthPlan) -> float:
    return -1.0 if plan.design.file.front and plan.design.file.front.outside else 1.0


def _size(plan: GrowthPlan, first: SolvedFront, chart: Chart, shape: np.ndarray) -> float:
    """Through a thickness it is the mean of ASTM E647's three points. In a solid it grows as a does."""
    if not plan.design.is_solid:
        return float(chart.at(shape, np.array([-0.5, 0.0, 0.5]))[:, 1].mean())
    began = chart_for(plan, first)
    grown = depth_of(chart, shape) - depth_of(began, began.shape_of(np.array(first.nodes)))
    return plan.first + _sense(plan) * grown


def depth_of(chart: Chart, shape: np.ndarray) -> float:
    """v of a solid's front at the end of a, or at its own end if it does not reach that far."""
    t = np.clip(chart.split(np.array([[0.0, 1.0]]))[0], -1, 1)
    return float(chart.at(shape, t)[0, 1])
