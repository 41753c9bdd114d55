"""`crossbuck prove`."""

import json
import shlex
import sys
import time
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import groupby
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ..errors import Refusal, listed, quoted, suggest
from ..files import writing
from ..site.loader import Installation, load_site
from ..units import stamp
from .display import BoxOption, JsonOption, SiteArgument, count, meter, paragraph

if TYPE_CHECKING:
    from ..proof.prover import Verdict

_ON_TIME = (
    "The box runs as in a replay: timers run out on the millisecond, and no switch, gate or lever"
    " shows two positions at once. A real box may scan 10 ms late."
)


def prove(
    site: SiteArgument,
    counterexample: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Write a recording that breaks a false claim."),
    ] = None,
    time_limit: Annotated[
        float, typer.Option(metavar="SECONDS", help="When to give up, and answer unknown.")
    ] = 300,
    without: Annotated[
        list[str] | None,
        typer.Option(metavar="ASSUMPTION", help="Drop an assumption, to see why it is needed."),
    ] = None,
    box: BoxOption = None,
    everything: Annotated[bool, typer.Option("--all", help="List every claim.")] = False,
    as_json: JsonOption = False,
) -> None:
    """Prove the safety claims for all inputs, or find a recording that breaks one."""
    # Imported here, so that other commands do not wait for them.
    from ..proof.claims.trains import ASSUMPTIONS
    from ..proof.prover import prove_site

    if not time_limit > 0:
        raise Refusal(f"--time-limit: {time_limit:g} is out of range. Give seconds above 0.")
    for name in without or ():
        if name not in ASSUMPTIONS:
            fix = suggest(name, ASSUMPTIONS)
            raise Refusal(f"--without: there is no assumption {quoted(name)}. {fix}")
    whole = load_site(site)
    loaded = whole if box is None else whole.box(box)
    started = time.monotonic()
    with meter("Proving") as progress:
        verdicts = prove_site(loaded, time_limit, without or (), progress.share)
    took_s = time.monotonic() - started

    # The site's own claims come first, since `replay` judges those.
    false = sorted((v for v in verdicts if v.counterexample), key=lambda v: not v.claim.stated)
    written = false[0] if false and counterexample else None
    if counterexample and written and written.counterexample:
        with writing(counterexample, keep=(loaded.path,)) as file:
            file.write(written.counterexample.recording(written.claim))

    names = {name for verdict in verdicts for name in verdict.claim.assumptions}
    assumed = {name: text for name, text in ASSUMPTIONS.items() if name in names}
    if any(verdict.on_time for verdict in verdicts):
        assumed["on-time"] = _ON_TIME
    passed = all(verdict.answer == "proved" for verdict in verdicts)
    if as_json:
        result = {
            "site": loaded.plan.name,
            "digest": loaded.digest,
            "passed": passed,
            "seconds": round(took_s, 2),
            "assumptions": assumed,
            "counterexample": str(counterexample) if written else None,
            "claims": [_as_json(verdict) for verdict in verdicts],
        }
        json.dump(result, sys.stdout, indent=2)
        print()
    else:
        print("\n".join(_as_text(loaded, verdicts, assumed, everything, took_s)))
        if written:
            print(paragraph(written.claim.text, f"Wrote {counterexample}, which breaks: "))
            print(f"To see it: {shlex.join(['crossbuck', 'replay', site, str(counterexample)])}")
        elif false:
            print("--counterexample FILE writes a recording of it, for replay.")
    raise typer.Exit(0 if passed else 1)


def _assumptions(verdict: "Verdict") -> list[str]:
    return [*verdict.claim.assumptions, *["on-time"] * verdict.on_time]


def _as_json(verdict: "Verdict") -> dict[str, object]:
    claim, found = verdict.claim, verdict.counterexample
    return {
        "box": verdict.box,
        "part": claim.part,
        "claim": claim.text,
        "built_in": claim.stated is None,
        "answer": verdict.answer,
        "assumptions": _assumptions(verdict),
        "why_unknown": verdict.why_unknown,
        "why_vacuous": verdict.why_vacuous,
        "broken_at": found.broken_ms / 1000 if found else None,
        "story": [{"time": ms / 1000, "text": text} for ms, text in found.story] if found else None,
    }


def _as_text(
    site: Installation,
    verdicts: Sequence["Verdict"],
    assumed: dict[str, str],
    everything: bool,
    took_s: float,
) -> Iterator[str]:
    yield f"{site.plan.name} (digest {site.digest})"
    everything = everything or len(verdicts) <= 80
    for (box, part), group in groupby(verdicts, lambda verdict: (verdict.box, verdict.claim.part)):
        own = list(group)
        title = (f"Box {box}, " if box else "") + (part or "[claims]")
        shown = [v for v in own if everything or not part or v.answer != "proved"]
        rest = len(own) - len(shown)
        if shown:
            yield ""
        yield f"{title}:" + (f" {count(rest, 'claim')} proved" if rest else "")
        for verdict in shown:
            names = _assumptions(verdict)
            answer = verdict.answer if verdict.answer == "proved" else verdict.answer.upper()
            given = f" [assumes {', '.join(names)}]" if names else ""
            yield paragraph(verdict.claim.text + given, f"  {answer:8} ")
            if why := verdict.why_vacuous:
                yield paragraph(f"That says nothing of this site: {why}.", " " * 11)
    if assumed:
        yield ""
        yield "Assumptions:"
        yield from (paragraph(text, f"  {name:13} ") for name, text in assumed.items())
    for verdict in verdicts:
        yield from _story(verdict)

    answers = Counter(verdict.answer for verdict in verdicts)
    yield ""
    for why in dict.fromkeys(verdict.why_unknown for verdict in verdicts if verdict.why_unknown):
        yield f"Unknown, because {why}. That is not a proof."
    tally = listed([f"{number:,} {answer}" for answer, number in answers.items()], "and")
    word = "PROVED" if set(answers) == {"proved"} else "NOT PROVED"
    yield f"{word}: of {count(len(verdicts), 'claim')}, {tally}, in {took_s:.1f} s."


def _story(verdict: "Verdict") -> Iterator[str]:
    if found := verdict.counterexample:
        yield ""
        part = f"{verdict.claim.part}: " if verdict.claim.part else ""
        yield paragraph(f"{part}{verdict.claim.text}. From rest:", "False: ")
        for time_ms, lines in groupby(found.story, lambda line: line[0]):
            yield paragraph("; ".join(text for _, text in lines), f"  {stamp(time_ms):>10} s  ")
        yield f"  {stamp(found.broken_ms):>10} s  the claim is broken"
