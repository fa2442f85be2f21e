"""A calibration's signals in its report and in its exports."""

import ast

import numpy as np
from matplotlib.figure import Figure

from kcal.calibration.model import Calibration
from kcal.calibration.signals import why_no_inverse
from kcal.common.results import Table, escaped, percent
from kcal.display.figures import chart, explain, literal, styled, svg
from kcal.display.notation import HTML, write
from kcal.specimen.expressions import parse

_NOTATION = HTML.naming(s="<i>s</i>", x="<i>x</i>")
_FAINT = 0.01  # of a signal's largest value: below this its relative change says little


def signals_html(c: Calibration) -> str:
    """The report's section: each signal's fit and inverse, and its values and sensitivity at the points."""
    if not c.signals or c.range.over or c.lam_range[0] == c.lam_range[1]:
        return ""
    f = c.friction_range[0]
    parts = [
        "<h2>Signals</h2><p>What the instruments read, s, with the crack length that a reading gives, at "
        f"f = {f:g}. A gauge's reading is per unit load. With a known length λ₀, a reading in any unit gives "
        "s = s(λ₀) × reading/reading at λ₀.</p>"
    ]
    if len(c.signals) > 1:
        caption = "The relative change of each signal's magnitude for 1 mm of growth."
        parts.append(f"<figure>{svg(sensitivity_chart(c))}<figcaption>{caption}</figcaption></figure>")
    for name, signal in c.signals.items():
        parts.append(
            f"<p><b>{escaped(name)}</b>, {escaped(signal.unit)}, within {percent(signal.fit.between)}:</p>"
        )
        parts.append(_formula("s", signal.fit.formula))
        if inverse := signal.inverse(f):
            parts += [_formula("λ", inverse.formula), _formula("x", inverse.variable)]
            parts.append(f'<p class="quiet">This inverse adds at most {inverse.max_error:.1g} to λ.</p>')
        else:
            parts.append(f'<p class="fail">{escaped(why_no_inverse(name, signal.fit, c.lam_range, f))}</p>')
    return "\n".join([*parts, f'<div class="table numbers">{_values(c, f).html()}</div>'])


def _formula(name: str, formula: str) -> str:
    tree: ast.expr = parse(formula)
    return f'<p class="formula"><i>{name}</i> = {write(tree, _NOTATION)}</p>'


def _values(c: Calibration, f: float) -> Table:
    header = ["λ", *(text for name in c.signals for text in (name, "per mm"))]
    rows = [
        [f"{lam:g}"]
        + [
            f"{of(name, lam, f):.4g}".replace("-", "−")
            for name in c.signals
            for of in (c.signal, c.sensitivity)
        ]
        for lam in sorted({p.lam for p in c.points})
    ]
    return Table(header, rows)


@styled()
def sensitivity_chart(c: Calibration) -> Figure:
    """(ds/da)/s of every signal against λ, at the least friction."""
    figure, axes = chart("λ", "sensitivity, % per mm", 2.6)
    lam, f = np.linspace(*c.lam_range, 200), c.friction_range[0]
    for name, style in zip(c.signals, ("-", "--", "-.", ":") * len(c.signals), strict=False):
        values = c.signal(name, lam, f)
        values = np.where(np.abs(values) > _FAINT * np.abs(values).max(), values, np.nan)
        axes.plot(lam, 100 * c.sensitivity(name, lam, f) / values, style, label=literal(name.lstrip("_")))
    explain(axes)
    return figure
