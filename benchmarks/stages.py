"""One crack length, taken apart. `calibration.py` runs this on one thread."""

import importlib.util
import sys
import time
from dataclasses import replace

import numpy as np
from scipy.sparse import tril, triu
from scipy.sparse.linalg import spsolve

from kcal.analysis.condensed import load_each, prepare
from kcal.calibration.points import compute
from kcal.common.results import Table
from kcal.fem import plain
from kcal.fem.cholesky import factorise
from kcal.fem.condensation import stiffness, systems
from kcal.meshing.models import make_model
from kcal.specimen.design import load_design
from kcal.specimen.settings import Settings, choose_settings

DESIGN, LAM, FRICTIONS, SETTINGS = load_design("ibeam"), 0.6, (0, 0.25, 0.5, 0.75, 1), Settings("3d", 1e3)


def timed(work, repeats=5):
    """The least time of `work`, and its result."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        result = work()
        times.append(time.perf_counter() - start)
    return min(times), result


def flops(body):
    sizes = np.array(
        [(f.panel.shape[1], len(f.border)) for _, factor in body.parts for f in factor.fronts], float
    )
    own, border = sizes.T
    return (own**3 / 3 + own**2 * border + own * border**2).sum(), 8 * (own * (own + border)).sum()


def stages():
    whole, _ = timed(lambda: compute(DESIGN, LAM, FRICTIONS, SETTINGS))
    tip = prepare(DESIGN, LAM, SETTINGS)
    body = tip.body
    work = {
        "mesh (Gmsh, rosette, sweep)": lambda: make_model(DESIGN, LAM, SETTINGS),
        "assembly, symmetry, ordering": lambda: systems(body.model, body.loading),
        "the two factorisations, with the flexibility": lambda: [
            factorise(s.K, s.B, s.starts) for s, _ in body.parts
        ],
        "five contact solves, fields and K": lambda: [
            field.intensity for field, _ in load_each(tip, FRICTIONS, SETTINGS)
        ],
        "all of that on the coarse mesh, for the error": lambda: [
            field.intensity
            for field, _ in load_each(prepare(DESIGN, LAM, Settings("3d", 1e3, 0.5)), FRICTIONS, SETTINGS)
        ],
    }
    times = {name: timed(step)[0] for name, step in work.items()}
    rows = [(name, f"{seconds:.2f}") for name, seconds in (times | {"one λ, five f": whole}).items()]
    print(Table(("stage", "s"), rows).markdown())


def cholmod(K, B):
    from cvxopt import cholmod, matrix, spmatrix

    lower = tril(K).tocoo()
    A = spmatrix(lower.data, lower.row.astype(int), lower.col.astype(int))

    def factor():
        L = cholmod.symbolic(A)
        cholmod.numeric(A, L)
        return L

    def flexibility(L):
        X = matrix(B.toarray())
        cholmod.solve(L, X)
        return B.T @ np.array(X)

    return factor, flexibility


def pardiso(K, B):
    from pypardiso import PyPardisoSolver
    from scipy.sparse import csr_matrix

    upper = csr_matrix(triu(K, format="csr"))

    def factor():
        solver = PyPardisoSolver(mtype=2)
        solver.factorize(upper)
        return solver

    return factor, lambda solver: B.T @ solver.solve(upper, B.toarray())


def solvers():
    body = prepare(DESIGN, LAM, SETTINGS).body
    model, (system, ours) = body.model, body.parts[1]
    K, B = system.K, system.B
    rows = [("kcal's multifrontal", None, timed(lambda: factorise(K, B, system.starts))[0], ours.flexibility)]
    for name, module, peer in (("CHOLMOD", "cvxopt", cholmod), ("PARDISO", "pypardiso", pardiso)):
        if importlib.util.find_spec(module):
            factor, flexibility = peer(K, B)
            first, factored = timed(factor, 2)
            second, found = timed(lambda f=flexibility, L=factored: f(L), 1)
            rows.append((f"{name} (`{module}`)", first, first + second, found))
    rows.append(
        ("SuperLU (SciPy)", None, *timed(lambda: plain.PlainFactor(K, B, system.starts).flexibility, 1))
    )
    size = np.abs(ours.flexibility).max()
    cells = [
        (n, a and f"{a:.2f}", f"{b:.2f}", f"{np.abs(C - ours.flexibility).max() / size:.0e}")
        for n, a, b, C in rows
    ]
    header = (
        f"{K.shape[0]:,} unknowns, {B.shape[1]} columns",
        "factorisation, s",
        "with the flexibility, s",
        "difference",
    )
    print(Table(header, cells).markdown(), end="\n\n")

    (unsplit,) = systems(replace(model, constraints=replace(model.constraints, mirror=None)), body.loading)
    cells = np.arange(len(model.cells))
    steps = {
        "scikit-fem `BilinearForm`": timed(lambda: stiffness(model, cells, "skfem"), 1)[0],
        "batched assembly of the same matrix": timed(lambda: stiffness(model, cells))[0],
        "`spsolve`: one load, no contact": timed(
            lambda: spsolve(unsplit.K.tocsc(), unsplit.B[:, [-2]].toarray()), 1
        )[0],
        "kcal: everything for five f": timed(lambda: compute(DESIGN, LAM, FRICTIONS, SETTINGS))[0],
    }
    rows = [(name, f"{seconds:.2f}") for name, seconds in steps.items()]
    print(Table((f"whole mesh, {unsplit.K.shape[0]:,} unknowns", "s"), rows).markdown())


def size(name, density):
    """One crack length with its error: five friction values of the I-beam, or one front of a solid."""
    design = load_design(name)
    settings = choose_settings(design, density=float(density))
    seconds, _ = timed(lambda: compute(design, LAM, (0,) if design.is_solid else FRICTIONS, settings), 1)
    body = prepare(design, LAM, settings).body
    print(body.model.points.size, *flops(body), seconds)


if __name__ == "__main__":
    globals()[sys.argv[1]](*sys.argv[2:])
