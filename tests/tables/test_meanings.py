"""What headings mean, what is asked about, and that the advised option gives the right answer."""

import re
import shlex
import zipfile
from argparse import ArgumentParser

import numpy as np
import openpyxl
import pytest

from kcal import InputError, TableOptions
from kcal.cli.table_options import add_table_options, given_with_table
from kcal.lab.readings import gather
from kcal.lab.ready import ready_diagram
from kcal.lab.records import Stated, open_tables, read_records
from kcal.lives.readers import Reader, read_rates, read_spectrum, read_thermal_cycle
from kcal.tables import read_table
from kcal.tables.headings import read_heading


def signal(path, options):
    return read_spectrum(path, Reader(options), "force").signal


def blocks(path, options):
    return np.ravel(read_spectrum(path, Reader(options), "force").rows)


def record(path, options):
    records, _, _ = read_records(open_tables([path], options), Stated("force", 8000, 0.1))
    last = gather(records[-1:], 8000, 0.1)[0]
    return [len(records), last.cycles[1], last.size[1], last.load[1], last.ratio[1]]


def rates(path, options):
    found = read_rates(path, Reader(options))
    return [*found.get("R", ()), *found["rate"], *found["delta_K"]]


SIGNAL, BLOCKS, RECORD = [1000, 8000, 2000], [8000, 9000, 1000, 2000, 5, 3], [1, 5000, 16, 9000, 0.2]
STEADY, SECOND, RATES = [1, 5000, 16, 8000, 0.1], [2, 5000, 16, 8000, 0.1], [1e-9, 1e-8, 5, 10]


@pytest.fixture
def read(tmp_path):
    """Read a table whose lines end with a slash between spaces, under the options of a command line."""

    def read(reader, content, flags=""):
        parser = ArgumentParser()
        add_table_options(parser, "")
        options = given_with_table(parser.parse_args(shlex.split(flags))).get("table", TableOptions())
        (tmp_path / "t.csv").write_text(content.replace(" / ", "\n"), encoding="utf-8")
        return reader(tmp_path / "t.csv", options)

    return read


@pytest.mark.parametrize(
    ("heading", "parts"),
    [
        ("Maximum Axial Force (kN)", ("force", "max", "kN")),
        ("Load(8800 (0,1):Load):Minimum (lbf)", ("force", "min", "lbf")),
        ("Spannungsamplitude in N/mm²", ("stress", "amplitude", "N/mm^2")),
        ("Середнє напруження, МПа", ("stress", "mean", "МПа")),
        ("Load line displacement", ("displacement", "", "")),
        ("Cycle Elapsed Time (s)", ("time", "", "s")),
        ("F/kN", ("force", "", "kN")),
        ("Force (F)", ("force", "", "")),
        ("Delta K ksi√in", ("K", "range", "ksi√in")),
        ("log dK", ("K", "derived range", "")),
        ("σ_a", ("stress", "amplitude", "")),
        ("Crack extension [mm]", ("size", "range", "mm")),
        ("Load cell 25 kN [N]", ("force", "", "N")),
        ("Al", ("", "", "")),
    ],
)
def test_a_heading_is_quantity_qualifier_and_unit(heading, parts):
    found = read_heading(heading)
    assert (" ".join(found.quantities), " ".join(sorted(found.qualifiers)), found.unit) == parts


