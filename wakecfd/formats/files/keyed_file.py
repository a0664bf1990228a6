"""Files of `value  Key  - remark` lines and counted tables, as OpenFAST and QBlade write them."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import takewhile
from pathlib import Path

import numpy as np

from wakecfd._errors import InputError, quoted
from wakecfd._types import Array
from wakecfd.formats.files.text import MAX_BYTES, find_file, read_text
from wakecfd.formats.tables.columns import plain_number

_WORD = re.compile(r"""@?"([^"]*)"|'([^']*)'|([^\s,;]+)""")
_NAME = re.compile(r"[A-Za-z]\w*(\(\d+\))?")
_INCLUDE = re.compile(r"""\s*@\s*(?:"([^"]+)"|(\S+))\s*(?:[!#%].*)?""")
_LISTS = re.compile(r"(?i)(Nds?|Times)\b")  # the ends of the keys that take numbers between commas
_VALUE = r"""(?:[-+.]?\d[\d.]*(?:[ed][-+]?\d+)?|\.?(?:t|f|true|false)\.?|default|["'].*?["']|\S+\.[a-z]\w*)"""
_SETTING = re.compile(rf"(?i)\s*(?:(?:{_VALUE}|english)[\s,]+([a-z][\w()]*)|([a-z][\w()]*)[\s,]+{_VALUE}(?!\S))")
_MAX_INCLUDES = 20


@dataclass(frozen=True, eq=False)
class Line:
    """A line that is neither blank nor a comment, as words without their quotes."""

    number: int
    words: list[str]

    def values(self, count: int) -> list[float] | None:
        """The first `count` words, if they are all numbers."""
        values = [value for word in self.words[:count] if (value := plain_number(word)) is not None]
        return values if len(values) == count else None


@dataclass(frozen=True, eq=False)
class KeyedFile:
    """Keys are found by name, not by position, for their order changes between versions.

    As in OpenFAST, case does not matter, and a key may stand before its value. Key(1) may be Key1, or a bare Key.
    """

    path: Path
    lines: list[Line]

    @cached_property
    def _places(self) -> dict[str, list[int]]:
        after: dict[str, list[int]] = {}
        before: dict[str, list[int]] = {}
        for index, line in enumerate(self.lines):
            if len(line.words) < 2 or line.words[0].startswith(("--", "==")):
                continue
            if key := _NAME.match(line.words[1]):
                after.setdefault(_plain_key(key[0]), []).append(index)
            if _NAME.fullmatch(line.words[0]) and _is_value(line.words[1]):
                before.setdefault(_plain_key(line.words[0]), []).append(index)
        return before | after

    def __contains__(self, key: str) -> bool:
        return bool(self.places(key))

    def places(self, key: str) -> list[int]:
        """The indices of the lines that set a key."""
        spellings = (key, key.removesuffix("(1)"), f"{key}(1)" if key in ("AFNames", "FoilNm") else key)
        return next((self._places[name] for name in map(_plain_key, spellings) if name in self._places), [])

    def place(self, key: str) -> int:
        if key not in self:
            raise InputError("this key is missing", self.path, key=key, remedy="Add it, with its value first.")
        return self.places(key)[0]

    def error(self, cause: str, key: str, remedy: str, at: int | None = None) -> InputError:
        return InputError(cause, self.path, self.lines[self.place(key) if at is None else at].number, key, remedy)

    def word(self, key: str, at: int | None = None) -> str:
        words = self.lines[self.place(key) if at is None else at].words
        return words[1] if len(words) > 1 and _plain_key(words[0]) == _plain_key(key) else words[0]

    def optional(self, key: str, default: float, low: float = -np.inf, high: float = np.inf) -> float:
        """A number that may be absent, or "default". Switches that were once flags count as 1 and 0."""
        word = self.word(key).casefold().strip(".") if key in self else "default"
        known = {"default": default, "true": 1.0, "t": 1.0, "false": 0.0, "f": 0.0}
        return known[word] if word in known else self.number(key, low=low, high=high)

    def is_on(self, key: str) -> bool:
        """Whether a flag is there, and true."""
        return key in self and self.flag(key)

    def number(self, key: str, at: int | None = None, low: float = -np.inf, high: float = np.inf) -> float:
        value = plain_number(self.word(key, at))
        if value is None:
            raise self.error(f"{quoted(self.word(key, at))} is not a finite number", key, "Give a number.", at)
        if not low <= value <= high:
            raise self.error(f"{value:g} is out of range", key, f"Give a value from {low:g} to {high:g}.", at)
        return value

    def count(self, key: str, at: int | None = None, high: float = np.inf) -> int:
        value = self.number(key, at, 1, high)
        if not value.is_integer():
            raise self.error(f"{value:g} is not a whole number", key, "Give a count.", at)
        return int(value)

    def flag(self, key: str) -> bool:
        initial = self.word(key).casefold().lstrip(".")[:1]
        if initial not in ("t", "f"):
            raise self.error(f"{quoted(self.word(key))} is not a flag", key, "Give True or False.")
        return initial == "t"

    def file(self, at: int, word: int = 0) -> Path:
        """The file that a line names."""
        words = self.lines[at].words
        is_keyed_first = word == 0 and len(words) > 1 and at in self.places(words[0]) and "." not in words[0]
        return find_file(
            self.path.parent, words[1 if is_keyed_first else word].strip(), self.path, self.lines[at].number
        )

    def files(self, key: str, count_key: str) -> list[Path]:
        """The files named from the line of `key` on, one a line."""
        start, count = self.place(key), self.count(count_key)
        for found, line in enumerate([*self.lines[start : start + count], None][:count]):
            if line is None or line.words[0].startswith(("==", "--")) or line.values(1):
                raise self.error(f"declares {count} files, but {found} follow", count_key, "Correct the count.")
        return [self.file(at) for at in range(start, start + count)]

    def table(self, count_key: str, start: int, width: int, at: int | None = None) -> tuple[Array, list[int]]:
        """As many rows from index `start` as `count_key` declares, and their line numbers. More rows may follow."""
        count = self.count(count_key, at)
        lines = self.lines[start : start + count]
        found = next((n for n, line in enumerate(lines) if not line.values(1) or _is_setting(line)), len(lines))
        if found < count:
            remedy = "Correct the count, or restore the rows."
            raise self.error(f"declares {count} rows, but the table has {found}", count_key, remedy, at)
        return self.rows(lines, width)

    def line_starting(self, word: str) -> int:
        """The index of the line that heads one of QBlade's tables."""
        for index, line in enumerate(self.lines):
            if line.words[0].upper().split("_[")[0] == word:
                return index
        raise InputError(f"no line starts with {word}", self.path, remedy="Export the file from QBlade again.")

    def section(self, header: int) -> list[Line]:
        """The lines under this one, up to a rule."""
        return list(takewhile(lambda line: not line.words[0].startswith("--"), self.lines[header + 1 :]))

    def rows(self, lines: list[Line], width: int) -> tuple[Array, list[int]]:
        """The first `width` numbers of each of these lines, and their line numbers."""
        rows = []
        for line in lines:
            if (values := line.values(width)) is None:
                cause = f"expected {width} finite numbers, but found {quoted(' '.join(line.words))}"
                raise InputError(cause, self.path, line.number, remedy="Correct the row.")
            rows.append(values)
        return np.array(rows).reshape(-1, width), [line.number for line in lines]


