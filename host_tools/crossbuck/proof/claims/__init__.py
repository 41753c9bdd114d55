"""The claims that come with each typical circuit, and a site's own.

They are made from the site's plan, and not from its wiring. They speak of its inputs and outputs,
time things for themselves, and name a relay only where it is a stick or a cut-out.
"""

from collections.abc import Collection, Iterable, Iterator

from crossbuck_circuits.network import ALWAYS, NEVER, Expr
from crossbuck_circuits.plan import Is, Site
from crossbuck_circuits.special import circuit_of

from ...signal_table import POWER
from ...site import claims as users
from ...site.loader import Installation
from ..terms import Claim
from . import auxiliaries, crossings, railway, streets, tracks, trains
from .view import Statements, View


def built_in(box: Installation, without: Collection[str] = ()) -> list[Claim]:
    """`without` names assumptions about trains that are not to be made."""
    view = View(box.plan, box.network)
    claims = [
        Claim(part, text, forbidden)
        for part, statements in _parts(view, box.plan)
        for text, forbidden in statements
        if forbidden is not NEVER
    ]
    claims += [claim for each in box.plan.crossings for claim in trains.claims(view, each, without)]
    order = dict.fromkeys(claim.part for claim in claims)
    return [claim for part in order for claim in claims if claim.part == part]


def stated(site: Installation, claims: Iterable[users.Claim]) -> list[Claim]:
    def shows(term: Is) -> Expr:
        if term.signal == POWER:  # a claim speaks of a box that has its power
            return ALWAYS if term.value == "on" else NEVER
        box = next(box for box in site.boxes if term.signal in box.signals.values)
        return box.network.shows(term.signal, term.value)

    return [
        Claim(None, f"never: {each.text}", circuit_of(each.forbidden, shows), stated=each.forbidden)
        for each in claims
    ]


def _parts(view: View, site: Site) -> Iterator[tuple[str, Statements]]:
    yield "box", auxiliaries.box(view)
    for crossing in site.crossings:
        for track in crossing.tracks:
            yield crossing.name, tracks.track(view, crossing, track)
        yield crossing.name, crossings.crossing(view, crossing)
    for lights in site.traffic_lights:
        yield lights.name, streets.traffic_lights(view, lights)
    for lever in site.levers:
        yield lever.name, streets.lever(view, lever)
    for junction in site.junctions:
        yield junction.name, railway.junction(view, junction)
    for line in site.lines:
        yield line.name, railway.line(view, line)
    for repeater in site.repeaters:
        yield repeater.name, auxiliaries.repeater(view, repeater)
    for radio in site.radios:
        yield radio.name, auxiliaries.radio(view, radio)
