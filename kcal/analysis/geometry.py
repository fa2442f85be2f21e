"""Measuring a model, and saying where the design's own formulas and supports disagree with it."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from kcal.analysis.measures import Measures, Reaction, Vector
from kcal.common.cautions import Caution
from kcal.fem.contact import STUCK
from kcal.fem.model import NORMAL, Loading, Model, weights
from kcal.fem.reactions import Seat, fading, reactions, seats_of
from kcal.fem.slices import boundary
from kcal.fem.symmetry import completed
from kcal.fracture.field import Field
from kcal.fracture.ligament import Way, nearest_ahead, shortest_way
from kcal.fracture.net_section import NetSection, net_section, net_stress
from kcal.meshing.misplaced import dry_cracks, misplaced
from kcal.specimen.cautions import cautions
from kcal.specimen.design import Design

_FADING = 0.005  # of the largest reaction
_NOMINAL = 1.25  # the factor within which two nominal stresses count as the same
_LONGER = 1.02


@dataclass(frozen=True)
class MeasuredGeometry:
    """The model of `design` at `lam`, with what all its load states share."""

    design: Design
    lam: float
    model: Model

    @cached_property
    def whole(self) -> Model:
        """The model, with the images across any supports that stand for planes of symmetry."""
        return completed(self.model)

    @cached_property
    def sides(self) -> np.ndarray:
        """The boundary."""
        return boundary(self.whole)

    @cached_property
    def way(self) -> Way:
        """From where on the front the ligament is measured, and to which `edge`."""
        return shortest_way(self.whole, self.model.fronts[0], self.sides)

    @cached_property
    def edge(self) -> np.ndarray:
        """The point of the boundary at which the ligament ends, in the tip's frame."""
        if self.design.file.wrap:
            return nearest_ahead(_unrolled(self.model, self.sides))
        return self.way.edge

    @cached_property
    def ligament(self) -> float:
        """The distance to `edge` in mm, or the design's own ligament if that is shorter."""
        measured, own = float(np.linalg.norm(self.edge)), self.design.file.Y.ligament
        written = measured if own is None else float(self.design.ligament(self.lam))
        return min(measured, written) if written > 0 else measured

    @cached_property
    def section(self) -> NetSection:
        """What the crack's plane cuts. Its mean stress is over the design's own ligament, if there is one."""
        own = 0.0 if self.design.file.Y.ligament is None else float(self.design.ligament(self.lam))
        turned = self.model.cracks[0].turns
        return net_section(self.whole, self.model.fronts[0], max(own, self.ligament), turned)

    @cached_property
    def seats(self) -> tuple[Seat, ...]:
        """The supports."""
        return seats_of(self.model)

    @cached_property
    def faults(self) -> tuple[Caution, ...]:
        """Loads and supports on more than their author can have meant."""
        return tuple(misplaced(self.design.file, self.model))

    @cached_property
    def cautions(self) -> tuple[Caution, ...]:
        """The warnings that need no solve."""
        understood = (*self.model.notes, *dry_cracks(self.design.file, self.model))
        return (*cautions(self.design), *understood, *self.faults, *self._long_ligament())

    def _long_ligament(self) -> Iterator[Caution]:
        if self.design.file.Y.ligament is None:
            return
        front, uncracked = self.model.fronts[0], float(np.linalg.norm(self.edge))
        if not front.curved:
            uncracked = self.section.area / (front.areas.sum() * front.narrowing * (1 + front.halved))
        if not 0 < (written := self.design.ligament(self.lam)) < _LONGER * uncracked:
            yield (
                Caution(
                    "ligament-formula",
                    f"Y.ligament is {written:.4g} mm, but the model has {self.ligament:.4g} mm from the tip "
                    "to the boundary, and that is used; mend or remove the formula",
                )
            )


def _unrolled(model: Model, sides: np.ndarray) -> np.ndarray:
    """A tube's `sides` at its bore as segments in the tip's frame, with those of the next sectors."""
    facets = model.facets(sides)
    xy = model.drawn[facets[np.isin(facets[:, 0], model.skins[0])], :2]
    segments, pitch = np.concatenate([xy[:, [0, 2]], xy[:, [2, 1]]]), np.ptp(model.drawn[:, 0])
    return model.cracks[0].local(np.concatenate([segments + np.array([k * pitch, 0]) for k in (-1, 0, 1)]))


