"""Tells a train that came too fast from an approach that is too short."""

from crossbuck_circuits.plan import OPPOSITE

from ..rules.findings import Movement
from ..units import seconds, show_length, show_speed
from .history import History


def implied_speed(history: History, movement: Movement, circuit: str) -> str:
    """As HTML, given the circuit that started the warning. Empty if its place is unknown."""
    track = history.track(movement)
    if circuit == track.island.name:
        return "That is the island itself."
    distances_m = {pair.a.name: pair.distance_m for pair in track.pairs}
    distances_m |= {spot.detector.name: spot.distance_m for spot in track.spots}
    for approach in track.approaches:
        if OPPOSITE[approach.side] == movement.towards:
            for count, section in enumerate(approach.sections, 1):
                distances_m[section.name] = sum(s.length_m for s in approach.sections[:count])
    if circuit not in distances_m or not movement.warning_ms:
        return ""
    metric, length_m = history.site.metric, distances_m[circuit]
    return (
        f"That circuit begins {show_length(length_m, metric)} from the island. To cover that in"
        f" {seconds(movement.warning_ms)} takes"
        f" <b>{show_speed(length_m * 1000 / movement.warning_ms, metric)}</b>; the track's top"
        f" speed is {show_speed(track.max_speed_mps, metric)}."
    )
