"""The potential drop and the gauges of one solve."""

import numpy as np
import pytest
from pytest import approx

import kcal
from kcal.fem.places import locate
from kcal.meshing.models import make_model
from kcal.specimen.design import load_design
from kcal.specimen.settings import Settings

EVEN = '[potential]\nleads = ["top", "bottom"]\nprobes = [[0, 5], [0, -5]]\n'


def johnson(lam, y_over_half_width):
    return 2 / np.pi * np.arccosh(np.cosh(np.pi * y_over_half_width / 2) / np.cos(np.pi * lam / 2))


def solved(design, **given):
    return kcal.solve(design, 0.4, density=0.75, **given)


@pytest.mark.parametrize("solver", ["fast", "skfem"])
def test_the_centre_crack_has_johnsons_potential(cli, solver):
    found = cli("solve", "mt", "--lam", 0.7, "--set", "probe=4", "--solver", solver, "--json").json
    assert found["potential"] == approx(johnson(0.7, 4 / 30), rel=5e-4)


def test_an_edge_crack_is_half_of_johnsons_strip(own_plate):
    """With the whole current in half the width, the potential doubles."""
    assert solved(own_plate(EVEN)).potential == approx(2 * johnson(0.4, 5 / 40), rel=5e-4)


def test_leads_and_probes_can_change_places_in_either_half_of_a_mirrored_design(own_plate):
    """Reciprocity, with points that have no symmetry, against the same plate without its mirror."""
    one, other = "[[30, 20], [8, -31]]", "[[3, 6], [25, -9]]"
    whole = solved(own_plate(f"[potential]\nleads = {one}\nprobes = {other}\n"))
    swapped = solved(own_plate(f"[potential]\nleads = {other}\nprobes = {one}\n", mirror=True))
    assert swapped.potential == approx(whole.potential, rel=2e-3) and whole.potential > 0.3


def test_a_zone_adds_its_own_resistance(own_plate):
    """Ohm's law: half a width of a quarter of the conductivity adds 3/2 to V B/(ρ I)."""
    wiring = '[potential]\nleads = ["top", "bottom"]\nprobes = [[20, 59.9], [20, -50]]\n'
    plain, poor = (solved(own_plate(f"{wiring}[zones]\ntab = {{ conductivity = {k} }}\n")) for k in (1, 0.25))
    assert poor.potential - plain.potential == approx(3 * 19.9 / 40, rel=2e-3)


def test_the_compact_specimens_gauges_follow_their_published_curves(cli):
    """Newman, Yamada and James for the back face; Saxena and Hudak for the openings, to 0.5 %."""
    found = cli("solve", "ct", "--lam", 0.5, "--model", "plane-stress", "--load", "2kN", "--json").json
    per_load = {name: reading * 210e3 * 12.5 / 2000 for name, reading in found["gauges"].items()}
    assert per_load == approx({"back_face": -12.61 / 50, "load_line": 36.99, "mouth": 54.7}, rel=5e-3)


def test_gauges_in_3d_read_the_mean_or_the_given_depth(own_plate):
    """Far from a short crack the strain is σ/E at every depth, and the mouth opens by 5.83 σ a/E (Tada)."""
    keys = """[gauges]
    mean = { kind = "strain", at = [30, -45], to = [30, -35] }
    surface = { kind = "strain", at = [30, -45, 2], to = [30, -35, -2] }
    across = { kind = "strain", at = [25, -40, 0.7], to = [35, -40, 0.7] }
    mouth = { kind = "opening", at = [0, 0] }
    slip = { kind = "slip", at = [0, 0] }
    """
    gauges = kcal.solve(
        own_plate(keys, mirror=True), 0.01, model="3d", dimensions={"nu": 0}, density=0.75
    ).gauges
    strain = 1000 / 160 / 210e3
    expected = {"mean": strain, "surface": strain, "across": 0, "mouth": 5.83 * strain * 0.4, "slip": 0}
    assert dict(gauges) == approx(expected, rel=1e-2, abs=1e-3 * strain)


