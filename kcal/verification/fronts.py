"""Cracks with curved fronts. F is K/(σ √(πa))."""

import math
from collections.abc import Iterator, Mapping
from functools import partial
from typing import Any

import numpy as np

from kcal.analysis.solution import CurvedPoint, Solution
from kcal.specimen.forms.bars import rotating_bar
from kcal.specimen.forms.ellipses import torsion_bar
from kcal.verification.rows import Row, comparison, peer_cases, row, solve

SMALL = 0.04  # λ at which the block is infinite to better than a part in ten thousand
RAJU_NEWMAN = {  # F √Q at the surface and at the deepest point, for a loading, a/c and a/t
    ("tension", 0.2, 0.2): (0.617, 1.173),
    ("tension", 0.2, 0.8): (1.190, 1.851),
    ("tension", 0.4, 0.4): (0.896, 1.225),
    ("tension", 1, 0.2): (1.174, 1.049),
    ("tension", 1, 0.8): (1.464, 1.112),
    ("bending", 1, 0.6): (1.003, 0.207),
}


def along_front(s: Solution) -> tuple[np.ndarray, np.ndarray]:
    """φ in radians, and F of the three modes as (point, mode)."""
    points = [point for point in s.front if isinstance(point, CurvedPoint)]
    K = np.array([(point.K_I, point.K_II, point.K_III) for point in points])
    return np.radians([point.phi for point in points]), K / (abs(s.load) * math.sqrt(math.pi * s.size / 1e3))


def irwin(phi: np.ndarray, aspect: float) -> np.ndarray:
    """F = (sin²φ + (a/c)² cos²φ)^¼/E(k) of an ellipse in a large body, with k² = 1 − (a/c)²."""
    from scipy.special import ellipe

    return (np.sin(phi) ** 2 + (aspect * np.cos(phi)) ** 2) ** 0.25 / ellipe(1 - aspect**2)


def ellipse() -> Iterator[Row]:
    """Ellipse in a large body

    Irwin's F = (sin²φ + (a/c)² cos²φ)^¼/E(k), at the end of a and where the front is furthest from it.
    A penny has T = −(1 + 2ν) σ/2.
    """
    for aspect in (1, 0.5, 0.3):
        s = solve("embedded", SMALL * aspect, {"aspect": aspect, "W": 100, "L": 200})
        phi, F = along_front(s)
        exact = irwin(phi, aspect)
        i = np.abs(F[:, 0] / exact - 1).argmax()
        yield row(f"Y, a/c = {aspect}", s, irwin(np.array(np.pi / 2), aspect).item(), "exact", 3e-3)
        yield row(f"worst F, a/c = {aspect}", F[i, 0], exact[i], "exact", 3e-3)
        if aspect == 1:
            yield row("T/σ, a/c = 1", (s.T or 0.0) / s.load, -0.5 - s.dimensions["nu"], "exact", 0.02)


def penny() -> Iterator[Row]:
    """Penny-shaped crack in shear, open and rubbing

    Under the shear τ, F_II = 4τ cos ω/(π σ (2 − ν)) and F_III is (1 − ν) times that with sin ω. A pressure p
    on the faces leaves τ − f p. The worst miss along the front is a share of the greatest F_II.
    """
    for tilt, load, f in ((45, 100, 0.0), (45, -100, 0.3), (30, -100, 0.6)):
        s = solve("embedded", SMALL, {"aspect": 1, "tilt": tilt, "W": 100, "L": 200}, f, load=load)
        psi, nu, (phi, F) = math.radians(tilt), s.dimensions["nu"], along_front(s)
        peak = 4 / (math.pi * (2 - nu)) * math.sin(psi) * (math.cos(psi) - f * math.sin(psi))
        exact = peak * np.abs(np.column_stack([np.sin(phi), (1 - nu) * np.cos(phi)]))
        where = f"{'tension' if load > 0 else 'compression'}, tilt {tilt}°, f = {f:g}"
        for name, found, known in zip(("F_II", "F_III"), np.abs(F[:, 1:]).T, exact.T, strict=True):
            yield row(f"greatest {name}, {where}", found[known.argmax()], known.max(), "exact", 3e-3)
        yield row(f"worst miss, {where}", np.abs(np.abs(F[:, 1:]) - exact).max() / peak, 0, "exact", 0, 3e-3)