MTS = "Data Header:\t\tTime:\t{}\tSec / Time\tAxial Force\tAxial Count / Sec\tkN\tsegments"
UNAIDED = [
    (signal, f"MTS793|MPT / {MTS.format(4.5)} / 0\t1\t0 / 1\t8\t1 /  / {MTS.format(9)} / 2\t2\t2", SIGNAL),
    (
        signal,
        'Results,Maximum Load / "1","8" /  / Time,Extension,Load / (s),(mm),(kN) / 0,3,1 / 1,4,8 / 2,3,2',
        SIGNAL,
    ),
    (signal, "Dehnung;Prüfzeit;Standardkraft / %;s;daN / 0,1;0;100 / 0,2;1;800 / 0,1;2;200", SIGNAL),
    (signal, "Load cell;100 kN / Time;Load / 0;1000 / 1;8000 / 2;2000", SIGNAL),
    (signal, "Force unit: kN / t,Force command,Force / 0,2,1 / 1,9,8 / 2,3,2", SIGNAL),
    (signal, "t,kN / 0,1 / 1,8 / 2,2", SIGNAL),
    (signal, "50  12 / F [kN] / 1 / 8 / F [kN] / 2", SIGNAL),
    (signal, "# normalised to a peak of 8 kN / 1000 / 8000 / 2000", SIGNAL),
    (signal, "t,Weg,Zylinderkraft [kN] / 0,3,1 / 1,4,8 / 2,3,2", SIGNAL),
    (signal, "t,Command (kN),Feedback (kN),Load (V) / 0,2,1,7 / 1,9,8,5 / 2,3,2,6", SIGNAL),
    (signal, "t,Force,Upper limit,Strain (Extension) / 0,1e3,9e3,7 / 1,8e3,9e3,5 / 2,2e3,9e3,6", SIGNAL),
    (signal, "Cycle,Load k N / 1,1 / 1,8 / 2,2 / 2,7 / 3,1", [*SIGNAL, 7000, 1000]),
    (signal, "Turning point,Сила P кH / 1,1 / 2,8 / 3,2 / 4,7", [*SIGNAL, 7000]),
    *(
        (blocks, f"{swing},Mean,n / {size},4500,5 / {size},5500,3", BLOCKS)
        for size, swings in [(3500, "Half range|ΔP/2|Range +/-|Peak amplitude"), (7000, "2Pa|Amplitude p-p")]
        for swing in swings.split("|")
    ),
    (blocks, "Mean,Amplitude,Cycles per flight / 4500,±3500,5 / 5500,±3500,3", BLOCKS),
    (blocks, "max,min,Total cycles,Count,Share (%) / 8000,1000,5,5,62 / 9000,2000,8,3,38", BLOCKS),
    (blocks, "Force,,Displacement (mm),, / Max,Min,Max,Min,n / 8000,1000,3,1,5 / 9000,2000,4,2,3", BLOCKS),
    (record, "N,a1,a2,a mean / 0,16,14,15 / 5000,17,15,16", STEADY),
    (record, "N,a1,a2,a / 0,16,14,15 / 5000,17,15,16", STEADY),
    (record, "nCycles,crackLengthMm,a (cm) / 0,15,1.5 / 5000,16,1.6", STEADY),
    (record, "Elapsed Cycles,Total Cycles,l·10³ [m] / 0,0,15 / 20,5000,16", STEADY),
    (record, "N,a (1/100 mm),Pmax,Pmin,Pop,Aux / 0,1500,9000,1800,3e3,7 / 5000,1600,9000,1800,3e3,4", RECORD),
    (record, "Step,N,a / 1,0,15 / 2,5000,16 / 3,9000,17 / 4,12000,18", STEADY),
    (rates, "?K (MPavm),d(2a)/dN / 10,2e-8 / 5,2e-9", RATES),
    (rates, "ΔK,ΔKeff,Швидкість росту втомної тріщини [10-9 м/цикл] / 5,3,1 / 10,7,10", RATES),
    (blocks, "Max, Min / 8,1 / 9,2", [8, 9, 1, 2, 1, 1]),
    (blocks, "Load in kN / max,min,count / 8,1,5 / 9,2,3", BLOCKS),
    (blocks, "Stufe;Oberlast;Unterlast;Lastspiele / -;kN;kN;- / 1;8;1;5 / 2;9;2;3", BLOCKS),
    (blocks, "±P [kN],Mean [N],Reversals / 3.5,4500,10 / 3.5,5500,6", BLOCKS),
    (blocks, "Peak,Range,n / 8000,7000,5 / 9000,7000,3", BLOCKS),
    (record, "N,a,ΔP [kN],R / 0,15,7.2,0.2 / 5000,16,7.2,0.2", RECORD),
    (record, "N,a,ΔP [kN] / 0,15,8.1 / 5000,16,8.1", [1, 5000, 16, 9000, 0.1]),
    (record, ",,Max,Min / Cycles,Crack,Force,Force / ,cm,kN,kN / 0,1.5,9,1.8 / 5000,1.6,9,1.8", RECORD),
    (record, "Cycles  Crack length  Load  R /   (cm)  (kN) / 0  1.5  9  0.2 / 5000  1.6  9  0.2", RECORD),
    (record, "N,2a,a,da/dN,ΔK,W,Temp / 0,30,15,1e-8,10,50,20 / 5000,32,16,2e-8,11,50,21", STEADY),
    (record, "# units: cm / N,a / 0,1.5 / 5000,1.6", STEADY),
    (record, "Test 1,,,Test 2,, / N,a,P,N,a,P / 0,9,800,0,15,8000 / 7000,10,800,5000,16,8000", SECOND),
    (record, "N1,N2,a2,a1 / 0,0,15,9 / 7000,5000,16,10", SECOND),
    (rates, "R,ΔK,da/dN (mm) / 0.5,5,1e-6 / 0.5,10,1e-5", [0.5, *RATES]),
    (rates, "R,0.5,0 / da/dN,ΔK,ΔK / 1e-9,4,5 / 1e-8,8,10", [0, 0.5, 1e-9, 1e-8, 5, 4, 10, 8]),
    (rates, "a,N,Kmax,ΔK,V / 15,0,6,5,1e-9 / 16,100,12,10,1e-8", RATES),
]  # fmt: skip


