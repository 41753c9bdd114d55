"""Judges each rail signal's lamps, and the aspects of block signals."""

from collections.abc import Iterator

from crossbuck_circuits.plan import Block, Circuit, Line, RailSignal, Timing

from .findings import LONG_AGO, SLACK_MS, Findings, Rule, SignalUse
from .judge import Breach, Judge
from .tracks import Occupancy, Values


class LampJudge(Judge):
    """Whatever works a signal, it is red without power, and lit for a train."""

    def __init__(self, plan: RailSignal, timing: Timing, state: Values, findings: Findings) -> None:
        self._timing = timing
        self._lit_by = [Occupancy(circuit, timing.loss_of_shunt_ms) for circuit in plan.lit_by]
        super().__init__(plan.name, state, findings, [plan.name, *(c.name for c in plan.lit_by)])
        self._use = findings.signals.setdefault(plan.name, SignalUse())
        self._shown = state[plan.name]

    def _follow(self, now: int, changed: Values) -> None:
        for circuit in self._lit_by:
            if circuit.name in changed:
                circuit.update(now, changed[circuit.name])
        before, self._shown = self._shown, self._state[self._name]
        self._use.cleared += before in ("red", "dark") and self._shown in ("yellow", "green")

    def _standing(self, start: int, end: int) -> Iterator[Breach]:
        name, shown = self._name, self._shown
        lit_until = max((circuit.until for circuit in self._lit_by), default=LONG_AGO)
        if not self._powered and shown != "red":
            yield Rule.FALSE_PROCEED, start, f"{name} was {shown} with the box off"
        elif shown == "dark" and lit_until > start:
            yield Rule.DARK_SIGNAL, start, f"{name} was dark with a train approaching"
        elif shown != "dark" and self._lit_by and self._powered:
            due = max(lit_until, self._last_change() + self._timing.loss_of_shunt_ms) + SLACK_MS
            yield Rule.WRONG_INDICATION, due, f"{name} stayed lit with no train approaching"


def block_judges(line: Line, timing: Timing, state: Values, findings: Findings) -> Iterator[Judge]:
    behind = [line.before[-1:], *(block.sections[-1:] for block in line.blocks)]
    for number, block in enumerate(line.blocks):
        ahead = line.blocks[number + 1 : number + 2]
        sections, switches = (ahead[0].sections, ahead[0].switches) if ahead else (line.beyond, ())
        next_block = _Stretch(sections, switches, timing)
        yield _BlockJudge(block, behind[number], next_block, timing, state, findings)


class _Stretch:
    def __init__(
        self, sections: tuple[Circuit, ...], switches: tuple[str, ...], timing: Timing
    ) -> None:
        self.sections = [Occupancy(section, timing.loss_of_shunt_ms) for section in sections]
        self.switches = switches
        self.signals = [*(section.name for section in sections), *switches]

    def obstacle(self, now: int, state: Values) -> str | None:
        if not self.sections:
            return "nothing was known of the track ahead"
        occupied = (section.reason for section in self.sections if section.until > now)
        thrown = (f"{name} was not normal" for name in self.switches if state[name] != "normal")
        return next(occupied, None) or next(thrown, None)


class _BlockJudge(Judge):
    def __init__(
        self,
        block: Block,
        behind: tuple[Circuit, ...],
        ahead: _Stretch,
        timing: Timing,
        state: Values,
        findings: Findings,
    ) -> None:
        self._timing = timing
        self._behind = _Stretch(behind, (), timing)
        self._own, self._ahead = _Stretch(block.sections, block.switches, timing), ahead
        self._stretches = (self._behind, self._own, ahead)
        name = block.signal.name
        super().__init__(
            name, state, findings, [name, *(s for x in self._stretches for s in x.signals)]
        )
        self._use = findings.signals.setdefault(name, SignalUse())
        self._use.passed = self._use.passed_at_red = 0
        self._shown = state[name]

    def _follow(self, now: int, changed: Values) -> None:
        first = self._own.sections[0]
        from_behind = all(section.until > now for section in self._behind.sections)
        if changed.get(first.name) == "occupied" and first.until <= now and from_behind:
            self._use.note_passing(self._shown)
        for section in (section for stretch in self._stretches for section in stretch.sections):
            if section.name in changed:
                section.update(now, changed[section.name])
        self._shown = self._state[self._name]

    def _standing(self, start: int, end: int) -> Iterator[Breach]:
        shown, state, timing = self._shown, self._state, self._timing
        guarded = {"yellow": [self._own], "green": [self._own, self._ahead]}
        for stretch in guarded.get(shown, ()):
            if obstacle := stretch.obstacle(start, state):
                yield Rule.FALSE_PROCEED, start, f"{self._name} was {shown} while {obstacle}"
        if self._powered and shown in ("red", "yellow"):
            # It shows the next aspect up once these are all clear.
            needed = guarded["yellow" if shown == "red" else "green"]
            switches = [switch for stretch in needed for switch in stretch.switches]
            due = max(
                self._last_change() + timing.loss_of_shunt_ms,
                self._last_change(*switches) + timing.bounce_ms,
                *(section.until for stretch in needed for section in stretch.sections),
            )
            if not any(stretch.obstacle(due, state) for stretch in needed):
                text = f"{self._name} stayed {shown} with the way clear"
                yield Rule.NEEDLESS_STOP, due + SLACK_MS, text
