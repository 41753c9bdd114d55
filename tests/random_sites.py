"""Seeded random sites. The generator keeps its own map of where each circuit lies."""

import json
from dataclasses import dataclass, field

SPEED_MPS = 10


@dataclass
class Line:
    edges: list  # of its circuits, in metres from the low end
    circuits: list
    islands: dict  # crossing name: index of the circuit
    controls: list = field(default_factory=list)


@dataclass
class RandomSite:
    text: str
    lines: list
    gated: dict


def random_site(chance):
    """Up to three parallel lines over up to three streets, near enough to share circuits.

    Every approach gives at least 25 s at SPEED_MPS, and so does a restart after a time-out.
    """
    names = [f"s{n}" for n in range(chance.randint(1, 3))]
    low, high = chance.choice([("west", "east"), ("south", "north")])
    circuits, tracks, lines = {}, {name: [] for name in names}, []
    for number in range(chance.randint(1, 3)):
        lengths, islands = _sections(chance, 260), {}
        for name in names:
            islands[name] = len(lengths)
            lengths.append(chance.randint(20, 50))
            lengths += _sections(
                chance, 260 if name == names[-1] else chance.choice([40, 150, 400])
            )
        line = Line(
            [sum(lengths[:n]) for n in range(len(lengths) + 1)],
            [f"L{number}C{n}" for n in range(len(lengths))],
            islands,
        )
        lines.append(line)
        circuits |= {c: {"length": f"{m} m"} for c, m in zip(line.circuits, lengths, strict=True)}
        room = {}  # the least distance from each circuit to a street that it warns
        for name, island in islands.items():
            track = {"island": line.circuits[island]}
            for side, places in (
                (low, range(island - 1, -1, -1)),
                (high, range(island + 1, len(lengths))),
            ):
                track[side], distance = [], 0
                for place in places:
                    if distance < 260:
                        track[side].append(line.circuits[place])
                        room[place] = min(room.get(place, distance), distance)
                        distance += lengths[place]
            if chance.random() < 0.6:
                track["key"] = f"{name}K{number}"
            if chance.random() < 0.5:
                track["switch_cut_outs"] = {f"SW{number}": chance.choice(track[low] + track[high])}
            tracks[name].append(track)
        for place, distance in room.items():
            if distance and chance.random() < 0.4:
                time_s = max(lengths[place] / distance * 26, lengths[place] / SPEED_MPS + 1, 20)
                circuits[line.circuits[place]]["time_out"] = f"{time_s:.0f} s"

    gated = {name: chance.random() < 0.7 for name in names}
    text = f'format = 1\nmax_speed = "{SPEED_MPS} m/s"\n[circuits]\n'
    text += "".join(f"{name} = {_toml(table)}\n" for name, table in circuits.items())
    for name in names:
        text += f'[crossings.{name}]\nwarning_time = "25 s"\ntest = "test"\n'
        text += f"preempt = {chance.choice(['true', 'false'])}\n"
        if gated[name]:
            text += f'pre_warning = "{chance.randint(3, 6)} s"\n'
            down_s, up_s = chance.randint(6, 13), chance.randint(4, 12)
            text += f'gates = {{ down = "{down_s} s", up = "{up_s} s" }}\n'
        text += f"tracks = {_toml(tracks[name])}\n"
    return RandomSite(text, lines, gated)


def _sections(chance, least_m):
    lengths = []
    while sum(lengths) < least_m:
        lengths.append(chance.choice([40, 90, 140, 300]) + chance.randint(0, 20))
    return lengths


def as_toml(tables):
    return "".join(f"{key} = {_toml(value)}\n" for key, value in tables.items())


def _toml(value):
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{key} = {_toml(item)}" for key, item in value.items()) + " }"
    if isinstance(value, list):
        return "[" + ", ".join(map(_toml, value)) + "]"
    return json.dumps(value)


def random_inputs(chance, site, count):
    """Inputs in any order at all, with gaps that fall on and around the timers. Then all rest."""
    signals = [r.signal for r in site.signals.at_rest if not r.is_output]
    if chance.random() < 0.8:
        signals = [signal for signal in signals if not signal.endswith("gate_position")]
    # Keep to a few signals, and mostly to one track, or something is always occupied.
    track = chance.choice(chance.choice(site.plan.crossings).tracks)
    near = [track.island.name, *(s.name for a in track.approaches for s in a.sections)]
    near += [s.name for pair in track.pairs for s in (pair.a, pair.b)]
    worked = [switch for switch, _ in track.switch_cut_outs] + [track.key] * bool(track.key)
    pool = (
        near * 3 + worked * 2 + chance.sample(signals, 2) + ["box.power"] * (chance.random() < 0.3)
    )
    gaps_ms = [0, 1, 19, 20, 21, 500, 1999, 2000, 2001, 3000, 5000, 9999, 10_000, 18_000, 30_000]
    gaps_ms += [50_000, 60_000, 62_000, 2500, 4000, 7000]
    state = {signal: site.signals.values[signal][0] for signal in pool}
    time_ms, rows = 0, []
    for _ in range(count):
        time_ms += (
            chance.choice(gaps_ms)
            if chance.random() < 0.97
            else chance.choice([900_000, 3_600_000])
        )
        signal = chance.choice(pool)
        values = site.signals.values[signal]
        if state[signal] == values[0] and chance.random() < 0.3:
            signal = chance.choice(
                [s for s in pool if state[s] != site.signals.values[s][0]] or pool
            )
            values = site.signals.values[signal]
        state[signal] = chance.choice([value for value in values if value != state[signal]])
        rows.append((time_ms, signal, state[signal]))
    return rows + [(time_ms + 1000, signal, site.signals.values[signal][0]) for signal in state]
