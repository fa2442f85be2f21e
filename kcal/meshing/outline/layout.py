"""A design's cracks, grooves and thickness as numbers, at one crack length."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from kcal.common.cautions import Caution
from kcal.common.errors import InputError
from kcal.meshing.resolution import Resolution
from kcal.specimen.cracks import track_of
from kcal.specimen.design import Design
from kcal.specimen.expressions import Expression
from kcal.specimen.format import Crack
from kcal.specimen.thickness import groove_shape, grooved_sides, thickness_at
from kcal.specimen.track import Ray, Track, track_through

_BENT_TIP = 0.0065  # of g³: the error of K_II/K that the straight end of a bend may bring
_SHORTEST_END = 3e-4  # of the crack's length; a shorter one needs elements too small for Gmsh
_AT_TIP = 1e-5  # of the crack's length; a notch that ends so near to a tip ends there


@dataclass(frozen=True)
class Slit:
    """A crack along `track`, straight at each tip. Between the two s of `notch` its faces never touch."""

    track: Track
    two_tips: bool
    notch: tuple[float, float]
    gauge: float | None
    zone: float = 0.0  # at each tip, this much of it is a strip-yield zone

    @property
    def real_tips(self) -> list[float]:
        """s where each strip-yield zone begins."""
        return [self.length - self.zone, self.zone][: 2 if self.two_tips else 1] if self.zone else []

    @property
    def is_cut(self) -> bool:
        """Whether it is notch from end to end, as a saw cut is."""
        return self.notch == (0.0, self.length)

    @property
    def notch_ends(self) -> tuple[float, ...]:
        """s at both ends of the notch, if that is a part of it."""
        return self.notch if self.notch[0] < self.notch[1] and not self.is_cut else ()

    @property
    def stops(self) -> list[float]:
        """s at which the faces need a node."""
        return [*self.notch_ends, *([] if self.gauge is None else [self.gauge]), *self.real_tips]

    def lengthened(self, zone: float) -> "Slit":
        """A straight crack with a strip-yield zone of `zone` mm ahead of each tip."""
        if not zone:
            return self
        if self.is_cut:
            raise InputError(
                "a strip-yield zone needs a crack beyond the notch; shorten crack.notch a little"
            )
        shift, gauge = zone * self.two_tips, self.gauge
        track = track_through(self.entry.place([[-shift, 0], [self.length + zone, 0]]), smooth=False)
        notch = (self.notch[0] + shift, self.notch[1] + shift)
        return Slit(track, self.two_tips, notch, None if gauge is None else gauge + shift, zone)

    def starting_at(self, mouth: np.ndarray) -> "Slit":
        """From a point just beside its start. What lay at the start still does, and the rest stays put."""
        track = self.track.starting_at(mouth)

        def moved(s: float) -> float:
            return max(track.length - (self.length - s), 0.0) if s > 1e-9 * self.length else 0.0

        notch = moved(self.notch[0]), moved(self.notch[1])
        return replace(
            self, track=track, notch=notch, gauge=None if self.gauge is None else moved(self.gauge)
        )

    @property
    def length(self) -> float:
        """Along its track, in mm."""
        return self.track.length

    @property
    def entry(self) -> Ray:
        """The frame at its start, in which a straight crack lies on n = 0."""
        first = self.track.pieces[0]
        return Ray(first.at(0.0), first.heading(0.0))

    @property
    def tips(self) -> list[Ray]:
        """A frame at each tip, pointing the way that the tip would grow."""
        last = self.track.pieces[-1]
        ahead = Ray(last.at(last.length), last.heading(last.length))
        return [ahead, Ray(self.entry.origin, -self.entry.direction)] if self.two_tips else [ahead]

    def holds(self, xy: np.ndarray) -> np.ndarray:
        """Which points lie on the crack."""
        return self.track.locate(xy)[0]


@dataclass(frozen=True)
class Layout:
    """What the mesher needs of `design` at `lam`."""

    design: Design
    lam: float
    resolution: Resolution
    slits: tuple[Slit, ...]
    notes: tuple[Caution, ...] = ()  # warnings of how its outline was understood

    def value(self, expression: Expression, xy: np.ndarray | None = None) -> Any:
        """One of the design's formulas, at points of the outline if given."""
        if xy is None:
            return float(self.design.value(expression, self.lam))
        return self.design.value(expression, self.lam, x=xy[..., 0], y=xy[..., 1]) + np.zeros(xy.shape[:-1])

    @property
    def tip(self) -> Ray:
        """The tip whose K is reported."""
        return self.slits[0].tips[0]

    @property
    def turns(self) -> bool:
        """Whether some crack is kinked or curved."""
        return any(slit.track.turns for slit in self.slits)

    @property
    def mirrored(self) -> bool:
        """Whether the mesh is its own mirror image in y = 0. Round a crack that turns it cannot be."""
        return self.design.file.mirror and not self.turns

    @property
    def sides(self) -> int:
        """Grooved surfaces: two on a plate, of which the model holds one, and one on a tube."""
        return grooved_sides(self.design)

    @property
    def narrow_groove(self) -> bool:
        """Whether the groove is left out of the mesh, and only shortens the front."""
        groove = self.design.file.groove
        return groove is not None and not (self.resolution.is_3d or groove.in_plane_models)

    def thickness(self, xy: np.ndarray, zone: str | None = None) -> np.ndarray:
        """The whole thickness in mm that the body, or `zone`, would have at these points."""
        n = None if self.narrow_groove else self.tip.local(xy)[..., 1]
        return thickness_at(self.design, self.lam, xy, zone, n)

    @property
    def grooved(self) -> bool:
        """Whether a groove is cut at the tip, be it meshed or not."""
        wall, neck = self._wall_and_neck
        return (wall - neck) / self.sides >= 1e-4 * wall

    @cached_property
    def _wall_and_neck(self) -> tuple[float, float]:
        file = self.design.file
        wall = float(self.value(file.thickness, self.tip.origin))
        return wall, float(self.value(file.groove.neck, self.tip.origin)) if file.groove else wall

    @property
    def root_width(self) -> float:
        """The width of the rounded root of the groove over the neck under it; infinite if none is meshed."""
        marks = self._groove_marks
        return 2 * marks[1] * self.sides / self._wall_and_neck[1] if marks else math.inf

    def groove_lines(self) -> list[float]:
        """Distances from the crack plane at which element edges must run along the groove."""
        if not (marks := self._groove_marks):
            return []
        pieces = self.resolution.times(1 if self.resolution.is_3d else 2)
        lines = np.interp(np.arange(1, pieces * (len(marks) - 1) + 1) / pieces, range(len(marks)), marks)
        return lines.tolist()

    @cached_property
    def _groove_marks(self) -> list[float]:
        """From the crack plane to itself, to the end of the root, to the groove's edge, and beyond."""
        if self.design.file.groove is None or self.narrow_groove or not self.grooved:
            return []
        wall, neck = self._wall_and_neck
        depth = (wall - neck) / self.sides
        shape = groove_shape(self.design, self.lam)
        arc, edge = shape.arc, shape.half_width(depth)
        # Beyond the groove, stress spreads from the neck into the wall over about twice the groove's depth.
        return [0.0, *([arc] if edge > 1.1 * arc else []), edge, edge + min(2 * depth, wall / self.sides)]


