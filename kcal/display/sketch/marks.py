"""Loads and supports as the sketch and the field views show them."""

import numpy as np

from kcal.common.units import bare_unit
from kcal.display.figures import COLOURS, INK
from kcal.display.notation import symbol
from kcal.display.sketch.drawn import Outline
from kcal.display.sketch.outline import edges_of, mesh_edges, mirrored, strokes, traced
from kcal.display.sketch.sheet import Pen
from kcal.specimen.format import Load, Support
from kcal.specimen.loads.definition import LoadedSurface

LOAD = COLOURS[0]
_FORCE, _SHEAR = 23.0, 14.0  # points: an arrow toward or away from an edge, and one along it


def _places(edges: np.ndarray, spacing: float) -> tuple[np.ndarray, np.ndarray]:
    """Points about `spacing` mm apart on these edges, and the outward normals there; zero at a lone point."""
    along = np.gradient(traced(edges - edges[:, :1], 41), axis=1).reshape(-1, 2)
    length = np.linalg.norm(along, axis=1, keepdims=True)
    normals = along[:, ::-1] * [1, -1] / np.where(length > 0, length, np.inf)
    xy = traced(edges, 41).reshape(-1, 2)
    # From the middle outward, so that a symmetric edge is marked symmetrically.
    off_centre = np.linalg.norm(xy - (xy.min(axis=0) + xy.max(axis=0)) / 2, axis=1)
    kept, free = [], np.ones(len(xy), bool)
    while free.any():
        kept.append(np.where(free, off_centre, np.inf).argmin())
        free &= np.linalg.norm(xy - xy[kept[-1]], axis=1) > spacing
    return xy[kept], normals[kept]


def places_on(edges: np.ndarray, drawn: Outline, spacing: float) -> tuple[np.ndarray, np.ndarray]:
    """As `_places`, with the normal of the nearest edge of the body at a lone point."""
    xy, normals = _places(edges, spacing)
    for index in np.flatnonzero(~normals.any(axis=1)):
        outline = mesh_edges(drawn, drawn.drawing.boundary)
        apart = np.linalg.norm(outline[:, :2] - xy[index], axis=-1).min(axis=1)
        chords = np.diff(outline[apart <= apart.min() + 1e-6 * spacing, :2], axis=1)[:, 0]
        along = (chords / np.linalg.norm(chords, axis=1, keepdims=True)).sum(axis=0)
        normals[index] = along[::-1] * [1, -1] / np.linalg.norm(along)
    return xy, normals


def draw_supports(pen: Pen, drawn: Outline) -> None:
    """Hatching on a fixed edge, a heavy line on one that keeps its shape, and otherwise triangles.

    A roller's triangle stands on wheels, and a grip slides between them.
    """
    for support in drawn.design.file.support:
        edges, hold = edges_of(drawn, drawn.drawing.groups[support.on]), support.hold
        is_point = _are_points(edges)
        if hold in ("rigid", "grip", "roller", "pin") and not is_point:
            pen.line(strokes(traced(edges)), INK, 2.6)
        if hold == "rigid":
            continue
        if hold in ("grip", "roller", "pin") and not is_point:
            halves = (
                [edges] if not drawn.design.file.mirror or not edges[..., 1].all() else np.split(edges, 2)
            )
            for half, flip in zip(halves, (1, -1), strict=False):
                _guide(pen, drawn, support, half, flip)
            continue
        spacing = (4.5 if hold == "all" else 12) * pen.point
        for at, out in zip(*places_on(edges, drawn, spacing), strict=True):
            if hold == "all" and not is_point:
                pen.line(at + [[0, 0], [5, 5]] @ _frame(pen, out))
            else:
                triangle(
                    pen,
                    at,
                    _held_way(drawn, support, out, np.sign(at[1]) if drawn.design.file.mirror else 1),
                    hold,
                )


def _are_points(edges: np.ndarray) -> bool:
    return not np.ptp(edges, axis=1).any()


def hole_of(xy: np.ndarray, normals: np.ndarray) -> tuple[np.ndarray, float] | None:
    """The centre and the radius of the hole round which these places lie, if they do."""
    centre = (xy.min(axis=0) + xy.max(axis=0)) / 2
    inward = ((centre - xy) * normals).sum(axis=1)
    is_hole = inward.min() > 0 and np.linalg.norm(normals.mean(axis=0)) < 0.3
    return (centre, float(inward.mean())) if is_hole else None


def _frame(pen: Pen, out: np.ndarray) -> np.ndarray:
    return pen.point * np.array([out, [out[1], -out[0]]])


def _held_way(drawn: Outline, support: Support, out: np.ndarray, flip: float) -> np.ndarray:
    """The direction in which a support holds, on the side `out`. `flip` is −1 on a mirror image."""
    if support.hold in ("x", "y"):
        way = np.eye(2)["xy".index(support.hold)]
    elif support.along:
        x, y = (drawn.design.value(part, drawn.drawing.lam) for part in support.along)
        way = np.array([-y * (flip or 1), x]) / np.hypot(x, y)
    else:
        way = out[::-1] * [-1, 1] if support.hold == "grip" else out
    return way * (np.sign(way @ out) or 1.0)


def triangle(pen: Pen, at: np.ndarray, out: np.ndarray, hold: str) -> None:
    """The symbol of a support at one place."""
    for side in across(out):
        corners = pen.point * np.array([[0, 0], [7, 4], [7, -4]]) @ [out, side]
        pen.shape(at + corners, INK if hold in ("all", "pin") else "none")
    if hold == "roller":
        _wheels(pen, at + 7 * pen.point * out, _frame(pen, out))


