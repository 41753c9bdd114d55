"""A piece of track, and how it lies among its neighbours."""

from dataclasses import dataclass, field

from crossbuck_circuits.plan import RailSignal

LOW, HIGH = 0, 1  # a piece's ends: as a rule its west or south one, and its east or north one
Ends = tuple[str, str]


@dataclass(eq=False)
class Piece:
    """A circuit, or track that has none. Its signals govern the trains that enter it."""

    kind: str  # circuit, island, special, detector or plain
    name: str = ""
    length_m: float = 0
    beam: bool = False
    ends: Ends | None = None
    track: str = ""
    notes: list[str] = field(default_factory=list)
    meets: "tuple[list[Piece], list[Piece]]" = field(default_factory=lambda: ([], []))
    signals: tuple[list[RailSignal], list[RailSignal]] = field(default_factory=lambda: ([], []))
    # Where lines converge, a branch's signal stands on the branch, at the end that trains leave by.
    leaving: tuple[list[RailSignal], list[RailSignal]] = field(default_factory=lambda: ([], []))
    switches: list[str] = field(default_factory=lambda: ["", ""])  # where it forks, at each end
    branch: str = ""  # what the plan calls a fork that has no contacts
    spurs: dict[str, int] = field(default_factory=dict)  # switch: the end that it leads off towards

    def note(self, text: str, special: bool = False) -> None:
        if text not in self.notes:
            self.notes.append(text)
        if special and self.kind == "circuit":
            self.kind = "special"


def ahead(piece: Piece, end: int) -> Piece | None:
    """The piece that continues this one in a straight line."""
    others = piece.meets[end]
    return others[0] if others and others[0].meets[1 - end][0] is piece else None


def is_leg(piece: Piece, end: int) -> bool:
    """Whether all that it meets here is the turnout of a piece on another row."""
    return len(piece.meets[end]) == 1 and not ahead(piece, end)
