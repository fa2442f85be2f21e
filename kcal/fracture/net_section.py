"""The net section, which is all that the crack's plane cuts, and its nominal stress from the solved forces.

The forces are those between the cells on the two sides of that plane. They are in exact equilibrium with
the loads, so the singular stress at the tip is never integrated. Places are (x₁, x₂, x₃) from the tip.
"""

from dataclasses import dataclass

import numpy as np

from kcal.fem.model import NORMAL, Front, Model
from kcal.fem.reactions import in_space, internal_forces
from kcal.fem.slices import SIMPLICES, have_area, side_keys, sliced, snapped
from kcal.fracture.ligament import frame_at

_IN_PLANE = [0, 2]


@dataclass(frozen=True)
class NetSection:
    """The modelled part of the section, and the `turns` and `shifts` that give the whole of it."""

    model: Model
    frame: np.ndarray
    upper: np.ndarray  # the cells that touch it from each side
    lower: np.ndarray
    nodes: np.ndarray  # those that the two sides share
    places: np.ndarray  # of those nodes
    ahead: np.ndarray  # the share of each one's force that acts on the ligament
    corners: np.ndarray  # (piece, corner, 3): the places of the simplices that make the section
    areas: np.ndarray
    ligament_area: float
    turns: np.ndarray
    shifts: np.ndarray
    signs: np.ndarray

    @property
    def area(self) -> float:
        """Of the whole section, in mm²."""
        return float(self.areas.sum()) * len(self.turns)

    def whole(self, vectors: np.ndarray, *, are_places: bool) -> np.ndarray:
        """Forces or places of the modelled part, copy after copy."""
        copies = zip(self.turns, self.shifts, self.signs, strict=True)
        return np.concatenate(
            [vectors @ T.T + shift if are_places else sign * vectors @ T.T for T, shift, sign in copies]
        )


def net_section(model: Model, front: Front, ligament: float, turned: bool = False) -> NetSection:
    """The section through the front's middle node, whose first `ligament` mm ahead are the ligament.

    A crack that has `turned` does not lie in that plane, and its section is only what lies ahead.
    """
    tip, frame = in_space(model.points[front.nodes[front.middle]]), frame_at(front, front.middle)
    places = snapped((in_space(model.points) - tip) @ frame.T, model)
    above = places[model.cells, NORMAL].mean(axis=1) > 0
    sides = np.zeros((2, len(places)), bool)
    sides[0, model.cells[above]] = sides[1, model.cells[~above]] = True
    shared = sides[0] & sides[1] & (not turned or places[:, 0] >= 0)
    touching = shared[model.cells].any(axis=1)

    # Each node's force is dealt out to the facets between the two sides, in proportion to their areas.
    keys = side_keys(model)
    between = np.zeros(keys.shape, bool)
    between[above & touching] = np.isin(keys[above & touching], keys[~above & touching])
    between[between] = have_area(model, between)
    facets = model.surface(between)
    size = np.broadcast_to(facets.area.sum(axis=1, keepdims=True), facets.nodes.shape)
    counted = size * _share_ahead(places[facets.nodes, 0], ligament)[:, None]
    on_ligament, in_all = (np.bincount(facets.nodes.ravel(), w.ravel(), len(places)) for w in (counted, size))

    corners, areas = _pieces(model, places)
    counted = (corners[..., 0].mean(axis=1) > 0) | (not turned)
    corners, areas = corners[counted], areas[counted] * front.narrowing
    turns = np.array([frame @ copy.turn @ frame.T for copy in model.copies])
    shifts = np.array([frame @ (copy.turn @ tip + copy.shift - tip) for copy in model.copies])
    in_plane = np.isclose(turns[:, NORMAL, NORMAL], 1) & (snapped(shifts[:, NORMAL], model) == 0)
    return NetSection(
        model=model,
        frame=frame,
        upper=np.flatnonzero(above & touching),
        lower=np.flatnonzero(~above & touching),
        nodes=np.flatnonzero(shared),
        places=places[shared],
        ahead=on_ligament[shared] / np.maximum(in_all[shared], 1e-300),
        corners=corners,
        areas=areas,
        ligament_area=float(areas @ _share_ahead(corners[..., 0], ligament)),
        turns=turns[in_plane],
        shifts=shifts[in_plane],
        signs=np.array([copy.sign for copy in model.copies])[in_plane],
    )


