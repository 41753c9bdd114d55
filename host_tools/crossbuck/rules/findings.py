"""The rules, and what the checker says about a trace."""

from dataclasses import dataclass, field
from enum import Enum
from operator import attrgetter

FOREVER = 1 << 60
LONG_AGO = -FOREVER

GATE_DELAY_MS = 3000  # 49 CFR 234.223; a site may scale these two down
GATE_LEAD_MS = 5000
GATE_RISE_MS = 12_000  # MUTCD part 8
ROUNDING_MS = 2  # two times, each rounded to the millisecond
SLACK_MS = 250  # how late a timer or a gate's contact may be, on a box that keeps its own clock

ACTIVATION_FAILURE = "activation failure"
PARTIAL_ACTIVATION = "partial activation"
FALSE_ACTIVATION = "false activation"
TRAFFIC_LIGHTS = "traffic lights"
WRONG_SIDE = "false proceed"


class Rule(Enum):
    """Each with the class of fault, and where the rule comes from."""

    UNWARNED = (ACTIVATION_FAILURE, "49 CFR 234.203, 234.225")
    UNDER_MINIMUM = (ACTIVATION_FAILURE, "49 CFR 234.225")
    UNDER_DESIGN = (PARTIAL_ACTIVATION, "49 CFR 234.225")
    GATE_EARLY = (PARTIAL_ACTIVATION, "49 CFR 234.223")
    GATE_NOT_DOWN = (PARTIAL_ACTIVATION, "49 CFR 234.223")
    GATE_UP_FOR_TRAIN = (PARTIAL_ACTIVATION, "49 CFR 234.223")
    GATE_LATE = (PARTIAL_ACTIVATION, "the site's gate times")
    DARK_GATE = (PARTIAL_ACTIVATION, "MUTCD part 8")
    SILENT_BELL = (PARTIAL_ACTIVATION, "docs/logic.md")
    NO_PREEMPTION = (PARTIAL_ACTIVATION, "MUTCD part 8")
    GATE_SLOW_TO_RISE = (FALSE_ACTIVATION, "MUTCD part 8")
    NEEDLESS_WARNING = (FALSE_ACTIVATION, "docs/logic.md")
    NO_STANDBY = ("standby power", "49 CFR 234.215")
    ALARM_MISSED = ("alarm", "docs/logic.md")
    CLAIM = ("claim", "the site's claims")
    DEVICE_IDLE = (PARTIAL_ACTIVATION, "docs/logic.md")
    TRAPPED = ("exit gates", "MUTCD part 8")
    SHORT_YELLOW = (TRAFFIC_LIGHTS, "MUTCD part 4")
    SHORT_ALL_RED = (TRAFFIC_LIGHTS, "MUTCD part 4")
    WRONG_SEQUENCE = (TRAFFIC_LIGHTS, "MUTCD part 4")
    CONFLICTING_GREENS = (TRAFFIC_LIGHTS, "MUTCD part 4")
    GREEN_FOR_TRAIN = (TRAFFIC_LIGHTS, "MUTCD parts 4 and 8")
    PREEMPT_TRAP = (TRAFFIC_LIGHTS, "docs/streets.md")
    TRACK_NOT_CLEARED = (TRAFFIC_LIGHTS, "docs/streets.md")
    CYCLE = (TRAFFIC_LIGHTS, "docs/streets.md")
    SIGNAL_AGAINST_STREET = (WRONG_SIDE, "docs/streets.md")
    FALSE_PROCEED = (WRONG_SIDE, "49 CFR 236.303, 236.309, docs/signals.md")
    CONFLICTING_ASPECTS = (WRONG_SIDE, "49 CFR 236.308")
    ROUTE_NOT_LOCKED = (WRONG_SIDE, "49 CFR 236.302, 236.305")
    PRIORITY = ("signalling", "docs/signals.md")
    DARK_SIGNAL = ("signalling", "docs/signals.md")
    NEEDLESS_STOP = ("signalling", "docs/signals.md")
    WRONG_INDICATION = ("indication", "docs/logic.md")

    def __new__(cls, fault: str, source: str) -> "Rule":
        rule = object.__new__(cls)
        rule._value_ = len(cls.__members__)  # two rules may share a class and a source
        return rule

    def __init__(self, fault: str, source: str) -> None:
        self.fault = fault
        self.source = source


class Move(Enum):
    """How a train came to the street."""

    THROUGH = "through"
    AFTER_TIME_OUT = "after a time-out"
    TIMED_AS_SLOW = "timed as slow"
    TURNED_BACK = "turned back"
    UNSEEN = "unseen on approach"
    FROM_CUT_OUT = "from a cut-out"
    SIDE_TRACK = "side track"
    NO_APPROACH = "no approach that side"
    NO_PULSE = "restart or wrong way"
    FOUND_AT_BOOT = "found at boot"


# These have a short warning by design, and the crew stops on the island and waits; or else nothing
# shows when they came.
UNTIMED = frozenset(
    {Move.FROM_CUT_OUT, Move.SIDE_TRACK, Move.NO_APPROACH, Move.NO_PULSE, Move.FOUND_AT_BOOT}
)


@dataclass(slots=True)
class Movement:
    """One train reaching one street."""

    time_ms: int
    crossing: str
    track: str
    towards: str | None
    move: Move
    warning_ms: int | None  # None: there was no warning even with the train on the island
    required_ms: int | None  # None: not timed
    gates_down_ms: int | None  # how long they had been down
    closed_ms: int | None = None  # the whole warning; None if it outlasts the trace
    ok: bool = True


@dataclass(frozen=True, slots=True)
class Fault:
    time_ms: int
    crossing: str | None
    rule: Rule
    text: str


@dataclass(frozen=True, slots=True)
class Alarm:
    time_ms: int
    crossing: str
    likely_cause: str


@dataclass
class SignalUse:
    cleared: int = 0
    passed: int | None = None  # None: its circuits do not show a train passing it
    passed_at_red: int | None = None  # recorded trains do not obey signals, so this breaks no rule

    def note_passing(self, aspect: str) -> None:
        self.passed = (self.passed or 0) + 1
        self.passed_at_red = (self.passed_at_red or 0) + (aspect == "red")


@dataclass
class LightsUse:
    greens: int = 0
    shortest_yellow_ms: int | None = None
    shortest_all_red_ms: int | None = None

    def note_yellow(self, lasted_ms: int) -> None:
        self.shortest_yellow_ms = _least(self.shortest_yellow_ms, lasted_ms)

    def note_all_red(self, lasted_ms: int) -> None:
        self.shortest_all_red_ms = _least(self.shortest_all_red_ms, lasted_ms)


def _least(so_far: int | None, new: int) -> int:
    return new if so_far is None else min(so_far, new)


@dataclass
class Findings:
    movements: list[Movement] = field(default_factory=list)
    faults: list[Fault] = field(default_factory=list)
    alarms: list[Alarm] = field(default_factory=list)
    warnings_without_train: int = 0
    signals: dict[str, SignalUse] = field(default_factory=dict)
    traffic_lights: dict[str, LightsUse] = field(default_factory=dict)

    def put_in_order(self) -> None:
        """By time. A fault that several boxes share is given once."""
        self.faults = list(dict.fromkeys(self.faults))
        for found in (self.movements, self.faults, self.alarms):
            found.sort(key=attrgetter("time_ms"))
