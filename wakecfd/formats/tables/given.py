"""Tables that are given in place of their files, as DataFrames or dicts of columns, or with keys beside them."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any

from pydantic import BeforeValidator, Field

from wakecfd._errors import InputError, quoted
from wakecfd.formats.files.schema import Strict, plain
from wakecfd.formats.files.text import named_file
from wakecfd.formats.tables.table import table_text


def as_csv(table: Any) -> Any:
    """A table as CSV, so that it is read and checked just as its file would be. Anything else is left as it is.

    A single value stands for a whole column, and NaN or None for an empty cell.
    """
    table = plain(table)
    if not isinstance(table, Mapping):
        return table
    columns = {str(heading): plain(cells) for heading, cells in table.items()}
    lists = {heading: cells for heading, cells in columns.items() if isinstance(cells, list | tuple | range)}
    rows = max(map(len, lists.values()), default=1)
    if not (columns and rows):
        raise InputError("the table is empty", remedy="Give it columns with at least one row.")
    for heading, cells in columns.items():
        if isinstance(cells, Mapping):
            raise InputError("this is not a column", key=heading, remedy="Give a list, an array or one value.")
        if heading in lists and len(cells) != rows:
            raise InputError(f"has {len(cells)} values, but another has {rows}", key=heading, remedy="Make them match.")
    return table_text({heading: map(_cell, lists.get(heading, [cells] * rows)) for heading, cells in columns.items()})


def _cell(value: Any) -> Any:
    return None if value != value else plain(value)


TableOrFile = Annotated[str, BeforeValidator(as_csv)]


class DescribedFile(Strict):
    """What a user can say of any table. `units` are by our names for the columns; `where` and `ignore` by headings."""

    file: TableOrFile
    units: dict[str, str] = Field(default_factory=dict)
    where: dict[str, str] = Field(default_factory=dict)
    ignore: list[str] = Field(default_factory=list)


def names_a_file(given: Any) -> bool:
    """Any other mapping is a table's own columns."""
    return isinstance(given, Mapping) and "file" in given and not isinstance(plain(given["file"]), list)


def table_or_keys(given: Any) -> Any:
    given = plain(given)
    return given if names_a_file(given) else as_csv(given)


def table_file(table: Any, key: str) -> Path:
    """The file of an argument that may be a path or a table. A table can be read within this `reading_once` block."""
    if isinstance(table, str | os.PathLike):
        return Path(table)
    try:
        text = as_csv(table)
    except InputError as error:
        raise InputError(error.cause, key=".".join(filter(None, (key, error.key))), remedy=error.remedy) from None
    if not isinstance(text, str):
        cause = f"{quoted(table)} is no table"
        raise InputError(cause, key=key, remedy="Give a path, a DataFrame or a dict of columns.")
    return named_file(Path(), text, key)


def table_files(tables: Any, key: str) -> list[Path]:
    """The same for one table or a list of them."""
    return [table_file(table, key) for table in (tables if isinstance(tables, list | tuple) else [tables])]
