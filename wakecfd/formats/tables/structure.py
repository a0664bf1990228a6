"""Finding the delimiter, the header and the rows of a table among titles, comments and padding."""

import csv
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import dropwhile, islice
from pathlib import Path
from typing import Self

from wakecfd._errors import InputError, nearest, quoted
from wakecfd.formats.tables.columns import Column, normalised, plain_number

MAX_PREAMBLE = 200
MAX_COLUMNS = 100
MAX_LINE = 20_000

DELIMITERS = (";", "\t", ",", "|", None)  # None is any run of spaces
_WORD = re.compile(r'"([^"]*)"|(\S+(?:\s+[\[(][^\s\])]*[\])])?)')  # a unit in brackets stays with its heading
COMMENT = re.compile(r"\s*#(?!N/A|DIV/0!|VALUE!|REF!|NUM!|NAME\?|##+[,;\t])")  # a spreadsheet's errors are data
NUMERIC = re.compile(r"[-+−]?[.,]?\d[\d.,]*([eE][-+]?\d+)?")
_RULE = re.compile(r"[-=_+|:\s]*|```\w*\s*")
SUMMARIES = ("total", "totals", "sum", "mean", "average")

_Places = dict[Column, tuple[int, str]]


class HeadingError(InputError):
    """A fault of the header, which concerns these `headings`."""

    headings: Sequence[str] = ()

    def about(self, *headings: str) -> Self:
        self.headings = headings
        return self


class MissingColumnError(HeadingError):
    """The table lacks a column that is needed, or any header."""


@dataclass(frozen=True)
class Row:
    line: int
    cells: list[str]


@dataclass(frozen=True)
class TableStructure:
    """`places` has the index and the unit of each column found. Every row reaches as far as the header."""

    path: Path
    delimiter: str | None
    header_line: int
    headings: list[str]
    places: _Places
    rows: list[Row]
    notes: list[Row]  # left out at the end, where a column of names lets them look like data


def find_structure(
    lines: Sequence[str], path: Path, columns: Sequence[Column], first_line: int, gaps: bool = False
) -> TableStructure:
    """Locate these columns. With `gaps`, rows may lack cells, as a logger's do."""
    for number, line in enumerate(lines, first_line):
        if len(line) > MAX_LINE:
            cause = f"this line is longer than the limit of {MAX_LINE} characters"
            raise InputError(cause, path, number, remedy="Give a table with one row a line.")
    numbered = list(enumerate(lines, first_line))
    delimiter, header = find_header(numbered[:MAX_PREAMBLE], path, columns)
    body = numbered[header.line - first_line + 1 :]
    rows = [row for row in split_rows(body, delimiter) if row.cells != header.cells]
    if rows and _is_units(rows[0], columns):
        units = [*rows.pop(0).cells, *[""] * len(header.cells)]
        header = Row(header.line, [_with_unit(*pair) for pair in zip(header.cells, units, strict=False)])
    names = {index for index, cell in enumerate(header.cells) if any(c.text and c.match(cell) for c in columns)}
    notes = []
    while rows and _is_note(rows[-1], names):
        notes.append(rows.pop())
    if not rows:
        raise InputError("the table has a header but no rows", path, header.line, remedy="Add the data.")
    rows = [fitted(row, header, delimiter, path, gaps) for row in rows]
    places = _place(header, columns, path)
    if any(column.text and index == 0 for column, (index, _) in places.items()):
        _refuse_hash_names(body, delimiter, len(header.cells), path)
    return TableStructure(path, delimiter, header.line, header.cells, places, rows, notes if names else [])


def split_line(line: str, delimiter: str | None) -> list[str]:
    if delimiter is None:
        return [in_quotes or word for in_quotes, word in _WORD.findall(line)]
    if '"' in line:
        return [cell.strip() for cell in next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))]
    return [cell.strip() for cell in line.split(delimiter)]


def split_rows(numbered: Sequence[tuple[int, str]], delimiter: str | None) -> Iterator[Row]:
    """The cells of these numbered lines, without comments, rules and empty rows."""
    lines = iter(numbered)
    for number, line in lines:
        if COMMENT.match(line) or _RULE.fullmatch(line):
            continue
        if " # " in line and '"' not in line:
            line = re.sub(r" # [^,;\t#]*$", "", line)
        elif delimiter and line.count('"') % 2:
            line = _joined(line, number, numbered, lines, delimiter)
        cells = line.split() if delimiter is None and line.lstrip()[:1] in "([" else split_line(line, delimiter)
        is_quoted_comment = line.startswith('"#') and not any(cells[1:])  # as a spreadsheet saves one with a comma
        if any(cells) and not is_quoted_comment:
            yield Row(number, cells)


