"""The 30-point table of `ibeam`, with friction, in NGSolve: `ibeam.py ORDER RINGS PIECES PROFILES`.

A quarter of the beam in long hexahedra of a high order, graded toward the tip and the notch. The load splits
into a symmetric part, which gives the contact pressure, and an antisymmetric one, in which friction is then
a known bound. The tractions are linear along each element, and across the neck even (one profile) or
parabolic (two), so a few dozen solves give the faces' flexibility for every f. Friction acts only along the
crack. Crack lengths run side by side, one on each core.
"""

import itertools
import json
import multiprocessing
import os
import sys

import ngsolve as ng
import numpy as np
from elasticity import NU, hexahedra, stress
from scipy.optimize import lsq_linear

LAMS, FRICTIONS = (0.4, 0.5, 0.6, 0.7, 0.8, 0.9), (0, 0.25, 0.5, 0.75, 1)  # under P = 1
H, T, WEB, t, t0, RHO, B, NOTCH, SLOT, PAD, H1, R = 27.8, 9.6, 15.9, 3.2, 1.1, 0.3, 72, 25.2, 1.4, 4, 32, 20
FREE, CLAMP, SLOPE = -15.8, 94.4, np.sqrt(3)  # of the grooves' flanks and of the notch's tip
ARC = RHO * np.sqrt(3) / 2  # where the grooves' root meets their flank
GROOVE = ARC + ((t - t0) / 2 - RHO / 2) / SLOPE
RUN_OUT = 73.5, 75.5, 78, 80.5, 83  # stations on its arc; with only two of them, Y at λ = 0.9 is 0.6 % low
SPREAD, RATIO = 2.6, 0.2  # how far above the crack the neck is felt; the ratio of the rings


def place(x, y, layer):
    """A vertex of the grid. The layers are the mid-plane, the web's face and the flange's edge."""
    run_out = R - np.sqrt(R**2 - np.clip(x - B, 0, R) ** 2)
    y += np.clip((NOTCH - x) / SLOPE, 0, SLOT / 2) * max(1 - y / SPREAD, 0)
    y += min(run_out, (H1 - H) / 2) * (y == H / 2)
    rise = RHO - np.sqrt(RHO**2 - min(y, ARC) ** 2) + SLOPE * max(y - ARC, 0)
    web = min(T / 2 - 0.01, run_out + min(t / 2, t0 / 2 + rise))  # the flange keeps a sliver in the grip
    return x, y, (0, web, T / 2)[layer]


def grid(l, rings, pieces):
    """The stations in x and the rows in y. Long elements on the faces are cut into `pieces`."""
    near = ARC * RATIO ** np.arange(-1, rings)
    to_notch = NOTCH + near[:3]
    fixed = [FREE, -PAD / 2, PAD / 2, 16, NOTCH - SLOPE * SLOT / 2, NOTCH, *to_notch, B, *RUN_OUT, CLAMP]
    xs = [*fixed, l, *(l - near[near < (l - NOTCH) / 3]), *(l + near)]
    for x in (NOTCH + 5, l - 5, l + 5, NOTCH + 14, l - 14, l + 14):
        if x > NOTCH and np.abs(np.subtract(xs, x)).min() > 2.5:
            xs.append(x)
    for a, b in itertools.pairwise(sorted(xs)):
        if a >= NOTCH and b < l and b - a > ARC:  # the border between stick and slip may lie here
            xs.extend(np.linspace(a, b, pieces + 1)[1:-1])
    return np.sort(xs), np.sort([0, *near[1:], GROOVE, SPREAD, WEB / 2, H / 2])


def make_mesh(xs, ys, l):
    top = len(ys) - 2

    def sides(i, j, k):
        if k == 0:
            yield "middle", 2, 0
        if j == 0 and xs[i] >= NOTCH:
            yield "crack" if xs[i] < l else "ligament", 1, 0
        if j == top and xs[i] == -PAD / 2:
            yield "pad", 1, 1
        if xs[i + 1] == CLAMP:
            yield "clamp", 0, 1

    block = itertools.product(range(len(xs) - 1), range(top + 1), (0, 1))
    cells = [(i, j, k) for i, j, k in block if k == 0 or j == top]
    return hexahedra(cells, lambda i, j, k: place(xs[i], ys[j], k), sides)


