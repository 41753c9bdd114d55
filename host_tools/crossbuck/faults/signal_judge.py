"""Judges rail signals by where the trains really were, and how the switches really lay."""

from collections.abc import Iterator

from crossbuck_circuits.plan import HomeSignal, Junction, Line, Route

from .moves import Move, Passage, Span
from .outcomes import FOR_EVER, NUISANCE_MS, SLACK_MS, Harm, Outcome, Views, around, spans, total_ms

_PROCEED = ("yellow", "green")


def stopped_at(move: Move, views: Views) -> int:
    """When a train first meets a red signal. It would stop, so the move means nothing after."""
    return min(
        (
            passage.at_ms
            for passage in move.passages
            if around(spans(views, passage.signal, "red"), passage.at_ms - SLACK_MS)
        ),
        default=FOR_EVER,
    )


def needless_stops(move: Move, views: Views, usual: Views) -> list[Harm]:
    if stopped_at(move, views) < FOR_EVER:
        return [Harm(Outcome.NEEDLESS_STOP, "a train is held at a red signal")]
    for signal in dict.fromkeys(passage.signal for passage in move.passages):
        red_ms, usual_ms = (total_ms(spans(v, signal, "red"), move.end_ms) for v in (views, usual))
        if red_ms - usual_ms > NUISANCE_MS:
            return [Harm(Outcome.NEEDLESS_STOP, f"{signal} is red for longer than it need be")]
    return []


def _lying(move: Move, switch: str, positions: tuple[str, ...]) -> list[Span]:
    """When the switch is in one of these positions."""
    changes = [(0, {switch: "normal"})]
    changes += [(at_ms, {switch: row.value}) for at_ms, row in move.rows if row.signal == switch]
    return spans(changes, switch, *positions)


def _clash(these: list[Span], those: list[Span], end_ms: int) -> Span | None:
    for first, last in these:
        for start, end in those:
            if (span := (max(first, start), min(last, end, end_ms)))[1] - span[0] > SLACK_MS:
                return span
    return None


class LineJudge:
    def __init__(self, line: Line, move: Move, usual: Views) -> None:
        self._move, self._usual = move, usual
        blocked = [
            [span for section in block.sections for span in move.occupied.get(section.name, ())]
            + [span for s in block.switches for span in _lying(move, s, ("moving", "reverse"))]
            for block in line.blocks
        ]
        blocked.append([span for s in line.beyond for span in move.occupied.get(s.name, ())])
        self._blocks = list(zip(line.blocks, blocked, blocked[1:], strict=False))

    def __call__(self, views: Views) -> list[Harm]:
        harms = needless_stops(self._move, views, self._usual)
        end_ms = stopped_at(self._move, views)
        for block, own, ahead in self._blocks:
            name = block.signal.name
            for aspects, blocked, what in (
                (_PROCEED, own, f"{name} shows proceed into a block that is not clear"),
                (("green",), ahead, f"{name} is green with the next block not clear"),
            ):
                if span := _clash(spans(views, name, *aspects), blocked, end_ms):
                    harms.append(Harm(Outcome.FALSE_PROCEED, what, span))
        return harms


class JunctionJudge:
    def __init__(self, junction: Junction, move: Move, usual: Views) -> None:
        self._junction, self._move, self._usual = junction, move, usual
        wrong = {
            "normal": ("moving", "reverse"),
            "reverse": ("moving", "normal"),
            "either": ("moving",),
        }
        self._unlined = {
            route: [span for s, wanted in route.switches for span in _lying(move, s, wrong[wanted])]
            for home in junction.signals
            for route in home.routes
        }

    def __call__(self, views: Views) -> list[Harm]:
        harms = needless_stops(self._move, views, self._usual)
        end_ms = min(stopped_at(self._move, views), self._move.end_ms)
        clear = {
            h.signal.name: spans(views, h.signal.name, *_PROCEED) for h in self._junction.signals
        }
        for home in self._junction.signals:
            if not (shown := clear[home.signal.name]):
                continue
            bars = [list(self._bars(home, route, clear)) for route in home.routes]
            # It shows one aspect for all its routes, so that is false only when all are barred.
            for own in bars:
                shown = [
                    span
                    for first, last in shown
                    for start, end in own
                    if (span := (max(first, start), min(last, end, end_ms)))[1] - span[0] > SLACK_MS
                ]
            if shown:
                what = f"{home.signal.name} shows proceed over a route that is not safe"
                harms.append(Harm(Outcome.FALSE_PROCEED, what, min(shown)))
        return harms

    def _bars(self, home: HomeSignal, route: Route, clear: dict[str, list[Span]]) -> Iterator[Span]:
        """When the route is not lined, is occupied, or is promised to another train."""
        yield from self._unlined[route]
        for section in route.sections:
            yield from self._move.occupied.get(section.name, ())
        for passage in self._move.passages:
            if passage.signal != home.signal.name and passage.route:
                yield from self._promised(passage, passage.route, route, clear[passage.signal])

    def _promised(
        self, passage: Passage, taken: Route, route: Route, clear: list[Span]
    ) -> Iterator[Span]:
        shared = [section for section in taken.sections if section in route.sections]
        if not shared:
            return
        visits = self._move.occupied[shared[-1].name]
        yield passage.at_ms, min(end for _, end in visits if end > passage.at_ms)
        # A driver who has seen proceed may be unable to stop until the time lock has run.
        for first, last in clear:
            if passage.since_ms <= first < passage.at_ms and not around(
                self._unlined[taken], first
            ):
                yield first, min(last + self._junction.time_lock_ms, passage.at_ms)
