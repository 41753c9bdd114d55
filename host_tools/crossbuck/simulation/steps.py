"""What a crew can be told to do, in a few words each."""

from collections.abc import Callable

from crossbuck_circuits.signals import TRACK_CIRCUIT

from ..documents import read_length, read_speed, time_from
from ..errors import listed, quoted, suggest
from ..signal_table import Row, SignalTable
from .route import Route
from .train import Train

_FORMS = {
    "stop": "stop 200 ft before, or stop 200 ft past",
    "run": "run 300 ft",
    "wait": "wait 30 s",
    "speed": "speed 5 mph",
    "reverse": "reverse",
    "set": "set 1KEY on",
    "siding": "siding",
    "main": "main",
    "take": "take B",
    "uncouple": "uncouple 3",
    "couple": "couple",
}


def obey(train: Train, step: str, find: Callable[[str], Route]) -> None:
    """`find` gives a track or a route by name. A ValueError says what is wrong with the step."""
    match step.split():
        case ["stop", *distance, "before" | "past" as where] if distance:
            _stop(train, read_length(" ".join(distance)), where)
        case ["run", *distance] if distance:
            train.run(read_length(" ".join(distance)))
        case ["wait", *time] if time:
            train.wait(time_from(0)(" ".join(time)) / 1000)
        case ["speed", *speed] if speed:
            train.speed_mps = read_speed(" ".join(speed))
        case ["reverse"]:
            train.forward = not train.forward
        case ["set", *words] if len(words) > 1:
            train.timeline.work(train.time_s, setting_row(train.timeline.signals, " ".join(words)))
        case ["siding"]:
            train.take_siding()
        case ["main"]:
            train.take_main()
        case ["take", *name] if name:
            if (joined := find(" ".join(name)).joined_to(train.route)) is None:
                raise ValueError("that has no circuit in common with the train's own way.")
            train.route = joined
        case ["uncouple", count] if count.isdecimal():
            train.uncouple(int(count))
        case ["couple"]:
            train.couple()
        case [verb, *_] if verb in _FORMS:
            raise ValueError(f"write this step as: {_FORMS[verb]}.")
        case words:
            raise ValueError(f"there is no such step. {suggest(''.join(words[:1]), _FORMS)}")


def setting_row(signals: SignalTable, text: str) -> Row:
    """The row for `SIGNAL VALUE`, where the signal is something that a person works."""
    name, _, value = text.strip().rpartition(" ")
    workable = [
        row.signal
        for row in signals.at_rest
        if not row.is_output and signals.kinds[row.signal] is not TRACK_CIRCUIT
    ]
    if name not in workable:
        cause = (
            f"{quoted(name or value)} is not a key, switch, lever, gate or other such input here."
        )
        raise ValueError(f"{cause} {suggest(name or value, workable)}")
    if value not in signals.values[name]:
        raise ValueError(f"{name} cannot be {quoted(value)}. Use {listed(signals.values[name])}.")
    return signals.row(name, value)


def _stop(train: Train, distance_m: float, where: str) -> None:
    place_m = -distance_m if where == "before" else train.route.island_m + distance_m
    ahead_m = (place_m - train.head_m) * (1 if train.forward else -1)
    if ahead_m < -1e-6:
        raise ValueError(
            "that place is behind the train. Choose one ahead of it, or reverse first."
        )
    train.run(max(ahead_m, 0))
