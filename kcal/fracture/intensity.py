"""The stress-intensity factors and the T-stress of a solved state, along a front and at its stations."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from kcal.common.units import SQRT_MM
from kcal.fem.model import NORMAL, weights
from kcal.fem.path import State
from kcal.fracture.displacement import K_from_opening, smoothed
from kcal.fracture.front_line import locate, splines
from kcal.fracture.tip import Tip

FINER = 1.5
"""Times the knots of the spline along the front, for a second look at what that leaves unresolved."""


@dataclass(frozen=True)
class Factors:
    """Signed K of the three modes in MPa√m, at one place or as means over a front.

    A mean is the energy-equivalent one, √(E' Ḡ), but that of K_III is the plain one: the mode III that varies
    about it, which free surfaces induce from mode II, counts toward K_II. `shear` is then all of both, as the
    K_II that would release as much. At one place it is |K_II|.
    """

    K_I: float
    K_II: float
    K_III: float
    shear: float

    def K(self, mode: str) -> float:
        """The calibration value: K_I or zero for an opening specimen, all of the shear for a shear one."""
        return {"I": max(self.K_I, 0.0), "II": self.shear, "III": abs(self.K_III)}[mode]


def local(K: np.ndarray) -> Factors:
    """From K of the three modes at one place."""
    K_I, K_II, K_III = _without_rounding(K).tolist()
    return Factors(K_I, K_II, K_III, abs(K_II))


def _without_rounding(K: np.ndarray) -> np.ndarray:
    """What symmetry cancels is left as zero."""
    return np.where(np.abs(K) > 1e-12 * np.abs(K).max(), K, 0.0)


@dataclass(frozen=True)
class Intensity:
    """What the displacements `u` of a `state` give on the front of `tip`. Each is found when first asked for.

    A method is "energy", for the interaction integral, or "displacement", for the opening behind the front.
    """

    tip: Tip
    state: State
    u: np.ndarray

    @cached_property
    def energy(self) -> Factors:
        """K at the front's first station, from the integral."""
        return self.at(0, "energy")

    @cached_property
    def displacement(self) -> Factors:
        """The same from the opening displacements."""
        return self.at(0, "displacement")

    def at(self, index: int, method: str) -> Factors:
        """K at that station of the front."""
        station = self.tip.front.stations[index]
        K = self._by_integral if method == "energy" else self._by_opening
        if station.name != "mean":
            return local(station.read(K))
        plain, moduli = _without_rounding(station.read(K)), self.tip.elastic.crack_moduli
        G = station.weights @ K**2 / moduli
        tearing = plain[2] ** 2 / moduli[2]
        K_I, K_II, shear = np.sqrt(moduli[0] * np.maximum([G[0], G[1:].sum() - tearing, G[1:].sum()], 0))
        signed = np.sign(plain[0]) * K_I, np.sign(plain[1]) * K_II, plain[2], shear
        return Factors(*(float(value) + 0.0 for value in signed))

    def along_by(self, method: str) -> np.ndarray:
        """Signed K in MPa√m, as (front node, mode)."""
        return self._by_integral if method == "energy" else smoothed(self.tip.front, self._by_opening) + 0.0

    def K_mean(self, method: str) -> float:
        """√(E' Ḡ) in MPa√m, with Ḡ the mean along the front of the energy release rate of all modes."""
        K, elastic = self._by_integral if method == "energy" else self._by_opening, self.tip.elastic
        return float(np.sqrt(elastic.E_prime * self.tip.front.shares @ K**2 @ (1 / elastic.crack_moduli)))

    @cached_property
    def T(self) -> float:
        """The regular part of σ₁₁ in MPa, at the front's middle or deepest point.

        The integral gives σ₁₁ − σ₂₂, and −σ₂₂ is the pressure on the faces.
        """
        return float((self._integrals[:, 3] - self._pressure)[self.tip.front.middle])

    @cached_property
    def unresolved(self) -> np.ndarray:
        """What a spline with more knots would change, as (front node, field): K in MPa√m, and T in MPa."""
        finer = self.tip.interaction.along_front(self._shares, FINER)
        return np.column_stack([self._K(finer) - self._by_integral, (finer - self._integrals)[:, 3]])

    @property
    def zigzag(self) -> float:
        """Of K from the opening at the front's middle, in MPa√m; it shows layers that are too thick."""
        K = self._by_opening
        # A front that is shut or stuck in part has kinks of its own.
        ripple = np.where((K != 0).all(axis=0), K - self.along_by("displacement"), 0.0)
        return float(np.linalg.norm(ripple[self.tip.front.middle]))

    @cached_property
    def _shares(self) -> np.ndarray:
        loading, contact = self.tip.body.loading, self.state.contact.force
        applied = np.tensordot(weights(self.state.load), loading.forces, 1)
        return self.tip.interaction.shares(self.u, applied, contact, loading.on_pairs)

    @cached_property
    def _integrals(self) -> np.ndarray:
        return self.tip.interaction.along_front(self._shares)

    @cached_property
    def _by_integral(self) -> np.ndarray:
        return self._K(self._integrals)

    @cached_property
    def _by_opening(self) -> np.ndarray:
        return self._K(K_from_opening(self.tip, self.state))

    def _K(self, found: np.ndarray) -> np.ndarray:
        """In MPa√m, without the noise where the faces stay shut or stuck, or a spline overshoots there."""
        front = self.tip.front
        beside = self.state.jump[front.behind[0]]
        opens, slides = beside[:, NORMAL] != 0, np.delete(beside, NORMAL, axis=1).any(axis=1)
        K = found[:, :3] * np.column_stack([opens, slides, slides]) * SQRT_MM / np.sqrt(front.narrowing)
        K[:, 0] = np.where(beside[:, NORMAL] > 0, np.maximum(K[:, 0], 0), K[:, 0])
        return _without_rounding(K)

    @property
    def _pressure(self) -> np.ndarray:
        """On the faces at each node of the front, from the straight lines that fit it behind them."""
        tip, front, contact = self.tip, self.tip.front, self.state.contact
        is_open = contact.jump[front.behind[1, front.middle], NORMAL] > 0  # whatever touches further back
        forces = tip.on_faces(self.state) - contact.force if is_open else tip.on_faces(self.state)
        if not forces.any():
            return np.zeros(len(front.nodes))
        upper = tip.body.pairs.nodes[:, 0]
        weight = np.sqrt(tip.body.pairs.area) * front.ramp[upper] ** 2
        near, weight = upper[weight > 0], weight[weight > 0]
        at = locate(front.line, tip.model.points[near])
        W, on_front = (splines(front.line, along, tearing=False) for along in (at.along, front.along))
        terms = np.hstack([W, W * at.x1[:, None] / front.reach.mean()]) * weight[:, None]
        pressure = (tip.interaction.traction @ forces[:, NORMAL])[near]
        return on_front @ np.linalg.lstsq(terms, weight * pressure)[0][: W.shape[1]]
