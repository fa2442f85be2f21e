"""The small tools of a fatigue laboratory: friction, experimental calibration, steels and wheel contact."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import chain
from pathlib import Path

import numpy as np

from kcal.api.specimen_k import described, find_specimen, from_material, source_of_K
from kcal.calibration.model import Calibration
from kcal.common.errors import InputError
from kcal.common.files import PathLike
from kcal.common.given import accounted
from kcal.common.numerics import Array
from kcal.common.outputs import output_picture
from kcal.common.units import Quantity, positive
from kcal.lab.experiment import Experiment, Fracture, experimental_calibration, judged, read_fractures
from kcal.lab.overlay import diagrams_of
from kcal.lab.sliding import Friction, sliding_friction
from kcal.lab.steels import Comparison, ranked, steel
from kcal.lab.wheel import WheelContact, hertz_contact
from kcal.material.file import Material
from kcal.material.steels import MATERIALS, find_material
from kcal.specimen.design import Design
from kcal.specimen.settings import choose_settings, require_straight
from kcal.tables import TableLike, TableOptions

MaterialLike = Material | PathLike


@accounted
def friction(tests: TableLike, *, table: TableOptions | None = None) -> Friction:
    """The crack faces' friction coefficient: the mean of sliding force over pressing force in a table."""
    return sliding_friction(tests, table or TableOptions())


@accounted
def experiment(
    tests: TableLike,
    *,
    toughness: Quantity,
    specimen: PathLike | None = None,
    dimensions: Mapping[str, Quantity] | None = None,
    using: str | None = None,
    calibration: Calibration | PathLike | None = None,
    friction: Quantity | None = None,
    strength: Quantity | None = None,
    material: MaterialLike | None = None,
    table: TableOptions | None = None,
    out: PathLike | None = None,
    loading: str | None = None,
) -> Experiment:
    """Y from a table of λ (or size) and fracture load, for a steel of known `toughness` in MPa√m.

    The computed Y is chosen as in `reduce`. `out` is a picture (.png, .svg or .pdf) of the two together.
    A test whose ligament had yielded at the `strength` (σ_0.2, or τ_0.3 in shear) is flagged. A
    `material` gives the strength and the friction where those are not given.
    """
    K_c = positive(toughness, "stress intensity", "toughness")
    body = find_specimen(specimen, dimensions, calibration, loading)
    strength, usual_friction = from_material(material, body.design, body.design.mode, strength, friction)
    f = None if friction is None else positive(friction, "number", "friction", or_zero=True)
    limit = None if strength is None else positive(strength, "stress", "strength")
    read = read_fractures(tests, table or TableOptions(), body.design)
    output = None if out is None else output_picture(out, [tests])
    found = described(body, read.facts, f, usual_friction, elastic=False)
    origin = replace(read.taken.source, facts=tuple(dict.fromkeys(chain(*found.taken))))
    warnings, points, parts = [*read.taken.warnings, *found.warnings], dict[int, Fracture](), []
    for number, (own, f) in enumerate(found.bodies):
        rows = np.flatnonzero(found.which == number)
        lam, load, notes = read.on(own.design, rows)
        source = source_of_K(own, using, f, lam)
        part = experimental_calibration(lam, load, K_c, own.design, source, origin)
        collapse = (
            None if limit is None or own.calibration else _collapse_loads(own.design, lam, load, f, limit)
        )
        part = judged(part, source, limit, collapse)
        points |= dict(zip(rows.tolist(), part.points, strict=True))
        warnings += [*notes, *source.notes, *part.warnings]
        parts.append((part, own.design, source))
    result, design, source = parts[0]  # whose curve is drawn
    result = replace(
        result,
        friction=result.friction if len({f for _, f in found.bodies}) == 1 else None,
        points=tuple(points[row] for row in sorted(points)),
        warnings=tuple(dict.fromkeys(warnings)),
    )
    if output is None:
        return result

    from kcal.display.charts.experiment import draw_experiment

    return output.write_file(result, lambda path: draw_experiment(path, result, design, source))


def _collapse_loads(
    design: Design, lams: Array, loads: Array, friction: float | None, strength: float
) -> list[float] | None:
    """That of each test, if the design can have a strip-yield zone. A plane model serves for a plate."""
    from kcal.analysis.yielding import Yielding, collapse_load

    model = "plane-stress" if design.file.model == "3d" and not design.file.wrap else None
    try:
        require_straight(design)
        return [
            collapse_load(
                Yielding(
                    design, lam, friction or 0.0, choose_settings(design, model=model, load=load), strength
                )
            )
            for lam, load in zip(lams.tolist(), loads.tolist(), strict=True)
        ]
    except InputError:
        return None


@accounted
def compare(*steels: MaterialLike | Sequence[MaterialLike], out: PathLike | None = None) -> Comparison:
    """β of each steel, and their ranking by K_fc in both modes.

    A steel is a material, or its two in shear and in opening: a pair, or "shear.toml,opening.toml".
    A built-in steel in shear brings its own constants in opening, if it has them.
    `out` is a picture (.png, .svg or .pdf) of them all on one growth-rate curve. A material given as the
    folder that `reduce` wrote is drawn with its points.
    """
    if not steels:
        raise InputError("no steel was given; name at least one material")
    found = [[_material(part) for part in _parts(given)] for given in steels]
    result = ranked([steel(own[0][0].name, [material for material, _ in own]) for own in found])
    if out is None:
        return result

    from kcal.display.charts.kinetic import draw_materials

    diagrams = [each for own in found for material, rates in own for each in diagrams_of(material, rates)]
    return output_picture(out).write_file(result, lambda path: draw_materials(path, diagrams))


def _parts(given: MaterialLike | Sequence[MaterialLike]) -> Sequence[MaterialLike]:
    parts: Sequence[MaterialLike] = [given] if isinstance(given, str | os.PathLike | Material) else given
    if isinstance(given, str) and f"{given}-I" in MATERIALS:
        parts = [given, f"{given}-I"]
    elif isinstance(given, str) and not Path(given).exists():
        parts = [part.strip() for part in given.split(",")]
    if not 1 <= len(parts) <= 2:
        raise InputError(f"{given!r} is not one steel; give one material, or two as SHEAR,OPENING")
    return parts


def _material(given: MaterialLike) -> tuple[Material, Path | None]:
    """The material, and the file of its points if it is given as the folder of a reduction."""
    if isinstance(given, Material) or given in MATERIALS or not Path(given).is_dir():
        return find_material(given), None
    return find_material(Path(given) / "material.toml"), Path(given) / "rates.csv"


@accounted
def wheel(
    *, load: Quantity, width: Quantity, radius: Quantity, E: Quantity = 210e3, nu: Quantity = 0.3
) -> WheelContact:
    """The peak Hertz pressure √(P/(π η w R)), η = 2(1 − ν²)/E, of a wheel on a rail of the same steel."""
    poisson = positive(nu, "number", "nu", or_zero=True)
    if poisson >= 0.5:
        raise InputError(f"nu is {poisson:g}; Poisson's ratio must be below 0.5")
    w, R = positive(width, "length", "width"), positive(radius, "length", "radius")
    return hertz_contact(positive(load, "force", "load"), w, R, positive(E, "stress", "E"), poisson)
