"""The version of kcal."""

__version__ = "1.0.0"
