"""The engineman's indicators: the lamps are proved working, and a crossing railway is clear."""

from . import controls, signals
from .case import Case
from .network import Expr, any_of
from .plan import Crossing

_INDICATOR = signals.rail_signal(("green",), "dark")


def proving(case: Case, name: str) -> tuple[Expr, Expr]:
    """A contact that stays closed while all is well: all is well, and the alarm."""
    (closed,) = case.terminals(name, signals.PROVING)
    failed = case.timer(f"{name}.failed", ~closed, case.timing.proving_ms)
    return case.steady(name, "steady", closed), failed


def indicators(case: Case, crossing: Crossing, warning: Expr, proved: Expr, trains: Expr) -> None:
    """`trains` is the call of the crossing's own tracks, and of its levers."""
    name = crossing.name
    crossed = any_of(map(case.occupied, crossing.cross_line))
    # While a button is on, cars could be pulled out over a street that is not warned.
    pressed = any_of(~controls.released(case, button) for button in crossing.buttons)
    red = case.relay(f"{name}.red", (warning & ~proved) | pressed | crossed | ~case.settled())
    case.drive(crossing.signal("indicator"), _INDICATOR, ~red, warning & ~red)
    if not crossing.cross_line:
        return

    case.drive(crossing.signal("cross_clear"), signals.LAMP, ~crossed)
    fouled = any_of(case.occupied(track.island) for track in crossing.tracks)
    proceed = case.stick(f"{name}.cross_proceed", pick=~trains, hold=crossed & ~fouled)
    at_rest = ~crossed & ~trains
    case.drive(crossing.signal("cross_indicator"), _INDICATOR, proceed | at_rest, proceed)
