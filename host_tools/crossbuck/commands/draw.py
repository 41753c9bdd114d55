"""`crossbuck draw`."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from ..drawing.sheet import lay_out
from ..drawing.svg import to_svg
from ..errors import Refusal
from ..files import writing
from ..site.loader import load_site
from .display import SiteArgument


def draw(
    site: SiteArgument,
    out: Annotated[
        Path | None,
        typer.Option(metavar="FILE.svg", help="The file to write. Without it, the SVG is printed."),
    ] = None,
    box: Annotated[
        str | None, typer.Option(metavar="NAME", help="Draw only what this box serves.")
    ] = None,
) -> None:
    """Draw a site's track plan, as SVG."""
    if out and out.suffix.lower() not in ("", ".svg"):
        raise Refusal(f"{out}: a track plan is written as SVG. End the name with .svg.")
    loaded = load_site(site)
    svg = to_svg(lay_out(loaded if box is None else loaded.box(box)))
    if out is None:
        # With character references, the text is right whatever the terminal's encoding.
        sys.stdout.write(svg.encode("ascii", "xmlcharrefreplace").decode())
        return
    with writing(out, keep=(loaded.path,)) as file:
        file.write(svg)
    print(f"Wrote {out}.")
