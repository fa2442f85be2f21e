"""The traction on a crack's faces that the forces on its pairs of nodes stand for."""

import numpy as np
from scipy.sparse import coo_array, csr_array, eye_array, hstack
from scipy.sparse.linalg import LinearOperator, aslinearoperator, splu

from kcal.fem.elements import TRIANGLE
from kcal.fem.grid import Surface
from kcal.fem.model import Front, Model
from kcal.fracture.front_line import locate

_NEAR = 1.0  # in lengths of the front's elements: the cells that touch it lie within this distance


def traction_of(model: Model, front: Front) -> LinearOperator:
    """From the force on each pair to the traction at each node of the upper faces.

    On edges and quadrilaterals it is the force over the pair's area; the front stands for no area, and takes
    the traction behind it. The corners of a triangle stand for none either, so there it is fitted.
    """
    pairs = model.faces.touching
    if model.element.side.basis.refdom is TRIANGLE.basis.refdom:
        return _fitted(model, front, model.surface(model.faces.upper & ~model.faces.notch))
    nodes, own = np.append(pairs.nodes[:, 0], front.nodes), np.append(range(len(pairs.area)), front.behind[0])
    return aslinearoperator(
        coo_array((1 / pairs.area[own], (nodes, own)), (len(model.points), len(pairs.area)))
    )


def _fitted(model: Model, front: Front, face: Surface) -> LinearOperator:
    """The traction, linear in each facet, that has the moments of the forces.

    These scatter, most of all in the thin layers at the front, and 1/√r magnifies that. So near the front
    the traction is smoother than the mesh.
    """
    side, upper = model.element.side, model.faces.touching.nodes[:, 0]
    at_points, at_nodes = (
        np.column_stack([1 - X.sum(axis=1), X]) for X in (side.quadrature[0].T, side.nodes)
    )
    vertices, columns = np.unique(face.nodes[:, :3], return_inverse=True)
    places = [index.ravel() for index in np.broadcast_arrays(face.nodes[:, :, None], columns[:, None, :])]
    basis = _linear_at_front(model, front, vertices)

    def on_nodes(entries: np.ndarray) -> csr_array:
        return csr_array((entries.ravel(), places), shape=(len(model.points), len(vertices))) @ basis

    loads = on_nodes(np.einsum("fp,pn,pv->fnv", face.area, face.shapes.N, at_points))[upper]
    hats = on_nodes(at_nodes / np.bincount(face.nodes.ravel())[face.nodes, None])
    # A force pair at r acts on the rest of the body in proportion to √r.
    moments = hats[upper].T * np.sqrt(np.abs(locate(front.line, model.points[upper]).x1))
    factor = splu((moments @ loads).tocsc())
    inverse = LinearOperator(factor.shape, factor.solve, lambda values: factor.solve(values, "T"))
    return aslinearoperator(hats) @ inverse @ aslinearoperator(moments)


def _linear_at_front(model: Model, front: Front, vertices: np.ndarray) -> csr_array:
    """As (vertex, unknown): values that near the front are A + B r, with A and B linear along each edge."""
    at = locate(front.line, model.points[vertices])
    r = np.abs(at.x1) / np.interp(at.along, front.along, front.reach)
    near, corners = r < _NEAR, front.along[:: model.element.order]
    W = np.column_stack([near * np.interp(at.along, corners, own) for own in np.eye(len(corners))])
    others = eye_array(len(r), format="csc")[:, ~near]
    return hstack([others, csr_array(W), csr_array(W * r[:, None])], format="csr")
