"""The two ways to wait for bytes without polling: in `select`, or on a queue."""

import select
import socket
from abc import abstractmethod
from contextlib import suppress
from queue import Empty, Queue

from rfidtui.core.errors import LinkError
from rfidtui.links.link import Link

CHUNK = 65536  # the most bytes that one read takes
WRITE_TIME = 5.0  # seconds for the system to accept what is sent
LONGEST_WAIT = 86400.0  # the system calls refuse an endless one


class SelectedLink(Link):
    """A link on a file descriptor that `select` can wait for."""

    def __init__(self, descriptor: int) -> None:
        self._descriptor = descriptor
        # Sockets and not a pipe, as Windows selects on nothing else.
        self._woken, self._waker = socket.socketpair()
        self._waker.setblocking(False)

    @abstractmethod
    def _take(self) -> bytes:
        """What is waiting; nothing at the end of the stream."""

    @abstractmethod
    def _gone(self) -> LinkError: ...

    def read(self, timeout: float) -> bytes:
        sources = [self._descriptor, self._woken.fileno()]
        try:
            ready = select.select(sources, [], [], min(timeout, LONGEST_WAIT))[0]
            if sources[1] in ready:
                self._woken.recv(CHUNK)
            if sources[0] not in ready:
                return b""
            data = self._take()
        except BlockingIOError:
            return b""
        except (OSError, ValueError) as error:
            raise self._gone() from error
        if not data:
            raise self._gone()
        return data

    def wake(self) -> None:
        with suppress(OSError):  # closed, or woken many times already
            self._waker.send(b"\0")

    def close(self) -> None:
        self._waker.close()
        self._woken.close()


class QueuedLink(Link):
    """A link whose bytes another thread puts on a queue, with None after the last."""

    def __init__(self, arrivals: Queue[bytes | None]) -> None:
        self._arrivals = arrivals
        self._ended = False

    @abstractmethod
    def _gone(self) -> LinkError: ...

    def read(self, timeout: float) -> bytes:
        data = bytearray()
        with suppress(Empty):
            wait = min(timeout, LONGEST_WAIT)
            while not self._ended and len(data) < CHUNK:
                piece = self._arrivals.get(timeout=wait)
                self._ended, wait = piece is None, 0.0
                data += piece or b""
        if self._ended and not data:
            raise self._gone()
        return bytes(data)

    def wake(self) -> None:
        self._arrivals.put(b"")
