"""Known data, written under random ordinary layouts, is read as it was written or asked about.

Each question is answered truthfully, by the option that it names, and the answer must then be right too.
The sizes of the units come from their definitions. KCAL_SEEDS=20000 makes a long run.
"""

import os
import random
import re
from dataclasses import dataclass, replace

import numpy as np
import openpyxl
import pytest

from kcal import InputError, TableOptions
from kcal.lab.ready import ready_diagram
from kcal.lab.records import Stated, open_tables, read_records
from kcal.lives.readers import Reader, read_rates, read_spectrum, read_Y

SEEDS = int(os.environ.get("KCAL_SEEDS", "100"))
LBF, KSI = 4.4482216152605, 6.894757293168361


def words(text):
    return text.split("|")


NAMES = {
    "cycles": words(
        "N|Cycles|Cycle Count|Total Cycles|cycle no.|Number of cycles N|Elapsed cycles|Lastspielzahl|Zyklen"
        "|Schwingspiele N|Lastwechsel|Кількість циклів|Цикли|Число циклов N|Наработка|Axial Count|Ciclos"
    ),
    "size": words(
        "a|l|Crack length|Crack Length a|crack_size|CrackLength|Half crack length|Optical crack length"
        "|Risslänge|Risstiefe a|Risslaenge|Довжина тріщини l|Длина трещины|Krak-gage reading|Fissure"
    ),
    "whole": words("2a|2*a|2·a|Crack length 2a|2 a|Risslänge 2a|Довжина тріщини 2l|Tip-to-tip crack length"),
    "force": words(
        "Force|Load|Axial Force|P|F|Ch 1 Force|Standardkraft|Kraft|Last|Навантаження|Зусилля P|Сила|Усилие"
        "|Load(8800:Load)|Zylinderkraft|Carga"
    ),
    "max": words(
        "Pmax|F_max|P max|Max load|Maximum Axial Force|Axial Force Max|Peak Load|MaxForce|Load (max)|"
        "Upper load|Oberlast|Maximalkraft|Fo|max. Kraft|Максимальне навантаження|Рмакс|Нагрузка макс.|"
        "Top jack force|Hi"
    ),
    "min": words(
        "Pmin|F_min|P min|Min load|Minimum Axial Force|Axial Force Min|Valley Load|MinForce|Load (min)|"
        "Lower load|Unterlast|Minimalkraft|Fu|min. Kraft|Мінімальне навантаження|Рмин|Нагрузка мин.|"
        "Bottom jack force|Lo"
    ),
    "range": words("ΔP|dF|Load range|Force Range|delta P|Schwingbreite|Розмах навантаження|Размах силы|Span"),
    "amplitude": words("Amplitude|Load amplitude|Fa|Force ampl.|Kraftamplitude|Амплітуда|Амплитуда нагрузки"),
    "mean": words("Mean|Mean load|Fm|Average force|Mittellast|Середнє навантаження|Средняя нагрузка|Offset"),
    "ratio": words(
        "R|Load ratio|R-ratio|Stress ratio R|Lastverhältnis|Коефіцієнт асиметрії|Pmin/Pmax|Rapport"
    ),
    "count": words(
        "count|n|Cycles|Repeats|No. of cycles|Anzahl|Lastspiele|Кількість циклів|Число циклов|Qty"
    ),
    "rate": words(
        "da/dN|dadN|Crack growth rate|V|Rissfortschrittsrate|Швидкість росту тріщини|Скорость|Vitesse"
    ),
    "delta_K": words("ΔK|dK|Delta K|DeltaK|K range|Stress intensity range|∆K|Розмах КІН|Размах КИН|DKapp"),
    "K_max": words("Kmax|K_max|K max|Maximum stress intensity factor|Max K|Kмакс|Peak K|K oben|Ktop"),
    "K_min": words("Kmin|K_min|K min|Minimum stress intensity factor|Min K|Kмин|K unten|Kbottom"),
    "blocks": words("Blocks|Block No.|Number of blocks|N blocks|Blöcke|Кількість блоків|Flights"),
    "Y": words("Y|Beta|Y(a/W)|Geometry factor|F|Geometriefunktion|Поправочна функція|Facteur"),
}
UNITS = {
    "cycles": {
        "": 1,
        "cycles": 1,
        "-": 1,
        "kcycles": 1e3,
        "10^3": 1e3,
        "тис.": 1e3,
        "Mcycles": 1e6,
        "segments": 0.5,
    },
    "length": {
        "": 1,
        "mm": 1,
        "MM": 1,
        "мм": 1,
        "m": 1e3,
        "cm": 10,
        "in": 25.4,
        "inches": 25.4,
        "µm": 1e-3,
        "mils": 0.0254,
    },
    "force": {"": 1, "N": 1, "Н": 1, "kN": 1e3, "KN": 1e3, "кН": 1e3, "daN": 10, "lbf": LBF, "lbs": LBF}
    | {"kips": 1e3 * LBF, "kgf": 9.80665, "кгс": 9.80665, "тс": 9806.65, "MN": 1e6, "kp": 9.80665},
    "rate": {
        "": 1,
        "m/cycle": 1,
        "mm/cycle": 1e-3,
        "mm/LW": 1e-3,
        "м/цикл": 1,
        "in/cyc": 0.0254,
        "nm/cycle": 1e-9,
    },
    "K": {
        "": 1,
        "MPa√m": 1,
        "MPa·m½": 1,
        "MN/m^1.5": 1,
        "МПа·м^0,5": 1,
        "MPa*m^(1/2)": 1,
        "MPa sqrt(mm)": 1e-3**0.5,
    }
    | {"N/mm^3/2": 1e-3**0.5, "kN/mm^1.5": 1e3**0.5, "ksi√in": KSI * 0.0254**0.5},
    "number": {"": 1, "-": 1},
}
CLOCKS = words("Time:s|Running Time:Sec|Prüfzeit:s|Час:с")
OTHERS = words(
    "Temperature:°C|Axial Displacement:mm|Strain:%|Standardweg:mm|COD max:mm|Frequency:Hz|Aux:|Sensor 7:V"
    "|Температура:|Position:in"
)
EXTRAS = [("time", *each.split(":")) for each in CLOCKS] + [("noise", *each.split(":")) for each in OTHERS]
EXTRAS += [("row", "No.", ""), ("row", "", ""), ("text", "Remarks", "")]
PREAMBLES = [
    [],
    [],
    [["Fatigue test 7"], []],
    [
        ["MTS793|MPT|ENU|1|2|.|/|:|1|0|0|A"],
        [],
        ["Data Header:", "", "Time:", "12.5", "Sec"],
        ["Station Name:", "Rig 2"],
    ],
    [["Specimen properties : Width", "50", "mm"], ["Test : Rate 1", "2", "mm/min"], []],
    [["Prüfer", "Werkstatt"], ["Probendicke", "12", "mm"], ["Kraftaufnehmer", "100", "kN"]],
    [["W [mm]", "B [mm]", "Batch"], ["50", "12", "7"], []],
]
STYLES = [
    "{} [{}]",
    "{} ({})",
    "{}, {}",
    "{}_{}",
    "{} {}",
    "{} in {}",
    "{}/{}",
    "{}[{}]",
    "row",
    "(row)",
    "cell",
]


