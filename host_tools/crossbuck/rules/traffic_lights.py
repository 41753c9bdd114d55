"""Judges one set of traffic lights: their sequence, and how they answer trains and fire calls."""

from collections.abc import Iterator

from crossbuck_circuits.plan import Site, TrafficLights

from ..units import setting
from .findings import FOREVER, LONG_AGO, ROUNDING_MS, SLACK_MS, Findings, LightsUse, Rule
from .judge import POWER, Breach, Judge
from .levers import LeverWatch
from .tracks import Values

_FLASHING = "flashing_yellow"
_NEXT = {
    "green": ("yellow", _FLASHING),
    "yellow": ("red",),
    "red": ("green", _FLASHING),
    _FLASHING: ("yellow",),
}


class LightsJudge(Judge):
    def __init__(self, plan: TrafficLights, site: Site, state: Values, findings: Findings) -> None:
        self._plan, self._timing = plan, site.timing
        self._greens = {phase.signal: phase.green_ms for phase in plan.phases}
        self._calls = [f"{crossing}.preempt" for crossing in plan.preempted_by]
        self._fire = [plan.fire] if plan.fire else []
        watches = [LeverWatch(lever, site.timing) for lever in site.levers]
        self._stoppers = [watch for watch in watches if plan.name in watch.plan.lights]
        self._holders = [watch for watch in watches if self._greens.keys() & watch.plan.holds]
        self._levers = self._stoppers + self._holders
        signals = [*self._greens, *self._calls, *self._fire]
        signals += [signal for watch in self._levers for signal in watch.signals]
        super().__init__(plan.name, state, findings, signals)
        self._shown: dict[str, str] = {}
        self._started = LONG_AGO
        self._after_flashing = False
        self._use = findings.traffic_lights[plan.name] = LightsUse()

    def _until(self, signals: list[str]) -> int:
        """For as long as any of these is on, or the box is off."""
        on = not self._powered or any(self._state[signal] == "on" for signal in signals)
        return FOREVER if on else self._last_change(*signals)

    def _interrupted_until(self) -> int:
        own = self._until(self._calls + self._fire)
        return max([own, *(watch.cause_until for watch in self._levers)])

    def _follow(self, now: int, changed: Values) -> None:
        for watch in self._levers:
            if not watch.signals.isdisjoint(changed):
                watch.observe(now, changed, self._state)
        before = self._shown
        self._shown = {head: self._state[head] for head in self._greens}
        if not before:  # nothing shows when the first aspects began
            self._started = now
        elif self._powered and POWER not in changed:
            for head in self._greens:
                if head in changed:
                    self._judge_change(now, head, before, changed)
        if "green" in self._shown.values() or _FLASHING in before.values():
            self._after_flashing = _FLASHING in before.values()

    def _judge_change(self, now: int, head: str, before: dict[str, str], changed: Values) -> None:
        plan, old, new = self._plan, before[head], self._shown[head]
        timed = self._last_change(head) > self._started
        lasted_ms = now - self._last_change(head)
        if new not in _NEXT[old]:
            rule = Rule.SHORT_YELLOW if new == "red" else Rule.WRONG_SEQUENCE
            self._fault(now, rule, f"{head} went from {old} straight to {new}")
        elif old == "yellow" and timed:
            self._use.note_yellow(lasted_ms)
            if lasted_ms + ROUNDING_MS < plan.yellow_ms:
                text = f"{head} was yellow for {setting(lasted_ms)}, not {setting(plan.yellow_ms)}"
                self._fault(now, Rule.SHORT_YELLOW, text)
        elif old == "green" and timed and lasted_ms + ROUNDING_MS < (self._greens[head] or FOREVER):
            calm = changed.keys().isdisjoint(self._calls + self._fire)
            if calm and self._interrupted_until() + SLACK_MS < now:
                self._fault(
                    now, Rule.CYCLE, f"{head} lost its green early, with nothing to stop it"
                )
        elif old == "red" and (new == "green" or "green" not in before.values()):
            self._use.greens += new == "green"
            red_since = self._last_change(*self._greens)
            red_ms = now - red_since if set(before.values()) == {"red"} else 0
            if red_since > self._started or not red_ms:
                self._use.note_all_red(red_ms)
                if red_ms + ROUNDING_MS < plan.all_red_ms:
                    text = f"{head} went {new} after {setting(red_ms)} of all-red"
                    self._fault(now, Rule.SHORT_ALL_RED, f"{text}, not {setting(plan.all_red_ms)}")

    def _standing(self, start: int, end: int) -> Iterator[Breach]:
        going = {head: aspect for head, aspect in self._shown.items() if aspect != "red"}
        if not self._powered:
            for head, aspect in going.items():
                yield Rule.GREEN_FOR_TRAIN, start, f"{head} was {aspect} with the box off"
            return
        together = ({_FLASHING}, {"yellow"} if self._after_flashing else None)
        if len(going) > 1 and set(going.values()) not in together:
            text = " while ".join(f"{head} was {aspect}" for head, aspect in going.items())
            yield Rule.CONFLICTING_GREENS, start, text
        for head, aspect in going.items():
            if aspect != "yellow":
                yield from self._permissive(start, head, aspect)
        yield from self._progress(going)
        yield from self._answers(start)

    def _permissive(self, start: int, head: str, aspect: str) -> Iterator[Breach]:
        plan = self._plan
        allowed = (
            (plan.dwell, plan.clearance and plan.clearance.signal) if aspect == "green" else ()
        )
        if head not in allowed and self._until(self._calls) == FOREVER:
            yield Rule.GREEN_FOR_TRAIN, start, f"{head} was {aspect} during preemption"
        for watch in self._stoppers:
            if (watch.stop_until if aspect == "green" else watch.signalled_until) > start:
                text = f"{head} was {aspect} while {watch.plan.name} had the street stopped"
                yield Rule.GREEN_FOR_TRAIN, start, text
        if aspect == _FLASHING and self._until(self._fire) != FOREVER:
            yield Rule.WRONG_SEQUENCE, start, f"{head} flashed with no fire call"

    def _progress(self, going: dict[str, str]) -> Iterator[Breach]:
        plan, free_at = self._plan, self._interrupted_until() + self._timing.bounce_ms
        if not going:
            red_since = max(self._started, self._last_change(*self._greens))
            # A green that was stopped as it began starts the all-red again.
            due = max(red_since, free_at) + plan.all_red_ms + SLACK_MS
            yield Rule.CYCLE, due, "every light stayed red, with nothing to account for it"
        for head, aspect in going.items():
            since = max(self._started, self._changed_at[head])
            if aspect == "yellow":
                yield Rule.CYCLE, since + plan.yellow_ms + SLACK_MS, f"{head} stayed yellow"
            elif aspect == "green" and (green_ms := self._greens[head]):
                due = max(since + green_ms, free_at) + SLACK_MS
                yield Rule.CYCLE, due, f"{head} stayed green past its time"

    def _answers(self, start: int) -> Iterator[Breach]:
        """A fire call and a lever's hold each get their way, if nothing outranks them."""
        change_ms = self._plan.yellow_ms + self._plan.all_red_ms + self._timing.bounce_ms + SLACK_MS
        if self._until(self._fire) == FOREVER and set(self._shown.values()) != {_FLASHING}:
            fire_at = self._last_change(*self._fire)
            held = [watch.may_be_signalled_until(fire_at) for watch in self._levers]
            due = max(fire_at, self._until(self._calls), *held) + change_ms
            yield Rule.CYCLE, due, "the lights did not flash for a fire call"
        for holder in self._holders:
            (head,) = self._greens.keys() & holder.plan.holds
            others = [watch.cause_until for watch in self._levers if watch is not holder]
            since = max(holder.asked_since, self._until(self._calls + self._fire), *others)
            if self._shown[head] != "green" and max(start, since + change_ms) < holder.asked_until:
                yield Rule.CYCLE, since + change_ms, f"{holder.plan.name} did not hold {head} green"
