"""The result of `crossbuck faults`, as text and as JSON."""

from collections import Counter, defaultdict
from collections.abc import Iterator

from ..errors import listed
from ..faults.campaign import Campaign, Case, Finding
from ..faults.injected import Fault
from ..faults.outcomes import Outcome
from ..faults.trial import Exposure
from ..site.loader import Installation
from ..units import seconds, setting
from .display import WIDTH, count, paragraph, section, table

_MOST_LISTED = 8
_Found = tuple[Fault, Finding]


def as_text(site: Installation, campaign: Campaign, everything: bool) -> Iterator[str]:
    counts = _counts(campaign)
    cases, faults = count(counts.total(), "case"), count(len(campaign.tallies), "fault")
    yield f"{site.plan.name}: {faults} in {count(campaign.moves, 'move')}, {cases}."
    if counts:
        yield paragraph(", ".join(f"{counts[o]:,} {o.title}" for o in sorted(counts)) + ".")

    worst = [(tally.fault, each) for tally in campaign.tallies.values() for each in tally.worst]
    found = sorted(campaign.findings if everything else worst, key=_gravity, reverse=True)
    masked = [each for each in found if each[1].example.verdict.mask]
    unseen = [each for each in found if each[1].example.verdict.unseeable]
    plain = [each for each in found if each not in masked and each not in unseen]
    for title, rows in (
        ("What each fault does" if everything else "The worst that each fault does", plain),
        ("Masked, and for how long if no train comes", masked),
        ("No controller could see these", unseen),
    ):
        if rows:
            yield from ("", f"{title}:", *_table(rows, everything))
    for why in dict.fromkeys(str(finding.example.verdict.unseeable) for _, finding in unseen):
        names = {f.signal: 0 for f, finding in unseen if finding.example.verdict.unseeable == why}
        yield paragraph(f"{listed(names, 'and', 6)}: {why[0].lower()}{why[1:]}")

    unsound = [f"{move}. {_sentence(v.harm.what)}" for move, v in campaign.unsound]
    defects = [
        f"{_story(fault, finding.example)} Case {finding.example.name}."
        for fault, finding in found
        if finding.example.verdict.is_defect
    ]
    for title, items in (("With no fault at all", unsound), ("Not accounted for", defects)):
        yield from section(title, items if everything else items[:_MOST_LISTED], len(items))
    yield from section("Notes", list(_notes(campaign)))
    yield ""
    if campaign.passed:
        yield "PASS: each dangerous outcome is masked and raises an alarm, or could not be seen."
    else:
        yield "FAIL: a train can go unprotected, in a way that the box could have known or shown."


def _notes(campaign: Campaign) -> Iterator[str]:
    if campaign.thinned:
        yield (
            "This site is large, so a circuit or a switch that a move does not use was failed at"
            " only two of its steps."
        )
    for move in campaign.cut_short:
        yield f"{move}. With no fault a train meets a red signal, so the rest was not judged."
    if campaign.untried and not campaign.unsound:
        yield f"Not tried, since they work no warning or signal: {listed(campaign.untried, 'and')}."
    yield "To save a case as a recording, add --case NUMBER --out FILE."


def _gravity(found: _Found) -> tuple[bool, Outcome, bool]:
    return found[1].example.verdict.gravity


def _counts(campaign: Campaign) -> Counter[Outcome]:
    return sum((tally.outcomes for tally in campaign.tallies.values()), Counter())


