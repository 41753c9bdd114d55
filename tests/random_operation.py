"""Seeded random operation of any site: its trains, and every other input at any instant."""

from crossbuck.simulation.traffic import random_days
from crossbuck.simulation.train import Timeline
from crossbuck_circuits import signals
from crossbuck_circuits.plan import leaves

# On and around the timers, so that changes land in the very millisecond of one.
GAPS_MS = [0, 1, 19, 20, 21, 500, 1000, 1999, 2000, 2001, 4000, 4020, 5000, 5100, 6000, 7000]
GAPS_MS += [10_000, 12_000, 15_000, 30_000, 36_000, 60_000]
LONG_GAPS_MS = [180_000, 300_000, 900_000, 3_600_000]

# A train or a gate that no railway could have is still timed, and the box cannot help that.
IMPOSSIBLE = {"UNDER_MINIMUM", "UNDER_DESIGN", "GATE_NOT_DOWN", "GATE_LATE", "GATE_SLOW_TO_RISE"}
IMPOSSIBLE |= {"TRACK_NOT_CLEARED"}


def inputs_of(site, keep=lambda kind: True):
    rows = site.signals.at_rest
    return [r.signal for r in rows if not r.is_output and keep(site.signals.kinds[r.signal])]


def any_order(chance, site, count):
    """A few inputs, mostly of one part, in any order at all. Then everything rests."""
    inputs = inputs_of(site, lambda kind: kind not in signals.POSITIONS or chance.random() < 0.2)
    part = chance.choice(site.plan.parts)
    tracks = getattr(part, "tracks", None)
    near = [name for name in leaves(chance.choice(tracks) if tracks else part) if name in inputs]
    near = list(dict.fromkeys(near))
    pool = chance.sample(near, min(len(near), chance.choice([3, 6, 30]))) * 3
    worked = [name for name in inputs if site.signals.kinds[name] is not signals.TRACK_CIRCUIT]
    pool += chance.sample(inputs, 2) + chance.sample(worked, min(len(worked), 3))
    state = {name: site.signals.values[name][0] for name in pool}
    time_ms, rows = 0, []
    for _ in range(count):
        time_ms += chance.choice(GAPS_MS if chance.random() < 0.98 else LONG_GAPS_MS[:3])
        busy = [name for name in pool if state[name] != site.signals.values[name][0]]
        name = chance.choice(busy if busy and chance.random() < 0.35 else pool)
        state[name] = chance.choice([v for v in site.signals.values[name] if v != state[name]])
        rows.append((time_ms, name, state[name]))
    return rows + [(time_ms + 1000, name, site.signals.values[name][0]) for name in state]


def busy_hours(chance, site, hours=1.5):
    """Real trains, while people throw and restore things, and the power is cut."""
    timeline = Timeline(site.signals)
    random_days(site, timeline, 150, hours / 24, chance.getrandbits(32))
    rows = [(time_ms, row.signal, row.value) for time_ms, row in timeline.rows()]
    bypasses = (signals.KEY, signals.PUSH_BUTTON, signals.SWITCH)
    bypassed = set(leaves(site.plan.crossings))
    fixed = (signals.TRACK_CIRCUIT, *signals.POSITIONS)
    for name in inputs_of(site, lambda kind: kind not in fixed):
        if name in bypassed and site.signals.kinds[name] in bypasses:
            continue  # worked in front of a through train, it shortens the warning by design
        rest, *others = site.signals.values[name]
        time_ms = 0
        while (time_ms := time_ms + chance.randint(1, 1_200_000)) < hours * 3_600_000:
            rows.append((time_ms, name, chance.choice(others)))
            time_ms += chance.choice([*GAPS_MS[1:], chance.randint(1, 120_000)])
            rows.append((time_ms, name, rest))
    return sorted(rows, key=lambda row: row[0])
