"""A design's leads, probes and gauges as nodal weights on its model."""

import itertools
from collections.abc import Sequence

import numpy as np

from kcal.common.errors import InputError
from kcal.fem.model import NORMAL, Model
from kcal.fem.potential import Wiring
from kcal.meshing.groups import image_of
from kcal.meshing.taps import Tap, taps_at
from kcal.specimen.design import Design
from kcal.specimen.format import Spot, regions

_SAME = 1e-3  # nodal weights that differ by less are those of one point


def gauges_of(design: Design, lam: float, model: Model) -> dict[str, np.ndarray]:
    """For each gauge, the weights w as (component, node, direction) with which it reads Σ w·u."""
    gauges, axes, found = design.file.gauges, model.cracks[0].axes, {}
    ends = [(f"gauges.{name}", gauge.at, gauge.to or gauge.at) for name, gauge in gauges.items()]
    for (name, gauge), (one, other) in zip(gauges.items(), _pairs(design, lam, model, ends), strict=True):
        chord, normal = one.place - other.place, axes[[NORMAL]]
        if not chord.any() and (gauge.kind == "strain" or _coincide(one.shares, other.shares)):
            remedy = "give it a length" if gauge.kind == "strain" else "put it on the crack's faces"
            raise InputError(
                f"at λ = {lam:g} both ends of gauges.{name} are one point; {remedy} with at and to"
            )
        directions = {
            "opening": -normal if normal @ chord < -1e-9 * np.abs(chord).max() else normal,
            "slip": np.delete(axes, NORMAL, axis=0),
            "strain": chord[None] / (chord @ chord or 1.0),
        }[gauge.kind]
        first, second = (np.einsum("n,cx->cnx", end.shares, directions @ end.turn) for end in (one, other))
        found[name] = first - second
    return found


def wiring_of(design: Design, lam: float, model: Model) -> tuple[Wiring, float]:
    """The design's leads and probes, and B in mm: the thickness at the first probe or, if none, Y.length."""
    assert design.file.potential is not None
    given, mirror = design.file.potential.leads, design.file.mirror
    (probes,) = _pairs(design, lam, model, [("potential.probes", *design.file.potential.probes)])

    def lead(at: str | Spot, side: int) -> np.ndarray:
        image = len(given) == 1 and side < 0
        if isinstance(at, str):
            names = (at, image_of(at)) if mirror and len(given) == 2 else (image_of(at) if image else at,)
            area = np.zeros(len(model.points))
            for face in map(model.group, names):
                area += face.gather(np.ones((*face.area.shape, 1)), len(area))[:, 0]
            return area / area.sum()
        spot = (at[0], -design.value(at[1], lam), *at[2:]) if image else at
        return _taps(design, lam, model, [("potential.leads", spot, side)])[0].shares

    leads = np.array([lead(given[0], 1), lead(given[-1], -1)])
    if any(_coincide(own, probe.shares) for own, probe in itertools.product(leads, probes)):
        raise InputError("a probe is on a lead, where the potential has no bound; move them apart")
    conductivity = np.ones(len(model.cells))
    for zone in design.file.zones:
        conductivity[model.zones[zone]] = design.value(regions(design.file)[zone].conductivity or 0.0, lam)
    if conductivity.min() < 0:
        raise InputError("a zone's conductivity is negative; give it over the body's, or 0 if it insulates")
    wiring = Wiring(leads, np.array([probe.shares for probe in probes]), conductivity)
    x, y = probes[0].place[:2]
    return wiring, float(design.value(design.file.thickness or design.length, lam, x=x, y=y))


def _coincide(one: np.ndarray, other: np.ndarray) -> bool:
    return bool(np.abs(one - other).max() < _SAME)


def _pairs(
    design: Design, lam: float, model: Model, ends: Sequence[tuple[str, Spot, Spot]]
) -> list[list[Tap]]:
    """Two points under each key. On a crack the first is on the upper face, and the second on the lower."""
    spots = [(key, spot, side) for key, *both in ends for spot, side in zip(both, (1, -1), strict=True)]
    taps = _taps(design, lam, model, spots) if spots else []
    return [taps[i : i + 2] for i in range(0, len(taps), 2)]


def _taps(design: Design, lam: float, model: Model, spots: Sequence[tuple[str, Spot, int]]) -> list[Tap]:
    keys, given, sides = zip(*spots, strict=True)
    places, taps = [[float(design.value(part, lam)) for part in spot] for spot in given], []
    for key, place, tap in zip(keys, places, taps_at(model, places, sides), strict=True):
        if tap is None:
            where = ", ".join(f"{value:.4g}" for value in place)
            raise InputError(f"at λ = {lam:g} the point ({where}) of {key} is off the body; move it")
        taps.append(tap)
    return taps
