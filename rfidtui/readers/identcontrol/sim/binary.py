"""The simulated unit on Ethernet, and on PROFIBUS."""

from abc import abstractmethod
from collections.abc import Mapping

from rfidtui.core.errors import InputError
from rfidtui.core.image import ImageSizes
from rfidtui.core.operations import Request
from rfidtui.readers.identcontrol import diagnostics
from rfidtui.readers.identcontrol.operations import WORD, action_of
from rfidtui.readers.identcontrol.sim.runner import Answer
from rfidtui.readers.identcontrol.sim.unit import SimUnit
from rfidtui.readers.identcontrol.status import BUS_REFUSED, BUSY, OK, REFUSED
from rfidtui.readers.identcontrol.wire.binary import CODEC, DATA_AT, LENGTH_SIZE
from rfidtui.readers.identcontrol.wire.image import TOGGLE
from rfidtui.readers.identcontrol.wire.layout import HEADER, MOST_IN_NIBBLE
from rfidtui.readers.identcontrol.wire.profibus import LARGEST_MODULE, MODULES, next_count
from rfidtui.readers.identcontrol.wire.tcp import with_length
from rfidtui.sim.dp_config import size_text
from rfidtui.sim.simulator import Plant, unknown_model

PATIENCE = 0.1  # seconds without a byte, after which the rest of a telegram will not come
HARDWARE_ERROR = 1  # its bit in the diagnostics


class BinaryUnit(SimUnit):
    room = WORD * MOST_IN_NIBBLE  # for the data of a reply

    def __init__(self, model: str) -> None:
        super().__init__(model)
        self.counter = 0

    @abstractmethod
    def deliver(self, telegram: bytes) -> None: ...

    def take(self, telegram: bytes, now: float) -> None:
        """Confirm a command and carry it out."""
        self._reply(telegram[:HEADER], BUSY)
        try:
            request = CODEC.unpack(telegram)
        except InputError:
            self._reply(telegram[:HEADER], REFUSED if telegram[0] in CODEC.by_code else BUS_REFUSED)
        else:
            self.execute(Request(request.operation, request.args, telegram), now)

    def emit(self, answer: Answer) -> None:
        request, data, status = answer.request, answer.data, answer.status
        action = action_of(request.operation) if request else ""
        if action == "RP" and status == OK:
            data = len(data).to_bytes(LENGTH_SIZE) + data
        if action == "SF":
            data = data[: self.room]
        elif len(data) > self.room:
            data, status = b"", BUS_REFUSED
        code, flags = request.wire[:HEADER] if request and request.wire else bytes(HEADER)
        nibble = len(data) // WORD if action == "SR" else flags >> 4 if action == "TM" else 0
        self._reply(bytes([code, nibble << 4 | answer.channel << 1 | flags & TOGGLE]), status, data)

    def restart(self, now: float) -> None:
        self.counter = 0
        super().restart(now)

    def _reply(self, header: bytes, status: int, data: bytes = b"") -> None:
        self.counter = next_count(self.counter)
        self.deliver(header + bytes([status, self.counter]) + data)


class TcpSimulator(BinaryUnit):
    """A real unit that restarts drops the connection. This one cannot, and sends status 2."""

    _buffer = b""
    _last_byte = 0.0

    def receive(self, data: bytes, now: float) -> None:
        self._buffer, self._last_byte = self._buffer + data, now
        while (end := int.from_bytes(self._buffer[:LENGTH_SIZE])) >= LENGTH_SIZE + HEADER:
            if end > len(self._buffer):
                break
            telegram, self._buffer = self._buffer[LENGTH_SIZE:end], self._buffer[end:]
            self.take(telegram, now)

    def tick(self, now: float) -> None:
        if self._buffer and now > self._last_byte + PATIENCE:
            header, self._buffer = self._buffer[LENGTH_SIZE:][:HEADER], b""
            self._reply(header.ljust(HEADER, b"\0"), BUS_REFUSED)
        super().tick(now)

    def deliver(self, telegram: bytes) -> None:
        self.send(with_length(telegram))


class ProfibusSimulator(BinaryUnit):
    """The model may end in its module: `iqh3,iph:32`, or `:32/4` for 32 bytes in and 4 out."""

    image: ImageSizes

    def __init__(self, model: str) -> None:
        heads, _, module = model.partition(":")
        super().__init__(heads)
        modules = {size_text(sizes): sizes for sizes in MODULES}
        if module.strip() not in ("", *modules) or len(self.numbers) > len(diagnostics.HEADS_AT):
            sizes = ", ".join(modules)
            raise unknown_model(model, f"1 or 2 heads, and after a colon one of {sizes}")
        self.image = modules.get(module.strip(), LARGEST_MODULE)
        self.room = self.image.inputs - DATA_AT
        self.fault_bits = 0
        self._outputs = bytes(self.image.outputs)

    def receive(self, data: bytes, now: float) -> None:
        before, self._outputs = self._outputs, data.ljust(self.image.outputs, b"\0")
        if self._outputs != before and data[0]:
            self.take(self._outputs, now)

    def deliver(self, telegram: bytes) -> None:
        self.send(telegram.ljust(self.image.inputs, b"\0"))

    def announce_restart(self) -> None:
        self.deliver(b"")

    def restart(self, now: float) -> None:
        """The command that stands in the outputs is a new one to it."""
        super().restart(now)
        if self._outputs[0] not in (0, CODEC.codes["RS"]):
            self.take(self._outputs, now)

    def diagnostics(self) -> bytes:
        block = bytes([diagnostics.SIZE]) + self.fault_bits.to_bytes(2, "little")
        block += b"%d418071108" % len(self.numbers)
        for number, start in enumerate(diagnostics.HEADS_AT, 1):
            head = self.head(number)
            housing = head.model.split("-")[1][1] if head else ""
            record = f"{housing}{head.software[-3:]}050808" if head else f"-no head {number}"
            block = block.ljust(start, b"\0") + record.encode()
        return block

    def plants(self) -> Mapping[str, Plant]:
        def break_down() -> None:
            self.fault_bits |= 1 << HARDWARE_ERROR

        return {**super().plants(), "unit-fault": Plant("The diagnostics show a fault", break_down)}
