"""A calibration for other programs: a Python module, a spreadsheet, LaTeX, and easigrow's table."""

import ast
import re
import textwrap
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from kcal.calibration.accuracy import every_fit
from kcal.calibration.domain import span
from kcal.calibration.model import Calibration
from kcal.calibration.summary import distinct, formulas, meanings
from kcal.common.errors import InputError
from kcal.common.results import percent
from kcal.common.units import SQRT_MM, bare_unit
from kcal.display.formulas import quotient, reduced
from kcal.display.notation import LATEX, PYTHON, SPREADSHEET, Notation, latex_symbol, terms, write
from kcal.display.signal_exports import described, python_signals, signal_cells, signal_equations
from kcal.display.sketch.drawn import drawn_points
from kcal.specimen.description import definition
from kcal.specimen.expressions import parse, reached

BETA_ROWS = 200
_SLACK = "1e-9"  # as the calibration's own, for the rounding in size/length
_TERMS_A_LINE = 3
_LINE = 84  # characters of LaTeX, which set to about 100 mm


@dataclass(frozen=True)
class Extract:
    """A calibration over the friction values from `least` to `most`, which may be one."""

    calibration: Calibration
    least: float
    most: float

    @property
    def unit(self) -> str:
        """Of the load."""
        return bare_unit(self.calibration.load_kind)

    @property
    def over(self) -> Mapping[str, tuple[float, float]]:
        """The range of each dimension that the formulas take."""
        return self.calibration.range.over

    def about(self) -> list[str]:
        """What whoever meets the formula alone must know."""
        c, friction = self.calibration, span("f", self.least, self.most)
        fixed = {name: x for name, x in c.dimensions.items() if name not in (*self.over, *c.following)}
        following = (f"{name} = {c.family.scope({})[name]}" for name in c.following)
        dimensions = ", ".join([*(f"{name} = {value:g}" for name, value in fixed.items()), *following])
        under = f" under {c.loading}" if c.loading else ""
        held = "" if c.proportional else f", only at {c.design_file.Y.load} = {c.load:g} {self.unit}"
        lines = [
            f"K-calibration of {c.specimen}{under}, model {c.model}, from kcal {c.kcal_version}.",
            f"{definition(c.design)}.",
            *meanings(c),
            f"Valid for {c.holds()} and the faces' friction coefficient {friction}{held}.",
            f"Estimated error: {percent(c.error)} of {c.errors_are_of}.",
            f"Dimensions (mm, MPa, N, degrees): {dimensions}.",
            *described(c),
        ]
        return ["".join(char if char.isprintable() else " " for char in line) for line in lines]

    def _written(self, formula: str, notation: Notation, **symbols: str) -> str:
        """One of the design's formulas in these symbols and the variables alone."""
        tree = reduced(formula, self.calibration.family.scope({}), [*symbols, *self.over])
        return write(tree, notation.naming(**symbols))

    def length(self, notation: Notation) -> str:
        """Size over λ, in mm."""
        text = self._written(f"({self.calibration.design_file.Y.length})", notation)
        return text if text.replace(".", "").isalnum() else f"({text})"

    def factor(self, output: str, notation: Notation, lam: str, size: str, load: str) -> str:
        """K/Y in MPa√m, or T/Y_T in MPa, with these symbols for λ, the size and the load's magnitude."""
        Y = self.calibration.design_file.Y
        formula = f"({Y.K})/sqrt(pi*{Y.size})" if output == "Y_T" else f"({Y.K})/{1000**0.5!r}"
        return self._written(formula, notation, **{"lam": lam, Y.size: size, Y.load: load})

    def gives(self, output: str) -> tuple[str, str]:
        """The name of what that output gives, and the same in words with its unit."""
        c = self.calibration
        words = {"Y": f"K_{c.mode}", "Y_c": f"K_{c.mode_c} at c"}.get(output, f"signed K{output[1:]}")
        return ("T", "T, MPa") if output == "Y_T" else (f"K{output[1:]}", f"{words}, MPa√m")


