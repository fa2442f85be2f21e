"""The fits of a calibration over dimensions, and the cracks that test them.

After the grid, a few cracks are solved where the regressions are least sure. Their miss there, before they
take those in, is the test of them; and while that is too large, more follow.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from kcal.calibration.domain import Place, Range, columns_of, place_of, range_of_points, short
from kcal.calibration.family import Family
from kcal.calibration.fit import Fit, fit_doubt
from kcal.calibration.fitting.corners import Surface, with_corners
from kcal.calibration.fitting.forms import forms_for
from kcal.calibration.fitting.regression import Columns, Forms, Samples
from kcal.calibration.outputs import ENDS, MODES, largest_Y, least_scale, mesh_errors_of, outputs_of, scales
from kcal.calibration.points import Point
from kcal.calibration.signals import fit_signals, readings_of
from kcal.common.numerics import Array
from kcal.common.results import FrozenMap
from kcal.specimen.expressions import evaluate
from kcal.specimen.modes import MOST_SECOND_MODE
from kcal.specimen.settings import MOST_ERROR

_SCATTER = 5e-4  # of Y from one mesh to the next; a signal's is a tenth of it
_DEVIATIONS = 3.0  # the stated miss is at least this many standard deviations of the regression
_PROBES = 300  # cracks, about, among which the largest doubt is sought
_GOLDEN = 0.618034  # a step that spreads the probes evenly over the friction
_ROOM = 7000  # characters of a formula: a spreadsheet's cell takes 8,192
_TESTS = 4  # cracks solved in each round
_GOALS = (0.0, *[MOST_ERROR] * 2, *[5 * MOST_ERROR] * 3)  # before each round: a greater miss calls for it


@dataclass(frozen=True, eq=False)
class Scattered:
    """The formulas through the `points` of one loading. The `earlier` ones had not seen the last of those."""

    family: Family
    load: float
    points: Sequence[Point]
    earlier: "Scattered | None" = None
    _regressions: dict[bytes, Surface] = field(default_factory=dict, init=False)
    _formulas: dict[str, tuple[Surface, str]] = field(default_factory=dict, init=False)

    @cached_property
    def range(self) -> Range:
        """That of the points."""
        return range_of_points(self.points)

    @cached_property
    def rounds(self) -> int:
        """Of tests so far."""
        return self.earlier.rounds + 1 if self.earlier else 0

    @cached_property
    def _at(self) -> Columns:
        return columns_of(self.points)

    @cached_property
    def _probes(self) -> Columns:
        probes_in_all = _PROBES if self._usual.all() else 4 * _PROBES  # a corner is narrow
        count = max(round(probes_in_all ** (1 / (1 + len(self.range.over)))), 7)
        probes = dict(zip(("lam", *self.range.over), self.range.spread(count), strict=True))
        shares = np.arange(len(probes["lam"])) * _GOLDEN % 1
        return probes | {"f": self.range.friction[0] + shares * np.ptp(self.range.friction)}

    @cached_property
    def _found(self) -> dict[str, Array]:
        """The outputs at the points."""
        return outputs_of(self.points, self.family, self.load)

    @cached_property
    def _values(self) -> dict[str, Array]:
        """With the signals, whose names a gauge's cannot hide."""
        rows = [readings_of(point, self.load) for point in self.points]
        return self._found | {f"signal {name}": np.array([row[name] for row in rows]) for name in rows[0]}

    def _least(self, values: Array, lam: Array) -> Array:
        """From the grid, since the tests lie at other λ."""
        if self.earlier:
            return self.earlier._least(values[: len(self.earlier.points)], lam)
        return least_scale(self.points, values, lam)

    @cached_property
    def _scales(self) -> dict[str, Array]:
        own = {
            name: np.maximum(np.abs(x), self._least(x, self._at["lam"])) for name, x in self._values.items()
        }
        return own | scales(self._found, self._least(largest_Y(self._found), self._at["lam"]))

    @cached_property
    def _usual(self) -> Array:
        """Which points have their faces in the commonest state. `Y_free` leads smoothly through a change."""
        states = [() if p.Y_free else tuple(share > 0 for share in p.faces) for p in self.points]
        usual = Counter(states).most_common(1)[0][0]
        return np.array([state == usual for state in states]) | (() in states)

    @cached_property
    def _leading(self) -> list[str]:
        """Those for whose sake more cracks are solved: Y at the ends, any mode that matters, T and V.

        A front that changes its shape is calibrated for its life, in which the last two play no part.
        """
        largest = largest_Y(self._found).max()
        others = [] if self.range.aspect else ["Y_T", "signal potential"]
        modes = [name for name in MODES if np.abs(self._found[name]).max() > MOST_SECOND_MODE * largest]
        return [name for name in (*ENDS, *modes, *others) if name in self._values]

    def _excess(self, name: str) -> float:
        """The miss between the points. T scatters from mesh to mesh, and no further crack mends that."""
        miss, own = self.fit(name).cv_error or 0.0, mesh_errors_of(self.points, self.family, self.load)
        is_scatter = name == "Y_T" and name in own and miss < (own[name] / self._scales[name]).max()
        return 0.0 if is_scatter else miss

    @cached_property
    def _forms(self) -> Forms:
        return forms_for(self.family, self.points, self.range)

    def _formula(self, name: str) -> tuple[Surface, str]:
        if name not in self._formulas:
            self._formulas[name] = self._regressed(name)
        return self._formulas[name]

    def _regressed(self, name: str) -> tuple[Surface, str]:
        """A Y that keeps its sign stays at zero where the faces shut or stick, so it is cut off there."""
        values, scale, mode = self._values[name], self._scales[name], self.family.design.mode
        noise = _SCATTER if name in self._found else _SCATTER / 10
        if name == "Y":  # its size has a corner where the faces slide the other way
            values = np.copysign(values, self._found[f"Y_{mode}"])
        if name in ENDS + MODES:
            is_noise = name in MODES and np.all(np.abs(values) < 10 * noise * scale)
            values = np.where(is_noise | (np.abs(values) < noise * scale), 0.0, values)
        keeps_sign = name in ENDS + MODES and not values.min() < 0 < values.max()
        turned = keeps_sign and values.min() < 0
        if keeps_sign:
            values = np.abs(values)
        if keeps_sign and name in (*ENDS, "Y_I"):
            # Where an end is shut, the negative Y that it would have carries the formula through zero.
            free = [(p.Y_free or (0.0, 0.0))[name == "Y_c"] for p in self.points]
            values = np.where(values > 0, values, np.minimum(free, 0.0))
        if (key := np.float32([values, scale]).tobytes()) not in self._regressions:  # type: ignore[arg-type]
            samples = Samples(self._at, values, scale, noise, self._forms)
            self._regressions[key] = with_corners(samples, self._usual, cut=keeps_sign)
        regression = self._regressions[key]
        at = {own: np.concatenate([self._at[own], probes]) for own, probes in self._probes.items()}
        exact = regression(at)
        text = regression.formula(at, noise / 3 * np.maximum(np.abs(exact), scale.min()), _ROOM)
        if keeps_sign and text != "0":
            text = f"max(0, {text})" if exact.min() < 0.01 * np.median(scale) else text
            return regression, f"-({text})" if turned and name in MODES else text
        return regression, f"abs({text})" if name == "Y" and text != "0" else text

    def _misses(self, name: str, formula: str) -> Array:
        return np.abs(evaluate(formula, self._at) - self._values[name]) / self._scales[name]

    def _doubts(self, name: str, also: Sequence[int] = ()) -> Array:
        """The relative standard deviations at the probes, once those numbered `also` have been solved."""
        at = self._probes
        found = {own: evaluate(self._formula(own)[1], at) + 0 * at["lam"] for own in {name, *self._leading}}
        if name in self._found:
            scale = scales(found, self._least(largest_Y(self._found), at["lam"]))[name]
        else:
            scale = np.maximum(np.abs(found[name]), self._least(self._values[name], at["lam"]))
        # Where a formula is cut off at zero, only the place at which that begins is in doubt. But one that
        # goes on through `Y_free` is used below zero too, when loadings are added.
        is_cut = (found[name] == 0) & (not any(point.Y_free for point in self.points))
        return np.where(is_cut, 0.0, self._formula(name)[0].doubt(at, also) / scale)

    def fit(self, name: str) -> Fit:
        """The formula of an output, with how far it may miss between the points."""
        formula, doubts = self._formula(name)[1], self._doubts(name)
        error, tested = float(self._misses(name, formula).max()), 0.0
        if self.earlier:
            tested = self._misses(name, self.earlier._formula(name)[1])[len(self.earlier.points) :].max(
                initial=0
            )
        between = max(float(tested), _DEVIATIONS * float(doubts.max()), error)
        return Fit(formula, error, between, short(self._probes["lam"][doubts.argmax()]))

    def with_points(self, unseen: Sequence[Point]) -> "Scattered":
        """The fits of these too."""
        return Scattered(self.family, self.load, [*self.points, *unseen], self)

    @staticmethod
    def wanted(each: Sequence["Scattered"]) -> list[Place]:
        """The cracks of which the fits of all loadings know least, each supposing the earlier ones solved."""
        first, leading = each[0], [(own, name) for own in each for name in own._leading]
        misses = (own._excess(name) for own, name in leading)
        if first.rounds == len(_GOALS) or (first.rounds and max(misses) <= _GOALS[first.rounds]):
            return []
        bounds, solved = first.range, {place_of(p, first.range.over) for p in first.points}
        lam, *others = ([*map(short, first._probes[name])] for name in ("lam", *bounds.over))
        places = list(zip(lam, *others, strict=True))
        fresh = np.array([bounds.lam[0] <= p[0] <= bounds.lam[1] and p not in solved for p in places])
        for name, values in zip(bounds.over, others, strict=True):
            fresh &= bounds.covers(name, np.array(lam), np.array(values))
        chosen: list[int] = []
        while len(chosen) < _TESTS and fresh.any():
            doubts = np.max([own._doubts(name, chosen) for own, name in leading], axis=0)
            chosen.append(int(np.where(fresh, doubts, -1.0).argmax()))
            fresh &= [place != places[chosen[-1]] for place in places]
        return [places[i] for i in chosen]

    def fields(self, asked: Sequence[Point]) -> dict[str, Any]:
        """Those of the calibration that the fits give."""
        fits = {name: self.fit(name) for name in self._values}
        signals = {name: fits[f"signal {name}"] for name in readings_of(asked[0], self.load)}
        worst, which = max(
            (fits[name].between if self._excess(name) else 0.0, name) for name in self._leading
        )
        remedy = f"narrow the range of {', '.join(['λ', *self.range.over])} or f"
        if not self._usual.all():
            remedy = "Y has a corner where the faces begin to touch or to stick, so keep to one side of it"
        return {
            "fit": fits["Y"],
            "fit_c": fits.get("Y_c"),
            "outputs": FrozenMap({name: fits[name] for name in self._found if name not in ENDS}),
            "four_term_fit": None,
            "compliance_fit": signals["compliance"],
            "signals": fit_signals(self.family.design, (), signals),
            "warnings": (fit_doubt(fits[which].between, remedy, which.removeprefix("signal ")),)
            if worst > 2 * MOST_ERROR
            else (),
        }
