"""Crack sizes from a record of a signal: a voltage, a strain, an opening or a compliance.

A known size fixes the instrument's gain, so that the current, the resistivity, the gauge factor and E need
not be known. A last size from the fracture surface corrects the growth in proportion (ASTM E647).
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from kcal.calibration.model import Calibration
from kcal.calibration.signals import SAMPLES, inverted
from kcal.calibration.sources.interface import KSource
from kcal.common.cautions import Caution
from kcal.common.errors import InputError, require_known
from kcal.common.numerics import Array
from kcal.common.results import Table, percent
from kcal.common.units import Quantity, positive, quantities, quantity
from kcal.lab.compliance import OPENINGS, at_place, on_compliance, softening
from kcal.lab.record_columns import SIGNALS
from kcal.lab.records import Record
from kcal.specimen.design import Design
from kcal.specimen.stated import length_under
from kcal.tables.facts import Used, against, in_words, stated

_READ_BY = {
    "potential": ("voltage",),
    "strain": ("strain",),
    "opening": ("opening", "compliance"),
    "slip": ("opening", "compliance"),
    "compliance": ("compliance",),
}
"""The roles of the columns that can hold each kind of signal."""

_OPTION = "--reference-reading Q"
_ROUGH = 0.002  # in λ, which is what ASTM E647 asks of a measured length
_LARGE = 0.1  # of the growth: a larger correction means that the signal is not the calibrated one


@dataclass(frozen=True)
class Known:
    """What the user knows: which `signal` was read, and sizes in mm, one for all specimens or one for each.

    `reference` is the size at the first row, or where the instrument read `reading`.
    """

    signal: str | None = None
    reference: tuple[float, ...] = ()
    reading: Quantity | None = None
    final: tuple[float, ...] = ()

    @classmethod
    def checked(cls, signal: str | None, reference: Any, reading: Quantity | None, final: Any) -> "Known":
        """From the arguments of `reduce`."""
        if reading is not None and reference is None:
            raise InputError("the reference reading is that at a known size; give the size with --reference")

        def sizes(given: Any, name: str) -> tuple[float, ...]:
            values = () if given is None else quantities(given, "length", name)
            return tuple(positive(value, "length", name) for value in values)

        return cls(signal, sizes(reference, "the reference"), reading, sizes(final, "the final size"))

    def roles(self, design: Design) -> tuple[str, ...]:
        """Those of the columns that may hold the signal; none if the user speaks of no signal."""
        kinds = _kinds(design)
        require_known(f"signal of '{design.name}'", filter(None, [self.signal]), kinds)
        if self.signal:
            return _READ_BY[kinds[self.signal]]
        return ("voltage", "strain", "compliance") if self.reference or self.final else ()

    def each(self, count: int) -> list["Known"]:
        """The same for each of so many specimens."""
        for flag, sizes in (("--reference", self.reference), ("--final-size", self.final)):
            if len(sizes) not in (0, count) and (flag, len(sizes)) != ("--reference", 1):
                raise InputError(
                    f"{flag} has {len(sizes)} sizes and the records have {count} specimens; "
                    "give one for each, in their order"
                )
        references = self.reference * count
        return [
            replace(self, reference=references[i : i + 1], final=self.final[i : i + 1]) for i in range(count)
        ]


@dataclass(frozen=True)
class Sizing:
    """How one specimen's sizes came from its `signal`: readings are `gain` times the calibration's.

    The signal gave the `first` and the `last` size in mm, and `correction` was added to the last.
    """

    specimen: str
    signal: str
    gain: float
    first: float
    last: float
    correction: float | None


def sizing_table(sizings: Sequence[Sizing]) -> Table:
    """For people."""
    header = ("specimen", "sizes from", "gain", "first, mm", "last, mm", "correction, mm")
    rows = [
        (
            s.specimen,
            s.signal,
            f"{s.gain:.4g}",
            f"{s.first:.3f}",
            f"{s.last:.3f}",
            s.correction and f"{s.correction:+.3f}",
        )
        for s in sizings
    ]
    return Table(header, rows)


def _kinds(design: Design) -> dict[str, str]:
    kinds: dict[str, str] = {"potential": "potential"} if design.file.potential else {}
    return (
        kinds
        | {name: gauge.kind for name, gauge in design.file.gauges.items()}
        | {"compliance": "compliance"}
    )


def signal_in(record: Record, design: Design, known: Known) -> str:
    """The name of the design's signal that a record holds. One that cannot give sizes is refused."""
    fitting = [name for name, kind in _kinds(design).items() if _READ_BY[kind][0] == record.measure]
    if record.measure in OPENINGS and not known.signal:
        fitting = at_place(record, design) or fitting
    if not (known.signal or len(fitting) == 1):
        key = "[potential]" if record.measure == "voltage" else "[gauges]"
        remedy = f"choose one with --signal {' or '.join(fitting)}" if fitting else f"add {key} to its design"
        raise InputError(
            f"'{record.file}' holds {record.measure}, and '{design.name}' has {len(fitting) or 'no'} "
            f"instruments for that; {remedy}"
        )
    if not known.reference and record.measure in ("voltage", "strain"):
        raise InputError(
            f"'{record.file}' holds {record.measure}, which gives sizes only beside a known one; "
            "give the size at its first row with --reference"
        )
    if not known.reference and record.measure == "compliance" and design.load_kind != "force":
        raise InputError(
            f"'{record.file}': compliance is read in mm/N, so the load must be a force; give --reference"
        )
    return known.signal or fitting[0]


