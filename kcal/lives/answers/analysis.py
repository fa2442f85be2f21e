"""A case, answered: the life, and beside it the band, the K-based twin, the scatter and the refit."""

from dataclasses import replace
from os import PathLike
from typing import Any

import numpy as np

from kcal.calibration.sources.published import PUBLISHED_IBEAM
from kcal.common.cautions import Caution
from kcal.common.errors import InputError
from kcal.common.numerics import Array
from kcal.common.results import FrozenMap
from kcal.common.units import bare_unit, whole
from kcal.lives.answers.cautions import cautions
from kcal.lives.answers.limits import (
    checked_section,
    collapse_load,
    limit_met,
    residual_strength,
    safe_size,
    yield_stress,
)
from kcal.lives.answers.refit import refit
from kcal.lives.answers.results import Alternative, Band, HistoryPoint, LifeResult, MonteCarlo, Refit
from kcal.lives.case.assembly import Assembly, assemble, cycles_in, require_elastic, started
from kcal.lives.case.facts import against_case
from kcal.lives.case.file import LifeCase, names_a_file
from kcal.lives.readers import Reader, read_measured
from kcal.lives.solver.crack import GrowingCrack
from kcal.lives.solver.grow import grow
from kcal.lives.solver.path import Path
from kcal.material.file import Material
from kcal.material.laws import LAWS
from kcal.material.laws.thermal import equivalent

_POINTS = 100


def analyse(case: LifeCase) -> tuple[LifeResult, Material | None]:
    """The result of a case, and the refitted material if it asks for one."""
    reader = Reader(case.table)
    parts = assemble(case, reader)
    crack, fitted = _refitted(case, parts, reader)
    required = None
    if case.required_life is not None:
        required = cycles_in(case.required_life, crack.block.cycles, "required_life")
        crack = started(crack, _safe_start(case, crack, required))
    elif case.from_size is not None:
        crack = started(crack, case.from_size)
    elif not fitted:
        raise InputError("the first size is missing; give --from SIZE, or --required-life to find it")
    path = grow(crack, every_cycle=case.every_cycle)
    if crack.law.name == "none":
        path = replace(path, stop="cycles")
    history = _history(crack, parts.material, path)
    scatter = _scatter(case, crack)
    warnings = [
        *reader.warnings,
        *against_case(case, crack, reader),
        *cautions(crack, parts.material, path),
        *_remarks(case, crack, path, scatter),
    ]
    spectrum = case.spectrum is not None
    result = LifeResult(
        cycles=_finite(path.life),
        final_size=path.size,
        stop=str(path.stop),
        first_size=float(crack.first_sizes[0]),
        final_b=history[-1].b,
        size_name=crack.geometry.size_name,
        b_name="c" if crack.geometry.calibration else "b",
        limit=limit_met(crack, path),
        required_life=required,
        block_cycles=crack.block.cycles if spectrum else None,
        block_count=_finite(path.life / crack.block.cycles) if spectrum else None,
        initiation_cycles=_initiation(crack),
        residual_strength=history[0].residual_strength,
        strength_cap=None if history[0].residual_strength is None else _cap(crack, parts.material),
        load=crack.extremes[0][0] * crack.geometry.sense,
        load_unit=bare_unit(crack.geometry.load_kind),
        law=crack.law.name,
        constants=FrozenMap(crack.constants),
        inputs=FrozenMap(
            parts.described(crack.constants) | _limits(crack, parts.material, history) | reader.sources
        ),
        band=_band(crack, path, required),
        k_based=_k_based(crack, required),
        thermal=equivalent(crack.heat, crack.constants) if crack.heat else None,
        monte_carlo=scatter,
        refit=fitted,
        history=history,
        title=case.title,
        warnings=tuple(dict.fromkeys(warnings)),
    )
    return result, _secondary(case, crack, parts) if fitted else None


def _finite(value: Any) -> float | None:
    return float(value) if np.isfinite(value) else None


def _safe_start(case: LifeCase, crack: GrowingCrack, required: float) -> float:
    if case.from_size is not None or case.cycles is not None or required == 0:
        raise InputError(
            "a required life above zero finds the first size; give it without --from and --cycles"
        )
    smallest = max(crack.geometry.size_range[0], 1e-6)
    if crack.scale is None:
        require_elastic(replace(crack, start=smallest))
    if (size := safe_size(crack, required)) is None:
        life = grow(replace(crack, start=smallest)).life
        raise InputError(
            f"no crack lasts {required:,.0f} cycles: the smallest in range, {smallest:.4g} mm, "
            f"lasts {life:,.0f}; lower the load or the required life"
        )
    return size


def _outcome(crack: GrowingCrack, required: float | None) -> Alternative:
    if required is not None:
        if (size := safe_size(crack, required)) is None:
            return Alternative(None, None, None, None)
        crack = replace(crack, start=size)
    path = grow(crack)
    return Alternative(_finite(path.life), float(crack.first_sizes[0]), path.size, path.stop)


