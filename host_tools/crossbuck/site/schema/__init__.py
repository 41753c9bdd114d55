"""The keys of a site file, format 1. A required key's description is the example shown for it."""

from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field, ModelWrapValidatorHandler, PrivateAttr, model_validator

from ...documents import Length, Name, OneOrMore, Speed, Table, Time, TimeOrZero, time_from
from ...errors import quoted
from ...units import is_metric
from .crossings import CrossingTable, Names
from .signalling import JunctionTable, LeverTable, LineTable, TrafficLightsTable


class CircuitTable(Table):
    length: Length = Field(description='length = "800 ft"')
    time_out: Time | None = None
    beam: bool = False


class GapTable(Table):
    between: list[Name] = Field(description='between = ["1ET", "2WT"]')
    length: Length = Field(description='length = "500 ft"')


class TimingTable(Table):
    bounce: Time = 20
    loss_of_shunt: Annotated[int, BeforeValidator(time_from(100))] = 2000
    approach_hold: Time = 10_000
    stick_limit: Time = 15 * 60_000
    key_hold: Time = 2000
    cut_out_alarm: Time = 3_600_000
    gate_late: TimeOrZero = 5000
    gate_off_position: Time = 500
    time_element: Time = 50_000
    detector_memory: Time = 30_000
    proving: Time = 500
    mains_alarm: Time = 4 * 3_600_000


class RadioTable(Table):
    buttons: Names = Field(min_length=1, description='buttons = ["talk1", "talk2"]')
    time_out: Time = 60_000


def _equation(value: object) -> object:
    return {"when": value} if isinstance(value, str) else value


class RelayTable(Table):
    when: str = Field(description='when = "WT is occupied"')
    after: Annotated[int, BeforeValidator(time_from(100))] = 0
    output: bool = False


class ClaimsTable(Table):
    never: Annotated[list[str], OneOrMore] = Field(default=[], max_length=1000)


class BoxTable(Table):
    flashes_per_minute: int = Field(default=50, ge=35, le=65)  # 49 CFR 234.217
    pull_resistors: bool = False


def _flatten(table: object, prefix: str = "") -> object:
    """TOML takes the dots in a bare key, such as main.bell, for tables inside tables."""
    if not isinstance(table, dict):
        return table
    flat: dict[str, object] = {}
    for key, value in table.items():
        if key in BoxTable.model_fields and not isinstance(value, str | dict):
            raise ValueError(f"{key} belongs under [box]. Move it.")
        inner = _flatten(value, f"{prefix}{key}.")
        if isinstance(value, dict) and isinstance(inner, dict):
            entries = inner
        else:
            entries = {prefix + key: str(value) if type(value) is int else value}
        if twice := flat.keys() & entries.keys():
            raise ValueError(f"{quoted(min(twice))} is given twice. Remove one.")
        flat |= entries
    return flat


Pins = Annotated[dict[str, str], BeforeValidator(_flatten), Field(max_length=500)]


class BoxesTable(Table):
    serves: Annotated[list[Name], OneOrMore] = Field(
        min_length=1, max_length=500, description='serves = ["13th", "14th"]'
    )
    pins: Pins | None = None
    pi_pins: Pins | None = None


class SiteFile(Table):
    format: Literal[1] = Field(description="format = 1")
    name: str | None = Field(None, max_length=200)
    max_speed: Speed = Field(description='max_speed = "20 mph"')
    timing: TimingTable = TimingTable()
    circuits: dict[Name, CircuitTable] = Field({}, max_length=2000)
    gaps: list[GapTable] = Field([], max_length=500)
    contacts: Annotated[list[Name], OneOrMore] = Field([], max_length=200)
    sun_relay: Name | None = None
    crossings: dict[Name, CrossingTable] = Field({}, max_length=200)
    traffic_lights: dict[Name, TrafficLightsTable] = Field({}, max_length=100)
    levers: dict[Name, LeverTable] = Field({}, max_length=100)
    junctions: dict[Name, JunctionTable] = Field({}, max_length=20)
    lines: dict[Name, LineTable] = Field({}, max_length=50)
    lamps: dict[Name, Names] = Field({}, max_length=200)
    indicators: dict[Name, Names] = Field({}, max_length=200)
    radios: dict[Name, RadioTable] = Field({}, max_length=20)
    relays: dict[Name, Annotated[RelayTable, BeforeValidator(_equation)]] = Field(
        {}, max_length=200
    )
    boxes: dict[Name, BoxesTable] = Field({}, max_length=200)
    claims: ClaimsTable = ClaimsTable()
    box: BoxTable = BoxTable()
    pins: Pins | None = None
    pi_pins: Pins | None = None
    _metric: bool = PrivateAttr(False)

    @model_validator(mode="wrap")
    @classmethod
    def _note_units(cls, data: Any, validate: ModelWrapValidatorHandler["SiteFile"]) -> "SiteFile":
        file = validate(data)
        file._metric = is_metric(data["max_speed"])
        return file

    @property
    def metric(self) -> bool:
        """Results are shown in the kind of unit that the site's speed is given in."""
        return self._metric
