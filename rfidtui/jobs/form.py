"""Making a request from the texts of a form's fields, with a verdict on each of them."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

from rfidtui.core.errors import InputError
from rfidtui.core.frames import Frame, Role
from rfidtui.core.operations import Operation, Request
from rfidtui.core.params import Args, Data, Number, Param
from rfidtui.core.text import counted, spaced

MOST_LISTED = 4  # choices that a hint spells out
QUOTE = '"'

_NOT_HEX = "That is not hex. Give two hex digits for each byte."  # and quotes no password


@dataclass(frozen=True, slots=True)
class Filled:
    args: Args  # the values that could be read
    problems: Mapping[str, str]  # by parameter
    conflict: str = ""  # between parameters that are each valid
    request: Request | None = None


def asked(operation: Operation) -> list[Param]:
    return [param for param in operation.params if not param.derive]


def first_text(param: Param, start: Args) -> str:
    value = start.get(param.name, param.default)
    return spaced(value) if isinstance(value, bytes) else "" if value is None else str(value)


def fill_in(operation: Operation, texts: Mapping[str, str], *, masked: bool = False) -> Filled:
    """With `masked`, its data counts as secret whatever the other fields say."""
    if masked:
        operation = replace(operation, secret=lambda args: True)
    args: dict[str, Any] = {}
    errors: dict[Param, InputError] = {}
    for param in asked(operation):
        try:
            args[param.name] = _value(param, texts[param.name])
        except InputError as error:
            errors[param] = error
    problems = {
        param.name: _NOT_HEX if is_secret(operation, param, args) else str(error)
        for param, error in errors.items()
    }
    problems = _checked(operation, args) | problems
    if problems:
        return Filled(args, problems)
    try:
        return Filled(args, {}, request=operation.build(**args))
    except InputError as error:
        return Filled(args, {}, str(error))


def is_secret(operation: Operation, param: Param, args: Args) -> bool:
    """Whether that field holds a password or key, as far as the other fields tell yet."""
    with suppress(KeyError):
        return isinstance(param, Data) and operation.secret is not None and operation.secret(args)
    return False


def meaning(param: Param, value: Any) -> str:
    """A valid value in other words."""
    if label := param.choices.get(value):
        return f"{value} = {label}"
    if isinstance(param, Number):
        return f"{value} = 0x{value:02X}" if param.base == 16 and value > 9 else ""
    return counted(len(value), "byte") if _takes_hex(param) else ""


def hint(param: Param) -> str:
    """What to type into the field."""
    if len(param.choices) > MOST_LISTED:
        return "Type a value or its name, or press ? for the list."
    if _takes_hex(param):
        derived = isinstance(param, Data) and callable(param.size)
        size = "" if derived else f"It takes {param.allowed}. "
        return f'{size}Type hex, or "text" in quotes.'
    plain = type(param).from_text is Number.from_text and not param.choices
    return f"It takes {param.allowed}{', in decimal or as 0x hex' if plain else ''}."


def shown_bytes(request: Request, raw: bytes) -> str:
    """The wire bytes, masked as in the console."""
    return Frame(Role.REQUEST, raw, "", request.code, secret=request.secret).masked().hex


def _takes_hex(param: Param) -> bool:
    return type(param).from_text is Data.from_text


def _value(param: Param, text: str) -> Any:
    bare = text.strip()
    if not (_takes_hex(param) and bare.startswith(QUOTE)):
        return param.from_text(text)
    if not (len(bare) > 1 and bare.endswith(QUOTE) and bare.isascii()):
        raise InputError("Text needs a closing quote, and takes ASCII characters only.")
    return bare[1:-1].encode()


def _checked(operation: Operation, given: Args) -> dict[str, str]:
    """A check that needs a missing value is left out. A derived one is blamed on the data."""
    args, problems = dict(given), {}
    for param in operation.params:
        try:
            if param.derive:
                args[param.name] = param.derive(args)
            param.check(args[param.name], args)
        except KeyError:
            continue
        except InputError as error:
            problems[(asked(operation)[-1] if param.derive else param).name] = str(error)
    return problems
