"""What every judge has in common."""

from collections.abc import Iterable

from .findings import LONG_AGO, Fault, Findings, Rule
from .tracks import Values

Breach = tuple[Rule, int, str]  # from when, and how
POWER = "box.power"


class Judge:
    """Watches one part of a site. Call `review` before `state` changes, and `observe` after."""

    def __init__(
        self, name: str, state: Values, findings: Findings, signals: Iterable[str]
    ) -> None:
        self.signals = {POWER, *signals}
        self._name, self._state, self._findings = name, state, findings
        self._changed_at = dict.fromkeys(self.signals, LONG_AGO)
        self._since = 0
        self._ongoing: set[Rule] = set()

    def review(self, end: int) -> None:
        """Judge the time since the last change, through which `state` has stood."""
        start, self._since = self._since, end
        if start == end:
            return
        broken = set()
        for rule, time_ms, text in self._standing(start, end):
            if time_ms < end and rule not in broken:
                broken.add(rule)
                if rule not in self._ongoing:
                    self._fault(max(start, time_ms), rule, text)
        self._ongoing = broken

    def observe(self, now: int, changed: Values) -> None:
        self._follow(now, changed)
        for signal in changed:
            self._changed_at[signal] = now

    def _standing(self, start: int, end: int) -> Iterable[Breach]:
        """Each rule that this state breaks, or will if it lasts. Those after `end` are ignored."""
        raise NotImplementedError

    def _follow(self, now: int, changed: Values) -> None:
        """Take in a change. `_changed_at` does not count it yet."""

    @property
    def _powered(self) -> bool:
        return self._state[POWER] == "on"

    def _last_change(self, *signals: str) -> int:
        """Of any of these, or of the box's supply."""
        return max(self._changed_at[signal] for signal in (POWER, *signals))

    def _fault(self, time_ms: int, rule: Rule, text: str) -> None:
        self._findings.faults.append(Fault(time_ms, self._name, rule, text))
