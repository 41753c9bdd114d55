"""Train tracking messages, as Fintraffic's Digitraffic publishes them in JSON."""

import json
import re
from collections import defaultdict
from collections.abc import Iterator
from itertools import chain
from typing import Any, TextIO

from ..errors import quoted
from ..reading_options import ReadingOptions
from ..stamps import Stamps
from ..tables.headings import folded
from ..tables.table import MOST_ROWS, Lines, Progress
from .log import Change, Events, Log, Source

LONGEST_ITEM = 20_000_000  # characters of one message, or of an object wrapped around many
_KEYS = ("timestamp", "trackSection", "type")
_TYPES = {"occupy": True, "release": False}
_BETWEEN = re.compile(r"(?:[\s,\[\]]|(?:```|//).*\n|```\Z)*")
_BLOCK = 1 << 16
_TRAIN = 20  # the bit of a code where the train's number starts
_SOURCE = (1 << _TRAIN) - 2
_MOST_TRAINS = 1_000_000
_WILL_RELEASE = 1 << 62


def read_messages(file: TextIO, lines: Lines, options: ReadingOptions, progress: Progress) -> Log:
    events, stamps = Events("Q"), Stamps(lines, options, any_start=True)
    trains: dict[str, int] = {"": 0}
    messages = chain.from_iterable(map(_messages, _items(file, lines)))
    try:
        for count, message in enumerate(messages, 1):
            time, section, kind = (_field(message, key) for key in _KEYS)
            if (occupies := _TYPES.get(kind.lower())) is None:
                raise ValueError(f"the type is {quoted(kind)}. Use OCCUPY or RELEASE.")
            source = Source(_text(message.get("station")), section)
            train = trains.setdefault(_text(message.get("trainNumber")), len(trains))
            if count > MOST_ROWS or len(trains) > _MOST_TRAINS:
                limit = f"{MOST_ROWS:,} messages and {_MOST_TRAINS:,} trains"
                raise ValueError(f"a log may have {limit} at most. Split it.")
            events.times.append(stamps.read(time))
            events.codes.append(train << _TRAIN | events.code(source, occupies))
            if not count & 0xFFFF:
                progress(count)
    except ValueError as error:
        raise lines.refuse(f"message {len(events.codes) + 1}: {error}") from None
    stamps.settle(events.times, events.codes)
    _occupy_first(events)
    _pair_up(events)
    log = events.log("Digitraffic's train tracking").timed_by(stamps)
    log.changes = lambda: _changes(events)
    return log


def _items(file: TextIO, lines: Lines) -> Iterator[Any]:
    """The objects of an array, or of one a line. A day's array is one line of 100 MB."""
    decode = json.JSONDecoder(parse_float=str, parse_int=str).raw_decode
    text, at, depth, lines.line = "", 0, 0, 1
    while True:
        between = _BETWEEN.match(text, at)
        assert between
        brackets = between[0] if "/" not in between[0] else re.sub("//.*", "", between[0])
        depth += brackets.count("[") - brackets.count("]")
        lines.line += between[0].count("\n")
        at = between.end()
        try:
            item, end = decode(text, at)
        except (json.JSONDecodeError, RecursionError) as error:
            too_long = len(text) - at > LONGEST_ITEM
            if more := not too_long and file.read(max(_BLOCK, len(text) - at)):
                text, at = text[at:] + more, 0
                continue
            if at == len(text) and not depth:
                return
            if isinstance(error, json.JSONDecodeError) and at < len(text):
                if not too_long or error.pos < len(text) - _BLOCK:
                    lines.line += text.count("\n", at, error.pos)
                    near = quoted(text[max(at, error.pos - 20) : error.pos + 20])
                    raise ValueError(f"this is not valid JSON, near {near}.") from None
                raise ValueError("one object may be 20 MB at most. Save a plain list.") from None
            raise ValueError("the JSON is cut short, or nested too deep. Fetch it again.") from None
        yield item
        lines.line += text.count("\n", at, end)
        at = end


def _messages(item: Any) -> list[dict[str, Any]]:
    """The item itself, or else the list that it is wrapped around, as in a GraphQL answer."""
    for _ in range(4):
        if not isinstance(item, dict) or "timestamp" in item or "trackSection" in item:
            break
        inner = [value for value in item.values() if isinstance(value, dict | list)]
        item = inner[0] if len(inner) == 1 else item
    messages = item if isinstance(item, list) else [item]
    if not all(isinstance(message, dict) for message in messages):
        raise ValueError("expected an object with a timestamp, a trackSection and a type.")
    return messages


def _text(value: Any) -> str:
    if isinstance(value, dict):
        value = value.get("shortCode")
    return value.strip() if isinstance(value, str) else ""


def _field(message: dict[str, Any], key: str) -> str:
    text = _text(message.get(key)) or next(
        (_text(value) for name, value in message.items() if folded(name) == key.lower()), ""
    )
    if not text:
        raise ValueError(f"it has no {key}. Each needs a timestamp, a trackSection and a type.")
    return text


def _occupy_first(events: Events) -> None:
    """Messages come in no fixed order, and a fast train crosses a short section in one second."""
    times_ms, codes = events.times, events.codes
    instant_ms, releases = -1, dict[int, int]()
    for index, code in enumerate(codes):
        if times_ms[index] != instant_ms:
            instant_ms, releases = times_ms[index], {}
        if not code & 1:
            releases.setdefault(code, index)
        elif code >> _TRAIN and code - 1 in releases:
            codes[releases.pop(code - 1)], codes[index] = code, code - 1


def _pair_up(events: Events) -> None:
    """Marks each OCCUPY whose own train goes on to release that section."""
    released: set[int] = set()
    codes = events.codes
    for index in reversed(range(len(codes))):
        code = codes[index]
        if not code & 1:
            released.add(code)
        elif code - 1 in released:
            released.remove(code - 1)
            codes[index] |= _WILL_RELEASE


def _changes(events: Events) -> Iterator[Change]:
    """A section that two trains share is clear when both have left.

    Messages do get lost, so a train that never releases it leaves with the next one that does.
    """
    holding: dict[int, set[int]] = defaultdict(set)
    for time_ms, code in zip(events.times, events.codes, strict=True):
        source, train = (code & _SOURCE) // 2 - 1, (code & ~_WILL_RELEASE) >> _TRAIN
        if code & _WILL_RELEASE:
            holding[source].add(train)
        elif not code & 1:
            holding[source].discard(train)
        yield time_ms, source, bool(code & 1 or holding[source])
