"""`crossbuck panel`."""

import json
import os
import secrets
import signal
import sys
import tempfile
from collections.abc import Sequence
from contextlib import suppress
from typing import TYPE_CHECKING, Annotated

import typer

from crossbox.bench import BenchError

from ..errors import BoxError, Refusal
from ..site.loader import Installation, load_site
from ..targets.connect import Connection, connect_all
from .choosing import ImageOption, TargetOption, check_choice
from .display import BoxOption, SiteArgument

if TYPE_CHECKING:
    from ..panel.server import Server

HTTP_PORT = 8234


def panel(
    site: SiteArgument,
    target: TargetOption = None,
    port: Annotated[
        str | None,
        typer.Option(
            metavar="DEVICE", help="A box on a serial port. Without its strap it is only watched."
        ),
    ] = None,
    image: ImageOption = None,
    box: BoxOption = None,
    real_time: Annotated[
        bool,
        typer.Option("--real-time", help="Let the box keep its own clock, and work its outputs."),
    ] = False,
    http_port: Annotated[
        int,
        typer.Option(metavar="NUMBER", min=0, max=65535, help="The page's port. 0: any free one."),
    ] = HTTP_PORT,
    host: Annotated[
        str,
        typer.Option(metavar="ADDRESS", help="Where to listen. Another address lets a tablet in."),
    ] = "127.0.0.1",
) -> None:
    """Serve a live page on which to watch a site, and work it."""
    from ..panel.server import Server  # no other command should wait for these imports

    check_choice(target, port, image)
    if port is not None and port.isdecimal():
        raise Refusal(f"--port names a serial device. For the page, use --http-port {port}.")
    if not host.strip():
        raise Refusal("--host is empty. Give an address of this computer, or leave it out.")
    whole = load_site(site)
    shown = whole.box(box) if box or port is not None or image else whole
    if image:
        print("Starting the emulated Pico. This can take a minute.", file=sys.stderr)
    # The port is taken first, so that a panel that cannot start never disturbs a box.
    with (
        suppress(KeyboardInterrupt),
        Server(host, http_port) as server,
        connect_all(shown, target or "sim", port, image, any_mode=True) as connections,
    ):
        _serve(server, whole, shown, connections, real_time, port or target or "sim")


def _serve(
    server: "Server",
    whole: Installation,
    shown: Installation,
    connections: Sequence[Connection],
    real_time: bool,
    place: str,
) -> None:
    from ..panel.desk import Desk
    from ..panel.driving import Driving
    from ..panel.layout import describe
    from ..panel.loop import Loop, Session
    from ..panel.recordings import MOST_UPLOAD_BYTES, Recordings
    from ..panel.server import Panel
    from ..panel.watching import Watching

    first, desk = connections[0], None
    session: Session
    if first.line and first.identity.get("mode") != "bench":
        session = Watching(shown, first.line)
    else:
        desk = Desk(shown, connections, real_time)
        session = Driving(desk, shown.metric)
    recordings, token = Recordings(whole, shown), secrets.token_hex(8)
    described = describe(shown, desk.trains.ways if desk else []) | {
        "token": token,
        "mode": "watching" if not desk else "real-time" if real_time else "stepped",
        "box": {"place": place, "python": first.identity.get("python"), "count": len(connections)},
        "recordings": list(recordings.shipped),
        "most_upload_bytes": MOST_UPLOAD_BYTES,
    }
    loop = Loop(session, token)
    with server.serving(Panel(json.dumps(described).encode(), loop, recordings)):
        notes = ["The box is in service, so the panel only watches."] * (desk is None)
        notes += ["Anyone on this network who has that address can use it."] * (not server.private)
        print(f"The panel is at {server.url}", *notes, "Ctrl-C stops it.", sep="\n", flush=True)
        if os.name == "posix":
            signal.signal(signal.SIGPIPE, signal.SIG_IGN)  # a page that closes must not end this
        try:
            loop.run()
        except (BoxError, BenchError) as error:
            if desk and not desk.unsaved:
                raise
            kept = _keep(recordings.as_csv(session.recording()))
            raise _Lost(f"{error}\nThe recording so far is in {kept}") from None


class _Lost(Refusal):
    """Not a BoxError, which a target may put in its own words."""


def _keep(recording: bytes) -> str:
    with tempfile.NamedTemporaryFile(
        prefix="crossbuck-panel-", suffix=".csv", delete=False
    ) as file:
        file.write(recording)
    return file.name
