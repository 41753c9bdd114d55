"""What it means to break each rule, for a reader who has not seen the manual."""

from ..rules.findings import Rule

_TITLES = {
    Rule.UNWARNED: "No warning when one was owed",
    Rule.UNDER_MINIMUM: "Less than the minimum warning",
    Rule.UNDER_DESIGN: "Less warning than the site is designed for",
    Rule.GATE_EARLY: "Gates started down too soon after the lights",
    Rule.GATE_NOT_DOWN: "Gates not down in time for the train",
    Rule.GATE_UP_FOR_TRAIN: "Gates sent up while a warning was owed",
    Rule.GATE_LATE: "Gates late in coming down",
    Rule.DARK_GATE: "Lights off with a gate across the street",
    Rule.SILENT_BELL: "Bell silent when it should ring",
    Rule.NO_PREEMPTION: "Traffic lights not told of a train",
    Rule.GATE_SLOW_TO_RISE: "Gates slow to rise",
    Rule.NEEDLESS_WARNING: "A warning with no cause",
    Rule.NO_STANDBY: "Lamps not on the battery with the mains off",
    Rule.ALARM_MISSED: "No alarm when one was due",
    Rule.CLAIM: "One of the site's own claims is false",
    Rule.DEVICE_IDLE: "A warning device did not work with the lights",
    Rule.TRAPPED: "Exit gates could have trapped a vehicle",
    Rule.SHORT_YELLOW: "Yellow too short",
    Rule.SHORT_ALL_RED: "All-red too short",
    Rule.WRONG_SEQUENCE: "Traffic lights changed in the wrong order",
    Rule.CONFLICTING_GREENS: "Conflicting traffic let go together",
    Rule.GREEN_FOR_TRAIN: "Traffic let go while the street was to be stopped",
    Rule.PREEMPT_TRAP: "Traffic could queue on the tracks before the gates were down",
    Rule.TRACK_NOT_CLEARED: "Too little green to clear the tracks",
    Rule.CYCLE: "Traffic lights out of their cycle",
    Rule.SIGNAL_AGAINST_STREET: "A train signalled before the street was stopped",
    Rule.FALSE_PROCEED: "A signal showed more than was safe",
    Rule.CONFLICTING_ASPECTS: "Conflicting signals clear together",
    Rule.ROUTE_NOT_LOCKED: "A signal cleared against a locked route",
    Rule.PRIORITY: "A signal cleared out of turn",
    Rule.DARK_SIGNAL: "A signal dark for an approaching train",
    Rule.NEEDLESS_STOP: "A train held with nothing in its way",
    Rule.WRONG_INDICATION: "An indication disagreed with its cause",
}


def title(rule: Rule) -> str:
    return _TITLES.get(rule, rule.name.replace("_", " ").capitalize())
