"""The one place where users' files are found and opened."""

import os
import re
import stat
import unicodedata
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from itertools import count
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from wakecfd._errors import InputError, nearest, quoted, quoted_list, suggest
from wakecfd.formats.files.encodings import decode, is_wide
from wakecfd.formats.files.workbook import is_packed, sheets_in

MAX_BYTES = 5_000_000
MAX_LINES = 50_000
MAX_LONG_BYTES = 250_000_000  # wind climates, which may be decades of ten-minute rows
MAX_LONG_LINES = 4_000_000
_START = 1_000_000  # bytes

_SHEET = re.compile(r"(?i)(.+\.(?:xls[xmb]?|ods))\[(.+)\]")  # as in farm.xlsx[Layout]

_Result = TypeVar("_Result")
_contents: ContextVar[dict[Path, bytes] | None] = ContextVar("contents", default=None)
_results: ContextVar[dict[Hashable, Any]] = ContextVar("results")


@contextmanager
def reading_once() -> Iterator[dict[Path, bytes]]:
    """In this block and thread no file is opened twice. Yields the contents of those read, by their resolved paths."""
    if (contents := _contents.get()) is not None:
        yield contents
        return
    contents = {}
    tokens = _contents.set(contents), _results.set({})
    try:
        yield contents
    finally:
        _contents.reset(tokens[0])
        _results.reset(tokens[1])


def remembered(function: Callable[..., _Result], *arguments: Hashable) -> _Result:
    """Call a function, unless this `reading_once` block has its result for the same arguments."""
    results = _results.get({})
    if (key := (function, *arguments)) not in results:
        results[key] = function(*arguments)
    return results[key]


def read_text(path: Path | str) -> str:
    """The text of a file in any common encoding, with Unix line ends; or a workbook's sheet as CSV."""
    return _text(Path(path), MAX_BYTES, MAX_LINES)


def read_long_text(path: Path) -> str:
    """As `read_text`, for a file that may hold a time series."""
    return remembered(_text, path, MAX_LONG_BYTES, MAX_LONG_LINES)


def read_start(path: Path) -> str:
    """As `read_long_text`, but only as many whole lines as a format needs to show itself."""
    return remembered(_start, path)


def read_rows(path: Path, skipped: int) -> tuple[bytes, int]:
    """A long table in UTF-8, and where its first lines end. Rows of plain ASCII need not be decoded, nor copied."""
    data = read_bytes(file_and_sheet(path)[0], MAX_LONG_BYTES)
    codes = np.frombuffer(data, np.uint8)[(start := _after_lines(data, skipped)) :]
    if (
        codes.size
        and not is_packed(data)
        and 0 < codes.min() <= codes.max() < 127
        and not re.search(rb"\r[^\n]", data[: start + 1000])
    ):
        _check_lines(_lines_in(data), MAX_LONG_LINES, path)
        return data, start
    data = _text(path, MAX_LONG_BYTES, MAX_LONG_LINES).encode()
    return data, _after_lines(data, skipped)


def _after_lines(data: bytes, count: int) -> int:
    return sum(len(line) + 1 for line in data[:_START].split(b"\n", count)[:count])


def _start(path: Path) -> str:
    data = read_bytes(file_and_sheet(path)[0], MAX_LONG_BYTES)
    if is_packed(data) or len(data) <= _START:
        return read_long_text(path)[:_START]
    return decode(data[: _START if is_wide(data) else data.rfind(b"\n", 0, _START) + 1 or _START], path)


def _text(path: Path, max_bytes: int, max_lines: int) -> str:
    file, sheet = file_and_sheet(path)
    data = read_bytes(file, max_bytes)
    if is_packed(data):
        text = _sheet_text(file, sheet)
    else:
        _check_lines(_lines_in(data), max_lines, path)  # before the memory is spent on decoding
        text = decode(data, path)
    _check_lines(text.count("\n"), max_lines, path)
    return text


def _lines_in(data: bytes) -> int:
    codes = np.frombuffer(data, np.uint8)
    return sum(int(np.count_nonzero(codes[at : at + _START] == ord("\n"))) for at in range(0, len(data), _START))


def _check_lines(count: int, limit: int, path: Path) -> None:
    if count > limit:
        raise InputError(f"has more lines than the limit of {limit}", path, remedy="Thin out its data.")


def sheet_paths(path: Path) -> list[Path]:
    """A path for each sheet, if this is a workbook that has several."""
    if file_and_sheet(path)[1] or not is_packed(read_bytes(path, MAX_LONG_BYTES)):
        return []
    names = list(remembered(_sheets, path))
    return [path.with_name(f"{path.name}[{name}]") for name in names] if len(names) > 1 else []