def bounded(C, free_jump, low, high):
    """The tractions between their bounds that minimise the complementary energy."""
    scale = np.sqrt(np.diag(C))
    L = np.linalg.cholesky(C / np.outer(scale, scale))
    right = -np.linalg.solve(L, free_jump / scale)
    return lsq_linear(L.T, right, (low * scale, high * scale), "bvls").x / scale


def row(lam, order, rings, pieces, profiles):
    l = lam * B
    xs, ys = grid(l, rings, pieces)
    mesh = make_mesh(xs, ys, l)
    space = ng.VectorH1(mesh, order=order)
    trial, test = space.TnT()
    energy = ng.InnerProduct(stress(ng.Grad(trial)), ng.Grad(test)).Compile()
    K = ng.BilinearForm(energy * ng.dx, symmetric=True).Assemble()
    load = ng.LinearForm(-test[1] / (2 * PAD * T) * ng.ds("pad")).Assemble()
    on_crack = xs[(xs >= NOTCH) & (xs <= l)]
    shapes = [
        ng.IfPos((ng.x - a) * (b - ng.x), (ng.x - a) / (b - a), 0)
        for ends in itertools.pairwise(on_crack)
        for a, b in (ends, ends[::-1])
    ]
    if profiles == 2:
        to_edge = (2 * ng.z / t0) ** 2
        shapes = [along * across for along in shapes for across in (1 - to_edge, to_edge)]
    on_faces = ng.ds("crack", bonus_intorder=2 * profiles - 1)

    def half_problem(direction, held):
        """The fields under each shape of traction and, last, under the load; and the jumps of each."""
        fixed = {f"dirichlet{axis}": f"clamp|{names}" for axis, names in zip("xyz", held, strict=True)}
        inverse = K.mat.Inverse(ng.VectorH1(mesh, order=order, **fixed).FreeDofs(), inverse="sparsecholesky")
        forms = [ng.LinearForm(shape * test[direction] * on_faces) for shape in shapes]
        rights = [*(form.Assemble().vec for form in forms), load.vec]
        fields = np.array([(inverse * right).Evaluate().FV().NumPy().copy() for right in rights])
        return fields, np.array([right.FV().NumPy() for right in rights[:-1]]) @ fields.T

    _, opening = half_problem(1, ("clamp", "ligament", "middle"))
    pressure = bounded(opening[:, :-1], opening[:, -1], 0, np.inf)
    fields, slip = half_problem(0, ("ligament", "clamp", "middle|ligament"))

    x, y, _ = mesh.ngmesh.Coordinates().T
    u, q = ng.GridFunction(space), ng.GridFunction(ng.H1(mesh, order=1))
    inside = np.maximum(np.abs(x - l), y) < 1.01 * ARC * RATIO
    q.vec.FV().NumPy()[:] = inside
    ring = ng.BitArray([0 < sum(inside[v.nr] for v in cell.vertices) < 8 for cell in mesh.Elements()])
    du, dq = ng.Grad(u), ng.Grad(q)
    release = ng.InnerProduct(du[:, 0], stress(du) * dq) - ng.InnerProduct(stress(du), du) / 2 * dq[0]
    release = release.Compile() * ng.dx(definedonelements=ring, bonus_intorder=2 * order - 5)
    rubbing = [shape * q * ng.Grad(u).Trace()[0, 0] for shape in shapes]

    found = []
    for f in FRICTIONS:
        shear, closed = np.zeros(len(shapes)), np.flatnonzero(f * pressure > 1e-12)
        if len(closed):
            limit = f * pressure[closed]
            shear[closed] = bounded(slip[np.ix_(closed, closed)], slip[closed, -1], -limit, limit)
        u.vec.FV().NumPy()[:] = np.append(shear, 1) @ fields
        rubbed = sum(shear[i] * ng.Integrate(rubbing[i] * on_faces, mesh) for i in closed)
        G = 4 * (ng.Integrate(release, mesh) - rubbed) / t0
        found.append(float(np.sqrt(max(G, 0) / (1 - NU**2)) * t0 * np.sqrt(H)))
    return found


if __name__ == "__main__":
    with multiprocessing.get_context("fork").Pool(len(os.sched_getaffinity(0))) as pool:
        rows = pool.starmap(row, [(lam, *map(int, sys.argv[1:])) for lam in LAMS], 1)
    print(json.dumps([Y for own in rows for Y in own]))
