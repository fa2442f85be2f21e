"""Loads and supports as the sketch shows them."""

from dataclasses import dataclass

import numpy as np

from kcal.calibration.model import Calibration
from kcal.display.notation import symbol
from kcal.display.outline import edges_of, traced
from kcal.display.svg import COLOURS, INK, Frame, arcs, arrow, label, polyline, stroke, text_width
from kcal.specimen.format import Load, Support

_FORCE, _SHEAR = 30.0, 18.0  # pixels: an arrow toward or away from an edge, and one along it
_DOWN = np.array([1, -1])  # takes a direction in the outline to one in pixels


@dataclass(frozen=True)
class Mark:
    """Markup, and points that it reaches, in pixels."""

    markup: str
    reach: np.ndarray


def _places(edges: np.ndarray, spacing: float) -> tuple[np.ndarray, np.ndarray]:
    """Points about `spacing` mm apart on these edges, and the outward normals there."""
    xy, normals = traced(edges)
    # From the middle outward, so that a symmetric edge is marked symmetrically.
    off_centre = np.linalg.norm(xy - (xy.min(axis=0) + xy.max(axis=0)) / 2, axis=1)
    kept, free = [], np.ones(len(xy), bool)
    while free.any():
        kept.append(np.where(free, off_centre, np.inf).argmin())
        free &= np.linalg.norm(xy - xy[kept[-1]], axis=1) > spacing
    return xy[kept], normals[kept]


def support_marks(calibration: Calibration, support: Support, frame: Frame) -> list[Mark]:
    """Hatching on a fixed edge, a heavy line on a rigid one, and otherwise triangles."""
    edges, hold = edges_of(calibration, calibration.drawing.groups[support.on]), support.hold
    if hold == "rigid":
        return [Mark(stroke(arcs(frame(edges)), INK, 3.5), frame(edges[:, 0]))]
    marks = []
    for xy, normal in zip(*_places(edges, (6 if hold == "all" else 16) / frame.scale), strict=True):
        at, out = frame(xy), normal * _DOWN if normal.any() else np.array([0.0, 1.0])
        if hold != "all":
            axis = np.eye(2)["xy".index(hold)]
            out = axis * (np.sign(out @ axis) or 1.0)
        side = np.array([-out[1], out[0]])
        hatch, triangle = (
            [at, at + 7 * (out + side)],
            [at, at + 9 * out + 5 * side, at + 9 * out - 5 * side, at],
        )
        shape = np.array(hatch if hold == "all" and normal.any() else triangle)
        marks.append(Mark(stroke(polyline(shape), INK, 0.8, fill=INK if hold == "all" else "none"), shape))
    return marks


def load_marks(calibration: Calibration, load: Load, frame: Frame) -> list[Mark]:
    """The arrows of one load with its name, on each half of a mirrored design on which it acts."""
    edges = edges_of(calibration, calibration.drawing.groups[load.on], whole=False)
    halves = (
        {"both": [1, -1], "upper": [1], "lower": [-1]}[load.half] if calibration.design_file.mirror else [1]
    )
    marks, copies = [], 1
    if len(halves) == 2 and not edges[..., 1].min() and load.force and not _force(calibration, load)[1]:
        # The two halves meet and push the same way: they are one force of twice the size.
        edges, halves, copies = edges_of(calibration, calibration.drawing.groups[load.on]), [1], 2
    for half in halves:
        # Only "both" mirrors the load itself; one on the lower half is given as it acts there.
        mirror = np.array([1, half])
        own = edges if load.half == "both" or half > 0 else edges[:, [1, 0, 2]] * mirror
        xy, normals, vectors, name = _applied(calibration, load, own, 22 / frame.scale, copies)
        if load.half == "both":
            xy, normals, vectors = xy * mirror, normals * mirror, vectors * mirror
        sizes = np.linalg.norm(vectors, axis=1)
        if (shown := sizes > 0.2 * sizes.max()).any():
            marks.append(
                _arrows(frame(xy[shown]), normals[shown] * _DOWN, vectors[shown] * _DOWN / sizes.max(), name)
            )
    return marks


def _force(calibration: Calibration, load: Load, factor: float = 1.0) -> np.ndarray:
    lam, Q = calibration.drawing.lam, factor * calibration.load
    return np.array([calibration.design.value(part, lam, Q) for part in load.force or load.pin or ()])


def _applied(
    calibration: Calibration, load: Load, edges: np.ndarray, spacing: float, copies: int
) -> tuple[np.ndarray, np.ndarray, np.ndarray, str]:
    """Where the load's arrows stand, the normals and the load's direction there, and its name."""
    design, lam, Q = calibration.design, calibration.drawing.lam, calibration.load
    xy, normals = _places(edges, spacing / (8 if load.pin else 1))
    name = symbol(design.file.Y.load)

    def amount(size: float, doubled: float, unit: str) -> str:
        steady = np.isclose(size, doubled)
        return f"{size:.4g} {unit}" if steady else f"{size / abs(Q):.3g} {name}".removeprefix("1 ")

    if load.traction is not None:
        at = dict(zip(("x", "y", "nx", "ny"), np.hstack([xy, normals]).T, strict=True))
        parts = [design.value(part, lam, Q, **at) + np.zeros(len(xy)) for part in load.traction[:2]]
        return xy, normals, np.stack(parts, axis=1), name
    if load.torque is not None:
        torque, doubled = (design.value(load.torque, lam, k * Q) for k in (1, 2))
        lever = 0 * xy + [1, 0] if design.file.wrap else (xy - xy.mean(axis=0))[:, ::-1] * [-1, 1]
        return xy, normals, torque * lever, amount(abs(torque), abs(doubled), "N·m")
    force, doubled = (copies * _force(calibration, load, k) for k in (1, 2))
    if load.pin is not None:  # one arrow, onward from where the pin bears
        centre = (xy.min(axis=0) + xy.max(axis=0)) / 2
        reach = np.linalg.norm(xy - centre, axis=1).mean() / (np.linalg.norm(force) or 1.0)
        xy, normals = (centre + reach * force)[None], force[None] / (np.linalg.norm(force) or 1.0)
    return (
        xy,
        normals,
        0 * xy + force,
        amount(float(np.linalg.norm(force)), float(np.linalg.norm(doubled)), "N"),
    )


def _arrows(places: np.ndarray, normals: np.ndarray, steps: np.ndarray, name: str) -> Mark:
    """Arrows outside the body, in pixels; the first is labelled."""
    parts, ends = [], []
    for at, out, step in zip(places, normals, steps, strict=True):
        way = step / np.linalg.norm(step)
        if out.any() and abs(way @ out) < 0.3:
            line, away = at + 8 * out + np.outer([-0.5, 0.5], _SHEAR * step), out
            ends.append((line.mean(axis=0), away))
        else:
            away = way if way @ out > 0 else -way
            line = at + np.outer([0, 1] if way @ out > 0 else [-1, 0], _FORCE * step)
            ends.append((at + _FORCE * np.linalg.norm(step) * away, away))
        parts.append(arrow(line[0], line[1], COLOURS[0], 1.5))
    half = np.array([text_width(name) / 2 + 4, 10])
    at = ends[0][0] + ends[0][1] * half
    parts.append(label(at[0], at[1], name, fill=COLOURS[0], font_style="italic"))
    return Mark("".join(parts), np.vstack([*(end for end, _ in ends), at - half, at + half]))