def _table(found: list[_Found], everything: bool) -> Iterator[str]:
    """Inputs that fail alike share a row."""
    groups: dict[tuple[str, ...], list[_Found]] = defaultdict(list)
    for number, (fault, finding) in enumerate(found):
        verdict = finding.example.verdict
        alarm = {0: "no", finding.cases: "yes"}.get(finding.alarmed, "at times")
        exposure = _exposure(finding.example, finding.exposure)
        harmless = verdict.harm.outcome is Outcome.SAFE and not everything
        title, alarm = ("any other", "") if harmless else (fault.title, alarm)
        key = title, verdict.harm.outcome.title, alarm, exposure, str(number * everything)
        groups[key].append((fault, finding))
    names, rows = [], []
    for (title, outcome, alarm, exposure, _), members in groups.items():
        names.append(list({fault.signal: 0 for fault, _ in members}))
        first = members[0][1]
        cases = f"{first.cases:,}" if everything else ""
        rows.append((title, outcome, cases, alarm, exposure, first.example.name))
    heads = ("Input", "Fault", "Outcome", "Cases", "Alarm", "Exposure", "Case")
    room = WIDTH - 2 - max(map(len, table(heads[1:], rows, {"Cases"})))
    fitted = [(_fitted(own, room), *row) for own, row in zip(names, rows, strict=True)]
    return table(heads, fitted, {"Cases"})


def _fitted(names: list[str], room: int) -> str:
    for shown in range(min(len(names), WIDTH), 0, -1):
        more = f" +{len(names) - shown}" if shown < len(names) else ""
        if len(text := " ".join(names[:shown]) + more) <= room:
            break
    return text


def _exposure(case: Case, exposure: Exposure | None) -> str:
    if exposure is None or case.verdict.mask is None:
        return ""
    kind = case.verdict.mask.kind
    if exposure.ends_ms is not None:
        return f"{kind}, {_about(exposure.ends_ms)}"
    if exposure.alarm_ms is None:
        return f"{kind}, no limit"
    return f"{kind}, alarm in {_about(exposure.alarm_ms)}"


def _about(time_ms: int) -> str:
    return setting(round(time_ms / 1000) * 1000)


def _sentence(text: str) -> str:
    return f"Then {text}."


def _story(fault: Fault, case: Case) -> str:
    harm = case.verdict.harm
    return (
        f"{case.move}. At {seconds(case.at_ms)}, {fault.signal}: {fault.title}."
        f" {_sentence(harm.what)}"
    )


def case_text(fault: Fault, case: Case, exposure: Exposure | None) -> Iterator[str]:
    verdict = case.verdict
    yield paragraph(_story(fault, case))
    yield f"Outcome: {verdict.harm.outcome.title}, with {'an' if verdict.alarm else 'no'} alarm."
    if exposure:
        yield f"Masked: {_exposure(case, exposure)}."
    if verdict.unseeable:
        yield f"No controller could see this. {verdict.unseeable}"


def case_json(fault: Fault, case: Case, exposure: Exposure | None) -> dict[str, object]:
    verdict = case.verdict
    return {
        "input": fault.signal,
        "kind": fault.kind,
        "fault": fault.title,
        "outcome": verdict.harm.outcome.name.lower(),
        "masked_by": verdict.mask and verdict.mask.kind,
        "exposure": exposure
        and {"ends_s": _seconds(exposure.ends_ms), "alarm_s": _seconds(exposure.alarm_ms)},
        "unseeable": verdict.unseeable,
        "defect": verdict.is_defect,
        "case": case.name,
        "move": case.move,
        "at_s": case.at_ms / 1000,
        "what": verdict.harm.what,
        "alarm": verdict.alarm,
    }


def _seconds(time_ms: int | None) -> float | None:
    return None if time_ms is None else time_ms / 1000


def as_json(site: Installation, campaign: Campaign) -> dict[str, object]:
    counts = _counts(campaign)
    return {
        "site": site.plan.name,
        "digest": site.digest,
        "passed": campaign.passed,
        "moves": campaign.moves,
        "cases": counts.total(),
        "outcomes": {outcome.name.lower(): counts[outcome] for outcome in Outcome},
        "every_step": not campaign.thinned,
        "findings": [
            case_json(fault, each.example, each.exposure)
            | {"cases": each.cases, "cases_with_alarm": each.alarmed}
            for fault, each in campaign.findings
        ],
        "without_a_fault": [
            {"move": move, "outcome": v.harm.outcome.name.lower(), "what": v.harm.what}
            for move, v in campaign.unsound
        ],
        "cut_short": campaign.cut_short,
        "not_tried": campaign.untried,
    }
