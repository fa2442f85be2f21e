"""`kcal.calibrate`."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cache, partial
from pathlib import Path
from types import ModuleType
from typing import TYPE_CHECKING

from kcal.calibration.cluster import pool_of
from kcal.common.errors import InputError
from kcal.common.files import PathLike
from kcal.common.given import accounted
from kcal.common.outputs import output_folder
from kcal.common.units import AUTOMATIC, Quantities, Quantity, positive
from kcal.common.workers import Workers

if TYPE_CHECKING:
    from kcal.calibration.model import Calibration

_DATA, _REPORT = ("calibration.json", "points.csv"), ("calibration.svg", "report.html")
_WARM = 5  # a range of λ has at least this many crack lengths


@accounted
def calibrate(
    specimen: PathLike,
    *,
    lam: Quantities | None = None,
    friction: Quantities | None = None,
    dimensions: Mapping[str, Quantity] | None = None,
    load: Quantity | None = None,
    model: str | None = None,
    density: Quantity = AUTOMATIC,
    tol: Quantity | None = None,
    gap: Quantity = 0.0,
    face_compliance: Quantity = 0.0,
    out: PathLike | None = None,
    report: bool = True,
    jobs: int | None = None,
    progress: bool = False,
    solver: str = "fast",
    k_from: str = "energy",
    ratio: Quantities | None = None,
    yield_stress: Quantity | None = None,
    loading: str | Sequence[str] | None = None,
    aspect: Quantities | None = None,
    scheduler: str | None = None,
    over: Mapping[str, Quantities] | None = None,
) -> "Calibration":
    """Solve `specimen` on a grid of `lam` and `friction` (by default its own) and fit Y(λ, f).

    The folder `out` receives `calibration.json`, `points.csv` and, with `report`, the plot and the report.
    It keeps finished points so that a later call resumes; without it nothing is written. `jobs` is the
    number of worker processes, by default one a core. At each load `ratio` the cycle is followed too, for the
    effective range of rubbing faces. `loading` names one or several of the specimen's loadings. `over` makes
    dimensions further variables, each with its list of values; Y of each mode and T are then fitted too.
    `aspect` is the same for a/c of a curved front, whose Y is fitted at both ends. One value fixes a
    dimension. `scheduler` is the address of a Dask scheduler, to solve there in place of `jobs` local
    processes. The other arguments are those of `solve`.
    With `yield_stress` the strip-yield zone is followed up to collapse, for the tip-opening laws.
    """
    strength = None if yield_stress is None else positive(yield_stress, "stress", "the yield stress")
    meanwhile = _import_report if report and out is not None else None
    with pool_of(jobs, scheduler, meanwhile) as workers:
        if isinstance(workers, Workers):  # imports are half of a plane calibration, so they begin first
            workers.warm(_WARM, "kcal.analysis.point")
        from kcal.calibration.cases import Sweep
        from kcal.calibration.file import save_calibration
        from kcal.calibration.loops import ratio_values
        from kcal.calibration.plan import make_plan, variable_values
        from kcal.calibration.sweep import run
        from kcal.specimen.design import Design, load_design
        from kcal.specimen.settings import choose_settings, require_straight
        from kcal.specimen.usage import use_dimensions

        @cache
        def loaded(**at: float) -> list[Design]:
            return [load_design(specimen, {**given, **at}, name) for name in _names(loading)]

        given, over = dimensions or {}, _with_aspect(over or {}, aspect)
        values = variable_values(specimen, over, given, aspect is not None)
        designs = loaded(**{name: own[-1] for name, own in values.items()})
        if strength is not None:
            require_straight(designs[0])
        choose = partial(choose_settings, model=model, load=load, density=density, tol=tol, gap=gap)
        chosen = (choose(d, face_compliance=face_compliance, solver=solver, k_from=k_from) for d in designs)
        settings = [
            replace(own, ratios=ratio_values(ratio), weighted=True, yield_stress=strength) for own in chosen
        ]
        for design in designs:
            use_dimensions(design, "instruments", "reference", "sketch")
        whole = lam is not None and "aspect" in over
        plan = make_plan(
            lambda at: loaded(**at), settings, lam, friction, values, given=[*given], whole=whole
        )
        output = None if out is None else output_folder(out, _DATA + _REPORT if report else _DATA, [])
        calibration = run(Sweep(workers, output.folder / ".points" if output else None, progress), plan)
    if output is None:
        return calibration

    def write(folder: Path) -> None:
        save_calibration(calibration, folder)
        if report:
            _import_report().write_report(calibration, folder)

    return replace(output.write(calibration, write), files=output.files)


def _names(loading: str | Sequence[str] | None) -> list[str | None]:
    if loading is None:
        return [None]
    names = [name.strip() for name in (loading.split(",") if isinstance(loading, str) else loading)]
    if not names or len(set(names)) < len(names):
        raise InputError("name each loading once, as in --loading tension,bending")
    return [*names]


def _with_aspect(over: Mapping[str, Quantities], aspect: Quantities | None) -> Mapping[str, Quantities]:
    if aspect is not None and "aspect" in over:
        raise InputError("aspect is given twice; keep one of --aspect and --over aspect")
    return over if aspect is None else {**over, "aspect": aspect}


def _import_report() -> ModuleType:
    from kcal.display import report

    return report
