"""`kcal.grow`."""

import math
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from kcal.calibration.file import save_calibration
from kcal.common.errors import InputError, require_known
from kcal.common.files import PathLike
from kcal.common.given import accounted, unused
from kcal.common.outputs import Output, output_folder
from kcal.common.process import one_blas_thread
from kcal.common.units import AUTOMATIC, Automatic, Quantities, Quantity, positive
from kcal.common.workers import Workers
from kcal.material.file import Material
from kcal.paths.pace import choose_pace
from kcal.paths.plan import MOST_STEPS, STEERING, GrowthPlan
from kcal.paths.result import Grown, write_points
from kcal.specimen.design import Design, load_design
from kcal.specimen.settings import Settings, choose_settings, friction_value

_CRITERIA = {"hoop": "I", "shear": "II"}
_OF_A_PATH = ("path.csv", "path.png", "crack.toml", "calibration.json", "points.csv")
_OF_A_FRONT = ("path.csv", "path.png", "fronts.csv")
_STEPS = {False: 40, True: 20}  # in a plane, and in 3D


@accounted
def grow(
    specimen: PathLike,
    *,
    from_size: Quantity,
    to_size: Quantity | None = None,
    step: Quantity | None = None,
    criterion: str | None = None,
    material: Material | PathLike | None = None,
    law: str | None = None,
    constants: Mapping[str, Quantities] | None = None,
    ratio: Quantity = 0.0,
    friction: Quantity = 0.0,
    dimensions: Mapping[str, Quantity] | None = None,
    load: Quantity | None = None,
    loading: str | None = None,
    model: str | None = None,
    density: Quantity = AUTOMATIC,
    out: PathLike | None = None,
    calibration: bool = True,
    jobs: int | None = None,
    progress: bool = False,
) -> Grown:
    """Let the crack of `specimen` grow its own way, from `from_size` to `to_size` or until it stops.

    In a plane model it follows the greatest hoop stress or, with the `criterion` "shear", the greatest shear,
    in steps of at most `step`; with `calibration` it is then calibrated along that path. In 3D it keeps its
    plane, and each point of its front grows at its own rate. The growth law is given as to `life`, and is by
    default Paris's with n = 3, without cycles. The folder `out` receives the results and their picture, and
    keeps finished steps so that a later call resumes. The other arguments are those of `calibrate`.
    """
    design = load_design(specimen, dimensions, loading)
    settings = choose_settings(design, model=model, load=load, density=density)
    if criterion is None:
        criterion = "shear" if settings.solid and design.mode != "I" else "hoop"
    require_known("criterion", [criterion], _CRITERIA)
    pace = choose_pace(_CRITERIA[criterion], material, law, constants or {}, ratio)
    if not pace.stated:
        unused("without a law no cycles are counted; give --material, or --law", "--ratio")
    coarse = isinstance(density, Automatic) and (design.is_solid or not settings.solid)
    steering = replace(settings, density=STEERING) if coarse else settings
    sizes = _sizes(design, from_size, to_size, step, _STEPS[settings.solid])
    plan = GrowthPlan(design, steering, friction_value(friction), *sizes, criterion, pace)
    files = _OF_A_FRONT if settings.solid else _OF_A_PATH
    output = None if out is None else output_folder(out, files, [specimen, design.outline, material])
    if settings.solid or not calibration:
        unused("only the calibration along a path has several workers", "--jobs")
    with Workers(jobs) as workers:
        if settings.solid:
            return _front(plan, output, progress)
        return _path(plan, settings if calibration else None, workers, output, progress)


def _path(
    plan: GrowthPlan, calibrating: Settings | None, workers: Workers, output: Output | None, progress: bool
) -> Grown:
    if calibrating:
        workers.warm(2, "kcal.analysis.point")
    from kcal.paths import plane

    kept = output.folder / ".points" if output else None
    with one_blas_thread():
        result, followed = plane.grow_path(plan, kept, progress)
    if calibrating:
        result = plane.calibrated(result, followed, calibrating, workers, kept, progress)

    def write(folder: Path) -> None:
        from kcal.display.charts.path import draw_path

        write_points(folder / "path.csv", result)
        plane.write_cracks(folder / "crack.toml", followed)
        draw_path(result, followed, folder / "path.png")
        if result.calibration:
            save_calibration(result.calibration, folder)

    if output:
        result = replace(output.write(result, write), files=output.files)
    return replace(result, design=followed)


def _front(plan: GrowthPlan, output: Output | None, progress: bool) -> Grown:
    from kcal.paths.front import grow_front, write_fronts

    with one_blas_thread():
        result = grow_front(plan, output.folder / ".points" if output else None, progress)

    def write(folder: Path) -> None:
        from kcal.display.charts.beach_marks import draw_fronts

        write_points(folder / "path.csv", result)
        write_fronts(folder / "fronts.csv", result)
        draw_fronts(result, folder / "path.png")

    return replace(output.write(result, write), files=output.files) if output else result


def _sizes(
    design: Design, first: Quantity, last: Quantity | None, step: Quantity | None, steps: int
) -> tuple[float, float, float]:
    """The first size, the last and the longest step in mm. By default that many `steps` cross the range."""
    first = positive(first, "length", "the first size")
    design.require_lam(first / design.length)
    last = math.inf if last is None else positive(last, "length", "the last size")
    if last < first * 1.001:
        raise InputError(f"the last size {last:g} mm is not clearly above the first; give a larger one")
    span = min(last, design.lam_limits[1] * design.length) - first
    step = span / steps if step is None else positive(step, "length", "step")
    if span > MOST_STEPS * step:
        raise InputError(
            f"steps of {step:g} mm would be over {MOST_STEPS:,}; take at least {span / MOST_STEPS:.3g} mm, "
            "or give a smaller --to"
        )
    return first, last, step
