"""Value change dumps (IEEE 1364), as logic analysers and simulators write them."""

import re
from collections import defaultdict
from collections.abc import Iterator
from itertools import islice, takewhile
from typing import TextIO

from ..errors import quoted
from ..stamps import LONGEST_MS
from ..tables.table import MOST_ROWS, Lines, Progress
from ..units import stamp
from .log import Events, Log, Source

_MS_FS = 10**12
_TIMESCALE = re.compile(r"([0-9]{1,9}(?:\.[0-9]{1,9})?)([munpf]?)s")
_WIDEST = 64
_LONGEST_COMMAND = 100_000
_LEVELS = {"0": 0, "l": 0, "1": 1, "h": 1}
_UNKNOWN = "xzuw-"


def read_vcd(file: TextIO, lines: Lines, progress: Progress) -> Log:
    dump = _Dump(file, lines)
    try:
        dump.read_definitions()
        dump.read_changes(progress)
    except ValueError as error:
        raise lines.refuse(str(error)) from None
    log = dump.events.log("a value change dump")
    log.sampled, log.doubts, log.unusable = True, dump.doubts, dump.unusable
    return log


class _Dump:
    def __init__(self, file: TextIO, lines: Lines) -> None:
        self._lines = lines
        self._words = self._split(file)
        self._tick_fs = 0
        self._bits: dict[str, list[list[int]]] = defaultdict(list)  # each name's codes, high first
        self._identifiers: dict[int, str] = {}
        self.events = Events(any_spelling=False)
        self.doubts: dict[int, str] = {}
        self.unusable: dict[int, str] = {}

    def _split(self, file: TextIO) -> Iterator[str]:
        for number, line in enumerate(self._lines.of(file), 1):
            self._lines.line = number
            if not line.startswith("```"):
                yield from line.split()

    def _rest(self, command: str) -> list[str]:
        line = self._lines.line
        words = list(takewhile("$end".__ne__, islice(self._words, _LONGEST_COMMAND)))
        if len(words) == _LONGEST_COMMAND or "$enddefinitions" in words:
            raise self._lines.refuse(f"{quoted(command)} has no $end. Add it.", line)
        return words

    def read_definitions(self) -> None:
        scopes: list[str] = []
        for command in self._words:
            words = self._rest(command) if command.startswith("$") else []
            if command == "$timescale":
                found = _TIMESCALE.fullmatch("".join(words).lower())
                if not found or not float(found[1]):
                    raise ValueError(
                        f"{quoted(' '.join(words))} is no timescale. Give one, as 1 us."
                    )
                self._tick_fs = round(float(found[1]) * 1000 ** "fpnum ".index(found[2] or " "))
            elif command == "$scope":
                scopes.append(" ".join(words[1:]))
            elif command == "$upscope":
                del scopes[-1:]
            elif command == "$var":
                self._declare("/".join(scopes)[-200:], words)
            elif command == "$enddefinitions":
                if not self._tick_fs:
                    raise ValueError("the times have no unit. Add one, as: $timescale 1 us $end")
                return
        raise ValueError("the file ends before $enddefinitions. Export it again.")

    def _declare(self, scope: str, words: list[str]) -> None:
        if len(words) < 4 or not re.fullmatch("[0-9]{1,9}", words[1]):
            raise ValueError("expected $var, a type, a width, an identifier, a name and $end.")
        kind, width, name = words[0], int(words[1]), " ".join(words[3:]).replace(" [", "[")
        names = [name]
        if kind in ("real", "realtime", "string") or not 0 < width <= _WIDEST:
            number = self.events.code(Source(scope, name), False) // 2 - 1
            message = f"{quoted(name)} is a {kind} of {width} bits. Map a wire of up to {_WIDEST}."
            self.unusable[number], names = str(self._lines.refuse(message)), []
        elif width > 1:
            found = re.fullmatch(r"(.*)\[([0-9]{1,9}):([0-9]{1,9})\]", name)
            name, left, right = found.groups() if found else (name, width - 1, 0)
            step = 1 if int(right) > int(left) else -1
            names = [f"{name}[{int(left) + step * bit}]" for bit in range(width)]
        codes = [self.events.code(Source(scope, each), False) for each in names]
        for code in codes:
            if self._identifiers.setdefault(code, words[2]) != words[2]:
                message = f"two channels are named {quoted(name)}. Rename one."
                self.unusable[code // 2 - 1] = str(self._lines.refuse(message))
        self._bits[words[2]].append(codes)

    def read_changes(self, progress: Progress) -> None:
        times_ms, codes = self.events.times, self.events.codes
        ticks = time_ms = 0
        plain = {
            f"{level}{identifier}": names[0][0] + level
            for identifier, names in self._bits.items()
            for level in (0, 1)
            if len(names) == 1 and len(names[0]) == 1
        }
        for count, word in enumerate(self._words):
            if code := plain.get(word):
                times_ms.append(time_ms)
                codes.append(code)
            elif word[0] == "#":
                ticks = _ticks(word, ticks)
                time_ms = (ticks * self._tick_fs + _MS_FS // 2) // _MS_FS
                if time_ms > LONGEST_MS:
                    raise ValueError(f"{quoted(word)} is over 100 years. Check the timescale.")
            elif word == "$comment":
                self._rest(word)
            elif word[0] in "bBrRsS":
                self._set(next(self._words, ""), word[1:].lower(), time_ms)
            elif word[0] != "$":
                self._set(word[1:] or next(self._words, ""), word[0].lower(), time_ms)
            if not count & 0xFFFF:
                progress(self._lines.line)
                if len(codes) > MOST_ROWS:
                    raise ValueError(f"a log may have {MOST_ROWS:,} changes at most. Split it.")

    def _set(self, identifier: str, value: str, time_ms: int) -> None:
        if identifier not in self._bits:
            raise ValueError(f"no $var has the identifier {quoted(identifier)}. Export it again.")
        for codes in filter(None, self._bits[identifier]):
            if not 0 < len(value) <= len(codes) or value.strip("01hl" + _UNKNOWN):
                raise ValueError(f"{quoted(value)} is not a value of {len(codes)} bits.")
            padded = value.rjust(len(codes), "0" if value[0] in _LEVELS else value[0])
            for code, digit in zip(codes, padded, strict=True):
                if digit in _LEVELS:
                    self.events.times.append(time_ms)
                    self.events.codes.append(code + _LEVELS[digit])
                elif code // 2 - 1 not in self.doubts:
                    self.doubts[code // 2 - 1] = (
                        f"is neither high nor low at {stamp(time_ms)} s (line {self._lines.line})."
                        " Wherever that happens, its signal stays as it was."
                    )


def _ticks(word: str, before: int) -> int:
    digits = word[1:].removesuffix(".0")
    if not (digits.isascii() and digits.isdigit() and len(digits) < 30):
        raise ValueError(f"{quoted(word)} is not a time. Give a whole number, as #250.")
    if int(digits) < before:
        raise ValueError(f"{word} comes after #{before}, but time only goes on. Export it again.")
    return int(digits)
