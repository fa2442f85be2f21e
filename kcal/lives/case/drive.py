"""The loading that a case names: its block of cycles, its scale with crack size, and its temperature."""

from dataclasses import replace
from os import PathLike
from typing import Any

import numpy as np
from numpy.polynomial.polynomial import polyval

from kcal.calibration.sources.interface import KSource
from kcal.common.cautions import Caution
from kcal.common.errors import InputError, require_known
from kcal.common.given import unused, used
from kcal.common.numerics import elementwise
from kcal.common.units import bare_unit, positive, quantities, quantity, written_unit
from kcal.lives.case.body import load_on
from kcal.lives.case.file import LifeCase, names_a_file
from kcal.lives.loading.block import Scale, block_of
from kcal.lives.loading.rainflow import count_repeated, reversals
from kcal.lives.readers import Reader, read_scale, read_spectrum, read_thermal_cycle, scale_of
from kcal.lives.solver.crack import GrowingCrack
from kcal.material.file import Material
from kcal.material.laws.definition import Law
from kcal.material.tip import ThermalCycle
from kcal.tables import has_columns


def loaded(
    case: LifeCase, body: KSource, law: Law, material: Material | None, reader: Reader
) -> tuple[GrowingCrack, str]:
    """A crack in `body` under the loading of a case, as yet without constants; and that loading in words."""
    if sum(value is not None for value in (case.ratio, case.spectrum, case.thermal_cycle)) > 1:
        raise InputError("a ratio, a spectrum and a thermal cycle each fix R; give only one of them")
    if body.fixed_load is not None and (case.spectrum is not None or case.scale is not None):
        raise InputError(f"K from {body.name} is not in proportion to the load; give one constant load")
    if case.load is None and case.spectrum is None:
        raise InputError("the load is missing; give --load, the cycle's maximum")
    load = body.sense if case.load is None else load_on(body, case.load, any_sign=case.spectrum is not None)
    unused("it is that between the two temperatures of --temperature", "--phase")
    unit, heat = bare_unit(body.load_kind), None
    if case.spectrum is not None:
        if case.temperature is not None:
            raise InputError("the thermomechanical model is for one repeated cycle; leave the spectrum out")
        # A signal's cycles keep the order of their peaks, which lie on the side that opens the crack.
        up = -1.0 if body.signed and body.unit_K(body.first_sizes(body.size_range[0])).sum() < 0 else 1.0
        *ends, count, has_unit = spectrum_cycles(case.spectrum, case.load, up * load, body.load_kind, reader)
        low, high = np.sort(up * np.array(ends), axis=0)
        if case.load is None and not has_unit:
            reader.warnings.append(
                Caution("load-assumed", f"no load was given to scale the spectrum: 1 {unit} was taken")
            )
        words = f"blocks of {count.sum():,.10g} cycles between {low.min():.6g} and {high.max():.6g} {unit}"
    else:
        if case.thermal_cycle is not None:
            heat = read_thermal_cycle(case.thermal_cycle, reader, body.load_kind)
        R = heat.load[0] if heat else _ratio(case, body, material, reader)
        heat = _heat(case, R, heat)
        high, low, count = np.array([[load], [R * load], [1.0]])
        words = f"{load:.6g} {unit} at R = {R:.4g}"
        if heat:
            words += f", loaded from {heat.temperature[0]:g} to {heat.temperature[-1]:g} °C"
    body = _with_stresses(case, body, abs(load))
    account_for_stress(law, body)
    if body.tearing:
        words += f"; mode III is {body.tearing:.4g} times that"
    scale, body, how = _scale(case.scale, body, reader)
    if body.loops and np.any(-low > high):
        reader.warnings.append(
            Caution(
                "cycle-turned-over",
                "a cycle below R = −1 was turned over, as if the faces rubbed alike both ways",
            )
        )
    block = block_of(high, low, count, shear=body.shear, prestressed=body.superposed)
    return GrowingCrack(geometry=body, law=law, block=block, scale=scale, heat=heat), words + how


def _ratio(case: LifeCase, body: KSource, material: Material | None, reader: Reader) -> float:
    if case.ratio is not None:
        if (R := quantity(case.ratio, "number", "ratio")) > 1 or (R == 1 and case.phase is None):
            raise InputError(f"the ratio is {R:g}; R = minimum/maximum load must be below 1")
        return R
    if body.ratio is not None:
        return body.ratio
    if material and material.ratio and material.ratio[0] == material.ratio[1]:
        R, whose = material.ratio[0], f", at which {material.name} was tested"
    else:
        R, whose = 0.0, ""
    if case.material is not None or case.law is not None or case.rates is not None:
        reader.warnings.append(Caution("ratio-assumed", f"no ratio was given: R = {R:.4g} was taken{whose}"))
    return R


