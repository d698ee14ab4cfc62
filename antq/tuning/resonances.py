"""The natural resonances and antiresonances: X = 0, Yaghjian and Best (2005), section II."""

import numpy as np

from antq.arrays import Bools, Floats
from antq.fitting.model import Model
from antq.tuning.roots import sign_changes

# Between two resonances X must leave 0 by this many standard deviations.
_SIGMAS = 4.0


def natural_resonances(model: Model) -> tuple[Floats, Bools]:
    """Where X crosses zero, and whether it rises there (a resonance) or falls."""
    nodes = model.nodes
    roots, sign = sign_changes(lambda f: model.z(f).imag, nodes)
    z = model.z(nodes)
    sigma = model.deviation(nodes, np.full(nodes.size, -1j), np.zeros(nodes.size, dtype=complex))
    clear = np.abs(z.imag) > np.fmax(_SIGMAS * sigma, 1e-9 * np.abs(z))
    keep = distinct_crossings(roots, nodes[clear])
    return roots[keep], sign[keep] > 0


def distinct_crossings(roots: Floats, clear: Floats) -> Bools:
    """Which crossings to keep, given the frequencies at which the sign is beyond doubt.

    Between two such frequencies an even number of crossings is only noise, and an odd number
    is one crossing: the middle one stands for it.
    """
    group = np.searchsorted(clear, roots)
    first, stop = np.searchsorted(group, group), np.searchsorted(group, group, side="right")
    middle = 2 * np.arange(roots.size) == first + stop - 1
    result: Bools = middle & (clear.size > 0)
    return result
