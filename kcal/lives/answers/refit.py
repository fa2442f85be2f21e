"""A secondary diagram: the constants with which a block reproduces a measured a(N)."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from kcal.common.errors import InputError
from kcal.common.numerics import Array
from kcal.lives.solver.crack import GrowingCrack
from kcal.material.constants import Constants
from kcal.material.fitting import FittedConstants, bounded, fit_constants

_GAUSS = (1 + np.array([-1, 1]) / np.sqrt(3)) / 2


def refit(crack: GrowingCrack, free: Sequence[str], cycles: Array, sizes: Array) -> FittedConstants:
    """Fit the constants `free` to `sizes` measured after `cycles`, both counted from the crack's start.

    The residual is (N/N_last) ln(N_computed/N) at each measured size. Near the answer that is the misfit
    in cycles over the test's length; far from it, the logarithm keeps the search well behaved.
    A reading that is no larger than the first size has no computed N, and is not used.
    """
    if crack.geometry.shape != (1.0,):
        raise InputError(
            f"a refit needs a crack with one size, which {crack.geometry.name} is not; take another"
        )
    crack.geometry.require_inside(sizes, "the measured size")
    if sizes.max() <= crack.start:
        raise InputError("the measured crack does not grow; check the column of sizes")
    crack = replace(crack, target=np.inf)
    edges = np.unique([*np.linspace(crack.start, sizes.max(), 101), *sizes[sizes > crack.start]])
    nodes = edges[:-1, None] + np.diff(edges)[:, None] * _GAUSS
    later = (cycles > 0) & (sizes > crack.start)
    N, at = cycles[later], np.searchsorted(edges, sizes[later])

    def rates(constants: Constants) -> Array:
        return replace(crack, constants=constants).mean_rates(nodes.reshape(1, -1)).reshape(nodes.shape)

    def residuals(constants: Constants) -> Array:
        reached = np.append(0.0, np.cumsum(np.diff(edges) * np.mean(1 / bounded(rates(constants)), axis=1)))
        return N / N.max() * np.log(reached[at] / N)

    fit = fit_constants(residuals, crack.kinds, crack.constants, free)
    crack.with_constants(fit.constants)
    found = rates(fit.constants)
    if not np.all((found > 0) & np.isfinite(found)):
        raise InputError(
            "the fitted crack stops or breaks within the measured sizes; check the threshold and toughness"
        )
    return fit
