"""Each broken rule in plain words, with the relays that explain it; and each alarm."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from operator import attrgetter

from ..rules.findings import Alarm, Rule
from ..units import clock, stamp
from .chart import chart
from .explain import Answer
from .markup import aside, instant, link, row, sentence, slot, table, text
from .pager import Pager
from .questions import Incident, about_alarm, named_signals, questions
from .scenes import Scenes
from .study import Study
from .titles import title

_MOST_UNPAGED, _PER_LEAF = 100, 25
_RULE_HEADS = ("Rule", "Class", "Source", "Times", "First")
_ALARM_HEADS = ("Latched", "Crossing", "Most likely", "Picked up by")


def incident_list(study: Study, scenes: Scenes) -> Pager[Incident]:
    """A short list is in order of time. A long one has the first of each kind before any repeat."""
    incidents = study.explained if len(study.explained) > _MOST_UNPAGED else study.incidents

    def leaf(first: int, shown: Sequence[Incident]) -> Iterator[str]:
        for number, incident in enumerate(shown, first):
            yield from _incident(study, scenes, number, incident)

    return Pager("fault", incidents, leaf, lambda incident: "", _MOST_UNPAGED, _PER_LEAF)


def tally(study: Study, shown: Sequence[Incident]) -> list[str]:
    """Every rule that was broken, however long the list."""
    faults = study.result.outcome.findings.faults
    numbers = {fault: n for n, incident in enumerate(shown, 1) for fault in incident.faults}
    firsts = {fault.rule: fault for fault in reversed(faults)}
    rows = []
    for rule, times in Counter(fault.rule for fault in faults).items():
        when, number = clock(firsts[rule].time_ms), numbers.get(firsts[rule])
        cells = (title(rule), rule.fault, rule.source, f"{times:,}")
        rows.append(row([*map(text, cells), link(f"fault-{number}", when) if number else when]))
    return table(_RULE_HEADS, rows, _RULE_HEADS[3:])


def _incident(study: Study, scenes: Scenes, number: int, incident: Incident) -> Iterator[str]:
    history, time_ms = study.history, incident.time_ms
    place = f" at {text(incident.place)}" if incident.place else ""
    yield (
        f'<article id="fault-{slot(number)}"><div class="lead">'
        f"<h3>✕ {slot(instant(time_ms))}{place}"
        f" <small>{slot(stamp(time_ms))} s into the recording</small></h3><ul>"
    )
    for fault in incident.faults:
        yield (
            f"<li><b>{text(title(fault.rule))}.</b> {sentence(fault.text)}"
            f" <small>Class: {text(fault.rule.fault)}. Source: {text(fault.rule.source)}.</small>"
        )
    yield "</ul></div>"
    asked = questions(history, incident)
    answers = [Answer(study, question) for question in asked]
    if answers:
        yield "<h4>Why</h4>"
        yield from dict.fromkeys(answer.why() for answer in answers)
        if study.departure and study.departure.time_ms <= time_ms:
            yield aside(
                "The box had differed from the site's logic by now, so its relays may have."
            )
    elif any(fault.rule is Rule.CLAIM for fault in incident.faults):
        yield aside("The claim speaks only of inputs, so no relay has a part in it.")

    names = [name for fault in incident.faults for name in named_signals(history, fault)]
    lanes = [history.signals[name] for name in (*names, *(each.output for each in asked))]
    lanes += [history.relays[n] for each in answers for n in each.blamed if n in history.relays]
    since_ms = min((answer.since_ms for answer in answers), default=time_ms)
    if incident.movement:
        scene = scenes.of_movement(incident.movement, lanes, since_ms)
        scene = replace(scene, event="✕ at the street")
    else:
        scene = scenes.of_moment(incident.place, time_ms, "✕ rule broken", lanes)
    yield from ("<figure>", *chart(scene), "</figure></article>")


def alarm_list(study: Study) -> Pager[Alarm]:
    def leaf(first: int, shown: Sequence[Alarm]) -> list[str]:
        rows = [
            row(
                [
                    slot(instant(alarm.time_ms)),
                    text(alarm.crossing),
                    text(alarm.likely_cause),
                    Answer(study, about_alarm(alarm)).alarm(),
                ]
            )
            for alarm in shown
        ]
        return table(_ALARM_HEADS, rows, _ALARM_HEADS[:1])

    alarms = sorted(study.alarms, key=attrgetter("time_ms"))
    return Pager("alarm", alarms, leaf, lambda a: f", from {clock(a.time_ms)}", 100, 100)
