"""A user's ready plane mesh: refine it evenly, and open a hole for a rosette at each tip."""

import math
from dataclasses import replace

import numpy as np

from kcal.common.errors import InputError
from kcal.meshing.curves import distances
from kcal.meshing.elements import ELEMENTS, shapes_at
from kcal.meshing.layout import Layout, Ray, Slit
from kcal.meshing.rosette import Rosette
from kcal.meshing.session import open_outline, read_triangles, session
from kcal.meshing.triangles import Triangles, anticlockwise, on_crack, straight

_QUARTERS = np.array([[0, 3, 5], [3, 1, 4], [5, 4, 2], [4, 5, 3]])
_ON_PARENT_SIDE = np.array([[1, 0, 1], [1, 1, 0], [0, 1, 1], [0, 0, 0]], dtype=bool)


def adopt(layout: Layout) -> tuple[Triangles, list[Rosette]]:
    """The mesh's triangles, and the rosettes that belong in their holes.

    The mesh as given has density ½; the default splits each triangle in four.
    """
    name = layout.design.outline.name
    if layout.groove_lines():
        raise InputError(f"grooves cannot be cut into the ready mesh '{name}'; give the outline as a script")
    with session() as gmsh:
        groups = open_outline(layout)
        triangles = read_triangles([tag for _, tag in gmsh.model.getEntities(2)], groups)
    if layout.design.file.mirror and triangles.xy[..., 1].min() < -1e-9 * np.ptp(triangles.xy):
        raise InputError(f"with mirror = true '{name}' must be the half y ≥ 0; mesh that half or drop mirror")
    triangles = anticlockwise(triangles)
    for slit in layout.slits:
        triangles = _snap(triangles, slit, layout)
    for _ in range(math.ceil(math.log2(2 * layout.resolution.density) - 1e-9)):
        triangles = _quartered(triangles)
    rosettes = []
    for tip in (tip for slit in layout.slits for tip in slit.tips):
        triangles, rosette = _open_hole(triangles, tip, layout)
        rosettes.append(rosette)
    return triangles, rosettes


def _snap(triangles: Triangles, slit: Slit, layout: Layout) -> Triangles:
    """Put nodes that miss the crack only by rounding exactly on it, and check that it follows edges."""
    xy, slack = triangles.xy.copy(), 1e-5 * slit.length
    local = slit.ray.local(xy)
    near = (np.abs(local[..., 1]) < slack) & (
        np.abs(local[..., 0] - slit.length / 2) < slit.length / 2 + slack
    )
    xy[near] = slit.ray.place(np.clip(local[near], 0, slit.length) * [1, 0])
    for tip in slit.tips:
        apart = np.linalg.norm(xy[:, :3] - tip.origin, axis=-1)
        if apart.min() > slack:
            x, y = xy[:, :3].reshape(-1, 2)[apart.argmin()]
            raise InputError(
                "at λ = {:g} the tip ({:.6g}, {:.6g}) is not a node of the mesh; the nearest is "
                "({:.6g}, {:.6g}): give the λ of the meshed crack".format(layout.lam, *tip.origin, x, y)
            )
        xy[:, :3][apart < slack] = tip.origin
        fan = (apart < slack).any(axis=1)
        spokes = (apart < slack) | np.roll(apart < slack, -1, axis=1)
        xy[:, 3:][spokes] = straight(xy[fan, :3])[:, 3:][spokes[fan]]  # undo the user's own quarter points
    s, n = np.moveaxis(slit.ray.local(xy[:, :3]), -1, 0)
    s1, n1 = np.roll(s, -1, axis=1), np.roll(n, -1, axis=1)
    across = (n * n1 < 0) & (np.minimum(np.abs(n), np.abs(n1)) > slack)
    cuts = s[across] + (s1 - s)[across] * n[across] / (n - n1)[across]
    if ((cuts > slack) & (cuts < slit.length)).any() or not on_crack(xy, slit).any():
        raise InputError("the crack runs through elements of the mesh; remesh with a curve along the crack")
    return replace(triangles, xy=xy)


def _quartered(triangles: Triangles) -> Triangles:
    reference = straight(ELEMENTS[6].doflocs[_QUARTERS])
    N = shapes_at(6, reference.reshape(-1, 2).T).N
    split = triangles.take(np.repeat(np.arange(len(triangles.xy)), 4))
    xy = (N @ triangles.xy).reshape(-1, 6, 2)
    outer = np.tile(_ON_PARENT_SIDE, (len(triangles.xy), 1))
    return replace(split, xy=xy, curves={name: sides & outer for name, sides in split.curves.items()})


def _open_hole(triangles: Triangles, tip: Ray, layout: Layout) -> tuple[Triangles, Rosette]:
    """Replace the triangles that meet at the tip by a collar round a circular hole."""
    at_tip = (triangles.xy[:, :3] == tip.origin).all(axis=-1)
    fan, corner = np.nonzero(at_tip)
    starts, ends = (triangles.xy[fan, (corner + step) % 3] for step in (1, 2))
    first, last = (tip.local(xy) @ [1, 1j] for xy in (starts, ends))
    spans = np.angle(last / first)
    mirror = layout.design.file.mirror
    if not np.isclose(spans.sum(), np.pi if mirror else 2 * np.pi):
        raise InputError(f"at λ = {layout.lam:g} a crack tip is not inside the mesh; check the crack and λ")
    if any(sides[fan, (corner + 1) % 3].any() for sides in triangles.curves.values()):
        raise InputError("a named curve is within one element of a crack tip; refine the mesh there")
    rosette = Rosette(tip, 0.35 * float(distances(tip.origin, starts, ends).min()), layout.resolution)
    spokes = rosette.half_circle()
    circle = np.concatenate([spokes[:0:-1] * [1, -1], spokes])  # from −π to π
    rim, step = tip.place(rosette.radius * circle), layout.resolution.growth
    collar = []
    for start, end, middle, span in zip(
        starts, ends, np.angle(first * np.exp(0.5j * spans)), spans, strict=True
    ):
        i, j, k = (math.floor((middle + np.pi + side * span / 2) / step + 0.5001) for side in (-1, 0, 1))
        collar.append([start, end, rim[j]])
        collar += [[start if m < j else end, rim[m + 1], rim[m]] for m in range(i, k)]
    extended = triangles.extended(straight(np.array(collar)), fan[0])
    return extended.take(np.delete(np.arange(len(extended.xy)), fan)), rosette
