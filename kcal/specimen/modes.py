"""How pure a specimen's mode is. That is a finding about the specimen, and no fault of the computation."""

import math
from typing import Any

from kcal.common.results import percent
from kcal.specimen.settings import LEAST_ERROR, MOST_ERROR

MOST_SECOND_MODE = 0.1
"""Of K. The second mode then carries at most 1 % of the energy release rate."""

_NOISE = 0.5  # of Y: its estimated error and the difference of the two methods, together


def impurity(mode: str, K_I: float, K_II: float, K_III: float) -> float:
    """K of the other two modes together, over K of `mode`."""
    sizes = {"I": max(K_I, 0.0), "II": abs(K_II), "III": abs(K_III)}
    own = sizes.pop(mode)
    others = math.hypot(*sizes.values())
    return others / max(own, 1e-9 * others) if others else 0.0


def not_pure(mode: str, share: float) -> list[str]:
    """A sentence on this `impurity`, if it is worth one."""
    sentence = f"The mode is not pure: K of the other modes reaches {percent(share)} of K_{mode}."
    return [sentence] if share > MOST_SECOND_MODE else []


def vanishes(mode: str, found: Any) -> bool:
    """Whether K of `mode` is zero in a solution or a calibration's point, or only the noise of its mesh.

    Noise is small, in Y or beside the other modes, and neither the meshes nor the two methods agree on it.
    """
    if found.Y == 0 or (found.measured and found.measured.closed):
        return (found.Y_c or 0.0) <= LEAST_ERROR
    Y = max(found.Y, found.Y_c or 0.0)
    beside = MOST_ERROR * found.Y * impurity(mode, found.K_I, found.K_II, found.K_III)
    doubt = found.Y_error + abs(found.Y_displacement / found.Y - 1)
    return bool(max(LEAST_ERROR, beside) >= Y and doubt > _NOISE)


def why_zero(mode: str, found: Any, K_per_Y: float, *, stuck: bool) -> str:
    """What it means that this mode `vanishes` there. `stuck` says that some of the faces are."""
    others = {"I": found.K_I, "II": abs(found.K_II), "III": abs(found.K_III)}
    other = max(others.keys() - {mode}, key=lambda name: (others[name], name))
    words = f"the faces at the tip do not {'open' if mode == 'I' else 'slide'}, so mode {mode} vanishes"
    if others[other] > LEAST_ERROR * K_per_Y:
        return f"{words}, and only K_{other} can drive the crack; check the loads, and Y.mode"
    return f"{words}; friction locks them" if stuck and mode != "I" else words
