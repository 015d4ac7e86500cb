"""A TCP port that stands for a device server or an Ethernet reader."""

import os
import select
import socket
from contextlib import suppress
from typing import NamedTuple

from rfidtui.core.errors import LinkError
from rfidtui.core.text import printable


class Place(NamedTuple):
    host: str = "127.0.0.1"
    port: int = 0  # 0 picks a free one

    def url(self, scheme: str) -> str:
        host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(self.host, self.host)
        return (
            f"{scheme}://[{host}]:{self.port}" if ":" in host else f"{scheme}://{host}:{self.port}"
        )


def reserve(place: Place) -> tuple[socket.socket, Place]:
    """A socket that holds the port and refuses connections, and where it is."""
    reserved = socket.socket(socket.AF_INET6 if ":" in place.host else socket.AF_INET)
    try:
        if os.name == "posix":  # on Windows it would let two servers share the port
            reserved.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        reserved.bind(place)
    except (OSError, TypeError, UnicodeError) as error:
        reserved.close()
        reason = getattr(error, "strerror", None) or "not a host name"
        raise LinkError(
            f"Cannot listen on {printable(place.host[:60])}:{place.port}: {reason}.",
            "Give an address of this computer and a free port; port 0 picks one.",
        ) from error
    return reserved, Place(*reserved.getsockname()[:2])


class Listener:
    """Serves one client at a time and hangs up on others, as device servers do."""

    baud = None

    def __init__(self, scheme: str, place: Place) -> None:
        self._socket, self._place = reserve(place)
        self.port = self._place.url(scheme)
        self._client: socket.socket | None = None

    def plug(self) -> None:
        self._socket.listen()
        self._socket.setblocking(False)

    def receive(self, timeout: float) -> bytes:
        client = self._client
        ready = select.select([self._socket, *filter(None, [client])], [], [], timeout)[0]
        if client and client in ready:  # first, as a client that has left makes room for the next
            with suppress(OSError):
                if data := client.recv(65536):
                    return data
            self._hang_up()
        elif ready:
            with suppress(OSError):
                self._admit(self._socket.accept()[0])
        return b""

    def send(self, data: bytes, timeout: float) -> bytes:
        if client := self._client:
            with suppress(OSError, ValueError):  # it has left
                ready = select.select([], [client], [], timeout)[1]
                return data[client.send(data) :] if ready else data
        return b""

    def unplug(self) -> None:
        self._socket.close()
        self._hang_up()
        self._socket, _ = reserve(self._place)

    def close(self) -> None:
        self._socket.close()

    def _admit(self, client: socket.socket) -> None:
        if self._client:
            client.close()
            return
        client.setblocking(False)
        client.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self._client = client

    def _hang_up(self) -> None:
        client, self._client = self._client, None
        if client:
            client.close()
