"""The estimate on sequences whose limit is known, and the default refinement."""

import numpy as np
import pytest
from pytest import approx

import kcal
from kcal.analysis.condensed import load_up, prepare
from kcal.analysis.point import solve_point
from kcal.fracture.error import borders_of, extrapolated, observed_order
from kcal.specimen import settings
from kcal.specimen.design import load_design


@pytest.mark.parametrize("seed", range(8))
def test_the_order_of_a_power_law_is_found_and_its_error_covered(seed):
    rng = np.random.default_rng(seed)
    order, sizes = rng.uniform(0.5, 4), np.cumprod(rng.uniform(0.45, 0.75, 3))
    errors = rng.normal() * sizes**order
    assert observed_order(7 + errors, sizes) == approx(order, abs=0.01)
    assert 0.99 < extrapolated(7 + errors, sizes, 0.0).error / abs(errors[-1]) < 5


def test_two_meshes_that_agree_by_chance_do_not_hide_the_third():
    assert extrapolated([1.5, 1.0, 1.0], [4, 2, 1], 0.0).error > 0.005


def test_a_logarithm_drifts_and_scatter_does_not():
    assert extrapolated(np.log([2, 4, 8]), [4, 2, 1], 0.0).drifting
    assert not extrapolated([1.0, 1.1, 1.0], [4, 2, 1], 0.0).drifting


def test_only_the_points_that_need_it_are_refined_and_a_given_density_is_kept(monkeypatch):
    """At λ = 0.4 and f = 1 friction takes nine tenths of Y, and none of its error."""
    monkeypatch.setattr(settings, "MOST_ERROR", 0.003)
    monkeypatch.setattr(settings, "LEAST_ERROR", 0.0)
    beam = load_design("ibeam")
    free, rubbing = solve_point(beam, 0.4, [0, 1], settings.Settings("plane-stress", 1e3, refine=True))
    given = kcal.solve("ibeam", 0.4, friction=1, model="plane-stress", density=1)
    assert free.dofs == given.dofs < rubbing.dofs
    assert rubbing.Y_error <= 0.003 < given.Y_error


def test_the_mesh_is_graded_toward_the_border_between_stick_and_slip():
    beam, chosen = load_design("ibeam"), settings.Settings("plane-stress", 1e3)
    field, _ = load_up(prepare(beam, 0.4, chosen), 1.0, chosen)
    borders = (_, before), (_, after) = borders_of(field)
    (stuck, _) = kcal.solve("ibeam", 0.4, friction=1, model="plane-stress", density=1).contact.zones
    assert before < stuck.end - beam.dimensions["h"] < after
    along = prepare(beam, 0.4, chosen, borders=borders).body.pairs.along
    assert ((along > before) & (along < after)).sum() >= 2


def test_a_coarsest_mesh_that_cannot_follow_the_thickness_is_left_out():
    """This I-beam's groove runs out within one element at a quarter of the density."""
    sizes = {"H": 49.489, "T": 10.879, "web": 35.567, "t": 2.6138, "t0": 0.73616, "rho": 0.60501, "r": 14.161}
    sizes |= {"b": 77.671, "b1": 109.89, "h": 46.577, "c": 0.95885, "L": 199.68, "L1": 403.66, "H1": 49.692}
    options = {"model": "plane-stress", "dimensions": sizes | {"groove_angle": 111.77}}
    with pytest.raises(kcal.InputError, match="inverted"):
        prepare(
            load_design("ibeam", options["dimensions"]), 0.69288, settings.Settings("plane-stress", 1e3, 0.25)
        )
    found, finer = (
        kcal.solve("ibeam", 0.69288, **options),
        kcal.solve("ibeam", 0.69288, density=1.5, **options),
    )
    assert abs(found.Y / finer.Y - 1) < found.Y_error < 0.01
