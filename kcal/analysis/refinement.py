"""Solving on a ladder of meshes for the error of K, and refining wherever that is too large."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import TypeVar

from kcal.analysis.prepared import Prepared, load_each, prepare, prepare_loadings
from kcal.common.cautions import Caution
from kcal.common.errors import InputError, TooLarge
from kcal.common.results import percent
from kcal.fem.elements import CUBIC_TETRA, TETRA
from kcal.fem.model import Borders
from kcal.fracture.error import Convergence, borders_of, estimate
from kcal.fracture.field import Field
from kcal.meshing.resolution import Resolution
from kcal.specimen.design import Design
from kcal.specimen.settings import DENSITIES, Settings, allowed_error

# Of the first density. The first step is small, since grading the borders may be all that it takes.
_STEPS = (1.1, 1.5, 2, 3, 4, 6, 8, 12, 16)
_DOUBLINGS = (2, 4, 8, 16)  # the only steps that a ready mesh can take
_PERSISTENT = 1.3  # K must drift while the density grows by this factor; less may be the chance of a mesh
_UNASKED = 100_000  # a model with more unknowns is refined further only for a tolerance

Described = TypeVar("Described")


@dataclass(frozen=True)
class Solved:
    """One friction value: its `fields` on ever finer meshes, up to `coarser` and `fine`, at `settings`.

    `estimate` is that of K from the energy. The jumps differ from that K by the share `disagreement`.
    """

    fine: Prepared
    coarser: Prepared
    settings: Settings
    friction: float
    fields: tuple[Field, ...]
    compliance: float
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
    describe: Callable[[Solved], Described],
    more: Callable[[Sequence[Described]], Sequence[float]],
    first: Sequence[Prepared] = (),
) -> list[tuple[Described, Caution | None]]:
    """What `describe` makes of each friction value on the first mesh that is fine enough for it.

    Beside it is None, or the reason why no mesh was. `more` sees the results on the first mesh, and may ask
    for further friction values while its factorisation is at hand. The `first` ladder may be ready.
    """
    K_per_Y = abs(float(design.K_per_Y(lam, settings.load)))
    found: dict[float, tuple[Described, Caution | None]] = {}
    drifting_since: dict[float, float] = {}  # a density, for each friction value

    def attempt(ladder: Sequence[Prepared], here: Settings, values: Sequence[float]) -> dict[float, Borders]:
        """Record the results. Returns the friction values that want a finer mesh, with their borders."""
        wanting = {}
        for solved in _solved(ladder, here, values):
            f, miss = solved.friction, None
            since = drifting_since.pop(f, here.density)
            if solved.estimate.drifting:
                drifting_since[f] = since
            if not _fine_enough(solved, K_per_Y):
                diverges = solved.estimate.drifting and here.density > _PERSISTENT * since
                miss = _diagnosis(solved, K_per_Y) if diverges else _shortfall(solved)
                if not diverges and (settings.tol or solved.fine.model.points.size < _UNASKED):
                    wanting[f] = borders_of(solved.fields[-1])
            elif solved.estimate.drifting and here is settings and settings.refine and not settings.tol:
                wanting[f] = ()  # the coarsest mesh is mostly to blame, and has inflated the estimate
            found[f] = describe(solved), miss
        return wanting

    ladder = first or _ladder(design, lam, settings, (), third=False)
    pending = attempt(ladder, settings, frictions)
    extra = more([found[f][0] for f in frictions])
    pending |= attempt(ladder, settings, extra)
    for step in _DOUBLINGS if design.is_ready_mesh else _STEPS[design.is_solid :]:
        here = replace(settings, density=settings.density * step)
        if not pending or here.density > DENSITIES[1]:
            break
        del ladder  # its factors would double the peak of memory
        try:
            ladder = _ladder(
                design, lam, here, tuple(sorted(set().union(*pending.values()))), third=step >= 1.5
            )
        except TooLarge:
            break
        pending = attempt(ladder, here, list(pending))
    return [found[f] for f in (*frictions, *extra)]


def solid_ladders(
    designs: Sequence[Design], lam: float, settings: Sequence[Settings]
) -> list[list[Prepared]]:
    """A solid's ladder under each of its loadings: one mesh, of quadratic and then of cubic elements."""
    return prepare_loadings(designs, lam, settings, [TETRA, CUBIC_TETRA])


