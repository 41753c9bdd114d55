"""The Tampa article's claim: no moves of any trains clear the street for one that approaches.

One train is followed. It comes onto the track in any approach section, moves from circuit to
circuit the way that it is heading, may be of any length, may stop or turn back anywhere, and may
leave by a siding. Any number of other trains may be anywhere. Only trains shunt the circuits.
"""

from collections.abc import Collection, Iterator
from itertools import combinations, pairwise

from crossbuck_circuits.network import ALWAYS, NEVER, Expr, all_of, any_of
from crossbuck_circuits.plan import OPPOSITE, Circuit, Crossing, Track

from ..terms import Before, Choice, Claim, Since, begins, ends
from .view import Side, View

ASSUMPTIONS = {
    "shunt": "A train shunts each circuit as it enters, and never loses its shunt for the"
    " loss-of-shunt time.",
    "cut-out": "A train is not counted while each section that it is in is cut out, is lined away,"
    " or has a slow verdict.",
    "turning-back": "A train that has been on the island and turns back is not counted until it"
    " enters a clear section nearer the street.",
    "following": "Once another train has left the island by an approach, a train in that approach"
    " is not counted until the approach has cleared, or it enters a clear section nearer the"
    " street.",
    "island-exit": "Another train leaves the island by one of its ends, and the circuit there is"
    " still occupied when the island counts as clear.",
}


def claims(view: View, crossing: Crossing, without: Collection[str]) -> Iterator[Claim]:
    for track in crossing.tracks:
        for approach in track.approaches:
            yield _Trains(view, track, Side(view, crossing, track, approach)).claim(
                crossing, without
            )


class _Trains:
    def __init__(self, view: View, track: Track, side: Side) -> None:
        self._view, self._side, self._island = view, side, track.island
        # In the order in which an approaching train meets them. Beyond these it matters no more.
        beyond = side.far.sections[:1] if side.far else ()
        self._line = line = [*reversed(side.plan.sections), track.island, *beyond]
        self._train: dict[Circuit, Expr] = {
            c: Choice(f"the train enters {c.name}", f"the train leaves {c.name}") for c in line
        }
        self._others: dict[Circuit, Expr] = {
            c: Choice(f"another train enters {c.name}", f"the other train leaves {c.name}")
            for c in line
        }
        way = side.plan.side
        self._outward = Choice(f"the train heads {way}", f"the train heads {OPPOSITE[way]}")

    def claim(self, crossing: Crossing, without: Collection[str]) -> Claim:
        view, side, train = self._view, self._side, self._train
        sections = side.plan.warning_sections
        lapses = self._lapses()
        excuses = {"cut-out": all_of(~train[s] | side.bypassed(s) for s in sections)}
        if all(side.bypassed(section) is NEVER for section in sections):
            excuses = {}
        if side.far:  # else there is no stick
            excuses |= self._hidden()
        made = [name for name in ASSUMPTIONS if name in lapses | excuses and name not in without]

        broken = self._impossible() | any_of(lapses[name] for name in made if name in lapses)
        excused = Since(broken, ALWAYS) | any_of(excuses[name] for name in made if name in excuses)
        approaching = ~self._outward & any_of(train[section] for section in sections)
        clear = ~view.warns(crossing)
        if crossing.gates:
            clear |= ends(view.shows(crossing.signal("gate"), "down"))
        text = f"no moves of any trains clear the street for a train that comes in by {side.title}"
        return Claim(crossing.name, text, approaching & clear & ~excused, tuple(made))

    def _impossible(self) -> Expr:
        """The train does what no train can, or a circuit is shunted by nothing."""
        on = [self._train[circuit] for circuit in self._line]
        present, outward = any_of(on), self._outward
        was = [Before(each) for each in on]
        booting, appears = ~Before(ALWAYS), begins(present)
        wrong = [first & ~middle & last for first, middle, last in combinations(on, 3)]
        wrong.append(appears & Since(ends(present), ALWAYS))  # that would be another train
        wrong.append(appears & ~booting & self._train[self._island])
        if self._side.far:
            wrong.append(ends(self._train[self._island]) & ~present)
        for place, (here, circuit) in enumerate(zip(on, self._line, strict=True)):
            inward_from = was[place - 1] if place else NEVER
            outward_from = was[place + 1] if place + 1 < len(on) else NEVER
            came = (~outward & inward_from) | (outward & outward_from)
            wrong.append(begins(here) & ~appears & ~came)
            wrong.append(self._view.shunted(circuit) & ~here & ~self._others[circuit])
        return any_of(wrong)

    def _lapses(self) -> dict[str, Expr]:
        """What the assumptions say never happens."""
        view, far = self._view, self._side.far
        unseen = any_of((self._train[c] | self._others[c]) & ~view.occupied(c) for c in self._line)
        if not far:
            return {"shunt": unseen}
        island, other = view.occupied(self._island), self._others[self._island]
        left_by = [
            Since(ends(other) & self._others[end], ~other & Before(island)) & view.occupied(end)
            for end in (self._side.plan.sections[0], far.sections[0])
        ]
        vanished = ends(island) & Before(Since(other, island)) & ~any_of(left_by)
        return {"shunt": unseen, "island-exit": vanished}

    def _hidden(self) -> dict[str, Expr]:
        """When the circuits cannot tell the train from one that is receding."""
        view, sections, train = self._view, self._side.plan.sections, self._train
        other = self._others[self._island]
        shows_itself = ~self._outward & any_of(
            begins(train[inner]) & Before(train[outer] & ~view.occupied(inner))
            for inner, outer in pairwise(sections)
        )
        not_clear = view.any_occupied([self._island, *sections])
        left_this_way = ends(other) & self._others[sections[0]]
        return {
            "turning-back": Since(train[self._island], ~shows_itself),
            "following": Since(left_this_way, not_clear & ~shows_itself),
        }
