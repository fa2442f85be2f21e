"""Y of `mt` at nine crack lengths, as one would write it in NGSolve: `centre_crack.py ORDER RINGS`.

A quarter of the plate, refined geometrically toward the tip, and G from the domain integral.
"""

import itertools
import json
import sys

import ngsolve as ng
import numpy as np
from elasticity import eshelby, solved, stress
from netgen.geom2d import SplineGeometry

HALF_WIDTH, HALF_LENGTH = 1.0, 3.0  # plane stress, under a unit stress


def make_mesh(a, rings):
    """The quarter, whose line y = 0 is `inner` up to the tip at x = a and then `outer`; and the advance q."""
    room, outline = min(a, HALF_WIDTH - a), SplineGeometry()
    fan = [(a + room / 2 * np.cos(t), room / 2 * np.sin(t)) for t in np.linspace(np.pi, 0, 5)]
    rim = [outline.AppendPoint(x, round(y, 12), maxh=room / 2) for x, y in fan]
    places = (HALF_WIDTH, 0), (HALF_WIDTH, HALF_LENGTH), (0, HALF_LENGTH), (0, 0)
    loop = [*rim, *(outline.AppendPoint(*place) for place in places), rim[0]]
    names = (*["rim"] * 4, "outer", "side", "end", "axis", "inner")
    for ends, name in zip(itertools.pairwise(loop), names, strict=True):
        outline.Append(["line", *ends], bc=name, leftdomain=1, rightdomain=2 * (name == "rim"))
    tip = outline.AppendPoint(a, 0, hpref=1)
    outline.Append(["line", rim[0], tip], bc="inner", leftdomain=2)
    outline.Append(["line", tip, rim[-1]], bc="outer", leftdomain=2)
    mesh = ng.Mesh(outline.GenerateMesh(maxh=HALF_WIDTH, grading=0.5))
    mesh.RefineHP(rings, 0.2)
    q = ng.GridFunction(ng.H1(mesh, order=1))
    q.vec.FV().NumPy()[:] = np.linalg.norm(mesh.ngmesh.Coordinates() - [a, 0], axis=1) < 0.6 * room
    return mesh, q


def Y(a, order, rings):
    mesh, q = make_mesh(a, rings)
    space = ng.VectorH1(mesh, order=order, dirichletx="axis", dirichlety="outer")
    trial, test = space.TnT()
    u = solved(space, ng.InnerProduct(stress(ng.Grad(trial)), ng.Grad(test)) * ng.dx, test[1] * ng.ds("end"))
    G = 2 * ng.Integrate((eshelby(ng.Grad(u)) * ng.Grad(q))[0].Compile(), mesh, order=2 * order)
    return float(np.sqrt(G / (np.pi * a)))


if __name__ == "__main__":
    print(json.dumps([Y(k / 10, *map(int, sys.argv[1:])) for k in range(1, 10)]))
