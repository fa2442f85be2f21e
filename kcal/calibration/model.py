"""A calibration: Y, K and the signals anywhere inside its range. Using one needs no mesher."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from kcal.calibration.accuracy import mesh_error_between, scale_words, scales_at, shares
from kcal.calibration.domain import SLACK
from kcal.calibration.fit import Fit
from kcal.calibration.record import CalibrationRecord
from kcal.calibration.signals import inverted, sampled, slope, why_no_inverse
from kcal.calibration.summary import summary
from kcal.common.errors import InputError, require_known
from kcal.common.numerics import Array
from kcal.common.results import Block
from kcal.common.units import SQRT_MM, bare_unit, quantity
from kcal.specimen.design import declared


@dataclass(frozen=True)
class Calibration(CalibrationRecord):
    """Y of one specimen against λ, f and any dimensions that it is over. Its fields are those of its file.

    `points` are the ones asked for; `extra_points` were added to pin the fit down between them.
    Unless `proportional`, Y holds only at `load`. It is that of one `loading`; `under` gives any others.
    Its methods take arrays, and the value of each variable by its name: `Y(0.5, alpha=30)`. `friction` may be
    left out where only one was calibrated.
    """

    def Y(
        self,
        lam: Any,
        friction: float | None = None,
        aspect: Any = None,
        *,
        mode: str | None = None,
        **at: Any,
    ) -> Any:
        """Y of the specimen's own mode or, with its sign, of the `mode` I, II or III."""
        require_known("mode", [mode or "I"], ("I", "II", "III"))
        return self._value(
            self._output(f"Y_{mode}") if mode else self.fit, lam, friction, aspect=aspect, **at
        )

    def Y_c(self, lam: Any, friction: float | None = None, aspect: Any = None, **at: Any) -> Any:
        """Y at the surface point of a curved front, defined as Y is: with a, and not with c."""
        return self._value(self._output("Y_c"), lam, friction, aspect=aspect, **at)

    def K(
        self,
        size: Any,
        load: Any,
        friction: float | None = None,
        aspect: Any = None,
        *,
        mode: str | None = None,
        **at: Any,
    ) -> Any:
        """K in MPa√m, in the mode of `Y`, at a crack `size` in mm and a `load` in its bare unit."""
        lam, K_per_Y = self._loaded(size, load, aspect=aspect, **at)
        return self.Y(lam, friction, aspect, mode=mode, **at) * K_per_Y

    def K_c(self, size: Any, load: Any, friction: float | None = None, aspect: Any = None, **at: Any) -> Any:
        """The same at the surface point."""
        lam, K_per_Y = self._loaded(size, load, aspect=aspect, **at)
        return self.Y_c(lam, friction, aspect, **at) * K_per_Y

    def T(self, size: Any, load: Any, friction: float | None = None, **at: Any) -> Any:
        """The T-stress in MPa."""
        lam, K_per_Y = self._loaded(size, load, **at)
        root = np.sqrt(np.pi * _numbers(size, "length", "size")) * SQRT_MM
        return self._value(self._output("Y_T"), lam, friction, **at) * K_per_Y / root

    def compliance(self, lam: Any, friction: float | None = None, aspect: Any = None, **at: Any) -> Any:
        """Displacement over load, in mm/N, rad/(N·m) or mm/MPa."""
        return self._value(self.compliance_fit, lam, friction, aspect=aspect, **at)

    def signal(self, name: str, lam: Any, friction: float | None = None, **at: Any) -> Any:
        """What "potential", "compliance" or a gauge reads at λ, in the unit that `signals` gives."""
        return self._value(self._signal(name), lam, friction, **at)

    def sensitivity(self, name: str, lam: Any, friction: float | None = None, **at: Any) -> Any:
        """The change of that signal per mm of the crack's size."""
        if self.range.lam[0] == self.range.lam[1]:
            raise InputError("a sensitivity needs a range of λ, and this calibration has one; calibrate more")
        fit, (lam, f, at) = self._signal(name), self._place(lam, friction, at)
        return slope(fit, lam, f, **at) / self.family.length(at)

    def lam_from_compliance(self, compliance: Any, friction: float | None = None, **at: Any) -> Any:
        """The λ at which the specimen has this compliance: the inverse of `compliance`."""
        return self.lam_from_signal("compliance", compliance, friction, **at)

    def lam_from_signal(self, name: str, reading: Any, friction: float | None = None, **at: Any) -> Any:
        """The λ at which that signal has this reading: the inverse of `signal`."""
        fit, (_, f, at) = self._signal(name), self._place(self.range.lam[0], friction, at)
        if reason := why_no_inverse(name, fit := fit.fixed(at), self.range.lam, f):
            raise InputError(reason)
        lam, curve = sampled(fit, self.range.lam, f)
        found, inside = inverted(reading := np.asarray(reading, dtype=float), lam, curve)
        if not inside.all():
            raise InputError(
                f"the {name} {reading[~inside].flat[0]:g} is outside the calibration's "
                f"{curve[0]:.5g} to {curve[-1]:.5g}; check its unit and E, or calibrate a wider range of λ"
            )
        return found

    def Y_absolute_error(self, lam: Any, friction: float | None = None, aspect: Any = None, **at: Any) -> Any:
        """The estimated error of `Y`, in its own units: that of the mesh plus that of the fit."""
        lam, f, at = self._place(lam, friction, {"aspect": aspect, **at})
        scale = scales_at(self, lam, f, at)["Y"]
        return self.errors[0] * scale if at else mesh_error_between(self, lam, f) + self.fit.between * scale

    Y_error = Y_absolute_error
    """The same. The `Y_error` of a point or of a `Solution` differs from it, in being relative."""

    def misses(self) -> Array:
        """Those of the `fits`, as (fit, point), at the points and then the extra points."""
        return np.array([shares(self)[name][0] for name in self.fits])

    @cached_property
    def mesh_errors(self) -> list[float]:
        """The largest error of the mesh, for each of the `fits`."""
        count = None if self.range.over else len(self.points)
        return [float(shares(self)[name][1][:count].max()) for name in self.fits]

    @property
    def errors(self) -> tuple[float, ...]:
        """Those of the `fits` anywhere in the range, of mesh and fit together."""
        return tuple(
            mesh + fit.between for mesh, fit in zip(self.mesh_errors, self.fits.values(), strict=True)
        )

    @property
    def error(self) -> float:
        """The largest of the `errors`."""
        return max(self.errors)

    @property
    def errors_are_of(self) -> str:
        """What they are shares of."""
        return scale_words(self)

    def checked_friction(self, friction: float | None) -> float:
        """The coefficient, refused if it is out of range or, where there is a choice, missing."""
        return self.range.checked_friction(friction)

    def blocks(self) -> list[Block]:
        """The table of Y, and the formulas ready to copy."""
        blocks = [block for each in self.each_loading() for block in summary(each)]
        return blocks + (["Wrote " + ", ".join(self.files)] if self.files else [])

    def _output(self, name: str) -> Fit:
        if fit := {**self.fits, **self.outputs}.get(name):
            return fit
        remedy = (
            "its points have none" if self.outputs else "calibrate with --over, or read it from the points"
        )
        raise InputError(f"this calibration holds no fit of {name}; {remedy}")

    def _signal(self, name: str) -> Fit:
        if self.range.aspect:
            raise InputError(f"one {name} cannot give both a and c; calibrate with one --aspect")
        if name == "compliance":
            return self.compliance_fit
        if not self.signals:
            raise InputError(f"this calibration holds no fit of '{name}'; calibrate again")
        require_known("signal", [name], self.signals)
        return self.signals[name].fit

    def _value(self, fit: Fit, lam: Any, friction: float | None, /, **given: Any) -> Any:
        lam, f, at = self._place(lam, friction, given)
        return fit(lam, f, **at)

    def _place(
        self, lam: Any, friction: float | None, given: dict[str, Any]
    ) -> tuple[Any, float, dict[str, Any]]:
        """λ, f and the variables, all inside the range."""
        at, lam, (low, high) = self._variables(given), _numbers(lam, "number", "λ"), self.range.lam
        if (outside := ~((lam >= low - SLACK) & (lam <= high + SLACK))).any():
            length = np.ravel(self.family.length(at))[0]
            raise InputError(
                f"λ = {lam[outside].flat[0]:g} is outside the calibration's range, {low:g} to {high:g} "
                f"({self.size_name} from {low * length:g} to {high * length:g} mm); calibrate a wider one"
            )
        for name, value in at.items():
            lams, values = np.broadcast_arrays(lam, value)
            if (outside := ~self.range.covers(name, lams, values)).any():
                raise InputError(
                    f"{name} {values[outside].flat[0]:g} at λ = {lams[outside].flat[0]:g} is outside the "
                    f"calibration's range, {self.holds()}; calibrate a wider one"
                )
        return lam, self.checked_friction(friction), at

    def _variables(self, given: dict[str, Any]) -> dict[str, Any]:
        """Each in its bare unit. Another dimension may be given only as it is."""
        given, kinds = {name: x for name, x in given.items() if x is not None}, declared(self.design_file)
        require_known("dimension", given, kinds)
        at = {name: _numbers(value, kinds[name].kind, name) for name, value in given.items()}
        for name, (low, high) in self.range.over.items():
            if name not in at:
                article = "an" if name[0] in "aeiou" else "a"
                raise InputError(
                    f"this calibration depends on {name}; give {article} {name} from {low:g} to {high:g}"
                )
        for name in at.keys() - self.range.over.keys():
            if name in self.following or np.any(at[name] != self.dimensions[name]):
                raise InputError(
                    f"{name} is no variable of this calibration; calibrate with --over {name}=LIST"
                )
        return {name: at[name] for name in self.range.over}

    def _loaded(self, size: Any, load: Any, /, **given: Any) -> tuple[Any, Any]:
        """λ and K/Y, under a load at which the calibration holds."""
        size, load = _numbers(size, "length", "size"), _numbers(load, self.load_kind, "load")
        made_at = f"{self.load:g} {bare_unit(self.load_kind)}"
        if not (self.proportional or np.allclose(load, self.load, rtol=1e-6, atol=0)):
            raise InputError(
                f"this calibration has a gap or a steady load, and holds only at {made_at}; "
                "calibrate again with --load at the load that you need"
            )
        if np.any(load * self.load < 0):
            raise InputError(f"this calibration was made at {made_at}; give a load of that sign")
        at = self._variables(given)
        lam = size / self.family.length(at)
        return lam, self.family.K_per_Y(lam, load, at)


def _numbers(value: Any, kind: str, name: str) -> np.ndarray:
    """A number, an array of them, or text with a unit."""
    return np.asarray(quantity(value, kind, name) if isinstance(value, str) else value, dtype=float)
