"""The input impedance in the printed output of NEC-2 (nec2c, 4nec2) and NEC-4."""

import re

import numpy as np

from antq.errors import AntqError
from antq.loaders.raw import Hints, Rows, line_error, to_hertz

_HEADING = "ANTENNA INPUT PARAMETERS"
_FREQUENCY = re.compile(r"FREQUENCY\s*[=:]\s*(\d*[.,]\d+E[-+]\d\d)\s*MHZ")
# The fields are of fixed width, so a minus sign may touch the number before it.
_NUMBER = re.compile(r"[-+]?(?:\d[.,]\d+E[-+]\d\d|NAN|INF)")
_SOURCE = re.compile(r"\s*(\d+)\s*\*?\s+(\d+)\s*\*?(?=[-\s])")


def looks_like_nec(lines: list[str]) -> bool:
    """Whether this is NEC's printout, with or without its banner."""
    head = "\n".join(lines[:5000]).upper()
    return "NUMERICAL ELECTROMAGNETICS CODE" in head[:4000] or f"- {_HEADING} -" in head


def read_nec(lines: list[str], name: str, hints: Hints) -> list[Rows]:
    """One trace for each voltage source."""
    found: dict[str, list[tuple[float, complex, int]]] = {}
    frequency, frequency_line, since_heading = None, 0, None
    for number, line in enumerate(lines, 1):
        text = line.upper()
        if match := _FREQUENCY.search(text):
            frequency, frequency_line = float(match[1].replace(",", ".")), number
        elif _HEADING in text:
            since_heading = 0
        elif since_heading is not None and (source := _SOURCE.match(text)):
            values = [float(v.replace(",", ".")) for v in _NUMBER.findall(text, source.end())]
            if len(values) != 9 or frequency is None:
                raise line_error(number, "this row of input parameters is cut off: run NEC again")
            label = f"tag {source[1]} segment {source[2]}"
            found.setdefault(label, []).append((frequency, complex(*values[4:6]), number))
            since_heading += 1
            frequency_line = 0
        elif since_heading and text.strip():
            since_heading = None
    if not found:
        raise AntqError(
            f"this NEC output has no {_HEADING}: the deck needs a voltage source (EX 0) "
            "and an XQ or RP card"
        )
    if frequency_line:
        raise line_error(frequency_line, "the output stops before this frequency's impedance")
    notes = ["several sources are driven at once: each trace is an active impedance"]
    traces = []
    for label, rows in found.items():
        megahertz, z, numbers = map(np.array, zip(*rows, strict=True))
        trace = Rows(to_hertz(megahertz, 1e6), z, numbers, hints.reference or 50.0)
        if len(found) > 1:
            trace.label, trace.notes = label, notes[:]
        traces.append(trace)
    return traces
