"""Each broken rule is put down to the right relay."""

import pytest

from crossbuck.report.questions import questions
from crossbuck.report.titles import _TITLES
from crossbuck.rules.findings import Rule
from tests.report.runs import THROUGH, TOO_FAST, any_inputs, articles, report, studied, words
from tests.stories import MACY, TAMPA

STORIES = {
    "too fast": (
        TAMPA,
        TOO_FAST,
        "had 15 s of warning, and is owed 25 s",
        "No stick, cut-out or timer held it back",
        "1WT was occupied, and 1WT.vacant",
        "begins 800 ft from the island. To cover that in 15.0 s takes 36.4 mph",
        "22nd.gate did not go down until 00:00:15.000. 22nd.pre_warned",
    ),
    "away too smartly after a time-out": (
        TAMPA,
        "10-130 2EAT; 110-135 2ET; 122-140 2XT; 132-160 2WT",
        "22nd.2.east.2EAT.by_time, the cut-out by time-out",
        "picked up at 00:01:10.000, when 2EAT was occupied",
    ),
    "turns back": (
        TAMPA,
        "10-50 1WT; 40-60 1XT; 55-130 1ET; 110-140 1XT; 135-160 1WT",
        "22nd.1.east.receding, the directional stick",
        "picked up at 00:01:02.000",
    ),
    "loses its shunt": (
        TAMPA,
        "10-15 1WT; 110-120 1XT; 115-140 1ET",
        "lost short of the island. 22nd.1.west.hold",
        "dropped at 00:00:25.000, when 22nd.1.west.hold_over had run its 10 s",
    ),
    "meets a stuck gate": (
        TAMPA,
        f"1 22nd.gate_position up; {THROUGH}",
        "22nd.proved_down, the repeater of the gates' down contacts, was down",
    ),
    "too fast over a pair": (
        MACY,
        "10-11 EA; 10.2-11.2 EB; 13-16 EXT",
        "EA was occupied, and macy.E.stick",
        "To cover that in 3.0 s takes 90.9 mph",
    ),
}


@pytest.mark.parametrize("name", STORIES)
def test_a_train_that_breaks_a_rule(name):
    site, story, *expected = STORIES[name]
    first = articles(report(story, site))[0]
    for phrase in expected:
        assert phrase in first


def test_trains_that_arrive_together_are_each_explained():
    one, two = articles(report(f"{TOO_FAST}; 25-30 2XT"))
    assert "track 1" in one
    assert "track 2" not in one
    assert "track 2 (unseen on approach)" in two


def test_a_false_claim_names_the_relay_behind_its_output(edited):
    site = edited("3XT is occupied and 22nd.lights is off", "22nd.bell is on")
    (article,) = articles(report(THROUGH, site))
    assert "the site claims never: 22nd.bell is on" in article.lower()
    assert "1WT.vacant" in article


def test_a_box_that_departs_from_the_logic_is_blamed_and_no_relay_is():
    def silent(trace):
        return [row for row in trace if row[0] == 0 or row[1] != "22nd.bell"]

    html = report(THROUGH, spoil=silent)
    (article,) = articles(html)
    assert "Bell silent" in article
    assert "showed 22nd.bell off, where the site's logic gives on" in article
    assert "From 00:00:10.000 the box's 22nd.bell differs" in words(html)


@pytest.mark.parametrize("real_time", [True, False])
def test_a_box_on_its_own_clock_is_not_blamed_for_a_few_milliseconds(real_time):
    def late(trace):
        return [
            (ms + 8 * (ms > 0 and name.startswith("22nd.gate")), name, v) for ms, name, v in trace
        ]

    article = articles(report(TOO_FAST, spoil=late, real_time=real_time))[0]
    assert ("22nd.pre_warned" in article) == real_time
    assert ("Suspect the box" in article) != real_time


def test_an_alarm_names_what_picked_it_up():
    assert "22nd.short_warning, the relay that sees" in words(report(TOO_FAST))


@pytest.mark.parametrize(
    "site", [TAMPA, "alameda-florence-avenue", "four-quadrant", "garden-railway", "st-louis-bevo"]
)
def test_whatever_the_inputs_a_sound_box_has_a_relay_for_every_broken_rule(site):
    found = articles(report(any_inputs(site, seed=1, changes=90), site))
    assert found
    for article in found:
        assert " Why " in article
        assert "Suspect the box" not in article


@pytest.mark.parametrize("site", ["richmond", "santa-fe-north-junction", "pacific-electric"])
def test_every_fault_of_a_box_with_dead_outputs_is_asked_about(site):
    def dead(trace):
        outputs = {row.signal for row in study.history.site.signals.rows if row.is_output}
        return [row for row in trace if row[0] == 0 or row[1] not in outputs]

    study = studied("", site)
    study = studied(any_inputs(site, seed=1, changes=40), site, dead)
    assert study.departure
    assert study.incidents
    assert all(questions(study.history, incident) for incident in study.incidents)


def test_every_rule_has_plain_words():
    assert set(_TITLES) == set(Rule)
