"""Tables with a row for each event, such as a data logger's: a time, a channel and its level."""

import csv
from collections.abc import Callable, Sequence
from functools import partial
from operator import itemgetter

from ..errors import quoted
from ..spellings import LEVELS
from ..tables.headings import SIGNAL_NAMES, VALUE_NAMES, Headings, folded
from ..tables.table import Layout, Progress, Table
from .log import Events, Log, Source

Reader = Callable[[Progress], Log]
Meaning = Callable[[Sequence[str]], tuple[Source, bool] | None]  # None: an event of no interest
HIGH_OR_LOW = LEVELS | {"occupied": True, "occupy": True, "clear": False, "release": False}
_MOST_SPELLINGS = 200_000


def find(table: Table) -> Reader | None:
    for number, separator, cells in table.splits():
        headings = Headings(cells)
        channel = headings.find(("tracksection", *SIGNAL_NAMES, "source", "pin", "tag"))
        level, station = headings.find((*VALUE_NAMES, "type")), headings.find(("station",))
        if (time := headings.time()) and channel is not None and level is not None:
            columns = (channel, level) if station is None else (channel, level, station)
            layout = Layout(number + 1, separator, cells, time)
            return partial(read_events, table, layout, columns, _meaning, "a list of events")
    return None


def _meaning(cells: Sequence[str]) -> tuple[Source, bool]:
    channel, level, station, *_ = (*map(str.strip, cells), "")
    if not channel:
        raise ValueError("this row names no channel. Fill it in, or remove the row.")
    if folded(level) not in HIGH_OR_LOW:
        raise ValueError(f"{quoted(level)} is not a level. Use 0 and 1, or off and on.")
    return Source(station, channel), HIGH_OR_LOW[folded(level)]


def read_events(
    table: Table,
    layout: Layout,
    columns: Sequence[int],
    meaning: Meaning,
    kind: str,
    progress: Progress,
    is_comment: Callable[[Sequence[str]], bool] = lambda cells: False,
) -> Log:
    """`meaning` is given the cells of `columns`, once for each way that they are filled."""
    layout = table.below_units(layout)
    assert layout.time
    events, stamps, at_time = Events(), table.stamps(layout, any_start=True), layout.time.at
    known: dict[tuple[str, ...], int] = {}
    pick, width = itemgetter(*columns), max(at_time, *columns) + 1
    try:
        for cells in table.rows(layout):
            if len(cells) != len(layout.heads) or (code := known.get(pick(cells))) is None:
                if table.is_filler(cells) or is_comment(cells):
                    continue
                table.require(cells, width)
                table.refuse_surplus(cells)
                event = meaning(pick(cells))
                code = events.code(*event) if event else 0
                if len(known) < _MOST_SPELLINGS:
                    known[pick(cells)] = code
            events.times.append(stamps.read(cells[at_time]))
            events.codes.append(code)
            if not len(events.codes) & 0xFFFF:
                progress(len(events.codes))
    except (csv.Error, ValueError) as error:
        raise table.explain(error) from None
    stamps.settle(events.times, events.codes)
    log = events.log(kind).timed_by(stamps)
    log.notes += table.notes
    return log
