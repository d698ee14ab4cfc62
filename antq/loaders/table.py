"""Tables with named columns: which columns make up which trace."""

import re
from dataclasses import dataclass, replace

import numpy as np

from antq.arrays import Floats
from antq.errors import AntqError
from antq.loaders.blocks import Block, find_blocks, split_cells
from antq.loaders.cells import Cells
from antq.loaders.headings import Heading, parse_heading
from antq.loaders.numbers import is_number, require_whole_last_number
from antq.loaders.quantities import Column, Parts
from antq.loaders.raw import Hints, Rows, excerpt, line_error, to_hertz
from antq.units import FREQUENCY_UNITS

_ROLES = "--columns f,r,x (ohms), f,s_re,s_im, f,s_db,s_deg or f,s_db, with - for a column to skip"
_ASSIGNMENT = re.compile(r"([^\s={;,]+)\s*=\s*([^;},]+)")


@dataclass(eq=False)
class _Group:
    """The columns that share a frequency column, a port and a label."""

    cells: Cells
    frequency_hz: Floats
    port: int | None
    label: str
    parts: Parts


def read_table(lines: list[str], name: str, hints: Hints) -> list[Rows]:
    """Every trace in a table."""
    notes: list[str] = []
    blocks = find_blocks(lines, notes)
    last = blocks[-1]
    if last.lines[-1] == len(lines) and not lines[-1][-1].isspace():
        ends = [split_cells(row, last.delimiter)[-1] for row in last.rows[-20:]]
        require_whole_last_number(ends, len(lines))
    groups: list[_Group] = []
    doubts = []
    for block, variation in zip(blocks, _variations(blocks), strict=True):
        try:
            headings = _headings(block, hints)
        except AntqError as doubt:
            doubts.append(doubt)
            continue
        for group in _groups(Cells(block, hints), headings, variation):
            _add(groups, group)
    if not groups:
        raise doubts[0]
    notes += [f"one block is not used ({str(doubt).partition('. ')[0]})" for doubt in doubts]

    ports = sorted({group.port or 1 for group in groups})
    if hints.port is not None and hints.port not in ports:
        raise AntqError(f"there is no port {hints.port}: it has {', '.join(map(str, ports))}")
    traces = []
    for group in groups:
        if hints.port in (None, group.port or 1) and (found := group.parts.read()):
            label = [f"port {group.port or 1}"] * (len(ports) > 1) + [group.label]
            traces.append(_rows(group, *found, " ".join(filter(None, label)), notes))
    if not traces:
        raise _incomplete(groups[0])
    with_phase = [rows for rows in traces if np.iscomplexobj(rows.values)]
    # A VSWR beside R and X is the same trace again, unless it belongs to another port or block.
    traces = [
        rows
        for rows in traces
        if np.iscomplexobj(rows.values)
        or len(ports) > 1
        or not any(rows.lines[0] == other.lines[0] for other in with_phase)
    ]
    if len(traces) == 1 and len(ports) == 1:
        traces[0].label = ""
    return traces


def _variations(blocks: list[Block]) -> list[str]:
    """For each block, the parameters above it that differ between blocks, as CST lists them."""
    given = [dict(_ASSIGNMENT.findall("\n".join(b.preamble).replace("= {", " "))) for b in blocks]
    varying = [key for key in given[0] if len({each.get(key) for each in given}) > 1]
    return [" ".join(f"{k}={each[k].strip()}" for k in varying if k in each) for each in given]


def _headings(block: Block, hints: Hints) -> list[Heading]:
    """The block's headings, or the user's, checked against its rows."""
    cells = split_cells(re.split(r"\s[!#]", block.rows[0])[0], block.delimiter)
    width = max((k + 1 for k, cell in enumerate(cells) if is_number(cell)), default=0)
    if hints.columns is not None:
        return _users_headings(block, hints.columns, len(cells))
    headings = block.headings
    if not block.is_named:
        found = f"none of {_listed(headings)} is a frequency" if headings else "it has no header"
        raise line_error(
            block.lines[0],
            f"{found}, and no Touchstone option line says what its {width} columns hold. "
            f"Add {_ROLES}, and --frequency-unit",
        )
    named = max(k + 1 for k, heading in enumerate(headings) if heading.quantity or heading.text)
    if width > len(headings) or (block.delimiter == " " and named != len(cells)):
        raise line_error(
            block.lines[0],
            f"the header has {named} names and this row has {len(cells)} cells. Add {_ROLES}",
        )
    headings = _adopt_bare_parts(headings)
    if not any(heading.is_data for heading in headings):
        others = [heading for heading in headings if heading.quantity != "f"]
        raise line_error(
            block.lines[0],
            f"no column is named as a reflection (S11) or an impedance: it has "
            f"{_listed(others)}. Export S11, or if that is what they hold, add {_ROLES}",
        )
    return headings


