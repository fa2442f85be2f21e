"""The tables that a life takes: signals, blocks, Y, rates, scales, thermal cycles and measured a(N)."""

from kcal.lives.readers.curves import read_measured, read_rates, read_residual, read_scale, read_Y
from kcal.lives.readers.reader import ROLES, Reader
from kcal.lives.readers.scaling import scale_of
from kcal.lives.readers.spectra import read_spectrum, read_thermal_cycle

__all__ = [
    "ROLES",
    "Reader",
    "read_Y",
    "read_measured",
    "read_rates",
    "read_residual",
    "read_scale",
    "read_spectrum",
    "read_thermal_cycle",
    "scale_of",
]
