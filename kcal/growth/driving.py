"""What drives a growing crack: K along its way, as a source of K for the life solver.

Nothing here knows a law or counts a cycle. The steps ask the life's own crack how fast each point grows, and
the life solver then counts along the sizes that they have reached.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any, Protocol

import numpy as np

from kcal.calibration.loops import Loop, Loops
from kcal.calibration.sources.calibrated import measured_between
from kcal.calibration.sources.interface import KSource
from kcal.calibration.sources.published import nominal_stress, plastic_reserve
from kcal.common.numerics import Array
from kcal.lives.solver.crack import GrowingCrack
from kcal.specimen.design import Design
from kcal.specimen.weight import Weight, Weights


class RateFunction(Protocol):
    """mm/cycle of points that have this K in MPa√m under the plan's load, on a crack of this size in mm.

    Their residual K is that of the source of K, plus any `excess`. A rate is zero below a threshold, infinite
    at fracture, and NaN beyond a table.
    """

    def __call__(self, K: Any, size: float, excess: Any = 0.0) -> Array: ...


@dataclass(frozen=True)
class Driving:
    """What a life needs of the crack at one `size`, under the load at which it was solved; mm and MPa√m.

    `K` drives the first tip or, if it were the same all along a front, would give that its mean rate. The
    `highest` K of any tip or point breaks the crack. `travel` is how far the tip has gone, or the front on
    average. The `loops` of rubbing faces are in shares of `K`.
    """

    size: float
    K: float
    highest: float
    travel: float = 0.0
    ligament: float = np.inf
    net_stress: float | None = None
    compliance: float = 1.0
    proportional: bool = True
    loops: tuple[Loop, ...] = ()
    weight: Weight | None = None


def source_along(
    design: Design, mode: str, load: float, friction: float, states: Sequence[Driving]
) -> KSource:
    """K between `states` of rising size, which were solved under `load`."""
    sizes, last = np.array([state.size for state in states]), states[-1]
    unit_K, compliance = (
        _between(sizes, np.array([getattr(state, name) for state in states]) / scale)
        for name, scale in (("K", abs(load)), ("compliance", 1.0))
    )
    stress = 1.0 if design.load_kind == "stress" else nominal_stress(design)
    measured, reserve = _measured(states, abs(load)), plastic_reserve(design)
    front, cracks = design.file.front, design.file.crack
    reach = (0.0, last.size + min(last.ligament, 1e3 * last.size))
    two_tips = bool(cracks) and cracks[0].tips == 2
    return KSource(
        name=f"the grown crack of {design.name}",
        origin=f"calibration of {design.name}",
        unit_K=unit_K,
        gain=_gain(sizes, np.array([state.travel for state in states])),
        modes=(mode,),
        load_kind=design.load_kind,
        size_name=design.file.Y.size,
        size_range=(sizes[0], max(last.size, sizes[0] * (1 + 1e-9))),
        unit_stress=None if stress is None else lambda a: stress,
        net_stress=measured and (lambda a: measured(a)[1] / reserve(a / design.length)),
        measured=measured,
        compliance=compliance,
        friction=friction if friction or mode != "I" else None,
        loops=_loops(states, sizes, unit_K(sizes)),
        weights=Weights(sizes, tuple(state.weight for state in states), reach, two_tips),
        fixed_load=None if all(state.proportional for state in states) else load,
        compressive=load < 0,
        design=design,
        embedded=bool(front and not front.outside),
    )


def rates_of(crack: GrowingCrack, load: float) -> RateFunction:
    """The mean rates of that crack's loading, whose source of K was solved under `load`."""
    body = replace(crack.geometry, gain=None)

    def rate(K: float, size: float, excess: float) -> float:
        share = max(K, 0.0) / abs(load)
        own = float(body.unit_K(np.array(size)))
        loops = body.loops and body.loops.scaled(share / own if own else 0.0)
        residual = body.K_residual and (lambda a: body.residual_at(a) + excess)
        point = replace(body, unit_K=lambda a: np.full(a.shape, share), loops=loops, K_residual=residual)
        return float(replace(crack, geometry=point).mean_rates(np.full((1, 1), size))[0, 0])

    def rates(K: Any, size: float, excess: Any = 0.0) -> Array:
        return (
            np.vectorize(rate, otypes=[float])(K, size, excess) if body.covers(size) else np.nan * np.array(K)
        )

    return rates


def _between(sizes: Array, values: Array) -> Callable[[Array], Array]:
    """A curve without overshoot, which is exact for a power of the size and may fall to zero."""
    from scipy.interpolate import PchipInterpolator

    if len(sizes) == 1:
        return lambda a: np.full(np.shape(a), values[0])
    small = 1e-3 * np.abs(values).max() or 1.0
    curve = PchipInterpolator(np.log(sizes), np.arcsinh(values / small))
    return lambda a: small * np.sinh(curve(np.log(np.clip(a, sizes[0], sizes[-1]))))


def _gain(sizes: Array, travels: Array) -> Callable[[Array], Array] | None:
    """The growth of the size for each mm of travel, unless the two are the same."""
    from scipy.interpolate import PchipInterpolator

    if np.allclose(sizes - sizes[0], travels):
        return None
    slope = PchipInterpolator(sizes, travels).derivative()
    return lambda a: 1 / np.maximum(slope(np.clip(a, sizes[0], sizes[-1])), 1e-6)


def _measured(states: Sequence[Driving], load: float) -> Callable[[Array], tuple[Array, Array]] | None:
    if any(state.net_stress is None for state in states):
        return None
    sizes, ligaments, stresses = np.array([(s.size, s.ligament, s.net_stress) for s in states]).T
    return measured_between(sizes, ligaments, stresses / load)


def _loops(states: Sequence[Driving], sizes: Array, unit_K: Array) -> Loops | None:
    if not states[0].loops:
        return None
    peak, trough = np.array([[(loop.peak, loop.trough) for loop in s.loops] for s in states]).T * unit_K
    return Loops(sizes, np.array([loop.ratio for loop in states[0].loops]), unit_K, peak.T, trough.T)
