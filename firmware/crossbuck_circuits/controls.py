"""Keys, switches and buttons: things that a person works, and may forget."""

from dataclasses import dataclass

from . import signals
from .case import Case
from .network import Expr, Relay


@dataclass(frozen=True)
class Control:
    name: str
    thrown: Expr
    delay_ms: int
    acts: Relay  # up for one pass, each time that it has been thrown for the delay


def key(case: Case, name: str) -> Control:
    (turned,) = case.terminals(name, signals.KEY)
    return _one_shot(case, name, ~turned, turned, case.timing.key_hold_ms)


def switch(case: Case, name: str) -> Control:
    """Acts at full reverse. Contacts that shake open under a train do not arm it again."""
    normal, reverse = case.lies(name, "normal"), case.lies(name, "reverse")
    return _one_shot(case, name, normal, reverse, case.timing.bounce_ms)


def button(case: Case, name: str, kind: signals.Kind = signals.BUTTON) -> Control:
    (pressed,) = case.terminals(name, kind)
    return _one_shot(case, name, ~pressed, pressed, case.timing.bounce_ms)


def released(case: Case, name: str) -> Relay:
    """A push button is at rest."""
    (pressed,) = case.terminals(name, signals.PUSH_BUTTON)
    return case.steady(name, "at_rest", ~pressed)


def _one_shot(case: Case, name: str, at_rest: Expr, thrown: Expr, delay_ms: int) -> Control:
    """Only rest arms it, so one that is left thrown, or is found so at boot, does nothing."""

    def make(label: str) -> Relay:
        acts = Relay(label)
        armed = case.stick(f"{name}.armed", pick=case.steady(name, "at_rest", at_rest), hold=~acts)
        return case.wire(acts, armed & thrown, delay_ms)

    return Control(name, thrown, delay_ms, case.shared(name, "acts", make))
