"""Lines of text to blocks of rows, each under its headings."""

import csv
import re
from dataclasses import dataclass, field, replace

from antq.errors import AntqError
from antq.loaders.headings import Heading, parse_heading
from antq.loaders.numbers import is_missing, is_number
from antq.loaders.raw import excerpt, line_error

_DELIMITERS = ("\t", ";", ",", "|", " ")
_COMMENT_MARKS = ("!", "#", "%", "//")
_STARTS_A_NUMBER = re.compile(r'[\s",;|]*[-+(]?[.,]?\d[\d.,eE+-]*[\s",;|]+[-+(]?[.,]?\d')
_RULE = re.compile(r'[-=_*+:|,;\s"`]*(csv|text)?')
_FRAME = re.compile(r'[\s"]*(begin|end)\b[\w\s",;]*', re.IGNORECASE)
_FIELDFOX = re.compile(r'[\s"]*!\s*(DATA UNIT|FREQ UNIT|DATA)\s+(.*)', re.IGNORECASE)
_BRACKETED = re.compile(r"\s+(?=[\[(/])|(?<=/)\s+|\s+(?=(?:[kMGT]?Hz|ohms?|dB|deg)\b)")
_LONGEST_LINE = 2_000_000


@dataclass(eq=False)
class Block:
    """Rows that share a header. ``headings`` is empty if none was found."""

    delimiter: str
    headings: list[Heading] = field(default_factory=list)
    preamble: list[str] = field(default_factory=list)
    rows: list[str] = field(default_factory=list)
    lines: list[int] = field(default_factory=list)

    @property
    def is_named(self) -> bool:
        return any(heading.quantity == "f" for heading in self.headings)


def split_cells(line: str, delimiter: str) -> list[str]:
    """The cells of a row, unquoted."""
    if delimiter == "|":
        line = line.strip().strip("|")
    if '"' not in line:
        return line.split() if delimiter == " " else line.split(delimiter)
    if delimiter == " ":
        line = line.replace("\t", " ").strip()
    try:
        return next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    except csv.Error:
        return [line]


def find_blocks(lines: list[str], notes: list[str]) -> list[Block]:
    """Cut a table into blocks at each header. Titles, comments and rules are passed over."""
    if max(map(len, lines)) > _LONGEST_LINE:
        raise AntqError("it has a line of over 2 million characters, so it is not a table of rows")
    delimiter = _find_delimiter(lines)
    blocks: list[Block] = []
    between: list[tuple[int, str]] = []
    for number, line in enumerate(lines, 1):
        if _STARTS_A_NUMBER.match(line) and blocks and not between:
            pass
        elif _RULE.fullmatch(line):
            continue
        elif not _is_row(line, delimiter, None if between or not blocks else blocks[-1]):
            between.append((number, line))
            continue
        elif between or not blocks:
            block = _under_header([text for _, text in between], line, delimiter)
            if block.is_named or not blocks or (block.headings and not blocks[-1].is_named):
                blocks.append(block)
            elif _continues(blocks[-1], between):
                blocks.append(replace(blocks[-1], preamble=block.preamble, rows=[], lines=[]))
            between = []
        blocks[-1].rows.append(line)
        blocks[-1].lines.append(number)
    if not blocks:
        raise AntqError(
            "it has no rows of numbers. antq reads Touchstone, NEC output, and tables with a "
            "frequency column and R and X, or S11"
        )
    _check_footer(between, delimiter, notes)
    return _without_titles(blocks, notes)


