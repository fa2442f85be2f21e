"""A least-squares curve in λ, whose form is chosen by cross-validation.

The forms are λ^p (λ₁ − λ)^−q [c₀ + c₁λ + …] + c max(0, λ₀ − λ)^1.5. The exponent q follows the growth of Y
as the ligament vanishes at λ₁. The last term, if any, follows a change of regime at short cracks, as where
the faces of the I-beam close right up to the tip. Where no polynomial will do, as for a crack that winds past
holes, the bracket is a cubic spline. An electric potential grows only as the logarithm of the ligament, and
may be a polynomial in ln(λ/(λ₁ − λ)).
"""

import itertools
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

_MOST_TERMS = 8
_PRICE_OF_A_TERM = 1.2  # another term must lower the cross-validated error by this factor
_GOOD_ENOUGH = 1e-6
_POOR = 2e-3  # a polynomial that misses a point left out by more may give way to a spline


@dataclass(frozen=True)
class Form:
    """The exponents p and q, the end λ₁, the number of polynomial terms, and the knot λ₀ if any.

    Each of a spline's `joints` k adds max(0, λ − k)³ to the polynomial.
    """

    end: float
    p: float
    q: float
    terms: int
    knot: float | None
    joints: tuple[float, ...] = ()
    logarithmic: bool = False

    def basis(self, lam: np.ndarray) -> np.ndarray:
        """The value of each term at each λ."""
        if self.logarithmic:
            return np.vander(np.log(lam / (self.end - lam)), self.terms, increasing=True)
        columns = [lam ** (i + self.p) * (self.end - lam) ** -self.q for i in range(self.terms)]
        columns += [np.maximum(lam - joint, 0) ** 3 * columns[0] for joint in self.joints]
        return np.array(columns if self.knot is None else [*columns, np.maximum(self.knot - lam, 0) ** 1.5]).T


@dataclass(frozen=True)
class FittedCurve:
    """A fitted form. `left_out` is its miss at each inner point when that point is not fitted."""

    form: Form
    coefficients: np.ndarray
    left_out: np.ndarray

    def formula(self, digits: int) -> str:
        """The curve in Python's notation, with coefficients of that many digits."""
        form = self.form
        high = f"{form.end:.12g}"
        x = f"log(lam/({high} - lam))" if form.logarithmic else "lam"
        names = ["", f"*{x}", *(f"*{x}**{i}" for i in range(2, form.terms))][: form.terms]
        names += [f"*max(0, lam - {joint:.12g})**3" for joint in form.joints]
        text = signed_sum(self.coefficients[: len(names)], names, digits)
        before = "sqrt(lam)*" if form.p else ""
        divisors = {0: "", 0.5: f"/sqrt({high} - lam)", 1: f"/({high} - lam)"}
        after = divisors.get(form.q, f"/({high} - lam)**{form.q:g}")
        text = f"{before}({text}){after}" if before or after else text
        if form.knot is not None:
            text += f" + {self.coefficients[-1]:.{digits}g}*max(0, {form.knot:.12g} - lam)**1.5"
        return text.replace("+ -", "- ")


def signed_sum(coefficients: np.ndarray, names: list[str], digits: int) -> str:
    """Text such as `1.5 - 2*lam`."""
    terms = (f"{c:.{digits}g}{name}" for c, name in zip(coefficients, names, strict=True))
    return " + ".join(terms).replace("+ -", "- ")


def fit_curve(
    lam: np.ndarray,
    values: np.ndarray,
    scale: np.ndarray,
    end: float,
    noise: float,
    *,
    knots: bool,
    splines: bool = False,
    logarithms: bool = False,
) -> FittedCurve:
    """The form that best predicts inner points left out one at a time. Errors count relative to `scale`."""
    # With enough points, one more than the terms stays even when another is left out.
    spare = 0 if len(lam) < 3 else 1 if len(lam) < 7 else 2
    end, most = float(f"{end:.12g}"), min(_MOST_TERMS, len(lam) - spare)
    choices = itertools.product((0, 0.5), (0, 0.5, 1, 1.5, 2), range(1, most + 1))
    forms = [Form(end, p, q, terms, None) for p, q, terms in choices]
    if logarithms:
        forms += [Form(end, 0, 0, terms, None, logarithmic=True) for terms in range(2, most + 1)]
    if knots and len(lam) > 5:  # at least two points on each side
        places = np.interp(np.arange(1.1, len(lam) / 2, 0.1), range(len(lam)), lam)
        forms += [Form(end, 0, 0, terms, float(f"{k:.5g}")) for k in places for terms in range(1, most - 1)]
    curves = (_fit(form, lam, values, scale) for form in forms)

    def cost(curve: FittedCurve) -> float:
        form = curve.form
        misses = np.concatenate([curve.left_out, form.basis(lam) @ curve.coefficients - values])
        error = np.sqrt(np.mean((misses / np.tile(scale, 2)) ** 2))
        ornaments = form.terms + 2 * (form.knot is not None) + 0.5 * (form.p > 0) + 0.25 * (form.q > 0)
        ornaments += len(form.joints) / 2
        return (error + max(noise, _GOOD_ENOUGH)) * _PRICE_OF_A_TERM**ornaments

    best = min(curves, key=cost)
    if splines and len(lam) > _MOST_TERMS + 2 and np.abs(best.left_out / scale).max() > _POOR:
        best = min([best, *(_fit(form, lam, values, scale) for form in _splines(lam, end))], key=cost)
    return best


def _splines(lam: np.ndarray, end: float) -> Iterator[Form]:
    """With equally many points between their joints, and at least one and a half."""
    for spans in range(2, int((len(lam) - 3) / 1.5) + 1):
        joints = np.quantile(lam[1:-1], np.arange(1, spans) / spans)
        for q in (0, 0.5, 1):
            yield Form(end, 0, q, 4, None, tuple(float(f"{joint:.5g}") for joint in joints))


def _fit(form: Form, lam: np.ndarray, values: np.ndarray, scale: np.ndarray) -> FittedCurve:
    A, b = form.basis(lam) / scale[:, None], values / scale
    Q, R = np.linalg.qr(A)
    coefficients = np.linalg.lstsq(R, Q.T @ b, rcond=None)[0]
    # Leaving a point out of a linear fit divides its residual by one minus its leverage.
    left_out = (A @ coefficients - b) * scale / np.maximum(1 - (Q**2).sum(axis=1), 1e-12)
    left_out[[0, -1]] = 0  # a calibration never extrapolates
    return FittedCurve(form, coefficients, left_out)
