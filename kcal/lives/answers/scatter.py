"""Monte Carlo over the constants and the first size."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
from tqdm import tqdm

from kcal.common.errors import InputError, cause_of, require_known
from kcal.common.numerics import Array
from kcal.common.units import positive, quantity
from kcal.lives.answers.results import MonteCarlo, Percentile
from kcal.lives.solver.crack import GrowingCrack
from kcal.lives.solver.grow import grow
from kcal.material.constants import Constant

PERCENTS = (0.1, 1.0, 5.0, 10.0, 50.0, 90.0, 95.0, 99.0, 99.9)
_FORMS = {"normal": "normal:SD", "lognormal": "lognormal:SIGMA", "uniform": "uniform:LOW:HIGH"}
_FIRST_SIZE = Constant("length", "the first size")


def _draw(name: str, text: Any, kind: str, centre: float, samples: int, seed: int) -> Array:
    """Values of one quantity. The case's own is the mean of `normal` and the median of `lognormal`."""
    # A stream for each name: adding or reordering the others leaves its draws as they were.
    random = np.random.default_rng([seed, *name.encode()])
    form, *words = (part.strip() for part in str(text).split(":"))
    called = f"the scatter of {name}"
    if form not in _FORMS or len(words) != _FORMS[form].count(":"):
        raise InputError(f"{called} is '{text}'; write {' or '.join(_FORMS.values())}")
    if form == "uniform":
        low, high = (quantity(word, kind, called) for word in words)
        if low > high:
            raise InputError(f"{called} is '{text}'; give the lower limit first")
        return random.uniform(low, high, samples)
    deviation = positive(words[0], kind if form == "normal" else "number", called, or_zero=True)
    spread = deviation * random.standard_normal(samples)
    return centre + spread if form == "normal" else centre * np.exp(spread)


def _cracks(crack: GrowingCrack, scatter: Mapping[str, Any], samples: int, seed: int) -> list[GrowingCrack]:
    """One checked crack for each sample. None is left out or moved, which would bias the percentiles."""
    kinds = {name: kind for name, kind in crack.kinds.items() if name in crack.constants and not kind.many}
    kinds["from"] = _FIRST_SIZE
    require_known("quantity to scatter", scatter, kinds)
    centres = {**crack.constants, "from": crack.start}
    draws = {
        name: _draw(name, text, kinds[name].kind, centres[name], samples, seed)
        for name, text in scatter.items()
    }
    cracks = []
    for i in range(samples):
        try:
            values = {name: kinds[name].read(name, drawn[i]) for name, drawn in draws.items()}
            start = values.pop("from", crack.start)
            crack.geometry.require_inside(start, "the first size")
            if start * crack.geometry.shape[0] >= crack.target:
                raise InputError(f"the first size {start:g} mm is beyond the last")
            cracks.append(replace(crack, start=start).with_constants({**crack.constants, **values}))
        except InputError as error:
            cause = cause_of(error)
            raise InputError(f"in sample {i + 1}, {cause}; narrow the scatter, or make it uniform") from None
    return cracks


def monte_carlo(crack: GrowingCrack, scatter: Mapping[str, Any], samples: int, seed: int) -> MonteCarlo:
    """Percentiles of the life and of the last size, as far into the tails as there are samples.

    The quantities vary independently. A sample that arrests has an endless life, and stays in the count.
    """
    cracks = _cracks(crack, scatter, samples, seed)
    paths = map(grow, tqdm(cracks, unit="sample", delay=2, leave=False, disable=None))
    lives, sizes, stops = zip(*((path.life, path.size, str(path.stop)) for path in paths), strict=True)
    percents = [p for p in PERCENTS if p == 50 or min(p, 100 - p) * samples >= 100 - 1e-6]
    cycles, final = (
        np.percentile(values, percents, method="inverted_cdf").tolist() for values in (lives, sizes)
    )
    rows = [
        Percentile(p, N if np.inf > N else None, a) for p, N, a in zip(percents, cycles, final, strict=True)
    ]
    return MonteCarlo(samples, seed, tuple(rows), dict(sorted(Counter(stops).items())), tuple(lives))