def _k_based(crack: GrowingCrack, required: float | None) -> Alternative | None:
    twin = crack.law.twin
    return _outcome(replace(crack, law=LAWS[twin]), required) if twin and twin != crack.law.name else None


def _band(crack: GrowingCrack, path: Path, required: float | None) -> Band | None:
    body = crack.geometry
    if not (body.error or body.unit_error) or crack.law.name == "none":
        return None

    def error(sizes: Array) -> Array:
        return body.unit_error(sizes) if body.unit_error else body.error * np.abs(body.unit_K(sizes))

    def moved(sign: int) -> Alternative:
        def unit_K(sizes: Array) -> Array:
            K = body.unit_K(sizes)
            return np.copysign(np.maximum(np.abs(K) + sign * error(sizes), 0.0), K + 0.0)

        return _outcome(replace(crack, geometry=replace(body, unit_K=unit_K)), required)

    # One end may be shut while the other drives. Faces that lock give K = 0, of which any error is all.
    driving = np.abs(body.unit_K(path.sizes)).max(axis=0)
    relative = error(path.sizes) / np.maximum(driving, error(path.sizes) + 1e-300)
    return Band(float(relative.max()) if body.unit_error else body.error, moved(1), moved(-1))


def _initiation(crack: GrowingCrack) -> float | None:
    """The cycles in which the crack crosses a notch's plastic zone, if it does."""
    notch = crack.geometry.notch
    if not notch or crack.law.name != "notch-strain" or not crack.start < notch.zone <= crack.target:
        return None
    path = grow(replace(crack, target=notch.zone))
    return path.life if path.stop == "size" else None


def _cap(crack: GrowingCrack, material: Material | None) -> str | None:
    """The section whose yielding caps the residual strength. A twin is there to show what K alone says."""
    return None if crack.law.twin == crack.law.name else checked_section(crack, material)


def _limits(
    crack: GrowingCrack, material: Material | None, history: tuple[HistoryPoint, ...]
) -> dict[str, str]:
    """How far the residual strength and the size at fracture, if there are any, allow for yielding."""
    if history[0].residual_strength is None:
        return {}
    cap, limit = _cap(crack, material), yield_stress(crack, material)
    if cap:
        unknown = "" if cap == "net" else "; the net section is not known, and yields sooner"
        return {"strength": f"by fracture, capped where the {cap} section yields ({limit:.4g} MPa){unknown}"}
    why = "the section's stress is not known" if limit else "no yield stress is known"
    why = "this law is by K alone" if checked_section(crack, material) else why
    return {"strength": f"by fracture alone, and not capped by collapse, which may come sooner: {why}"}


def _history(crack: GrowingCrack, material: Material | None, path: Path) -> tuple[HistoryPoint, ...]:
    path = path.thinned(_POINTS)
    tips, stress = crack.top_tips(path.sizes), crack.geometry.unit_stress
    # A rate costs a pass over the block, so a very long block gets it at every tenth point only.
    rated = slice(None, None, 1 if crack.block.count.size < 20_000 else 10)
    rate, blank = np.full((2, path.cycles.size), np.nan)
    if crack.law.name != "none":
        rate[rated] = crack.mean_rates(path.sizes[:, rated])[0] / 1e3
    if path.stop in ("fracture", "arrest"):
        rate[-1] = np.nan if path.stop == "fracture" else 0.0
    strength = blank if crack.geometry.fixed_load else residual_strength(crack, path.sizes)
    if _cap(crack, material):
        collapse = collapse_load(crack, material, path.sizes)
        strength = np.where(np.isfinite(strength), np.minimum(strength, collapse), np.nan)
    columns = {"cycles": path.cycles, "size": path.sizes[0], "rate": rate, "residual_strength": strength}
    columns |= {
        "b": blank if (b := crack.geometry.second_axis(path.sizes)) is None else b,
        "stress": blank if stress is None else stress(path.sizes[0]) * crack.peak_load(path.sizes[0]),
    }
    for tip, end in zip(tips, ("", "_b"), strict=False):
        columns[f"K_max{end}"] = tip.K_max
        if crack.law.opening:
            columns[f"ctod{end}"] = crack.law.opening(tip, crack.constants)
    if section := crack.geometry.section:
        columns["axis_shift"], columns["second_moment"] = np.transpose([section(a) for a in path.sizes[0]])
    rows = zip(*np.broadcast_arrays(*columns.values()), strict=True)
    values: list[dict[str, Any]] = [dict(zip(columns, map(_finite, row), strict=True)) for row in rows]
    return tuple(HistoryPoint(**point) for point in values)


