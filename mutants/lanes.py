"""Runs a network and all its mutants at once. Each has one bit, its *lane*, of every relay.

Lane 0 is the unmutated network. This only measures where mutants differ from it: it kills none.
"""

import heapq
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import count
from typing import Any, NamedTuple

from crossbox.box import MOST_PASSES
from crossbuck_circuits.network import Expr, Network, Not, Parallel, Series, contacts

from .changes import OF_A_TIMER, Mutant, by_equation, is_contact

# A mutant may buzz for hours of a story. Past this many scans of its own in one wait, it is let go.
_MOST_STRAY_SCANS = 300


class Step(NamedTuple):
    """What the box is given from this time on. The first is its boot, and the last ends the run."""

    time_ms: int
    powered: bool
    inputs: bytes


class Lanes:
    def __init__(self, network: Network, mutants: Iterable[Mutant]) -> None:
        """Takes those of the mutants whose equations this network has."""
        relays = by_equation(network)
        self.network = network
        self.mutants = [mutant for mutant in mutants if mutant.equation in relays]
        self.all = (2 << len(self.mutants)) - 1
        self.live = 0  # a caller may take lanes out of this as a run goes on
        self.unsettled = 0  # those that have left the run because their relays did not settle
        self.restless = 0  # and those that have left it because their timers never rest
        places = {relay: n for n, relay in enumerate(network.relays)}
        self._masks: dict[tuple[int, int | None], dict[str, int]] = defaultdict(dict)
        for lane, mutant in enumerate(self.mutants, 1):
            self._masks[places[relays[mutant.equation]], mutant.place][mutant.change] = 1 << lane
        self._delays_ms = {n: self._delays(n, r.delay_ms) for r, n in places.items() if r.delay_ms}
        self._outputs = [places[output.relay] for output in network.outputs]
        self._latched = {places[output.relay] for output in network.outputs if output.latched}
        self._names: dict[Expr, str] = {relay: f"r{n}" for relay, n in places.items()}
        self._names.update({contact: f"i{n}" for n, contact in enumerate(network.inputs)})
        self._pass = self._compile()

    def mask(self, mutants: Any) -> int:
        """The lanes of those that are in this container."""
        return sum(2 << n for n, mutant in enumerate(self.mutants) if mutant in mutants)

    def within(self, mask: int) -> Iterator[Mutant]:
        while mask := mask & ~1:
            yield self.mutants[(mask & -mask).bit_length() - 2]
            mask &= mask - 1

    def differing(self, steps: Iterable[Step], live: int) -> int:
        """Those of these lanes whose outputs may ever differ from the unmutated network's."""
        for _, outputs in self.run(steps, live):
            for wire in outputs:
                self.live &= wire if wire & 1 else ~wire
        return live & ~self.live

    def run(self, steps: Iterable[Step], live: int) -> Iterator[tuple[int, list[int]]]:
        """The time and the outputs after each scan, until no mutant is left in the run."""
        self.live, self.unsettled, self.restless = live | 1, 0, 0
        self._relays = [0] * len(self.network.relays)
        running = False
        for step in steps:
            if running:
                yield from self._wait(step.time_ms)
            if self.live == 1:
                return
            if step.powered:
                if not running:
                    self._boot()
                self._inputs = [self.all * level for level in step.inputs]
                yield self._scan(step.time_ms)
            else:
                yield step.time_ms, [0] * len(self._outputs)
            running = step.powered

    def _boot(self) -> None:
        self._relays = [up * (n in self._latched) for n, up in enumerate(self._relays)]
        self._fed = [0] * len(self._relays)
        self._run_out = [0] * len(self._relays)
        self._counting: dict[int, dict[int, int]] = {n: {} for n in self._delays_ms}
        self._due: list[tuple[int, int]] = []

    def _wait(self, until_ms: int) -> Iterator[tuple[int, list[int]]]:
        due, strays = self._due, 0
        while due and due[0][0] <= until_ms and self.live > 1:
            now_ms, lanes = due[0][0], 0
            while due and due[0][0] == now_ms:
                _, timer = heapq.heappop(due)
                ended = self._counting[timer].pop(now_ms, 0)
                self._run_out[timer] |= ended
                lanes |= ended & self.live
            strays += bool(lanes and not lanes & 1)
            if strays > _MOST_STRAY_SCANS and not lanes & 1:
                self.restless |= lanes
                self.live &= ~lanes
            elif lanes:
                yield self._scan(now_ms)

    def _scan(self, now_ms: int) -> tuple[int, list[int]]:
        self._now_ms = now_ms
        for _ in range(MOST_PASSES):
            self._relays, moved = self._pass(self._inputs, self._relays, self._fed, self._run_out)
            if not moved & self.live:
                break
        else:
            self.unsettled |= moved & self.live
            self.live &= ~moved | 1
        return now_ms, [self._relays[n] for n in self._outputs]

    def _feed(self, timer: int, fed: int) -> None:
        started, counting = fed & ~self._fed[timer] & self.live, self._counting[timer]
        self._fed[timer] = fed
        self._run_out[timer] &= fed
        for due_ms in list(counting):
            counting[due_ms] &= fed
            if not counting[due_ms]:
                del counting[due_ms]
        for delay_ms, lanes in self._delays_ms[timer] if started else ():
            if not delay_ms:
                self._run_out[timer] |= lanes & started
            elif lanes & started:
                due_ms = self._now_ms + delay_ms
                counting[due_ms] = counting.get(due_ms, 0) | (lanes & started)
                heapq.heappush(self._due, (due_ms, timer))

    def _delays(self, timer: int, delay_ms: int) -> Sequence[tuple[int, int]]:
        short = [(OF_A_TIMER[c](delay_ms), lane) for c, lane in self._masks[timer, None].items()]
        return [(delay_ms, self.all - sum(lane for _, lane in short)), *short]

    def _compile(self) -> Any:
        network = self.network
        relays = "".join(f"r{n}, " for n in range(len(network.relays)))
        inputs = "".join(f"i{n}, " for n in range(len(network.inputs)))
        lines, read = [f"{inputs} = inputs", f"{relays} = relays", "moved = 0"], set[Expr]()
        for n, relay in enumerate(network.relays):
            read.update(owner for owner, _ in contacts(relay.coil))
            lines.append(f"up = {self._circuit(relay.coil, n, count())}")
            if relay.delay_ms:
                lines += [f"if up != fed[{n}]: feed({n}, up)", f"up = run_out[{n}]"]
            if relay in read:
                lines.append(f"moved |= up ^ r{n}")
            lines.append(f"r{n} = up")
        lines.append(f"return [{relays}], moved")
        space: dict[str, Any] = {"feed": self._feed}
        exec("def one_pass(inputs, relays, fed, run_out):\n    " + "\n    ".join(lines), space)
        return space["one_pass"]

    def _circuit(self, expr: Expr, relay: int, places: Iterator[int]) -> str:
        if is_contact(expr):
            ((owner, front),) = contacts(expr)
            masks, text = self._masks[relay, next(places)], self._names[owner]
            if flipped := masks.get("inverted", 0) ^ (0 if front else self.all):
                text = f"({text} ^ {flipped:#x})"
            if "opened" in masks:
                text = f"({text} & {self.all ^ masks['opened']:#x})"
            return f"({text} | {masks['bridged']:#x})" if "bridged" in masks else text
        if isinstance(expr, Not):
            return f"({self._circuit(expr.term, relay, places)} ^ {self.all:#x})"
        assert isinstance(expr, Series | Parallel)
        join, empty = (" & ", self.all) if isinstance(expr, Series) else (" | ", 0)
        return f"({join.join(self._circuit(t, relay, places) for t in expr.terms) or hex(empty)})"
