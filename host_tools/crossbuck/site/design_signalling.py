"""Checks traffic lights, preemption, junctions and block signals on paper."""

from collections.abc import Callable

from crossbuck_circuits.plan import Crossing, Junction, Lever, Line, Site, TrafficLights

from ..units import seconds, setting

YELLOW_MS = range(3000, 6001)  # MUTCD part 4
SEPARATION_MS = 4000  # between the queue and the train, by TxDOT practice
LOSS_OF_SHUNT_MS = 5000  # 49 CFR 236.309

Say = Callable[[str], None]


def check_signalling(site: Site, fault: Say, note: Say) -> None:
    for lights in site.traffic_lights:
        if lights.yellow_ms not in YELLOW_MS:
            fault(
                f"{lights.name}: yellow is {setting(lights.yellow_ms)}."
                " It must be from 3 to 6 s (MUTCD part 4)."
            )
        for crossing in site.crossings:
            if crossing.name in lights.preempted_by:
                _preemption(lights, crossing, fault, note)
    for junction in site.junctions:
        _junction(junction, fault, note)
    for line in site.lines:
        _line(line, site.timing.loss_of_shunt_ms, fault, note)


def clearing_ms(site: Site, lever: Lever) -> int:
    """The longest that a lever's signal takes to clear, with nothing in its way."""
    times_ms = [t.yellow_ms + t.all_red_ms for t in site.traffic_lights if t.name in lever.lights]
    down_ms = 0
    for crossing in (each for each in site.crossings if each.name in lever.crossings):
        times_ms += [crossing.warning_ms, crossing.minimum_warning_ms]
        if gates := crossing.gates:
            down_ms = max(down_ms, gates.pre_warning_ms + gates.down_ms)
            times_ms.append(
                down_ms + gates.minimum_lead_ms + (gates.exit.delay_ms if gates.exit else 0)
            )
    for lights in site.preempted_for(lever):
        change_ms = lights.yellow_ms + lights.all_red_ms
        served_ms = max(change_ms + lights.clearance.green_ms, down_ms) if lights.clearance else 0
        times_ms.append(served_ms + change_ms)
    return max(times_ms, default=0)


def _preemption(lights: TrafficLights, crossing: Crossing, fault: Say, note: Say) -> None:
    needed_ms, steps = lights.yellow_ms + lights.all_red_ms, "yellow and all-red"
    if lights.clearance:
        needed_ms += lights.clearance.green_ms + SEPARATION_MS
        steps = f"yellow, all-red, track clearance and {setting(SEPARATION_MS)} to spare"
    runs = []
    for track in crossing.tracks:
        distances = [(a.side, sum(s.length_m for s in a.sections)) for a in track.approaches]
        distances += [(each.side, each.distance_m) for each in track.pairs or track.spots]
        runs += [(round(m / track.max_speed_mps * 1000), track.name, s) for s, m in distances]
    if not runs:
        return
    run_ms, track_name, side = min(runs)
    text = (
        f"{lights.name}: a train at top speed on track {track_name} of {crossing.name}, from the"
        f" {side}, preempts it for {seconds(run_ms)}. It needs {setting(needed_ms)}, for {steps}."
    )
    if run_ms < needed_ms:
        fault(f"{text} Lengthen the approach, or add advance circuits.")
    else:
        note(text)


def _junction(junction: Junction, fault: Say, note: Say) -> None:
    if junction.loss_of_shunt_ms <= LOSS_OF_SHUNT_MS:
        fault(
            f"{junction.name}: a loss of shunt of 5 s could change a route (49 CFR 236.309)."
            " Make loss_of_shunt more than 5 s."
        )
    named = {s for home in junction.signals for route in home.routes for s, _ in route.switches}
    named |= {turnout.switch for home in junction.signals for turnout in home.turnouts}
    for switch in junction.switches:
        if switch not in named:
            note(f"{junction.name}: no route names {switch}, so no signal proves it.")


def _line(line: Line, loss_of_shunt_ms: int, fault: Say, note: Say) -> None:
    if not line.beyond:
        last = line.blocks[-1].signal.name
        note(f"{line.name}: with no circuit beyond it, {last} shows yellow at best.")
    if not line.headway_ms:
        return
    # A follower sees green once the tail of the train ahead has left two blocks.
    lengths_m = [sum(s.length_m for s in block.sections) for block in line.blocks]
    lengths_m.append(sum(section.length_m for section in line.beyond))
    run_m, place = max((sum(lengths_m[n : n + 2]), n) for n in range(len(line.blocks)))
    least_ms = round((run_m + line.train_m) / line.max_speed_mps * 1000) + loss_of_shunt_ms
    text = f"{line.name}: trains at top speed can follow on green {seconds(least_ms)} apart"
    if least_ms > line.headway_ms:
        fault(
            f"{text}, and the headway is {setting(line.headway_ms)}."
            f" Shorten the blocks beyond {line.blocks[place].signal.name}."
        )
    else:
        note(f"{text}.")
