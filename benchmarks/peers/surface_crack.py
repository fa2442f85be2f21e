"""Y along the front of `surface` at λ = 0.5, in NGSolve: `surface_crack.py ORDER RINGS`.

A quarter of the plate in curved tetrahedra, with rings of prisms along the front. G comes from the
configurational forces of one linear form, for an advance at each vertex of the front in turn.
Prints Y from the surface to the deepest point. `F` does the same for any `surface`, `corner` or
`bar-surface`.
"""

import json
import sys

import ngsolve as ng
import numpy as np
from elasticity import NU, eshelby, solved, stress
from netgen import occ

HALF_WAY = np.array([2.5, 5, 9, 14, 20, 27, 36, 45])  # degrees of φ from a surface: vertices of the front
ANGLES = {
    "surface": [*HALF_WAY, 54, 63, 72, 81],
    "corner": [*HALF_WAY, *(90 - HALF_WAY[:-1])],
    "bar-surface": range(27, 90, 9),
}
KNOTS = {
    "surface": [0, 2.5, 5, 9, 20, 36, 63, 90],
    "corner": [0, 2.5, 5, 9, 20, 45, 70, 81, 85, 87.5, 90],
    "bar-surface": [45, 63, 90],
}


def body(specimen, t, W):
    """What symmetry leaves, about the crack's centre. t is a plate's thickness or a bar's diameter."""
    if specimen == "corner":
        part = occ.Box((0, 0, 0), (W, 2 * W, t))
    else:
        part = occ.Box((0, 0, 0), (W / 2, 1.5 * W, t))
        if specimen == "bar-surface":
            part *= occ.Cylinder((0, 0, t / 2), occ.Y, r=t / 2, h=1.5 * W, mantle="side")
        part.faces.Min(occ.X).name = "middle"
    part.faces.Min(occ.Y).name, part.faces.Max(occ.Y).name = "ligament", "end"
    return part


def make_mesh(part, a, c, order, rings, longest, angles=(), grading=0.8):
    """Elements along the front are at most `longest`, and have a vertex at each of the `angles` φ."""
    ellipse = occ.WorkPlane(occ.Axes((0, 0, 0), n=occ.Y, h=occ.X)).Ellipse(c, a).Face()
    cracked = occ.Glue([part, ellipse * part])
    min(cracked.faces, key=lambda face: face.mass).name = "crack"
    vertices = [occ.Vertex(occ.Pnt(c * np.cos(phi), 0, a * np.sin(phi))) for phi in angles]
    cracked = occ.Glue([cracked, *vertices])
    for edge in cracked.faces["crack"].edges:
        middle = edge.Value(np.mean(edge.parameter_interval))
        if abs(np.hypot(middle.x / c, middle.z / a) - 1) < 1e-6:
            edge.name, edge.hpref, edge.maxh = "front", 1, longest
    low, high = part.bounding_box
    largest = 4 * (high.z - low.z)
    mesh = ng.Mesh(occ.OCCGeometry(cracked).GenerateMesh(maxh=largest, grading=grading, curvaturesafety=1))
    mesh.RefineHP(rings, 0.2)
    return mesh.Curve(order)


def along_front(mesh, a, c, order, traction, reach):
    """φ at the front's vertices, and the mean of F² under the hat of each. The advance ends at `reach`."""
    space = ng.VectorH1(mesh, order=order, dirichletx="middle", dirichlety="ligament")
    trial, test = space.TnT()
    energy = ng.InnerProduct(stress(ng.Grad(trial)), ng.Grad(test))
    spring = 1e-8 * trial * test * ng.ds("end")  # stops the rigid motions that are left
    u = solved(space, energy.Compile() * ng.dx + spring, traction * test[1] * ng.ds("end"))

    advance = ng.VectorH1(mesh, order=1).TestFunction()
    release = ng.InnerProduct(eshelby(ng.Grad(u)), ng.Grad(advance)).Compile()
    normal = ng.Normalize(ng.CF((ng.x / c**2, 0, ng.z / a**2)))
    sweep = normal * advance * ng.dx(definedon=mesh.BBoundaries("front"), bonus_intorder=2)
    forces, areas = (
        ng.LinearForm(f).Assemble().vec.FV().NumPy().reshape(3, -1).copy()
        for f in (release * ng.dx(bonus_intorder=2 * order - 2), sweep)
    )

    x, y, z = mesh.ngmesh.Coordinates().T
    phi, radius = np.arctan2(z / a, x / c), np.hypot(x / c, z / a)
    near = np.hypot((radius - 1) * np.hypot(c * np.cos(phi), a * np.sin(phi)), y) < reach
    outward = near * np.array([a * np.cos(phi), 0 * phi, c * np.sin(phi)])
    stations = np.sort(phi[np.abs(areas).sum(axis=0) > 1e-9])
    G = 2 * (hats(stations, phi) @ (outward * forces).sum(axis=0))
    G /= hats(stations, phi) @ (outward * areas).sum(axis=0)
    return stations, G / (1 - NU**2) / (np.pi * a)


def hats(stations, phi):
    return np.array([np.interp(phi, stations, own) for own in np.eye(len(stations))])


def fitted(specimen, stations, means, a, c):
    """The cubic spline in φ with nearly these means under the hats. Its few knots keep out their noise."""
    from scipy.interpolate import CubicSpline  # kept out of the timed run

    knots = np.radians(KNOTS[specimen])
    ends = "not-a-knot", "not-a-knot" if specimen == "corner" else "clamped"  # level on a plane of symmetry
    fine, kept = np.linspace(stations[0], stations[-1], 5000), stations > knots[0] - 1e-6
    weights = hats(stations, fine)[kept] * ((a * np.cos(fine)) ** 2 + (c * np.sin(fine)) ** 2)
    basis = CubicSpline(knots, np.eye(len(knots)), bc_type=ends)(fine)
    moments = weights @ basis / weights.sum(axis=1, keepdims=True)
    return CubicSpline(knots, np.linalg.lstsq(moments, means[kept])[0], bc_type=ends)


def F(specimen, loading, t, W, a, c, phi, order, rings):
    """K/(σ √(πa)) at the angles `phi` in degrees.

    The advance leaves a bar's curved surface, so there F holds only well away from the front's end.
    """
    mesh = make_mesh(body(specimen, t, W), a, c, order, rings, a, np.radians(ANGLES[specimen]), grading=0.35)
    traction = {"tension": 1, "bending": 1 - 2 * ng.z / t}[loading]
    stations, means = along_front(mesh, a, c, order, traction, 0.3 * min(a, 2 * (t - a)))
    return np.sqrt(fitted(specimen, stations, means, a, c)(np.radians(phi)))


if __name__ == "__main__":
    order, rings = map(int, sys.argv[1:])
    with ng.TaskManager():
        mesh = make_mesh(body("surface", t=10, W=100), 5, 10, order, rings, longest=2)
        print(json.dumps(np.sqrt(along_front(mesh, 5, 10, order, traction=1, reach=1.5)[1]).tolist()))
