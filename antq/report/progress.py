"""A progress bar, on a terminal and for long work only."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager

_PATIENCE_SECONDS = 0.7


@contextmanager
def progress_bar(what: str) -> Iterator[Callable[[int, int], None]]:
    """A function to call with the steps done and the steps in all."""
    start, bar = time.monotonic(), None

    def update(done: int, total: int) -> None:
        nonlocal bar
        if (
            bar is None
            and done < total
            and time.monotonic() > start + _PATIENCE_SECONDS
            and sys.stderr.isatty()
        ):
            from rich import progress
            from rich.console import Console

            columns = (
                progress.BarColumn(),
                progress.MofNCompleteColumn(),
                progress.TimeRemainingColumn(),
            )
            bar = progress.Progress(
                what, *columns, console=Console(stderr=True), transient=True, redirect_stdout=False
            )
            stack.enter_context(bar).add_task(what)
        if bar is not None:
            bar.update(bar.task_ids[0], completed=done, total=total)

    with ExitStack() as stack:
        yield update
