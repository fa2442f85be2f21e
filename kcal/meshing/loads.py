"""What the loads on every kind of mesh share: their cases, a pin's pressure, and their travel."""

from collections.abc import Callable

import numpy as np

from kcal.common.errors import InputError
from kcal.common.units import positive
from kcal.fem.model import Loading
from kcal.specimen.design import Design
from kcal.specimen.format import Load


def cases_of(design: Design, forces: Callable[[Load, tuple[float, ...]], np.ndarray]) -> np.ndarray:
    """The three cases of a `Loading`, given the `forces` of one load at each of some levels."""
    levels = (0.0, 1.0, -1.0, 2.0, -2.0)
    total = np.sum([forces(load, levels) for load in design.file.load], axis=0)
    change = total[1:] - total[0]
    size = np.abs(change).max()
    if size == 0 or np.abs(change[2:] - 2 * change[:2]).max() > 1e-6 * size:
        raise InputError(
            f"the loads of '{design.name}' must grow in proportion to {design.file.Y.load}; mend them"
        )
    return np.stack([total[0], *change[:2]])


def bearing(load: Load, arc: float, normal: np.ndarray, area: np.ndarray, force: np.ndarray) -> np.ndarray:
    """The traction of a pin that presses with `force` on a surface; none if the load is not a pin's."""
    if load.pin is None or not force.any():
        return np.zeros_like(normal)
    off = np.degrees(np.arccos(np.clip(-normal @ force / np.linalg.norm(force), -1, 1)))
    share = 2 * off / positive(arc, "angle", "the arc of a pin")
    traction = -normal * np.where(share < 1, np.cos(np.pi / 2 * share), 0)[..., None]
    if not traction.any():
        raise InputError(
            f"the pin on '{load.on}' has nothing to press on; name the whole hole, or widen its arc"
        )
    return traction * (force @ force) / ((traction * area).sum(axis=(0, 1)) @ force)


def by_travel(forces: np.ndarray, kind: str, copies: int, sizes: np.ndarray | None = None) -> Loading:
    """The loading whose gauge is the travel of the load: in mm, or in radians for a torque.

    That of a stress is its work over half its `sizes`: ∫ |t| dA on all the copies, forward and in reverse.
    """
    if kind == "stress":
        own = np.linalg.norm(forces[1:], axis=-1).sum(axis=1) if sizes is None else sizes / copies
        total = own[:, None, None]
        return Loading(forces, 2 * forces[1:] / np.where(total > 0, total, 1.0))
    return Loading(forces, copies * forces[1:] / (1e3 if kind == "torque" else 1.0))
