"""Finding out which reader is on one port, and at which baud rate."""

import threading
import time
from collections.abc import Callable
from contextlib import closing
from dataclasses import dataclass, replace
from enum import Enum, auto
from typing import NamedTuple

from rfidtui.core.errors import InputError, NoReply, OnlyEcho, OnlyNoise, Unavailable
from rfidtui.core.events import Progress
from rfidtui.core.identity import Identity
from rfidtui.jobs.probe import Answer, Probe, StoppableLink, sounds_like
from rfidtui.jobs.session import Target, link_opener, simulated_wire
from rfidtui.links.address import parse_address
from rfidtui.links.link import Link
from rfidtui.readers.device import Device, Route
from rfidtui.readers.registry import all_devices, find_device
from rfidtui.sim.wire import Wire

LISTEN_TIME = 0.15  # seconds before the first probe
FLUSH_TIME = 0.02  # seconds for bytes that were received at the rate before
QUICK_WAIT = 0.35  # seconds for an answer to begin
FIRST_SHARE = 0.2  # of a reader's own time-out, where that makes the first pass wait longer
TALKER_WAIT = 1.2  # seconds, for a reader whose frames were heard
SEARCH_TIME = 14.0  # seconds; the last pass, for slow readers, gets what is left of it
MOST_ASKS = 3


@dataclass(frozen=True, slots=True)
class Detection:
    target: Target  # with the device, and with the baud rate where the port has one
    identity: Identity | None = None

    @property
    def model(self) -> str | None:
        return self.identity.model if self.identity else None


class OneWay(NoReply):
    """A reader's frames come in, but it answers nothing."""


class _Pass(Enum):
    FACTORY_RATES = auto()
    OTHER_RATES = auto()
    TALKER = auto()  # out of turn, as soon as its frames are heard
    SLOW = auto()  # the factory rates again


class _Try(NamedTuple):
    device: Device
    baud: int | None
    kind: _Pass

    @property
    def slow(self) -> bool:
        return self.kind is _Pass.SLOW

    @property
    def asks(self) -> int:
        """A receiver with no start byte takes earlier probes as part of the first one."""
        return 1 if self.kind is _Pass.FACTORY_RATES else 2

    def __str__(self) -> str:
        return f"{self.device.name} at {self.baud} baud" if self.baud else self.device.name


def detect(
    target: Target,
    on_progress: Callable[[Progress], None] | None = None,
    stop: threading.Event | None = None,
    wire: Wire | None = None,
    *,
    everywhere: bool = False,
) -> Detection:
    """Blocks until the reader is found, and leaves the port closed.

    The target's device and baud rate, where given, narrow the search; with `everywhere` they are
    only tried first. Raises a NoReply that says what was heard, LinkError, InputError, or
    Cancelled once `stop` is set.
    """
    wire = wire or (simulated_wire(target.port) if target.simulated else None)
    scope = replace(target, device=None, baud=None) if everywhere else target
    devices = _candidates(replace(scope, device=target.device), wire)
    if devices[0].route is Route.IMAGE:  # named by the user, and there is no rate to find
        return Detection(replace(target, device=devices[0].name))
    if everywhere and target.device_name:
        devices += [d for d in all_devices() if d.route is devices[0].route and d not in devices]
    link = link_opener(scope, devices[0], wire)()
    with closing(StoppableLink(link, stop or threading.Event())) as stoppable:
        tries = _plan(devices, scope.baud, adjustable=link.baud is not None)
        tries.sort(key=lambda attempt: attempt.slow or attempt.baud != target.baud)
        return _Search(scope, tries, stoppable, on_progress).run()


def route_of(port: str, wire: Wire | None) -> Route:
    """The kind of reader that a port can lead to."""
    if wire:
        simulator = wire.simulator
        return Route.IMAGE if simulator.image else Route.SERIAL if simulator.baud else Route.TCP
    address = parse_address(port)
    # Only a fieldbus master takes options on a serial device.
    if address.scheme == "modbus" or (address.options and not address.scheme):
        return Route.IMAGE
    return Route.TCP if address.scheme == "tcp" else Route.SERIAL


