"""A calibration's signals for other programs, over the friction values from `least` to `most`."""

import ast

from kcal.calibration.model import Calibration
from kcal.calibration.signals import STEP, Inverse, Signal
from kcal.common.results import percent
from kcal.display.notation import PYTHON, SPREADSHEET, terms, write
from kcal.specimen.expressions import parse


def exported(c: Calibration) -> dict[str, Signal]:
    """The signals of a design that has instruments, over a range of λ and with no variable left."""
    is_curve = c.lam_range[0] < c.lam_range[1] and not c.range.over
    return dict(c.signals) if len(c.signals) > 1 and is_curve else {}


def described(c: Calibration) -> list[str]:
    """A line for each signal."""
    return [
        f"Signal {name}: in {s.unit}, within {percent(s.fit.between)}." for name, s in exported(c).items()
    ]


def python_signals(c: Calibration, f: str) -> str:
    """`signal`, `sensitivity` and `lam_from_signal`, to follow `Y`, whose parameter for friction is `f`."""
    if not exported(c):
        return ""
    low, high = c.lam_range
    formulas = "".join(
        f"    {name!r}: lambda lam, f: (\n        "
        + "\n        ".join(terms(parse(signal.fit.formula), PYTHON))
        + "\n    ),\n"
        for name, signal in exported(c).items()
    )
    return f'''

SIGNALS = {{
{formulas}}}


def signal(name, lam, {f}):
    """What one of the `SIGNALS` reads at `lam`, in the unit that the head of this file gives."""
    Y(lam, f)  # refuses what is outside the range
    return SIGNALS[name](lam, f)


def sensitivity(name, lam, {f}):
    """The change of that signal per mm of the crack's size."""
    Y(lam, f)
    return (SIGNALS[name](lam + {STEP!r}, f) - SIGNALS[name](lam - {STEP!r}, f)) / {2 * STEP * c.length!r}


def lam_from_signal(name, reading, {f}):
    """The `lam` at which that signal has this reading, by bisection."""
    low, high = {low!r}, {high!r}
    curve = [signal(name, low + (high - low) * i / 400, f) for i in range(401)]
    rises = curve[-1] > curve[0]
    if any(after == before or (after > before) != rises for before, after in zip(curve, curve[1:])):
        raise ValueError(f"{{name}} is not monotonic in the crack's length")
    if not min(curve) <= reading <= max(curve):
        raise ValueError(f"{{reading}} is outside the calibration's range, {{curve[0]}} to {{curve[-1]}}")
    for _ in range(50):
        middle = (low + high) / 2
        low, high = (middle, high) if (signal(name, middle, f) < reading) == rises else (low, middle)
    return middle
'''


def signal_cells(c: Calibration, least: float, first: int) -> list[tuple[str, str | float]]:
    """Headings and cells from the column numbered `first`, beside a sheet with f in C2, λ in D2 and Y in E2.

    Each signal has its value and its sensitivity there; then a reading to fill in, and the size from that.
    """
    from openpyxl.utils import get_column_letter

    def at(signal: Signal, lam: str) -> str:
        return write(parse(signal.fit.formula), SPREADSHEET.naming(lam=lam, f="C2"))

    cells: list[tuple[str, str | float]] = []
    for name, signal in exported(c).items():
        step = f"{STEP:f}"
        change = f"(({at(signal, f'(D2+{step})')})-({at(signal, f'(D2-{step})')}))/(2*{step}*{c.length!r})"
        cells.append((f"{name}, {signal.unit}", f"=IF(ISNUMBER(E2),{at(signal, 'D2')},NA())"))
        cells.append((f"{name} per mm", f"=IF(ISNUMBER(E2),{change},NA())"))
        if inverse := signal.inverse(least):
            cell = f"{get_column_letter(first + len(cells))}2"
            cells.append((f"{name} read", float(f"{sum(inverse.readings) / 2:.4g}")))
            cells.append((f"{c.size_name} from {name}, mm", _size_from(inverse, cell, c.length)))
    return [(heading, cell.replace(" ", "") if isinstance(cell, str) else cell) for heading, cell in cells]


def _size_from(inverse: Inverse, cell: str, length: float) -> str:
    x = f"({write(parse(inverse.variable), SPREADSHEET.naming(s=cell))})"
    low, high = (f"{end:.9E}" for end in inverse.readings)
    holds = f"AND(COUNT({cell})=1,{cell}>={low},{cell}<={high},C2={inverse.friction!r})"
    return f"=IF({holds},{length!r}*({write(parse(inverse.formula), SPREADSHEET.naming(x=x))}),NA())"


def signal_equations(c: Calibration, least: float) -> list[tuple[str, ast.expr]]:
    """Left sides in LaTeX, and their formulas: each signal, and at the friction `least` its inverse."""
    found = []
    for name, signal in exported(c).items():
        label = name.replace("_", r"\_")
        found.append((rf"s_\text{{{label}}}", parse(signal.fit.formula)))
        if inverse := signal.inverse(least):
            at = rf"|_{{f = {least:g}}}" if len(signal.inverses) > 1 else ""
            found += [(rf"\lambda{at}", parse(inverse.formula)), ("x", parse(inverse.variable))]
    return found
