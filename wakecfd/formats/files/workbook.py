"""The sheets of Excel and OpenDocument workbooks, as the CSV that a spreadsheet would save."""

import io
import re
import zipfile
from pathlib import Path

from wakecfd._errors import InputError

ZIP = b"PK\x03\x04"
_EXCEL_97 = b"\xd0\xcf\x11\xe0"
_MAX_UNPACKED = 1_000_000_000  # bytes
_MAX_CELLS = 20_000_000  # of the rectangle that holds a sheet's values, which is read whole
_LAST_CELL = re.compile(rb'<(?:\w+:)?dimension ref="\w+:([A-Z]{1,3})(\d{1,9})"')


def is_packed(data: bytes) -> bool:
    """A workbook, or another archive."""
    return data.startswith((ZIP, _EXCEL_97))


def sheets_in(data: bytes, path: Path) -> dict[str, str]:
    """Those that hold anything, by their names. A formula gives the value that was saved with it."""
    import pandas as pd

    try:
        if data.startswith(ZIP):
            _check_size(zipfile.ZipFile(io.BytesIO(data)), path)
        sheets = pd.read_excel(io.BytesIO(data), None, header=None, dtype=object, na_filter=False, engine="calamine")
    except InputError:
        raise
    except Exception:  # each kind of workbook has errors of its own
        cause = "this is an archive, or a workbook that is damaged or has a password"
        raise InputError(cause, path, remedy="Unpack it, or save the sheet as CSV.") from None
    as_csv = {"header": False, "index": False, "lineterminator": "\n"}
    return {str(name): sheet.to_csv(**as_csv) for name, sheet in sheets.items() if not sheet.empty}


def _check_size(archive: zipfile.ZipFile, path: Path) -> None:
    remedy = "Save the sheet as CSV."
    if sum(member.file_size for member in archive.infolist()) > _MAX_UNPACKED:
        raise InputError(f"unpacked, it is larger than the limit of {_MAX_UNPACKED / 1e6:g} MB", path, remedy=remedy)
    for name in (name for name in archive.namelist() if "worksheets/" in name):
        with archive.open(name) as sheet:
            letters, rows = last.groups() if (last := _LAST_CELL.search(sheet.read(4000))) else (b"", b"0")
        columns = sum((letter - ord("@")) * 26**place for place, letter in enumerate(reversed(letters)))
        if columns * int(rows) > _MAX_CELLS:
            cause = f"a sheet reaches to {(letters + rows).decode()}, and has more cells than the limit of {_MAX_CELLS}"
            raise InputError(cause, path, remedy=remedy)
