"""Every check that a box gets on the bench. Those of its small parts are made here."""

from collections.abc import Iterator
from itertools import islice, product

from crossbuck_circuits.auxiliaries import DUSK_MS
from crossbuck_circuits.plan import Site, SpecialRelay, leaves

from ..signal_table import POWER, SignalTable
from ..site.claims import holds
from ..site.loader import Installation
from .crossing_timers import crossing_timers
from .crossing_trials import crossing_trials
from .lever_trials import lever_trials
from .light_trials import light_trials
from .railway_trials import junction_trials, line_trials
from .street import Street
from .trials import SIGNALLING, STANDBY, Move, Period, Trial, mark, timer

_MOST_TRIED = 4096


def trials_of(box: Installation, period: Period) -> list[Trial]:
    trials = [trial for trial in _trials(box) if period.covers(trial.kind.period)]
    return sorted(trials, key=lambda trial: list(Period).index(trial.kind.period))


def _trials(box: Installation) -> Iterator[Trial]:
    site = box.plan
    streets = {crossing.name: Street(site, crossing) for crossing in site.crossings}
    yield from _mains(site, box.box_name or "box")
    for street in streets.values():
        yield from crossing_trials(street, box.signals)
        yield from crossing_timers(street)
    for lights in site.traffic_lights:
        yield from light_trials(site, lights, streets)
    for lever in site.levers:
        yield from lever_trials(site, lever, streets)
    for junction in site.junctions:
        yield from junction_trials(site, junction)
    for line in site.lines:
        yield from line_trials(site, line)
    yield from _auxiliaries(site)
    for relay in site.relays:
        if relay.after_ms:
            moves = islice(_picks_up(site, relay, box.signals), 1)
            yield timer(f"{relay.name}.after", "Special relay", relay.after_ms, *moves)


def _mains(site: Site, box: str) -> Iterator[Trial]:
    mains = mark("lamp_feed", "ac")

    def cut() -> Move:
        return Move(site.timing).set("ac_power", "off").allow().expect(mark("lamp_feed", "battery"))

    move = cut().set("ac_power", "on").allow().expect(mains)
    yield Trial(f"{box}.transfer", STANDBY, "The lamps move to the battery, and back", (move,))
    move = cut().time(mark("ac_power", "on"), mains).set("ac_power", "on").allow()
    yield timer(f"{box}.bounce", "Contact filter of ac_power", site.timing.bounce_ms, move)


def _auxiliaries(site: Site) -> Iterator[Trial]:
    for repeater in site.repeaters:
        on, off, move = mark(repeater.name, "on"), mark(repeater.name, "off"), Move(site.timing)
        causes = [(circuit.name, "occupied", "clear") for circuit in repeater.circuits]
        causes += [(contact, "on", "off") for contact in repeater.contacts]
        for name, worked, rest in causes:
            move.set(name, worked).allow().expect(on)
            move.set(name, rest).allow(site.timing.loss_of_shunt_ms).expect(off)
        title = f"It shows {', '.join(name for name, _, _ in causes)}"
        yield Trial(f"{repeater.name}.repeats", SIGNALLING, title, (move,))
    for radio in site.radios:
        for button in radio.buttons:
            move = Move(site.timing).time(mark(radio.name, "on"), mark(radio.name, "off"))
            move.set(button, "on").allow(radio.time_out_ms)
            title = f"Time-out with {button} stuck"
            yield timer(f"{radio.name}.{button}.time_out", title, radio.time_out_ms, move)
    if sun := site.sun_relay:
        move = Move(site.timing).time(mark(sun, "night"), mark("lamp_level", "dim"))
        move.set(sun, "night").allow(DUSK_MS)
        yield timer(f"{sun}.dusk", "Wait before the lamps dim", DUSK_MS, move)


def _picks_up(site: Site, relay: SpecialRelay, signals: SignalTable) -> Iterator[Move]:
    """Moves that feed a special relay at one stroke, if it reads only inputs."""
    rest = {row.signal: row.value for row in signals.at_rest if not row.is_output}
    names = [name for name in dict.fromkeys(leaves(relay.when)) if name in signals.values]
    if POWER in names or not rest.keys() >= set(names) or holds(relay.when, rest):
        return
    for values in islice(product(*(signals.values[name] for name in names)), _MOST_TRIED):
        state = dict(zip(names, values, strict=True))
        if holds(relay.when, state):
            worked = [(name, value) for name, value in state.items() if value != rest[name]]
            move = Move(site.timing).time(mark(*worked[0]), mark(relay.name, "on"))
            yield move.set_all(worked).allow(relay.after_ms)
