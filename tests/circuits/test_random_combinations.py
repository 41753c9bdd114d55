"""Seeded sites that combine the typical circuits in ways that no shipped site does."""

import random

import pytest

from tests.quick_sites import write_site
from tests.random_operation import IMPOSSIBLE, any_order
from tests.random_sites import as_toml
from tests.stories import judge, play


def some(chance, share=0.5, **options):
    return {key: value for key, value in options.items() if chance.random() < share}


def seconds(chance, *choices):
    return f"{chance.choice(choices)} s"


def track(chance, n, preempt):
    if chance.random() < 0.25:
        spots = [
            {"side": s, "detector": f"{n}{s[0]}1", "distance": "99 m"} for s in ("west", "east")
        ]
        return {"island": f"{n}X", "spots": spots[: chance.choice([1, 2, 2])]}
    made = {"island": f"{n}X", "west": [f"{n}w1", f"{n}w2"], "east": [f"{n}e1", f"{n}e2"]}
    made |= some(
        chance,
        0.4,
        key=f"{n}key",
        button_cut_outs={
            f"{n}button": chance.choice([[f"{n}w1"], [f"{n}e2"], [f"{n}e1", f"{n}e2"]])
        },
        switch_cut_outs={"SW": chance.choice([f"{n}w1", f"{n}e2"])},
        pre_timers={"side": "east", "circuit": f"{n}e3", "slow": seconds(chance, 2, 10)},
    )
    return made | (some(chance, advance=f"{n}w2") if preempt else {})


def lights(chance, preempted):
    names = ["a", "b", "c"][: chance.choice([2, 3])]
    made = {"phases": {name: seconds(chance, 1, 7, 30) for name in names}}
    made |= some(chance, fire="fire", yellow=seconds(chance, 3, 6), all_red=seconds(chance, 1, 5))
    if preempted:
        clearance = {"phase": "a", "green": seconds(chance, 2, 12)}
        made |= some(chance, track_clearance=clearance, dwell="b", exit=chance.choice(names))
        made["preempted_by"] = "main"
    return made


def junction(chance):
    def route(*over, **switches):
        rank = chance.choice(["passenger", "freight", "against_current"])
        return {"over": list(over), "rank": rank, "switches": switches}

    spotting = some(chance, spotting="a1")
    spotting |= some(chance, time_out=seconds(chance, 10, 60)) if spotting else {}
    main = {
        "towards": "east",
        "approach": ["a1", "a2"],
        "routes": route("j1", "j2", "c", SW="normal"),
    }
    branch = {"towards": "east", "approach": "b", "routes": route("j3", "j2", "c", SW="reverse")}
    back = [route("j2", "j1", "a1", SW="normal"), route("j2", "j3", "b", SW="reverse")]
    return {
        "switches": "SW",
        "time_lock": seconds(chance, 3, 20),
        "rod_contacts": chance.random() < 0.5,
        "signals": {
            "A": main | spotting | some(chance, 0.3, lit_by=["a1", "a2"]),
            "B": branch,
            "C": {"towards": "west", "approach": "c", "routes": back},
        },
    }


def combined_site(chance):
    preempt = chance.random() < 0.7
    crossing = {"preempt": preempt, "warning_time": "20 s"}
    crossing["tracks"] = [track(chance, n, preempt) for n in range(chance.choice([1, 2]))]
    exit_gates = {"delay": seconds(chance, 1, 4)} | some(chance, loop="loop")
    gates = {"down": "6 s", "up": "5 s"} | some(chance, count=2, exit=exit_gates, down_output=True)
    crossing |= some(
        chance, gates=gates, stop_sign=True, indicator=True, test="test", warn_on="slow"
    )
    crossing |= some(chance, supervised=True) if preempt else {}
    crossing |= some(chance, cross_line="cross") if "indicator" in crossing else {}
    near, far = lights(chance, preempt), lights(chance, False)

    levers = {}
    for n in range(2):
        stops = chance.choice([["main"], ["far"], ["main", "far"], ["lone"]])
        stops += ["near"] * ("track_clearance" not in near and chance.random() < 0.4)
        lever = {"signal": f"sig{n}", "stops": stops, "release": seconds(chance, 1, 5)}
        free = [name for name in ("near", "far") if name not in stops]
        lever |= some(chance, holds=f"{chance.choice(free)}.{'ab'[n]}") if free else {}
        if chance.random() < 0.6:
            lever |= {"island": chance.choice(["0X", "cross"]), "time_out": seconds(chance, 2, 30)}
            lever |= some(chance, west=["0w1", "0w2"], lit_by="0w1")
        levers[f"lever{n}"] = lever

    names = [f"{n}{place}" for n in range(2) for place in ("X", "w1", "w2", "e1", "e2", "e3")]
    names += ["cross", "a1", "a2", "b", "c", "j1", "j2", "j3"]
    circuits = {name: {"length": "50 m"} for name in names}
    circuits["0e2"] |= some(chance, time_out="12 s")
    blocks = [{"signal": f"S{n}", "over": over} for n, over in enumerate(("0w2", "0X", "0e2"))]
    blocks[1] |= some(chance, switches="SW", lit_by="0w2")
    return {
        "format": 1,
        "max_speed": "10 km/h",
        "timing": some(chance, 0.3, loss_of_shunt="4 s", stick_limit="20 s", detector_memory="9 s"),
        "circuits": circuits,
        "crossings": {"main": crossing},
        "traffic_lights": {"near": near, "far": far, "lone": some(chance, fire="fire")},
        "levers": levers,
        "junctions": {"j": junction(chance)},
        "lines": {"line": {"towards": "east", "blocks": blocks} | some(chance, beyond="0e3")},
        "relays": {"slow": {"when": "0e3 is occupied and sig0 is red", "after": "3 s"}},
    }


@pytest.mark.parametrize("seed", range(20))
def test_any_combination_keeps_the_rules_under_inputs_in_any_order(seed, tmp_path):
    chance = random.Random(seed)
    site = write_site(tmp_path, as_toml(combined_site(chance)))
    for _ in range(4):
        rows = any_order(chance, site, 60)
        trace = play(site, rows)
        faults = judge(site, trace, rows[-1][0] + 120_000).faults
        assert [fault for fault in faults if fault.rule.name not in IMPOSSIBLE] == []
    if seed % 5 == 0:
        assert play(site, rows, "micropython") == trace
