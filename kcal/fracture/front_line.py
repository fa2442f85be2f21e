"""Coordinates about the line of a front, and the splines in which K along it is written."""

from dataclasses import dataclass

import numpy as np

from kcal.fem.model import Front, FrontLine
from kcal.fem.reactions import in_space

_AT_ONCE = 512  # points; their distances to all the samples then stay in the processor's cache


@dataclass(frozen=True)
class Located:
    """Points seen from their nearest place on the line: x₁ ahead of it and x₂ above it, in its `frames`."""

    along: np.ndarray
    x1: np.ndarray
    x2: np.ndarray
    frames: np.ndarray
    turning: np.ndarray  # the rate at which the frame turns along x₃ there, κ/(1 + κ x₁)


def locate(line: FrontLine, points: np.ndarray) -> Located:
    """For `points` as (point, space). Between samples the line is taken as their osculating circles."""
    samples, points = line.points - line.points[0], in_space(points) - line.points[0]
    half_squares = (samples**2).sum(axis=1) / 2
    batches = np.array_split(points, 1 + len(points) // _AT_ONCE)
    nearest = np.concatenate([(batch @ samples.T - half_squares).argmax(axis=1) for batch in batches])

    frames, kappa = line.frames[nearest], line.curvature[nearest]
    x1, x2, x3 = np.einsum("pij,pj->ip", frames, points - samples[nearest])
    # Seen from the circle's centre, in units of its radius. A point at that centre has no frame of its own.
    out, round_ = np.maximum(1 + kappa * x1, 0.05), kappa * x3
    radius = np.hypot(out, round_)
    cos, sin = (out / radius)[:, None], (round_ / radius)[:, None]
    ahead, tangent = cos * frames[:, 0] + sin * frames[:, 2], cos * frames[:, 2] - sin * frames[:, 0]
    return Located(
        along=line.along[nearest] + x3 / radius,
        x1=x1 + x3 * round_ / (radius + out),
        x2=x2,
        frames=np.stack([ahead, frames[:, 1], tangent], axis=1),
        turning=kappa / radius,
    )


def splines(line: FrontLine, along: np.ndarray, tearing: bool) -> np.ndarray:
    """The B-splines at these distances along the line, as (place, spline).

    About a plane of symmetry they are even, but odd for `tearing`. A plane of antisymmetry swaps that.
    """
    spans, (first, last) = line.spans, line.ends
    if not spans:
        return np.ones((len(along), 1))
    phase = np.interp(along, line.along, line.phase)
    phase = phase % spans if first == "joined" else np.clip(phase, 0, spans)
    away = np.abs(phase[:, None] - np.arange(-1, spans + 2))
    outer, inner = np.maximum(2 - away, 0), np.maximum(1 - away, 0)
    values = (outer * outer * outer - 4 * inner * inner * inner) / 6  # far faster than powers
    if first == "joined":
        return values @ np.eye(spans)[np.arange(-1, spans + 2) % spans]
    kept = np.ones(spans + 3, bool)
    for end, (beyond, on, inside) in ((first, (0, 1, 2)), (last, (-1, -2, -3))):
        if end != "free":
            odd = tearing == (end == "symmetric")
            values[:, inside] += (-1 if odd else 1) * values[:, beyond]
            kept[[beyond, on]] = False, not odd
    return values[:, kept]


def resampled(front: Front, K: np.ndarray, along: np.ndarray) -> np.ndarray:
    """K as (place, mode) at these distances `along` the front, from the spline through K at its nodes."""
    pairs = ([splines(front.line, at, mode == 2) for at in (along, front.along)] for mode in range(3))
    return np.column_stack(
        [new @ np.linalg.lstsq(old, own)[0] for (new, old), own in zip(pairs, K.T, strict=True)]
    )
