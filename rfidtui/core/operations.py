"""A family's table of operations, and the requests that are made from it.

A request's `body` is its console line as bytes. The text wire forms frame it as it is; the
binary ones lay out its `args`.
"""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import KW_ONLY, dataclass, replace
from typing import Any

from rfidtui.core.errors import InputError
from rfidtui.core.frames import Span
from rfidtui.core.params import Args, Param
from rfidtui.core.risk import Risk
from rfidtui.core.text import counted, printable, suggestion

MASK = "********"


@dataclass(frozen=True, eq=False)
class Operation:
    code: str  # as the manual spells it
    summary: str  # a lower-case phrase: "read words"
    risk: Risk  # the worst case; the driver may lower it for given arguments
    params: tuple[Param, ...] = ()
    _: KW_ONLY
    note: str = ""  # a hazard or condition, shown in forms, confirmations and the reference
    assumed: bool = False  # no document gives this wire form
    standing: bool = False  # keeps running in the reader until it is ended
    unavailable: str = ""  # why this wire form lacks it
    secret: Callable[[Args], bool] | None = None  # whether the arguments hold a password or key
    check: Callable[[Args], None] | None = None  # raises InputError where arguments conflict
    describe: Callable[[Args], str] | None = None  # plainer words than the list of its arguments

    @property
    def syntax(self) -> str:
        return self.code + "".join(f"<{param.name}>" for param in self.params)

    def build(self, **given: Any) -> "Request":
        """A checked request. Parameters that are left out are derived or take their default."""
        args = {p.name: p.default for p in self.params if p.default is not None} | given
        for param in self.params:
            if param.name not in given and param.derive:
                args[param.name] = param.derive(args)
            if param.name not in args:
                raise InputError(f"{self.code} needs <{param.name}>.", f"Type {self.syntax}.")
            param.check(args[param.name], args)
        if self.check:
            self.check(args)
        return Request(self, args)

    def parse(self, rest: bytes) -> "Request":
        """The request whose body, after the code, is `rest`."""
        args: dict[str, Any] = {}
        try:
            for param in self.params:
                args[param.name], rest = param.take(rest, args)
                param.check(args[param.name], args)
            if rest:
                raise InputError(f"The line is {counted(len(rest), 'character')} too long.")
        except InputError as error:
            remedy = f"{error.remedy} Type {self.syntax}.".strip()
            raise InputError(f"{self.code}: {error.message}", remedy) from None
        return self.build(**args)


@dataclass(frozen=True, slots=True, repr=False)
class Request:
    operation: Operation
    args: Args
    wire: bytes | None = None  # exact bytes to send, from a `hex` line

    @property
    def code(self) -> str:
        return self.operation.code

    @property
    def channel(self) -> int | None:
        return self.args.get("channel")

    @property
    def secret(self) -> bool:
        return self.operation.secret is not None and self.operation.secret(self.args)

    @property
    def body(self) -> bytes:
        return self.code.encode() + b"".join(p.spell(value) for p, value in self._values())

    @property
    def text(self) -> str:
        """The console line, with any secret masked."""
        if self.secret:
            return f"{self.code}{self.channel or ''}{MASK}"
        return self.code + "".join(param.typed(value) for param, value in self._values())

    @property
    def summary(self) -> str:
        """What it asks for, in plain words and with any secret masked."""
        if self.operation.describe and not self.secret:
            return self.operation.describe(self.args)
        details = (f"{param.name} {self._show(param)}" for param in self.operation.params)
        return ", ".join((self.operation.summary, *details))

    def spans(self, offset: int) -> tuple[Span, ...]:
        """The body explained part by part, for a frame in which it starts at `offset`."""
        spans = [Span(offset, len(self.code), "command", f"{self.code}: {self.operation.summary}")]
        for param, value in self._values():
            if size := len(param.spell(value)):
                spans.append(Span(spans[-1].end, size, param.name, self._show(param)))
        return tuple(spans)

    def __repr__(self) -> str:
        return f"Request({self.text})"

    def _values(self) -> Iterator[tuple[Param, Any]]:
        return ((param, self.args[param.name]) for param in self.operation.params)

    def _show(self, param: Param) -> str:
        value = self.args[param.name]
        return MASK if isinstance(value, bytes) and self.secret else param.show(value)


class OperationTable:
    def __init__(self, operations: Iterable[Operation]) -> None:
        self._by_code = {operation.code: operation for operation in operations}
        self._code_sizes = sorted({len(code) for code in self._by_code}, reverse=True)

    def __iter__(self) -> Iterator[Operation]:
        return iter(self._by_code.values())

    def __contains__(self, code: str) -> bool:
        return code in self._by_code

    def __getitem__(self, code: str) -> Operation:
        return self._by_code[code]

    def lacking(self, reasons: Mapping[str, str]) -> "OperationTable":
        """The same table for a wire form that lacks some codes, each for the given reason."""
        return OperationTable(replace(op, unavailable=reasons.get(op.code, "")) for op in self)

    def match(self, body: bytes) -> Operation | None:
        """The operation with whose code `body` begins."""
        codes = (body[:size].upper().decode("latin-1") for size in self._code_sizes)
        return next((self._by_code[code] for code in codes if code in self._by_code), None)

    def parse(self, body: bytes) -> Request:
        operation = self.match(body)
        if operation is None:
            # Only the start is quoted: the rest of a mistyped line may be a password.
            start = body[: self._code_sizes[0]].decode("latin-1")
            raise InputError(
                f"No command of this reader begins with '{printable(start)}'.",
                suggestion(start, self._by_code) or f"It knows {', '.join(self._by_code)}.",
            )
        return operation.parse(body[len(operation.code) :])

    def recognise(self, body: bytes) -> Request | None:
        """The request that these bytes spell exactly, letter case aside."""
        try:
            request = self.parse(body)
        except InputError:
            return None
        return request if len(request.body) == len(body) else None


def unescape(line: str) -> bytes:
    """A console line as bytes: `.xx` is one raw byte, and all else stands for itself."""
    if not (line.isascii() and line.isprintable()) or re.search(r"\.(?![0-9A-Fa-f]{2})", line):
        raise InputError(
            "The line holds a character that is not plain ASCII, or a stray dot.",
            "Spell a raw byte as a dot and two hex digits; a dot itself is .2E.",
        )
    return re.sub(rb"\.(..)", lambda match: bytes([int(match[1], 16)]), line.encode())
