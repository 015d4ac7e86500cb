"""The simulated reader's serial port, its own functions, and its background reports."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass

from rfidtui.chips.e5550 import E5530
from rfidtui.chips.em4100 import IPC02
from rfidtui.chips.ipc03 import IPC03
from rfidtui.chips.pcf7930 import IPC01
from rfidtui.readers.iph350.framing import ACK, ESC, ETX, LONGEST_TEXT, NAK, STX, SYN, wrap
from rfidtui.readers.iph350.sim import head as tag_functions
from rfidtui.readers.iph350.sim.head import Head
from rfidtui.readers.iph350.sim.syntax import (
    BYTE,
    CHECKSUM,
    SYNTAX,
    UNKNOWN,
    UNSUPPORTED,
    VALUE,
    WORD,
    Functions,
    Refusal,
    require,
)
from rfidtui.readers.iph350.sim.tags import stock
from rfidtui.readers.iph350.transponders import BY_NUMBER, CHANNEL, CHIPS
from rfidtui.sim.field import TagField
from rfidtui.sim.simulator import Plant, Simulator

VERSION = b"SIH1/0110"
TEST_TIME = 10.0  # seconds for the interface test after a change of rate
REPEAT = 1.0  # seconds between two copies of a report that is not acknowledged

_KEY = "2000"
_RECOGNITION = re.compile("3[1-6]00")
_HAS_MODE = re.compile("2000|[34][1-6]00|4[23]01")
_TEST = wrap(b"1002")

function = Functions()


@dataclass(slots=True)
class _Background:
    code: str
    parameters: bytes
    last: bytes | None  # None while a read fails
    report: bytes = b""
    repeat_at: float = math.inf


class Iph350Simulator(Simulator):
    def __init__(self, complete: bool = True) -> None:
        self._chips = CHIPS if complete else (IPC01, IPC02, IPC03)
        self._has_key = complete
        super().__init__({CHANNEL: TagField([tag for tag in stock() if tag.chip in self._chips])})
        self.key_pressed = False
        self._now = 0.0
        self._defaults()

    def _defaults(self) -> None:
        self.baud = 9600
        self.byte_timeout = 0.5
        self.leds = 0
        self.asleep = False
        self.head = Head(self.fields[CHANNEL], self._chips)
        self.background: dict[bool, _Background] = {}  # True: the key's; False: the one for tags
        self._test_due = math.inf
        self._request = b""
        self._nak_due = math.inf

    def restart(self, now: float) -> None:
        self.send(wrap(b"1000" + self.reset(), ACK))

    def receive(self, data: bytes, now: float) -> None:
        self._expire(now)
        for index in range(len(data)):
            byte = data[index : index + 1]
            testing = self._test_due < math.inf
            if self.asleep or (testing and not _TEST.startswith(self._request + byte)):
                self.restart(now)
                return  # the rest arrives while it starts
            self._take(byte)
            self._nak_due = now + self.byte_timeout if self._request else math.inf

    def tick(self, now: float) -> None:
        self._expire(now)
        for running in self.background.values():
            try:
                found = self._run(running.code, running.parameters)
            except Refusal:
                found = None
            if found not in (None, running.last):
                running.report, running.repeat_at = wrap(running.code.encode() + found), now
            running.last = found
            if now >= running.repeat_at:
                self.send(running.report)
                running.repeat_at = now + REPEAT

    def plants(self) -> Mapping[str, Plant]:
        plants = {
            "background-function": Plant(
                "Another program left a background function running", self._leave_running
            ),
            "password-mode": Plant(
                "Password mode was left on, and an IPC03 with another password is on the head",
                self._leave_password_on,
            ),
        }
        if E5530 in self._chips:
            plants["tag-unreadable"] = Plant(
                "An e5530 is on the head, and the reader expects another header", self._wrong_header
            )
        return plants

    def _leave_running(self) -> None:
        self._answer("3300", b"B")

    def _leave_password_on(self) -> None:
        self.head.password = b"PLC7"
        self._hold(IPC03.name)

    def _wrong_header(self) -> None:
        self.head.e5530_header = b"\x7e"
        self._hold(E5530.name)

    def _hold(self, chip: str) -> None:
        field = self.fields[CHANNEL]
        field.remove()
        field.place(next(tag for tag in field.stock if tag.chip.name == chip))

    def _expire(self, now: float) -> None:
        self._now = now
        if now >= self._test_due:
            self.restart(now)
        elif now >= self._nak_due:
            self._request, self._nak_due = b"", math.inf
            self.send(NAK)

    def _take(self, byte: bytes) -> None:
        request = self._request
        if request.endswith(ETX) and STX in request[:2]:  # so this is the checksum, whatever it is
            self._request = b""
            self._handle(request + byte)
        elif byte == ESC:
            self._request = b""
            self.send(ACK)
        elif byte == STX:
            self._request = (ACK if request.endswith(ACK) else b"") + STX
        else:
            self._request = (request + byte)[-LONGEST_TEXT:]

    def _handle(self, frame: bytes) -> None:
        lead, _, text = frame[:-2].partition(STX)
        whole = wrap(text, lead) == frame
        if not re.match(rb"[0-9A-F]{4}", text) or (lead and not whole):
            self.send(NAK)
            return
        code = text[:4].decode()
        if lead:
            for running in self.background.values():
                if running.code == code:
                    running.repeat_at = math.inf
            return
        try:
            require(whole, CHECKSUM)
            reply = self._answer(code, text[4:])
        except Refusal as refusal:
            self.send(wrap(f"{code}{refusal}".encode(), SYN))
        else:
            self.send(wrap(code.encode() + reply, ACK))

    def _answer(self, code: str, text: bytes) -> bytes:
        known = code in function or code in tag_functions.function or _RECOGNITION.match(code)
        require(known, UNKNOWN)
        chip = BY_NUMBER.get(int(code[1]))
        require(chip in (None, *self._chips) and (self._has_key or code != _KEY), UNSUPPORTED)
        if not _HAS_MODE.match(code):
            return self._run(code, text)
        mode, text, slot = text[:1], text[1:], code == _KEY
        require(mode in (b"S", b"B"), SYNTAX)
        found = None
        try:
            return (found := self._run(code, text))
        except Refusal as refusal:
            if str(refusal) in (SYNTAX, VALUE):
                mode = b""
            raise
        finally:
            if mode == b"B":
                self.background[slot] = _Background(code, text, found)
            elif mode and slot in self.background and self.background[slot].code == code:
                del self.background[slot]

    def _run(self, code: str, text: bytes) -> bytes:
        if code in function:
            return function.run(self, code, text)
        if _RECOGNITION.match(code):
            require(not text, SYNTAX)
            return b"%02X" % (self.head.seen() == BY_NUMBER[int(code[1])])
        return tag_functions.function.run(self.head, code, text)

    @function("1000")
    def reset(self) -> bytes:
        self._defaults()
        return VERSION

    @function("1001")
    def version(self) -> bytes:
        return VERSION

    @function("1002")
    def test_interface(self) -> None:
        self._test_due = math.inf

    @function("1003", WORD)
    def change_rate(self, baud: int) -> None:
        require(baud in (1200, 2400, 4800, 9600), VALUE)
        self.baud, self._test_due = baud, self._now + TEST_TIME

    @function("1004", WORD)
    def set_byte_timeout(self, steps: int) -> None:
        require(1 <= steps <= 1000, VALUE)
        self.byte_timeout = steps / 100

    @function("1007")
    def list_background(self) -> bytes:
        running = self.background.get(False)
        if running is None:
            return b"00000000"
        kind, chip = running.code[0], running.code[1]
        return b"%08X" % (1 << int(chip) - 1 + (8 if kind == "4" else 0))

    @function("1008")
    def sleep(self) -> None:
        self._defaults()
        self.asleep = True

    @function("100A")
    def list_chips(self) -> bytes:
        return b"%04X" % sum(1 << CHIPS.index(chip) for chip in self._chips)

    @function(_KEY)
    def key(self) -> bytes:
        return b"%02X" % self.key_pressed

    @function("2003", BYTE)
    def set_leds(self, pattern: int) -> None:
        self.leds = pattern
