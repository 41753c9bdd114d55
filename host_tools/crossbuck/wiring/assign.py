"""Gives each terminal a pin: first those that the site names, then the rest."""

import json
from collections.abc import Iterable
from dataclasses import dataclass

from ..documents import BadKey, refusal
from ..errors import suggest
from ..site.loader import Installation
from .boards import EXPANDER_PINS, Board, Pin
from .terminals import BUS, SCL, SDA, Terminal, terminals


@dataclass(frozen=True)
class PinPlan:
    board: Board
    terminals: list[Terminal]
    pins: dict[str, Pin | None]  # by terminal
    chosen: frozenset[str]  # the terminals whose pins the site names
    box: str | None = None

    @property
    def table(self) -> str:
        """Where the site gives these pins."""
        return (
            f"boxes.{json.dumps(self.box, ensure_ascii=False)}.{self.board.table}"
            if self.box
            else self.board.table
        )

    def names(self) -> dict[str, str]:
        """As a site file would give it."""
        pins = {terminal.name: self.pins[terminal.name] for terminal in self.terminals}
        return {name: self.board.name(pin) if pin else "none" for name, pin in pins.items()}


def plan_pins(site: Installation, board: Board) -> PinPlan:
    try:
        return _Planner(site, board).plan()
    except BadKey as error:
        box = ("boxes", site.box_name) if site.box_name else ()
        raise refusal(site.path, (*box, *error.key), str(error)) from None


def i2c_unit(sda: int, scl: int) -> int | None:
    """Which of a Pico's two I2C units has these pins."""
    return sda // 2 % 2 if sda % 2 == 0 and scl % 4 == sda % 4 + 1 else None


