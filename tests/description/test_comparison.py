"""The comparison on which the other tests here rest must itself be able to fail."""

import copy

import pytest

import kcal


def numbers_in(value):
    """Each float of a JSON object that is not zero, as its container and its key."""
    for key, item in value.items() if isinstance(value, dict) else enumerate(value):
        if isinstance(item, dict | list):
            yield from numbers_in(item)
        elif isinstance(item, float) and item:
            yield value, key


def test_a_change_of_any_number_of_the_specimen_is_seen(same_numbers):
    expected = kcal.solve("ct", lam=0.5, density=0.75).to_dict()
    found, unseen = copy.deepcopy(expected), set()
    same_numbers(found, expected)
    for holder, key in numbers_in(found):
        holder[key] *= 1.1
        try:
            same_numbers(found, expected)
            unseen.add(key)
        except AssertionError:
            pass
        holder[key] /= 1.1
    assert unseen == {"density", "residual", "Y_error", "K_error", "T_error", *expected["dimensions"]}
    with pytest.raises(AssertionError, match=r"new is 1\.0, not missing"):
        same_numbers(found | {"new": 1.0}, expected)
