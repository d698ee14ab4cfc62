"""A progress bar, on a terminal and for long work only."""

import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from antq.writers.streams import is_terminal

_PATIENCE_SECONDS = 0.7


class _Bar:
    """It appears by a timer, since a single step can be the whole of a long wait."""

    def __init__(self, what: str) -> None:
        self._what, self._done, self._total = what, 0, 1
        self._timer: threading.Timer | None = None
        self._shown: Any = None

    def update(self, done: int, total: int) -> None:
        self._done, self._total = done, total
        if self._shown is not None:
            self._shown.update(self._shown.task_ids[0], **self._counts())
        elif self._timer is None and done < total and is_terminal(sys.stderr):
            self._timer = threading.Timer(_PATIENCE_SECONDS, self._show)
            self._timer.daemon = True
            self._timer.start()

    def close(self) -> None:
        if self._timer is not None:
            self._timer.cancel()
            self._timer.join()
        if self._shown is not None:
            self._shown.stop()

    def _counts(self) -> dict[str, Any]:
        """With no total, the bar pulses."""
        return {"completed": self._done, "total": self._total if self._total > 1 else None}

    def _show(self) -> None:
        from rich import progress
        from rich.console import Console

        class Count(progress.ProgressColumn):
            """rich's own would show a single long step as "0/?"."""

            def render(self, task: progress.Task) -> str:
                return f"{task.completed:,.0f}/{task.total:,.0f}" if task.total else ""

        shown = progress.Progress(
            self._what,
            progress.BarColumn(),
            Count(),
            progress.TimeElapsedColumn(),
            progress.TimeRemainingColumn(),
            console=Console(stderr=True),
            transient=True,
            redirect_stdout=False,
        )
        shown.add_task(self._what, **self._counts())
        shown.start()
        self._shown = shown


@contextmanager
def progress_bar(what: str) -> Iterator[Callable[[int, int], None]]:
    """A function to call with the steps done and the steps in all. The first call starts it."""
    bar = _Bar(what)
    try:
        yield bar.update
    finally:
        bar.close()