@pytest.mark.parametrize(("reader", "content", "expected"), UNAIDED)
def test_ordinary_tables_need_no_help(read, reader, content, expected):
    assert list(read(reader, content)) == pytest.approx(expected)


ASKED = [
    (signal, "t,Force,Aux / 0,1000,3 / 1,8000,2 / 2,2000,4", "--ignore Aux", SIGNAL),
    (signal, "t,Weg,Effective load [kN] / 0,3,1 / 1,4,8 / 2,3,2", "--column load=3", SIGNAL),
    (signal, "t,Load setpoint [kN],Jack load [kN] / 0,2,1 / 1,9,8 / 2,3,2", "--column load=3", SIGNAL),
    (signal, "t,Load / 0,1 / 1,8 / 2,2 / # loads are in kN", "--unit load=kN", SIGNAL),
    (signal, "Load,Note / 1,all in kN / 8, / 2,", "--unit load=kN", SIGNAL),
    (signal, "Load cN / 1e5 / 8e5 / 2e5", "--unit load=cN", SIGNAL),
    (signal, "Load (k) / 1 / 8 / 2", "--unit load=kN", SIGNAL),
    (blocks, "max,min,Block length / 8000,1000,5 / 9000,2000,3", "--column count=3", BLOCKS),
    (blocks, "F1,F2,n / 8000,1000,5 / 9000,2000,3", "--column max=1 --column min=2", BLOCKS),
    (blocks, "0.5 ΔP,Mean,n / 3500,4500,5 / 3500,5500,3", "--column amplitude=1", BLOCKS),
    (blocks, "max,min,n,Flights / 8000,1000,5,1 / 9000,2000,3,1", "--ignore Flights", BLOCKS),
    (signal, "t;Load / 0;1,000 / 1;8,000 / 2;200", "--decimal point", [1000, 8000, 200]),
    (rates, "ΔK [MPa√mm],V / 5,1e-6 / 10,1e-5", "--unit rate=mm", [1e-9, 1e-8, 0.025**0.5, 0.1**0.5]),
    (signal, "t,Load,Mean / 0,1000,4 / 1,8000,4 / 2,2000,4", "--column load=2", SIGNAL),
    (signal, "Peak / 1000 / 8000 / 2000", "--column load=1", SIGNAL),
    (signal, "Load,N / 1000,5 / 8000,3 / 2000,4", "--column load=1", SIGNAL),
    (signal, "Load,Factor / 1000,1 / 8000,2 / 2000,1", "--ignore Factor", SIGNAL),
    (signal, "value,unit / 1,kN / 8,kN / 2,kN", "--unit load=kN", SIGNAL),
    (signal, "loadkn / 1 / 8 / 2", "--unit load=kN", SIGNAL),
    (signal, "Force (kN) /  / Time,Value / 0,1 / 1,8 / 2,2", "--unit load=kN", SIGNAL),
    (signal, "Load x10 / 100 / 800 / 200", "--unit load=daN", SIGNAL),
    (signal, "load / 0,1000 / 1,8000 / 2,2000 / 3,4", "--decimal comma", [0.1, 1.8, 2.2, 3.4]),
    (blocks, "max,min,Qty / 8000,1000,5 / 9000,2000,3", "--column count=3", BLOCKS),
    (blocks, "max,min,frequency / 8000,1000,5 / 9000,2000,3", "--column count=3", BLOCKS),
    (blocks, "max [%],min [%],n / .8,.1,5 / .9,.2,3", "--unit max=1 --unit min=1", [.8, .9, .1, .2, 5, 3]),
    (blocks, "max,Trof,n / 8000,1000,5 / 9000,2000,3", "--column min=2", BLOCKS),
    (blocks, "max [kN],min,n / 8,1,5 / 9,2,3", "--unit min=kN", BLOCKS),
    (blocks, "max [%],min,n / 80,10,5 / 90,20,3", "--unit min=%", [0.8, 0.9, 0.1, 0.2, 5, 3]),
    (blocks, "Cycle,Max load,Min load / 1,8,1 / 2,9,2", "--column count=none", [8, 9, 1, 2, 1, 1]),
    (record, "N,a,R,Jack push [kN] / 0,15,0.2,9 / 5000,16,0.2,9", "--column load=4", RECORD),
    (record, "N,a,R,P / 0,15,0.2,9 / 5000,16,0.2,9", "--unit load=kN", RECORD),
    (record, "N,a,Force [kN],Amplitude [kN] / 0,15,5.4,3.6 / 5000,16,5.4,3.6", "--column mean=3", RECORD),
    (record, "N,a,Stress [MPa] / 0,15,90 / 5000,16,99", "--ignore 'Stress [MPa]'", STEADY),
    (record, "N,Total crack length / 0,30 / 5000,32", "--unit size=0.5mm", STEADY),
    (record, "N,a optical,a corrected / 0,14,15 / 5000,15,16", "--column size=3", STEADY),
    (record, "N,a,No. / 0,15,9 / 5000,16,7", "--ignore No.", STEADY),
    (record, "N,Grieta,Carga / 0,15,8000 / 5000,16,8000", "--column size=2 --column load=3", STEADY),
    (record, "B = 0.5 in / N,a / 0,0.5 / 5000,1", "--unit size=in", [1, 5000, 25.4, 8000, 0.1]),
    (rates, "# Units: MPa, mm / dK,V / 5,1e-6 / 10,1e-5", "--unit rate=mm --unit delta_K=MPa√m", RATES),
    (
        rates,
        "ΔK R=0,V R=0,ΔK R=0.5,V R=0.5 / 6,2e-9,5,1e-9 / 12,2e-8,10,1e-8",
        "--column rate=4 --column delta_K=3",
        [0.5, *RATES],
    ),
]  # fmt: skip


