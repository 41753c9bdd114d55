"""The spread of warning times: a histogram, and each crossing's figures."""

from collections import Counter
from collections.abc import Iterator, Sequence
from statistics import median

from ..commands.display import count
from ..rules.findings import ROUNDING_MS, Movement
from ..units import seconds, setting
from .chart import WIDTH
from .markup import aside, link, row, table, text

_HEADS = ("Crossing", "Timed", "Owed", "Too short", "Shortest", "Median", "Longest")
_LEFT, _RIGHT, _TOP, _BOTTOM = 56, WIDTH - 40, 36, 176
_MOST_BINS = 40
_LONGEST_BINNED = 4  # times what is owed; a train that stood for an hour would flatten the rest


def spread(movements: Sequence[Movement], listed: int) -> Iterator[str]:
    """The first `listed` movements have a chart to link to."""
    timed = [movement for movement in movements if movement.required_ms]
    if timed:
        yield "".join(_histogram(timed))
        yield from table(_HEADS, _rows(movements, listed), _HEADS[1:])
    else:
        yield "<p>No movement was timed.</p>"
    if untimed := len(movements) - len(timed):
        yield aside(f"This leaves out {count(untimed, 'movement')} marked “not timed”.")


def _warning_ms(movement: Movement) -> int:
    return movement.warning_ms or 0


def _is_short(movement: Movement) -> bool:
    """One that the checker has excused is not."""
    return not movement.ok and _warning_ms(movement) + ROUNDING_MS < (movement.required_ms or 0)


def _rows(movements: Sequence[Movement], listed: int) -> Iterator[str]:
    by_crossing: dict[str, list[tuple[int, int]]] = {}
    for number, movement in enumerate(movements, 1):
        if movement.required_ms:
            by_crossing.setdefault(movement.crossing, []).append((_warning_ms(movement), number))
    for crossing, timed in by_crossing.items():
        own = [movements[number - 1] for _, number in timed]
        owed = sorted({movement.required_ms or 0 for movement in own})
        short = sum(map(_is_short, own))
        shortest, longest = (
            link(f"movement-{number}", seconds(ms)) if number <= listed else seconds(ms)
            for ms, number in (min(timed), max(timed))
        )
        cells = (text(crossing), f"{len(own):,}", ", ".join(map(setting, owed)))
        middle = seconds(median(ms for ms, _ in timed))
        yield row([*cells, f"✕ {short:,}" if short else "0", shortest, middle, longest], short > 0)


def _round_up(least: float) -> int:
    rounds: Iterator[int] = (n * 10**power for power in range(15) for n in (1, 2, 5))
    return next(each for each in rounds if each >= least)


def _histogram(timed: list[Movement]) -> Iterator[str]:
    owed = sorted({movement.required_ms or 0 for movement in timed})
    longest_ms = max(map(_warning_ms, timed))
    span_ms = max(min(longest_ms, _LONGEST_BINNED * owed[-1]), owed[-1] * 3 // 2)
    bin_ms = _round_up(max(span_ms / _MOST_BINS, 100))
    last = span_ms // bin_ms
    counts = Counter(min(_warning_ms(m) // bin_ms, last) for m in timed)
    shorts = Counter(min(_warning_ms(m) // bin_ms, last) for m in timed if _is_short(m))
    step = _round_up(max(counts.values()) / 4)
    top = -(-max(counts.values()) // step) * step
    pitch, scale = (_RIGHT - _LEFT) / (last + 1), (_BOTTOM - _TOP) / top

    yield (
        f'<figure><svg class="chart spread" viewBox="0 0 {WIDTH} {_BOTTOM + 38}" role="img"'
        ' aria-label="Histogram of warning times. The table below has the figures.">'
        '<text class="group" y="13">Movements</text>'
    )
    for number in range(0, top + 1, step):
        y = _BOTTOM - number * scale
        yield f'<path class="grid" d="M{_LEFT} {y:.1f}H{_RIGHT}"/>'
        yield f'<text class="name" x="{_LEFT - 6}" y="{y + 4:.1f}">{number:,}</text>'
    for place in range(0, last + 1, 5 if last > 14 else 1):
        x = _LEFT + place * pitch
        yield f'<path class="rule" d="M{x:.1f} {_BOTTOM}v4"/>'
        label = f"{place * bin_ms / 1000:g} s"
        yield f'<text class="tick" x="{x:.1f}" y="{_BOTTOM + 16}">{label}</text>'
    for place, total in sorted(counts.items()):
        x, y = _LEFT + place * pitch, float(_BOTTOM)
        for style, number in (("short", shorts[place]), ("enough", total - shorts[place])):
            if number:
                height = max(number * scale, 4 if style == "short" else 1)  # so a rare one shows
                y -= height
                yield (
                    f'<rect class="{style}" x="{x + 1:.1f}" y="{y:.1f}" width="{pitch - 2:.1f}"'
                    f' height="{height:.1f}"/>'
                )
        if len(str(total)) * 5.2 <= pitch:
            yield f'<text class="tally" x="{x + pitch / 2:.1f}" y="{y - 3:.1f}">{total}</text>'
    for owed_ms in owed:
        yield f'<path class="owed" d="M{_LEFT + owed_ms / bin_ms * pitch:.1f} 18V{_BOTTOM}"/>'
    amount = " to ".join(dict.fromkeys(map(setting, (owed[0], owed[-1]))))
    x = _LEFT + owed[0] / bin_ms * pitch
    yield f'<text class="event" x="{max(x - 30, 80):.1f}" y="13">{amount} owed</text>'
    words = f"Warning, in steps of {bin_ms / 1000:g} s."
    if longest_ms >= (last + 1) * bin_ms:
        words += f" The last bar holds all from {last * bin_ms / 1000:g} s up."
    if shorts:
        words += " Hatched: too short."
    yield f'<text class="tick" x="{WIDTH // 2}" y="{_BOTTOM + 33}">{words}</text></svg></figure>'
