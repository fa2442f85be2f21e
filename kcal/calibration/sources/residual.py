"""K of a residual stress at every crack length, from the weight functions of a source of K."""

from dataclasses import replace

import numpy as np

from kcal.calibration.signals import across_lam
from kcal.calibration.sources.interface import KSource
from kcal.calibration.strips import no_strip
from kcal.common.errors import InputError
from kcal.specimen.residual import Profile
from kcal.specimen.settings import require_straight
from kcal.specimen.weight import K_of

_SIZES = 1001


def with_residual(source: KSource, profile: Profile, reach: float) -> KSource:
    """The source under this residual stress, which must cover a crack of the size `reach` in mm.

    Its range ends where the profile does.
    """
    from scipy.interpolate import CubicSpline

    if source.shear:
        raise InputError(
            "in shear a residual stress acts through friction, which no weight function describes; "
            "drop --residual, or see its effect with kcal solve --residual"
        )
    if (known := source.weights) is None:
        raise InputError(f"{source.name} has no weight function for --residual; take K from a calibration")
    if source.calibration:
        require_straight(source.calibration.design)
    weights = [weight for weight in known.each if weight]
    if len(weights) < len(known.each):
        raise InputError(
            f"{source.name} holds no weight function for --residual: that needs cracks of one "
            "length; if it has those, calibrate again"
        )
    starts, series = np.array([w.start for w in weights]), np.array([w.series for w in weights])
    low, high = source.size_range
    profile.require_covers(starts.min(), min(max(reach, low), high), two_tips=known.two_tips)
    if profile.x[-1] < high:
        high, source = (
            max(profile.x[-1], low),
            replace(source, name=f"the residual stress in '{profile.name}'"),
        )

    # The first term grows without bound as the ligament vanishes, and the others keep in step with it.
    shapes = np.column_stack([np.log(series[:, 0]), series / series[:, :1]])
    sizes = np.linspace(low, high, _SIZES)
    between = across_lam(known.sizes, shapes, known.limits)(sizes)
    start = np.interp(sizes, known.sizes, starts)
    K = K_of(profile.integral, start, sizes, np.exp(between[:, :1]) * between[:, 1:])
    return replace(
        source,
        size_range=(low, high),
        K_residual=CubicSpline(sizes, K) if low < high else lambda size: np.full(np.shape(size), K[0]),
        strip=source.strip and no_strip("a residual stress", "--residual"),
        dimensions=(*source.dimensions, f"residual stress '{profile.name}'"),
        notes=(*source.notes, *profile.cautions(starts.min())),
    )
