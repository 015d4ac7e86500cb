"""A reader's process image, where a PLC or gateway maps it to Modbus/TCP registers."""

import struct
import time
from collections.abc import Callable
from dataclasses import dataclass, replace

from pymodbus.client import ModbusTcpClient
from pymodbus.exceptions import ConnectionException, ModbusException
from pymodbus.pdu import ModbusPDU

from rfidtui.core.errors import InputError, LinkError
from rfidtui.core.image import ImageSizes
from rfidtui.links.address import Address
from rfidtui.links.link import ImageLink
from rfidtui.links.tcp import connect, connection_lost

OPTIONS = ("unit", "inputs", "outputs", "readback", "type", "size", "order", "cycle")
SIZES = range(4, 245, 2)  # bytes; one request carries at most 123 registers
REPLY_TIME = 2.0  # seconds
BUSY_CYCLE = 0.002  # seconds between two polls while the answer to a command is due
BUSY_TIME = 0.25  # seconds after a command

_UNIT = "Check the option unit, and that the gateway has contact with its bus."
_MAP = "Check the options inputs, outputs, type and size against the gateway's register map."
_EXCEPTIONS = {
    1: ("illegal function", "If it has no input registers, give type=holding and inputs=OFFSET."),
    2: ("illegal data address", f"{_MAP} Offsets count from 0: register 40001 is offset 0."),
    3: ("illegal data value", _MAP),
    4: ("server device failure", _UNIT),
    6: ("server device busy", "Poll it less often with the option cycle."),
    10: ("gateway path unavailable", _UNIT),
    11: ("gateway target did not respond", _UNIT),
}


@dataclass(frozen=True, slots=True)
class Mapping:
    unit: int
    image: ImageSizes
    inputs: int  # register offsets, from 0
    outputs: int
    readback: int | None  # where the outputs can be read, if anywhere
    readback_given: bool  # if not, a server may refuse it
    holding: bool  # the inputs are holding registers too
    swapped: bool  # a register's low byte comes first
    cycle: float  # seconds between two polls while nothing is due


def parse_mapping(address: Address, usual: ImageSizes) -> Mapping:
    address.allow(OPTIONS)
    image = address.sizes("size") if "size" in address.options else usual
    if image is None or image.inputs not in SIZES or image.outputs not in SIZES:
        raise address.bad(
            "size", "Give an even number of bytes from 4 to 244, or inputs/outputs as in 32/4."
        )
    input_offsets, output_offsets = (range(0x10001 - n // 2) for n in reversed(image))
    inputs = address.number("inputs", 0, input_offsets)
    outputs = address.number("outputs", 0, output_offsets)
    blind = address.options.get("readback", "").lower() == "off"
    readback = None if blind else address.number("readback", outputs, output_offsets)
    holding = address.choice("type", ("input", "holding")) == "holding"
    if holding and readback is not None and -image.outputs < 2 * (readback - inputs) < image.inputs:
        raise InputError(
            "With type=holding, the inputs and the outputs would share registers.",
            "Give each its offset, as in inputs=0&outputs=100.",
        )
    unit = address.number("unit", 1, range(256))
    swapped = address.choice("order", ("normal", "swapped")) == "swapped"
    cycle = address.number("cycle", 30, range(1, 1001)) / 1000
    given = "readback" in address.options
    return Mapping(unit, image, inputs, outputs, readback, given, holding, swapped, cycle)


class _IllegalFunction(LinkError):
    """The server does not have that kind of request."""


class ModbusLink(ImageLink):
    """Writes nothing but what the engine sends, and never writes it twice."""

    mapped = True

    def __init__(self, address: Address, mapping: Mapping) -> None:
        super().__init__(mapping.image)
        self._address, self._mapping = address, mapping
        self._order = "<" if mapping.swapped else ">"
        self._written = bytes(mapping.image.outputs)
        self._busy_until = 0.0
        self._client = ModbusTcpClient(
            address.name, port=address.port, timeout=REPLY_TIME, retries=0
        )
        self._client.socket = connect(address)  # its own `connect` does not say why it failed
        try:
            self.read_image()
        except LinkError:
            self.close()
            raise

    def write_outputs(self, outputs: bytes) -> None:
        offset, unit = self._mapping.outputs, self._mapping.unit
        words = list(struct.unpack(f"{self._order}{len(outputs) // 2}H", outputs))
        self._request(
            f"write {len(words)} holding registers at offset {offset}",
            lambda: self._client.write_registers(offset, words, device_id=unit),
        )
        self._written, self._busy_until = outputs, time.monotonic() + BUSY_TIME

    def read_image(self) -> tuple[bytes, bytes]:
        mapping = self._mapping
        self.cycle = BUSY_CYCLE if time.monotonic() < self._busy_until else mapping.cycle
        # Inputs first, so that a reply is never seen before the PLC's command that caused it.
        inputs = self._read(mapping.inputs, self.image.inputs // 2, holding=mapping.holding)
        if mapping.readback is not None:
            try:
                return self._read(mapping.readback, self.image.outputs // 2, holding=True), inputs
            except _IllegalFunction as refusal:
                if mapping.readback_given:
                    raise LinkError(refusal.message, "Give readback=off.") from None
                self._mapping = replace(mapping, readback=None)
        return self._written, inputs

    def close(self) -> None:
        self._client.close()  # type: ignore[no-untyped-call]

    def _read(self, offset: int, count: int, *, holding: bool) -> bytes:
        client, unit = self._client, self._mapping.unit
        read = client.read_holding_registers if holding else client.read_input_registers
        what = f"read {count} {'holding' if holding else 'input'} registers at offset {offset}"
        words = self._request(what, lambda: read(offset, count=count, device_id=unit)).registers
        if len(words) != count:
            raise LinkError(f"Asked to {what}, {self._address} gave {len(words)}.", _MAP)
        return struct.pack(f"{self._order}{count}H", *words)

    def _request(self, what: str, send: Callable[[], ModbusPDU]) -> ModbusPDU:
        try:
            if not self._client.connected:  # it would connect again, and hide the gap
                raise connection_lost(self._address)
            reply = send()
        except (ConnectionException, OSError) as error:
            raise connection_lost(self._address) from error
        except ModbusException as error:
            raise LinkError(
                f"{self._address} gave no Modbus answer as unit {self._mapping.unit} when asked "
                f"to {what}.",
                "Check the option unit, and that this TCP port speaks Modbus/TCP.",
            ) from error
        if reply.isError():
            code = reply.exception_code
            name, remedy = _EXCEPTIONS.get(code, ("unknown", "Look it up in the gateway's manual."))
            raise (_IllegalFunction if code == 1 else LinkError)(
                f"{self._address} refused to {what}: Modbus exception {code} ({name}).", remedy
            )
        return reply
