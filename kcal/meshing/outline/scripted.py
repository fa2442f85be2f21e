"""Meshing a design's Gmsh script: cut in cracks, groove lines and a hole for each rosette."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from kcal.common.cautions import Caution
from kcal.common.errors import InputError
from kcal.meshing.groups import Groups, acted_on
from kcal.meshing.outline.curves import (
    read_curves,
    read_marks,
    read_outline,
    require_fit,
    require_plain,
    rosettes_of,
    whole_body,
)
from kcal.meshing.outline.filled import filled_holes
from kcal.meshing.outline.grading import align_along_groove, choose_sizes
from kcal.meshing.outline.layout import Layout
from kcal.meshing.outline.mouths import with_mouths_on_edges
from kcal.meshing.outline.reading import read_cells, with_groups
from kcal.meshing.outline.rosette import Rosette
from kcal.meshing.outline.singular import singular_points
from kcal.meshing.outline.triangles import Triangles, anticlockwise, untangled
from kcal.meshing.outline.unfolding import with_lower_half
from kcal.meshing.places import on_curves, picked_curves
from kcal.meshing.session import PLAIN_MESH, carefully, open_outline, session
from kcal.specimen.track import Bend

_MOST_TRIANGLES = 300_000
_OPTIONS = PLAIN_MESH | {
    "Mesh.MeshSizeFromCurvature": 0,
    "Mesh.MeshOnlyVisible": 0,
    "Mesh.LcIntegrationPrecision": 1e-4,
    "Mesh.Smoothing": 3,
}


def triangulate(layout: Layout) -> tuple[Layout, Triangles, list[Rosette]]:
    """The layout as it fits the outline, the triangles, and the rosettes that belong in their holes."""
    file, notes = layout.design.file, list[Caution]()
    with session() as gmsh:
        groups = open_outline(layout.design, layout.lam, notes.append)
        if len(gmsh.model.occ.getEntities(2)) != len(gmsh.model.getEntities(2)):
            raise InputError(f"'{layout.design.outline.name}' must begin with SetFactory(\"OpenCASCADE\");")
        require_plain(gmsh)
        _turn_holes(gmsh)
        groups = {**groups, **picked_curves(layout.design, layout.lam, notes.append)}
        used = acted_on(file)
        groups = _without_extras(gmsh, groups, used)
        notes += filled_holes(gmsh, groups, [*used, *file.zones], file.outline)
        if file.mirror and not layout.mirrored:
            groups = with_lower_half(gmsh, groups, used)
        nearby = partial(on_curves, mirror=file.mirror)
        layout = with_mouths_on_edges(replace(layout, notes=tuple(notes)), nearby)
        marks = read_marks(gmsh, {key: tags for key, tags in groups.items() if key[1] in used})
        curves = whole_body(read_curves(gmsh), layout.mirrored)
        for slit in layout.slits:
            require_fit(slit, curves, layout.lam)
        rosettes = rosettes_of(layout, curves, marks)
        zones = [read_outline(gmsh, groups[2, name]) for name in file.zones]
        sizes = choose_sizes(layout, rosettes, curves, singular_points(layout, curves, marks, zones))
        _require_sane_count(gmsh, sizes.largest)
        reach = 2 * np.ptp(np.concatenate([curve.xy for curve in curves]), axis=0).max()
        body, groups = _cut(gmsh, layout, rosettes, groups, reach)

        for name, value in _OPTIONS.items():
            gmsh.option.setNumber(name, value)
        growth = layout.resolution.growth
        # The frontal method (6) shapes triangles best, but loses a steep grading; Delaunay's (5) keeps it.
        gmsh.option.setNumber("Mesh.Algorithm", 6 if growth < 0.6 else 5)
        field = gmsh.model.mesh.field.add("MathEval")
        least = min(sizes.at[sizes.at > 0].min(initial=np.inf), *(growth * r.radius for r in rosettes))
        gmsh.model.mesh.field.setString(field, "F", sizes.formula(least))
        gmsh.model.mesh.field.setAsBackgroundMesh(field)
        tags = [tag for _, tag in gmsh.model.getEntities(1)]
        _divide_rims(gmsh, tags, rosettes)
        if file.wrap:
            _match_seams(gmsh, tags)
        carefully(gmsh.model.mesh.generate, 1)
        if lines := layout.groove_lines():
            align_along_groove(gmsh, tags, layout.tip, lines, sizes)
        carefully(gmsh.model.mesh.generate, 2)
        carefully(gmsh.model.mesh.setOrder, 2)
        triangles = untangled(anticlockwise(with_groups(gmsh, read_cells(gmsh, body), groups, used)))
        return layout, triangles, rosettes


def _turn_holes(gmsh: Any) -> None:
    """Mend surfaces with a hole whose loop runs the wrong way. Gmsh meshes those, but cuts them wrongly."""
    occ = gmsh.model.occ
    for surface in occ.getEntities(2):
        loops = occ.getCurveLoops(surface[1])[0]
        if len(loops) > 1:
            filled = [(2, occ.addPlaneSurface([loop])) for loop in loops]
            rim, *holes = filled = sorted(filled, key=lambda part: -occ.getMass(*part))
            area = occ.getMass(*rim) - sum(occ.getMass(*hole) for hole in holes)
            if not np.isclose(occ.getMass(*surface), area, rtol=1e-7, atol=0):
                occ.remove([surface])
                occ.cut([rim], holes, surface[1], removeObject=False, removeTool=False)
            occ.remove(filled)
            occ.synchronize()


def _without_extras(gmsh: Any, groups: Groups, used: Sequence[str]) -> Groups:
    """Drop the script's own mesh and mesh settings, and return the groups without the unused loose ones."""
    gmsh.model.mesh.clear()
    gmsh.model.mesh.removeConstraints()
    gmsh.model.mesh.removeEmbedded(gmsh.model.getEntities(2))
    return {
        (dim, name): tags
        for (dim, name), tags in groups.items()
        if dim == 2 or name in used or all(len(gmsh.model.getAdjacencies(dim, tag)[0]) for tag in tags)
    }


