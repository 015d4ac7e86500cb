"""A raw TCP connection: an Ethernet reader, or a serial one behind a device server.

pyserial's own socket:// is not used. It discards input on opening, reads a byte at a time, cannot
be woken, loses what arrives just before a close, and sleeps on closing.
"""

import socket
from contextlib import suppress

from rfidtui.core.errors import LinkError
from rfidtui.links.address import Address
from rfidtui.links.streams import CHUNK, WRITE_TIME, SelectedLink

CONNECT_TIME = 3.0  # seconds
UNACKNOWLEDGED_TIME = 10_000  # milliseconds until a pulled cable counts as a lost connection


class TcpLink(SelectedLink):
    """`baud` stays None: a device server's rate is its own affair."""

    def __init__(self, address: Address) -> None:
        self._address = address
        self._socket = connect(address)
        self._socket.settimeout(WRITE_TIME)
        super().__init__(self._socket.fileno())

    def write(self, data: bytes) -> None:
        try:
            self._socket.sendall(data)
        except OSError as error:
            raise self._gone() from error

    def close(self) -> None:
        # Closing with unread input resets the connection, which can cost the last request.
        with suppress(OSError):
            self._socket.setblocking(False)
            self._socket.recv(CHUNK)
        self._socket.close()
        super().close()

    def _take(self) -> bytes:
        return self._socket.recv(CHUNK)

    def _gone(self) -> LinkError:
        return connection_lost(self._address)


def connect(address: Address) -> socket.socket:
    try:
        connection = socket.create_connection((address.name, address.port), CONNECT_TIME)
    except OSError as error:
        raise unreachable(address, error) from error
    tune(connection)
    return connection


def tune(connection: socket.socket) -> None:
    """Send each frame at once, and notice a peer that has vanished."""
    with suppress(OSError):  # a connection that is already gone is reported by the first read
        connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        connection.setsockopt(socket.SOL_SOCKET, socket.SO_KEEPALIVE, 1)
        if option := getattr(socket, "TCP_USER_TIMEOUT", None):
            connection.setsockopt(socket.IPPROTO_TCP, option, UNACKNOWLEDGED_TIME)


def unreachable(address: Address, error: OSError) -> LinkError:
    if isinstance(error, socket.gaierror):
        return LinkError(
            f"The host name {address.name} is not known.", "Check it, or give the IP address."
        )
    if isinstance(error, ConnectionRefusedError):
        return LinkError(
            f"{address} refused the connection.",
            "Check the TCP port number, and that the server runs and has no other client.",
        )
    return LinkError(
        f"{address} cannot be reached: {error.strerror or error}.",
        "Check its power, the cable, the IP address, and that this computer is in its subnet.",
    )


def connection_lost(address: Address) -> LinkError:
    return LinkError(
        f"The connection to {address} was closed or lost.",
        "Check the network and the device's power. Many take only one client at a time.",
    )
