"""What follows a timed cycle. A replay of a log cannot know how far a box's cycles had got."""

from crossbuck_circuits.plan import Site


def cycling_lights(plan: Site) -> list[str]:
    timed = (lights for lights in plan.traffic_lights if len(lights.phases) > 1)
    return [phase.signal for lights in timed for phase in lights.phases]


def paced_by_cycles(plan: Site) -> list[str]:
    """The lights, and the rail signals that wait for their yellow."""
    timed = {lights.name for lights in plan.traffic_lights if len(lights.phases) > 1}
    waiting = [lever for lever in plan.levers if lever.holds or timed.intersection(lever.lights)]
    return cycling_lights(plan) + [lever.signal.name for lever in waiting]
