"""A design's loads as nodal forces."""

import numpy as np

from kcal.common.errors import InputError
from kcal.common.units import positive
from kcal.fem.surfaces import Surface, surface
from kcal.meshing.sweep import Mesh
from kcal.specimen.format import Load


def load_cases(mesh: Mesh) -> np.ndarray:
    """Three sets of nodal forces in N, as (case, node, direction): steady, forward and reverse.

    The forces at a load Q are `weights(Q)` times these. Forward and reverse differ by more than their
    sign where a load can only push, as a roller or a pin does.
    """
    design = mesh.layout.design
    levels = (0.0, 1.0, -1.0, 2.0, -2.0)
    forces = np.sum([_forces(mesh, load, levels) for load in design.file.load], axis=0)
    change = forces[1:] - forces[0]
    size = np.abs(change).max()
    if size == 0 or np.abs(change[2:] - 2 * change[:2]).max() > 1e-6 * size:
        raise InputError(
            f"the loads of '{design.name}' must grow in proportion to {design.file.Y.load}; mend them"
        )
    return np.stack([forces[0], *change[:2]])


def weights(load: float) -> np.ndarray:
    """The factor of each load case at this load."""
    return np.array([1.0, max(load, 0.0), max(-load, 0.0)])


def _forces(mesh: Mesh, load: Load, levels: tuple[float, ...]) -> np.ndarray:
    flip = np.array([1, -1, 1][: mesh.dim])
    lower = load.half == "lower"
    if load.on in mesh.plane.curves:
        face = surface(mesh, mesh.plane.curves[load.on])
        face = face.image(mesh) if lower else face
        forces = np.array([face.gather(_traction(mesh, load, face, Q), len(mesh.points)) for Q in levels])
    elif load.force is None:
        raise InputError(f"'{load.on}' is a point, which takes only a force; name a curve instead")
    else:
        share = _line_shares(mesh, mesh.plane.points[load.on])[mesh.twin if lower else slice(None)]
        axes = mesh.axes(mesh.plane.xy[mesh.origin, 0])[:, :2] * share[:, None, None] / mesh.copies
        forces = np.array(
            [[mesh.layout.design.value(f, mesh.layout.lam, Q) for f in load.force] @ axes for Q in levels]
        )
    if mesh.plane.mirrored and load.half == "both":
        forces = forces + forces[:, mesh.twin] * flip
    return forces


def _line_shares(mesh: Mesh, plane_nodes: np.ndarray) -> np.ndarray:
    """Each node's share of a force spread evenly through the thickness at these points (Simpson's rule)."""
    share = np.zeros(len(mesh.points))
    for node in plane_nodes:
        line = mesh.above(node)
        share[line] = simpson(np.linalg.norm(mesh.points[line] - mesh.points[line[0]], axis=1))
    return share / share.sum()


def simpson(positions: np.ndarray) -> np.ndarray:
    """Weights, summing to 1, of the nodes of quadratic elements along a line."""
    if len(positions) == 1:
        return np.ones(1)
    share, lengths = np.zeros(len(positions)), np.diff(positions[::2])
    share[:-1:2] += lengths
    share[1::2] += 4 * lengths
    share[2::2] += lengths
    return share / share.sum()


def _traction(mesh: Mesh, load: Load, face: Surface, Q: float) -> np.ndarray:
    """The traction in space at the Gauss points of `face`, in MPa."""
    design, lam = mesh.layout.design, mesh.layout.lam
    axes = mesh.axes(face.xy[..., 0])
    area = face.area[..., None] * mesh.copies

    def total(values: np.ndarray) -> np.ndarray:
        return (values * area).sum(axis=(0, 1))

    if load.traction is not None:
        at = dict(
            zip(("x", "y", "nx", "ny"), np.moveaxis(np.dstack([face.xy, face.normal]), -1, 0), strict=True)
        )
        local = np.stack(
            [design.value(t, lam, Q, **at) + 0 * face.area for t in load.traction[: mesh.dim]], -1
        )
    elif load.torque is not None:
        if design.file.wrap:  # about the tube's axis
            lever = np.linalg.norm(face.points[..., ::2], axis=-1, keepdims=True) * [1, 0]
        else:
            lever = (face.xy - total(face.xy) / area.sum())[..., ::-1] * [-1, 1]
        local = 1e3 * design.value(load.torque, lam, Q) * lever / total(lever**2).sum()
    else:
        force = np.array([design.value(f, lam, Q) for f in load.force or load.pin or ()])
        local = np.zeros_like(face.xy)
        if load.pin is not None and force.any():
            off = np.degrees(np.arccos(np.clip(-face.normal @ force / np.linalg.norm(force), -1, 1)))
            share = 2 * off / positive(design.value(load.arc, lam), "angle", "the arc of a pin")
            local = -face.normal * np.where(share < 1, np.cos(np.pi / 2 * share), 0)[..., None]
            if not local.any():
                raise InputError(
                    f"the pin on '{load.on}' has nothing to press on; name the whole hole, or widen its arc"
                )
            local *= (force @ force) / (total(local) @ force)
            if mesh.plane.mirrored and force[1] == 0 and load.half == "both" and _is_halved(mesh, face):
                force[1] = total(local)[1]  # the other half of the pin balances it
        # For a pin this adds only what the mesh's unevenness leaves.
        local = local + (force - total(local)) / area.sum()
    return np.einsum("fpi,fpij->fpj", local, axes[..., : local.shape[-1], :])


def _is_halved(mesh: Mesh, face: Surface) -> bool:
    """Whether the mirror plane cuts the curve."""
    return bool((mesh.points[face.nodes, 1] == 0).any())