def _candidates(target: Target, wire: Wire | None) -> list[Device]:
    if target.device_name:
        return [find_device(target.device_name)]
    route = route_of(target.port, wire)
    devices = [device for device in all_devices() if device.route is route]
    if route is Route.IMAGE:
        raise InputError(
            "A process image does not say which reader it belongs to, and a probe written to it "
            "would replace the PLC's command.",
            f"Name the reader with -d: {' or '.join(device.name for device in devices)}.",
        )
    if target.baud and route is Route.SERIAL:
        rates = sorted({baud for device in devices for baud in device.bauds})
        devices = [device for device in devices if target.baud in device.bauds]
        if not devices:
            raise InputError(
                f"No reader that rfidtui knows runs at {target.baud} baud.",
                f"Leave out -b, or choose from {', '.join(map(str, rates))}.",
            )
    return devices


def _plan(devices: list[Device], baud: int | None, adjustable: bool) -> list[_Try]:
    rates = {d: (d.bauds if adjustable and not baud else ()) or (baud,) for d in devices}
    others = [(rank, d, rate) for d in devices for rank, rate in enumerate(rates[d]) if rank]
    return [
        *(_Try(device, rates[device][0], _Pass.FACTORY_RATES) for device in devices),
        *(_Try(d, rate, _Pass.OTHER_RATES) for _, d, rate in sorted(others, key=lambda o: o[0])),
        *(_Try(device, rates[device][0], _Pass.SLOW) for device in devices),
    ]