@pytest.mark.parametrize(("reader", "content", "flags", "expected"), ASKED)
def test_a_question_names_the_option_that_gives_the_right_answer(read, reader, content, flags, expected):
    with pytest.raises(InputError) as asked:
        read(reader, content)
    option, value = shlex.split(flags)[:2]
    role = value.partition("=")[0]
    assert re.search(rf"{option} ('?{re.escape(role)}|ROLE=\w+ \([^)]*{role})", str(asked.value))
    assert list(read(reader, content, flags)) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("reader", "content", "words"),
    [
        *(
            (signal, f"load / 1 / {cell} / 8 / 2", "line 3")
            for cell in ["---", '""', "####", "#WERT!", "#Н/Д", "(4)"]
        ),
        (signal, "load / ERR / 1 / 8", "neither a number nor a heading"),
        (signal, "load / 2- / 1 / 8", "neither a number nor a heading"),
        (signal, "Time [s] / 0.1 / 0.2 / 0.3", "no column known to be the load"),
        (record, "N (blocks),a / 0,15 / 5,16", "counts blocks"),
        (record, "dN,a / 1000,15 / 5000,16", "add one"),
        (rates, "ΔK,da/dN / 5,1e-6 / 10,1e-5", "too fast for a metal; give --unit rate="),
        (record, "N,a,Pmax,Pmin,R / 0,15,9000,900,0.5 / 5000,16,9000,900,0.5", "line 2: R is not the"),
        (record, "N,a front,a back,Average / 0,14,16,15 / 5000,15,17,16", "size=4 if of the sizes"),
        (record, "N,a,Status / 0,15,ok / 5000,16,invalid", "marks rows as not valid"),
        (blocks, "max,min,Life (cycles) / 8,1,50000 / 9,2,5000", "may matter"),
        (signal, "load / 1 kN / 500 N / 2 kN", "line 3"),
        (signal, "load / 10% / 0.8 / 20%", "line 3"),
        (signal, "Time,Force / 0,1 / 1,8 / Total,9", "line 4 starts with 'Total'"),
        (signal, "Time,Force / 0,1 / 1,8 / 2,3 / ,12", "line 5 starts with ''"),
        (signal, ",Force / ,1 / ,8 / ,3 / Mean,4", "line 5 starts with 'Mean'"),
        (signal, "Time,Force / 0,1 / broken,max / 1,8 / 2,1 / 3,8", "line 3"),
        (signal, "Time,Force / 0,1 / # Units: kN / 1,8", "line 3 states a unit"),
        (signal, "Time,Force / s,N / 0,1 / Time,Force / s,kN / 1,8", "line 4"),
        (signal, "Time,Force [kN] / s,N / 0,1 / 1,8", "'kN and N'"),
        (signal, "value,unit / 1,kN / 800,N", "several units"),
        (signal, "Run time Load Temp / 0 1 20 / 1 8 21", "more words in its header"),
        (record, "N,a / 0,15 /  / N,a,P / 1000,16,8000 / 2000,17,8000 / 3000,18,8000", "line 4"),
        (blocks, "max,min,count / 1,2,3 / 8,1,5", "seems to number the columns"),
        (record, "Pmax = 8 kN / N,a / 0,15 / Pmax = 9 kN / N,a / 5000,16 / 9000,17", "line 4"),
        (record, "a [in],N / Specimen 1 / 0.5,0 / 0.6,5000", "between the header and the data"),
        (record, "N,Δa / 0,1 / 5000,1", "no column known to be the size"),
        (record, "N,a,P / 1,15,8000 / 2,15,800 / 3,16,8000 / 4,16,800 / 5,17,8000", "up and down"),
        (rates, "ΔK,0.0,0.5 / 5,1e-9,2e-9 / 10,1e-8,2e-8", "no column known to be the rate"),
        (rates, "V,Kmax / 1e-9,5 / 1e-8,10", "no column known to be the delta_K"),
        (rates, "R,ΔK,V / 0,5,1e-9 / 0.5,10,1e-8", "line 3: R changes"),
    ],
)
def test_what_no_option_can_settle_is_refused(read, reader, content, words):
    with pytest.raises(InputError, match=words):
        read(reader, content)


