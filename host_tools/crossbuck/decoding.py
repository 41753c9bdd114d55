"""Tells what kind of file some bytes are, and what encoding."""

import codecs
import io
import re
from contextlib import suppress
from functools import cache
from pathlib import Path

from .errors import Refusal

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_NOT_TEXT = (
    (b"PK\x03\x04", "a workbook or a zip file", "Save the {} as plain text."),
    (b"\xd0\xcf\x11\xe0", "an old or locked Office file", "Save the {} as plain text or .xlsx."),
    (b"\x1f\x8b", "packed with gzip", "Unpack the {} first."),
    (b"PAR1\x15", "a Parquet file", "Save the {} as CSV."),
    (b"{\\rtf", "rich text, as WordPad and TextEdit save it", "Save the {} as plain text."),
)
_CODE_PAGES = (
    *("cp1250", "cp1251", "cp1253", "cp1254", "cp1255", "cp1256", "cp1257", "cp874"),
    *("cp932", "cp949", "cp950", "gbk", "euc-jp", "koi8-r", "iso8859-2", "iso8859-15"),
    *("cp437", "cp850", "cp852", "cp866", "mac-roman", "cp1252"),
)
# A fixed-width export may leave zero bytes after a cell, but not in its first line.
_PADDED_TEXT = re.compile(rb"[^\0-\x08\n]{8,}\n[^\x01-\x08]*")


def _windows_fallback(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error("crossbuck.windows", _windows_fallback)


@cache
def misreadings(name: str) -> frozenset[str]:
    """How a name would be read here, had it been saved in each of the other code pages."""
    found = set()
    for code_page in () if name.isascii() else _CODE_PAGES:
        with suppress(UnicodeEncodeError):
            found.add(name.encode(code_page).decode("utf-8", "crossbuck.windows"))
    return frozenset(found)


def first_text(raw: io.BufferedReader, path: Path, what: str) -> str:
    """How a text file starts, without moving on in it."""
    return raw.peek(4096).decode(*decoding(raw, path, what))


def is_zip(raw: io.BufferedReader) -> bool:
    return raw.peek(4).startswith(b"PK\x03\x04")


def decoding(raw: io.BufferedReader, path: Path, what: str) -> tuple[str, str]:
    head = raw.peek(512)[:512]
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding, "replace"
    for mark, kind, fix in _NOT_TEXT:
        if head.startswith(mark):
            raise Refusal(f"{path}: this is {kind}. {fix.format(what)}")
    if b"\0" not in head or _PADDED_TEXT.fullmatch(head):
        return "utf-8-sig", "crossbuck.windows"
    for encoding, text, zeros in (("utf-16-le", 0, 1), ("utf-16-be", 1, 0)):
        if b"\0" not in head[text::2] and head[zeros::2].count(0) > len(head) // 4:
            return encoding, "replace"
    for encoding in ("utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be"):
        decoded = head.decode(encoding, "replace")
        if "\n" in decoded and "".join(decoded[:-1].split()).isprintable():
            return encoding, "replace"
    raise Refusal(f"{path}: this is not a text file, so it is not a {what}. Check the path.")
