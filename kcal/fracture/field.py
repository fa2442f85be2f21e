"""The solved field of a body at one state of its faces."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from kcal.fem.path import Interface, State, first_loading
from kcal.fracture.intensity import Intensity
from kcal.fracture.tip import Tip

_AT_ONCE = 16


@dataclass(frozen=True)
class Field:
    """The displacement u in mm at one state, and its relative residual of equilibrium."""

    tip: Tip
    state: State
    u: np.ndarray
    residual: float

    @cached_property
    def intensity(self) -> Intensity:
        """Its stress-intensity factors."""
        return Intensity(self.tip, self.state, self.u)

    def on_every_front(self) -> list["Field"]:
        """Itself, and the same field seen from each of the other fronts."""
        others = range(1, len(self.tip.model.fronts))
        return [self, *(replace(self, tip=Tip(self.tip.body, index=index)) for index in others)]


def fields(tip: Tip, states: Sequence[State]) -> Iterator[Field]:
    """Recover the field of each state of the faces, several to one pass over the factor."""
    for start in range(0, len(states), _AT_ONCE):
        batch = states[start : start + _AT_ONCE]
        u, residuals = tip.body.displacements(np.array([state.forces for state in batch]))
        yield from (Field(tip, *found) for found in zip(batch, u, residuals.tolist(), strict=True))


def loaded(tip: Tip, interfaces: Sequence[Interface], load: float) -> Iterator[tuple[Field, float]]:
    """For each interface: the field after the load has first risen, and the compliance of that rise."""
    loading = tip.body.loading
    paths = [first_loading(tip.body, interface, load) for interface in interfaces]
    starts, ends = (fields(tip, [path[i] for path in paths]) for i in (0, 1))
    gauge = loading.gauge[0 if load > 0 else 1]
    for field in ends:
        moved = field.u - next(starts).u if loading.forces[0].any() else field.u
        yield field, float((gauge * moved).sum()) / abs(load)
