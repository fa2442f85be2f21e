"""Advice on how a test was run, and cautions about its line, as warnings (Lenkovskyi 2015, section 4.1)."""

import numpy as np

from kcal.common.cautions import Caution
from kcal.common.numerics import Array
from kcal.lab.characteristics import MOST_SCATTER, Characteristics
from kcal.lab.points import Points
from kcal.lab.readings import Readings
from kcal.lab.result import Fall, Paris
from kcal.material.laws.definition import R_APART

LEAST_STEP = 0.2  # mm
MOST_K_CHANGE = 0.1
POINTS_A_DECADE = 15
_LEAST_K = 0.3  # MPa√m, below the threshold of any structural metal
_MOST_BIAS = 1.1  # of the mean rate over the line's; a log-normal band of 3.5 gives 1.05


def on_falls(readings: Readings) -> tuple[tuple[Fall, ...], list[Caution]]:
    """The steps in which the length falls, and a warning that names them."""
    steps, shrunk = readings.steps, -np.diff(readings.size)
    if not (rows := steps[shrunk[steps] > 0] + 1).size:
        return (), []
    found = zip(
        *(v.tolist() for v in (readings.specimen[rows], readings.line[rows], shrunk[rows - 1])), strict=True
    )
    falls = tuple(Fall(readings.names[i], readings.files[i], line, by) for i, line, by in found)
    same = rows[readings.specimen[rows] == readings.specimen[rows[0]]][1:8]
    places = ", ".join([readings.where(rows[0]), *map(str, readings.line[same])])
    places += " and others (--json lists all)" if rows.size > same.size + 1 else ""
    most = max(fall.by for fall in falls)
    return falls, [
        Caution(
            "length-falls",
            f"the length falls in {rows.size} of {len(steps)} steps, by up to {most:.2g} mm: {places}",
        )
    ]


def on_steps(readings: Readings, K_max: Array, averaged_over: float | None) -> list[Caution]:
    """Warnings about steps in which the crack grows too little, or K changes too much."""
    steps = readings.steps
    count, advice = len(steps), []
    short = np.sum(np.diff(readings.size)[steps] < LEAST_STEP * (1 - 1e-6))
    if short and (averaged_over or 0.0) < LEAST_STEP:
        advice.append(
            Caution(
                "steps-short",
                f"{short} of {count} steps are under {LEAST_STEP} mm, so errors of length scatter the rates;"
                f" --step {LEAST_STEP} averages the readings",
            )
        )
    if (large := steps[np.abs(np.diff(K_max)[steps]) > MOST_K_CHANGE * K_max[steps]] + 1).size:
        advice.append(
            Caution(
                "steps-long",
                f"K changes by over 10 % in {large.size} of {count} steps, first at "
                f"{readings.where(large[0])}; read the length more often there",
            )
        )
    return advice


def on_coverage(rate: Array) -> list[Caution]:
    """A warning about thin decades of rate. A partial decade at either end needs only its share."""
    decades = np.log10(rate)
    low, high = decades.min(), decades.max()
    edges = np.r_[low, np.arange(np.floor(low) + 1, high), high]
    counts = np.histogram(decades, edges)[0]
    thin = np.flatnonzero(counts < np.floor(POINTS_A_DECADE * np.diff(edges)))
    spans = ", ".join(f"{counts[i]} from {10 ** edges[i]:.2g} to {10 ** edges[i + 1]:.2g}" for i in thin)
    return (
        [
            Caution(
                "few-points", f"fewer than {POINTS_A_DECADE} valid points a decade of rate: {spans} m/cycle"
            )
        ]
        if spans
        else []
    )


def on_bias(paris: Paris, points: Points) -> list[Caution]:
    """Signs that the constants themselves are wrong."""
    fitted, cautions = points.fitted, []
    if paris.window[1] < _LEAST_K:
        cautions.append(
            Caution(
                "K-low", f"K stays below {_LEAST_K} MPa√m; check the load, for a bare number is in N, not kN"
            )
        )
    log_line = np.log(paris.C) + paris.n * np.log(getattr(points, paris.against)[fitted])
    if (bias := np.mean(points.rate[fitted] / np.exp(log_line))) > _MOST_BIAS:
        cautions.append(
            Caution(
                "scatter-bias",
                f"the mean rate is {bias:.2f} times the line's: scatter this wide biases a fit of logarithms;"
                " if it is noise in the length, give --step or --method poly7",
            )
        )
    return cautions


def on_line(found: Characteristics, paris: Paris, points: Points) -> list[Caution]:
    """What would make the fitted line mislead."""
    (low, high), cautions = paris.window, []
    if found.scatter > MOST_SCATTER:
        cautions.append(
            Caution(
                "scatter-wide",
                f"the scatter band is {found.scatter:.3g} in rate; the middle part allows {MOST_SCATTER}",
            )
        )
    start, end = (None if bend.note else bend.value for bend in (found.K_12, found.K_23))
    start, end = max(start or low, low), min(end or high, high)
    if start < end and np.log(end / start) < 0.95 * np.log(high / low):
        cautions.append(
            Caution(
                "curve-bends",
                f"the diagram bends within the fitted part; --window {start:.3g}:{end:.3g} is straight",
            )
        )
    if found.n.low is not None and found.n.low <= 0:
        cautions.append(
            Caution(
                "slope-unproven",
                "the points do not prove that the rate rises with K; test over a wider range of it",
            )
        )
    if np.ptp(R := points.ratio[points.valid]) > R_APART:
        cautions.append(
            Caution(
                "ratios-pooled",
                f"the diagram pools R from {R.min():.2g} to {R.max():.2g}; only a law with R parts them",
            )
        )
    return cautions
