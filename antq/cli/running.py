"""The steps that commands share: check the outputs, analyse, and hand to report."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Self

import click

from antq.cli.batch import Analysis, Outcome, analyse_all
from antq.cli.inputs import Inputs
from antq.report.figures import require_plot, write_plot
from antq.report.files import require_writable, write_text
from antq.report.output import Output
from antq.report.spice import spice_text
from antq.results import Result


@dataclass(frozen=True)
class Outputs:
    """The results' destination, and those of the plot and the SPICE file if they are wanted."""

    main: Output
    plot: str | None
    spice: str | None

    @classmethod
    def take(
        cls,
        formats: Sequence[str],
        options: dict[str, Any],
        *,
        reads: Sequence[str | None] = (),
        also: Sequence[str | None] = (),
    ) -> Self:
        """Remove the writing options from ``options``, and refuse now what could not be written."""
        command = click.get_current_context().info_name or ""
        main = Output.choose(command, formats, *map(options.pop, ("format", "output", "show_all")))
        plot, spice = options.pop("plot", None), options.pop("spice", None)
        require_plot(plot)
        require_writable([main.path, plot, spice, *also], reads)
        return cls(main, plot, spice)

    def write(self, results: Sequence[Result], errors: Sequence[str] = ()) -> None:
        """The files go first, so that a closed pipe does not lose them."""
        if results:
            if self.spice:
                write_text(self.spice, spice_text(results))
            if self.plot:
                write_plot(self.plot, results)
            self.main.write(results, errors)


def run_files(
    analyse: Analysis, names: Sequence[str], formats: Sequence[str], options: dict[str, Any]
) -> int:
    """Analyse every trace with the options that are left, write the results, give the exit code."""
    inputs = Inputs.take(names, options)
    outputs = Outputs.take(formats, options, reads=inputs.paths)
    outcome: Outcome = analyse_all(inputs, analyse, options)
    outputs.write(outcome.results, outcome.messages)
    return outcome.exit_code