def across(way: np.ndarray) -> np.ndarray:
    """The unit vectors at right angles to `way`: one on paper, and two in space."""
    return np.linalg.svd(way[None])[2][1:]


def _wheels(pen: Pen, at: np.ndarray, frame: np.ndarray) -> None:
    """Two wheels on a wall, beyond `at` along the frame's first axis."""
    angles = np.linspace(0, 2 * np.pi, 13)
    for side in (-2.5, 2.5):
        pen.shape(
            at + (1.8 * np.column_stack([1 + np.cos(angles), np.sin(angles)]) + [0, side]) @ frame, "none"
        )
    pen.line(at + [[3.6, -7], [3.6, 7]] @ frame, INK, 1.0)


def _guide(pen: Pen, drawn: Outline, support: Support, edges: np.ndarray, flip: int) -> None:
    """The symbol of a grip at both its ends, or of a roller or a pin at its middle."""
    xy, normals = _places(edges, pen.point)
    centre, facing = (xy.min(axis=0) + xy.max(axis=0)) / 2, normals.mean(axis=0)
    out = facing / np.linalg.norm(facing) if np.linalg.norm(facing) > 0.3 else np.array([0.0, -1.0])
    held = _held_way(drawn, support, out, flip)
    if support.hold != "grip":
        triangle(pen, centre, held, support.hold)
        return
    for way in (held, -held):
        _wheels(pen, centre + ((xy - centre) @ way).max() * way, _frame(pen, way))


def draw_loads(pen: Pen, drawn: Outline) -> None:
    """The arrows of each load with its name, on each half of a mirrored design on which it acts."""
    file, spacing = drawn.design.file, 16.5 * pen.point
    for load in file.load:
        edges = edges_of(drawn, drawn.drawing.groups[load.on], whole=False)
        both, copies = file.mirror and load.half == "both", 1
        if both and not edges[..., 1].min() and load.kind.key == "force" and not _value(drawn, load)[1]:
            # The two halves meet and push the same way: they are one force of twice the size.
            edges, both, copies = np.concatenate([edges, mirrored(edges)]), False, 2
        elif file.mirror and load.half == "lower":
            edges = mirrored(edges)
        marks, name = _applied(drawn, load, edges, spacing, copies)
        for half in (1, -1) if both else (1,):
            for named in marks[:, None] if _are_points(edges) else [marks]:
                arrows(pen, named * [1, half], name, LOAD)


def _value(drawn: Outline, load: Load, factor: float = 1.0) -> np.ndarray:
    lam, Q = drawn.drawing.lam, factor * drawn.load
    return np.array([drawn.design.value(part, lam, Q) for part in load.components])


def _applied(
    drawn: Outline, load: Load, edges: np.ndarray, spacing: float, copies: int
) -> tuple[np.ndarray, str]:
    """For each of the load's arrows its place, the normal there and its vector; and the load's name."""
    design, lam, Q = drawn.design, drawn.drawing.lam, drawn.load
    xy, normals = places_on(edges, drawn, spacing / (8 if load.kind.key == "pin" else 1))
    name = symbol(design.file.Y.load)

    def amount(size: float, doubled: float, unit: str) -> str:
        steady = np.isclose(size, doubled)
        return f"{size:.4g} {unit}" if steady else f"{size / abs(Q):.3g} {name}".removeprefix("1 ")

    def as_spread() -> np.ndarray:
        ones = np.ones((len(xy), 1))
        surface = LoadedSurface(xy, normals, ones, ones if design.file.wrap else None)
        return np.stack([xy, normals, design.traction(load, surface, lam, Q)[:, :2]], axis=1)

    if load.kind.quantity != "force" or not load.kind.vector:  # it has no one arrow
        if load.kind.quantity != "stress":
            sizes = [float(np.linalg.norm(_value(drawn, load, k))) for k in (1, 2)]
            name = amount(sizes[0], sizes[1], bare_unit(load.kind.quantity))
        return as_spread(), name
    each = len(xy) if _are_points(edges) else 1
    force, doubled = (copies / each * _value(drawn, load, k) for k in (1, 2))
    size = float(np.linalg.norm(force))
    name = amount(size, float(np.linalg.norm(doubled)), "N")
    if hole := hole_of(*places_on(edges, drawn, spacing / 8)):  # one arrow, onward from the hole
        way = force / (size or 1.0)
        xy, normals = np.array([hole[0] + hole[1] * way]), way[None]
    elif load.kind.key == "pin":  # or from where the pin bears
        centre, way = (xy.min(axis=0) + xy.max(axis=0)) / 2, force / (size or 1.0)
        xy, normals = centre + np.linalg.norm(xy - centre, axis=1).mean() * way[None], way[None]
    else:
        return as_spread(), name
    return np.stack([xy, normals, force[None]], axis=1), name


def arrows(pen: Pen, marks: np.ndarray, name: str, colour: str) -> None:
    """Arrows outside the body, in proportion to their vectors; the first is labelled."""
    sizes = np.linalg.norm(marks[:, 2], axis=1)
    for index, (at, out, vector) in enumerate(marks[sizes > 0.2 * sizes.max()]):
        way, step = vector / np.linalg.norm(vector), vector / sizes.max() * pen.point
        if out.any() and abs(way @ out) < 0.3:  # along the edge
            far, away = at + 6 * pen.point * out, out
            tail, head = far - _SHEAR * step / 2, far + _SHEAR * step / 2
        elif way @ out > 0:
            tail, head = at, at + _FORCE * step
            far, away = head, way
        else:
            tail, head = at - _FORCE * step, at
            far, away = tail, -way
        pen.arrow(tail, head, colour, 1.1)
        if index == 0:
            pen.text(far + pen.point * away, name, away, color=colour, style="italic")
