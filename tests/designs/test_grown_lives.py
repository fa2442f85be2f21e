"""`kcal grow` finds K, and the life solver counts.

Unless a test says otherwise, the expected life is that of `kcal.life` on a calibration of the same crack.
"""

from pathlib import Path

import pytest

import kcal

WELD = Path(__file__).parents[2] / "examples/records/weld.csv"
PARIS = {"law": "paris", "constants": {"C": 1e-11, "n": 3}}
WALKER = {"law": "walker", "constants": {"C": 1e-11, "n": 3, "gamma": 0.5, "K_fc": 90}}
OVERLOADS = {"max": [1.6, 1.0], "min": [0.1, 0.1], "count": [1, 500]}


@pytest.fixture(scope="module")
def compact():
    return kcal.calibrate("ct", lam="0.3:0.6:0.05", jobs=1)


@pytest.fixture(scope="module")
def panel():
    return kcal.calibrate("mt", lam="0.15:0.45:0.06", jobs=1)


def both(calibration, first, last, step, **options):
    sizes = {"from_size": first, "to_size": last}
    grown = kcal.grow(calibration.specimen, step=step, calibration=False, **sizes, **options)
    return grown, kcal.life(calibration=calibration, **sizes, **options)


def test_next_to_the_threshold(compact):
    """The life doubles there for 0.1 % of K, so only an integral of the law itself will do."""
    grown, life = both(compact, 16, 19, 1.5, material="20L", load="5.9kN", ratio=0)
    assert life.band.high_K.cycles < grown.cycles < (life.band.low_K.cycles or float("inf"))
    assert grown.cycles == pytest.approx(life.cycles, rel=0.25)


def test_a_fracture_between_two_steps(compact):
    constants = {"C": 1e-11, "n": 3, "K_fc": 30}
    grown, life = both(compact, 16, None, 1, law="paris", constants=constants, load="14kN", ratio=0.1)
    assert (grown.stop, grown.final_size) == ("fracture", pytest.approx(life.final_size, abs=0.01))
    assert grown.cycles == grown.points[-1].cycles == pytest.approx(life.cycles, rel=0.03)


@pytest.mark.parametrize(
    "options",
    [
        {**PARIS, "ratio": 0.1, "scale": "compliance"},
        {**WALKER, "ratio": 0.1, "residual": WELD},
        {"material": "65G-600-I", "spectrum": OVERLOADS, "retardation": "wheeler", "constants": {"m": 1.5}},
        {"material": "25Kh1M1F", "ratio": 0.1, "temperature": "375,600", "phase": "in"},
    ],
    ids=["load shedding", "residual stress", "retardation", "thermal cycle"],
)
def test_any_loading_of_a_life(panel, options):
    grown, life = both(panel, 6, 9, 1, load="6kN", **options)
    assert grown.cycles == pytest.approx(life.cycles, rel=0.004)
    assert (grown.block_count or 0) == pytest.approx(life.block_count or 0, rel=0.004)


def test_the_materials_ratio_and_the_warnings_are_those_of_a_life(compact):
    grown, life = both(compact, 26, 29, 1.5, material="65G-600-I", load="45kN")
    assert grown.cycles == pytest.approx(life.cycles, rel=0.004)
    for words in ("no ratio was given", "section yields"):
        assert all(any(words in text for text in own.warnings) for own in (grown, life))


def test_rubbing_faces_have_their_effective_range():
    """An inclined crack in a wide plate under compression: Coulomb's law gives the range of its shear."""
    options = {**PARIS, "load": -300, "ratio": 0.2, "friction": 0.3, "dimensions": {"angle": 30}}
    grown = kcal.grow(
        "inclined", criterion="shear", from_size=52, to_size=56, step=2, calibration=False, **options
    )
    shear, pressure = 0.75**0.5 / 2, 0.25  # over the load
    effective = 300 * ((shear - 0.3 * pressure) - 0.2 * (shear + 0.3 * pressure))
    cycles = 2 * (0.052**-0.5 - 0.056**-0.5) / (1e-11 * (effective * 3.141593**0.5) ** 3)
    assert grown.cycles == pytest.approx(cycles, rel=0.05)  # the plate's edges add about 1 % to K


def test_two_loadings_add_up(design):
    """Two loadings that each pull on both ends are one of their sum."""
    pulls = "".join(
        f'[[load]]\non = "{end}"\nforce = [0, "{sign}P"]\nloading = "{name}"\n'
        for name in ("one", "two")
        for end, sign in (("top", ""), ("bottom", "-"))
    )
    path, sizes = design(loads=f"{pulls}[loadings.one]\n[loadings.two]"), {"from_size": 5, "to_size": 5.5}
    summed, single = (
        kcal.grow(path, **sizes, **PARIS, ratio=0, step=1, calibration=False, **loads)
        for loads in ({"load": 1000, "plus": {"two": "0.5kN"}}, {"load": 1500})
    )
    assert summed.cycles == pytest.approx(single.cycles, rel=1e-3)  # rounding moves the path, and so the mesh