def python_module(e: Extract) -> str:
    """`Y(lam, f)` and `K(size, load, f)`, which need only the standard library and refuse to extrapolate.

    Any variables come before f, and each further output stands beside them with its K or T.
    """
    c = e.calibration
    comment = textwrap.TextWrapper(98, initial_indent="# ", subsequent_indent="#   ")
    about = "\n".join(map(comment.fill, e.about()))
    shape = "".join(f"{name}, " for name in e.over)
    f = shape + ("f" if e.least < e.most else f"f={e.least!r}")
    if not c.proportional:
        allowed = f"math.isclose(load, {c.load!r}, rel_tol=1e-6)"
        refusal = f"must be {c.load:g}: K is not proportional to it"
    elif c.load > 0:
        allowed, refusal = "load >= 0", "must not be negative"
    else:
        allowed, refusal = "load <= 0", "must not be positive"
    limits = {"lam": c.lam_range, "f": (e.least, e.most), **e.over}
    if c.range.longest:
        limits["lam / aspect"] = 0, c.range.longest
    guards = "".join(
        f"    if not {least!r} - {_SLACK} <= {name} <= {most!r} + {_SLACK}:\n"
        f"""        raise ValueError(f"{name} = {{{name}}} is outside the calibration's range, """
        f'{least:g} to {most:g}")\n'
        for name, (least, most) in limits.items()
    )

    def functions(Y: str) -> str:
        formula = "\n        ".join(terms(parse(every_fit(c)[Y].formula), PYTHON))
        name, words = e.gives(Y)
        return f'''

def {Y}(lam, {f}):
    """The dimensionless {Y} at the relative crack length `lam` and the friction coefficient `f`."""
{guards}    return (
        {formula}
    )


def {name}(size, load, {f}):
    """{words}, at the crack `size` in mm and the `load` in {e.unit}."""
    if not {allowed}:
        raise ValueError("the load {refusal}")
    lam = size / {e.length(PYTHON)}
    return {Y}(lam, {shape}f) * ({e.factor(Y, PYTHON, "lam", "size", "abs(load)")})
'''

    return f"{about}\n\nimport math\n" + "".join(map(functions, every_fit(c))) + python_signals(c, f)


def sheet(e: Extract) -> list[list[str | float]]:
    """Two rows from A1: headings, then size, load and f to fill in and the formulas of λ, Y and K.

    Any variables follow, to fill in too, and then each further output with its K or T.
    """
    from openpyxl.utils import get_column_letter

    c, (low, high) = e.calibration, e.calibration.lam_range
    variables = {name: f"{get_column_letter(column)}2" for column, name in enumerate(e.over, start=7)}
    inside = f"COUNT(A2,C2)=2,ROUND(D2,9)>={low!r},ROUND(D2,9)<={high!r},C2>={e.least!r},C2<={e.most!r}"
    for name, cell in variables.items():
        inside += f",COUNT({cell})=1,{cell}>={e.over[name][0]!r},{cell}<={e.over[name][1]!r}"
    if c.range.longest:
        inside += f",D2<=G2*{c.range.longest!r}+{_SLACK.upper()}"
    allowed = f"B2{'>=' if c.load > 0 else '<='}0" if c.proportional else f"ABS(B2/({c.load!r}) - 1)<0.000001"
    notation, example = SPREADSHEET.naming(lam="D2", f="C2", **variables), drawn_points(c)[0]
    headings = [f"{c.size_name}, mm", f"{c.design_file.Y.load}, {e.unit}", "f", "λ"]
    size = float(f"{example.size:.12g}")
    cells: list[str | float] = [size, c.load, e.least, f"=A2/{e.length(notation)}".replace(" ", "")]
    for name in distinct(c):
        cell, factor = (
            f"{get_column_letter(len(cells) + 1)}2",
            e.factor(name, notation, "D2", "A2", "ABS(B2)"),
        )
        Y = f"=IF(AND({inside}), {write(parse(every_fit(c)[name].formula), notation)}, NA())"
        K = f"=IF(AND(COUNT(B2)=1, {allowed}), {cell}*({factor}), NA())"
        headings += [name, e.gives(name)[1]]
        cells += [Y.replace(" ", ""), K.replace(" ", "")]
        if name == "Y":
            headings += map(c.range.label, e.over)
            cells += [example.at[own] for own in e.over]
    more = signal_cells(c, e.least, len(cells) + 1)
    return [[*headings, *(heading for heading, _ in more)], cells + [cell for _, cell in more]]


def sheet_text(e: Extract) -> str:
    """The sheet with tabs between its cells, to paste at A1."""
    return "".join("\t".join(map(str, row)) + "\n" for row in sheet(e))


def write_workbook(e: Extract, path: Path) -> None:
    """The sheet as `.xlsx`, with its definition and range beside it."""
    from openpyxl import Workbook

    book = Workbook()
    page = book.active
    page.title = "calibration"
    for row in (rows := sheet(e)):
        page.append(row)
    columns = "A to C and each variable, and copy the others" if e.over else "A to C and copy D to F"
    columns = "A to C and any reading, and copy the others" if described(e.calibration) else columns
    usage = f"Fill in columns {columns} downward. Outside the range, Y and K show #N/A."
    for number, line in enumerate([usage, *e.about()], start=1):
        page.cell(number, len(rows[0]) + 2, line).data_type = "s"
    for cell, heading in zip(page[1], rows[0], strict=False):
        page.column_dimensions[cell.column_letter].width = max(13, len(str(heading)) + 2)
    book.save(path)


