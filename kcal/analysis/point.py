"""One crack length, at any number of friction values: the solved fields as a `Solution` each."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from kcal.analysis.condensed import CondensedSpecimen, factors_of, interface_of
from kcal.analysis.fronts import face_state, front_result, station_points
from kcal.analysis.geometry import measure, warnings_of
from kcal.analysis.refinement import ConvergenceStudy, refined, rough
from kcal.analysis.solution import Solution
from kcal.common.cautions import Caution
from kcal.common.process import one_blas_thread
from kcal.common.results import FrozenMap
from kcal.common.units import SQRT_MM, bare_unit
from kcal.fem.path import Interface, is_proportional
from kcal.fracture.cycle import Cycle, run_cycle
from kcal.fracture.field import loaded
from kcal.fracture.intensity import Intensity, local
from kcal.meshing.misplaced import sinking_points
from kcal.specimen.design import Design
from kcal.specimen.modes import vanishes, why_zero
from kcal.specimen.settings import Settings, allowed_error

_DISAGREEMENT = 0.03
_ROUGH = 2  # times the error that is allowed by default; at a given density more than this gets a warning
_WRONG_MODE = 10  # times the specimen's own mode


def solve_point(
    design: Design,
    lam: float,
    frictions: Sequence[float],
    settings: Settings,
    ratio: float | None = None,
    more: Callable[[Sequence[Solution]], Sequence[float]] = lambda solutions: (),
    seen: Callable[[ConvergenceStudy], None] | None = None,
    ladder: Sequence[CondensedSpecimen] = (),
    *,
    in_full: bool = False,
) -> tuple[Solution, ...]:
    """A solution for each friction value, with its cycle if a load `ratio` is given.

    `more` sees them and may ask for further friction values, while the factorisation is still at hand.
    `seen` is shown the fields on each mesh that is tried; the last of a friction value are its solution's.
    The first `ladder` of meshes may be ready.
    Only `in_full` are there the other fronts, and an error at each point.
    """

    def describe(solved: ConvergenceStudy) -> Solution:
        if seen:
            seen(solved)
        return _solution(solved, ratio, in_full)

    with one_blas_thread():
        found = refined(design, lam, frictions, settings, describe, more, ladder)
    return tuple(
        replace(s, converged=settings.tol is None, warnings=(reason, *s.warnings)) if reason else s
        for s, reason in found
    )


def _cycle(solved: ConvergenceStudy, ratio: float) -> Cycle:
    settings, mode = solved.settings, solved.fine.design.mode
    interface = interface_of(solved.friction, settings)
    cycles = [
        run_cycle(field.tip, interface, settings.load, ratio, mode, settings.k_from)
        for field in solved.fields
    ]
    error = solved.errors.of([cycle.delta_K for cycle in cycles]).relative
    return replace(cycles[-1], delta_K_error=error + solved.method_error)


def _solution(solved: ConvergenceStudy, ratio: float | None, in_full: bool) -> Solution:
    fine, field, friction, settings = solved.fine, solved.fields[-1], solved.friction, solved.settings
    design, lam = fine.design, fine.lam
    mode, interface = design.mode, interface_of(friction, settings)
    k, found = factors_of(field, settings), field.intensity
    K_per_Y = float(design.K_per_Y(lam, settings.load))
    stations = station_points(fine, solved.errors, K_per_Y)
    at_c = max((point for point in stations if point.name == "c"), key=lambda point: point.Y, default=None)
    middle = k if stations else local(found.along_by(settings.k_from)[fine.front.middle])
    others = solved.errors.on_other_fronts() if in_full else []
    fronts = [front_result(fine, errors, in_full) for errors in (solved.errors, *others)]
    measured, instruments = measure(fine.geometry, field), fine.instruments
    T, T_error = solved.errors.T(lam * design.length)
    solution = Solution(
        specimen=design.name,
        dimensions=design.dimensions,
        model=settings.model,
        mode=design.mode,
        lam=lam,
        size=lam * design.length,
        friction=friction,
        load=settings.load,
        load_unit=bare_unit(design.load_kind),
        gap=settings.gap,
        face_compliance=settings.face_compliance,
        K_I=k.K_I,
        K_II=k.K_II,
        K_III=k.K_III,
        K=k.K(mode),
        Y=k.K(mode) / K_per_Y,
        Y_error=solved.error,
        Y_displacement=found.displacement.K(mode) / K_per_Y,
        Y_middle=middle.K(mode) / K_per_Y,
        T=T,
        T_error=T_error,
        compliance=solved.compliance,
        proportional=is_proportional(fine.body, interface),
        converged=True,
        density=settings.density,
        dofs=fine.model.points.size,
        residual=field.residual,
        front=fronts[0].points,
        contact=face_state(fine, field),
        cycle=None if ratio is None else _cycle(solved, ratio),
        k_from=settings.k_from,
        measured=measured,
        loading=design.loading,
        Y_c=at_c.Y if at_c else None,
        Y_c_error=at_c.Y_error if at_c else None,
        G=float(np.square([k.K_I, k.K_II, k.K_III]) @ (1 / field.tip.elastic.crack_moduli)) / SQRT_MM**2,
        K_error=max(solved.errors.of_K(partial(_mode_at_first, name)) for name in ("K_I", "K_II", "K_III")),
        fronts=tuple(fronts),
        stations=stations,
        potential=instruments.extrapolated_potential(solved.coarser.instruments),
        gauges=instruments.gauges(field.u),
        gauge_units=FrozenMap({name: gauge.unit for name, gauge in design.file.gauges.items()}),
        K_residual=instruments.K_residual[0],
        K_residual_c=instruments.K_residual[1],
        weight=instruments.weight,
    )
    if not measured.closed and solution.Y and vanishes(mode, solution):
        solution = replace(solution, K=0.0, Y=0.0, Y_error=0.0, Y_displacement=0.0, Y_middle=0.0)
    of_design = (
        *warnings_of(fine.geometry, measured, field, friction),
        *sinking_points(design.file, fine.model, measured.idle),
    )
    # What is left of K in a closed crack means nothing, and no finer mesh helps it.
    of_result = [] if measured.closed else _warnings(solution, solved)
    return replace(solution, warnings=(*of_design, *of_result, *instruments.cautions(field)))


def _mode_at_first(name: str, found: Intensity, method: str) -> float:
    return getattr(getattr(found, method), name)


def K_without_contact(solved: ConvergenceStudy) -> tuple[float, float]:
    """Signed K_I for Y and for Y_c, or twice that of a straight front, if the faces could overlap."""
    fine, settings = solved.fine, solved.settings
    ((field, _),) = loaded(fine, [Interface(gap=fine.design.length)], settings.load)
    at_a, along = factors_of(field, settings).K_I, field.intensity.along_by(settings.k_from)
    at_c = (float(station.read(along)[0]) for station in fine.front.stations if station.name == "c")
    return at_a, max(at_c, default=at_a)


def _warnings(s: Solution, solved: ConvergenceStudy) -> list[Caution]:
    found = []
    second, other = (abs(s.K_II), "II") if s.mode == "I" else (s.K_I, "I")
    if second > _WRONG_MODE * s.K > 0 and s.Y_c is None:
        found.append(
            Caution(
                "other-mode-dominates",
                f"K_{other} is far above K_{s.mode}, which Y stands for; check the loads, and Y.mode",
            )
        )
    if vanishes(s.mode, s):
        K_per_Y = float(solved.fine.design.K_per_Y(s.lam, s.load))
        found.append(
            Caution("mode-vanishes", f"Y is zero: {why_zero(s.mode, s, K_per_Y, stuck=s.contact.stuck > 0)}")
        )
    elif solved.disagreement * s.Y > _DISAGREEMENT * max(s.Y, s.Y_c or 0.0):  # one end may be nearly shut
        found.append(
            Caution(
                "methods-differ",
                f"the two methods differ by {solved.disagreement:.1%}; raise the density",
                error=solved.disagreement,
            )
        )
    zigzag = solved.fields[-1].intensity.zigzag
    if zigzag * abs(s.Y) > _ROUGH * allowed_error(s.Y) * s.K:
        found.append(
            Caution(
                "front-unresolved",
                f"K zigzags along the front by {zigzag / s.K:.1%}, so only its mean can be trusted, "
                "and not the front or T; raise the density",
                error=zigzag / s.K,
            )
        )
    as_given = solved.settings.tol is None and not solved.settings.refine
    if as_given and abs(s.Y) * s.Y_error > _ROUGH * allowed_error(s.Y):
        found.append(rough(s.Y_error))
    if s.K_I < 0 and (s.gap or s.face_compliance):
        found.append(
            Caution(
                "tip-closes",
                "K_I is negative: the gap, or the give of the faces, lets the tip close beyond its rest",
            )
        )
    if not s.proportional:
        found.append(
            Caution(
                "not-proportional",
                f"with a gap or a steady load, Y holds only at this load, {s.load:g} {s.load_unit}",
            )
        )
    if s.cycle and not s.cycle.settled:
        found.append(
            Caution(
                "cycle-unsettled",
                "the cycle has not settled: the faces still ratchet, and the last loop is shown",
            )
        )
    return found
