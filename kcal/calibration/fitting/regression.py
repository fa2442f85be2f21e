"""A formula in any number of variables through scattered points.

It is a product of powers, such as (1 − λ/λ₁)^−p for the growth of Y as the ligament vanishes, times a series
in all the variables. The series has about as many terms as there are points, and is kept smooth by a ridge
that grows with each term's degree. The powers, each variable's kind of series and the ridge are those under
which the points are most probable (Gaussian-process regression).
"""

import itertools
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.polynomial import Chebyshev, Polynomial
from numpy.polynomial.chebyshev import chebvander

from kcal.calibration.fitting.curve import signed_sum
from kcal.common.numerics import Array
from kcal.specimen.expressions import evaluate

Columns = Mapping[str, Array]
"""The values of each variable, at a number of places."""

_DEGREE = 6  # the highest of any term, unless that makes too many
_MOST_TERMS = 220
_DECAYS = (0.28, 0.1, 0.17, 0.45, 0.65)  # of the coefficients from one degree to the next
_SIZES = (1.0, 0.1, 0.3, 3.0)
_ROUGHNESS = (
    1.0,
    2.0,
    4.0,
    8.0,
    16.0,
    32.0,
)  # times the scatter, where Y has a corner that no series follows


@dataclass(frozen=True)
class Powers:
    """Chebyshev's polynomials up to the degree `most`, in a `formula` that runs from `low` to `high`."""

    formula: str
    most: int
    low: float
    high: float

    @property
    def degrees(self) -> Sequence[int]:
        """That of each term."""
        return range(self.most + 1 if self.low < self.high else 1)

    def __call__(self, at: Columns) -> Array:
        """As (place, term)."""
        unit = 2 * (evaluate(self.formula, at) - self.low) / (self.high - self.low or 1.0) - 1
        return chebvander(unit, self.degrees[-1])

    @cached_property
    def written(self) -> tuple[list[str], Array]:
        """The plain powers, and the coefficients of each term in them.

        They are taken about the middle of a span far from zero, or the coefficients would cancel.
        """
        middle, width = (self.low + self.high) / 2, self.high - self.low or 1.0
        centre = round(middle, 1 - int(np.floor(np.log10(width)))) if abs(middle) > 2 * width else 0.0
        x = f"({signed_sum(np.array([1, -centre]), [self.formula, ''], 12)[1:]})" if centre else self.formula
        span = [self.low - centre, self.low - centre + width]
        rows = (Chebyshev.basis(i, span).convert(kind=Polynomial).coef for i in self.degrees)
        matrix = np.array([np.pad(row, (0, len(self.degrees) - len(row))) for row in rows])
        return [_times(x, power) for power in self.degrees], matrix


