"""YAML 1.2 as plain data that remembers its lines, with `!include` and limits.

libyaml supplies the events. The values are built here, so that the limits hold before anything is expanded.
"""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path
from typing import Any

import yaml

from wakecfd._errors import InputError, quoted
from wakecfd.formats.files.netcdf import read_netcdf
from wakecfd.formats.files.text import checked_name, find_file, read_long_text, read_text

MAX_DEPTH = 40
MAX_VALUES = 200_000
MAX_LONG_VALUES = 5_000_000
MAX_INCLUDES = 200
MAX_REPEATED = 25_000_000  # characters that aliases, and files included again, may add

KeyPath = tuple[str | int, ...]

_Loader = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
_CORE = "tag:yaml.org,2002:"
_KNOWN_TAGS = {None, "!", *(_CORE + name for name in ("str", "int", "float", "bool", "null", "seq", "map"))}
_LOCATED_ITEMS = 1000  # of one list; the rest do not remember their lines, which would take too much memory
_NAME_KEYS = ("name", "turbine")  # their values keep their spelling: turbine 007 is not turbine 7
_NULLS = ("", "~", "null", "Null", "NULL")
_BOOLEANS = {spell(word): word == "true" for word in ("true", "false") for spell in (str.lower, str.title, str.upper)}
_INTEGER = re.compile(r"[-+]?[0-9]{1,18}")
_OTHER_BASE = re.compile(r"0o[0-7]{1,18}|0x[0-9a-fA-F]{1,15}")
_FLOAT = re.compile(r"[-+]?(\.[0-9]+|[0-9]+(\.[0-9]*)?)([eE][-+]?[0-9]+)?")
_NOT_FINITE = re.compile(r"[-+]?\.(inf|Inf|INF)|\.(nan|NaN|NAN)")


@dataclass(slots=True)
class _Node:
    """A value and where it was written. Its `size`, `height` and `characters` are with its aliases expanded."""

    value: Any
    path: Path | None
    line: int
    children: dict[str | int, "_Node"] | None = None
    size: int = 1
    height: int = 0
    spelling: str | None = None
    rest: list[Any] | None = None
    characters: int = 0


@dataclass(frozen=True, eq=False)
class Document:
    """A YAML file. `data` holds dicts with text keys, lists and scalars; an alias is a copy."""

    data: Any
    path: Path
    _root: _Node = field(repr=False)

    def line(self, key_path: KeyPath) -> int | None:
        """The line of a key in this file, or else of its nearest ancestor that is there."""
        return next((node.line for node in reversed(self._trail(key_path)) if node.path == self.path), None)

    def source(self, key_path: KeyPath) -> Path:
        """The file that holds a key: this one, or one that it includes."""
        trail = self._trail(key_path)
        return (trail[-1].path if trail else None) or self.path

    def part(self, key_path: KeyPath) -> "Document":
        """What is under a key, as a document of its own."""
        node = self._trail(key_path)[-1]
        path = next((child.path for child in (node.children or {}).values()), None) or self.source(key_path)
        return Document(_plain(node), path, node)

    def error(self, cause: str, key_path: KeyPath, remedy: str | None = None) -> InputError:
        """An error that points at a key, in whichever file holds it."""
        trail = self._trail(key_path)
        line = trail[-1].line if trail else None
        return InputError(cause, self.source(key_path), line, dotted(key_path), remedy)

    def _trail(self, key_path: KeyPath) -> list[_Node]:
        trail, node = [], self._root
        for key in key_path:
            children = node.children or {}
            child = children.get(key) or children.get(str(key))
            if child is None and str(key).isdecimal():
                child = children.get(int(key))
            if child is None:
                break
            trail.append(child)
            node = child
        return trail


def dotted(key_path: KeyPath) -> str | None:
    """A key as `--set` takes it, such as `turbines.0.yaw`."""
    return ".".join(map(str, key_path)) or None


def is_named_yaml(path: Path) -> bool:
    """Such a file is read as YAML even if its keys are not known, so that its faults are given as YAML's."""
    return path.suffix.lower() in (".yaml", ".yml")


def read_yaml(path: Path | str, needed: Callable[[KeyPath], bool] | None = None, long: bool = False) -> Document:
    """Read a file of one YAML document. A `long` one may hold a time series.

    An include is opened only if its place, the keys that lead to it, is `needed`. Otherwise its value is its name.
    """
    path = Path(path)
    budget = _Budget(needed, read_long_text, MAX_LONG_VALUES) if long else _Budget(needed)
    root = _Reader(path, (), budget).read(budget.read(path), depth=0)
    return Document(_plain(root), path, root)


def netcdf_document(path: Path, key: str) -> Document:
    """A NetCDF file, as if a YAML file included it under this key."""
    return Document({key: read_netcdf(path)}, path, _Node(None, path, 1))


