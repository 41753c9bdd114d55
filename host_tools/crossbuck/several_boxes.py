"""Replays a site of several boxes. Each gets only its own rows, so an idle one costs nothing."""

import heapq
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import groupby
from operator import attrgetter, itemgetter

from .recording import Recording
from .signal_table import Change, Row
from .site.loader import Installation


def share_out(
    recording: Recording, site: Installation, boxes: Sequence[Installation]
) -> list[Recording]:
    """A recording of the site, as each of these boxes would see it."""
    if len(boxes) == 1 and boxes[0] is site:
        return [recording]
    shares = [
        replace(recording, times_ms=recording.times_ms[:0], codes=recording.codes[:0])
        for _ in boxes
    ]
    takers = defaultdict(list)
    for box, share in zip(boxes, shares, strict=True):
        for row in box.signals.rows:
            takers[site.signals.row(row.signal, row.value).code].append((share, row.code))
    for time_ms, code in zip(recording.times_ms, recording.codes, strict=True):
        for share, own_code in takers[code]:
            share.times_ms.append(time_ms)
            share.codes.append(own_code)
    return shares


def merge(site: Installation, traces: Sequence[Iterable[Change]]) -> Iterator[Change]:
    """The site's trace, from that of each box.

    An input that boxes share is given as the first of them saw it. An output that they all have,
    such as `lamp_feed`, is at rest for as long as any of them leaves it so.
    """
    sharers = defaultdict(list)
    for number, box in enumerate(site.boxes):
        for signal in box.signals.values:
            sharers[signal].append(number)
    common = {
        row.signal: dict.fromkeys(sharers[row.signal], row)
        for row in site.signals.at_rest
        if row.is_output and len(sharers[row.signal]) > 1
    }

    def in_site_terms(number: int, trace: Iterable[Change]) -> Iterator[tuple[int, int, list[Row]]]:
        rows = [
            site.signals.row(row.signal, row.value)
            if sharers[row.signal][0] == number or row.signal in common
            else None
            for row in site.boxes[number].signals.rows
        ]
        for time_ms, own in trace:
            yield time_ms, number, [row for each in own if (row := rows[each.code])]

    shown: dict[str, Row] = {}
    merged = heapq.merge(*(in_site_terms(*each) for each in enumerate(traces)), key=itemgetter(0))
    for time_ms, changes in groupby(merged, itemgetter(0)):
        latest = {}
        for _, number, rows in changes:
            for row in rows:
                if row.signal in common:
                    common[row.signal][number] = row
                    row = min(common[row.signal].values(), key=_CODE)
                latest[row.signal] = row
        news = [row for signal, row in latest.items() if shown.get(signal) is not row]
        shown.update(latest)
        yield time_ms, sorted(news, key=_CODE)


_CODE = attrgetter("code")