def _joined(
    line: str, number: int, numbered: Sequence[tuple[int, str]], lines: Iterator[tuple[int, str]], delimiter: str
) -> str:
    """A row with a line break in a quoted cell, made whole. A quote that closes no cell soon after is left alone."""
    start = number - numbered[0][0] + 1
    mark = re.escape(delimiter)
    if re.search(f'(^|{mark})"', line):
        for count, (_, later) in enumerate(numbered[start : start + 5], 1):
            if later.count('"') % 2 and re.search(f'"({mark}|$)', later):
                return " ".join([line, *(next(lines)[1] for _ in range(count))])
    return line


def _candidates(numbered: Sequence[tuple[int, str]]) -> Iterator[tuple[str | None, Row, bool]]:
    """Each way to split each line that could be the header. Comments come last: numpy writes its header as one."""
    for commented in (False, True):
        for number, line in reversed(numbered) if commented else numbered:
            if bool(COMMENT.match(line)) == commented and re.search(r"[^\W\deE]", line):
                line = re.sub(r"^\s*#(?![,;\t])", "", line) if commented else line
                for delimiter in DELIMITERS:
                    if delimiter is None or delimiter in line:
                        yield delimiter, Row(number, split_line(line, delimiter)), not commented


def find_header(numbered: Sequence[tuple[int, str]], path: Path, columns: Sequence[Column]) -> tuple[str | None, Row]:
    """The first of the lines that name the most columns."""
    guesses = []
    for delimiter, row, is_live in _candidates(numbered):
        found = [column for column in columns if any(map(column.match, row.cells[:MAX_COLUMNS]))]
        complete = bool(found) and all(column in found for column in columns if column.required)
        # Prose in a title or a comment may hold the same words, so a delimited line that is no comment wins.
        is_sure = complete and is_live and delimiter is not None
        guesses.append(((complete, is_sure, len(found), is_live), delimiter, row, found))
        if is_sure and len(found) == len(columns):
            break
    names = ", ".join(column.name for column in [column for column in columns if column.required] or columns)
    if not any(found for *_, found in guesses):
        if header := _above_numbers(numbered):
            cause = f"the header {quoted(', '.join(header.cells))} names none of the columns that are needed"
            raise MissingColumnError(cause, path, header.line, remedy=f"They are: {names}.").about(*header.cells)
        cause = "there is no header that names the columns" if any(line for _, line in numbered) else "this is empty"
        raise MissingColumnError(cause, path, remedy=f"Start the table with a line that names its columns: {names}.")
    (complete, *_), delimiter, header, found = max(guesses, key=lambda guess: guess[0])
    if not complete:
        missing = next(column for column in columns if column.required and column not in found)
        cause = f"this column is missing from the header {quoted(', '.join(filter(None, header.cells)))}"
        others = [cell for cell in header.cells if not any(column.match(cell) for column in found)]
        match = nearest(missing.name, others)
        remedy = f"If {quoted(match)} is that column, rename it." if match else f"The table needs: {names}."
        raise MissingColumnError(cause, path, header.line, missing.name, remedy)
    return delimiter, header


def _above_numbers(numbered: Sequence[tuple[int, str]]) -> Row | None:
    """The first row of words that has as many numbers under it, perhaps after a row of units."""
    for delimiter, row, _ in _candidates(numbered):
        headings, start = list(filter(None, row.cells)), row.line - numbered[0][0] + 1
        for below in islice(split_rows(numbered[start:], delimiter), 0 if has_number(row) else 2):
            if 2 <= len(headings) == sum(bool(NUMERIC.fullmatch(cell)) for cell in below.cells):
                return Row(row.line, headings)
    return None


def has_number(row: Row) -> bool:
    return any(NUMERIC.fullmatch(cell) for cell in row.cells)


def _is_units(row: Row, columns: Sequence[Column]) -> bool:
    known = {unit for column in columns for unit in column.units}
    cells = [cell for cell in row.cells if cell]
    in_brackets = all(re.fullmatch(r"-|[\[(][^.]*[\])]", cell) for cell in cells)
    return not has_number(row) and (in_brackets or any(normalised(cell) in known for cell in cells))


