"""Loads and supports whose groups take in more than their author can have meant, as a wide selection does."""

from collections.abc import Collection, Iterator

import numpy as np

from kcal.common.cautions import Caution
from kcal.fem.grid import components
from kcal.fem.model import Model
from kcal.meshing.groups import acted_on
from kcal.specimen.expressions import reached
from kcal.specimen.format import DesignFile, Load

_SHAPED = ("rigid", "grip", "roller", "pin")  # holds under which it does not matter how a load is spread
_PRESSING = np.cos(np.radians(15))  # a traction so near to the inward normal is a pressure
_PLACE = {"x", "y", "z", "nx", "ny", "nz"}
_CORNER = np.cos(np.radians(60))


def misplaced(file: DesignFile, model: Model) -> Iterator[Caution]:
    """One line for each such group."""
    supports = [support for support in file.support if support.on in model.boundaries]
    shaped = {support.on for support in supports if support.hold in _SHAPED}
    for name in dict.fromkeys(load.on for load in file.load if load.on in model.boundaries):
        sides, loads = model.boundaries[name], [load for load in file.load if load.on == name]
        taken = [
            f"the support '{support.on}'"
            for support in supports
            if support.hold == "all" and (sides & model.boundaries[support.on]).any()
        ]
        if any(_is_even(load, file) for load in loads):
            if _spans_a_mouth(model, sides):
                taken.append("the cracked edge")
            elif name not in shaped and _turns_a_corner(model, sides):
                taken.append("edges on both sides of a corner")
        if any(load.kind.key == "pin" for load in loads) and _pieces(model, sides) > 1:
            taken.append("more than the one hole that a pin presses on")
        if taken:
            yield (
                Caution(
                    "load-misplaced",
                    f"the loaded group '{name}' takes in {' and '.join(dict.fromkeys(taken))}, and its load "
                    f"is spread there too; select less in {_source(file, name)}, or give each edge a load "
                    "of its own",
                )
            )
    yield from _on_held_points(file, model)
    for support in supports:
        if support.hold not in ("x", "y", "z") and _spans_a_mouth(model, model.boundaries[support.on]):
            yield (
                Caution(
                    "support-misplaced",
                    f"the support '{support.on}' takes in the cracked edge, and so holds the crack's mouth "
                    f"shut; select less in {_source(file, support.on)}",
                )
            )


def dry_cracks(file: DesignFile, model: Model) -> Iterator[Caution]:
    """One line for each group under a pressure that stops at a crack's mouth, where a fluid would not."""
    faces, forces = model.faces, next(iter(model.loadings.values())).forces
    pairs = np.concatenate([faces.touching.nodes, faces.apart.nodes])
    loaded = {load.on: model.boundaries[load.on] for load in file.load if load.on in model.boundaries}
    if any((sides & (faces.upper | faces.lower)).any() for sides in loaded.values()):
        return
    for name in dict.fromkeys(load.on for load in file.load if load.kind.quantity == "stress"):
        facets = model.surface(loaded[name])
        at_mouth = np.isin(facets.nodes, pairs).any(axis=1)
        total = forces[:2, facets.nodes[at_mouth]].sum(axis=2)  # steady, and with the load
        inward = -np.einsum("cfx,fx->cf", total, facets.normal[at_mouth].mean(axis=1))
        noise = 1e-9 * np.abs(forces[:2]).max(axis=(1, 2))[:, None]
        if at_mouth.any() and (inward > _PRESSING * np.linalg.norm(total, axis=-1) + noise).all(axis=1).any():
            yield (
                Caution(
                    "crack-not-pressurised",
                    f"the pressure on '{name}' does not act in the crack that opens there, so K is too low "
                    "if a fluid enters it; for that case, put a tension of the same size on every other "
                    "face instead",
                )
            )


def sinking_points(file: DesignFile, model: Model, idle: Collection[str]) -> Iterator[Caution]:
    """One line if a point carries force, unless a gauge gives the compliance. `idle` supports carry none."""
    loaded = [load.on for load in file.load]
    points = [n for n in acted_on(file) if n in model.landmarks and (n in loaded or n not in idle)]
    if points and file.crack[0].gauge is None:
        yield Caution(
            "point-force",
            f"a point that carries force, as '{points[0]}' does, sinks in as the mesh is refined, so the "
            "compliance does not converge; use a short curve, or give the crack a gauge",
        )


def _source(file: DesignFile, name: str) -> str:
    return f"faces.{name}" if name in file.faces else f"'{file.outline}'"


def _on_held_points(file: DesignFile, model: Model) -> Iterator[Caution]:
    """A force at a point that a support holds in its direction never reaches the body."""
    forces = next(iter(model.loadings.values())).forces[1].copy()
    points = dict.fromkeys(f"'{load.on}'" for load in file.load if load.on not in model.boundaries)
    for load in file.load:
        if load.on in model.boundaries:
            forces[model.facets(model.boundaries[load.on])] = 0.0
    supports = [held for held in model.constraints.held if held.name and points]
    noise = 1e-9 * np.abs(forces).max()
    lost = [h.name for h in supports if np.abs(h.directions @ forces[h.nodes, :, None]).max() > noise]
    for name in dict.fromkeys(lost):
        yield (
            Caution(
                "load-on-support",
                f"a loaded point of {' or '.join(points)} is one of the support '{name}', which takes that "
                f"force itself; select less in '{file.outline}'",
            )
        )


def _pieces(model: Model, sides: np.ndarray) -> int:
    """How many separate curves or surfaces these sides make. A crack between two does not part them."""
    facets, faces = model.facets(sides), model.faces
    pairs = np.concatenate([faces.touching.nodes, faces.apart.nodes])
    links = np.concatenate([np.column_stack([facets[:, :-1].ravel(), facets[:, 1:].ravel()]), pairs])
    return len(np.unique(components(len(model.points), *links.T)[facets]))


def _is_even(load: Load, file: DesignFile) -> bool:
    """Whether it is the same everywhere. A pin, or a traction that follows the edge, may be meant for all."""
    varying = {name for part in load.components for name in reached(part, file.derived)}
    return not load.kind.uses_normal and not (load.kind.quantity == "stress" and varying & _PLACE)


def _spans_a_mouth(model: Model, sides: np.ndarray) -> bool:
    """Whether the group has the edge on both sides of a crack's mouth, and not the crack's own faces."""
    faces = model.faces
    nodes = model.facets(sides & ~faces.upper & ~faces.lower)
    pairs = np.concatenate([faces.touching.nodes, faces.apart.nodes])
    return bool(np.isin(pairs, nodes).all(axis=1).any())


def _turns_a_corner(model: Model, sides: np.ndarray) -> bool:
    """Whether two facets that meet lie at a sharp angle. Those of a line inside the body face both ways."""
    facets = model.surface(sides)
    normals = facets.normal.mean(axis=1)
    one = np.zeros(model.points.shape)
    one[facets.nodes] = normals[:, None]
    return bool((np.abs(np.einsum("fnx,fx->fn", one[facets.nodes], normals)) < _CORNER).any())
