"""The faces and the front of a solid's crack."""

from collections.abc import Sequence

import numpy as np

from kcal.fem.model import Copy, Faces, Front, FrontLine, FrontStation, Pairs
from kcal.fracture.front_line import locate
from kcal.meshing.solid.part import Part
from kcal.meshing.solid.sizes import Scales
from kcal.meshing.solid.unfolding import Unfolded
from kcal.specimen.front import FrontCurve
from kcal.specimen.stations import stations, weights_at

_SPAN = 1.5  # elements to one span of K's spline
_DOMAIN = 3.0  # the radius of K's integral, in elements of the default density
_OF_DEPTH = 0.9  # and at most, of the crack's depth: further off, no one place on the front is nearest
_WEIGHTS = {2: np.array([1, 4, 1]) / 6, 3: np.array([1, 3, 3, 1]) / 8}


def faces_of(mesh: Unfolded, curve: FrontCurve) -> Faces:
    """Every pair has the axes of the crack's plane. Its area is a positive share of its facets'."""
    face = mesh.surface(mesh.upper)
    shares = face.area @ face.shapes.N**2
    shares *= (face.area.sum(axis=1) / shares.sum(axis=1))[:, None]
    area = np.bincount(face.nodes.ravel(), shares.ravel(), len(mesh.points))[mesh.pairs[:, 0]]
    frames = np.tile([curve.U, curve.normal, curve.V], (len(area), 1, 1))
    along = (mesh.points[mesh.pairs[:, 0]] - curve.centre) @ curve.V
    pairs = Pairs(mesh.pairs, frames, area, np.zeros(len(area), int), along)
    return Faces(mesh.upper, mesh.lower, np.zeros_like(mesh.upper), pairs, pairs.take(np.zeros(0, int)))


def front_of(
    mesh: Unfolded, curve: FrontCurve, part: Part, antisymmetric: np.ndarray, copies: Sequence[Copy]
) -> Front:
    """The modelled part of the front. The nodes on planes of antisymmetry are given."""
    scales = part.scales
    nodes = np.flatnonzero(mesh.on_front)
    order = mesh.element.order
    phi = (curve.polar(mesh.points[nodes])[0] - scales.phi[0] + 1e-4) % (2 * np.pi) + scales.phi[0] - 1e-4
    nodes, phi = nodes[phi.argsort()], np.sort(phi)
    joined = len(nodes) % order == 0
    if joined:  # start at a corner of an element, and return to it
        start = np.isin(nodes, mesh.cells[:, :4]).argmax()
        nodes, phi = np.roll(nodes, -start), np.unwrap(np.roll(phi, -start))
        nodes, phi = np.append(nodes, nodes[0]), np.append(phi, phi[0] + 2 * np.pi)
    elif (gap := np.diff(phi, append=phi[0] + 2 * np.pi).argmax() + 1) < len(phi) and scales.closed:
        nodes, phi = np.roll(nodes, -gap), np.unwrap(np.roll(phi, -gap))
    if curve.outside:
        nodes, phi = nodes[::-1], phi[::-1]

    def ending(i: int) -> str:
        if not scales.closed and np.abs(scales.phi[[0, -1]] - phi[i]).min() < 1e-3:
            return "free"
        return "joined" if joined else "antisymmetric" if nodes[i] in antisymmetric else "symmetric"

    line, sampled = _line(curve, scales, phi, (ending(0), ending(-1)))
    along = np.interp(phi, np.sort(sampled), line.along[sampled.argsort()])
    lengths = np.zeros(len(nodes))
    for k, weight in enumerate(_WEIGHTS[order]):
        lengths[k : len(nodes) - order + k : order] += weight * np.diff(along[::order])
    frames, reach = curve.shape(phi)[0], scales.at(scales.size, phi)
    angles = stations(scales.phi[0], scales.phi[-1], scales.closed)
    named = tuple(_station(name, at, curve, phi, copies) for name, at in angles)
    return Front(
        nodes=nodes,
        frames=frames,
        along=along,
        behind=_behind(mesh, nodes, frames[:, 0] * reach[:, None]),
        reach=reach,
        areas=lengths,
        middle=named[0].node,
        line=line,
        ramp=_ramp(mesh, curve, part, line, sampled),
        phi=phi,
        stations=named,
    )


