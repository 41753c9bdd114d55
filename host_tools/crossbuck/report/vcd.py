"""A replay as a value change dump, in the part of the format that every viewer reads.

The sigrok library behind PulseView, as released, takes only one-bit wires and ignores scopes. So
each value has a wire of its own, and each wire has a name that is whole and unique.
"""

import heapq
import re
import unicodedata
from collections.abc import Iterator
from itertools import count, product
from string import ascii_letters
from typing import TextIO

from .. import __version__
from .history import History
from .lanes import Lane

_SCOPES = {"input": "inputs", "relay": "relays", "output": "outputs"}


def write_vcd(file: TextIO, history: History) -> None:
    lanes = [*history.signals.values(), *history.relays.values()]
    file.write(
        f"$version crossbuck {__version__} $end\n"
        f"$comment {_word(history.site.plan.name)}. The relays are from the site's logic,"
        " run again on the trace's inputs. $end\n$timescale 1 ms $end\n"
    )
    codes = ("".join(each) for n in count(1) for each in product(ascii_letters, repeat=n))
    taken: set[str] = set()
    wires: dict[Lane, dict[int, str]] = {}
    for group, scope in _SCOPES.items():
        if not (members := [lane for lane in lanes if lane.group == group]):
            continue
        file.write(f"$scope module {scope} $end\n")
        for lane in members:
            states = range(len(lane.values)) if len(lane.values) > 2 else [1]
            wires[lane] = {state: next(codes) for state in states}
            for state, code in wires[lane].items():
                name = _unique(_word(f"{lane.name}_{lane.values[state]}"), taken)
                file.write(f"$var wire 1 {code} {name} $end\n")
        file.write("$upscope $end\n")
    file.write("$enddefinitions $end\n#0\n$dumpvars\n")
    for lane, own in wires.items():
        file.writelines(f"{int(state == lane.states[0])}{code}\n" for state, code in own.items())
    file.write("$end\n")
    last_ms = 0
    for time_ms, lines in heapq.merge(*(_changes(*each) for each in wires.items())):
        file.write(lines if time_ms == last_ms else f"#{time_ms}\n{lines}")
        last_ms = time_ms
    file.write(f"#{max(history.end_ms, last_ms + 1)}\n")  # a viewer draws only up to this


def _changes(lane: Lane, codes: dict[int, str]) -> Iterator[tuple[int, str]]:
    ends = [f"0{codes[n]}\n" if n in codes else "" for n in range(len(lane.values))]
    starts = [f"1{codes[n]}\n" if n in codes else "" for n in range(len(lane.values))]
    for place in range(1, len(lane.states)):
        yield lane.times_ms[place], ends[lane.states[place - 1]] + starts[lane.states[place]]


def _word(name: str) -> str:
    """Spaces, dots, brackets and dollars mean something to a viewer, and the format is ASCII."""
    letters = (c for c in unicodedata.normalize("NFKD", name) if not unicodedata.combining(c))
    spelt = "".join(f"u{ord(c):04X}" if c.isalnum() and not c.isascii() else c for c in letters)
    return re.sub(r"[^A-Za-z0-9]+", "_", spelt)


def _unique(name: str, taken: set[str]) -> str:
    free = next(each for n in count(1) if (each := f"{name}_{n}" if n > 1 else name) not in taken)
    taken.add(free)
    return free
