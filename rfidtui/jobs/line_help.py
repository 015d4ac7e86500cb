"""Help with a console line while it is being typed."""

import re
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from rfidtui.core.errors import InputError
from rfidtui.core.operations import Operation, OperationTable, unescape
from rfidtui.core.params import Param
from rfidtui.readers.console import parse_line
from rfidtui.readers.protocol import Protocol

HEX = "hex "
_UNFINISHED = re.compile(r"(?:\.(?![0-9A-Fa-f]{2})|[^ -~]).*")  # from a stray dot or letter on
_WORDS = re.compile(r"[A-Za-z ]{3,}")  # "read" also begins with the command R


@dataclass(frozen=True)
class LineHelp:
    syntax: str = ""
    meaning: str = ""
    advice: str = ""  # what comes next, or what sending it would do
    completions: tuple[str, ...] = ()  # whole lines
    secret_from: int | None = None  # where the part begins that must not be shown


def help_with(protocol: Protocol, line: str) -> LineHelp:
    table, text = protocol.operations, line.lstrip()
    operation = table.match(text.encode())
    if text.lower().startswith(HEX):
        help = LineHelp("hex <bytes>", "exactly these bytes, with nothing added")
    elif operation and not (_WORDS.fullmatch(text) and _described(table, text)):
        help = _parameters(operation, line)
    else:
        help = _commands(table, text)
    with suppress(InputError):
        request = parse_line(protocol, line)
        hidden = help.secret_from or line.lower().find(HEX) + len(HEX)
        risk = request.operation.risk
        advice = request.operation.unavailable or f"Enter sends it. Risk, at most: {risk}."
        return LineHelp(
            help.syntax, request.summary, advice, help.completions, request.secret * hidden or None
        )
    return help


def _commands(table: OperationTable, start: str) -> LineHelp:
    """Those whose code begins so, or else those that the words describe."""
    found = [op for op in table if not op.unavailable and op.code.startswith(start.upper())]
    found = found or _described(table, start)
    codes = tuple(operation.code for operation in found)
    codes += (HEX,) if start and HEX.startswith(start.lower()) else ()
    listed = [f"{op.code} {op.summary}" for op in found] if len(found) <= 4 else codes
    advice = ", ".join(listed) or ("" if codes else "No command begins like this.")
    return LineHelp(advice=advice, completions=codes)


def _described(table: OperationTable, text: str) -> list[Operation]:
    usable = (operation for operation in table if not operation.unavailable)
    return [op for op in usable if all(word in op.summary.lower() for word in text.lower().split())]


def _parameters(operation: Operation, line: str) -> LineHelp:
    """Reads as many parameters as are complete, and explains the next."""
    args: dict[str, Any] = {}
    done = len(line) - len(line.lstrip()) + len(operation.code)
    wanted: Param | None = None
    rest = unescape(_UNFINISHED.sub("", line[done:]))
    for wanted in operation.params:
        try:
            value, after = wanted.take(rest, args)
            wanted.check(value, args)
        except InputError:
            break
        args[wanted.name], rest = value, after
    else:
        wanted = None
    secret_from = done + ("channel" in args) if _is_secret(operation, args) else None
    if wanted is None:
        return LineHelp(
            operation.syntax, operation.summary, "The line is too long.", (), secret_from
        )
    typed = operation.code + "".join(p.typed(args[p.name]) for p in operation.params[: len(args)])
    options = [wanted.typed(value) for value in wanted.choices]
    begun = [option for option in options if option.encode().startswith(rest.upper())]
    advice = f"<{wanted.name}>: {wanted.help.rstrip('.')}. It takes {wanted.allowed}."
    completions = tuple(typed + option for option in begun)
    return LineHelp(operation.syntax, operation.summary, advice, completions, secret_from)


def _is_secret(operation: Operation, args: dict[str, Any]) -> bool:
    """As far as the arguments so far can tell."""
    try:
        return operation.secret is not None and operation.secret(args)
    except KeyError:
        return False
