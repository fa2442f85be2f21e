"""A force in N, spread evenly over its group."""

from kcal.specimen.loads.definition import LoadedSurface, LoadKind

KINDS = (LoadKind("force", "force", LoadedSurface.evenly, vector=True, on_points=True),)
