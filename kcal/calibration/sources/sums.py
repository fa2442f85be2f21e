"""Several loadings of one calibration that rise and fall together: their K_I add up.

That holds while the crack is open. A loading that shuts one end by itself counts there with the negative K
that it would have if the faces could overlap.
"""

import ast
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from kcal.calibration.fit import Fit, scale_of_ends
from kcal.calibration.model import Calibration
from kcal.calibration.sources.interface import KSource
from kcal.calibration.strips import no_strip
from kcal.common.errors import InputError
from kcal.common.numerics import Array
from kcal.common.results import percent
from kcal.specimen.expressions import parse

_MOST_CONTACT = 0.03  # of Y


def summed(parts: Sequence[tuple[KSource, float]]) -> KSource:
    """The source whose unit load is that load on each of the `parts`; on the first it is 1 or −1."""
    first, sense = parts[0]
    signed = [(*_signed(source), source, load) for source, load in parts]

    def unit_error(sizes: Array) -> Array:
        errors = ((s.unit_error or np.zeros_like)(sizes) + off * np.abs(K(sizes)) for K, off, s, _ in signed)
        return np.sum([abs(load) * error for error, (_, load) in zip(errors, parts, strict=True)], axis=0)

    def stress(a: Array) -> Any:
        return sum(abs(load) * source.unit_stress(a) for source, load in parts if source.unit_stress)

    def measured(sizes: Array) -> tuple[Array, Array]:
        each = [(source.measured(sizes), abs(load)) for source, load in parts if source.measured]
        return each[0][0][0], np.sum([load * net for (_, net), load in each], axis=0)

    plus = tuple((source.calibration, load * sense) for source, load in parts[1:] if source.calibration)
    stressed = all(source.unit_stress for source, _ in parts)
    return replace(
        first,
        unit_K=lambda sizes: np.sum([load * K(sizes) for K, _, _, load in signed], axis=0),
        signed=True,
        compressive=sense < 0,
        unit_error=unit_error,
        unit_stress=stress if stressed else None,
        net_stress=lambda sizes: measured(sizes)[1],
        measured=measured,
        compliance=None,
        front=first.front and replace(first.front, plus=plus),
        strip=first.strip and no_strip("the sum of two loadings", "--plus"),
        notes=tuple(dict.fromkeys(note for source, _ in parts for note in source.notes)),
    )


def either_way(source: KSource) -> KSource:
    """The source of one loading, with the sign of K where that shuts a part of the front, if it is known."""
    c = source.calibration
    assert c is not None
    if any(point.Y_free for point in c.points + c.extra_points):
        with suppress(InputError):
            return replace(source, unit_K=_signed(source)[0], signed=True)
    return source


def _signed(source: KSource) -> tuple[Callable[[Array], Array], float]:
    """K per unit load with its sign, and the share by which contact keeps that from adding up."""
    c = source.calibration
    assert c is not None
    if {*source.modes} != {"I"}:
        raise InputError(
            f"only K_I adds up, and {c.loading} is in mode {c.mode}; a life under mixed modes needs the "
            "loads in one loading of the design, and a law for the mode of its Y"
        )
    if not c.proportional or c.load < 0:
        raise InputError(
            "loadings add up only without a gap or a steady load, and as calibrated under a positive load; "
            "calibrate so, or put the loads into one loading of the design"
        )
    fits, f = [_uncut(fit) for fit in c.fits.values()], source.friction or c.friction_range[0]
    if (off := _contact(c, fits)) > _MOST_CONTACT:
        raise InputError(
            f"under {c.loading} alone the faces touch, which changes Y by up to {percent(off)}, so it "
            "does not add up; calibrate smaller cracks, or put the loads into one loading of the design"
        )

    def K(sizes: Array) -> Array:
        lam, aspect = (
            source.front.place(sizes) if source.front else (np.clip(sizes / c.length, *c.lam_range), 1.0)
        )
        both = np.array([fit(lam, f, aspect) for fit in fits]) * c.design.K_per_Y(lam, 1.0)
        return both if source.front else both[0]

    return K, off


def _uncut(fit: Fit) -> Fit:
    """Without the max(0, …) round it."""
    match parse(fit.formula):
        case ast.Call(func=ast.Name(id="max"), args=[ast.Constant(value=0), inner]):
            return replace(fit, formula=ast.unparse(inner))
    return fit


def _contact(c: Calibration, fits: Sequence[Fit]) -> float:
    """How far the formulas lie from the Y of faces that may overlap, at the points where they touch."""
    touching = [p for p in c.points + c.extra_points if p.Y_free]
    if not touching:
        return 0.0
    free = np.array([p.Y_free for p in touching]).T
    found = np.array([[fit(p.lam, p.friction, p.aspect or 1.0) for p in touching] for fit in fits])
    return float((np.abs(found - free[: len(fits)]) / scale_of_ends(free)[: len(fits)]).max())
