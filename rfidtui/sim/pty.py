"""A pseudo-terminal that stands for a serial adapter. POSIX only."""

import os
import select
import shutil
import tempfile
import termios
import time
import tty
from contextlib import suppress
from pathlib import Path

VACANT_TIME = 0.01  # seconds between two looks for a client, as nothing announces one
_BAUDS = {getattr(termios, name): int(name[1:]) for name in dir(termios) if name[1:].isdigit()}


class Pty:
    """Its PORT is a link, as a new pty need not get the number of the one before."""

    def __init__(self, baud: int | None) -> None:
        self._link = Path(tempfile.mkdtemp(prefix="rfidtui-"), "tty")
        self._speed = getattr(termios, f"B{baud}", termios.B9600)
        self._master = -1
        self._attended = False

    @property
    def port(self) -> str:
        return str(self._link)

    @property
    def baud(self) -> int | None:
        # A rate without a name is none that a reader runs at.
        return _BAUDS.get(termios.tcgetattr(self._master)[tty.OSPEED], 0)

    def plug(self) -> None:
        self._master, slave = os.openpty()
        os.set_blocking(self._master, False)
        tty.setraw(slave)
        settings = termios.tcgetattr(slave)
        settings[tty.ISPEED] = settings[tty.OSPEED] = self._speed
        termios.tcsetattr(slave, termios.TCSANOW, settings)
        device = os.ttyname(slave)
        os.close(slave)  # so that the master can tell when no client has it
        self._attended = False
        self._link.symlink_to(device)

    def receive(self, timeout: float) -> bytes:
        data = None
        with suppress(OSError):
            ready = select.select([self._master], [], [], timeout if self._attended else 0)[0]
            data = (os.read(self._master, 65536) or None) if ready else b""
        attended, self._attended = self._attended, data is not None
        if data is None:
            if attended:
                self._discard_unread()
            time.sleep(VACANT_TIME)
        return data or b""

    def send(self, data: bytes, timeout: float) -> bytes:
        if not self._attended:
            return b""
        select.select([], [self._master], [], timeout)
        try:
            return data[os.write(self._master, data) :]
        except BlockingIOError:
            return data
        except OSError:
            return b""

    def unplug(self) -> None:
        self._link.unlink(missing_ok=True)
        os.close(self._master)

    def close(self) -> None:
        shutil.rmtree(self._link.parent, ignore_errors=True)

    def _discard_unread(self) -> None:
        """A real port keeps nothing for its next user."""
        with suppress(OSError, termios.error):
            slave = os.open(self._link, os.O_RDWR | os.O_NOCTTY | os.O_NONBLOCK)
            try:
                termios.tcflush(slave, termios.TCIFLUSH)
            finally:
                os.close(slave)
