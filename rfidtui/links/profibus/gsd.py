"""Reading a GSD file: the ident number, the modules and the user parameters.

pyprofibus has a reader too. It leaves out each parameter's type and default value, and silently
skips lines in another letter case or with an umlaut, so the bytes that it gives can be wrong.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from rfidtui.core.errors import InputError
from rfidtui.core.text import printable
from rfidtui.core.textfile import decoded_text

LARGEST = 1_000_000  # bytes
MOST_PARAMETERS = 237  # bytes that Set_Prm can carry
_AS_DELIVERED = "Use the GSD file as its maker delivers it, or give the bytes with cfg= and prm=."
_CODE = re.compile(r'(?:"[^"]*"|[^;])*')  # a line up to its comment
_OFF = re.compile(r"\b(off|no|disabled?|inactive|aus|nein|gesperrt|inaktiv)\b", re.IGNORECASE)
_KEYWORD = re.compile(r"([\w.]+)\s*(?:\(([^)]*)\))?\s*=?\s*(.*)")


@dataclass(slots=True)
class Parameter:
    name: str
    size: int = 0  # bytes; 0 until its type is read
    bits: range = range(0)
    default: int = 0
    allowed: range | tuple[int, ...] = ()
    labels: dict[int, str] = field(default_factory=dict)

    def switch(self, on: bool) -> int:
        """The value that means on or off. Its labels decide, as a bit may mean "disable"."""
        for value, label in self.labels.items():
            if _OFF.search(label):
                return next((v for v in self.labels if v != value), -1) if on else value
        return int(on)


@dataclass(slots=True)
class Block:
    """The user parameters of the station, or of one module."""

    length: int = 0
    constants: list[tuple[int, bytes]] = field(default_factory=list)  # with their offsets
    parameters: list[tuple[int, Parameter]] = field(default_factory=list)

    def encode(self, values: dict[str, int]) -> bytes:
        """With each parameter at its default, unless `values` has its name."""
        ends = [offset + len(data) for offset, data in self.constants]
        ends += [offset + parameter.size for offset, parameter in self.parameters]
        data = bytearray(max([self.length, *ends]))
        for offset, constant in self.constants:
            data[offset : offset + len(constant)] = constant
        for offset, parameter in self.parameters:
            place, bits = slice(offset, offset + parameter.size), parameter.bits
            mask = (1 << bits.stop) - (1 << bits.start)
            value = values.get(parameter.name, parameter.default) << bits.start & mask
            data[place] = (int.from_bytes(data[place]) & ~mask | value).to_bytes(parameter.size)
        return bytes(data)


@dataclass(slots=True)
class Module:
    name: str
    config: bytes
    block: Block = field(default_factory=Block)
    preset: bool = False  # it is always plugged in, before the chosen one


@dataclass(slots=True)
class Gsd:
    ident: int = -1
    block: Block = field(default_factory=Block)
    modules: list[Module] = field(default_factory=list)


def read_gsd(path: Path) -> Gsd:
    name = printable(str(path))
    try:
        path = path.expanduser()
        if path.exists() and not path.is_file():
            raise InputError(f"{name} is not a file.", "Give the GSD file's name.")
        with path.open("rb") as file:
            data = file.read(LARGEST + 1)
    except (OSError, ValueError, RuntimeError) as error:
        reason = getattr(error, "strerror", None) or error
        raise InputError(f"Cannot read {name}: {reason}.", "Check the name.") from error
    if len(data) > LARGEST:
        raise InputError(f"{name} is larger than 1 MB.", "Check that it is the right file.")
    return parse_gsd(data, name)


def parse_gsd(data: bytes, name: str) -> Gsd:
    parser = _Parser()
    for number, line in _lines(decoded_text(data)):
        try:
            if found := _KEYWORD.fullmatch(line):
                parser.take(found[1].lower(), found[2] or "", found[3])
        except (ValueError, LookupError) as error:
            raise InputError(
                f"{name}, line {number}: cannot read '{printable(line[:60])}'.", _AS_DELIVERED
            ) from error
    if parser.gsd.ident < 0 or not parser.gsd.modules:
        raise InputError(
            f"{name} is no PROFIBUS GSD file: it has no Ident_Number or no Module.", _AS_DELIVERED
        )
    return parser.gsd


class _Parser:
    def __init__(self) -> None:
        self.gsd = Gsd()
        self._block = self.gsd.block
        self._defined: dict[int, Parameter] = {}
        self._parameter = Parameter("")
        self._texts: dict[int, dict[int, str]] = {}
        self._labels: dict[int, str] = {}

    def take(self, keyword: str, index: str, value: str) -> None:
        if keyword == "ident_number":
            self.gsd.ident = _number(value, range(0x10000))
        elif keyword == "module":
            _, name, config = value.split('"')
            self.gsd.modules.append(Module(name, _bytes(config)))
            self._block = self.gsd.modules[-1].block
        elif keyword == "preset":
            self.gsd.modules[-1].preset = bool(_number(value))
        elif keyword == "endmodule":
            self._block = self.gsd.block
        else:
            self._define(keyword, index, value)
            self._place(keyword, index, value)

    def _define(self, keyword: str, index: str, value: str) -> None:
        if keyword == "prmtext":
            self._labels = self._texts[_number(value)] = {}
        elif keyword == "text":
            self._labels[_number(index)] = value.strip('"')
        elif keyword == "extuserprmdata":
            number, name, _ = value.split('"')
            self._parameter = self._defined[_number(number)] = Parameter(name)
        elif keyword == "prm_text_ref":
            self._parameter.labels = self._texts.get(_number(value), {})
        elif keyword == "endextuserprmdata":
            self._parameter = Parameter("")
        elif self._parameter.name and re.fullmatch(r"bit(area)?|(un)?signed(8|16|32)", keyword):
            _set_type(self._parameter, keyword, index, value)

    def _place(self, keyword: str, index: str, value: str) -> None:
        offsets = range(MOST_PARAMETERS + 1)
        if keyword == "ext_user_prm_data_const":
            self._block.constants.append((_number(index, offsets), _bytes(value)))
        elif keyword == "ext_user_prm_data_ref":
            if not (parameter := self._defined[_number(value)]).size:
                raise ValueError(value)
            self._block.parameters.append((_number(index, offsets), parameter))
        elif keyword == "user_prm_data":
            self.gsd.block.constants.insert(0, (0, _bytes(value)))
        elif keyword in ("user_prm_data_len", "ext_module_prm_data_len"):
            self._block.length = _number(value, offsets)


def _set_type(parameter: Parameter, kind: str, index: str, value: str) -> None:
    """From a line such as `BitArea(2-3) 1 0-2` or `Unsigned8 0 0,1,8`."""
    if kind.startswith("bit"):
        first, _, last = index.partition("-")
        parameter.bits = range(_number(first, range(8)), _number(last or first, range(8)) + 1)
    else:
        parameter.bits = range(int(kind.rpartition("d")[2]))
    if not parameter.bits:
        raise ValueError(index)
    parameter.size = (parameter.bits.stop + 7) // 8
    default, allowed = value.split(maxsplit=1)
    parameter.default = _number(default)
    if span := re.fullmatch(r"(-?\w+)\s*-\s*(-?\w+)", allowed):
        parameter.allowed = range(_number(span[1]), _number(span[2]) + 1)
    else:
        parameter.allowed = tuple(map(_number, allowed.split(",")))


def _number(text: str, allowed: range = range(-(2**31), 2**32)) -> int:
    number = int(text, 16 if "x" in text.lower() else 10)
    if number not in allowed:
        raise ValueError(text)
    return number


def _bytes(text: str) -> bytes:
    return bytes(map(_number, text.split(",")))


def _lines(text: str) -> Iterator[tuple[int, str]]:
    """Without comments, with continued lines joined, and each with its first line's number."""
    pieces: list[str] = []
    for number, line in enumerate([*text.split("\n"), ""], 1):
        code = next(_CODE.finditer(line))[0].strip().strip("\x1a")
        pieces.append(code.removesuffix("\\"))
        if not code.endswith("\\"):
            yield number - len(pieces) + 1, "".join(pieces).strip()
            pieces = []
