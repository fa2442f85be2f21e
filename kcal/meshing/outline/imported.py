"""A user's ready plane mesh: refine it evenly, and open a hole for a rosette at each tip."""

import math
from dataclasses import replace
from functools import partial

import numpy as np

from kcal.common.errors import InputError, TooLarge
from kcal.fem.elements import TRIANGLE
from kcal.meshing.groups import acted_on
from kcal.meshing.outline.collar import collar
from kcal.meshing.outline.curves import distances, radius_within
from kcal.meshing.outline.layout import Layout, Slit
from kcal.meshing.outline.mouths import with_mouths_on_edges
from kcal.meshing.outline.reading import Cells, read_cells, with_groups
from kcal.meshing.outline.rosette import Rosette
from kcal.meshing.outline.triangles import SIDES, Triangles, anticlockwise, on_crack, straight, twice_area
from kcal.meshing.session import open_outline, session
from kcal.specimen.track import Ray

_MOST_TRIANGLES = 500_000
_SLACK = 1e-5  # of a crack's length: what writing a mesh with six digits may lose
# A triangle's four children, by its six nodes, the quarter points of its sides, and three inner points.
_QUARTERS = np.array([[0, 3, 5, 6, 12, 11], [3, 1, 4, 9, 7, 13], [5, 4, 2, 14, 10, 8], [4, 5, 3, 14, 12, 13]])
_INNER = np.array([[0.25, 0.5, 0.25], [0.25, 0.25, 0.5]])
_ON_PARENT_SIDE = np.array([[1, 0, 1], [1, 1, 0], [0, 1, 1], [0, 0, 0]], dtype=bool)


def adopt(layout: Layout) -> tuple[Layout, Triangles, list[Rosette]]:
    """The layout as it fits the mesh, the triangles, and the rosettes that belong in their holes."""
    file, name = layout.design.file, layout.design.outline.name
    if layout.groove_lines():
        raise InputError(
            f"grooves cannot be cut into the imported mesh '{name}'; give the outline as a script"
        )
    with session() as gmsh:
        groups = open_outline(layout.design, layout.lam)
        cells = read_cells(gmsh, [tag for _, tag in gmsh.model.getEntities(2)])
        triangles = anticlockwise(with_groups(gmsh, cells, groups, acted_on(file)))
    if file.mirror and triangles.xy[..., 1].min() < -1e-9 * np.ptp(triangles.xy):
        raise InputError(f"with mirror = true '{name}' must be the half y ≥ 0; mesh that half or drop mirror")
    splits = layout.resolution.splits
    if (count := len(triangles.xy) * 4**splits) > _MOST_TRIANGLES:
        raise TooLarge(
            f"refined, '{name}' has {count:,} triangles, and the limit is {_MOST_TRIANGLES:,}; "
            "lower --density, or mesh it more coarsely"
        )
    layout = with_mouths_on_edges(layout, partial(_node_near, triangles.xy[:, :3], layout.slits[0].length))
    for slit in layout.slits:
        triangles = _snap(triangles, slit, layout)
    _require_joined(cells, layout)
    tips = [tip for slit in layout.slits for tip in slit.tips]
    fans, borders = zip(*(_fan(triangles, tip, layout) for tip in tips), strict=True)
    replaced = np.concatenate(fans)
    if len(set(replaced)) < len(replaced):
        raise InputError("one element of the mesh reaches two crack tips; refine the mesh between them")
    rosettes = [_rosette(tip, edges, layout) for tip, edges in zip(tips, borders, strict=True)]
    children = 4**splits
    kept = np.repeat(~np.isin(np.arange(len(triangles.xy)), replaced), children)
    for _ in range(splits):
        triangles = _quartered(triangles)
    for rosette, fan, edges in zip(rosettes, fans, borders, strict=True):
        triangles = triangles.extended(collar(rosette, _divided(edges, splits)), fan[0] * children)
    return layout, triangles.take(np.r_[np.flatnonzero(kept), len(kept) : len(triangles.xy)]), rosettes


