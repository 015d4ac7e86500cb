"""Serving a simulated reader to other programs, and taking it away when it is unplugged."""

import threading
from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Protocol, Self

from rfidtui.sim.wire import TICK, Wire

PATIENCE = 0.05  # seconds that a server's thread waits before it looks whether to stop


class Endpoint(Protocol):
    """A pty or a TCP port. Clients come and go, and bytes for an absent one are dropped."""

    @property
    def port(self) -> str:
        """The PORT to connect to, which stays the same after `unplug` and `plug`."""

    @property
    def baud(self) -> int | None:
        """The rate that the client has set."""

    def plug(self) -> None: ...

    def receive(self, timeout: float) -> bytes: ...

    def send(self, data: bytes, timeout: float) -> bytes:
        """Returns what the client had no room for."""

    def unplug(self) -> None: ...

    def close(self) -> None:
        """Give up the PORT, after `unplug`."""


class Server(ABC):
    """Serves on threads of its own while it is entered."""

    port: str  # the complete PORT to connect to

    def __init__(self, wire: Wire) -> None:
        self.wire = wire
        self.plugged = False
        self._stopped = threading.Event()
        self._supervisor = _thread(self._supervise)

    @abstractmethod
    def _plug(self) -> None: ...

    @abstractmethod
    def _unplug(self) -> None: ...

    @abstractmethod
    def _close(self) -> None: ...

    def __enter__(self) -> Self:
        self._switch(not self.wire.unplugged)
        self._supervisor.start()
        return self

    def __exit__(self, *exception: object) -> None:
        self._stopped.set()
        self._supervisor.join()
        self._switch(False)
        self._close()

    def _supervise(self) -> None:
        while not self._stopped.wait(TICK):
            self._switch(not self.wire.unplugged)

    def _switch(self, plugged: bool) -> None:
        if plugged != self.plugged:
            (self._plug if plugged else self._unplug)()
            self.plugged = plugged


class EndpointServer(Server):
    """Repeats each of its steps on a thread of its own for as long as it is plugged in."""

    def __init__(self, wire: Wire, endpoint: Endpoint, *steps: Callable[[], None]) -> None:
        super().__init__(wire)
        self.port = endpoint.port
        self._endpoint = endpoint
        self._steps = steps
        self._threads: list[threading.Thread] = []
        self._pulled = threading.Event()

    def _plug(self) -> None:
        self._endpoint.plug()
        self._pulled.clear()
        self._threads = [_thread(self._repeat, step) for step in self._steps]
        for thread in self._threads:
            thread.start()

    def _unplug(self) -> None:
        self._pulled.set()
        self.wire.wake()
        for thread in self._threads:
            thread.join()
        self._endpoint.unplug()

    def _close(self) -> None:
        self._endpoint.close()

    def _repeat(self, step: Callable[[], None]) -> None:
        while not self._pulled.wait(TICK if self.wire.unplugged else 0):
            step()

    def _send(self, data: bytes) -> None:
        while data and not self._pulled.is_set():
            data = self._endpoint.send(data, PATIENCE)


class StreamServer(EndpointServer):
    """A reader that speaks a stream of bytes."""

    def __init__(self, wire: Wire, endpoint: Endpoint) -> None:
        super().__init__(wire, endpoint, self._to_reader, self._to_host)

    def _to_reader(self) -> None:
        data = self._endpoint.receive(PATIENCE)
        self.wire.host_baud = self._endpoint.baud
        if data and not self.wire.unplugged:
            self.wire.write(data)

    def _to_host(self) -> None:
        self.wire.host_baud = self._endpoint.baud
        self._send(self.wire.read(PATIENCE))


def catch_up(wire: Wire) -> None:
    """A process image keeps only the last of the replies that came while no master looked."""
    last = None
    while (image := wire.inputs()) != last:
        last = image


def _thread(target: Callable[..., None], *args: object) -> threading.Thread:
    return threading.Thread(target=target, args=args, name="rfidtui-sim", daemon=True)
