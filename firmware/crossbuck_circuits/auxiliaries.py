"""What a relay case does besides: repeaters, radio keying, dimming and the power-off transfer."""

from . import controls, signals
from .case import Case
from .network import NEVER, Relay, any_of
from .plan import Radio, Repeater

DUSK_MS = 10_000


def wire_repeater(case: Case, plan: Repeater) -> None:
    shown = any_of(map(case.occupied, plan.circuits)) | any_of(map(case.contact, plan.contacts))
    if plan.fails_on:
        case.drive(plan.name, signals.INDICATOR, ~shown)
    else:
        case.drive(plan.name, signals.LAMP, shown)


def wire_radio(case: Case, plan: Radio) -> None:
    """Each button has its own time-out, so that a stuck one does not silence the others."""
    keyed = NEVER
    for name in plan.buttons:
        button = controls.button(case, name, signals.PUSH_BUTTON)
        talking = case.stick(f"{plan.name}.{name}.talking", pick=button.acts, hold=button.thrown)
        keyed |= talking & ~case.timer(f"{plan.name}.{name}.stuck", talking, plan.time_out_ms)
    case.drive(plan.name, signals.RELAY, keyed)


def wire_dimmer(case: Case, sun_relay: str) -> None:
    """A dim lamp by day could be missed, so a passing shadow does not dim them."""
    (night,) = case.terminals(sun_relay, signals.SUN_RELAY)
    case.drive("lamp_level", signals.LAMP_LEVEL, case.proved(sun_relay, "dusk", night, DUSK_MS))


def wire_power_transfer(case: Case) -> None:
    (mains,) = case.terminals("ac_power", signals.SUPPLY)
    steady = case.steady("ac_power", "steady", mains)
    case.drive("lamp_feed", signals.LAMP_FEED, steady)
    # A box that has never seen the mains may have none to see.
    fitted = case.stick("ac_power.fitted", pick=steady)
    case.wire(mains_lost(case), fitted & ~steady, case.timing.mains_alarm_ms)


def mains_lost(case: Case) -> Relay:
    """The battery has carried the site for too long. Once it is flat, nothing warns."""
    return case.shared("ac_power", "lost", Relay)
