"""Tables with named columns: which columns make up which trace."""

from bisect import bisect
from dataclasses import dataclass, replace

import numpy as np

from antq.arrays import Floats
from antq.errors import AntqError
from antq.loaders.blocks import find_blocks
from antq.loaders.cells import Cells
from antq.loaders.headings import Heading
from antq.loaders.lines import split_cells
from antq.loaders.numbers import require_whole_last_number
from antq.loaders.preamble import Preamble, read_preamble, variations
from antq.loaders.quantities import Column, Parts
from antq.loaders.raw import Hints, Rows, excerpt, line_error, to_hertz
from antq.loaders.roles import ROLES, find_roles, listed
from antq.units import FREQUENCY_UNITS


@dataclass(eq=False)
class _Group:
    """The columns that share a frequency column, a port and a label."""

    cells: Cells
    frequency_hz: Floats
    port: int | None
    label: str
    parts: Parts
    others: dict[int, str]  # the names of the columns that hold no data, by place


def read_table(lines: list[str], name: str, hints: Hints) -> list[Rows]:
    """Every trace in a table."""
    notes: list[str] = []
    blocks = find_blocks(lines, notes)
    last = blocks[-1]
    if last.lines[-1] == len(lines) and not lines[-1][-1].isspace():
        ends = [split_cells(row, last.delimiter)[-1] for row in last.rows[-20:]]
        require_whole_last_number(ends, len(lines))
    found: list[_Group] = []
    doubts = []
    for block, variation in zip(blocks, variations([b.preamble for b in blocks]), strict=True):
        try:
            headings = find_roles(block, hints)
        except AntqError as doubt:
            doubts.append(doubt)
            continue
        # What the top of the file says holds for every block that does not say otherwise.
        preamble = read_preamble(block.preamble + blocks[0].preamble[:100])
        found += _groups(Cells(block, hints), headings, variation, preamble)
    groups = _joined(found)
    if not groups:
        raise doubts[0]
    notes += [f"one block is not used ({str(doubt).partition('. ')[0]})" for doubt in doubts]

    ports = sorted({group.port or 1 for group in groups})
    if hints.port is not None and hints.port not in ports:
        raise AntqError(f"there is no port {hints.port}: it has {', '.join(map(str, ports))}")
    traces = []
    for group in groups:
        if hints.port in (None, group.port or 1) and (read := group.parts.read()):
            label = [f"port {group.port or 1}"] * (len(ports) > 1) + [group.label]
            traces.append(_rows(group, *read, " ".join(filter(None, label)), notes))
    if not traces:
        raise _incomplete(groups[0])
    with_phase = {rows.lines[0] for rows in traces if np.iscomplexobj(rows.values)}
    # A VSWR beside R and X is the same trace again, unless it belongs to another port or block.
    traces = [
        rows
        for rows in traces
        if np.iscomplexobj(rows.values) or len(ports) > 1 or rows.lines[0] not in with_phase
    ]
    if len(traces) == 1 and len(ports) == 1:
        traces[0].label = ""
    return traces


def _groups(
    cells: Cells, headings: list[Heading], variation: str, preamble: Preamble
) -> list[_Group]:
    data = [k for k, h in enumerate(headings) if h.is_data and cells.sample(k)]
    # A column such as "SWR" may hold only "?". It is read only if nothing better is there.
    better = [k for k in data if headings[k].part in ("re", "im")]
    if {headings[k].part for k in better} == {"re", "im"}:
        data = [k for k in data if headings[k].quantity not in ("vswr", "rl")]
    if not data:
        raise line_error(cells.block.lines[0], "its impedance columns are empty")
    clocks = [k for k, h in enumerate(headings) if h.quantity == "f"]
    references = [k for k, h in enumerate(headings) if h.quantity == "z0" and cells.sample(k)]
    cells.load([*clocks, *data, *references])

    def column(k: int) -> Column:
        values, heading = cells.numbers(k), headings[k]
        written = cells.units.get(k, "")
        if written == "db" and heading.part in ("", "mag"):
            heading = replace(heading, part="db")
        elif written in ("deg", "°", "rad"):
            heading = replace(heading, part="angle", unit="rad" if written == "rad" else "deg")
        return Column(heading, k, values * heading.scale)

    # Side-by-side traces each have a frequency column of their own, to their left unless the
    # table ends with one.
    leading = clocks[0] < data[0] or clocks[-1] < data[-1]
    stray = [h for h in headings if not h.quantity and h.part == "angle"]
    if any(h.part in ("im", "angle") for h in headings if h.is_data):
        stray = []
    others = {k: h.text for k, h in enumerate(cells.block.headings) if h.text}
    others = {k: others[k] for k in others if k >= len(headings) or not headings[k].is_data}
    axes: dict[int, tuple[Floats, list[str]]] = {}
    groups: list[_Group] = []
    for k in data:
        clock = clocks[max(bisect(clocks, k) - leading, 0)]
        if clock not in axes:
            said: list[str] = []
            axes[clock] = frequency_column(cells, clock, headings[clock], preamble, said), said
        frequency, notes = axes[clock][0], axes[clock][1][:]
        notes += [
            f"{excerpt(h.text)} is not used, since it does not say what it is the angle of: "
            "name it with --columns, as s_deg or z_deg"
            for h in stray[:1]
        ]
        found = column(k)
        heading = found.heading
        own = [
            c
            for c in references
            if headings[c].label in ("", heading.label)
            and headings[c].port in (None, heading.port or 1)
        ]
        own.sort(key=lambda c: (c < k, abs(c - k)), reverse=True)
        nearest = {headings[c].part: c for c in own}
        columns = {("z0", part): column(c) for part, c in nearest.items()}
        columns[heading.quantity, heading.part] = found
        parts = Parts(columns, preamble, len(headings), clock, cells.hints, notes)
        label = " ".join(filter(None, [heading.label, variation]))
        groups.append(_Group(cells, frequency, heading.port, label, parts, others))
    return _joined(groups)


