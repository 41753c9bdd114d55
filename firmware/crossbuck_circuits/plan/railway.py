"""Track, and the signals that govern trains on it."""

from dataclasses import dataclass

OPPOSITE = {"west": "east", "east": "west", "south": "north", "north": "south"}
RANKS = ("passenger", "freight", "against_current")  # each outranks those after it


@dataclass(frozen=True)
class Circuit:
    name: str
    length_m: float
    time_out_ms: int | None
    beam: bool = False  # it sees the bodies of cars, not their axles


@dataclass(frozen=True)
class Gap:
    """Plain track between two circuits. No box sees it."""

    first: Circuit  # to the west, or the south
    second: Circuit
    length_m: float


@dataclass(frozen=True)
class Turnout:
    """A switch in an approach. Lined away, it sends a train there, or further out, elsewhere."""

    switch: str
    place: int  # of its section, counting from 0 at the inner end of the approach
    lined: str  # the position that leads here

    @property
    def away(self) -> str:
        return "reverse" if self.lined == "normal" else "normal"


@dataclass(frozen=True)
class RailSignal:
    name: str
    lit_by: tuple[Circuit, ...]  # if there are any, it is dark until one is occupied


@dataclass(frozen=True)
class Route:
    name: str
    rank: int  # a place in RANKS
    sections: tuple[Circuit, ...]  # from the signal onward
    switches: tuple[tuple[str, str], ...]  # (switch, normal or reverse or either)


@dataclass(frozen=True)
class HomeSignal:
    signal: RailSignal
    towards: str
    approach: tuple[Circuit, ...]  # from the signal outward
    turnouts: tuple[Turnout, ...]
    spotting: bool  # the approach's first section is a spotting section
    time_out_ms: int | None
    routes: tuple[Route, ...]


@dataclass(frozen=True)
class Junction:
    name: str
    switches: tuple[str, ...]
    signals: tuple[HomeSignal, ...]
    time_lock_ms: int
    loss_of_shunt_ms: int
    max_speed_mps: float


@dataclass(frozen=True)
class Block:
    signal: RailSignal
    sections: tuple[Circuit, ...]  # in the direction of travel
    switches: tuple[str, ...]


@dataclass(frozen=True)
class Line:
    """One track of automatic block signals."""

    name: str
    towards: str
    before: tuple[Circuit, ...]  # in the direction of travel, as is all else here
    blocks: tuple[Block, ...]
    beyond: tuple[Circuit, ...]
    max_speed_mps: float
    headway_ms: int | None
    train_m: float
