"""The commands that open the app: `rfidtui [PORT]`, `demo` and `replay`."""

import gc
import sys
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from rfidtui.cli.completion import complete_port
from rfidtui.cli.invocation import Invocation, interactive
from rfidtui.cli.options import DEVICES, connection_flags
from rfidtui.cli.plain_flags import Callback
from rfidtui.core.errors import InputError
from rfidtui.jobs.session import SIMULATED, simulated_wire
from rfidtui.links.address import parse_address
from rfidtui.readers.registry import DEMO_DEVICE


def _refused(*names: str, why: str, remedy: str) -> Callable[[Callback], Callback]:
    """A flag of the other commands, which the app could only ignore."""

    def refuse(ctx: click.Context, param: click.Parameter, given: bool) -> None:
        if given and not ctx.resilient_parsing:
            raise InputError(f"The app takes no {names[-1]}: {why}.", remedy)

    return click.option(*names, is_flag=True, hidden=True, expose_value=False, callback=refuse)


def _app_flags(callback: Callback) -> Callback:
    for names in (["-y", "--yes"], ["--irreversible"]):
        asks = _refused(*names, why="it asks before each change", remedy="Leave it out.")
        callback = asks(callback)
    remedy = "For tags as JSON, use `rfidtui watch PORT --json`."
    callback = _refused("--json", why="it draws a screen", remedy=remedy)(callback)
    theme = click.option("--theme", metavar="NAME", help="dark, light, sunlight or 16-colour.")
    ascii = click.option("--ascii", is_flag=True, help="Send the terminal nothing but ASCII.")
    return theme(ascii(callback))


@click.command()
@click.argument("port", required=False, shell_complete=complete_port)
@connection_flags
@_app_flags
def app(call: Invocation, **look: Any) -> None:
    """Open the app, connected to PORT if it is given. The word `app` may be left out.

    Example: rfidtui /dev/ttyUSB0 -d leuze --read-only
    """
    if call.target.port and not call.target.simulated:
        parse_address(call.target.port)
    _open(target=call.target, channel=call.chosen_channel, capture=call.capture, **look)


@click.command()
@click.argument("name", metavar="[DEVICE]", type=DEVICES, required=False)
@connection_flags
@click.option("--model", help="Which model and heads to simulate.")
@_app_flags
def demo(call: Invocation, name: str | None, model: str | None, **look: Any) -> None:
    """Open the app on a simulated reader, with tags passing.

    Example: rfidtui demo leuze --theme light
    """
    if name and call.target.device not in (None, name):
        raise InputError(f"{name} and -d {call.target.device} are two readers.", "Give one.")
    port = SIMULATED + (name or call.target.device or DEMO_DEVICE)
    if model:
        simulated_wire(port := f"{port}/{model}")  # refuses an unknown one
    target = replace(call.target, port=port, device=None)
    _open(target=target, channel=call.chosen_channel, capture=call.capture, **look)


@click.command()
@click.argument("file", type=click.Path(path_type=Path))
@click.option("--fast", is_flag=True, help="All at once, not at the recorded pace.")
@click.option("--read-only", is_flag=True, hidden=True, expose_value=False)  # as it always is
@_app_flags
def replay(file: Path, fast: bool, **look: Any) -> None:
    """Open the app on a capture, and play it.

    Example: rfidtui replay line3.jsonl
    """
    from rfidtui.jobs.replay import Replay

    capture = Replay(file)
    capture.paced = not fast
    _open(replay=capture, **look)


def _open(*, ascii: bool, **given: Any) -> None:
    # Textual draws on standard error, and Windows on standard output.
    if not (interactive() and (sys.stdout if sys.platform == "win32" else sys.stderr).isatty()):
        raise InputError(
            "The app needs a terminal.", "Over SSH use ssh -t; in a script use `rfidtui watch`."
        )
    gc.disable()  # nothing that the imports make is garbage, and looking for some slows the start
    from rfidtui.ui.app import run_app
    from rfidtui.ui.plain import needs_ascii
    from rfidtui.ui.start import Start

    gc.freeze()
    gc.enable()
    sys.setswitchinterval(0.001)  # or a flood of frames holds up each key for several turns
    run_app(Start(ascii=ascii or needs_ascii(), **given))
