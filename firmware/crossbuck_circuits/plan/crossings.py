"""Crossings, and the tracks over them."""

from dataclasses import dataclass

from .railway import Circuit, Turnout


@dataclass(frozen=True)
class PreTimer:
    """Times a train beyond an approach. A slow one is not warned for in the outermost section."""

    circuit: Circuit
    slow_ms: int
    limit_ms: int


@dataclass(frozen=True)
class Approach:
    side: str
    sections: tuple[Circuit, ...]  # from the street outward
    advance: int = 0  # how many of the outermost only preempt the traffic lights
    pre_timer: PreTimer | None = None
    turnouts: tuple[Turnout, ...] = ()

    @property
    def warning_sections(self) -> tuple[Circuit, ...]:
        return self.sections[: len(self.sections) - self.advance]


@dataclass(frozen=True)
class Pair:
    """Two short sections that tell direction: an approaching train meets `a`, then `b`."""

    side: str
    a: Circuit
    b: Circuit
    distance_m: float  # from the outer end of `a` to the island
    branch: str | None = None  # the turnout or crossover that it lies on, off the track itself


@dataclass(frozen=True)
class Spot:
    """A beam or a treadle, which sees a train only while it is passing."""

    side: str
    detector: Circuit
    distance_m: float  # from its outer end to the island


@dataclass(frozen=True)
class Track:
    name: str
    island: Circuit
    ends: tuple[str, str]  # (west, east) or (south, north)
    approaches: tuple[Approach, ...]
    pairs: tuple[Pair, ...]
    following_ms: int  # a pair's pulse younger than this is not from the train on the island
    key: str | None
    switch_cut_outs: tuple[tuple[str, str], ...]  # (switch, circuit)
    max_speed_mps: float
    spots: tuple[Spot, ...] = ()
    button_cut_outs: tuple[tuple[str, str], ...] = ()  # (button, circuit)

    @property
    def entrances(self) -> tuple[str, ...]:
        """The ends from which the crossing can see a train coming."""
        sides = [each.side for kind in (self.approaches, self.pairs, self.spots) for each in kind]
        return tuple(end for end in self.ends if end in sides)


@dataclass(frozen=True)
class ExitGates:
    delay_ms: int
    loop: str | None


@dataclass(frozen=True)
class Gates:
    pre_warning_ms: int
    down_ms: int
    up_ms: int
    count: int = 1  # with contacts of their own
    exit: ExitGates | None = None
    minimum_pre_warning_ms: int = 3000  # 49 CFR 234.223
    minimum_lead_ms: int = 5000
    repeated: bool = False  # there is a gate-down output


@dataclass(frozen=True)
class Crossing:
    name: str
    lights: bool
    preempt: bool
    gates: Gates | None
    warning_ms: int
    minimum_warning_ms: int
    width_m: float | None
    test: str | None
    reset: str
    tracks: tuple[Track, ...]
    stop_sign: bool = False
    autoflag: bool = False
    indicator: bool = False
    cross_line: tuple[Circuit, ...] = ()
    supervised: bool = False
    warn_on: tuple[str, ...] = ()  # special relays

    @property
    def gate_positions(self) -> list[str]:
        """The contacts of each gate but the exit gates."""
        numbers = range(1, self.gates.count + 1) if self.gates else ()
        return [self.signal(f"gate{n if n > 1 else ''}_position") for n in numbers]

    @property
    def buttons(self) -> list[str]:
        return list({name: 0 for track in self.tracks for name, _ in track.button_cut_outs})

    def signal(self, device: str) -> str:
        """The name that recordings and traces give one of this crossing's devices."""
        return f"{self.name}.{device}"
