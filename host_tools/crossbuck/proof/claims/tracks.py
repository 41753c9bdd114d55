"""Claims about one track over a crossing: what must warn, and what may excuse it."""

from crossbuck_circuits.network import ALWAYS, NEVER, Expr, Relay, any_of
from crossbuck_circuits.plan import Circuit, Crossing, PreTimer, Spot, Track

from ...errors import listed
from ...units import setting
from ..terms import Before, Lasted, Since, Within, begins, ends, held
from .view import Side, Statements, View


def track(view: View, crossing: Crossing, plan: Track) -> Statements:
    unwarned = ~view.warns(crossing)
    yield f"{plan.island.name} warns whenever it is occupied", view.occupied(plan.island) & unwarned
    for approach in plan.approaches:
        side = Side(view, crossing, plan, approach)
        yield from _approach(view, crossing, plan, side)
        yield from _stick(view, crossing, plan, side)
        for section in approach.sections:
            if side.cut_out(section) is not NEVER:
                yield from _cut_out(view, crossing, plan, side, section)
        if approach.pre_timer:
            yield from _pre_timer(view, plan, side, approach.pre_timer)
    if plan.key and len(plan.approaches) == 2:
        yield from _both_call(view, crossing, plan, plan.key)
    if plan.pairs:
        yield from _pairs(view, plan, unwarned)
    for spot in plan.spots:
        yield from _spot(view, crossing, plan, spot)


def _approach(view: View, crossing: Crossing, track: Track, side: Side) -> Statements:
    sections, unwarned = side.plan.warning_sections, ~view.warns(crossing)
    for section in sections:
        slow = side.slow if section is side.plan.sections[-1] else NEVER
        names = [e.name for e in (side.stick, side.cut_out(section), slow) if isinstance(e, Relay)]
        place = sections.index(section)
        names += [f"{t.switch} {t.away}" for t in side.plan.turnouts if t.place <= place]
        unless = f", unless {listed(names)} holds it out" if names else ""
        yield f"{section.name} warns while it is occupied{unless}", side.calls([section]) & unwarned
    if side.plan.advance:
        yield (
            f"a train that calls anywhere in {side.title} preempts",
            side.calls(side.plan.sections) & ~view.on(crossing.signal("preempt")),
        )

    hold_ms = view.timing.approach_hold_ms
    there = ~side.stick & any_of(view.shunted(s) & ~side.bypassed(s) for s in sections)
    true_readings = Lasted(ALWAYS, view.timing.loss_of_shunt_ms)
    vanishes = ends(there) & side.calls(sections) & true_readings
    lost = Within(vanishes, hold_ms) & Since(vanishes, ~there & ~view.occupied(track.island))
    yield f"a train that vanishes in {side.title} warns for {setting(hold_ms)}", lost & unwarned


def _stick(view: View, crossing: Crossing, track: Track, side: Side) -> Statements:
    if side.far is None:
        return
    island, behind = view.occupied(track.island), view.occupied(side.far.sections[0])
    here, name = view.any_occupied(side.plan.sections), f"{side.name}.receding"
    from_far_side = Since(begins(island) & Before(behind & ~here), island)
    crossed = Before(from_far_side) & ~island & ~behind & view.occupied(side.plan.sections[0])
    yield (
        f"{name} picks up only for a train that came from the other side alone, and left by this",
        begins(side.stick) & ~crossed,
    )
    limit_ms = view.timing.stick_limit_ms
    moved = any_of(~view.shows(t.switch, t.lined) for t in side.plan.turnouts)
    yield (
        f"{name} never outlives its train, or {setting(limit_ms)}",
        side.stick & (~here | island | moved | Lasted(side.stick, limit_ms)),
    )


