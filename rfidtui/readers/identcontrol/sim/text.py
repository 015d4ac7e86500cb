"""The simulated unit behind a serial port, and behind a PROFIBUS unit's diagnostic port."""

import re
from collections.abc import Mapping

from rfidtui.core.operations import OperationTable, Request
from rfidtui.readers.identcontrol.operations import (
    ALL_HEADS,
    BAUDS,
    DIAG_CODES,
    OPERATIONS,
    SERIAL_OPERATIONS,
)
from rfidtui.readers.identcontrol.registers import COMMISSIONING_ADDRESS
from rfidtui.readers.identcontrol.sim.runner import Answer
from rfidtui.readers.identcontrol.sim.unit import SimUnit
from rfidtui.readers.identcontrol.spellings import HexPassword
from rfidtui.readers.identcontrol.status import NO_HEAD, OK, REFUSED, WRONG_TYPE
from rfidtui.readers.identcontrol.wire.text import ETX, HASH_CR, framed
from rfidtui.sim.simulator import Plant

PATIENCE = 0.1  # seconds without a byte, after which the rest of a command will not come
LONGEST_COMMAND = 512  # bytes

_END = re.compile(rb"(?=.\x03|#\r)", re.DOTALL)


class SerialSimulator(SimUnit):
    """It ends each reply as the last command ended: with a checksum, or with # CR."""

    has_multi_frame = True
    operations: OperationTable = SERIAL_OPERATIONS
    maker = b" P+F IDENT"
    hex_passwords = False  # it wants a password as 8 hex characters

    def __init__(self, model: str) -> None:
        super().__init__(model)
        self.baud = BAUDS[0]
        self.next_baud: int | None = None  # by CI
        self.timeout = 0
        self._buffer = b""
        self._last_byte = 0.0
        self._summed = True

    @property
    def model(self) -> str:
        count = len(self.numbers)
        return "IC-KP-R2-V1" if count > 2 else f"IC-KP2-{count}HRX-2V1"

    def receive(self, data: bytes, now: float) -> None:
        self._buffer = (self._buffer + data)[-LONGEST_COMMAND:]
        self._last_byte = now
        while request := self._take_request():
            self.execute(request, now)

    def tick(self, now: float) -> None:
        if self._buffer and now > self._last_byte + PATIENCE:
            junk, self._buffer = self._buffer, b""
            if ETX in junk or HASH_CR in junk:
                number = int(junk[2:3]) if junk[2:3] in (b"1", b"2", b"3", b"4") else 0
                self.emit(Answer(None, number, REFUSED))
        super().tick(now)

    def restart(self, now: float) -> None:
        self.baud, self._buffer = self.next_baud or self.baud, b""
        super().restart(now)

    def emit(self, answer: Answer) -> None:
        body = self.header(answer) + answer.data
        self.send(framed(body) if self._summed else body + HASH_CR)

    def header(self, answer: Answer) -> bytes:
        if answer.request and answer.request.code == "GS":
            return b"%X" % answer.status
        return b"%X%d" % (answer.status, answer.channel)

    def execute(self, request: Request, now: float) -> None:
        code, args = request.code, request.args
        password = args.get("password", args.get("old"))
        misspelt = password is not None and isinstance(password, HexPassword) != self.hex_passwords
        if request.operation.unavailable or misspelt or request.channel == ALL_HEADS:
            self.emit(Answer(request, (request.channel or 0) % ALL_HEADS, REFUSED))
        elif code == "VE":
            self._versions(request)
        elif code == "GS":
            self.emit(Answer(request, 0, OK, self._state().encode()))
        elif code == "CI":
            self.timeout, self.next_baud = args["timeout"], args["baud"]
            self.emit(Answer(request, 0, OK))
        else:
            super().execute(request, now)

    def _take_request(self) -> Request | None:
        """Data may hold a terminator, so only a whole valid command ends at one."""
        buffer = self._buffer = self._buffer.lstrip(b"\n")
        for match in _END.finditer(buffer):
            body, end = buffer[: match.start()], buffer[match.start() : match.start() + 2]
            if end in (HASH_CR, framed(body)[-2:]) and (found := self.operations.recognise(body)):
                self._buffer, self._summed = buffer[match.start() + 2 :], end != HASH_CR
                return found
        return None

    def _versions(self, request: Request) -> None:
        unit = b"%s\r\n%s\r\n#200874\r\n1831418\r\n08.08.08" % (self.maker, self.model.encode())
        self.emit(Answer(request, 0, OK, unit))
        for number in self.numbers:
            if head := self.head(number):
                text = f" {head.model}\r\n#204623\r\n{head.software}\r\n05.08.08"
                self.emit(Answer(request, number, OK, text.encode()))
            else:
                sensing = number in self.sensors and self.triggers[number][1]
                self.emit(Answer(request, number, OK if sensing else NO_HEAD))

    def _state(self) -> str:
        fields = [f"TO:{self.timeout}", f"BD:{self.next_baud or self.baud}"]
        for number, tag_type in self.tag_types.items():
            head = self.head(number)
            status = NO_HEAD if not head else OK if tag_type in head.kind.labels else WRONG_TYPE
            fields.append(f"HD{number}:{status:X}{tag_type:02d}")
        fields.append(f"MM:{self.multiplex}")
        fields += [f"TM{sensor}:{head}{mode}" for sensor, (head, mode) in self.triggers.items()]
        return " " + " ".join(fields)


class DiagSimulator(SerialSimulator):
    """As if its rotary switches were at FF. Commands with no documented code answer with 00."""

    operations = OPERATIONS
    maker = b"(C) P+F Ident"
    bus_address = 3

    @property
    def model(self) -> str:
        count = len(self.numbers)
        return "IC-KP-B6-V15B" if count > 2 else f"IC-KP2-{count}HB6-V15B"

    def header(self, answer: Answer) -> bytes:
        code = DIAG_CODES.get(answer.request.code, 0) if answer.request else 0
        return b"%X0%02X%d%03X" % (answer.status, code, answer.channel, len(answer.data))

    def execute(self, request: Request, now: float) -> None:
        if request.code == "GA":
            self.emit(Answer(request, 0, OK, b"%02X" % self.bus_address))
        elif request.code == "SD":
            self.bus_address = request.args["address"]
            self.emit(Answer(request, 0, OK))
        elif request.code == "CI":  # this port's rate is fixed
            self.emit(Answer(request, 0, REFUSED))
        else:
            super().execute(request, now)

    def plants(self) -> Mapping[str, Plant]:
        def unaddressed() -> None:
            self.bus_address = COMMISSIONING_ADDRESS

        return {**super().plants(), "address-126": Plant("The bus address is 126", unaddressed)}
