import functools
import os
import shutil
import subprocess

import pytest
from threadpoolctl import threadpool_limits

import kcal
from kcal.analysis.condensed import load_up, prepare
from kcal.display.fields.nodal import nodal_field
from kcal.specimen.design import load_design
from kcal.specimen.settings import choose_settings

CASES = {
    "ct": ("ct", {"lam": "0.3:0.7:0.1"}),
    "mt": ("mt", {"lam": "0.2:0.6:0.1"}),
    "ibeam": ("ibeam", {"model": "plane-stress", "lam": "0.4:0.8:0.1", "friction": "0,0.5,1"}),
    "locking": ("inclined", {"lam": "0.1,0.2", "friction": "0,1.5", "load": -100}),
    "gap": ("inclined", {"lam": "0.1,0.2", "load": -100, "gap": 0.01}),
    "tube": ("tube", {"lam": 0.4, "density": 0.75}),
    "seb": ("seb", {"lam": 0.4}),
}


@pytest.fixture(scope="session")
def calibrated():
    """One of `CASES` by name, computed when it is first wanted."""
    return functools.cache(lambda name: kcal.calibrate(CASES[name][0], jobs=1, **CASES[name][1]))


@pytest.fixture(scope="session")
def solved():
    """A field and its settings, and the same on the whole specimen."""

    @functools.cache
    def solve(specimen, lam, friction=0.0, model=None, load=None, density=1.0, **dimensions):
        design = load_design(specimen, dimensions)
        settings = choose_settings(design, model=model, load=load, density=density, to_solve=False)
        with threadpool_limits(1, "blas"):
            condensed = prepare(design, lam, settings)
            field, _ = load_up(condensed, friction, settings)
            return field, settings, nodal_field(condensed, field, settings.model)

    return solve


@pytest.fixture
def browser(tmp_path):
    """Open a file in headless Chromium. Returns its document once loaded, and Chromium's log of requests."""
    program = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
    if program is None:
        pytest.skip("Chromium is not installed")

    def load(path):
        flags = "headless disable-gpu disable-quic no-first-run disable-background-networking disable-sync"
        flags += " disable-component-update enable-unsafe-swiftshader dump-dom window-size=1200,800"
        flags += " virtual-time-budget=30000"
        flags += " no-sandbox" if hasattr(os, "geteuid") and os.geteuid() == 0 else ""
        places = [f"--user-data-dir={tmp_path / 'profile'}", f"--log-net-log={tmp_path / 'net.json'}"]
        command = [program, *(f"--{flag}" for flag in flags.split()), *places, path.resolve().as_uri()]
        document = subprocess.run(command, capture_output=True, timeout=120, check=True).stdout.decode()
        return document, (tmp_path / "net.json").read_text()

    return load
