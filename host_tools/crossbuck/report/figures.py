"""What the rail signals and the traffic lights did, in figures."""

from collections.abc import Iterator

from ..rules.findings import Findings
from ..units import seconds
from .markup import aside, row, table, text


def of_signals(findings: Findings) -> Iterator[str]:
    uses = findings.signals
    columns: dict[str, list[int | None]] = {
        "Times cleared": [use.cleared for use in uses.values()],
        "Trains passed": [use.passed for use in uses.values()],
        "Passed at red": [use.passed_at_red for use in uses.values()],
    }
    counted = {head: column for head, column in columns.items() if set(column) != {None}}
    rows = (
        row([text(name), *("-" if n is None else f"{n:,}" for n in counts)])
        for name, *counts in zip(uses, *counted.values(), strict=True)
    )
    yield from table(["Signal", *counted], rows, counted)
    if any(columns["Passed at red"]):
        yield aside("Passing a red breaks no rule, since a recorded train cannot see the signals.")


def of_lights(findings: Findings) -> list[str]:
    heads = ("Traffic lights", "Greens", "Shortest yellow", "Shortest all-red")
    rows = []
    for name, use in findings.traffic_lights.items():
        times_ms = (use.shortest_yellow_ms, use.shortest_all_red_ms)
        shortest = ("-" if ms is None else seconds(ms) for ms in times_ms)
        rows.append(row([text(name), f"{use.greens:,}", *shortest]))
    return table(heads, rows, heads[1:])
