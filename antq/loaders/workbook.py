"""The sheets of an .xlsx workbook, as lines of text for the other readers."""

import io
import warnings
import zipfile

from antq.errors import AntqError, import_extra
from antq.loaders.decoding import SIZE_LIMIT, decode, too_large


def read_sheets(data: bytes) -> dict[str, list[str]]:
    """Each sheet that is not empty, with a tab between cells and the rows numbered as in it."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            members = archive.infolist()
    except (zipfile.BadZipFile, NotImplementedError, ValueError):
        raise AntqError("it is a damaged zip or .xlsx file: save it again") from None
    if not any(member.filename.startswith("xl/") for member in members):
        raise AntqError("it is a zip archive, not an .xlsx workbook: unpack it, or save as .xlsx")
    if sum(member.file_size for member in members) > SIZE_LIMIT:
        raise too_large()
    openpyxl = import_extra("openpyxl", extra="xlsx", purpose="reading a workbook")
    sheets = {}
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles, which are not used
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            for sheet in book.worksheets:
                sheet.reset_dimensions()  # some writers declare too few rows
                sheets[sheet.title] = _text(list(sheet.iter_rows(values_only=True)))
            book.close()
    except Exception as error:  # openpyxl passes on whatever its XML and zip layers raise
        raise AntqError(
            f"the workbook cannot be read ({error}): save it again, or as CSV"
        ) from None
    return {
        title: decode(f"{text}\n".encode()).split("\n")
        for title, text in sheets.items()
        if text.strip()
    }


def _text(rows: list[tuple[object, ...]]) -> str:
    """The rows without their empty margin, which a header in one cell would not line up with."""
    firsts = (next((k for k, cell in enumerate(row) if cell is not None), None) for row in rows)
    margin = min((k for k in firsts if k is not None), default=0)
    return "\n".join(_line(row[margin:]) for row in rows)


def _line(row: tuple[object, ...]) -> str:
    cells = ["" if cell is None else " ".join(str(cell).split()) for cell in row]
    if sum(map(bool, cells)) == 1:  # a title, or a whole line pasted into one cell
        return (
            "".join(cells)
            if not isinstance(next(filter(None, row), 0), int | float)
            else "\t".join([*cells, ""])
        )
    return "\t".join(cells)
