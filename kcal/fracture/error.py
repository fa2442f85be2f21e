"""The estimated error of K, from the same problem on a mesh of half the density."""

from kcal.meshing.sweep import Mesh

# Rings of quadratic elements miss K by about this times (size/distance)⁴, as Williams' field shows.
_RINGS = 0.02


def relative_error(fine: float, coarse: float, mesh: Mesh) -> float:
    """|fine − coarse|/(3 fine), plus the rosette's own error.

    The first term is Richardson's for second order. Smooth parts converge at fourth order, which leaves
    a margin for corners and contact edges. The second term stays when two meshes agree by chance.
    A ready mesh is refined evenly, not toward the tip, and converges only at first order.
    """
    if fine == 0:
        return float(coarse != 0)
    order = 1 if mesh.layout.design.is_ready_mesh else 2
    return abs(1 - coarse / fine) / (2**order - 1) + _RINGS * mesh.layout.resolution.growth**4
