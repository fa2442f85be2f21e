"""The rules that a point of a growth-rate curve must meet."""

from typing import Any

from kcal.calibration.sources.interface import KSource
from kcal.common.numerics import Array
from kcal.lives.answers.limits import least_ligament
from kcal.specimen.design import Design

FLAGS = {
    "range": "outside the calibration's range",
    "marked": "that their table marks as invalid",
    "no growth": "where the crack does not grow",
    "no K": "where the faces stay locked or shut, so that K does not cycle",
    "short crack": "with a crack shorter than 4 (K_max/τ_0.3)²",
    "ligament": "with too short a ligament for their plastic zone",
    "net stress": "with too high a net stress",
}
"""Why a point is invalid, by the flag's name."""


def yield_bounds(
    design: Design, size: Any, K_max: Any, strength: float, length: Any, net: Any
) -> dict[str, tuple[Any, Any]]:
    """For each rule on plasticity, a demand and the capacity that it may not exceed, in mm or MPa.

    `strength` is τ_0.3 in shear, else σ_0.2. The ligament has this `length`, and the `net` stress if known.
    Shear: l ≥ 4 (K/τ)², ligament ≥ 5.6 (K/τ)² and net stress ≤ τ/2 (Lenkovskyi 2015, eq. 3.29).
    M(T): W − 2a ≥ 1.25 P/(B σ). C(T), and any other opening specimen: ligament ≥ (4/π)(K/σ)² (ASTM E647).
    """
    ligament = (least_ligament(K_max, strength, design.mode), length)
    if design.mode == "I":
        if design.handbook == "centre_crack" and net is not None:
            return {"net stress": (net, strength / 1.25)}
        return {"ligament": ligament}
    bounds = {"short crack": (4e3 * (K_max / strength) ** 2, size), "ligament": ligament}
    return bounds if net is None else bounds | {"net stress": (net, strength / 2)}


def yielding(
    design: Design, source: KSource, size: Array, load: Array, K_max: Array, strength: float
) -> dict[str, Array]:
    """For each rule of `yield_bounds`, the points that break it. What was measured goes before a formula."""
    if source.measured:
        ligament, per_load = source.measured(size)
        net = per_load * abs(load)
    else:
        lam = size / design.length
        ligament, net = design.ligament(lam), design.net_stress(lam, load, source.friction or 0.0)
    bounds = yield_bounds(design, size, K_max, strength, ligament, net)
    return {name: demand > capacity for name, (demand, capacity) in bounds.items()}
