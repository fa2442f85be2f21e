"""Solving on a ladder of meshes for the error of K, and refining wherever that is too large."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import TypeVar

from kcal.analysis.condensed import CondensedSpecimen, ladders, load_each
from kcal.common.cautions import Caution
from kcal.common.errors import TooLarge
from kcal.common.results import percent
from kcal.fem.model import Borders
from kcal.fracture.error import Convergence, ErrorEstimate, borders_of
from kcal.fracture.field import Field
from kcal.meshing.models import mesher_of
from kcal.meshing.request import MeshRequest
from kcal.specimen.design import Design
from kcal.specimen.settings import DENSITIES, Settings, allowed_error

_PERSISTENT = 1.3  # K must drift while the density grows by this factor; less may be the chance of a mesh
_UNASKED = 100_000  # a model with more unknowns is refined further only for a tolerance

Described = TypeVar("Described")


@dataclass(frozen=True)
class ConvergenceStudy:
    """One friction value: its `fields` on ever finer meshes, up to `coarser` and `fine`, at `settings`.

    `estimate` is that of Y's K from the integral, and `errors` gives all others. K from the opening
    displacements differs from that K by the share `disagreement`.
    """

    fine: CondensedSpecimen
    coarser: CondensedSpecimen
    settings: Settings
    friction: float
    fields: tuple[Field, ...]
    compliance: float
    errors: ErrorEstimate
    estimate: Convergence
    disagreement: float

    @property
    def method_error(self) -> float:
        """K from the jumps has a relative error of its own, which the far more accurate energy measures."""
        return self.disagreement if self.settings.k_from == "displacement" else 0.0

    @property
    def error(self) -> float:
        """The relative error of the K that is reported."""
        return self.estimate.relative + self.method_error


def refined(
    design: Design,
    lam: float,
    frictions: Sequence[float],
    settings: Settings,
    describe: Callable[[ConvergenceStudy], Described],
    more: Callable[[Sequence[Described]], Sequence[float]],
    first: Sequence[CondensedSpecimen] = (),
) -> list[tuple[Described, Caution | None]]:
    """What `describe` makes of each friction value on the first mesh that is fine enough for it.

    Beside it is None, or the reason why no mesh was. `more` sees the results on the first mesh, and may ask
    for further friction values while its factorisation is at hand. The `first` ladder may be ready.
    """
    K_per_Y = abs(float(design.K_per_Y(lam, settings.load)))
    found: dict[float, tuple[Described, Caution | None]] = {}
    drifting_since: dict[float, float] = {}  # a density, for each friction value

    def attempt(
        ladder: Sequence[CondensedSpecimen], here: Settings, values: Sequence[float]
    ) -> dict[float, Borders]:
        """Record the results. Returns the friction values that want a finer mesh, with their borders."""
        wanting = {}
        for solved in _solved(ladder, here, values):
            f, reason = solved.friction, None
            since = drifting_since.pop(f, here.density)
            if solved.estimate.drifting:
                drifting_since[f] = since
            if not _fine_enough(solved, K_per_Y):
                diverges = solved.estimate.drifting and here.density > _PERSISTENT * since
                reason = _diagnosis(solved, K_per_Y) if diverges else _shortfall(solved)
                if not diverges and (settings.tol or solved.fine.model.points.size < _UNASKED):
                    wanting[f] = borders_of(solved.fields[-1])
            elif solved.estimate.drifting and here is settings and settings.refine and not settings.tol:
                wanting[f] = ()  # the coarsest mesh is mostly to blame, and has inflated the estimate
            found[f] = describe(solved), reason
        return wanting

    ladder = first or ladders(MeshRequest((design,), lam, settings))[0]
    pending = attempt(ladder, settings, frictions)
    extra = more([found[f][0] for f in frictions])
    pending |= attempt(ladder, settings, extra)
    for step in mesher_of(design).refinements(design):
        here = replace(settings, density=settings.density * step)
        if not pending or here.density > DENSITIES[1]:
            break
        del ladder  # its factors would double the peak of memory
        borders = tuple(sorted(set().union(*pending.values())))
        try:
            (ladder,) = ladders(MeshRequest((design,), lam, here, borders, third=step >= 1.5))
        except TooLarge:
            break
        pending = attempt(ladder, here, list(pending))
    return [found[f] for f in (*frictions, *extra)]


def _solved(
    ladder: Sequence[CondensedSpecimen], settings: Settings, frictions: Sequence[float]
) -> Iterator[ConvergenceStudy]:
    mode = ladder[-1].design.mode
    for friction, *loaded in zip(
        frictions, *(load_each(tip, frictions, settings) for tip in ladder), strict=True
    ):
        fields, compliances = zip(*loaded, strict=True)
        values = [field.intensity.energy.K(mode) for field in fields]
        by_jumps = fields[-1].intensity.displacement.K(mode)
        disagreement = abs(by_jumps / values[-1] - 1) if values[-1] else 0.0
        errors = ErrorEstimate(fields, settings.k_from)
        yield ConvergenceStudy(
            ladder[-1],
            ladder[-2],
            settings,
            friction,
            fields,
            compliances[-1],
            errors,
            errors.of(values),
            disagreement,
        )


def _fine_enough(solved: ConvergenceStudy, K_per_Y: float) -> bool:
    if solved.settings.tol is not None:
        return solved.error <= solved.settings.tol
    Y = solved.estimate.values[-1] / K_per_Y
    error = solved.estimate.error / K_per_Y + Y * solved.method_error
    return not solved.settings.refine or error <= allowed_error(Y)


def _place(solved: ConvergenceStudy) -> str:
    return f"λ = {solved.fine.lam:g}, f = {solved.friction:g}"


def rough(error: float) -> Caution:
    """The warning of a large relative error."""
    return Caution(
        "large-error",
        f"the estimated error of Y is {percent(error)}; ask for a tolerance to refine the mesh",
        error=error,
    )


def _shortfall(solved: ConvergenceStudy) -> Caution:
    if solved.settings.tol is None:
        return rough(solved.error)
    return Caution(
        "tolerance-missed",
        f"the tolerance {solved.settings.tol:g} was not reached at {_place(solved)}: "
        f"the largest model allowed gives {solved.error:.1e}; ask for less",
        lam=solved.fine.lam,
        error=solved.error,
    )


def _diagnosis(solved: ConvergenceStudy, K_per_Y: float) -> Caution:
    values = ", ".join(f"{K / K_per_Y:.4g}" for K in solved.estimate.values)
    return Caution(
        "no-convergence",
        f"Y does not converge at {_place(solved)}, so refining has stopped: ever finer meshes give {values}. "
        "The usual cause is a body held at points in more directions than it needs; "
        "let one of them slide, or hold a short curve",
        lam=solved.fine.lam,
    )