def _joined(groups: list[_Group]) -> list[_Group]:
    """Join each group to one that lacks its parts, as when dB and phase come in two blocks."""
    joined = []
    namesakes: dict[tuple[str, int], list[_Group]] = {}
    for new in groups:
        roles = {key for key in new.parts.columns if key[0] != "z0"}
        others = namesakes.setdefault((new.label, new.port or 1), [])
        for group in others:
            if roles.isdisjoint(group.parts.columns) and np.array_equal(
                group.frequency_hz, new.frequency_hz, equal_nan=True
            ):
                group.parts.columns = new.parts.columns | group.parts.columns
                break
        else:
            others.append(new)
            joined.append(new)
    return joined


def frequency_column(
    cells: Cells, column: int, heading: Heading, preamble: Preamble, notes: list[str]
) -> Floats:
    values, given = cells.numbers(column), cells.hints.frequency_unit
    if np.nan_to_num(values.imag).any():
        raise AntqError(f"the frequency column {excerpt(heading.text)} holds complex numbers")
    values = values.real  # numpy writes every column of a complex array as complex
    if cells.units.get(column) == "hz":
        return to_hertz(values, 1.0)
    if given and heading.unit and heading.unit != given.lower():
        notes.append(f"--frequency-unit {given} overrides the file's own")
    unit = (given or heading.unit).lower()
    if not unit and (unit := preamble.frequency_unit):
        notes.append("the frequency unit is taken from the text above the table")
    if not unit:
        finite = values[np.isfinite(values)]
        if finite.max(initial=0) < 1e5 or np.median(finite) < 1e5:
            raise AntqError(
                f"the column {excerpt(heading.text)} has no unit, and its values (up to "
                f"{finite.max(initial=0):g}) do not show one: add --frequency-unit MHz "
                "(or Hz, kHz, GHz)"
            )
        notes.append("its frequencies have no unit: read as Hz (see --frequency-unit)")
    return to_hertz(values, FREQUENCY_UNITS[unit or "hz"])


def _rows(group: _Group, values: Floats, reference: float, label: str, notes: list[str]) -> Rows:
    cells, frequency = group.cells, group.frequency_hz
    block = cells.block
    rows = Rows(frequency, values, np.array(block.lines), reference, label)
    rows.notes = notes + group.parts.notes
    used = {group.parts.frequency_index, *(c.index for c in group.parts.columns.values())}
    others = {k: text for k, text in group.others.items() if k not in used}
    if not (np.diff(frequency) > 0).all():
        rows.keys = {text: cells.text(k) for k, text in list(others.items())[:20]}
    elif source := [k for k, text in others.items() if text.lower() == "source"]:
        rows.keys = {"source": cells.text(source[0])}
    quantities = {quantity for quantity, _ in group.parts.columns}
    if block.has_transfer and "s" not in quantities:
        if "z" in quantities:
            rows.notes.append("Z11 of a multiport is the impedance with the other ports open")
        elif "y" in quantities:
            rows.notes.append("Y11 of a multiport is the admittance with the other ports shorted")
    return rows


def _incomplete(group: _Group) -> AntqError:
    headings = [column.heading for column in group.parts.columns.values()]
    what = "phase only" if {h.part for h in headings} == {"angle"} else "half of a complex value"
    return AntqError(
        f"it holds {what} ({listed(headings)}). Export Touchstone (.s1p), or both parts: "
        f"real and imaginary, or magnitude and phase. If both are there, add {ROLES}"
    )