def with_sizes(
    record: Record, name: str, load: float | None, source: KSource, known: Known, model: str | None
) -> tuple[Record, Sizing, list[Caution]]:
    """The record with sizes from the signal `name`. A row beyond the calibration has none.

    `model` is the one that the user asked for, if any.
    """
    calibration = source.calibration
    if calibration is None:
        raise InputError(
            f"'{record.file}' holds {record.measure}, which the formula does not give; give --using fe"
        )
    friction = source.friction or calibration.friction_range[0]
    lam = np.linspace(*calibration.lam_range, SAMPLES)
    curve = calibration.signal(name, lam, friction)
    calibration.lam_from_signal(name, curve[0], friction)  # refuses one that is not monotonic
    readings, first, warnings = _per_load(record, load, known)
    if record.measure in OPENINGS:
        curve = curve * softening(calibration, model)
        warnings += on_compliance(record, name, calibration, model, known.signal, bool(known.reference))
    elif record.measure == "voltage":
        warnings += _on_drift(record)
    gain = 1.0
    if known.reference:
        source.require_inside(known.reference[0], "the reference")
        expected = float(np.interp(known.reference[0], lam * calibration.length, curve))
        if not first or abs(expected) < 1e-3 * np.abs(curve).max():
            raise InputError(
                f"'{record.file}': the {record.measure} at the reference is zero, or nearly, so it fixes no "
                "gain; give the whole signal, not its change, or another reference"
            )
        gain = first / expected
    sizes, inside = inverted(readings / gain, lam * calibration.length, curve)
    unit = "" if known.reference else " mm/N" if record.measure == "compliance" else " mm per unit load"
    limits = "the calibration's, {:.4g} to {:.4g}".format(*sorted(gain * curve[[0, -1]])) + unit
    if inside.sum() < min(2, len(inside)):
        check = "the reference" if known.reference else f"its unit, E = {calibration.dimensions['E']:g} MPa"
        raise InputError(
            f"'{record.file}': the {record.measure} {readings[~inside][0]:.4g}{unit}, like every other, is "
            f"outside {limits}; check {check} and the dimensions"
        )
    if not inside.all():
        where = record.where(int(np.argmin(inside)))
        warnings.append(
            Caution(
                "signal-outside-range",
                f"{where}: a {record.measure} outside {limits} gives no size ({(~inside).sum()} rows)",
            )
        )
    rows: dict[str, Any] = {key: v[inside] for key, v in vars(record).items() if isinstance(v, np.ndarray)}
    sizes = sizes[inside]
    if sizes[-1] < sizes[0]:
        raise InputError(
            f"'{record.file}': by its {record.measure} the crack shrinks, from {sizes[0]:.4g} to "
            f"{sizes[-1]:.4g} mm; check the column, the load and --signal"
        )
    warnings += _on_accuracy(calibration, name, sizes, friction)
    sizing = Sizing(record.name, name, gain, float(sizes[0]), float(sizes[-1]), None)
    if known.final:
        if not inside[-1]:
            raise InputError(
                f"{record.where(-1)}: the last {record.measure} is outside {limits}, so the final size has "
                "nothing to correct; calibrate a wider range of λ"
            )
        sizes, sizing, notes = _corrected(sizes, sizing, known)
        warnings += notes
    rows["size"] = sizes
    return replace(record, **rows), sizing, warnings


def _per_load(record: Record, load: float | None, known: Known) -> tuple[Array, float, list[Caution]]:
    """The readings and that at the reference, with those of a gauge divided by the cycle's maximum."""
    assert record.reading is not None
    readings, first = record.reading, _first_reading(record, known)
    if record.measure in ("voltage", "compliance"):
        return readings, first, []
    loads = np.full(len(readings), load) if record.load is None else record.load
    ratios = record.ratio if record.min_load is None else record.min_load / loads
    changes = ratios is not None and np.ptp(ratios) > 0.02
    caution = Caution(
        "reading-at-maximum",
        f"'{record.file}': R changes, and the {record.measure} was taken as that at the maximum load",
    )
    return readings / loads, float(first / loads[0]), ([caution] if changes else [])


