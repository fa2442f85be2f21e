"""A whole path in a plane: its steps, its result, its calibration and its files."""

import json
import math
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from kcal.calibration.cases import Sweep
from kcal.calibration.plan import make_plan
from kcal.calibration.sweep import run
from kcal.common.cautions import Caution
from kcal.common.errors import KcalError
from kcal.common.files import write_text
from kcal.common.results import plain
from kcal.common.workers import Workers
from kcal.growth.plan import GrowthPlan, march
from kcal.growth.result import Grown, grown
from kcal.growth.steering import next_stage
from kcal.growth.trail import PathStage, design_along
from kcal.specimen.cracks import track_of
from kcal.specimen.design import Design
from kcal.specimen.settings import Settings

_SIZES = 7  # that a calibration starts with; it adds what its fit needs


def grow_path(plan: GrowthPlan, folder: Path | None = None, progress: bool = False) -> tuple[Grown, Design]:
    """The path, and the design whose cracks follow it. Finished steps are kept in `folder`."""
    stages = march(plan, PathStage, partial(next_stage, plan), folder, progress)
    first, _ = track_of(plan.design, plan.design.file.crack[0], plan.first / plan.design.length)
    x, y = first.heading(np.array([first.length]))[0]
    kink = math.remainder(stages[0].heads[0].heading - math.atan2(y, x), math.tau)
    rows = [(stage.size, *stage.heads[0].xy, stage.K_I, stage.K_II) for stage in stages]
    result = replace(grown(plan, stages, rows), kink=math.degrees(kink))
    return result, design_along(plan, stages) if len(stages) > 1 else plan.design


def calibrated(
    path: Grown,
    design: Design,
    settings: Settings,
    ratios: tuple[float, ...],
    workers: Workers,
    folder: Path | None,
    progress: bool,
) -> Grown:
    """`path` with its calibration, over these load `ratios` too. If that fails a warning says why."""
    if len(path.points) < 2:
        return replace(
            path,
            warnings=(
                *path.warnings,
                Caution("no-calibration", "the crack does not grow, so it has no calibration"),
            ),
        )
    lams = np.linspace(path.points[0].size, path.points[-1].size, _SIZES) / design.length
    settings = replace(settings, weighted=True, ratios=ratios)
    try:
        plan = make_plan(
            lambda _: [design], [settings], [float(f"{lam:.12g}") for lam in lams], path.friction
        )
        calibration = run(Sweep(workers, folder, progress), plan)
    except KcalError as error:
        return replace(
            path,
            complete=False,
            warnings=(*path.warnings, Caution("no-calibration", f"no calibration was made: {error}")),
        )
    return replace(
        path, calibration=calibration, warnings=tuple(dict.fromkeys((*path.warnings, *calibration.warnings)))
    )


def write_cracks(path: Path, design: Design) -> None:
    """The [[crack]] tables that make a design follow the path."""
    lines = ["# Put these in place of the design's own cracks, and it follows the grown path."]
    for crack in plain(design.file.crack):
        lines += ["\n[[crack]]", *(f"{key} = {json.dumps(v)}" for key, v in crack.items() if v is not None)]
    write_text(path, "\n".join(lines) + "\n")
