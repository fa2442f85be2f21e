"""Following a load path. Friction remembers: each state starts from the slip of the one before."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from kcal.fem.condensation import Body
from kcal.fem.contact import OPEN, Contact, left_open, solve_contact
from kcal.fem.model import NORMAL, divisions, weights

_STEPS = 12  # from zero to the peak of a load that is not proportional, at the default density
_WIDE = 1e3  # times the largest displacement: a gap that never closes


@dataclass(frozen=True)
class Interface:
    """The crack faces: Coulomb's coefficient, a wear gap in mm, and their closure per pressure in mm/MPa."""

    friction: float = 0.0
    gap: float = 0.0
    compliance: float = 0.0


@dataclass(frozen=True)
class State:
    """The body at one `load`. `jump` is each pair's whole relative displacement, in mm."""

    load: float
    contact: Contact
    jump: np.ndarray

    @property
    def forces(self) -> np.ndarray:
        """The forces x of `Body`."""
        return np.concatenate([self.contact.force.ravel(), weights(self.load)])


def is_proportional(body: Body, interface: Interface) -> bool:
    """Whether the whole solution scales with the load: no gap, and no steady load."""
    return interface.gap == 0 and not body.loading.forces[0].any()


def follow(
    body: Body, interface: Interface, loads: Iterable[float], before: State | None = None
) -> Iterator[State]:
    """The state at each of `loads` in turn, from `before` or from rest."""
    shape = (len(body.pairs.area), body.model.dim)
    count = shape[0] * shape[1]
    normal = np.eye(shape[1])[NORMAL]
    give = interface.compliance / body.pairs.area[:, None] * normal
    by_load, C = body.by_load[:count], None
    state = before or State(
        0.0, Contact(np.zeros(shape), np.zeros(shape), np.full(shape[0], OPEN)), np.zeros(shape)
    )
    for load in loads:
        size = max((np.abs(by_load) @ weights(load)).max(), np.abs(state.jump).max()) or 1.0
        gap = np.where(body.model.faces.cut, _WIDE * size, interface.gap)
        offset = gap[:, None] * normal - state.jump * (1 - normal)
        free = (by_load @ weights(load)).reshape(shape) + offset
        if state.contact.force.any() or (contact := left_open(free, size)) is None:
            C = _flexibility(body, give) if C is None else C
            contact = solve_contact(C, free, interface.friction, state.contact.force, size)
        state = State(load, contact, contact.jump - offset - give * contact.force)
        yield state


def _flexibility(body: Body, give: np.ndarray) -> np.ndarray:
    """That of the faces, with their own `give` as (pair, direction)."""
    C = body.flexibility[: give.size, : give.size].copy()
    # A direction that symmetry or a support holds has no jump, so any flexibility gives it no force.
    diagonal = np.diagonal(C).reshape(give.shape)
    stand_in = np.where(diagonal.any(axis=1), diagonal.max(axis=1), diagonal.max() or 1.0)[:, None]
    C[np.diag_indices(give.size)] += (give + np.where(diagonal == 0, stand_in, 0)).ravel()
    return C


def first_loading(body: Body, interface: Interface, load: float) -> tuple[State, State]:
    """The states under the steady loads alone, and after the load has then risen to `load`.

    Under a proportional load no pair changes its state or its direction of slip, so one step is exact.
    """
    exact = is_proportional(body, interface) or interface.friction == 0
    steps = 1 if exact else divisions(_STEPS, body.model.grading.density)
    start, *_, end = follow(body, interface, np.linspace(0, load, steps + 1).tolist())
    return start, end
