"""The two ways from opened tables to a reduction: by readings on a specimen, and by ready points."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from kcal.api.specimen_k import Tested, described, formula_holds, source_of_K
from kcal.calibration.sources.interface import KSource
from kcal.calibration.sources.published import from_formula, nominal_stress
from kcal.calibration.sources.residual import with_residual
from kcal.common.cautions import Caution
from kcal.common.errors import InputError
from kcal.common.given import unused
from kcal.common.numerics import Array
from kcal.common.units import Quantity, positive, quantities, quantity
from kcal.lab.bodies import Bodies
from kcal.lab.compliance import OPENINGS, model_for
from kcal.lab.evaluation import Choices, evaluate
from kcal.lab.readings import gather, load_ratios, require_loading
from kcal.lab.ready import ready_diagram
from kcal.lab.records import Record, Stated, against_cycle, read_records
from kcal.lab.reduction import reduce_readings
from kcal.lab.result import Reduction
from kcal.lab.service import highest, without_ratios
from kcal.lab.sizing import Known, from_lam, signal_in, with_facts, with_sizes
from kcal.lives.case.drive import account_for_stress, spectrum_cycles
from kcal.lives.loading.block import Block, block_of
from kcal.lives.readers import Reader, read_residual
from kcal.specimen.design import Design
from kcal.specimen.residual import Profile
from kcal.specimen.stated import symbols_of
from kcal.tables import DataTable, TableOptions, facts
from kcal.tables.statements import facts_of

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
    usual_friction: float | None = None
    """The material's, for a test that states none."""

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
    of_readings = ["--using", "--load", "--step", "--method", "--set", "--model"]
    if mode == "I" and not {"E", "nu"} & choices.law.constants.keys():  # all that a specimen could tell
        of_readings += ["--specimen", "--calibration", "--loading"]
    unused("K and the rates are the table's own", *of_readings)
    if "flow_stress" not in choices.law.constants:
        unused(f"the {choices.law.name} law takes no nominal stress", "--nominal-stress")
    friction = test.friction
    if mode != "I":
        noted = [fact for table in tables for fact in facts_of(table)]
        friction = facts.stated(noted, "friction", "--friction F") if friction is None else friction
        friction = test.usual_friction if friction is None else friction
        warnings += facts.against_friction(noted, friction)
    found = evaluate(diagram, replace(choices, method="ready"))
    material = replace(found.material, friction=friction)
    return replace(found, friction=friction, material=material, warnings=(*warnings, *found.warnings))


@contextmanager
def _without_options(what: str) -> Iterator[None]:
    """For a table beside the records, which the options of a table do not reach."""
    try:
        yield
    except InputError as error:
        if any(option in str(error) for option in ("--column", "--ignore", "--unit")):
            raise InputError(f"{error} (here those options concern the records: mend the {what})") from None
        raise


