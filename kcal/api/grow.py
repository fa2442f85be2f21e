"""`kcal.grow`."""

import math
from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from kcal.calibration.file import save_calibration
from kcal.common.errors import InputError, require_known
from kcal.common.files import PathLike
from kcal.common.given import accounted, unused
from kcal.common.outputs import Output, output_folder
from kcal.common.process import one_blas_thread
from kcal.common.units import AUTOMATIC, Automatic, Quantities, Quantity, positive
from kcal.common.workers import Workers
from kcal.growth.loading import fatigue_of
from kcal.growth.plan import MOST_STEPS, STEERING, GrowthPlan
from kcal.growth.result import Grown, write_points
from kcal.lives.case.file import case_of
from kcal.material.file import Material
from kcal.specimen.design import Design, load_design
from kcal.specimen.settings import Settings, choose_settings, friction_value
from kcal.specimen.superposition import superposed
from kcal.tables import TableLike, TableOptions

_CRITERIA = {"hoop": "I", "shear": "II"}
_OF_A_PATH = ("path.csv", "path.png", "crack.toml", "calibration.json", "points.csv")
_OF_A_FRONT = ("path.csv", "path.png", "fronts.csv")
_OF_A_LIFE = {
    *("material", "law", "constants", "rates", "retardation", "residual", "table", "load", "ratio"),
    *("spectrum", "scale", "nominal_stress", "temperature", "phase", "thermal_cycle"),
}
_AS_TESTED = Automatic(0.0)  # the material's ratio or friction, and else zero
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
    law: str | Callable[..., Any] | None = None,
    constants: Mapping[str, Quantities] | None = None,
    ratio: Quantity = _AS_TESTED,
    friction: Quantity = _AS_TESTED,
    dimensions: Mapping[str, Quantity] | None = None,
    load: Quantity | None = None,
    loading: str | None = None,
    model: str | None = None,
    density: Quantity = AUTOMATIC,
    out: PathLike | None = None,
    calibration: bool = True,
    jobs: int | None = None,
    progress: bool = False,
    rates: TableLike | None = None,
    retardation: str | None = None,
    spectrum: TableLike | None = None,
    scale: TableLike | Callable[..., Any] | None = None,
    plus: Mapping[str, Quantity] | None = None,
    load_iii: Quantity | None = None,
    nominal_stress: Quantity | None = None,
    temperature: Quantities | None = None,
    phase: str | None = None,
    thermal_cycle: TableLike | None = None,
    residual: TableLike | None = None,
    table: TableOptions | None = None,
) -> Grown:
    """Let the crack of `specimen` grow its own way, from `from_size` to `to_size` or until it stops.

    In a plane model it follows the greatest hoop stress or, with the `criterion` "shear", the greatest shear,
    in steps of at most `step`; with `calibration` it is then calibrated along that path. In 3D it keeps its
    plane, and each point of its front grows at its own rate. The folder `out` receives the results and their
    picture, and keeps finished steps so that a later call resumes.

    The law, the loading and `residual` are those of `life`, whose solver counts the cycles; so `ratio` and
    `friction` are by default the material's. Without a law it is Paris's with n = 3, and there are no cycles.
    The other arguments are those of `calibrate`.
    """
    given = {
        name: value for name, value in locals().items() if name in _OF_A_LIFE and value is not _AS_TESTED
    }
    if load_iii is not None:
        raise InputError("a design's own loads give its mode III; add a loading of it with --plus")
    design = load_design(specimen, dimensions, loading)
    settings = choose_settings(design, model=model, load=load, density=density)
    design = superposed(design, settings.load if load or spectrum is None else 1.0, plus or {})
    if criterion is None:
        criterion = "shear" if settings.is_3d and design.mode != "I" else "hoop"
    require_known("criterion", [criterion], _CRITERIA)
    f = None if friction is _AS_TESTED else friction_value(friction)
    fatigue = fatigue_of(design, _CRITERIA[criterion], case_of(None, given), f)
    settings = replace(settings, load=fatigue.load)
    coarse = isinstance(density, Automatic) and (design.is_solid or not settings.is_3d)
    steering = replace(
        settings, density=STEERING if coarse else settings.density, weighted=residual is not None
    )
    plan = GrowthPlan(
        design, steering, *_sizes(design, from_size, to_size, step, _STEPS[settings.is_3d]), fatigue
    )
    files = _OF_A_FRONT if settings.is_3d else _OF_A_PATH
    output = (
        None if out is None else output_folder(out, files, [specimen, design.outline, *fatigue.case.files()])
    )
    if settings.is_3d or not calibration:
        unused("only the calibration along a path has several workers", "--jobs")
    with Workers(jobs) as workers:
        if settings.is_3d:
            return _front(plan, output, progress)
        return _path(plan, settings if calibration else None, workers, output, progress)


def _path(
    plan: GrowthPlan, calibrating: Settings | None, workers: Workers, output: Output | None, progress: bool
) -> Grown:
    if calibrating:
        workers.warm(2, "kcal.analysis.point")
    from kcal.growth import plane

    kept = output.folder / ".points" if output else None
    with one_blas_thread():
        result, followed = plane.grow_path(plan, kept, progress)
    if calibrating:
        result = plane.calibrated(result, followed, calibrating, plan.fatigue.ratios, workers, kept, progress)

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
    from kcal.growth.front import grow_front, write_fronts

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
