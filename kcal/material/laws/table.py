"""A measured law: for each rate, the ΔK that gives it at one or several R."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from kcal.common.cautions import Caution
from kcal.common.errors import InputError
from kcal.common.numerics import Array
from kcal.material.constants import FRACTURE, Constant, Constants
from kcal.material.laws.definition import Law
from kcal.material.tip import TipCycle


def _rate(tip: TipCycle, c: Constants) -> Any:
    """log V is linear in log ΔK, and log ΔK in R. Zero below the first row; NaN above the last."""
    ratios, log_V = np.array(c["R"]), np.log(c["rate"])
    table = np.log(c["delta_K"]).reshape(log_V.size, ratios.size)
    # Compression beyond the table's lowest R does not open the crack further.
    R = np.maximum(tip.R, min(ratios[0], 0.0)) if tip.mode == "I" else tip.R
    log_K = np.log(tip.K_max * (1 - R))
    place = np.interp(R, ratios, np.arange(ratios.size))
    left = place.astype(int)
    right, share = np.minimum(left + 1, ratios.size - 1), place - left

    def curve(row: Any) -> Any:
        return (1 - share) * table[row, left] + share * table[row, right]

    row = np.zeros(np.shape(log_K), dtype=int)
    for bit in reversed(range((log_V.size - 2).bit_length())):  # bisection, as each cycle has its own curve
        trial = np.minimum(row + (1 << bit), log_V.size - 2)
        row = np.where(curve(trial) <= log_K, trial, row)
    low = curve(row)
    along = (log_K - low) / (curve(row + 1) - low)
    rate = np.exp(log_V[row] + along * np.diff(log_V)[row])
    rate = np.where(along < -1e-12, 0.0, np.where(along > 1 + 1e-12, np.nan, rate))
    return np.where(tip.K_max >= c.get("K_fc", np.inf), np.inf, rate)


def _check(c: Constants) -> None:
    rows, columns = len(c["rate"]), len(c["R"])
    if rows < 2 or len(c["delta_K"]) != rows * columns:
        raise InputError(
            f"the rate table has {rows} rates, {columns} R and {len(c['delta_K'])} ΔK; "
            "give two rates or more, each with one ΔK for every R"
        )
    if np.any(np.diff(c["R"]) <= 0) or c["R"][-1] >= 1:
        raise InputError("the rate table's R must rise from left to right and stay below 1; reorder them")
    values = np.column_stack([c["rate"], np.reshape(c["delta_K"], (rows, columns))])
    if (falls := np.flatnonzero((np.diff(values, axis=0) <= 0).any(axis=1))).size:
        raise InputError(
            f"the rate table does not rise at the rate {c['rate'][falls[0] + 1]:g} m/cycle; "
            "rate and ΔK must both rise from row to row"
        )


def _cautions(tip: TipCycle, share: Array, c: Constants) -> Iterator[Caution]:
    opens, low, high = tip.K_max > 0, c["R"][0], c["R"][-1]
    if still := share[opens & (LAW.rate(tip, c) == 0)].sum():
        yield Caution(
            "below-rate-table",
            f"at first {still:.1%} of the cycles lie below the rate table, and were given no growth",
        )
    if beyond := share[opens & ((low - 1e-9 > tip.R) | (high + 1e-9 < tip.R))].sum():
        yield Caution(
            "ratio-outside-table",
            f"{beyond:.1%} of the cycles lie outside R = {low:g} to {high:g}: the nearest curve was used",
        )


_CONSTANTS = {
    "R": Constant("number", "the R of each column, rising", "any", many=True),
    "rate": Constant("rate", "the rate of each row, rising", many=True),
    "delta_K": Constant("stress intensity", "ΔK, row after row", many=True),
    "K_fc": FRACTURE,
}
LAW = Law(
    name="table",
    equation="log V linear in log ΔK between the rows of a table",
    constants=_CONSTANTS,
    formula=_rate,
    negative_R="the whole range counts down to the table's lowest R; "
    "in mode I compression beyond that does not",
    check=_check,
    cautions=_cautions,
    bounded=True,
)
