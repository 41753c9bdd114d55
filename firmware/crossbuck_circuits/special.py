"""Special circuits: relays and timers that a site gives as equations.

They may read any signal. The typical circuits read them only as one more call for warning.
"""

from collections.abc import Mapping

from . import signals
from .case import Case
from .network import Expr, Relay, all_of, any_of
from .plan import Is, Joined, Site


def wire_special(case: Case, site: Site, relays: Mapping[str, Relay]) -> None:
    circuits = {circuit.name: circuit for circuit in site.circuits}

    def contacts(term: Is | Joined) -> Expr:
        if isinstance(term, Joined):
            terms = [contacts(inner) for inner in term.terms]
            if term.word == "not":
                return ~terms[0]
            return all_of(terms) if term.word == "and" else any_of(terms)
        if term.signal in circuits:
            occupied = case.occupied(circuits[term.signal])
            return occupied if term.value == "occupied" else ~occupied
        return case.shows(term.signal, term.value)

    for plan in site.relays:
        case.part = plan.name
        case.drive(plan.name, signals.RELAY, relays[plan.name])
    for plan in site.relays:
        case.wire(relays[plan.name], contacts(plan.when), plan.after_ms)
