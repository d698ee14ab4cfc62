"""``antq check``."""

from typing import Any

import click

from antq.cli import options
from antq.cli.batch import analyse_all
from antq.cli.inputs import Inputs
from antq.cli.requirements import check_options, take_requirements
from antq.cli.running import Outputs
from antq.report.check_pages import junit_text
from antq.report.files import write_text
from antq.report.output import FORMATS, silence_stdout
from antq.tuning.checks import check, require_checks


@click.command("check")
@options.files
@check_options
@options.threshold
@options.z0
@options.tuning
@options.size
@options.fit
@click.option("--junit", metavar="PATH", help="Also write JUnit XML.")
@options.writing(FORMATS)
@options.reading
def command(files: tuple[str, ...], junit: str | None, **given: Any) -> int:
    """Pass or fail against limits, for CI and production.

    Exits 0 if all pass, 1 if a check fails, and 2 on bad input. What cannot be determined never
    passes. --band, --at and --resonance can be repeated.

    \b
    Examples:
      antq check board.s1p --band 2.4GHz:2.5GHz --min-return-loss 10
      antq check board.s1p --at 868MHz --max-q 30 --min-fbw 1.5%
      antq check lot/*.s1p --baseline golden.s1p --max-shift 0.5%
      antq check lot/*.s1p --spec antenna.toml --junit results.xml
    """
    inputs = Inputs.take(files, given)
    given["spec"], also_read = take_requirements(given, inputs)
    require_checks(given["spec"])
    outputs = Outputs.take(FORMATS, given, reads=[*inputs.paths, *also_read], also=[junit])
    outcome = analyse_all(inputs, check, given)
    if junit:
        write_text(junit, junit_text(outcome.results, outcome.errors))
    try:
        outputs.write(outcome.results, outcome.messages)
    except BrokenPipeError:  # `| head` must not hide the verdict
        silence_stdout()
    return outcome.exit_code