def _cut_out(view: View, crossing: Crossing, track: Track, side: Side, s: Circuit) -> Statements:
    cut, timing = side.cut_out(s), view.timing
    yield f"the cut-out of {s.name} never outlives its train", cut & ~view.occupied(s)

    def worked(control: str, rest: str, thrown: str, hold_ms: int) -> Expr:
        """Only just thrown, so that one that was left so does nothing to a later train."""
        now = view.shows(control, thrown)
        seen_at_rest = Since(view.shows(control, rest), ALWAYS)
        return begins(held(now, hold_ms)) & held(now & view.shunted(s), hold_ms) & seen_at_rest

    causes = {track.key: worked(track.key, "off", "on", timing.key_hold_ms)} if track.key else {}
    for switch, circuit in track.switch_cut_outs:
        if circuit == s.name:
            causes[switch] = worked(switch, "normal", "reverse", timing.bounce_ms)
    for button, circuit in track.button_cut_outs:
        if circuit == s.name:
            causes[button] = worked(button, "off", "on", timing.bounce_ms)
    if s.time_out_ms:
        nearer = [track.island, *side.plan.sections[: side.plan.sections.index(s)]]
        standing = view.occupied(s) & ~view.any_occupied(nearer)
        causes[f"its {setting(s.time_out_ms)} time-out"] = held(standing, s.time_out_ms)
    yield (
        f"only {listed(causes)} cuts out {s.name}, and only for a train that is already there",
        begins(cut) & ~any_of(causes.values()),
    )
    old = held(cut, timing.cut_out_alarm_ms)
    yield (
        f"the cut-out of {s.name} is shown, and alarms after {setting(timing.cut_out_alarm_ms)}",
        (cut & ~view.on(crossing.signal("cut_out"))) | (old & ~view.on(crossing.signal("alarm"))),
    )


def _both_call(view: View, crossing: Crossing, track: Track, key: str) -> Statements:
    both, cuts = ALWAYS, NEVER
    for side in (Side(view, crossing, track, approach) for approach in track.approaches):
        sections = side.plan.sections
        both &= ~side.stick & any_of(
            Before(side.calls([s])) & view.shunted(s) & ~side.ignored(s) for s in sections
        )
        others = {circuit for _, circuit in track.switch_cut_outs + track.button_cut_outs}
        by_key_alone = (s for s in sections if s.name not in others and not s.time_out_ms)
        cuts |= any_of(begins(side.cut_out(s)) for s in by_key_alone)
    yield f"{key} cuts out nothing while both approaches to {track.island.name} call", both & cuts


def _pre_timer(view: View, track: Track, side: Side, plan: PreTimer) -> Statements:
    *inner, outer = side.plan.sections
    timed, entered = view.occupied(plan.circuit), view.occupied(outer)
    slow = begins(entered) & held(timed, plan.slow_ms) & ~held(timed, plan.limit_ms)
    yield (
        f"a train is slow only if it enters {outer.name} after {setting(plan.slow_ms)}"
        f" to {setting(plan.limit_ms)} in {plan.circuit.name}",
        begins(side.slow) & ~slow,
    )
    yield (
        f"a slow verdict ends when its train leaves {outer.name}, or comes any nearer",
        side.slow & (~entered | view.any_occupied([track.island, *inner])),
    )


def _pairs(view: View, track: Track, unwarned: Expr) -> Statements:
    time_ms, island = view.timing.time_element_ms, track.island
    following_ms = min(track.following_ms, time_ms)
    for pair in track.pairs:
        empty = view.steady(pair.a.name, "clear") & view.steady(pair.b.name, "clear")
        pulse = view.shunted(pair.a) & Before(empty)
        coming = Within(pulse, time_ms) & Since(pulse, ~view.occupied(island))
        yield (
            f"a train that meets {pair.a.name} first warns until it is on {island.name},"
            f" or for {setting(time_ms)}",
            coming & unwarned,
        )
        if following_ms:
            yield (
                f"nothing ends that warning from {pair.a.name} within {setting(following_ms)}",
                Within(pulse, following_ms) & unwarned,
            )
    yield (
        f"after a boot it warns for {setting(time_ms)}, in case a train is short of {island.name}",
        ~Lasted(ALWAYS, time_ms) & unwarned,
    )


def _spot(view: View, crossing: Crossing, track: Track, spot: Spot) -> Statements:
    name, memory_ms = spot.detector.name, view.timing.detector_memory_ms
    locked_out = view.relay(f"{crossing.name}.{track.name}.{spot.side}.locked_out")
    inbound, island = view.shunted(spot.detector) & ~locked_out, view.occupied(track.island)
    passed = ~view.shunted(spot.detector) & Before(inbound)
    coming = Within(passed, memory_ms) & Since(inbound, ~island)
    yield (
        f"a train at {name} warns until it is on {track.island.name}, or for {setting(memory_ms)}"
        " after its last car, unless the detector is locked out",
        (inbound | coming) & ~view.warns(crossing),
    )
    if locked_out is not NEVER:
        gone = held(locked_out & ~view.shunted(track.island), memory_ms)
        yield (
            f"{name} is locked out only as a train reaches {track.island.name},"
            f" and for {setting(memory_ms)} at most after it leaves",
            (begins(locked_out) & ~begins(island)) | gone,
        )
