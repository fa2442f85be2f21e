"""K_I, K_II, K_III and T along any front, by the interaction of the solved field with the material's own.

With g and s the displacement gradient and the stress of an auxiliary field in the frame of the nearest place
on the front, P_kj = σ_ij g_ik + s_ij u_i,k − σ:g δ_kj. For an advance q x₁ of the front,

    ∫ M q ds = ∫ [P_1j q,j + q κ (P_33 + c)] dV − ∫ P_1j n_j q dS,

where M is the K or the T that the auxiliary field picks out, and κ is the rate at which the frame turns.
Those fields are plane ones, and κc = P_1j,j is what they leave unbalanced on a curved front
(Gosz, Dolbow and Moran 1998). The surface is the crack's faces and all of the boundary that q reaches.
The two sides of a plane model of thickness t are such a boundary, with n dS = −∇t dA.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cache, cached_property, partial, reduce

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.linalg import LinearOperator

from kcal.fem.constraints import restrained
from kcal.fem.elements import TRIANGLE, Shapes, gradients
from kcal.fem.forms import Elastic, elasticity, moduli
from kcal.fem.model import Front, Model
from kcal.fracture.front_line import locate, splines
from kcal.fracture.tractions import traction_of

FIELDS = 4
"""K_I, K_II, K_III and T."""

_BATCH = 256  # cells; their tensors then stay in the processor's cache


@dataclass(frozen=True)
class _Patch:
    """Gauss points of some cells, or of one facet of each, as (cell, point).

    Tensors are in the points' frames, as (i, j, field, cell, point): each component is then one long array.
    """

    nodes: np.ndarray
    frames: np.ndarray
    dN: np.ndarray
    g: np.ndarray
    turning: np.ndarray
    bearing: np.ndarray  # g_i1, in those directions alone in which σ_ij n_j is not known beforehand
    weights: np.ndarray  # (cell, term, point, node): of P_1j, and of P_33 + c where the frame turns

    def terms(self, C: np.ndarray, du: np.ndarray) -> np.ndarray:
        """Those terms as (term, field, cell, point), for u_i,j = `du` in a material with the moduli C."""
        g, sigma, s = self.g, np.tensordot(C, du), np.tensordot(C, self.g)
        mutual = np.einsum("ijcp,ijmcp->mcp", sigma, g)
        P_1 = np.einsum("ijcp,imcp->jmcp", sigma, self.bearing) + np.einsum("ijmcp,icp->jmcp", s, du[:, 0])
        P_1[0] -= mutual
        if self.weights.shape[1] == len(P_1):
            return P_1
        P_33 = np.einsum("imcp,icp->mcp", s[:, 2], du[:, 2]) - mutual
        incompatible = sigma[2, 2] * g[0, 0] - sigma[0, 2] * g[2, 0]
        c = incompatible + (s[0, 0] - s[2, 2]) * du[0, 0] + s[1, 0] * du[1, 0] + 2 * s[2, 0] * du[2, 0]
        return np.concatenate([P_1, [P_33 + c]])


@dataclass(frozen=True)
class Interaction:
    """The integral round one front of a model, with what all its load states share."""

    model: Model
    front: Front
    elastic: Elastic

    def shares(
        self, u: np.ndarray, applied: np.ndarray, contact: np.ndarray, steady: np.ndarray | None
    ) -> np.ndarray:
        """The integral for an advance of each node alone, as (node, field).

        The `applied` loads on the nodes include the `steady` ones on the pairs, but not those of `contact`.
        """
        shares, pairs = np.zeros((len(u), FIELDS)), self.model.faces.touching
        if steady is not None:
            applied, contact = (
                applied - (pairs.operator(u.size) @ steady.ravel()).reshape(u.shape),
                contact + steady,
            )
        if applied[self._off_front].any():
            shares[self._off_front] = -np.einsum("pmx,px->pm", self._slopes, applied[self._off_front])
        if contact.any():
            traction = self.traction @ np.einsum("pi,pix->px", contact, pairs.frames)
            shares += (self._by_traction @ traction.ravel()).reshape(shares.shape)
        shares[:, 3] += self._by_stretch @ u.ravel()
        for patch in self._patches:
            cells, nodes = patch.nodes.shape
            slopes = (patch.dN.reshape(cells, -1, nodes) @ u[patch.nodes]).reshape(patch.frames.shape)
            du = np.ascontiguousarray((slopes @ patch.frames.swapaxes(-1, -2)).transpose(3, 2, 0, 1))
            terms = patch.terms(self._C, du).transpose(2, 1, 0, 3).reshape(cells, FIELDS, -1)
            np.add.at(shares, patch.nodes, (terms @ patch.weights.reshape(cells, -1, nodes)).swapaxes(1, 2))
        return shares

    def along_front(self, shares: np.ndarray, finer: float = 1.0) -> np.ndarray:
        """M as (front node, field): K in MPa√mm, and T in MPa. `finer` multiplies their spline's knots."""
        even, odd = (self._fit(tearing, finer) for tearing in (False, True))
        fits = zip((even, even, odd, even), shares[self.front.ramp > 0].T, strict=True)
        return np.column_stack([to_nodes @ (own @ advances) for (advances, to_nodes), own in fits])

    def derivatives(self, weights: np.ndarray, mode: int) -> tuple[np.ndarray, np.ndarray]:
        """Those of Σ `weights` K over the front's nodes, which is linear: by u, and by the nodal forces."""
        pairs, (advances, to_nodes) = self.model.faces.touching, self._fit(mode == 2, 1.0)
        q, (by_u, by_force) = np.zeros(len(self.model.points)), np.zeros((2, *self.model.points.shape))
        q[self.front.ramp > 0] = advances @ (weights @ to_nodes)
        for whole in self._patches:
            patch = replace(whole, g=whole.g[:, :, [mode]], bearing=whole.bearing[:, [mode]])
            units = np.broadcast_to(np.eye(9).reshape(9, 3, 3, 1, 1), (9, 3, 3, *patch.turning.shape))
            terms = np.array([patch.terms(self._C, du)[:, 0] for du in units])
            by_du = np.einsum(
                "ktcp,ctp->kcp", terms, (patch.weights @ q[patch.nodes][:, None, :, None])[..., 0]
            )
            by_slopes = by_du.reshape(units.shape[1:]).transpose(2, 3, 1, 0) @ patch.frames
            np.add.at(by_u, patch.nodes, (patch.dN.swapaxes(-1, -2) @ by_slopes).sum(axis=1))
        by_force[self._off_front] = -self._slopes[:, mode] * q[self._off_front, None]
        by_pair = self.traction.T @ (q @ self._by_traction[mode::FIELDS]).reshape(by_u.shape)
        by_force[pairs.nodes] = by_pair[:, None] * [[0.5], [-0.5]]
        return by_u, by_force

    @cached_property
    def traction(self) -> LinearOperator:
        """From the forces on the pairs to the traction at the nodes."""
        return traction_of(self.model, self.front)

    @cached_property
    def _fit(self) -> Callable[[bool, float], tuple[np.ndarray, np.ndarray]]:
        along = locate(self.front.line, self.model.points[self.front.ramp > 0]).along
        return cache(partial(_fit, self.front, along))

    @cached_property
    def _off_front(self) -> np.ndarray:
        return np.flatnonzero((self.front.ramp > 0) & ~self.model.on_front)

    @cached_property
    def _slopes(self) -> np.ndarray:
        """g_i1 in space at those nodes, as (node, field, direction). One on a face has its own side's."""
        points, cells = self.model.points, self.model.cells
        owner = np.zeros(len(points), np.intp)
        owner[cells] = np.arange(len(cells))[:, None]
        centres = points[cells[owner[self._off_front]]].mean(axis=1)
        at = locate(self.front.line, points[self._off_front] + 1e-6 * (centres - points[self._off_front]))
        g = self.elastic.auxiliary_fields(at.x1 + 1j * at.x2)
        return np.einsum("imp,pix->pmx", g[:, 0], at.frames[..., : self.model.dim])

    @cached_property
    def _by_stretch(self) -> csr_array:
        """∫ ν E' ε₃₃ q ds, from u to the shares. The front's own stretch is a part of T."""
        model, front, order = self.model, self.front, self.model.element.order
        powers = np.vander(np.linspace(0, 1, order + 1), increasing=True)
        slopes = np.roll(powers, 1, axis=1) * np.arange(order + 1) @ np.linalg.inv(powers)
        rule = np.linalg.solve(powers.T, 1 / np.arange(1, order + 2))
        nodes = front.nodes[np.arange(0, len(front.nodes) - 1, order)[:, None] + np.arange(order + 1)]
        tangents = slopes @ model.points[nodes]
        tangents *= (rule / np.linalg.norm(tangents, axis=-1))[..., None]
        blocks = self.elastic.nu * self.elastic.E_prime * slopes[..., None] * tangents[:, :, None]
        places = nodes[:, :, None, None], model.dim * nodes[:, None, :, None] + np.arange(model.dim)
        return _sparse(blocks, places, (len(model.points), model.points.size))

    @cached_property
    def _C(self) -> np.ndarray:
        return moduli(elasticity, 3, 3, self.elastic.constants)

    @cached_property
    def _inside(self) -> np.ndarray:
        return (self.front.ramp > 0)[self.model.cells].any(axis=1)

    @cached_property
    def _patches(self) -> list[_Patch]:
        model, shapes, cells = self.model, self.model.element.gauss, np.flatnonzero(self._inside)
        patches = list(self._on_boundary(cells)) if model.dim == 3 else []
        for batch in np.array_split(cells, 1 + len(cells) // _BATCH):
            (patch, det), thickness = self._patch(batch, shapes), model.thickness[batch]
            area, turning = (det * shapes.weights)[:, None, :, None], patch.turning[:, None, :, None]
            weights = patch.dN.swapaxes(1, 2)
            if np.abs(turning).max() * self.front.reach.max() > 1e-9:
                weights = np.concatenate([weights, shapes.N * turning], axis=1)
            patches.append(
                replace(patch, weights=weights * area * (thickness @ shapes.N.T)[:, None, :, None])
            )
            if np.ptp(thickness) > 1e-9:
                slope = np.einsum("cpjn,cn->cjp", patch.dN, thickness)
                patches.append(_as_surface(patch, shapes, -slope * area[..., 0], 0 * patch.bearing))
        return patches

    def _on_boundary(self, cells: np.ndarray) -> Iterator[_Patch]:
        """The computed stress is poor on a boundary, so it stands only for the reactions there."""
        model, element = self.model, self.model.element
        reacting, hull = restrained(model.points, model.constraints), element.hull
        # Five of its nodes name a facet, since no edge has so many.
        facets = np.stack([np.sort(model.cells[cells][:, local])[:, :5] for local, _ in hull], axis=1)
        _, name, uses = np.unique(facets.reshape(-1, 5), axis=0, return_inverse=True, return_counts=True)
        outer = (uses[name] == 1).reshape(len(cells), -1)
        outer[:, : len(element.sides)] &= ~(model.faces.upper | model.faces.lower)[cells]
        for (local, side), lone in zip(hull, outer.T, strict=True):
            chosen = cells[lone & self.front.ramp[model.cells[cells][:, local]].any(axis=1)]
            if len(chosen):
                shapes = element.at(side.gauss.N @ element.nodes[local])
                patch = self._patch(chosen, shapes)[0]
                points = model.points[patch.nodes[:, local]]
                area = np.cross(side.gauss.dN[:, 0] @ points, side.gauss.dN[:, 1] @ points)
                outward = np.einsum("cpjx,cpx,p->cjp", patch.frames, area, side.gauss.weights)
                held = reduce(np.matmul, reacting[patch.nodes[:, local].T])[:, None]
                in_frame = patch.frames @ held @ patch.frames.swapaxes(-1, -2)
                yield _as_surface(
                    patch, shapes, outward, np.einsum("cpik,kmcp->imcp", in_frame, patch.bearing)
                )

    def _patch(self, cells: np.ndarray, shapes: Shapes) -> tuple[_Patch, np.ndarray]:
        """Without its weights; and det J."""
        nodes, dim = self.model.cells[cells], self.model.dim
        points = self.model.points[nodes]
        dN, det = gradients(points, shapes)
        at = locate(self.front.line, (shapes.N @ points).reshape(-1, dim))
        frames, turning = at.frames.reshape(*det.shape, 3, 3)[..., :dim], at.turning.reshape(det.shape)
        g = self.elastic.auxiliary_fields(at.x1 + 1j * at.x2).reshape(3, 3, FIELDS, *det.shape)
        return _Patch(nodes, frames, frames @ dN, g, turning, g[:, 0], np.zeros(0)), det

    @cached_property
    def _by_traction(self) -> csr_array:
        """−∫ t_i g_i1 q dS on both faces, from the traction on the upper one to the shares, node by node."""
        model, line, dim, side = self.model, self.front.line, self.model.dim, self.model.element.side
        # A quarter point takes 1/√r out of the integrand; a triangle needs a quadrature for it.
        facet = side.toward_edges if side.basis.refdom is TRIANGLE.basis.refdom else side
        face = model.surface(model.faces.upper & ~model.faces.notch & self._inside[:, None], facet)
        frames, N = locate(line, face.points.reshape(-1, dim)).frames[..., :dim], face.shapes.N
        above = -np.sign((face.normal.reshape(-1, dim) * frames[:, 1]).sum(axis=1))  # on either side of x₂
        # 1/√r must start from the mesh's own front, which strays a little from the line.
        nodal = locate(line, model.points[face.nodes.ravel()]).x1.reshape(face.nodes.shape)
        behind = -np.abs(np.where(model.on_front[face.nodes], 0.0, nodal) @ N.T).ravel()
        upper, lower = (self.elastic.auxiliary_fields(behind + tiny * above) for tiny in (1e-300j, -1e-300j))
        slope = np.einsum("imp,pix->pmx", (lower - upper)[:, 0], frames)
        slope = slope.reshape(*face.area.shape, FIELDS * dim)
        blocks = np.einsum("fpk,fp,pa,pb->fakb", slope, face.area, N, N, optimize=True)
        field, direction = np.divmod(np.arange(FIELDS * dim)[:, None], dim)
        places = FIELDS * face.nodes[:, :, None, None] + field, dim * face.nodes[:, None, None] + direction
        return _sparse(blocks, places, (FIELDS * len(model.points), model.points.size))


def _fit(front: Front, along: np.ndarray, tearing: bool, finer: float) -> tuple[np.ndarray, np.ndarray]:
    """The advances q of the domain's nodes at `along`, and the matrix from their integrals to M."""
    line, spans = front.line, round(finer * front.line.spans)
    line = replace(line, phase=line.phase * spans / max(line.spans, 1), spans=spans)
    own, inside = splines(line, along, tearing), np.flatnonzero(front.ramp)
    on_front = own[np.searchsorted(inside, front.nodes)]
    overlaps = on_front.T @ (front.areas[:, None] * on_front)
    return own * front.ramp[inside, None], on_front @ np.linalg.pinv(overlaps, hermitian=True)


def _sparse(entries: np.ndarray, places: tuple[np.ndarray, np.ndarray], shape: tuple[int, int]) -> csr_array:
    return csr_array((entries.ravel(), [index.ravel() for index in np.broadcast_arrays(*places)]), shape)


def _as_surface(patch: _Patch, shapes: Shapes, outward: np.ndarray, bearing: np.ndarray) -> _Patch:
    """With the weights of −∫ P_1j n_j q dS, where n dS is `outward` as (cell, j, point)."""
    weights = -outward[..., None] * shapes.N
    return replace(patch, weights=weights, bearing=bearing)
