"""Splits a stamp into its date, its time of day and its offset from UTC."""

import re
from typing import NamedTuple

SECOND_US = 1_000_000
HOUR_US = 3600 * SECOND_US
DAY_US = 24 * HOUR_US

# Hours east of UTC. A name that two countries share does no harm: only differences count.
_ZONES = {
    **dict.fromkeys(("z", "utc", "gmt", "wet"), 0.0),
    **dict.fromkeys(("bst", "west", "cet", "mez"), 1.0),
    **{"cest": 2, "mesz": 2, "eet": 2, "eest": 3, "msk": 3, "awst": 8, "jst": 9, "kst": 9},
    **{"acst": 9.5, "acdt": 10.5, "aest": 10, "aedt": 11, "nzst": 12, "nzdt": 13},
    **{"nst": -3.5, "ndt": -2.5, "ast": -4, "adt": -3, "est": -5, "edt": -4, "cst": -6, "cdt": -5},
    **{"mst": -7, "mdt": -6, "pst": -8, "pdt": -7, "akst": -9, "akdt": -8, "hst": -10},
}
_ENDING = (
    r"(?: ?(?P<half>[ap])\.? ?m\b\.?)?"
    rf"(?: ?(?P<zone>{'|'.join(_ZONES)})(?![a-z]))?"
    r"(?: ?(?P<sign>[-+])(?P<east_h>[0-9]{1,2})(?::?(?P<east_min>[0-5][0-9]))?)?"
    r"(?: (?P<after>.*))?"
)
_FORMS = [
    re.compile(form + _ENDING)
    for form in (
        r"(?:(?P<date>[^:]*?)[ t_])?(?P<h>[0-9]{1,6}):(?P<m>[0-5]?[0-9])(?::(?P<s>[0-5]?[0-9]))?"
        r"(?:(?:[.,]|:(?=[0-9]{3}\b))(?P<part>[0-9]{1,12}))?",
        # Points, dashes or nothing between the fields need a date before them, or it is a number.
        r"(?P<date>[^:]{6,40}?)[ t_](?P<h>[0-9]{1,2})(?P<by>[-.]?)(?P<m>[0-5][0-9])(?P=by)"
        r"(?P<s>[0-5][0-9])(?:[.,](?P<part>[0-9]{1,12}))?",
    )
]
_LONGEST_STAMP = 100
PACKED = re.compile(r"([01][0-9]|2[0-3])([0-5][0-9]){2}([.,][0-9]+)?")  # as 061050


class Stamp(NamedTuple):
    date: str  # empty for a time of day alone
    time_us: int
    east_us: int | None
    two_fields: bool  # as 10:30, which is taken here as hours and minutes


def unpacked(text: str) -> str:
    """061050 as 06:10:50. A spreadsheet drops the zeros that lead."""
    found = re.fullmatch(r"([0-9]{1,6})([.,][0-9]+)?", text.strip())
    if not found:
        return text
    digits = found[1].zfill(6)
    return f"{digits[:2]}:{digits[2:4]}:{digits[4:]}{found[2] or ''}"


def split_stamp(text: str) -> Stamp | None:
    """`text` is in lower case, with single spaces."""
    if len(text) > _LONGEST_STAMP:
        return None
    found = _FORMS[0].fullmatch(text) or _FORMS[1].fullmatch(text)
    if not found:
        return None
    date = f"{found['date'] or ''} {found['after'] or ''}".strip()
    hours, half, part = int(found["h"]), found["half"], found["part"]
    if half:
        if hours > 12:
            return None
        hours = hours % 12 + 12 * (half == "p")
    two_fields = found["s"] is None and not (date or half)
    if (date and hours > 24) or (part and found["s"] is None and not two_fields):
        return None
    time_us = (hours * 3600 + int(found["m"]) * 60 + int(found["s"] or 0)) * SECOND_US
    if part:
        time_us += int(part[:6].ljust(6, "0")) * (60 if two_fields else 1)
    east_us = round(_ZONES[found["zone"]] * HOUR_US) if found["zone"] else None
    if found["sign"]:
        minutes = int(found["east_h"]) * 60 + int(found["east_min"] or 0)
        if minutes > 24 * 60:
            return None
        east_us = int(found["sign"] + "60") * minutes * SECOND_US
    return Stamp(date, time_us, east_us, two_fields)
