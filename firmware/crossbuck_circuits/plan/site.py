"""A whole site, and its small parts."""

from collections.abc import Iterator
from dataclasses import dataclass, fields, is_dataclass

from .crossings import Crossing
from .railway import Circuit, Gap, Junction, Line, RailSignal
from .streets import Lever, TrafficLights


@dataclass(frozen=True)
class Timing:
    """The times that all crossings of a site share."""

    bounce_ms: int
    loss_of_shunt_ms: int
    approach_hold_ms: int
    stick_limit_ms: int
    key_hold_ms: int
    cut_out_alarm_ms: int
    gate_late_ms: int
    gate_off_position_ms: int
    time_element_ms: int
    detector_memory_ms: int = 30_000
    proving_ms: int = 500
    mains_alarm_ms: int = 4 * 3_600_000


@dataclass(frozen=True)
class Repeater:
    """Shows that one of its circuits is occupied, or one of its contacts is on."""

    name: str
    circuits: tuple[Circuit, ...]
    contacts: tuple[str, ...]
    fails_on: bool  # an indicator that crews act on, and not a mere lamp


@dataclass(frozen=True)
class Radio:
    name: str
    buttons: tuple[str, ...]
    time_out_ms: int


@dataclass(frozen=True)
class Is:
    signal: str
    value: str


@dataclass(frozen=True)
class Joined:
    word: str  # and, or, not
    terms: "tuple[Is | Joined, ...]"


@dataclass(frozen=True)
class SpecialRelay:
    name: str
    when: Is | Joined
    after_ms: int
    output: bool


Part = Crossing | TrafficLights | Lever | Junction | Line | Repeater | Radio | SpecialRelay


@dataclass(frozen=True)
class Site:
    name: str
    timing: Timing
    circuits: tuple[Circuit, ...]
    crossings: tuple[Crossing, ...]
    traffic_lights: tuple[TrafficLights, ...] = ()
    levers: tuple[Lever, ...] = ()
    junctions: tuple[Junction, ...] = ()
    lines: tuple[Line, ...] = ()
    repeaters: tuple[Repeater, ...] = ()
    radios: tuple[Radio, ...] = ()
    relays: tuple[SpecialRelay, ...] = ()
    contacts: tuple[str, ...] = ()
    rod_switches: tuple[str, ...] = ()  # these have a second pair of contacts, on the throw rod
    sun_relay: str | None = None
    gaps: tuple[Gap, ...] = ()

    @property
    def parts(self) -> list[Part]:
        streets: list[Part] = [*self.crossings, *self.traffic_lights, *self.levers]
        return [*streets, *self.junctions, *self.lines, *self.repeaters, *self.radios, *self.relays]

    @property
    def rail_signals(self) -> list[RailSignal]:
        signals = [lever.signal for lever in self.levers]
        signals += [home.signal for junction in self.junctions for home in junction.signals]
        return signals + [block.signal for line in self.lines for block in line.blocks]

    def preempted_for(self, lever: Lever) -> list[TrafficLights]:
        """The lights that a lever reaches only through a crossing that it stops."""
        others = (each for each in self.traffic_lights if each.name not in lever.lights)
        return [each for each in others if set(each.preempted_by) & set(lever.crossings)]


def leaves(data: object) -> Iterator[str]:
    """Every name in a piece of a plan, and its other words."""
    if isinstance(data, str):
        yield data
    elif isinstance(data, tuple | list):
        for item in data:
            yield from leaves(item)
    elif is_dataclass(data):
        for field in fields(data):
            yield from leaves(getattr(data, field.name))