def _users_headings(block: Block, columns: str, width: int) -> list[Heading]:
    roles = [role.strip() for role in columns.split(",")]
    headings = _adopt_bare_parts([parse_heading(role) for role in roles], default="s")
    for role, heading in zip(roles, headings, strict=True):
        if not heading.quantity and role.lower() not in ("-", "_", "", "skip"):
            raise AntqError(f"{role!r} in --columns is not a role. Write {_ROLES}")
    if not any(h.quantity == "f" for h in headings) or not any(h.is_data for h in headings):
        raise AntqError(f"--columns needs the frequency and the data. Write {_ROLES}")
    if len(headings) > width:
        raise AntqError(f"--columns names {len(headings)} columns, and the rows have {width}")
    # The file may still give the unit of its frequency column.
    for k, (heading, own) in enumerate(zip(headings, block.headings, strict=False)):
        if heading.quantity == own.quantity == "f" and not heading.unit:
            headings[k] = own
    return headings


def _adopt_bare_parts(headings: list[Heading], default: str = "") -> list[Heading]:
    """Give a bare "Phase" or "dB" to the one quantity that it can belong to."""
    owners = {
        ("s" if h.quantity == "rl" else h.quantity, h.port, h.label)
        for h in headings
        if h.quantity in ("s", "z", "y", "rl") and h.part in ("", "mag", "db")
    }
    complete = {(h.quantity, h.port, h.label) for h in headings if h.part == "angle"}
    bare = {h.part for h in headings if not h.quantity}
    if not any(h.is_data for h in headings) and default and bare & {"db", "mag"}:
        owners = {(default, None, "")}
    elif "angle" not in bare:
        return headings
    if len(owners - complete) != 1:
        return headings
    quantity, port, label = (owners - complete).pop()
    adopted = ("angle", "db", "mag") if default else ("angle",)
    return [
        replace(h, quantity=quantity, port=port, label=label)
        if not h.quantity and h.part in adopted
        else h
        for h in headings
    ]


def _listed(headings: list[Heading]) -> str:
    names = [excerpt(heading.text) for heading in headings if heading.text]
    return ", ".join(names[:4]) + (", ..." if len(names) > 4 else "")


def _groups(cells: Cells, headings: list[Heading], variation: str) -> list[_Group]:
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

    groups: list[_Group] = []
    for k in data:
        # Side-by-side traces each have a frequency column of their own, to their left.
        clock = max((c for c in clocks if c < k), default=clocks[0])
        notes: list[str] = []
        frequency = _frequency(cells, clock, headings[clock], notes)
        found = column(k)
        heading = found.heading
        own = [c for c in references if headings[c].label in ("", heading.label)]
        own.sort(key=lambda c: (c < k, abs(c - k)), reverse=True)
        columns = {("z0", headings[c].part): column(c) for c in own}
        columns[heading.quantity, heading.part] = found
        parts = Parts(columns, cells.block.preamble, len(headings), clock, cells.hints, notes)
        label = " ".join(filter(None, [heading.label, variation]))
        _add(groups, _Group(cells, frequency, heading.port, label, parts))
    return groups


def _add(groups: list[_Group], new: _Group) -> None:
    """Join a group to one that lacks its parts, as when dB and phase come in two blocks."""
    roles = {key for key in new.parts.columns if key[0] != "z0"}
    for group in groups:
        if (
            group.label == new.label
            and (group.port or 1) == (new.port or 1)
            and not roles & group.parts.columns.keys()
            and np.array_equal(group.frequency_hz, new.frequency_hz, equal_nan=True)
        ):
            group.parts.columns = new.parts.columns | group.parts.columns
            return
    groups.append(new)


def _frequency(cells: Cells, column: int, heading: Heading, notes: list[str]) -> Floats:
    values, given = cells.numbers(column), cells.hints.frequency_unit
    if np.iscomplexobj(values):
        raise AntqError(f"the frequency column {excerpt(heading.text)} holds complex numbers")
    if cells.units.get(column) == "hz":
        return to_hertz(values, 1.0)
    if given and heading.unit and heading.unit != given.lower():
        notes.append(f"--frequency-unit {given} overrides the file's own")
    unit = (given or heading.unit).lower()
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
    others = {k: h for k, h in enumerate(block.headings) if k not in used and not h.is_data}
    if not (np.diff(frequency) > 0).all():
        rows.keys = {h.text: cells.text(k) for k, h in list(others.items())[:20] if h.text}
    elif source := [k for k, h in others.items() if h.text.lower() == "source"]:
        rows.keys = {"source": cells.text(source[0])}
    if any(h.part == "transfer" for h in block.headings) and ("z", "re") in group.parts.columns:
        rows.notes.append("Z11 of a multiport is the impedance with the other ports open")
    return rows


def _incomplete(group: _Group) -> AntqError:
    headings = [column.heading for column in group.parts.columns.values()]
    what = "phase only" if {h.part for h in headings} == {"angle"} else "half of a complex value"
    return AntqError(
        f"it holds {what} ({_listed(headings)}). Export Touchstone (.s1p), or both parts: "
        "real and imaginary, or magnitude and phase"
    )
