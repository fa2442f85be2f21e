"""Plots, PyVista scenes and reports."""