def _on_drift(record: Record) -> list[Caution]:
    """Warnings of a temperature or a current that changes, where the voltage is not freed of it."""
    traits = record.gauge.traits if record.gauge else ()
    per = {record.steadied, *(trait.removeprefix("per ") for trait in traits)}
    warnings = []
    for name, cure in (("temperature", "a reference voltage Vref"), ("current", "the current")):
        own = [fact for fact in record.facts if fact.name == name]
        marks_change = name == "current" and any(not fact.sure for fact in own) and len(own) == 1
        changing = [f for f in own if marks_change or not f.agrees(own[0].values[0])]
        if changing and per.isdisjoint({"reference", name}):
            warnings.append(
                Caution(
                    "voltage-drift",
                    f"{changing[0]}: a change of {name} changes the voltage, and was taken for growth; add a"
                    f" column of {cure}, or if the voltage is corrected for it remove that",
                )
            )
    return warnings


def from_lam(record: Record, design: Design) -> tuple[Record, list[Caution]]:
    """The record with sizes, if it holds λ."""
    if record.measure != "lam" or record.reading is None or record.gauge is None:
        return record, []
    length, caution = length_under(record.gauge, design)
    sized = replace(record, size=record.reading * length, reading=None, measure="size")
    return sized, [caution.worded(f"'{record.file}': {caution}")] if caution else []


def with_facts(known: Known, record: Record) -> tuple[Known, tuple[str, ...], list[Caution]]:
    """What is known with the first size a₀ and the first voltage V₀ that the file states; those; warnings."""
    if record.reading is None or record.gauge is None or record.measure not in ("voltage", "strain"):
        return known, (), []
    # V₀ says nothing of a column that is a ratio.
    facts = [f for f in record.facts if f.name != "first reading" or record.gauge.kind == "voltage"]
    facts = [f for f in facts if f.name != "first reading" or f.sure or record.steadied != "reference"]
    sizes, taken = [fact for fact in facts if fact.name == "first size"], []
    reading = None if known.reading is not None or not sizes else stated(facts, "first reading", _OPTION)
    if not known.reference and sizes and (reading is not None or record.cycles[0] == 0):
        size = stated(facts, "first size", "--reference SIZE")
        known, taken = replace(known, reference=() if size is None else (size,)), ["first size"]
    if not known.reference:
        return known, (), []
    if reading is not None and all(fact.agrees(known.reference[0]) for fact in sizes):
        known, taken = replace(known, reading=reading), [*taken, "first reading"]
    used = {
        "first size": Used(known.reference[0], "mend the note, or if it is right drop --reference"),
        "first reading": Used(
            _first_reading(record, known), f"if it is the voltage at the reference size, give it as {_OPTION}"
        ),
    }
    return known, in_words(facts, taken), against([fact for fact in facts if fact.name in used], used)


def _first_reading(record: Record, known: Known) -> float:
    """What the instrument read at the reference."""
    assert record.reading is not None
    if known.reading is None:
        return float(record.reading[0])
    return quantity(known.reading, SIGNALS[record.measure].kind, "the reading")


def _on_accuracy(calibration: Calibration, name: str, sizes: Array, friction: float) -> list[Caution]:
    """A warning if the signal's fit is too rough, or too flat, for these sizes."""
    fit = calibration.signals[name].fit if name in calibration.signals else calibration.compliance_fit
    lam = sizes / calibration.length
    shifts = (
        fit.between * calibration.signal(name, lam, friction) / calibration.sensitivity(name, lam, friction)
    )
    caution = Caution(
        "signal-fit-error",
        f"the fit of '{name}' may misplace the tip by {np.abs(shifts).max():.2g} mm; "
        "calibrate at more values of λ, or over a narrower range of λ and friction",
    )
    return [caution] if np.abs(shifts).max() > _ROUGH * calibration.length else []


def _corrected(sizes: Array, sizing: Sizing, known: Known) -> tuple[Array, Sizing, list[Caution]]:
    """The sizes, stretched from the reference so that the last is the one on the fracture surface."""
    start, final = (*known.reference, sizing.first)[0], known.final[0]
    if min(final, sizing.last) <= start:
        raise InputError(
            f"the final size of {sizing.specimen}, {final:g} mm measured and {sizing.last:.4g} mm by its "
            f"signal, is not above the first, {start:.4g} mm; check --final-size"
        )
    stretch = (final - start) / (sizing.last - start)
    caution = Caution(
        "large-correction",
        f"the final size changes the growth of {sizing.specimen} by {percent(stretch - 1)}; "
        "check the places of the instruments, and the reference",
    )
    corrected = replace(sizing, correction=final - sizing.last)
    return start + stretch * (sizes - start), corrected, ([caution] if abs(stretch - 1) > _LARGE else [])