def parse_yaml_value(text: str) -> Any:
    """The value that `text` would have after a key in a file."""
    try:
        return _plain(_Reader(None, (), _Budget()).read(text, depth=0))
    except InputError as error:
        raise InputError(f"cannot read {quoted(text)}: {error.cause}", remedy=error.remedy) from None


def _plain(node: _Node) -> Any:
    if node.children is None:
        return node.value
    if node.value is list:
        return [_plain(child) for child in node.children.values()] + (node.rest or [])
    return {key: _plain(child) for key, child in node.children.items()}


@dataclass
class _Budget:
    """What a file and all that it includes may use and have used. `keys` lead to the value being read."""

    needed: Callable[[KeyPath], bool] | None = None
    read: Callable[[Path], str] = read_text
    max_values: int = MAX_VALUES
    values: int = 0
    includes: int = MAX_INCLUDES
    keys: KeyPath = ()
    anchored: int = 0
    characters: int = 0
    repeated: int = 0
    included: set[Path] = field(default_factory=set)


class _Reader:
    """Builds the nodes of one file from its events."""

    def __init__(self, path: Path | None, includers: tuple[Path, ...], budget: _Budget) -> None:
        self.path, self.includers, self.budget = path, includers, budget
        self.anchors: dict[str, _Node] = {}
        self.events: Iterator[Any] = iter(())

    def read(self, text: str, depth: int) -> _Node:
        # Word processors and web pages put no-break spaces where YAML needs spaces.
        text = re.sub(r"(?m)^[ \t]+$", "", text.replace("\xa0", " "))
        self.events = yaml.parse(text, Loader=_Loader)
        root = _Node(None, self.path, 1)
        try:
            for event in self.events:
                if isinstance(event, yaml.NodeEvent):
                    node = self._node(event, depth)
                    if root.value is not None and node.value is not None:
                        raise self._error("a second document starts here", node.line, "Remove the '---' above it.")
                    root = root if node.value is None else node
        except yaml.YAMLError as error:
            raise self._syntax_error(error, text) from None
        return root

    def _node(self, event: Any, depth: int) -> _Node:
        line = event.start_mark.line + 1
        if isinstance(event, yaml.AliasEvent):
            if (target := self.anchors.get(str(event.anchor))) is None:
                cause = f"the alias *{event.anchor} has no finished anchor above it"
                raise self._error(cause, line, "Define it first.")
            self._spend(target.size, depth + target.height, line)
            self._repeat(target.characters, line)
            self.budget.characters += target.characters
            return _moved(target, self.path, line)
        before = self.budget.characters
        self._spend(1, depth, line, getattr(event, "value", ""))
        self.budget.anchored += bool(event.anchor)  # an alias may bring what is anchored to where it is needed
        if event.tag == "!include" and isinstance(event, yaml.ScalarEvent):
            node = self._include(event.value, depth, line)
        elif event.tag not in _KNOWN_TAGS:
            raise self._error(f"the tag {event.tag} is not supported", line, "The only tag is '!include FILE'.")
        elif isinstance(event, yaml.ScalarEvent):
            is_text = event.tag in ("!", _CORE + "str") or (event.style and event.tag is None)
            node = _Node(event.value if is_text else _scalar_value(event.value), self.path, line, spelling=event.value)
        else:
            node = self._collection(isinstance(event, yaml.SequenceStartEvent), depth, line)
        if event.anchor:
            node.characters = self.budget.characters - before
            self.anchors[event.anchor] = node
            self.budget.anchored -= 1
        return node

    def _collection(self, is_list: bool, depth: int, line: int) -> _Node:
        before, items = self.budget.values, self._items(depth)
        children: dict[Any, _Node] = dict(enumerate(islice(items, _LOCATED_ITEMS))) if is_list else self._mapping(depth)
        rest = list(self._unlocated_items(depth)) if is_list and len(children) == _LOCATED_ITEMS else None
        height = 1 + max((child.height for child in children.values()), default=0)
        size = 1 + self.budget.values - before
        return _Node(list if is_list else dict, self.path, line, children, size, height, rest=rest)

    def _unlocated_items(self, depth: int) -> Iterator[Any]:
        while not isinstance(event := next(self.events), yaml.CollectionEndEvent):
            if isinstance(event, yaml.ScalarEvent) and not (event.tag or event.anchor):
                self._spend(1, depth, event.start_mark.line + 1, event.value)  # type: ignore[union-attr]
                yield event.value if event.style else _scalar_value(event.value)
            else:
                yield _plain(self._node(event, depth + 1))

    def _items(self, depth: int) -> Iterator[_Node]:
        while not isinstance(event := next(self.events), yaml.CollectionEndEvent):
            yield self._node(event, depth + 1)

    def _mapping(self, depth: int) -> dict[str | int, _Node]:
        own: dict[str | int, _Node] = {}
        items, keys = self._items(depth), self.budget.keys
        for key in items:
            name = key.spelling
            if name is None:
                raise self._error("a key must be text", key.line, "Check the brackets and colons on this line.")
            if name in own:
                cause = f"this key is already given on line {own[name].line}"
                raise InputError(cause, self.path, key.line, name, "Keep one of the two.")
            self.budget.keys = keys if name == "<<" else (*keys, name)
            node = own[name] = _moved(next(items), self.path, key.line)
            self.budget.keys = keys
            if name in _NAME_KEYS and node.value is not None and node.spelling is not None:
                node.value = checked_name(node.spelling, self.path, key.line)
        return self._merged(own.pop("<<")) | own if "<<" in own else own

    def _merged(self, node: _Node) -> dict[str | int, _Node]:
        """The keys that `<<` brings in. Of several mappings, the first wins."""
        sources = list((node.children or {}).values()) if node.value is list else [node]
        if any(source.value is not dict for source in sources):
            raise self._error("'<<' can merge only mappings", node.line, "Point it at a block of keys.")
        return {key: child for source in reversed(sources) for key, child in (source.children or {}).items()}

    def _include(self, name: str, depth: int, line: int) -> _Node:
        if self.path is None:
            raise self._error("!include works only in a file", line, "Give the value itself.")
        if self.budget.needed and not self.budget.anchored and not self.budget.needed(self.budget.keys):
            return _Node(name, self.path, line)
        target = find_file(self.path.parent, name, self.path, line)
        chain = (*self.includers, self.path.resolve())
        if target.resolve() in chain:
            cycle = " -> ".join(path.name for path in (*chain, target))
            raise self._error(f"these files include each other in a cycle: {cycle}", line, "Remove one !include.")
        self.budget.includes -= 1
        if self.budget.includes < 0:
            raise self._error(f"there are more includes than the limit of {MAX_INCLUDES}", line, "Merge some files.")
        if target.suffix.lower() in (".nc", ".nc4"):
            return _Node(read_netcdf(target), self.path, line)
        text = self.budget.read(target)
        if target.resolve() in self.budget.included:
            self._repeat(len(text), line)
        self.budget.included.add(target.resolve())
        return _Reader(target, chain, self.budget).read(text, depth + 1)

    def _repeat(self, characters: int, line: int) -> None:
        self.budget.repeated += characters
        if self.budget.repeated > MAX_REPEATED:
            cause = f"aliases and includes repeat more characters than the limit of {MAX_REPEATED}"
            raise self._error(cause, line, "Use fewer of them, or shorten what they stand for.")

    def _spend(self, values: int, depth: int, line: int, text: str = "") -> None:
        self.budget.values += values
        self.budget.characters += len(text)
        if self.budget.values > (limit := self.budget.max_values):
            cause = f"with aliases and includes expanded, there are more values than the limit of {limit}"
            raise self._error(cause, line, "Use fewer aliases, or thin out the data.")
        if depth > MAX_DEPTH:
            raise self._error(f"the nesting is deeper than the limit of {MAX_DEPTH}", line, "Check the brackets.")

    def _error(self, cause: str, line: int | None, remedy: str) -> InputError:
        return InputError(cause, self.path, line, remedy=remedy)

    def _syntax_error(self, error: yaml.YAMLError, text: str) -> InputError:
        if not isinstance(error, yaml.MarkedYAMLError) or error.problem_mark is None:
            return self._error(f"not valid YAML: {str(error).splitlines()[0]}", None, "Save it as UTF-8 text.")
        lines = text.split("\n")
        line = min(error.problem_mark.line + 1, len(lines))
        if re.match(r" *\t", lines[line - 1]):
            return self._error("this line is indented with a tab", line, "Indent YAML with spaces.")
        cause = f"not valid YAML: {error.problem}"
        if error.context_mark is not None and error.context_mark.line + 1 < line:
            cause += f", {error.context} that starts on line {error.context_mark.line + 1}"
        return self._error(cause, line, "Check the indentation, brackets and quotes, and put a space after each colon.")


def _moved(node: _Node, path: Path | None, line: int) -> _Node:
    return _Node(node.value, path, line, node.children, node.size, node.height, node.spelling, node.rest)


def _scalar_value(text: str) -> Any:
    """The value of an unquoted scalar in the core schema."""
    if _INTEGER.fullmatch(text):
        return int(text)
    if _FLOAT.fullmatch(text):
        return float(text)
    if _OTHER_BASE.fullmatch(text):
        return int(text, 0)
    if _NOT_FINITE.fullmatch(text):
        return float(text.replace(".", ""))
    return None if text in _NULLS else _BOOLEANS.get(text, text)
