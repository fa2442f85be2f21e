"""Every export is evaluated by a reader of its own, and compared with the calibration."""

import ast
import math
import re
from dataclasses import replace

import numpy as np
import openpyxl
import pytest
from matplotlib.mathtext import MathTextParser

import kcal
from kcal.calibration.file import save_calibration
from kcal.display.notation import HTML, LATEX, PYTHON, SPREADSHEET, readable, write

NAMES = ["ct", "mt", "ibeam", "locking", "gap", "tube"]


def samples(c):
    lams, frictions = (np.linspace(*ends, 7).tolist() for ends in (c.lam_range, c.friction_range))
    return [(lam, f) for lam in lams for f in frictions]


def module(text):
    scope = {}
    exec(text, scope)
    return scope


def cell_value(formula, cells):
    """A spreadsheet's reading: a sign binds tighter than ^, ^ runs from the left, and #N/A is NaN."""
    tokens = re.findall(r"\d+\.?\d*(?:E-?\d+)?|[A-Z]+\d*|[<>]=?|\S", formula.removeprefix("="))[::-1]
    functions = {"SQRT": math.sqrt, "MAX": max, "MIN": min, "ABS": abs, "NA": lambda: math.nan}
    functions |= {"ROUND": lambda x, n: round(x, int(n)), "AND": lambda *tests: all(tests)}
    functions |= {"COUNT": lambda *values: len(values), "IF": lambda test, yes, no: yes if test else no}
    levels = [("=", "<", ">", "<=", ">="), ("+", "-"), ("*", "/"), ("^",)]

    def read(level=0):
        if level == len(levels):
            return atom()
        value = read(level + 1)
        while tokens and tokens[-1] in levels[level]:
            operator = {"=": "==", "^": "**"}.get(sign := tokens.pop(), sign)
            value = eval(f"a {operator} b", {"a": value, "b": read(level + 1)})
        return value

    def atom():
        token = tokens.pop()
        if token == "-":
            return -atom()
        if token in cells or token[0].isdigit():
            return cells[token] if token in cells else float(token)
        function, arguments = (functions[token], tokens.pop() and []) if token != "(" else (lambda x: x, [])
        while tokens[-1] != ")":
            arguments.append(read())
            tokens[-1:] = [] if tokens[-1] == "," else tokens[-1:]
        tokens.pop()
        return function(*arguments)

    return read()


def sheet_values(row, size, load, f):
    cells = {"A2": size, "B2": load, "C2": f}
    for name, formula in zip(("D2", "E2", "F2"), row[3:6], strict=True):
        cells[name] = cell_value(formula, cells)
    return cells["E2"], cells["F2"]


def latex_as_python(text):
    text = re.sub(r" \\times 10\^\{(-?\d+)\}", r"e\1", text).replace(r"\lambda", "lam").replace(r"\,", "*")
    text = re.sub(r"_\{(\w+)\}", r"\1", text)
    for old, new in ((r"\frac", ""), ("}{", ")/("), ("{", "("), ("}", ")"), ("^", "**"), ("\\", "")):
        text = text.replace(old, new)
    return text


@pytest.mark.parametrize("name", NAMES)
def test_python_module(calibrated, name):
    c = calibrated(name)
    text = kcal.export(c, format="python").text
    own = module(text)
    assert re.findall(r"^(?:import|from) (\w+)", text, re.MULTILINE) == ["math"]
    for lam, f in samples(c):
        assert own["Y"](lam, f) == pytest.approx(c.Y(lam, f), rel=1e-9)
        assert own["K"](lam * c.length, c.load, f) == pytest.approx(c.K(lam * c.length, c.load, f), rel=1e-9)
    (low, high), most = c.size_range, c.friction_range[1]
    outside = [(0.999 * low, c.load, most), (1.001 * high, c.load, most), (math.nan, c.load, most)]
    outside += [
        (low, c.load, most + 0.01),
        (low, -c.load, most),
        *[(low, 2 * c.load, most)] * (name == "gap"),
    ]
    for arguments in outside:
        with pytest.raises(ValueError, match=r"range|load"):
            own["K"](*arguments)


