"""The views of a solved field, ready for any screen: the whole specimen, the tip, the front and the faces."""

import dataclasses
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from kcal.calibration.drafting import viewpoint
from kcal.display.fields.colours import Scale, covering, plateau, round_scale, scale_between
from kcal.display.fields.faces import FaceMap
from kcal.display.fields.nodal import NodalField
from kcal.display.fields.request import COMPONENTS, Request
from kcal.display.fields.sections import Patch, behind, section, skin_patch
from kcal.display.fields.shapes import Shape, contour, flattened, joined
from kcal.display.figures import length_label, round_step
from kcal.fem.wireframe import edges_of, screen
from kcal.specimen.front import front_curve

MARKS = {"loads": "#0091e6", "supports": "#1a1a1a", "reactions": "#009e73", "ligament": "#8fd400"}
LINES = {"edges": ("#2b2b2b", 0.3, 1.0), "outline": ("#000000", 1.0, 1.9), "plastic": ("#00b8c4", 1.0, 3.0)}
LINES |= {kind: (colour, 1.0, 5.0) for kind, colour in MARKS.items()} | {"front": ("#00c853", 1.0, 3.0)}
"""The colour, opacity and width in pixels of each kind of line."""

_HEAD_ON = np.array([0.0, 0.0, 1.0])
_STRAIN = 0.05  # that a magnification shows
_MARGIN = 0.7  # of a solid's crack's lesser half axis: how far the panel of its plane reaches beyond it
_COVERED = {
    "whole": 0.995,
    "tip": 0.99,
    "front": 0.97,
}  # the share of a panel's area that its colour scale covers


@dataclass(frozen=True)
class Panel:
    """One view, from the direction `eye` and with no perspective. It first shows `field`.

    `notes` are words for a figure, each with its place and the way in which it stands off from that.
    """

    name: str
    title: str
    surface: Shape
    lines: Mapping[str, Shape]
    scales: Mapping[str, Scale]
    field: str
    magnify: float
    eye: np.ndarray
    up: int = 1  # the axis that points upward
    notes: Mapping[str, np.ndarray] = dataclasses.field(default_factory=dict)

    @property
    def flat(self) -> bool:
        """Whether it lies in a plane, and is seen head on."""
        return not np.ptp(self.surface.points[:, 2])

    @property
    def caption(self) -> str:
        """The title, and how the shape is deformed."""
        shape = f"displacements × {self.magnify:g}" if self.magnify else "undeformed"
        return self.title if self.name in ("front", "faces") else f"{self.title}; {shape}"

    @property
    def axes(self) -> np.ndarray:
        """Rows: the screen's right, its up, and the way to the eye."""
        return screen(self.eye, self.up)

    @property
    def box(self) -> tuple[np.ndarray, np.ndarray]:
        """The centre in space of what is drawn, and its size along `axes` with a margin."""
        shapes = [self.surface, *(line for kind, line in self.lines.items() if kind in MARKS)]
        seen = np.vstack([shape.moved(self.magnify) for shape in shapes]) @ self.axes.T
        size = np.ptp(seen, axis=0)
        return (seen.min(axis=0) + size / 2) @ self.axes, size + 0.02 * size[:2].max()


def _panel(name: str, title: str, patch: Patch, labels: Mapping[str, str], request: Request) -> Panel:
    surface, lines, fitting = patch.surface, dict(patch.lines), patch.fitting
    areas, share, scales = surface.areas, _COVERED[name], {}
    # A component that symmetry makes zero must not have its rounding spread over the whole scale.
    least = 1e-3 * covering(surface.values["von_mises"], areas, share)
    for field, label in labels.items():
        values, signed = surface.values[field], field in (*COMPONENTS, "principal")
        values = values if signed else np.abs(values)  # between nodes a parabola may dip below zero
        high = values.max() if field == "displacement" else max(covering(values, areas, share), least)
        low = min(-covering(-values, areas, share), -least) if signed else None
        usual = plateau(values, areas) if field != "displacement" else 0.0
        scales[field] = round_scale(label, values, high, low, usual if abs(usual) > least else 0.0)
        if request.limits and field == request.field:
            scales[field] = scale_between(label, values, *request.limits)
    if request.yield_stress:
        lines["plastic"] = contour(surface, "von_mises", request.yield_stress, fitting)
    lines = {
        kind: line for kind, line in lines.items() if len(line.cells) and (request.edges or kind != "edges")
    }
    magnify = fitting if request.magnify is None else request.magnify
    return Panel(name, title, surface, lines, scales, request.field, magnify, _HEAD_ON)


def _front_line(whole: NodalField) -> Shape:
    edges = edges_of(whole.points, [whole.facets(whole.model.faces.upper)]).nodes
    return flattened(whole.shape, edges[whole.on_front[edges].all(axis=1)], 6)


