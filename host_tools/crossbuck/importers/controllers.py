"""Traffic controllers' high-resolution logs: a time, an event code and the input's number."""

import re
from collections.abc import Sequence
from functools import partial

from ..errors import quoted
from ..tables.headings import Headings, TimeColumn, folded
from ..tables.table import Layout, Table
from ..times.numbers import PLAIN
from .log import Source
from .loggers import Reader, read_events

EVENTS = {
    81: ("detector", False),
    82: ("detector", True),
    102: ("preempt", True),
    104: ("preempt", False),
}
_CODE_NAMES = ("eventcode", "eventcodeid", "eventtypeid", "eventtype", "eventid", "code", "event")
_PARAMETER_NAMES = ("eventparameter", "eventparam", "parameter", "param", "eventdata")
_CONTROLLER_NAMES = (
    *("locationidentifier", "locationid", "signalid", "deviceid", "controllerid", "intersectionid"),
    *("intid", "location", "signal", "device", "controller", "intersection"),
)
_HAS_CLOCK = re.compile(r"[0-9]:[0-9]|[0-9]\.[0-9]{2}\.[0-9]{2}")
_DATE = re.compile(r"[0-9]{1,4}[-/.][0-9]{1,2}[-/.][0-9]{1,4}")


def with_header(table: Table) -> Reader | None:
    for number, separator, cells in table.splits():
        headings = Headings(cells)
        code, parameter = headings.find(_CODE_NAMES), headings.find(_PARAMETER_NAMES)
        if (time := headings.time()) and code is not None and parameter is not None:
            controller = headings.find(_CONTROLLER_NAMES)
            columns = (code, parameter) if controller is None else (code, parameter, controller)
            return _reader(table, Layout(number + 1, separator, cells, time), columns)
    return None


def without_header(table: Table) -> Reader | None:
    """The code comes just before the parameter. One more column is the controller's name."""
    splits = list(table.splits())
    for number, separator, cells in splits:
        at = next((at for at, cell in enumerate(cells) if _HAS_CLOCK.search(cell)), None)
        if at is None or _is_preamble(cells):
            continue
        date_at = at - 1 if at and _DATE.fullmatch(cells[at - 1].strip()) else None
        rest = [n for n, cell in enumerate(cells) if cell.strip() and n not in (at, date_at)]
        pairs = [n for n in rest if n + 1 in rest and None not in map(_whole, cells[n : n + 2])]
        if not pairs or len(rest) > 3:
            continue
        rows = [row for _, by, row in splits if by == separator and len(row) == len(cells)]
        # A controller may be numbered 82 itself, but its number does not go on and off.
        code = max(reversed(pairs), key=lambda n: len({_whole(r[n]) for r in rows} & set(EVENTS)))
        columns = (code, code + 1, *(n for n in rest if n not in (code, code + 1)))
        above = [row for n, by, row in splits if n < number and by == separator]
        if skipped := [row for row in above if not _is_preamble(row) and "".join(row).strip()]:
            if Headings(skipped[-1]).find(_CODE_NAMES) not in (None, code):
                return None  # the header says otherwise
            order = "controller, " * (len(columns) > 2) + "code, parameter"
            table.notes.append(
                f"{quoted(separator.join(skipped[-1]))} is no header or row that is known here, so"
                f" it was skipped. The columns beside the time were taken as {order}."
            )
        layout = Layout(number, separator, [""] * len(cells), TimeColumn(at, date_at=date_at))
        return _reader(table, layout, columns)
    return None


def _reader(table: Table, layout: Layout, columns: Sequence[int]) -> Reader:
    kind = "a traffic controller's log"
    return partial(read_events, table, layout, columns, _meaning, kind, is_comment=_is_preamble)


def _whole(cell: str) -> int | None:
    text = folded(cell).replace(",", ".")
    number = float(text) if PLAIN.fullmatch(text) else -1.0
    return int(number) if 0 <= number < 10**15 and number.is_integer() else None


def _meaning(cells: Sequence[str]) -> tuple[Source, bool] | None:
    code, number = _whole(cells[0]), _whole(cells[1])
    if code is None:
        raise ValueError(f"{quoted(cells[0])} is not an event code. Give its number, as 102.")
    if code not in EVENTS:
        return None
    name, high = EVENTS[code]
    if number is None:
        raise ValueError(f"{quoted(cells[1])} is not the number of a {name}. Give one, as 1.")
    controller = "".join(cells[2:]).strip()
    return Source(str(_whole(controller) or controller), f"{name}{number}"), high


def _is_preamble(cells: Sequence[str]) -> bool:
    """Each of an Econolite controller's files opens with a few such lines, joined up or not."""
    return any(cell.strip().lower().endswith((":", ".dat", ".datz")) for cell in cells[:2])