def _ladder(design: Design, lam: float, settings: Settings, borders: Borders, third: bool) -> list[Prepared]:
    """The meshes at a quarter, a half and the whole of the density.

    If none is as coarse as a quarter, a `third` mesh may stand between the other two, at a far higher cost.
    """
    if design.is_solid:
        return solid_ladders([design], lam, [settings])[0]
    quarter, half = (Resolution(settings.density / parts, settings.solid) for parts in (4, 2))
    if design.is_ready_mesh:
        shares = [1 / 4] * (half.splits > 0) + [1 / 2, 1]
    elif half.sectors > 1.5 * quarter.sectors:
        shares = [1 / 4, 1 / 2, 1]
    else:
        shares = [1 / 2, *[0.7] * third, 1]
    ladder: list[Prepared] = []
    for share in reversed(shares):  # the finest first, so that one too large shows at once
        here = replace(settings, density=settings.density * share)
        try:
            ladder.insert(0, prepare(design, lam, here, borders))
        except InputError:
            if len(ladder) < 2:  # or the design is sound, and only the third mesh too coarse to follow it
                raise
    return ladder


def _solved(ladder: Sequence[Prepared], settings: Settings, frictions: Sequence[float]) -> Iterator[Solved]:
    mode = ladder[-1].design.mode
    for friction, *loaded in zip(
        frictions, *(load_each(tip, frictions, settings) for tip in ladder), strict=True
    ):
        fields, compliances = zip(*loaded, strict=True)
        values = [field.intensity.energy.K(mode) for field in fields]
        by_jumps = fields[-1].intensity.displacement.K(mode)
        disagreement = abs(by_jumps / values[-1] - 1) if values[-1] else 0.0
        yield Solved(
            ladder[-1],
            ladder[-2],
            settings,
            friction,
            fields,
            compliances[-1],
            estimate(values, fields),
            disagreement,
        )


def _fine_enough(solved: Solved, K_per_Y: float) -> bool:
    if solved.settings.tol is not None:
        return solved.error <= solved.settings.tol
    Y = solved.estimate.values[-1] / K_per_Y
    error = solved.estimate.error / K_per_Y + Y * solved.method_error
    return not solved.settings.refine or error <= allowed_error(Y)


def _place(solved: Solved) -> str:
    return f"λ = {solved.fine.lam:g}, f = {solved.friction:g}"


def rough(error: float) -> Caution:
    """The warning of a large relative error."""
    return Caution(
        "large-error",
        f"the estimated error of Y is {percent(error)}; ask for a tolerance to refine the mesh",
        error=error,
    )


def _shortfall(solved: Solved) -> Caution:
    if solved.settings.tol is None:
        return rough(solved.error)
    return Caution(
        "tolerance-missed",
        f"the tolerance {solved.settings.tol:g} was not reached at {_place(solved)}: "
        f"the largest model allowed gives {solved.error:.1e}; ask for less",
        lam=solved.fine.lam,
        error=solved.error,
    )


def _diagnosis(solved: Solved, K_per_Y: float) -> Caution:
    values = ", ".join(f"{K / K_per_Y:.4g}" for K in solved.estimate.values)
    return Caution(
        "no-convergence",
        f"Y does not converge at {_place(solved)}, so refining has stopped: ever finer meshes give {values}. "
        "The usual cause is a body held at points in more directions than it needs; "
        "let one of them slide, or hold a short curve",
        lam=solved.fine.lam,
    )
