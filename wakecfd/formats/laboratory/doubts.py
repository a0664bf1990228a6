"""A table that allows two readings is refused, with keys to paste that would settle all that is in doubt."""

from collections.abc import Callable, Mapping
from typing import Any, Self, TypeVar

import yaml

from wakecfd._errors import InputError
from wakecfd.formats.files.text import is_table
from wakecfd.formats.laboratory.schema import MeasuredFile

_MAX_DOUBTS = 12
_Result = TypeVar("_Result")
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


def in_a_file(keys: dict[str, Any]) -> str:
    return f"measured: {on_one_line(keys)}"


def with_keys(given: MeasuredFile, keys: Mapping[str, Any]) -> MeasuredFile:
    said = given.model_dump(exclude_defaults=True)
    said |= {key: said.get(key, {}) | value if isinstance(value, dict) else value for key, value in keys.items()}
    return MeasuredFile.model_validate(said)


def spelt(given: MeasuredFile, spell: Spelling) -> str:
    return spell(given.model_dump(exclude_defaults=True) | ({"file": "TABLE"} if is_table(given.file) else {}))


def beyond_doubt(read: Callable[[MeasuredFile], _Result], given: MeasuredFile, spell: Spelling) -> _Result:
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
    remedy = f"These keys are a guess. Check them, and give the file as:\n  {spelt(given, spell)}"
    raise type(first)(causes, first.path, first.line, None, remedy) from None
