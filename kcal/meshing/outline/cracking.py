"""From a layout to its cracked plane mesh."""

from dataclasses import replace

import numpy as np

from kcal.common.errors import InputError
from kcal.fem.grid import components
from kcal.meshing.groups import acted_on, image_of
from kcal.meshing.outline.imported import adopt
from kcal.meshing.outline.layout import Layout
from kcal.meshing.outline.mistakes import require_open_cracks, require_usable
from kcal.meshing.outline.plane import Plane
from kcal.meshing.outline.rosette import fill
from kcal.meshing.outline.scripted import triangulate
from kcal.meshing.outline.triangles import weld


def mesh_plane(layout: Layout) -> Plane:
    """Mesh the outline, put in the rosettes and open the cracks."""
    file, mirrored = layout.design.file, layout.mirrored
    layout, triangles, rosettes = (adopt if layout.design.is_imported_mesh else triangulate)(layout)
    size = np.ptp(triangles.xy.reshape(-1, 2), axis=0).max()
    if file.mirror:
        triangles = replace(
            triangles, xy=np.where(np.abs(triangles.xy) < [0, 1e-10 * size], 0.0, triangles.xy)
        )

    start = len(triangles.xy)
    for rosette in rosettes:
        triangles = fill(triangles, rosette, mirrored)
    first = start + np.arange(len(rosettes[0].upper_half()))
    halves = np.stack([first, first + (len(triangles.xy) if mirrored else len(first))])
    if mirrored:
        triangles = triangles.mirrored()
        halves = halves if layout.tip.direction[0] > 0 else halves[::-1]

    xy, cells = weld(triangles.xy, layout.slits)
    if components(len(xy), cells[:, :-1], cells[:, 1:]).max() > 0:
        raise InputError(
            "the body falls into separate pieces; join its surfaces, and let no crack cut right through"
        )
    curves, points = dict(triangles.curves), {}
    upper = xy[cells[:, :3], 1].sum(axis=1) > 0 if file.mirror else np.ones(len(cells), bool)
    for name, places in triangles.points.items():
        if file.mirror:  # a point on a crack is on its upper face
            places = places[places[:, 1] > -1e-7 * size]
        points[name], found = _nodes_at(places, xy, cells[upper], size)
        if name in acted_on(file) and not found:
            raise InputError(f"the point '{name}' is not on the body; move it onto the outline")
        if file.mirror and not mirrored:
            images = xy[points[name]] * [1, -1]
            points[image_of(name)] = _nodes_at(images, xy, cells[~upper], size)[0]
    if file.mirror and not mirrored:
        height = xy[cells[:, 3:], 1]
        above = np.where(height == 0, upper[:, None], height > 0)
        for name, sides in triangles.curves.items():
            curves[name], curves[image_of(name)] = sides & above, sides & ~above
    plane = Plane(layout, xy, cells, curves, triangles.zones, points, tuple(rosettes), halves)
    require_open_cracks(plane)
    require_usable(plane)
    return plane


def _nodes_at(places: np.ndarray, xy: np.ndarray, cells: np.ndarray, size: float) -> tuple[np.ndarray, bool]:
    """The nodes of `cells` at these places, in their order, and whether each place has one."""
    nodes = np.unique(cells)
    meets = np.linalg.norm(places[:, None] - xy[nodes], axis=-1) < 1e-7 * size
    found = nodes[np.nonzero(meets)[1]]
    return found[np.sort(np.unique(found, return_index=True)[1])], bool(
        len(places) and meets.any(axis=1).all()
    )
