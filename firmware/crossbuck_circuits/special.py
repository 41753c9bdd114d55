"""Special circuits: relays and timers that a site gives as equations.

They may read any signal. The typical circuits read them only as one more call for warning.
"""

from collections.abc import Callable, Mapping

from . import signals
from .case import Case
from .network import Expr, Relay, all_of, any_of, contacts
from .plan import Is, Joined, Site


def circuit_of(term: Is | Joined, shows: Callable[[Is], Expr]) -> Expr:
    """An equation as contacts. `shows` gives those of each `SIGNAL is VALUE`."""
    if isinstance(term, Is):
        return shows(term)
    terms = [circuit_of(inner, shows) for inner in term.terms]
    if term.word == "not":
        return ~terms[0]
    return all_of(terms) if term.word == "and" else any_of(terms)


def wire_special(case: Case, site: Site, relays: Mapping[str, Relay]) -> None:
    tracks = {each.name: each for each in site.circuits}

    def shows(term: Is) -> Expr:
        if term.signal in tracks:
            occupied = case.occupied(tracks[term.signal])
            return occupied if term.value == "occupied" else ~occupied
        return case.shows(term.signal, term.value)

    for plan in site.relays:
        case.part = plan.name
        case.drive(plan.name, signals.RELAY, relays[plan.name])
    for plan in site.relays:
        case.wire(relays[plan.name], circuit_of(plan.when, shows), plan.after_ms)
    if relays:
        _work_first(case, set(relays.values()))


def _work_first(case: Case, special: set[Relay]) -> None:
    """Move those that hang on inputs alone ahead of the crossings, with the repeaters they read.

    Otherwise a call that one takes over from a train would drop for a pass, and restart its timers.
    """
    reads = {relay: {each for each, _ in contacts(relay.coil)} for relay in case.relays}
    inputs = set(case.inputs)
    read = {each for relay in special for each in reads[relay]}
    early = special | {relay for relay in case.relays if relay in read and reads[relay] <= inputs}
    while late := {relay for relay in early if not reads[relay] <= inputs | early}:
        early -= late
    case.relays.sort(key=lambda relay: relay not in early)
