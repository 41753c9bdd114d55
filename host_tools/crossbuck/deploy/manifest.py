"""What a box last ran. An edit to a site can shift its assigned pins, and wires do not move."""

import json

from crossbox import VERSION

from ..errors import Refusal, listed
from ..site.loader import Installation
from ..wiring.assign import PinPlan


def manifest(site: Installation, plan: PinPlan) -> bytes:
    return json.dumps({"firmware": VERSION, "site": site.digest, "pins": plan.names()}).encode()


def refuse_moved_pins(box: str, stored: bytes | None, plan: PinPlan) -> None:
    try:
        before = dict(json.loads(stored or b"")["pins"])
    except (TypeError, ValueError, KeyError):
        return
    users = {str(pin).lstrip("!"): name for name, pin in before.items() if pin != "none"}
    moved = []
    for name, pin in plan.names().items():
        old = before.get(name, "none")
        if name in plan.chosen or pin == old:
            continue
        if old != "none":
            moved.append(f"{name} from {old} to {pin}")
        elif pin in users:
            moved.append(f"{name} onto the {pin} of {users[pin]}")
    if moved:
        raise Refusal(
            f"{box}: this would move {listed(moved, 'and', 3)}. If the box is wired, give its pins"
            f" under [{plan.table}] in the site. Otherwise add --rewire."
        )
