"""``q_air`` across a sweep, from a few solves."""

from dataclasses import dataclass, field

import numpy as np

from antq.arrays import Bools, Floats
from antq.fields.shape_model import LARGEST_KA, Bounds, ShapeModel

# Below the first, Q·(ka)³ is constant to 0.01%.
_NODES = np.append(0.01, np.linspace(0.3, LARGEST_KA, 8))


@dataclass(frozen=True, eq=False)
class ShapeCurve:
    """log Q·(ka)³ is smooth in (ka)². The sizes solved are fixed, so every file can share them."""

    model: ShapeModel
    _solved: dict[int, Bounds] = field(default_factory=dict)

    def at(self, ka: Floats) -> tuple[Floats, Bools, float]:
        """Q, whether the stored energy is negative there, and the largest mesh error."""
        q, negative, error = np.full(ka.size, np.nan), np.zeros(ka.size, dtype=bool), 0.0
        above = np.maximum(np.searchsorted(_NODES, ka), 1)
        for top in np.unique(above[ka <= LARGEST_KA]).tolist():
            rows = above == top
            negative[rows] = not self._node(top).is_positive
            if np.isnan(self._node(top).q["q_air"]):
                continue
            # From below, where the energies are sound.
            used = list(range(max(top - 2, 0), max(top, 2) + 1))
            nodes = _NODES[used]
            scaled = np.log([self._node(k).q["q_air"] for k in used] * nodes**3)
            curve = np.polynomial.polynomial.polyfit(nodes**2, scaled, 2)
            q[rows] = np.exp(np.polynomial.polynomial.polyval(ka[rows] ** 2, curve)) / ka[rows] ** 3
            error = max(error, self._node(top).mesh_error)
        return q, negative, error

    def _node(self, index: int) -> Bounds:
        if index not in self._solved:
            self._solved[index] = self.model.bounds(float(_NODES[index]), air_only=True)
        return self._solved[index]