def whole_panel(
    whole: NodalField, marks: Mapping[str, Shape], closing: float, labels: Mapping[str, str], request: Request
) -> Panel:
    """The specimen with its `marks`, or cut open. `closing` is the share of its width that a notch loses."""
    patch, title, (eye, up) = (
        skin_patch(whole.shape, 4),
        "Whole specimen",
        viewpoint(whole.condensed.geometry),
    )
    if whole.front is not None:
        patch = Patch(patch.surface, {**patch.lines, "front": _front_line(whole)})
    if cut := request.cut:  # without the part that is nearer to the eye
        nearer = np.eye(3)[cut.axis] * np.sign(eye)
        height = behind(whole, cut.at * np.abs(nearer), nearer)
        rest, face = patch.where(height), section(whole, height)
        lines = {**rest.lines, **{kind: joined(rest.lines[kind], own) for kind, own in face.lines.items()}}
        patch, title, eye = (
            Patch(joined(rest.surface, face.surface), lines),
            f"Cut at {cut}",
            eye + 0.7 * nearer,
        )
    patch = Patch(patch.surface, {**patch.lines, **marks})
    panel = replace(_panel("whole", title, patch, labels, request), eye=eye, up=up)
    if request.magnify is None and closing:  # or the arms would be drawn through each other
        return replace(panel, magnify=min(panel.magnify, max(round_step(0.75 / closing, 2), 1.0)))
    return panel


def tip_panel(
    whole: NodalField, across: Patch, radius: float, labels: Mapping[str, str], request: Request
) -> Panel:
    """The disc of `radius` mm round the tip, without its motion as a rigid body."""
    disc = across.where(lambda points: np.linalg.norm(points, axis=1) - radius)

    def turning(shape: Shape) -> np.ndarray:
        return np.cross([0.0, 0.0, 1.0], shape.points)

    weighted = turning(disc.surface) * disc.surface.areas[:, None]
    turned = (weighted * disc.surface.u).sum() / (weighted * turning(disc.surface)).sum()
    disc = disc.each(lambda shape: replace(shape, u=shape.u - turned * turning(shape)))
    front = whole.condensed.front
    where = "tip, at mid-thickness" if whole.model.dim == 3 else "tip"
    if front.phi is not None:
        where = f"front, at φ = {np.degrees(front.phi[front.middle]) % 360:.0f}°"
    panel = _panel("tip", f"Within {length_label(radius)} of the {where}", disc, labels, request)
    # Pure tearing moves nothing in this plane, and its rounding must not be magnified.
    strain = covering(disc.surface.values["von_mises"], disc.surface.areas, 0.5) / whole.condensed.elastic.E
    if request.magnify is None and panel.magnify * strain > 1:
        return replace(panel, magnify=round_step(_STRAIN / strain, 1))
    return panel


def front_panel(whole: NodalField, labels: Mapping[str, str], request: Request) -> Panel:
    """The plane of a solid's crack round its front, with u to the right and v upward."""
    assert whole.front is not None
    curve = front_curve(whole.condensed.design, whole.condensed.lam)
    axes, plane = np.array([curve.U, curve.V]), section(whole, behind(whole, curve.centre, curve.normal))
    plane = Patch(plane.surface, {**plane.lines, "front": _front_line(whole)}).laid_flat(curve.centre, axes)
    crack = (whole.points[np.isfinite(whole.faces["slip"]) | whole.on_front] - curve.centre) @ axes.T
    margin = _MARGIN * min(curve.a, curve.c)
    for way in np.vstack([np.eye(2), -np.eye(2)]):
        reach = (crack @ way).max() + margin
        plane = plane.where(lambda points, way=way, reach=reach: points[:, :2] @ way - reach)  # type: ignore[misc]
    phi = whole.front[:, 0]
    marked = np.arange(np.ceil(phi[0] / 45 - 1e-3) * 45, phi[-1] + 0.1, 45) + 0.0
    marked = np.arange(0.0, 360.0, 90.0) if np.ptp(phi) > 330 else marked  # a closed front
    places, ahead = curve.at(np.radians(marked)) - curve.centre, curve.shape(np.radians(marked))[0][:, 0]
    words = (f"{angle:g}°".replace("-", "−") for angle in marked)
    notes = dict(zip(words, np.stack([places, -ahead], axis=1) @ axes.T, strict=True))
    panel = _panel("front", "The crack's plane", plane, labels, request)
    return replace(panel, magnify=0.0, notes=notes)


def faces_panel(faces: FaceMap) -> Panel:
    """The map of the faces for a screen that has no axes; a narrow one of a through crack is stretched."""
    surface, title = faces.surface, "Crack faces"
    if faces.kind != "solid":
        (first, *_), (last, *_) = surface.points.min(axis=0), surface.points.max(axis=0)
        stretch = max(1.0, round_step((last - first) / np.ptp(surface.points[:, 1]) / 3, 2))
        title += f" from {round(first, 9) + 0.0:.4g} mm to the tip at {last:.4g} mm".replace("-", "−")
        title += f"; width × {stretch:g}" if stretch > 1 else ""
        surface = replace(surface, points=surface.points * [1, stretch, 1])
    field = "pressure" if "pressure" in faces.scales else list(faces.scales)[-1]
    return Panel("faces", title, surface, {}, faces.scales, field, 0.0, _HEAD_ON)
