"""The test record: a stored format. Fields may be added, with defaults, and never changed."""

import json
from pathlib import Path
from typing import Final, Literal

from pydantic import BaseModel, ValidationError, computed_field

from ..errors import Refusal
from ..files import reading
from .trials import Period

PASS: Final = "pass"
FAIL: Final = "fail"
NOT_CHECKED: Final = "not checked"
_MOST_BYTES = 50_000_000

Result = Literal["pass", "fail", "not checked"]
Maker = Literal["simulator", "bench box", "maintainer"]
Clock = Literal["stepped", "simulated", "real"]

# What 49 CFR 234.273 asks for, and only a person can give.
FIELDS = {
    "railroad": "Railroad",
    "place": "Place",
    "tester": "Tested by",
    "repairs": "Repairs, replacements and adjustments",
    "condition": "Condition left in",
}

_SCOPES = {
    ("simulator", False): "SIMULATOR ONLY. No field equipment was tested, and no box.",
    ("simulator", True): "SIMULATOR. No field equipment was tested by crossbuck, and no box."
    " The checks by the maintainer rest on the maintainer's word.",
    ("bench box", False): "BENCH ONLY. No field equipment was tested: the box ignored its input"
    " pins, and the bench played its tracks and gates.",
    ("bench box", True): "The box ignored its input pins, and the bench played its tracks and"
    " gates. Only the checks by the maintainer speak of the field equipment.",
}


class Check(BaseModel):
    id: str
    period: Period
    source: str
    title: str
    result: Result = NOT_CHECKED
    by: Maker | None = None
    clock: Clock | None = None
    measured: float | None = None
    setting: float | None = None
    unit: str | None = None
    detail: str = ""

    def settle(self, result: Result, by: Maker, detail: str) -> None:
        self.result, self.by, self.detail = result, by, detail


class Record(BaseModel):
    format: Literal[1] = 1
    date: str  # ISO 8601, with the offset from UTC
    period: Period
    finished: bool = False
    tested_on: Literal["simulator", "bench box"]
    site: str
    digest: str
    railroad: str | None = None
    inventory: dict[str, str | None]  # each crossing's number
    place: str | None = None
    tester: str | None = None
    equipment: list[str]
    boxes: dict[str, dict[str, str]] = {}  # what each announced
    repairs: str | None = None
    condition: str | None = None
    checks: list[Check]
    notes: list[str] = []
    resumed_from: str | None = None  # the date of the first record whose answers this carries

    @computed_field  # type: ignore[prop-decorator]
    @property
    def verdict(self) -> Literal["pass", "fail", "incomplete"]:
        results = {check.result for check in self.checks}
        if FAIL in results:
            return FAIL
        return PASS if results == {PASS} and self.finished and not self.blanks() else "incomplete"

    @computed_field  # type: ignore[prop-decorator]
    @property
    def scope(self) -> str:
        """What was not tested. It heads every form of the record."""
        seen = any(check.by == "maintainer" for check in self.checks)
        return _SCOPES[self.tested_on, seen]

    def blanks(self) -> list[str]:
        """The fields that nobody has filled in."""
        blanks = [name for name in FIELDS if not getattr(self, name)]
        return blanks + ["inventory"] * (not all(self.inventory.values()))


def read_record(path: Path) -> Record:
    with reading(path, "test record", _MOST_BYTES) as file:
        text = file.read()
    try:
        data = json.loads(text)
    except (ValueError, RecursionError):
        data = None
    if not isinstance(data, dict) or "format" not in data:
        raise Refusal(f"{path}: this is not a test record. Give the .json file that inspect wrote.")
    if data["format"] != 1:
        raise Refusal(f"{path}: format: this crossbuck reads format 1. Upgrade crossbuck.")
    try:
        return Record.model_validate(data)
    except ValidationError as error:
        problem = error.errors()[0]
        key = ".".join(map(str, problem["loc"]))
        raise Refusal(f"{path}: {key}: {problem['msg'].lower()}. The record is damaged.") from None
