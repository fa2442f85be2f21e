"""The two ways from opened tables to a reduction: by readings on a specimen, and by ready points."""

from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from kcal.api.specimen_k import Tested, source_of_K
from kcal.calibration.sources.residual import with_residual
from kcal.common.errors import InputError
from kcal.common.given import unused
from kcal.common.numerics import Array
from kcal.common.units import Quantity, positive, quantities, quantity
from kcal.growth.case.drive import account_for_stress, spectrum_cycles
from kcal.growth.loading.block import Block, block_of
from kcal.growth.readers import Reader, read_residual
from kcal.lab.evaluation import Choices, evaluate
from kcal.lab.readings import gather, load_ratios, require_loading
from kcal.lab.ready import ready_diagram
from kcal.lab.records import Record, Stated, read_records
from kcal.lab.reduction import reduce_readings
from kcal.lab.result import Reduction
from kcal.lab.service import highest, without_ratios
from kcal.lab.sizing import Known, signal_in, with_sizes
from kcal.specimen.design import Design
from kcal.tables import DataTable, TableOptions

_BEYOND = 0.02  # in λ


@dataclass(frozen=True)
class Conditions:
    """What the user says of a test. The load is as written, since its kind is the specimen's."""

    load: Quantity | None
    ratio: float | None
    friction: float | None
    stress: float | None
    spectrum: Any
    block_cycles: float | None
    known: Known = field(default_factory=Known)
    residual: Any = None

    @classmethod
    def checked(
        cls, load: Any, ratio: Any, friction: Any, stress: Any, spectrum: Any, cycles: Any
    ) -> "Conditions":
        """From the arguments of `reduce`."""
        R = None if ratio is None else quantity(ratio, "number", "ratio")
        if R is not None and R >= 1:
            raise InputError(f"ratio is {R:g}; R is minimum over maximum load, and must be below 1")
        if spectrum is not None and (ratio is not None or cycles is not None):
            raise InputError("a spectrum fixes R and the cycles of a block; drop --ratio and --block-cycles")
        f = None if friction is None else positive(friction, "number", "friction", or_zero=True)
        stress = None if stress is None else positive(stress, "stress", "nominal_stress")
        cycles = None if cycles is None else positive(cycles, "number", "block_cycles")
        return cls(load, R, f, stress, spectrum, cycles)


def from_points(tables: Sequence[DataTable], mode: str, test: Conditions, choices: Choices) -> Reduction:
    """The reduction of ready points."""
    if test.spectrum is not None or test.block_cycles:
        raise InputError(
            "ready points are rates a cycle under like cycles; drop --spectrum and --block-cycles"
        )
    if test.known != Known() or test.residual is not None:
        raise InputError(
            "ready points have their own sizes and K; drop --signal, --reference, --final-size and --residual"
        )
    if test.friction and mode == "I":
        raise InputError("faces that open do not rub; drop --friction, or give --mode II")
    if "E" in choices.law.constants and "E" not in {*choices.elastic, *choices.constants}:
        raise InputError(f"the {choices.law.name} law needs Young's modulus; give --constant E=VALUE")
    diagram, warnings = ready_diagram(tables, mode, test.ratio, test.stress)
    of_readings = ["--using", "--load", "--step", "--method", "--set"]
    if mode == "I" and not {"E", "nu"} & choices.law.constants.keys():  # all that a specimen could tell
        of_readings += ["--specimen", "--calibration", "--loading"]
    unused("K and the rates are the table's own", *of_readings)
    if "flow_stress" not in choices.law.constants:
        unused(f"the {choices.law.name} law takes no nominal stress", "--nominal-stress")
    found = evaluate(diagram, replace(choices, method="ready"))
    material = replace(found.material, friction=test.friction)
    return replace(found, friction=test.friction, material=material, warnings=(*warnings, *found.warnings))


@contextmanager
def _without_options(what: str) -> Iterator[None]:
    """For a table beside the records, which the options of a table do not reach."""
    try:
        yield
    except InputError as error:
        if any(option in str(error) for option in ("--column", "--ignore", "--unit")):
            raise InputError(f"{error} (here those options concern the records: mend the {what})") from None
        raise


