"""Judges an automatic interlocking: each cleared signal must have had every right to clear."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import pairwise

from crossbuck_circuits.plan import OPPOSITE, RANKS, HomeSignal, Junction, Route, Timing

from .findings import FOREVER, LONG_AGO, SLACK_MS, Findings, Rule, SignalUse
from .judge import POWER, Breach, Judge
from .tracks import Occupancy, Values


def _until(sections: Iterable[Occupancy]) -> int:
    return max((section.until for section in sections), default=LONG_AGO)


class _Path:
    """A route, and what the trace has shown of it."""

    def __init__(self, home: HomeSignal, plan: Route, circuits: dict[str, Occupancy]) -> None:
        self.home, self.plan, self.signal = home, plan, home.signal.name
        self.approach = [circuits[section.name] for section in home.approach]
        self.sections = [circuits[section.name] for section in plan.sections]
        self.conflicts: dict[_Path, list[Occupancy]] = {}  # and its sections that lead into this
        self.cleared = self.in_use = self.entered = False
        self.lock_until = self.approached_at = LONG_AGO

    def set(self, state: Values) -> bool:
        return all(
            state[switch] == wanted or (wanted == "either" and state[switch] != "moving")
            for switch, wanted in self.plan.switches
        )

    def possible(self, state: Values) -> bool:
        return all(
            wanted == "either" or state[s] in (wanted, "moving") for s, wanted in self.plan.switches
        )

    @property
    def locked_until(self) -> int:
        """A train that has left the approach for the route has no more need of the time lock."""
        return min(self.lock_until, _until(self.approach) if self.entered else FOREVER)


class JunctionJudge(Judge):
    def __init__(self, plan: Junction, timing: Timing, state: Values, findings: Findings) -> None:
        self._plan, self._timing = plan, timing
        self._circuits: dict[str, Occupancy] = {}
        self._ahead: dict[tuple[str, str], set[str]] = defaultdict(set)  # by section and heading
        routes = [(home, route) for home in plan.signals for route in home.routes]
        for home, route in routes:
            line = (*home.approach[::-1], *route.sections)
            self._circuits |= {each.name: Occupancy(each, plan.loss_of_shunt_ms) for each in line}
            for first, second in pairwise(line):
                self._ahead[first.name, home.towards].add(second.name)
                self._ahead[second.name, OPPOSITE[home.towards]].add(first.name)
        self._paths = [_Path(home, route, self._circuits) for home, route in routes]
        for path in self._paths:
            for other in self._paths:
                shared = [n for n, section in enumerate(other.sections) if section in path.sections]
                if shared and other is not path:
                    path.conflicts[other] = other.sections[: shared[-1]]
        names = [home.signal.name for home in plan.signals]
        super().__init__(plan.name, state, findings, [*names, *self._circuits, *plan.switches])
        self._doubtful: set[tuple[str, str]] = set()  # its train may have come from ahead
        self._shown = {name: state[name] for name in names}
        for name in names:
            findings.signals[name] = SignalUse(passed=0, passed_at_red=0)

    def _follow(self, now: int, changed: Values) -> None:
        for path in self._paths:
            path.in_use &= _until(path.sections) > now and POWER not in changed
            if path.locked_until <= now or POWER in changed:
                path.lock_until, path.entered = LONG_AGO, False
            if _until(path.approach) <= now:
                path.approached_at = now
        self._follow_circuits(now, changed)
        self._shown = {name: self._state[name] for name in self._shown}
        for path in self._paths:
            was_cleared, shown = path.cleared, self._shown[path.signal]
            path.cleared = shown == "yellow" and path.set(self._state)
            if not self._powered:
                continue
            if path.cleared:
                path.lock_until, path.entered = LONG_AGO, False
            elif was_cleared and shown == "red" and _until(path.approach) > now + SLACK_MS:
                path.lock_until = now + self._plan.time_lock_ms
            if _until(path.sections) > now:
                path.in_use |= was_cleared or path.locked_until > now
                path.entered = path.lock_until > now

    def _follow_circuits(self, now: int, changed: Values) -> None:
        occupied = {name for name, circuit in self._circuits.items() if circuit.until > now}
        fresh = {
            name
            for name, value in changed.items()
            if name in self._circuits and self._circuits[name].update(now, value)
        }
        for place, ahead in self._ahead.items() if fresh else ():
            if place[0] in fresh:
                (self._doubtful.add if ahead & occupied else self._doubtful.discard)(place)
        for home in self._plan.signals if fresh else ():
            berth = home.approach[0].name
            waiting = berth in occupied and (berth, home.towards) not in self._doubtful
            if waiting and any(route.sections[0].name in fresh for route in home.routes):
                name = home.signal.name
                self._findings.signals[name].note_passing(self._shown[name])

    def _coming(self, path: _Path, sections: Iterable[Occupancy]) -> list[Occupancy]:
        """Those whose train cannot be known to be heading the other way."""
        return [s for s in sections if (s.name, path.home.towards) not in self._doubtful]

    def _approaching(self, path: _Path) -> list[Occupancy]:
        away = [t.place for t in path.home.turnouts if self._state[t.switch] == t.away]
        return self._coming(path, path.approach[: min(away, default=None)])

    def _standing(self, start: int, end: int) -> Iterator[Breach]:
        if not self._powered:
            return
        for signal, shown in self._shown.items():
            paths = [path for path in self._paths if path.signal == signal]
            cleared = next((path for path in paths if path.cleared), None)
            if cleared:
                for rule, time_ms, text in self._against(cleared, start):
                    yield rule, time_ms, f"{signal} was yellow while {text}"
            elif shown == "yellow":
                yield (
                    Rule.FALSE_PROCEED,
                    start,
                    f"{signal} was yellow with no route's switches proved",
                )
            elif shown == "red" and _until(paths[0].approach) > start:
                for path in paths:
                    yield from self._kept_waiting(path, start)

    def _against(self, path: _Path, now: int) -> Iterator[Breach]:
        for section in path.sections:
            if section.until > now:
                yield Rule.FALSE_PROCEED, now, section.reason
        yield Rule.FALSE_PROCEED, _until(path.approach) + SLACK_MS, "no train approached it"
        if now < self._last_change() + self._plan.time_lock_ms:
            yield Rule.ROUTE_NOT_LOCKED, now, "a train could have been signalled before the boot"
        for other, leading_in in path.conflicts.items():
            name, possible = other.plan.name, other.possible(self._state)
            if other.cleared:
                yield Rule.CONFLICTING_ASPECTS, now, f"{other.signal} was too"
            if other.locked_until > now:
                yield Rule.ROUTE_NOT_LOCKED, now, f"route {name} was time-locked"
            moving = leading_in if other.in_use else self._coming(other, leading_in) * possible
            if _until(moving) > now:
                yield Rule.ROUTE_NOT_LOCKED, now, f"a train was on route {name}"
            if possible and other.home is not path.home:
                yield from self._priority(path, other, now)

    def _priority(self, path: _Path, other: _Path, now: int) -> Iterator[Breach]:
        if other.home.spotting and other.approach[0].until > now:
            yield Rule.PRIORITY, now, f"a train stood on {other.signal}'s spotting section"
        in_its_way = _until(s for s in path.approach if s in other.sections) + SLACK_MS > now
        timed_out = now + SLACK_MS >= other.approached_at + (other.home.time_out_ms or 2 * FOREVER)
        outranked = other.plan.rank < path.plan.rank and not (in_its_way or timed_out)
        if outranked and _until(self._approaching(other)) > now:
            yield Rule.PRIORITY, now, f"a {RANKS[other.plan.rank]} train approached {other.signal}"

    def _kept_waiting(self, path: _Path, now: int) -> Iterator[Breach]:
        """A train that has the junction to itself gets its signal."""
        elsewhere = {s for s in self._circuits.values() if s not in path.approach}
        for other, leading_in in path.conflicts.items():
            elsewhere.update(leading_in, () if other.home is path.home else other.approach)
        others_until, switches = _until(elsewhere), self._plan.switches
        if not path.set(self._state) or (
            path.home.time_out_ms and others_until > path.approached_at
        ):
            return
        booted = self._last_change() + self._plan.loss_of_shunt_ms
        quiet = max(others_until, booted, self._last_change(*switches)) + self._plan.time_lock_ms
        for section in self._approaching(path):
            due = max(now, quiet, section.since) + self._timing.bounce_ms + SLACK_MS
            if due < section.until:
                yield (
                    Rule.NEEDLESS_STOP,
                    due,
                    f"{path.signal} stayed red for a train that was alone",
                )
