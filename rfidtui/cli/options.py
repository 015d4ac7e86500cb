"""The flags that every command with a port shares."""

import functools
import math
from collections.abc import Callable
from dataclasses import fields
from pathlib import Path
from typing import Any

import click

from rfidtui.cli.invocation import Invocation
from rfidtui.core.text import parse_number
from rfidtui.jobs.session import Target
from rfidtui.readers.registry import DEVICE_NAMES

Callback = Callable[..., Any]

DEVICES = click.Choice(DEVICE_NAMES, case_sensitive=False)


class Seconds(click.FloatRange):
    """click's own range lets "nan" through."""

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        seconds = super().convert(value, param, ctx)
        if not math.isfinite(seconds):
            self.fail(f"'{value}' is not a number of seconds.", param, ctx)
        return seconds


json_flag = click.option("--json", "as_json", is_flag=True, help="One JSON object on each line.")

_FLAGS = (
    click.option(
        "-d",
        "--device",
        type=DEVICES,
        metavar="DEVICE",
        help=f"One of {', '.join(DEVICE_NAMES)}. Detected if left out.",
    ),
    click.option("-b", "--baud", type=click.IntRange(1), metavar="RATE", help="The baud rate."),
    click.option("-c", "--channel", type=click.IntRange(1, 4), metavar="N", help="The head."),
    click.option("--read-only", is_flag=True, help="Refuse all but reading."),
    click.option(
        "--capture", type=click.Path(path_type=Path), metavar="FILE", help="Record every frame."
    ),
    click.option(
        "--timeout",
        type=Seconds(0, 600, min_open=True),
        metavar="SECONDS",
        help="How long to wait for a reply.",
    ),
    click.option(
        "--tag-type",
        metavar="TYPE",
        help="What the heads are set to, where the connection cannot report it: one type, or one "
        "for each channel, as in iqc33,ipc03. Changes nothing.",
    ),
    json_flag,
    click.option("-y", "--yes", is_flag=True, help="Confirm a stored change."),
    click.option("--irreversible", is_flag=True, help="With --yes: even one that is final."),
)


def connection_flags(callback: Callback) -> Callback:
    """Adds the shared flags. They reach the callback, with `port`, as its first argument."""

    @functools.wraps(callback)
    def command(**given: Any) -> Any:
        given["port"] = given.get("port") or ""
        target = Target(*(given.pop(field.name) for field in fields(Target)))
        names = ("channel", "capture", "as_json", "yes", "irreversible")
        return callback(Invocation(target, *(given.pop(name) for name in names)), **given)

    for flag in reversed(_FLAGS):
        command = flag(command)
    return command


def with_port(callback: Callback) -> Callback:
    """The PORT argument and the shared flags. Put it directly below `click.command`."""
    return click.argument("port")(connection_flags(callback))


class Number(click.ParamType[int]):
    """Decimal or `0x` hex, and not negative."""

    name = "number"

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> int:
        number = parse_number(str(value))
        if number is None or number < 0:
            self.fail(f"'{value}' is not a decimal or 0x hex number of 0 or more.", param, ctx)
        return number
