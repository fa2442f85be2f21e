"""Cracks that are kinked or curved."""

import math
from collections.abc import Iterator

from kcal.verification.rows import Row, peer_cases, row, solve


def arc() -> Iterator[Row]:
    """Crack along a circular arc

    With the half angle α, and the stress σ in every direction,
    K_I, |K_II| = σ √(πR sin α) (cos(α/2), sin(α/2))/(1 + sin²(α/2)).
    """
    for alpha in (20, 45, 90, 135):
        s, half = solve("arc", 0.5, {"alpha": alpha}), math.radians(alpha) / 2
        unit = s.K / s.Y / (1 + math.sin(half) ** 2)
        yield row(f"K_I, α = {alpha}°", s.K_I, unit * math.cos(half), "exact", 1e-3)
        yield row(f"K_II, α = {alpha}°", s.K_II, -unit * math.sin(half), "exact", 1e-3)


def kink() -> Iterator[Row]:
    """Kinked crack

    A crack of length 2a lies across the stress σ, with one kink of length b at the angle θ. At the kink's tip
    K = F σ √(πc), with 2c = 2a + b cos θ. The references are from an integral equation for a row of
    dislocations, and are good to 0.0001.
    """
    for case in peer_cases("kink"):
        share, theta, (F_I, F_II) = case["share"], case["theta"], case["values"]
        s, where = solve("kinked", 0.005, {"share": share, "theta": theta}), f"b/2a = {share}, θ = {theta}°"
        yield row(f"F_I, {where}", s, F_I, "dislocations", 1e-3)
        yield row(f"F_II, {where}", s.K_II / s.K * s.Y, F_II, "dislocations", 1e-3)
