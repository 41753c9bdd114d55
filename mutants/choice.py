"""Chooses the mutants of a run. The logic exists once, so one contact stands for all its copies."""

from collections.abc import Hashable, Iterable, Iterator
from pathlib import Path

from crossbuck.site.loader import Installation, load_site, shipped_sites

from .changes import Mutant, by_equation, mutants_of, read_by
from .kinds import kinds_in

_FIRST = ("tampa-22nd-street", "santa-fe-north-junction")  # most stories are told at these


def sites() -> list[Installation]:
    """Small sites come early, since they are the quickest to prove. The remainder is last."""
    shipped = map(load_site, shipped_sites().values())
    ordered = sorted(shipped, key=lambda s: (s.path.stem not in _FIRST, len(s.network.relays)))
    return [*ordered, load_site(Path(__file__).with_name("remainder.toml"))]


def label(box: Installation) -> str:
    return box.path.stem + (f"/{box.box_name}" if box.box_name else "")


def choose(
    among: Iterable[Installation], every: bool = False
) -> Iterator[tuple[Installation, list[Mutant]]]:
    """Each box, with the mutants of its contacts and timers that are the first of their kind."""
    taken: set[Hashable] = set()
    for box in (box for site in among for box in site.boxes):
        kinds_of, chosen = kinds_in(box), []
        working = read_by(output.relay for output in box.network.outputs)
        for equation, relay in by_equation(box.network).items():
            if relay not in working and not every:
                continue  # this copy is wired to nothing, so it cannot stand for the others
            kinds = kinds_of[relay]
            new = set()
            for place, kind in kinds.items():
                if every or kind not in taken:
                    new.add(place)
                taken.add(kind)
            chosen += [m for m in mutants_of(label(box), equation, relay) if m.place in new]
        yield box, chosen
