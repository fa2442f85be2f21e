"""The estimated error of K and T: what coarser meshes show of it, and what they may hide by agreeing."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from kcal.common.units import SQRT_MM
from kcal.fem.model import NORMAL, Borders, Front
from kcal.fracture.field import Field
from kcal.fracture.front_line import resampled
from kcal.fracture.intensity import FINER, Intensity

_ORDERS = np.linspace(0.5, 5, 46)  # the observed order is sought among these
_TRUSTED = 3.0  # the highest order that is relied on; quadratic elements on a graded mesh reach 4
_ASSUMED = 2.0  # where the meshes do not show the order
_WIDE = 2.5  # they show a higher one only if their element sizes span more than this ratio
_RINGS = 0.02  # they miss K by about this times (size/distance)⁴, as Williams' field shows

_GAIN = 5.0  # the least factor by which cubic tetrahedra beat quadratic ones on the exact ellipses
_CORE = 0.006  # times (size/distance)²: what both miss in the innermost layer, as one more layer shows

_OF_KNOTS = 1 / (1 - FINER**-_ASSUMED)  # a spline's error over its change with more knots
_SAFETY = 1.25  # Roache's factor on Richardson's estimate

# These were chosen on the random designs of benchmarks/random_designs.py, with seeds below 1000.
_OTHERS = 0.3
_BORDER = 0.02
_CORNER = 0.2
_OF_K = 2.0


@dataclass(frozen=True)
class Convergence:
    """The `error` of the last of `values`, in their own units; they come from ever finer meshes.

    They are `drifting` if they move one way at less than half the order that is otherwise assumed.
    """

    values: tuple[float, ...]
    error: float
    drifting: bool

    @property
    def relative(self) -> float:
        """The error over the last value."""
        return relative(self.error, self.values[-1])


def relative(error: float, value: float) -> float:
    """The error over the value; 1 if that is zero and in doubt."""
    return error / abs(value) if value else float(error > 0)


def observed_order(values: Sequence[float], sizes: Sequence[float]) -> float:
    """The p, from ½ to 5, for which three values differ as the pth powers of their element sizes do."""
    first, second = np.abs(np.diff(values))
    steps = np.diff(np.power.outer(sizes, _ORDERS), axis=0)
    return float(np.interp(first / second if second else np.inf, steps[0] / steps[1], _ORDERS))


def extrapolated(
    values: Sequence[float], sizes: Sequence[float], hidden: float, trusted: float = _TRUSTED
) -> Convergence:
    """Richardson's estimate from two or three meshes with these element `sizes`, and the `hidden` error.

    The two are independent, so they add as squares.
    Against each coarser mesh it is |K − Kᵢ|/((hᵢ/h)^p − 1), and the largest counts, since two meshes can
    agree by chance. The order p is the observed one, but no more than is `trusted`. A low one counts only
    if the values move one way, by more than could be hidden; scatter has no order.
    """
    order = assumed = min(trusted, _ASSUMED)
    steps = np.diff(values)
    if len(values) > 2:
        one_way = steps[0] * steps[1] > 0 and abs(steps[1]) > hidden
        highest = trusted if sizes[0] > _WIDE * sizes[-1] else assumed
        order = min(max(observed_order(values, sizes), 0 if one_way else assumed), highest)
    changes, gains = np.subtract(values[-1], values[:-1]), np.divide(sizes[:-1], sizes[-1]) ** order
    shown = float(np.max(np.abs(changes) / (gains - 1)))
    return Convergence(tuple(values), math.hypot(_SAFETY * shown, hidden), drifting=order < assumed / 2)


@dataclass(frozen=True)
class ErrorEstimate:
    """That of every number on one front, from its `fields` on ever finer meshes.

    K by the `method` "displacement" has an error of its own, which the far more accurate integral measures.
    """

    fields: tuple[Field, ...]
    method: str = "energy"

    def of(self, values: Sequence[float], station: int | None = 0) -> Convergence:
        """For a K in MPa√m that has these `values` at that `station` of the front, or at None as its mean."""
        K, place = abs(values[-1]), None if station is None else self._front.stations[station]
        found = extrapolated(values, self._sizes, self._hidden(K) if K else 0.0, self._trusted)
        if place is None or place.name == "mean" or not any(values):
            return found
        return replace(found, error=max(found.error, float(self._along[place.node])))

    def of_K(self, read: Callable[[Intensity, str], float], station: int | None = 0) -> float:
        """The whole error in MPa√m of the K that is `read` from a field by a method."""
        values = [read(field.intensity, "energy") for field in self.fields]
        return self.of(values, station).error + abs(read(self.fields[-1].intensity, self.method) - values[-1])

    def of_mean(self) -> float:
        """That of √(E' Ḡ) of all modes."""
        return self.of_K(Intensity.K_mean, None)

    def along(self) -> np.ndarray:
        """The whole error in MPa√m of each mode's K, at each node of the front."""
        along_by = self.fields[-1].intensity.along_by
        return self._along + np.abs(along_by(self.method) - along_by("energy")).max(axis=1)

    def T(self, size: float) -> tuple[float, float]:
        """T and its error in MPa, for a crack of that `size` in mm.

        What the rings miss of the singular field counts as T. That falls as the fourth power of their size,
        and is taken off. Without rings T converges at first order, as its auxiliary field is so singular.
        """
        fine, values = self.fields[-1], [field.intensity.T for field in self.fields]
        rough, last = (field.tip.model.grading for field in self.fields[-2:])
        rings = not last.evenly and rough.growth > last.growth
        missed = (values[-1] - values[-2]) / ((rough.growth / last.growth) ** 4 - 1) if rings else 0.0
        of_K = _OF_K * self.of_mean() / (math.sqrt(math.pi * size) * SQRT_MM)
        shown = extrapolated(values, self._sizes, 0.0, _TRUSTED if rings else 1.0).error - abs(missed)
        unresolved = _OF_KNOTS * fine.intensity.unresolved[self._front.middle, 3]
        return values[-1] + missed, math.hypot(shown, of_K, unresolved)

    def on_other_fronts(self) -> list["ErrorEstimate"]:
        """The same for each further front of the models."""
        _, *others = zip(*(field.on_every_front() for field in self.fields), strict=True)
        return [replace(self, fields=fields) for fields in others]

    @property
    def _front(self) -> Front:
        return self.fields[-1].tip.front

    @property
    def _trusted(self) -> float:
        """An imported mesh is refined evenly, not toward the tip, and converges only at first order."""
        return 1.0 if self.fields[-1].tip.model.grading.evenly else _TRUSTED

    @cached_property
    def _sizes(self) -> list[float]:
        """Of the elements on each mesh, over those on the last. A higher degree counts as a smaller size."""
        last, sizes = self.fields[-1].tip.model, []
        for model in (field.tip.model for field in self.fields):
            size = last.grading.density / model.grading.density
            if not last.grading.evenly:  # there are whole numbers of sectors round a tip
                size = min(size, model.grading.growth / last.grading.growth)
            sizes.append(size * _GAIN ** ((last.element.order - model.element.order) / _ASSUMED))
        return sizes

    @cached_property
    def _along(self) -> np.ndarray:
        fine, front = self.fields[-1].intensity, self._front
        coarser = [
            resampled(f.tip.front, f.intensity.along_by("energy"), front.along) for f in self.fields[:-1]
        ]
        gains = np.power(self._sizes[:-1], min(self._trusted, _ASSUMED))
        changes = np.linalg.norm(fine.along_by("energy") - coarser, axis=-1) / (gains[:, None] - 1)
        # Meshes can agree at one place by chance, but not all along.
        typical = np.sqrt(changes**2 @ (front.shares * ~self._on_surface))
        shown = _SAFETY * np.maximum(changes, typical[:, None]).max(axis=0)
        unresolved = _OF_KNOTS * np.linalg.norm(fine.unresolved[:, :3], axis=1)
        return np.sqrt(
            shown**2 + unresolved**2 + self._of_corners**2 + self._hidden(fine.K_mean("energy")) ** 2
        )

    @property
    def _on_surface(self) -> np.ndarray:
        """True for the nodes at which the front ends on a free surface."""
        ends = np.zeros(len(self._front.nodes), bool)
        ends[[0, -1]] = np.equal(self._front.line.ends, "free") & (len(ends) > 1)
        return ends

    @property
    def _of_corners(self) -> np.ndarray:
        """At such an end K has no limit. Its change over the last element is in doubt, and less inside."""
        K, order = self.fields[-1].intensity.along_by("energy"), self.fields[-1].tip.model.element.order
        found = np.zeros(len(K))
        for end in np.flatnonzero(self._on_surface):
            away = np.abs(np.arange(len(K)) - end)
            share = np.where(away, _CORNER * np.exp((1 - away) / order), 1.0)
            found = np.maximum(found, share * np.linalg.norm(K[end] - K[away == order]))
        return found

    def _hidden(self, K: float) -> float:
        """What may be left of the error of K, in MPa√m, when meshes agree.

        The rings miss a share of K, and less of the other modes and of what contact has taken away.
        """
        k, growth = self.fields[-1].intensity.energy, self.fields[-1].tip.model.grading.growth
        if self._front.curved:
            return _CORE * growth**2 * K
        others = max(math.hypot(k.K_I, k.shear) - K, 0.0) + self._of_contact[0]
        return _RINGS * growth**4 * (K + _OTHERS * others) + _BORDER * self._of_contact[1]

    @cached_property
    def _of_contact(self) -> tuple[float, float]:
        """The K of the contact forces, and E' Σ Δ √h/r over the borders between states of the faces.

        A border falls anywhere within an element. Δ is the jump beside it, h the spacing of the nodes, and r
        the distance to the tip.
        """
        fine = self.fields[-1]
        misplaced = sum(border.effect for border in _borders(fine))
        return _K_of_contact(fine), fine.tip.elastic.E_prime * misplaced * SQRT_MM


def _K_of_contact(field: Field) -> float:
    """Σ F √(2/πr)/B in MPa√m, as if the contact forces F acted on a semi-infinite crack."""
    forces = np.linalg.norm(field.state.contact.force, axis=1)
    crack = field.tip.body.pairs.crack
    weight = np.sqrt(2 / np.pi / _distances(field)) * (crack == crack[field.tip.front.behind[0, 0]])
    return float(forces @ weight / field.tip.front.areas.sum()) * SQRT_MM


def _distances(field: Field) -> np.ndarray:
    """From each pair to the front."""
    points = field.tip.model.points
    offsets = points[field.tip.body.pairs.nodes[:, :1]] - points[field.tip.front.nodes]
    return np.linalg.norm(offsets, axis=-1).min(axis=1)


def borders_of(field: Field) -> Borders:
    """The nodes on both sides of each border between open, sliding and stuck faces, if it is straight."""
    if field.tip.front.curved:
        return ()
    return tuple((border.crack, along) for border in _borders(field) for along in border.between)


@dataclass(frozen=True)
class _Border:
    crack: int
    between: tuple[float, float]  # distances from the crack's start
    effect: float  # Δ √h/r, in √mm


def _borders(field: Field) -> Iterator[_Border]:
    """Where the share of the thickness that opens, or that slips, changes along a crack."""
    pairs, jump, distance = field.tip.body.pairs, field.state.contact.jump, _distances(field)
    slip = np.linalg.norm(np.delete(jump, NORMAL, axis=1), axis=1)
    for crack in np.unique(pairs.crack).tolist():
        own = pairs.crack == crack
        stations, index = np.unique(pairs.along[own].round(9), return_inverse=True)
        weights = (index == np.arange(len(stations))[:, None]) * pairs.area[own]
        weights /= weights.sum(axis=1, keepdims=True)
        r, spacing = weights @ distance[own], np.diff(stations)
        for moved in (jump[own, NORMAL], slip[own]):
            changes, mean = np.abs(np.diff(weights @ (moved > 0))), weights @ moved
            for i in np.flatnonzero(changes > 1e-9):
                first = max(i - 1, 0)
                h = np.median(spacing[first : i + 2])  # one of the three may span a notch
                effect = changes[i] * mean[first : i + 3].max() * np.sqrt(h) / r[i : i + 2].max()
                yield _Border(crack, (float(stations[i]), float(stations[i + 1])), float(effect))
