"""What a point picks from a script of several surfaces."""

import pytest

from kcal.meshing.places import picked_curves
from kcal.meshing.session import open_outline, session
from kcal.specimen.design import load_design

# Three squares of 20 mm make an L. Their edges at x = 20 are in line, but the lower one is inside the body.
SQUARES = "".join(
    f"Rectangle({i}) = {{{at}, 0, 20, 20}};" for i, at in enumerate(["0, 0", "0, 20", "20, 0"], 1)
)


@pytest.mark.parametrize("joined", ["", "Coherence;"])
def test_a_pick_follows_the_edge_of_the_body_and_says_so(design, joined):
    faces = "[faces]\ntop = { at = [20, 30] }\nbottom = { at = [0, 5] }"
    made, notes = load_design(design(shape=SQUARES + joined, names="", more=faces)), []
    with session() as gmsh:
        open_outline(made, 0.3)
        groups = picked_curves(made, 0.3, notes.append)
        lengths = [sum(gmsh.model.occ.getMass(1, tag) for tag in tags) for tags in groups.values()]
    assert lengths == pytest.approx([20, 40])
    assert [note[:45] for note in notes] == ["faces.bottom.at takes all 2 pieces of the str"]