@dataclass
class Written:
    role: str
    name: str
    unit: str
    cells: list


def column(rng, role, names, kind, values):
    unit, size = rng.choice(list(UNITS[kind].items()))
    return Written(role, rng.choice(NAMES[names]), unit, [value / size for value in values])


def loads(rng, roles, high, low):
    """Two measures of the cycle, in units that are both written or both left out."""
    measures = {
        "max": high,
        "min": low,
        "range": high - low,
        "amplitude": (high - low) / 2,
        "mean": (high + low) / 2,
    }
    pair = rng.choice(
        [("max", "min")] * 3 + [("range", "mean"), ("amplitude", "mean"), ("max", "R"), ("range", "R")]
    )
    return [
        column(rng, "ratio", "ratio", "number", low / high)
        if measure == "R"
        else column(rng, roles.get(measure, measure), measure, "force", measures[measure])
        for measure in pair
    ]


def record(rng, rows):
    N = np.cumsum([rng.randrange(2000, 90_000) for _ in range(rows)])
    a = np.cumsum([rng.uniform(0.2, 2) for _ in range(rows)]) + 10
    high = 9000 * 0.99 ** np.arange(rows)
    whole = rng.random() < 0.2
    columns = [column(rng, "cycles", "cycles", "cycles", N)]
    columns += [column(rng, "size", "whole" if whole else "size", "length", 2 * a if whole else a)]
    columns += loads(rng, {"max": "load", "min": "min_load"}, high, high / 5)

    def read(source, options):
        (found,), _, _ = read_records(open_tables([source], options), Stated("force", 9000.0, 0.1))
        low = found.load * found.ratio if found.min_load is None else found.min_load
        return [found.cycles, found.size, found.load, low]

    return columns, read, [N, a, high, high / 5]


