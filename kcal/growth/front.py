"""A front that finds its own shape: its steps and its result."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from kcal.common.cautions import Caution
from kcal.common.files import write_csv
from kcal.common.results import percent
from kcal.growth.marks import FrontStage, chart_for, depth_of, next_front
from kcal.growth.plan import GrowthPlan, march
from kcal.growth.result import BeachMark, Bow, Grown, grown
from kcal.growth.solved_front import SolvedFront, solve_front
from kcal.specimen.modes import MOST_SECOND_MODE


def grow_front(plan: GrowthPlan, folder: Path | None = None, progress: bool = False) -> Grown:
    """The beach marks and the cycles. Finished steps are kept in `folder`."""
    stages = march(plan, FrontStage, partial(next_front, plan), folder, progress)
    rows = [(s.size, *s.front.xy, s.front.K_I, s.front.K_II) for s in stages]
    result = grown(plan, stages, rows)
    bows = len(stages) > 1 and not plan.design.is_solid
    return replace(
        result,
        fronts=tuple(_mark(plan, stage.front) for stage in stages),
        bow=_bow(plan, stages[-1]) if bows else None,
        section=stages[0].front.section,
        warnings=(*stages[0].front.warnings, *result.warnings, *_other_mode(plan, stages)),
    )


def _mark(plan: GrowthPlan, front: SolvedFront) -> BeachMark:
    nodes, chart = np.array(front.nodes), chart_for(plan, front)
    u, v = map(tuple, nodes.T.tolist())
    K = tuple(front.drive(plan.opens).tolist())
    if not plan.design.is_solid:
        return BeachMark(None, None, u, v, K, closed=False)
    c = float(np.abs(u).max())
    return BeachMark(c, depth_of(chart, chart.shape_of(nodes)) / c, u, v, K, front.closed)


def _bow(plan: GrowthPlan, last: FrontStage) -> Bow:
    """The straight front is solved on the same mesh, so that the errors of the two cancel."""
    K, straight = (
        abs(front.K_I if plan.opens else front.K_II)
        for front in (last.front, solve_front(plan, last.size)[0])
    )
    sizes = np.array(last.front.nodes)[:, 1]
    middle, surface = float(sizes[len(sizes) // 2]), float(sizes[[0, -1]].mean())
    return Bow(last.size, middle, surface, K, straight, K / straight - 1 if straight else 0.0)


def _other_mode(plan: GrowthPlan, stages: Sequence[FrontStage]) -> Iterator[Caution]:
    name, opens = "shear" if plan.opens else "opening", plan.opens
    fronts = [stage.front for stage in stages if stage.front.drive(opens).any()]
    share = max((f.drive(not opens).mean() / f.drive(opens).mean() for f in fronts), default=0.0)
    if share > MOST_SECOND_MODE:
        yield (
            Caution(
                "other-mode-ignored",
                f"K of {name} reaches {percent(share)} of the K that drives the front, and is left out of "
                "its growth; a real crack may grow faster, or leave its plane",
            )
        )


def write_fronts(path: Path, result: Grown) -> None:
    """One row for each node of each front."""
    rows = (
        (step, point.size, point.cycles, *node)
        for step, (point, mark) in enumerate(zip(result.points, result.fronts, strict=True))
        for node in zip(mark.u, mark.v, mark.K, strict=True)
    )
    write_csv(path, ["step", "size", "cycles", "u", "v", "K"], rows)
