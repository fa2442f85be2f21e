"""A history of load: a signal or a block table, or one cycle of load and temperature."""

from dataclasses import dataclass

import numpy as np

from kcal.common.cautions import Caution
from kcal.common.errors import InputError
from kcal.common.numerics import Array
from kcal.lives.readers.blocks import read_blocks
from kcal.lives.readers.loads import measure_column, signal_column, take_loads
from kcal.lives.readers.reader import Reader, require_rising
from kcal.material.tip import ThermalCycle
from kcal.tables import RATIO, Column, DataTable, TableLike, has_columns, is_file
from kcal.tables.choosing import holding, lacks, may_fill
from kcal.tables.headings import LOADS
from kcal.tables.loads import MEASURES

_TEMPERATURE = Column("temperature", "temperature")
_TIME = Column("time", "as written", qualifiers=("", "min"), required=False)  # only its ratios matter


@dataclass(frozen=True)
class Spectrum:
    """A signal, or else the maximum, minimum and count of each row of a block table."""

    signal: Array | None = None
    rows: tuple[Array, Array, Array] | None = None
    unit: str = ""
    """The bare unit of the values, if the table gave them one."""


def read_spectrum(source: TableLike, reader: Reader, kind: str | None = None) -> Spectrum:
    """A signal or a block table. A unit in it must be of this `kind`, if one is given."""
    measures = {measure: measure_column(measure, kind) for measure in MEASURES} | {"ratio": RATIO.optional()}
    table = reader.open("spectrum" if kind else "signal", source, ("load", *measures, "count"), least=1)
    signal, chosen = signal_column(kind), table.options.columns.keys()
    if not is_file(source) and not has_columns(source):
        taken, unit = take_loads(table, [(signal, 0)], kind)
        reader.warnings += taken.warnings
        return Spectrum(taken["load"], unit=unit)
    if "load" in chosen and not chosen & measures.keys():  # the user says that it is a signal
        taken, unit = take_loads(table, [(signal, _signal_index(table, signal, kind))], kind)
        return Spectrum(reader.keep("spectrum", table, taken)["load"], unit=unit)
    _require_no_factors(table)
    if found := {role: i for role, column in measures.items() if (i := table.find(column)) is not None}:
        rows, unit = read_blocks(table, reader, kind, measures, found)
        return Spectrum(rows=rows, unit=unit)
    index = _signal_index(table, signal, kind)
    taken, unit = take_loads(table, [(signal, index)], kind, sought=[*measures.values()])
    _require_no_counts(table, index)
    quantities = table.headings[index].quantities
    if kind and quantities and not quantities & {*LOADS, "signal"}:
        reader.warnings.append(
            Caution(
                "column-not-a-load",
                f"'{table.path}': {table.named([index])} is no load, but was taken as one",
            )
        )
    return Spectrum(reader.keep("spectrum", table, taken)["load"], unit=unit)


def _require_no_factors(table: DataTable) -> None:
    """Ask about a column by which the loads or their counts may have to be multiplied."""
    for index in table.free:
        if table.headings[index].quantities in ({"scale"}, {"blocks"}) and table.sample(index).size:
            raise InputError(
                f"'{table.path}': {table.named([index])} may multiply the loads or their counts; work it into"
                f" them, or give --ignore {table.as_option(index)} if it does not"
            )


def _signal_index(table: DataTable, signal: Column, kind: str | None) -> int:
    """The column headed as a load, or else the only one beside a time or the rows' numbers."""
    if (index := table.find(signal)) is not None:
        return index
    clocks = holding(table, "time", "index") if table.header else []
    if len(table.free) > len(clocks) + 1:
        clocks += holding(table, "temperature")
    others = [i for i in table.free if i not in clocks and (not clocks or table.sample(i).size)]
    is_whole = len(others) == 1 and table.headings[others[0]].qualifier in ("", "max min", "derived")
    if is_whole and (kind is None or table.width == 1 or may_fill(table, others[0], signal)):
        return others[0]
    raise InputError(
        f"{lacks(table, signal)} for a signal, or for a block table --column ROLE=NUMBER for two of"
        f" {', '.join(MEASURES)} and ratio"
    )


def _require_no_counts(table: DataTable, index: int) -> None:
    """Cycles beside the loads make half a block table, unless they only run on with the time."""
    for other in holding(table, "cycles", "count"):
        steps = np.diff(table.sample(other))
        counts_on = steps.any() and (steps >= 0).all() and (steps.min() == 0 or not np.ptp(steps))
        # Two rows to a cycle hold its peak and its valley.
        in_turns = (
            set(steps) <= {0, 1}
            and 0 < steps.mean() * (0.5 if "double" in table.headings[other].traits else 1) < 0.6
        )
        runs_on = counts_on and (holding(table, "time") or (in_turns and steps.size > 2))
        if other != index and not runs_on:
            raise InputError(
                f"'{table.path}' has cycles beside its loads; add a column min or R to a block table, "
                f"or give --column load={index + 1} for a signal"
            )


def read_thermal_cycle(source: TableLike, reader: Reader, kind: str) -> ThermalCycle:
    """Load and temperature through a cycle, or through its loading half, of which the rise is kept."""
    columns = (signal_column(kind), _TEMPERATURE, _TIME)
    table = reader.open("thermal_cycle", source, [column.role for column in columns])
    places, guessed = table.places(*columns)
    taken = reader.keep("thermal cycle", table, take_loads(table, places, kind, columns)[0])
    reader.warnings += guessed
    loads, heat = taken["load"], taken["temperature"]
    times = taken.values.get("time", np.arange(loads.size, dtype=float))
    require_rising(table, times, "time")
    top = int(np.argmax(loads))
    rise = slice(top - int(np.argmin(loads[top::-1])), top + 1)
    if loads[top] <= 0 or loads[rise.start] > loads.min() + 0.02 * np.ptp(loads) or rise.start == top:
        raise InputError(
            f"'{table.path}' has no rise from its lowest load to a tensile peak; start it at the lowest load"
        )
    u = (times[rise] - times[rise.start]) / np.ptp(times[rise])
    return ThermalCycle(*(tuple(values.tolist()) for values in (u, loads[rise] / loads[top], heat[rise])))