def _require_sane_count(gmsh: Any, largest: float) -> None:
    """Refuse a hopelessly slender outline before Gmsh spends minutes on it."""
    count = sum(gmsh.model.occ.getMass(*surface) for surface in gmsh.model.getEntities(2)) / (
        0.43 * largest**2
    )
    if count > _MOST_TRIANGLES:
        raise InputError(
            f"the outline would need over {count:,.0f} triangles, and the limit is {_MOST_TRIANGLES:,}; "
            "shorten it, or lower --density"
        )


def _cut(
    gmsh: Any, layout: Layout, rosettes: Sequence[Rosette], groups: Groups, reach: float
) -> tuple[list[int], Groups]:
    """Fragment the outline. Returns the body's surfaces and the groups under their new tags."""
    occ = gmsh.model.occ
    mirror = layout.mirrored

    def line(ends: np.ndarray) -> tuple[int, int]:
        return 1, occ.addLine(*(occ.addPoint(x, y, 0) for x, y in ends))

    surfaces = occ.getEntities(2)
    # Gmsh tells what became of a curve or point only if it goes in on its own, so copies stand in.
    named = {
        (dim, tag): occ.copy([(dim, tag)])[0] for (dim, _), tags in groups.items() for tag in tags if dim < 2
    }
    discs = [
        (2, occ.addDisk(*r.ray.origin, 0, r.radius, r.radius, zAxis=[0, 0, 1], xAxis=[*r.ray.direction, 0]))
        for r in rosettes
    ]
    tools = []
    radii = iter(rosette.radius for rosette in rosettes)
    for slit in layout.slits:
        end, start = slit.length - next(radii), next(radii) if slit.two_tips else 0.0
        if not mirror:
            ends = np.array([slit.track.at(s) for s in np.clip(slit.track.joints, start, end)])
            for i, piece in enumerate(slit.track.pieces):
                tools.append(_spline(occ, piece) if isinstance(piece, Bend) else line(ends[i : i + 2]))
        tools += [(0, occ.addPoint(*slit.track.at(s), 0)) for s in sorted({*slit.stops} - {0.0})]
    for offset in layout.groove_lines():
        sides = [np.sign(layout.tip.direction[0])] if mirror else [1, -1]
        tools += [line(layout.tip.place([[-reach, side * offset], [reach, side * offset]])) for side in sides]

    gmsh.model.removePhysicalGroups()
    given = [*surfaces, *named.values(), *discs, *tools]
    pieces = dict(zip(given, occ.fragment(surfaces, given[len(surfaces) :])[1], strict=True))
    pieces |= {original: pieces[copy] for original, copy in named.items()}
    holes = {piece for disc in discs for piece in pieces[disc]}
    body = {piece for surface in surfaces for piece in pieces[surface]} - holes
    occ.remove(sorted(holes), recursive=True)
    occ.synchronize()
    loose = [e for e in gmsh.model.getEntities(1) if not _in_body(gmsh, e[1])]
    gmsh.model.removeEntities(loose, recursive=True)
    present = set(gmsh.model.getEntities())
    for (dim, name), tags in groups.items():
        whole = all(piece in present for tag in tags for piece in pieces[dim, tag])
        if dim < 2 and not whole and name in acted_on(layout.design.file):
            raise InputError(f"the curve '{name}' is not wholly on the body; end it at the body's edge")
    renamed = {
        (dim, name): [piece[1] for tag in tags for piece in pieces[dim, tag] if piece in present]
        for (dim, name), tags in groups.items()
    }
    return sorted(tag for _, tag in body), {key: tags for key, tags in renamed.items() if tags}


