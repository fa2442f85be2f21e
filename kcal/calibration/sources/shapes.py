"""A calibration over λ and aspect as a source of K at both ends of a growing front."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from kcal.calibration.accuracy import scales_at
from kcal.calibration.model import Calibration
from kcal.calibration.shapes.front import GrowingFront, growing_front
from kcal.calibration.sources.calibrated import from_calibration
from kcal.calibration.sources.interface import KSource
from kcal.common.numerics import Array


def from_shapes(calibration: Calibration, friction: float | None, about: str, aspect: float) -> KSource:
    """`from_calibration` for a crack that starts at `aspect`. Its functions take both sizes, stacked."""
    source, front = from_calibration(calibration, friction, about), growing_front(calibration, aspect)
    f = calibration.friction_range[0] if friction is None else friction
    measured = _measured(front, f)

    def unit_K(sizes: Array) -> Array:
        lam, shape = front.place(sizes)
        Y = [np.maximum(fit(lam, f, shape), 0.0) for fit in calibration.fits.values()]
        return np.array(Y) * calibration.design.K_per_Y(lam, 1.0)

    def unit_error(sizes: Array) -> Array:
        lam, shape = front.place(sizes)
        scales = scales_at(calibration, lam, f, {"aspect": shape})
        errors = [
            scales[name] * error for name, error in zip(calibration.fits, calibration.errors, strict=True)
        ]
        return np.array(errors) * calibration.design.K_per_Y(lam, 1.0)

    return replace(
        source,
        unit_K=unit_K,
        unit_error=unit_error,
        modes=(calibration.mode, calibration.mode_c),
        shape=(1.0, 1 / aspect),
        dimensions=(f"a/c = {aspect:g} at first", *source.dimensions),
        net_stress=lambda sizes: measured(sizes)[1],
        measured=measured,
        compliance=None,
        frictionless=None,
        front=front,
        gain=front.gains,
    )


def _measured(front: GrowingFront, friction: float) -> Callable[[Array], tuple[Array, Array]]:
    """The ligament and the net-section stress per unit load, interpolated in λ and ln(aspect)."""
    calibration = front.calibration
    nearest = min({p.friction for p in calibration.points}, key=lambda f: abs(f - friction))
    points = [
        p for p in calibration.points + calibration.extra_points if p.friction == nearest and p.measured
    ]
    load = abs(calibration.load)
    values = [(p.measured.ligament, (p.measured.net_stress or 0.0) / load) for p in points if p.measured]

    def unit(lam: Array, aspect: Array) -> Array:
        return np.stack(
            [
                lam / calibration.lam_range[1],
                np.log(aspect) / np.ptp(np.log(calibration.range.over["aspect"])),
            ],
            -1,
        )

    def at(sizes: Array) -> tuple[Array, Array]:
        from scipy.interpolate import RBFInterpolator

        between = RBFInterpolator(
            unit(*np.transpose([(p.lam, p.at["aspect"]) for p in points])),
            values,
            kernel="linear",
            degree=int(np.ptp(calibration.lam_range) > 0),
        )
        ligament, stress = between(unit(*front.place(sizes)).reshape(-1, 2)).T.reshape(sizes.shape)
        return ligament, np.maximum(stress, 1e-300)

    return at
