"""A traction in MPa. On a tube a third component is radial."""

from kcal.specimen.loads.definition import LoadKind

KINDS = (LoadKind("traction", "stress", lambda surface, traction: traction, vector=True),)
