"""`kcal.solve`."""

from collections.abc import Mapping
from dataclasses import replace
from typing import TYPE_CHECKING

from kcal.common.cautions import Caution
from kcal.common.errors import InputError
from kcal.common.files import PathLike
from kcal.common.given import accounted
from kcal.common.outputs import output_picture
from kcal.common.units import AUTOMATIC, Quantity, positive, quantity
from kcal.specimen.design import load_design
from kcal.specimen.residual import read_profile
from kcal.specimen.settings import choose_settings, friction_value, require_straight
from kcal.specimen.usage import use_dimensions
from kcal.tables import TableLike, TableOptions

if TYPE_CHECKING:
    from kcal.analysis.solution import Solution


@accounted
def solve(
    specimen: PathLike,
    lam: Quantity,
    *,
    friction: Quantity = 0.0,
    load: Quantity | None = None,
    dimensions: Mapping[str, Quantity] | None = None,
    model: str | None = None,
    density: Quantity = AUTOMATIC,
    tol: Quantity | None = None,
    gap: Quantity = 0.0,
    face_compliance: Quantity = 0.0,
    ratio: Quantity | None = None,
    plot: PathLike | None = None,
    solver: str = "fast",
    k_from: str = "energy",
    loading: str | None = None,
    residual: TableLike | None = None,
    yield_stress: Quantity | None = None,
    table: TableOptions | None = None,
) -> "Solution":
    """K, Y with its error, T and compliance of `specimen` (a name or a design file) at λ = `lam`.

    `model` is "3d", "plane-stress" or "plane-strain". The mesh is refined until Y is within 1 % or 0.005,
    or within the relative error `tol`; a `density` alone fixes it, and 2 halves every element.
    The faces may have a wear `gap` (mm) and a normal `face_compliance` (mm/MPa).
    With `ratio` the load also cycles down to that share of itself.
    `plot` is a picture of that cycle's loop or, without one, of K along the front.
    `solver` "skfem" has scikit-fem assemble and solve, which is slower and gives the same. `k_from`
    "displacement" takes K from the quarter points, in place of the energy. `loading` names one of
    the specimen's loadings, if it has several.
    `residual` is a table of x and the residual stress across the crack's line, and `table` overrides how it
    is read. With `yield_stress`, which in shear is that in shear, a strip-yield zone gives `ctod` and `zone`.
    """
    design = load_design(specimen, dimensions, loading)
    settings = choose_settings(
        design,
        model=model,
        load=load,
        density=density,
        tol=tol,
        gap=gap,
        face_compliance=face_compliance,
        solver=solver,
        k_from=k_from,
    )
    use_dimensions(design, "instruments")
    lam, friction = quantity(lam, "number", "λ"), friction_value(friction)
    design.require_lam(lam)
    ratio = None if ratio is None else quantity(ratio, "number", "ratio")
    if ratio is not None and ratio >= 1:
        raise InputError(f"ratio is {ratio:g}; it is the lowest load over the peak, so take one below 1")
    if plot is not None and ratio is None and not settings.is_3d:
        raise InputError("a plane model has no front to plot; give a ratio for a loop, or use the model 3d")
    strength = None if yield_stress is None else positive(yield_stress, "stress", "the yield stress")
    if strength is not None:
        require_straight(design)
    notes: tuple[Caution, ...] = ()
    if residual is not None:
        profile, taken = read_profile(residual, table or TableOptions(), design)
        settings, notes = replace(settings, residual=profile), taken.warnings
    elif table is not None:
        raise InputError("the options of a table are for the residual stress; give --residual, or drop them")
    output = None if plot is None else output_picture(plot, [residual])

    from kcal.analysis.point import solve_point

    (solution,) = solve_point(design, lam, [friction], settings, ratio, in_full=True)
    solution = replace(solution, warnings=(*notes, *solution.warnings))
    if strength is not None:
        from kcal.analysis.yielding import Yielding, with_strip

        settings = replace(settings, density=solution.density)
        solution = with_strip(solution, Yielding(design, lam, friction, settings, strength))
    if output is None:
        return solution

    from kcal.display.charts.solution import solution_chart
    from kcal.display.figures import save

    return output.write_file(solution, lambda path: save(solution_chart(solution), path))
