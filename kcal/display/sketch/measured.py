"""The marks on a specimen: its loads and supports, and the reactions and ligament that were measured."""

from collections.abc import Mapping

import numpy as np

from kcal.analysis.measures import Measures, Reaction
from kcal.display.figures import COLOURS
from kcal.display.notation import symbol
from kcal.display.sketch.drawn import Outline
from kcal.display.sketch.marks import LOAD, arrows, draw_loads, draw_supports, hole_of, places_on, triangle
from kcal.display.sketch.outline import edges_of, paths_of
from kcal.display.sketch.sheet import Pen
from kcal.specimen.design import Design

REACTION, LIGAMENT = COLOURS[2], "#a0309a"
_CLEAR, _ARROW, _TURN = 11.0, 28.0, 11.0  # points: a support's symbol, a force, and the radius of a moment
_LABEL = 12.0  # points that a load's name takes


def mark_outline(pen: Pen, drawn: Outline) -> None:
    """In the outline's plane."""
    for layer in (draw_supports, draw_loads, _reactions, _ligament):
        layer(pen, drawn)


def mark_faces(
    pen: Pen, design: Design, measures: Measures | None, marks: Mapping[str, np.ndarray], axes: np.ndarray
) -> None:
    """Those of a solid, on paper or in space: `axes` are the ways of x, y and z there."""
    for support in design.file.support:
        for at, out, _ in marks[support.on]:
            triangle(pen, at, out / (np.linalg.norm(out) or 1.0), "all")
    for name, is_pin in {load.on: load.kind.key == "pin" for load in design.file.load}.items():
        rows = marks[name]
        if is_pin:  # a hole has room for one arrow
            rows = rows.mean(axis=0)[None, [0, 2, 2]]
            rows[:, 1] /= np.linalg.norm(rows[:, 1]) or 1.0
        if rows[:, 2].any():
            outermost = np.argsort(-rows[:, 0] @ rows[:, 1].mean(axis=0))  # which bears the name
            arrows(pen, rows[outermost], name, LOAD)
    for reaction in measures.reactions if measures else ():
        if reaction.force and any(reaction.force):
            at, out, _ = marks[reaction.on].mean(axis=0)
            force = np.array([[at + 20 * pen.point * out, out, reaction.force @ axes]])
            arrows(pen, force, reaction.on, REACTION)


def _ligament(pen: Pen, drawn: Outline) -> None:
    """From the tip to the nearest boundary; or straight ahead, where the design's own ligament is shorter."""
    if not (measures := drawn.measures):
        return
    start, tip = paths_of(drawn)[0][-2:]
    ahead = (tip - start) / np.linalg.norm(tip - start)
    reaches = np.isclose(measures.ligament, np.hypot(*measures.edge))
    step = np.array(measures.edge if reaches else (measures.ligament, 0)) @ [ahead, ahead[::-1] * [-1, 1]]
    pen.line([tip, tip + step], LIGAMENT, 0.9, dashes=(3, 2))
    pen.arrow(tip + step - 7 * pen.point * step / measures.ligament, tip + step, LIGAMENT, 0.9)
    words = f"ligament {measures.ligament:.4g}"
    if abs(step[1]) > abs(step[0]):
        pen.text(tip + 0.75 * step, words, (1.2, 0), color=LIGAMENT)
    else:
        pen.text(tip + 0.1 * step, words, (np.sign(step[0]), -1.4 if step[1] >= 0 else 1.4), color=LIGAMENT)


def _reactions(pen: Pen, drawn: Outline) -> None:
    """Beside each support its force and its moment, as multiples of a load that is a force."""
    for reaction in drawn.measures.reactions if drawn.measures else ():
        at, out = _seat(pen, drawn, reaction)
        if reaction.force is None or reaction.moment is None:
            pen.text(at, "reaction: needs a solve", out, color=REACTION)
            continue
        force, moment = np.array(reaction.force[:2]), reaction.moment[1 if drawn.design.file.wrap else 2]
        if force.any():
            name = _amount(drawn, float(np.linalg.norm(force)), is_moment=False)
            arrows(pen, np.array([[at, out, force]]), name, REACTION)
        if moment:
            centre = at + (_room(force, out) + _TURN) * pen.point * out
            _turn(pen, centre, np.sign(moment))
            words = _amount(drawn, abs(moment), is_moment=True)
            pen.text(centre - [0, (_TURN + 2) * pen.point], words, (0, -1), color=REACTION, style="italic")


def _seat(pen: Pen, drawn: Outline, reaction: Reaction) -> tuple[np.ndarray, np.ndarray]:
    """A place just outside the support, near its centre, and the way out from there."""
    xy, normals = places_on(edges_of(drawn, drawn.drawing.groups[reaction.on]), drawn, pen.point)
    if hole := hole_of(xy, normals):
        force = np.array((reaction.force or (0.0, 0.0))[:2])
        way = force / np.linalg.norm(force) if force.any() else np.array([1.0, 0.0])
        return hole[0] + (hole[1] + 2 * pen.point) * way, way
    nearest = np.linalg.norm(xy - reaction.at[:2], axis=1).argmin()
    clear = _CLEAR + (_ARROW + _LABEL) * any(load.on == reaction.on for load in drawn.design.file.load)
    return xy[nearest] + clear * pen.point * normals[nearest], normals[nearest]


def _room(force: np.ndarray, out: np.ndarray) -> float:
    """The points that a force and its name take, in the direction `out`."""
    if not force.any():
        return 0.0
    return _ARROW * abs(out @ force) / float(np.linalg.norm(force)) + 30 * abs(out[0]) + 12 * abs(out[1])


def _amount(drawn: Outline, size: float, *, is_moment: bool) -> str:
    Y = drawn.design.file.Y
    if Y.load_kind == "force":
        return f"{size / abs(drawn.load):.3g} {symbol(Y.load)}{'·mm' if is_moment else ''}".removeprefix("1 ")
    return f"{size / 1e3:.4g} N·m" if is_moment else f"{size:.5g} N"


def _turn(pen: Pen, centre: np.ndarray, sense: float) -> None:
    """Three quarters of a circle with a head, anticlockwise for `sense` 1."""
    angles = -np.pi / 2 + sense * np.linspace(0.25, 1.75, 28) * np.pi
    arc = centre + _TURN * pen.point * np.column_stack([np.cos(angles), np.sin(angles)])
    pen.line(arc[:-2], REACTION, 1.1)
    pen.arrow(arc[-5], arc[-1], REACTION, 1.1)