def test_python_module_gives_the_standards_K_in_MPa_root_m(calibrated):
    """ASTM E399: Y = 9.659 at a/W = 0.5."""
    K = module(kcal.export(calibrated("ct"), format="python").text)["K"]
    assert K(25, 10e3) == pytest.approx(9.659 * 10e3 / (12.5e-3 * math.sqrt(0.05)) / 1e6, rel=0.005)


def test_friction_narrows_an_export(calibrated):
    c = calibrated("ibeam")
    Y = module(kcal.export(c, format="python", friction=0.7).text)["Y"]
    assert Y(0.55) == pytest.approx(c.Y(0.55, 0.7))
    with pytest.raises(ValueError, match="range"):
        Y(0.55, 0.2)


@pytest.mark.parametrize("name", NAMES)
def test_spreadsheet(calibrated, name, tmp_path):
    c = calibrated(name)
    kcal.export(c, out=tmp_path / "a.xlsx")
    row = [cell.value for cell in openpyxl.load_workbook(tmp_path / "a.xlsx").active[2]]
    assert row[3:6] == kcal.export(c, format="spreadsheet").text.splitlines()[1].split("\t")[3:6]
    for lam, f in samples(c):
        size = lam * c.length
        assert sheet_values(row, size, c.load, f) == pytest.approx(
            (c.Y(lam, f), c.K(size, c.load, f)), rel=1e-9
        )
    high, most = c.size_range[1], c.friction_range[1]
    for arguments in ((1.001 * high, c.load, most), (high, c.load, most + 0.01), (high, -c.load, most)):
        assert math.isnan(sheet_values(row, *arguments)[1])


@pytest.mark.parametrize("name", NAMES)
def test_latex(calibrated, name):
    c = calibrated(name)
    body = kcal.export(c, format="latex").text.split("{align*}\n")[1].replace("\\\\\n    &\\quad {}", "")
    equations = dict(re.findall(r"^ +(\S+) &= (.*) \\\\$", body, re.MULTILINE))
    for right in equations.values():
        MathTextParser("path").parse(f"${right}$")
    for lam, f in samples(c):
        scope = {"lam": lam, "f": f, "sqrt": math.sqrt}
        for left in [*(left for left in equations if left.startswith("p_")), "Y"]:
            scope[latex_as_python(left)] = eval(latex_as_python(equations[left]), scope)
        assert scope["Y"] == pytest.approx(c.Y(lam, f), rel=1e-9)
    scope |= {**c.dimensions, "pi": math.pi, c.size_name: lam * c.length, c.design_file.Y.load: abs(c.load)}
    if name in ("ct", "mt", "ibeam"):  # whose K needs no derived name
        K = eval(latex_as_python(equations[rf"K_\mathrm{{{c.mode}}}"]), scope) / 1000**0.5
        assert K == pytest.approx(c.K(lam * c.length, c.load, f))
    assert rf"{c.lam_range[0]:g} \le \lambda \le {c.lam_range[1]:g}" in body


@pytest.mark.parametrize(
    "formula",
    ["-x**2", "(-x)**2", "x**2**3", "(x**2)**3", "x**-2", "1 - (x - 2)", "2/(3*x)", "2/(3/x)", "x*(2/x)/3",
     "1 - -x*2", "-(x + 1)*3", "2*3*x", "1.5e-07*x", "(2e-07)**2*x", "x/2e-07", "3*(-x/2)"],
)  # fmt: skip
def test_each_notation_keeps_the_order_of_operations(formula):
    tree, exact = ast.parse(formula, mode="eval").body, eval(formula, {"x": 1.7})
    assert eval(write(tree, PYTHON), {"x": 1.7}) == pytest.approx(exact)
    assert cell_value(write(tree, SPREADSHEET.naming(x="A1")), {"A1": 1.7}) == pytest.approx(exact)
    assert eval(latex_as_python(write(tree, LATEX)), {"x": 1.7}) == pytest.approx(exact)


