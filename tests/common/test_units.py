import pytest

from kcal.common.errors import InputError
from kcal.common.units import quantities, quantity


@pytest.mark.parametrize(
    ("text", "kind", "bare"),
    [
        ("9.81kN", "force", 9810),
        ("1000 kgf", "force", 9806.65),
        ("2in", "length", 50.8),
        ("12.5um", "length", 0.0125),
        ("50ksi", "stress", 344.7379),
        ("14kgf*m", "torque", 137.2931),
        ("3 Nm", "torque", 3),
        ("1ksi sqrt(in)", "stress intensity", 1.098843),
        ("31.62278MPa*mm^0.5", "stress intensity", 1),
        ("1e-4mm/cycle", "rate", 1e-7),
        ("212F", "temperature", 100),
        ("−1", "number", -1),
        ("0.5 %", "number", 0.005),
    ],
)
def test_conversions_match_the_definitions_of_the_units(text, kind, bare):
    assert quantity(text, kind, "x") == pytest.approx(bare, rel=1e-6)


@pytest.mark.parametrize(
    "value", ["nan", "inf", "1e999", "", "kN", "3mm", "3mN", "1,5", True, None, float("nan")]
)
def test_what_is_no_force_is_refused(value):
    with pytest.raises(InputError, match=r"^load"):
        quantity(value, "force", "load")


def test_a_range_includes_its_stop():
    assert quantities("0.4:0.9:0.1", "number", "λ") == (0.4, 0.5, 0.6, 0.7, 0.8, 0.9)
    assert quantities("0:1:0.4,2", "number", "λ") == (0, 0.4, 0.8, 1, 2)
