"""How a design is to be solved, checked before any work starts."""

from dataclasses import dataclass

from kcal.common.errors import InputError, require_known
from kcal.common.units import Automatic, Quantities, Quantity, positive, quantities, quantity
from kcal.specimen.design import Design
from kcal.specimen.format import MODELS
from kcal.specimen.residual import Profile
from kcal.specimen.usage import use_dimensions

HELD = "3d-held"
"""A 3D model kept in plane strain, which serves only to verify the 3D path against the plane one."""

DENSITIES = (0.75, 16.0)
MOST_POINTS = 20_000  # of one job, each a crack length and a friction value of one design
MOST_ALONG = 1_000  # crack lengths, or friction values: the work of a fit grows with their square
SOLVERS = ("fast", "skfem")
K_METHODS = ("energy", "displacement")

MOST_ERROR = 0.01
"""Of Y. Testing machines are verified to 1 % of force (ASTM E4); the calibration should do no worse."""

LEAST_ERROR = 0.005
"""In Y itself, for where friction takes nearly all of it: a table with two decimals shows no less."""


def allowed_error(Y: float) -> float:
    """The absolute error of Y to which a point is refined by default."""
    return max(MOST_ERROR * abs(Y), LEAST_ERROR)


@dataclass(frozen=True)
class Settings:
    """The model, the load in its bare unit, the mesh, and the faces' gap (mm) and compliance (mm/MPa).

    `solver` is one of `SOLVERS`, and `k_from` one of `K_METHODS`. With `refine` and no `tol`, the
    density is only the first that is tried.
    """

    model: str
    load: float
    density: float = 1.0
    tol: float | None = None
    gap: float = 0.0
    face_compliance: float = 0.0
    solver: str = "fast"
    k_from: str = "energy"
    ratios: tuple[float, ...] = ()
    """The load ratios whose cycles a calibration follows."""
    refine: bool = False
    residual: Profile | None = None
    """The residual stress across the crack's line."""
    weighted: bool = False
    """Whether each solution of an opening crack is to carry its weight function."""
    yield_stress: float | None = None
    """That of the strips which a calibration follows, in MPa."""

    @property
    def is_3d(self) -> bool:
        """Whether the model is 3D."""
        return self.model in ("3d", HELD)


def choose_settings(
    design: Design,
    *,
    model: str | None = None,
    load: Quantity | None = None,
    density: Quantity = 1.0,
    tol: Quantity | None = None,
    gap: Quantity = 0.0,
    face_compliance: Quantity = 0.0,
    solver: str = "fast",
    k_from: str = "energy",
    to_solve: bool = True,
) -> Settings:
    """Settings from a user's words, with the design's defaults.

    A mesh that is not `to_solve` may be coarser, as it needs no coarser one to estimate its error.
    """
    model = design.file.model if model is None else model
    require_known("model", [model], MODELS)
    require_known("solver", [solver], SOLVERS)
    require_known("method for K", [k_from], K_METHODS)
    body = "solid" if design.is_solid else "tube" if design.file.wrap else "plate"
    if body != "plate" and model != "3d":
        raise InputError(f"'{design.name}' is a {body}, which has no plane model; use the model 3d")
    if body == "plate" and any(load.components[2:] not in ((), (0,)) for load in design.file.load):
        raise InputError(
            f"'{design.name}' is a plate, which is loaded only in its plane; give tractions as [x, y]"
        )
    settings = Settings(
        model,
        design.default_load if load is None else quantity(load, design.load_kind, "load"),
        quantity(density, "number", "density"),
        None if tol is None else positive(tol, "number", "tol"),
        positive(gap, "length", "gap", or_zero=True),
        positive(face_compliance, "face compliance", "face compliance", or_zero=True),
        solver,
        k_from,
        refine=isinstance(density, Automatic),
    )
    if not 1e-30 < abs(settings.load) < 1e30:
        raise InputError(f"load is {settings.load:g}, for which Y is not defined; give a real load")
    least = DENSITIES[0] if to_solve else 0.5
    if not least <= settings.density <= DENSITIES[1]:
        raise InputError(f"density is {settings.density:g}; take one from {least:g} to {DENSITIES[1]:g}")
    if settings.tol is not None and settings.tol >= 1:
        raise InputError(f"tol is {settings.tol:g}; it is a relative error, so write 1 % as 0.01")
    has_grooves = design.file.groove and (settings.is_3d or design.file.groove.in_plane_models)
    parts = {"Y": True, "model": True, "grooves": has_grooves, "material": to_solve}
    use_dimensions(design, *(part for part, modelled in parts.items() if modelled))
    return settings


def friction_value(value: Quantity) -> float:
    """A friction coefficient, checked."""
    return positive(value, "number", "friction", or_zero=True)


def lam_values(design: Design, lam: Quantities | None) -> list[float]:
    """The given λ, or else the design's own: rising, and checked."""
    values = sorted(set(quantities(design.file.Y.lam if lam is None else lam, "number", "λ")))
    _require_few(values, "values of λ")
    for value in values:
        design.require_lam(value)
    return values


def friction_values(design: Design, friction: Quantities | None) -> list[float]:
    """The given friction coefficients, or else the design's own: rising, and checked."""
    given = quantities(design.file.Y.friction if friction is None else friction, "number", "friction")
    values = sorted({friction_value(value) for value in given})
    _require_few(values, "friction values")
    return values


def grid_values(
    design: Design, lam: Quantities | None, friction: Quantities | None
) -> tuple[list[float], list[float]]:
    """The given λ and friction coefficients, or else the design's own: rising, and checked."""
    lams, frictions = lam_values(design, lam), friction_values(design, friction)
    require_job(len(lams) * len(frictions), "values of λ or of friction")
    return lams, frictions


def require_job(points: int, factors: str) -> None:
    """Refuse a job of more than `MOST_POINTS`, whose number is set by these `factors`."""
    if points > MOST_POINTS:
        raise InputError(f"that is {points:,} points, and the limit is {MOST_POINTS:,}; take fewer {factors}")


def _require_few(values: list[float], name: str) -> None:
    if len(values) > MOST_ALONG + 1:  # a range includes both of its ends
        raise InputError(f"that is {len(values):,} {name}, and the limit is {MOST_ALONG:,} steps; take fewer")


def require_straight(design: Design) -> None:
    """Refuse a yielded strip on a curved front."""
    if design.is_solid:
        raise InputError(
            f"the front of '{design.name}' is curved, so no one length makes its yielded strip; "
            "drop --yield-stress, or use a through crack"
        )