def _behind(mesh: Unfolded, nodes: np.ndarray, steps: np.ndarray) -> np.ndarray:
    """The pairs nearest to the places a little way, and half of their `steps`, behind the `nodes`."""
    places = mesh.points[nodes] - np.array([0.05, 0.5])[:, None, None] * steps
    return np.linalg.norm(places[:, :, None] - mesh.points[mesh.pairs[:, 0]], axis=-1).argmin(axis=-1)


def _station(
    name: str, at: float, curve: FrontCurve, phi: np.ndarray, copies: Sequence[Copy]
) -> FrontStation:
    """The station at the angle `at`, read from the nodes at `phi` in whichever of the `copies` holds it."""
    place, frame = curve.at(np.array(at)), curve.shape(np.array([at]))[0][0]
    images = curve.polar(np.array([(place - copy.shift) @ copy.turn for copy in copies]))[0]
    i = np.abs(np.exp(1j * images[:, None]) - np.exp(1j * phi)).min(axis=1).round(9).argmin()
    return FrontStation(name, weights_at(phi, images[i]), copies[i].signs_of_K, place, frame, at)


def _line(
    curve: FrontCurve, scales: Scales, phi: np.ndarray, ends: tuple[str, str]
) -> tuple[FrontLine, np.ndarray]:
    """That of the nodes at `phi`, and φ of its samples."""
    steps = max(40, round(np.degrees(np.ptp(phi))))
    more = [
        round(steps * min(0.5, (2 * np.pi - np.ptp(phi)) / 3) / np.ptp(phi)) * (end == "free") for end in ends
    ]
    sampled = phi[0] + (phi[-1] - phi[0]) * np.arange(-more[0], steps + more[1] + 1) / steps
    frames, speed, curvature = curve.shape(sampled)

    def integral(rate: np.ndarray) -> np.ndarray:
        total = np.cumsum([0, *(rate[1:] + rate[:-1])]) * np.ptp(phi) / (2 * steps)
        return total - total[more[0]]

    elements = integral(speed / scales.at(scales.size, sampled))
    count = elements[more[0] + steps]
    phase = np.clip(elements, 0, count) / _SPAN
    for end, inward, sign in zip(ends, (elements, count - elements), (-1, 1), strict=True):
        if end == "free":  # K changes abruptly there, so the last element or so gets one more span
            phase += sign * np.exp(-np.maximum(inward, 0))
    spans = max(3, round(np.ptp(phase)))
    phase = (phase - phase[0]) * spans / np.ptp(phase)
    return FrontLine(curve.at(sampled), frames, curvature, integral(speed), phase, spans, ends), sampled


def _ramp(mesh: Unfolded, curve: FrontCurve, part: Part, line: FrontLine, sampled: np.ndarray) -> np.ndarray:
    """(1 − r²/R²)², which falls smoothly to zero at the distance R from the front."""
    scales, at = part.scales, locate(line, mesh.points)
    radii = np.minimum(_DOMAIN * part.density * scales.size, _OF_DEPTH * scales.depth)
    to_uncracked = np.linalg.norm(curve.at(scales.phi)[:, None] - _uncracked(mesh, curve), axis=-1)
    radii = np.minimum(radii, to_uncracked.min(axis=1, initial=np.inf))
    phi, r = np.interp(at.along, line.along, sampled), np.hypot(at.x1, at.x2)
    if not scales.closed:  # the line runs on past the front's ends, and may enter the body again
        own = np.clip(phi, *scales.phi[[0, -1]])
        r = np.where(own == phi, r, np.linalg.norm(mesh.points - curve.at(own), axis=1))
    return np.maximum(1 - (r / scales.at(radii, phi)) ** 2, 0) ** 2


def _uncracked(mesh: Unfolded, curve: FrontCurve) -> np.ndarray:
    """Where the plane is whole behind the curve, as beyond a hole. Williams' fields would jump there."""
    corners = mesh.cells[:, :4]
    height, slack = ((mesh.points - curve.centre) @ curve.normal)[corners], 1e-9 * curve.a
    behind = (curve.polar(mesh.points)[1] > 1) == curve.outside
    behind[mesh.pairs] = behind[mesh.on_front] = False
    whole = (height.min(axis=1) < slack) & (height.max(axis=1) > -slack) & behind[corners].all(axis=1)
    return mesh.points[np.unique(corners[whole])]
