"""`same_numbers` compares all that `kcal solve --json` prints for two descriptions of one specimen.

It walks both objects, so a new key is compared without a new test.
"""

import math

import numpy as np
import pytest

# These describe the file or the mesh, and not the specimen.
_UNCOMPARED = {
    *("specimen", "dimensions", "density", "dofs", "residual"),
    *("Y_error", "Y_c_error", "K_error", "delta_K_error", "T_error"),
}
# Values at one place vary more from mesh to mesh than means do.
_LOCAL = {
    "front": 3,
    "points": 3,
    "G": 2,
    "T": 3,
    "Y_displacement": 3,
    "Y_middle": 3,
    "Y_c": 3,
    "stations": 3,
    "contact": 10,
    "gauges": 3,
    "net_stress": 20,
}
_OF_MESH = {"large-error", "methods-differ", "front-unresolved"}
_AT_END = 0.06  # of a front's span: K there is only indicative


def _leaves(value, path=()):
    if isinstance(value, dict | list):
        for key, item in value.items() if isinstance(value, dict) else enumerate(value):
            if key not in _UNCOMPARED:
                yield from _leaves(item, (*path, key))
    else:
        yield path, value


def _resampled(rows, key, shares):
    """At these shares of the way from the first row's `key` to the last one's, or along the list."""
    known = np.array([row[key] for row in rows]) if key else np.arange(len(rows))
    at = known[0] + shares * (known[-1] - known[0])
    columns = {
        name: np.interp(at, known, [row[name] for row in rows]) for name in rows[0].keys() - _UNCOMPARED
    }
    return [{name: float(column[i]) for name, column in columns.items()} for i in range(len(at))]


def _at_fixed_places(front):
    inner = _resampled(front, "phi" if "phi" in front[0] else "z", np.linspace(_AT_END, 1 - _AT_END, 15))
    ends = [{key: x for key, x in front[i].items() if not key.startswith("K")} for i in (0, -1)]
    return [ends[0], *inner, ends[1]]


def _comparable(result):
    """The numbers by their paths. Lists whose length follows the mesh are taken at fixed places."""
    result = dict(result if isinstance(result, dict) else result.to_dict())
    result["front"] = _at_fixed_places(result["front"])
    result["fronts"] = [own | {"points": _at_fixed_places(own["points"])} for own in result["fronts"]]
    if cycle := result["cycle"]:
        result["cycle"] = cycle | {"loop": _resampled(cycle["loop"], None, np.linspace(0, 1, 17))}
    # A warning's words hold the file's own names and numbers.
    result["cautions"] = sorted(each["code"] for each in result["cautions"] if each["code"] not in _OF_MESH)
    del result["warnings"]
    return dict(_leaves(result))


def _scale(path, numbers):
    """What a difference is a share of: the largest number of its kind, so that a zero can be compared."""
    name = next(key for key in reversed(path) if isinstance(key, str))

    def largest(*starts):
        alike = (x for own, x in numbers.items() if any(str(key).startswith(starts) for key in own[-2:]))
        return max(abs(x) for x in alike if isinstance(x, float))

    size, K = numbers["size",], largest("K")
    if name.startswith(("K", "delta_K")):
        return K
    if name.startswith("Y"):
        return largest("Y")
    if name in ("force", "moment"):
        return max(largest(name), largest("force") * (size if name == "moment" else 0))
    own = {
        **dict.fromkeys(("x", "y", "z", "at", "place", "start", "end"), size),
        **dict.fromkeys(("open", "stuck", "sliding"), 1.0),
        "T": max(abs(numbers[path]), K / math.sqrt(math.pi * size / 1e3)),
        "phi": 10.0,
        "edge": numbers["measured", "ligament"],
        "dissipated": max(abs(numbers[path]), 0.01 * abs(numbers["compliance",]) * numbers["load",] ** 2),
    }
    return own.get(name, abs(numbers[path]))


@pytest.fixture
def same_numbers():
    """Assert that two solutions, or their JSON objects, agree in every key.

    Numbers may differ by the share `within`; values at one place by a few times that. `but` names keys
    that are to be left out.
    """

    def compare(found, expected, within=3e-3, but=()):
        found, expected = (
            {path: x for path, x in _comparable(each).items() if not set(path) & set(but)}
            for each in (found, expected)
        )
        faults = []
        for path in {**expected, **found}:
            one, other = found.get(path, "missing"), expected.get(path, "missing")
            if isinstance(one, float) and isinstance(other, float):
                same = abs(one - other) <= within * max(_LOCAL.get(key, 1) for key in path) * _scale(
                    path, expected
                )
            else:
                same = one == other
            if not same:
                faults.append(f"{'.'.join(map(str, path))} is {one}, not {other}")
        assert not faults, "\n".join(faults)

    return compare
