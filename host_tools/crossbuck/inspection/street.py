"""How to make one crossing warn, how to tell that it does, and how long it takes over each."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

from crossbuck_circuits.plan import Approach, Circuit, Crossing, Site, Track

from .trials import Mark, Move, Trial, mark, timer


@dataclass(frozen=True)
class Control:
    """An input, and the values that work it and restore it."""

    signal: str
    worked: str
    rest: str


def shunt(circuit: Circuit) -> Control:
    return Control(circuit.name, "occupied", "clear")


@dataclass(frozen=True)
class CutOut:
    track: Track
    approach: Approach
    section: Circuit
    control: Control | None  # None: its time-out
    delay_ms: int


class Street:
    def __init__(self, site: Site, crossing: Crossing) -> None:
        self.site, self.crossing, self.timing = site, crossing, site.timing
        self.name, self.signal, gates = crossing.name, crossing.signal, crossing.gates
        warning = self.signal("lights" if crossing.lights else "preempt")
        self.warns, self.quiet = mark(warning, "on"), mark(warning, "off")
        # The first that the street sees of the end of a call, and what stands until then.
        self.held = mark(self.signal("gate"), "down") if gates else self.warns
        self.let_go = mark(self.signal("gate"), "up") if gates else self.quiet
        self.alarm = mark(self.signal("alarm"), "on")
        self.no_alarm = mark(self.signal("alarm"), "off")
        self.cut_out = mark(self.signal("cut_out"), "on")
        self.no_cut_out = mark(self.signal("cut_out"), "off")

        self.pre_warning_ms = gates.pre_warning_ms if gates else 0
        self.rise_ms = gates.up_ms if gates else 0
        self.closing_ms = self.pre_warning_ms
        if gates:
            self.closing_ms += gates.down_ms + (gates.exit.delay_ms if gates.exit else 0)
        # How long a boot warns for, pairs apart.
        spots = any(track.spots for track in crossing.tracks)
        releases = [lever.release_ms for lever in site.levers if self.name in lever.crossings]
        self.boot_ms = max(
            site.timing.loss_of_shunt_ms, site.timing.detector_memory_ms * spots, *releases
        )
        self.masks = tuple(self._masks())

    def timer(self, name: str, title: str, set_ms: int, *moves: Move) -> Trial:
        return timer(self.signal(name), title, set_ms, *moves, masks=self.masks)

    def move(self, track: Track | None = None) -> Move:
        """It starts with the switches lined for the track."""
        turnouts = [
            t for approach in (track.approaches if track else ()) for t in approach.turnouts
        ]
        move = Move(self.timing).set_all((each.switch, each.lined) for each in turnouts)
        return move.allow() if turnouts else move

    def forgets_ms(self, track: Track) -> int:
        """How long the call may last after a circuit of this track clears."""
        timing = self.timing
        return max(
            timing.loss_of_shunt_ms,
            timing.approach_hold_ms * bool(track.approaches),
            timing.time_element_ms * bool(track.pairs),
            timing.detector_memory_ms * bool(track.spots),
        )

    def caller(self) -> tuple[Move, Control, int]:
        """What best calls for warning and raises no alarm, and how long the call outlasts it."""
        if self.crossing.test:
            return self.move(), Control(self.crossing.test, "on", "off"), self.timing.bounce_ms
        for track in self.crossing.tracks:
            sections = [s for each in track.approaches for s in each.warning_sections]
            steady = [s for s in sections if not s.time_out_ms] + [s.detector for s in track.spots]
            if steady:
                return self.move(track), shunt(steady[0]), self.forgets_ms(track)
        track = min(self.crossing.tracks, key=lambda each: len(each.approaches))
        return self.move(track), shunt(track.island), self.timing.loss_of_shunt_ms

    def cut_outs(self) -> Iterator[CutOut]:
        timing = self.timing
        for track in self.crossing.tracks:
            for approach in track.approaches:
                for section in approach.sections:
                    place = track, approach, section
                    if track.key:
                        yield CutOut(*place, Control(track.key, "on", "off"), timing.key_hold_ms)
                    for named, worked, rest in (
                        (track.switch_cut_outs, "reverse", "normal"),
                        (track.button_cut_outs, "on", "off"),
                    ):
                        for name in (name for name, circuit in named if circuit == section.name):
                            yield CutOut(*place, Control(name, worked, rest), timing.bounce_ms)
                    if section.time_out_ms:
                        yield CutOut(*place, None, section.time_out_ms)

    def sees(self, approach: Approach, section: Circuit) -> tuple[Mark, Mark]:
        """What a train in this section starts, and the same at rest."""
        if section in approach.warning_sections:
            return self.warns, self.quiet
        return mark(self.signal("preempt"), "on"), mark(self.signal("preempt"), "off")

    def _masks(self) -> Iterator[Mark]:
        yield from (mark(relay, "on") for relay in self.crossing.warn_on)
        for lever in self.site.levers:
            if self.name in lever.crossings and lever.island:
                yield from (mark(c.name, "occupied") for c in (lever.island, *lever.approach))
        uses: Counter[str] = Counter()
        for track in self.crossing.tracks:
            uses[track.island.name] += 1
            for approach in track.approaches:
                parted = min((each.place for each in approach.turnouts), default=None)
                uses.update(section.name for section in approach.sections[:parted])
        yield from (mark(name, "occupied") for name, count in uses.items() if count > 1)
