"""The report: one HTML file that needs nothing else."""

from base64 import b64encode
from collections.abc import Callable, Iterator
from hashlib import sha256
from importlib.resources import files

from .. import __version__
from ..commands import results
from ..units import clock
from .chart import HATCHES
from .markup import code, instant, link, text
from .sections import Sections
from .study import Study


def page(study: Study, progress: Callable[[float], None]) -> str:
    result = study.result
    style, script = (
        files(__package__).joinpath(name).read_text("utf-8") for name in ("report.css", "report.js")
    )
    sections = Sections(study, progress).all()
    contents = "".join(link(anchor, title) for anchor, (title, _) in sections.items())
    body = "\n".join(
        f'<section id="{anchor}"><h2>{title}</h2>{html}</section>'
        for anchor, (title, html) in sections.items()
    )
    has_charts = 'class="charts"' in body
    choice = '<label><input type="checkbox" id="print-charts" checked> Print the charts</label>'
    # Should a name ever get past `text`, it could still run nothing and fetch nothing.
    allowed = b64encode(sha256(script.encode()).digest()).decode()
    policy = f"default-src 'none'; style-src 'unsafe-inline'; script-src 'sha256-{allowed}'"
    word = "PASS" if result.passed else "FAIL"
    return f"""<!doctype html>
<html lang="en"><head><meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="{policy}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{word}: {text(result.site.plan.name)}, {text(result.recording.name)}</title>
<style>{style}</style></head><body>{HATCHES}
<header>{"".join(_header(study))}</header>
<nav aria-label="Contents">{contents}{choice * has_charts}</nav>
<main>{body}</main>
<footer>Made by crossbuck {__version__}. Times count from the start of the recording.
The serial link carries no relays, so sticks and timers are from the site's logic,
run again on the same inputs. A pass is neither compliance nor certification.</footer>
<script>{script}</script></body></html>
"""


def _header(study: Study) -> Iterator[str]:
    result, site = study.result, study.result.site
    word, _, rest = results.verdict(result).partition(": ")
    yield f'<p class="kind">Replay report</p><h1>{text(site.plan.name)}</h1>'
    yield (
        f'<p id="verdict" class="{word.lower()}"><strong>{"✓" if result.passed else "✕"} {word}'
        f"</strong> <span>{text(rest)}</span></p><dl>"
    )
    box = f", box {site.box_name}" if site.box_name else ""
    facts = {
        "Site": f"{site.path.name}{box}, digest {site.digest}",
        "Recording": f"{result.recording.name}, replayed to {clock(result.outcome.end_ms)}",
        "Box": results.box_text(result),
    }
    yield from (f"<dt>{name}<dd>{text(fact)}" for name, fact in facts.items())
    yield from (f"<dt>Note<dd>{text(note)}" for note in results.all_notes(result))
    if departure := study.departure:
        yield (
            f"<dt>Note<dd>From {instant(departure.time_ms)} the box's {code(departure.signal)}"
            " differs from what the site's logic gives, so the sticks shown may not be the box's."
        )
    yield "</dl>"