def _share_ahead(along: np.ndarray, ligament: float) -> np.ndarray:
    """How much of each row's span of x₁ lies between 0 and `ligament`."""
    first, last = along.min(axis=1), along.max(axis=1) + 1e-12 * ligament
    return (np.clip(last, 0, ligament) - np.clip(first, 0, ligament)) / np.maximum(last - first, 1e-300)


def _pieces(model: Model, places: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The corners and areas of the simplices in which the plane x₂ = 0 cuts the material."""
    height = places[model.cells, NORMAL]
    crossed = (height.min(axis=1) <= 0) & (height.max(axis=1) > 0)
    pattern = SIMPLICES[model.element]
    nodes, thickness = (
        v[crossed][:, pattern].reshape(-1, model.dim + 1) for v in (model.cells, model.thickness)
    )
    level = places[nodes, NORMAL]
    # A simplex that only rests on the plane adds to the section unless it rests on a crack's face.
    backed = np.isin(nodes, model.cells[height.min(axis=1) < 0])
    on_face = (level.min(axis=1) == 0) & ((level == 0) & ~backed).any(axis=1)
    pieces = sliced(np.dstack([places[nodes], thickness])[~on_face], level[~on_face])
    spans = pieces[:, 1:, :3] - pieces[:, :1, :3]
    size = spans[:, 0] if model.dim == 2 else np.cross(spans[:, 0], spans[:, 1]) / 2
    areas = np.linalg.norm(size, axis=1) * pieces[..., 3].mean(axis=1)
    real = areas > 1e-12 * areas.max()
    return pieces[real, :, :3], areas[real]


def net_stress(section: NetSection, u: np.ndarray, mode: str) -> float:
    """The greater of the mean stress on the ligament and the nominal stress of the whole section, in MPa.

    A curved front has no one ligament, and so only the latter. It is the shear τ in modes II and III, and
    otherwise √(σ² + 3τ²).
    """
    upper, lower = (internal_forces(section.model, u, cells) for cells in (section.upper, section.lower))
    # A load or a reaction on the section itself is in both, and cancels.
    forces = in_space(lower - upper)[section.nodes] @ section.frame.T / 2
    tractions, front = _nominal(section, forces), section.model.fronts[0]
    if not front.curved:
        mean = section.ahead @ forces / section.ligament_area
        if front.halved:
            mean[2] = 0.0  # the other half pulls the other way
        tractions = np.vstack([mean, tractions])
    normal, shear = tractions[:, NORMAL], np.linalg.norm(tractions[:, _IN_PLANE], axis=1)
    return float(np.max(shear if mode != "I" else np.sqrt(normal**2 + 3 * shear**2)))


def _nominal(section: NetSection, forces: np.ndarray) -> np.ndarray:
    """At each corner of the section, the traction of beam theory: N/A + M c/I across, V/A + T r/J along."""
    corners, areas = (
        section.whole(section.corners, are_places=True),
        np.tile(section.areas, len(section.turns)),
    )
    centroid = areas @ corners.mean(axis=1) / section.area
    forces, arms = section.whole(forces, are_places=False), section.whole(section.places, are_places=True)
    force, moment = forces.sum(axis=0), np.cross(arms - centroid, forces).sum(axis=0)

    r, count = corners - centroid, corners.shape[1]
    sums = r.sum(axis=1, keepdims=True)
    second = np.tensordot(areas, r.swapaxes(1, 2) @ r + sums.swapaxes(1, 2) @ sums, 1) / (count * (count + 1))
    inertia = np.trace(second) * np.eye(3) - second
    turning = np.linalg.lstsq(inertia, moment, 1e-12)[0]
    return force / section.area + np.cross(turning, r.reshape(-1, 3))
