"""The cracked plane mesh, which a plane model solves as it is and a 3D model sweeps."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from kcal.common.errors import InputError
from kcal.meshing.groups import image_of
from kcal.meshing.outline.layout import Layout
from kcal.meshing.outline.rosette import Rosette
from kcal.meshing.outline.triangles import REVERSED, SIDES, on_crack


@dataclass(frozen=True)
class Plane:
    """Six-node triangles with open cracks. In a mirrored mesh the second half of `cells` is the image."""

    layout: Layout
    xy: np.ndarray
    cells: np.ndarray
    curves: Mapping[str, np.ndarray]  # (cell, side), true on the named curve; upper half only if mirrored
    zones: Mapping[str, np.ndarray]
    points: Mapping[str, np.ndarray]  # nodes of each named point
    rosettes: tuple[Rosette, ...]  # at every tip, the reported one first
    rosette_cells: np.ndarray  # (2, n): the first one's cells on the side n > 0, and their mirror images

    @property
    def rosette(self) -> Rosette:
        """That of the reported tip."""
        return self.rosettes[0]

    @property
    def mirrored(self) -> bool:
        """Whether the mesh is its own mirror image in y = 0."""
        return self.layout.mirrored

    def images(self, first: np.ndarray, second: np.ndarray) -> np.ndarray:
        """Each node's mirror image, given cells and their images; other nodes are their own."""
        image = np.arange(len(self.xy))
        one, other = self.cells[first], self.cells[second][:, REVERSED]
        image[one], image[other] = other, one
        return image

    def group(self, name: str, lower: bool = False) -> np.ndarray:
        """The sides of a named curve or the nodes of named points; or their images in the `lower` half."""
        if not (lower and self.mirrored):
            return {**self.points, **self.curves}[image_of(name) if lower else name]
        if name in self.curves:
            return np.roll(self.curves[name][:, ::-1], len(self.cells) // 2, axis=0)
        return self.images(*np.arange(len(self.cells)).reshape(2, -1))[self.points[name]]

    @cached_property
    def along(self) -> tuple[np.ndarray, ...]:
        """For each crack, how far along it each of its nodes lies."""
        return tuple(slit.track.locate(self.xy)[1] for slit in self.layout.slits)

    @cached_property
    def cracked(self) -> tuple[np.ndarray, ...]:
        """For each crack, the sides on it as (cell, side)."""
        return tuple(on_crack(self.xy[self.cells], slit) for slit in self.layout.slits)

    def face(self, index: int, side: int) -> np.ndarray:
        """The sides, as (cell, side), that make the face n > 0 (`side` 1) or n < 0 (−1) of that crack."""
        s = self.along[index][self.cells[:, :3]]  # a cell lies to the left of its sides
        return self.cracked[index] & (side * (np.roll(s, -1, axis=1) - s) > 0)

    def faces(self, index: int) -> tuple[np.ndarray, np.ndarray]:
        """Crack `index`: the sides of its face n > 0 as (cell, side), and its node pairs (n > 0, n < 0)."""
        slit = self.layout.slits[index]
        sides, rows = self.face(index, 1), []
        for face, ends in ((sides, [0, 2, 1]), (self.face(index, -1), [1, 2, 0])):
            nodes = self.cells[:, SIDES][face][:, ends]
            rows.append(nodes[np.argsort(self.along[index][nodes[:, 1]])].ravel())
        upper, lower = (self.xy[row] for row in rows)
        if upper.shape != lower.shape or np.abs(upper - lower).max() > 1e-6 * slit.length:
            raise InputError(self._unmatched(index, upper, lower))
        return sides, np.stack(rows, axis=1)[np.sort(np.unique(rows[0], return_index=True)[1])]

    def _unmatched(self, index: int, upper: np.ndarray, lower: np.ndarray) -> str:
        """Why the faces of a crack, whose nodes are at `upper` and `lower`, do not pair up."""
        slit = self.layout.slits[index]
        lengths = [np.linalg.norm(xy[2::3] - xy[::3], axis=1).sum() for xy in (upper, lower)]
        if self.layout.design.is_imported_mesh and np.isclose(*lengths):
            return "the two faces of the crack have different nodes; mesh both along one curve"
        x, y = slit.entry.origin
        return (
            f"from crack[{index + 1}].start, ({x:.4g}, {y:.4g}), the crack runs {np.ptp(lengths):.4g} mm "
            "along an edge of the outline, with the body on one side only; start it at the root of the "
            "notch, or centre the notch on the crack's line"
        )
