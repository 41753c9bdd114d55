"""Takes the maintainer's word from a file, an earlier record or the terminal."""

import io
import json
import sys
from collections.abc import Callable, Iterator, Mapping
from datetime import datetime, timedelta
from functools import partial
from pathlib import Path
from typing import Any, Literal

from pydantic import Field

from ..documents import Table, read_document
from ..errors import Refusal, quoted, suggest
from .questions import Question
from .record import FIELDS, NOT_CHECKED, Check, Record, read_record

LONGEST_TEXT = 2000


class AnswersFile(Table):
    format: Literal[1] = Field(description="format = 1")
    railroad: str = ""
    place: str = ""
    tester: str = ""
    repairs: str = ""
    condition: str = ""
    inventory: dict[str, str] = {}
    answers: dict[str, Any] = {}


class Answers:
    """A later answer takes the place of an earlier one."""

    def __init__(self, record: Record, asked: Mapping[str, tuple[Question, Check]]) -> None:
        self._record, self._asked = record, asked

    def field(self, name: str, text: str) -> None:
        setattr(self._record, name, _text(text) or getattr(self._record, name))

    def number(self, crossing: str, text: str) -> None:
        numbers = self._record.inventory
        if crossing not in numbers:
            raise ValueError(
                f"no crossing {quoted(crossing)} is tested. {suggest(crossing, numbers)}"
            )
        numbers[crossing] = _text(text) or numbers[crossing]

    def answer(self, name: str, text: str) -> None:
        if not (text := _text(text)):
            return
        if name not in self._asked:
            raise ValueError(
                f"a {self._record.period} test here does not ask {quoted(name)}."
                f" {suggest(name, self._asked)} --questions lists them all."
            )
        question, check = self._asked[name]
        question.answer(check, text)

    def from_file(self, path: Path) -> None:
        file = read_document(path, "file of answers", AnswersFile)
        for name in FIELDS:
            _take(f"{path}: {name}", self.field, name, getattr(file, name))
        for name, text in file.inventory.items():
            _take(f"{path}: inventory", self.number, name, text)
        for name, text in _flattened(file.answers):
            _take(f"{path}: answers.{quoted(name)}", self.answer, name, text)
        if any(text.strip() for _, text in _flattened(file.answers)):
            self._record.notes.append(f"Answers were read from {_text(path.name)}.")

    def from_record(self, path: Path) -> None:
        """Only a test in hand is carried on, or last month's answers would pass for today's."""
        earlier, record = read_record(path), self._record
        begun = earlier.resumed_from or earlier.date
        try:
            age = datetime.fromisoformat(record.date) - datetime.fromisoformat(begun)
        except (ValueError, TypeError):
            raise Refusal(f"{path}: date: this is not a date. The record is damaged.") from None
        if earlier.digest != record.digest:
            raise Refusal(f"{path}: it is of another site, box or version. Start a new test.")
        if not timedelta() <= age <= timedelta(days=1):
            raise Refusal(f"{path}: its test was not begun in the last 24 hours. Start a new one.")
        record.resumed_from = begun
        for name in FIELDS:
            setattr(record, name, getattr(earlier, name))
        record.inventory.update({k: earlier.inventory.get(k) for k in record.inventory})
        for old in earlier.checks:
            if old.id in self._asked:
                check = self._asked[old.id][1]
                check.result, check.by, check.detail = old.result, old.by, old.detail
                check.measured, check.unit = old.measured, old.unit
        record.notes.append(f"Answers are carried over from {_text(path.name)}, of {earlier.date}.")

    def ask(self, save: Callable[[], None]) -> None:
        """Ask at the terminal for whatever is still missing. The end of input leaves the rest."""
        record, prompts = self._record, list[tuple[str, Callable[[str], None]]]()
        fields: list[tuple[str, Callable[[str], None]]] = [
            (f"{label}: ", partial(self.field, name))
            for name, label in FIELDS.items()
            if not getattr(record, name)
        ]
        for name in (name for name, number in record.inventory.items() if not number):
            prompts.append((f"Inventory number of {name}: ", partial(self.number, name)))
        for name, (question, check) in self._asked.items():
            if check.result == NOT_CHECKED:
                prompt = f"{name}: {question.title}\n  ({question.form}) "
                prompts.append((prompt, partial(self.answer, name)))
        if isinstance(sys.stdin, io.TextIOWrapper):
            sys.stdin.reconfigure(errors="replace")  # a backspace may leave half of a character
        if prompts or fields:
            _say(
                "Enter alone leaves one out. A remark follows a colon, as in: fail: cracked lens\n"
            )
        for prompt, take in prompts + fields:  # repairs and the condition are known last
            while True:
                _say(prompt)
                if not (line := sys.stdin.readline()):
                    _say("\n")
                    return
                try:
                    take(line)
                    break
                except ValueError as error:
                    _say(f"  {error}\n")
            save()

    def blank_file(self) -> Iterator[str]:
        yield "# Fill this in, and give it to --answers. What is left empty is not checked."
        yield "format = 1"
        yield from (f'{name} = ""  # {label}' for name, label in FIELDS.items())
        yield from ("", "[inventory]", *(f'{_key(name)} = ""' for name in self._record.inventory))
        yield from ("", "[answers]  # a remark follows a colon, as in: fail: cracked lens")
        for name, (question, _) in self._asked.items():
            yield f'{_key(name)} = ""  # {question.title} ({question.form})'


def _key(name: str) -> str:
    return json.dumps(name, ensure_ascii=False)


def _say(text: str) -> None:
    print(text, end="", file=sys.stderr, flush=True)


def _text(text: str) -> str:
    if len(text) > LONGEST_TEXT:
        raise ValueError(f"this may have {LONGEST_TEXT:,} characters at most. Shorten it.")
    return text.encode(errors="replace").decode().strip()


def _take(where: str, take: Callable[[str, str], None], name: str, text: str) -> None:
    try:
        take(name, text)
    except ValueError as error:
        raise Refusal(f"{where}: {error}") from None


def _flattened(table: Mapping[str, object], lead: str = "") -> Iterator[tuple[str, str]]:
    """TOML takes a dotted name without quotes for a table within a table."""
    for key, value in table.items():
        if isinstance(value, dict):
            yield from _flattened(value, f"{lead}{key}.")
        else:
            yield lead + key, ("yes" if value else "no") if isinstance(value, bool) else str(value)
