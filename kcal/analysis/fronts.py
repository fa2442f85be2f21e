"""K along the whole front and the state of the faces, as a `Solution` reports them."""

import itertools
import math

import numpy as np

from kcal.analysis.condensed import CondensedSpecimen
from kcal.analysis.solution import CurvedPoint, FaceState, FrontPoint, FrontResult, StationPoint, Zone
from kcal.common.units import SQRT_MM
from kcal.fem.contact import STATES
from kcal.fem.model import Front
from kcal.fracture.error import ErrorEstimate, relative
from kcal.fracture.field import Field
from kcal.specimen.front import front_curve


def front_result(fine: CondensedSpecimen, errors: ErrorEstimate, in_full: bool) -> FrontResult:
    """The front that these `errors` are of. Only `in_full` has each point an error."""
    found = errors.fields[-1].intensity
    front, K = found.tip.front, found.K_mean(errors.method)
    return FrontResult(
        place=tuple((front.stations[0].place[: fine.model.dim].round(9) + 0.0).tolist()),
        points=front_points(
            fine, found.along_by(errors.method), errors.along() if in_full else math.nan, front
        ),
        G=(K / SQRT_MM) ** 2 / found.tip.elastic.E_prime,
        K_mean=K,
        K_error=errors.of_mean(),
    )


def front_points(
    fine: CondensedSpecimen,
    along: np.ndarray,
    errors: np.ndarray | float = math.nan,
    front: Front | None = None,
) -> tuple[FrontPoint, ...]:
    """From K as (node, mode) and its errors, on the modelled part of a `front`, by default the first."""
    front = front or fine.front
    values = np.column_stack([along, errors + 0 * front.along])
    if front.curved:
        return _unfolded(fine, front, values)
    rows = np.column_stack([front.along, values])
    if front.halved:
        rows = np.concatenate([rows[:0:-1] * [-1, 1, 1, -1, 1], rows])
    return tuple(FrontPoint(*row, K_error=error) for *row, error in (rows + 0.0).tolist())


def _unfolded(fine: CondensedSpecimen, front: Front, values: np.ndarray) -> tuple[CurvedPoint, ...]:
    """In the order of rising φ."""
    copies, curve = fine.model.copies, front_curve(fine.design, fine.lam)
    assert front.phi is not None
    places = np.concatenate([fine.model.points[front.nodes] @ copy.turn.T + copy.shift for copy in copies])
    K = np.concatenate([values * [*copy.signs_of_K, 1] for copy in copies])
    if "free" not in front.line.ends:
        start = 0.0
    elif front.line.ends == ("free", "free"):
        start = front.phi.min()
    else:  # it is cut at its middle, and is less than a whole turn
        start = front.phi[-1 if front.line.ends[0] == "free" else 0] - np.pi
    phi = (curve.polar(places)[0] - start + 1e-6) % (2 * np.pi) + start - 1e-6
    degrees, first = np.unique(np.degrees(phi).round(4), return_index=True)
    rows = np.column_stack(
        [places[first, 2].round(9), K[first, :3], places[first, :2].round(9), degrees, K[first, 3]]
    )
    return tuple(CurvedPoint(*row, K_error=error) for *row, error in (rows + 0.0).tolist())


def station_points(
    fine: CondensedSpecimen, errors: ErrorEstimate, K_per_Y: float
) -> tuple[StationPoint, ...]:
    """The same at the named places of the first front, in the order of φ."""
    Y, stations = fine.design.file.Y, fine.front.stations

    def point(index: int) -> StationPoint:
        station, k = stations[index], errors.fields[-1].intensity.at(index, errors.method)
        mode = Y.mode if station.name in ("a", "opposite") else Y.mode_c or Y.mode
        error = errors.of_K(lambda found, method: found.at(index, method).K(mode), index)
        x, y, z = (station.place.round(9) + 0.0).tolist()
        values = z, k.K_I, k.K_II, k.K_III, x, y, round(math.degrees(station.phi), 4), station.name
        K_error = max(error, float(errors.along()[station.node]))
        return StationPoint(*values, k.K(mode) / K_per_Y, relative(error, k.K(mode)), K_error=K_error)

    points = [point(index) for index, station in enumerate(stations) if station.name != "mean"]
    return tuple(sorted(points, key=lambda own: own.phi))


def face_state(fine: CondensedSpecimen, field: Field) -> FaceState:
    """Of the first crack. Only one with a straight front has zones."""
    faces, states = field.tip.body.pairs, field.state.contact.state
    own = faces.crack == 0
    areas = np.bincount(states[own], faces.area[own], len(STATES))
    opened, stuck, sliding = (areas / areas.sum()).round(12).tolist()
    return FaceState(opened, stuck, sliding, () if fine.front.curved else _zones(field))


def _zones(field: Field) -> tuple[Zone, ...]:
    faces = field.tip.body.pairs
    crack, own = field.tip.model.cracks[0], faces.crack == 0
    stations, index = np.unique((faces.along[own] / crack.length).round(9), return_inverse=True)
    areas = np.zeros((len(stations), len(STATES)))
    np.add.at(areas, (index, field.state.contact.state[own]), faces.area[own])
    bounds = np.concatenate([[0 if crack.two_tips else stations[0]], (stations[1:] + stations[:-1]) / 2, [1]])
    bounds = crack.size + (bounds - 1) * crack.length
    bounds = np.where(abs(bounds) < 1e-12 * crack.size, 0.0, bounds).tolist()  # a mouth is at 0, not -4e-15
    states = areas.argmax(axis=1)
    changes = np.flatnonzero(np.diff(states, prepend=-1, append=-1))
    return tuple(Zone(bounds[i], bounds[j], STATES[states[i]]) for i, j in itertools.pairwise(changes))
