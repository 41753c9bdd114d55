"""Reads a site's own relays. Their equations may name any signal, so they are read last."""

from dataclasses import replace

from crossbuck_circuits import plan
from crossbuck_circuits.site import wire_site

from ...documents import BadKey
from ...errors import listed
from ...proof.settling import unsettled
from ...signal_table import POWER, SignalTable
from ..claims import parse_claim
from .names import Register

_UNREAD = plan.Joined("or", ())


def add_special(names: Register, site: plan.Site) -> plan.Site:
    tables = names.file.relays
    if not tables:
        return site
    relays = {
        name: plan.SpecialRelay(
            names.own(("relays", name), name, "relay"), _UNREAD, t.after, t.output
        )
        for name, t in tables.items()
    }
    values = SignalTable(wire_site(replace(site, relays=tuple(relays.values())))).values
    del values[POWER]
    reads = {}
    for name, table in tables.items():
        try:
            equation = parse_claim(table.when, values)
        except ValueError as error:
            raise BadKey(("relays", name), str(error)) from None
        relays[name] = replace(relays[name], when=equation.forbidden)
        reads[name] = [other for other in tables if other in equation.signals]

    site = replace(site, relays=tuple(relays[name] for name in _in_order(reads)))
    if buzzing := [relay.name for relay in unsettled(wire_site(site))]:
        own = [name for name in tables if name in buzzing] or list(tables)
        raise BadKey(
            ("relays", own[0]),
            f"the relays never settle: {listed(own, 'and', 5)} can pick up and drop without end."
            ' Break the loop, or slow one of its relays with after = "1 s".',
        )
    return site


def _in_order(reads: dict[str, list[str]]) -> list[str]:
    """As the file has them, but each after those that it reads, so that one pass settles a chain.

    Relays that read each other keep the file's order.
    """
    reach = {name: set(read) for name, read in reads.items()}
    for via in reads:
        for reached in reach.values():
            if via in reached:
                reached |= reach[via]
    return sorted(reads, key=lambda name: len(reach[name] | {name}))
