"""Reads a story: steps such as `10-40 1WT` or `30 1SW reverse`, a line or a semicolon apart."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from operator import itemgetter

from ..errors import Refusal, listed, quoted, suggest
from ..events import Event
from ..signal_table import SignalTable
from ..stamps import LONGEST_MS

_SECONDS = r"([0-9]{1,15}(?:\.[0-9]*)?|\.[0-9]+)"
_STEP = re.compile(rf"{_SECONDS}(?:-{_SECONDS})?\s+(.+)")


@dataclass(frozen=True)
class Step:
    line: int
    text: str
    times_ms: tuple[int, ...]  # when it happens; or when it starts, and when it ends
    words: str


def _mistake(line: int, text: str, message: str) -> Refusal:
    return Refusal(f"line {line} of the story, {quoted(text)}: {message}")


def steps_of(story: str) -> Iterator[Step]:
    for number, line in enumerate(unicodedata.normalize("NFC", story).strip().splitlines(), 1):
        for text in filter(None, map(str.strip, re.sub(r"(^|\s)#.*", "", line).split(";"))):
            if not (found := _STEP.fullmatch(text)):
                forms = "SECONDS SIGNAL VALUE, as 30 1SW reverse, or FROM-TO SIGNAL, as 10-40 1WT"
                raise _mistake(number, text, f"write a step as {forms}.")
            times_ms = tuple(round(float(time) * 1000) for time in found.groups()[:2] if time)
            if times_ms[-1] > LONGEST_MS:
                raise _mistake(number, text, "that is over 100 years. Give times in seconds.")
            if len(times_ms) == 2 and times_ms[1] <= times_ms[0]:
                raise _mistake(number, text, "it must end after it starts.")
            yield Step(number, text, times_ms, found[3])


def read_story(story: str, signals: SignalTable) -> list[Event]:
    """Its events, in order of time."""
    events: list[tuple[int, bool, str, str]] = []
    spans: dict[tuple[str, str], list[Step]] = defaultdict(list)
    for step in steps_of(story):
        try:
            signal, value = _setting(step, signals)
        except ValueError as error:
            raise _mistake(step.line, step.text, str(error)) from None
        events.append((step.times_ms[0], True, signal, value))
        if len(step.times_ms) == 1:
            continue
        for other in spans[signal, value]:
            if other.times_ms[0] < step.times_ms[1] and step.times_ms[0] < other.times_ms[1]:
                message = f"it overlaps {quoted(other.text)}, and one would end both. Join them."
                raise _mistake(step.line, step.text, message)
        spans[signal, value].append(step)
        after = next(each for each in signals.values[signal] if each != value)
        events.append((step.times_ms[1], False, signal, after))
    if not events:
        raise Refusal("the story is empty. Give it a step, such as: 10-40 1WT")
    events.sort(key=itemgetter(0, 1))  # where one step ends as another starts, the start counts
    return [(time_ms, signal, value) for time_ms, _, signal, value in events]


def _setting(step: Step, signals: SignalTable) -> tuple[str, str]:
    signal, value = step.words, ""
    if signal not in signals.values:
        signal, value, *_ = *step.words.rsplit(maxsplit=1), ""
    inputs = [row.signal for row in signals.at_rest if not row.is_output]
    if signal not in signals.values:
        raise ValueError(f"this site has no input {quoted(signal)}. {suggest(signal, inputs)}")
    if signal not in inputs:
        raise ValueError(f"{signal} is an output, and a story works only inputs.")
    values = signals.values[signal]
    if not value and len(values) == len(step.times_ms) == 2:
        return signal, values[1]
    if not value:
        raise ValueError(f"say what {signal} becomes: {listed(values)}.")
    if value not in values:
        raise ValueError(f"{signal} cannot be {quoted(value)}. Use {listed(values)}.")
    return signal, value