def _find_delimiter(lines: list[str]) -> str:
    """The one that cuts a sample of the lines into the most numbers and the least else."""
    candidates = lines[:: max(len(lines) // 40, 1)] + lines[-3:]
    sample = [line[:4000] for line in candidates if not _is_comment(line)]

    def score(delimiter: str) -> float:
        total = 0.0
        for line in sample:
            cells = [cell.strip() for cell in split_cells(line, delimiter)]
            numbers = sum(map(is_number, cells))
            # Text in a cell is ordinary, but a cell that starts as a number and goes on is a
            # sign of the wrong delimiter.
            broken = sum(bool(re.match(r"[-+]?\d", cell)) for cell in cells) - numbers
            total += max(numbers - 1.5 * max(broken, 0), 0) if numbers >= 2 else 0
        return total

    scores = {delimiter: score(delimiter) for delimiter in _DELIMITERS}
    # Nothing else puts tabs or semicolons between numbers, but commas and spaces occur in them.
    for delimiter in "\t;|":
        scores[delimiter] *= 3
    return max(scores, key=lambda delimiter: scores[delimiter])


def _is_comment(line: str) -> bool:
    text = line.lstrip(' \t"')
    return text.startswith(_COMMENT_MARKS) and not re.match(r"#(N/A|[A-Z/0]+[!?])", text)


def _is_row(line: str, delimiter: str, block: Block | None) -> bool:
    if _is_comment(line):
        return False
    cells = split_cells(re.split(r"\s[!#]", line, maxsplit=1)[0], delimiter)
    numbers = sum(map(is_number, cells))
    words = sum(not is_number(cell) and not is_missing(cell) for cell in cells)
    if block and block.is_named:
        at = next(k for k, heading in enumerate(block.headings) if heading.quantity == "f")
        if at < len(cells) and (is_number(cells[at]) or (numbers and is_missing(cells[at]))):
            return True
        return numbers >= 2 and not words
    return (numbers >= 2 and words <= numbers + 1 and not _names_frequency(cells)) or (
        numbers == 1 and not words and len(cells) > 1
    )


def _names_frequency(cells: list[str]) -> bool:
    return any(parse_heading(cell).quantity == "f" for cell in cells if not is_number(cell))


def _under_header(above: list[str], row: str, delimiter: str) -> Block:
    """A new block, with the nearest header above its first row."""
    block = Block(delimiter, preamble=above)
    cells = split_cells(row, delimiter)
    declared = {m[1].upper(): m[2].strip(' \t",;') for m in map(_FIELDFOX.match, above) if m}
    if "DATA" in declared and "FREQ UNIT" in declared:
        first, *rest = re.split(r"[,;\t]", declared["DATA"])
        block.headings = [parse_heading(f"{first} {declared['FREQ UNIT']}")]
        for name in rest:
            heading = parse_heading(name)
            with_unit = parse_heading(f"{name} {declared.get('DATA UNIT', '')}")
            block.headings.append(heading if heading.part else with_unit)
        return block

    best = (False, False, 0)
    nearest = [line for line in above if not _FRAME.fullmatch(line)][::-1][:12]
    for k, line in enumerate(nearest):
        options = _header_splits(line, delimiter)
        if k:  # names with a row of units, or of parts, under them
            options += [
                _two_rows(names, units)
                for names in options
                for units in _header_splits(nearest[k - 1], delimiter)[:2]
                if len(units) > 1 and 0 <= len(names) - len(units) <= 1
            ]
        for names in options:
            headings = [parse_heading(name) for name in names]
            named = len(names) > 1 and any(h.quantity == "f" for h in headings)
            same_count = _filled(names) == _filled(cells) or len(names) == len(cells)
            known = sum(4 * bool(h.quantity) + 2 * bool(h.part) + bool(h.unit) for h in headings)
            if (named or (same_count and not k)) and (named, same_count, known) > best:
                best, block.headings = (named, same_count, known), headings
        if best[:2] == (True, True) and k and any(h.is_data for h in block.headings):
            break
    return block


def _filled(cells: list[str]) -> int:
    """The number of cells, without empty ones at the end."""
    return max((k + 1 for k, cell in enumerate(cells) if cell.strip()), default=0)


def _header_splits(line: str, delimiter: str) -> list[list[str]]:
    """The ways to cut a header. Some writers do not use the delimiter of their own rows."""
    text = re.sub(r"^\s*(#+|!|%|//) ?", "", line)
    splits = [split_cells(text, delimiter)]
    if delimiter == ",":  # S1,1 and Z(1,1) without quotes
        splits.append(re.split(r',(?![^()]*\))(?!\d\b)(?=(?:[^"]*"[^"]*")*[^"]*$)', text[:20000]))
    if delimiter == " ":
        splits.append(re.split(r"\s{2,}|\t", text.strip()))
        splits.append(_BRACKETED.sub("_", text.strip()).split())
    return splits + [split_cells(text, other) for other in ";\t," if other != delimiter]


def _two_rows(names: list[str], units: list[str]) -> list[str]:
    joined, above = [], ""
    for name, unit in zip(names, [*units, ""], strict=False):
        above = name if name.strip() else above  # a merged cell spans the columns to its right
        joined.append(f"{above} {unit}")
    return joined


def _continues(block: Block, between: list[tuple[int, str]]) -> bool:
    """Check the text that interrupts a block; True if a new sweep follows it."""
    for number, line in between:
        if not _is_comment(line) and not _FRAME.fullmatch(line) and block.is_named:
            raise line_error(
                number,
                f"{excerpt(line)} is neither a row of numbers nor a header: mend it, or start "
                "it with '#'",
            )
    return any(_FRAME.fullmatch(line) for _, line in between)


def _check_footer(footer: list[tuple[int, str]], delimiter: str, notes: list[str]) -> None:
    for number, line in footer:
        cells = split_cells(line, delimiter)
        if _is_comment(line) or _FRAME.fullmatch(line):
            continue
        if cells and is_number(cells[0].rstrip("eE+-")):
            raise line_error(number, "the row is cut off: export the file again, or remove the row")
        notes.append(f"line {number}, {excerpt(line)}, is not data and is passed over")
        return


def _without_titles(blocks: list[Block], notes: list[str]) -> list[Block]:
    """Drop numbers above the first header: settings, a date, a marker table."""
    named = [block for block in blocks if block.is_named]
    if not named:
        return [max(blocks, key=lambda block: len(block.rows))]
    for block in blocks:
        if not block.is_named:
            named[0].preamble = block.preamble + block.rows + named[0].preamble
            if len(block.rows) > 2:
                notes.append(f"lines {block.lines[0]} to {block.lines[-1]} have no header: unused")
    return named
