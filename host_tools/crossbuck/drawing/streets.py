"""What stands at each street, and the marks that show it."""

from dataclasses import dataclass, field

from crossbuck_circuits.plan import Crossing, Lever, Site, TrafficLights

from ..units import show_length
from . import symbols
from .pieces import Piece
from .shapes import FAINT, INK, Label, Mark, Patch, text_width
from .track import Network

LINE = 15  # of a caption
CROSS_LINE = 26  # the width that a crossing railway adds to its street
_TIER = 13  # between one gate and the next


@dataclass(frozen=True)
class Entry:
    """One line of a caption: a symbol, and its words."""

    kind: str
    text: str
    signal: str | None = None

    @property
    def width(self) -> float:
        return 31 + text_width(self.text)

    def mark(self, left: float, y: float) -> Mark:
        label = Label(
            left + 31, y + 4, self.text, 11, "start", colour=INK if self.signal else FAINT
        )
        return Mark(self.kind, (*symbols.icon(self.kind, left + 13, y), label), self.signal)


@dataclass(eq=False)
class Street:
    islands: list[Piece]
    heads: list[tuple[str, bool]]  # the lines above it, and whether each is a name
    entries: list[Entry]  # the lines below it
    crossings: list[Crossing] = field(default_factory=list)

    def absorb(self, other: "Street") -> None:
        """Take in another that has one of the same islands."""
        self.heads = list(dict.fromkeys(self.heads + other.heads))
        self.entries = list(dict.fromkeys(self.entries + other.entries))
        self.crossings += other.crossings

    @property
    def cross_line(self) -> list[str]:
        return [circuit.name for crossing in self.crossings for circuit in crossing.cross_line]

    @property
    def caption_width(self) -> float:
        heads = (text_width(text, 13 if bold else 10, bold) for text, bold in self.heads)
        return max(*heads, *(entry.width for entry in self.entries), 0) + 8

    @property
    def overhang(self) -> float:
        """How far it runs on past the labels of its outer tracks."""
        tiers = sum(map(_tiers, self.crossings))
        return 14 + _TIER * tiers + 8 * any(c.lights or c.autoflag for c in self.crossings)

    def marks(self, left: float, right: float, top: float, bottom: float) -> list[Mark]:
        """`top` and `bottom` are where the labels of its outer tracks end."""
        middle, far_top, far_bottom = (
            (left + right) / 2,
            top - self.overhang,
            bottom + self.overhang,
        )
        heads = [
            Label(middle, far_top - 6 - LINE * n, text, 13, bold=True)
            if bold
            else Label(middle, far_top - 6 - LINE * n, text, 10, colour=FAINT)
            for n, (text, bold) in enumerate(reversed(self.heads))
        ]
        marks = [Mark("street", (Patch(left, far_top, right - left, far_bottom - far_top), *heads))]
        start = middle - max((entry.width for entry in self.entries), default=0) / 2
        marks += [e.mark(start, far_bottom + 12 + LINE * n) for n, e in enumerate(self.entries)]
        x, names = right - CROSS_LINE / 2, self.cross_line
        for n, name in enumerate(names):
            step = (far_bottom - far_top - 8) / len(names)
            ends = (x, far_top + 4 + n * step), (x, far_top + 4 + (n + 1) * step)
            marks.append(Mark("cross-line", symbols.rails("circuit", *ends), name))
            marks += [Mark("joint", symbols.joint(*end, upright=False)) for end in ends]
        out = 8
        for crossing in self.crossings:
            marks += _devices(crossing, left, right, top - out, bottom + out)
            out += _TIER * _tiers(crossing)
        return marks


def _tiers(crossing: Crossing) -> int:
    return (crossing.gates.count + 1) // 2 if crossing.gates else 0


def _devices(
    crossing: Crossing, left: float, right: float, top: float, bottom: float
) -> list[Mark]:
    """Road traffic keeps to the right, so it comes in at the top left and the bottom right."""
    marks, reach = [], (right - left) / 2
    for n in range(max(crossing.gates.count, 2) if crossing.gates else 0):
        out = _TIER * (n // 2)
        arm = (right + 2, bottom + out, -reach) if n % 2 else (left - 2, top - out, reach)
        marks.append(Mark("gate", symbols.gate(*arm), crossing.signal("gate")))
    if crossing.gates and crossing.gates.exit:
        for arm in (right + 2, top, -reach), (left - 2, bottom, reach):
            marks.append(Mark("exit-gate", symbols.gate(*arm, True), crossing.signal("exit_gate")))
    out = 13 if crossing.gates else 6
    for x, y in (left - 17, top - out), (right + 17, bottom + out + 2):
        if crossing.autoflag:
            marks.append(Mark("autoflag", symbols.autoflag(x, y), crossing.signal("autoflag")))
        if crossing.lights:
            x += 22 * crossing.autoflag * (1 if x > right else -1)
            marks.append(Mark("flashers", symbols.flashers(x, y), crossing.signal("lights")))
    return marks


def streets_of(site: Site, network: Network, boxes: dict[str, str], metric: bool) -> list[Street]:
    """`boxes` gives the box that serves each part."""
    streets = []
    for crossing in site.crossings:
        entries = _crossing_entries(crossing, metric)
        for lights in site.traffic_lights:
            entries += light_entries(lights) if crossing.name in lights.preempted_by else []
        islands = network.of([track.island for track in crossing.tracks])
        heads = [(crossing.name, True), *_served(crossing.name, boxes)]
        if crossing.gates and crossing.gates.count > 2:
            heads.append((f"{crossing.gates.count} gates", False))
        streets.append(Street(islands, heads, entries, [crossing]))
    for lever in site.levers:
        heads = [(name, True) for name in (*lever.lights, *lever.crossings)]
        heads += _served(lever.name, boxes)
        streets.append(Street([network.lever_islands[lever.name]], heads, _lever(site, lever)))
    return streets


def _served(part: str, boxes: dict[str, str]) -> list[tuple[str, bool]]:
    return [(f"box {boxes[part]}", False)] if part in boxes else []


def light_entries(lights: TrafficLights) -> list[Entry]:
    return [Entry("traffic-light", phase.signal, phase.signal) for phase in lights.phases]


def _lever(site: Site, lever: Lever) -> list[Entry]:
    entries = [Entry("lever", f"{lever.name} stops", lever.name)]
    for lights in site.traffic_lights:
        entries += light_entries(lights) if lights.name in lever.lights else []
    entries += [Entry("note", f"crossing {name}") for name in lever.crossings]
    for phase in lever.holds:
        entries += [Entry("note", "and holds at green"), Entry("traffic-light", phase, phase)]
    return entries


def _crossing_entries(crossing: Crossing, metric: bool) -> list[Entry]:
    entries = [
        Entry("cross-line", f"{each.name}, {show_length(each.length_m, metric)}", each.name)
        for each in crossing.cross_line
    ]
    devices = (
        ("stop-sign", "stop_sign", crossing.stop_sign),
        ("indicator", "indicator", crossing.indicator),
        ("indicator", "cross_clear", bool(crossing.cross_line)),
        ("indicator", "cross_indicator", bool(crossing.cross_line)),
    )
    entries += [Entry(kind, name, crossing.signal(name)) for kind, name, has in devices if has]
    if crossing.gates and crossing.gates.exit and (loop := crossing.gates.exit.loop):
        entries.append(Entry("loop", loop, loop))
    return entries
