"""From a `Model` to the drawing that a calibration keeps and a sketch shows."""

from collections.abc import Iterable

import numpy as np

from kcal.analysis.geometry import MeasuredGeometry
from kcal.calibration.drawing import Drawing, Lines, SolidDrawing, loops
from kcal.common.results import FrozenMap
from kcal.fem import wireframe
from kcal.fem.elements import TRIANGLE
from kcal.fem.model import Model, weights
from kcal.fem.slices import boundary, sliced
from kcal.fem.whole import Whole, whole
from kcal.meshing.groups import image_of
from kcal.specimen.design import Design
from kcal.specimen.front import front_curve
from kcal.specimen.thickness import groove_shape, grooved_sides, thickness_at

_OBLIQUE = np.array([-0.5, 0.36, 1.0])
_MARKS = 9  # on a loaded or a held face


def drawing_of(geometry: MeasuredGeometry, load: float) -> Drawing | SolidDrawing:
    """An outline with a thickness is drawn in its own plane, and a solid, which has none, from outside."""
    if geometry.design.is_solid:
        return _from_outside(geometry, load)
    return in_plan(geometry.design, geometry.lam, geometry.model)


def in_plan(design: Design, lam: float, model: Model) -> Drawing:
    """The triangles of which the model is made or swept; those of a tube unrolled."""
    xy, triangles = model.drawn[:, :2], model.skins[0]
    first = np.unique(model.stacks, return_index=True)[1]  # a cell over each triangle
    zone = np.zeros(len(triangles), np.intp)
    for index, name in enumerate(design.file.zones, start=1):
        zone[model.zones[name][first]] = index
    middles = triangles[:, 3:]
    uses = np.bincount(middles.ravel())[middles]
    step = np.bincount(middles.ravel(), zone.repeat(3))[middles] != uses * zone[:, None]
    turns = any(crack.turns for crack in model.cracks)
    kept = (xy[middles, 1].mean(axis=1) > 0) | turns | (not design.file.mirror)
    used, cells = np.unique(triangles[kept], return_inverse=True)
    sides = cells.reshape(-1, 6)[:, TRIANGLE.sides]

    def flat(edges: np.ndarray) -> tuple[int, ...]:
        return tuple(edges[np.unique(edges[:, 2], return_index=True)[1]].ravel().tolist())

    groups = {name: flat(sides[on[first][kept]]) for name, on in model.boundaries.items()}
    for name, nodes in model.landmarks.items():
        groups[name] = flat(np.flatnonzero(np.isin(used, nodes))[:, None].repeat(3, axis=1))
    images, tip = set(map(image_of, groups)), model.fronts[0].nodes[0]
    rosette = triangles[triangles[:, 0] == tip]
    return Drawing(
        lam=lam,
        x=_short(xy[used, 0]),
        y=_short(xy[used, 1]),
        edges=flat(sides.reshape(-1, 3)),
        boundary=flat(sides[uses[kept] == 1]),
        steps=flat(sides[step[kept]]),
        groups=FrozenMap({name: edges for name, edges in groups.items() if name not in images}),
        cracks=tuple((*crack.path[0].tolist(), *crack.path[-1].tolist()) for crack in model.cracks),
        section=_section(design, lam, model, zone),
        rosette_radius=model.grading.rosette,
        tip_element=float(np.linalg.norm(xy[rosette[0, 1]] - xy[tip])),
        sectors=len(rosette),
        paths=_lines(crack.path for crack in model.cracks if turns),
    )


def _section(design: Design, lam: float, model: Model, zone: np.ndarray) -> Lines:
    """The grooves are drawn as machined, even where a plane model takes them as infinitely narrow."""
    crack, zones = model.cracks[0], [None, *design.file.zones]
    s, n = np.moveaxis(crack.local(model.drawn[model.skins[0, :, :3]]), -1, 0)
    # Just ahead of the tip, so that no node lies on the line.
    cuts = sliced(np.dstack(np.broadcast_arrays(n, zone[:, None])), s - 0.1 * model.grading.tip_element)
    slack = 1e-7 * np.ptp(n)
    spans: list[list[float]] = []  # from, to and zone
    for low, high, own in sorted(np.column_stack([np.sort(cuts[..., 0]), cuts[:, 0, 1]]).tolist()):
        if spans and low < spans[-1][1] + slack and own == spans[-1][2]:
            spans[-1][1] = high
        else:
            spans.append([low, high, own])

    marks = np.zeros(1)
    if design.file.groove:
        shape = groove_shape(design, lam)
        wall, neck = (thickness_at(design, lam, crack.path[-1], None, n) for n in (None, 0.0))
        edge = shape.half_width((wall - neck) / grooved_sides(design))
        marks = np.append(np.linspace(0, min(shape.arc, edge), 9), edge)
    pieces: list[tuple[float, ...]] = []
    for start, end, own in spans:
        across = np.unique(np.clip([*np.linspace(start, end, 17), *marks, *-marks], start, end))
        places = crack.path[-1] + np.outer(across, crack.axes[1])
        thickness = thickness_at(design, lam, places, zones[int(own)], across)
        joined = pieces.pop() if pieces and start < pieces[-1][-2] + slack else ()
        pieces.append(joined + _short(np.stack([across, thickness], axis=1)))
    return tuple(pieces)


