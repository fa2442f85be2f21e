"""Solving kcal's CalculiX deck, and taking Y from its displacements as kcal does from its own."""

import os
import re
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from measure import measure

import kcal
from kcal.analysis.condensed import prepare
from kcal.common.units import SQRT_MM
from kcal.fem.calculix import from_fewer_nodes
from kcal.fem.path import State
from kcal.fracture.displacement import K_from_opening
from kcal.specimen.design import load_design
from kcal.specimen.settings import choose_settings


@dataclass(frozen=True)
class Run:
    seconds: float
    megabytes: float
    unknowns: int
    printed: str


def run_deck(text, threads=1):
    """Run CalculiX alone on the deck; writing it and reading the result are not timed."""
    with tempfile.TemporaryDirectory() as folder:
        job = Path(folder, "job")
        job.with_suffix(".inp").write_text(text)
        cost = measure(["ccx", "job"], cwd=folder, env=os.environ | {"OMP_NUM_THREADS": str(threads)})
        if "Job finished" not in cost.output or "*ERROR" in cost.output:
            raise subprocess.SubprocessError(cost.output[-2000:])
        unknowns = int(re.search(r"number of equations\s+(\d+)", cost.output)[1])
        return Run(cost.seconds, cost.megabytes, unknowns, job.with_suffix(".dat").read_text())


def write_deck(specimen, lam, friction, **options):
    with tempfile.TemporaryDirectory() as folder:
        return Path(
            kcal.mesh(specimen, lam, friction=friction, out=Path(folder, "job.inp"), **options).file
        ).read_text()


def Y_of(run, specimen, lam, dimensions=None, **options):
    """The energy-equivalent mean of the quarter-point K along the front, over the specimen's K/Y."""
    design = load_design(specimen, dimensions)
    settings = choose_settings(design, **options)
    tip = prepare(design, lam, settings)
    rows = np.loadtxt(run.printed.rsplit("displacements", 1)[1].splitlines()[1:])
    u = np.zeros(tip.model.points.shape)
    u[rows[:, 0].astype(int) - 1] = rows[:, 1 : 1 + tip.model.dim]
    u = from_fewer_nodes(tip.model) @ u
    jump = tip.body.pairs.jumps(u)
    I, II, III = tip.front.shares @ K_from_opening(tip, State(settings.load, None, jump)) ** 2
    square = I if design.mode == "I" else II + III / (1 - design.dimensions["nu"])
    return float(np.sqrt(square) * SQRT_MM / design.K_per_Y(lam, settings.load))
