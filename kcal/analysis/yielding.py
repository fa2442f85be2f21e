"""The strip-yield zone of a design: its length, the opening of the real tip, and the collapse load."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.optimize import brentq

from kcal.analysis.condensed import interface_of, prepare
from kcal.analysis.instruments import Instruments
from kcal.analysis.solution import Solution
from kcal.common.errors import InputError, SolveError
from kcal.common.process import one_blas_thread
from kcal.common.units import SQRT_MM, bare_unit
from kcal.fem.faces import face_points
from kcal.fem.model import Model
from kcal.fem.slices import sliced
from kcal.fracture.hinge import hinge_load
from kcal.fracture.net_section import net_section
from kcal.fracture.strip import Lengthened
from kcal.meshing.models import make_model
from kcal.meshing.tractions import require_alike
from kcal.specimen.design import Design
from kcal.specimen.settings import Settings
from kcal.specimen.strip import Strip

_THROUGH = 0.98  # of the ligament; the load hardly rises while the strip crosses the rest
_SMALL = 1e-3  # of the crack and of the ligament: the formulas of small-scale yielding are then as close
_SETTLED = 0.01  # the last change of the strip's length; the secant that gives it errs far less
_SHORTEST = 0.02  # of the crack and of the ligament, for a calibration's first strip
_APART = 1.0  # in ln(zone/(ligament − zone)), between a calibration's strips
_MOST_MESHES = 12
_QUADRUPLINGS = 20


@dataclass(frozen=True)
class Yielding:
    """One crack of a design that yields at `yield_stress`: σ_y in MPa if it opens, τ_y if it slides."""

    design: Design
    lam: float
    friction: float
    settings: Settings
    yield_stress: float

    def lengthened(self, zone: float, sign: float) -> tuple[Lengthened, Instruments]:
        """The crack with a strip of `zone` mm at every tip, which resists a K of that `sign`."""
        tip = prepare(self.design, self.lam, self.settings, zone=zone)
        crack, pairs = tip.model.cracks[0], tip.body.pairs
        real_tip = crack.length - zone
        ahead = (pairs.along - real_tip) / min(zone, real_tip - crack.notch[1])
        amounts = face_points(tip.model).amounts(tip.model, lambda x: 1.0 * (x > crack.size))
        strip = Lengthened(
            tip,
            interface_of(self.friction, self.settings),
            self.design.mode,
            inside=crack.behind(pairs.along) < 1e-5 * zone,
            ahead=np.where(pairs.crack == 0, ahead, np.inf),
            yielding=-sign * self.yield_stress * amounts[pairs.nodes[:, 0]],
        )
        return strip, tip.instruments


def with_strip(solution: Solution, case: Yielding) -> Solution:
    """The elastic `solution` with `ctod`, `zone` and `collapse_load`, and the gauges of the yielded body.

    A load past collapse is refused.
    """
    with one_blas_thread():
        model, load = _model(case), case.settings.load
        collapse, room = _collapse_load(case, model), _room_ahead(case, model)
        if abs(load) >= abs(collapse):
            raise _past_collapse(case, f"which comes at {collapse:.5g} {bare_unit(case.design.load_kind)}")
        solution = replace(solution, collapse_load=collapse if math.isfinite(collapse) else None)

        zone = math.pi / 8 * (solution.K / SQRT_MM / case.yield_stress) ** 2
        if zone < _SMALL * min(model.cracks[0].length, room):
            return replace(solution, zone=zone, ctod=_ctod_per_K2(case, model) * solution.K**2)

        zone, strip, instruments = _settled(case, _sign(solution), zone, _THROUGH * room)
        gauges = instruments.gauges(strip.displacements(load))
        return replace(solution, zone=zone, ctod=strip.ctod(load), gauges=gauges)


def collapse_load(case: Yielding) -> float:
    """The load, of the settings' sign, at which the ligament has yielded; infinite if it never does."""
    with one_blas_thread():
        return _collapse_load(case, _model(case))


def strips(case: Yielding, solutions: Sequence[Solution]) -> list[Strip | None]:
    """For each of the elastic `solutions`, which differ in friction, strips from short ones up to collapse.

    Each length needs one mesh, on which the load that makes it is found. A crack with no K has none.
    """
    if not all(solution.proportional for solution in solutions):
        raise InputError(
            "with a gap or a steady load the strip does not scale with the load; drop --yield-stress, and "
            "find δ at each load with kcal solve --yield-stress"
        )
    load, rows = case.settings.load, []
    with one_blas_thread():
        model = _model(case)
        for zone in _zones(case, model):
            made, _ = case.lengthened(zone, _sign(solutions[0]))
            each = [replace(made, interface=interface_of(s.friction, case.settings)) for s in solutions]
            loads = [
                _breaking(strip, load) if s.K else math.inf for s, strip in zip(solutions, each, strict=True)
            ]
            ctods = [
                strip.ctod(math.copysign(own, load)) if math.isfinite(own) else math.inf
                for strip, own in zip(each, loads, strict=True)
            ]
            rows.append([[zone] * len(each), loads, ctods])
        hinge, small = _hinge_load(case, model), _ctod_per_K2(case, model)
    return [
        Strip(tuple(zones), tuple(loads), tuple(ctods), min(loads[-1], hinge), small)
        if math.isfinite(max(loads))
        else None
        for zones, loads, ctods in np.transpose(rows, (2, 1, 0)).tolist()
    ]


