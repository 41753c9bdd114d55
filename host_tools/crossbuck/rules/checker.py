"""Judges a whole trace, an instant at a time, so that its length costs no memory."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence

from crossbuck_circuits.plan import Site

from ..site.claims import Claim, holds
from .auxiliaries import DimmerJudge, RadioJudge, RepeaterJudge
from .clearance import ClearanceJudge
from .crossings import CrossingJudge
from .devices import device_judges
from .findings import Fault, Findings, Rule
from .judge import Judge
from .junctions import JunctionJudge
from .levers import LeverJudge
from .signals import LampJudge, block_judges
from .tracks import Values
from .traffic_lights import LightsJudge


def _judges(site: Site, state: Values, findings: Findings) -> Iterator[CrossingJudge | Judge]:
    common = site.timing, state, findings
    crossings = {each.name: CrossingJudge(each, site, state, findings) for each in site.crossings}
    yield from crossings.values()
    for crossing in crossings.values():
        yield from device_judges(crossing, *common)
    for lights in site.traffic_lights:
        yield LightsJudge(lights, site, state, findings)
        if lights.clearance:
            preempting = crossings[lights.preempted_by[0]]
            yield ClearanceJudge(lights, lights.clearance, preempting, state, findings)
    yield from (LeverJudge(lever, site, state, findings) for lever in site.levers)
    yield from (JunctionJudge(junction, *common) for junction in site.junctions)
    for line in site.lines:
        yield from block_judges(line, *common)
    yield from (LampJudge(signal, *common) for signal in site.rail_signals)
    yield from (RepeaterJudge(repeater, *common) for repeater in site.repeaters)
    yield from (RadioJudge(radio, *common) for radio in site.radios)
    if site.sun_relay:
        yield DimmerJudge(site.sun_relay, state, findings)


class Checker:
    def __init__(
        self,
        site: Site,
        at_rest: Mapping[str, str],
        claims: Sequence[Claim],
        findings: Findings | None = None,
    ) -> None:
        self._state = dict(at_rest)
        self._claims = claims
        self._findings = findings or Findings()
        self._judges = list(_judges(site, self._state, self._findings))
        self._concerned: dict[str, list[int]] = defaultdict(list)
        for number, judge in enumerate(self._judges):
            for signal in judge.signals:
                self._concerned[signal].append(number)
        self._watched = {"box.power", "ac_power", "lamp_feed"}.union(*(c.signals for c in claims))
        self._ongoing: dict[str, Rule] = {}
        self._started = False

    def add(self, time_ms: int, rows: Iterable[tuple[str, str]]) -> None:
        """Take one instant's (signal, value) rows."""
        state = self._state
        changed = {signal: value for signal, value in rows if state[signal] != value}
        judges = self._judges
        if len(judges) > 1 and self._started:
            numbers = {number for signal in changed for number in self._concerned[signal]}
            judges = [judges[number] for number in sorted(numbers)]
        for judge in judges:
            judge.review(time_ms)
        state.update(changed)
        for judge in judges:
            judge.observe(time_ms, changed)
        if not self._started or not self._watched.isdisjoint(changed):
            self._started = True
            self._judge_state(time_ms)

    def conclude(self, end_ms: int) -> None:
        for judge in self._judges:
            judge.review(end_ms + 1)  # the last instant counts too

    def finish(self, end_ms: int) -> Findings:
        self.conclude(end_ms)
        self._findings.put_in_order()
        return self._findings

    def _judge_state(self, now: int) -> None:
        state, broken = self._state, {}
        if state["ac_power"] == "off" and state["lamp_feed"] == "ac":
            broken["the mains were off, and the lamps were not moved to the battery"] = (
                Rule.NO_STANDBY
            )
        if state["box.power"] == "on":
            for claim in self._claims:
                if holds(claim.forbidden, state):
                    broken[f"the site claims never: {claim.text}"] = Rule.CLAIM
        for text, rule in broken.items():
            if text not in self._ongoing:
                self._findings.faults.append(Fault(now, None, rule, text))
        self._ongoing = broken
