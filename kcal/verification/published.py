"""Cases whose reference is a handbook, a standard, a publication or another program."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from kcal.analysis.solution import Solution
from kcal.common.units import quantity
from kcal.specimen.handbook import FORMULAS
from kcal.specimen.settings import HELD
from kcal.verification import strips
from kcal.verification.exact import LONG
from kcal.verification.rows import Row, comparison, peer_cases, row, solve, solve_all

IBEAM_FRICTIONS = (0.0, 0.25, 0.5, 0.75, 1.0)

TUBES = {1.0: (1.08, 97), 2.6: (1.00, 103), 2.9: (1.14, 108), 4.1: (1.05, 102)}
"""For each neck t0 in mm, M_c/M_Q and K by Lenkovskyi (2015)."""


def _methods(solutions: list[Solution], tolerance: float) -> Row:
    worst = max(solutions, key=lambda s: abs(s.Y_displacement / s.Y - 1))
    case = f"Y from displacements, worst (λ = {worst.lam:.3g}, f = {worst.friction:g})"
    return row(case, worst.Y_displacement, worst.Y, "energy", tolerance)


def centre_crack() -> Iterator[Row]:
    """Centre crack

    `mt` at its defaults, then six widths long with `--tol 1e-4`. An integral equation for the endless strip,
    which shares nothing with kcal's solver, agrees with Isida except at λ = 0.9, and is the reference there.
    """
    isida = {lam: Y for (lam, _), Y in FORMULAS["centre_crack"].points.items()}
    solutions = [solve("mt", lam) for lam in isida]
    yield from (row(f"λ = {s.lam:g}", s, isida[s.lam], "Isida", 2e-3) for s in solutions)
    yield _methods(solutions, 5e-3)
    for lam, Y in isida.items():
        s = solve("mt", lam, LONG, tol=1e-4)
        case = f"long, λ = {lam:g}"
        if lam < 0.9:
            yield row(case, s, Y, "Isida", 2e-4)
        else:
            yield row(case, s, strips.centre_cracked(lam), "integral equation", 1e-4)
            yield comparison(case, s, Y, "Isida", "this value of Isida's is itself 0.08 % low")


def compact() -> Iterator[Row]:
    """Compact tension

    The standard's formula is itself good to about 0.5 %. How the pins bear matters at short cracks.
    """
    standard = FORMULAS["compact_tension"].Y
    solutions = [solve("ct", tenths / 10) for tenths in range(2, 9)]
    yield from (row(f"λ = {s.lam:g}", s, standard(s.lam), "ASTM E399", 1e-2) for s in solutions)
    yield _methods(solutions, 5e-3)
    s = solve("ct", 0.5)
    E, nu, B = (s.dimensions[name] for name in ("E", "nu", "B"))
    opening = E / (1 - nu**2) * B * s.compliance
    yield row("E' B v/P on the load line, λ = 0.5", opening, 37.0, "ASTM E647", 5e-3)
    tight, why = solve("ct", 0.3, {"bearing": 180}), "these pins fit tightly, and the standard's do not"
    yield comparison("λ = 0.3, bearing = 180°", tight, standard(0.3), "ASTM E399", why)


def handbook() -> Iterator[Row]:
    """Other handbook cases

    Each tolerance is the reference's own accuracy. Two formulas are rougher than their sources say: Tada's
    for two edge cracks is up to 1.5 % high, and the standard's for SE(B) is 2.8 % high at λ = 0.1. The
    integral equation shows this without finite elements, so kcal is judged against it.
    """
    rough = "these formulas miss the integral equation by more than their stated 0.5 %"
    for (lam, _), Y in FORMULAS["edge_crack"].points.items():
        yield row(f"sent, λ = {lam:g}", solve("sent", lam), Y, "handbook table", 1e-3)
    for name, second_method, key in (
        ("dent", partial(strips.edge_cracked, twin=True), "double_edge_crack"),
        ("seb", strips.bent, "three_point_bend"),
    ):
        for lam in (0.1, 0.2, 0.4, 0.5, 0.6, 0.8):
            s = solve(name, lam)
            yield row(f"{name}, λ = {lam:g}", s, second_method(lam), "integral equation", 2e-3)
            yield comparison(f"{name}, λ = {lam:g}", s, FORMULAS[key].Y(lam), FORMULAS[key].source, rough)
    s = solve("sheared", 0.5)
    yield row("sheared plate, K_I", s.K_I * math.sqrt(1e3), 34.0, "handbook", 5e-3)
    yield row("sheared plate, K_II", s.K_II * math.sqrt(1e3), 4.55, "handbook", 5e-3)


def solid() -> Iterator[Row]:
    """3D against plane models

    Held in plane strain, the 3D model is the plane one. Free, a thin plate releases the energy of plane
    stress, so its calibration value √(E' Ḡ) is 1/√(1 − ν²) times the plane one.
    """
    for name, lam, friction, load in (("ct", 0.5, 0, 1e3), ("mt", 0.6, 0, 1e3), ("inclined", 0.3, 0.4, -100)):
        held, plane = (solve(name, lam, None, friction, load=load, model=m) for m in (HELD, "plane-strain"))
        yield row(f"{name}, held in plane strain", held, plane.Y, "kcal, plane", 3e-3)
    thin, plane_Y = solve("mt", 0.5, LONG, model="3d"), strips.centre_cracked(0.5)
    yield row("mt, thin and free", thin, plane_Y / math.sqrt(1 - 0.3**2), "integral equation", 3e-3)
    plain, grooved = (solve("ct", 0.5, {"Bn": Bn}, model="3d") for Bn in (12.5, 10))
    why = "the standard's formula is that of a plane model"
    for label, s in (("ct, free", plain), ("ct, side grooves of 20 %", grooved)):
        yield comparison(label, s, FORMULAS["compact_tension"].Y(0.5), "ASTM E399", why)
    yield _methods([thin, plain, grooved], 2e-2)


def ibeam() -> Iterator[Row]:
    """I-beam

    The NGSolve model has hexahedra of order four, rigid contact, and friction along x only. It is good to
    0.5 % or 0.01 in Y, and the limit adds the 1 % or 0.005 to which kcal refines by default. The published
    values are said to follow their fit within 4 %, which is the only accuracy that their source states. With
    friction they [differ, and should](specimens.md#why-the-published-values-differ-under-friction).
    """
    table, formula = [], FORMULAS["ibeam_published"]
    for peer in peer_cases("ibeam"):
        for s, Y in zip(solve_all("ibeam", peer["lam"], IBEAM_FRICTIONS), peer["values"], strict=True):
            yield row(f"λ = {s.lam:g}, f = {s.friction:g}", s, Y, "NGSolve", 0.015, 0.015)
            table.append(s)
    yield _methods(table, 2e-2)
    for s in sorted(table, key=lambda s: s.friction):
        beside = f"λ = {s.lam:g}, f = {s.friction:g}", s, formula.points[s.lam, s.friction], formula.source
        yield comparison(*beside, "the source softened its contact") if s.friction else row(*beside, 4e-2)


def ibeam_plane() -> Iterator[Row]:
    """I-beam: the quick plane model

    `--model plane-stress` gives each point of the outline the thickness there. It releases nearly the
    energy of the 3D model, but turns it into K with E, not E', which alone makes it 4.6 % lower.
    """
    for lam in (0.4, 0.6, 0.9):
        planes, solids = (solve_all("ibeam", lam, (0, 0.5, 1), model=m) for m in ("plane-stress", "3d"))
        for s, full in zip(planes, solids, strict=True):
            case = f"λ = {lam:g}, f = {s.friction:g}"
            yield comparison(case, s, full.Y, "kcal, 3D", "a plane model only approximates this beam")


def tube_formula(R: float, t0: float, l: float, torque: float, nu: float = 0.3) -> float:
    """K_II in MPa√m by Lenkovskyi's formula 3.30 as printed, for lengths in mm and a torque in N·m."""
    xi = (12 * (1 - nu**2)) ** 0.25 * l / math.sqrt(R * t0)
    F = 0.14 * math.sqrt(1.5 + 0.75 * math.pi**4 * (1 - nu**2) * xi**4 * (R / t0) ** 2) + 0.84
    rest = 2 * (math.pi * R - 2 * l)  # the two printed divisions by π stand outside the roots, and cancel
    phi = F * math.sqrt(rest) / ((1 - 2 * l / (math.pi * R)) * math.sqrt(l * F**2 + rest))
    tau = 1e3 * torque / (1.6 * R**3 * (1 - ((R - t0) / R) ** 4))
    return tau * math.sqrt(math.pi * l / 1e3) * phi


def tube() -> Iterator[Row]:
    """Tube

    K_II in MPa√m of the four published tests. The NGSolve model, in hexahedra of order four, gives the
    elastic K at the breaking torque M_c, with no notch. It is good to 0.3 %, and the limit adds the 1 % to
    which kcal refines by default. The published values follow, within 4 %, from Lenkovskyi's formula 3.30 at
    the torque M_Q. In that formula τ √(πl) is only 23 to 30, and the shell factor is 5 to 81.

    The flat plate with periodic cracks is the limit only if the cracks are short beside √(R t), so that row
    puts 4000 cracks on a large, thin, ungrooved tube. Being thin, it carries the factor 1/√(1 − ν²).
    """
    R, solutions = 11.4, []
    for peer in peer_cases("tube"):
        t0, length, kgf_m = peer["t0"], peer["length"], peer["kgf_m"]
        over_M_Q, published = TUBES[t0]
        torque = quantity(f"{kgf_m}kgf·m", "torque", "torque")
        s = solve("tube", length / (math.pi * R), {"t0": t0, "t": t0 + 1.1, "notch": 0}, load=torque)
        case = f"t0 = {t0:g}, 2l = {length:g}, {kgf_m} kgf·m"
        yield replace(row(case, s.K, peer["values"][0], "NGSolve", 0.013), estimate=s.Y_error)
        yield comparison(case, s.K, published, "Lenkovskyi 2015", "the published K is not the elastic one")
        formula = tube_formula(R, t0, length / 2, torque / over_M_Q)
        why = "the first value is that of the source's own formula, and tests nothing in kcal"
        yield comparison(f"{case}, by formula 3.30", formula, published, "Lenkovskyi 2015", why)
        solutions.append(s)
    yield _methods(solutions, 2e-2)
    large = {"D": 50_000, "t": 1, "t0": 1, "cracks": 4000, "length": 160, "notch": 0}
    for lam in (0.3, 0.6):
        flat = math.sqrt(math.tan(math.pi * lam / 2) / (math.pi * lam / 2) / (1 - 0.3**2))
        yield row(f"Y, flat limit, λ = {lam:g}", solve("tube", lam, large), flat, "exact", 1e-2)
