"""From bytes to text, in the encodings that Windows, spreadsheets and loggers write."""

import codecs
import re
from pathlib import Path

from wakecfd._errors import InputError

# UTF-32 comes first, because its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_INVISIBLE = "\ufeff\u200b\u200e\u200f\u2060"
# Runs that no Western language has: another code page, or UTF-8 mixed in. They decode to the replacement character.
_NOT_WESTERN = re.compile(rb"[\x80-\x9f\xa1-\xff]{3,}|[\xc2\xc3][\x80-\xbf]")
_CONTROLS = [*map(chr, range(0x09)), *map(chr, range(0x0E, 0x20))]


def is_wide(data: bytes) -> bool:
    """In UTF-16 or UTF-32, where a line does not end in one byte."""
    return _declared_encoding(data) not in (None, "utf-8-sig")


def _declared_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows itself by a zero in every other byte.
    head = data[:10_000]
    for start, encoding in ((1, "utf-16-le"), (0, "utf-16-be")):
        if head[start::2].count(0) > len(head) / 4:
            return encoding
    return None


def decode(data: bytes, path: Path) -> str:
    """With Unix line ends, and without invisible characters."""
    encoding = _declared_encoding(data)
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        text = (data if encoding else _NOT_WESTERN.sub(b"\x81", data)).decode(encoding or "cp1252", errors="replace")
    text = text.rstrip("\x1a\x00")  # old DOS tools end a file with Ctrl-Z
    # On a long record, a search for each character is many times faster than one pattern for them all.
    for invisible in _INVISIBLE:
        text = text.replace(invisible, "")
    if "\r" in text:
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    if controls := [place for place in map(text.find, _CONTROLS) if place >= 0]:
        cause = f"the control character {text[min(controls)]!r} shows that this is not text, or is damaged"
        raise InputError(cause, path, text.count("\n", 0, min(controls)) + 1, remedy="Save it as plain UTF-8 text.")
    return text