def _span(read: Sequence[Record], design: Design, known: Known) -> Array | None:
    """The λ that K must cover; None for the design's own, if nothing is known of the sizes."""
    sizes = [record.size for record in read if record.size is not None]
    if len(sizes) == len(read):
        return np.concatenate(sizes) / design.length
    if not (known.reference or known.final):
        return None
    own = quantities(design.file.Y.lam, "number", "lam")
    first, last = (np.array(given) / design.length for given in (known.reference, known.final))
    # The signal may put either end a little beyond the size that was measured.
    lows = first - _BEYOND if first.size and known.reading is None else [min(own), *(first - _BEYOND)]
    highs = last + 2 * _BEYOND if last.size else [max(own), *(first + 10 * _BEYOND)]
    return np.concatenate([*sizes, design.length * np.r_[lows, highs]]) / design.length


def _loading(test: Conditions, design: Design, reader: Reader) -> tuple[Stated, Block | None]:
    """The highest cycle, as far as the user states it; and the block, if there is a spectrum."""
    kind = design.load_kind
    load = None if test.load is None else positive(test.load, kind, "load")
    if test.spectrum is None:
        cycles = test.block_cycles
        return Stated(kind, load, test.ratio, block_cycles=cycles, counts_blocks=cycles is not None), None
    with _without_options("spectrum"):
        *rows, has_unit = spectrum_cycles(test.spectrum, test.load, load or 1.0, kind, reader)
    block = block_of(*rows, shear=design.mode != "I", prestressed=test.residual is not None)
    peak, R = highest(block)
    return Stated(kind, peak if load or has_unit else None, R, block_cycles=block.cycles), block


def from_records(
    tables: Sequence[DataTable],
    body: Tested,
    defaults: Collection[str],
    using: str | None,
    test: Conditions,
    choices: Choices,
) -> Reduction:
    """The reduction of readings. `defaults` names the specimen's dimensions that nobody set."""
    design, reader = body.design, Reader(TableOptions())
    stated, block = _loading(test, design, reader)
    maximum, R, stress = stated.load, stated.ratio, test.stress
    if stress is not None and maximum is None:
        raise InputError("the nominal stress is that at one load; give that load with --load")
    stated = replace(
        stated, dimensions=design.dimensions, defaults=defaults, signals=test.known.roles(design)
    )
    read, sources, warnings = read_records(tables, stated)
    profile = None
    if test.residual is not None:
        with _without_options("residual stress"):
            profile = read_residual(test.residual, reader)
    if block is not None:
        read, notes = without_ratios(read)
        warnings += notes
    warnings += reader.warnings
    require_loading(read, maximum, R)
    known = test.known.each(len(read))
    signals = {i: signal_in(record, design, known[i]) for i, record in enumerate(read) if record.size is None}
    if (signals or profile) and body.calibration is None:
        using = using or "fe"
    lam = _span(read, design, test.known)
    ratios = load_ratios(read, maximum, R) if block is None else block.R
    source = source_of_K(body, using, test.friction, lam, maximum, ratios)
    if block is not None and source.fixed_load is not None:
        raise InputError(f"K from {source.name} is not in proportion to the load, so it takes no spectrum")
    if stress is not None and maximum is not None:
        source = replace(source, unit_stress=lambda size: stress / maximum)
    account_for_stress(choices.law, source)
    sizings = []
    for i, name in signals.items():
        read[i], sizing, notes = with_sizes(read[i], name, maximum, source, known[i])
        sizings.append(sizing)
        warnings += notes
    readings, notes = gather(read, maximum, R)
    if profile:
        source = with_residual(source, profile, float(np.nanmax(readings.size)))
    found = reduce_readings(readings, sources, design, source, choices, block)
    return replace(
        found, sizing=tuple(sizings), warnings=tuple(dict.fromkeys((*warnings, *notes, *found.warnings)))
    )
