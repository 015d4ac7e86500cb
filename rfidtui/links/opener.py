"""From a PORT, as the user gives it, to an open link. Each route is imported when it is used."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from rfidtui.core.errors import InputError
from rfidtui.core.image import ImageSizes
from rfidtui.links.address import Address, parse_address
from rfidtui.links.link import Link
from rfidtui.sim.extras import require

if TYPE_CHECKING:
    from rfidtui.links.profibus.bus import Bus

DEFAULT_BAUD = 9600


def opener(port: str, baud: int | None, image: ImageSizes | None) -> Callable[[], Link]:
    """A function that opens the port, and opens it again after it was lost.

    `image` is set for a fieldbus reader, and holds the sizes to use where PORT names none.
    A malformed PORT raises InputError here; one that cannot be opened, LinkError there.
    """
    address = parse_address(port)
    if image:
        return _image_opener(address, baud, image)
    if address.scheme == "modbus":
        raise InputError(
            "modbus:// reaches only the process image of a fieldbus reader.",
            "Name such a reader with -d. For a reader with its own Ethernet port use "
            f"tcp://{address.name}: reading its Modbus port takes replies away from the PLC.",
        )
    if address.scheme == "rfc2217":
        from rfidtui.links.rfc2217 import OPTIONS, Rfc2217Link

        address.allow(OPTIONS)
        patience = address.number("timeout", 3, range(1, 61))
        return lambda: Rfc2217Link(address, baud or DEFAULT_BAUD, patience)
    if address.options.keys() & {"station", "gsd", "cfg"}:
        raise InputError(
            "That PORT names a PROFIBUS station, which only a fieldbus reader can be.",
            "Name such a reader with -d.",
        )
    address.allow(())
    return _line_opener(address, baud or DEFAULT_BAUD)


def _image_opener(address: Address, baud: int | None, image: ImageSizes) -> Callable[[], Link]:
    if address.scheme == "modbus":
        require("modbus")
        from rfidtui.links.modbus import ModbusLink, parse_mapping

        mapping = parse_mapping(address, image)
        return lambda: ModbusLink(address, mapping)
    from rfidtui.links.profibus.options import parse_place, parse_setup

    place, setup = parse_place(address, baud), parse_setup(address, image)
    require("profibus")
    from rfidtui.links.profibus.master import DpLink

    open_line = _line_opener(address, place.baud, even_parity=True)
    return lambda: DpLink(open_line(), place, setup)


def open_bus(port: str, baud: int | None) -> "Bus":
    """A PROFIBUS line, for the requests that need no data exchange."""
    from rfidtui.links.profibus.options import parse_place

    address = parse_address(port)
    place = parse_place(address, baud)
    require("profibus")
    from rfidtui.links.profibus.bus import Bus

    return Bus(_line_opener(address, place.baud, even_parity=True)(), place)


def _line_opener(address: Address, baud: int, *, even_parity: bool = False) -> Callable[[], Link]:
    """For a serial device or a raw socket."""
    if address.scheme:
        from rfidtui.links.tcp import TcpLink

        return lambda: TcpLink(address)
    from rfidtui.links.adapter import Adapter
    from rfidtui.links.serial_port import open_serial

    adapter = Adapter(address.name)

    def open_link() -> Link:
        device = adapter.device()
        link = open_serial(device, baud, even_parity=even_parity)
        adapter.opened(device)
        return link

    return open_link
