"""The files on the command line, and how to read them."""

import sys
from collections.abc import Sequence
from dataclasses import dataclass, fields
from typing import Any, Self

import click

from antq.impedance import Trace
from antq.loaders.load import Source, load_traces
from antq.loaders.raw import Hints


@dataclass(frozen=True)
class Inputs:
    """File names, with ``-`` for standard input, and the options for reading them."""

    names: tuple[str, ...]
    hints: Hints
    trace: str | None

    @classmethod
    def take(cls, names: Sequence[str], options: dict[str, Any]) -> Self:
        """Remove the reading options from a command's ``options``."""
        if not names and (sys.stdin is None or sys.stdin.isatty()):
            raise click.UsageError("give a FILE, or pipe one in.", click.get_current_context())
        hints = Hints(**{each.name: options.pop(each.name) for each in fields(Hints)})
        return cls(tuple(names) or ("-",), hints, options.pop("trace"))

    def read(self, name: str) -> list[Trace]:
        """The traces of one input."""
        return load_traces(source_of(name), self.hints, self.trace)


def source_of(name: str) -> Source:
    """A path, or standard input for ``-``."""
    return sys.stdin.buffer if name == "-" else name
