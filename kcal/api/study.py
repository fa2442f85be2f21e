"""`kcal.study`."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from kcal.calibration.cases import Sweep
from kcal.calibration.cluster import pool_of
from kcal.common.errors import InputError
from kcal.common.files import PathLike
from kcal.common.given import accounted
from kcal.common.outputs import output_folder
from kcal.common.units import Quantities, Quantity, whole
from kcal.specimen.design import Design, load_design
from kcal.specimen.settings import choose_settings, friction_value, lam_values
from kcal.studies.cases import solve_cases
from kcal.studies.plan import make_plan
from kcal.studies.result import Study, save_study
from kcal.studies.sampling import sample
from kcal.studies.summary import summarise

_FINE = 2.0  # a density above which a model may well be too large
_TABLES = ("study.json", "designs.csv", "sensitivities.csv")


@accounted
def study(
    specimen: PathLike,
    *,
    vary: Mapping[str, Quantities] | None = None,
    samples: int | None = None,
    seed: int | None = None,
    tolerances: Mapping[str, Quantity] | None = None,
    lam: Quantities | None = None,
    friction: Quantity = 0.0,
    dimensions: Mapping[str, Quantity] | None = None,
    load: Quantity | None = None,
    model: str | None = None,
    density: Quantity = 1.0,
    gap: Quantity = 0.0,
    face_compliance: Quantity = 0.0,
    out: PathLike | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: bool = False,
    loading: str | None = None,
) -> Study:
    """Y over the dimensions in `vary`, its sensitivities, and the error of K that `tolerances` cause.

    vary: each dimension's values. Every combination is solved, or else `samples` designs drawn from `seed`
        between the extremes.
    tolerances: half-widths, or shares such as "1%", of dimensions, the crack's size and the load.
    lam: by default the middle one of the specimen's own.
    out: a folder for the tables and plots, which keeps finished solves so that a later call resumes.
    scheduler: the address of a Dask scheduler, to solve there in place of `jobs` local processes.

    The other arguments are those of `solve`.
    """

    def redesign(changes: Mapping[str, float]) -> Design:
        return load_design(specimen, {**(dimensions or {}), **changes}, loading)

    design = redesign({})
    settings = choose_settings(
        design, model=model, load=load, density=density, gap=gap, face_compliance=face_compliance
    )
    lams, friction = lam_values(design, lam), friction_value(friction)
    if lam is None:
        lams = [lams[(len(lams) - 1) // 2]]
    if seed is not None and samples is None:
        raise InputError("a seed is for a random sample; give --samples, or drop --seed")
    count = None if samples is None else whole(samples, "samples")
    seed = None if samples is None else whole(seed or 0, "seed", 0)
    if settings.density > _FINE and scheduler is None:  # or each design would be meshed, only to be refused
        from kcal.meshing.models import models
        from kcal.meshing.request import MeshRequest

        next(models(MeshRequest((design,), lams[0], settings)))
    plan = make_plan(redesign, settings, lams, sample(design, vary or {}, count, seed or 0), tolerances or {})

    with pool_of(jobs, scheduler) as pool:
        output = None if out is None else output_folder(out, _TABLES, [])
        kept = output.folder / ".points" if output else None
        outcomes, resumed = solve_cases(plan.cases, friction, Sweep(pool, kept, progress))
    result = summarise(plan, outcomes, friction, seed, resumed)
    if output is None:
        return result

    from kcal.display.charts.study import plot_study

    def write(folder: Path) -> None:
        save_study(result, folder)
        plot_study(result, folder)

    return replace(output.write(result, write), files=output.files)
