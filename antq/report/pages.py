"""Which page shows which result."""

from collections.abc import Callable, Sequence
from typing import Any

from antq.report.layout import Page
from antq.report.tuned_pages import bandwidth_page, samples_page, sweep_page
from antq.results import Result

# By the name of the result's class, so that a page costs no import until it is needed.
_PAGES: dict[str, Callable[..., Page]] = {
    "Sweep": sweep_page,
    "Bandwidth": bandwidth_page,
    "Samples": samples_page,
}


def page_of(results: Sequence[Result], **options: Any) -> Page:
    """The pages of these results, one after another."""
    return [item for each in results for item in _PAGES[type(each).__name__](each, **options)]
