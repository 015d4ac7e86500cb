"""The cable to a simulated reader: pacing, faults, and the lock that makes it thread-safe."""

import random
import threading
import time
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass

from rfidtui.core.errors import InputError
from rfidtui.core.text import printable, suggestion
from rfidtui.sim.simulator import Simulator

TICK = 0.02  # seconds between two looks at the field
BITS_PER_BYTE = 10  # 8N1
PACED_CHUNK = 16  # bytes that arrive together, as from a UART's buffer
MOST_QUEUED = 4096  # chunks that wait for a host which is not reading

FAULTS = {
    "split": "Frames arrive in pieces",
    "noise": "Stray bytes arrive between frames",
    "echo": "The adapter echoes what is sent",
    "delay": "Replies come too late",
    "drop": "Replies are lost",
    "wrong-rate": "The reader runs at another baud rate",
    "unplug": "The adapter is pulled",
}
_SERIAL_FAULTS = ("noise", "echo", "wrong-rate")


@dataclass(slots=True)
class _Chunk:
    due: float
    data: bytes


class Wire:
    def __init__(self, simulator: Simulator, *, paced: bool = False, seed: int = 0) -> None:
        self.simulator = simulator
        self.paced = paced  # bytes take the time that the baud rate gives them
        self.faults: set[str] = set()
        self.delay = 6.0  # seconds, under the `delay` fault
        self.restarts = 0
        self.host_baud: int | None = None  # None where the host's rate is not known
        # Hooks for faults at a chosen moment: each takes bytes and gives what goes on instead.
        self.on_request: Callable[[bytes], list[bytes]] = lambda data: [data]
        self.on_frame: Callable[[bytes], list[bytes]] = lambda frame: [frame]
        sizes = simulator.image
        self.outputs = bytes(sizes.outputs if sizes else 0)
        self._inputs = bytes(sizes.inputs if sizes else 0)
        self._random = random.Random(seed)
        self._queue: deque[_Chunk] = deque(maxlen=MOST_QUEUED)
        self._busy_until = 0.0
        self._changed = threading.Condition()
        self._woken = False

    def fault_choices(self) -> dict[str, str]:
        """The faults of this wire, and then those that can be planted in its reader."""
        impossible = set() if self.simulator.baud else {*_SERIAL_FAULTS}
        if self.simulator.image:
            impossible.add("split")
        return (
            {name: text for name, text in FAULTS.items() if name not in impossible}
            | {"restart": "The reader is power-cycled once"}
            | {name: plant.summary for name, plant in self.simulator.plants().items()}
        )

    def switch(self, fault: str, on: bool = True) -> None:
        """Switch a wire fault, restart the reader, or plant a fault in it."""
        if fault not in (choices := self.fault_choices()):
            raise InputError(
                f"This simulator has no fault '{printable(fault)}'.",
                f"{suggestion(fault, choices)} Choose from {', '.join(choices)}.".strip(),
            )
        with self._changed:
            if fault in FAULTS:
                self.faults = self.faults | {fault} if on else self.faults - {fault}
            elif fault == "restart":
                self.simulator.restart(time.monotonic())
                self.restarts += 1
            else:
                self.simulator.plants()[fault].apply()
            self._changed.notify_all()

    @property
    def unplugged(self) -> bool:
        return "unplug" in self.faults

    def write(self, data: bytes) -> None:
        """Bytes from the host; for a fieldbus reader, the whole output image."""
        with self._changed:
            now = time.monotonic()
            self._advance(now)
            if self.simulator.image:
                data = self.outputs = data.ljust(len(self.outputs), b"\0")
            if "echo" in self.faults:
                self._enqueue(data, now)
            arrival = now + self._duration(len(data))
            garbled = self._garbled  # a change of rate takes effect after its own reply
            for part in self.on_request(data):
                self.simulator.receive(self._garble(part) if garbled else part, now)
            self._collect(arrival, garbled)
            self._changed.notify_all()

    def read(self, timeout: float) -> bytes:
        """The bytes that have reached the host; waits for some until `timeout` or `wake`."""
        deadline = time.monotonic() + timeout
        with self._changed:
            while True:
                now = time.monotonic()
                self._advance(now)
                data = self._arrived(now)
                if data or self._woken or self.unplugged or now >= deadline:
                    self._woken = False
                    return data
                due = self._queue[0].due if self._queue else deadline
                self._changed.wait(min(deadline, due, now + TICK) - now)

    def inputs(self) -> bytes:
        """One bus cycle: the input image, which moves on by one reply at the most."""
        with self._changed:
            now = time.monotonic()
            self._advance(now)
            if self._queue and self._queue[0].due <= now:
                self._inputs = self._queue.popleft().data.ljust(len(self._inputs), b"\0")
            return self._inputs

    def wake(self) -> None:
        with self._changed:
            self._woken = True
            self._changed.notify_all()

    @property
    def _garbled(self) -> bool:
        rates = self.host_baud, self.simulator.baud
        return "wrong-rate" in self.faults or (None not in rates and rates[0] != rates[1])

    def _garble(self, data: bytes) -> bytes:
        return bytes(self._random.choice(b"\x00\x80\xe0\xf8\xfe\xff") for _ in data)

    def _duration(self, size: int) -> float:
        baud = self.simulator.baud
        return size * BITS_PER_BYTE / baud if self.paced and baud else 0.0

    def _advance(self, now: float) -> None:
        for field in self.simulator.fields.values():
            field.tick(now)
        self.simulator.tick(now)
        self._collect(now, self._garbled)

    def _collect(self, now: float, garbled: bool) -> None:
        frames, self.simulator.outbox = self.simulator.outbox, []
        if not frames or self.faults & {"drop", "unplug"}:
            return
        start = now + (self.delay if "delay" in self.faults else 0.0)
        for frame in frames:
            if "noise" in self.faults:
                self._enqueue(self._random.randbytes(self._random.randint(1, 6)), start)
            for part in self.on_frame(frame):
                self._enqueue(self._garble(part) if garbled else part, start)

    def _enqueue(self, data: bytes, start: float) -> None:
        while data:
            size = PACED_CHUNK if self._duration(1) else len(data)
            if "split" in self.faults:
                size = self._random.randint(1, size)
            chunk, data = data[:size], data[size:]
            self._busy_until = max(self._busy_until, start) + self._duration(len(chunk))
            self._queue.append(_Chunk(self._busy_until, chunk))

    def _arrived(self, now: float) -> bytes:
        data = b""
        while self._queue and self._queue[0].due <= now:
            data += self._queue.popleft().data
            if "split" in self.faults:
                break
        return data
