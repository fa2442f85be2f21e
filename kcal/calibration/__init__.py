"""Sweeps, least-squares fits and the calibration file."""