def _with_unit(heading: str, unit: str) -> str:
    unit = unit.strip("[]()")
    return heading if not normalised(unit) or heading[:-1].endswith(("[" + unit, "(" + unit)) else f"{heading} [{unit}]"


def _is_note(row: Row, names: set[int]) -> bool:
    """Is this a remark under the table, such as its source, or a row of totals? `names` are the columns of text."""
    first, *others = filter(None, row.cells)
    is_prose = ":" in first or len(first.split()) > (3 if row.cells.index(first) in names else 1)
    return normalised(first) in SUMMARIES or (not others and is_prose and first[0].isalpha())


def fitted(row: Row, header: Row, delimiter: str | None, path: Path, gaps: bool) -> Row:
    """The row, filled up to the header's width. One that has too many cells is an error."""
    width = len(header.cells)
    if gaps and delimiter is None and len(row.cells) < width:  # there is no telling which cell is missing
        return Row(row.line, [""] * width)
    if any(row.cells[width:]) or (delimiter is None and len(row.cells) < width):
        remedy = "Give one cell for each column."
        if delimiter == ",":
            remedy = "Use decimal points, and put quotes round text that has a comma."
        cause = f"this row has {len(row.cells)} cells, but the header has {width}"
        raise InputError(cause, path, row.line, None, remedy)
    return Row(row.line, [*row.cells, *[""] * (width - len(row.cells))])


def _place(header: Row, columns: Sequence[Column], path: Path) -> _Places:
    places: _Places = {}
    unused = set(header.cells)
    for column in columns:
        matches = sorted((match, index) for index, cell in enumerate(header.cells) if (match := column.match(cell)))
        unused -= {header.cells[index] for _, index in matches}
        if not matches:
            continue
        (rank, unit), index = matches[0]
        if len(matches) > 1 and matches[1][0][0] == rank:
            both = header.cells[index], header.cells[matches[1][1]]
            cause = f"both {quoted(both[0])} and {quoted(both[1])} name this column"
            raise HeadingError(cause, path, header.line, column.name, "Remove or rename one of them.").about(*both)
        if not (column.text or not unit or unit in column.units):
            remedy = f"Use one of: {', '.join(column.units)}." if column.units else "This column takes no unit."
            cause = f"unknown unit in {quoted(header.cells[index])}"
            raise HeadingError(cause, path, header.line, column.name, remedy).about(header.cells[index])
        places[column] = (index, unit if unit in column.units else "")
    for column in columns:
        if column.spell_checked and column not in places:
            _refuse_near_miss(column, sorted(unused), path, header.line)
    return places


def _refuse_near_miss(column: Column, headings: list[str], path: Path, line: int) -> None:
    """An optional column that is misspelt, or in an unknown unit, would otherwise be dropped without a word."""
    spellings = [stem + unit for stem in column.stems if len(stem) > 3 for unit in ("", *column.units)]
    for heading in headings[:MAX_COLUMNS]:
        has_odd_unit = column.units and normalised(re.sub(r"[_ ][^\W_]{1,4}$", "", heading)) == column.stems[0]
        if has_odd_unit or nearest(normalised(heading), spellings, cutoff=0.85):
            units = f", in one of: {', '.join(column.units)}" if has_odd_unit else ""
            remedy = f"Did you mean '{column.name}'{units}? If not, give it a name less like that."
            raise InputError(f"unknown column {quoted(heading)}", path, line, remedy=remedy)


def _refuse_hash_names(body: Sequence[tuple[int, str]], delimiter: str | None, width: int, path: Path) -> None:
    for number, line in body:
        if re.match(r"#\d", line) and len(split_line(line, delimiter)) == width:
            remedy = "Put the name in double quotes, or put a space after the # of a comment."
            raise InputError("this could be a comment, or a name that starts with #", path, number, remedy=remedy)


def number_rows(text: str) -> list[tuple[int, list[float]]]:
    """Each line under a title, by its number, with its numbers. One that holds anything else has none."""
    rows = []
    for number, line in enumerate(text.split("\n")[1:], 2):
        words = re.split(r"[\s;]+", line.replace('"', " ").strip(" \t;"))
        values = [plain_number(word.replace(",", ".")) for word in words]
        if any(words):
            rows.append((number, [] if None in values else [value or 0.0 for value in values]))
    return list(dropwhile(lambda row: not row[1], rows))  # a title may take several lines
