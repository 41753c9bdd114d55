"""A test record as JSON and as text, and the files that hold them."""

import json
import os
import re
from collections import Counter
from collections.abc import Iterator
from itertools import count
from pathlib import Path

from ..commands.display import paragraph, section
from ..errors import Refusal, listed
from ..files import cause_of, writing
from .record import FAIL, FIELDS, NOT_CHECKED, PASS, Check, Record
from .trials import Period

_BLANK = "(not given)"


def as_json(record: Record) -> str:
    return json.dumps(record.model_dump(mode="json"), indent=2) + "\n"


def one_line(text: str) -> str:
    """Someone's text, unable to pass for another line of the record or to steer a terminal."""
    return "".join(c if c.isprintable() else repr(c)[1:-1] for c in " ".join(text.split()))


def as_text(record: Record) -> str:
    return "".join(f"{line}\n" for line in _lines(record))


def _heading(record: Record) -> dict[str, str]:
    numbers = [f"{name}: {number or _BLANK}" for name, number in record.inventory.items()]
    return {
        "Site": f"{record.site} (digest {record.digest})",
        "Date": record.date,
        **{label: getattr(record, name) or _BLANK for name, label in FIELDS.items()},
        "Inventory number": "; ".join(numbers) or "(the site has no crossing)",
        "Equipment": "; ".join(record.equipment),
    }


def _lines(record: Record) -> Iterator[str]:
    yield f"Record of a {record.period} test"
    yield from (paragraph(record.scope), "")
    for label, text in _heading(record).items():
        yield paragraph(one_line(text), f"{label.partition(',')[0]:<19}")
    for period in Period:
        if rows := [_row(check) for check in record.checks if check.period is period]:
            heads = _columns("Result", "Made by", "Source", "What was checked, and found")
            yield from ("", f"{period.capitalize()}:", heads, *rows)
    yield from section("Notes", [one_line(note) for note in record.notes])
    yield from ("", paragraph(_verdict(record)), "", f"Signature  {'_' * 40}")


def _row(check: Check) -> str:
    found = f"{check.id}: {check.title}" + (f": {check.detail}" if check.detail else "")
    if check.clock not in (None, "stepped"):
        found += f" ({check.clock} clock)"
    result = "FAIL" if check.result == FAIL else check.result
    return _columns(result, check.by or "-", check.source.removeprefix("49 CFR "), one_line(found))


def _columns(result: str, maker: str, source: str, text: str) -> str:
    return paragraph(text, f"{result:<13}{maker:<12}{source:<10}")


def tally(record: Record) -> str:
    results = Counter(check.result for check in record.checks)
    simulated = sum(c.result == PASS and c.by == "simulator" for c in record.checks)
    text = f"{results[PASS]:,} passed"
    text += f" ({simulated:,} of them only on a simulator)" if simulated else ""
    return f"{text}, {results[FAIL]:,} failed, {results[NOT_CHECKED]:,} not checked."


def _verdict(record: Record) -> str:
    text = f"{record.verdict.upper()}: {tally(record)}"
    if failed := [check.id for check in record.checks if check.result == FAIL]:
        text += f" Failed: {listed(failed, 'and')}."
    if blanks := record.blanks():
        text += f" Not given: {listed(blanks, 'and')}."
    return text if record.finished else f"{text} The test was stopped before its end."


_FORMS = {".json": as_json, ".txt": as_text}


class RecordFiles:
    """Takes a name that no earlier record has, and saves under it as often as it is asked to."""

    def __init__(self, folder: Path, names: list[str]) -> None:
        stem = "-".join(re.sub(r"[^\w.-]", "_", name)[:40] for name in names)
        try:
            folder.mkdir(parents=True, exist_ok=True)
            for number in count(1):
                self._stem = folder / (f"{stem}-{number}" if number > 1 else stem)
                if self._claim():
                    break
        except OSError as error:
            cause = "it is a file" if folder.is_file() else cause_of(error)
            raise Refusal(f"{folder}: cannot write there: {cause}. Choose another --out.") from None
        self.paths = [Path(f"{self._stem}{suffix}") for suffix in _FORMS]

    def _claim(self) -> bool:
        if any(os.path.lexists(f"{self._stem}{suffix}") for suffix in _FORMS):
            return False
        try:
            Path(f"{self._stem}.json").touch(exist_ok=False)
        except FileExistsError:  # another test has just taken it
            return False
        return True

    def save(self, record: Record) -> None:
        for path, form in zip(self.paths, _FORMS.values(), strict=True):
            with writing(path) as file:
                file.write(form(record))
