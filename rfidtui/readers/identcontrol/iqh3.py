"""The IQH3's parameters, and what it reads and sets on an ISO 15693 tag."""

from typing import Any, NamedTuple

from rfidtui.core.fields import ON_OFF, Blob, Field
from rfidtui.core.params import Args
from rfidtui.core.registers import Access, Register, Scope
from rfidtui.core.risk import Assessment, Risk
from rfidtui.core.text import hexed
from rfidtui.readers.identcontrol.heads import AUTO, IQH3, ISO_UID_SIZE

SINGLE_FRAME, MULTI_FRAME = b"S", b"M"
LOCK_BYTES = (0x01, 0x31)  # as the first data byte of SC
INTERFERENCE, DETUNED, WARM, OVERHEATED = 1, 2, 4, 8
TOO_CLOSE = "Above Min, the field can damage a tag within 50 mm of the head."

_YES_NO = {0: "no", 1: "yes"}
_CONDITIONS = {
    "interference": "Other signals disturb the head and shorten its reach",
    "detuned": "Metal nearby detunes the head",
    "warm": "The head is at 80 to 85 degrees inside",
    "overheated": "The head is above 85 degrees inside, and has switched off",
}


def _raises_power(old: bytes | None, new: bytes) -> Assessment | None:
    raised = int.from_bytes(new) > max(1, int.from_bytes(old or b""))
    return Assessment(Risk.STORED, TOO_CLOSE) if raised else None


def _filters(old: bytes | None, new: bytes) -> Assessment | None:
    warning = "The filter is stored: until it is cleared, the head is blind to every other tag."
    return Assessment(Risk.STORED, warning) if any(new) else None


def _resets(old: bytes | None, new: bytes) -> Assessment:
    return Assessment(
        Risk.STORED,
        f"Every parameter goes back, and transmit power to its highest. {TOO_CLOSE}",
        registers=tuple(other.name for other in PARAMETERS if other.factory is not None),
    )


def _parameter(name: str, title: str, factory: int, field: Field, **options: Any) -> Register:
    size = field.bits // 8
    return Register(
        name, title, size, (field,), factory=factory.to_bytes(size), scope=Scope.HEAD, **options
    )


def _reading(name: str, title: str, size: int, *fields: Field) -> Register:
    return Register(
        name, title, size, fields, scope=Scope.HEAD, access=Access.READ_ONLY, portable=False
    )


def _conditions(suffix: str, when: str, shift: int) -> list[Field]:
    return [
        Field(name + suffix, f"{text}, {when}.", shift=shift + bit, bits=1, choices=_YES_NO)
        for bit, (name, text) in enumerate(_CONDITIONS.items())
    ]


def _action(name: str, help: str, label: str) -> tuple[Field]:
    return (Field(name, help, choices={1: label}, aliases={"on": 1}),)


AFI_FILTER = _parameter(
    "AF",
    "AFI filter",
    0,
    Field("afi-filter", "Only tags with this application family answer; 0 for all tags."),
    hazard=_filters,
)
POWER = _parameter(
    "PT",
    "Transmit power",
    4,
    Field(
        "transmit-power",
        "Reach is about 90, 240, 270 or 300 mm, in air of up to 70, 70, 65 or 55 degrees. "
        "Above Min, keep tags 50 mm from the head.",
        bits=16,
        choices={1: "min", 2: "eco", 3: "normal", 4: "power"},
        aliases={"max": 4, "maximum": 4, "minimum": 1},
    ),
    hazard=_raises_power,
)
PROTOCOL_MODE = _parameter(
    "QV",
    "Protocol mode",
    SINGLE_FRAME[0],
    Field(
        "protocol-mode",
        "Multi-frame reports several tags at once, in replies that the PLC must know.",
        choices={SINGLE_FRAME[0]: "single-frame", MULTI_FRAME[0]: "multi-frame"},
        aliases=dict.fromkeys(("s", "single"), SINGLE_FRAME[0])
        | dict.fromkeys(("m", "multi"), MULTI_FRAME[0]),
    ),
)
RESET = Register(
    "RD",
    "Reset to default",
    1,
    _action("reset-to-default", "Puts every parameter of the head to its factory value.", "now"),
    scope=Scope.HEAD,
    access=Access.ACTION,
    portable=False,
    hazard=_resets,
)
STATUS = _reading(
    "ST",
    "Status of the front end",
    2,
    *_conditions("", "now", 8),
    *_conditions("-earlier", "at some time since the last look", 0),
)
TEMPERATURE = _reading(
    "TE",
    "Temperature",
    2,
    *(
        Field(name, help, shift=shift, signed=True, low=-128, high=127, unit="°C")
        for name, help, shift in (
            ("amplifier-temperature", "At the power amplifier.", 8),
            ("controller-temperature", "At the microcontroller.", 0),
        )
    ),
)
UID_FILTER = Register(
    "TI",
    "UID filter",
    None,
    (Blob("uid-filter", "Only tags whose UID begins with these bytes answer.", high=8),),
    factory=b"",
    scope=Scope.HEAD,
    hazard=_filters,
)