def _span(read: Sequence[Record], design: Design, known: Sequence[Known]) -> Array | None:
    """The λ that K must cover; None for the design's own, if nothing is known of the sizes."""
    sizes = [record.size for record in read if record.size is not None]
    if len(sizes) == len(read):
        return np.concatenate(sizes) / design.length
    first = np.array([size for each in known for size in each.reference]) / design.length
    last = np.array([size for each in known for size in each.final]) / design.length
    if not (first.size or last.size):
        return None
    own = quantities(design.file.Y.lam, "number", "lam")
    at_first_rows = all(each.reference and each.reading is None for each in known)
    # The signal may put either end a little beyond the size that was measured.
    lows = first - _BEYOND if at_first_rows else [min(own), *(first - _BEYOND)]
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
    tables: Sequence[DataTable], body: Tested, using: str | None, test: Conditions, choices: Choices
) -> Reduction:
    """The reduction of readings, each on the specimen that its file and the options describe."""
    design, reader = body.design, Reader(TableOptions())
    stated, block = _loading(test, design, reader)
    if test.stress is not None and stated.load is None:
        raise InputError("the nominal stress is that at one load; give that load with --load")
    stated = replace(stated, symbols=symbols_of(design), signals=test.known.roles(design))
    read, sources, warnings = read_records(tables, stated)
    profile = None
    if test.residual is not None:
        with _without_options("residual stress"):
            profile = read_residual(test.residual, reader)
    if block is not None:
        read, notes = without_ratios(read)
        warnings += notes
    require_loading(read, stated.load, stated.ratio)
    known, doubts = test.known.each(len(read)), list[Caution]()
    for i, record in enumerate(read):
        known[i], noted, notes = with_facts(known[i], record)
        read[i], doubts = replace(record, noted=(*record.noted, *noted)), doubts + notes
    unscaled = (r.measure in OPENINGS and not k.reference for r, k in zip(read, known, strict=True))
    elastic = "E" in choices.law.constants.keys() - choices.constants.keys() or any(unscaled)
    found = described(body, [r.facts for r in read], test.friction, test.usual_friction, elastic=elastic)
    designs, sources_of_K, sizings = [own.design for own, _ in found.bodies], [], {}
    doubts += found.warnings
    for number, (own, friction) in enumerate(found.bodies):
        tests = np.flatnonzero(found.which == number).tolist()
        for i in tests:
            read[i], notes = from_lam(read[i], own.design)
            doubts += notes + against_cycle(read[i], stated, nominal_stress(own.design))
        signals = {i: signal_in(read[i], own.design, known[i]) for i in tests if read[i].size is None}
        source = source_of_K(
            replace(own, model=own.model or (model_for(read, own.design) if using != "formula" else None)),
            using or ("fe" if (signals or profile) and own.calibration is None else None),
            friction,
            _span([read[i] for i in tests], own.design, [known[i] for i in tests]),
            stated.load,
            load_ratios([read[i] for i in tests], stated.load, stated.ratio) if block is None else block.R,
        )
        for i, name in signals.items():
            read[i], sizings[i], notes = with_sizes(read[i], name, stated.load, source, known[i], own.model)
            warnings += notes
        if signals and not (using or own.model or own.calibration or profile) and formula_holds(own.design):
            source = from_formula(own.design, None)  # K does not depend on how the sizes were measured
        reach = max(float(np.nanmax(size)) for i in tests if (size := read[i].size) is not None)
        sources_of_K.append(_under(source, test, stated.load, block, profile, reach))
    account_for_stress(choices.law, sources_of_K[0])
    readings, notes = gather(read, stated.load, stated.ratio)
    warnings += [*reader.warnings, *reader.against(designs[0], sources_of_K[0].friction), *notes]
    choices = replace(choices, elastic={name: designs[0].dimensions[name] for name in choices.elastic})
    taken = [(record.file, (*record.noted, *more)) for record, more in zip(read, found.taken, strict=True)]
    sources = [
        replace(s, facts=tuple(dict.fromkeys(x for file, own in taken if file == s.file for x in own)))
        for s in sources
    ]
    bodies = Bodies(designs, sources_of_K, found.which)
    result = reduce_readings(readings, sources, bodies, choices, block, doubts)
    return replace(
        result,
        sizing=tuple(sizings[i] for i in sorted(sizings)),
        warnings=tuple(dict.fromkeys((*warnings, *result.warnings))),
    )


def _under(
    source: KSource,
    test: Conditions,
    load: float | None,
    block: Block | None,
    profile: Profile | None,
    reach: float,
) -> KSource:
    """The source with the nominal stress of the test, and with its residual stress up to the size `reach`."""
    if block is not None and source.fixed_load is not None:
        raise InputError(f"K from {source.name} is not in proportion to the load, so it takes no spectrum")
    if test.stress is not None and load is not None:
        per_load = test.stress / load
        source = replace(source, unit_stress=lambda size: per_load)
    return with_residual(source, profile, reach) if profile else source
