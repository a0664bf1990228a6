"""A table that allows two readings is refused, with keys to paste that would settle all that is in doubt."""

from collections.abc import Callable, Mapping
from typing import Any, Self, TypeVar

import yaml

from wakecfd._errors import InputError
from wakecfd.formats.files.text import is_table
from wakecfd.formats.tables.given import DescribedFile

_MAX_DOUBTS = 12
_Result = TypeVar("_Result")
_Keys = TypeVar("_Keys", bound=DescribedFile)
Spelling = Callable[[dict[str, Any]], str]
"""Writes a table's keys as the user would give them."""


class Doubt(InputError):
    """`guess` has the keys that would most likely settle it."""

    guess: Mapping[str, Any]

    def guessing(self, **keys: Any) -> Self:
        self.guess = keys
        return self


def on_one_line(keys: Mapping[str, Any]) -> str:
    return yaml.safe_dump(dict(keys), default_flow_style=True, sort_keys=False, allow_unicode=True, width=1e9).strip()


def with_keys(given: _Keys, keys: Mapping[str, Any]) -> _Keys:
    said = given.model_dump(exclude_defaults=True)
    said |= {key: said.get(key, {}) | value if isinstance(value, dict) else value for key, value in keys.items()}
    return given.model_validate(said)


def spelt(given: DescribedFile, spell: Spelling) -> str:
    keys = given.model_dump(exclude_defaults=True) | ({"file": "TABLE"} if is_table(given.file) else {})
    return spell({key: keys[key] for key in ("file", "columns") if key in keys} | keys)


def beyond_doubt(read: Callable[[_Keys], _Result], given: _Keys, spell: Spelling) -> _Result:
    """After a doubt, reading goes on with its guess, but only to find the others."""
    try:
        return read(given)
    except Doubt as doubt:
        doubts = [doubt]
    while (guessed := with_keys(given, doubts[-1].guess)) != given and len(doubts) < _MAX_DOUBTS:
        given = guessed
        try:
            read(given)
        except Doubt as doubt:
            doubts.append(doubt)
        except InputError:
            break
    first, causes = doubts[0], ". Also, ".join(dict.fromkeys(doubt.cause for doubt in doubts))
    keys = spelt(given, spell)
    indent = "" if "\n" in keys else "  "  # lines of YAML must be pasted as they stand
    remedy = f"These keys are a guess. Check them, and give the file as:\n{indent}{keys}"
    raise type(first)(causes, first.path, first.line, None, remedy) from None
