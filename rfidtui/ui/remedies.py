"""Remedies are worded for the command line. In the app they name its screens and settings."""

import re
from collections.abc import Iterable

from rfidtui.core.registers import Register

_PLACES = {
    "doctor": "Diagnose (d)",
    "detect": "f",
    "ports": "The Ports pane (1)",
    "journal": "Journal (j)",
    "profile list": "Profiles (p)",
}
_COMMAND = re.compile(rf"`rfidtui ({'|'.join(_PLACES)})(?: PORT)?`")
_ASSIGNMENT = re.compile(r"\b([a-z][a-z0-9-]*)=([\w-]+)")


def for_app(text: object) -> str:
    """An error or its remedy. The app holds the port, so a command could not even open it."""
    return _COMMAND.sub(lambda match: _PLACES[match[1]], str(text))


def named_setting(remedy: str, registers: Iterable[Register]) -> dict[str, str]:
    """The first `name=value` that it proposes, if this reader has it. Others are alternatives."""
    names = {field.name for register in registers for field in register.fields}
    return dict([pair for pair in _ASSIGNMENT.findall(remedy) if pair[0] in names][:1])
