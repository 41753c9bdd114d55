"""Turns a site file's tables into a plan, and refuses one that contradicts itself."""

import unicodedata
from collections.abc import Sequence

from crossbuck_circuits import plan

from ...documents import BadKey
from ...errors import suggest
from ...units import setting
from ..schema import GapTable, RadioTable, SiteFile, TimingTable
from .crossings import read_crossing
from .names import BUILT_IN, Register
from .railway import read_junction, read_line, refuse_shared_track
from .special import add_special
from .streets import read_lever, read_lights


def to_plan(file: SiteFile, default_name: str) -> plan.Site:
    name = file.name or default_name
    if any(unicodedata.category(character) in ("Cc", "Zl", "Zp") for character in name):
        raise BadKey(("name",), "this must be one line of text. Remove the control characters.")
    names = Register(file)
    for contact in file.contacts:
        names.input(("contacts",), contact, "contact")
    if file.sun_relay:
        names.own(("sun_relay",), file.sun_relay, "sun relay")
        names.own(("sun_relay",), "lamp_level", BUILT_IN)

    junctions = tuple(read_junction(names, *item) for item in file.junctions.items())
    refuse_shared_track(junctions)
    crossings = tuple(read_crossing(names, *item) for item in file.crossings.items())
    lights = tuple(read_lights(names, *item) for item in file.traffic_lights.items())
    site = plan.Site(
        name=name,
        timing=_timing(file.timing),
        circuits=tuple(names.circuits.values()),
        crossings=crossings,
        traffic_lights=lights,
        levers=tuple(read_lever(names, *item, lights) for item in file.levers.items()),
        junctions=junctions,
        lines=tuple(read_line(names, *item) for item in file.lines.items()),
        repeaters=tuple(
            _repeater(names, table, *item)
            for table in ("lamps", "indicators")
            for item in getattr(file, table).items()
        ),
        radios=tuple(_radio(names, *item) for item in file.radios.items()),
        contacts=tuple(names.of_kind("contact")),
        rod_switches=tuple(
            s for j in file.junctions.values() if j.rod_contacts for s in j.switches
        ),
        sun_relay=file.sun_relay,
        gaps=tuple(_gap(names, *item) for item in enumerate(file.gaps)),
    )
    site = add_special(names, site)
    if not site.parts:
        message = "this key is missing, and the site has nothing else to work."
        raise BadKey(("crossings",), f"{message} Add it, as: [crossings.NAME]")
    return site


def _gap(names: Register, number: int, table: GapTable) -> plan.Gap:
    key = ("gaps", number, "between")
    if len(table.between) != 2:
        raise BadKey(key, "name two circuits: the one to the west or south, and then the other.")
    first, second = names.row(key, table.between, [])
    return plan.Gap(first, second, table.length)


def _repeater(names: Register, table: str, name: str, shown: Sequence[str]) -> plan.Repeater:
    key, contacts = (table, name), names.of_kind("contact")
    if not shown:
        raise BadKey(key, "this is empty. Name the circuits or contacts that it shows.")
    for source in shown:
        if source not in names.circuits and source not in contacts:
            fix = suggest(source, [*names.circuits, *contacts])
            raise BadKey(key, f"{source} is in neither [circuits] nor contacts. {fix}")
    return plan.Repeater(
        name=names.own(key, name, table.removesuffix("s")),
        circuits=tuple(names.circuit(key, source) for source in shown if source in names.circuits),
        contacts=tuple(source for source in shown if source in contacts),
        fails_on=table == "indicators",
    )


def _radio(names: Register, name: str, table: RadioTable) -> plan.Radio:
    key = ("radios", name)
    buttons = (
        names.input((*key, "buttons"), b, "push button") for b in dict.fromkeys(table.buttons)
    )
    return plan.Radio(names.own(key, name, "radio"), tuple(buttons), table.time_out)


def _timing(table: TimingTable) -> plan.Timing:
    if table.approach_hold < table.loss_of_shunt:
        raise BadKey(
            ("timing", "approach_hold"),
            f"this includes loss_of_shunt. Make it at least {setting(table.loss_of_shunt)}.",
        )
    if table.bounce > min(table.loss_of_shunt, 1000):
        raise BadKey(("timing", "bounce"), "keep this within loss_of_shunt, and 1 s at most.")
    if table.gate_late > 3_600_000:
        raise BadKey(("timing", "gate_late"), "keep this to 1 h at most.")
    return plan.Timing(**{f"{name}_ms": value for name, value in table})
