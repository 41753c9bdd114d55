"""Lays out a site's whole track plan: the title, the strips of track, the rest and the legend."""

from collections.abc import Iterator
from math import ceil

from crossbuck_circuits.plan import Site

from ..site.loader import Installation
from .joints import Joint, Panel, panels_of
from .pieces import Piece
from .shapes import FAINT, ROAD, Drawing, Label, Mark, Stroke, text_width
from .streets import Entry, light_entries, streets_of
from .strips import strips_of
from .switches import place_switches
from .symbols import LEGEND
from .track import Network

WIDTH = 1000  # unless a name is too long for it
_EDGE = 20
_ABREAST = 3  # the most strips on one line
_INNER = WIDTH - 2 * _EDGE


def lay_out(site: Installation, bare: bool = False) -> Drawing:
    """A `bare` plan has no title and no legend."""
    plan = site.plan
    boxes = {part.name: str(box.box_name) for box in site.named_boxes for part in box.plan.parts}
    network = Network(plan)
    unplaced = place_switches(plan, network)
    panels = panels_of(network, streets_of(plan, network, boxes, site.metric))
    # A title may hold characters that XML cannot.
    title = "".join(letter if letter.isprintable() else " " for letter in plan.name)

    sheet = _Sheet()
    if not bare:
        for line in _wrapped(title, 18, bold=True):
            sheet.write(line, 18, bold=True)
        sheet.write("Track plan. Not to scale.", 11)
    fill = len(panels) == 1
    strips = [each for panel in panels for each in strips_of(panel, site.metric, _INNER, fill)]
    sheet.flow(strips, 34, ruled=True)

    drawn = {mark.signal for mark in sheet.marks if mark.signal}
    loose = [_alone(piece) for name, piece in network.circuits.items() if name not in drawn]
    if loose:
        sheet.heading("Circuits whose place the site does not give")
        sheet.flow([s for panel in loose for s in strips_of(panel, site.metric, _INNER, False)], 16)
    if rest := [entry for entry in _rest(plan, unplaced, boxes) if entry.signal not in drawn]:
        sheet.heading("Also at this site")
        sheet.flow([Drawing(entry.width, 20, (entry.mark(0, 10),)) for entry in rest], 24)
    if not bare and (legend := list(_legend({mark.kind for mark in sheet.marks}))):
        sheet.heading("Legend")
        sheet.flow(legend, 22)
    marks = tuple(sheet.marks)
    return Drawing(ceil(sheet.width + 2 * _EDGE), ceil(sheet.y + _EDGE), marks, title)


class _Sheet:
    """Fills from the top down."""

    def __init__(self) -> None:
        self.marks: list[Mark] = []
        self.y, self.width = 14.0, float(_INNER)

    def write(self, text: str, size: float, bold: bool = False) -> None:
        self.y += size + 6
        self.marks.append(Mark("note", (Label(_EDGE, self.y - 4, text, size, "start", bold),)))

    def rule(self) -> None:
        if not self.marks:
            return
        line = Stroke(((_EDGE, self.y + 7), (_EDGE + self.width, self.y + 7)), 1, ROAD)
        self.marks.append(Mark("note", (line,)))
        self.y += 14

    def heading(self, text: str) -> None:
        self.rule()
        self.write(text, 11, bold=True)

    def flow(self, blocks: list[Drawing], gap: float, ruled: bool = False) -> None:
        """Side by side, as many to a line as fit."""
        lines: list[list[Drawing]] = []
        for block in blocks:
            used = sum(each.width + gap for each in lines[-1]) if lines else _INNER
            if used + block.width > _INNER or (ruled and len(lines[-1]) == _ABREAST):
                lines.append([])
            lines[-1].append(block)
        for line in lines:
            self.width = max(self.width, line[0].width)
            if ruled:
                self.rule()
            spare = self.width - sum(block.width + gap for block in line) + gap
            spread = spare / len(line) if ruled and (len(line) > 1 or len(lines) == 1) else 0
            x = _EDGE + spread / 2
            for block in line:
                self.marks += [mark.moved(x, self.y) for mark in block.marks]
                x += block.width + gap + spread
            self.y += max(block.height for block in line)


def _alone(piece: Piece) -> Panel:
    return Panel([piece], [], {piece: [Joint(starting=[piece]), Joint(ending=[piece])]})


def _rest(plan: Site, unplaced: list[str], boxes: dict[str, str]) -> Iterator[Entry]:
    """What has no place on the track."""
    for lights in plan.traffic_lights:
        yield from light_entries(lights)
    yield from (Entry("switch", name, name) for name in unplaced)
    for repeater in (each for each in plan.repeaters if each.fails_on):
        shown = [*(circuit.name for circuit in repeater.circuits), *repeater.contacts]
        text = f"{repeater.name} shows {', '.join(shown)}"
        if text_width(text) > _INNER - 40:
            text = repeater.name
        yield Entry("indicator", text, repeater.name)
    for name in [junction.name for junction in plan.junctions] + [line.name for line in plan.lines]:
        if name in boxes:
            yield Entry("note", f"box {boxes[name]} serves {name}")


def _legend(kinds: set[str]) -> Iterator[Drawing]:
    for kind, (text, shapes) in LEGEND.items():
        if kind in kinds:
            label = Label(19, 3.5, text, 10, "start", colour=FAINT)
            mark = Mark("legend", (*shapes, label)).moved(13, 12)
            yield Drawing(32 + text_width(text, 10), 22, (mark,))


def _wrapped(text: str, size: float, bold: bool) -> Iterator[str]:
    while text:
        end = len(text)
        while text_width(text[:end], size, bold) > _INNER:
            end = max(text.rfind(" ", 0, end), 0) or end - 1
        yield text[:end]
        text = text[end:].lstrip()