def latex(e: Extract) -> str:
    """An `align*` block for amsmath. Long sums are named and broken, so that it fits a page."""
    c, (low, high), Y = e.calibration, e.calibration.lam_range, e.calibration.design_file.Y
    sums: list[ast.expr] = []
    variables = {name: "q" if c.range.label(name) == "a/c" else latex_symbol(name) for name in e.over}

    def shortened(node: ast.expr, outermost: bool) -> ast.expr:
        """With each long inner sum replaced by a name."""
        match node:
            case ast.BinOp(left=left, op=ast.Add() | ast.Sub() as op, right=right):
                if outermost or len(terms(node, LATEX)) <= _TERMS_A_LINE:
                    return ast.BinOp(shortened(left, True), op, shortened(right, False))
                sums.append(shortened(node, True))
                return ast.Name(latex_symbol(f"p{len(sums)}"))
            case ast.BinOp(left=left, op=op, right=right):
                return ast.BinOp(shortened(left, False), op, shortened(right, False))
            case ast.Call(func=function, args=arguments):
                return ast.Call(function, [shortened(argument, False) for argument in arguments], [])
        return node

    def equation(left: str, node: ast.expr) -> str:
        lines = [""]
        for term in terms(node, LATEX.naming(**variables)):
            lines += [""] if lines[-1] and len(lines[-1] + term) > _LINE else []
            lines[-1] += f" {term}"
        return f"  {left} &=" + " \\\\\n    &\\quad {}".join(lines)

    scope = c.design_file.derived
    used = reached(Y.K, scope) | reached(Y.length, scope)
    notation = LATEX.naming(**{name: latex_symbol(name) for name in {*used, Y.size, "pi"}})
    friction = rf"{e.least:g} \le f \le {e.most:g}" if e.least < e.most else f"f = {e.least:g}"
    held = "" if c.proportional else rf", \quad {latex_symbol(Y.load)} = {c.load:g}"
    rows = [
        equation(re.sub(r"_([A-Z]+)", r"_\\mathrm{\1}", name), shortened(parse(text), True))
        for name, text in formulas(c).items()
    ]
    rows += [equation(left, shortened(tree, True)) for left, tree in signal_equations(c, e.least)]
    rows += [equation(latex_symbol(f"p{i}"), node) for i, node in enumerate(sums, start=1)]
    defined = {rf"K_\mathrm{{{c.mode}}}": parse(f"Y*({Y.K})"), r"\lambda": quotient(Y.size, str(Y.length))}
    defined |= {latex_symbol(name): parse(str(formula)) for name, formula in scope.items() if name in used}
    rows += [f"  {left} &= {write(tree, notation)}" for left, tree in defined.items()]
    rows.append(rf"  &\quad {low:g} \le \lambda \le {high:g}, \quad {friction}{held}")
    for name, (least, most) in e.over.items():
        own, longest = variables[name], ""
        if c.range.label(name) == "a/c":
            own, longest = "q = a/c", rf", \quad \lambda/q \le {c.range.longest:.4g}"
        rows.append(rf"  &\quad {least:g} \le {own} \le {most:g}{longest}")
    about = "".join(f"% {line}\n" for line in e.about())
    return about + "\\begin{align*}\n" + " \\\\\n".join(rows) + "\n\\end{align*}\n"


def beta_table(e: Extract) -> str:
    """Rows of size/width and β for K = σ β √(πa), under comments on σ, the width and the options.

    σ is the stress in the definition of Y, if that has one, and β is then Y. Otherwise it is the stress that
    makes K = Y σ √width, such as P/(B W) of a compact specimen.
    """
    c, (low, high) = e.calibration, e.calibration.lam_range
    for name in e.over:
        raise InputError(
            f"a beta table has one size, and this calibration also has {name}; give --set {name}=X"
        )
    if e.least < e.most:
        raise InputError(
            f"a beta table holds one friction value; give --friction from {e.least:g} to {e.most:g}"
        )
    if not c.proportional:
        raise InputError(
            "easigrow scales K with the load, and this calibration has a gap or a steady load; "
            "calibrate without them"
        )
    if low == high:
        raise InputError(
            f"a beta table needs a range of λ, and this calibration has only {low:g}; calibrate more"
        )
    # easigrow is linear in β against log λ. Rows even in log(λ/(end − λ)) lie close where β is steep.
    end = c.design.lam_limits[1]
    lam = end / (1 + 1 / np.geomspace(low / (end - low), high / (end - high), BETA_ROWS))
    lam = np.array([low, *lam[1:-1].round(8), high])
    per_Y = c.design.K_per_Y(lam, 1.0) / SQRT_MM
    stress = per_Y / np.sqrt(np.pi * lam * c.length)
    sigma = float(stress[0] if np.allclose(stress, stress[0], 1e-9, 0) else per_Y[0] / np.sqrt(c.length))
    beta = c.Y(lam, e.least) * stress / sigma
    width, first, last = (size / 1e3 for size in (c.length, *c.size_range))
    header = [
        f"{c.size_name}/width and beta for K_{c.mode} = sigma beta sqrt(pi {c.size_name}), f = {e.least:g}",
        f"width = {width:.7g} m",
        f"sigma = {sigma:.7g} MPa for each {e.unit} of {c.design_file.Y.load}",
        f"easigrow --beta file-1d:FILE --sideways {width:.7g} --cstart {first:.7g} --cend {last:.7g}",
        "and --scale is sigma times the load that 1 in the sequence stands for",
    ]
    rows = (f"{x:.12g} {max(y, 0.0):.8g}" for x, y in zip(lam, beta, strict=True))
    return "\n".join([*(f"# {line}" for line in header), *rows, ""])
