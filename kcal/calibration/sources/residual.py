"""K of a residual stress at every crack length, from the weight functions of a source of K."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from kcal.calibration.shapes.front import GrowingFront
from kcal.calibration.signals import across_lam
from kcal.calibration.sources.interface import KSource
from kcal.calibration.strips import no_strip
from kcal.common.errors import InputError
from kcal.common.numerics import Array
from kcal.specimen.residual import Profile
from kcal.specimen.weight import K_of, Weight, Weights

_SIZES, _SHAPES = 1001, 9


def with_residual(source: KSource, profile: Profile, reach: float) -> KSource:
    """The source under this residual stress, which must cover a crack of the size `reach` in mm.

    Its range ends where the profile does.
    """
    if source.shear:
        raise InputError(
            "in shear a residual stress acts through friction, which no weight function describes; "
            "drop --residual, or see its effect with kcal solve --residual"
        )
    if (known := source.weights) is None:
        raise InputError(f"{source.name} has no weight function for --residual; take K from a calibration")
    weights = [weight for weight in known.each if weight]
    if len(weights) < len(known.each):
        raise InputError(
            f"{source.name} holds no weight function for --residual: that needs cracks of one "
            "length; if it has those, calibrate again"
        )
    start = min(weight.start for weight in weights)
    low, high = source.size_range
    profile.require_covers(start, min(max(reach, low), high), two_tips=known.two_tips)
    if profile.x[-1] < high:
        high, source = (
            max(profile.x[-1], low),
            replace(source, name=f"the residual stress in '{profile.name}'"),
        )
    K = _by_size if source.front is None else partial(_by_shape, source.front)
    return replace(
        source,
        size_range=(low, high),
        K_residual=K(known, weights, profile, np.linspace(low, max(high, low * (1 + 1e-6)), _SIZES)),
        strip=source.strip and no_strip("a residual stress", "--residual"),
        dimensions=(*source.dimensions, f"residual stress '{profile.name}'"),
        notes=(*source.notes, *profile.cautions(start)),
    )


def _relative(series: Array) -> Array:
    """The first term grows without bound as the ligament vanishes, and the others keep in step with it."""
    return np.concatenate([np.log(series[..., :1]), series / series[..., :1]], axis=-1)


def _K(profile: Profile, starts: Array, sizes: Array, relative: Array) -> Array:
    return K_of(profile.integral, starts, sizes, np.exp(relative[:, :1]) * relative[:, 1:])


def _by_size(
    known: Weights, weights: Sequence[Weight], profile: Profile, sizes: Array
) -> Callable[[Array], Array]:
    """Of a crack that has one shape."""
    from scipy.interpolate import CubicSpline

    between = across_lam(known.sizes, _relative(np.array([w.series for w in weights])), known.limits)
    starts = np.interp(sizes, known.sizes, [w.start for w in weights])
    spline = CubicSpline(sizes, _K(profile, starts, sizes, between(sizes)))
    return lambda size: spline(np.clip(size, sizes[0], sizes[-1]))


def _by_shape(
    front: GrowingFront, known: Weights, weights: Sequence[Weight], profile: Profile, sizes: Array
) -> Callable[[Array], Array]:
    """At the deepest and the surface point, stacked as the two sizes are. Of two ends the greater counts."""
    from scipy.interpolate import RBFInterpolator, RectBivariateSpline

    assert known.aspects is not None
    solved = np.column_stack([known.sizes, np.log(known.aspects)])
    sizes, shapes = sizes[::5], np.linspace(solved[:, 1].min(), solved[:, 1].max(), _SHAPES)
    grid, spans = (
        np.stack(np.meshgrid(sizes, shapes, indexing="ij"), -1).reshape(-1, 2),
        np.ptp(solved, axis=0),
    )
    degree = min(2, *(len(np.unique(own)) - 1 for own in solved.T[spans > 0]))

    def between(values: Array) -> Array:
        places, wanted = (own[:, spans > 0] / spans[spans > 0] for own in (solved, grid))
        return RBFInterpolator(places, values, kernel="cubic", degree=degree)(wanted)

    series = np.array([[w.series, w.at_c[0], w.at_c[-1]] for w in weights])
    starts = between(np.array([w.start for w in weights]))
    at_a, *at_c = (_K(profile, starts, grid[:, 0], own) for own in between(_relative(series)).swapaxes(0, 1))
    splines = [
        RectBivariateSpline(sizes, shapes, K.reshape(len(sizes), -1)) for K in (at_a, np.maximum(*at_c))
    ]

    def K(both: Array) -> Array:
        shape = np.log(front.place(both)[1])
        return np.array([spline.ev(np.clip(both[0], sizes[0], sizes[-1]), shape) for spline in splines])

    return K
