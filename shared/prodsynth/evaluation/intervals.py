"""Rates with 95% intervals. A product's values tend to be right or wrong together, so products are the sample."""

import math
from collections import Counter
from collections.abc import Iterable

import numpy as np

from prodsynth.evaluation.figures import Rate

RESAMPLES = 1000
_Z = 1.96

Tally = tuple[float, float]  # one product's part and whole


def rate(tallies: Iterable[Tally], seed: int) -> Rate:
    counts = Counter(tally for tally in tallies if tally[1])
    if not counts:
        return Rate(0, 0, None, None, None)
    distinct, products = sorted(counts), counts.total()
    rows, times = np.array(distinct, float), np.array([counts[tally] for tally in distinct])
    part, whole = map(float, times @ rows)
    resampled = np.random.default_rng(seed).multinomial(products, times / products, RESAMPLES) @ rows
    low, high = map(float, np.quantile(resampled[:, 0] / resampled[:, 1], (0.025, 0.975)))
    # The bootstrap is too sure of small samples, and certain when all the products score alike.
    least, most = _wilson(part / whole, products if math.isclose(low, high) else whole)
    value, low, high = (round(share, 4) for share in (part / whole, min(low, least), max(high, most)))
    return Rate(round(part), round(whole), value, low, high)


def _wilson(share: float, size: float) -> tuple[float, float]:
    centre = share + _Z**2 / (2 * size)
    margin = _Z * math.sqrt(share * (1 - share) / size + (_Z / (2 * size)) ** 2)
    scale = 1 + _Z**2 / size
    return max(0.0, (centre - margin) / scale), min(1.0, (centre + margin) / scale)
