"""The `crossbuck` command. Status 0: all is well; 1: a rule is broken; 2: bad input or no box."""

import io
import os
import signal
import sys
from types import FrameType
from typing import Annotated, NoReturn

import typer

from . import __version__
from .commands.build import build, flash
from .commands.check import check
from .commands.draw import draw
from .commands.faults import faults
from .commands.import_log import import_log
from .commands.inspect import inspect
from .commands.log import log
from .commands.panel import panel
from .commands.prove import prove
from .commands.replay import demo, replay
from .commands.run import run
from .commands.simulate import simulate
from .commands.sites import new, sites
from .errors import Refusal

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)
for command in (
    demo,
    sites,
    new,
    check,
    draw,
    simulate,
    replay,
    panel,
    prove,
    faults,
    build,
    flash,
    run,
    log,
    inspect,
):
    app.command()(command)
app.command("import")(import_log)


def _print_version(asked: bool) -> None:
    if asked:
        print(f"crossbuck {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    _version: Annotated[
        bool,
        typer.Option(
            "--version", help="Print the version.", callback=_print_version, is_eager=True
        ),
    ] = False,
) -> None:
    """Bench tools for the crossbuck grade-crossing controller. Start with: crossbuck demo"""


def _terminate(number: int, _frame: FrameType | None) -> NoReturn:
    sys.exit(128 + number)  # unwinds, so that the box is stopped and no part of a file is left


def main() -> None:
    signal.signal(signal.SIGTERM, _terminate)
    if os.name == "posix":
        signal.signal(signal.SIGPIPE, _terminate)
        if signal.getsignal(signal.SIGHUP) is not signal.SIG_IGN:  # as under nohup
            signal.signal(signal.SIGHUP, _terminate)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        try:
            app(prog_name="crossbuck")
        finally:
            sys.stdout.flush()
    except (Refusal, OSError) as error:
        _refuse(str(error))
    except Exception as error:
        if os.environ.get("CROSSBUCK_DEBUG"):
            raise
        # Python's own status for this is 1, which would read as a broken rule.
        _refuse(
            f"internal error: {error!r}. Please report it; CROSSBUCK_DEBUG=1 shows where it is."
        )


def _refuse(message: str) -> NoReturn:
    for line in message.split("\n"):
        print(f"crossbuck: {line}", file=sys.stderr)
    sys.exit(2)
