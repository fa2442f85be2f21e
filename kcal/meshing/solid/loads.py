"""A solid design's loads, as nodal forces on each copy of its part."""

import numpy as np

from kcal.fem.grid import Surface
from kcal.meshing.loads import bearing, cases_of
from kcal.meshing.solid.nodes import Piece
from kcal.meshing.solid.part import Part
from kcal.meshing.solid.unfolding import copy_of
from kcal.specimen.design import Design
from kcal.specimen.format import Load


def forces_on_copies(design: Design, lam: float, part: Part, piece: Piece) -> np.ndarray:
    """In N and in space, as (case, copy, node of the piece, direction)."""
    return cases_of(design, lambda load, levels: _forces(design, lam, part, piece, load, levels))


def load_sizes(design: Design, lam: float, part: Part, piece: Piece) -> np.ndarray:
    """∫ |t| dA of a unit load on the whole solid, forward and in reverse, in N.

    The nodal forces would not do: on a coarse face their lengths add up to several per cent more.
    """
    on_faces: dict[str, np.ndarray] = {}
    for load in design.file.load:
        faces, t = _tractions(design, lam, part, piece, load, (0.0, 1.0, -1.0))
        area = np.concatenate([face.area for face in faces])[..., None]
        on_faces[load.on] = on_faces.get(load.on, 0.0) + (t[1:] - t[0]) * area
    return np.sum([np.linalg.norm(own, axis=-1).sum(axis=(1, 2)) for own in on_faces.values()], axis=0)


def _forces(
    design: Design, lam: float, part: Part, piece: Piece, load: Load, levels: tuple[float, ...]
) -> np.ndarray:
    faces, tractions = _tractions(design, lam, part, piece, load, levels)
    starts = np.cumsum([len(face.nodes) for face in faces])[:-1]
    parts = (zip(faces, np.split(traction, starts), strict=True) for traction in tractions)
    return np.array([[face.gather(own, len(piece.points)) for face, own in each] for each in parts])


def _tractions(
    design: Design, lam: float, part: Part, piece: Piece, load: Load, levels: tuple[float, ...]
) -> tuple[list[Surface], np.ndarray]:
    """The loaded face of each copy, and the traction on all of them as (level, facet, point, direction)."""
    faces = [piece.surface(piece.sides_of(triangles)) for triangles in part.groups[load.on]]
    copies = [copy_of(part, number) for number in range(len(faces))]
    points = np.concatenate(
        [face.points @ copy.turn + copy.shift for face, copy in zip(faces, copies, strict=True)]
    )
    normal = np.concatenate([face.normal @ copy.turn for face, copy in zip(faces, copies, strict=True)])
    area = np.concatenate([face.area for face in faces])[..., None]

    def traction(Q: float) -> np.ndarray:
        given = load.traction or load.moment or load.pin or load.force or ()
        if load.traction:
            at = dict(
                zip(
                    ("x", "y", "z", "nx", "ny", "nz"),
                    np.moveaxis(np.dstack([points, normal]), -1, 0),
                    strict=True,
                )
            )
            return np.stack([design.value(t, lam, Q, **at) + 0 * area[..., 0] for t in given], axis=-1)
        vector = np.array([design.value(component, lam, Q) for component in given])
        if load.moment:
            return _turning(points, area, 1e3 * vector)
        pressed = bearing(load, design.value(load.arc, lam), normal, area, vector)
        return pressed + (vector - (pressed * area).sum(axis=(0, 1))) / area.sum()

    return faces, np.array([traction(Q) for Q in levels])


def _turning(points: np.ndarray, area: np.ndarray, moment: np.ndarray) -> np.ndarray:
    """The traction ω × r that has this moment in N·mm and no force: that of a beam's bending or torsion."""
    arms = points - (points * area).sum(axis=(0, 1)) / area.sum()
    second = np.einsum("fpi,fpj->ij", arms * area, arms)
    return np.cross(np.linalg.solve(np.trace(second) * np.eye(3) - second, moment), arms)
