"""Why each survivor survives: computed where that can be, and otherwise from the written list."""

import tomllib
from collections.abc import Iterator, Mapping
from pathlib import Path

from .changes import Mutant
from .effects import example
from .ledger import Effect, Ledger

LIST = Path(__file__).with_name("survivors.toml")

EQUIVALENT = "proved equivalent: no inputs change any output"
_HARMLESS = {
    Effect.LENGTHENS: "only lengthens a warning",
    Effect.RESTRICTS: "only holds a rail signal at a more restrictive aspect",
    Effect.RETIMES: "only changes the turns of traffic lights, whose claims all still hold",
    Effect.HIDES: "changes only an alarm or an indication, which it can put out",
    Effect.SHOWS: "changes only an alarm or an indication, which it can give needlessly",
}


class BadList(Exception):
    """The written list cannot be read."""


def read_list(path: Path) -> dict[str, str]:
    """The reason for each mutant that it names."""
    try:
        entries = tomllib.loads(path.read_text(encoding="utf-8")).get("survivors", [])
    except (OSError, ValueError) as error:
        raise BadList(f"{path}: {error}") from None
    written: dict[str, str] = {}
    for number, entry in enumerate(entries if isinstance(entries, list) else [None], 1):
        match entry:
            case {"reason": str(reason), "mutants": [*names]} if reason.strip() and names:
                for name in map(str, names):
                    if name in written:
                        raise BadList(f"{path}: entry {number}: {name} is listed twice.")
                    written[name] = " ".join(reason.split())
            case _:
                raise BadList(f"{path}: entry {number}: give it a reason, and a list of mutants.")
    return written


def reason(ledger: Ledger, mutant: Mutant, written: Mapping[str, str]) -> str | None:
    """No reason excuses one that shortens a warning."""
    effects = ledger.effects[mutant]
    if Effect.SHORTENS in effects:
        return None
    if mutant in ledger.equivalent and effects:
        return None  # its proof is wrong
    if mutant in ledger.equivalent:
        return EQUIVALENT + ", under the `on-time` assumptions" * ledger.equivalent[mutant]
    if mutant.name in written:
        return f"listed: {written[mutant.name]}"
    if not effects or mutant in ledger.mishaps or not effects.keys() <= _HARMLESS.keys():
        return None
    how = "proved to shorten none" if mutant in ledger.never_shortens else "by search, not proved"
    return f"{next(words for effect, words in _HARMLESS.items() if effect in effects)} ({how})"


def faults(ledger: Ledger, written: Mapping[str, str], whole: bool) -> Iterator[str]:
    """What fails the run. Only a `whole` run knows that a listed mutant is no longer made."""
    for box, mutants in ledger.boxes:
        for mutant in mutants:
            caught = mutant in ledger.caught
            if caught and mutant.name in written:
                yield f"{mutant.name}: it is caught, so take it out of {LIST.name}."
            if not caught and reason(ledger, mutant, written) is None:
                effects = ledger.effects[mutant]
                worst = next((effect for effect in Effect if effect in effects), None)
                seen = "No input was found that shows it"
                if worst:
                    seen = f"It {worst}, given: {example(box, mutant, worst, effects[worst])}"
                other = "" if worst is Effect.SHORTENS else f", or a reason to {LIST.name}"
                yield f"{mutant.name}: it survives. {seen}. Add a story or a claim{other}."
    if whole:
        for name in sorted(written.keys() - {mutant.name for mutant in ledger.mutants}):
            yield f"{name}: there is no such mutant, so take it out of {LIST.name}."
