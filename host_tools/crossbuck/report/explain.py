"""Answers a question about an output in plain words, with the relays' equations."""

from collections.abc import Iterator

from crossbuck_circuits.network import Input, Relay, contacts
from crossbuck_circuits.plan import Track

from ..compiler.equations import WORDS
from ..errors import listed
from ..rules.findings import Movement
from ..signal_table import POWER
from ..units import seconds, setting
from .causes import Causes, Chain
from .markup import code, instant, lasting, text
from .questions import Question
from .relays import Contact, Moment
from .roles import is_stick, purpose, role
from .speed import implied_speed
from .study import Study

_MOST_CAUSES = 3
_MEMORIES = ("hold", "stick", "remembered")
_FORGOTTEN_WITHIN_MS = 600_000  # a train that was lost longer ago is taken for another


class Answer:
    def __init__(self, study: Study, question: Question) -> None:
        self._history, self._question = study.history, question
        self._room = room = study.room(question.output)
        self._signal = signal = room.box.network.signals[question.output]
        wires = room.box.network.outputs[signal.first_wire :][: len(signal.kind.wires)]
        self._feeds = [wire.relay for wire in wires]
        self._latched = wires[0].latched
        self._shown = self._history.signals[question.output].at(question.time_ms)
        # A box on its own clock acts a little before or after the logic, and is not wrong for that.
        near = [room.moments[time_ms] for time_ms in question.times_ms(study.tolerance_ms)]
        self._moment = next((each for each in near if self._due(each) == self._shown), near[0])
        self._causes = Causes(room, self._moment.state)
        self.blamed: list[str] = []  # the relays that `why` has named
        self.since_ms = question.time_ms  # and the earliest time

    def why(self) -> str:
        question = self._question
        name, time_ms = code(question.output), question.time_ms
        shown, due = self._shown, self._due(self._moment)
        unpowered = self._history.signals[POWER].at(time_ms) == "off"
        if due != shown and time_ms >= 0 and not (unpowered and self._latched):
            return (
                f"<p>No relay explains this. At {instant(time_ms)} the box showed {name}"
                f" {text(shown)}, where the site's logic gives <b>{text(due)}</b>. Suspect the box:"
                " its firmware, its clock or its link.</p>"
            )
        if unpowered and time_ms >= 0:
            return (
                f"<p>{name} was {text(shown)}, and the box had no power: every relay was down.</p>"
            )
        if question.late_for:
            return "".join(self._late_warning(question.late_for))
        if question.proof in self._room.relays:
            return self._gates(self._room.relays[question.proof], shown)
        lead = f"At {instant(time_ms)}, {name} was {text(due)}."
        if question.sent_late:
            next_value = self._history.signals[question.output].at(time_ms + 1)
            lead = f"{name} did not go {text(next_value)} until {instant(time_ms + 1)}."
        chains = {c[-1]: c for feed in self._feeds for c in self._causes.of(feed)}
        if not chains:
            lead += " No stick, cut-out or timer had a part in it: what feeds it stood as at rest."
            return f"<p>{lead}</p>{_equations(self._line(self._feeds[0], self._causes))}"
        return "".join(self._held(lead, list(chains.values())))

    def alarm(self) -> str:
        """What picked up the latch."""
        (latch,) = self._feeds
        moved_in = self._moment.moved_in[self._room.places[latch]]
        if moved_in is None or not self._causes.closed(latch):
            return "None: the site's logic raises no alarm here."
        then = Causes.as_it_moved(self._room, latch, moved_in)
        picks = [c for c, front in contacts(latch.coil) if front and then.closed(c)]
        return "; ".join(f"{code(c.name)}, {purpose(c)}" for c in picks if isinstance(c, Relay))

    def _due(self, moment: Moment) -> str:
        """What the logic had the output show."""
        levels = tuple(map(Causes(self._room, moment.state).closed, self._feeds))
        values = self._signal.kind.values
        return next((value for value in values if values[value] == levels), self._shown)

    def _held(self, lead: str, chains: list[Chain]) -> Iterator[str]:
        chains.sort(key=lambda chain: isinstance(chain[-1], Input))
        for chain in chains[:_MOST_CAUSES]:
            yield f"<p>{lead} {self._cause(chain)}</p>{self._chain(chain, self._causes)}"
            lead = ""
        if more := [code(chain[-1].name) for chain in chains[_MOST_CAUSES:]]:
            yield f"<p>{listed(more, 'and')} had a part too.</p>"

    def _cause(self, chain: Chain) -> str:
        cause, time_ms = chain[-1], self._moment.time_ms
        if isinstance(cause, Input):
            relay = chain[-2]
            assert isinstance(relay, Relay)
            state = self._state(relay, self._causes)
            return f"{self._named(relay)} was {state}, because {self._reading(cause, time_ms)}."
        if (left_ms := self._moment.left_ms.get(cause)) is not None:
            run = seconds(cause.delay_ms - left_ms)
            if left_ms == 1:
                return f"{self._named(cause)} held it until its {setting(cause.delay_ms)} had run."
            return f"{self._named(cause)} had run {run} of its {setting(cause.delay_ms)}."
        return f"{self._named(cause)} was {self._state(cause, self._causes)}. {self._moved(cause)}"

    def _moved(self, relay: Relay) -> str:
        moved_in = self._moment.moved_in[self._room.places[relay]]
        if moved_in is None:
            return ""
        self.since_ms = min(self.since_ms, moved_in.time_ms)
        verb = "picked up" if self._causes.closed(relay) else "dropped"
        words = f"It had {verb} at {instant(moved_in.time_ms)}"
        if self._history.signals[POWER].at(moved_in.time_ms) == "off":
            return f"{words}, when the box lost its power."
        then = Causes.as_it_moved(self._room, relay, moved_in)
        reasons = [
            self._reading(cause, moved_in.time_ms)
            if isinstance(cause, Input)
            else f"{code(cause.name)} had run its {setting(cause.delay_ms)}"
            if cause.delay_ms and then.closed(cause)
            else f"{code(cause.name)} was {self._state(cause, then)}"
            for *_, cause in then.of(relay.coil)
            if cause is not relay
        ]
        when = f", when {listed(dict.fromkeys(reasons), 'and', 4)}" if reasons else ""
        return f"{words}{when}."

    def _late_warning(self, movement: Movement) -> Iterator[str]:
        room, track = self._room, self._history.track(movement)
        prefix, began_ms = f"{movement.crossing}.{track.name}.", self._question.time_ms + 1
        call = room.relays[f"{prefix}call"]
        # What ignores the far side has to do with the train before.
        far_side = f"{prefix}{movement.towards}."
        chains = [c for c in self._causes.of(call) if not c[-1].name.startswith(far_side)]
        lead = f"The warning did not start until {instant(began_ms)}."
        if chains := [chain for chain in chains if isinstance(chain[-1], Relay)]:
            yield from self._held(lead, chains)
        elif lost := self._forgotten(prefix, track):
            relay, then = lost
            yield (
                f"<p>{lead} A train had been seen, and was lost short of the island."
                f" {self._named(relay)} was down. {self._moved(relay)}</p>"
                f"{_equations(self._line(relay, then))}"
            )
        else:
            yield f"<p>{lead} No stick, cut-out or timer held it back.</p>"
        yield from self._start(movement, call, room.moments[began_ms], in_full=not chains)

    def _start(
        self, movement: Movement, call: Relay, began: Moment, in_full: bool
    ) -> Iterator[str]:
        """What did start a late warning, and how fast the train must have come from there."""
        started = Causes(self._room, began.state)
        chains = started.of(call if started.closed(call) else self._feeds[0])
        for chain in sorted(chains, key=lambda chain: isinstance(chain[-1], Relay))[:1]:
            relay = next(each for each in reversed(chain) if isinstance(each, Relay))
            causes = [chain[-1]]
            moved_in = began.moved_in[self._room.places[relay]]
            if chain[-1] is relay and moved_in:  # a pair or a detector works through its stick
                then = Causes.as_it_moved(self._room, relay, moved_in)
                causes = [each[-1] for each in then.of(relay.coil)]
            inputs = [cause for cause in causes if isinstance(cause, Input)]
            readings = "".join(f"{self._reading(each, began.time_ms)}, and " for each in inputs[:1])
            speeds = (implied_speed(self._history, movement, _signal_of(each)) for each in inputs)
            yield (
                f"<p>It started when {readings}{self._named(relay)}"
                f" {'picked up' if started.closed(relay) else 'dropped'}. {next(speeds, '')}</p>"
            )
            if in_full:
                yield self._chain(chain, started)

    def _forgotten(self, prefix: str, track: Track) -> tuple[Relay, Causes] | None:
        """A stick of this track that has lately let go, with no train on the island since."""
        now_ms, island = self._moment.time_ms, self._history.signals[track.island.name]
        grace_ms = self._history.site.plan.timing.loss_of_shunt_ms
        for name, relay in self._room.relays.items():
            moved_in = self._moment.moved_in[self._room.places[relay]]
            if not (moved_in and name.startswith(prefix) and role(relay) in _MEMORIES):
                continue
            at_ms = moved_in.time_ms
            lately = max(0, now_ms - _FORGOTTEN_WITHIN_MS) < at_ms
            if lately and not self._causes.closed(relay):
                then = Causes.as_it_moved(self._room, relay, moved_in)
                if not island.stirs(at_ms - grace_ms - 1, now_ms):
                    return relay, then
        return None

    def _gates(self, proof: Relay, sent: str) -> str:
        time_ms = self._moment.time_ms
        sent_ms = self._history.signals[self._question.output].spell(time_ms)[0]
        readings = dict.fromkeys(self._reading(c, time_ms) for c, _ in contacts(proof.coil))
        return (
            f"<p>At {instant(time_ms)} the box had been sending {code(self._question.output)}"
            f" {sent} for {lasting(time_ms - sent_ms)}. {self._named(proof)} was"
            f" {self._state(proof, self._causes)}: {listed(readings, 'and')}. Look at the gate and"
            f" its contacts.</p>{_equations(self._line(proof, self._causes))}"
        )

    def _named(self, relay: Relay) -> str:
        self.blamed.append(relay.name)
        return f"<b>{code(relay.name)}</b>, {purpose(relay)},"

    def _reading(self, contact: Contact, time_ms: int) -> str:
        name = _signal_of(contact)
        return f"{code(name)} was {text(self._history.signals[name].at(time_ms))}"

    def _state(self, relay: Relay, causes: Causes) -> str:
        return "up" if causes.closed(relay) else "timing" if causes.is_timing(relay) else "down"

    def _chain(self, chain: Chain, causes: Causes) -> str:
        """From the cause to the output."""
        links = zip(chain, (*chain[1:], None), strict=True)
        lines = [self._line(r, causes, on) for r, on in links if isinstance(r, Relay)]
        return _equations(*reversed(lines))

    def _line(self, relay: Relay, causes: Causes, decisive: Contact | None = None) -> str:
        def marked(contact: Contact) -> str:
            shown = f"{text(contact.name)}{'↑' if causes.closed(contact) else '↓'}"
            return f"<mark>{shown}</mark>" if contact is decisive else shown

        delay = f", for {setting(relay.delay_ms)}" if relay.delay_ms else ""
        up = causes.closed(relay.coil if is_stick(relay) and not delay else relay)
        coil = WORDS.render(relay.coil, marked)
        return f"<li><b>{text(relay.name)}{'↑' if up else '↓'}</b> = {coil}{delay}"


def _signal_of(contact: Contact) -> str:
    return contact.name.rpartition(":")[0]


def _equations(*lines: str) -> str:
    return f'<ol class="equations">{"".join(lines)}</ol>'
