"""A solved field on the whole specimen, node by node."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pyvista as pv

from kcal.display.fields.request import COMPONENTS, labels
from kcal.display.fields.stress import filled_at_tips, invariants, nodal_stress
from kcal.fem.contact import OPEN
from kcal.fem.faces import NORMAL, crack_faces
from kcal.fracture.field import Field
from kcal.meshing.grid import VTK_CELLS, whole
from kcal.meshing.sweep import Mesh


@dataclass(frozen=True)
class Solid:
    """In mm and MPa, with three coordinates even in a plane model. Cells are in kcal's node order."""

    mesh: Mesh  # the part that was modelled
    own: np.ndarray  # each of its nodes among these
    points: np.ndarray
    cells: np.ndarray
    u: np.ndarray
    stress: np.ndarray  # (node, 3, 3), in x, y and z
    fields: Mapping[str, np.ndarray]
    faces: Mapping[str, np.ndarray]  # pressure, opening, slip and state; NaN off the crack faces

    def grid(self) -> pv.UnstructuredGrid:
        """Quadratic cells with every array, as ParaView gets them."""
        _, kind, order = VTK_CELLS[self.cells.shape[1]]
        rows = np.column_stack([np.full(len(self.cells), len(order)), self.cells[:, order]])
        grid = pv.UnstructuredGrid(rows.ravel(), np.full(len(rows), kind, np.uint8), self.points.copy())
        i, j = zip(*COMPONENTS.values(), strict=True)
        grid.point_data["displacement"] = self.u
        grid.point_data["stress"] = self.stress[:, i, j]
        scalars = {name: values for name, values in self.fields.items() if name != "displacement"}
        grid.point_data.update(scalars | {f"face_{name}": values for name, values in self.faces.items()})
        grid.point_data.active_vectors_name, grid.point_data.active_scalars_name = "displacement", "von_mises"
        return grid


def solid_of(field: Field, model: str) -> Solid:
    """Copy the modelled part round the specimen, and recover its stresses."""
    mesh, elastic = field.tip.mesh, field.tip.body.elastic
    design, body, dim = mesh.layout.design, whole(mesh), mesh.dim
    own = np.empty(len(mesh.points), np.intp)
    own[mesh.cells] = body.cells[: len(mesh.cells)]
    ends = np.array([tip.origin for slit in mesh.layout.slits for tip in slit.tips])
    under = np.linalg.norm(mesh.plane.xy[:, None] - ends, axis=-1).argmin(axis=0)
    tips = np.flatnonzero(np.isin(mesh.origin[body.source], under))

    u, stress = body.vectors(field.u), np.zeros((len(body.points), 3, 3))
    stress[:, :dim, :dim] = nodal_stress(body.points[:, :dim], body.cells, u[:, :dim], elastic, tips)
    if model == "plane-strain":
        stress[:, 2, 2] = design.dimensions["nu"] * (stress[:, 0, 0] + stress[:, 1, 1])
    local = stress
    if wrap := design.file.wrap:
        axes = mesh.axes(np.arctan2(body.points[:, 0], body.points[:, 2]) * mesh.layout.value(wrap.radius))
        local = axes @ stress @ axes.swapaxes(1, 2)
    scalars = invariants(stress) | {name: local[:, i, j] for name, (i, j) in COMPONENTS.items()}
    fields = {
        name: filled_at_tips(scalars[name], body.cells, tips)
        for name in scalars
        if name in labels(design, model)
    }
    fields["displacement"] = np.linalg.norm(u, axis=1)
    faces = {name: values[body.source] for name, values in _on_faces(field).items()}
    return Solid(
        mesh, own, body.points, body.cells, u, filled_at_tips(stress, body.cells, tips), fields, faces
    )


def _on_faces(field: Field) -> dict[str, np.ndarray]:
    """Each pair's values at both of its nodes. Slip is the whole sliding since the load was zero."""
    mesh, touching, contact = field.tip.mesh, field.tip.body.faces, field.state.contact
    every = crack_faces(mesh)[0]
    jump = np.einsum("pij,pj->pi", every.frames, field.u[every.pairs[:, 0]] - field.u[every.pairs[:, 1]])
    values = {name: np.full(len(mesh.points), np.nan) for name in ("pressure", "opening", "slip", "state")}

    def put(pairs: np.ndarray, jump: np.ndarray, pressure: np.ndarray, state: np.ndarray) -> None:
        slip = np.linalg.norm(np.delete(jump, NORMAL, axis=1), axis=1)
        for nodal, own in zip(values.values(), (pressure, jump[:, NORMAL], slip, state), strict=True):
            nodal[pairs] = own[:, None]

    put(every.pairs, jump, np.zeros(len(jump)), np.full(len(jump), OPEN))  # a notch stays as this leaves it
    put(touching.pairs, field.state.jump, contact.force[:, NORMAL] / touching.area, contact.state)
    return values
