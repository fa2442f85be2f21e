"""From a design to a solved field, on one mesh."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import psutil

from kcal.common.errors import InputError, TooLarge
from kcal.fem.condensation import condense
from kcal.fem.elasticity import Elastic
from kcal.fem.faces import NORMAL, crack_faces
from kcal.fem.path import Interface, State, first_loading
from kcal.fracture.intensity import Intensity, intensity
from kcal.fracture.tip import Tip, locate
from kcal.meshing.layout import lay_out
from kcal.meshing.plane import mesh_plane
from kcal.meshing.resolution import Resolution
from kcal.meshing.sweep import Mesh, sweep
from kcal.specimen.design import Design
from kcal.specimen.settings import HELD, Settings

MOST_UNKNOWNS = {2: 2_000_000, 3: 500_000}
"""The largest plane and 3D models, counted as nodes times directions."""

_AT_ONCE = 16


def make_mesh(design: Design, lam: float, settings: Settings) -> Mesh:
    """The mesh at `settings.density`."""
    layout = lay_out(design, lam, Resolution(settings.density, settings.solid))
    plane = mesh_plane(layout)
    # Known before the sweep, which for a hopeless size would itself exhaust the memory.
    _require_size(
        plane.xy.size // 2 * (3 * (2 * layout.resolution.times(2) + 1) if settings.solid else 2), settings
    )
    return sweep(plane)


def memory_needed(unknowns: int, solid: bool) -> float:
    """Bytes, a bound on measured peaks: the factor grows as n^(4/3) in 3D, and nearly as n in a plane."""
    return 1e8 + (6e3 * unknowns + 130 * unknowns ** (4 / 3) if solid else 5e3 * unknowns)


def _require_size(unknowns: int, settings: Settings) -> None:
    most = MOST_UNKNOWNS[3 if settings.solid else 2]
    need, free = memory_needed(unknowns, settings.solid), psutil.virtual_memory().available
    if unknowns > most:
        raise TooLarge(
            f"the model has over {unknowns:,} unknowns, and the limit is {most:,}; lower --density"
        )
    if need > free:
        raise TooLarge(
            f"the model's {unknowns:,} unknowns need about {need / 1e9:.1f} GB, "
            f"and {free / 1e9:.1f} GB are free; lower --density or --jobs"
        )


def elastic_of(design: Design, settings: Settings) -> Elastic:
    """The design's material in this model."""
    return Elastic.of(design.dimensions["E"], design.dimensions["nu"], settings.model == "plane-stress")


def prepare(design: Design, lam: float, settings: Settings) -> Tip:
    """Mesh and condense: all the work that does not depend on friction or load."""
    mesh = make_mesh(design, lam, settings)
    _require_size(mesh.points.size, settings)
    return locate(condense(mesh, elastic_of(design, settings), held=settings.model == HELD))


@dataclass(frozen=True)
class Field:
    """The displacement u in mm at one state, and its relative residual of equilibrium."""

    tip: Tip
    state: State
    u: np.ndarray
    residual: float

    @cached_property
    def intensity(self) -> Intensity:
        """Its stress-intensity factors."""
        return intensity(self.tip, self.state, self.u)


def interface_of(friction: float, settings: Settings) -> Interface:
    """The crack faces under these settings."""
    return Interface(friction, settings.gap, settings.face_compliance)


def fields(tip: Tip, states: Sequence[State]) -> Iterator[Field]:
    """Recover the field of each state of the faces, several to one pass over the factor."""
    for start in range(0, len(states), _AT_ONCE):
        batch = states[start : start + _AT_ONCE]
        u, residuals = tip.body.displacements(np.array([state.forces for state in batch]))
        yield from (Field(tip, *found) for found in zip(batch, u, residuals.tolist(), strict=True))


def load_each(tip: Tip, frictions: Sequence[float], settings: Settings) -> Iterator[tuple[Field, float]]:
    """At each friction: the field after the load has first risen, and the secant compliance of that rise."""
    paths = [first_loading(tip.body, interface_of(f, settings), settings.load) for f in frictions]
    starts, ends = (fields(tip, [path[i] for path in paths]) for i in (0, 1))
    for field in ends:
        moved = field.u - next(starts).u if tip.body.loads[0].any() else field.u
        yield field, _travel(tip, moved, settings.load) / abs(settings.load)


def load_up(tip: Tip, friction: float, settings: Settings) -> tuple[Field, float]:
    """`load_each` at one friction."""
    return next(load_each(tip, [friction], settings))


def _travel(tip: Tip, u: np.ndarray, load: float) -> float:
    """The opening at the design's gauge, or else the displacement through which the load works.

    That is in mm for a force or a stress, and in radians for a torque.
    """
    mesh, gauge = tip.mesh, tip.mesh.layout.slits[0].gauge
    if gauge is not None:
        faces = crack_faces(mesh)[0]
        miss = np.where(faces.crack == 0, np.abs(faces.along - gauge), np.inf)
        if miss.min() > 1e-5 * mesh.layout.slits[0].length:
            raise InputError("the mesh has no node at the crack's gauge; put one there, or remove the gauge")
        here = faces.take(miss < miss.min() + 1e-9 * mesh.layout.slits[0].length)
        opening = ((u[here.pairs[:, 0]] - u[here.pairs[:, 1]]) * here.frames[:, NORMAL]).sum(axis=1)
        return float(np.average(opening, weights=here.area if here.area.all() else None))
    forces = tip.body.loads[1 if load > 0 else 2]
    work = float((forces * u).sum())
    if mesh.layout.design.load_kind == "stress":
        return 2 * work / float(np.linalg.norm(forces, axis=1).sum())
    return mesh.copies * work / (1e3 if mesh.layout.design.load_kind == "torque" else 1.0)
