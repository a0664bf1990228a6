"""Single files: the JSON in which results are stored, and what the rotor and polar functions write."""

import json
import zlib
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import yaml

from wakecfd._errors import InputError, option
from wakecfd._version import __version__
from wakecfd.formats.files.writing import file_stem, replacing_set
from wakecfd.formats.tables.table import write_table

FORMAT = 1
_PICTURES = (".png", ".svg", ".pdf")


def write_record(path: Path, content: Mapping[str, Any]) -> None:
    record = {"format": FORMAT, "version": __version__, **content}
    # What users give from Python may hold paths and NumPy's numbers.
    path.write_text(json.dumps(record, indent=1, allow_nan=False, default=str), encoding="utf-8")


def read_record(path: Path, subject: str) -> dict[str, Any]:
    """`subject` is what the file belongs to, such as a run."""
    record = json.loads(path.read_bytes())
    if record["format"] != FORMAT:
        raise InputError(f"this {subject} has format {record['format']}", path, remedy="Upgrade wakecfd to open it.")
    return record


@contextmanager
def reading_stored(path: Path, remedy: str) -> Iterator[Path]:
    """Whatever goes wrong in this block is blamed on the file."""
    try:
        yield path
    except InputError:
        raise
    except (OSError, ValueError, KeyError, TypeError, RuntimeError, zlib.error):
        raise InputError("this is missing or damaged", path, remedy=remedy) from None


def check_files(force: bool, *files: Path | None, picture: Path | None = None) -> None:
    """Refuse, before any work is done, files that cannot be written or would be overwritten."""
    if picture and picture.suffix.lower() not in _PICTURES:
        raise InputError("this is no name for a plot", picture, remedy=f"End it in one of {', '.join(_PICTURES)}.")
    paths = [path for path in (*files, picture) if path]
    for index, path in enumerate(paths):
        try:
            repeated = path.resolve() in [other.resolve() for other in paths[:index]]
            exists, ordinary = path.exists(), path.is_file()
        except (OSError, RuntimeError) as error:
            raise InputError(f"cannot be written ({error})", path) from None
        if repeated:
            raise InputError("two outputs have this name", path, remedy="Give each its own.")
        if exists and not ordinary:
            raise InputError("this is not an ordinary file", path, remedy="Give a file name.")
        if exists and not force:
            raise InputError("this file exists", path, remedy=f"Choose another name, or use {option('force')}.")


def save_file(path: Path, write: Callable[[Path], object], force: bool) -> None:
    """Write `path` with any companion files, all or none."""
    check_files(force, path)
    try:
        with replacing_set(path.parent) as new:
            write(new / path.name)
            check_files(force, *(path.parent / file.name for file in new.iterdir()))
    except OSError as error:
        raise InputError(f"cannot be written ({error.strerror})", path, remedy="Choose another place.") from None


def write_turbine(keys: Mapping[str, Any], path: Path) -> None:
    """`keys` hold the columns of the blade and of each airfoil. Their files' names start with the turbine's."""
    rotor, blade = keys["rotor"], f"{path.stem}_blade.csv"
    airfoils = {name: f"{path.stem}_polar_{file_stem(name)}.csv" for name in rotor["airfoils"]}
    write_table(path.with_name(blade), rotor["blade"])
    for name, file in airfoils.items():
        write_table(path.with_name(file), rotor["airfoils"][name])
    data = {"format": 1, **keys, "rotor": rotor | {"blade": blade, "airfoils": airfoils}}
    path.write_text(yaml.safe_dump(data, sort_keys=False, allow_unicode=True, width=120), encoding="utf-8")
