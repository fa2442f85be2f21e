"""A condensed body, seen from one of its fronts."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from kcal.fem.condensation import Body
from kcal.fem.forms import Elastic
from kcal.fem.model import Front, Model
from kcal.fem.path import State
from kcal.fracture.interaction import Interaction


@dataclass(frozen=True)
class Tip:
    """One front of `body`, by default the first, with what all its load states share."""

    body: Body
    index: int = field(default=0, kw_only=True)

    @property
    def model(self) -> Model:
        """The model that it is a front of."""
        return self.body.model

    @property
    def front(self) -> Front:
        """Its nodes and frames."""
        return self.model.fronts[self.index]

    def on_faces(self, state: State) -> np.ndarray:
        """The forces on the touching pairs: those of contact, and any steady pressure."""
        steady = self.body.loading.on_pairs
        return state.contact.force if steady is None else state.contact.force + steady

    @cached_property
    def elastic(self) -> Elastic:
        """The material round it."""
        return self.model.material_at(self.front.nodes[0])

    @cached_property
    def interaction(self) -> Interaction:
        """The integral that gives K and T along it."""
        return Interaction(self.model, self.front, self.elastic)
