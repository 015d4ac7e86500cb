"""The Ethernet wire form: each telegram behind two bytes of length, which count themselves."""

from collections.abc import Iterator

from rfidtui.core.frames import Frame, Role, Span
from rfidtui.core.operations import Operation, Request
from rfidtui.core.text import counted
from rfidtui.readers.console import UNCLASSIFIED
from rfidtui.readers.identcontrol.operations import KEY_PARAMETER
from rfidtui.readers.identcontrol.status import BUS_REFUSED
from rfidtui.readers.identcontrol.wire.binary import (
    COUNTER_AT,
    LENGTH_SIZE,
    STATUS_AT,
    BinaryDialogue,
    behind,
)
from rfidtui.readers.identcontrol.wire.replies import bad_frame

SHORTEST_REPLY = LENGTH_SIZE + COUNTER_AT  # the replies to PM and PC may lack the counter


def with_length(telegram: bytes) -> bytes:
    return (LENGTH_SIZE + len(telegram)).to_bytes(LENGTH_SIZE) + telegram


class TcpProtocol(BinaryDialogue):
    gap = 1.0  # a network can hold up the rest of a telegram for that long
    _held = b""
    _sent = b""  # the code of the pending command

    def encode(self, request: Request) -> bytes:
        return with_length(self.codec.pack(request))

    def recognise(self, raw: bytes) -> Request | None:
        telegram = raw[LENGTH_SIZE:]
        return self.request_in(telegram) if raw == with_length(telegram) else None

    def suspects(self, raw: bytes) -> list[Operation]:
        # After a wrong length, the unit may take up the stream anywhere.
        starts = (at + LENGTH_SIZE for at, byte in enumerate(raw) if not (at and byte))
        return self.suspects_in(raw[start : start + 1] for start in starts)

    def sending(self, request: Request, raw: bytes) -> None:
        super().sending(request, raw)
        self._sent = raw[LENGTH_SIZE : LENGTH_SIZE + 1]

    def echoes(self, telegram: bytes) -> bool:
        return telegram[:1] == self._sent or telegram[STATUS_AT] == BUS_REFUSED

    @property
    def holding(self) -> bool:
        return bool(self._held)

    def feed(self, data: bytes) -> list[Frame]:
        return self._scan(self._held + data, final=False)

    def silence(self) -> list[Frame]:
        return self._scan(self._held, final=True)

    def explain(self, raw: bytes, reply: bool) -> list[Frame]:
        return list(self._explained(raw, reply))

    def _scan(self, buffer: bytes, final: bool) -> list[Frame]:
        frames: list[Frame] = []
        at = junk = 0
        while at < len(buffer):
            header = buffer[at : at + SHORTEST_REPLY]
            plausible = self._begins_reply(header)
            end = at + (header[1] if len(header) == SHORTEST_REPLY else SHORTEST_REPLY)
            if plausible and end > len(buffer) and not final:
                break
            if not plausible or end > len(buffer):
                at += 1
                continue
            if junk < at:
                frames.append(self._junk(buffer[junk:at]))
            frames.append(self.decode(header[:LENGTH_SIZE], buffer[at + LENGTH_SIZE : end]))
            at = junk = end
        if junk < at:
            frames.append(self._junk(buffer[junk:at]))
        self._held = buffer[at:]
        return frames

    def _begins_reply(self, header: bytes) -> bool:
        """No reply is as long as 256 bytes, and nothing but its header can vouch for one."""
        if header[0] or len(header) < SHORTEST_REPLY:
            return not header[0]
        _, length, code, _, status = header
        if length < SHORTEST_REPLY:
            return False
        if code in self.codec.by_code:
            return status in self.statuses.meanings or length == SHORTEST_REPLY + 1
        unknown_asked = self.pending is not None and self.pending.code == UNCLASSIFIED
        dataless = length <= SHORTEST_REPLY + 1 and status in self.statuses.meanings
        return (dataless and bool(status)) or (unknown_asked and header[2:3] == self._sent)

    def _junk(self, raw: bytes) -> Frame:
        secret = self.pending is not None and self.pending.args.get("name") == KEY_PARAMETER
        return Frame(Role.BAD, raw, "bytes that make no frame", secret=secret)

    def _explained(self, raw: bytes, reply: bool) -> Iterator[Frame]:
        while raw:
            length = int.from_bytes(raw[:LENGTH_SIZE])
            if not LENGTH_SIZE < length <= len(raw):
                problem = f"no telegram: its length says {length}, and it has {len(raw)} bytes"
                secret = any(operation.secret for operation in self.suspects(raw))
                yield bad_frame(raw, problem)._replace(secret=secret)
                return
            prefix, telegram, raw = raw[:LENGTH_SIZE], raw[LENGTH_SIZE:length], raw[length:]
            frame = (
                self.reply_frame(telegram) if reply else self.command_frame(telegram, Role.REQUEST)
            )
            meaning = f"{counted(length, 'byte')}, these two included"
            yield behind(prefix, frame, Span(0, LENGTH_SIZE, "length", meaning))