def signal(rng, rows):
    values = np.array([rng.uniform(-2000, 9000) for _ in range(rows)])
    columns = [column(rng, "load", "force", "force", values)]
    if rng.random() < 0.15:  # a second channel, which only the user can tell from the first
        columns += [Written("", f"{columns[0].name} 2", columns[0].unit, columns[0].cells[::-1])]
    return columns, lambda source, options: [read_spectrum(source, Reader(options), "force").signal], [values]


def blocks(rng, rows):
    high = np.array([rng.uniform(5000, 9000) for _ in range(rows)])
    low, count = (
        high * [rng.uniform(-0.5, 0.6) for _ in range(rows)],
        [rng.randrange(1, 5000) for _ in range(rows)],
    )
    columns = [*loads(rng, {}, high, low), column(rng, "count", "count", "number", count)]
    return (
        columns,
        lambda source, options: read_spectrum(source, Reader(options), "force").rows,
        [high, low, count],
    )


def rates(rng, rows):
    K = np.cumsum([rng.uniform(1, 5) for _ in range(rows)])
    columns = [column(rng, "rate", "rate", "rate", 1e-11 * K**3), column(rng, "delta_K", "delta_K", "K", K)]

    def read(source, options):
        found = read_rates(source, Reader(options))
        return [found["rate"], found["delta_K"]]

    return columns, read, [1e-11 * K**3, K]


def points(rng, rows):
    K, R = np.cumsum([rng.uniform(1, 5) for _ in range(rows)]), np.full(rows, rng.choice([0.1, 0.3, 0.5]))
    measures = {"K_max": K, "K_min": R * K, "delta_K": (1 - R) * K}
    pair = rng.choice([("delta_K",), ("K_max",), ("K_max", "delta_K"), ("K_max", "K_min")])
    columns = [column(rng, role, role, "K", measures[role]) for role in pair]
    columns += [column(rng, "rate", "rate", "rate", 1e-11 * K**3)]
    columns += [] if pair[1:] else [column(rng, "ratio", "ratio", "number", R)]

    def read(source, options):
        found = ready_diagram(open_tables([source], options), "I", None, None)[0].points
        return [found.rate, found.K_max, found.ratio]

    return columns, read, [1e-11 * K**3, K, R]


def record_of_blocks(rng, rows):
    count = np.cumsum([rng.randrange(2, 90) for _ in range(rows)])
    a = np.cumsum([rng.uniform(0.2, 2) for _ in range(rows)]) + 10
    columns = [column(rng, "blocks", "blocks", "number", count), column(rng, "size", "size", "length", a)]

    def read(source, options):
        stated = Stated("force", 9000.0, 0.1, block_cycles=325, counts_blocks=True)
        (found,), _, _ = read_records(open_tables([source], options), stated)
        return [found.cycles, found.size]

    return columns, read, [325 * count, a]


def Y_table(rng, rows):
    a = np.cumsum([rng.uniform(0.2, 2) for _ in range(rows)])
    columns = [column(rng, "size", "size", "length", a), column(rng, "Y", "Y", "number", 1.12 + a / 50)]
    return columns, lambda source, options: read_Y(source, Reader(options), None), [a, 1.12 + a / 50]


def extras(rng, rows):
    cells = {
        "time": lambda: [0.25 * (i + 1) for i in range(rows)],
        "noise": lambda: [rng.uniform(0.1, 30) for _ in range(rows)],
        "row": lambda: list(range(1, rows + 1)),
        "text": lambda: [rng.choice(["ok", "checked"]) for _ in range(rows)],
    }
    return [
        Written("", name, unit, cells[sort]()) for sort, name, unit in rng.sample(EXTRAS, rng.randrange(4))
    ]


