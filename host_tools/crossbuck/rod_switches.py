"""A switch with a point and a rod, which a recording may give as one signal or as two."""

from collections.abc import Iterable, Iterator

from .signal_table import Change, SignalTable


def spell_out(instants: Iterable[Change], signals: SignalTable) -> Iterator[Change]:
    """Wherever a row works such a switch, give all three of its signals.

    A row for the whole switch works both contacts. In a trace it only says whether they agree.
    """
    switch_of = {f"{s}{part}": s for s in signals.rod_switches for part in ("", ".point", ".rod")}
    state = dict.fromkeys(switch_of, "normal")
    for time_ms, rows in instants:
        given = {row.signal: row.value for row in rows if row.signal in switch_of}
        rows = [row for row in rows if row.signal not in given]
        for switch in dict.fromkeys(map(switch_of.__getitem__, given)):
            parts = f"{switch}.point", f"{switch}.rod"
            values = [given.get(part, state[part]) for part in parts]
            alone = given.keys().isdisjoint(parts)
            if switch in given and (alone or given[switch] != _agreed(values)):
                values = [given.get(part, given[switch]) for part in parts]
            state.update(zip(parts, values, strict=True))
            rows.append(signals.row(switch, _agreed(values)))
            rows += [signals.row(part, state[part]) for part in parts]
        yield time_ms, rows


def _agreed(values: list[str]) -> str:
    return values[0] if values[0] == values[1] else "moving"
