"""TOML as Notepad saves it, or as it comes when copied from a page."""

import re
import sys
import tomllib
import unicodedata
from contextlib import suppress
from pathlib import Path
from typing import Any

from .errors import Refusal, quoted

_PASTED = str.maketrans(
    dict.fromkeys("\xa0\u2002\u2003\u2009\u202f\u3000", " ") | dict.fromkeys("\u200b\ufeff\x1a", "")
)


def parse_toml(path: Path, text: str, is_unicode: bool = True) -> dict[str, Any]:
    text = unicodedata.normalize("NFC", text)
    if not is_unicode:
        _point_out_garbling(path, text)
    with suppress(ValueError, RecursionError):
        return tomllib.loads(text)
    text = re.sub(r"(?m)^ *```\w* *$", "", text.translate(_PASTED))
    try:
        return tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        raise Refusal(f"{path}: {_syntax(error, text)}") from None


def _point_out_garbling(path: Path, text: str) -> None:
    """No mark says which code page a file is in, and a few names are too little to tell by."""
    for number, line in enumerate(text.split("\n"), 1):
        if word := re.search(r"\w*[^\0-\x7f\xa0][^\s\"]*", line.partition("#")[0]):
            print(
                f"crossbuck: {path}: line {number}: this is not UTF-8, so it was read as"
                f" Windows-1252: {quoted(word[0])}. If that is wrong, save the file as UTF-8.",
                file=sys.stderr,
            )
            return


def _syntax(error: Exception, text: str) -> str:
    found = re.fullmatch(r"(.*) \(at (?:line (\d+), column \d+|end of document)\)", str(error))
    if not found:
        return "this is not valid TOML. Check its numbers and brackets."
    lines = text.rstrip("\n").split("\n")
    number = min(int(found[2] or len(lines)), len(lines))
    line, cause = lines[number - 1], found[1][0].lower() + found[1][1:]
    if re.search("[\u201c\u201d\u2018\u2019]", line):
        fix = 'Use straight quotes (").'
    elif "overwrite" in cause or "twice" in cause:
        fix = "That key or table is given twice. Remove or rename one."
    else:
        fix = 'Check its quotes and brackets. Names and amounts go in quotes, as "800 ft".'
    return f"line {number}: {cause}, in {quoted(line.strip())}. {fix}"