def test_factors_side_by_side_are_bracketed_only_where_they_would_be_misread():
    assert readable(ast.parse("P/t0*sqrt(H)**3", mode="eval").body) == "(P / t_0) √(H)³"
    assert "(" not in write(ast.parse("1.5e-05*lam", mode="eval").body, HTML)


@pytest.mark.parametrize(
    ("name", "friction", "width", "stress"),
    [
        ("ct", None, 50, 1 / (12.5 * 50)),
        ("mt", None, 30, 1 / 66),
        ("ibeam", 0.7, 72, 1 / (1.1 * (27.8 * 72) ** 0.5)),
    ],
)
def test_easigrow_table_gives_K_when_read_as_easigrow_does(calibrated, name, friction, width, stress):
    c = calibrated(name)
    result = kcal.export(c, format="easigrow", friction=friction)
    assert re.fullmatch(r"(#.*\n)+([\d.]+ [\d.]+\n){50,}", result.text)
    x, beta = np.loadtxt(result.text.splitlines()).T
    assert (x[0], x[-1]) == c.lam_range
    assert (np.diff(x) > 0).all()
    assert f"sigma = {stress:.7g} MPa" in result.text and f"--sideways {width / 1e3:g} " in result.text
    a = np.linspace(*c.size_range, 501)
    between = np.interp(np.log(a / width), np.log(x), beta)
    assert 1000 * stress * between * np.sqrt(np.pi * a / 1e3) == pytest.approx(
        c.K(a, 1000, friction), rel=5e-4
    )


def test_locked_faces_have_a_beta_of_zero(calibrated):
    table = kcal.export(calibrated("locking"), format="easigrow", friction=1.5).text
    assert np.loadtxt(table.splitlines())[:, 1].min() == 0


def test_a_users_name_stays_text(calibrated, tmp_path):
    c = replace(calibrated("ct"), specimen='"""\nraise SystemExit\r\\end{document}\x0c=1+1')
    assert module(kcal.export(c, format="python").text)["Y"](0.5) == pytest.approx(c.Y(0.5))
    comments = kcal.export(c, format="latex").text.partition("\\begin")[0]
    assert all(line.startswith("%") for line in comments.splitlines())
    kcal.export(c, out=tmp_path / "a.xlsx")
    *_, notes = openpyxl.load_workbook(tmp_path / "a.xlsx").active.columns
    assert {cell.data_type for cell in notes} == {"s"}


@pytest.mark.parametrize(
    ("suffix", "start"),
    [("png", b"\x89PNG"), ("pdf", b"%PDF"), ("svg", b"<svg"), ("html", b"<!DOCTYPE"), ("tex", b"% K-")],
)
def test_the_suffix_chooses_the_format(cli, calibrated, tmp_path, suffix, start):
    save_calibration(calibrated("ct"), tmp_path / "c")
    assert cli("export", "c", "--out", f"a.{suffix}", "--json").json["file"] == f"a.{suffix}"
    assert (tmp_path / f"a.{suffix}").read_bytes().startswith(start)


@pytest.mark.parametrize(
    ("name", "words", "said"),
    [
        ("ct", "", ["--format"]),
        ("ct", "--format pyton", ["did you mean 'python'"]),
        ("ct", "--format latex --out a.png", [".tex"]),
        ("ct", "--format python --out calibration.json", [".py"]),
        ("ct", "--format python --friction 0.5", ["outside"]),
        ("ct", "--out a.png --friction 0", ["every friction"]),
        ("ibeam", "--format easigrow", ["--friction from 0 to 1"]),
        ("gap", "--format easigrow", ["gap"]),
        ("tube", "--format easigrow", ["range of λ"]),
    ],
)
def test_refusals(cli, calibrated, tmp_path, name, words, said):
    files = save_calibration(calibrated(name), tmp_path)
    cli("export", "calibration.json", *words.split()).refused(*said)
    assert sorted(tmp_path.iterdir()) == sorted(files)
