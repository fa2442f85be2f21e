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
_HALVINGS = 6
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
    """The forces, or None if the iteration cycles."""
    r = _scale(C, start.shape)

    def trial_of(force: np.ndarray) -> np.ndarray:
        return force - r * (free_jump + (C @ force.ravel()).reshape(force.shape))

    def miss(force: np.ndarray) -> np.ndarray:
        return (force - _project(trial_of(force), friction)[0]) / r

    force, before = start, np.inf
    for _ in range(_NEWTON_STEPS):
        if np.abs(miss(force)).max() <= _TOLERANCE * size:
            return force
        try:
            step = _linearised(C, free_jump, r, trial_of(force), friction) - force
        except np.linalg.LinAlgError:
            return None
        # Full steps cycle where many pairs change between stick and slip.
        for length in 0.5 ** np.arange(_HALVINGS):
            merit = float(np.sum(r * miss(force + length * step) ** 2))
            if merit < before:
                break
        force, before = force + length * step, merit
    return None


def _linearised(
    C: np.ndarray, free_jump: np.ndarray, r: np.ndarray, trial: np.ndarray, friction: float
) -> np.ndarray:
    """Newton's next forces: (I − D + D r C) λ = P − D (trial + r g₀). Open pairs carry none, and drop out."""
    projected, derivative, state = _project(trial, friction)
    closed, dim = np.flatnonzero(state != OPEN), trial.shape[1]
    D, count = derivative[closed], len(closed)
    unknowns = (dim * closed[:, None] + np.arange(dim)).ravel()
    matrix = (D * r[closed, None]) @ C[unknowns][:, unknowns].reshape(count, dim, count * dim)
    matrix.reshape(count, dim, count, dim)[range(count), :, range(count)] += np.eye(dim) - D
    matrix = matrix.reshape(count * dim, count * dim)
    right = (projected[closed] - (D @ (trial + r * free_jump)[closed, :, None])[..., 0]).ravel()
    normal = unknowns % dim == NORMAL
    # In a mirrored body shear makes no pressure, so the pressures can be found first and alone.
    stages = [normal | ~normal] if friction and matrix[normal][:, ~normal].any() else [normal, ~normal]
    found = np.zeros(count * dim)
    for stage in stages[: None if friction else 1]:
        rows = matrix[stage]
        found[stage] = np.linalg.solve(rows[:, stage], right[stage] - rows @ found)
    force = np.zeros(trial.shape)
    force.flat[unknowns] = found
    return force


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
