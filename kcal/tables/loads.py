"""A cycle of load from any two of its maximum, minimum, range, amplitude, mean and R."""

from collections.abc import Collection, Mapping
from itertools import combinations
from typing import Any

import numpy as np

# Each measure as its weights on the cycle's maximum and minimum.
_WEIGHTS = {"max": (1, 0), "min": (0, 1), "range": (1, -1), "amplitude": (0.5, -0.5), "mean": (0.5, 0.5)}
MEASURES = tuple(_WEIGHTS)

_USUAL = [
    ("max", "min"),
    ("range", "mean"),
    ("amplitude", "mean"),
    *((m, "ratio") for m in ("max", "range", "amplitude")),
]
_PAIRS = [*_USUAL, *(pair for pair in combinations(MEASURES, 2) if pair != ("range", "amplitude"))]


def fixing_pair(given: Collection[str], preferred: Collection[str] = ()) -> tuple[str, str] | None:
    """Two of the `given` measures that fix a cycle, with as many `preferred` ones as can be."""
    pairs = [pair for pair in _PAIRS if set(pair) <= set(given)]
    return max(pairs, key=lambda pair: sum(measure in preferred for measure in pair), default=None)


def extremes(pair: tuple[str, str], values: Mapping[str, Any]) -> tuple[Any, Any]:
    """The maximum and the minimum of each cycle. They are not finite where R = 1 leaves them open."""
    one, other = pair
    (a, b), x = _WEIGHTS[one], values[one]
    if other == "ratio":
        with np.errstate(divide="ignore", invalid="ignore"):
            high = x / (a + b * np.asarray(values["ratio"]))
            return high, high * values["ratio"]
    (c, d), y = _WEIGHTS[other], values[other]
    determinant = a * d - b * c
    return (d * x - b * y) / determinant, (a * y - c * x) / determinant


def measures(high: Any, low: Any) -> dict[str, Any]:
    """Every measure of the cycles between these extremes, and their R."""
    with np.errstate(divide="ignore", invalid="ignore"):
        return {name: a * high + b * low for name, (a, b) in _WEIGHTS.items()} | {
            "ratio": np.divide(low, high)
        }
