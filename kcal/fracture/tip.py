"""The reported tip in its own frame: x₁ ahead, x₂ across the crack, x₃ along the front."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from kcal.fem.condensation import Body
from kcal.fem.loads import simpson
from kcal.fracture.energy import Domain, domain_of
from kcal.meshing.sweep import Mesh
from kcal.meshing.triangles import straight


@dataclass(frozen=True)
class Tip:
    """Nodes and measures of the crack front. A plane model's front is one node."""

    body: Body
    front: np.ndarray  # its nodes, from mid-thickness (a tube's bore) outward
    frame: np.ndarray  # rows x₁, x₂, x₃
    ramp: np.ndarray  # at every node: 1 in the rosette's inner rings, falling to 0 at its rim
    narrowing: float  # front length over the modelled one, below 1 where narrow grooves are not meshed

    @property
    def mesh(self) -> Mesh:
        """The mesh that it is a tip of."""
        return self.body.mesh

    @cached_property
    def domain(self) -> Domain:
        """Where its energy release is integrated."""
        return domain_of(self.mesh, self.front, self.frame, self.ramp)

    @property
    def z(self) -> np.ndarray:
        """Distance along the front in mm."""
        return (self.mesh.points[self.front] - self.mesh.points[self.front[0]]) @ self.frame[-1]

    @property
    def stretch(self) -> np.ndarray:
        """Length in space per length of the outline at each front node: 1, but for a tube."""
        return self.mesh.advance[self.front] @ self.frame[0]

    @property
    def shares(self) -> np.ndarray:
        """Each front node's weight in a mean over the front: its share of the area that the front sweeps."""
        areas = simpson(self.z) * self.stretch
        return areas / areas.sum()

    @property
    def middle(self) -> int:
        """The index of the front node at mid-thickness."""
        return len(self.front) // 2 if self.mesh.layout.design.file.wrap else 0

    def pairs_behind(self, distance: float) -> np.ndarray:
        """The contact pairs at this distance behind the front, in its order."""
        faces = self.body.faces
        behind = self.mesh.layout.slits[0].length - faces.along
        return np.flatnonzero((faces.crack == 0) & np.isclose(behind, distance, rtol=1e-4, atol=0))


def locate(body: Body) -> Tip:
    """Find the reported tip of `body`."""
    mesh, layout = body.mesh, body.mesh.layout
    r = np.linalg.norm(mesh.plane.xy - layout.tip.origin, axis=1)
    front = mesh.above(r.argmin())
    # The inner rings move as one, so the singular elements enter no integral.
    radii, cells = mesh.plane.rosette.radii, mesh.plane.cells[mesh.plane.rosette_cells.ravel()]
    corners = np.clip((radii[-1] - r[cells[:, :3]]) / (radii[-1] - radii[len(radii) // 2]), 0, 1).round(6)
    ramp = np.zeros(len(r))
    ramp[cells] = straight(corners)
    narrowing = 1.0
    if layout.narrow_groove and layout.design.file.groove:
        neck = layout.value(layout.design.file.groove.neck, layout.tip.origin)
        narrowing = min(1.0, float(neck / mesh.thickness[mesh.cells == front[0]][0]))
    return Tip(
        body, front, mesh.frame(layout.tip.origin[0], layout.tip.direction), ramp[mesh.origin], narrowing
    )
