"""What only a person at the site can check, and how each answer is judged."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass

from crossbuck_circuits.plan import Crossing

from ..errors import quoted
from ..site.loader import Installation
from .record import FAIL, NOT_CHECKED, PASS, Check
from .trials import (
    CUT_OUTS,
    GATES,
    OPERATION,
    PREEMPTION,
    SIGNALLING,
    STANDBY,
    WARNING_TIME,
    Kind,
    Period,
)

_GROUNDS = Kind(Period.monthly, "49 CFR 234.249")
_LAMPS = Kind(Period.monthly, "49 CFR 234.253")
_JOINTS = Kind(Period.quarterly, "49 CFR 234.271")
_LAMPS_YEARLY = Kind(Period.yearly, "49 CFR 234.253")
_HOLD_CLEAR = Kind(Period.yearly, "49 CFR 234.255")

_WORDS = dict.fromkeys(("pass", "ok", "yes", "y"), PASS) | dict.fromkeys(("fail", "no", "n"), FAIL)
_SKIPS = ("", "skip", NOT_CHECKED)


@dataclass(frozen=True)
class Question:
    """With a unit, only a figure can pass it."""

    name: str
    kind: Kind
    title: str
    unit: str | None = None
    least: float = 0
    most: float = math.inf

    @property
    def form(self) -> str:
        return f"the figure in {self.unit}, or fail" if self.unit else "pass or fail"

    def answer(self, check: Check, text: str) -> None:
        """Takes `WORD` or `FIGURE`, then perhaps a colon and a remark."""
        said, _, remark = (part.strip() for part in text.partition(":"))
        said, measured = said.lower(), None
        if re.match(r"\s*[0-9]+:[0-9]", text):
            raise ValueError(f"{quoted(text)} is not one figure. Give {self.form}.")
        figure = re.fullmatch(
            r"[0-9]{1,6}(\.[0-9]{1,6}|,[0-9]{1,2})?", said.removesuffix(self.unit or "").strip()
        )
        if said in _SKIPS:
            check.result, check.by, check.detail = NOT_CHECKED, None, remark
        elif self.unit and figure:
            measured = float(figure[0].replace(",", "."))
            limits = f"{self.least:g} " + (
                f"to {self.most:g}" if self.most < math.inf else "or more"
            )
            found = f"{measured:g} {self.unit} ({limits})" + (f"; {remark}" if remark else "")
            check.settle(PASS if self.least <= measured <= self.most else FAIL, "maintainer", found)
        elif _WORDS.get(said) == FAIL or (said in _WORDS and not self.unit):
            check.settle(FAIL if _WORDS[said] == FAIL else PASS, "maintainer", remark)
        else:
            raise ValueError(
                f"{quoted(said)} is no answer to this. Give {self.form}; a remark follows a colon."
            )
        check.measured, check.unit = measured, self.unit


def questions_of(box: Installation, period: Period) -> list[Question]:
    return [each for each in _questions(box) if period.covers(each.kind.period)]


def _questions(box: Installation) -> Iterator[Question]:
    site, name = box.plan, box.box_name or "box"
    yield Question(f"{name}.grounds", _GROUNDS, "Each energy bus is free of grounds")
    yield Question(f"{name}.battery", STANDBY, "With the mains off, the battery carries the load")
    if site.circuits:
        title = "Insulated joints, bonds and track connections are sound"
        yield Question(f"{name}.joints", _JOINTS, title)
    for crossing in site.crossings:
        yield from _crossing(crossing)
    for lights in site.traffic_lights:
        yield Question(f"{lights.name}.heads", SIGNALLING, "Every traffic light's lamps burn")
    for lever in site.levers:
        title = f"The real lever stops the street, and {lever.signal.name} shows both aspects"
        yield Question(f"{lever.name}.worked", SIGNALLING, title)
    for junction in site.junctions:
        title = "Each signal's lamps burn, and each switch's contacts follow its points"
        yield Question(f"{junction.name}.signals", SIGNALLING, title)
    for line in site.lines:
        title = "Each signal's lamps burn, and it goes to red for a shunt on the rails"
        yield Question(f"{line.name}.signals", SIGNALLING, title)


def _crossing(crossing: Crossing) -> Iterator[Question]:
    name = crossing.signal
    yield Question(name("operation"), OPERATION, "A train, or a shunt on each track, is warned for")
    if crossing.lights:
        yield Question(name("lamps"), _LAMPS, "Every lamp flashes, and is clean, whole and visible")
        yield Question(name("bell_rings"), OPERATION, "The bell rings")
        yield Question(name("alignment"), _LAMPS_YEARLY, "The lamps are aimed at the traffic")
        title = "Flashes of one lamp, counted for a minute"
        yield Question(name("flash_rate"), _LAMPS_YEARLY, title, "flashes a minute", 35, 65)
        title = "The lowest voltage at a lamp, as a share of its rating"
        yield Question(name("lamp_voltage"), _LAMPS_YEARLY, title, "%", 85)
    if crossing.stop_sign:
        yield Question(name("stop_sign_lit"), OPERATION, "The STOP sign lights")
    if crossing.autoflag:
        yield Question(name("autoflag_swings"), OPERATION, "The autoflag swings")
    if crossing.gates:
        title = "Each gate's arm and mechanism are sound, and it falls and rises freely"
        yield Question(name("gate_arms"), GATES, title)
        yield Question(name("hold_clear"), _HOLD_CLEAR, "Each hold-clear holds, and lets go")
    if crossing.preempt:
        yield Question(name("traffic"), PREEMPTION, "The street's traffic signals obey preemption")
    tracks = crossing.tracks
    if any(track.key or track.switch_cut_outs or track.button_cut_outs for track in tracks):
        title = "Each real key, button and switch cuts out, and a switch only at full reverse"
        yield Question(name("controls"), CUT_OUTS, title)
    if any(track.entrances for track in tracks):
        owed_s = max(crossing.warning_ms, crossing.minimum_warning_ms) / 1000
        title = "The shortest warning of a real through train"
        yield Question(name("warning_timed"), WARNING_TIME, title, "s", owed_s)
