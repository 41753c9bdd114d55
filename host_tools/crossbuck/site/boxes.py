"""Shares a site out between its boxes. They have only inputs in common, and never talk."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

from crossbuck_circuits import plan
from crossbuck_circuits.case import Case

from ..documents import BadKey
from .reader.names import known
from .schema import BoxesTable

_KINDS = (
    "crossings",
    "traffic_lights",
    "levers",
    "junctions",
    "lines",
    "repeaters",
    "radios",
    "relays",
)


def split(site: plan.Site, whole: Case, tables: Mapping[str, BoxesTable]) -> dict[str, plan.Site]:
    """Each box's own plan. A part that is wired to another goes with it, unnamed."""
    links = defaultdict(list)
    for one, other in _links(site, whole):
        links[one].append(other)
        links[other].append(one)
    parts = list(dict.fromkeys(part.name for part in site.parts))
    owners: dict[str, str] = {}
    for box, table in tables.items():
        _check_name(box, list(tables))
        key = ("boxes", box, "serves")
        for name in table.serves:
            group = [known(key, name, parts, "a crossing, or any other part of this site")]
            for member in group:
                group += [other for other in dict.fromkeys(links[member]) if other not in group]
            if owners.get(name, box) != box:
                tied = next(each for each in group if each in tables[owners[name]].serves)
                why = "it" if tied == name else f"{tied}, which is wired to it"
                raise BadKey(key, f"{name} cannot be here: {owners[name]} serves {why}. Move one.")
            owners |= dict.fromkeys(group, box)
    if homeless := [name for name in parts if name not in owners]:
        raise BadKey(("boxes",), f"no box serves {homeless[0]}. Add it to one.")

    unused = {c.name for c in site.circuits}.union(site.contacts, site.rod_switches)
    unused -= set(_inputs(site.parts, site))
    plans: dict[str, plan.Site] = {}
    for box in tables:
        own: dict[str, Any] = {
            k: tuple(p for p in getattr(site, k) if owners[p.name] == box) for k in _KINDS
        }
        used = set(_inputs(list(own.values()), site)) | (set() if plans else unused)
        plans[box] = replace(
            site,
            name=f"{site.name}, box {box}",
            circuits=tuple(circuit for circuit in site.circuits if circuit.name in used),
            contacts=tuple(name for name in site.contacts if name in used),
            rod_switches=tuple(name for name in site.rod_switches if name in used),
            gaps=(),
            **own,
        )
    return plans


def _check_name(box: str, boxes: list[str]) -> None:
    if not re.fullmatch(r"\w[\w-]*", box):
        raise BadKey(("boxes", box), "this names a folder. Use only letters, digits, - and _.")
    if sum(other.casefold() == box.casefold() for other in boxes) > 1:
        raise BadKey(("boxes", box), "this names a folder, and another differs only in case.")


def _inputs(parts: object, site: plan.Site) -> Iterator[str]:
    for name in plan.leaves(parts):
        switch = name.rpartition(".")[0]
        yield switch if switch in site.rod_switches else name


def _links(site: plan.Site, whole: Case) -> Iterator[tuple[str, str]]:
    """Pairs of parts, of which one reads the other's relays."""
    for crossing in site.crossings:
        yield from ((crossing.name, relay) for relay in crossing.warn_on)
    for lights in site.traffic_lights:
        yield from ((lights.name, crossing) for crossing in lights.preempted_by)
    for lever in site.levers:
        yield from ((lever.name, stopped) for stopped in (*lever.lights, *lever.crossings))
    readers = [(lever.name, lever.holds) for lever in site.levers]
    readers += [(relay.name, tuple(plan.leaves(relay.when))) for relay in site.relays]
    for name, read in readers:
        signals = (whole.signals[signal] for signal in read if signal in whole.signals)
        yield from ((name, signal.part) for signal in signals if signal.part)
