"""A site as plain data, already checked. It holds no logic, so the rule checker may read it.

A field that is added to a released class takes a default, so that older sites keep their digests.
"""

from .crossings import (
    Approach,
    Crossing,
    ExitGates,
    Gates,
    Pair,
    PreTimer,
    Spot,
    Track,
)
from .railway import (
    OPPOSITE,
    RANKS,
    Block,
    Circuit,
    Gap,
    HomeSignal,
    Junction,
    Line,
    RailSignal,
    Route,
    Turnout,
)
from .site import Is, Joined, Part, Radio, Repeater, Site, SpecialRelay, Timing, leaves
from .streets import Lever, Phase, TrackClearance, TrafficLights

__all__ = [
    "OPPOSITE",
    "RANKS",
    "Approach",
    "Block",
    "Circuit",
    "Crossing",
    "ExitGates",
    "Gap",
    "Gates",
    "HomeSignal",
    "Is",
    "Joined",
    "Junction",
    "Lever",
    "Line",
    "Pair",
    "Part",
    "Phase",
    "PreTimer",
    "Radio",
    "RailSignal",
    "Repeater",
    "Route",
    "Site",
    "SpecialRelay",
    "Spot",
    "Timing",
    "Track",
    "TrackClearance",
    "TrafficLights",
    "Turnout",
    "leaves",
]
