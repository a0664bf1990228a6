"""XML as a tree of plain names, with limits that hold before anything is expanded."""

from pathlib import Path
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from wakecfd._errors import InputError

MAX_DEPTH = 40
MAX_ELEMENTS = 50_000


def parse_xml(text: str, path: Path) -> Element:
    """Its root. Namespaces are dropped, for every name would hold a copy of their address."""
    parser, builder = expat.ParserCreate(), TreeBuilder()
    depth = elements = 0

    def refuse(cause: str, remedy: str) -> None:
        raise InputError(cause, path, parser.CurrentLineNumber, remedy=remedy)

    def start(name: str, attributes: dict[str, str]) -> None:
        nonlocal depth, elements
        depth, elements = depth + 1, elements + 1
        if depth > MAX_DEPTH:
            refuse(f"the nesting is deeper than the limit of {MAX_DEPTH}", "Check that each element is closed.")
        if elements > MAX_ELEMENTS:
            refuse(f"has more XML elements than the limit of {MAX_ELEMENTS}", "Thin out its data.")
        builder.start(name.rpartition(":")[2], attributes)

    def end(name: str) -> None:
        nonlocal depth
        depth -= 1
        builder.end(name.rpartition(":")[2])

    parser.StartElementHandler, parser.EndElementHandler, parser.CharacterDataHandler = start, end, builder.data
    parser.EntityDeclHandler = lambda *_: refuse("this file defines XML entities, which are not read", "Remove them.")
    parser.AttlistDeclHandler = lambda *_: refuse(
        "this file declares XML attributes and their defaults, which are not read", "Remove its DOCTYPE."
    )
    try:
        parser.Parse(text.strip(), True)
    except expat.ExpatError as error:
        raise InputError(f"this is not valid XML: {error}", path, error.lineno, remedy="Save it again.") from None
    return builder.close()
