"""What the NGSolve scripts share. E = 1 throughout."""

import ngsolve as ng
from netgen import meshing

NU = 0.3
ng.ngsglobals.msg_level = 0


def stress(gradient):
    """Hooke's law in a solid or, for a gradient in two dimensions, in plane stress."""
    n = gradient.dims[0]
    return (ng.Sym(gradient) + NU / (1 - (n - 1) * NU) * ng.Trace(gradient) * ng.Id(n)) / (1 + NU)


def eshelby(gradient):
    """The tensor whose product with the gradient of an advance is the energy that it releases."""
    sigma = stress(gradient)
    return gradient.trans * sigma - ng.InnerProduct(sigma, gradient) / 2 * ng.Id(gradient.dims[0])


def solved(space, stiffness, load):
    """The field in `space` that balances the forms `stiffness` and `load`."""
    K, u = ng.BilinearForm(stiffness, symmetric=True).Assemble(), ng.GridFunction(space)
    u.vec.data = (
        K.mat.Inverse(space.FreeDofs(), inverse="sparsecholesky") * ng.LinearForm(load).Assemble().vec
    )
    return u


def hexahedra(cells, place, sides):
    """A mesh of the `cells` (i, j, k) of a grid whose vertices are at `place(i, j, k)`.

    `sides(i, j, k)` yields a cell's named faces: the name, the axis, and 0 for the lower face or 1 for the
    upper.
    """
    mesh, numbers, regions = meshing.Mesh(dim=3), {}, {}
    body, square = mesh.AddRegion("body", dim=3), ((0, 0), (0, 1), (1, 1), (1, 0))

    def face(cell, axis, end):
        steps = ((*across[:axis], end, *across[axis:]) for across in square)
        corners = [tuple(map(sum, zip(cell, step, strict=True))) for step in steps]
        for corner in corners:
            if corner not in numbers:
                numbers[corner] = mesh.Add(meshing.MeshPoint(meshing.Pnt(*place(*corner))))
        return [numbers[corner] for corner in corners]

    for cell in cells:
        mesh.Add(meshing.Element3D(body, face(cell, 2, 0) + face(cell, 2, 1)))
        for name, *side in sides(*cell):
            if name not in regions:
                regions[name] = mesh.AddRegion(name, dim=2)
            mesh.Add(meshing.Element2D(regions[name], face(cell, *side)))
    return ng.Mesh(mesh)