def file_and_sheet(path: Path) -> tuple[Path, str | None]:
    match = _SHEET.fullmatch(path.name)
    return (path.with_name(match[1]), match[2]) if match else (path, None)


def _sheets(path: Path) -> dict[str, str]:
    return sheets_in(read_bytes(path, MAX_LONG_BYTES), path)


def _sheet_text(path: Path, name: str | None) -> str:
    sheets = remembered(_sheets, path)
    if name is None and len(sheets) > 1:
        cause = f"this workbook has the sheets {quoted_list(list(sheets))}"
        raise InputError(cause, path, remedy=f"Name one after the file, as in {path.name}[{next(iter(sheets))}].")
    if name is not None and name not in sheets:
        raise InputError(f"there is no sheet {quoted(name)} with anything in it", path, remedy=suggest(name, sheets))
    return next(iter(sheets.values()), "") if name is None else sheets[name]


def checked_name(name: str, path: Path | None, line: int) -> str:
    """A name from a file, with plain spaces and composed accents. Bytes that could not be decoded are an error."""
    if "\ufffd" in name:
        cause = f"{quoted(name)} is in an encoding that the file does not declare"
        raise InputError(cause, path, line, remedy="Save the file as UTF-8.")
    return name if name.isascii() else unicodedata.normalize("NFC", name.replace("\xa0", " "))


def find_file(folder: Path, name: str, source: Path | None = None, line: int | None = None) -> Path:
    """The file that `source` calls `name`. Names written on Windows may have backslashes and any letter case."""
    if match := _SHEET.fullmatch(name):
        workbook = find_file(folder, match[1], source, line)
        return workbook.with_name(f"{workbook.name}[{match[2].replace('/', ' ')}]")
    for spelling in (name, name.replace("\\", "/")):
        path = folder / os.path.expanduser(spelling)  # noqa: PTH111 (Path's versions raise)
        if os.path.isfile(path):  # noqa: PTH113
            return path
    found = Path()
    for part in path.parts:
        twins = [entry for entry in names_in(found) if _folded(entry) == _folded(part)]
        found /= twins[0] if len(twins) == 1 else part
    if os.path.isfile(found):  # noqa: PTH113
        return found
    raise InputError(f"there is no file {path}", source, line, remedy=_other_file(path))


def named_file(folder: Path, name: str, key: str) -> Path:
    """As `find_file`, for a name under a YAML key. The error has the key, and the caller knows its line.

    A table that is given in place of a name goes by its key, as in `<wind_rose>`, within this `reading_once` block.
    """
    if is_table(name):
        contents, data = _contents.get(), name.encode()
        assert contents is not None
        paths = (Path(f"<{key}>" if number == 1 else f"<{key} {number}>") for number in count(1))
        return next(path for path in paths if contents.setdefault(path, data) == data)
    try:
        return find_file(folder, name)
    except InputError as error:
        raise InputError(error.cause, key=key, remedy=error.remedy) from None


def is_table(name: str) -> bool:
    """Whether this is a table's own text, and not its file's name."""
    return "\n" in name.rstrip()


def names_in(folder: Path) -> list[str]:
    """The sorted names in a folder; none if it cannot be listed."""
    try:
        return sorted(entry.name for entry in folder.iterdir())
    except (OSError, ValueError):
        return []


def _folded(name: str) -> str:
    return unicodedata.normalize("NFC", name).casefold()


def _other_file(path: Path) -> str:
    advice = "Supply it or correct the path, which is relative to the file that names it"
    match = nearest(path.name, set(names_in(path.parent)) - {path.name}, cutoff=0.8)
    return f"{advice}; the nearest name in that folder is '{match}'." if match else f"{advice}."


def read_bytes(path: Path, limit: int = MAX_BYTES) -> bytes:
    contents = _contents.get()
    try:
        resolved = path if contents and path in contents else Path(os.path.realpath(path))
        if contents and resolved in contents and len(contents[resolved]) <= limit:
            return contents[resolved]
        # Opening a pipe or a device could block for ever.
        if not stat.S_ISREG((status := path.stat()).st_mode):
            raise InputError("this is not an ordinary file", path, remedy="Give a file, not a folder or a device.")
        with path.open("rb") as file:
            data = b"" if status.st_size > limit else file.read(max(status.st_size, MAX_BYTES) + 1)
    except InputError:
        raise
    except FileNotFoundError:
        raise InputError("there is no such file", path, remedy=_other_file(path)) from None
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(f"cannot be read ({cause})", path, remedy="Check the path and its permissions.") from None
    if max(len(data), status.st_size) > limit:
        raise InputError(f"is larger than the limit of {limit / 1e6:g} MB", path, remedy="Thin out its data.")
    if contents is not None:
        contents[resolved] = data
    return data
