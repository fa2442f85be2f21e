"""The result of `kcal life`, in the bare units. A life that is None is endless: the crack arrests."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from kcal.common.results import HIDDEN, Block, Result, Table, percent
from kcal.lives.solver.path import spread
from kcal.material.laws.thermal import Equivalent


@dataclass(frozen=True)
class HistoryPoint:
    """One point of a(N). K_max, stress and the strength are at the highest peak of a block."""

    cycles: float
    size: float
    b: float | None
    """An ellipse's second half axis."""
    K_max: float
    rate: float | None
    """m/cycle along the first axis, as the mean over a block; None at fracture."""
    stress: float | None
    residual_strength: float | None
    K_max_b: float | None = None
    """At the end of `b`, as `K_max` is at the end of `size`."""
    ctod: float | None = None
    """The tip opening δ in mm, where the law has one."""
    ctod_b: float | None = None
    axis_shift: float | None = None
    """How far a rotating bar's neutral axis has moved, in mm; and the second moment about it, in mm⁴."""
    second_moment: float | None = None


@dataclass(frozen=True)
class Alternative:
    """The same question, answered under another assumption."""

    cycles: float | None
    first_size: float | None
    final_size: float | None
    stop: str | None


@dataclass(frozen=True)
class Band:
    """The answers with K higher and lower by its source's error, which is at most the fraction `error`."""

    error: float
    high_K: Alternative
    low_K: Alternative


@dataclass(frozen=True)
class Percentile:
    """The life, and separately the last size, that `percent` of the samples do not exceed."""

    percent: float
    cycles: float | None
    final_size: float


@dataclass(frozen=True)
class MonteCarlo:
    """Percentiles over the samples, and how many of them met each stop."""

    samples: int
    seed: int
    percentiles: tuple[Percentile, ...]
    stops: Mapping[str, int]
    lives: tuple[float, ...] = field(metadata=HIDDEN, repr=False)


@dataclass(frozen=True)
class Refit:
    """The fitted constants, and the root mean square misfit in cycles over the length of the test."""

    constants: Mapping[str, float]
    misfit: float
    measured: tuple[tuple[float, float], ...] = field(metadata=HIDDEN, repr=False)


def shown_cycles(cycles: float | None) -> str:
    """A life for people."""
    return "endless" if cycles is None else f"{cycles:,.0f}" if 100 <= cycles < 1e12 else f"{cycles:.4g}"


