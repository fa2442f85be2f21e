"""One point of a calibration, and the task that computes those of one crack length."""

import itertools
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from typing import TYPE_CHECKING

from kcal.analysis.measures import Measures
from kcal.calibration.drawing import Drawing, SolidDrawing
from kcal.calibration.loops import Loop, loop_of
from kcal.common.cautions import Caution
from kcal.common.process import one_blas_thread
from kcal.specimen.design import Design
from kcal.specimen.modes import vanishes, why_zero
from kcal.specimen.settings import LEAST_ERROR, Settings
from kcal.specimen.strip import Strip
from kcal.specimen.weight import Weight

if TYPE_CHECKING:
    from kcal.analysis.condensed import CondensedSpecimen
    from kcal.analysis.refinement import ConvergenceStudy
    from kcal.analysis.solution import Solution


@dataclass(frozen=True)
class Point:
    """The values of a `Solution` that a calibration keeps; K and T are at the calibration's load.

    `front` has rows (z, K_I, K_II, K_III), and `faces` the open, stuck and sliding shares of the crack.
    A curved front has φ in place of z. Where the faces of an opening crack touch, `Y_free` has the signed Y
    and Y_c that they would have if they could overlap, by which loadings add up.
    """

    lam: float
    friction: float
    Y: float
    Y_error: float
    Y_displacement: float
    Y_middle: float
    size: float
    K: float
    K_I: float
    K_II: float
    K_III: float
    T: float | None
    compliance: float
    proportional: bool
    converged: bool
    density: float
    dofs: int
    faces: tuple[float, float, float]
    front: tuple[tuple[float, float, float, float], ...]
    warnings: tuple[Caution, ...]
    measured: Measures | None = None  # None in a file of the first release
    loops: tuple[Loop, ...] = ()
    potential: float | None = None
    gauges: Mapping[str, float] = field(default_factory=dict, hash=False)
    weight: Weight | None = None
    strip: Strip | None = None
    Y_c: float | None = None
    aspect: float | None = None
    Y_free: tuple[float, float] | None = None
    T_error: float | None = None
    Y_c_error: float | None = None
    at: Mapping[str, float] = field(default_factory=dict, hash=False)
    """The value of each dimension that the calibration is over."""

    @property
    def Y_relative_error(self) -> float:
        """`Y_error` by a name that says what it is: the estimated error of Y, as a share of Y."""
        return self.Y_error


def by_lam(points: Sequence[Point]) -> dict[float, list[Point]]:
    """The points at each λ, both rising."""
    ordered = sorted(points, key=lambda p: (p.lam, p.friction))
    return {lam: list(row) for lam, row in itertools.groupby(ordered, key=lambda p: p.lam)}


def no_drive(design: Design, point: Point, load: float) -> str | None:
    """Why the design's mode does not drive the crack at this point, which was solved under `load`."""
    cycles = any(loop.peak - loop.trough > LEAST_ERROR for loop in point.loops)
    if cycles or not vanishes(design.mode, point):
        return None
    return why_zero(design.mode, point, float(design.K_per_Y(point.lam, load)), stuck=point.faces[1] > 0)


def compute(
    design: Design,
    lam: float,
    frictions: Sequence[float],
    settings: Settings,
    ladder: Sequence["CondensedSpecimen"] = (),
) -> list[Point]:
    """The points at one λ, with more friction values wherever the faces begin to stick."""
    from kcal.analysis.point import K_without_contact, solve_point  # only a worker needs the solver

    K_per_Y, free = float(design.K_per_Y(lam, settings.load)), {}

    def seen(solved: "ConvergenceStudy") -> None:
        adds_up = design.mode == "I" and (design.is_solid or design.loading)
        if adds_up and solved.fields[-1].state.contact.force.any():
            at_a, at_c = K_without_contact(solved)
            free[solved.friction] = at_a / K_per_Y, at_c / K_per_Y

    solved = [
        solve_point(design, lam, frictions, settings, ratio, more=_at_the_bend, seen=seen, ladder=ladder)
        for ratio in settings.ratios or [None]
    ]
    points = (point_of(cycled, K_per_Y) for cycled in zip(*solved, strict=True))
    pairs = zip(points, _strips(design, solved[0], settings), strict=True)
    return [replace(point, Y_free=free.get(point.friction), strip=strip) for point, strip in pairs]


def _strips(design: Design, solutions: Sequence["Solution"], settings: Settings) -> Sequence[Strip | None]:
    if settings.yield_stress is None:
        return [None] * len(solutions)
    from kcal.analysis.yielding import Yielding, strips

    first, own = solutions[0], replace(settings, density=max(s.density for s in solutions))
    return strips(Yielding(design, first.lam, first.friction, own, settings.yield_stress), solutions)


def compute_loadings(
    designs: Sequence[Design], lam: float, frictions: Sequence[float], settings: Sequence[Settings]
) -> list[list[Point]]:
    """`compute` for one crack under each of its loadings, which share their meshes."""
    from kcal.analysis.condensed import ladders
    from kcal.meshing.request import MeshRequest

    if len(designs) == 1:  # a ladder held here could not be freed while the mesh is refined
        return [compute(designs[0], lam, frictions, settings[0])]
    with one_blas_thread():
        each = ladders(MeshRequest(tuple(designs), lam, settings[0]))
    return [compute(designs[i], lam, frictions, settings[i], ladder) for i, ladder in enumerate(each)]


def draw(design: Design, lam: float, settings: Settings) -> Drawing | SolidDrawing:
    """Mesh the design at `lam`, and draw its model."""
    from kcal.analysis.geometry import MeasuredGeometry  # only a worker needs these
    from kcal.calibration.drafting import drawing_of
    from kcal.meshing.models import make_model

    return drawing_of(MeasuredGeometry(design, lam, make_model(design, lam, settings)), settings.load)


def _at_the_bend(solutions: Sequence["Solution"]) -> list[float]:
    pairs = itertools.pairwise(solutions)
    return [middle(a.friction, b.friction) for a, b in pairs if b.contact.stuck and a.Y > 0 and a.Y != b.Y]


def middle(a: float, b: float) -> float:
    """Halfway, without the last digits' noise."""
    return float(f"{(a + b) / 2:.12g}")


def point_of(cycled: Sequence["Solution"], K_per_Y: float) -> Point:
    """From the solutions of one point, which differ only in their cycle."""
    solution, own = cycled[0], ("faces", "front", "loops", "strip", "aspect", "Y_free", "at")
    shared = {f.name: getattr(solution, f.name) for f in fields(Point) if f.name not in own}
    shared["warnings"] = tuple(dict.fromkeys(warning for s in cycled for warning in s.warnings))
    shared["aspect"] = None if solution.Y_c is None else solution.dimensions.get("aspect")
    loops = tuple(loop_of(s.cycle, K_per_Y) for s in cycled if s.cycle)
    faces = solution.contact
    front = tuple((getattr(p, "phi", p.z), p.K_I, p.K_II, p.K_III) for p in solution.front)
    return Point(**shared, faces=(faces.open, faces.stuck, faces.sliding), front=front, loops=loops)
