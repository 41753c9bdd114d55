"""Trains at junctions, block signals and levers, where no street's warning is timed."""

import heapq
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from operator import attrgetter

from crossbuck_circuits.plan import Junction, Lever, Line, leaves

from ..errors import listed
from ..units import clock
from .chart import chart
from .history import History
from .lanes import Lane
from .markup import lasting, link, row, slot, table, text
from .movements import KEY, MOST_UNPAGED, PER_LEAF
from .pager import Pager
from .scenes import Scenes

_HEADS = ("No.", "Begins", "Place", "With", "Lasts", "Signals that changed")
_JOINED_MS = 15_000  # a train is unseen for a while between two circuits


@dataclass(slots=True)
class Passage:
    """A time in which a part's circuits are occupied, or its lever is thrown."""

    from_ms: int
    until_ms: int
    place: str
    first: str  # the signal that began it


def passage_list(history: History, scenes: Scenes) -> Pager[Passage]:
    plan = history.site.plan
    parts: list[Junction | Line | Lever] = [*plan.junctions, *plan.lines, *plan.levers]
    circuits = {circuit.name for circuit in plan.circuits}
    passages: list[Passage] = []
    heads: dict[str, list[Lane]] = {}
    for part in parts:
        lanes = [history.signals[n] for n in dict.fromkeys(leaves(part)) if n in history.signals]
        own = part.signal.name if isinstance(part, Lever) else None
        heads[part.name] = [n for n in lanes if n.has_aspects and own in (None, n.name)]
        followed = [n for n in lanes if n.name in circuits or (own and n.name == part.name)]
        passages += _passages(part.name, followed)
    passages.sort(key=attrgetter("from_ms"))

    def leaf(first: int, shown: Sequence[Passage]) -> Iterator[str]:
        rows, charts = [], []
        for number, each in enumerate(shown, first):
            began = f"{each.first} {history.signals[each.first].at(each.from_ms)}"
            changed = [
                n.name for n in heads[each.place] if n.changes(each.from_ms - 1, each.until_ms)
            ]
            over = each.until_ms < history.end_ms
            cells = (
                link(f"passage-{slot(number)}", slot(number)),
                slot(clock(each.from_ms)),
                text(each.place),
                text(began),
                slot(lasting(each.until_ms - each.from_ms)) if over else "to the end",
                text(listed(changed, "and") or "none"),
            )
            rows.append(row(cells))
            charts += [
                f'<figure id="passage-{slot(number)}"><figcaption><b>{slot(number)}. {cells[1]}</b>'
                f" {cells[2]}</figcaption>",
                *chart(scenes.of_span(each.place, each.from_ms, each.until_ms, began)),
                "</figure>",
            ]
        yield from table(_HEADS, rows, {"No.", "Begins", "Lasts"})
        yield from ('<div class="charts"><h3>Timing charts</h3>', KEY, *charts, "</div>")

    return Pager(
        "passage", passages, leaf, lambda p: f", from {clock(p.from_ms)}", MOST_UNPAGED, PER_LEAF
    )


def _passages(place: str, lanes: list[Lane]) -> list[Passage]:
    def busy(lane: Lane) -> Iterator[tuple[int, int, str]]:
        for from_ms, until_ms, value in lane.spells(0, lane.end_ms):
            # A lever at `st` holds its signal at red, and lets no train by.
            if value not in (lane.values[0], "st"):
                yield from_ms, until_ms, lane.name

    passages: list[Passage] = []
    for from_ms, until_ms, name in heapq.merge(*map(busy, lanes)):
        if passages and from_ms <= passages[-1].until_ms + _JOINED_MS:
            passages[-1].until_ms = max(passages[-1].until_ms, until_ms)
        else:
            passages.append(Passage(from_ms, until_ms, place, name))
    return passages
