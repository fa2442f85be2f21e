"""K along a front of any shape: in a solid, or through the thickness of a swept outline.

A front's points are (u, v) in its plane. In a solid those are the design's; through a thickness, u is z and
v is the crack's size.
"""

from dataclasses import dataclass, replace

import numpy as np

from kcal.analysis.condensed import CondensedSpecimen, factors_of, load_up, prepare
from kcal.analysis.fronts import front_points
from kcal.analysis.geometry import measure, warnings_of
from kcal.common.cautions import Caution
from kcal.common.errors import InputError
from kcal.common.units import SQRT_MM
from kcal.fem.faces import face_points
from kcal.fem.model import NORMAL
from kcal.fem.slices import SIMPLICES, sliced, snapped
from kcal.fracture.field import Field
from kcal.fracture.ligament import way_out
from kcal.fracture.weight import K_under
from kcal.growth.driving import Driving
from kcal.growth.plan import GrowthPlan, Place, places
from kcal.growth.solving import driving_of
from kcal.specimen.cracks import track_of
from kcal.specimen.front import FrontCurve, front_curve

_OF_A_POINT = ("x", "y", "z", "K_I", "K_II", "K_III")


@dataclass(frozen=True)
class SolvedFront:
    """The `nodes` of a whole front, with K of `opening` and of all `shear` at each; mm and MPa√m.

    `xy`, `K_I` and `K_II` are those at the end of a; through a thickness, K is the mean. The first front of a
    solid has the `section` of the body in its plane, as segments.
    """

    nodes: tuple[Place, ...]
    closed: bool
    opening: tuple[float, ...]
    shear: tuple[float, ...]
    excess: tuple[float, ...]  # of K of the residual stress, over that at the front's first station
    xy: Place
    K_I: float
    K_II: float
    ligament: float
    section: tuple[tuple[Place, Place], ...] = ()
    warnings: tuple[Caution, ...] = ()

    def drive(self, opens: bool) -> np.ndarray:
        """The K that makes it grow, if it is one that `opens` or else one that shears."""
        return np.array(self.opening if opens else self.shear)


def solve_front(
    plan: GrowthPlan, size: float, points: np.ndarray | None = None
) -> tuple[SolvedFront, Driving]:
    """The front through `points`, or else the design's own at this size; and what a life needs of it."""
    tip = (_in_solid if plan.design.is_solid else _through)(plan, size, points)
    field, compliance = load_up(tip, plan.friction, plan.settings)
    front = (_of_solid if plan.design.is_solid else _of_through)(plan, tip, field)
    state = driving_of(plan, tip, field, compliance, size, front.ligament)
    if points is not None:
        return front, state
    section = _section(tip, front_curve(tip.design, tip.lam)) if plan.design.is_solid else ()
    measures = measure(tip.geometry, field)
    if measures.closed:  # only contact further back levers the front open
        front = replace(front, opening=(0.0,) * len(front.opening))
    warnings = warnings_of(tip.geometry, measures, field, plan.friction)
    return replace(front, section=section, warnings=tuple(warnings)), state


def _excess(plan: GrowthPlan, tip: CondensedSpecimen) -> np.ndarray:
    """As (front node, mode)."""
    if plan.fatigue.residual is None:
        return np.zeros((len(tip.front.nodes), 3))
    amounts = face_points(tip.model).amounts(tip.model, plan.fatigue.residual)
    K = K_under(tip, amounts, NORMAL) * SQRT_MM / np.sqrt(tip.front.narrowing)
    return K - tip.front.stations[0].weights @ K


def _in_solid(plan: GrowthPlan, size: float, points: np.ndarray | None) -> CondensedSpecimen:
    front = plan.design.file.front
    assert front is not None
    if points is None:
        return prepare(plan.design, size / plan.design.length, plan.settings)
    curve = _first_curve(plan)  # the design's own may move with its size
    frame = {"centre": curve.centre, "normal": curve.normal, "depth": curve.V}
    fixed = {key: tuple(vector.tolist()) for key, vector in frame.items()}
    front = replace(front, axes=None, points=places(points), **fixed)  # type: ignore[arg-type]
    return prepare(*plan.design_at(size, front=front), plan.settings)


