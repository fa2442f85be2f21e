"""What the user gives and nothing uses is named. The expected result is that of the same line without it."""

import shlex
from pathlib import Path

import pytest

import kcal
from kcal.specimen.catalogue import catalogue
from kcal.specimen.cautions import cautions
from kcal.specimen.design import load_design

EXAMPLES = Path(__file__).parents[2] / "examples"
PARIS = "--law paris --constant C=1e-11 --constant n=3"
PLATE = f"life --geometry infinite-plate {PARIS} --from 2 --to 10"
ARM = """
outline = "arm.geo"
mirror = true
thickness = "B"
[dimensions]
L = 80
h = 10
B = 20
{dimensions}
[Y]
mode = "I"
length = "L"
K = "P*a/(B*h^1.5)"
lam = "0.4"
[[crack]]
start = [0, 0]
tip = ["a", 0]
{crack}
[faces]
end = {{ x = 0 }}
{faces}
[[load]]
on = "end"
force = [0, "P"]
{load}
"""


def arm(folder, **more):
    (folder / "arm.geo").write_text('SetFactory("OpenCASCADE");\nRectangle(1) = {0, 0, 0, L, h};\n')
    parts = dict.fromkeys(("dimensions", "crack", "faces", "load"), "") | more
    (folder / "arm.toml").write_text(ARM.format(**parts))
    return folder / "arm.toml"


def idle(result):
    return [text.partition(" did nothing")[0] for text in result.warnings if " did nothing" in text]


@pytest.mark.parametrize(
    ("line", "extra", "named"),
    [
        (f"{PLATE} --load 100 --ratio 0", "--unit size=in", "--unit size"),
        (f"{PLATE} --load 100 --ratio 0", "--nominal-stress 50", "--nominal-stress"),
        (f"{PLATE} --load 100 --spectrum signal.csv", "--ignore remarks", "--ignore remarks"),
        (f"{PLATE} --load 100 --spectrum signal.csv", "--sheet 2", "--sheet"),
        (f"{PLATE} --load 100 --spectrum signal.csv", "--column temperature=1", "--column temperature"),
        (f"life --geometry ct {PARIS} --load 8kN --ratio 0 --from 16 --to 20", "--set E=70GPa", "--set E"),
        (f"life {EXAMPLES}/life/thermal-sampled.toml", "--phase out", "--phase"),
        (f"reduce {EXAMPLES}/records/compact.csv --specimen ct --ratio 0.1", "--set nu=0.2", "--set nu"),
        (f"reduce {EXAMPLES}/records/points.csv", "--unit size=in", "--unit size"),
        ("count signal.csv", "--sheet 1 --ignore 7", "--ignore 7"),
    ],
)
def test_an_option_without_effect_is_named_and_the_answer_stands(cli, line, extra, named):
    Path("signal.csv").write_text("stress\n0\n1\n0.2\n0.7\n")
    plain, found = (cli(*shlex.split(words), "--json").json for words in (line, f"{line} {extra}"))
    assert any(text.startswith(f"{named} did nothing: ") for text in found["warnings"])
    for key in ("cycles", "paris", "total"):
        assert found.get(key) == plain.get(key)


def test_a_unit_that_names_a_column_by_its_heading_is_refused_before_anything_is_written(cli):
    Path("ksi.csv").write_text("stress\n0\n20\n5\n15\n")
    line = [*PLATE.split(), "--spectrum", "ksi.csv", "--load", 1, "--out", "life"]
    cli(*line, "--unit", "stress=ksi").refused("--unit stress", "--unit load=UNIT")
    assert not Path("life").exists()
    # Paris's law in closed form, for the block's two cycles of 20 and 10 ksi.
    per_block = 1e-11 * 3.141592653589793**1.5 * (20**3 + 10**3) * 6.894757**3
    cycles = 2 * 2 * (0.002**-0.5 - 0.01**-0.5) / per_block
    assert cli(*line, "--unit", "load=ksi", "--json").json["cycles"] == pytest.approx(cycles, rel=1e-4)