def _spline(occ: Any, bend: Bend) -> tuple[int, int]:
    knots, counts = np.unique(bend.at.t, return_counts=True)
    poles = [occ.addPoint(x, y, 0) for x, y in bend.at.c]
    curve = occ.addBSpline(poles, degree=3, knots=knots, multiplicities=counts)
    occ.remove([(0, pole) for pole in poles[1:-1]])
    return 1, curve


def _in_body(gmsh: Any, curve: int) -> bool:
    if len(gmsh.model.getAdjacencies(1, curve)[0]):
        return True
    return any((1, curve) in gmsh.model.mesh.getEmbedded(*surface) for surface in gmsh.model.getEntities(2))


def _samples(gmsh: Any, curve: int) -> np.ndarray:
    """(x, y) of the curve's start, middle and end."""
    (first,), (last,) = gmsh.model.getParametrizationBounds(1, curve)
    return gmsh.model.getValue(1, curve, np.linspace(first, last, 3)).reshape(3, 3)[:, :2]


def _divide_rims(gmsh: Any, tags: Sequence[int], rosettes: Sequence[Rosette]) -> None:
    """Give the rim of each hole the nodes of its rosette."""
    for tag in tags:
        xy = _samples(gmsh, tag)
        for rosette in rosettes:
            if np.abs(np.hypot(*(xy - rosette.ray.origin).T) / rosette.radius - 1).max() <= 1e-4:
                angle = gmsh.model.occ.getMass(1, tag) / rosette.radius
                gmsh.model.mesh.setTransfiniteCurve(tag, round(angle / rosette.resolution.growth) + 1)


def _match_seams(gmsh: Any, tags: Sequence[int]) -> None:
    """Give the two ends of a tube's sector the same nodes."""
    xy = np.array([_samples(gmsh, tag) for tag in tags])
    low, high = xy[..., 0].min(), xy[..., 0].max()
    left, right = (
        np.flatnonzero(np.abs(xy[..., 0] - x).max(axis=1) < 1e-9 * (high - low)) for x in (low, high)
    )
    if len(left) == len(right):  # otherwise the seams differ, which the sweep reports
        shift = np.eye(4)
        shift[0, 3] = high - low
        ordered = [[tags[i] for i in side[np.argsort(xy[side, 1, 1])]] for side in (right, left)]
        gmsh.model.mesh.setPeriodic(1, *ordered, shift.ravel())
