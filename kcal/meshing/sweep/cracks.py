"""The faces and the fronts of a swept mesh's cracks."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from kcal.fem.grid import simpson
from kcal.fem.model import Faces, Front, Pairs, Rings
from kcal.meshing.outline.triangles import straight
from kcal.meshing.sweep.mesh import Swept


def faces_of(mesh: Swept) -> Faces:
    """The pairs run in order along each crack. Tips, having one node, are left out."""
    plane = mesh.plane
    upper, lower, notch = np.zeros((3, len(mesh.cells), 3), bool)
    parts, touching = [], []
    for index, slit in enumerate(mesh.layout.slits):
        above, below = (plane.face(index, side)[mesh.base] for side in (1, -1))
        middles = plane.along[index][plane.cells[mesh.base, 3:]]
        upper |= above
        lower |= below
        notch |= (above | below) & (middles > slit.notch[0]) & (middles < slit.notch[1])

        nodes = np.stack([mesh.columns[side].ravel() for side in plane.faces(index)[1].T], axis=1)
        nodes = nodes[(nodes.min(axis=1) >= 0) & (nodes[:, 0] != nodes[:, 1])]
        nodes = nodes[np.sort(np.unique(nodes[:, 0], return_index=True)[1])]
        x, along = plane.xy[mesh.origin[nodes[:, 0]], 0], plane.along[index][mesh.origin[nodes[:, 0]]]
        rubbing = mesh.surface(above if slit.is_cut else above & ~notch)
        area = rubbing.gather(np.ones((*rubbing.area.shape, 1)), len(mesh.points))[nodes[:, 0], 0]
        parts.append(
            (nodes, mesh.frame(x, slit.track.heading(along)), area, np.full(len(area), index), along)
        )
        slack = 1e-9 * slit.length
        beyond_notch = (along < slit.notch[0] + slack) | (along > slit.notch[1] - slack)
        touching.append((area > 0) & (beyond_notch | slit.is_cut))
    pairs, touch = Pairs(*map(np.concatenate, zip(*parts, strict=True))), np.concatenate(touching)
    cuts = tuple(index for index, slit in enumerate(mesh.layout.slits) if slit.is_cut)
    return Faces(upper, lower, notch, pairs.take(touch), pairs.take(~touch), cuts)


def fronts_of(mesh: Swept, pairs: Pairs, plane_strain: bool) -> tuple[Front, ...]:
    """Every front, from mid-thickness (a tube's bore) outward. The first has the rings of its rosette."""
    first, *others = _fronts(mesh, pairs, mesh.body.halved and not plane_strain)
    return (replace(first, rings=_rings(mesh, first), narrowing=_narrowing(mesh, first)), *others)


def _fronts(mesh: Swept, pairs: Pairs, halved: bool) -> Iterator[Front]:
    pair_of = np.full(len(mesh.points), -1)
    pair_of[pairs.nodes[:, 0]] = np.arange(len(pairs.area))
    rosettes = iter(mesh.plane.rosettes)
    for index, slit in enumerate(mesh.layout.slits):
        face = mesh.plane.faces(index)[1][:, 0]
        for tip, last in zip(slit.tips, (face[:-4:-1], face[:3]), strict=False):
            nodes = mesh.above(last[0])
            levels = (mesh.columns[last[0]] == nodes[:, None]).argmax(axis=1)
            frame = mesh.frame(tip.origin[0], tip.direction)
            along = (mesh.points[nodes] - mesh.points[nodes[0]]) @ frame[-1]
            length = along[-1] if mesh.dim == 3 else mesh.thickness[mesh.cells == nodes[0]][0]
            # Length in space per length of the outline: 1, but for a tube.
            stretch = (mesh.advance[nodes] * mesh.frame(tip.origin[0], mesh.layout.tip.direction)[0]).sum(
                axis=1
            )
            yield Front(
                nodes=nodes,
                frames=np.tile(frame, (len(nodes), 1, 1)),
                along=along,
                behind=pair_of[mesh.columns[last[1:]][:, levels]],
                reach=next(rosettes).radii[0] * stretch,
                areas=length * simpson(along) * stretch,
                middle=len(nodes) // 2 if mesh.layout.sides == 1 else 0,
                halved=halved,
            )


def _rings(mesh: Swept, front: Front) -> Rings:
    plane = mesh.plane
    r = np.linalg.norm(plane.xy - mesh.layout.tip.origin, axis=1)
    radii, triangles = plane.rosette.radii, plane.cells[plane.rosette_cells.ravel()]
    # The inner rings move as one, so the singular elements enter no integral.
    corners = (radii[-1] - r[triangles[:, :3]]) / (radii[-1] - radii[len(radii) // 2])
    ramp = np.zeros(len(r))
    ramp[triangles] = straight(np.clip(corners, 0, 1).round(6))
    return Rings(
        cells=np.flatnonzero(np.isin(mesh.base, plane.rosette_cells)),
        images=mesh.lift(plane.images(*plane.rosette_cells)),
        ramp=ramp[mesh.origin],
        advance=mesh.advance,
        level=mesh.level,
        section=mesh.columns[triangles, front.middle],
    )


def _narrowing(mesh: Swept, front: Front) -> float:
    layout, groove = mesh.layout, mesh.layout.design.file.groove
    if not (groove and layout.narrow_groove):
        return 1.0
    return min(1.0, float(layout.value(groove.neck, layout.tip.origin) / front.areas.sum()))
