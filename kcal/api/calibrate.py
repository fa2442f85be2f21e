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
) -> "Calibration":
    """Solve `specimen` on a grid of `lam` and `friction` (by default its own) and fit Y(λ, f).

    The folder `out` receives `calibration.json`, `points.csv` and, with `report`, the plot and the report.
    It keeps finished points so that a later call resumes; without it nothing is written. `jobs` is the
    number of worker processes, by default one a core. At each load `ratio` the cycle is followed too, for the
    effective range of rubbing faces. `loading` names one or several of the specimen's loadings. A curved
    front is also solved at each `aspect` = a/c, and Y is fitted at both of its ends; one aspect fixes the
    shape. `scheduler` is the address of a Dask scheduler, to solve there in place of `jobs` local
    processes. The other arguments are those of `solve`.
    With `yield_stress` the yielded strip is followed up to collapse, for the tip-opening laws.
    """
    strength = None if yield_stress is None else positive(yield_stress, "stress", "the yield stress")
    meanwhile = _import_report if report and out is not None else None
    with pool_of(jobs, scheduler, meanwhile) as workers:
        if isinstance(workers, Workers):  # imports are half of a plane calibration, so they begin first
            workers.warm(_WARM, "kcal.analysis.point")
        from kcal.calibration.file import save_calibration
        from kcal.calibration.loops import ratio_values
        from kcal.calibration.shapes import sweep as shapes
        from kcal.calibration.shapes.plan import aspect_values, make_plan
        from kcal.calibration.store import Store, fingerprint
        from kcal.calibration.sweep import Sweep, run
        from kcal.specimen.design import Design, load_design
        from kcal.specimen.settings import choose_settings, grid_values, require_straight
        from kcal.specimen.usage import use_dimensions

        @cache
        def designs_at(aspect: float | None) -> list[Design]:
            changes = {**(dimensions or {}), **({} if aspect is None else {"aspect": aspect})}
            return [load_design(specimen, changes, name) for name in _names(loading)]

        aspects = aspect_values(designs_at(None)[0], aspect, dimensions or {})
        designs = designs_at(aspects[0] if len(aspects) == 1 else None)
        if strength is not None:
            require_straight(designs[0])
        choose = partial(choose_settings, model=model, load=load, density=density, tol=tol, gap=gap)
        chosen = (choose(d, face_compliance=face_compliance, solver=solver, k_from=k_from) for d in designs)
        settings = [
            replace(own, ratios=ratio_values(ratio), weighted=True, yield_stress=strength) for own in chosen
        ]
        for design in designs:
            use_dimensions(design, "instruments", "reference", "sketch")
        plan = None
        if len(aspects) > 1:
            plan = make_plan(
                designs_at, settings, lam, friction, aspects, whole=lam is not None and aspect is not None
            )
        else:
            lams, frictions = grid_values(designs[0], lam, friction)
        output = None if out is None else output_folder(out, _DATA + _REPORT if report else _DATA, [])
        kept = output.folder / ".points" if output else None
        if plan:
            each: Sequence[Calibration] = shapes.run(shapes.ShapeSweep(plan, workers, kept, progress))
        else:
            stores = [Store(kept, fingerprint(*pair)) for pair in zip(designs, settings, strict=True)]
            each = [
                run(Sweep(design, own, workers, store, progress), lams, frictions)
                for design, own, store in zip(designs, settings, stores, strict=True)
            ]
    calibration = _joined(each)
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


def _joined(each: Sequence["Calibration"]) -> "Calibration":
    """The first with the others in it, and with their warnings under their names."""
    shared = [text for text in each[0].warnings if all(text in other.warnings for other in each)]
    own = [text.worded(f"{c.loading}: {text}") for c in each for text in c.warnings if text not in shared]
    return replace(each[0], other_loadings=tuple(each[1:]), warnings=(*shared, *own))


def _import_report() -> ModuleType:
    from kcal.display import report

    return report
