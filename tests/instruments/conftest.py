import pytest

import kcal

PLATE = """
outline = "plate.geo"
model = "plane-stress"
thickness = "B"
mirror = {mirror}

[dimensions]
W = 40
B = 4

[Y]
mode = "I"
length = "W"
K = "P/(B*W)*sqrt(pi*a)"
lam = "0.2:0.6:0.1"

[[crack]]
start = [0, 0]
tip = ["a", 0]

[[load]]
on = "top"
force = [0, "P"]
"""
BOTTOM = '[[load]]\non = "bottom"\nforce = [0, "-P"]\n'
OUTLINE = """SetFactory("OpenCASCADE");
Rectangle(1) = {{0, {low}, 0, W, W - ({low})}};
Rectangle(2) = {{0, W, 0, W, W / 2}};
Physical Curve("bottom") = {{1}};
Physical Curve("top") = {{7}};
Physical Surface("tab") = {{2}};
"""


@pytest.fixture(scope="session")
def own_plate(tmp_path_factory):
    """Write a user's edge-cracked plate, 3 W long, with more keys. Its upper end is the surface `tab`."""

    def write(keys, mirror=False):
        folder = tmp_path_factory.mktemp("plate")
        (folder / "plate.geo").write_text(OUTLINE.format(low=0 if mirror else "-1.5 * W"))
        text = PLATE.format(mirror=str(mirror).lower()) + ("" if mirror else BOTTOM) + keys
        (folder / "plate.toml").write_text(text, encoding="utf-8")
        return folder / "plate.toml"

    return write


@pytest.fixture(scope="session")
def wide():
    """A centre crack from 4 to 24 mm in a plate 2 m wide, which is as good as endless."""
    given = {"dimensions": {"W": 2000, "B": 1}, "density": 0.75, "jobs": 1}
    return kcal.calibrate("mt", lam="0.004,0.024", **given)
