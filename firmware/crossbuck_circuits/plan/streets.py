"""Traffic lights, and the levers that stop them for a train."""

from dataclasses import dataclass

from .railway import Circuit, RailSignal


@dataclass(frozen=True)
class Phase:
    signal: str
    green_ms: int | None  # None: the only one, which rests at green


@dataclass(frozen=True)
class TrackClearance:
    """A green that empties the queue from the tracks."""

    signal: str
    green_ms: int


@dataclass(frozen=True)
class TrafficLights:
    name: str
    phases: tuple[Phase, ...]  # each conflicts with all the others
    yellow_ms: int
    all_red_ms: int
    preempted_by: tuple[str, ...]  # crossings
    clearance: TrackClearance | None
    dwell: str | None  # the phase that may run while a train passes
    exit: str | None  # the phase that runs first afterwards
    fire: str | None


@dataclass(frozen=True)
class Lever:
    name: str
    signal: RailSignal
    lights: tuple[str, ...]  # the traffic lights that it stops
    crossings: tuple[str, ...]  # and the crossings
    holds: tuple[str, ...]  # phases that it brings to green
    island: Circuit | None  # with this it has a third position, auto
    approach: tuple[Circuit, ...]  # from the island outward
    side: str  # of the approach
    bell: str | None
    release_ms: int
    time_out_ms: int
