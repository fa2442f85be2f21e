"""Calibrations whose points come from a formula, in place of the solver. All the rest is kcal's own."""

import functools

import numpy as np
import pytest
from scipy.special import ellipe

import kcal
from kcal.analysis.measures import Measures
from kcal.calibration import cases, points, sweep
from kcal.calibration.points import Point
from kcal.specimen.design import load_design
from kcal.specimen.settings import choose_settings


def irwin(lam, aspect, phi, **_):
    """F along an ellipse in a large body."""
    return np.sqrt(np.hypot(np.sin(phi), aspect * np.cos(phi))) / ellipe(1 - aspect**2)


def plate(lam, aspect, phi, loading, **_):
    """Irwin's F with a smooth rise toward the far side; in bending it falls below zero at depth."""
    bent = 1 - 1.6 * lam * np.sin(phi) if loading == "bending" else 1.0
    return irwin(lam, aspect, phi) * bent * (1.1 + 0.5 * lam**2 / (0.3 + aspect)) / (1 - lam) ** 0.1


@functools.cache
def _drawn():
    design = load_design("surface")
    return points.draw(design, 0.45, choose_settings(design, density=0.5, to_solve=False))


def _point(F, start, design, lam, friction, settings):
    aspect, a = design.dimensions["aspect"], lam * design.length
    phi = np.linspace(start(a, a / aspect), np.pi - start(a, a / aspect), 21)
    free = F(lam, aspect, phi, loading=design.loading, friction=friction)
    K_per_Y = float(design.K_per_Y(lam, settings.load))
    Y, Y_c = np.maximum(free[[10, 0]], 0).tolist()
    return Point(
        lam=lam,
        friction=friction,
        size=a,
        aspect=aspect,
        Y_error=1e-3,
        Y_c=Y_c,
        **dict.fromkeys(("Y", "Y_displacement", "Y_middle"), Y),
        **dict.fromkeys(("K", "K_I"), Y * K_per_Y),
        K_II=0.0,
        K_III=0.0,
        T=None,
        compliance=1e-3 * (1 + lam**3 / aspect),
        density=1.0,
        proportional=True,
        converged=True,
        dofs=1,
        faces=(1.0, 0.0, 0.0),
        warnings=(),
        front=tuple((np.degrees(p), max(y, 0.0) * K_per_Y, 0.0, 0.0) for p, y in zip(phi, free, strict=True)),
        measured=Measures(design.length - a, (design.length - a, 0.0), (), settings.load * (1 + lam**2)),
        Y_free=(free[10], free[0]) if free.min() < 0 and design.mode == "I" else None,
    )


@pytest.fixture(scope="session")
def made():
    """`kcal.calibrate` with F(λ, aspect, φ) given, of fronts that `start` at some φ(a, c)."""

    def calibrate(specimen, F, start=lambda a, c: 0.0, **options):
        def compute(design, lam, frictions, settings):
            return [_point(F, start, design, lam, f, settings) for f in frictions]

        def together(designs, lam, frictions, settings):
            return [compute(d, lam, frictions, s) for d, s in zip(designs, settings, strict=True)]

        def draw(design, lam, settings):
            return type(_drawn())(**vars(_drawn()) | {"lam": lam})

        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(cases, "compute_loadings", together)
            patch.setattr(sweep, "draw", draw)
            return kcal.calibrate(specimen, jobs=1, **options)

    calibrate.irwin, calibrate.plate = irwin, plate
    return calibrate


@pytest.fixture(scope="session")
def surface(made, tmp_path_factory):
    """The default range of the plate under both loadings, and its file."""
    folder = tmp_path_factory.mktemp("surface")
    return made("surface", plate, loading="tension,bending", out=folder, report=False), folder
