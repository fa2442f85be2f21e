"""The version of kcal."""

__version__ = "1.1.0"
