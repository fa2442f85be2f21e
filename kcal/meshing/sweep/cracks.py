"""The faces and the fronts of a swept mesh's cracks."""

import numpy as np

from kcal.fem.grid import simpson
from kcal.fem.model import Faces, Front, FrontLine, FrontStation, Pairs
from kcal.fem.reactions import in_space
from kcal.meshing.outline.rosette import Rosette
from kcal.meshing.outline.triangles import straight
from kcal.meshing.sweep.mesh import Swept

_SAMPLES = 8  # of a front's line, in each layer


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
    """Every front, from mid-thickness (a tube's bore) outward."""
    pair_of = np.full(len(mesh.points), -1)
    pair_of[pairs.nodes[:, 0]] = np.arange(len(pairs.area))
    faces = (mesh.plane.faces(index)[1][:, 0] for index in range(len(mesh.layout.slits)))
    lasts = [
        last
        for slit, face in zip(mesh.layout.slits, faces, strict=True)
        for last in (face[:-4:-1], face[:3])[: len(slit.tips)]
    ]
    return tuple(
        _front(mesh, rosette, last, pair_of, mesh.body.halved and not plane_strain)
        for rosette, last in zip(mesh.plane.rosettes, lasts, strict=True)
    )


def _front(mesh: Swept, rosette: Rosette, last: np.ndarray, pair_of: np.ndarray, halved: bool) -> Front:
    """That over the first of the `last` three plane nodes of a face."""
    tip, nodes = rosette.ray, mesh.above(last[0])
    behind = mesh.columns[last[1:]][:, (mesh.columns[last[0]] == nodes[:, None]).argmax(axis=1)]
    frame, points = mesh.frame(tip.origin[0], tip.direction), mesh.points[nodes]
    along = (points - points[0]) @ frame[-1]
    line = _line(points, points - mesh.points[behind[1]], along, halved)
    # Length in space per length of the outline: 1, but for a tube.
    stretch = mesh.advance[nodes] @ mesh.frame(tip.origin[0], mesh.layout.tip.direction)[0]
    length = along[-1] if mesh.dim == 3 else mesh.thickness[mesh.cells == nodes[0]][0]
    areas, middle = length * simpson(along) * stretch, len(nodes) // 2 if mesh.layout.sides == 1 else 0
    # Where a front bows, a part of its advance is along itself.
    forward = stretch * (line.frames[:: _SAMPLES // 2, 2] @ in_space(frame)[2] if mesh.dim == 3 else 1)
    centre = middle * _SAMPLES // 2
    signs = np.array([1, 1, 0 if halved else 1])  # the other half has the opposite K_III
    return Front(
        nodes=nodes,
        frames=np.tile(frame, (len(nodes), 1, 1)),
        along=along,
        line=line,
        stations=(
            FrontStation("mean", areas / areas.sum(), signs, line.points[centre], line.frames[centre]),
        ),
        middle=middle,
        behind=pair_of[behind],
        reach=rosette.radii[0] * stretch,
        ramp=_ramp(mesh, rosette) * forward[np.minimum(mesh.level, len(nodes) - 1)],
        areas=areas,
        narrowing=_narrowing(mesh, tip.origin, areas.sum()),
    )


def _line(points: np.ndarray, ahead: np.ndarray, along: np.ndarray, halved: bool) -> FrontLine:
    """Through the nodes' `points`, where the crack runs about the way `ahead`. Each layer is a span."""
    spans, values = len(points) // 2, np.column_stack([in_space(points), in_space(ahead), along])
    phase = np.arange(spans * _SAMPLES + 1) / _SAMPLES
    tangent, bend = np.array([[0.0, 0.0, 1.0]]), np.zeros((1, 3))
    if spans:  # a parabola in each layer
        layer = np.minimum(phase.astype(int), spans - 1)
        first, middle, last = (values[2 * layer + k] for k in range(3))
        x, slope, second = 2 * (phase - layer)[:, None] - 1, (last - first) / 2, first - 2 * middle + last
        values = middle + x * slope + x**2 * second / 2
        tangent, bend = (slope + x * second)[:, :3], second[:, :3]
    speed, normal = np.linalg.norm(tangent, axis=1, keepdims=True), np.cross(tangent, values[:, 3:6])
    x2, x3 = normal / np.linalg.norm(normal, axis=1, keepdims=True), tangent / speed
    frames = np.stack([np.cross(x2, x3), x2, x3], axis=1)
    curvature = -(bend * frames[:, 0] / speed**2).sum(axis=1)
    ends = ("symmetric" if halved else "free", "free")
    return FrontLine(values[:, :3], frames, curvature, values[:, 6], phase, spans, ends)


def _ramp(mesh: Swept, rosette: Rosette) -> np.ndarray:
    """The inner rings move as one, so that little of the integral is left to the singular elements."""
    radii, r = rosette.radii, np.linalg.norm(mesh.plane.xy - rosette.ray.origin, axis=1)
    corners = (radii[-1] - r[mesh.plane.cells[:, :3]]) / (radii[-1] - radii[len(radii) // 2])
    ramp = np.zeros(len(r))
    ramp[mesh.plane.cells] = straight(np.clip(corners, 0, 1).round(6))
    return ramp[mesh.origin]


def _narrowing(mesh: Swept, tip: np.ndarray, length: float) -> float:
    layout, groove = mesh.layout, mesh.layout.design.file.groove
    if not (groove and layout.narrow_groove):
        return 1.0
    return min(1.0, float(layout.value(groove.neck, tip) / length))
