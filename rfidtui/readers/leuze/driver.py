"""The driver of the RFM 12, 32, 62 and 82."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, suppress

from rfidtui.core.errors import NoReply, NoTag, ReaderError, SettingNeeded, SeveralTags
from rfidtui.core.findings import Finding
from rfidtui.core.frames import Frame
from rfidtui.core.identity import Head, Identity, Tag
from rfidtui.core.operations import Request
from rfidtui.core.registers import Register
from rfidtui.core.risk import Assessment, Risk
from rfidtui.readers.abilities import Application, Memory, Proposal
from rfidtui.readers.console import UNCLASSIFIED
from rfidtui.readers.device import Device
from rfidtui.readers.driver import Driver, checked
from rfidtui.readers.leuze import advice, diagnosis, hazards
from rfidtui.readers.leuze.dialogue import Dialogue
from rfidtui.readers.leuze.memory import Reader, open_memory
from rfidtui.readers.leuze.numbering import Numbering
from rfidtui.readers.leuze.protocol import LeuzeProtocol
from rfidtui.readers.leuze.registers import REGISTERS, RFM82_REGISTERS
from rfidtui.readers.leuze.replies import READY, Version, version_of
from rfidtui.readers.leuze.store import Store
from rfidtui.readers.leuze.stream import CHANNEL, Stream
from rfidtui.readers.leuze.tag_types import TYPES
from rfidtui.readers.leuze.trigger import DROPPED, Trigger
from rfidtui.readers.line import Line
from rfidtui.readers.protocol import Protocol

POLL_INTERVAL = 0.05  # seconds; the pause that the reader needs makes it longer


class LeuzeDriver(Driver):
    def __init__(self, device: Device, protocol: Protocol, line: Line) -> None:
        super().__init__(device, protocol, line)
        assert isinstance(protocol, LeuzeProtocol)
        self._dialogue = dialogue = Dialogue(line)
        self._store = Store(dialogue, protocol)
        self._trigger = Trigger(dialogue)
        self._stream = Stream(dialogue, protocol)
        self._reader = Reader(dialogue, self._store, self._trigger, self._stream, Numbering())
        self._mode_told = False

    def identify(self) -> Identity:
        self._store.forget()
        self._reader.numbering.forget()
        self._mode_told = False
        frames = self._dialogue.ping()
        if frames[-1].error:  # stray bytes in the reader may have spoiled the first
            frames = self._dialogue.ping()
        if frames[-1].status == "E08":  # the cure needs a connection
            cause, remedy = diagnosis.CRC_DEMANDED.cause, diagnosis.CRC_DEMANDED.remedy
            self.line.notice(cause, remedy, warning=True)
            version = Version("RFM")
        else:
            version = version_of(checked(frames)[-1].raw[1:-2].decode())
        details = (("Firmware code", version.code),) if version.code else ()
        return Identity(version.model, version.date, (Head(CHANNEL, version.model),), details)

    def ping(self) -> None:
        self._dialogue.ping()

    def heard(self, frame: Frame) -> None:
        if frame.uid or frame.data:
            self._stream.heard(frame)
            return
        self._trigger.heard(frame)
        if frame.status == READY:
            self._store.forget()

    def assess(self, request: Request) -> Assessment:
        match request.code:
            case "+":
                return hazards.of_trigger(self._store.config(), self._trigger.queued)
            case "W":
                return hazards.of_write(request, self._store.config())
            case "C":
                return hazards.of_configuring(request, self._store, self.registers(CHANNEL))
            case "R":
                return hazards.of_reset(request, self.registers(CHANNEL))
        return super().assess(request)

    def perform(self, request: Request) -> list[Frame]:
        match request.code:
            case "+":
                self._store.forget()
                return self._trigger.set(request)
            case "W":
                return self._write(request)
            case "C":
                self._trigger.release()
            case "A" if self._store.config()["auto-output"]:
                self.line.notice("A has no effect while auto-output is on.", "Set auto-output=off.")
        try:
            frames = self._dialogue.send(request)
        finally:
            if request.code in ("C", "R", UNCLASSIFIED):
                self._store.forget()
        self._trigger.is_set &= request.code != "-"
        return frames

    def standing(self) -> tuple[str, ...]:
        trigger = self._trigger
        return ("write queued",) * bool(trigger.queued) + ("trigger set",) * trigger.is_set

    def keep_watching(self, channels: Sequence[int]) -> float:
        self._stream.poll()
        if not self._mode_told:
            self._mode_told = True
            self._tell_of_write_mode()
        return POLL_INTERVAL

    def stop_watching(self) -> None:
        self._stream.stop()
        if not self.line.allows(Risk.VOLATILE):
            self._trigger.release()
        elif self._trigger.withdraw():
            self.line.notice(
                f"No trigger came, so no tag was written. {DROPPED}",
                "To write a tag, send + after the W.",
                warning=True,
            )

    def look(self, channel: int) -> list[Tag]:
        return self._stream.look()

    def registers(self, channel: int) -> tuple[Register, ...]:
        return RFM82_REGISTERS if re.search("RFM ?82", self.identity.model) else REGISTERS

    def read_registers(
        self, registers: Iterable[Register], channel: int, password: bytes | None = None
    ) -> dict[Register, bytes]:
        return self._store.read(registers)

    def write_registers(
        self, values: Mapping[Register, bytes], channel: int, password: bytes | None = None
    ) -> None:
        self._trigger.release()  # under the new mode, a trigger that is still set might write
        self._store.write(values)

    def memory(self, tag: Tag, password: bytes | None = None) -> AbstractContextManager[Memory]:
        return open_memory(self._reader, tag)

    def chips(self, channel: int) -> tuple[str, ...]:
        return tuple(kind.name for kind in TYPES.values())

    def propose(self, channel: int, application: Application) -> Proposal:
        return advice.propose(application, self.identity.model)

    def examine(self, channels: Sequence[int]) -> Iterator[Finding]:
        self._store.forget()
        try:
            config = self._store.config()
        except ReaderError:
            if self._dialogue.ping()[-1].status != "E08":
                raise
            yield diagnosis.CRC_DEMANDED
        else:
            yield from diagnosis.findings(config, self._stream.look())

    def _write(self, request: Request) -> list[Frame]:
        self._store.forget()
        assessment = self.assess(request)
        if self._reader.numbering.doubts(request.args["block"]):
            self._check_numbering(request.args["block"])
        if not self._store.config()["write-forward"]:
            return self._dialogue.send(request)
        frames = self._trigger.queue(request, assessment)
        if self._trigger.queued:
            self.line.notice(
                "A write is queued, for whichever tag is there at the next trigger.",
                "Send + to let it go, or H to drop it.",
                warning=True,
            )
        return frames

    def _check_numbering(self, block: int) -> None:
        """Where a tag allows it: a forwarded write needs none to be there."""
        tags = [] if self._trigger.queued else self._stream.look()
        for tag in tags[:1]:
            with (
                suppress(NoTag, SeveralTags, SettingNeeded),
                open_memory(self._reader, tag) as memory,
            ):
                memory.check_numbering(block)

    def _tell_of_write_mode(self) -> None:
        with suppress(ReaderError, NoReply):
            if self._store.config().writes:
                self.line.notice(
                    "The reader is in Write mode: its own trigger writes tags. Watching does not.",
                    "Set operation-mode=read, if it should only read.",
                    warning=True,
                )
