"""A simulated IPT*-FP on its INTERBUS base."""

from collections.abc import Mapping

from rfidtui.chips.pepperl_fuchs import IPC10
from rfidtui.core.errors import InputError
from rfidtui.core.operations import Request
from rfidtui.core.text import slug
from rfidtui.readers.identcontrol.operations import WORD, action_of
from rfidtui.readers.identcontrol.sim.low_frequency import Head125
from rfidtui.readers.identcontrol.sim.plants import leave_password_mode_on
from rfidtui.readers.identcontrol.sim.runner import Answer, Runner
from rfidtui.readers.identcontrol.sim.stock import CodeTag, code_tag, low_frequency_stock
from rfidtui.readers.identcontrol.status import BUS_REFUSED, BUSY, OK, REFUSED, RESTARTED
from rfidtui.readers.identcontrol.wire.layout import HEADER
from rfidtui.readers.ipt.operations import AUTODETECT, IPT
from rfidtui.readers.ipt.protocol import CODEC, IMAGE, NO_CONTACT, UNCOUNTED
from rfidtui.sim.simulator import Plant, Simulator, unknown_model
from rfidtui.sim.tags import SimTag

MODELS = {"ipt1-fp": "The station, set to autodetect as it is delivered"}

_HEAD_VERSION = (b"IPT*-F", b"095725", b"01I040", b"170399")
_BASE_VERSION = (b"U-P6B5", b"099100", b"01K034", b"170399")


class _Head(Head125):
    def sees(self, tag: SimTag) -> bool:
        """The station has no tag type for the IPC11, and writes it as an IPC10."""
        as_ipc10 = isinstance(tag, CodeTag) and self.kind.chips.get(self.tag_type) is IPC10
        return as_ipc10 or super().sees(tag)


class IptSimulator(Simulator):
    image = IMAGE

    def __init__(self, model: str) -> None:
        if slug(model) not in MODELS:
            raise unknown_model(model, ", ".join(MODELS))
        stock = [*low_frequency_stock(), code_tag(IPC10, "0A0000BEEF")]
        self.head = _Head(IPT, IPT.name, "", stock)
        self.head.set_type(AUTODETECT)
        super().__init__({1: self.head.field})
        self.runner = Runner(1, self.head, self._emit)
        self.seated = True  # the head has contact with the base
        self.counter = 0
        self._outputs = bytes(IMAGE.outputs)

    def receive(self, data: bytes, now: float) -> None:
        before, self._outputs = self._outputs, data.ljust(IMAGE.outputs, b"\0")
        if self._outputs != before:
            self._take()

    def tick(self, now: float) -> None:
        self.runner.poll()

    def restart(self, now: float) -> None:
        """The command that stands in the outputs is a new one to it."""
        self.head.restart()
        self.send(bytes([0, 0, RESTARTED]).ljust(IMAGE.inputs, b"\0"))
        self._take()

    def plants(self) -> Mapping[str, Plant]:
        def unseat() -> None:
            self.seated, self.runner.standing = False, None

        def password_mode() -> None:
            self.head.set_type(3)
            leave_password_mode_on(self.head)

        return {
            "no-head": Plant("The head has no contact with its base", unseat),
            "password-mode": Plant("Password mode was left on", password_mode),
        }

    def _take(self) -> None:
        self.runner.standing = None
        if not self._outputs[0]:
            return
        self._reply(BUSY)
        try:
            request = CODEC.unpack(self._outputs)
        except InputError:
            self._reply(REFUSED if self._outputs[0] in CODEC.by_code else BUS_REFUSED)
        else:
            self._execute(request)

    def _execute(self, request: Request) -> None:
        code, part = request.code, request.args.get("part", 0)
        if not self.seated and part <= len(_HEAD_VERSION):
            self._reply(NO_CONTACT)
        elif code == "VE":
            self._reply(OK, (*_HEAD_VERSION, *_BASE_VERSION)[part - 1])
        elif code in ("QU", "CT"):
            self.head.set_type(request.args.get("type", self.head.tag_type))
            self._reply(OK)
        else:
            self.runner.start(request)

    def _emit(self, answer: Answer) -> None:
        is_word = answer.request and action_of(answer.request.operation) == "SR"
        self._reply(answer.status, answer.data[:WORD] if is_word else answer.data)

    def _reply(self, status: int, data: bytes = b"") -> None:
        counts = status != BUSY and self._outputs[0] not in UNCOUNTED
        self.counter = (self.counter + 1) % 0x100 if counts else 0
        reply = self._outputs[:HEADER] + bytes([status, self.counter]) + data
        self.send(reply.ljust(IMAGE.inputs, b"\0"))
