"""The flags of the commands that open no port. `ports` must start fast, so this imports little."""

from collections.abc import Callable
from typing import Any

import click

Callback = Callable[..., Any]

json_flag = click.option("--json", "as_json", is_flag=True, help="One JSON object on each line.")


def safety_flags_allowed(callback: Callback) -> Callback:
    """They have nothing to act on here, and a script may add them to every command."""
    for names in (["--read-only"], ["-y", "--yes"], ["--irreversible"]):
        callback = click.option(*names, is_flag=True, hidden=True, expose_value=False)(callback)
    return callback


def plain_flags(callback: Callback) -> Callback:
    return json_flag(safety_flags_allowed(callback))
