"""The efficiency with its interval, and the two Qs that it comes from."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Patch

from antq.loss.efficiency import Efficiency
from antq.writers.plots import drawing
from antq.writers.plots.canvas import Canvas
from antq.writers.plots.drawing import BLACK, BLUE, DASHED, DOTTED, ORANGE, Overlay
from antq.writers.plots.marks import places

_OTHER = {"cap": "$Q_Z$ under the cap", "lossless": "$Q_Z$ of the model"}
# Up to this many rows are separate frequencies, which get markers and error bars.
_FEW = 8
# The axis reaches no further than this, in percent, however wild the flagged rows are.
_LOWEST, _HIGHEST = -25, 125
_SHADE = 0.2


def draw_efficiency(canvas: Canvas, results: Sequence[Efficiency]) -> None:
    """The Qs above, and the efficiency below. Flagged rows are dotted, and have no interval."""
    top, bottom = canvas.stacked()
    scale = canvas.frequency_axis(bottom, np.concatenate([r.frequency_hz for r in results]))
    styles = drawing.overlays(results)
    for result, overlay in zip(results, styles, strict=True):
        f = result.frequency_hz / scale
        few: dict[str, Any] = {"marker": "o", "markersize": 4} if len(result) < _FEW else {}
        top.plot(f, result.q_antenna, **overlay.style(BLACK) | few)
        top.plot(f, result.q_other, **overlay.style(ORANGE, DASHED) | few)
        _draw_one(bottom, scale, result, overlay)
    qs = [q for result in results for q in (result.q_antenna, result.q_other)]
    drawing.fit_log_axis(top, np.concatenate(qs))
    top.set_ylabel("$Q_Z$")
    bottom.set_ylabel("Radiation efficiency (%)")
    low, high = bottom.get_ylim()
    if low < _HIGHEST and high > _LOWEST:
        bottom.set_ylim(max(min(low, 0), _LOWEST), min(high, _HIGHEST))
    if not any(np.isfinite(result.efficiency).any() for result in results):
        bottom.set_ylim(0, 100)
        words = "Not known at any frequency: see the table's flags"
        bottom.text(0.5, 0.5, words, ha="center", transform=bottom.transAxes)
    keys: dict[str, Any] = {}
    if canvas.is_whole:
        keys["$Q_Z$ of the antenna"] = drawing.key(BLACK)
        keys[_OTHER[results[0].method]] = drawing.key(ORANGE, DASHED)
    keys |= _keys(results) | places.show([top, bottom], canvas.places, scale)
    drawing.name_results(canvas, top, styles, keys)


def _keys(results: Sequence[Efficiency]) -> dict[str, Any]:
    """The legend's entries for the lower plot: only what is drawn there, as it is drawn."""
    keys: dict[str, Any] = {}
    for result in results:
        is_sound, is_known = result.flags == "", np.isfinite(result.efficiency)
        is_few = len(result) < _FEW
        if (is_sound & is_known).any():
            keys["efficiency"] = drawing.key(BLUE, "", marker="o") if is_few else drawing.key(BLUE)
        if (is_sound & np.isfinite(result.efficiency_high - result.efficiency_low)).any():
            keys["95% interval"] = Patch(color=BLUE, alpha=_SHADE, linewidth=0)
        if (~is_sound & is_known).any():
            hollow = drawing.key(BLUE, "", marker="o", fillstyle="none")
            keys["efficiency, flagged"] = hollow if is_few else drawing.key(BLUE, DOTTED)
    return keys


def _draw_one(axes: Axes, scale: float, result: Efficiency, overlay: Overlay) -> None:
    f, is_sound = result.frequency_hz / scale, result.flags == ""
    value, low, high = (
        np.where(is_sound, 100 * each, np.nan)
        for each in (result.efficiency, result.efficiency_low, result.efficiency_high)
    )
    style = overlay.style(BLUE, marked=True)
    colour = style["color"]
    if len(result) < _FEW:
        axes.margins(x=0.05)
        axes.plot(f, 100 * result.efficiency, "o", color=colour, fillstyle="none")
        axes.plot(f, value, "o", color=colour)
        axes.vlines(f, low, high, color=colour, alpha=_SHADE, linewidth=6)
        return
    axes.plot(f, 100 * result.efficiency, **overlay.style(BLUE, DOTTED))
    axes.plot(f, value, **style)
    axes.fill_between(f, low, high, color=colour, alpha=_SHADE, linewidth=0)