def test_the_ibeams_slip_near_the_tip_is_that_of_its_K():
    solution = kcal.solve("ibeam", 0.6, dimensions={"gauge": 0.02}, model="plane-stress", density=0.75)
    near_tip = 8 * solution.K * 1000**0.5 / 210e3 * np.sqrt(0.02 / 2 / np.pi)
    assert solution.gauges["slip"] == approx(near_tip, rel=0.02)


def test_a_penny_crack_in_a_solid_has_its_exact_potential_and_opening(tmp_path):
    """Across its middle V = 4 ρ j a/π and the opening is 8 σ a/(π E'); both fall as √(1 − r²/a²)."""
    kcal.new(tmp_path / "block", like="embedded")
    with (tmp_path / "block.toml").open("a", encoding="utf-8") as file:
        file.write("""
        [potential]
        leads = ["top", "bottom"]
        probes = [["-0.6*a", 0, "t/2"], ["-0.6*a", 0, "t/2"]]
        [gauges]
        middle = { kind = "opening", at = [0, 0, "t/2 - 0.6*a"] }
        """)
    sizes = {"aspect": 1, "W": 100, "L": 100}
    solution = kcal.solve(tmp_path / "block.toml", 0.1, dimensions=sizes)
    assert solution.potential == approx(0.8 * 4 * 5 / np.pi / 100**2 * 50, rel=5e-3)
    assert solution.gauges["middle"] == approx(0.8 * 8 * 100 * 5 * 0.91 / np.pi / 210e3, rel=1e-2)


def test_faces_that_touch_are_said_to_conduct(cli):
    assert "conduct" in cli("solve", "mt", "--lam", 0.3, "--load", -1000, "--density", 0.75).err


def test_the_place_of_an_instrument_does_not_void_the_published_formula():
    given = {"load": 5000, "from_size": 20, "cycles": 0}
    moved = kcal.life(geometry="ct", dimensions={"probe": 9, "gauge": 3}, **given)
    assert [caution.code for caution in moved.warnings] == ["option-unused"]


def test_points_are_found_in_curved_and_quarter_point_cells():
    mesh = make_model(load_design("dct"), 0.5, Settings("plane-strain", 1.0, 0.5))
    rng = np.random.default_rng(3)
    cells = rng.choice(len(mesh.cells), 60)
    points = np.einsum(
        "pn,pnx->px", mesh.element.at(rng.dirichlet([1] * 3, 60)[:, 1:]).N, mesh.points[mesh.cells[cells]]
    )
    found, N = locate(mesh, np.vstack([points, [[0, 13.75], [50.2, 0]]]), np.zeros((62, 2)))
    assert found.tolist() == [*cells, -1, -1]
    assert np.einsum("pn,pnx->px", N[:60], mesh.points[mesh.cells[cells]]) == approx(points, abs=1e-9)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        (EVEN.replace("[0, 5]", "[-1, 5]"), ["(-1, 5)", "potential.probes", "off the body"]),
        (EVEN + "[zones]\ntab = { conductivity = 0 }", ["no path"]),
        (EVEN.replace('"bottom"', '"top"'), ["leads are in one place"]),
        (EVEN.replace('"top"', "[0, 5]"), ["probe is on a lead"]),
        (EVEN.replace('"top"', '"tpo"'), ["'tpo'", "'top'"]),
        (EVEN.replace('"top", ', ""), ["two leads"]),
        (EVEN.replace("[0, 5]", '[0, "w"]'), ["potential.probes", "'W'"]),
        (EVEN.replace("[0, 5]", "[5]"), ["[x, y]"]),
        ('[gauges]\ng = { kind = "opening", at = [30, 0] }', ["gauges.g", "crack's faces"]),
        ('[gauges]\ng = { kind = "strain", at = [0, 0] }', ["gauges.g", "length"]),
        ('[gauges]\npotential = { kind = "slip", at = [0, 0] }', ["cannot name a gauge"]),
    ],
)
def test_a_misplaced_instrument_is_refused(cli, own_plate, keys, words):
    cli("solve", own_plate(keys), "--lam", 0.4, "--density", 0.75).refused(*words)
