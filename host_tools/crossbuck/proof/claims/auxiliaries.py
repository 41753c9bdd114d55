"""Claims about the box as a whole, and its small parts."""

from crossbox.box import MOST_PASSES
from crossbuck_circuits.network import any_of
from crossbuck_circuits.plan import Radio, Repeater

from ...units import setting
from ..terms import Lasted, Unsettled
from .view import Statements, View


def box(view: View) -> Statements:
    yield f"every scan settles within {MOST_PASSES} passes", Unsettled()
    heads = [s for s in view.signals.values() if s.is_output and len(s.kind.wires) > 1]
    yield (
        "the lamps of each signal always make one of its aspects",
        any_of(~any_of(view.shows(s.name, value) for value in s.kind.values) for s in heads),
    )
    yield (
        "with the mains off, the lamps are on the battery",
        ~view.on("ac_power") & view.shows("lamp_feed", "ac"),
    )
    if view.site.sun_relay:
        yield (
            "the lamps are never dim by day",
            view.shows(view.site.sun_relay, "day") & view.shows("lamp_level", "dim"),
        )


def repeater(view: View, plan: Repeater) -> Statements:
    there = view.any_occupied(plan.circuits) | any_of(map(view.on, plan.contacts))
    yield "it is on whenever what it repeats is", there & ~view.on(plan.name)


def radio(view: View, plan: Radio) -> Statements:
    stuck_ms = plan.time_out_ms + view.timing.bounce_ms
    talking = any_of(view.on(name) & ~Lasted(view.on(name), stuck_ms) for name in plan.buttons)
    yield (
        f"it is keyed only by a button, for {setting(plan.time_out_ms)} at most",
        view.on(plan.name) & ~talking,
    )
