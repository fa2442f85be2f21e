"""A design's loads as nodal forces."""

from functools import partial

import numpy as np

from kcal.common.errors import InputError
from kcal.fem.grid import Surface, simpson
from kcal.fem.model import NORMAL, Faces, Loading
from kcal.meshing.loads import bearing, by_travel, cases_of
from kcal.meshing.sweep.mesh import Swept
from kcal.specimen.format import Load


def loading_of(mesh: Swept, faces: Faces) -> Loading:
    """The design's loads. Its gauge is the opening that it names, or else the travel of the load.

    That is in mm for a force or a stress, and in radians for a torque.
    """
    forces, kind = cases_of(mesh.layout.design, partial(_forces, mesh)), mesh.layout.design.load_kind
    if mesh.layout.slits[0].gauge is not None:
        return Loading(forces, np.stack([_opening(mesh, faces, mesh.layout.slits[0].gauge)] * 2))
    return by_travel(forces, kind, len(mesh.body.copies))


def _opening(mesh: Swept, faces: Faces, gauge: float) -> np.ndarray:
    """The nodal weights that give the first crack's mean opening at `gauge` mm from its start."""
    length, weights, total = mesh.layout.slits[0].length, np.zeros(mesh.points.shape), 0.0
    for pairs in (faces.touching, faces.apart):
        here = pairs.take((pairs.crack == 0) & (np.abs(pairs.along - gauge) <= 1e-5 * length))
        share = here.area if here.area.all() else np.ones(len(here.area))
        weights[here.nodes] = share[:, None, None] * here.frames[:, None, NORMAL] * [[1], [-1]]
        total += share.sum()
    if not total:
        raise InputError(_no_gauge(mesh, faces, gauge))
    return weights / total


def _no_gauge(mesh: Swept, faces: Faces, gauge: float) -> str:
    x, y = mesh.layout.slits[0].track.at(gauge)
    along = np.concatenate([pairs.along[pairs.crack == 0] for pairs in (faces.touching, faces.apart)])
    where = f"crack.gauge, {gauge:g} mm from crack.start, is at ({x:.4g}, {y:.4g})"
    if mesh.layout.design.is_ready_mesh and gauge > along.min():
        return f"{where}, where the mesh has no node; put one there, or remove the gauge"
    return (
        f"{where}, where the crack has no faces: they begin {along.min():.4g} mm from crack.start; "
        "move the gauge onto them, or remove it"
    )


def _forces(mesh: Swept, load: Load, levels: tuple[float, ...]) -> np.ndarray:
    forces = _on_half(mesh, load, levels, lower=load.half == "lower", flip=np.ones(mesh.dim))
    if mesh.layout.design.file.mirror and load.half == "both":
        flip = np.array([1, -1, 1][: mesh.dim])
        if mesh.plane.mirrored:
            return forces + forces[:, mesh.twin] * flip
        return forces + _on_half(mesh, load, levels, lower=True, flip=flip) * flip
    return forces


def _on_half(mesh: Swept, load: Load, levels: tuple[float, ...], lower: bool, flip: np.ndarray) -> np.ndarray:
    """The forces on its group or on the image of that, whose places the load sees multiplied by `flip`."""
    group = mesh.plane.group(load.on, lower)
    if load.on in mesh.plane.curves:
        face = mesh.surface(group[mesh.base])
        return np.array([face.gather(_traction(mesh, load, face, Q, flip), len(mesh.points)) for Q in levels])
    if load.force is None:
        raise InputError(f"'{load.on}' is a point, which takes only a force; name a curve instead")
    share = _line_shares(mesh, group)
    axes = mesh.body.axes(mesh.plane.xy[mesh.origin, 0])[:, :2] * share[:, None, None] / len(mesh.body.copies)
    design, lam = mesh.layout.design, mesh.layout.lam
    return np.array([[design.value(f, lam, Q) for f in load.force] @ axes for Q in levels])


def _line_shares(mesh: Swept, plane_nodes: np.ndarray) -> np.ndarray:
    """Each node's share of a force spread evenly through the thickness at these points (Simpson's rule)."""
    share = np.zeros(len(mesh.points))
    for node in plane_nodes:
        line = mesh.above(node)
        share[line] = simpson(np.linalg.norm(mesh.points[line] - mesh.points[line[0]], axis=1))
    return share / share.sum()


def _traction(mesh: Swept, load: Load, face: Surface, Q: float, flip: np.ndarray) -> np.ndarray:
    """The traction in space at the Gauss points of `face`, in MPa."""
    design, lam = mesh.layout.design, mesh.layout.lam
    outline = mesh.plane.xy[mesh.origin[face.nodes]]
    xy, normal = face.shapes.N @ outline, (face.shapes.dN[:, 0] @ outline)[..., ::-1] * [1, -1]
    xy, normal = xy * flip[:2], normal * flip[:2] / np.linalg.norm(normal, axis=-1, keepdims=True)
    axes, area = mesh.body.axes(xy[..., 0]), face.area[..., None] * len(mesh.body.copies)

    def total(values: np.ndarray) -> np.ndarray:
        return (values * area).sum(axis=(0, 1))

    if load.traction is not None:
        at = {"x": xy[..., 0], "y": xy[..., 1], "nx": normal[..., 0], "ny": normal[..., 1]}
        local = np.stack(
            [design.value(t, lam, Q, **at) + 0 * face.area for t in load.traction[: mesh.dim]], -1
        )
    elif load.torque is not None:
        lever = mesh.body.lever(face.points * flip, face.area)
        local = 1e3 * design.value(load.torque, lam, Q) * lever / total(lever**2).sum()
    else:
        force = np.array([design.value(f, lam, Q) for f in load.force or load.pin or ()])
        local = bearing(load, design.value(load.arc, lam), normal, area, force)
        if (
            local.any()
            and design.file.mirror
            and force[1] == 0
            and load.half == "both"
            and _is_halved(mesh, face)
        ):
            force[1] = total(local)[1]  # the other half of the pin balances it
        # For a pin this adds only what the mesh's unevenness leaves.
        local = local + (force - total(local)) / area.sum()
    return np.einsum("fpi,fpij->fpj", local, axes[..., : local.shape[-1], :])


def _is_halved(mesh: Swept, face: Surface) -> bool:
    """Whether the mirror plane cuts the curve."""
    return bool((mesh.points[face.nodes, 1] == 0).any())
