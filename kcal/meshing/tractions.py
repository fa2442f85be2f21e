"""A traction σ(x) on the faces of a model's cracks."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from kcal.common.errors import InputError
from kcal.fem.faces import are_alike, face_points
from kcal.fem.model import NORMAL, Model
from kcal.fracture.weight import face_forces
from kcal.specimen.residual import Profile


def require_alike(model: Model, name: str, purpose: str) -> None:
    """Refuse cracks that one size does not describe, in the design of that `name`."""
    if not are_alike(model):
        raise InputError(
            f"the cracks of '{name}' differ in length, and {purpose} is written in one size; "
            "leave it out, or model one crack"
        )


def with_pressure(model: Model, pressure: Callable[[np.ndarray], np.ndarray]) -> Model:
    """The model whose faces also carry a steady `pressure` in MPa, a function of x."""
    amounts, pairs = face_points(model).amounts(model, pressure), model.faces.touching
    on_pairs = np.outer(amounts[pairs.nodes[:, 0]], np.arange(model.dim) == NORMAL)
    steady = np.multiply.outer([1, 0, 0], face_forces(model, amounts, NORMAL))
    loadings = {
        name: replace(own, forces=own.forces + steady, on_pairs=on_pairs)
        for name, own in model.loadings.items()
    }
    return replace(model, loadings=loadings)


def with_residual(model: Model, profile: Profile, name: str) -> Model:
    """The model whose faces carry, as a pressure, the residual stress that the crack has released."""
    require_alike(model, name, "the residual stress")
    points = face_points(model)
    profile.require_covers(points.start, points.end, two_tips=model.cracks[0].two_tips)
    return with_pressure(model, profile)
