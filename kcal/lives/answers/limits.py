"""What is asked of a crack besides its life: its strength, and the largest that is safe."""

from dataclasses import replace
from typing import Any

import numpy as np

from kcal.calibration.sources.interface import KSource
from kcal.common.errors import InputError
from kcal.common.given import used
from kcal.common.numerics import Array, bisection
from kcal.lives.solver.crack import GrowingCrack
from kcal.lives.solver.grow import grow
from kcal.lives.solver.path import Path
from kcal.material.file import Material
from kcal.material.laws.opening import flow_limit

_SMALLEST = 1e-6  # mm
_BREAKING = 0.202  # a fifth, with room for the error of a measured ligament


def residual_strength(crack: GrowingCrack, sizes: Array) -> Array:
    """The load that breaks the crack in one pull, at each of `sizes`; infinite without a toughness.

    It is a magnitude. Where K has a sign, the pull may go either way that the loading does.
    """
    crack, body = replace(crack, target=np.inf), crack.geometry
    pulls = [
        (np.sign(load) if body.signed else 1, 0.0 if body.superposed else R) for load, R in crack.extremes
    ]

    def breaks(load: Array) -> Any:
        rates = [crack.rates(crack.tips(sizes, way * load, R, one_pull=True)) for way, R in pulls]
        return np.isinf(rates).any(axis=(0, 1))

    K = np.abs(body.unit_K(sizes)).max(axis=0)
    K = np.where(K > 0, K, 1.0)  # a locked crack has no K, and no load breaks it
    low, high = 1e-6 / K, 1e4 / K  # MPa√m: no material is weaker or tougher
    possible = breaks(high)
    if possible.any():
        low = bisection(breaks, low, high, 3e-11)[0]
    return np.where(possible, low, np.inf)


def yield_stress(crack: GrowingCrack, material: Material | None) -> float | None:
    """The stress at which the section flows in the crack's mode, if the law or the material gives one."""
    c = crack.constants
    if crack.heat:
        return float(np.interp(crack.heat.temperature[-1], c["T"], c["yield_stress"]))
    if "flow_stress" in c:
        return flow_limit(crack.geometry.modes, crack.geometry.tearing, c)
    own = (
        (material.yield_stress if crack.geometry.mode == "I" else material.shear_yield) if material else None
    )
    return c.get("yield_stress", own)


def collapse_load(crack: GrowingCrack, material: Material | None, sizes: Array) -> Array:
    """The load at which the `checked_section` yields, at each of `sizes`; infinite if there is none."""
    body, limit = crack.geometry, yield_stress(crack, material)
    if not (limit and checked_section(crack, material)):
        return np.full(sizes.shape[1], np.inf)
    net = body.net_stress(sizes if body.front else sizes[0]) if body.net_stress else 0.0
    gross = body.unit_stress(sizes[0]) if body.unit_stress else 0.0
    if np.any(gross > net):
        used("--nominal-stress")
    return limit / np.maximum(net, gross) * np.ones(sizes.shape[1])


def checked_section(crack: GrowingCrack, material: Material | None) -> str | None:
    """The section whose yielding can be judged: 'net', or only the 'gross' one, or none."""
    body = crack.geometry
    if not yield_stress(crack, material):
        return None
    return "net" if body.net_stress else "gross" if body.unit_stress else None


def ligament_at(body: KSource, sizes: Array) -> Array | None:
    """In mm: the one measured on the model, or else the rest of the body's length."""
    if body.measured:
        return body.measured(sizes if body.front else sizes[0])[0]
    return body.length - sizes[0] if body.length else None


def limit_met(crack: GrowingCrack, path: Path) -> str | None:
    """Why a curved front left its calibration: 'break-through', 'depth', 'length' or 'shape'.

    A crack that has crossed four fifths of the way to the surface ahead counts as breaking through.
    """
    body, last = crack.geometry, path.sizes[:, -1:]
    front = body.calibration.design_file.front if body.calibration else None
    if path.stop != "range" or not front or front.outside:
        return None
    edge = "depth" if path.size >= crack.end[0] else body.front.edge(last[:, 0]) if body.front else None
    ligament = ligament_at(body, last)
    thin = ligament is not None and ligament[0] <= _BREAKING * (path.size + ligament[0])
    return "break-through" if edge and thin else edge


def least_ligament(K_max: Any, strength: float, mode: str) -> Any:
    """The shortest ligament in mm for small-scale yielding: (4/π)(K/σ_0.2)² in opening (ASTM E647), and
    5.6 (K/τ_0.3)² in shear (Lenkovskyi 2015, eq. 3.29)."""
    return 1e3 * (4 / np.pi if mode == "I" else 5.6) * (K_max / strength) ** 2


def safe_size(crack: GrowingCrack, life: float) -> float | None:
    """The largest first size that lasts `life` cycles, or None if even the smallest in range does not.

    Found by bisection from the safe side. The end of the range counts as the end of the life.
    """

    def lasts(start: float) -> bool:
        return grow(replace(crack, start=start, cycles=life)).stop in ("cycles", "arrest")

    low = max(crack.geometry.size_range[0], _SMALLEST)
    high = crack.end[0] / crack.geometry.shape[0]
    if high <= low:
        raise InputError(f"the last size must be above {low:g} mm, where the range begins; give a larger one")
    # K may fall again further on, but no size beyond one that breaks at once is safe to overlook.
    trials = np.geomspace(low, high, 2000)
    each = replace(crack, start=trials)  # type: ignore[arg-type]
    rates = each.rates(each.top_tips(crack.geometry.first_sizes(trials)))
    if (broken := ~np.isfinite(rates).all(axis=0)).any():
        high = float(trials[np.argmax(broken)])
    tolerance = 1e-9 if crack.block.count.size == 1 else 1e-5
    safe = float(bisection(lambda start: not lasts(float(start)), low, high, tolerance)[0])
    return safe if safe > low or lasts(low) else None
