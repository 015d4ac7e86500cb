"""Taking a PORT apart: a device or a URL, and the options after its question mark."""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from urllib.parse import unquote, urlsplit

from rfidtui.core.errors import InputError
from rfidtui.core.image import ImageSizes
from rfidtui.core.text import parse_number, printable, slug, suggestion

LONGEST = 2000  # characters
# Each scheme, and its TCP port where it has a usual one.
SCHEMES = {"socket": None, "rfc2217": None, "tcp": 10000, "modbus": 502}
_FORMS = (
    "Give a device such as /dev/ttyUSB0 or COM3, socket://HOST:PORT, rfc2217://HOST:PORT, "
    "tcp://HOST or modbus://HOST."
)
_COM_PORT = re.compile(r"(?:[\\/]{2}\.[\\/])?COM0*([0-9]{1,4}):?", re.IGNORECASE)
# An ampersand that no option's name follows belongs to the value, as in P&F_0B65.gsd.
_NEXT_OPTION = re.compile(r"&(?=[A-Za-z_-]*(?:=|&|$))")


@dataclass(frozen=True, slots=True)
class Address:
    scheme: str  # empty for a device
    name: str  # the device, or the host
    port: int  # the TCP port
    options: Mapping[str, str]

    def __str__(self) -> str:
        if not self.scheme:
            return self.name
        return f"[{self.name}]:{self.port}" if ":" in self.name else f"{self.name}:{self.port}"

    def allow(self, known: Collection[str]) -> None:
        """Refuse any other option."""
        for name in self.options:
            if name not in known:
                listed = f"It takes {', '.join(known)}." if known else "It takes none."
                raise InputError(
                    f"This kind of port has no option '{printable(name[:40])}'.",
                    f"{suggestion(name, known)} {listed}".strip(),
                )

    def number(self, name: str, default: int, allowed: range) -> int:
        if name not in self.options:
            return default
        number = parse_number(self.options[name])
        if number is None or number not in allowed:
            raise self.bad(name, f"Give a number from {allowed[0]} to {allowed[-1]}.")
        return number

    def choice(self, name: str, choices: tuple[str, ...]) -> str:
        """The first choice is the default."""
        value = slug(self.options.get(name, choices[0]))
        if value not in choices:
            raise self.bad(name, f"Give {' or '.join(choices)}.")
        return value

    def sizes(self, name: str) -> ImageSizes | None:
        """An image given as 32, or as 32/4 for 32 bytes in and 4 out; None for other text."""
        found = re.fullmatch(r"([0-9]{1,4})(?:/([0-9]{1,4}))?", self.options.get(name, ""))
        return ImageSizes(int(found[2] or found[1]), int(found[1])) if found else None

    def bad(self, name: str, remedy: str) -> InputError:
        value = printable(self.options[name][:40])
        return InputError(f"The option {name} cannot be '{value}'.", remedy)


def parse_address(text: str) -> Address:
    place, _, query = text.strip().partition("?")
    if not place or len(text) > LONGEST or not text.strip().isprintable():
        raise InputError(f"'{printable(text[:60])}' is not a port.", _FORMS)
    if "://" in place:
        return Address(*_parse_url(place), _parse_options(query))
    com = _COM_PORT.fullmatch(place)
    return Address("", f"COM{com[1]}" if com else place, 0, _parse_options(query))


def _parse_url(url: str) -> tuple[str, str, int]:
    scheme = url.partition("://")[0].lower()
    if scheme not in SCHEMES:
        raise InputError(
            f"rfidtui cannot connect to {scheme[:40]}://.",
            f"{suggestion(scheme, SCHEMES)} {_FORMS}".strip(),
        )
    usual = SCHEMES[scheme]
    try:
        parts = urlsplit(url)
        host, port = parts.hostname or "", usual if parts.port is None else parts.port
        if host.encode("idna") and port and "@" not in parts.netloc and parts.path in ("", "/"):
            return scheme, host, port
    except ValueError:
        pass
    # The URL is not repeated, as it may hold a password.
    raise InputError(
        f"That {scheme}:// address lacks a valid host or TCP port, or has more than these.",
        f"Write it as {scheme}://192.168.0.10:{usual or 4001}, with a port from 1 to 65535.",
    )


def _parse_options(query: str) -> dict[str, str]:
    options: dict[str, str] = {}
    for option in filter(None, _NEXT_OPTION.split(query)):
        name, _, value = option.partition("=")
        if slug(name) in options:
            raise InputError(f"The option {name[:40]} is given twice.", "Give it once.")
        options[slug(name)] = unquote(value).strip()
    return options
