"""Cases with an exact answer."""

import math
from collections.abc import Iterator

import numpy as np

from kcal.specimen.settings import HELD
from kcal.verification import strips
from kcal.verification.rows import Row, row, solve

HALF_PLANE = 1.12152  # Y of an edge crack under tension
LONG = {"L": 360}  # six widths: the ends no longer matter to six digits
TINY = 0.001  # λ at which a plate is infinite to about a part in a million


def _rubbing(angle: float, friction: float) -> float:
    """Y of a short slanted crack in compression."""
    psi = math.radians(angle)
    return max(0.0, math.sin(psi) * (math.cos(psi) - friction * math.sin(psi)))


def williams() -> Iterator[Row]:
    """Williams' field

    The tractions of a chosen K_I, K_II, K_III and T act on the rim of a disc, with the crack at several
    angles and places. Mode III needs the 3D model, held in plane strain, at density 2.
    """
    trials: list[tuple[str, float, dict[str, float]]] = [
        ("plane-strain", 1, {"angle": 0, "K1": 10, "K2": 4, "T": -40}),
        ("plane-stress", 1, {"angle": 137, "x0": 500, "y0": -800, "K1": 6, "K2": -9, "T": 25}),
        ("plane-strain", 1, {"angle": -90, "x0": -3, "y0": 7, "R": 0.5, "K1": 2, "K2": 5, "T": 60}),
        (HELD, 2, {"angle": 205, "x0": 40, "y0": 15, "K1": 7, "K2": -5, "K3": 4, "T": 30}),
        (HELD, 2, {"angle": 33, "K1": 5, "K2": 3, "K3": -8, "T": -50}),
    ]
    for model, density, given in trials:
        s = solve("williams", 0.5, given, model=model, density=density)
        where = f"{model} at {given['angle']}°"
        for key, name in (("K1", "K_I"), ("K2", "K_II"), ("K3", "K_III"), ("T", "T")):
            if key in given:
                tolerance = 5e-3 if key == "T" else 5e-4
                yield row(f"{name}, {where}", getattr(s, name), given[key], "exact", tolerance)


def inclined() -> Iterator[Row]:
    """Slanted crack in a large plate

    In compression the faces close, K_I vanishes, and Y = max(0, sin ψ (cos ψ − f sin ψ)).
    """
    for angle in (20, 45, 70):
        s = solve("inclined", 0.01, {"angle": angle})
        psi, unit = math.radians(angle), s.load * math.sqrt(math.pi * s.size / 1e3)
        yield row(f"K_I, tension, ψ = {angle}°", s.K_I, unit * math.sin(psi) ** 2, "exact", 5e-3)
        yield row(f"K_II, tension, ψ = {angle}°", s.K_II, unit * math.sin(2 * psi) / 2, "exact", 5e-3)
        exact = round(s.load * math.cos(2 * psi), 9)
        yield row(
            f"T, tension, ψ = {angle}°", s.T or 0.0, exact, "exact", 5e-3, 0 if exact else 5e-3 * s.load
        )
    for angle, f in ((20, math.tan(math.pi / 6)), (45, 0.0), (45, 0.6), (60, 0.8)):
        s = solve("inclined", 0.01, {"angle": angle}, f, load=-100)
        yield row(f"Y, compression, ψ = {angle}°, f = {f:.3g}", s, _rubbing(angle, f), "exact", 5e-3)
    yield row("K_I, compression", s.K_I, 0.0, "exact", 0.0)


def partly_closed() -> Iterator[Row]:
    """Partly closed crack, and the half plane

    Under the stress s·x a third of a centre crack closes. A wide gap between its faces switches contact off.
    """
    for label, gap, exact in (("with contact", 0.0, (2 / 3) ** 1.5), ("without contact", 1.0, 0.5)):
        s = solve("bent", TINY, gap=gap)
        yield row(f"K_I/(s √π a^1.5), {label}", s, exact, "exact", 5e-3)
    s = solve("sent", TINY)
    yield row("Y, edge crack in a half plane", s, HALF_PLANE, "exact", 1e-3)
    stress = s.load / (s.dimensions["B"] * s.dimensions["W"])
    yield row("T/σ, edge crack in a half plane", (s.T or 0.0) / stress, -0.526, "handbook", 5e-3)


def _exact_cases() -> Iterator[tuple[str, float, dict, tuple[float, ...]]]:
    """Name, exact Y, the arguments of `solve`, and the densities to try."""
    plane, solid = (0.75, 1, 1.5, 2, 3), (0.75, 1, 1.5, 2)
    for lam in (0.2, 0.5, 0.9):
        strip = {"name": "mt", "lam": lam, "dimensions": LONG}
        yield f"strip, λ = {lam}", strips.centre_cracked(lam), strip, plane
    mixed = {"name": "williams", "lam": 0.5, "dimensions": {"angle": 61, "K1": 8, "K2": 5, "T": 30}}
    yield "Williams, plane", 8.0, mixed, plane
    yield "Williams, 3D", 8.0, mixed | {"model": HELD}, solid
    yield "slanted, tension", 0.5, {"name": "inclined", "lam": TINY}, plane[:4]
    rubbing = {"name": "inclined", "lam": TINY, "dimensions": {"angle": 20}, "load": -100}
    f = math.tan(math.pi / 6)
    yield "slanted, rubbing", _rubbing(20, f), rubbing | {"friction": f}, plane[:4]
    yield "partly closed", (2 / 3) ** 1.5, {"name": "bent", "lam": TINY}, plane
    yield "half plane", HALF_PLANE, {"name": "sent", "lam": TINY}, plane[:4]
    no_poisson = {"name": "mt", "lam": 0.5, "dimensions": LONG | {"nu": 0, "B": 6}, "model": "3d"}
    yield "strip, 3D, ν = 0", strips.centre_cracked(0.5), no_poisson, solid


def convergence() -> Iterator[Row]:
    """Convergence, and the error estimate

    Every case with an exact answer, at several densities. The observed order is that of the error in the
    density. The limit is the 0.5 % of the other exact cases at density 1, and falls with the second order.
    The estimate must cover the true error in 95 % of the rows, and typically be within ten times it.
    Designs with no exact answer are covered by the [blind trial](method.md#the-blind-trial).
    """
    ratios = []
    for name, exact, arguments, densities in _exact_cases():
        before = None
        for density in densities:
            s = solve(**arguments, density=density)
            case, error = f"{name}, density {density:g}", abs(s.Y / exact - 1)
            if before:
                case += f", order {math.log(before[1] / error) / math.log(density / before[0]):.1f}"
            yield row(case, s, exact, "exact", 5e-3 / density**2)
            ratios.append(s.Y_error / error)
            before = (density, error)
    covered = float(np.mean(np.array(ratios) >= 1))
    yield row("share of estimates that cover the error", covered, 1.0, "required", 0.05)
    yield row("median of estimate over error (1 to 10)", float(np.median(ratios)), 5.5, "required", 0.0, 4.5)
