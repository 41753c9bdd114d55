"""What each relay of the typical circuits is for, in plain words. Its name ends with its role."""

from crossbuck_circuits.network import Relay, contacts

# Charts and waveforms show these.
_CHARTED = {
    "receding": "the directional stick, which ignores an approach while a train leaves by it",
    "hold": "the hold, which keeps the warning on for a train that vanishes from its approach",
    "by_hand": "the cut-out by key or switch, which ignores its section until that clears",
    "by_time": "the cut-out by time-out, which ignores its section until that clears",
    "by_button": "the cut-out by push button, which ignores its section",
    "slow": "the pre-timer's verdict of a slow train, which ignores the outermost section",
    "stick": "the stick that remembers a train between its pair and the island",
    "remembered": "the stick that remembers a train between its detector and the island",
    "locked_out": "the lock-out, which ignores a detector while a train leaves past it",
    "time_out": "the time-out for a train that stands",
    "pre_warned": "the pre-warning timer, which keeps the gates up while the lights start",
    "exit_delay": "the timer that keeps the exit gates up while traffic leaves",
    "track_cleared": "the stick that ends the track-clearance green",
    "cross_proceed": "the stick that gives the crossing railway its green",
    "all_red": "the all-red timer",
    "stop": "the lever's call to stop the street",
    "locked": "the lock that keeps the street stopped for a train that has taken its signal",
    "approached": "the relay that sees a train coming for this route",
    "in_use": "the route lock, which holds while a signalled train is on the route",
    "time_locked": "the time lock on a route whose signal was put to red in front of a train",
    "lost_its_turn": "the stick that gives a dawdling train's turn to a lesser one",
}
_OTHERS = {
    "vacant": "the track repeater, which picks up once its circuit has stayed clear",
    "call": "the call for warning",
    "ran_last": "the stick that notes which phase had the last green",
    "green_over": "the timer of this green",
    "crossing": "the stick that is up while a train from one side alone is on the island",
    "entering": "the stick that notes the side from which a train comes",
    "second_train": "the stick that notes a second train",
    "proved_up": "the repeater of the gates' upright contacts",
    "proved_down": "the repeater of the gates' down contacts",
    "exit_proved_down": "the repeater of the exit gates' down contacts",
    "opened": "the stick that picks up when the street is first let go after a boot",
    "settled": "the timer that waits for true readings after a boot",
    "dead_space_time": "the timer that warns after a boot, for a train that is past its pair",
    "boot_lock_over": "the timer that holds every signal at red after a boot",
    "green": "the stick that holds this green",
    "yellow": "the stick that holds this yellow",
    "flashing_yellow": "the stick that holds the flashing yellow",
    "restored": "the timer that keeps the street waiting after a lever is restored",
    "acts": "the one-shot of a key, a switch or a button",
    "alarm": "the alarm's latch",
    "short_warning": "the relay that sees a through train arrive with under the minimum warning",
    "poor_shunt": "the relay that sees a train vanish from its approach and reappear",
    "stick_limit": "the time limit of a directional stick",
    "forgotten": "the time limit of a cut-out, or of a detector that stays occupied",
    "failed": "the timer of a proving contact that has opened",
    **{
        f"{gate}{way}_{fault}": f"the timer for {which} that {words} {way}"
        for gate, which in (("", "a gate"), ("exit_", "an exit gate"))
        for way in ("up", "down")
        for fault, words in (("late", "is late in coming"), ("lost", "does not stay"))
    },
}


def role(relay: Relay) -> str:
    owner, _, last = relay.name.rpartition(".")
    if not owner:
        return ""  # the site named it
    return "by_button" if last.startswith("by_") and last not in _CHARTED else last


def is_charted(relay: Relay) -> bool:
    return role(relay) in _CHARTED


def is_stick(relay: Relay) -> bool:
    return any(contact is relay and front for contact, front in contacts(relay.coil))


def purpose(relay: Relay) -> str:
    plain = "a timer" if relay.delay_ms else "a stick" if is_stick(relay) else "a relay"
    return _CHARTED.get(role(relay)) or _OTHERS.get(role(relay), plain)
