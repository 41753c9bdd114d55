"""Makes a report in this process, and reads one without a browser."""

import random
import re
from html import unescape
from pathlib import Path

from crossbuck.commands.results import Result
from crossbuck.replay import RUN_ON_MS
from crossbuck.report.page import page
from crossbuck.report.study import study
from crossbuck.run import Outcome
from tests.conftest import shipped
from tests.stories import TAMPA, judge, play, recording_of, rows_of

THROUGH = "10-66 1WT; 40-72 1XT; 44-100 1ET"
TOO_FAST = "10-27 1WT; 25-30 1XT; 28-45 1ET"


def studied(story, site=TAMPA, spoil=lambda trace: trace, real_time=False):
    """`spoil` stands for a box that gives another trace than the logic does."""
    loaded = shipped(site)
    rows = rows_of(story) if isinstance(story, str) else story
    end_ms = (rows[-1][0] if rows else 0) + RUN_ON_MS
    trace = sorted(spoil(play(loaded, rows, until_ms=end_ms)), key=lambda row: row[0])
    outcome = Outcome(judge(loaded, trace, end_ms), end_ms, [])
    box = {"firmware": "0", "python": "cpython-3"}
    result = Result(loaded, Path("story.csv"), [box], None, False, real_time, outcome, None, None)
    return study(result, recording_of(loaded, trace), lambda share: None)


def report(*arguments, **options):
    return page(studied(*arguments, **options), lambda share: None)


def repeated(story, times, every_s=300):
    rows = rows_of(story)
    return [(ms + n * every_s * 1000, *rest) for n in range(times) for ms, *rest in rows]


def any_inputs(site, seed, changes):
    """Inputs in an order that no train would give."""
    chance, time_ms, rows = random.Random(seed), 0, []
    inputs = [row for row in shipped(site).signals.rows if not row.is_output]
    rest = {row.signal: row.value for row in shipped(site).signals.at_rest}
    for _ in range(changes):
        row, time_ms = chance.choice(inputs), time_ms + chance.choice((0, 300, 4000, 30_000))
        back_ms = time_ms + chance.choice((100, 3000, 20_000, 90_000))
        rows += [(time_ms, row.signal, row.value), (back_ms, row.signal, rest[row.signal])]
    return sorted(rows, key=lambda row: row[0])


def words(html):
    """As a reader sees them, without the charts and the equations."""
    html = re.sub(r"(?s)<(svg|style|script|ol)\b.*?</\1>", " ", html)
    return " ".join(unescape(re.sub(r"<[^>]*>", " ", re.sub(r"</?(b|code)>", "", html))).split())


def articles(html):
    return [words(each) for each in re.findall(r"<article.*?</article>", html)]
