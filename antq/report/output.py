"""Results to where the user asked for them, and notes to standard error."""

import os
import sys
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TextIO

from antq.errors import AntqError
from antq.report.data import csv_text, json_text, notes_of, touchstone_text
from antq.report.files import write_text
from antq.report.layout import terminal_lines, wrap
from antq.report.markdown import markdown_text
from antq.report.pages import page_of
from antq.report.text import printable
from antq.results import Result

FORMATS = ("table", "csv", "json", "markdown")
IMPEDANCE_FORMATS = (*FORMATS, "touchstone")
_MOST_NOTES = 20
_EXTENSIONS = {
    ".txt": "table",
    ".csv": "csv",
    ".json": "json",
    ".md": "markdown",
    ".s1p": "touchstone",
}


@dataclass(frozen=True)
class Output:
    """Where results go, and in what form."""

    command: str
    format: str
    path: str | None
    show_all: bool

    @classmethod
    def choose(
        cls,
        command: str,
        formats: Sequence[str],
        asked: str | None,
        path: str | None,
        show_all: bool,
    ) -> "Output":
        """The format asked for, or else the one of the path's extension, or else the table."""
        path = None if path == "-" else path
        if asked is None and path is not None:
            asked = _EXTENSIONS.get(Path(path).suffix.lower())
            if asked not in formats:
                known = ", ".join(end for end, name in _EXTENSIONS.items() if name in formats)
                raise AntqError(f"{path}: its extension gives no format: use {known}, or --format")
        return cls(command, asked or "table", path, show_all)

    def write(self, results: Sequence[Result], errors: Sequence[str] = ()) -> None:
        """Print the notes, then write the results."""
        tell_notes(results)
        parts = self._text(results, errors)
        if self.path is None:
            sys.stdout.writelines(parts)
            sys.stdout.flush()
        else:
            write_text(self.path, parts)

    def _text(self, results: Sequence[Result], errors: Sequence[str]) -> Iterable[str]:
        if self.format == "csv":
            return csv_text(results)
        if self.format == "json":
            return json_text(self.command, results, errors)
        if self.format == "touchstone":
            return touchstone_text(results)
        page = page_of(results, show_all=self.show_all, errors=len(errors))
        if self.format == "markdown":
            return markdown_text(page, list(errors))
        to_file = self.path is not None
        unicode = to_file or (sys.stdout.encoding or "").lower().startswith("utf")
        lines = terminal_lines(page, unicode=unicode, bold=not to_file and _styled(sys.stdout))
        return (line + "\n" for line in lines)


def tell_notes(results: Sequence[Result]) -> None:
    """The notes on standard error. Those of a large lot would bury its results, so they stop."""
    notes = notes_of(results)
    for note in notes[:_MOST_NOTES]:
        tell("note", note)
    if len(notes) > _MOST_NOTES:
        tell("note", f"{len(notes) - _MOST_NOTES:,} more notes are in --format json")


def tell(kind: str, message: str) -> None:
    """One message on standard error: wrapped for a person, and on one line for a log."""
    if sys.stderr.isatty():
        lines = wrap(f"{kind}: {message}", rest="  ")
        if _styled(sys.stderr):
            colour = 31 if kind == "error" else 33
            lines[0] = f"\x1b[{colour}m{kind}\x1b[0m{lines[0][len(kind) :]}"
    else:
        lines = [f"{kind}: {printable(message)}"]
    print(*lines, sep="\n", file=sys.stderr)


def _styled(stream: TextIO) -> bool:
    return stream.isatty() and not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb"


def silence_stdout() -> None:
    """After a closed pipe: Python flushes standard output again at exit, and would complain."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