def _solve_as(peer: Mapping[str, Any]) -> Solution:
    """The crack of a case in `peers.toml`, whose t is a plate's thickness or a bar's diameter."""
    sizes = {"D": peer["t"]} if peer["specimen"] == "bar-surface" else {"t": peer["t"], "W": peer["W"]}
    sizes["aspect"] = peer["a"] / peer["c"]
    return solve(peer["specimen"], peer["a"] / peer["t"], sizes, loading=peer["loading"])


def surface_cracks() -> Iterator[Row]:
    """Surface and corner cracks

    Sizes are in mm, and t is a plate's thickness or a bar's diameter. The NGSolve model has tetrahedra of
    order five, with rings of prisms along the front. It is good to 0.3 %, and the limit adds the 0.3 % that
    kcal is allowed on the exact ellipse.
    """
    for peer in peer_cases("surface-cracks"):
        phi, F = along_front(_solve_as(peer))
        sizes = ", ".join(f"{key} = {peer[key]:g}" for key in "actW")
        for angle, reference in zip(peer["phi"], peer["values"], strict=True):
            case = f"F({angle}°), {peer['specimen']}, {peer['loading']}, {sizes}"
            yield row(case, np.interp(math.radians(angle), phi, F[:, 0]).item(), reference, "NGSolve", 6e-3)


def ring() -> Iterator[Row]:
    """Crack all round a bar

    The NGSolve model is axisymmetric, and is good to 0.01 %. The limit is that of the surface cracks.
    """
    for peer in peer_cases("ring"):
        s = solve("bar-ring", peer["lam"], loading=peer["loading"])
        yield row(f"Y, {peer['loading']}, λ = {s.lam}", s, peer["values"][0], "NGSolve", 6e-3)


def raju_newman() -> Iterator[Row]:
    """Raju and Newman's surface cracks

    NASA TP-1578, at 2c/W = 0.2, as F √Q with Q = 1 + 1.464 (a/c)^1.65. They are said to be good to 2 or 3 %,
    and the limit is 3 % of the greater end of each front: in bending K falls through zero, and its error does
    not. Their surface value is that of the outermost element; kcal's is read 5° inside the surface.

    The NGSolve model of the [surface cracks](#surface-and-corner-cracks) gives the same ends, so it shows
    whose error a difference is. To its 0.3 % or 0.001 in F, the limit adds the 1 % or 0.005 to which kcal
    refines by default.
    """
    for peer in peer_cases("raju-newman"):
        s, loading, aspect = _solve_as(peer), peer["loading"], peer["a"] / peer["c"]
        root_Q, where = math.sqrt(1 + 1.464 * aspect**1.65), f"{loading}, a/c = {aspect:g}, a/t = {s.lam}"
        ends, published = {"surface": s.Y_c or 0.0, "deepest": s.Y}, RAJU_NEWMAN[loading, aspect, s.lam]
        for (end, Y), theirs, remade in zip(ends.items(), published, peer["values"], strict=True):
            yield row(f"{end}, {where}", Y * root_Q, theirs, "published", 0, 0.03 * max(published))
            yield row(f"{end}, {where}", Y * root_Q, remade * root_Q, "NGSolve", 0.013, 0.006 * root_Q)


def bar_models() -> Iterator[Row]:
    """The closed forms for bars, against solid models

    Here the first value is the closed form's F and the reference is kcal's solid model, so the error is the
    closed form's. `rotating-bar` stands against `bar-ring` in bending, whose faces close on the compressed
    side, and `torsion-bar` against `bar-surface` in torsion, at the shape that Yadzhak's thesis starts from.
    """
    D, aspect = 20.0, 0.775
    rough = partial(comparison, source="solid model", reason="the closed forms claim no accuracy")
    for lam in (0.2, 0.5, 0.7):
        s = solve("bar-ring", lam, loading="bending")
        F = rotating_bar(D, back=1, side=1, A=1.12).unit_K(np.array(s.size)) * s.load * s.Y / s.K
        yield rough(f"rotating-bar, 2a/D = {lam}", F.item(), s.Y)
    for lam in (0.02, 0.1, 0.25):
        s = solve("bar-surface", lam, {"aspect": aspect}, loading="torsion")
        K = torsion_bar(D, aspect, s.dimensions["nu"]).unit_K(np.array([s.size / aspect, s.size]))
        F_II, F_III = (K * s.load * s.Y / s.K).tolist()
        yield rough(f"torsion-bar, mode III at the depth, a/D = {lam}", F_III, s.Y)
        yield rough(f"torsion-bar, mode II at the surface, a/D = {lam}", F_II, s.Y_c or 0.0)
