"""Arguments that several commands share, and how they are parsed."""

import math
import re
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Annotated, Any

import typer
from typer.core import TyperCommand

from wakecfd._errors import MAX_POINTS, InputError, quoted

_NUMBERS = re.compile(r"[-+]?\.?[0-9][-+0-9.eE,:]*")

CaseFile = Annotated[Path, typer.Argument(metavar="CASE", help="A case file.")]
OutputFolder = Annotated[Path, typer.Option("--output", "-o", metavar="DIR", help="The folder for the results.")]
Settings = Annotated[
    list[str] | None, typer.Option("--set", metavar="KEY=VALUE", help="Override a key, as in turbines.0.yaw=20.")
]
Output = Annotated[Path | None, typer.Option("--output", "-o", help="Write the table to this CSV file.")]
Picture = Annotated[Path | None, typer.Option("--plot", help="Draw it to this PNG, SVG or PDF file.")]
Title = Annotated[str | None, typer.Option(metavar="TEXT", help="The report's title.")]
Force = Annotated[bool, typer.Option("--force", help="Replace what is there already.")]


def parse_settings(settings: Iterable[str] | None) -> dict[str, Any]:
    """Overrides from `dotted.key=value` texts, whose values are YAML."""
    from wakecfd.formats.files.yaml_file import parse_yaml_value

    overrides = {}
    for setting in settings or ():
        key, equals, value = setting.partition("=")
        if not equals or not key.strip():
            raise InputError(f"cannot read --set {quoted(setting)}", remedy="Write it as dotted.key=value.")
        overrides[key.strip().replace("[", ".").replace("]", "")] = parse_yaml_value(value)
    return overrides


def list_option(meaning: str, *names: str) -> Any:
    """An option of a `ListCommand` that `numbers` reads."""
    return typer.Option(*names, metavar="LIST", help=f"{meaning}: numbers, or FIRST:LAST:STEP.")


class ListCommand(TyperCommand):
    """A command whose list options take every number that follows them: `--tsr 4 6 8`."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        lists = {name for option in self.params if option.metavar == "LIST" for name in option.opts}
        joined: list[str] = []
        for word in args:
            if len(joined) >= 2 and joined[-2] in lists and _NUMBERS.fullmatch(word):
                joined[-1] += f" {word}"
            else:
                joined.append(word)
        return super().parse_args(ctx, joined)


def numbers(words: Sequence[str] | None, option: str) -> list[float]:
    """The values of a list option, in order and without repeats. A range includes both its ends."""
    values: list[float] = []
    for word in re.findall(r"[^\s,]+", " ".join(words or ())):
        try:
            parts = [float(part) for part in word.split(":")]
        except ValueError:
            parts = []
        if len(parts) not in (1, 3) or not all(map(math.isfinite, parts)):
            raise InputError(f"{word!r} is not a number or a range", key=option, remedy="Write 4 6 8, or 4:8:2.")
        first, last, step = parts if len(parts) == 3 else (parts[0], parts[0], 1.0)
        if step == 0 or not 0 <= (last - first) / step < MAX_POINTS:
            raise InputError(f"the step of {word} must reach its end, in under {MAX_POINTS} points", key=option)
        values += [round(first + index * step, 12) for index in range(int((last - first) / step + 1e-9) + 1)]
    if words and not values:
        raise InputError("the list is empty", key=option, remedy="Write 4 6 8, or 4:8:2.")
    return list(dict.fromkeys(values))


def check_outputs(force: bool, *files: Path | None, picture: Path | None = None) -> None:
    from wakecfd.output.files import check_files

    check_files(force, *files, picture=picture)


def file_or_keys(text: str | None) -> Any:
    """An option that names a file, or gives its keys between braces."""
    from wakecfd.formats.files.yaml_file import parse_yaml_value

    return parse_yaml_value(text) if text and re.fullmatch("(?s){.*:.*}", text) else text
