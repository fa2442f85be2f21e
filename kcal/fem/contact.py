"""Unilateral contact with Coulomb friction, solved exactly by a semi-smooth Newton method.

Each pair's force λ and jump g = g₀ + C λ satisfy λ = P(λ − r g), where P projects on the friction cone
(Alart and Curnier 1991). The scale r steers the iteration and has no part in the answer.
"""

from dataclasses import dataclass

import numpy as np

from kcal.common.errors import SolveError
from kcal.fem.faces import NORMAL

OPEN, STUCK, SLIDING = range(3)
STATES = ("open", "stuck", "sliding")

_TOLERANCE = 1e-11
_CHECK = 1e-7
_NEWTON_STEPS = 40
_RESTARTS = 60


@dataclass(frozen=True)
class Contact:
    """Per pair: force in N, jump in mm, and `OPEN`, `STUCK` or `SLIDING`.

    The normal jump is the clearance; the others are the slip since the last state.
    """

    force: np.ndarray
    jump: np.ndarray
    state: np.ndarray


def solve_contact(
    C: np.ndarray, free_jump: np.ndarray, friction: float, start: np.ndarray, size: float
) -> Contact:
    """The contact state of faces with flexibility C, whose jump without contact would be `free_jump`.

    `start` is a guess of the forces, and `size` the order of the displacements in mm.
    """
    force = _newton(C, free_jump, friction, start, size)
    if force is None:
        force = _with_damping(C, free_jump, friction, start, size)
    jump = free_jump + (C @ force.ravel()).reshape(force.shape)
    r = _scale(C, force.shape)
    force, _, state = _project(force - r * jump, friction)
    jump = free_jump + (C @ force.ravel()).reshape(force.shape)
    _check(force / r, jump, friction, size)
    # What the check has just shown to be rounding is made exactly zero, so that a locked tip has K = 0.
    jump[state != OPEN, NORMAL] = 0
    jump[state == STUCK] = 0
    return Contact(force, np.where(np.abs(jump) > _TOLERANCE * size, jump, 0.0), state)


def _scale(C: np.ndarray, shape: tuple[int, ...]) -> np.ndarray:
    return 1 / np.diagonal(C).reshape(shape).max(axis=1, keepdims=True)


def _project(trial: np.ndarray, friction: float) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """P(trial), its derivative as (pair, direction, direction), and the state of each pair."""
    normal = np.eye(trial.shape[1])[NORMAL]
    pressure = np.maximum(trial[:, NORMAL], 0)
    shear = trial * (1 - normal)
    magnitude = np.linalg.norm(shear, axis=1)
    state = np.where(pressure > 0, np.where(magnitude < friction * pressure, STUCK, SLIDING), OPEN)

    magnitude = np.where(magnitude > 0, magnitude, np.inf)
    direction = shear / magnitude[:, None]
    kept = np.where(state == STUCK, 1.0, friction * pressure / magnitude)
    sliding = (state == SLIDING)[:, None, None]
    sideways = np.diag(1 - normal) - sliding * direction[:, :, None] * direction[:, None, :]
    derivative = (
        np.diag(normal) + kept[:, None, None] * sideways + sliding * friction * direction[..., None] * normal
    )
    derivative[state == OPEN] = 0
    return pressure[:, None] * normal + kept[:, None] * shear, derivative, state


def _newton(
    C: np.ndarray, free_jump: np.ndarray, friction: float, start: np.ndarray, size: float
) -> np.ndarray | None:
    shape, r = start.shape, _scale(C, start.shape)
    force = start
    for _ in range(_NEWTON_STEPS):
        jump = free_jump + (C @ force.ravel()).reshape(shape)
        projected, derivative, state = _project(force - r * jump, friction)
        if np.abs((force - projected) / r).max() <= _TOLERANCE * size:
            return force
        # Open pairs carry nothing, so only the closed ones enter the dense system:
        # (I − D + D r C) λ = P − D (trial + r g₀).
        closed = np.flatnonzero(state != OPEN)
        D, dim = derivative[closed], shape[1]
        unknowns = (dim * closed[:, None] + np.arange(dim)).ravel()
        matrix = (D * r[closed, None]) @ C[np.ix_(unknowns, unknowns)].reshape(
            len(closed), dim, len(unknowns)
        )
        blocks = matrix.reshape(len(closed), dim, len(closed), dim)
        blocks[range(len(closed)), :, range(len(closed))] += np.eye(dim) - D
        right = (projected[closed] - (D @ (force + r * (free_jump - jump))[closed, :, None])[..., 0]).ravel()
        live = D.any(axis=2).ravel()  # without friction, the normal forces alone
        force = np.zeros(shape)
        try:
            square = matrix.reshape(len(unknowns), len(unknowns))[np.ix_(live, live)]
            force.flat[unknowns[live]] = np.linalg.solve(square, right[live])
        except np.linalg.LinAlgError:
            return None
    return None


def _with_damping(
    C: np.ndarray, free_jump: np.ndarray, friction: float, start: np.ndarray, size: float
) -> np.ndarray:
    """Where Newton's method cycles: proximal steps, each a softer problem, until none is needed."""
    force, damping = start, 1.0
    diagonal = (np.ones(start.shape) / _scale(C, start.shape)).ravel()
    for _ in range(_RESTARTS):
        spring = damping * diagonal
        step = _newton(
            C + np.diag(spring), free_jump - spring.reshape(force.shape) * force, friction, force, size
        )
        if step is None:
            damping *= 3
            continue
        force, damping = step, damping / 4
        if damping < 1e-2 and (step := _newton(C, free_jump, friction, force, size)) is not None:
            return step
    raise SolveError(
        f"the contact of the crack faces did not converge at friction {friction:g}; "
        "try another --density, or a slightly different friction"
    )


def _check(force: np.ndarray, jump: np.ndarray, friction: float, size: float) -> None:
    """Signorini's and Coulomb's conditions as they are stated, with the forces scaled to millimetres."""
    pressure, clearance = force[:, NORMAL], jump[:, NORMAL]
    shear, slip = np.delete(force, NORMAL, axis=1), np.delete(jump, NORMAL, axis=1)
    limit, travel = friction * pressure, np.linalg.norm(slip, axis=1)
    faults = {
        "the faces penetrate": -clearance,
        "the faces pull on each other": -pressure,
        "open faces carry pressure": np.minimum(pressure, clearance),
        "a force lies outside the friction cone": np.linalg.norm(shear, axis=1) - limit,
        "friction does not oppose the slip": (limit * travel + (shear * slip).sum(axis=1)) / size,
    }
    for fault, amount in faults.items():
        if not amount.max() <= _CHECK * size:
            raise SolveError(f"the contact solution fails its own check: {fault}; try another --density")