def _node_near(corners: np.ndarray, length: float, point: np.ndarray, reach: float) -> list[np.ndarray]:
    """The nearest node, if within `reach`. One that only the mesh's own rounding has moved is moved back."""
    away = np.linalg.norm(corners - point, axis=-1)
    return [corners[away == away.min()][0]] if _SLACK * length < away.min() < reach else []


def _near(xy: np.ndarray, slit: Slit) -> np.ndarray:
    """Which points lie on the crack, but for rounding."""
    s, n = np.moveaxis(slit.entry.local(xy), -1, 0) / slit.length
    return (np.abs(n) < _SLACK) & (np.abs(s - 0.5) < 0.5 + _SLACK)


def _require_joined(cells: Cells, layout: Layout) -> None:
    """Refuse free edges that touch or overlap the body, unless they are a crack's faces.

    They may be a second crack or a slip in meshing, and either guess could give a wrong K.
    """
    kept = cells.distinct[0]
    _, side, uses = np.unique(cells.sides[kept].ravel(), return_inverse=True, return_counts=True)
    edges, turned = cells.xy[kept][:, SIDES], twice_area(cells.xy[kept]) < 0
    edges[turned] = edges[turned][:, :, [1, 0, 2]]
    edges = edges[(uses[side] == 1).reshape(-1, 3)]
    faces = np.any([_near(edges[:, :2], slit).all(axis=1) for slit in layout.slits], axis=0)
    start, end, middle = (edges @ [1, 1j]).T
    first, last = np.concatenate([start, middle]), np.concatenate([middle, end])
    # The body lies to the left of each edge, so the boundary must not wind round a point just to its right.
    beside = (middle - 1e-3j * (end - start))[~faces]
    for points in np.array_split(beside[:, None], 1 + len(beside) * len(first) // 10**6):
        turns = np.angle((last - points) * (first - points).conj()).sum(axis=1) / (2 * np.pi)
        if (turns > 0.5).any():
            at = points[turns.argmax(), 0]
            raise InputError(
                f"elements of the mesh touch or overlap near ({at.real:.4g}, {at.imag:.4g}) without sharing "
                "nodes; join them there or, if that is a crack, give a [[crack]] and a λ that cover it"
            )


def _snap(triangles: Triangles, slit: Slit, layout: Layout) -> Triangles:
    """Put a node at each tip, and nodes that miss the crack only by rounding exactly on it."""
    xy, slack = triangles.xy.copy(), _SLACK * slit.length
    for tip in slit.tips:
        at_tip = np.linalg.norm(xy[:, :3] - _node_for(xy, tip, slack, layout), axis=-1) < slack
        xy[:, :3][at_tip] = tip.origin
        fan, spokes = at_tip.any(axis=1), at_tip | np.roll(at_tip, -1, axis=1)
        xy[:, 3:][spokes] = straight(xy[fan, :3])[:, 3:][spokes[fan]]  # undo the user's own quarter points
        if (twice_area(xy[fan]) < 0.1 * twice_area(triangles.xy[fan])).any():
            raise InputError(
                f"at λ = {layout.lam:g} moving a node to the tip would flatten an element; "
                "remesh with a node at the tip"
            )
    near = _near(xy, slit)
    xy[near] = slit.entry.place(np.clip(slit.entry.local(xy[near]), 0, slit.length) * [1, 0])
    s, n = np.moveaxis(slit.entry.local(xy[:, :3]), -1, 0)
    s1, n1 = np.roll(s, -1, axis=1), np.roll(n, -1, axis=1)
    across = (n * n1 < 0) & (np.minimum(np.abs(n), np.abs(n1)) > slack)
    cuts = s[across] + (s1 - s)[across] * n[across] / (n - n1)[across]
    if ((cuts > -slack) & (cuts < slit.length)).any() or not on_crack(xy, slit).any():
        raise InputError(
            "the crack runs through elements of the mesh, or is shorter than one; mesh a curve along it"
        )
    return replace(triangles, xy=xy)


def _node_for(xy: np.ndarray, tip: Ray, slack: float, layout: Layout) -> np.ndarray:
    """The node that becomes the tip: one that is there, or the nearer end of an edge that runs through it."""
    corners = xy[:, :3]
    s, n = np.moveaxis(tip.local(corners), -1, 0)
    on_line, apart = np.abs(n) < slack, np.hypot(s, n)
    through = on_line & np.roll(on_line, -1, axis=1) & (s * np.roll(s, -1, axis=1) < 0)
    able = (apart < slack) | through | np.roll(through, 1, axis=1)
    if not able.any():
        (x0, y0), (x1, y1) = corners.min(axis=(0, 1)), corners.max(axis=(0, 1))
        raise InputError(
            "at λ = {:g} no element edge runs along the crack to its tip ({:.6g}, {:.6g}); ".format(
                layout.lam, *tip.origin
            )
            + f"mesh a curve there, or check λ and the units: the mesh spans x = {x0:.4g} to {x1:.4g} "
            f"and y = {y0:.4g} to {y1:.4g} mm"
        )
    return corners[able][apart[able].argmin()]


def _quarter_point(near: np.ndarray, middle: np.ndarray, far: np.ndarray) -> np.ndarray:
    """Of a curved edge. Every triangle that asks gets equal bits, since nodes are welded by position."""
    return 0.375 * near + 0.75 * middle - 0.125 * far


def _divided(edges: np.ndarray, splits: int) -> list[np.ndarray]:
    """The corner nodes along each edge (start, end, middle), once it has been halved `splits` times."""
    nodes = edges[:, [0, 2, 1]]
    for _ in range(splits):
        start, middle, end = nodes[:, :-1:2], nodes[:, 1::2], nodes[:, 2::2]
        rows = [start, _quarter_point(start, middle, end), middle, _quarter_point(end, middle, start)]
        nodes = np.concatenate([np.stack(rows, axis=2).reshape(len(edges), -1, 2), nodes[:, -1:]], axis=1)
    return list(nodes[:, ::2])


def _quartered(triangles: Triangles) -> Triangles:
    xy = triangles.xy
    start, end, middle = np.moveaxis(xy[:, SIDES], 2, 0)
    quarters = _quarter_point(start, middle, end), _quarter_point(end, middle, start)
    points = np.concatenate([xy, *quarters, TRIANGLE.at(_INNER.T).N @ xy], axis=1)
    split = triangles.take(np.repeat(np.arange(len(xy)), 4))
    outer = np.tile(_ON_PARENT_SIDE, (len(xy), 1))
    curves = {name: sides & outer for name, sides in split.curves.items()}
    return replace(split, xy=points[:, _QUARTERS].reshape(-1, 6, 2), curves=curves)


def _fan(triangles: Triangles, tip: Ray, layout: Layout) -> tuple[np.ndarray, np.ndarray]:
    """The triangles that meet at the tip, and their far sides as (start, end, middle)."""
    fan, corner = np.nonzero((triangles.xy[:, :3] == tip.origin).all(axis=-1))
    edges = triangles.xy[fan[:, None], SIDES[(corner + 1) % 3]]
    first, last, _ = (tip.local(edges) @ [1, 1j]).T
    spans, file = np.angle(last / first), layout.design.file
    if not np.isclose(spans.sum(), np.pi if file.mirror else 2 * np.pi, rtol=1e-4):
        raise InputError(
            f"at λ = {layout.lam:g} a crack tip is on, or within half an element of, an edge of the mesh; "
            "check λ, mesh the crack with no opening, and write mirror = true for a half model"
        )
    near = [name for name in acted_on(file) if name in triangles.curves and triangles.curves[name][fan].any()]
    near += [name for name in file.zones if len(set(triangles.zones[name][fan])) > 1]
    if near:
        raise InputError(
            f"'{near[0]}' comes within one element of a crack tip; keep it clear, or refine there"
        )
    return fan, edges


def _rosette(tip: Ray, edges: np.ndarray, layout: Layout) -> Rosette:
    clearance = float(distances(tip.origin, edges[:, 0], edges[:, 1]).min())
    clearance *= math.exp(-layout.resolution.growth)  # room for the collar's first ring
    return Rosette(tip, radius_within(clearance, layout, tip), layout.resolution)
