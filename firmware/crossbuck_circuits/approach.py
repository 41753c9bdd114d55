"""One approach to a crossing: which of its sections call for warning, and the hold on that call."""

from . import controls, cut_outs, signals
from .case import Case
from .direction import Direction
from .network import NEVER, Expr, Relay, any_of
from .plan import Approach, Circuit, Track


class Side:
    """The circuits of one approach. `wire_cut_outs` comes first, then `wire_call`."""

    def __init__(
        self, case: Case, name: str, track: Track, plan: Approach, stick: Direction
    ) -> None:
        self._case, self._name, self._track, self._plan = case, name, track, plan
        self._receding = stick.receding
        self.occupied = [case.occupied(section) for section in plan.sections]
        self.hold = Relay(f"{name}.hold")
        self._advance_hold = Relay(f"{name}.advance.hold") if plan.advance else NEVER
        by_hand = {circuit for _, circuit in track.switch_cut_outs + track.button_cut_outs}
        self.cut = [
            Relay(f"{name}.{section.name}.cut_out")
            if track.key or section.time_out_ms or section.name in by_hand
            else NEVER
            for section in plan.sections
        ]
        self._ignored = [
            cut | any_of(case.lined(t.switch, t.away) for t in plan.turnouts if t.place <= place)
            for place, cut in enumerate(self.cut)
        ]
        self._slow = Relay(f"{name}.slow")
        if plan.pre_timer:
            self._ignored[-1] |= self._slow
        self.by_hand: Expr = NEVER  # a key, a switch or a button has a section cut out
        self.alarm: Expr = stick.expired

    @property
    def calls(self) -> Expr:
        return self._live(self.occupied) | self.hold | self._advance_hold

    def _live(self, inner: list[Expr]) -> Expr:
        """One of these, the sections nearest the street, holds a train that counts."""
        counted = (s & ~ignored for s, ignored in zip(inner, self._ignored, strict=False))
        return ~self._receding & any_of(counted)

    def wire_cut_outs(self, island: Expr, key_allowed: Expr) -> None:
        case, plan = self._case, self._plan
        for place, (section, cut) in enumerate(zip(plan.sections, self.cut, strict=True)):
            if not isinstance(cut, Relay):
                continue
            name = f"{self._name}.{section.name}"
            worked = self._worked(section, key_allowed)
            timed = cut_outs.by_time(case, name, section, island | any_of(self.occupied[:place]))

            by_hand = cut_outs.until_clear(case, f"{name}.by_hand", section, worked)
            by_hand |= self._by_buttons(name, section)
            by_time = cut_outs.until_clear(case, f"{name}.by_time", section, timed)
            case.wire(cut, by_hand | by_time)
            self.by_hand |= by_hand
            self.alarm |= cut_outs.forgotten(case, name, cut)
        if plan.pre_timer:
            nearer = island | any_of(self.occupied[:-1])
            cut_outs.slow_verdict(case, self._slow, plan.pre_timer, plan.sections[-1], nearer)
            self.alarm |= cut_outs.forgotten(case, self._slow.name, self._slow)

    def _worked(self, section: Circuit, key_allowed: Expr) -> Expr:
        case, track = self._case, self._track
        worked = any_of(
            cut_outs.by_control(case, controls.switch(case, switch), section)
            for switch, circuit in track.switch_cut_outs
            if circuit == section.name
        )
        if track.key:
            worked |= (
                cut_outs.by_control(case, controls.key(case, track.key), section) & key_allowed
            )
        return worked

    def _by_buttons(self, name: str, section: Circuit) -> Expr:
        """Unlike a key, a button stays on, and releasing it ends its cut-out."""
        case, cut = self._case, NEVER
        for label, circuit in self._track.button_cut_outs:
            if circuit == section.name:
                button = controls.button(case, label, signals.PUSH_BUTTON)
                pressed = cut_outs.by_control(case, button, section)
                cut |= cut_outs.until_clear(
                    case, f"{name}.by_{label}", section, pressed, hold=button.thrown
                )
        return cut

    def wire_call(self, island: Expr, arrival: Expr, entering: Expr) -> Expr:
        case, name = self._case, self._name
        crossing = island & entering
        seen, shunted = self._follow(name, self._plan.warning_sections, self.hold, crossing)

        vanished = Relay(f"{name}.vanished")
        reappeared = (shunted & ~island) | arrival
        self.alarm |= case.relay(f"{name}.poor_shunt", vanished & reappeared)
        case.wire(vanished, self.hold & ~seen)
        return seen | self.hold

    def wire_advance(self, island: Expr, entering: Expr) -> Expr:
        """The call for preemption, which the outer sections give too."""
        name, hold = f"{self._name}.advance", self._advance_hold
        if not isinstance(hold, Relay):
            return NEVER
        return self._follow(name, self._plan.sections, hold, island & entering)[0] | hold

    def _follow(
        self, name: str, sections: tuple[Circuit, ...], hold: Relay, crossing: Expr
    ) -> tuple[Relay, Relay]:
        """See a train in these sections, and hold on if it vanishes short of the island."""
        case = self._case
        seen = case.relay(f"{name}.train", self._live(list(map(case.occupied, sections))))
        shunted = case.relay(f"{name}.shunted", self._live(list(map(case.shunted, sections))))

        fading = seen & case.settled()
        over = case.timer(f"{name}.hold_over", hold, case.timing.approach_hold_ms)
        accounted_for = shunted | crossing | self._receding
        case.wire(hold, ~accounted_for & ~over & (fading | hold))
        return seen, shunted
