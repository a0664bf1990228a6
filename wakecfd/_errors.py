"""The errors that users meet, and help in wording them."""

import difflib
from collections.abc import Iterable, Sequence
from contextvars import ContextVar
from pathlib import Path
from typing import Any

MAX_POINTS = 20_000  # of a sweep, a rotor's curve or a polar
ON_COMMAND_LINE = ContextVar("on_command_line", default=False)


class InputError(ValueError):
    """Something the user supplied cannot be used. The message says where, why and what to do."""

    def __init__(
        self,
        cause: str,
        path: Path | str | None = None,
        line: int | None = None,
        key: str | None = None,
        remedy: str | None = None,
    ) -> None:
        super().__init__(cause, path, line, key, remedy)
        self.cause, self.path, self.line, self.key, self.remedy = cause, path, line, key, remedy

    def __str__(self) -> str:
        file = f"{self.path}, line {self.line}" if self.path and self.line else self.path
        message = ": ".join(str(part) for part in (file, self.key, self.cause) if part)
        return f"{message.rstrip('.')}. {self.remedy}" if self.remedy else message


class ConvergenceError(RuntimeError):
    """An iteration diverged, or found no solution. `solution` is the last iterate of a flow that stayed finite."""

    solution: Any = None


def option(name: str, flag: str | None = None) -> str:
    """An argument as the caller would write it: by its name in Python, or by its flag on the command line."""
    return f"--{flag or name}" if ON_COMMAND_LINE.get() else f"`{name}`"


def nearest(word: str, choices: Iterable[str], cutoff: float = 0.6) -> str | None:
    """The choice that `word` is most likely a misspelling of, if any is close."""
    by_folded = {choice.casefold(): choice for choice in choices}
    matches = difflib.get_close_matches(word.casefold()[:100], by_folded, n=1, cutoff=cutoff)
    return by_folded[matches[0]] if matches else None


def suggest(word: str, choices: Iterable[str]) -> str:
    """A remedy for a word that is none of the choices."""
    choices = list(choices)
    match = nearest(word, choices)
    return f"Did you mean '{match}'?" if match else f"Use one of: {', '.join(choices)}."


def quoted(value: object) -> str:
    """A user's value as it appears in a message: on one line, and short."""
    text = repr(value)
    return text if len(text) <= 60 else f"{text[:56]} ..."


def quoted_list(texts: Sequence[str], most: int = 12) -> str:
    return ", ".join(map(quoted, texts[:most])) + (" and more" if len(texts) > most else "")


def printable(text: str) -> str:
    """With codes for the characters that could steer a terminal, or that XML cannot hold."""
    return "".join(character if character.isprintable() else ascii(character)[1:-1] for character in text)


def check_range(name: str, value: float, low: float, high: float, unit: str = "") -> None:
    """Refuse an argument outside these generous bounds, which keep every formula finite. NaN is outside."""
    if low <= value <= high:
        return
    wanted = "above zero" if value <= 0 < low else f"between {low:g} and {high:g}{unit}"
    raise InputError(f"the {name} must be {wanted}, not {value:g}{unit}")


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}" if count == 1 else f"{count} {noun}s"
