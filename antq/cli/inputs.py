"""The files on the command line, and how to read them."""

import sys
from collections.abc import Sequence
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Any, Self

import click

from antq.impedance import Trace
from antq.loaders.efficiency import load_efficiency
from antq.loaders.fixture import load_fixture
from antq.loaders.load import Source, load_one, load_traces
from antq.loaders.raw import Hints
from antq.tuning.deembed import deembed

_CABLE = ("delay", "cable_length", "velocity_factor", "cable_loss", "cable_z0")


@dataclass(frozen=True)
class Inputs:
    """File names, with ``-`` for standard input, and the options for reading them."""

    names: tuple[str, ...]
    hints: Hints
    trace: str | None
    plane: dict[str, Any]  # the options of deembed that were given
    paths: tuple[str | None, ...]  # every file that is read, none of which may be overwritten
    jobs: int | None

    @classmethod
    def take(cls, names: Sequence[str], options: dict[str, Any]) -> Self:
        """Remove the reading options from a command's ``options``."""
        require_input(names, "FILE")
        hints = Hints(**{each.name: options.pop(each.name) for each in fields(Hints)})
        plane = {name: value for name in _CABLE if (value := options.pop(name)) is not None}
        standard, fixture = options.pop("delay_from"), options.pop("deembed")
        if standard:
            plane["delay_from"] = load_one(standard, Hints())
        if fixture:
            plane["fixture"] = load_fixture(fixture)
        names = tuple(names) or ("-",)
        table = options.get("efficiency")
        if isinstance(table, Path):
            options["efficiency"] = load_efficiency(table)
        table_path = str(table) if isinstance(table, Path) else None
        paths = (*names, standard, fixture, table_path, options.get("shape"))
        return cls(names, hints, options.pop("trace"), plane, paths, options.pop("jobs"))

    def read(self, name: str) -> list[Trace]:
        """The traces of one input, at the antenna's own reference plane."""
        return list(map(self.move_plane, load_traces(source_of(name), self.hints, self.trace)))

    def move_plane(self, trace: Trace) -> Trace:
        """The trace without the cable and the fixture, if any was given."""
        return deembed(trace, **self.plane) if self.plane else trace


def source_of(name: str) -> Source:
    """A path, or standard input for ``-``."""
    return sys.stdin.buffer if name == "-" else name


def require_input(given: object, what: str) -> None:
    """With nothing named and a terminal on standard input, give the usage and do not wait."""
    if not given and (sys.stdin is None or sys.stdin.isatty()):
        raise click.UsageError(f"give a {what}, or pipe one in.", click.get_current_context())
