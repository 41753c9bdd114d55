"""Checks a site's design on paper: what a train at top speed would get, and the gate times."""

import math
from dataclasses import dataclass, field

from crossbuck_circuits.plan import Approach, Crossing, Gates, Site, Track, leaves

from ..errors import listed
from ..rules.findings import GATE_DELAY_MS, GATE_LEAD_MS, GATE_RISE_MS
from ..units import FOOT_M, seconds, setting, show_length, show_speed
from .design_signalling import check_signalling
from .reader.crossings import MINIMUM_WARNING_MS


@dataclass(frozen=True)
class Run:
    """One way for a train to come at the street, at the fastest that it can."""

    crossing: str
    track: str
    side: str
    after_time_out: str | None  # the section that has been cut out, or that a pre-timer skips
    distance_m: float
    speed_mps: float
    warning_ms: int
    required_ms: int
    gates_down_ms: int | None  # before the train; negative if the train is first
    ok: bool


@dataclass
class Design:
    runs: list[Run] = field(default_factory=list)
    faults: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


def check_design(site: Site, metric: bool) -> Design:
    checker = _DesignChecker(site, metric)
    for crossing in site.crossings:
        checker.crossing(crossing)
    checker.unused_circuits()
    check_signalling(site, checker.design.faults.append, checker.design.notes.append)
    return checker.design


