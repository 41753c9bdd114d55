"""Cut-outs, and the pre-timer. Each takes out one section, until that section clears."""

from .case import Case
from .controls import Control
from .network import ALWAYS, NEVER, Expr, Relay
from .plan import Circuit, PreTimer


def by_control(case: Case, control: Control, section: Circuit) -> Expr:
    """The control acts, and the section has been shunted for as long as it has been thrown."""
    held = control.thrown & case.shunted(section)
    present = case.proved(control.name, f"over_{section.name}", held, control.delay_ms)
    return control.acts & present


def by_time(case: Case, name: str, section: Circuit, nearer: Expr) -> Expr:
    """The section has been occupied for its time, with nothing nearer the street occupied."""
    if section.time_out_ms is None:
        return NEVER
    standing = case.occupied(section) & ~nearer
    return case.timer(f"{name}.time_out", standing, section.time_out_ms) & case.shunted(section)


def until_clear(case: Case, name: str, section: Circuit, pick: Expr, hold: Expr = ALWAYS) -> Expr:
    """The cut-out's stick. It holds through the track relay, so it cannot outlive the train."""
    return NEVER if pick is NEVER else case.stick(name, pick, case.occupied(section) & hold)


def slow_verdict(
    case: Case, verdict: Relay, plan: PreTimer, section: Circuit, nearer: Expr
) -> None:
    """Up while `section` holds a train that came slowly over the timing circuit beyond it."""
    name = verdict.name
    timing, entered = case.occupied(plan.circuit), case.occupied(section)
    # One verdict serves one train. Nor is a train timed that came out from the street.
    spent = Relay(f"{name}_spent")
    slow = case.timer(f"{name}_timed", timing & ~spent, plan.slow_ms)
    stale = case.timer(f"{name}_stale", timing, plan.limit_ms)  # it may have stood, or failed
    case.wire(verdict, entered & ~nearer & ((slow & ~stale) | verdict))
    case.wire(spent, timing & (entered | spent))


def forgotten(case: Case, name: str, bypass: Expr) -> Expr:
    """Something has kept a circuit out of the controls for too long."""
    if bypass is NEVER:
        return NEVER
    return case.timer(f"{name}.forgotten", bypass, case.timing.cut_out_alarm_ms)
