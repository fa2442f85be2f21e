"""What a workbook shows and hides, units and columns that are clear, and the limit on rows."""

import zipfile

import openpyxl
import pytest
from pytest import approx

from kcal import InputError, TableOptions
from kcal.common.units import quantity
from kcal.specimen.residual import read_profile
from kcal.tables import layout, load_column, read_table
from kcal.tables.columns import RATE


@pytest.fixture
def loads(tmp_path):
    """The forces of a sheet after a `change`. With `stored`, its formulas hold that value."""

    def read(change, stored=None):
        book, path = openpyxl.Workbook(), tmp_path / "a.xlsx"
        for row in [("time", "Load"), (0, 8000), (1, 9000), (2, 7000)]:
            book.active.append(row)
        change(book.active)
        book.save(path)
        with zipfile.ZipFile(path) as archive:
            members = {name: archive.read(name) for name in archive.namelist()}
        with zipfile.ZipFile(path, "w") as archive:
            for name, data in members.items():
                for empty in (b"<v />", b"<v/>", b"<v></v>") if stored else ():
                    data = data.replace(empty, b"<v>%s</v>" % stored)
                archive.writestr(name, data)
        taken = read_table(path).take(load_column("force"))
        return taken["load"].tolist(), " ".join(taken.warnings)

    return read


@pytest.mark.parametrize(
    ("code", "words"),
    [('0.0," kN"', ""), ('#,##0.000,,"MN"', ""), ('#,##0" N"', ""), ("0.0,", "divided by 1,000")],
)
def test_a_format_that_scales(loads, code, words):
    def change(sheet):
        for cell in sheet["B"][1:]:
            cell.number_format = code

    values, warnings = loads(change)
    assert values == approx([8000, 9000, 7000])
    assert words in warnings if words else not warnings


def test_a_zero_that_stands_for_a_formulas_value_is_refused(loads):
    def change(sheet):
        sheet["B3"] = "=B2+1000"

    with pytest.raises(InputError, match="never computed"):
        loads(change, b"0")
    assert loads(change, b"9000")[0] == [8000, 9000, 7000]


def test_what_is_hidden_is_read_and_named(loads):
    def change(sheet):
        sheet.row_dimensions[3].hidden = sheet.column_dimensions["B"].hidden = True
        sheet.row_dimensions[9].hidden = True

    values, warnings = loads(change)
    assert values == [8000, 9000, 7000]
    assert "row 3 is hidden (1 in all)" in warnings
    assert "column 2 is hidden" in warnings


@pytest.mark.parametrize(
    "error", ["error", "Stress error [MPa]", "Uncertainty (MPa)", "± [MPa]", "std", "+/-"]
)
@pytest.mark.parametrize("stress", ["stress", "Residual stress [MPa]"])
def test_an_error_beside_a_stress_is_no_rival(stress, error):
    profile, _ = read_profile({"x": [0, 5], stress: [100, -50], error: [12, 9]}, TableOptions())
    assert profile.stress == (100, -50)


@pytest.mark.parametrize(
    ("text", "kind", "value"),
    [("1Msi", "stress", 6894.757), ("1 klbs", "force", 4448.222), ("1 MPa(m)^0.5", "stress intensity", 1)],
)
def test_units(text, kind, value):
    """NIST SP 811."""
    assert quantity(text, kind, "") == approx(value)


def test_a_group_that_says_nothing_and_a_rate_in_capitals(tmp_path):
    (tmp_path / "a.csv").write_text("Values,\nx [mm],stress [MPa]\n0,120\n4,110")
    assert read_profile(tmp_path / "a.csv", TableOptions())[0].x == (0, 4)
    assert read_table({"Da/D N (M/Cycle)": [1e-9]}).take(RATE)["rate"] == [1e-9]


def test_the_limit_on_rows_is_exact(monkeypatch, tmp_path):
    monkeypatch.setattr(layout, "MOST_ROWS", 5)
    (tmp_path / "a.csv").write_text("A title\nload\n" + "1\n" * 5)
    assert len(read_table(tmp_path / "a.csv").lines) == 5
    (tmp_path / "a.csv").write_text("load\n" + "1\n" * 6)
    with pytest.raises(InputError, match="limit of 5 rows"):
        read_table(tmp_path / "a.csv")
