"""``antq report``."""

from typing import Any

import click

from antq.api.report import study
from antq.checks.verdicts import Checks
from antq.cli import options
from antq.cli.batch import analyse_all
from antq.cli.inputs import Inputs, reading
from antq.cli.paths import OutputPath
from antq.cli.requirements import take_requirements
from antq.cli.running import Gate, running
from antq.writers.pages.checks import verdict
from antq.writers.streams import tell


@click.command(
    "report", cls=Gate, usual="output band max_vswr min_return_loss elements parts shape spec"
)
@click.option(
    "-o", "--output", type=OutputPath("html"), required=True, help="The page to write, or -."
)
@options.of(study)
@options.telling
@reading
def command(**given: Any) -> int:
    """One HTML page with the plots, bands, checks, notes and settings.

    The page is self-contained and needs no network. It exits 1 if a check fails. --elements
    adds a matching network for the bands that are checked.

    \b
    Examples:
      antq report dipole.s1p -o dipole.html
      antq report lot/*.s1p --spec antenna.toml -o lot.html
    """
    with running(Checks, given) as run:
        inputs = Inputs.take(given, run.door)
        given["spec"] = take_requirements(given, inputs, run)
        outcome = analyse_all(inputs, study, given)
        run.finish(outcome)
    if checks := [each for each in outcome.results if isinstance(each, Checks)]:
        tell("note", verdict(checks, len(outcome.errors)))
    return outcome.exit_code
