"""Figures: their style, and saving them. matplotlib is imported only when one is drawn."""

import io
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

from antq.errors import AntqError, import_extra
from antq.report.files import replacing
from antq.report.pages import resolve, view_of
from antq.results import Result

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_KINDS = ("png", "svg", "pdf")
_PANEL_INCHES = (6.0, 5.4)
_STYLE = {
    "font.size": 10,
    "axes.grid": True,
    "grid.color": "0.9",
    "grid.linewidth": 0.6,
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "legend.fontsize": 9,
    "legend.frameon": False,
    "lines.linewidth": 1.4,
    "savefig.dpi": 200,
    "svg.hashsalt": "antq",  # so that the same plot is the same file
    "pdf.fonttype": 42,  # journals refuse Type 3 fonts
}


def require_plot(path: str | None) -> None:
    """Refuse, before any work is done, a plot that could not be written."""
    if path is not None:
        if Path(path).suffix.lower()[1:] not in _KINDS:
            raise AntqError(f"{path}: a plot's name must end in .png, .svg or .pdf")
        require_matplotlib()


def require_matplotlib() -> Any:
    """The module, or the error that says how to install it."""
    return import_extra("matplotlib", extra="plot", purpose="drawing a plot")


def write_plot(path: str, results: Sequence[Result]) -> None:
    """All the panels of these results side by side, with several results overlaid."""
    with _styled(), replacing(path) as temporary:
        figure = draw(results, view_of(results[0]).panels)
        kind = Path(path).suffix.lower()[1:]
        figure.savefig(temporary, format=kind, metadata={"Date": None} if kind == "svg" else None)


def svg_panels(results: Sequence[Result]) -> list[bytes]:
    """Each panel on its own, so that a narrow page can stack them."""
    pictures = []
    with _styled():
        for panel in view_of(results[0]).panels:
            if (figure := draw(results, [panel])).axes:
                stream = io.BytesIO()
                figure.savefig(stream, format="svg", metadata={"Date": None, "Creator": None})
                pictures.append(stream.getvalue())
    return pictures


def draw(results: Sequence[Result], panels: Sequence[str]) -> "Figure":
    """A figure that needs no display. A panel that has nothing to draw takes no room."""
    from matplotlib.figure import Figure

    width, height = _PANEL_INCHES
    figure = Figure(figsize=(width * len(panels), height), layout="constrained")
    parts = figure.subfigures(1, len(panels), squeeze=False)[0]
    for panel, part in zip(panels, parts, strict=True):
        resolve(panel)(part, results)
    drawn = [panel for panel, part in zip(panels, parts, strict=True) if part.axes]
    return draw(results, drawn) if 0 < len(drawn) < len(panels) else figure


@contextmanager
def _styled() -> Iterator[None]:
    with require_matplotlib().rc_context(_STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # in a file's name
        yield
