"""A source of K: all that a life or a reduction knows of the cracked body."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np

from kcal.calibration.loops import SAME_RATIO, WIDEST_RATIOS, Loops
from kcal.calibration.model import Calibration
from kcal.calibration.shapes.front import GrowingFront
from kcal.common.cautions import Caution
from kcal.common.errors import InputError
from kcal.common.numerics import Array
from kcal.common.units import bare_unit
from kcal.material.tip import Opening, TipCycle
from kcal.specimen.design import Design
from kcal.specimen.forms.body import CrackedBody
from kcal.specimen.weight import Weights

FARTHEST = 1e9
"""mm. A crack in an unbounded body that gets this far has nothing to stop it."""


@dataclass(frozen=True, kw_only=True)
class KSource(CrackedBody):
    """A cracked body with the origin of its K, how good that is, and under which conditions it holds."""

    name: str
    origin: str = ""
    """What a material file says that it was reduced with."""
    about: str = ""
    """The same for people, with its authority or its error."""
    dimensions: tuple[str, ...] = ()
    """Those on which K rests, as text."""
    error: float = 0.0
    """The relative error of K."""
    unit_error: Callable[[Array], Array] | None = None
    """The error of `unit_K` in its own unit, from a source that knows it size by size."""
    compliance: Callable[[Array], Any] | None = None
    """Displacement over load, to any constant factor."""
    tearing: float = 0.0
    """K_III/K_II in mode II+III."""
    friction: float | None = None
    """None where it plays no part."""
    frictionless: "KSource | None" = None
    """The same source at f = 0, if this one rubs and reaches that."""
    loops: Loops | None = None
    """What rubbing faces make of a load cycle, if that was calibrated."""
    weights: Weights | None = None
    """The weight functions, from a source that has solved its crack."""
    gain: Callable[[Array], Array] | None = None
    """The growth of each size for each mm that the law gives, where K is not that at the size's own end."""
    K_residual: Callable[[Array], Array] | None = None
    """K_I of a residual stress with open faces, at each of the growing sizes."""
    strip: Opening | None = None
    """δ from a calibrated strip-yield zone."""
    fixed_load: float | None = None
    """The only load at which K holds, if it is not in proportion to the load."""
    compressive: bool = False
    """K was found under a negative load, whose magnitude is then the peak."""
    signed: bool = False
    """`unit_K` is negative where the load shuts the crack, so it holds under loads of both signs."""
    design: Design | None = None
    """That of a source which has solved its crack."""
    calibration: Calibration | None = None
    front: GrowingFront | None = None
    """That of a calibration over λ and aspect. `net_stress` and `measured` then take both sizes."""
    aspect: float | None = None
    """a/c of a curved front that keeps its shape."""
    notes: tuple[Caution, ...] = ()
    """Cautions that every use of this source repeats as warnings."""

    @property
    def mode(self) -> str:
        """The mode of the first growing size."""
        return self.modes[0]

    @property
    def shear(self) -> bool:
        """Whether the crack slides or tears, rather than opens."""
        return self.mode != "I"

    @property
    def sense(self) -> float:
        """The sign of the load under which K was found."""
        return -1.0 if self.compressive else 1.0

    @property
    def superposed(self) -> bool:
        """Whether K is a sum of parts, so that a negative load may find the crack open."""
        return self.signed or self.K_residual is not None

    def first_sizes(self, size: Any) -> Array:
        """The growing sizes at the start, stacked, from the first size that the user gives."""
        return self.front.first_sizes(size) if self.front else np.multiply.outer(self.shape, size)

    def second_axis(self, sizes: Array) -> Array | None:
        """An ellipse's other half axis at these growing sizes."""
        if self.front:
            return self.front.c(sizes)
        return sizes[1] if len(sizes) > 1 else sizes[0] / self.aspect if self.aspect else None

    def covers(self, size: Any) -> Array:
        """Which sizes are inside the range."""
        return (size >= self.size_range[0] * (1 - 1e-9)) & (size <= self.size_range[1] * (1 + 1e-9))

    def require_inside(self, size: Any, name: str) -> None:
        """Refuse a size, or any of several, outside the range."""
        (low, high), sizes = self.size_range, np.atleast_1d(size)
        if (outside := sizes[~self.covers(sizes)]).size:
            raise InputError(
                f"{name} {outside[0]:g} mm is outside the range of {self.name}, "
                f"{self.size_name} = {low:.6g} to {high:.6g} mm; give a size inside it"
            )
        if self.front:
            self.front.require_inside(size)

    def require_load(self, load: Any, tolerance: float) -> None:
        """Refuse loads whose magnitude misses the only one at which K holds, by a relative `tolerance`."""
        if self.fixed_load is not None and not np.allclose(load, abs(self.fixed_load), rtol=tolerance):
            fixed = f"{self.fixed_load:g} {bare_unit(self.load_kind)}"
            raise InputError(f"{self.name} holds only at a load of {fixed}; give that, or calibrate at yours")

    def K(self, size: Any, load: Any) -> Array:
        """K in MPa√m of a crack with one size; NaN outside the range, where nothing is extrapolated."""
        return np.where(self.covers(size), self.unit_K(np.clip(size, *self.size_range)) * load, np.nan)

    def tips(self, size: Array, load: Array, ratio: Array) -> TipCycle:
        """What a growth law needs to know of these cycles of a crack with one size."""
        unit_K = self.K(size, 1.0)
        if self.loops:
            unit_K, ratio = self.loops.cycle(size, unit_K, ratio)
        K_max, R, stress = self.at_tip(size, unit_K, self.residual_at(size), load, ratio)
        return TipCycle(K_max, R, size, stress, self.mode, strip=self.strip)

    def residual_at(self, sizes: Array) -> Array:
        """`K_residual`, or zero without one."""
        return self.K_residual(sizes) if self.K_residual else np.broadcast_to(0.0, np.shape(sizes))

    def at_tip(
        self, size: Array, unit_K: Array, residual: Array, load: Any, R: Any
    ) -> tuple[Array, Any, Any]:
        """K_max, K_min/K_max and the nominal stress at a tip with this `unit_K`, between `load` and R `load`.

        A residual K adds to both ends of the cycle, and to the stress as the load of the same K would.
        Either end may open the tip further; if neither opens it, K_max and the ratio are zero.
        """
        K_max = unit_K * load
        if self.superposed:
            ends = K_max + residual, R * K_max + residual
            K_max = np.maximum(np.maximum(*ends), 0.0)
            R = np.divide(np.minimum(*ends), K_max, out=np.zeros_like(K_max), where=K_max > 0)
            load = np.divide(K_max, np.abs(unit_K), out=np.zeros_like(K_max), where=unit_K != 0)
        return K_max, R, self.unit_stress(size) * load if self.unit_stress else None

    def rubbing_cautions(self, R: Array) -> Iterator[Caution]:
        """Where the ΔK of rubbing faces is in doubt, under cycles of these load ratios."""
        known = self.loops.covers(R) if self.loops else np.zeros(R.shape, bool)
        if self.friction and (missing := R[~known & (R > -1 + 1e-9)]).size:
            span = " to ".join(dict.fromkeys(f"{end:.3g}" for end in (missing.min(), missing.max())))
            yield (
                Caution(
                    "friction-memory",
                    "friction has memory: at R > −1 the ΔK of rubbing faces is not the (1 − R) K_max taken "
                    f"here; calibrate with a --ratio that covers {span}",
                )
            )
        for low, high in pairwise(self.loops.ratios if self.loops else ()):
            if high - low > WIDEST_RATIOS and np.any((low + SAME_RATIO < R) & (high - SAME_RATIO > R)):
                yield Caution(
                    "ratio-interpolated",
                    f"ΔK is interpolated from R = {low:g} to {high:g}; calibrate at ratios between them",
                )
