"""How each kind of result is shown. A new command adds one entry here."""

import importlib
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from antq.report.layout import Page
from antq.results import Result


@dataclass(frozen=True)
class View:
    """Functions are named as ``module:function`` in this package, and imported when used."""

    title: str
    page: str
    # Each draws one panel: function(figure, results).
    panels: tuple[str, ...] = ()
    # Whether the page function takes all the results at once, and the number of bad files.
    together: bool = False


# By the name of the result's class.
VIEWS = {
    "Checks": View("Checks", "check_pages:checks_page", together=True),
    "Bandwidth": View(
        "Resonances and bands",
        "tuned_pages:bandwidth_page",
        ("band_plots:draw_vswr", "band_plots:draw_smith"),
    ),
    "Sweep": View("Q across the sweep", "tuned_pages:sweep_page", ("sweep_plots:draw_sweep",)),
    "Circuit": View(
        "Equivalent circuit", "circuit_pages:circuit_page", ("circuit_plots:draw_circuit",)
    ),
    "Potential": View(
        "What matching can gain", "circuit_pages:potential_page", ("circuit_plots:draw_potential",)
    ),
    "Network": View(
        "Matching network", "circuit_pages:network_page", ("circuit_plots:draw_network",)
    ),
    "Simulation": View(
        "Simulation", "field_pages:simulation_page", ("field_plots:draw_simulation",)
    ),
    "ShapeBounds": View("Shape", "shape_pages:shape_page", ("shape_plots:draw_shape",)),
    "Limits": View("Limits", "limit_pages:limits_page", ("limit_plots:draw_limits",)),
    "Directivity": View(
        "Directivity",
        "limit_pages:directivity_page",
        ("limit_plots:draw_directivity", "limit_plots:draw_weights"),
    ),
    "Samples": View("Samples", "tuned_pages:samples_page"),
}


def view_of(result: Result) -> View:
    """The view of this kind of result."""
    return VIEWS[type(result).__name__]


def resolve(name: str) -> Any:
    """The function that a view names."""
    module, _, function = name.partition(":")
    return getattr(importlib.import_module(f"antq.report.{module}"), function)


def page_of(results: Sequence[Result], *, show_all: bool, errors: int = 0) -> Page:
    """The page of some results of one kind."""
    view = view_of(results[0])
    build = resolve(view.page)
    if view.together:
        return list(build(results, show_all=show_all, errors=errors))
    return [item for result in results for item in build(result, show_all=show_all)]