def spectrum_cycles(
    source: Any, given: Any, load: float, kind: str, reader: Reader
) -> tuple[Any, Any, Any, bool]:
    """The maxima, minima and counts of a spectrum times `load`, and whether its table gives it a unit.

    `given` is that load as the user wrote it, or None.
    """
    if given is not None and hasattr(source, "to_numpy") and not has_columns(source):
        source = source.to_numpy()  # the load gives a series its unit, whatever the series is called
    spectrum = read_spectrum(source, reader, kind)
    if spectrum.unit and abs(load) != 1 and written_unit(given):
        raise InputError(
            f"the spectrum has a unit, and so has its scale {given}; give a plain factor, or no --load"
        )
    if spectrum.unit and abs(load) != 1:
        reader.warnings.append(
            Caution(
                "spectrum-scaled",
                f"the spectrum is in {spectrum.unit} already, and was multiplied by {given}",
            )
        )
    if spectrum.signal is not None and reversals(spectrum.signal).size == 2:
        reader.warnings.append(
            Caution(
                "signal-monotonic", "the signal only rises or only falls: repeated, it is one cycle a block"
            )
        )
    if spectrum.rows:
        *ends, count = spectrum.rows
        low, high = np.sort(load * np.array(ends), axis=0)
    else:
        high, low, count = count_repeated(load * np.asarray(spectrum.signal))
    if not count.size:
        raise InputError("the spectrum holds no cycle, since its load never changes; give one that does")
    valleys, peaks = np.sort(np.array([high, low]) / load, axis=0)
    scale = scale_of(peaks, valleys, None if given is None else abs(load), kind, spectrum.unit, reader)
    if given is None and scale:
        return scale * high, scale * low, count, True
    return high, low, count, bool(spectrum.unit)


def _heat(case: LifeCase, R: float, sampled: ThermalCycle | None) -> ThermalCycle | None:
    ends = () if case.temperature is None else quantities(case.temperature, "temperature", "temperature")
    if len(ends) > 2 or (ends and sampled):
        raise InputError("give one temperature, the two ends of a triangular cycle, or a sampled cycle alone")
    if (len(ends) == 2) != (case.phase is not None) and not sampled:
        raise InputError(
            "two temperatures go with a phase; give both, as in --temperature 375,600 --phase in"
        )
    if not ends:
        return sampled
    require_known("phase", [case.phase or "in"], ["in", "out"])
    used("--phase")
    cold, hot = min(ends), max(ends)
    return ThermalCycle((0.0, 1.0), (R, 1.0), (hot, cold) if case.phase == "out" else (cold, hot))


def _with_stresses(case: LifeCase, body: KSource, load: float) -> KSource:
    if (body.mode == "II+III") != (case.load_iii is not None):
        raise InputError("mode II+III takes --load for mode II and --load-iii for mode III; give all three")
    if case.load_iii is not None:
        body = replace(body, tearing=positive(case.load_iii, "stress", "load_iii", or_zero=True) / load)
    if case.nominal_stress is not None:
        stress = positive(case.nominal_stress, "stress", "nominal_stress") / load
        body = replace(body, unit_stress=lambda a: stress)
    return body


def account_for_stress(law: Law, body: KSource) -> None:
    """The nominal stress is for the laws of the tip's opening, where no calibrated strip gives that."""
    if "flow_stress" not in law.constants:
        unused(f"the {law.name} law takes no nominal stress", "--nominal-stress")
    elif body.strip and law.twin:
        unused("the tip's opening comes from the calibration's strip-yield zone", "--nominal-stress")


def _scale(given: Any, body: KSource, reader: Reader) -> tuple[Scale | None, KSource, str]:
    """The factor on the load, the geometry within the factor's own range, and the factor in words."""
    if given is None:
        return None, body, ""
    if callable(given):
        return (lambda a, first: _checked(elementwise(given, a))), body, ", times your function of the size"
    if isinstance(given, str) and given == "compliance":
        if (compliance := body.compliance) is None:
            raise InputError(f"{body.name} has no compliance; take a calibration or ct, or give the scale")
        return (
            (lambda a, first: compliance(first) / compliance(a)),
            body,
            " at first, at constant displacement",
        )
    if has_columns(given) or isinstance(given, PathLike) or (isinstance(given, str) and names_a_file(given)):
        sizes, factors = read_scale(given, reader)
        low, high = max(sizes[0], body.size_range[0]), min(sizes[-1], body.size_range[1])
        if low >= high:
            raise InputError(f"the scale's sizes are outside the range of {body.name}; check their unit")
        body = replace(body, size_range=(float(low), float(high)))
        return (lambda a, first: np.interp(a, sizes, factors)), body, ", times the tabulated scale"
    try:
        terms = quantities(given, "number", "scale")
    except InputError:
        raise InputError(
            f"the scale is {given!r}; give 'compliance', a file, or coefficients c0,c1,c2"
        ) from None
    powers = ["", f" {body.size_name}", *(f" {body.size_name}^{i}" for i in range(2, len(terms)))]
    words = " ".join(f"{c:+g}{power}" for c, power in zip(terms, powers, strict=False))
    return (lambda a, first: polyval(a, terms)), body, f", times {words.lstrip('+')}"


def _checked(factors: Any) -> Any:
    if not np.isfinite(factors).all():
        raise InputError("your scale returned a value that is not finite; return a factor on the load")
    return factors
