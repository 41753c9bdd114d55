"""The keys of a crossing and of its tracks."""

from typing import Annotated, Literal

from pydantic import BeforeValidator, Field

from ...documents import Length, Name, OneOrMore, Speed, Table, Time, TimeOrZero, time_from

Names = Annotated[list[Name], OneOrMore, Field(max_length=50)]
Side = Literal["west", "east", "south", "north"]
Angle = Annotated[int, Field(ge=0, le=180)]


class PairTable(Table):
    side: Side = Field(description='side = "west"')
    a: Name = Field(description='a = "EA"')
    b: Name = Field(description='b = "EB"')
    distance: Length = Field(description='distance = "400 ft"')
    branch: Name | None = None


class SpotTable(Table):
    side: Side = Field(description='side = "west"')
    detector: Name = Field(description='detector = "W"')
    distance: Length = Field(description='distance = "50 ft"')


class PreTimerTable(Table):
    side: Side = Field(description='side = "east"')
    circuit: Name = Field(description='circuit = "RAT"')
    slow: Time = Field(description='slow = "30 s"')
    limit: Time = 5 * 60_000


class TurnoutTable(Table):
    circuit: Name = Field(description='circuit = "C"')
    lined: Literal["normal", "reverse"] = Field(description='lined = "normal"')


Turnouts = Annotated[dict[Name, TurnoutTable], Field(max_length=20)]


class TrackTable(Table):
    name: Name | None = None
    island: Name = Field(description='island = "1XT"')
    west: Names = []
    east: Names = []
    south: Names = []
    north: Names = []
    advance: Names = []
    pre_timers: Annotated[list[PreTimerTable], OneOrMore] = Field([], max_length=2)
    turnouts: Turnouts = {}
    pairs: list[PairTable] = Field([], max_length=50)
    following: Time | None = None
    spots: Annotated[list[SpotTable], OneOrMore] = Field([], max_length=2)
    key: Name | None = None
    switch_cut_outs: dict[Name, Names] = Field({}, max_length=50)
    button_cut_outs: dict[Name, Names] = Field({}, max_length=50)
    max_speed: Speed | None = None


class ExitGatesTable(Table):
    delay: Time = Field(description='delay = "4 s"')
    loop: Name | None = None


class GatesTable(Table):
    down: Time = Field(description='down = "12 s"')
    up: Time = Field(description='up = "10 s"')
    count: int = Field(1, ge=1, le=8)
    exit: ExitGatesTable | None = None
    down_output: bool = False
    minimum_pre_warning: TimeOrZero = 3000
    minimum_lead: Time = 5000
    drive: Literal["hold-clear", "motor", "servo"] = "hold-clear"
    dead_time: Annotated[int, BeforeValidator(time_from(20))] = 250
    stall: Time | None = None
    up_angle: Angle = 135
    down_angle: Angle = 45


class CrossingTable(Table):
    warning_time: Time | None = None
    minimum_warning: Time | None = None
    pre_warning: TimeOrZero = 5000
    gates: GatesTable | None = None
    lights: bool = True
    stop_sign: bool = False
    autoflag: bool = False
    indicator: bool = False
    cross_line: Names = []
    preempt: bool = False
    supervised: bool = False
    warn_on: Names = []
    width: Length | None = None
    test: Name | None = None
    reset: Name | None = None
    tracks: list[TrackTable] = Field(
        min_length=1, max_length=100, description='[[crossings.NAME.tracks]], then island = "1XT"'
    )