PARAMETERS = (
    AFI_FILTER,
    _parameter(
        "CT",
        "Tag type until the next start",
        20,
        Field(
            "tag-type-until-restart",
            "The head's copy, which the unit overwrites at each start. Set tag-type instead.",
            choices={number: label for number, label in IQH3.labels.items() if number != AUTO},
            low=20,
            high=39,
        ),
        portable=False,
    ),
    _parameter(
        "DR",
        "Data rate",
        0,
        Field(
            "data-rate",
            "26 or 53 kbit/s. Only IQC21, IQC33, IQC37 and IQC50 read fast.",
            choices={0: "normal", 1: "fast"},
        ),
    ),
    _parameter(
        "E5",
        "Misses before a tag has left",
        5,
        Field("enhanced-status-5", "Failed reads before a stream says that the tag left.", high=10),
    ),
    _parameter(
        "IF",
        "Signal strength",
        0,
        Field("rssi", "Reports 0 to 100 after each read, in multi-frame mode.", choices=ON_OFF),
    ),
    _parameter(
        "NT",
        "Number of tags to find",
        255,
        Field(
            "tags-to-find",
            "A single command stops trying once it has found so many.",
            high=20,
            choices={255: "off"},
        ),
    ),
    _reading(
        "OH",
        "Operating hours",
        8,
        Field("powered-hours", "How long the head has been on.", shift=32, bits=32, unit="h"),
        Field("command-hours", "How long it has run commands.", bits=32, unit="h"),
    ),
    POWER,
    PROTOCOL_MODE,
    _parameter(
        "QW",
        "Tags expected (Q value)",
        0,
        Field(
            "q-value",
            "More time slots avoid collisions, and make each command slower.",
            choices={0: "one", 1: "two", 2: "several", 3: "many", 4: "very-many"},
        ),
    ),
    RESET,
    STATUS,
    _parameter(
        "TA",
        "Tries allowed",
        2,
        Field("tries-allowed", "More tries read more surely, and take longer.", low=1, high=10),
    ),
    TEMPERATURE,
    UID_FILTER,
    _parameter(
        "TO",
        "Excess temperature handling",
        0,
        Field(
            "excess-temperature",
            "What the head does from 80 degrees. In a duty-cycle pause it can miss a fast tag.",
            choices={0: "switch-off", 1: "reduce-power", 2: "reduce-duty-cycle"},
        ),
    ),
)
BY_NAME = {register.name: register for register in PARAMETERS}


def register_for(args: Args) -> Register | None:
    """The parameter that RP or WP names."""
    return BY_NAME.get(args["name"]) if args.get("system") == "Q" else None


def describe_value(args: Args, value: bytes, link: str = " ") -> str:
    """A parameter's value by its fields; empty where the parameter or its size is not known."""
    register = register_for(args)
    if register is None or register.size not in (None, len(value)):
        return ""
    return ", ".join(part.name + link + part.show(part.get(value)) for part in register.fields)


def describe_read(args: Args) -> str:
    name = f"parameter {args['name']}"
    if register := register_for(args):
        name = register.title.lower() if register.fields[1:] else register.fields[0].name
    return f"read {name}, channel {args['channel']}"


def describe_write(args: Args) -> str:
    if register_for(args) is RESET:
        return f"reset every parameter, channel {args['channel']}"
    generic = f"parameter {args['name']} to {hexed(args['value']) or 'none'}"
    change = describe_value(args, args["value"], " to ") or generic
    return f"set {change}, channel {args['channel']}"


def _identifier(name: str, help: str) -> tuple[Register, Register]:
    title = f"The tag's {name.upper()}"
    locks = Assessment(Risk.IRREVERSIBLE, f"{title} can then never be changed again.")
    return (
        Register(name, title, 1, (Field(name, help),), scope=Scope.TAG, portable=False),
        Register(
            f"{name}-lock",
            f"Lock the {name.upper()}",
            1,
            _action(f"{name}-lock", locks.warning, "lock"),
            scope=Scope.TAG,
            access=Access.ACTION,
            risk=Risk.IRREVERSIBLE,
            portable=False,
            hazard=lambda old, new: locks,
        ),
    )


AFI, AFI_LOCK = _identifier("afi", "The application family, by which a head can filter tags.")
DSFID, DSFID_LOCK = _identifier("dsfid", "Says how the data on the tag is laid out.")
IDENTIFIERS = ((AFI, AFI_LOCK), (DSFID, DSFID_LOCK))  # by the address of SC


class SystemInformation(NamedTuple):
    """The answer to SG. The chip's maker decides which parts there are."""

    uid: bytes
    dsfid: int | None
    afi: int | None
    block_count: int | None
    block_size: int | None


def information_size(flags: int) -> int:
    return 1 + ISO_UID_SIZE + (flags & 0x0F).bit_count() + bool(flags & 0x04)


def system_information(data: bytes) -> SystemInformation | None:
    if not data or len(data) != information_size(data[0]):
        return None
    rest = iter(data[1 + ISO_UID_SIZE :])
    dsfid, afi = (next(rest) if data[0] & flag else None for flag in (0x01, 0x02))
    count, size = (next(rest) + 1, (next(rest) & 0x1F) + 1) if data[0] & 0x04 else (None, None)
    return SystemInformation(data[ISO_UID_SIZE:0:-1], dsfid, afi, count, size)
