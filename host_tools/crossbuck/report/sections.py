"""The sections of the report, and the share of the file's size that each may take."""

import re
from collections.abc import Callable, Iterable, Iterator
from typing import Any

from ..commands import results
from ..commands.display import count
from ..drawing.sheet import lay_out
from ..drawing.svg import to_svg
from . import figures
from .broken import alarm_list, incident_list, tally
from .chart import chart
from .markup import SLOT, aside, text
from .movements import movement_list
from .pager import Pager
from .passages import passage_list
from .scenes import Scenes
from .spread import spread
from .study import Study

MOST_BYTES = 4_900_000
_SUMMARY_BYTES = 100_000  # kept back for what follows from the lists
_FIRST_CYCLES_MS = 180_000
_MOST_CYCLE_CHARTS = 12


class Sections:
    """Broken rules have first call on the room in the file, and then movements."""

    def __init__(self, study: Study, progress: Callable[[float], None]) -> None:
        self._study, self._progress = study, progress
        self._findings, self._plan = study.result.outcome.findings, study.result.site.plan
        self._scenes = Scenes(study.history)
        self._room = MOST_BYTES - _SUMMARY_BYTES
        self._explained: dict[int, int] = {}
        self._listed = 0

    def all(self) -> dict[str, tuple[str, str]]:
        """The title and the HTML of each section that has anything to say, by anchor."""
        plan, lights = self._spend(self._track_plan()), self._spend(self._traffic_lights())
        difference, broken = self._spend(self._difference()), self._spend(self._broken())
        alarms, signals = self._spend(self._alarms()), self._spend(self._signals())
        movements = self._spend(self._movements())
        warnings = "".join(spread(self._findings.movements, self._listed)) * bool(self._listed)
        sections = {
            "difference": ("Difference", difference),
            "broken-rules": ("Broken rules", broken),
            "alarms": ("Alarms", alarms),
            "plan": ("Track plan", plan),
            "warnings": ("Warning times", warnings),
            "movements": ("Movements", movements),
            "signals": ("Rail signals", signals),
            "lights": ("Traffic lights", lights),
        }
        return {anchor: section for anchor, section in sections.items() if section[1]}

    def _spend(self, pieces: Iterable[str]) -> str:
        html = "".join(pieces).replace(SLOT, "")
        self._room -= len(html.encode())
        return html

    def _list(self, pager: Pager[Any], total: int, share: float, rest: str) -> tuple[str, int]:
        html, shown = pager.html(int(self._room * share), self._progress)
        if shown < total:
            html = (
                f'<p class="cut">To stay under 5 MB, this file has {shown:,} of the {total:,}.'
                f" {rest}</p>{html}"
            )
        return html, shown

    def _track_plan(self) -> Iterator[str]:
        svg = re.sub(r' xmlns="[^"]*"', "", to_svg(lay_out(self._study.result.site)), count=1)
        yield f'<div class="wide plan">{svg}</div>'

    def _difference(self) -> Iterator[str]:
        result = self._study.result
        if difference := result.difference:
            lead, *lines = map(text, results.difference_lines(difference, result.expected))
            yield f"<p>{lead}</p><pre>" + "\n".join(lines) + "</pre>"
            if difference.time_ms <= result.outcome.end_ms:
                lanes = [self._study.history.signals[difference.signal]]
                scene = self._scenes.of_moment(
                    None, difference.time_ms, "✕ this run differs", lanes
                )
                yield from ("<figure>", *chart(scene), "</figure>")

    def _broken(self) -> Iterator[str]:
        if not (total := len(self._study.incidents)):
            return
        pager = incident_list(self._study, self._scenes)
        rest = "<code>--json</code> lists them all."
        html, shown = self._list(pager, total, 0.5, rest)
        incidents = pager.items[:shown]
        self._explained = {id(each.movement): n for n, each in enumerate(incidents, 1)}
        yield from tally(self._study, incidents)
        yield aside(
            "Rules that were broken together are given together. In an equation, ↑ is a relay that"
            " was up or a contact that was closed, and ↓ one that was down or open."
            " The contact that decided it is <mark>boxed</mark>."
        )
        if pager.items != self._study.incidents:
            yield aside("The first of each kind comes before any repeat.")
        yield html

    def _alarms(self) -> Iterator[str]:
        if total := len(self._findings.alarms):
            yield aside("An alarm calls for a maintainer. It is not itself a broken rule.")
            rest = "<code>--json</code> lists them all."
            yield self._list(alarm_list(self._study), total, 0.1, rest)[0]

    def _movements(self) -> Iterator[str]:
        if not (movements := self._findings.movements):
            yield "<p>No train reached the street.</p>" * bool(self._plan.crossings)
            return
        gated = any(crossing.gates for crossing in self._plan.crossings)
        yield '<dl class="aside">'
        for term, meaning in results.glossary(movements, gated).items():
            yield f"<dt>{term}<dd>{meaning}"
        yield "</dl>"
        pager = movement_list(self._study, self._scenes, self._explained)
        rest = (
            "The verdict and the warning times count them all, and <code>--json</code> lists them."
        )
        html, self._listed = self._list(pager, len(movements), 1, rest)
        yield html

    def _signals(self) -> Iterator[str]:
        if not self._findings.signals:
            return
        yield from figures.of_signals(self._findings)
        pager = passage_list(self._study.history, self._scenes)
        if total := len(pager.items):
            yield f"<h3>{count(total, 'movement')} at the signals</h3>"
            yield aside(
                "Each lasts while the circuits of a junction, a line or a lever are occupied, or"
                " the lever is at <code>rr</code>. Trains that overlap count as one."
            )
            share = total / (total + len(self._findings.movements))
            yield self._list(pager, total, share, "<code>--vcd</code> has the whole replay.")[0]

    def _traffic_lights(self) -> Iterator[str]:
        if not self._findings.traffic_lights:
            return
        yield from figures.of_lights(self._findings)
        cycling = [lights for lights in self._plan.traffic_lights if len(lights.phases) > 1]
        for lights in cycling[:_MOST_CYCLE_CHARTS]:
            scene = self._scenes.of_span(lights.name, 0, _FIRST_CYCLES_MS - 10_000, "start")
            yield f'<figure class="charts"><figcaption><b>{text(lights.name)}</b> its first cycles'
            yield from ("</figcaption>", *chart(scene), "</figure>")