def test_options_that_go_against_the_table_are_warned_of(read):
    def warnings(path, options):
        return " ".join(read_records(open_tables([path], options), Stated("force", 8000, 0.1))[2])

    said = read(warnings, "N,Δa / 0,15 / 5000,16", "--column size=2")
    assert "is headed as a range" in said


def test_two_sizes_that_may_be_faces_are_warned_of(read):
    def warnings(path, options):
        return " ".join(read_records(open_tables([path], options), Stated("force", 8000, 0.1))[2])

    assert "taken as two specimens" in read(warnings, "N,a1,a2 / 0,15,15.2 / 5000,16,16.1")


@pytest.mark.parametrize("heading", ["N·10²", "N·10⁻²"])
def test_a_power_of_ten_on_cycles_makes_them_many(read, heading):
    assert read(record, f"{heading};a / 0;15 / 50;16") == pytest.approx(STEADY)


def test_the_faces_of_a_crack_are_averaged(read):
    assert read(record, "N,a front [mm],a back [cm] / 0,15,1.5 / 5000,15.5,1.65") == pytest.approx(STEADY)


def test_an_empty_cell_of_a_lone_column_is_warned_of(read):
    def warnings(path, options):
        read_spectrum(path, reader := Reader(options), "force")
        return " ".join(reader.warnings)

    assert "line 4 is empty" in read(warnings, "load / 1 / 8 /  / 2")
    assert not read(warnings, "load /  / 1 /  / 8 /  / 2")


