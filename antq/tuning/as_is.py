"""The antenna as it is, with no tuning element: its best match and its bands on a fixed line."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from antq.arrays import Bools, Floats, merged, runs
from antq.fitting.mismatch import Mismatch
from antq.roots import sign_changes
from antq.threshold import Threshold

# In unsmoothed data, a band goes on across a peak that is within this many sigmas of its limit.
_SIGMAS = 3.0


@dataclass(frozen=True, eq=False)
class AsIsBands:
    """One entry per band. An edge is NaN where the band runs off the data."""

    best: Floats  # the frequency of the least mismatch
    low: Floats
    high: Floats
    bridged: Bools  # whether noise crosses the threshold inside the band


@dataclass(frozen=True, eq=False)
class AsIs:
    """The extremes of a mismatch. Between two of them |Γ| is monotonic, so searches are exact."""

    mismatch: Mismatch

    @cached_property
    def turning_points(self) -> Floats:
        """The ends of the data, and every minimum and maximum of |Γ| between."""
        nodes = self.mismatch.nodes
        turns = sign_changes(lambda f: self.mismatch.power_and_slope(f)[1], nodes)[0]
        return merged(nodes[[0, -1]], np.clip(turns, nodes[0], nodes[-1]))

    def extremes(self, low: float = 0.0, high: float = np.inf) -> tuple[float, float]:
        """The frequencies of the best and of the worst match from ``low`` to ``high``."""
        candidates = merged(np.clip(self.turning_points, low, high))
        reflection = self.mismatch.reflection(candidates)
        return float(candidates[reflection.argmin()]), float(candidates[reflection.argmax()])

    def bands(self, threshold: Threshold) -> AsIsBands:
        """The unbroken intervals in which the mismatch is within the threshold."""
        mismatch, turns = self.mismatch, self.turning_points
        reflection = mismatch.reflection(turns)
        inside = loose = reflection <= threshold.reflection
        if mismatch.scatter is not None:
            scatter = np.interp(turns, mismatch.samples.frequency_hz, mismatch.scatter)
            loose = reflection <= threshold.reflection + _SIGMAS * scatter
        crossings = sign_changes(lambda f: mismatch.reflection(f) - threshold.reflection, turns)[0]
        # edge[k] is the crossing between turning points k − 1 and k.
        edge = np.full(turns.size + 1, np.nan)
        edge[1:-1][inside[:-1] != inside[1:]] = crossings
        rows = []
        for start, stop in runs(loose):
            if (matched := start + np.flatnonzero(inside[start:stop])).size:
                first, last = matched[0], matched[-1]
                best = turns[matched[reflection[matched].argmin()]]
                rows.append((best, edge[first], edge[last + 1], matched.size <= last - first))
        best_hz, low, high, bridged = np.array(rows).reshape(-1, 4).T
        return AsIsBands(best_hz, low, high, bridged > 0)