class _Search:
    def __init__(
        self,
        target: Target,
        tries: list[_Try],
        link: Link,
        on_progress: Callable[[Progress], None] | None,
    ) -> None:
        self._target = target
        self._link = link
        self._on_progress = on_progress or (lambda progress: None)
        self._tries = tries
        self._total = len(self._tries)
        self._end = time.monotonic() + SEARCH_TIME
        self._rates: set[int] = set()
        self._unheard: set[tuple[bytes, int | None, _Pass]] = set()  # probes that met silence
        self._factory = [attempt for attempt in tries if attempt.kind is _Pass.FACTORY_RATES]
        self._talkers: list[_Try] = []  # whose frames were heard
        self._likely: _Try | None = None  # it answered, but its driver could not go on
        self._echo = self._noise = False

    def run(self) -> Detection:
        try:
            self._report("Listening")
            probe = Probe(self._tries[0].device, self._link)
            probe.listen(self._capped(LISTEN_TIME))
            self._learn(probe, self._tries[0].baud)
            while self._tries:
                self._report(f"Trying {self._tries[0]}")
                attempt = self._tries.pop(0)
                if identity := self._try(attempt):
                    return self._found(attempt, identity)
        finally:
            self._on_progress(Progress(self._total, self._total))
        if self._likely:
            return self._found(self._likely, None)
        raise self._failure()

    def _try(self, attempt: _Try) -> Identity | None:
        retune = attempt.baud and self._link.baud not in (None, attempt.baud)
        try:
            if retune and attempt.baud:
                self._link.set_baud(attempt.baud)
                self._link.read(self._capped(FLUSH_TIME))
        except Unavailable:
            return None
        probe = Probe(attempt.device, self._link)
        # Two wire forms may share a probe, and silence is silence to both.
        if (key := (probe.raw, attempt.baud, attempt.kind)) in self._unheard:
            return None
        self._rates |= {self._link.baud} if self._link.baud else set()
        answer = self._ask(probe, attempt)
        if answer is Answer.CLEAN and (identity := probe.identify(self._target.timeout)):
            return identity
        if answer >= Answer.REFUSAL and not self._likely:
            self._likely = attempt
            self._tries = [t for t in self._tries if t.baud == attempt.baud and not t.slow]
        if not probe.heard:
            self._unheard.add(key)
        self._learn(probe, attempt.baud)
        return None

    def _ask(self, probe: Probe, attempt: _Try) -> Answer:
        """Asks again after a refusal or noise, which the probes before may have caused."""
        best = Answer.NONE
        for asked in range(1, MOST_ASKS + 1):
            patient = asked == attempt.asks or (asked > 1 and attempt.kind is _Pass.TALKER)
            answer = probe.ask(self._wait(probe, attempt) if patient else self._capped(QUICK_WAIT))
            best = max(best, answer)
            enough = asked >= max(attempt.asks, 2 if probe.heard else 1)
            if answer is Answer.CLEAN or (answer is Answer.NONE and enough):
                break
        return best

    def _wait(self, probe: Probe, attempt: _Try) -> float:
        if not attempt.slow:
            waits = {
                _Pass.FACTORY_RATES: max(QUICK_WAIT, FIRST_SHARE * probe.patience.timeout),
                _Pass.TALKER: TALKER_WAIT,
            }
            return self._capped(waits.get(attempt.kind, QUICK_WAIT))
        waiting = {other.device.probe for other in self._tries}
        share = (self._end - time.monotonic()) / (len(waiting) + 1)
        return self._target.timeout or max(min(probe.patience.timeout, share), QUICK_WAIT)

    def _capped(self, seconds: float) -> float:
        return min(seconds, self._target.timeout or seconds)

    def _learn(self, probe: Probe, baud: int | None) -> None:
        """Whoever can make sense of what came is tried next, at its factory rate first: a late
        answer comes at any rate through a port that only pretends to have one."""
        self._echo |= probe.echoed
        self._noise |= bool(probe.heard)
        for device, factory, _ in self._factory if probe.heard else ():
            rates = dict.fromkeys((factory, baud if baud in device.bauds else factory))
            tries = [_Try(device, rate, _Pass.TALKER) for rate in rates]
            fresh = [attempt for attempt in tries if attempt not in self._talkers]
            if fresh and sounds_like(device, probe.heard):
                self._talkers += fresh
                self._tries[:0] = fresh

    def _report(self, text: str) -> None:
        self._on_progress(Progress(max(self._total - len(self._tries), 0), self._total, text))

    def _found(self, attempt: _Try, identity: Identity | None) -> Detection:
        target = replace(self._target, device=attempt.device.name, baud=attempt.baud)
        return Detection(target, identity)

    def _failure(self) -> NoReply:
        rates = ", ".join(map(str, sorted(self._rates)))
        start = f"No reader answered at {rates} baud" if rates else "No reader answered"
        narrowed = self._target.baud or self._target.device
        widen = " Leave out -b and -d to try the other rates and readers." if narrowed else ""
        if self._talkers:
            return OneWay(
                f"{start}, although frames of {self._talkers[-1]} come in: it does not hear us, "
                "or it answers too late.",
                "Check the wire from the adapter's TX to the reader's RX, or raise --timeout.",
            )
        if self._noise:
            server = "" if rates else " Set the device server to the reader's rate."
            return OnlyNoise(
                f"{start}; bytes came that make no frame. It runs at another baud rate or with "
                "parity, it is another kind of device, or the line is noisy.",
                f"Check the line settings (8N1) and the cable's shield.{server}{widen}",
            )
        if self._echo:
            return OnlyEcho(
                f"{start}; only our own bytes came back, as from an RS-485 adapter or a loopback "
                "plug with no reader behind it.",
                f"Check the reader's power and its wires to the adapter.{widen}",
            )
        return NoReply(
            f"{start}; nothing at all was heard. It has no power, is not wired to this port, or "
            "runs at another baud rate.",
            "Check the reader's power and the cable (RX and TX may be swapped), and the baud rate "
            f"of any converter or device server on the way.{widen}",
        )
