"""Moves over a crossing: through trains, and a use of each thing that can mask a circuit."""

from collections.abc import Iterator
from dataclasses import replace

from crossbuck_circuits.plan import OPPOSITE, Approach, Circuit, Crossing, Track

from ..simulation.route import Route, route
from ..simulation.train import Train
from .moves import MARGIN_S, THROW_S, Move, Script, run_to, unlined
from .subjects import Subject


def crossing_moves(subject: Subject, crossing: Crossing) -> Iterator[Move]:
    for track in crossing.tracks:
        yield from _TrackMoves(subject, crossing, track).moves()


class _TrackMoves:
    def __init__(self, subject: Subject, crossing: Crossing, track: Track) -> None:
        self._subject, self._crossing, self._track = subject, crossing, track
        self._site = replace(subject.box.plan, crossings=(crossing,))
        timing, gates = self._site.timing, crossing.gates
        rise_ms = gates.up_ms if gates else 0
        self._open_s = (timing.loss_of_shunt_ms + timing.approach_hold_ms + rise_ms) / 1000
        closing_ms = gates.pre_warning_ms + gates.down_ms + gates.minimum_lead_ms if gates else 0
        self._owed_s = max(crossing.warning_ms, crossing.minimum_warning_ms, closing_ms) / 1000 + 1

    def moves(self) -> Iterator[Move]:
        track = self._track
        starts = [(side, None) for side in track.ends]
        for side, branch in (*starts, *((p.side, p.branch) for p in track.pairs if p.branch)):
            origin = f"the {branch or side}"
            for then, second in (("follows", side), ("comes the other way", OPPOSITE[side])):
                script = self._script()
                self._through(script, side, branch)
                script.no_more_faults()
                self._through(script, second, branch if second == side else None)
                yield self._move(script, f"a train from {origin}, and another {then}")
            if track.pairs or track.spots:
                yield from self._dawdler(side, branch)
        for approach in track.approaches:
            for section in approach.sections:
                for control in self._cut_outs(approach, section):
                    yield self._cut_out(approach, section, control, backs_out=False)
                    yield self._cut_out(approach, section, control, backs_out=True)
            if approach.pre_timer:
                yield self._slow_train(approach)
            yield from self._push_backs(approach)

    def _script(self) -> Script:
        """Its first step is long enough for a circuit that fails in it to be timed out."""
        approaches = self._track.approaches
        times_ms = [s.time_out_ms or 0 for approach in approaches for s in approach.sections]
        times_ms += [each.pre_timer.slow_ms for each in approaches if each.pre_timer]
        times_ms += [self._site.timing.time_element_ms] if self._track.pairs else []
        return Script(self._subject, self._open_s, max(times_ms, default=0) / 1000)

    def _move(self, script: Script, what: str) -> Move:
        return script.move(f"{self._crossing.name}, track {self._track.name}: {what}")

    def _route(self, side: str, branch: str | None = None) -> Route:
        return route(self._site, self._track, side, branch)

    def _through(self, script: Script, side: str, branch: str | None = None) -> None:
        track = self._track
        pairs = [pair for pair in track.pairs if (pair.side, pair.branch) == (side, branch)]
        announced = bool(pairs) if track.pairs else side in track.entrances
        train = script.train(self._route(side, branch), track.max_speed_mps)
        script.leave(train, timed=announced)

    def _dawdler(self, side: str, branch: str | None) -> Iterator[Move]:
        """Where a train is only remembered, one that takes most of the time allowed."""
        track, timing = self._track, self._site.timing
        allowed_s = (timing.time_element_ms if track.pairs else timing.detector_memory_ms) / 1000
        line = self._route(side, branch)
        if 0 < (speed_mps := -line.start_m / (0.8 * allowed_s)) < track.max_speed_mps:
            script = self._script()
            script.marks_s.append(script.now_s + 0.65 * allowed_s)  # shortly before the island
            script.leave(script.train(line, speed_mps))
            yield self._move(script, f"a slow train from the {branch or side}")

    def _cut_outs(self, approach: Approach, section: Circuit) -> Iterator[tuple[str, str]]:
        track = self._track
        if track.key and section is approach.sections[0]:
            yield "key", track.key
        yield from (("switch", s) for s, name in track.switch_cut_outs if name == section.name)
        yield from (("button", b) for b, name in track.button_cut_outs if name == section.name)
        if section.time_out_ms:
            yield "time-out", section.name

    def _cut_out(
        self, approach: Approach, section: Circuit, control: tuple[str, str], backs_out: bool
    ) -> Move:
        script, (kind, name) = self._script(), control
        train = script.train(self._route(approach.side), self._track.max_speed_mps)
        inner_m = sum(s.length_m for s in approach.sections[: approach.sections.index(section)])
        run_to(train, -inner_m - section.length_m / 2)
        train.wait(self._owed_s)
        if kind == "time-out":
            train.wait((section.time_out_ms or 0) / 1000)
            self._creep(train, inner_m)
        elif kind == "switch":
            script.throw(train.time_s, name, "reverse")
            script.throw(train.time_s + THROW_S + MARGIN_S, name, "normal")
        else:
            script.work(train.time_s, name, "on")
            if kind == "key":
                script.work(train.time_s + self._site.timing.key_hold_ms / 1000 + 1, name, "off")
                train.wait(self._site.timing.key_hold_ms / 1000)
        train.wait(self._open_s + 2 * THROW_S + 2 * MARGIN_S)
        train.forward = not backs_out
        script.leave(train, timed=kind == "time-out" and inner_m > 0)
        script.no_more_faults()
        self._through(script, approach.side)
        used = {"time-out": "its time-out", "button": f"{name}, which is left on"}.get(kind, name)
        return self._move(
            script,
            f"a train stands in {section.name}, is cut out by {used},"
            f" and {'backs out' if backs_out else 'goes on'}; then a through train",
        )

    def _creep(self, train: Train, inner_m: float) -> None:
        """Slow enough for the sections that are left to give the whole warning."""
        if inner_m:
            train.speed_mps = min(train.speed_mps, inner_m / self._owed_s)

    def _slow_train(self, approach: Approach) -> Move:
        assert approach.pre_timer
        script, timer = self._script(), approach.pre_timer
        timed_s = min(timer.slow_ms * 1.2, (timer.slow_ms + timer.limit_ms) / 2) / 1000
        speed_mps = min(self._track.max_speed_mps, timer.circuit.length_m / timed_s)
        train = script.train(self._route(approach.side), speed_mps)
        train.run(timer.circuit.length_m)
        inner_m = sum(section.length_m for section in approach.sections[:-1])
        self._creep(train, inner_m)
        script.leave(train, timed=inner_m > 0)
        script.no_more_faults()
        self._through(script, approach.side)
        return self._move(script, f"a slow train over {timer.circuit.name}; then a fast one")

    def _push_backs(self, approach: Approach) -> Iterator[Move]:
        """An engine pulls out over a turnout, and pushes back up the other lead."""
        side = OPPOSITE[approach.side]
        for turnout in approach.turnouts:
            for other in self._crossing.tracks:
                leads = [t for each in other.approaches for t in each.turnouts]
                if side not in other.ends or replace(turnout, lined=turnout.away) not in leads:
                    continue
                out = self._route(side)
                if (back := route(self._site, other, side).joined_to(out)) is None:
                    continue
                script = self._script()
                for switch, position in out.thrown:
                    script.throw(script.now_s - 2 * MARGIN_S, switch, position)
                train = script.train(unlined(out), self._track.max_speed_mps)
                shared = approach.sections[turnout.place]
                span = next(span for span in out.spans if span.circuit == shared.name)
                run_to(train, span.start_m + train.length_m + min(1, shared.length_m / 10))
                train.wait(self._open_s + MARGIN_S)
                script.throw(train.time_s, turnout.switch, turnout.away)
                train.wait(THROW_S + self._owed_s)
                train.route, train.forward = back, False
                script.leave(train, timed=side in self._track.entrances)
                what = f"an engine pulls over {turnout.switch}, and pushes back up {other.name}"
                yield self._move(script, what)
