"""The speed and memory of a calibration, beside its peers in the same run. Run it on an idle machine.

    python benchmarks/calibration.py [calculix] [commands] [stages] [solvers] [scaling]

`calculix` needs `ccx` on the path; `solvers` also tries those of the `bench` extra that are installed.
Prints Markdown tables, and exits with 1 if a target is missed.
"""

import os
import statistics
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import ccx
from measure import measure

import kcal
from kcal.common.results import Table
from kcal.common.workers import WORKER_ENVIRONMENT, cores
from kcal.specimen.design import load_design

# Every λ and every f of the table at least once, and the corner where the faces mostly stick.
SAMPLE = [(0.4, 0.25), (0.5, 1.0), (0.6, 0.5), (0.7, 0.0), (0.8, 0.75), (0.9, 1.0), (0.5, 0.25), (0.4, 1.0)]
SOFT = 50  # times E per mm: the top of the range of penalties that CalculiX's manual advises
missed = []


def target(name, met):
    if not met:
        missed.append(name)


def show(header, rows):
    print(Table(header, rows).markdown(), end="\n\n", flush=True)


def once(line):
    """A new process in a new folder, so that nothing is cached."""
    with tempfile.TemporaryDirectory() as folder:
        return measure([sys.executable, "-m", "kcal", *line.split()], cwd=folder)


def medians(*lines):
    """Each command's median run of five. They take turns, so that a busy spell slows all alike."""
    rounds = [[once(line) for line in lines] for _ in range(5)]
    return [sorted(costs, key=lambda cost: cost.seconds)[2] for costs in zip(*rounds, strict=True)]


def calculix():
    """Y is judged on the deck as kcal writes it; speed also on a softer penalty, which CalculiX prefers."""
    give = 1 / (SOFT * load_design("ibeam").dimensions["E"])
    decks = [ccx.write_deck("ibeam", lam, f, face_compliance=c) for c in (give, 0) for lam, f in SAMPLE]
    with ThreadPoolExecutor(cores()) as pool:  # a job on each core, which is CalculiX's best throughput
        runs = list(pool.map(ccx.run_deck, decks))
    soft, stiff = runs[: len(SAMPLE)], runs[len(SAMPLE) :]
    threaded = ccx.run_deck(decks[2], threads=cores())
    rows = []
    for (lam, f), *both in zip(SAMPLE, stiff, soft, strict=True):
        ours = kcal.solve("ibeam", lam, friction=f).Y_displacement
        theirs = [ccx.Y_of(run, "ibeam", lam) for run in both]
        target(f"Y within 2 % at λ = {lam}, f = {f}", abs(theirs[0] / ours - 1) < 0.02)
        row = [lam, f, f"{both[0].unknowns:,}", f"{ours:.3f}"]
        for run, Y in zip(both, theirs, strict=True):
            row += [f"{Y:.3f} ({100 * (Y / ours - 1):+.1f} %)", f"{run.seconds:.1f}"]
        rows.append(row)
    show(("λ", "f", "unknowns", "Y, kcal", "Y, stiff penalty", "s", "Y, soft penalty", "s"), rows)
    (ours,) = medians("calibrate ibeam")
    rows = [("kcal, whole process", f"{ours.seconds:.2f}", f"{ours.megabytes:.0f}", 1)]
    for name, sample in (("stiff", stiff), ("soft", soft)):
        table = 30 * statistics.mean(run.seconds for run in sample) / cores()
        cost = f"{table:.0f}", f"{cores() * max(run.megabytes for run in sample):.0f}"
        rows.append((f"CalculiX, {name} penalty", *cost, f"{table / ours.seconds:.0f}"))
        target(f"60 times CalculiX with the {name} penalty", table > 60 * ours.seconds)
    show(("30-point table", "s", "MB", "times kcal's"), rows)
    print(f"One job took {threaded.seconds:.1f} s on {cores()} threads, {soft[2].seconds:.1f} s on one.\n")


def commands():
    lines = ["--help", "solve ibeam --lam 0.6", "calibrate ct", "calibrate mt", "calibrate tube"]
    lines += ["calibrate ibeam --jobs 1", "calibrate ibeam --jobs 2"]
    costs = dict(zip(lines, medians(*lines), strict=True))
    show(
        ("command", "s", "MB"),
        [(f"`kcal {k}`", f"{c.seconds:.2f}", f"{c.megabytes:.0f}") for k, c in costs.items()],
    )
    one, two = (costs[line] for line in lines[-2:])
    print(f"Two workers are {one.seconds / two.seconds:.2f} times as fast as one.\n")
    target("--help", costs["--help"].seconds < 0.3)
    target("ct and mt", max(costs["calibrate ct"].seconds, costs["calibrate mt"].seconds) < 2)
    target("two workers", one.seconds > 1.6 * two.seconds)
    target("memory", two.megabytes < 1500)


def part(*words):
    """A measurement of `stages.py`, in a process set up as a worker is."""
    return measure(
        [sys.executable, Path(__file__).with_name("stages.py"), *words], env=os.environ | WORKER_ENVIRONMENT
    )


def stages():
    print(part("stages").output, flush=True)


def solvers():
    print(part("solvers").output, flush=True)


def scaling():
    rows, cost_per_flop = [], []
    for density in ("1", "1.5", "2.2"):
        cost = part("size", density)
        unknowns, flops, stored, seconds = map(float, cost.output.split())
        cost_per_flop.append((seconds / flops, cost.megabytes / stored))
        sizes = f"{unknowns:,.0f}", f"{flops / 1e9:.1f}", f"{stored / 1e6:.0f}"
        rows.append((density, *sizes, f"{seconds:.2f}", f"{cost.megabytes:.0f}"))
    show(("density", "unknowns", "Gflop to factorise", "factor, MB", "s", "peak MB"), rows)
    target(
        "growth with the unknowns",
        all(b < a for a, b in zip(cost_per_flop[0], cost_per_flop[-1], strict=True)),
    )

    grids = {
        "30: 6 λ × 5 f": "",
        "300: 60 λ × 5 f": "--lam 0.4:0.9:0.0085",
        "300: 6 λ × 50 f": "--friction 0:0.98:0.02",
    }
    costs = [once(f"calibrate ibeam {words}") for words in grids.values()]
    show(
        ("points", "s", "MB"),
        [(k, f"{c.seconds:.1f}", f"{c.megabytes:.0f}") for k, c in zip(grids, costs, strict=True)],
    )
    target("growth with the points", max(c.seconds for c in costs) < 10 * costs[0].seconds)


if __name__ == "__main__":
    for name in sys.argv[1:] or ("calculix", "commands", "stages", "solvers", "scaling"):
        print(f"## {name}\n", flush=True)
        globals()[name]()
    sys.exit(f"missed: {', '.join(missed)}" if missed else 0)