def _from_outside(geometry: MeasuredGeometry, load: float) -> SolidDrawing:
    model, curve = geometry.model, front_curve(geometry.design, geometry.lam)
    body, faces, view = whole(model), model.faces, wireframe.screen(*viewpoint(geometry))
    paper, eye, plane = view[:2].T, view[2], np.transpose([-curve.U, curve.V])
    outer = wireframe.facets_on(model, body, boundary(model) & ~faces.upper & ~faces.lower)
    edges = wireframe.edges_of(body.points, [outer])
    seen = (edges.normals @ eye).max(axis=1) > 0
    rim = wireframe.edges_of(body.points, [wireframe.facets_on(model, body, faces.upper)])
    crack = loops(rim.segments(body.points, rim.lone))
    section = loops(wireframe.cut(body.points, outer, curve.centre, curve.normal))
    near, far = (edges.segments(body.points, edges.sharp & ~edges.lone & side) for side in (seen, ~seen))
    ligament = geometry.way.start + np.outer([0, 1], geometry.way.edge @ geometry.way.frame[:2])
    marks = face_marks(geometry.design, model, body, load)
    return SolidDrawing(
        lam=geometry.lam,
        sizes=_short(np.ptp(body.points, axis=0)),
        axes=_short(paper),
        seen=_lines(np.concatenate([near, wireframe.silhouette(body.points, outer, eye)]) @ paper),
        hidden=_lines(far @ paper),
        crack=_lines(loop @ paper for loop in crack),
        marks=FrozenMap({name: _lines(rows @ paper) for name, rows in marks.items()}),
        section=_lines((loop - curve.centre) @ plane for loop in section),
        section_crack=_lines((loop - curve.centre) @ plane for loop in crack),
        ligament=_short((ligament - curve.centre) @ plane),
    )


def viewpoint(geometry: MeasuredGeometry) -> tuple[np.ndarray, int]:
    """The way to the eye, and the upward axis. A solid is seen with its crack level, and from its mouth."""
    if not geometry.design.is_solid:
        return _OBLIQUE if geometry.model.dim == 3 else np.eye(3)[2], 1
    curve = front_curve(geometry.design, geometry.lam)
    up = int(np.abs(curve.normal).round(6).argmax())
    others = [axis for axis in range(3) if axis != up]
    deep, wide = others if np.abs(curve.V[others]).round(6).argmax() == 0 else others[::-1]
    # A corner crack runs one way from its centre, and is seen from the other side.
    reach = geometry.model.points[geometry.model.fronts[0].nodes, wide] - curve.centre[wide]
    eye, way = np.zeros(3), round((reach.min() + reach.max()) / curve.c, 1) or curve.U[wide]
    eye[[wide, up, deep]] = _OBLIQUE * [np.copysign(1, way), 1, -np.sign(curve.V[deep]) or 1]
    eye[deep] *= -1 if curve.outside else 1  # toward the deepest point, in either case
    return eye, up


def face_marks(design: Design, model: Model, body: Whole, load: float) -> dict[str, np.ndarray]:
    """For each loaded or held face, (place, normal, traction) at a few middle nodes that lie well apart."""
    file, found = design.file, {}
    forces = np.tensordot(weights(load), next(iter(model.loadings.values())).forces, 1)
    for name in dict.fromkeys([*(each.on for each in file.load), *(held.on for held in file.support)]):
        face = model.surface(model.boundaries[name])
        nodes = np.unique(face.nodes[:, 3:])  # a corner takes no share of an even traction
        areas = face.gather(np.ones((*face.area.shape, 1)), len(forces))[nodes]
        normals, tractions = face.gather(face.normal, len(forces))[nodes] / areas, forces[nodes] / areas
        rows = np.concatenate(
            [
                np.stack([body.points[own[nodes]], normals @ turn.T, sign * tractions @ turn.T], axis=1)
                for own, turn, sign in zip(body.nodes, body.turns, body.signs, strict=True)
            ]
        )
        sizes = np.linalg.norm(rows[:, 2], axis=1)
        rows[:, 2] /= sizes.max() or 1.0
        rows = rows[sizes >= 0.25 * sizes.max()]
        found[name] = rows[_spread(rows[:, 0])]
    return found


def _spread(places: np.ndarray) -> list[int]:
    """The place nearest to their centre, and then each time the one farthest from those taken."""
    taken = [int(np.linalg.norm(places - (places.min(axis=0) + places.max(axis=0)) / 2, axis=1).argmin())]
    while len(taken) < min(_MARKS, len(places)):
        taken.append(int(np.linalg.norm(places[:, None] - places[taken], axis=-1).min(axis=1).argmax()))
    return taken


def _short(values: np.ndarray) -> tuple[float, ...]:
    return tuple(float(f"{value:.8g}") for value in np.ravel(values).round(12) + 0.0)


def _lines(lines: Iterable[np.ndarray]) -> Lines:
    return tuple(map(_short, lines))
