"""Results for programs: CSV, JSON and Touchstone, in SI units at full precision."""

import json
from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from antq.arrays import chunks
from antq.errors import AntqError
from antq.impedance import to_reflection
from antq.report.text import printable
from antq.results import Result
from antq.version import __version__

SCHEMA = 1


def csv_text(results: Sequence[Result]) -> Iterator[str]:
    """One header, then every row."""
    names = _names(results)
    yield ",".join(names) + "\n"
    for result in results:
        for rows in _rows(result, names, _csv_cell, missing=""):
            yield "\n".join(map(",".join, rows)) + "\n"


def json_text(command: str, results: Sequence[Result], errors: Sequence[str] = ()) -> Iterator[str]:
    """One document, with a row to a line."""
    settings = dict(results[0].settings)
    if models := [model for result in results for model in result.settings.get("models", ())]:
        settings["models"] = models
    head = {"schema": SCHEMA, "command": command, "settings": settings}
    yield json.dumps(head, allow_nan=False)[:-1] + ',\n"rows": ['
    names = _names(results)
    template = "\n{" + ", ".join(f'"{name}": %s' for name in names) + "}"
    separator = ""
    for result in results:
        for rows in _rows(result, names, json.dumps, missing="null"):
            yield separator + ",".join(template % row for row in rows)
            separator = ","
    yield '\n],\n"notes": ' + json.dumps([*notes_of(results), *errors]) + "}\n"


def touchstone_text(results: Sequence[Result]) -> Iterator[str]:
    """A version 1 one-port file of S11, from a result with frequency, R and X."""
    if len(results) != 1:
        raise AntqError(
            f"a Touchstone file holds one trace, and there are {len(results)}: pick one with "
            "--trace, or write CSV"
        )
    columns = results[0].columns()
    reference = float(results[0].settings.get("z0") or 50.0)
    with np.errstate(all="ignore"):
        s11 = to_reflection(columns["r_ohm"] + 1j * columns["x_ohm"], reference)
    if not np.isfinite(s11).all():
        raise AntqError(f"Z is exactly -{reference:g} ohm in a row, which has no S11: change --z0")
    source = printable(columns["source"][0]).encode("ascii", "backslashreplace").decode()
    yield f"! Written by antq {__version__} from {source}\n# Hz S RI R {reference!r}\n"
    table = np.column_stack([columns["frequency_hz"], s11.real, s11.imag])
    for rows in chunks(len(table)):
        yield "".join(f"{f!r} {re!r} {im!r}\n" for f, re, im in table[rows].tolist())


def notes_of(results: Sequence[Result]) -> list[str]:
    """Each note once, after the name of its source."""
    notes = []
    for result in results:
        source = result.columns().get("source")
        prefix = f"{source[0]}: " if source is not None and source.size and source[0] else ""
        notes += [prefix + note for note in result.notes]
    return list(dict.fromkeys(notes))


def _names(results: Sequence[Result]) -> list[str]:
    return list(dict.fromkeys(name for result in results for name in result.columns()))


def _rows(
    result: Result, names: list[str], quote: Callable[[str], str], missing: str
) -> Iterator[Iterator[tuple[str, ...]]]:
    columns, count = result.columns(), len(result)
    for rows in chunks(count) if count else ():
        parts = (columns[name] if name in columns else np.full(count, np.nan) for name in names)
        yield zip(*(_cells(part[rows], quote, missing) for part in parts), strict=True)


def _cells(values: NDArray[Any], quote: Callable[[str], str], missing: str) -> list[str]:
    items = values.tolist()
    if values.dtype == object:
        quoted = {text: quote(text) for text in set(items)}
        return [quoted[text] for text in items]
    if values.dtype == bool:
        return ["true" if item else "false" for item in items]
    cells = list(map(repr, items))
    for k in np.flatnonzero(~np.isfinite(values)).tolist():
        cells[k] = missing
    return cells


def _csv_cell(text: str) -> str:
    text = printable(text)
    if text.lstrip().startswith(("=", "+", "-", "@")):
        text = "'" + text  # or a spreadsheet would run it as a formula
    if any(mark in text for mark in '",;') and not _is_flags(text):
        text = '"' + text.replace('"', '""') + '"'
    return text


def _is_flags(text: str) -> bool:
    """Semicolons are quoted for the spreadsheets that split on them, except between flags."""
    return text.replace(";", "").replace("-", "").isalpha()
