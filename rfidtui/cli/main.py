"""The entry point: finds the command, and turns every failure into a message and an exit code."""

import gc
import io
import os
import re
import signal
import sys
from importlib import import_module
from pathlib import Path

import click

from rfidtui import __version__
from rfidtui.cli.output import say
from rfidtui.core.errors import RfidError
from rfidtui.core.text import suggestion

INTERRUPTED = 130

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
        if ctx.resilient_parsing or first in _COMMANDS or first in _OWN_FLAGS:
            return super().parse_args(ctx, args)
        if re.fullmatch(r"[A-Za-z]+", first) and not Path(first).exists():
            hint = suggestion(first, _COMMANDS)
            ctx.fail(f"'{first}' is neither a command nor a port. {hint}".strip())
        return super().parse_args(ctx, ["app", *args])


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


def main() -> None:
    _prepare_process()
    try:
        code = rfidtui.main(prog_name="rfidtui", standalone_mode=False)
    except RfidError as error:
        say(f"Error: {error.message}")
        if error.remedy:
            say(error.remedy)
        code = error.exit_code
    except click.ClickException as error:
        error.show()
        code = error.exit_code
    except (click.Abort, KeyboardInterrupt):
        code = INTERRUPTED
    except Exception as error:
        if os.environ.get("RFIDTUI_DEBUG"):
            raise
        say(f"Internal error: {error!r}")
        say("Please report it; RFIDTUI_DEBUG=1 shows where it happened.")
        code = 1
    sys.exit(code)


def _prepare_process() -> None:
    # Imports and a fast tag stream make many objects and few cycles.
    gc.set_threshold(20_000)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    # A kill or a dropped SSH connection must leave the reader idle too.
    for name in ("SIGTERM", "SIGHUP"):
        number = getattr(signal, name, None)
        if number and signal.getsignal(number) is signal.SIG_DFL:
            signal.signal(number, signal.default_int_handler)