@dataclass(frozen=True, kw_only=True)
class LifeResult(Result):
    """A life. `stop` is 'fracture', 'size', 'arrest' or 'range'; or 'cycles', at the asked number."""

    cycles: float | None
    final_size: float
    stop: str
    first_size: float
    final_b: float | None
    size_name: str
    required_life: float | None
    """If given, `first_size` is the answer: the largest that lasts so long."""
    block_cycles: float | None
    block_count: float | None
    initiation_cycles: float | None
    residual_strength: float | None
    """The load that breaks the crack at its first size, or yields the `strength_cap` if that is sooner."""
    load: float
    """The highest load of a cycle, before any scale."""
    load_unit: str
    law: str
    constants: Mapping[str, Any]
    inputs: Mapping[str, str]
    """What the life was computed from, in words."""
    band: Band | None
    k_based: Alternative | None
    thermal: Equivalent | None
    monte_carlo: MonteCarlo | None
    refit: Refit | None
    history: tuple[HistoryPoint, ...] = field(repr=False)
    b_name: str = "b"
    """The symbol of the second half axis, which is c on a calibration."""
    limit: str | None = None
    """Why a curved front met the stop 'range': 'break-through', or its 'depth', 'length' or 'shape'."""
    strength_cap: str | None = None
    """The section whose yielding caps the residual strength: 'net', 'gross', or None if it is uncapped."""
    title: str = ""
    files: tuple[str, ...] = ()

    def headline(self) -> str:
        """The answer in one sentence."""
        first = f"{self.size_name} = {self.first_size:.5g} mm"
        last = f"{self.size_name} = {self.final_size:.5g} mm"
        last += f", {self.b_name} = {self.final_b:.5g} mm" if self.final_b else ""
        count = f"{shown_cycles(self.cycles)} cycles"
        count += f" ({self.block_count:,.1f} blocks)" if self.block_count else ""
        if self.stop == "arrest":
            grows = self.final_size > self.first_size * (1 + 1e-9)
            outcome = f"grows from {first} and arrests at {last}" if grows else f"does not grow from {first}"
            answer = f"Arrest: the crack {outcome}."
        elif self.stop == "range" and self.thermal and self.thermal.factor <= 0:
            answer = f"No life: the thermal model has no rate for this cycle, at {first}."
        elif self.stop == "fracture" and self.cycles == 0:
            answer = f"Fracture on the first cycle, at {last}."
        else:
            ends = {"fracture": "fracture at ", "range": "the end of the range, "}
            end = "the brink of break-through, " if self.limit == "break-through" else ends.get(self.stop, "")
            answer = f"{count} from {first} to {end}{last}."
        if self.required_life is None:
            return answer
        return f"Largest first size that lasts {shown_cycles(self.required_life)} cycles: {first}.\n{answer}"

    def blocks(self) -> Sequence[Block]:
        shown: list[Block] = [self.title] if self.title else []
        shown += [self.headline(), Table(("", ""), [*self.inputs.items(), *self._details()])]
        if others := self._others():
            shown.append(Table(("", "cycles", "first size, mm", "last size, mm", "stop"), others))
        if scatter := self.monte_carlo:
            stops = ", ".join(f"{stop} {count}" for stop, count in scatter.stops.items())
            rows = [(f"{p.percent:g}", shown_cycles(p.cycles), p.final_size) for p in scatter.percentiles]
            shown.append(f"Monte Carlo: {scatter.samples} samples, seed {scatter.seed} ({stops}).")
            shown.append(Table(("percentile", "cycles", "last size, mm"), rows))
        header, table = self.table()
        course = np.array([(point.cycles, point.size + (point.b or 0)) for point in self.history])
        shown.append(Table(header, [_readable(table[i]) for i in spread(course[:, 0], course[:, 1], 11)]))
        return [*shown, f"Wrote {', '.join(self.files)}"] if self.files else shown

    def table(self) -> tuple[list[str], list[list[Any]]]:
        """The headings and the rows of a(N), without the columns that do not apply."""
        at_a = f" at {self.size_name}" if self.final_b else ""
        headings = {
            "cycles": "cycles",
            "size": f"{self.size_name} [mm]",
            "b": f"{self.b_name} [mm]",
            "K_max": f"K_max{at_a} [MPa√m]",
            "K_max_b": f"K_max at {self.b_name} [MPa√m]",
            "ctod": f"δ{at_a} [mm]",
            "ctod_b": f"δ at {self.b_name} [mm]",
            "rate": "rate [m/cycle]",
            "stress": "nominal stress [MPa]",
            "axis_shift": "shift of the axis [mm]",
            "second_moment": "second moment [mm⁴]",
            "residual_strength": f"residual strength [{self.load_unit}]",
        }
        used = [name for name in headings if any(getattr(p, name) is not None for p in self.history)]
        if self.load_unit == "MPa" and "stress" in used and len({p.stress for p in self.history}) == 1:
            used = [name for name in used if name != "stress" or len(self.history) == 1]
        return [headings[name] for name in used], [[getattr(p, name) for name in used] for p in self.history]

    def _details(self) -> list[tuple[str, str]]:
        rows = []
        if heat := self.thermal:
            law = f"yield stress {heat.yield_stress:.4g} MPa, C = {heat.C:.4g}, n = {heat.n:.4g}"
            rows.append(("equivalent", f"{heat.temperature:.2f} °C: {law}"))
        if self.initiation_cycles is not None:
            rows.append(
                ("initiation", f"{shown_cycles(self.initiation_cycles)} cycles, included in the life")
            )
        if self.refit:
            fitted = ", ".join(f"{name} = {value:.5g}" for name, value in self.refit.constants.items())
            rows.append(("refit", f"{fitted}; rms misfit {self.refit.misfit:.2%} of the test's cycles"))
        return rows

    def _others(self) -> list[tuple[Any, ...]]:
        outcomes = {"K-based model": self.k_based}
        if self.band:
            error = percent(self.band.error)
            outcomes |= {f"K higher by {error}": self.band.high_K, f"K lower by {error}": self.band.low_K}
        return [
            (
                name,
                shown_cycles(o.cycles) if o.stop else None,
                o.first_size,
                o.final_size,
                o.stop or "no safe size",
            )
            for name, o in outcomes.items()
            if o
        ]


def _readable(row: list[Any]) -> list[Any]:
    return [shown_cycles(row[0]), *(None if value is None else f"{value:.5g}" for value in row[1:])]
