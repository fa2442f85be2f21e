"""Y of `bar-ring` in NGSolve: the centre crack's mesh, turned about its axis and cracked from outside."""

import ngsolve as ng
import numpy as np
from centre_crack import make_mesh
from elasticity import NU, eshelby, solved, stress

r = ng.x  # the bar's radius is 1, and so is the gross stress at its surface


def gradient(u, loading):
    """In the axes r, y and θ. In torsion the unknown is the angle of twist, and only the strain is kept."""
    du = ng.Grad(u)
    if loading == "torsion":
        return ng.CF((0, 0, 0, 0, 0, 0, r * du[0], r * du[1], 0), dims=(3, 3))
    return ng.CF((du[0, 0], du[0, 1], 0, du[1, 0], du[1, 1], 0, 0, 0, u[0] / r), dims=(3, 3))


def Y(loading, lam, order, rings):
    """K_I in "tension" or K_III in "torsion", over σ √(πa), at λ = 2a/D."""
    mesh, q = make_mesh(1 - lam, rings)
    if loading == "torsion":
        space, modulus = ng.H1(mesh, order=order, dirichlet="inner"), 1 / (1 + NU)
    else:
        space, modulus = (
            ng.VectorH1(mesh, order=order, dirichletx="axis", dirichlety="inner"),
            1 / (1 - NU**2),
        )
    trial, test = space.TnT()
    work = r**2 * test if loading == "torsion" else test[1]
    energy = ng.InnerProduct(stress(gradient(trial, loading)), gradient(test, loading))
    u = solved(space, r * energy * ng.dx(bonus_intorder=3), r * work * ng.ds("end", bonus_intorder=3))

    # The crack advances inward by q. Torsion's strain carries a factor r, which then shrinks too.
    du, dq = gradient(u, loading), ng.Grad(q)
    spread = ng.CF((dq[0], dq[1], 0, 0, 0, 0, 0, 0, q / r), dims=(3, 3))
    release = -ng.InnerProduct(eshelby(du), spread)
    if loading == "torsion":
        release += ng.InnerProduct(stress(du), du) * q / r
    G = 2 * ng.Integrate((r * release).Compile(), mesh, order=2 * order + 3) / (1 - lam)
    return [np.sqrt(modulus * G / (np.pi * lam))]