def _first_curve(plan: GrowthPlan) -> FrontCurve:
    return front_curve(plan.design, plan.first / plan.design.length)


def _of_solid(plan: GrowthPlan, tip: CondensedSpecimen, field: Field) -> SolvedFront:
    front, curve, k = tip.front, _first_curve(plan), factors_of(field, plan.settings)
    along = front_points(tip, field.intensity.along_by("energy"))
    x, y, z, K_I, K_II, K_III = (np.array([getattr(p, n) for p in along]) for n in _OF_A_POINT)
    nodes = (np.column_stack([x, y, z]) - curve.centre) @ np.array([curve.U, curve.V]).T
    closed, geometry = "free" not in front.line.ends, tip.geometry
    ways = [geometry.edge]
    if closed:  # any side of it may be the nearest to a surface
        probes = np.linspace(0, len(front.nodes) - 1, 9).astype(int)
        ways += [way_out(geometry.whole, front, geometry.sides, node).edge for node in probes]
    ligament = min(*np.linalg.norm(ways, axis=1), np.ptp(tip.model.points, axis=0).max())
    if curve.outside:  # the front closes in on its centre
        ligament = np.linalg.norm(nodes, axis=1).min()
    return SolvedFront(
        nodes=places(nodes),
        closed=closed,
        opening=tuple(np.maximum(K_I, 0).tolist()),
        shear=tuple(np.sqrt(K_II**2 + K_III**2 / (1 - tip.elastic.nu)).tolist()),
        excess=tuple(point.K_I for point in front_points(tip, _excess(plan, tip))),
        xy=places(tip.model.points[front.nodes[[front.middle]], :2])[0],
        K_I=k.K_I,
        K_II=k.K_II,
        ligament=float(ligament),
    )


def _section(tip: CondensedSpecimen, curve: FrontCurve) -> tuple[tuple[Place, Place], ...]:
    model, axes = tip.model, np.array([curve.U, curve.V, curve.normal]).T
    outer = tip.geometry.sides[: len(model.cells)] & ~model.faces.upper & ~model.faces.lower
    corners = model.points[model.facets(outer)][:, SIMPLICES[model.element.side]].reshape(-1, 3, 3)
    whole = np.concatenate([corners @ copy.turn.T + copy.shift for copy in model.copies])
    local = snapped((whole - curve.centre) @ axes, model)
    return tuple((start, end) for start, end in map(places, sliced(local[..., :2], local[..., 2])))


def _through(plan: GrowthPlan, size: float, points: np.ndarray | None) -> CondensedSpecimen:
    from scipy.interpolate import CubicSpline

    design, lam = plan.design, size / plan.design.length
    if any(track_of(design, crack, lam)[0].turns for crack in design.file.crack):
        raise InputError("only a straight crack can bow; for one that turns, take a plane model")
    bow = None if points is None else CubicSpline(points[:, 0], points[:, 1] - size)
    return prepare(design, lam, plan.settings, bow=bow)


def _of_through(plan: GrowthPlan, tip: CondensedSpecimen, field: Field) -> SolvedFront:
    front, crack, k = tip.front, tip.model.cracks[0], factors_of(field, plan.settings)
    lead = crack.local(tip.model.drawn[front.nodes])[:, 0]
    K_I, K_II, K_III = field.intensity.along_by("energy").T
    shear = np.sqrt(K_II**2 + K_III**2 / (1 - tip.elastic.nu))
    rows = np.column_stack(
        [front.along, crack.size + lead, np.maximum(K_I, 0), shear, _excess(plan, tip)[:, 0]]
    )
    if front.halved:
        rows = np.concatenate([rows[:0:-1] * [-1, 1, 1, 1, 1], rows])
    return SolvedFront(
        nodes=places(rows[:, :2]),
        closed=False,
        opening=tuple(rows[:, 2].tolist()),
        shear=tuple(rows[:, 3].tolist()),
        excess=tuple(rows[:, 4].tolist()),
        xy=places(crack.path[-1:])[0],
        K_I=k.K_I,
        K_II=k.K_II,
        ligament=float(np.linalg.norm(tip.geometry.edge)),
    )
