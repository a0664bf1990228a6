"""Reading, checking and copying cases."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from wakecfd._errors import InputError, quoted, suggest
from wakecfd._folders import CASES
from wakecfd.case.description import Description, describe_file
from wakecfd.formats.files.text import reading_once
from wakecfd.formats.files.writing import check_output_folder, replacing
from wakecfd.formats.files.yaml_file import read_yaml

EXAMPLES = {path.stem: path for pattern in ("*.yaml", "turbines/*.yaml") for path in sorted(CASES.glob(pattern))}


def check(path: Path | str, overrides: Mapping[str, Any] | None = None) -> Description:
    """Read a case, a turbine, a layout, a wind climate or measurements in any format. Nothing is solved."""
    return describe_file(Path(path), overrides or {})


def list_examples() -> dict[str, dict[str, str]]:
    """The titles of the bundled "cases" and "turbines", by their names."""
    return {
        group: {name: read_yaml(path).data.get("name", "") for name, path in EXAMPLES.items() if path.parent == folder}
        for group, folder in (("cases", CASES), ("turbines", CASES / "turbines"))
    }


def copy_example(name: str, folder: Path | str | None = None, force: bool = False) -> Path:
    """Copy an example with its files, and return the copy's path. Edited copies are replaced only by `force`."""
    example = EXAMPLES.get(name.removesuffix(".yaml"))
    if example is None:
        raise InputError(f"there is no example {quoted(name)}", remedy=suggest(name, EXAMPLES))
    folder = Path(folder or example.stem)
    with reading_once() as files:
        describe_file(example, {})
    contents = {folder / path.relative_to(example.parent): content for path, content in files.items()}
    edited = [path for path, content in contents.items() if path.is_file() and path.read_bytes() != content]
    check_output_folder(folder, [str(path.relative_to(folder)) for path in edited], force)
    for path, content in contents.items():
        path.parent.mkdir(parents=True, exist_ok=True)
        with replacing(path) as partial:
            partial.write_bytes(content)
    return folder / example.name