@dataclass(frozen=True)
class Harmonics:
    """The first `most` cosines and sines of an angle, in steps of so many times it."""

    name: str
    most: int
    step: int

    @property
    def degrees(self) -> Sequence[int]:
        """That of each term."""
        return [(i + 1) // 2 for i in range(2 * self.most + 1)]

    def __call__(self, at: Columns) -> Array:
        """As (place, term)."""
        return np.transpose([evaluate(f"(0*{self.name} + 1){term}", at) for term in self.written[0]])

    @cached_property
    def written(self) -> tuple[list[str], Array]:
        """The terms, which need no conversion."""
        angles = (f"{self.step * i}*{self.name}".removeprefix("1*") for i in range(1, self.most + 1))
        terms = ["", *(f"*{wave}({angle})" for angle in angles for wave in ("cos", "sin"))]
        return terms, np.eye(len(terms))


Expansion = Powers | Harmonics


@dataclass(frozen=True, eq=False)
class Forms:
    """The `expansions` that each variable may have, and the `powers` of each factor; the likeliest first."""

    expansions: Sequence[Sequence[Expansion]]
    powers: Mapping[str, Sequence[float]]


@dataclass(frozen=True, eq=False)
class Samples:
    """`values` at the places `at`, which scatter by `noise` times their `scale`."""

    at: Columns
    values: Array
    scale: Array
    noise: float
    forms: Forms
    bases: dict[tuple[Expansion, ...], tuple[Array, Array, Array]] = field(default_factory=dict, init=False)

    def basis(self, expansions: tuple[Expansion, ...]) -> tuple[Array, Array, Array]:
        """For the products of their terms: which term of each, its degree, and the value at each sample."""
        if expansions not in self.bases:
            which = np.array(list(itertools.product(*(range(len(each.degrees)) for each in expansions))))
            degrees = np.transpose([np.take(e.degrees, i) for e, i in zip(expansions, which.T, strict=True)])
            total = degrees.sum(axis=1)
            kept = total <= max(n for n in range(_DEGREE + 1) if (total <= n).sum() <= _MOST_TERMS)
            self.bases[expansions] = which[kept], degrees[kept], _products(expansions, which[kept], self.at)
        return self.bases[expansions]

    def only(self, which: Array) -> "Samples":
        """Those that are marked."""
        at = {name: values[which] for name, values in self.at.items()}
        return replace(self, at=at, values=self.values[which], scale=self.scale[which])

    @cached_property
    def logarithms(self) -> Array:
        """Of each factor, as (factor, sample)."""
        return np.log([evaluate(factor, self.at) for factor in self.forms.powers])


def _products(expansions: Sequence[Expansion], which: Array, at: Columns) -> Array:
    return np.prod([each(at)[:, i] for each, i in zip(expansions, which.T, strict=True)], axis=0)


@dataclass(frozen=True, eq=False)
class Regression:
    """One choice of each variable's series, the factors' powers and the ridge, fitted to the `samples`."""

    samples: Samples
    expansions: tuple[Expansion, ...]
    powers: tuple[float, ...]
    decays: tuple[float, ...]
    spread: tuple[float, float]
    """The size of the first coefficient and the scatter of the values, over what is expected."""

    @property
    def is_rough(self) -> bool:
        """Whether it misses the samples by far more than their scatter."""
        return self.spread[1] > 2

    @cached_property
    def _scatter(self) -> Array:
        return self.spread[1] * self.samples.noise * self.samples.scale

    @cached_property
    def _factor(self) -> Array:
        return np.exp(self.powers @ self.samples.logarithms)

    @cached_property
    def _prior(self) -> Array:
        """The size to be expected of each coefficient."""
        typical = self.spread[0] * np.median(self.samples.scale / self._factor)
        return typical * np.prod(np.array(self.decays) ** self.samples.basis(self.expansions)[1], axis=1)

    def _terms(self, at: Columns) -> Array:
        """At each place, the terms with coefficients of the expected size."""
        factor = np.exp(self.powers @ np.log([evaluate(each, at) for each in self.samples.forms.powers]))
        plain = _products(self.expansions, self.samples.basis(self.expansions)[0], at)
        return factor[:, None] * plain * self._prior

    @cached_property
    def _system(self) -> tuple[Array, Array, Array]:
        """A in units of the scatter, the precision AᵀA + I of the coefficients, and those."""
        A = (self._factor / self._scatter)[:, None] * self.samples.basis(self.expansions)[2] * self._prior
        precision = A.T @ A + np.eye(A.shape[1])
        return A, precision, np.linalg.solve(precision, A.T @ (self.samples.values / self._scatter))

    @cached_property
    def cost(self) -> float:
        """−2 ln of the probability of the points, but for a constant."""
        A, precision, x = self._system
        misses = A @ x - self.samples.values / self._scatter
        return float(
            misses @ misses + x @ x + np.linalg.slogdet(precision)[1] + 2 * np.log(self._scatter).sum()
        )

    def __call__(self, at: Columns) -> Array:
        """The value at each place."""
        return self._terms(at) @ self._system[2]

    def doubt(self, at: Columns, also: Sequence[int] = ()) -> Array:
        """The standard deviation at each place, once those numbered `also` have been solved too."""
        terms = self._terms(at)
        more = terms[list(also)] / np.median(self._scatter)
        covariance = np.linalg.inv(self._system[1] + more.T @ more)
        return np.sqrt(np.abs((terms @ covariance * terms).sum(axis=1)))

    def formula(self, at: Columns, slack: Array, room: int) -> str:
        """In Python's notation, with the fewest terms and digits that keep it within `slack` there.

        It is coarser if it would take more characters than there is `room` for.
        """
        shares = self._terms(at) * self._system[2] / slack[:, None]
        order = np.abs(shares).max(axis=0).argsort()
        needed = np.maximum.accumulate(np.abs(shares[:, order].cumsum(axis=1)).max(axis=0)) > 0.8
        which, coefficients = self.samples.basis(self.expansions)[0], self._system[2] * self._prior
        plain = np.zeros([len(each.degrees) for each in self.expansions])
        plain[tuple(which[order[needed]].T)] = coefficients[order[needed]]
        for each in self.expansions:
            plain = np.tensordot(plain, each.written[1], (0, 0))
        texts = (self._written(plain, digits) for digits in range(5, 18))
        exact = self(at)
        close = (
            text for text in texts if len(text) > room or np.all(np.abs(evaluate(text, at) - exact) < slack)
        )
        text = next(close, self._written(plain, 17))
        return text if len(text) <= room else self.formula(at, 2 * slack, room)

    def _written(self, plain: Array, digits: int) -> str:
        """A polynomial in the first variable for each product of the others' terms."""
        first, *others = (each.written[0] for each in self.expansions)
        sums = []
        for index in sorted(np.ndindex(plain.shape[1:]), key=lambda index: index[::-1]):
            if (used := np.flatnonzero(plain[:, *index])).size:
                inner = signed_sum(plain[used, *index], [first[i] for i in used], digits)
                outer = "".join(terms[i] for terms, i in zip(others, index, strict=True))
                sums.append(f"({inner}){outer}" if outer and used.size > 1 else inner + outer)
        pairs = sorted(zip(self.samples.forms.powers, self.powers, strict=True), key=lambda pair: pair[1] < 0)
        factors = "".join(_times(x, p) if p > 0 else _times(x, -p).replace("*", "/", 1) for x, p in pairs)
        total = " + ".join(sums).replace("+ -", "- ")
        return f"({total}){factors}" if total and factors else total or "0"


def _times(name: str, power: float) -> str:
    return {0.0: "", 1.0: f"*{name}"}.get(power, f"*{name}**{power:g}")


def regress(samples: Samples) -> Regression:
    """The most probable choice that a search along one key at a time finds, from each series of λ."""
    choices: dict[str, Sequence[Sequence[Any]]] = {
        "expansions": samples.forms.expansions,
        "powers": list(samples.forms.powers.values()),
        "decays": [_DECAYS if len(own[0].degrees) > 1 else _DECAYS[:1] for own in samples.forms.expansions],
        "spread": [_SIZES, _ROUGHNESS],
    }

    def changed(old: Regression, key: str, i: int, value: Any) -> Regression:
        own = getattr(old, key)
        return old if own[i] == value else replace(old, **{key: (*own[:i], value, *own[i + 1 :])})  # type: ignore[arg-type]

    def improved(best: Regression) -> Regression:
        while True:
            before = best
            for key, each in choices.items():
                for i, values in enumerate(each):
                    trials = [best, *(changed(best, key, i, value) for value in values)]
                    best = min(trials, key=lambda trial: round(trial.cost, 6))
            if best is before:
                return best

    firsts: Any = [tuple(values[0] for values in each) for each in choices.values()]
    starts = (changed(Regression(samples, *firsts), "expansions", 0, own) for own in choices["expansions"][0])
    return min(map(improved, starts), key=lambda best: best.cost)
