"""Labels that keep clear of each other and of the curves.

How large a label is on its plot is known only when the figure is drawn, so they are placed then.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.text import Annotation
from matplotlib.transforms import Bbox

from antq.core.arrays import Floats

# Where a label may go from its point, as x + jy.
AROUND = (1 + 1j, -1 + 1j, 1 - 1j, -1 - 1j, 1, -1, 1j, -1j)
BELOW = (-1j, -1 - 1j, 1 - 1j, 1j, -1 + 1j, 1 + 1j, -1, 1)
LEFT, RIGHT = (-1 - 1j, -1 + 1j), (1 - 1j, 1 + 1j)
# How far, in points. Beyond the first, a thin line leads to it.
_DISTANCES = (4, 14, 26, 40)
# A curve is tested at steps of this many points, which is less than a letter's height.
_STEP = 3
# Each further distance is as bad as hiding so many steps of a curve.
_COST_OF_DISTANCE = 2
# A label within this many points of another's mark would seem to be its own, which is worse.
_CLEARANCE, _COST_OF_A_NEIGHBOUR = 6, 15
_TEXT: dict[str, Any] = {"fontsize": "small", "ha": "center", "va": "center", "zorder": 8}
_BOX = {"facecolor": "white", "alpha": 0.8, "linewidth": 0, "pad": 0.8}
_LEADER = {"arrowstyle": "-", "color": "0.35", "linewidth": 0.6, "shrinkA": 0, "shrinkB": 2}


class Labels(Artist):
    """The labels of one plot. Earlier ones choose first, and one with no room is left out."""

    def __init__(self, axes: Axes) -> None:
        super().__init__()
        self._plot = axes
        self._labels: list[tuple[Annotation, Sequence[complex]]] = []
        self.set(zorder=-1, in_layout=False)  # drawn first, and so before the labels
        axes.add_artist(self)

    def add(
        self, x: float, y: float, text: str, sides: Sequence[complex] = AROUND, **style: Any
    ) -> None:
        """``sides`` are in the order of preference."""
        style = _TEXT | style
        label = self._plot.annotate(
            text, (x, y), (0, 0), textcoords="offset points", bbox=_BOX, arrowprops=_LEADER, **style
        )
        label.set_in_layout(False)
        self._labels.append((label, sides))

    def draw(self, renderer: RendererBase) -> None:
        pixels = self._plot.figure.dpi / 72
        curves = _points_along(self._plot, _STEP * pixels)
        marks = [self._plot.transData.transform(label.xy) for label, _ in self._labels]
        taken: list[Bbox] = []
        for k, (label, sides) in enumerate(self._labels):
            width, height = _size(label, renderer) + 2 * pixels
            (x, y), others = marks[k], np.delete(marks, k, axis=0)
            choices = []
            for far, distance in enumerate(_DISTANCES):
                for side in map(complex, sides):
                    right = side.real * (width / 2 + distance * pixels / abs(side))
                    up = side.imag * (height / 2 + distance * pixels / abs(side))
                    box = Bbox.from_bounds(
                        x + right - width / 2, y + up - height / 2, width, height
                    )
                    if _is_within(box, self._plot.bbox) and not box.count_overlaps(taken):
                        cost = box.count_contains(curves) + _COST_OF_DISTANCE * far
                        neighbours = box.padded(_CLEARANCE * pixels).count_contains(others)
                        cost += _COST_OF_A_NEIGHBOUR * neighbours
                        choices.append((cost, far, box, (right / pixels, up / pixels)))
            label.set_visible(bool(choices))
            if choices:
                _, far, box, label.xyann = min(choices, key=lambda choice: choice[0])
                assert label.arrow_patch is not None
                label.arrow_patch.set_visible(far > 0)
                taken.append(box)
        _hide_covered(self._plot, taken, renderer)


def _size(label: Annotation, renderer: RendererBase) -> Floats:
    """Of the text alone, in pixels."""
    label.set_visible(True)
    return np.array(super(Annotation, label).get_window_extent(renderer).size)


def _is_within(box: Bbox, frame: Bbox) -> bool:
    return bool(frame.contains(box.x0, box.y0) and frame.contains(box.x1, box.y1))


def _hide_covered(axes: Axes, taken: Sequence[Bbox], renderer: RendererBase) -> None:
    """A number of the grid gives way to a label."""
    for text in axes.texts:
        if text.get_gid() == "grid":
            text.set_visible(True)
            text.set_visible(not text.get_window_extent(renderer).count_overlaps(taken))


def _points_along(axes: Axes, step: float) -> Floats:
    """Pixels on every curve and marker of the plot, other than its grid."""
    points = [np.empty((0, 2))]
    for line in (each for each in axes.lines if each.get_gid() not in ("grid", "place")):
        corners = line.get_transform().transform(line.get_xydata())
        corners = corners[np.isfinite(corners).all(axis=1)]
        # What is far off the plot would only add steps.
        corners = np.clip(corners, *axes.bbox.padded(step).get_points())
        if line.get_linestyle() == "None":
            points += [corners + step * np.array(to) for to in ((1, 0), (-1, 0), (0, 1), (0, -1))]
        elif len(corners):
            along = np.append(0, np.hypot(*np.diff(corners, axis=0).T).cumsum())
            steps = np.arange(0, along[-1], step)
            points.append(np.column_stack([np.interp(steps, along, each) for each in corners.T]))
    return np.concatenate(points)
