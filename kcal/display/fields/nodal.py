"""A solved field on the whole specimen, node by node."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pyvista as pv
from scipy.spatial import KDTree

from kcal.analysis.condensed import CondensedSpecimen
from kcal.analysis.fronts import front_points
from kcal.display.fields.request import COMPONENTS, labels
from kcal.display.fields.shapes import Shape
from kcal.fem.contact import OPEN
from kcal.fem.elements import VTK_CELLS
from kcal.fem.model import NORMAL, Model
from kcal.fem.stress import filled_at_tips, invariants, nodal_stress
from kcal.fem.whole import Whole, whole
from kcal.fracture.field import Field

ALONG_FRONT = ("phi", "K_I", "K_II", "K_III")


@dataclass(frozen=True)
class NodalField:
    """In mm and MPa, with three coordinates even in a plane model. Cells are in kcal's node order."""

    condensed: CondensedSpecimen  # the part that was modelled
    body: Whole
    u: np.ndarray
    stress: np.ndarray  # (node, 3, 3), in x, y and z
    fields: Mapping[str, np.ndarray]
    faces: Mapping[str, np.ndarray]  # pressure, opening, slip and state; NaN off the crack faces
    front: np.ndarray | None  # if it is curved: rows of `ALONG_FRONT`, and x, y and z, in order of φ

    @property
    def model(self) -> Model:
        """That of the part that was modelled."""
        return self.condensed.model

    @property
    def shape(self) -> Shape:
        """The whole specimen's own cells, with every field."""
        return Shape(self.points, self.u, self.cells, self.fields)

    @property
    def points(self) -> np.ndarray:
        """Of the whole specimen."""
        return self.body.points

    @property
    def cells(self) -> np.ndarray:
        """Of the whole specimen."""
        return self.body.cells

    @property
    def own(self) -> np.ndarray:
        """Each node of the modelled part, among these."""
        return self.body.nodes[0]

    @property
    def on_front(self) -> np.ndarray:
        """True for the nodes of every front."""
        return self.model.on_front[self.body.source]

    def facets(self, sides: np.ndarray) -> np.ndarray:
        """These sides of the model and all their copies, as (facet, node)."""
        return np.concatenate(self.body.nodes[:, self.model.facets(sides)])

    def grid(self) -> pv.UnstructuredGrid:
        """The model's own cells with every array, as ParaView gets them."""
        kind, order = VTK_CELLS[self.model.element]
        rows = np.column_stack([np.full(len(self.cells), len(order)), self.cells[:, order]])
        grid = pv.UnstructuredGrid(rows.ravel(), np.full(len(rows), kind, np.uint8), self.points.copy())
        i, j = zip(*COMPONENTS.values(), strict=True)
        grid.point_data["displacement"] = self.u
        grid.point_data["stress"] = self.stress[:, i, j]
        scalars = {name: values for name, values in self.fields.items() if name != "displacement"}
        grid.point_data.update(scalars | {f"face_{name}": values for name, values in self.faces.items()})
        if self.front is not None:
            rows = self.front[KDTree(self.front[:, -3:]).query(self.points)[1]]
            grid.point_data.update(
                dict(zip(ALONG_FRONT, np.where(self.on_front, rows.T, np.nan), strict=False))
            )
        grid.point_data.active_vectors_name, grid.point_data.active_scalars_name = "displacement", "von_mises"
        return grid


def nodal_field(condensed: CondensedSpecimen, field: Field, kind: str) -> NodalField:
    """Copy the modelled part round the specimen, with its stresses. `kind` is that of the model."""
    model, body = condensed.model, whole(condensed.model)
    u, stress = body.vectors(field.u), body.tensors(nodal_stress(model, field.u, smooth=True))
    axes = model.coordinates.axes(model.coordinates.unrolled(body.points)[:, 0])
    local = axes @ stress @ axes.swapaxes(-1, -2)
    scalars = invariants(stress) | {name: local[:, i, j] for name, (i, j) in COMPONENTS.items()}
    fields = {name: values for name, values in scalars.items() if name in labels(condensed.design, kind)}
    front = None
    if not condensed.front.curved:  # its quarter-point cells give a tip no stress
        tips = np.flatnonzero(model.on_front[body.source])
        fields = {name: filled_at_tips(values, body.cells, tips) for name, values in fields.items()}
        stress = filled_at_tips(stress, body.cells, tips)
    else:
        points = front_points(condensed, field.intensity.along_by("energy"))
        front = np.array([[getattr(point, key) for key in (*ALONG_FRONT, *"xyz")] for point in points])
    fields["displacement"] = np.linalg.norm(u, axis=1)
    faces = {name: values[body.source] for name, values in _on_faces(field).items()}
    return NodalField(condensed, body, u, stress, fields, faces, front)


def _on_faces(field: Field) -> dict[str, np.ndarray]:
    """Each pair's values at both of its nodes. Slip is the whole sliding since the load was zero."""
    model, contact = field.tip.model, field.state.contact
    touching, apart = model.faces.touching, model.faces.apart
    values = {name: np.full(len(model.points), np.nan) for name in ("pressure", "opening", "slip", "state")}

    def put(pairs: np.ndarray, jump: np.ndarray, pressure: np.ndarray, state: np.ndarray) -> None:
        slip = np.linalg.norm(np.delete(jump, NORMAL, axis=1), axis=1)
        for nodal, own in zip(values.values(), (pressure, jump[:, NORMAL], slip, state), strict=True):
            nodal[pairs] = own[:, None]

    put(apart.nodes, apart.jumps(field.u), np.zeros(len(apart.area)), np.full(len(apart.area), OPEN))
    force = contact.force[:, NORMAL]
    pressure = _spread(model, force) * (force > 0) if field.tip.front.curved else force / touching.area
    put(touching.nodes, field.state.jump, pressure, contact.state)
    return values


def _spread(model: Model, force: np.ndarray) -> np.ndarray:
    """The pressure at each pair of a solid, linear between corners that each take the mean round them.

    A cubic triangle gives its nodes very unequal forces, so that one alone says little of the pressure.
    """
    face, upper = model.surface(model.faces.upper), model.faces.touching.nodes[:, 0]
    X = model.element.side.nodes
    hats = np.column_stack([1 - X.sum(axis=1), X])
    shares = np.zeros((len(model.points), 3))
    corners = np.zeros(shares.shape, int)
    shares[face.nodes], corners[face.nodes] = hats, face.nodes[:, None, :3]
    area = face.gather(np.ones((*face.area.shape, 1)), len(model.points))[upper, 0]
    shares, corners = shares[upper], corners[upper]
    forces, areas = (np.bincount(corners.ravel(), (shares * own[:, None]).ravel()) for own in (force, area))
    return (shares * (forces / np.where(areas > 0, areas, 1.0))[corners]).sum(axis=1)
