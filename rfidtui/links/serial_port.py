"""A serial port of this computer."""

import os
import re
import sys
import threading
from contextlib import suppress
from queue import Queue

import serial

from rfidtui.core.errors import LinkError, Unavailable
from rfidtui.links.holders import holders, lock_file_holders
from rfidtui.links.link import Link
from rfidtui.links.refusals import in_use, refusal
from rfidtui.links.streams import CHUNK, WRITE_TIME, QueuedLink, SelectedLink

if sys.platform == "win32":
    _FAILURES: tuple[type[Exception], ...] = (OSError,)
else:
    import fcntl
    import termios

    _FAILURES = (OSError, termios.error)  # pyserial lets both through, beside its own OSError

_BAD_RATE = (ValueError, OverflowError, NotImplementedError)
# A pty has no parity, and the program behind it rightly keeps it open.
_PTY = re.compile(r"/dev/(pts/|ttys[0-9])")
_UART = re.compile(r"/dev/(tty[A-Za-z]|rfcomm)")
PUMP_TIME = 0.1  # seconds; bounds the wait on closing if `cancel_read` comes between two reads


class _Port(serial.Serial):
    def _reset_input_buffer(self) -> None:
        """pyserial would discard on opening what the reader has already sent."""


def open_serial(device: str, baud: int, *, even_parity: bool = False) -> Link:
    """Opens the port for this program alone."""
    if sys.platform == "win32":
        return PumpedSerialLink(_open(device, baud, even_parity))
    path = os.path.realpath(device)
    pty = bool(_PTY.match(path))
    # A program that took no lock would still take half of the bytes.
    if others := lock_file_holders(path) or (holders(path) if _UART.match(path) else []):
        raise in_use(device, others)
    return PosixSerialLink(_open(device, baud, even_parity and not pty), pty)


def _open(device: str, baud: int, even_parity: bool) -> serial.Serial:
    try:
        return _Port(
            device,
            baud,
            parity=serial.PARITY_EVEN if even_parity else serial.PARITY_NONE,
            timeout=PUMP_TIME,
            write_timeout=WRITE_TIME,
            exclusive=True,
        )
    except (*_FAILURES, *_BAD_RATE) as error:
        raise refusal(device, error) from error


class _SerialLink(Link):
    _port: serial.Serial

    def write(self, data: bytes) -> None:
        try:
            written = self._port.write(data)
        except serial.SerialTimeoutException as error:
            raise LinkError(
                f"{self._port.port} takes no more bytes.",
                "Unplug the adapter and plug it in again.",
            ) from error
        except _FAILURES as error:
            raise self._gone() from error
        if written != len(data):  # on Windows, pyserial takes an aborted write for no error
            raise self._gone()

    def set_baud(self, baud: int) -> None:
        try:
            self._port.baudrate = baud
        except (*_FAILURES, *_BAD_RATE) as error:
            try:  # a port that still takes its old rate is there, and refused the new one
                self._port.baudrate = self.baud or baud
            except (*_FAILURES, *_BAD_RATE):
                raise self._gone() from error
            raise Unavailable(
                f"{self._port.port} cannot run at {baud} baud.", "Choose another rate or adapter."
            ) from error
        self.baud = baud

    def _gone(self) -> LinkError:
        return LinkError(f"{self._port.port} was unplugged.", "Plug the adapter in again.")

    def _release(self) -> None:
        with suppress(*_FAILURES):
            self._port.close()


class PosixSerialLink(_SerialLink, SelectedLink):
    def __init__(self, port: serial.Serial, pty: bool) -> None:
        assert sys.platform != "win32"
        super().__init__(port.fileno())
        self._port, self.baud = port, port.baudrate
        # Keeps out programs that ignore locks. On a pty it would outlive a killed process.
        if not pty:
            with suppress(OSError):
                fcntl.ioctl(port.fileno(), termios.TIOCEXCL)

    def close(self) -> None:
        self._release()
        super().close()

    def _take(self) -> bytes:
        return os.read(self._descriptor, CHUNK)


class PumpedSerialLink(_SerialLink, QueuedLink):
    """For Windows, where a port cannot be selected, a wake before a read is lost, and each new
    `timeout` programs the UART again. A thread of its own waits in pyserial's `read`."""

    def __init__(self, port: serial.Serial) -> None:
        super().__init__(Queue())
        self._port, self.baud = port, port.baudrate
        self._closing = False
        self._pump = threading.Thread(target=self._run, name="rfidtui-serial", daemon=True)
        self._pump.start()

    def close(self) -> None:
        self._closing = True
        with suppress(*_FAILURES):
            self._port.cancel_read()
        self._pump.join(2 * PUMP_TIME)
        self._release()

    def _run(self) -> None:
        with suppress(Exception):  # whatever a driver raises, the port has gone
            while not self._closing:
                if data := self._port.read(self._port.in_waiting or 1):
                    self._arrivals.put(data)
        self._arrivals.put(None)
