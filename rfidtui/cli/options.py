"""The flags that every command with a port shares."""

import functools
import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import fields
from pathlib import Path
from typing import Any

import click

from rfidtui.cli.completion import complete_port
from rfidtui.cli.invocation import Invocation
from rfidtui.cli.plain_flags import Callback, json_flag
from rfidtui.core.text import parse_number
from rfidtui.jobs.session import Target
from rfidtui.readers.registry import DEVICE_NAMES

DEVICES = click.Choice(DEVICE_NAMES, case_sensitive=False)


class Number(click.ParamType[int]):
    """Decimal or `0x` hex."""

    name = "number"

    def __init__(self, least: int = 0, most: float = math.inf) -> None:
        self._least, self._most = least, most

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> int:
        number = parse_number(str(value))
        if number is None or not self._least <= number <= self._most:
            allowed = _range(self._least, self._most)
            self.fail(f"'{value}' is not a decimal or 0x hex number {allowed}.", param, ctx)
        return number


class Seconds(click.ParamType[float]):
    name = "seconds"

    def __init__(self, least: float = 0, most: float = math.inf) -> None:
        self._least, self._most = least, most

    def convert(
        self, value: Any, param: click.Parameter | None, ctx: click.Context | None
    ) -> float:
        seconds = math.nan
        with suppress(ValueError):
            seconds = float(value)
        if not (math.isfinite(seconds) and self._least <= seconds <= self._most):
            allowed = _range(self._least, self._most)
            self.fail(f"'{value}' is not a number of seconds {allowed}.", param, ctx)
        return seconds


def _range(least: float, most: float) -> str:
    return f"from {least} to {most}" if most < math.inf else f"of {least} or more"


_CONNECTION = (
    click.option(
        "-d",
        "--device",
        type=DEVICES,
        metavar="DEVICE",
        help=f"One of {', '.join(DEVICE_NAMES)}. Detected if left out.",
    ),
    click.option("-b", "--baud", type=Number(1), metavar="RATE", help="The baud rate."),
    click.option("-c", "--channel", type=Number(1, 4), metavar="N", help="The head, 1 to 4."),
    click.option("--read-only", is_flag=True, help="Refuse all but reading."),
    click.option(
        "--capture", type=click.Path(path_type=Path), metavar="FILE", help="Record every frame."
    ),
    click.option(
        "--timeout",
        type=Seconds(0.001, 600),
        metavar="SECONDS",
        help="How long to wait for a reply.",
    ),
    click.option(
        "--tag-type",
        metavar="TYPE",
        help="What the heads are set to, where the connection cannot report it: one type, or one "
        "for each channel, as in iqc33,ipc03. Changes nothing.",
    ),
)
_SCRIPTING = (
    json_flag,
    click.option("-y", "--yes", is_flag=True, help="Confirm a stored change."),
    click.option("--irreversible", is_flag=True, help="With --yes: even one that is final."),
)


def connection_flags(callback: Callback) -> Callback:
    """The flags reach the callback, with `port`, as its first argument."""

    @functools.wraps(callback)
    def command(**given: Any) -> Any:
        given["port"] = given.get("port") or ""
        target = Target(*(given.pop(field.name) for field in fields(Target)))
        scripting = (given.pop(name, False) for name in ("as_json", "yes", "irreversible"))
        call = Invocation(target, given.pop("channel"), given.pop("capture"), *scripting)
        return callback(call, **given)

    return _with(_CONNECTION, command)


def with_port(callback: Callback) -> Callback:
    """The PORT argument and the shared flags. Put it directly below `click.command`."""
    command = connection_flags(_with(_SCRIPTING, callback))
    return click.argument("port", shell_complete=complete_port)(command)


def _with(flags: Sequence[Callable[[Callback], Callback]], callback: Callback) -> Callback:
    for flag in reversed(flags):
        callback = flag(callback)
    return callback
