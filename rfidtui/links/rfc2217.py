"""A serial port behind a device server that lets its client set the baud rate."""

import socket
import threading
from contextlib import suppress
from queue import Queue

import serial.rfc2217

from rfidtui.core.errors import LinkError, Unavailable
from rfidtui.links.address import Address
from rfidtui.links.streams import QueuedLink
from rfidtui.links.tcp import connection_lost, tune, unreachable

OPTIONS = ("timeout", "ign-set-control", "poll-modem")  # pyserial's; only the first matters here


class _Client(serial.rfc2217.Serial):
    """pyserial's client without its flushes and sleeps."""

    _socket: socket.socket | None
    _thread: threading.Thread | None
    _rfc2217_options: dict[str, serial.rfc2217.TelnetSubnegotiation]
    _read_buffer: Queue[bytes | None]

    def reset_input_buffer(self) -> None:
        """What arrives during the negotiation is kept."""

    def reset_output_buffer(self) -> None:
        """Nothing has been sent that could be purged."""

    def rfc2217_set_control(self, value: bytes) -> None:
        """Does not wait: servers answer these in different ways, or not at all."""
        self._rfc2217_options["control"].set(value)

    def close(self) -> None:
        self.is_open = False
        if self._socket:
            with suppress(OSError):
                self._socket.shutdown(socket.SHUT_RDWR)
            if self._thread:
                self._thread.join(0.2)
            self._socket.close()

    def _telnet_read_loop(self) -> None:
        # Whatever ends this thread must end the link, and put no traceback on the screen.
        with suppress(Exception):
            super()._telnet_read_loop()  # type: ignore[misc]
        self._read_buffer.put(None)


class Rfc2217Link(QueuedLink):
    """Takes bytes straight from the client's queue. Its `read` drops them at a close, and would
    need `timeout` set for each call, which negotiates the whole line again."""

    def __init__(self, address: Address, baud: int, patience: int) -> None:
        self._address = address
        self._client = client = _Client(baudrate=baud)
        client.port = f"rfc2217://{address}?timeout={patience}"
        try:
            client.open()
        except (OSError, ValueError) as error:
            if client._socket is None and isinstance(error.__context__, OSError):
                raise unreachable(address, error.__context__) from error
            raise LinkError(
                f"{address} took the connection, but did not agree to RFC 2217 at {baud} baud.",
                f"Its serial port may be in use or missing. If it is a raw port, use "
                f"socket://{address}.",
            ) from error
        assert client._socket
        tune(client._socket)
        self.baud = baud
        super().__init__(client._read_buffer)

    def write(self, data: bytes) -> None:
        try:
            self._client.write(data)
        except OSError as error:
            raise self._gone() from error

    def set_baud(self, baud: int) -> None:
        try:
            self._client.baudrate = baud
        except ValueError as error:
            raise Unavailable(
                f"{self._address} refused {baud} baud.", "Set the rate on the device server."
            ) from error
        except OSError as error:
            raise self._gone() from error
        self.baud = baud

    def close(self) -> None:
        self._client.close()

    def _gone(self) -> LinkError:
        return connection_lost(self._address)
