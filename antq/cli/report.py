"""``antq report``."""

import sys
from typing import Any

import click

from antq.analysis.report import study
from antq.cli import options
from antq.cli.batch import analyse_all
from antq.cli.inputs import Inputs
from antq.cli.requirements import check_options, take_requirements
from antq.report.check_pages import verdict
from antq.report.figures import require_matplotlib
from antq.report.files import require_writable, write_text
from antq.report.html import html_text
from antq.report.output import tell, tell_notes
from antq.tuning.checks import Checks


@click.command("report")
@options.files
@click.option("-o", "--output", metavar="PATH", required=True, help="The page to write, or -.")
@options.threshold
@options.z0
@click.option("--range", type=options.RANGE, help="Only what lies here, such as 100MHz:200MHz.")
@options.tuning
@options.size
@options.shape
@options.fit
@click.option("--brief", is_flag=True, help="Leave out the circuit and the matching.")
@options.tolerance
@check_options
@options.ladder
@options.debug
@options.reading
def command(files: tuple[str, ...], output: str, **given: Any) -> int:
    """One HTML page with the plots, bands, checks, notes and settings.

    The page is self-contained and needs no network. It exits 1 if a check fails. --elements
    adds a matching network for the bands that are checked.

    \b
    Examples:
      antq report dipole.s1p -o dipole.html
      antq report lot/*.s1p --spec antenna.toml -o lot.html
    """
    inputs = Inputs.take(files, given)
    given["spec"], also_read = take_requirements(given, inputs)
    require_matplotlib()
    require_writable([output], [*inputs.paths, *also_read])
    outcome = analyse_all(inputs, study, given)
    if outcome.results:
        tell_notes(outcome.results)
        if checks := [each for each in outcome.results if isinstance(each, Checks)]:
            tell("note", verdict(checks, len(outcome.errors)))
        page = html_text(outcome.results, outcome.messages)
        if output == "-":
            sys.stdout.buffer.write("".join(page).encode())
        else:
            write_text(output, page)
    return outcome.exit_code
