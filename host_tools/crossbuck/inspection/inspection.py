"""One periodic test. Every check is in its record from the start, as not checked."""

from collections.abc import Callable, Iterator
from datetime import datetime
from typing import Literal

from crossbuck_circuits.plan import Site

from ..site.loader import Installation
from ..targets.connect import Connection
from ..units import setting
from .answers import Answers
from .bench import Bench, in_real_time
from .questions import Question, questions_of
from .record import PASS, Check, Record
from .schedule import trials_of
from .trials import OPERATION, TIMERS, Kind, Period, Trial

_STEPPED_MOVE_MS = 10
_STEPPED = (
    "Unless a check on the bench names another clock, this computer stepped the time. That shows"
    " that a timer is set right, and is no test of a real clock."
)
_SHARED = (
    "A setting that many relays share, such as the loss-of-shunt time, is timed on a sample of"
    " them. Each check names its circuit."
)
_SOURCES = "Sources are sections of 49 CFR. This record is neither compliance nor certification."


class Inspection:
    def __init__(self, site: Installation, period: Period, on_port: bool, real_time: bool) -> None:
        maker: Literal["simulator", "bench box"] = "bench box" if on_port else "simulator"
        self._maker, self._real_time = maker, real_time
        self.record = record = Record(
            date=datetime.now().astimezone().isoformat(timespec="seconds"),
            period=period,
            tested_on=maker,
            site=site.plan.name + (f", box {site.box_name}" if site.box_name else ""),
            digest=site.digest,
            inventory={crossing.name: None for crossing in site.plan.crossings},
            equipment=list(_equipment(site.plan)),
            checks=[],
            notes=[_SOURCES, _STEPPED, *[_SHARED] * period.covers(TIMERS.period)],
        )
        self._ids: set[str] = set()
        self._own: dict[str | None, tuple[Check, Check]] = {}
        self._trials: dict[str | None, list[tuple[Trial, Check]]] = {}
        asked: dict[str, tuple[Question, Check]] = {}
        for box in site.boxes:  # questions are named first, so that their names stay the same
            for question in questions_of(box, period):
                check = self._check(question.name, question.kind, question.title)
                asked[check.id] = question, check
        for box in site.boxes:
            name, trials = box.box_name or "box", trials_of(box, period)
            itself = self._check(f"{name}.firmware", OPERATION, "The box holds this site")
            clock = self._check(f"{name}.clock", TIMERS, "The box's clock keeps time")
            self._own[box.box_name] = itself, clock
            planned = [(trial, self._planned(trial)) for trial in trials]
            self._trials[box.box_name] = [each for each in planned if each[0].moves]
            if maker == "simulator":
                itself.detail = "it needs a box on --port"
            if maker == "simulator" or not real_time:
                clock.detail = "it needs a box on --port, and --real-time"
        record.checks = [check for check in record.checks if period.covers(check.period)]
        self.answers = Answers(record, asked)
        self._done_ms = 0
        self._total_ms = sum(self._work_ms(t) for each in self._trials.values() for t, _ in each)

    def _check(self, name: str, kind: Kind, title: str) -> Check:
        while name in self._ids:  # two parts of a site may share a name
            name += "+"
        self._ids.add(name)
        check = Check(id=name, period=kind.period, source=kind.source, title=title)
        self.record.checks.append(check)
        return check

    def _planned(self, trial: Trial) -> Check:
        check = self._check(trial.name, trial.kind, trial.title)
        if trial.set_ms is not None:
            check.setting, check.unit = trial.set_ms / 1000, "s"
        if not trial.moves:
            check.detail = "the bench has no move that shows this timer alone"
        return check

    def real_time(self) -> str | None:
        """About how long the bench will take, if it keeps its own clock."""
        return setting(-(-self._total_ms // 60_000) * 60_000) if self._real_time else None

    def _work_ms(self, trial: Trial) -> int:
        if not self._real_time:
            return _STEPPED_MOVE_MS * len(trial.moves)
        return sum(move.now_ms for move in trial.moves) * in_real_time(trial)

    def test(
        self, box: Installation, connection: Connection, progress: Callable[[float], None]
    ) -> None:
        record, identity = self.record, connection.identity
        record.boxes[box.box_name or "box"] = identity
        where = "an emulated Pico" if connection.emulated else "a simulator"
        if self._maker == "bench box" and connection.line:
            where = f"the box on {connection.line.name}"
        used = f"firmware {identity['firmware']} on {identity.get('python')}, on {where}"
        record.equipment += [used] * (used not in record.equipment)

        itself, clock = self._own[box.box_name]
        if self._maker == "bench box":  # one that holds another site is refused as it connects
            itself.settle(PASS, self._maker, f"it announces digest {identity['site']}")
        bench = Bench(box, connection, self._maker, self._real_time)
        if record.period.covers(clock.period):
            bench.check_clock(clock)
        for trial, check in self._trials[box.box_name]:
            bench.make(trial, check)
            self._done_ms += self._work_ms(trial)
            progress(self._done_ms / (self._total_ms or 1))


def _equipment(site: Site) -> Iterator[str]:
    devices = ("lights", "gates", "stop_sign", "autoflag", "indicator", "preempt")
    for crossing in site.crossings:
        fitted = [name.replace("_", " ") for name in devices if getattr(crossing, name)]
        yield f"crossing {crossing.name} ({', '.join(fitted)})"
    for title, parts in (
        ("traffic lights", site.traffic_lights),
        ("levers", site.levers),
        ("junctions", site.junctions),
        ("block signals of", site.lines),
    ):
        if parts:
            yield f"{title} {', '.join(part.name for part in parts)}"
