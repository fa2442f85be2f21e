"""The sketch's marks as lines on the solved specimen."""

from collections import defaultdict
from typing import Any

import numpy as np
from scipy.spatial import KDTree

from kcal.analysis.measures import Measures
from kcal.calibration.drafting import face_marks, in_plan
from kcal.common.units import bare_unit
from kcal.display.fields.nodal import NodalField
from kcal.display.fields.shapes import Shape, flattened, joined
from kcal.display.figures import INK
from kcal.display.notation import symbol
from kcal.display.sketch.drawn import Drawn
from kcal.display.sketch.marks import LOAD, across
from kcal.display.sketch.measured import LIGAMENT, REACTION, mark_faces, mark_outline
from kcal.fem.reactions import in_space
from kcal.fem.wireframe import edges_of
from kcal.specimen.format import DesignFile

_KINDS = {LOAD: "loads", INK: "supports", REACTION: "reactions", LIGAMENT: "ligament"}
_ACROSS = 330  # points that the specimen's longer side stands for
_PIECES = 8  # of a line, so that it can follow a tube


class _Recorder:
    """A `Pen` that keeps its strokes by their kind, and drops the words."""

    def __init__(self, point: float) -> None:
        self.point = point
        self.strokes: dict[str, list[np.ndarray]] = {}

    def line(self, xy: Any, colour: str = INK, width: float = 0.5, **style: Any) -> None:
        ends = np.stack([xy[:-1], xy[1:]], axis=1)
        self.strokes.setdefault(_KINDS[colour], []).append(ends[~np.isnan(ends).any(axis=(1, 2))])

    def shape(self, xy: Any, fill: str, width: float = 0.7) -> None:
        self.line(np.vstack([xy, xy[:1]]))

    def arrow(self, tail: np.ndarray, head: np.ndarray, colour: str = INK, width: float = 0.5) -> None:
        back = 6 * self.point * (tail - head) / np.linalg.norm(tail - head)
        self.line([tail, head], colour)
        for side in 2.4 * self.point * across(back):
            self.line([head + back + side, head, head + back - side], colour)

    def text(self, at: Any, words: str, side: Any = (0, 0), **style: Any) -> None:
        """The key under the picture has the figures."""


def marks_on(whole: NodalField, load: float, measures: Measures) -> dict[str, Shape]:
    """Each kind of mark. A solid's loaded and held faces show their rims too."""
    design, lam, model = whole.condensed.design, whole.condensed.lam, whole.model
    pen, rims = _Recorder(np.ptp(whole.points, axis=0).max() / _ACROSS), defaultdict[str, list[Shape]](list)
    if design.is_solid:
        mark_faces(pen, design, measures, face_marks(design, model, whole.body, load), np.eye(3))
        for kind, group in (("loads", design.file.load), ("supports", design.file.support)):
            for each in group:
                edges = edges_of(whole.points, [whole.facets(model.boundaries[each.on])])
                rims[kind].append(flattened(whole.shape, edges.nodes[edges.sharp], 4))
    else:
        mark_outline(pen, Drawn(design, in_plan(design, lam, model), load, measures))
    return {kind: joined(_lifted(whole, np.vstack(own)), *rims[kind]) for kind, own in pen.strokes.items()}


def _lifted(whole: NodalField, ends: np.ndarray) -> Shape:
    """Segments that move with the nearest nodes. Those in an outline's plane lie on its outer surface."""
    model, points = whole.model, np.concatenate(np.linspace(ends[:, 0], ends[:, 1], _PIECES + 1, axis=1))
    if points.shape[1] == 3:
        nearest = KDTree(whole.points).query(points)[1]
    else:
        outer = np.unique(model.skins[-1])
        under = outer[KDTree(model.drawn[outer, :2]).query(points)[1]]
        depth, nearest = in_space(model.drawn)[under, 2], whole.own[under]
        points = model.coordinates.place(points[:, 0], points[:, 1], depth)
    starts = np.flatnonzero(np.arange(len(points)) % (_PIECES + 1) < _PIECES)
    return Shape(points, whole.u[nearest], np.column_stack([starts, starts + 1]), {})


def key_of(file: DesignFile, load: float, measures: Measures) -> dict[str, str]:
    """What each kind of mark stands for."""

    def listed(names: list[str]) -> str:
        return ", ".join(dict.fromkeys(names))

    amount = f"{symbol(file.Y.load).replace('_', '')} = {load:g} {bare_unit(file.Y.load_kind)}".replace(
        "-", "−"
    )
    return {
        "loads": f"loads on {listed([repr(each.on) for each in file.load])}, with {amount}",
        "supports": "supports: " + listed([f"'{each.on}' ({each.hold})" for each in file.support]),
        "reactions": "reactions at " + "; ".join(map(str, measures.reactions)).replace(" -", " −"),
        "ligament": measures.lines()[0].replace("Ligament", "ligament"),
    }
