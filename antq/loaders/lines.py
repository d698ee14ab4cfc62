"""One line of a table: its cells, or what it is if it is no row."""

import csv
import re

_COMMENT_MARKS = ("!", "#", "%", "//")
# "#N/A" and "#DIV/0!" are a spreadsheet's cells, not comments.
_INLINE_COMMENT = re.compile(r"\s(?:!|#(?![A-Z/0]{3})|//).*")
_FRAME = re.compile(r'[\s"]*(begin|end)\b[\w\s",;]*', re.IGNORECASE)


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


def is_comment(line: str) -> bool:
    """Whether the line starts with a comment mark, which a spreadsheet's ``#N/A`` is not."""
    text = line.lstrip(' \t"')
    return text.startswith(_COMMENT_MARKS) and not re.match(r"#(N/A|[A-Z/0]+[!?])", text)


def without_comment(text: str) -> str:
    """A row or a cell without the comment at its end."""
    return _INLINE_COMMENT.sub("", text)


def is_frame(line: str) -> bool:
    """Whether this is the ``BEGIN`` or ``END`` that an analyser puts around its rows."""
    return bool(_FRAME.fullmatch(line))
