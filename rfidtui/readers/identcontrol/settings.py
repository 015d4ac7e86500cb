"""Reading and writing the registers of the unit, of its heads, and of an ISO 15693 tag."""

from collections.abc import Iterable, Mapping

from rfidtui.core.errors import NoTag, ReaderError, SeveralTags, Unavailable
from rfidtui.core.registers import Register
from rfidtui.core.text import hexed
from rfidtui.readers.identcontrol import iqh3
from rfidtui.readers.identcontrol.channel import Channel
from rfidtui.readers.identcontrol.commands import Commands
from rfidtui.readers.identcontrol.registers import BUS_ADDRESS, KEY, MULTIPLEX, TAG_TYPE, TRIGGERS
from rfidtui.readers.identcontrol.tags import look

_SENSORS = {register.name: sensor for sensor, register in TRIGGERS.items()}


def read_settings(
    commands: Commands, channel: Channel, registers: Iterable[Register]
) -> dict[Register, bytes]:
    values: dict[Register, bytes] = {}
    state: dict[str, str] = {}
    found: iqh3.SystemInformation | None = None
    for register in registers:
        name = register.name
        if name in (TAG_TYPE, MULTIPLEX.name, *_SENSORS):
            state = state or commands.read_state()
            values[register] = _from_state(commands, register, channel.number)
        elif register in (iqh3.AFI, iqh3.DSFID):
            found = found or _system_information(commands, channel)
            values[register] = _identifier(register, found)
        elif name == BUS_ADDRESS.name:
            values[register] = _bus_address(commands.data("GA"))
        else:
            values[register] = _parameter(commands, channel, register)
    return values


def write_settings(commands: Commands, channel: Channel, values: Mapping[Register, bytes]) -> None:
    number = channel.number
    # A reset would undo the rest, a lock shut it out, and a filter or trigger hide the tag.
    order = [iqh3.RESET, iqh3.AFI, iqh3.DSFID, iqh3.AFI_LOCK, iqh3.DSFID_LOCK]
    for register in sorted(values, key=lambda r: order.index(r) if r in order else len(order)):
        name, raw = register.name, values[register]
        if name == MULTIPLEX.name:
            commands.run("MM", mode=raw[0])
        elif name in _SENSORS:
            head = raw[0] if raw[1] else commands.triggers().get(_SENSORS[name], (0, 0))[0]
            commands.run("TM", _SENSORS[name], head=head, mode=raw[1])
        elif name == BUS_ADDRESS.name:
            commands.run("SD", address=raw[0])
        elif register in order[1:]:
            _write_identifier(commands, channel, register, raw)
        else:
            value = (
                b"" if register is iqh3.RESET else hexed(raw).encode() if name == KEY.name else raw
            )
            commands.run("WP", number, name=name, value=value)


def _from_state(commands: Commands, register: Register, number: int) -> bytes:
    name = register.name
    text = commands.state.get(f"HD{number}" if name == TAG_TYPE else name, "")
    if not text:
        raise Unavailable(f"This unit does not report {name}.", "It can only be written.")
    if name in _SENSORS:
        return bytes(commands.triggers().get(_SENSORS[name], (0, 0)))
    return text[-2:].zfill(2).encode() if name == TAG_TYPE else bytes([int(text[-1], 16)])


def _bus_address(data: bytes) -> bytes:
    """No manual shows this reply: two hex digits, three decimal ones, or a raw byte."""
    try:
        return data if len(data) == 1 else bytes([int(data, 16 if len(data.strip()) == 2 else 10)])
    except ValueError:
        raise _garbled(BUS_ADDRESS) from None


def _parameter(commands: Commands, channel: Channel, register: Register) -> bytes:
    value = commands.data("RP", channel.number, name=register.name)
    if register is KEY:
        try:
            value = bytes.fromhex(value.decode("ascii"))
        except ValueError:
            raise _garbled(register) from None
    if register.size not in (None, len(value)):
        raise _garbled(register)
    if register is iqh3.STATUS:
        channel.saved_status |= value[1]
        return bytes([value[0], channel.saved_status])
    return value


def _garbled(register: Register) -> ReaderError:
    return ReaderError(
        f"The reader's value for {register.name} is not in the form that the manual gives.",
        "The console shows its reply.",
    )


def _system_information(commands: Commands, channel: Channel) -> iqh3.SystemInformation:
    results = commands.results(commands.run("SG", channel.number, address=0))
    if len(results) > 1:
        raise _several(channel)
    found = iqh3.system_information(results[0].data or b"") if results else None
    if found is None:
        raise _garbled(iqh3.AFI)
    return found


def _identifier(register: Register, found: iqh3.SystemInformation) -> bytes:
    value = found.afi if register == iqh3.AFI else found.dsfid
    if value is None:
        raise Unavailable(f"This tag has no {register.name.upper()}.", "Use another chip.")
    return bytes([value])


def _write_identifier(commands: Commands, channel: Channel, register: Register, raw: bytes) -> None:
    address, (value, lock) = next((i, p) for i, p in enumerate(iqh3.IDENTIFIERS) if register in p)
    present = _identifier(value, _system_information(commands, channel))  # and there is one tag
    data = b"\1" + present if register == lock else b"\0" + raw
    try:
        commands.run("SC", channel.number, address=address, data=data + bytes(2))
    except NoTag:
        if not look(commands, channel):
            raise
        raise ReaderError(
            f"The tag is there, but its {value.name.upper()} is locked.", "That cannot be undone."
        ) from None


def _several(channel: Channel) -> SeveralTags:
    return SeveralTags(
        f"Several tags are in front of channel {channel.number}.", "Leave only one there."
    )