def sample_count(case: LifeCase, lives: int = 1) -> int:
    """The samples of each of so many lives, which are limited together."""
    samples = whole(1000 if case.samples is None else case.samples, "samples", 2)
    if samples * lives > 1_000_000:
        raise InputError(f"{samples * lives:,} samples in all would take hours; give 1,000,000 or fewer")
    return samples


def _scatter(case: LifeCase, crack: GrowingCrack) -> MonteCarlo | None:
    if not case.scatter:
        if case.samples is not None or case.seed is not None:
            raise InputError("nothing varies between the samples; give --scatter NAME=lognormal:SIGMA")
        return None
    from kcal.lives.answers.scatter import monte_carlo

    return monte_carlo(crack, case.scatter, sample_count(case), whole(case.seed or 0, "seed", 0))


def _refitted(case: LifeCase, parts: Assembly, reader: Reader) -> tuple[GrowingCrack, Refit | None]:
    """The crack with its fitted constants. Unless asked otherwise, it is then grown as the test was."""
    if (case.measured is None) != (not case.fit):
        raise InputError("a refit takes a measured a(N) and the constants to fit; give --measured and --fit")
    if case.measured is None:
        return parts.crack, None
    free = list(dict.fromkeys(map(str.strip, case.fit.split(",")) if isinstance(case.fit, str) else case.fit))
    cycles, sizes = read_measured(case.measured, reader, parts.crack.block.cycles)
    crack = started(replace(parts.crack, target=np.inf), sizes[0])
    fit = refit(crack, free, cycles, sizes)
    if unused := int(np.sum(sizes[1:] <= sizes[0])):
        reader.warnings.append(
            Caution(
                "sizes-not-fitted",
                f"{unused} measured sizes are no larger than the first, and were not fitted",
            )
        )
    if loose := [name for name in free if crack.kinds[name].sign == "+" and fit.errors[name] > 0.5]:
        reader.warnings.append(
            Caution(
                "constants-uncertain", f"the measured a(N) fixes {' and '.join(loose)} to no better than 50 %"
            )
        )
    if fit.rms > 0.05:
        reader.warnings.append(
            Caution(
                "refit-error",
                f"the refit misses the measured cycles by {fit.rms:.0%} (rms): fit other constants",
            )
        )
    asked = any(
        value is not None for value in (case.from_size, case.to_size, case.cycles, case.required_life)
    )
    target = parts.crack.target if asked else float(sizes.max())
    if case.from_size is None and case.required_life is None and target <= crack.start:
        raise InputError(f"the last size {target:g} mm is not above the first measured; give a larger one")
    values = FrozenMap({name: fit.constants[name] for name in free})
    found = Refit(values, fit.rms, tuple(zip(cycles.tolist(), sizes.tolist(), strict=True)))
    return replace(crack, constants=fit.constants, target=target), found


def _secondary(case: LifeCase, crack: GrowingCrack, parts: Assembly) -> Material | None:
    if crack.law.name not in LAWS:
        return None
    body, R = crack.geometry, crack.ratios(crack.first_sizes[:, None])
    base = parts.material or Material(name=crack.law.name, law=crack.law.name, constants={})
    slowed = {n: v for n, v in crack.constants.items() if n not in crack.law.constants}
    note = f"these constants were fitted with {case.retardation} retardation: {slowed}"
    return replace(
        base,
        name=f"{base.name}-refit",
        law=crack.law.name,
        constants={name: value for name, value in crack.constants.items() if name not in slowed},
        mode=None if body.tearing else body.mode,
        ratio=(float(R.min()), float(R.max())),
        K_range=None,
        reduced_with=body.origin if body.origin == PUBLISHED_IBEAM else body.name,
        source=f"refitted to a measured a(N) under {parts.loading}",
        notes=(*base.notes, note) if slowed else base.notes,
    )


def _remarks(case: LifeCase, crack: GrowingCrack, path: Path, scatter: MonteCarlo | None) -> list[Caution]:
    remarks = []
    named = isinstance(case.scale, str) and (case.scale == "compliance" or names_a_file(case.scale))
    if crack.scale and not (named or callable(case.scale) or isinstance(case.scale, PathLike)):
        first, last = crack.scale(np.array([crack.start, path.size]), crack.start)
        remarks.append(
            Caution(
                "scale-polynomial",
                f"the scale polynomial is used from {crack.start:.4g} to {path.size:.4g} mm, where it goes "
                f"from {first:.3g} to {max(last, 0):.3g}: it must hold over all of that",
            )
        )
    if scatter and {"C", "n"} <= case.scatter.keys():
        remarks.append(
            Caution(
                "scatter-independent",
                "C and n were drawn independently, which overstates the scatter: vary K_star and n",
            )
        )
    if scatter and scatter.stops.get("range") and path.stop != "range":
        remarks.append(
            Caution(
                "samples-leave-range",
                f"{scatter.stops['range']} samples end at the end of the range: their lives are longer",
            )
        )
    return remarks