class _Planner:
    def __init__(self, site: Installation, board: Board) -> None:
        self._site = site
        self._board = board
        self._terminals = terminals(site)
        self._servos = {terminal.name for terminal in self._terminals if terminal.servo}
        self._pins: dict[str, Pin | None] = {}
        self._users: dict[int, str] = {}

    def plan(self) -> PinPlan:
        board = self._board
        file = self._site.file
        if getattr(file, board.table) is None and (file.pins or file.pi_pins):
            raise BadKey(
                ("pins" if file.pins else "pi_pins",),
                f"these are another board's pins. For a {board.title}, add a [{board.table}]"
                " table. It may be empty.",
            )
        given: dict[str, str] = getattr(file, board.table) or {}
        known = {t.name: t for t in (*self._terminals, *(BUS if board.expanders else ()))}
        for name, text in given.items():
            if name not in known:
                fix = suggest(name, known)
                if name.endswith((".gate", ".servo", ".motor_up", ".motor_down")):
                    fix = f"A gate's terminals depend on its drive. {fix}"
                raise self._bad(name, f"this site has no such terminal. {fix}")
            self._take_named(known[name], text)
        for name, number in board.usual.items():
            if name not in self._pins:
                self._take_first(known[name], [number])

        needy = [t for t in self._terminals if t.name not in self._pins and not t.spare]
        expanded = board.expanders and (
            len(needy) > len(board.header.keys() - self._users.keys())
            or any(number in EXPANDER_PINS for number in self._users)
        )
        if expanded:
            self._terminals += BUS
            self._wire_bus()
        elif unused := [terminal.name for terminal in BUS if terminal.name in given]:
            raise self._bad(unused[0], "nothing is on an expander. Remove this.")
        self._take_the_rest(expanded)
        self._check_lamps()
        return PinPlan(board, self._terminals, self._pins, frozenset(given), self._site.box_name)

    def _bad(self, name: str, message: str) -> BadKey:
        return BadKey((self._board.table, name), message)

    def _objection(self, terminal: Terminal, pin: Pin) -> str | None:
        name = self._board.name(Pin(pin.number))
        if pin.number in self._users:
            return f"{self._users[pin.number]} is on {name} too. Give each a pin of its own."
        twin = self._users.get(pin.number ^ 16, "")
        if self._board.expanders and terminal.servo and twin in self._servos:
            return f"{name} shares a PWM channel with the pin of {twin}. Use another."
        return self._board.objection(terminal, pin)

    def _take(self, terminal: Terminal, pin: Pin | None) -> None:
        self._pins[terminal.name] = pin
        if pin:
            self._users[pin.number] = terminal.name

    def _take_named(self, terminal: Terminal, text: str) -> None:
        try:
            pin = self._board.read(text)
        except ValueError as error:
            raise self._bad(terminal.name, str(error)) from None
        if pin is None and not terminal.optional:
            raise self._bad(
                terminal.name,
                "the box cannot work without this. Give it a pin, or take it out of the site.",
            )
        if pin and (objection := self._objection(terminal, pin)):
            raise self._bad(terminal.name, objection)
        if pin and pin.inverted and not self._site.file.box.pull_resistors:
            hazard = "it is fed while the board resets" if terminal.is_output else "it can float on"
            rail = "3.3 V" if terminal.is_output else "ground"
            raise self._bad(
                terminal.name,
                f"an inverted pin needs a resistor of its own, or {hazard}. Fit 4.7 kΩ to {rail},"
                " then set pull_resistors = true under [box].",
            )
        self._take(terminal, pin)

    def _take_first(self, terminal: Terminal, numbers: Iterable[int]) -> bool:
        for number in numbers:
            if not self._objection(terminal, Pin(number)):
                self._take(terminal, Pin(number))
                return True
        return False

    def _wire_bus(self) -> None:
        free = sorted(self._board.header.keys() - self._users.keys(), reverse=True)
        sdas, scls = ([p.number] if (p := self._pins.get(name)) else free for name in (SDA, SCL))
        pairs = [(sda, scl) for sda in sdas for scl in scls if i2c_unit(sda, scl) is not None]
        if not pairs:
            raise self._bad(
                SDA,
                f"the expanders need {SDA} and {SCL} on one I2C unit. Give them an even pin"
                " and the next, such as GP20 and GP21.",
            )
        for terminal, number in zip(BUS, min(pairs, key=lambda p: abs(p[1] - p[0] - 1))):  # noqa: B905
            self._take(terminal, Pin(number))

    def _take_the_rest(self, expanded: bool) -> None:
        board = self._board
        rising = sorted(board.header.keys() - board.awkward)
        overflow = EXPANDER_PINS if expanded else ()
        for terminal in sorted(self._terminals, key=lambda t: _urgency(t, expanded)):
            own = rising[::-1] if terminal.is_output else rising
            choices = [*own, *sorted(board.awkward), *overflow]
            if terminal.name in self._pins or self._take_first(terminal, choices):
                continue
            if not terminal.spare:
                others = "" if terminal.direct or not expanded else " or its expanders"
                raise self._bad(
                    terminal.name,
                    f"no pin of a {board.title}{others} is left for this. Set what you do not"
                    ' wire to "none", or split the site between boxes.',
                )
            self._take(terminal, None)

    def _check_lamps(self) -> None:
        flashers = 0
        for crossing in self._site.plan.crossings:
            if not crossing.lights:
                continue
            names = [crossing.signal(device) for device in ("lamp_left", "lamp_right", "lights")]
            left, right, steady = (self._pins.get(name) for name in names)
            if (left and left.inverted) != (right and right.inverted):
                message = f"this and {names[0]} must be alike: both wired, with one polarity."
                raise self._bad(names[1], message)
            if not left and not steady:
                raise self._bad(names[2], "the crossing would have no lights. Give this a pin.")
            flashers += bool(left)
            if flashers > (self._board.most_flashers or flashers):
                raise self._bad(
                    names[0],
                    f"a {self._board.title} flashes {flashers - 1} crossings at most. Set its"
                    f' lamps to "none", and work a flasher of its own from {names[2]}.',
                )


def _urgency(terminal: Terminal, expanded: bool) -> int:
    """The board's own pins answer an edge at once, so they go to whatever warns."""
    if terminal.spare:
        return 4
    if terminal.direct:
        return 0
    if terminal.is_output:
        return 3 if expanded and terminal.minor else 1
    return 2
