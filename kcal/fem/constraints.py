"""Supports and symmetries as a basis T of the displacements that they allow: u = T ū, with TᵀT = I."""

import numpy as np
from scipy.linalg import qr
from scipy.sparse import coo_array, csc_array, diags_array, eye_array, hstack

from kcal.meshing.sweep import Mesh

_HELD = {"x": [True, False, False], "y": [False, True, False], "all": [True] * 3, "rigid": [False] * 3}


def allowed(mesh: Mesh, parity: int, held: bool) -> csc_array:
    """T for the whole mesh (`parity` 0), or for fields symmetric (1) or antisymmetric (−1) about y = 0.

    `held` keeps a 3D plate in plane strain, by tying its two surfaces together.
    """
    file, dim = mesh.layout.design.file, mesh.dim
    fixed = np.zeros((len(mesh.points), 3), bool)
    rigid = []
    for support in file.support:
        nodes = _nodes(mesh, support.on)
        groups = [nodes]
        if mesh.plane.mirrored and not parity:
            joined = (mesh.twin[nodes] == nodes).any()
            groups = [np.union1d(nodes, mesh.twin[nodes])] if joined else [nodes, mesh.twin[nodes]]
        fixed[np.concatenate(groups)] |= _HELD[support.hold]
        rigid += groups if support.hold == "rigid" else []
    if dim == 3 and not (file.wrap or held):
        fixed[mesh.columns[:, 0], 2] = True  # the plate's own mid-plane
    if parity:
        upper = np.zeros(len(mesh.points), bool)
        upper[mesh.cells[solved_cells(mesh, parity)]] = True
        fixed[~upper] = True
        fixed[mesh.twin == np.arange(len(upper))] |= [parity < 0, parity > 0, parity < 0]

    ties = [(*mesh.seam(), mesh.axes(np.ptp(mesh.plane.xy[:, 0])).T)] if file.wrap else []
    if held:
        ties.append((mesh.columns.max(axis=1), mesh.columns[:, 0], np.eye(dim)))
    for followers, _, _ in ties:
        fixed[followers] = True
    T = eye_array(mesh.points.size, format="csc")[:, ~fixed[:, :dim].ravel()]
    for tie in ties:
        T = _normalised(_copying(mesh, *tie) @ T)
    for nodes in rigid:
        T = _with_rigid(mesh, T, nodes)
    if parity:
        leaders = np.flatnonzero(upper & (mesh.twin != np.arange(len(upper))))
        reflection = parity * np.diag([1.0, -1.0, 1.0][:dim])
        T = _normalised(_copying(mesh, mesh.twin[leaders], leaders, reflection) @ T)
    return T


def solved_cells(mesh: Mesh, parity: int) -> np.ndarray:
    """The cells that must be assembled: with a parity, only the upper half."""
    return np.flatnonzero(mesh.base < len(mesh.plane.cells) // (2 if parity else 1))


def free_motions(mesh: Mesh, T: csc_array, nodes: np.ndarray | None = None) -> np.ndarray:
    """Orthonormal columns ū: the rigid motions, of `nodes` or of the whole body, that T allows."""
    moving = np.zeros(len(mesh.points), bool)
    moving[slice(None) if nodes is None else nodes] = True
    arms = mesh.points - mesh.points[moving].mean(axis=0)
    arms = np.pad(arms / np.abs(arms[moving]).max(initial=1e-300), ((0, 0), (0, 3 - mesh.dim)))
    motions = [axis + 0 * arms for axis in np.eye(3)] + [np.cross(axis, arms) for axis in np.eye(3)]
    R = (np.stack(motions, axis=-1)[:, : mesh.dim] * moving[:, None, None]).reshape(-1, 6)
    R = R[:, [0, 1, 5]] if mesh.dim == 2 else R
    reduced = T.T @ R
    _, violation, combinations = np.linalg.svd(R - T @ reduced, full_matrices=False)
    basis, size, _ = np.linalg.svd(reduced @ combinations[violation < 1e-6].T, full_matrices=False)
    return basis[:, size > 1e-6]


def pins(motions: np.ndarray) -> np.ndarray:
    """The fewest unknowns that stop these motions, chosen far apart."""
    return qr(motions.T, mode="r", pivoting=True)[1][: motions.shape[1]] if motions.size else np.zeros(0, int)


def _nodes(mesh: Mesh, name: str) -> np.ndarray:
    if name in mesh.plane.curves:
        return np.unique(mesh.facets(mesh.plane.curves[name])[0])
    return mesh.above(mesh.plane.points[name])


def _copying(mesh: Mesh, followers: np.ndarray, leaders: np.ndarray, turn: np.ndarray) -> csc_array:
    """The operator that gives each follower, so far at rest, its leader's displacement turned."""
    dim = mesh.dim
    i, j = np.nonzero(np.abs(turn) > 1e-14)
    rows, columns = (dim * followers[:, None] + i).ravel(), (dim * leaders[:, None] + j).ravel()
    copy = coo_array((np.tile(turn[i, j], len(leaders)), (rows, columns)), shape=(mesh.points.size,) * 2)
    return (copy + eye_array(mesh.points.size)).tocsc()


def _normalised(T: csc_array) -> csc_array:
    return (T @ diags_array(1 / np.sqrt((T * T).sum(axis=0)))).tocsc()


def _with_rigid(mesh: Mesh, T: csc_array, nodes: np.ndarray) -> csc_array:
    """Replace the unknowns of `nodes` by their common rigid motions."""
    moved = abs(T).T @ np.isin(np.arange(mesh.points.size) // mesh.dim, nodes) > 0
    motions = free_motions(mesh, T, nodes)[moved]
    return hstack([T[:, ~moved], T[:, moved] @ csc_array(motions)], format="csc")
