"""K along the whole front and the state of the faces, as a `Solution` reports them."""

import itertools
import math

import numpy as np

from kcal.analysis.prepared import Prepared
from kcal.analysis.solution import CurvedPoint, FaceState, FrontPoint, StationPoint, Zone
from kcal.fem.contact import STATES
from kcal.fracture.field import Field
from kcal.fracture.intensity import local
from kcal.specimen.front import front_curve


def front_points(fine: Prepared, along: np.ndarray) -> tuple[FrontPoint, ...]:
    """From K as (node, mode) on the modelled part of the front."""
    front = fine.front
    if front.curved:
        return _unfolded(fine, along)
    rows = np.column_stack([front.along, along])
    if front.halved:
        rows = np.concatenate([rows[:0:-1] * [-1, 1, 1, -1], rows])
    return tuple(FrontPoint(*row) for row in (rows + 0.0).tolist())


def _unfolded(fine: Prepared, along: np.ndarray) -> tuple[CurvedPoint, ...]:
    """In the order of rising φ."""
    front, copies, curve = fine.front, fine.model.copies, front_curve(fine.design, fine.lam)
    assert front.phi is not None and front.course is not None
    places = np.concatenate([fine.model.points[front.nodes] @ copy.turn.T + copy.shift for copy in copies])
    K = np.concatenate([along * copy.signs_of_K for copy in copies])
    if "free" not in front.course.ends:
        start = 0.0
    elif front.course.ends == ("free", "free"):
        start = front.phi.min()
    else:  # it is cut at its middle, and is less than a whole turn
        start = front.phi[-1 if front.course.ends[0] == "free" else 0] - np.pi
    phi = (curve.polar(places)[0] - start + 1e-6) % (2 * np.pi) + start - 1e-6
    degrees, first = np.unique(np.degrees(phi).round(4), return_index=True)
    rows = np.column_stack([places[first, 2].round(9), K[first], places[first, :2].round(9), degrees])
    return tuple(CurvedPoint(*row) for row in (rows + 0.0).tolist())


def station_points(fine: Prepared, along: np.ndarray, K_per_Y: float) -> tuple[StationPoint, ...]:
    """The same at the named places of a curved front, in the order of φ."""
    Y, found = fine.design.file.Y, []
    for station in sorted(fine.front.stations, key=lambda station: station.phi):
        k, (x, y, z) = local(station.read(along)), (station.place.round(9) + 0.0).tolist()
        mode = Y.mode if station.name in ("a", "opposite") else Y.mode_c or Y.mode
        phi = round(math.degrees(station.phi), 4)
        found.append(StationPoint(z, k.K_I, k.K_II, k.K_III, x, y, phi, station.name, k.K(mode) / K_per_Y))
    return tuple(found)


def face_state(fine: Prepared, field: Field) -> FaceState:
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
    bounds = (crack.size + (bounds - 1) * crack.length).tolist()
    states = areas.argmax(axis=1)
    changes = np.flatnonzero(np.diff(states, prepend=-1, append=-1))
    return tuple(Zone(bounds[i], bounds[j], STATES[states[i]]) for i, j in itertools.pairwise(changes))
