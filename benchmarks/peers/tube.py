"""K of `tube` without its notch, in NGSolve.

An eighth of the tube in hexahedra of a high order, graded toward the front and toward both surfaces, and bent
to the true wall and groove. Torsion is antisymmetric in all three planes that bound it, so the faces only
slide. The rigid end is turned, and the torque follows from the energy. G is the mean over the front.
"""

import itertools

import ngsolve as ng
import numpy as np
from elasticity import NU, eshelby, hexahedra, stress

R, DEPTH, RHO, HALF_LENGTH, SLOPE = 11.4, 1.1, 0.3, 30.0, np.sqrt(3)  # R is at the root of the groove
ARC = RHO * np.sqrt(3) / 2  # where that root meets the flank
GROOVE, QUARTER = ARC + (DEPTH - RHO / 2) / SLOPE, np.pi / 2 * R
LAYERS, RATIO = (0, 0.05, 0.4, 0.85, 0.98, 1), 0.2  # shares of the wall; the ratio of the rings


def make_mesh(t0, l, order, rings):
    """The grid's x is the arc length at R, and its z the share of the wall. Also the advance along x."""
    near = ARC * RATIO ** np.arange(-1, rings)
    xs = np.sort([0, l, *(l - near), *(l + near), l + 5, QUARTER])
    ys = np.sort([0, *near[1:], GROOVE, 1.5, 4, 12, HALF_LENGTH])

    def sides(i, j, k):
        if i == 0:
            yield "centre", 0, 0
        if xs[i + 1] == QUARTER:
            yield "between", 0, 1
        if j == 0 and xs[i] >= l:
            yield "ligament", 1, 0
        if ys[j + 1] == HALF_LENGTH:
            yield "end", 1, 1

    cells = itertools.product(*(range(len(line) - 1) for line in (xs, ys, LAYERS)))
    mesh = hexahedra(cells, lambda i, j, k: (xs[i], ys[j], LAYERS[k]), sides)
    flank = ng.IfPos(ng.y - GROOVE, DEPTH, RHO / 2 + SLOPE * (ng.y - ARC))
    radius = R - t0 + ng.z * (t0 + ng.IfPos(ng.y - ARC, flank, RHO - ng.sqrt(RHO**2 - ng.y**2)))
    sin, cos = ng.sin(ng.x / R), ng.cos(ng.x / R)

    x, y, _ = mesh.ngmesh.Coordinates().T
    q = ng.GridFunction(ng.H1(mesh, order=1))
    q.vec.FV().NumPy()[:] = (np.abs(x - l) < 1.01 * ARC) & (y < 1.01 * ARC)
    bend, advance = (ng.GridFunction(ng.VectorH1(mesh, order=order)) for _ in range(2))
    bend.Set(ng.CF((radius * sin - ng.x, 0, radius * cos - ng.z)), dual=True)
    advance.Set(q * radius * ng.CF((cos, 0, -sin)), dual=True)  # one radian
    mesh.SetDeformation(bend)
    return mesh, advance


def K(t0, length, kgf_m, order, rings):
    """√(E′G) in MPa√m, for the neck `t0` and cracks of the arc `length` 2l in mm, under a torque in kgf·m."""
    mesh, advance = make_mesh(t0, length / 2, order, rings)
    held = {"x": "between|ligament", "y": "centre|between", "z": "centre|ligament"}
    space = ng.VectorH1(mesh, order=order, **{f"dirichlet{axis}": f"end|{at}" for axis, at in held.items()})
    trial, test = space.TnT()
    energy = ng.InnerProduct(stress(ng.Grad(trial)), ng.Grad(test)).Compile()
    stiffness = ng.BilinearForm(energy * ng.dx(bonus_intorder=2), symmetric=True).Assemble().mat
    u = ng.GridFunction(space)
    u.Set(ng.CF((ng.z, 0, -ng.x)), definedon=mesh.Boundaries("end"))  # one radian
    u.vec.data -= stiffness.Inverse(space.FreeDofs(), inverse="sparsecholesky") * (stiffness * u.vec)
    torque = 4 * ng.InnerProduct(u.vec, (stiffness * u.vec).Evaluate())

    release = ng.InnerProduct(eshelby(ng.Grad(u)), ng.Grad(advance)).Compile()
    G = 2 * ng.Integrate(release, mesh, order=2 * order + 2) / ((R**2 - (R - t0) ** 2) / 2)
    return [np.sqrt(G / (1 - NU**2) / 1e3) * 9806.65 * kgf_m / torque]
