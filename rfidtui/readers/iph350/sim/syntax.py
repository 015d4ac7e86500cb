"""How the simulated reader finds a function and reads its parameters.

It shares no table with the driver, so that a slip in one shows against the other.
"""

import re
from collections.abc import Callable
from typing import Any, NamedTuple, TypeVar

from rfidtui.readers.iph350.formats import decode

CHECKSUM, UNKNOWN, UNSUPPORTED, SYNTAX, VALUE = "01", "02", "03", "04", "05"
TAG, PASSWORD = "10", "11"

Handler = TypeVar("Handler", bound=Callable[..., bytes | None])


class Refusal(Exception):
    """Its argument is the error number."""


def require(condition: object, error: str) -> None:
    if not condition:
        raise Refusal(error)


class Part(NamedTuple):
    pattern: bytes
    value: Callable[[bytes], Any]


def _spelled(text: bytes) -> bytes:
    found = decode(text[1:], chr(text[0]))
    require(found, SYNTAX)
    return found or b""


def data(size: int | None = None) -> Part:
    repeat = b"{%d}" % size if size else b"+"
    return Part(b"(?:[0-9A-F]{2})" + repeat, lambda text: bytes.fromhex(text.decode()))


def spelled(letters: bytes) -> Part:
    """A format letter, and bytes in that format."""
    return Part(b"[%s].+" % letters, _spelled)


BYTE = Part(b"[0-9A-F]{2}", lambda text: int(text, 16))
WORD = Part(b"[0-9A-F]{4}", BYTE.value)
FORMAT = Part(b"[AHDB]", bytes.decode)


class Functions:
    """The methods of one class, by function number. Each returns the text of its reply."""

    def __init__(self) -> None:
        self._table: dict[str, tuple[tuple[Part, ...], Callable[..., bytes | None]]] = {}

    def __call__(self, code: str, *parts: Part) -> Callable[[Handler], Handler]:
        def register(handler: Handler) -> Handler:
            self._table[code] = parts, handler
            return handler

        return register

    def __contains__(self, code: str) -> bool:
        return code in self._table

    def run(self, owner: object, code: str, text: bytes) -> bytes:
        parts, handler = self._table[code]
        match = re.fullmatch(b"".join(b"(%s)" % part.pattern for part in parts), text)
        if match is None:
            raise Refusal(SYNTAX)
        values = [part.value(group) for part, group in zip(parts, match.groups(), strict=True)]
        return handler(owner, *values) or b""
