"""The strip-yield zone (Leonov and Panasyuk 1959, Dugdale 1960), on a model whose crack includes it.

The strip carries the yield stress in the specimen's own mode, and stays joined in the other directions.
Its length is right when K vanishes at its end.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from kcal.fem.condensation import Body
from kcal.fem.model import weights
from kcal.fem.path import Interface, follow
from kcal.fracture.tip import Tip
from kcal.fracture.weight import DIRECTION, weight_function

_NEAR = 0.25
_FEWEST = 7  # stations in the fit of the opening


@dataclass(frozen=True)
class Lengthened:
    """A crack with a strip on the pairs `inside`, which carry the forces `yielding` (N) in its `mode`.

    `ahead` is each pair's distance ahead of the reported real tip, over the length in which the opening
    changes there; it is infinite on other cracks.
    """

    tip: Tip
    interface: Interface
    mode: str
    inside: np.ndarray
    ahead: np.ndarray
    yielding: np.ndarray

    def excess(self, load: float) -> float:
        """K at the strip's end, over what the strip takes from it. It is above zero if the strip is short."""
        return -float(self._K_per_force @ self._forces(load)) / float(self._K_per_force @ self._of_strip)

    def ctod(self, load: float) -> float:
        """The mean opening or slip δ at the real tip, in mm.

        Beside it the jump is δ + x (A + B ln|x|) + C x², which a fit follows far better than one node does.
        """
        pairs, distance = self.tip.body.pairs, np.abs(self.ahead)
        jumps = (self.tip.body.flexibility @ self._forces(load))[: self._count].reshape(len(pairs.area), -1)
        near = distance <= max(_NEAR, 1.001 * np.unique(self.ahead.round(9) ** 2)[_FEWEST - 1] ** 0.5)
        x, root = self.ahead[near], np.sqrt(pairs.area[near])
        terms = np.column_stack([x**0, x, x * np.log(np.abs(x) + 1e-300), x**2])
        fit = np.linalg.lstsq(terms * root[:, None], jumps[near, DIRECTION[self.mode]] * root)[0]
        return abs(float(fit[0]))

    def displacements(self, load: float) -> np.ndarray:
        """u in mm, as (node, direction)."""
        return self.tip.body.displacements(self._forces(load)[None])[0][0]

    def _forces(self, load: float) -> np.ndarray:
        """The forces x of `Body`. The load and the strip grow together, so friction needs but one step."""
        (state,) = follow(self._real, self.interface, [load])
        return self._spread @ state.forces

    @property
    def _count(self) -> int:
        return self.tip.model.dim * len(self.inside)

    @cached_property
    def _K_per_force(self) -> np.ndarray:
        h, body = weight_function(self.tip, self.mode), self.tip.body
        return np.append(body.pairs.jumps(h), np.tensordot(body.loading.forces, h))

    @cached_property
    def _joined(self) -> np.ndarray:
        """The matrix that adds to any forces x those which keep the strip joined in the other directions."""
        F, others = self.tip.body.flexibility, np.arange(self.tip.model.dim) != DIRECTION[self.mode]
        tied = np.flatnonzero(np.outer(self.inside, others).ravel() & (np.diagonal(F)[: self._count] > 0))
        joined = np.eye(len(F))
        joined[tied] -= np.linalg.solve(F[np.ix_(tied, tied)], F[tied])
        return joined

    @cached_property
    def _of_strip(self) -> np.ndarray:
        own = np.outer(self.yielding, np.arange(self.tip.model.dim) == DIRECTION[self.mode])
        return self._joined[:, : self._count] @ own.ravel()

    @cached_property
    def _spread(self) -> np.ndarray:
        """From the forces on the real faces and the load's cases, to x. The strip joins the steady case."""
        cases = len(weights(0.0))
        spread = self._joined[:, np.append(np.repeat(~self.inside, self.tip.model.dim), [True] * cases)]
        spread[:, -cases] += self._of_strip
        return spread

    @cached_property
    def _real(self) -> Body:
        """The body as its real faces see it."""
        body, faces = self.tip.body, self.tip.model.faces
        model = replace(body.model, faces=replace(faces, touching=faces.touching.take(~self.inside)))
        flexibility = self._spread.T @ body.flexibility @ self._spread
        return replace(body, model=model, blocks=((np.arange(len(flexibility)), flexibility),))