@pytest.mark.parametrize(
    "content",
    [
        "Kmax,Kmin,da/dN (mm/c),Valid? / 10,2,1e-5,Y / 20,4,1e-4,N" + " / 9,1,1e-5,Y" * 2,
        "ΔK;Kmin;da/dN [m/LW];gültig / 8;2;1e-8;ja / 16;4;1e-7;nein" + " / 9;1;1e-8;ja" * 2,
    ],
)
def test_ready_points_take_R_from_K_min_and_keep_their_marks(read, content):
    points = read(lambda path, _: ready_diagram([read_table(path)], "I", None, None)[0].points, content)
    assert [*points.K_max[:2], *points.ratio[:2], *points.rate[:2] * 1e8] == pytest.approx(
        [10, 20, 0.2, 0.2, 1, 10]
    )
    assert points.valid.tolist() == [True, False, True, True]


def test_a_temperature_keeps_its_zero(read):
    cycle = read(
        lambda path, options: read_thermal_cycle(path, Reader(options), "stress"),
        "t [min],load [%],T [°F] / 0,0,212 / 1,50,572 / 4,100,932",
    )
    assert [*cycle.time, *cycle.temperature] == pytest.approx([0, 0.25, 1, 100, 300, 500])


def workbook(path, cells, formats=None, edit=lambda xml: xml):
    book = openpyxl.Workbook()
    for cell in cells:
        book.active.append([cell])
        book.active.cell(book.active.max_row, 1).number_format = formats or "General"
    book.save(path.with_suffix(".zip"))
    with zipfile.ZipFile(path.with_suffix(".zip")) as old, zipfile.ZipFile(path, "w") as new:
        for name in old.namelist():
            new.writestr(name, edit(old.read(name).decode()) if "worksheets/" in name else old.read(name))
    return path


@pytest.mark.parametrize(
    ("cells", "edit"),
    [
        (["load", 1, 8, "=A2*2"], lambda xml: xml),
        (["load", 1, 8, "#N/A", 2], lambda xml: xml.replace('r="A4" t="e"', 't="e" r="A4"')),
        (["load", 1, 8, "#N/A", 2], lambda xml: re.sub(r' r="A?\d"', "", xml)),
        (
            ["load", 1, 8, "#N/A"],
            lambda xml: re.sub(r"<(/?)(?=\w)", r"<\1x:", xml).replace("xmlns=", "xmlns:x="),
        ),
    ],
)
def test_a_failed_cell_is_found_however_the_workbook_writes_it(tmp_path, cells, edit):
    with pytest.raises(InputError, match="line 4"):
        signal(workbook(tmp_path / "t.xlsx", cells, edit=edit), TableOptions())


@pytest.mark.parametrize(
    ("heading", "shown", "size"), [("load", '0.0 "kN"', 1e3), ("load [%]", "0%", 1), ("load [%]", "0", 0.01)]
)
def test_a_unit_in_a_cells_format_counts(tmp_path, heading, shown, size):
    path = workbook(tmp_path / "t.xlsx", [heading, 2, 0.125], shown)
    assert signal(path, TableOptions()) == pytest.approx([2 * size, 0.125 * size])
