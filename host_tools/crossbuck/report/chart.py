"""Draws a timing chart as SVG: a lane for each signal, and a bar wherever it is away from rest."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import groupby, pairwise

from ..drawing.shapes import text_width
from ..units import DAY_MS, setting
from .lanes import Lane, Spell
from .markup import lasting, slot, text

WIDTH = 860
_RIGHT = WIDTH - 24
_GROUP_WIDTH, _NAME_WIDTHS = 52, (130, 170, 220, 300)
_TOP, _PITCH, _GAP, _AXIS = 20, 17, 7, 22
_FONT, _LETTER_WIDTH = 11, 5.9
_MOST_BARS = 60  # in a lane; a contact that chatters is drawn as a blur
_GROUPS = {"input": "Inputs", "relay": "Sticks", "output": "Outputs"}
_ROUND_MS = [
    *(n * 1000 for n in (1, 2, 5, 10, 20, 30)),
    *(n * 60_000 for n in (1, 2, 5, 10, 20, 30, 60, 120, 360, 720)),
    *(n * DAY_MS for n in (1, 7, 100, 10_000)),
]
_STYLES = {
    "moving": "between",
    "yellow": "yellow",
    "flashing_yellow": "yellow",
    "red": "red",
    "green": "green",
}
_CHATTER = "changes"

HATCHES = (
    '<svg class="defs" aria-hidden="true">'
    + "".join(
        f'<pattern id="{name}" width="5" height="5" patternUnits="userSpaceOnUse"'
        f' patternTransform="rotate(45)"><rect width="5" height="5" fill="{ground}"/>'
        f'<rect width="2" height="5" fill="{line}"/></pattern>'
        for name, ground, line in (
            ("between", "#fff", "#c3c9d1"),
            ("yellow", "#fff3c4", "#f2b705"),
            ("short", "#fff", "#b3261e"),
        )
    )
    + "</svg>"
)


@dataclass(frozen=True)
class Scene:
    """What a chart shows. Its axis counts from `zero_ms`."""

    lanes: Sequence[Lane]
    start_ms: int
    zero_ms: int
    end_ms: int
    event: str  # what happens at `zero_ms`
    owed_ms: int | None = None


def chart(scene: Scene) -> Iterator[str]:
    """In pieces, each of which is much like a piece of other charts."""
    before_ms, after_ms = scene.zero_ms - scene.start_ms, scene.end_ms - scene.zero_ms
    step_ms = next(ms for ms in _ROUND_MS if before_ms + after_ms <= 12 * ms)
    ticks = range(-before_ms // step_ms, max(1, -(-after_ms // step_ms)) + 1)
    widest = max((_name_width(lane.name) for lane in scene.lanes), default=0)
    name_width = next((width for width in _NAME_WIDTHS if widest <= width), _NAME_WIDTHS[-1])
    axis = _Axis(_GROUP_WIDTH + name_width + 8, ticks, step_ms)

    y, lanes = _TOP, []
    for group, title in _GROUPS.items():
        if members := [lane for lane in scene.lanes if lane.group == group]:
            lanes.append(
                f'<path class="rule" d="M0 {y}H{_RIGHT}"/>'
                f'<text class="group" y="{y + 16}">{title}</text>'
            )
            for lane in members:
                lanes.append(
                    f'<g class="{group}" transform="translate(0 {y + 5})">'
                    f"{_name(lane.name, axis.left)}{''.join(_bars(lane, axis, scene.zero_ms))}</g>"
                )
                y += _PITCH
            y += _GAP
    yield (
        f'<svg class="chart" viewBox="0 0 {WIDTH} {slot(y + _AXIS)}" role="img"'
        ' aria-label="Timing chart">'
    )
    if scene.lanes:
        yield from _not_replayed(axis, y, -scene.zero_ms, scene.lanes[0].end_ms - scene.zero_ms)
    yield _grid(axis, y, scene.event, scene.owed_ms)
    yield "".join(lanes) + "</svg>"


@dataclass(frozen=True)
class _Axis:
    left: int
    ticks: range
    step_ms: int

    @property
    def span_ms(self) -> tuple[int, int]:
        return self.ticks[0] * self.step_ms, self.ticks[-1] * self.step_ms

    def x(self, time_ms: int) -> int:
        share = (time_ms / self.step_ms - self.ticks[0]) / (len(self.ticks) - 1)
        return round(self.left + min(max(share, 0), 1) * (_RIGHT - self.left))


def _not_replayed(axis: _Axis, bottom: int, first_ms: int, last_ms: int) -> Iterator[str]:
    """Or a bar that the replay cuts short would seem to end there."""
    for left, right in ((axis.left, axis.x(first_ms)), (axis.x(last_ms), _RIGHT)):
        if left < right:
            yield f'<path class="unplayed" d="M{left} {_TOP}H{right}V{bottom}H{left}"/>'


@lru_cache(maxsize=4096)
def _grid(axis: _Axis, bottom: int, event: str, owed_ms: int | None) -> str:
    unit, unit_ms = next(
        (unit, ms)
        for unit, ms in (("d", DAY_MS), ("h", 3_600_000), ("min", 60_000), ("s", 1000))
        if axis.step_ms >= ms
    )
    places = {tick * axis.step_ms // unit_ms: axis.x(tick * axis.step_ms) for tick in axis.ticks}
    lines = "".join(f"M{x} {_TOP}V{bottom + 3}" for x in places.values())
    parts = [f'<path class="grid" d="{lines}"/><path class="rule" d="M0 {bottom}H{_RIGHT}"/>']
    parts += [
        f'<text class="tick" x="{x}" y="{bottom + 15}">{f"{n:+} {unit}" if n else 0}</text>'
        for n, x in places.items()
    ]
    zero = axis.x(0)
    fits = zero + 5 + text_width(event, _FONT, bold=True) < WIDTH
    place = f'x="{zero + 5}"' if fits else f'x="{WIDTH}" text-anchor="end"'
    parts.append(f'<path class="zero" d="M{zero} {4 if fits else _TOP - 4}V{bottom + 3}"/>')
    parts.append(f'<text class="event" {place} y="13">{text(event)}</text>')
    if owed_ms:
        x = axis.x(-owed_ms)
        parts.append(f'<path class="owed" d="M{x} 4V{bottom}"/>')
        parts.append(f'<text class="name" x="{x - 5}" y="13">{setting(owed_ms)} owed</text>')
    return "".join(parts)


@lru_cache(maxsize=4096)
def _name_width(name: str) -> float:
    return text_width(name, _FONT)


@lru_cache(maxsize=4096)
def _name(name: str, left: int) -> str:
    room = left - _GROUP_WIDTH - 8
    squeeze = f' textLength="{room}" lengthAdjust="spacingAndGlyphs"' * (_name_width(name) > room)
    return (
        f'<path class="rest" d="M{left} 13H{_RIGHT}"/>'
        f'<text class="name" x="{left - 9}" y="11"{squeeze}>{text(name)}</text>'
    )


def _bars(lane: Lane, axis: _Axis, zero_ms: int) -> Iterator[str]:
    start_ms, end_ms = (zero_ms + ms for ms in axis.span_ms)
    unlit = "dark" if lane.has_aspects else lane.values[0]
    spells = [spell for spell in _spells(lane, start_ms, end_ms) if spell[2] != unlit]
    spells = [spell for spell in spells if spell[0] < end_ms and spell[1] >= start_ms]
    starts = [*(axis.x(spell[0] - zero_ms) for spell in spells), _RIGHT]
    for (from_ms, until_ms, value), (x, next_x) in zip(spells, pairwise(starts), strict=True):
        width = max(axis.x(until_ms - zero_ms) - x, 2)
        style, word = _STYLES.get(value, "plain"), value.replace("_", " ")
        # The replay does not show how long a spell that it begins or ends in really was.
        figure = f" {lasting(until_ms - from_ms)}" if from_ms and until_ms < lane.end_ms else ""
        if value == _CHATTER:
            style, word, figure = "between", f"{lane.changes(from_ms, until_ms):,} {value}", ""
        label, needs = "", (len(word) + len(figure)) * _LETTER_WIDTH + 6
        if needs <= width:
            label = f'<text x="4" y="10">{word}{slot(figure)}</text>'
        elif needs <= next_x - x - width:
            label = f'<text class="after" x="{slot(width + 4)}" y="10">{word}{slot(figure)}</text>'
        elif len(word) * _LETTER_WIDTH + 6 <= width:
            label = f'<text x="4" y="10">{word}</text>'
        elif lane.has_aspects and width > 10:
            label = f'<text x="2" y="10">{word[0].upper()}</text>'
        if from_ms < start_ms:
            yield f'<path class="more" d="M{axis.left - 1} 2l-5 4.5l5 4.5"/>'
        if until_ms > end_ms:
            yield f'<path class="more" d="M{_RIGHT + 1} 2l5 4.5l-5 4.5"/>'
        yield (
            f'<g class="{style}" transform="translate({slot(x)})">'
            f'<rect width="{slot(width)}" height="13"/>{label}</g>'
        )


def _spells(lane: Lane, start_ms: int, end_ms: int) -> Iterator[Spell]:
    if lane.changes(start_ms, end_ms) <= 2 * _MOST_BARS:
        yield from lane.spells(start_ms, end_ms)
        return
    edges = [start_ms + (end_ms - start_ms) * n // _MOST_BARS for n in range(_MOST_BARS + 1)]
    for busy, group in groupby(pairwise(edges), lambda each: lane.changes(*each) > 2):
        slices = list(group)
        from_ms, until_ms = slices[0][0], slices[-1][1]
        yield from [(from_ms, until_ms, _CHATTER)] if busy else lane.spells(from_ms, until_ms)
