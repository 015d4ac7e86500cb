"""Finds the command, and turns every failure into a message and an exit code."""

import io
import os
import re
import sys
from importlib import import_module
from itertools import pairwise
from pathlib import Path
from typing import Any

import click

from rfidtui import __version__
from rfidtui.cli.interrupts import INTERRUPTED, catch_signals
from rfidtui.cli.output import prepare_streams, results_lost, say
from rfidtui.core.errors import Cancelled, RfidError
from rfidtui.core.text import suggestion

# Each command's module is imported only when it runs, which keeps the small commands quick.
_COMMANDS = {
    "app": "app",
    "demo": "app",
    "ports": "ports",
    "detect": "diagnose",
    "info": "reader",
    "watch": "reader",
    "get": "registers",
    "set": "registers",
    "send": "console",
    "read": "memory",
    "write": "memory",
    "profile": "profile",
    "wizard": "wizard",
    "undo": "journal",
    "journal": "journal",
    "doctor": "diagnose",
    "readtest": "diagnose",
    "replay": "app",
    "decode": "telegrams",
    "encode": "telegrams",
    "bus": "bus",
    "sim": "sim",
    "completion": "completion",
}
_OWN_FLAGS = ("--help", "-h", "--version")
_NAMING_FLAGS = ("--capture", "--theme")  # whose value may be any word


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in _COMMANDS:
            return None
        module = import_module(f"rfidtui.cli.{_COMMANDS[cmd_name]}")
        commands = (item for item in vars(module).values() if isinstance(item, click.Command))
        return next(command for command in commands if command.name == cmd_name)

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        first = args[0] if args else ""
        if first in _COMMANDS or first in _OWN_FLAGS or (ctx.resilient_parsing and not args):
            return super().parse_args(ctx, args)
        if not ctx.resilient_parsing:
            _refuse_slips(ctx, first, args)
        return super().parse_args(ctx, ["app", *args])

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except KeyboardInterrupt:  # for which click would print an empty line
            raise click.Abort from None


def _refuse_slips(ctx: click.Context, first: str, args: list[str]) -> None:
    """What would otherwise be taken for a port to open the app on."""
    if re.fullmatch(r"[A-Za-z][A-Za-z_-]*", first) and not Path(first).exists():
        hint = suggestion(first, _COMMANDS)
        ctx.fail(f"'{first}' is neither a command nor a port. {hint}".strip())
    for before, word in pairwise(args):
        if word in _COMMANDS and before not in _NAMING_FLAGS:
            ctx.fail(f"The command comes first, then its PORT and flags: rfidtui {word} ...")


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, message="rfidtui %(version)s")
def rfidtui() -> None:
    """Commission and diagnose industrial RFID readers.

    \b
    Examples:
      rfidtui                       the app, on the Ports pane
      rfidtui /dev/ttyUSB0          the app, connected
      rfidtui demo                  the app, on a simulated reader
      rfidtui doctor /dev/ttyUSB0   why does it not read?
    """


def run_command_line() -> int:
    """Gives the exit code."""
    prepare_streams()
    catch_signals()
    try:
        # On Windows click would expand *, ~, $ and % in what may be a tag's data.
        code = rfidtui.main(prog_name="rfidtui", standalone_mode=False, windows_expand_args=False)
    except Cancelled as error:
        say(str(error))
        return INTERRUPTED
    except RfidError as error:
        say(f"Error: {error.message}")
        if error.remedy:
            say(error.remedy)
        return error.exit_code
    except click.ClickException as error:
        error.show(text := io.StringIO())
        for line in text.getvalue().expandtabs(2).splitlines():
            say(line)
        return error.exit_code
    except click.Abort:
        if sys.stderr.isatty():
            say("")  # ends the line of a prompt or of the ^C
        return INTERRUPTED
    except Exception as error:
        if os.environ.get("RFIDTUI_DEBUG"):
            raise
        say(f"Internal error: {error!r}")
        say("Please report it; RFIDTUI_DEBUG=1 shows where it happened.")
        return 1
    return code or int(results_lost())
