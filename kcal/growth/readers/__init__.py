"""The tables that a life takes: signals, blocks, Y, rates, scales, thermal cycles and measured a(N)."""

from kcal.growth.readers.curves import read_measured, read_rates, read_residual, read_scale, read_Y
from kcal.growth.readers.reader import ROLES, Reader
from kcal.growth.readers.scaling import scale_of
from kcal.growth.readers.spectra import read_spectrum, read_thermal_cycle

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
