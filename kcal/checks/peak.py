"""The highest stress in the body, away from the places at which elasticity makes it infinite.

Those are the fronts, the loads and supports, faces in contact, and sharp inner corners.
"""

from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from kcal.analysis.geometry import MeasuredGeometry
from kcal.fem.model import Front, Model, weights
from kcal.fem.stress import invariants, nodal_stress
from kcal.fracture.field import Field
from kcal.fracture.ligament import shortest_way
from kcal.meshing.groups import image_of

_CLEAR = 0.25  # of the wall's width at such a place: nearer than this, the stress is the place's own
_CREASE = np.cos(np.radians(10))  # half the least turn of the boundary that counts as a corner
_FACING = np.cos(np.radians(60))
_BATCH = 256


@dataclass(frozen=True)
class Peak:
    """Von Mises' stress in MPa, and its place in mm."""

    stress: float
    at: tuple[float, ...]


def peak_stress(geometry: MeasuredGeometry, field: Field) -> Peak | None:
    """None if nothing lies clear."""
    model, sides = geometry.whole, geometry.sides
    tensors = nodal_stress(model, field.u)
    if model.dim == 2:  # whatever holds inside a plate, its two surfaces are in plane stress, and yield first
        tensors[:, 2, 2] = 0.0
    stress = invariants(tensors)["von_mises"]
    for front in model.fronts:
        near = KDTree(model.points[front.nodes]).query(model.points)[0] < _own_field(model, front, sides)
        stress[near] = 0.0
    singular = np.flatnonzero(_bearing(geometry, field) | _inner_corners(model, sides))
    radii = _CLEAR * _wall_widths(model, sides, singular)
    for nodes in KDTree(model.points).query_ball_point(model.points[singular], radii):
        stress[nodes] = 0.0
    if not stress.any():
        return None
    return Peak(float(stress.max()), tuple((model.points[stress.argmax()].round(9) + 0.0).tolist()))


def _own_field(model: Model, front: Front, sides: np.ndarray) -> float:
    """The distance within which stress is the front's, and is judged by the rule on small-scale yielding."""
    pairs = model.faces.touching
    own = pairs.nodes[pairs.crack == pairs.crack[front.behind[0, front.middle]], 0]
    crack = (
        (model.points[front.nodes[front.middle]] - model.points[own]) @ front.frames[front.middle, 0]
    ).max()
    return float(min(np.linalg.norm(shortest_way(model, front, sides).edge) / 2, 2 * crack))


def _bearing(geometry: MeasuredGeometry, field: Field) -> np.ndarray:
    """True for the nodes that are loaded, held or pressed on by the other face. A pin's whole hole counts."""
    model, body, constraints = geometry.whole, field.tip.body, geometry.whole.constraints
    loaded = [load.on for load in geometry.design.file.load]
    bearing = np.abs(np.tensordot(weights(field.state.load), body.loading.forces, 1)).max(axis=1) > 0
    names = [each for name in loaded for each in (name, image_of(name))]
    groups = [model.facets(model.boundaries[name]) for name in names if name in model.boundaries]
    groups += [*constraints.rigid, *(guide.nodes for guide in constraints.guided)]
    groups += [held.nodes for held in constraints.held if held.name]
    for nodes in groups:
        bearing[nodes] = True
    if constraints.mirror:
        bearing |= bearing[constraints.mirror.twin]
    bearing[body.pairs.nodes[field.state.contact.force.any(axis=1)]] = True
    return bearing


def _inner_corners(model: Model, sides: np.ndarray) -> np.ndarray:
    """True for the nodes at which the boundary turns sharply toward the outside."""
    nodes, kind = model.facets(sides), model.element.side
    places = model.points[nodes]
    tangents = [kind.at(kind.nodes).dN[:, k] @ (places - places[:, :1]) for k in range(model.dim - 1)]
    normals = _unit(tangents[0][..., ::-1] * [1, -1] if model.dim == 2 else np.cross(*tangents))
    normal, along = np.zeros((2, *model.points.shape))
    np.add.at(normal, nodes, normals)
    np.add.at(along, nodes, _unit(places.mean(axis=1, keepdims=True) - places))
    uses = np.bincount(nodes.ravel(), normals.any(axis=-1).ravel(), len(normal))
    return (np.linalg.norm(normal, axis=1) < _CREASE * uses) & ((normal * along).sum(axis=1) > 0)


def _unit(vectors: np.ndarray) -> np.ndarray:
    return vectors / np.maximum(np.linalg.norm(vectors, axis=-1, keepdims=True), 1e-300)


def _wall_widths(model: Model, sides: np.ndarray, nodes: np.ndarray) -> np.ndarray:
    """At each of these `nodes`, the distance through the body to the boundary that faces it.

    At a node inside, it is twice the distance to the boundary.
    """
    facets = model.surface(sides)
    centres, normals = facets.points.mean(axis=1), _unit(facets.normal.mean(axis=1))
    widths, wanted = np.full(len(centres), np.inf), np.flatnonzero(np.isin(facets.nodes, nodes).any(axis=1))
    for batch in np.split(wanted, range(_BATCH, len(wanted), _BATCH)):
        apart = centres - centres[batch, None]
        facing = (normals[batch] @ normals.T < -_FACING) & (
            np.einsum("fgx,fx->fg", apart, normals[batch]) < 0
        )
        widths[batch] = np.where(facing, np.linalg.norm(apart, axis=-1), np.inf).min(axis=1)
    at_nodes = np.zeros(len(model.points))
    at_nodes[nodes] = 2 * KDTree(facets.points.reshape(-1, model.dim)).query(model.points[nodes])[0]
    at_nodes[facets.nodes] = np.sort(np.ptp(model.points, axis=0))[model.dim - 2]  # where nothing faces it
    np.minimum.at(at_nodes, facets.nodes, widths[:, None])
    return at_nodes[nodes]