def header_rows(style, columns):
    if "row" in style:
        units = [f"({c.unit})" if c.unit and style == "(row)" else c.unit for c in columns]
        return [[c.name for c in columns], units]
    return [[c.name if c.unit in ("", "-") else style.format(c.name, c.unit) for c in columns]]


def save(rng, folder, columns):
    """The table as a text file, a workbook or a dict of columns."""
    style, form = rng.choice(STYLES), rng.choice(["text"] * 8 + ["sheet", "dict"])
    typed = [c for c in columns if style == "cell" and c.unit[:1].isalpha() and c.unit != "тис."]
    style = "{} [{}]" if style == "cell" else style
    if form == "dict":
        return {header_rows("{} [{}]", [c])[0][0]: c.cells for c in columns}
    separator, mark = rng.choice([(",", "."), (";", ","), (";", "."), ("\t", "."), ("\t", ","), ("   ", ".")])

    def text(value, unit):
        if isinstance(value, str) or (form == "sheet" and not unit):
            return value
        return f"{value:.11g}".replace(".", mark) + (f" {unit}" if unit else "")

    head = header_rows(style, [replace(c, unit="") if c in typed else c for c in columns])
    body = [*zip(*([text(v, c.unit if c in typed else "") for v in c.cells] for c in columns), strict=True)]
    preamble = rng.choice(PREAMBLES)
    again = [[], *preamble[2:], *head] if rng.random() < 0.15 else []
    rows = [*preamble, *head, *body[:3], *again, *body[3:]]
    if form == "sheet":
        book = openpyxl.Workbook()
        for row in rows:
            book.active.append([cell if cell != "" else None for cell in row])
        book.save(folder / "t.xlsx")
        return folder / "t.xlsx"
    always = rng.random() < 0.2

    def quoted(cell):
        needs = separator in cell or (separator == "   " and (not cell or re.match(r"-?\d.* ", cell)))
        return f'"{cell}"' if needs or always else cell

    content = rng.choice(["\n", "\r\n"]).join(separator.join(map(quoted, row)) for row in rows)
    (folder / "t.csv").write_bytes(content.encode(rng.choice(["utf-8", "utf-8-sig", "utf-16"])))
    return folder / "t.csv"


def answered(question, options, columns):
    """The options with a true answer to the question, if it names an option that can give one."""
    numbers = {c.role: i for i, c in enumerate(columns, 1) if c.role}
    meant = {int(n) for n in re.findall(r"(\d+) '", question) if 0 < int(n) <= len(columns)}
    if (asked := re.search(r"--unit (\w+)=", question)) and asked[1] in numbers:
        bare = {"cycles": "cycles", "count": "cycles", "size": "mm", "rate": "m/cycle"}
        bare |= dict.fromkeys(["delta_K", "K_max", "K_min"], "MPa√m")
        unit = columns[numbers[asked[1]] - 1].unit.strip("-") or bare.get(asked[1], "N")
        return replace(options, units={**options.units, asked[1]: unit})
    if "--column" not in question:
        return options
    idle = [n for n in meant if not columns[n - 1].role and "--ignore" in question]
    roles = {role: n for role, n in numbers.items() if n in meant or f"--column {role}=" in question}
    return replace(options, columns={**options.columns, **roles}, ignore=(*{*options.ignore, *idle},))


def outcome(make, seed, folder):
    """How one table ends: "read" unaided, "answered" or "refused". A wrong number fails."""
    rng = random.Random(f"{make.__name__} {seed}")
    rows = rng.randint(6, 14)
    columns, read, expected = make(rng, rows)
    columns += extras(rng, rows)
    rng.shuffle(columns)
    source, options = save(rng, folder, columns), TableOptions()
    while True:
        try:
            found = read(source, options)
        except InputError as error:
            options, before = answered(str(error), options, columns), options
            if options == before:
                return f"refused: {error}"
        else:
            for values, known in zip(found, expected, strict=True):
                assert values == pytest.approx(known, rel=1e-7), (seed, options)
            return "read" if options == TableOptions() else "answered"


@pytest.mark.parametrize("make", [record, signal, blocks, rates, points, record_of_blocks, Y_table])
def test_no_layout_gives_another_answer(make, tmp_path):
    outcomes = [outcome(make, seed, tmp_path).partition(":")[0] for seed in range(SEEDS)]
    assert outcomes.count("read") > 0.45 * SEEDS
    assert outcomes.count("refused") < 0.08 * SEEDS
