"""Cracks through plates."""

from typing import Any

import numpy as np

from kcal.common.errors import InputError
from kcal.material.tip import Notch
from kcal.specimen.forms.body import CrackedBody, gross, root_pi


def infinite_plate() -> CrackedBody:
    """K = σ √(πa), in any mode."""
    return CrackedBody(unit_K=root_pi, unit_stress=gross, net_stress=gross)


def notched_strip(W: float, depth: float, r: float, l_p: float) -> CrackedBody:
    """Yadzhak's (2021) eqs. 2.54 to 2.56. The size is measured from the root of the notch."""
    half = W / 2
    if depth + l_p >= 0.95 * half:
        raise InputError(
            f"notches {depth:g} mm deep leave no strip of width W = {W:g} mm; give the whole width"
        )

    def K(reach: Any, A: float) -> Any:
        lam = reach / half
        return 2.243 * A * root_pi(reach) / np.sqrt((1 - lam) * (4 + lam * (1.25 * (np.pi * A) ** 2 - 4)))

    K_root = K(depth, 1.0)
    A0 = 2 * K_root / root_pi(r)
    return CrackedBody(
        unit_K=lambda l: K(depth + l, A0),
        size_name="l",
        size_range=(0.0, 0.999 * half - depth),
        length=half - depth,
        unit_stress=gross,
        net_stress=lambda l: half / (half - depth - l),
        notch=Notch(r, l_p, K_root, K(depth + l_p, A0)),
    )
