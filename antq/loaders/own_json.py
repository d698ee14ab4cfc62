"""antq's own JSON output, read back."""

import json

import numpy as np

from antq.errors import AntqError
from antq.loaders.raw import Hints, Rows, line_error

_NAMES = ("frequency_hz", "r_ohm", "x_ohm")


def looks_like_json(lines: list[str]) -> bool:
    """Whether the text opens a JSON object."""
    return next(line for line in lines if line.strip()).lstrip().startswith("{")


def read_json(lines: list[str], name: str, hints: Hints) -> list[Rows]:
    """The rows of a document, which count as lines 1, 2, … in messages."""
    try:
        document = json.loads("\n".join(lines))
    except json.JSONDecodeError as error:
        raise line_error(error.lineno, f"it is not whole JSON ({error.msg})") from None
    except (RecursionError, ValueError):
        raise AntqError("it is not JSON that antq wrote") from None
    try:
        rows = document["rows"]
        table = np.array([[row[key] for key in _NAMES] for row in rows], dtype=float)
        frequency, z = table[:, 0], table[:, 1] + 1j * table[:, 2]
        keys = {"source": [str(row.get("source", "")) for row in rows]}
    except (KeyError, TypeError, ValueError, IndexError, OverflowError):
        raise AntqError(f'its JSON has no "rows" with the numbers {", ".join(_NAMES)}') from None
    return [Rows(frequency, z, np.arange(1, len(rows) + 1), hints.reference or 50.0, keys=keys)]
