"""Everything that a study will solve, settled and checked before any of it starts."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from kcal.calibration.cases import Case
from kcal.common.cautions import Caution
from kcal.common.errors import InputError, require_known
from kcal.common.units import Quantity, positive
from kcal.specimen.design import Design, declared
from kcal.specimen.settings import Settings, require_job
from kcal.studies.sensitivity import Probe, Redesign, kind_of, probe, value_of


@dataclass(frozen=True)
class Entry:
    """The `changes` of one design of the table at one λ, and its case or the reason why it has none."""

    changes: Mapping[str, float]
    lam: float
    case: Case | InputError


@dataclass(frozen=True)
class Station:
    """The nominal design at one λ: its probes, the crack size's first, and the tolerances in bare units."""

    centre: Case
    probes: tuple[Probe, ...]
    tolerances: Mapping[str, float]


@dataclass(frozen=True)
class Plan:
    """The entries of the table, the stations of the sensitivities, and why any of those are left out."""

    rows: tuple[Entry, ...]
    stations: tuple[Station, ...]
    notes: tuple[Caution, ...]

    @property
    def cases(self) -> list[Case]:
        """Every solve, with repeats."""
        probed = [case for station in self.stations for probed in station.probes for case in probed.cases]
        return [row.case for row in self.rows if isinstance(row.case, Case)] + probed


def make_plan(
    redesign: Redesign,
    settings: Settings,
    lams: Sequence[float],
    designs: Sequence[Mapping[str, float]],
    tolerances: Mapping[str, Quantity],
) -> Plan:
    """Probe the dimensions that are varied or have a tolerance, or else every length and angle."""
    nominal = redesign({})
    Y, dimensions = nominal.file.Y, declared(nominal.file)
    require_known("dimension", tolerances, [*dimensions, Y.size, Y.load])
    names = [*designs[0], *tolerances] or [n for n, d in dimensions.items() if d.kind in ("length", "angle")]
    names = list(dict.fromkeys([Y.size, *names]))
    require_job(len(lams) * (len(designs) + 4 * len(names) + 1), "designs or values of λ")
    rows = tuple(_row(redesign, changes, lam, settings) for changes in designs for lam in lams)
    if all(isinstance(row.case, InputError) for row in rows):
        raise InputError(f"none of the designs can be built; the first: {rows[0].case}")
    # A dimension with a tolerance of its own errs on its own, even if its default is a formula.
    pinned = {name: value for name, value in nominal.dimensions.items() if name in tolerances}
    stations, notes = [], []
    for lam in lams:
        centre, probes = Case(nominal, lam, settings), []
        bands = {name: _band(centre, name, given) for name, given in tolerances.items()}
        for name in names:
            span = [changes[name] for changes in designs if name in changes] or [0.0]
            scale = bands.get(name) or (max(span) - min(span)) / 50
            try:
                probes.append(probe(centre, name, lambda changes: redesign({**pinned, **changes}), scale))
            except InputError as error:
                if name in tolerances or name == Y.size:
                    raise InputError(f"{name} cannot be moved from its value: {error}") from None
                notes.append(Caution("no-sensitivity", f"there is no sensitivity to {name}: {error}"))
        stations.append(Station(centre, tuple(probes), bands))
    return Plan(rows, tuple(stations), tuple(dict.fromkeys(notes)))


def _row(redesign: Redesign, changes: Mapping[str, float], lam: float, settings: Settings) -> Entry:
    try:
        design: Design = redesign(changes)
        design.require_lam(lam)
    except InputError as error:
        return Entry(changes, lam, error)
    return Entry(changes, lam, Case(design, lam, settings))


def _band(centre: Case, name: str, given: Quantity) -> float:
    """A tolerance such as 0.02, ±1mil or 1%, as a half-width in the bare unit."""
    called = f"the tolerance of {name}"
    if isinstance(given, str):
        given = given.strip().removeprefix("±").removeprefix("+-").removeprefix("+/-")
        if given.endswith("%"):
            share = positive(given[:-1], "number", called) / 100
            return positive(share * abs(value_of(centre, name)), "number", called)
    return positive(given, kind_of(centre.design, name), called)
