"""Integration over the boundary: edges of a plane model, faces of a 3D one."""

from dataclasses import dataclass, replace

import numpy as np

from kcal.meshing.elements import Shapes, gauss
from kcal.meshing.sweep import Mesh


@dataclass(frozen=True)
class Surface:
    """Facets and, at their Gauss points, what a load or a contact needs to know."""

    nodes: np.ndarray  # (facet, node)
    shapes: Shapes
    area: np.ndarray  # (facet, point), mm²
    points: np.ndarray  # in space
    stretch: np.ndarray  # length in space along the outline, per unit of the reference coordinate
    xy: np.ndarray  # on the outline
    normal: np.ndarray  # outward, in the outline's plane

    def gather(self, values: np.ndarray, count: int) -> np.ndarray:
        """∫ N_a values dA for each of `count` nodes, from `values` as (facet, point, component)."""
        nodal = np.zeros((count, values.shape[-1]))
        np.add.at(nodal, self.nodes, self.shapes.N.T @ (values * self.area[..., None]))
        return nodal

    def image(self, mesh: Mesh) -> "Surface":
        """Its mirror image in y = 0."""
        flip = np.array([1, -1, 1])
        points, xy, normal = (v * flip[: v.shape[-1]] for v in (self.points, self.xy, self.normal))
        return replace(self, nodes=mesh.twin[self.nodes], points=points, xy=xy, normal=normal)


def surface(mesh: Mesh, sides: np.ndarray) -> Surface:
    """The surface over plane `sides`, given as (cell, side)."""
    nodes, thickness = mesh.facets(sides)
    shapes = gauss(nodes.shape[1])
    points, xy = mesh.points[nodes], mesh.plane.xy[mesh.origin[nodes]]
    along = shapes.dN[:, 0] @ points
    stretch = np.linalg.norm(along, axis=-1)
    size = stretch if mesh.dim == 2 else np.linalg.norm(np.cross(along, shapes.dN[:, 1] @ points), axis=-1)
    normal = (shapes.dN[:, 0] @ xy)[..., ::-1] * [1, -1]
    normal /= np.linalg.norm(normal, axis=-1, keepdims=True)
    area = size * shapes.weights * (thickness @ shapes.N.T)
    return Surface(nodes, shapes, area, shapes.N @ points, stretch, shapes.N @ xy, normal)
