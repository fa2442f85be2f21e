"""The stages of a path in a plane, and the design whose cracks follow them."""

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from kcal.calibration.fitting.curve import signed_sum
from kcal.growth.plan import GrowthPlan, Place, Stage
from kcal.specimen.cracks import track_of
from kcal.specimen.design import Design
from kcal.specimen.format import Crack
from kcal.specimen.track import Track, track_through

_BEGUN = 2e-4  # of its length: a calibration starts with the kink begun, since K jumps there
_CLOSE = 1e-4  # of its length: how closely the formula of a span follows the steps


@dataclass(frozen=True)
class Head:
    """One tip, as it was solved at `xy`. Lengths are in mm and angles in radians.

    It goes on from `aim`, a slightly better place, toward `heading`; at a `corner` that is a kink.
    `drive` is K in that direction, in MPa√m.
    """

    xy: Place
    aim: Place
    heading: float
    curvature: float
    corner: bool
    drive: float
    ligament: float


@dataclass(frozen=True)
class PathStage(Stage):
    """K of the first tip in MPa√m, and every tip in the order of the model's fronts."""

    K_I: float
    K_II: float
    heads: tuple[Head, ...]


def cracks_along(plan: GrowthPlan, stages: Sequence[PathStage], ends: Sequence[Place]) -> tuple[Crack, ...]:
    """The design's cracks as they have grown over `stages`, and on to the tips' `ends`."""
    lam, cracks = plan.first / plan.design.length, []
    for crack, tips in zip(plan.design.file.crack, _tips_of(plan.design), strict=True):
        first, offset = track_of(plan.design, crack, lam)
        ahead, *behind = (_trail([s.heads[i] for s in stages], ends[i]) for i in tips)
        points = [*(behind[0][::-1] if behind else []), *_points(first), *ahead]
        start, *via, tip = points
        shift = _track(points).locate(first.at(0.0)[None])[1].item()
        notch = plan.design.notch(crack, lam, first.length)
        gauge = None if crack.gauge is None else plan.design.value(crack.gauge, lam) - offset + shift
        slit = (notch[0] + shift, notch[1] + shift) if notch[0] < notch[1] else 0.0
        cracks.append(Crack(start, tip, crack.tips, slit, gauge, tuple(via), smooth=True))
    return tuple(cracks)


def _tips_of(design: Design) -> Iterator[range]:
    """The indices of each crack's tips, among those of all."""
    ends = np.cumsum([crack.tips for crack in design.file.crack])
    return (range(end - crack.tips, end) for crack, end in zip(design.file.crack, ends, strict=True))


def _points(track: Track) -> list[Place]:
    """Points that give this track again. Its two ends stand twice, like its corners, when it grows."""
    return [(x, y) for piece in track.pieces for x, y in piece.at(piece.knots).tolist()]


def _trail(heads: Sequence[Head], end: Place) -> list[Place]:
    """Where one tip has been on its way to `end`, with each corner twice.

    The straight step after a kink ends in a slight corner too, at which a spline would ring.
    """
    better = _bettered(heads, end)
    kinks = {head.xy for head in heads if head.corner}
    corners = kinks | {later for earlier, later in itertools.pairwise(better) if earlier in kinks}
    *passed, _ = better
    doubled = [better[xy] for xy in passed for _ in range(1 + (xy in corners and xy != heads[0].xy))]
    return [*doubled, end] if doubled else []


def _bettered(heads: Sequence[Head], end: Place) -> dict[Place, Place]:
    """For each place at which a tip was solved, in order, the one through which its path runs."""
    better: dict[Place, Place] = {}
    for head in heads:
        better.setdefault(head.xy, head.aim)
    return better | {end: end}


def _track(points: Sequence[Place]) -> Track:
    return track_through(np.array(points), smooth=True)


def design_along(plan: GrowthPlan, stages: Sequence[PathStage]) -> Design:
    """The design whose cracks, at each size, cover as much of their paths as they did at that stage.

    Formulas that were written for the first crack's line do not hold on a path that has left it.
    """
    file, sizes = plan.design.file, np.array([stage.size for stage in stages])
    cracks, turns, ends = [], False, [head.xy for head in stages[-1].heads]
    for crack, tips in zip(cracks_along(plan, stages, ends), _tips_of(plan.design), strict=True):
        track = _track([crack.start, *crack.via, crack.tip])  # type: ignore[list-item]
        span = ["0", "0"]
        for end, index in zip((1, 0), tips, strict=False):
            heads = [stage.heads[index] for stage in stages]
            better = _bettered(heads, ends[index])
            s = track.locate(np.array([better[head.xy] for head in heads]))[1]
            if heads[0].corner and s[-1] != s[0]:
                s += np.copysign(_BEGUN * track.length, s[-1] - s[0]) * (sizes[-1] - sizes) / np.ptp(sizes)
            span[end] = _broken_line(file.Y.size, sizes, s, _CLOSE * track.length)
        cracks.append(replace(crack, span=(span[0], span[1]), via=crack.via if track.turns else ()))
        turns |= track.turns
    through = (sizes[-1] + stages[-1].heads[0].ligament) / plan.design.length
    Y = replace(file.Y, mode="I" if plan.opens else "II", limits=(plan.design.lam_limits[0], through))
    if turns or Y.mode != file.Y.mode:
        Y = replace(Y, handbook=None, ligament=None, net_stress=None, limits_about="")
        file = replace(file, reference=None, rule=(), sketch=())
    return replace(plan.design, file=replace(file, Y=Y, crack=tuple(cracks)))


def _broken_line(name: str, x: np.ndarray, y: np.ndarray, slack: float) -> str:
    """A formula in `name` for straight lines through as few of the points as keep within `slack` of all."""
    kept = [0, len(x) - 1]
    while (misses := np.abs(np.interp(x, x[kept], y[kept]) - y)).max() > slack:
        kept = sorted([*kept, int(misses.argmax())])
    slopes = np.diff(y[kept]) / np.diff(x[kept])
    terms = ["", f"*{name}", *(f"*max(0, {name} - {knot:.10g})" for knot in x[kept[1:-1]])]
    return signed_sum(np.array([y[0] - slopes[0] * x[0], slopes[0], *np.diff(slopes)]), terms, 10)
