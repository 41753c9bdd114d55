"""Every case of a site, summed up for each fault."""

import re
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

from crossbuck_circuits import signals

from ..errors import Refusal, quoted
from ..site.loader import Installation
from .injected import Fault, faults_of
from .moves import Move
from .outcomes import Outcome
from .rig import Rig
from .subjects import Subject, subjects
from .trial import Exposure, Trial, Verdict, fault_times_ms, moves_of

MOST_CASES = (
    150_000  # beyond this, a site is tried less closely on the tracks that a move leaves be
)
_FEW_STEPS = 2


@dataclass(frozen=True)
class Case:
    name: str  # what --case takes
    move: str
    at_ms: int
    verdict: Verdict


@dataclass
class Finding:
    """The cases of one fault that come to the same outcome for the same cause."""

    example: Case
    cases: int = 0
    alarmed: int = 0
    exposure: Exposure | None = None  # the longest


@dataclass
class Tally:
    fault: Fault
    findings: dict[tuple[object, ...], Finding] = field(default_factory=dict)

    @property
    def worst(self) -> list[Finding]:
        """The gravest finding, and the gravest of each mask and of those that cannot be seen."""
        found = sorted(self.findings.values(), key=lambda f: f.example.verdict.gravity)[::-1]
        chosen: dict[object, Finding] = {}
        for finding in found:
            verdict = finding.example.verdict
            if not chosen or verdict.is_defect or verdict.mask or verdict.unseeable:
                chosen.setdefault((verdict.mask and verdict.mask.kind, verdict.unseeable), finding)
        return list(chosen.values())

    @property
    def outcomes(self) -> Counter[Outcome]:
        counts: Counter[Outcome] = Counter()
        for finding in self.findings.values():
            counts[finding.example.verdict.harm.outcome] += finding.cases
        return counts


@dataclass
class Campaign:
    tallies: dict[tuple[str, str], Tally] = field(default_factory=dict)
    unsound: list[tuple[str, Verdict]] = field(
        default_factory=list
    )  # moves that fail by themselves
    cut_short: list[str] = field(default_factory=list)  # moves that meet a red by themselves
    untried: list[str] = field(default_factory=list)  # inputs that reach no warning or signal
    moves: int = 0
    thinned: bool = False

    @property
    def findings(self) -> Iterator[tuple[Fault, Finding]]:
        return ((t.fault, each) for t in self.tallies.values() for each in t.findings.values())

    @property
    def passed(self) -> bool:
        return not self.unsound and not any(f.example.verdict.is_defect for _, f in self.findings)


def run_campaign(
    site: Installation,
    box: Installation | None = None,
    progress: Callable[[float], None] = lambda share: None,
) -> Campaign:
    """All the site's boxes, or the one that is given."""
    plans = [
        (number, subject, _moves(subject), list(faults_of(subject)))
        for number, subject in enumerate(subjects(site), 1)
        if box is None or subject.box is box
    ]
    size = sum(
        len(faults) * len(fault_times_ms(move)) for _, _, moves, faults in plans for move in moves
    )
    campaign, done = Campaign(thinned=size > MOST_CASES), 0
    for number, subject, moves, faults in plans:
        rig = Rig(subject)
        for move_number, move in enumerate(moves, 1):
            trial = Trial(subject, rig, move)
            campaign.moves += 1
            if trial.usual.harm.outcome >= Outcome.PARTIAL_ACTIVATION:
                campaign.unsound.append((move.title, trial.usual))
                continue
            if trial.usual.harm.outcome is Outcome.NEEDLESS_STOP:
                campaign.cut_short.append(move.title)
            for fault_number, fault in enumerate(faults, 1):
                _try(campaign, trial, fault, f"{number}.{move_number}.{fault_number}")
                done += len(trial.times_ms)
                progress(done / size)
    tried = {signal for signal, _ in campaign.tallies}
    known = (s for each in ([box] if box else site.boxes) for s in each.network.signals.values())
    campaign.untried = list({s.name: 0 for s in known if not s.is_output and s.name not in tried})
    return campaign


def _moves(subject: Subject) -> list[Move]:
    try:
        return list(moves_of(subject))
    except ValueError as error:
        raise Refusal(f"{subject.box.path}: a move at {subject.part.name}: {error}") from None


def _try(campaign: Campaign, trial: Trial, fault: Fault, name: str) -> None:
    measured = set()
    for step in _steps(trial, fault, campaign.thinned):
        verdict = trial.verdict(fault, step)
        tally = campaign.tallies.setdefault((fault.signal, fault.title), Tally(fault))
        key = verdict.gravity, verdict.mask and verdict.mask.kind, verdict.unseeable
        if (finding := tally.findings.get(key)) is None:
            case = Case(f"{name}.{step + 1}", trial.move.title, trial.times_ms[step], verdict)
            finding = tally.findings[key] = Finding(case)
        finding.cases += 1
        finding.alarmed += verdict.alarm
        if verdict.mask and (key, verdict.mask.name) not in measured:
            measured.add((key, verdict.mask.name))
            exposures = [trial.exposure(fault, step, verdict), finding.exposure]
            finding.exposure = max(filter(None, exposures), key=_length)


def _length(exposure: Exposure) -> tuple[float, ...]:
    return tuple(float("inf") if t is None else t for t in (exposure.ends_ms, exposure.alarm_ms))


def _steps(trial: Trial, fault: Fault, thinned: bool) -> list[int]:
    steps = [step for step in range(len(trial.times_ms)) if trial.is_new(fault, step)]
    kind = trial.subject.box.signals.kinds[fault.signal]
    worked = (row.signal for _, row in trial.move.rows)
    elsewhere = kind in (signals.TRACK_CIRCUIT, signals.SWITCH) and not any(
        fault.signal in (name, f"{name}.point", f"{name}.rod") for name in worked
    )
    return steps[:: -(-len(steps) // _FEW_STEPS) or 1] if thinned and elsewhere else steps


def find_case(site: Installation, name: str) -> tuple[Trial, Fault, int]:
    """The case that a table of this site names so."""
    if re.fullmatch(r"[1-9][0-9]{0,8}(\.[1-9][0-9]{0,8}){3}", name):
        part, move, fault, step = (int(number) - 1 for number in name.split("."))
        for subject in list(subjects(site))[part : part + 1]:
            moves, faults = _moves(subject), list(faults_of(subject))
            if move < len(moves) and fault < len(faults):
                trial = Trial(subject, Rig(subject), moves[move])
                if step < len(trial.times_ms):
                    return trial, faults[fault], step
    raise Refusal(
        f"--case: {site.path.name} has no case {quoted(name)}."
        " Take one from the table that this command prints without --case."
    )
