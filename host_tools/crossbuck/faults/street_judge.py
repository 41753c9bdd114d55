"""Judges what the street saw by where the trains really were."""

from collections.abc import Iterator

from crossbuck_circuits.plan import Crossing, Lever

from ..units import seconds
from .moves import Move, Span
from .outcomes import (
    NUISANCE_MS,
    SLACK_MS,
    Harm,
    Outcome,
    Views,
    around,
    covers,
    spans,
    total_ms,
)
from .signal_judge import needless_stops, stopped_at
from .subjects import Subject


def warning_of(crossing: Crossing, views: Views) -> list[Span]:
    devices = map(crossing.signal, ("lights", "preempt", "stop_sign", "autoflag"))
    return spans(views, next(device for device in devices if device in views[0][1]), "on")


class CrossingJudge:
    def __init__(self, subject: Subject, crossing: Crossing, move: Move, usual: Views) -> None:
        """`usual` is the move with no fault."""
        self._crossing, self._move = crossing, move
        self._usual_ms = total_ms(warning_of(crossing, usual), move.end_ms)
        self._arrivals = [
            (track.name, span, move.run_at(span[0]).timed)
            for track in crossing.tracks
            for span in move.occupied.get(track.island.name, ())
        ]
        lead_ms = crossing.gates.minimum_lead_ms if crossing.gates else 0
        self._barriers = [(gate, "down", lead_ms) for gate in crossing.gate_positions]
        for lights in subject.box.plan.traffic_lights:
            if crossing.name in lights.preempted_by:
                running = lights.dwell, lights.clearance and lights.clearance.signal
                self._barriers += [
                    (p.signal, "red", 0) for p in lights.phases if p.signal not in running
                ]
        # No rule says when an exit gate must be down, so it is held to what it usually does.
        if (gate := crossing.signal("exit_gate_position")) in usual[0][1]:
            down = spans(usual, gate, "down")
            if all(covers(down, *span) for _, span, timed in self._arrivals if timed):
                self._barriers.append((gate, "down", 0))

    def __call__(self, views: Views) -> list[Harm]:
        warning = warning_of(self._crossing, views)
        harms = [harm for each in self._arrivals for harm in self._arrival(views, warning, *each)]
        extra_ms = total_ms(warning, self._move.end_ms) - self._usual_ms
        if extra_ms > NUISANCE_MS:
            harms.append(Harm(Outcome.FALSE_ACTIVATION, "it warns for longer than the trains need"))
        return harms

    def _arrival(
        self, views: Views, warning: list[Span], track: str, span: Span, timed: bool
    ) -> Iterator[Harm]:
        crossing, (at_ms, until_ms) = self._crossing, span
        began_ms, ended_ms = around(warning, at_ms) or (at_ms, at_ms)
        if ended_ms < until_ms:
            what = "there is no warning with a train on the island"
            yield Harm(Outcome.ACTIVATION_FAILURE, what, (ended_ms, until_ms))
        if not timed:
            return
        for outcome, owed_ms in (
            (Outcome.ACTIVATION_FAILURE, crossing.minimum_warning_ms or crossing.warning_ms),
            (Outcome.PARTIAL_ACTIVATION, crossing.warning_ms),
        ):
            if at_ms - began_ms < owed_ms - SLACK_MS:
                what = f"a train gets {seconds(at_ms - began_ms)} of warning"
                yield Harm(outcome, what, (at_ms - owed_ms, began_ms), track)
                return
        for signal, value, lead_ms in self._barriers:
            if not covers(spans(views, signal, value), at_ms - lead_ms, until_ms):
                what = f"{signal} is not {value} for a train"
                yield Harm(Outcome.PARTIAL_ACTIVATION, what, (at_ms - lead_ms, until_ms))
                return


class LeverJudge:
    def __init__(self, subject: Subject, lever: Lever, move: Move, usual: Views) -> None:
        self._lever, self._move, self._usual = lever, move, usual
        self._crossings = [each for each in subject.crossings if each.name in lever.crossings]
        self._phases = [
            phase.signal
            for lights in subject.box.plan.traffic_lights
            if lights.name in lever.lights
            for phase in lights.phases
        ]

    def _stops(self, views: Views) -> list[list[Span]]:
        """When each thing that the lever stops is stopped."""
        stops = [spans(views, phase, "red") for phase in self._phases]
        return stops + [warning_of(crossing, views) for crossing in self._crossings]

    def __call__(self, views: Views) -> list[Harm]:
        move, stops = self._move, self._stops(views)
        end_ms = stopped_at(move, views)
        harms = needless_stops(move, views, self._usual)
        for green in spans(views, self._lever.signal.name, "green"):
            span = green[0], min(green[1], move.end_ms)
            if not all(covers(stop, *span) for stop in stops):
                what = f"{self._lever.signal.name} is green with the street not stopped"
                harms.append(Harm(Outcome.FALSE_PROCEED, what, span))
        for passage in move.passages:
            span = passage.at_ms, passage.until_ms
            if passage.at_ms < end_ms and not all(covers(stop, *span) for stop in stops):
                what = "the street is let go with a signalled train on it"
                harms.append(Harm(Outcome.ACTIVATION_FAILURE, what, span))
        # A cycle of lights is red half the time anyway, so the last moment is what tells.
        if all(around(stop, move.end_ms - NUISANCE_MS) for stop in stops) and all(
            stop[-1][1] > move.end_ms and stop[-1][0] <= move.passages[-1].until_ms
            for stop in stops
        ):
            harms.append(Harm(Outcome.FALSE_ACTIVATION, "the street stays stopped with no train"))
        return harms
