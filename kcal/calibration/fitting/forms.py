"""What is known of how Y depends on each kind of variable, as the forms among which a regression chooses."""

from collections.abc import Sequence

import numpy as np

from kcal.calibration.domain import Range, columns_of
from kcal.calibration.family import Family
from kcal.calibration.fitting.regression import Expansion, Forms, Harmonics, Powers
from kcal.calibration.points import Point
from kcal.calibration.shapes.domain import ligament_ends
from kcal.specimen.design import declared
from kcal.specimen.expressions import evaluate

_TO_THE_LIGAMENT = (-0.25, 0.0, -0.5, -1.0, -1.5)


def forms_for(family: Family, points: Sequence[Point], bounds: Range) -> Forms:
    """Those in λ, in each variable and in f, for points that fill these `bounds`."""
    at = columns_of(points)

    def series(most: int, *formulas: str) -> list[Expansion]:
        spans = (evaluate(formula, at) for formula in formulas)
        return [Powers(text, most, x.min(), x.max()) for text, x in zip(formulas, spans, strict=True)]

    designs = [family.member(dict(own)) for own in {tuple(p.at.items()) for p in points}]
    end, side = np.min([ligament_ends(d, bool(bounds.aspect)) for d in designs], axis=0)
    # A potential grows only as the logarithm of the ligament.
    logit = [f"log(lam/({end:.12g} - lam))"] if points[0].potential is not None else []
    expansions = [series(6, "lam", "sqrt(lam)", "log(lam)", *logit)]
    powers: dict[str, Sequence[float]] = {
        f"(1 - lam/{end:.12g})".replace("/1)", ")"): _TO_THE_LIGAMENT if np.ptp(bounds.lam) else (0.0,)
    }
    if np.isfinite(side):
        powers[f"(1 - lam/aspect/{side:.12g})"] = _TO_THE_LIGAMENT
    for name, (low, _) in bounds.over.items():
        if declared(family.design.file)[name].kind == "angle":
            # K is linear in the components of a load, and a crack is the same when turned by 180°.
            waves = [Harmonics(name, most, step) for most in (1, 3) for step in (1, 2)]
            expansions.append([*series(6, name), *waves])
        elif name == "aspect" and bounds.aspect:  # Y of a flat ellipse has ln(a/c) in it
            expansions.append(series(5, "log(aspect)"))
            powers[name] = (0.0, -0.5, -0.25, 0.25)
        elif low > 0:
            expansions.append(series(5, f"log({name})", name))
            powers[name] = (0.0, -1.0, -0.5, 0.5, 1.0)
        else:
            expansions.append(series(6, name))
    return Forms([*expansions, series(min(3, len(set(at["f"])) - 1), "f")], powers)
