"""The report: one HTML file that needs nothing else."""

import re
from base64 import b64encode
from collections.abc import Callable, Iterable, Iterator
from hashlib import sha256
from importlib.resources import files
from typing import Any

from .. import __version__
from ..commands import results, uses
from ..commands.display import count
from ..drawing.sheet import lay_out
from ..drawing.svg import to_svg
from ..units import clock
from .broken import alarm_list, incident_list, tally
from .chart import HATCHES, chart
from .markup import SLOT, aside, code, instant, link, row, table, text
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


def page(study: Study, progress: Callable[[float], None]) -> str:
    result = study.result
    style, script = (
        files(__package__).joinpath(name).read_text("utf-8") for name in ("report.css", "report.js")
    )
    sections = _Sections(study, progress).all()
    contents = "".join(link(anchor, title) for anchor, (title, _) in sections.items())
    body = "\n".join(
        f'<section id="{anchor}"><h2>{title}</h2>{html}</section>'
        for anchor, (title, html) in sections.items()
    )
    has_charts = 'class="charts"' in body
    choice = '<label><input type="checkbox" id="print-charts" checked> Print the charts</label>'
    # Should a name ever get past `text`, it could still run nothing and fetch nothing.
    allowed = b64encode(sha256(script.encode()).digest()).decode()
    policy = f"default-src 'none'; style-src 'unsafe-inline'; script-src 'sha256-{allowed}'"
    word = "PASS" if result.passed else "FAIL"
    return f"""<!doctype html>
<html lang="en"><head><meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="{policy}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{word}: {text(result.site.plan.name)}, {text(result.recording.name)}</title>
<style>{style}</style></head><body>{HATCHES}
<header>{"".join(_header(study))}</header>
<nav aria-label="Contents">{contents}{choice * has_charts}</nav>
<main>{body}</main>
<footer>Made by crossbuck {__version__}. Times count from the start of the recording.
The serial link carries no relays, so sticks and timers are from the site's logic,
run again on the same inputs. A pass is neither compliance nor certification.</footer>
<script>{script}</script></body></html>
"""


def _header(study: Study) -> Iterator[str]:
    result, site = study.result, study.result.site
    word, _, rest = results.verdict(result).partition(": ")
    yield f'<p class="kind">Replay report</p><h1>{text(site.plan.name)}</h1>'
    yield (
        f'<p id="verdict" class="{word.lower()}"><strong>{"✓" if result.passed else "✕"} {word}'
        f"</strong> <span>{text(rest)}</span></p><dl>"
    )
    box = f", box {site.box_name}" if site.box_name else ""
    facts = {
        "Site": f"{site.path.name}{box}, digest {site.digest}",
        "Recording": f"{result.recording.name}, replayed to {clock(result.outcome.end_ms)}",
        "Box": results.box_text(result),
    }
    yield from (f"<dt>{name}<dd>{text(fact)}" for name, fact in facts.items())
    yield from (f"<dt>Note<dd>{text(note)}" for note in results.all_notes(result))
    if departure := study.departure:
        yield (
            f"<dt>Note<dd>From {instant(departure.time_ms)} the box's {code(departure.signal)}"
            " differs from what the site's logic gives, so the sticks shown may not be the box's."
        )
    yield "</dl>"


class _Sections:
    """Broken rules have first call on the room in the file, and then movements."""

    def __init__(self, study: Study, progress: Callable[[float], None]) -> None:
        self._study, self._progress = study, progress
        self._findings, self._plan = study.result.outcome.findings, study.result.site.plan
        self._scenes = Scenes(study.history)
        self._room = MOST_BYTES - _SUMMARY_BYTES
        self._explained: dict[tuple[int, str | None], int] = {}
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
        rest = "Every kind comes before any repeat, and <code>--json</code> lists them all."
        html, shown = self._list(pager, total, 0.5, rest)
        incidents = pager.items[:shown]
        self._explained = {(each.time_ms, each.place): n for n, each in enumerate(incidents, 1)}
        yield from tally(self._study, incidents)
        yield aside(
            "Rules that were broken together are given together. In an equation, ↑ is a relay that"
            " was up or a contact that was closed, and ↓ one that was down or open."
            " The contact that decided it is <mark>boxed</mark>."
        )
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
        yield from _figures(uses.SIGNAL_HEADS, uses.signal_cells(self._findings))
        if any(use.passed_at_red for use in self._findings.signals.values()):
            yield aside(uses.PASSED_AT_RED)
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
        yield from _figures(uses.LIGHTS_HEADS, uses.lights_cells(self._findings))
        cycling = [lights for lights in self._plan.traffic_lights if len(lights.phases) > 1]
        for lights in cycling[:_MOST_CYCLE_CHARTS]:
            scene = self._scenes.of_span(lights.name, 0, _FIRST_CYCLES_MS - 10_000, "start")
            yield f'<figure class="charts"><figcaption><b>{text(lights.name)}</b> its first cycles'
            yield from ("</figcaption>", *chart(scene), "</figure>")


def _figures(heads: tuple[str, ...], cells: list[tuple[str, ...]]) -> list[str]:
    return table(heads, (row(map(text, each)) for each in cells), heads[1:])
