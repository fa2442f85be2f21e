"""A solid as its sketch shows it, in plain numbers that a calibration can keep. Sizes are in mm."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from kcal.common.results import FrozenMap
from kcal.specimen.front import FrontCurve, front_curve

if TYPE_CHECKING:
    from kcal.analysis.survey import Survey
    from kcal.fem.whole import Whole

Lines = tuple[tuple[float, ...], ...]
"""Lines on paper, each as x, y, x, y, …"""

_MARKS = 9  # on a loaded or a held face


@dataclass(frozen=True)
class SolidDrawing:
    """Two pictures at `lam`: the whole solid from outside, and its section in the crack's plane."""

    lam: float
    sizes: tuple[float, ...]  # along x, y and z
    axes: tuple[float, ...]  # where a unit step along each of them leads on paper
    seen: Lines
    hidden: Lines
    crack: Lines
    marks: Mapping[str, Lines]  # on each named face: a place, its normal, and its traction over the largest
    section: Lines  # these three are in the crack's (−u, v), as seen from above
    section_crack: Lines
    ligament: tuple[float, ...]


def solid_drawing(survey: "Survey", load: float) -> SolidDrawing:
    """From the survey of a model in ten-node tetrahedra, under this load."""
    from kcal.fem import wireframe  # only a worker needs these
    from kcal.fem.slices import boundary
    from kcal.fem.whole import whole

    model, curve = survey.model, front_curve(survey.design, survey.lam)
    body, faces, (eye, paper) = whole(model), model.faces, _view(curve)
    outer = wireframe.skin_of(model, body, boundary(model) & ~faces.upper & ~faces.lower)
    crack = wireframe.loops(wireframe.rim(wireframe.skin_of(model, body, faces.upper)))
    near, far = wireframe.creases(outer, eye)
    section = wireframe.loops(wireframe.cut(outer, curve.centre, curve.normal))
    way, plane = survey.way, np.transpose([-curve.U, curve.V])
    ligament = way.start + np.outer([0, 1], way.edge @ way.frame[:2])
    return SolidDrawing(
        lam=survey.lam,
        sizes=_short(np.ptp(body.points, axis=0)),
        axes=_short(paper),
        seen=_lines(np.concatenate([near, wireframe.silhouette(outer, eye)]) @ paper),
        hidden=_lines(far @ paper),
        crack=_lines(loop @ paper for loop in crack),
        marks=FrozenMap({name: _lines(rows @ paper) for name, rows in _marks(survey, body, load).items()}),
        section=_lines((loop - curve.centre) @ plane for loop in section),
        section_crack=_lines((loop - curve.centre) @ plane for loop in crack),
        ligament=_short((ligament - curve.centre) @ plane),
    )


def _view(curve: FrontCurve) -> tuple[np.ndarray, np.ndarray]:
    """The way to the eye, and the projection (space, paper). The crack lies level, and its mouth in front."""
    upright = np.abs(curve.normal).argmax()
    deep = np.abs(np.where(np.arange(3) == upright, 0.0, curve.V)).argmax()
    up, front = np.eye(3)[upright], -np.sign(curve.V[deep]) * np.eye(3)[deep]
    eye = front + 0.55 * np.cross(up, front) + 0.45 * up
    eye, right = eye / np.linalg.norm(eye), np.cross(up, eye) / np.linalg.norm(np.cross(up, eye))
    return eye, np.transpose([right, np.cross(eye, right)])


def _marks(survey: "Survey", body: "Whole", load: float) -> dict[str, np.ndarray]:
    """For each loaded or held face, (place, normal, traction) at a few middle nodes that lie well apart."""
    from kcal.fem.model import weights

    model, file = survey.model, survey.design.file
    forces, found = np.tensordot(weights(load), next(iter(model.loadings.values())).forces, 1), {}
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
    return tuple(float(f"{value:.6g}") for value in np.ravel(values).round(9) + 0.0)


def _lines(lines: Iterable[np.ndarray]) -> Lines:
    return tuple(map(_short, lines))