def test_an_option_that_one_of_several_tables_takes_is_used(cli):
    Path("signal.csv").write_text("stress,remarks\n0,a\n100,b\n")
    Path("Y.csv").write_text("a,Y\n0,1\n1,1\n")
    line = ["life", "--y-table", "Y.csv", *PARIS.split(), "--spectrum", "signal.csv", "--from", 2, "--to", 9]
    assert "did nothing" not in cli(*line, "--unit", "size=in", "--ignore", "remarks").err


def test_the_keys_of_a_case_are_accounted_for(tmp_path):
    case = (
        'geometry = "penny"\nmaterial = "20L"\nload = 300\nratio = 0\nfrom = 2\nto = 3\nnominal_stress = 9\n'
    )
    (tmp_path / "case.toml").write_text(case + '[table]\nsheet = "Data"\n')
    assert idle(kcal.life(tmp_path / "case.toml")) == ["--nominal-stress", "--sheet"]


def test_python_warns_too():
    with pytest.warns(kcal.KcalWarning, match="--encoding did nothing"):
        kcal.count([0, 3, 1, 2], table=kcal.TableOptions(encoding="cp1251"))


def test_an_option_that_is_given_twice_is_named(cli):
    done = cli("wheel", "--load", "1kN", "--width", 4, "--radius", 20, "--load=2kN")
    assert "--load is given 2 times" in done.err


def test_a_dimension_is_named_unless_the_command_rests_on_it():
    def solved(**dimensions):
        return idle(kcal.solve("ct", 0.5, density=0.75, dimensions=dimensions))

    assert solved(W=40, B=8, Bn=6, E=7e4, lead=8, hole=9) == []
    assert solved(rho=0.2, groove_angle=60) == ["--set rho and --set groove_angle"]  # not in a plane


def test_a_dimension_that_only_a_limit_needs_is_named_unless_the_limit_needs_it(tmp_path):
    def meshed(**dimensions):
        options = {"model": "plane-stress", "density": 0.5, "out": tmp_path / "beam.msh"}
        return idle(kcal.mesh("ibeam", 0.5, dimensions=dimensions, **options))

    assert meshed(L1=220) == ["--set L1"]
    assert meshed(L1=220, L=170) == []


@pytest.mark.parametrize(
    ("more", "words"),
    [
        ({"dimensions": 'G12 = { value = "0.7 GPa", kind = "stress" }'}, "uses the dimension G12"),
        ({"dimensions": 'nu12 = { value = 0.4, kind = "number" }'}, "uses the dimension nu12"),
        ({"load": "arc = 90"}, "the arc of the load on 'end' does nothing"),
        ({"crack": "smooth = true"}, "crack[1].smooth does nothing"),
        ({"faces": 'back = { x = "L" }'}, "faces.back does nothing"),
    ],
)
def test_a_key_of_a_design_that_acts_on_nothing_is_named(tmp_path, more, words):
    assert cautions(load_design(arm(tmp_path))) == []
    (warning,) = cautions(load_design(arm(tmp_path, **more)))
    assert words in warning


def test_an_orthotropic_constant_that_is_set_does_not_pass_for_one(tmp_path):
    design = arm(tmp_path, dimensions='G12 = { value = "0.7 GPa", kind = "stress", modelled = false }')
    assert idle(kcal.solve(design, 0.4, density=0.75, dimensions={"G12": "70MPa"})) == ["--set G12"]


def test_what_another_loading_uses_is_used(tmp_path):
    second = '[[load]]\non = "back"\nforce = ["k*P", 0]\nloading = "two"\n[loadings.one]\n[loadings.two]'
    dimensions = 'k = { value = 2, kind = "number" }'
    design = arm(tmp_path, dimensions=dimensions, faces='back = { x = "L" }', load=second)
    assert cautions(load_design(design, loading="one")) == []


@pytest.mark.parametrize("name", catalogue())
def test_no_built_in_specimen_has_an_idle_key(name):
    assert cautions(load_design(name)) == []