def unsolved(
    geometry: MeasuredGeometry, loading: Loading, load: float, u: np.ndarray | None = None
) -> Measures:
    """The sizes, and the reactions that statics give; with the displacements `u`, the others too."""
    wrenches = reactions(geometry.model, geometry.seats, np.tensordot(weights(load), loading.forces, 1), u)
    found = tuple(
        Reaction(
            seat.name, _vector(seat.centre), *((None, None) if w is None else map(_vector, (w[:3], w[3:])))
        )
        for seat, w in zip(geometry.seats, wrenches, strict=True)
    )
    ahead, left = geometry.edge.tolist()
    faults = (*geometry.faults, *_held_too_often(geometry.seats, wrenches))
    return Measures(geometry.ligament, (ahead, left), found, faults=faults)


def measure(geometry: MeasuredGeometry, field: Field) -> Measures:
    """All that the solved `field` shows."""
    loading = field.tip.body.loading
    # The field holds what a crack releases of a residual stress, but not what is left on the ligament.
    whole = loading.on_pairs is None
    return replace(
        unsolved(geometry, loading, field.state.load, field.u),
        net_stress=net_stress(geometry.section, field.u, geometry.design.mode) if whole else None,
        closed=geometry.design.mode == "I" and _is_closed(field),
    )


def _vector(values: np.ndarray) -> Vector:
    x, y, z = (values + 0.0).tolist()
    return x, y, z


def _is_closed(field: Field) -> bool:
    """Whether the faces would pass through each other all along the front, if they could.

    Contact further back may lever the tip itself open, which leaves a small K that means nothing.
    """
    body, dim = field.tip.body, field.tip.model.dim
    count = dim * len(body.pairs.area)
    jumps = (body.by_load[:count] @ weights(field.state.load)).reshape(-1, dim)
    behind = jumps[field.tip.front.behind[1]]
    return bool((behind[:, NORMAL] < -1e-3 * np.abs(behind).max()).all())


def _held_too_often(seats: tuple[Seat, ...], wrenches: list[np.ndarray | None]) -> Iterator[Caution]:
    largest = max((np.linalg.norm(w[:3]) for w in wrenches if w is not None), default=0.0)
    excess = fading(seats, wrenches)
    if names := dict.fromkeys(
        f"'{s.name}'" for s, e in zip(seats, excess, strict=True) if e > _FADING * largest
    ):
        yield (
            Caution(
                "overconstrained",
                f"Y cannot converge with {' and '.join(names)} held as they are: a point carries more than "
                "statics ask of it, and that force fades as the mesh is refined; free one with "
                'hold = "roller", or hold a curve instead',
            )
        )


def warnings_of(
    geometry: MeasuredGeometry, measures: Measures, field: Field, friction: float
) -> list[Caution]:
    """What the design's author should look at, from the file, the model and the solved field."""
    found = [*dict.fromkeys((*geometry.cautions, *measures.faults))]
    if measures.closed and field.tip.body.loading.on_pairs is not None:
        return [*found, Caution("crack-closed", "the crack stays closed at this load and residual stress")]
    if measures.closed and 0 in geometry.model.faces.cuts:
        return [
            *found,
            Caution(
                "cut-narrows", "the load narrows the cut, so K_I is negative and Y is zero; read K_I and K_II"
            ),
        ]
    if measures.closed and field.tip.front.curved and field.state.contact.jump.any():
        return [
            *found,
            Caution(
                "crack-closed",
                "the load closes the crack, so Y is zero; its faces slide, so read K_II and K_III",
            ),
        ]
    if measures.closed:
        return [
            *found,
            Caution(
                "crack-closed",
                "the load closes the crack, so Y says nothing of its opening; reverse the signs in [[load]], "
                f"or that of {geometry.design.file.Y.load}",
            ),
        ]
    return [*found, *_wrong_net_stress(geometry, measures.net_stress or 0.0, field, friction)]


def _wrong_net_stress(
    geometry: MeasuredGeometry, solved: float, field: Field, friction: float
) -> Iterator[Caution]:
    """A formula need not know of faces that stick, of a steady load, or of friction if it has no f."""
    design, load, contact = geometry.design, field.state.load, field.state.contact
    formula = design.file.Y.net_stress
    if formula is None or not solved or field.tip.body.loading.forces[0].any():
        return
    if (
        friction
        and contact.force.any()
        and ((contact.state == STUCK).any() or not design.rubbing(formula, 0))
    ):
        return
    written = design.net_stress(geometry.lam, load, friction)
    if not 1 / _NOMINAL <= written / solved <= _NOMINAL:
        yield (
            Caution(
                "net-stress-formula",
                f"Y.net_stress gives {written:.4g} MPa where the solved forces give {solved:.4g} MPa, "
                "and those are used; mend or remove the formula",
            )
        )
