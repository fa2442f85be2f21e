"""The symmetries of a swept mesh, as constraints."""

from dataclasses import replace

import numpy as np

from kcal.common.errors import InputError
from kcal.fem.constraints import Constraints, Held, Mirror, Tie
from kcal.meshing.sweep.bodies import Tube
from kcal.meshing.sweep.mesh import Swept


def with_symmetries(supports: Constraints, mesh: Swept, plane_strain: bool) -> Constraints:
    """With `plane_strain` a 3D plate has its two surfaces tied together."""
    axes, held = np.eye(mesh.dim), [*supports.held]
    ties = [_seam(mesh, mesh.body)] if isinstance(mesh.body, Tube) else []
    if plane_strain:
        ties.append(Tie(mesh.columns.max(axis=1), mesh.columns[:, 0], axes))
    elif mesh.body.halved:
        held.append(Held(mesh.columns[:, 0], axes[2:]))
    return replace(supports, held=tuple(held), ties=tuple(ties), mirror=_mirror(mesh))


def _mirror(mesh: Swept) -> Mirror | None:
    if not mesh.plane.mirrored:
        return None
    upper = np.flatnonzero(mesh.base < len(mesh.plane.cells) // 2)
    nodes = np.zeros(len(mesh.points), bool)
    nodes[mesh.cells[upper]] = True
    return Mirror(np.eye(mesh.dim)[1], mesh.twin, upper, nodes)


def _seam(mesh: Swept, tube: Tube) -> Tie:
    """The end of a tube's sector moves as the start of the next one does."""
    x, y = mesh.plane.xy.T
    ends = [np.flatnonzero(np.abs(x - edge) < 1e-9 * np.ptp(x)) for edge in (x.max(), x.min())]
    levels = [mesh.columns[nodes[np.argsort(y[nodes])]] for nodes in ends]
    end, start = (nodes[nodes >= 0] for nodes in levels)
    turn = tube.axes(np.ptp(x)).T
    closes = np.allclose(tube.axes(np.ptp(x) * tube.repeats), np.eye(3), atol=1e-6)
    if closes and len(ends[0]) > 2 and len(start) == len(end):
        mismatch = np.abs(mesh.points[start] @ turn.T - mesh.points[end]).max()
        if mismatch < 1e-6 * np.ptp(x):
            return Tie(end, start, turn)
    raise InputError(
        "the tube does not close: its outline must be 2π radius/repeats wide, with equal straight ends"
    )
