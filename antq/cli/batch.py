"""Running an analysis over every trace of every file, and writing what comes of it."""

from collections.abc import Callable, Sequence
from typing import Any

import click

from antq.cli.inputs import Inputs
from antq.errors import AntqError
from antq.report.files import require_writable
from antq.report.output import Output, tell
from antq.results import Result


def take_output(formats: Sequence[str], options: dict[str, Any]) -> Output:
    """Remove the writing options from a command's ``options``."""
    command = click.get_current_context().info_name or ""
    asked = (options.pop(name) for name in ("format", "output", "show_all"))
    return Output.choose(command, formats, *asked)


def run_files(
    analyse: Callable[..., Result],
    names: Sequence[str],
    formats: Sequence[str],
    options: dict[str, Any],
) -> int:
    """Call ``analyse(trace, **options)`` for each trace, and give the exit code."""
    inputs, output = Inputs.take(names, options), take_output(formats, options)
    require_writable([output.path], [*inputs.names, *inputs.also_read])
    results, errors = [], []
    for name in inputs.names:
        try:
            results += [analyse(trace, **options) for trace in inputs.read(name)]
        except AntqError as error:
            if "--debug" in click.get_current_context().meta.get("arguments", ()):
                raise
            errors.append(str(error))
            tell("error", str(error))
    if results:
        output.write(results, errors)
    return 2 if errors else 0
