"""The parts of a box that keep people safe, each with just the relays that can reach it.

Leaving the other relays out changes nothing that the part does, and makes each case far quicker.
"""

from collections.abc import Iterator
from dataclasses import dataclass

from crossbuck_circuits.network import NEVER, Expr, Input, Network, Relay, contacts
from crossbuck_circuits.plan import Crossing, Junction, Lever, Line, Site, Track, leaves
from crossbuck_circuits.signals import Signal

from ..site.loader import Installation

Guard = Crossing | Lever | Junction | Line


@dataclass(frozen=True)
class Mask:
    """Something that ignores a circuit on purpose, and so can hide that it has failed."""

    name: str
    kind: str
    track: str
    circuits: frozenset[str]  # whose faults can set it or hold it
    up: Expr


@dataclass(frozen=True)
class Subject:
    box: Installation
    part: Guard
    network: Network  # its outputs are the wires of `outputs`, and then one for each mask
    inputs: tuple[Signal, ...]
    outputs: tuple[Signal, ...]
    crossings: tuple[Crossing, ...]
    masks: tuple[Mask, ...]


def subjects(site: Installation) -> Iterator[Subject]:
    for box in site.boxes:
        plan = box.plan
        parts: list[Guard] = [*plan.crossings, *plan.levers, *plan.junctions, *plan.lines]
        yield from (_subject(box, part) for part in parts)


def _subject(box: Installation, part: Guard) -> Subject:
    whole, crossings, names = box.network, _crossings(box.plan, part), _shown(box.plan, part)
    outputs = [s for s in whole.signals.values() if s.is_output and s.part in names]
    relays = {relay.name: relay for relay in whole.relays}
    tracks = part.tracks if isinstance(part, Crossing) else ()
    masks = [mask for track in tracks for mask in _masks(part.name, track, relays)]

    network = Network()
    network.inputs = whole.inputs
    for signal in outputs:
        network.outputs += whole.outputs[signal.first_wire :][: len(signal.kind.wires)]
    watchers = [Relay(mask.name, mask.up) for mask in masks]
    for watcher in watchers:
        network.output(watcher.name, watcher)
    reached = _feeding([output.relay for output in network.outputs])
    network.relays = [relay for relay in whole.relays if relay in reached] + watchers

    inputs = [
        signal
        for signal in whole.signals.values()
        if not signal.is_output
        if reached.intersection(whole.inputs[signal.first_wire :][: len(signal.kind.wires)])
    ]
    return Subject(box, part, network, tuple(inputs), tuple(outputs), crossings, tuple(masks))


def _crossings(site: Site, part: Guard) -> tuple[Crossing, ...]:
    """Those whose gates can bear on the part. Each needs a model."""
    names = _shown(site, part)
    for lights in site.traffic_lights:
        if lights.name in names:
            names = names | set(lights.preempted_by)
    return tuple(crossing for crossing in site.crossings if crossing.name in names)


def _shown(site: Site, part: Guard) -> set[str]:
    """The parts whose outputs are watched."""
    names = {part.name}
    if isinstance(part, Lever):
        names |= {*part.lights, *part.crossings}
    for lights in site.traffic_lights:
        if lights.name in names or names.intersection(lights.preempted_by):
            names |= {lights.name, *lights.preempted_by}
    return names


def _feeding(relays: list[Relay]) -> set[Input | Relay]:
    reached: set[Input | Relay] = set(relays)
    while relays:
        for contact, _ in contacts(relays.pop().coil):
            if contact not in reached:
                reached.add(contact)
                relays += [contact] if isinstance(contact, Relay) else []
    return reached


def _masks(crossing: str, track: Track, relays: dict[str, Relay]) -> Iterator[Mask]:
    def relay(name: str) -> Expr:
        return relays.get(f"{crossing}.{track.name}.{name}", NEVER)

    anywhere = frozenset(leaves(track))
    found: list[tuple[str, frozenset[str], Expr]] = []
    for approach in track.approaches:
        side = approach.side
        for section in approach.sections:
            cut = relay(f"{side}.{section.name}.cut_out")
            timed = relay(f"{side}.{section.name}.by_time")
            own = frozenset([section.name])
            found += [("time-out", own, timed), ("cut-out", own, cut & ~timed)]
        found.append(("stick", anywhere, relay(f"{side}.receding")))
        primed = relay(f"{side}.slow_timed") & ~relay(f"{side}.slow_stale")
        found.append(("pre-timer", anywhere, relay(f"{side}.slow") | primed))
    for pair in track.pairs:
        held = relay(f"{pair.a.name}.A") | relay(f"{pair.a.name}.B")
        found.append(("pair", frozenset([pair.a.name, pair.b.name]), held))
    found += [("lock-out", anywhere, relay(f"{spot.side}.locked_out")) for spot in track.spots]
    for number, (kind, circuits, up) in enumerate(found):
        if up is not NEVER:
            yield Mask(f"{track.name} {kind} {number}", kind, track.name, circuits, up)
