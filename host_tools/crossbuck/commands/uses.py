"""What a replay's rail signals and traffic lights did, as text and as JSON."""

from collections.abc import Iterator

from ..rules.findings import Findings
from ..units import seconds
from .display import table

_SIGNALS = ("Signal", "Times cleared", "Trains passed", "Passed at red")
_LIGHTS = ("Traffic lights", "Greens", "Shortest yellow", "Shortest all-red")


def as_text(findings: Findings) -> Iterator[list[str]]:
    """Each table."""
    if findings.signals:
        cells = [
            (
                name,
                *(
                    "" if n is None else f"{n:,}"
                    for n in (use.cleared, use.passed, use.passed_at_red)
                ),
            )
            for name, use in findings.signals.items()
        ]
        lines = list(table(_SIGNALS, cells, set(_SIGNALS[1:])))
        if any(use.passed_at_red for use in findings.signals.values()):
            lines.append(
                "A recorded train cannot see the signals, so passing one at red breaks no rule."
            )
        yield lines
    if findings.traffic_lights:
        cells = [
            (name, f"{use.greens:,}", _time(use.shortest_yellow_ms), _time(use.shortest_all_red_ms))
            for name, use in findings.traffic_lights.items()
        ]
        yield list(table(_LIGHTS, cells, set(_LIGHTS[1:])))


def _time(time_ms: int | None) -> str:
    return "-" if time_ms is None else seconds(time_ms)


def as_json(findings: Findings) -> dict[str, object]:
    return {
        "signals": [{"signal": name, **vars(use)} for name, use in findings.signals.items()],
        "traffic_lights": [
            {
                "name": name,
                "greens": use.greens,
                "shortest_yellow_s": use.shortest_yellow_ms and use.shortest_yellow_ms / 1000,
                "shortest_all_red_s": use.shortest_all_red_ms and use.shortest_all_red_ms / 1000,
            }
            for name, use in findings.traffic_lights.items()
        ],
    }
