"""The blind trial of the error estimate: seeded random designs, each against a much finer solve.

    python benchmarks/random_designs.py [FIRST [COUNT [LOG]]]

A seed fixes a design: a plane plate, a swept one, a grooved specimen or a solid. It is solved at the defaults
and again on a finer mesh. Each result is appended to LOG, so the same command resumes. The seeds below 31000
have been seen; after any change to the estimate, judge it on others.
"""

import json
import sys
import tempfile
import warnings
from collections import defaultdict
from pathlib import Path

import numpy as np
from random_plates import random_plate
from scipy.interpolate import CubicSpline

import kcal
from kcal.common.results import Table
from kcal.specimen.design import declared, load_design

PLANE = ("plane-stress", "plane-strain")
# Listed here, so that a new specimen does not change what a seed stands for.
FLAT = ("ct", "dent", "ibeam", "inclined", "mt", "seb", "sent")
INSTRUMENTS = ("gauge", "lead", "probe")  # their places keep their defaults
KINDS = ("solid", "grooved", "swept", *["built-in"] * 2, *["plane"] * 7)
MOST_UNKNOWNS = 65_000  # the reference of a larger model takes minutes and gigabytes, so it is left out
LOADINGS = {
    "surface": ("tension", "bending"),
    "corner": ("tension", "bending"),
    "embedded": ("tension",),
    "bar-surface": ("tension", "bending", "torsion"),
}


def random_built_in(name, rng):
    """λ and dimensions: each length is from half to twice its default, times a scale from 1/10 to 10."""
    default = load_design(name)
    while True:
        scale, dimensions = 10 ** rng.uniform(-1, 1), {"nu": rng.uniform(0.15, 0.4)}
        for key, dimension in declared(default.file).items():
            if dimension.kind == "length" and key not in INSTRUMENTS:
                dimensions[key] = default.dimensions[key] * scale * 2 ** rng.uniform(-1, 1)
            elif dimension.kind == "angle":
                dimensions[key] = rng.uniform(-90, 90) if dimension.sign == "any" else rng.uniform(30, 120)
        try:
            low, high = load_design(name, dimensions).lam_limits
        except kcal.InputError:
            continue
        # The I-beam's faces stick at short cracks.
        return low + (high - low) * rng.uniform(0.02, 0.4 if name == "ibeam" else 0.98), dimensions


def random_groove(rng):
    """A C(T) with side grooves, or an I-beam of another neck and root, in 3D."""
    if rng.random() < 0.5:
        B = rng.uniform(8, 25)
        return "ct", rng.uniform(0.3, 0.7), {"B": B, "Bn": B * rng.uniform(0.7, 0.92)}
    default = load_design("ibeam").dimensions
    sizes = {key: default[key] * 2 ** rng.uniform(-0.5, 0.5) for key in ("t0", "rho")}
    return "ibeam", rng.uniform(0.35, 0.9), sizes


def random_solid(rng):
    """A crack with a curved front: a/c from 0.4 to 1.6, a/t from 0.1 to 0.75, and any loading."""

    def spread(low, high):
        return float(np.exp(rng.uniform(np.log(low), np.log(high))))

    name = str(rng.choice([*LOADINGS]))
    t, aspect, lam = spread(1, 100), spread(0.4, 1.6), rng.uniform(0.1, 0.75)
    width = lam * t / aspect * spread(1.5, 5)
    sizes = {
        "surface": {"t": t, "W": max(2 * width, t)},
        "corner": {"t": t, "W": max(width, t)},
        "embedded": {"t": t, "W": max(width, t), "tilt": float(rng.choice([90, rng.uniform(30, 90)]))},
        "bar-surface": {"D": t},
    }[name]
    lam *= 0.6 if name == "bar-surface" else 1  # a deeper crack of a low aspect leaves little of the bar
    return name, lam, {"dimensions": sizes | {"aspect": aspect}, "loading": str(rng.choice(LOADINGS[name]))}


def random_case(seed, folder):
    """The arguments of `kcal.solve`, and the design's kind. Half of the plates have their faces pressed."""
    rng, kind = np.random.default_rng(seed), KINDS[seed % len(KINDS)]
    rubbing, options = rng.random() < 0.5, {}
    if kind == "solid":
        name, lam, options = random_solid(rng)
    elif kind == "grooved":
        name, lam, dimensions = random_groove(rng)
        options = {"dimensions": dimensions, "model": "3d"}
    elif kind == "built-in":
        name = "ibeam" if rubbing else str(rng.choice(FLAT))
        lam, dimensions = random_built_in(name, rng)
        options = {"dimensions": dimensions, "model": str(rng.choice(PLANE))}
    else:
        name, lam, _ = random_plate(rng, folder, solid=kind == "swept", rubbing=rubbing)
    return {"specimen": name, "lam": lam, "friction": rng.uniform(0.1, 1.0), **options}, kind