def lay_out(design: Design, lam: float, resolution: Resolution) -> Layout:
    """Evaluate the design's cracks at `lam`."""
    design.require_lam(lam)
    slits = tuple(_slit(design, crack, lam, resolution) for crack in design.file.crack)
    layout = Layout(design, lam, resolution, slits)
    if layout.turns:
        _require_room_to_turn(layout)
    return layout


def _slit(design: Design, crack: Crack, lam: float, resolution: Resolution) -> Slit:
    track, offset = track_of(design, crack, lam)
    if design.file.mirror and not track.turns and track.polyline[:, 1].any():
        raise InputError("with mirror = true every straight crack must lie on y = 0; move it or drop mirror")
    bounds = _BENT_TIP * resolution.growth**3, _SHORTEST_END * track.length
    if crack.tips == 2 and track.turns:
        track = track.reversed().with_straight_end(*bounds).reversed()
    track = track.with_straight_end(*bounds)

    first, last = design.notch(crack, lam, track.length)
    slack = _AT_TIP * track.length
    if max(abs(first), abs(last - track.length)) < slack:
        first, last = 0.0, track.length
    elif not 0 <= first <= last < track.length - slack or (crack.tips == 2 and first < slack):
        raise InputError(f"at λ = {lam:g} the crack is no longer than its notch; take a larger λ")
    gauge = None if crack.gauge is None else float(design.value(crack.gauge, lam)) - offset
    if gauge is not None and not 0 <= gauge < track.length:
        raise InputError(
            f"at λ = {lam:g} crack.gauge is not on the crack; give its distance from crack.start"
        )
    return Slit(track, crack.tips == 2, (first, last), gauge)


def _require_room_to_turn(layout: Layout) -> None:
    if layout.design.file.wrap:
        raise InputError("a crack in a tube cannot turn; keep it straight, or model a flat plate")
    if layout.design.is_imported_mesh:
        raise InputError("a crack cannot turn in an imported mesh; give the outline as a .geo script")
    if layout.grooved:
        raise InputError("a crack that turns would leave its grooves; give groove.neck the full thickness")
