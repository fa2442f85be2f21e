"""The reported crack's faces, laid flat, with the values of their nodes interpolated as the cells do."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from kcal.display.fields.colours import STATE_SCALE, Scale, covering, plateau, round_scale
from kcal.display.fields.nodal import NodalField
from kcal.display.fields.shapes import Shape, clipped, flattened, joined
from kcal.fem.contact import OPEN, STATES
from kcal.specimen.front import front_curve

_SHOWN = {"pressure": ("pressure, MPa", 1.0), "slip": ("slip, µm", 1e3), "opening": ("opening, µm", 1e3)}
_COVERED = 0.93  # pressure is singular where contact ends at a notch's corner
_PIECES = 6


@dataclass(frozen=True)
class FaceMap:
    """The `surface` has each quantity that is more than rounding, in mm along the two `axes`.

    Those of a through crack run along it on the scale of its size, and from mid-thickness or a tube's bore.
    `kind` is "solid", "through" or, for a model whose values are the same across, "plane".
    """

    surface: Shape
    scales: Mapping[str, Scale]
    axes: tuple[str, str]
    kind: str

    @property
    def touching(self) -> bool:
        """Whether any pair is closed."""
        return bool(self.surface.values["state"].max() > OPEN)


def face_map(whole: NodalField) -> FaceMap:
    """The faces of the first crack, through the whole thickness."""
    model, crack = whole.model, whole.model.cracks[0]
    pairs = (model.faces.touching, model.faces.apart)
    nodes = np.concatenate([own.nodes[own.crack == 0, 0] for own in pairs])
    sides = model.faces.upper & np.isin(model.cells[:, model.element.sides], nodes).any(axis=-1)
    facets = whole.facets(sides)
    values = {name: own[facets] for name, own in whole.faces.items()}
    in_notch = np.resize(model.faces.notch[sides], len(facets))  # its last nodes may touch, but as crack
    values["pressure"][in_notch], values["state"][in_notch] = 0.0, OPEN
    along = crack.size - crack.length + model.along[whole.body.source[facets]]
    axes = (f"along the crack, mm (tip at {crack.size:.4g})", model.coordinates.depth_label)
    if whole.front is not None:  # a plane crack has axes of its own
        curve = front_curve(whole.condensed.design, whole.condensed.lam)
        places = (whole.points[facets] - curve.centre) @ np.array([curve.U, curve.V]).T
        axes, kind = ("u, mm", "v, mm"), "solid"
    elif model.dim == 2:
        across = np.repeat([-0.5, 0.5, 0.0], 3) * model.fronts[0].areas.sum()
        places, kind = np.dstack(np.broadcast_arrays(np.tile(along, 3), across)), "plane"
        values = {name: np.tile(own, 3) for name, own in values.items()}
    else:
        places, kind = np.dstack([along, model.coordinates.unrolled(whole.points[facets])[..., 2]]), "through"
        once = np.unique(places.mean(axis=1).round(9), axis=0, return_index=True)[1]  # of a tube's sectors
        places, values = places[once], {name: own[once] for name, own in values.items()}
    surface = _interpolated(places, values)
    scales = _scales(surface.values, surface.areas)
    shown = {name: surface.values[name] * (_SHOWN[name][1] if name in _SHOWN else 1) for name in scales}
    return FaceMap(replace(surface, values=shown), scales, axes, kind)


def _interpolated(places: np.ndarray, values: Mapping[str, np.ndarray]) -> Shape:
    """Fine triangles, each in one state. A state reaches as far as its nodes' shape functions prevail.

    A front has no pairs: it has no jump, and otherwise the values of the nearest node behind it.
    """
    on_front = np.isnan(values["slip"])
    apart = np.linalg.norm(places[:, :, None] - places[:, None], axis=-1)
    nearest = np.where(on_front[:, None], np.inf, apart).argmin(axis=-1)
    state, pressure = (np.take_along_axis(values[name], nearest, 1) for name in ("state", "pressure"))
    nodal = {name: np.nan_to_num(values[name]) for name in ("slip", "opening")} | {"pressure": pressure}
    nodal |= {name: 1.0 * (state == index) for index, name in enumerate(STATES)}

    points = np.pad(places.reshape(-1, 2), ((0, 0), (0, 1)))
    cells = np.arange(len(points)).reshape(places.shape[:2])
    coarse = Shape(points, 0 * points, cells, {name: own.ravel() for name, own in nodal.items()})
    fine, parts = flattened(coarse, cells, _PIECES if len(cells) < 1500 else _PIECES // 2), []
    for index in np.unique(state).astype(int):
        rivals = np.max([fine.values[name] for name in STATES if name != STATES[index]], axis=0)
        part = clipped(fine, rivals - fine.values[STATES[index]], 0.0)
        # Between its nodes a polynomial may swing beyond them.
        own = {name: np.clip(part.values[name], nodal[name].min(), nodal[name].max()) for name in _SHOWN}
        parts.append(replace(part, values=own | {"state": np.full(len(part.points), float(index))}))
    return joined(*parts)


def _scales(values: Mapping[str, np.ndarray], areas: np.ndarray) -> dict[str, Scale]:
    """Of the state, and of each quantity that is more than rounding."""
    scales = {"state": STATE_SCALE}
    noise = 1e-4 * max(np.abs(values[name]).max() for name in ("slip", "opening"))
    for name, (label, factor) in _SHOWN.items():
        own = factor * values[name]
        if name == "pressure" and own.any():
            usual = covering(own, areas * (own > 0), _COVERED)
            high = own.max() if own.max() < 2 * usual else usual
            scales[name] = round_scale(label, own, high, usual=plateau(own, areas))
        elif np.abs(own).max() > factor * noise:
            scales[name] = round_scale(
                label, own, own.max(), own.min() if own.min() < -factor * noise else None
            )
    return scales
