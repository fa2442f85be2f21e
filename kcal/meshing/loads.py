"""A design's loads as nodal forces, on any kind of mesh."""

from dataclasses import replace

import numpy as np

from kcal.common.errors import InputError
from kcal.fem.grid import Surface
from kcal.fem.model import Loading, NamedGrid
from kcal.meshing.groups import image_of
from kcal.specimen.design import Design
from kcal.specimen.format import Load
from kcal.specimen.loads.definition import LoadedSurface

_LEVELS = (0.0, 1.0, -1.0, 2.0, -2.0)  # of the load; the last two only test that the forces follow it


def loading_of(design: Design, lam: float, grid: NamedGrid) -> Loading:
    """Its gauge is the travel of the load: in mm, or in radians for a torque.

    That of a stress is its work over half of ∫ |t| dA.
    """
    tractions: dict[str, np.ndarray] = {}
    for load in design.file.load:
        for name, side in _groups(design, load):
            tractions[name] = tractions.get(name, 0.0) + _tractions(design, lam, grid, load, name, side)
    total, sizes = np.zeros((len(_LEVELS), *grid.points.shape)), np.zeros((2, 1, 1))
    for name, own in tractions.items():
        face = grid.group(name)
        total += [face.gather(level, len(grid.points)) for level in own]
        sizes += (np.linalg.norm(own[1:3] - own[0], axis=-1) * face.area).sum(axis=(1, 2), keepdims=True)
    change = total[1:] - total[0]
    largest = np.abs(change).max()
    if largest == 0 or np.abs(change[2:] - 2 * change[:2]).max() > 1e-6 * largest:
        raise InputError(
            f"the loads of '{design.name}' must grow in proportion to {design.file.Y.load}; mend them"
        )
    forces = np.stack([total[0], *change[:2]])
    if design.load_kind == "stress":
        return Loading(forces, 2 * forces[1:] / np.where(sizes > 0, sizes, 1.0))
    return Loading(forces, len(grid.copies) * forces[1:] / (1e3 if design.load_kind == "torque" else 1.0))


def _groups(design: Design, load: Load) -> list[tuple[str, int]]:
    """Those on which it acts, each with 1 if it does so as written, and −1 if as its mirror image."""
    if load.half == "lower":
        return [(image_of(load.on), 1)]
    if design.file.mirror and load.half == "both":
        return [(load.on, 1), (image_of(load.on), -1)]
    return [(load.on, 1)]


def _tractions(design: Design, lam: float, grid: NamedGrid, load: Load, name: str, side: int) -> np.ndarray:
    """On one of its `_groups`, in MPa and in space, as (level, facet, point, direction)."""
    if name not in grid.boundaries and not load.kind.on_points:
        raise InputError(f"'{load.on}' is a point, which takes only a force; name a curve instead")
    face, flip = grid.group(name), np.array([1, side, 1])
    surface = _as_drawn(design, grid, name, face, flip)
    if design.file.mirror and load.half == "both":
        surface = replace(surface, halved=bool((grid.drawn[face.nodes, 1] == 0).any()))
    own = np.array([design.traction(load, surface, lam, level) for level in _LEVELS])
    axes = (flip[:, None] * grid.coordinates.axes(surface.points[:, 0]))[:, : own.shape[-1], : grid.dim]
    return np.einsum("lpi,pij->lpj", own, axes).reshape(-1, *face.points.shape)


def _as_drawn(design: Design, grid: NamedGrid, name: str, face: Surface, flip: np.ndarray) -> LoadedSurface:
    """The `face` in the design's own coordinates, multiplied by `flip`."""
    drawn, count = replace(grid, points=grid.drawn).group(name), 3 if design.is_solid else 2
    points, normal = (v.reshape(-1, grid.dim)[:, :count] * flip[:count] for v in (drawn.points, drawn.normal))
    radius = np.linalg.norm(face.points[..., ::2], axis=-1).reshape(-1, 1) if design.file.wrap else None
    return LoadedSurface(points, normal, face.area.reshape(-1, 1) * len(grid.copies), radius)
