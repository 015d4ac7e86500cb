"""A cyclic process image: the command stands in the outputs, and the last reply in the inputs."""

from abc import abstractmethod

from rfidtui.core.errors import Unavailable
from rfidtui.core.frames import Frame, Role
from rfidtui.core.image import ImageSizes
from rfidtui.core.operations import Operation, Request
from rfidtui.core.params import Args
from rfidtui.readers.identcontrol.channel import Channel
from rfidtui.readers.identcontrol.operations import WORD, action_of
from rfidtui.readers.identcontrol.status import OK, RESTARTED
from rfidtui.readers.identcontrol.wire.binary import DATA_AT, STATUS_AT, BinaryDialogue
from rfidtui.readers.identcontrol.wire.code_length import CUT, code_length
from rfidtui.readers.identcontrol.wire.image_data import data_size, least_size
from rfidtui.readers.identcontrol.wire.layout import HEADER, MOST_IN_NIBBLE, Codec
from rfidtui.readers.identcontrol.wire.replies import Reply

TOGGLE = 1


class ImageDialogue(BinaryDialogue):
    def __init__(self, codec: Codec, image: ImageSizes) -> None:
        super().__init__(codec)
        self.image = image
        self.data_room = image.inputs - DATA_AT
        self.most_written, self.most_read = (
            min(MOST_IN_NIBBLE, (size - DATA_AT) // WORD) for size in image
        )
        self._owed = False  # a confirmation is due, ours or a PLC's, which may be overwritten
        self._outputs = self._inputs = b""  # as they were last read; empty before the first time
        self._ours = self._latest = b""  # the outputs that we wrote last, and that anyone did

    @abstractmethod
    def replies_between(self, old: bytes, new: bytes) -> int | None:
        """How many replies the reader has given from one input image to the next; None where
        it has restarted."""

    def encode(self, request: Request) -> bytes:
        plain = self.codec.pack(request)
        channel = self.channels[self.addressed(request)[0]]
        answer = DATA_AT + least_size(action_of(request.operation), request.args, channel)
        self._require_room(request.code, len(plain), answer)
        return self._toggled(plain)

    def recognise(self, raw: bytes) -> Request | None:
        return self.request_in(self._padded(raw)) if len(raw) <= self.image.outputs else None

    def suspects(self, raw: bytes) -> list[Operation]:
        return self.suspects_in([raw])

    def sending(self, request: Request, raw: bytes) -> None:
        self._require_room("That command", len(raw), DATA_AT)
        super().sending(request, raw)
        self._ours = self._latest = self._padded(raw)
        self.lingering, self.overheard, self._owed = request, False, True

    def echoes(self, telegram: bytes) -> bool:
        return not self.overheard and echo(telegram) == echo(self._ours)

    def data_of(self, telegram: bytes, action: str, args: Args, channel: Channel) -> bytes:
        return telegram[DATA_AT : DATA_AT + data_size(telegram, action, args, channel)]

    def understood(self, frame: Frame, telegram: bytes, channel: Channel) -> Frame:
        if not frame.uid or action_of(self.codec.by_code[telegram[0]]) != "SF":
            return frame
        doubt = channel.doubt = code_length(telegram[DATA_AT:], channel).doubt
        if not doubt:
            return frame
        uid = None if doubt == CUT else frame.uid
        return frame._replace(uid=uid, summary=f"{frame.summary}; {doubt}")

    def feed(self, data: bytes) -> list[Frame]:
        frames: list[Frame] = []
        for start in range(0, len(data), sum(self.image)):
            image = data[start : start + sum(self.image)]
            if len(image) < sum(self.image):
                frames.append(Frame(Role.BAD, image, "part of a process image", secret=True))
            else:
                frames += self._outputs_are(image[: self.image.outputs])
                frames += self._inputs_are(image[self.image.outputs :])
        return frames

    def silence(self) -> list[Frame]:
        """The link is a new one, so what it shows first is of unknown age."""
        self._outputs = self._inputs = b""
        return []

    def explain(self, raw: bytes, reply: bool) -> list[Frame]:
        return [self.reply_frame(raw) if reply else self.command_frame(raw, Role.REQUEST)]

    def _outputs_are(self, outputs: bytes) -> list[Frame]:
        before, self._outputs = self._outputs, outputs
        if outputs in (before, self._ours if not self.overheard else None):
            return []
        self._latest, self.lingering = outputs, None
        if not any(outputs[:HEADER]):
            self.overheard = bool(before)
            return []
        self.overheard, self._owed = True, bool(before)
        frame = self.command_frame(outputs, Role.OVERHEARD)._replace(spans=())
        request = self.request_in(outputs)
        if request is None:
            return [frame._replace(raw=outputs.rstrip(b"\0"))]
        for number in self.addressed(request):
            channel = self.channels[number]
            channel.running, channel.quiet, channel.foreign = request, False, True
        # The rest is left over from longer commands, and one of them may have held a password.
        return [frame._replace(raw=outputs[: len(self.codec.pack(request))])]

    def _inputs_are(self, inputs: bytes) -> list[Frame]:
        before, self._inputs = self._inputs, inputs
        if inputs == before or not (before or any(inputs)):
            return []
        if not before:
            stale = self.reply_frame(inputs)
            summary = f"from before we connected: {stale.summary}"
            raw = inputs[: DATA_AT + len(stale.data or b"")]
            return [stale._replace(role=Role.LATE, raw=raw, summary=summary, spans=())]
        count = self.replies_between(before, inputs) if any(inputs[:DATA_AT]) else None
        frames = []
        if count is None:
            restart = Reply(inputs[:DATA_AT], RESTARTED, 0)
            frames.append(self.frame(restart, self.pending if self.awaits(restart) else None))
        if count == 0 or not any(inputs[:DATA_AT]):
            return frames
        missed = (count or 1) - 1
        if inputs[STATUS_AT] == self.statuses.busy:
            self._owed = False
        elif self._owed and (missed or echo(inputs) == echo(self._latest)):
            missed, self._owed = max(missed - 1, 0), False
        if inputs[0] != self.codec.codes.get("MM"):  # all heads answer that at once, and alike
            self.overwritten += missed
        if inputs[0] or inputs[STATUS_AT] != OK:
            frames.append(self.decode(b"", inputs))
        return frames

    def _toggled(self, plain: bytes) -> bytes:
        """The command with a toggle that sets it off from the outputs, and its echo from the
        inputs. Where the outputs cannot be read back, the inputs show what they were."""
        last = self._latest if any(self._latest) else self._inputs
        first = (last[1] & TOGGLE) ^ TOGGLE if any(last) else 0
        both = [plain[:1] + bytes([plain[1] | bit]) + plain[2:] for bit in (first, first ^ TOGGLE)]
        return min(
            both,
            key=lambda raw: (self._padded(raw) == self._latest, echo(raw) == echo(self._inputs)),
        )

    def _padded(self, raw: bytes) -> bytes:
        return raw.ljust(self.image.outputs, b"\0")

    def _require_room(self, what: str, outputs: int, inputs: int) -> None:
        for name, needed, room in zip(
            ("outputs", "inputs"), (outputs, inputs), self.image, strict=True
        ):
            if needed > room:
                raise Unavailable(
                    f"{what} needs {needed} bytes of {name}, and this process image has {room}.",
                    "Ask for less at a time; or configure a larger module and give its size in "
                    "the PORT.",
                )


def echo(telegram: bytes) -> tuple[int, ...]:
    """What a reply repeats of its command: the code and the toggle."""
    return (telegram[0], telegram[1] & TOGGLE) if len(telegram) >= HEADER else ()