def read_keyed(path: Path) -> KeyedFile:
    """A main file of OpenFAST or FAST, which opens with a title."""
    return parse_keyed(_without_title(read_text(path)), path)


def parse_keyed(text: str, path: Path) -> KeyedFile:
    lines = []
    for number, line in _with_includes(text, path):
        if line.lstrip().startswith(("!", "#", "%")):
            continue
        # Commas may separate numbers, so a decimal comma would shift every column after it.
        if re.match(r"\s*([-+]?\d+\s+)*[-+]?\d+,\d+([eE][-+]?\d+)?\s+[^\s!]", line) and not _LISTS.search(line):
            raise InputError("this line has a decimal comma", path, number, remedy="Use decimal points in this format.")
        if words := ["".join(groups) for groups in _WORD.findall(re.sub(r"(?<=[\d.])!", " !", line[:2000]))]:
            lines.append(Line(number, words))
    return KeyedFile(path, lines)


def has_key(text: str, key: str) -> bool:
    """Does some line of this text set the key?"""
    value_first, key_first = rf'(@?"[^"\n]*+"|[^\s!#]\S*+)[ \t,]++{key}\b', rf"""{key}[ \t]++["'\d]"""
    return re.search(rf"(?im)^[ \t]*+({value_first}|{key_first})", text) is not None


def _without_title(text: str) -> str:
    """The first two lines are free text, and in FAST 7 the two below its two rules.

    Files written by hand may have settings there. So the title ends at a line that sets what is set nowhere else.
    """
    lines = text.split("\n")
    count = 4 if re.match(r"\s*--.*\n\s*--", text) else 2
    body = "\n".join(lines[count:])

    def ends_title(line: str) -> bool:
        setting = _SETTING.match(line)
        return not has_key(body, re.escape(setting[1] or setting[2])) if setting else bool(_INCLUDE.fullmatch(line))

    end = next((index for index, line in enumerate(lines[:count]) if ends_title(line[:2000])), count)
    return "\n" * end + "\n".join(lines[end:])


def _with_includes(text: str, path: Path) -> Iterator[tuple[int, str]]:
    """Numbered lines, with the lines of another file in place of each `@file`. They take the number of that line."""
    pending, includes, added = list(enumerate(text.split("\n"), 1))[::-1], 0, 0
    while pending:
        number, line = pending.pop()
        if not (match := _INCLUDE.fullmatch(line[:2000])):
            yield number, line.replace("−", "-")
        elif (includes := includes + 1) > _MAX_INCLUDES:
            raise InputError(f"includes more than {_MAX_INCLUDES} files", path, number, remedy="Look for a cycle.")
        else:
            included = read_text(find_file(path.parent, match[1] or match[2], path, number))
            if (added := added + len(included)) > MAX_BYTES:
                cause = f"includes more than the limit of {MAX_BYTES / 1e6:g} MB"
                raise InputError(cause, path, number, remedy="Thin out the files that it includes.")
            pending += [(number, each) for each in included.split("\n")[::-1]]


def _plain_key(key: str) -> str:
    return re.sub("[_()]", "", key.casefold())


def _is_value(word: str) -> bool:
    """A number, a flag or a file's name."""
    return "." in word.strip(".") or plain_number(word) is not None or word.casefold() in ("true", "false", "default")


def _is_setting(line: Line) -> bool:
    return len(line.words) > 1 and line.words[1].casefold() in ("re", "numtabs", "numalf")
