"""What a PORT's options say about a PROFIBUS station. No value of a vendor's is assumed."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from rfidtui.core.errors import InputError
from rfidtui.core.image import ImageSizes
from rfidtui.core.text import parse_hex, printable, slug, suggestion
from rfidtui.links.address import Address
from rfidtui.links.profibus.gsd import MOST_PARAMETERS, Gsd, Module, Parameter, read_gsd
from rfidtui.sim.dp_config import UNSET_STATION, image_of, size_text

OPTIONS = ("station", "baud", "master", "gsd", "module", "hold", "interrupt", "cfg", "prm", "ident")
BAUDS = (19200, 9600)  # what a PC's serial port can do; the first is the default
LARGEST_IMAGE = 244  # bytes each way, and of configuration
# Each option that sets a GSD parameter, with the words that its English or German name holds.
_PARAMETERS = {
    "hold": ("data hold time", "hold|halte"),
    "interrupt": ("diagnostic interrupt", "diag"),
}


@dataclass(frozen=True, slots=True)
class Place:
    station: int
    master: int  # our own address
    baud: int


@dataclass(frozen=True, slots=True)
class Setup:
    """What the master tells a station before they exchange data."""

    config: bytes
    image: ImageSizes
    parameters: bytes
    ident: int | None  # None to take the station's own


def parse_place(address: Address, baud: int | None) -> Place:
    if address.scheme not in ("", "socket"):
        raise InputError(
            f"PROFIBUS cannot be reached through {address.scheme}://.",
            "Give an RS-485 port, as in /dev/ttyUSB0?station=5, or for a mapped image "
            "modbus://HOST.",
        )
    address.allow(OPTIONS)
    baud = address.number("baud", baud or BAUDS[0], range(1, 12_000_001))
    if baud not in BAUDS:
        raise InputError(
            f"This PROFIBUS master cannot run at {baud} baud.", "Choose 9600 or 19200."
        )
    station = address.number("station", UNSET_STATION, range(UNSET_STATION + 1))
    master = address.number("master", 0 if station == 1 else 1, range(UNSET_STATION))
    if master == station:
        raise address.bad("master", "Give the master another address than the station.")
    return Place(station, master, baud)


def parse_setup(address: Address, usual: ImageSizes) -> Setup:
    options = address.options
    if "gsd" in options:
        _refuse(address, ("cfg", "prm", "ident"), "gsd")
        return _from_gsd(address, read_gsd(Path(options["gsd"])), usual)
    if "cfg" not in options:
        raise InputError(
            "A fieldbus reader needs modbus://HOST, or on PROFIBUS its GSD file or its "
            "configuration bytes.",
            "Write the PORT as in /dev/ttyUSB0?station=5&gsd=FILE&module=32, or with "
            "cfg=HEX&prm=HEX; `rfidtui bus config PORT` asks the station for its cfg.",
        )
    _refuse(address, _PARAMETERS, "cfg")
    ident = None
    if "ident" in options:
        if not re.fullmatch(r"(0x)?[0-9a-f]{1,4}", options["ident"], re.IGNORECASE):
            raise address.bad("ident", "Give four hex digits.")
        ident = int(options["ident"], 16)
    setup = _setup(parse_hex(options["cfg"]), parse_hex(options.get("prm", "")), ident)
    if "module" in options and address.sizes("module") != setup.image:
        raise address.bad("module", f"The cfg bytes describe module={size_text(setup.image)}.")
    return setup


def _refuse(address: Address, names: Iterable[str], given: str) -> None:
    if name := next((name for name in names if name in address.options), None):
        raise InputError(
            f"The options {name} and {given} do not go together.",
            "Give either gsd with module, hold and interrupt, or cfg with prm and ident.",
        )


def _setup(config: bytes, parameters: bytes, ident: int | None) -> Setup:
    image = image_of(config)
    if not image or min(image) < 4 or max(*image, len(config)) > LARGEST_IMAGE:
        raise InputError(
            f"The configuration bytes describe no image of 4 to {LARGEST_IMAGE} bytes each way.",
            "`rfidtui bus config PORT` asks the station for its own.",
        )
    if len(parameters) > MOST_PARAMETERS:
        raise InputError(f"There are over {MOST_PARAMETERS} parameter bytes.", "Check them.")
    return Setup(config, image, parameters, ident)


def _from_gsd(address: Address, gsd: Gsd, usual: ImageSizes) -> Setup:
    modules = [module for module in gsd.modules if module.preset]
    modules.append(_module(address, gsd, usual))
    blocks = [gsd.block, *(module.block for module in modules)]
    known = [parameter for block in blocks for _, parameter in block.parameters]
    values = dict(_value(address, name, known) for name in _PARAMETERS if name in address.options)
    parameters = b"".join(block.encode(values) for block in blocks)
    return _setup(b"".join(module.config for module in modules), parameters, gsd.ident)


def _module(address: Address, gsd: Gsd, usual: ImageSizes) -> Module:
    offered = [module for module in gsd.modules if not module.preset]
    wanted = address.options.get("module", size_text(usual))
    sizes = address.sizes("module") if "module" in address.options else usual
    matches = [m for m in offered if slug(m.name) == slug(wanted)]
    matches = matches or [m for m in offered if sizes and image_of(m.config) == sizes]
    if len(matches) == 1:
        return matches[0]
    names = [printable(module.name[:40]) for module in matches or offered][:20]
    raise InputError(
        f"The GSD file has {'more than one' if matches else 'no'} module "
        f"'{printable(wanted[:40])}'.",
        f"{suggestion(wanted, names)} Give module= a size, such as 32 or 32/4, or one of these "
        f"names: {', '.join(names)}.".strip(),
    )


def _value(address: Address, option: str, known: list[Parameter]) -> tuple[str, int]:
    title, words = _PARAMETERS[option]
    matches = {p.name: p for p in known if re.search(words, p.name, re.IGNORECASE)}
    if len(matches) != 1:
        raise InputError(
            f"The GSD file does not name exactly one parameter for the {title}.",
            f"Leave out {option}=, or give the bytes with cfg= and prm=.",
        )
    (parameter,) = matches.values()
    if option == "interrupt":
        value = parameter.switch(address.choice(option, ("on", "off")) == "on")
    else:
        value = address.number(option, 0, range(2 ** len(parameter.bits)))
        if value & 4:  # the manual's rule, which a GSD range cannot express
            raise address.bad(option, "The unit takes 0-3, 8-11, 16-19 and so on.")
    if value not in parameter.allowed:
        raise address.bad(option, f"The GSD file does not allow that for the {title}.")
    return parameter.name, value