def _zones(case: Yielding, model: Model) -> list[float]:
    room = _room_ahead(case, model)
    shares = np.array([_SHORTEST * min(model.cracks[0].length / room, 1.0), _THROUGH])
    first, last = np.log(shares / (1 - shares))
    return (room / (1 + np.exp(-np.linspace(first, last, math.ceil((last - first) / _APART) + 1)))).tolist()


def _model(case: Yielding) -> Model:
    """The elastic one, without residual stress: that balances itself, and has no part in a collapse."""
    if case.design.is_imported_mesh:
        raise InputError("a strip-yield zone needs a mesh of its own; give the outline as a .geo script")
    model = make_model(case.design, case.lam, replace(case.settings, residual=None))
    if any(crack.turns for crack in model.cracks):
        raise InputError(
            "a strip-yield zone continues a straight crack, and this one turns; drop --yield-stress"
        )
    require_alike(model, case.design.name, "the strip-yield zone")
    return model


def _room_ahead(case: Yielding, model: Model) -> float:
    """How far every tip can advance, in mm: to an edge, halfway to a tip, or to the limit of λ."""
    design, corners = case.design, model.drawn[model.skins[0, :, :3], :2]
    tips = [(crack.path[-1], crack.axes) for crack in model.cracks]
    tips += [(crack.path[0], -crack.axes) for crack in model.cracks if crack.two_tips]
    rooms = [(design.lam_limits[1] - case.lam) * design.length * model.cracks[0].travel]
    slack = 1e-8 * np.abs(corners).max()
    for origin, axes in tips:
        local = (corners - origin) @ axes.T
        spans = np.sort(sliced(local[..., :1], local[..., 1] - slack)[..., 0])
        starts, ends = spans[np.argsort(spans[:, 0])].T
        reach = np.maximum.accumulate(ends)
        rooms.append(reach[(np.append(starts[1:], np.inf) > reach + slack) & (reach > slack)][0])
        others = (axes @ (other - origin) for other, _ in tips)
        rooms += [s / 2 for s, n in others if s > slack and abs(n) < slack]
    return float(min(rooms))


def _collapse_load(case: Yielding, model: Model) -> float:
    """The strip runs through the ligament, unless the section forms a hinge before."""
    case = replace(case, settings=replace(case.settings, residual=None))
    load, room = case.settings.load, _room_ahead(case, model)
    through, _ = case.lengthened(_THROUGH * room, 1.0)
    if case.design.mode != "I" and through.excess(load) < -1:  # it slides the other way
        through = replace(through, yielding=-through.yielding)
    limit = _breaking(through, load)
    return math.copysign(min(limit, _hinge_load(case, model)) if math.isfinite(limit) else limit, load)


def _hinge_load(case: Yielding, model: Model) -> float:
    if case.design.mode != "I":
        return math.inf
    section = net_section(model, model.fronts[0], _room_ahead(case, model))
    return hinge_load(section, next(iter(model.loadings.values())), case.yield_stress, case.settings.load)


def _ctod_per_K2(case: Yielding, model: Model) -> float:
    """In small-scale yielding δ = K²/(E' σ_y), and the zone is (π/8)(K/σ_y)²."""
    return 1 / (SQRT_MM**2 * model.material_at(model.fronts[0].nodes[0]).E_prime * case.yield_stress)


def _sign(solution: Solution) -> float:
    return 1.0 if solution.mode == "I" else math.copysign(1, solution.K_II)


def _breaking(through: Lengthened, load: float) -> float:
    """The magnitude of the load, of the sign of `load`, that just makes this strip."""

    def excess(factor: float) -> float:
        return through.excess(factor * load)

    if excess(0.0) >= 0:
        return 0.0
    for factor in 4.0 ** np.arange(_QUADRUPLINGS):
        if excess(factor) > 0:
            return abs(load) * brentq(excess, 0.0, factor, xtol=1e-300, rtol=1e-6)
    return math.inf


def _settled(
    case: Yielding, sign: float, guess: float, longest: float
) -> tuple[float, Lengthened, Instruments]:
    """The strip's length in mm, and the last crack that was tried on the way to it.

    The strip takes from K about as √zone, so the secant method runs in 1/√zone, from an endless strip.
    Displacements are stationary where K vanishes, so those of the last crack need no correction.
    """
    load, zone, before = case.settings.load, min(guess, longest / 2), (0.0, -1.0)
    short, long = 0.0, math.inf
    for count in range(_MOST_MESHES):
        strip, instruments = case.lengthened(zone, sign)
        here = (zone**-0.5, strip.excess(load))
        if here[1] > 0 and zone == longest:
            raise _past_collapse(case, "since the strip runs through the ligament")
        short, long = (zone, long) if here[1] > 0 else (short, zone)
        root = here[0] - here[1] * (here[0] - before[0]) / (here[1] - before[1] or 1.0)
        better = root**-2 if root > 0 else math.inf
        if abs(better / zone - 1) < (_SETTLED if count else _SETTLED / 5):
            return better, strip, instruments
        if not short < better < long:
            better = (short + long) / 2
        zone, before = min(better, longest), here
    raise SolveError("the length of the strip-yield zone did not settle; try another --density")


def _past_collapse(case: Yielding, reason: str) -> InputError:
    return InputError(
        f"the load {case.settings.load:g} {bare_unit(case.design.load_kind)} is past collapse at λ = "
        f"{case.lam:g} and a yield stress of {case.yield_stress:g} MPa, {reason}; take a lower load"
    )