class _DesignChecker:
    def __init__(self, site: Site, metric: bool) -> None:
        self.design = Design()
        self._site = site
        self._metric = metric

    def crossing(self, crossing: Crossing) -> None:
        name, gates = crossing.name, crossing.gates
        fault, note = self.design.faults.append, self.design.notes.append
        if crossing.warning_ms < crossing.minimum_warning_ms:
            fault(
                f"{name}: warning_time is {setting(crossing.warning_ms)}, under the minimum of"
                f" {setting(crossing.minimum_warning_ms)} (49 CFR 234.225). Raise it."
                " On a layout or a ride-on railway, you may lower minimum_warning instead."
            )
        if crossing.lights and crossing.minimum_warning_ms < MINIMUM_WARNING_MS:
            note(f"{name}: minimum_warning is under 20 s, which does not suit a public road.")
        if gates:
            self._gates(name, gates)
        if crossing.width_m:
            extra_s = math.ceil(max(0, round(crossing.width_m / FOOT_M, 6) - 35) / 10)
            if crossing.warning_ms < (advised_ms := MINIMUM_WARNING_MS + 1000 * extra_s):
                note(
                    f"{name}: AREMA practice advises {setting(advised_ms)} or more for this width."
                )
        for track in crossing.tracks:
            self._track(crossing, track)

    def _gates(self, name: str, gates: Gates) -> None:
        fault, note = self.design.faults.append, self.design.notes.append
        if gates.pre_warning_ms < gates.minimum_pre_warning_ms:
            fault(
                f"{name}: pre_warning is {setting(gates.pre_warning_ms)}. Gates may start down no"
                f" sooner than {setting(gates.minimum_pre_warning_ms)} after the lights"
                " (49 CFR 234.223). Raise it."
            )
        if gates.minimum_pre_warning_ms < GATE_DELAY_MS or gates.minimum_lead_ms < GATE_LEAD_MS:
            note(
                f"{name}: the gates' minimum times are scaled down, and do not suit a public road."
            )
        if gates.up_ms > GATE_RISE_MS:
            fault(
                f"{name}: the gates take {setting(gates.up_ms)} to rise."
                " The most is 12 s (MUTCD part 8)."
            )

    def _track(self, crossing: Crossing, track: Track) -> None:
        where, note = f"{crossing.name}, track {track.name}", self.design.notes.append
        for approach in track.approaches:
            self._approach(crossing, track, approach)
        if track.pairs:
            self._pairs(crossing, track)
        if track.spots:
            self._spots(crossing, track)
        blind = [end for end in track.ends if end not in track.entrances]
        if blind:
            origin = f" from the {blind[0]}" if track.entrances else ""
            note(
                f"{where}: a train{origin} starts the warning only at the island,"
                " and must wait there."
            )
        if len(track.approaches) == 1:
            note(
                f"{where}: with one approach there is no stick,"
                " so a train that leaves by it keeps the warning."
            )

    def _approach(self, crossing: Crossing, track: Track, approach: Approach) -> None:
        top_mps = track.max_speed_mps
        warning_m = sum(section.length_m for section in approach.warning_sections)
        self._run(crossing, track, approach.side, warning_m, top_mps)
        nearer_m = 0.0
        for section in approach.warning_sections:
            # A faster train reaches the next section before the time has run.
            timed = [(section, section.time_out_ms)] if section.time_out_ms else []
            if approach.pre_timer and section == approach.sections[-1]:
                timed.append((approach.pre_timer.circuit, approach.pre_timer.slow_ms))
            for circuit, time_ms in timed:
                speed_mps = min(top_mps, circuit.length_m / (time_ms / 1000))
                self._run(crossing, track, approach.side, nearer_m, speed_mps, circuit.name)
                if nearer_m and speed_mps < top_mps:
                    self.design.notes.append(
                        f"{crossing.name}, track {track.name}: a train that {circuit.name} timed"
                        f" out would get {seconds(nearer_m / top_mps * 1000)} if it then sped up to"
                        f" {show_speed(top_mps, self._metric)}. Crews must restart slowly."
                    )
            nearer_m += section.length_m

    def _pairs(self, crossing: Crossing, track: Track) -> None:
        where, element_ms = (
            f"{crossing.name}, track {track.name}",
            self._site.timing.time_element_ms,
        )
        run_ms = max(
            self._run(crossing, track, pair.side, pair.distance_m, track.max_speed_mps)
            for pair in track.pairs
        )
        if element_ms <= run_ms:
            self.design.faults.append(
                f"{where}: the time element of {setting(element_ms)} would end the warning before"
                f" a train at top speed arrives. Make it more than {seconds(run_ms)}."
            )
        if track.following_ms < run_ms // 1000 * 1000:
            self.design.faults.append(
                f"{where}: with following = {setting(track.following_ms)}, a second train could be"
                f" taken for the first. Make it {run_ms // 1000} s or more."
            )
        slowest_mps = max(pair.distance_m for pair in track.pairs) / (element_ms / 1000)
        self.design.notes.append(
            f"{where}: a short train under {show_speed(slowest_mps, self._metric)} outlasts the"
            " time element, and starts the warning again only at the island."
        )

    def _spots(self, crossing: Crossing, track: Track) -> None:
        where, memory_ms = (
            f"{crossing.name}, track {track.name}",
            self._site.timing.detector_memory_ms,
        )
        run_ms = max(
            self._run(crossing, track, spot.side, spot.distance_m, track.max_speed_mps)
            for spot in track.spots
        )
        if memory_ms <= run_ms:
            self.design.faults.append(
                f"{where}: a detector_memory of {setting(memory_ms)} would end the warning before"
                f" a train at top speed arrives. Make it more than {seconds(run_ms)}."
            )
        slowest_mps = max(spot.distance_m for spot in track.spots) / (memory_ms / 1000)
        self.design.notes.append(
            f"{where}: a short train under {show_speed(slowest_mps, self._metric)} is forgotten,"
            " and starts the warning again only at the island."
        )

    def _run(
        self,
        crossing: Crossing,
        track: Track,
        side: str,
        distance_m: float,
        speed_mps: float,
        timed_out: str | None = None,
    ) -> int:
        warning_ms = round(distance_m / speed_mps * 1000)
        required_ms = needed_ms = max(crossing.warning_ms, crossing.minimum_warning_ms)
        down_ms, late = None, ""
        if gates := crossing.gates:
            lowering_ms = gates.pre_warning_ms + gates.down_ms
            down_ms = warning_ms - lowering_ms
            exit_ms = gates.exit.delay_ms if gates.exit else 0
            needed_ms = max(needed_ms, lowering_ms + max(gates.minimum_lead_ms, exit_ms))
            late = f"the gates have been down for {setting(gates.minimum_lead_ms)} (49 CFR 234.223)"
            late = late if down_ms < gates.minimum_lead_ms else "the exit gates are down"
        ok = warning_ms >= needed_ms
        self.design.runs.append(
            Run(
                crossing.name,
                track.name,
                side,
                timed_out,
                distance_m,
                speed_mps,
                warning_ms,
                required_ms,
                down_ms,
                ok,
            )
        )
        if ok:
            return warning_ms

        if warning_ms < required_ms:
            cause = f"gets {seconds(warning_ms)} of warning, and is owed {setting(required_ms)}"
        else:
            cause = f"arrives before {late}"
        unit_m = 1 if self._metric else FOOT_M
        needed = show_length(
            math.ceil(speed_mps * needed_ms / 1000 / unit_m) * unit_m, self._metric
        )
        if timed_out:
            train = f"a train that {timed_out} timed out"
            fix = f"It needs {needed} of circuits nearer the street, or a longer time."
        else:
            train = f"a train at {show_speed(speed_mps, self._metric)}"
            fix = f"Lengthen the approach to {needed}, or lower max_speed."
        self.design.faults.append(
            f"{crossing.name}, track {track.name}, from the {side}: {train} {cause}. {fix}"
        )
        return warning_ms

    def unused_circuits(self) -> None:
        used = set(leaves(self._site.parts))
        if unused := [circuit.name for circuit in self._site.circuits if circuit.name not in used]:
            self.design.notes.append(
                f"No track names {listed(unused, 'or')}, so a train there starts no warning."
            )