def finer_density(found):
    """That of the reference. A solid gains a layer round its front at 1.5, and its cells are cubic."""
    if found.stations or found.Y == 0:
        return 1.5 * found.density
    return max(2, 1.5 * found.density) if found.model == "3d" else 2.5 * found.density


def along_front(solution):
    """Each point's φ or z, and its K of the three modes."""
    places = np.array([getattr(point, "phi", point.z) for point in solution.front])
    return places, np.array([(point.K_I, point.K_II, point.K_III) for point in solution.front])


def compared(found, finer):
    """For each kind of number, the pairs of its stated error and its difference from the `finer` solve."""
    numbers = {
        "Y": [(found.Y * found.Y_error, abs(found.Y - finer.Y))],
        "T": [(found.T_error, abs(found.T - finer.T))],
        "Y at the other stations": [
            (own.Y * own.Y_error, abs(own.Y - other.Y))
            for own, other in zip(found.stations, finer.stations, strict=True)
            if own.name != "a"
        ],
    }
    places, K = along_front(found)
    if len(places) > 1:
        misses = np.abs(K - CubicSpline(*along_front(finer))(places)).max(axis=1)
        pairs = [(point.K_error, miss) for point, miss in zip(found.front, misses.tolist(), strict=True)]
        # An end on a free surface has no K to converge to.
        closed = any(point.name == "opposite" for point in found.stations)
        numbers["K along a front"] = pairs if closed else pairs[1:-1]
    # A point's mirror image has the same stated error, and counts once.
    distinct = {name: {f"{pair[0]:.6g}": pair for pair in pairs}.values() for name, pairs in numbers.items()}
    return {name: [pair for pair in pairs if pair[1] > 1e-9] for name, pairs in distinct.items()}


def try_out(seed):
    """One line of the log."""
    with tempfile.TemporaryDirectory() as folder:
        arguments, kind = random_case(seed, Path(folder))
        try:
            found = kcal.solve(**arguments)
            if found.dofs > MOST_UNKNOWNS:
                return {"seed": seed, "kind": kind, "numbers": {}}
            finer = kcal.solve(**arguments, density=finer_density(found))
        except kcal.KcalError as error:
            return {"seed": seed, "failed": str(error)}
    return {"seed": seed, "kind": kind, "numbers": compared(found, finer)}


def summary(cases):
    """For each kind of number and of design: how often the estimate covers the error, and by what factor."""
    groups = defaultdict(list)
    for case in cases:
        for name, pairs in case["numbers"].items():
            for group in ((name, case["kind"].replace("built-in", "plane")), ("all", "all")):
                groups[group] += [(case["seed"], stated / error) for stated, error in pairs]
    rows = []
    for group, found in sorted(groups.items()):
        if found:
            seeds, ratios = np.transpose(found)
            spread = (f"{ratio:.2g}" for ratio in np.quantile(ratios, [0, 0.5, 0.9]))
            rows.append((*group, len(set(seeds)), len(ratios), int((ratios >= 1).sum()), *spread))
    return Table(("number", "body", "designs", "values", "covered", "least ratio", "median", "90 %"), rows)


def main(first="30001", count="152", log="random-designs.jsonl"):
    seeds, log = range(int(first), int(first) + int(count)), Path(log)
    log.touch()
    warnings.simplefilter("ignore", kcal.KcalWarning)  # a design with a warning counts like any other
    done = {case["seed"]: case for case in map(json.loads, log.read_text().splitlines())}
    for seed in (seed for seed in seeds if seed not in done):
        done[seed] = try_out(seed)
        with log.open("a") as lines:
            print(json.dumps(done[seed]), file=lines)
    failed = [done[seed] for seed in seeds if "failed" in done[seed]]
    solved = [done[seed] for seed in seeds if "failed" not in done[seed]]
    for case in failed:
        print(f"seed {case['seed']} failed: {case['failed']}")
    large = sum(not case["numbers"] for case in solved)
    print(f"{len(solved)} solved, of which {large} are too large for a reference.")
    print("A number that is zero on both meshes is left out.")
    print(summary(solved).markdown())
    return bool(failed)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
