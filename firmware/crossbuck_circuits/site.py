"""A whole site: each of its parts, wired to the others."""

from collections.abc import Iterator, Mapping, Sequence
from typing import TypeVar

from . import auxiliaries, signals
from .blocks import wire_line
from .case import Case
from .crossing import wire_crossing
from .junctions import wire_junction
from .levers import lever_call, lever_signal
from .network import Relay, all_of, any_of
from .plan import Part, Site
from .special import wire_special
from .traffic_lights import wire_lights

_Part = TypeVar("_Part", bound=Part)


def wire_site(site: Site) -> Case:
    case = Case(site.timing)
    for circuit in site.circuits:
        case.terminals(circuit.name, signals.TRACK_CIRCUIT)
    for contact in site.contacts:
        case.contact(contact)
    for switch in site.rod_switches:
        case.add_rod_switch(switch)

    # Every relay of a typical circuit has a dot in its name, and no special one may pass for it.
    special = {r.name: Relay(f"({r.name})" if "." in r.name else r.name) for r in site.relays}
    _streets(case, site, special)
    for junction in _each(case, site.junctions):
        wire_junction(case, junction)
    for line in _each(case, site.lines):
        wire_line(case, line)
    for repeater in _each(case, site.repeaters):
        auxiliaries.wire_repeater(case, repeater)
    for radio in _each(case, site.radios):
        auxiliaries.wire_radio(case, radio)
    if site.sun_relay:
        auxiliaries.wire_dimmer(case, site.sun_relay)
    wire_special(case, site, special)
    return case


def _streets(case: Case, site: Site, special: Mapping[str, Relay]) -> None:
    """Levers and trains call, the street stops, and then the signals clear."""
    calls = {lever.name: lever_call(case, lever) for lever in _each(case, site.levers)}
    streets = {}
    for crossing in _each(case, site.crossings):
        stops = [call.stop for call in calls.values() if crossing.name in call.plan.crossings]
        warn_on = any_of(special[name] for name in crossing.warn_on)
        streets[crossing.name] = wire_crossing(case, crossing, stops, warn_on)
    auxiliaries.wire_power_transfer(case)

    wired = {}
    for lights in _each(case, site.traffic_lights):
        phases = {phase.signal for phase in lights.phases}
        levers = [
            call
            for call in calls.values()
            if lights.name in call.plan.lights or phases.intersection(call.plan.holds)
        ]
        preempting = [streets[name] for name in lights.preempted_by]
        wired[lights.name] = wire_lights(case, lights, preempting, levers)

    for lever in _each(case, site.levers):
        safe = all_of(wired[name].stopped for name in lever.lights)
        safe &= all_of(streets[name].protected for name in lever.crossings)
        for each in site.preempted_for(lever):
            safe &= case.proved(each.name, "preempted", wired[each.name].preempted, each.all_red_ms)
        fires = [each.fire for each in site.traffic_lights if each.name in lever.lights]
        fire = any_of(case.contact(name) for name in fires if name)
        lever_signal(case, calls[lever.name], safe, fire)


def _each(case: Case, parts: Sequence[_Part]) -> Iterator[_Part]:
    """Tells the case whose signals it is being given."""
    for part in parts:
        case.part = part.name
        yield part
    case.part = None
