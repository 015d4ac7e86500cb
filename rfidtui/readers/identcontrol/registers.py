"""The unit's own settings, and which registers each kind of head has."""

from functools import cache

from rfidtui.chips import ipc03
from rfidtui.core.fields import ON_OFF, Blob, Digits, Field
from rfidtui.core.registers import Register, Scope
from rfidtui.core.risk import Assessment, Risk
from rfidtui.readers.identcontrol import iqh3
from rfidtui.readers.identcontrol.heads import IQH2, IQH3, UNKNOWN, HeadKind
from rfidtui.readers.identcontrol.operations import CHANNELS, KEY_PARAMETER, OPERATIONS

TAG_TYPE = "tag-type"
COMMISSIONING_ADDRESS = 126

MULTIPLEX = Register(
    "MM",
    "Multiplex mode",
    1,
    (Field("multiplex", "Heads take turns, so they can stand close together.", choices=ON_OFF),),
    factory=b"\0",
)

BUS_ADDRESS = Register(
    "bus-address",
    "PROFIBUS address",
    1,
    (
        Field(
            "bus-address",
            "Can be set with the rotary switches at 7E to FF, and is stored only with them at FF.",
            high=125,
        ),
    ),
    factory=bytes([COMMISSIONING_ADDRESS]),
    portable=False,
    assumed=True,
    hazard=lambda old, new: Assessment(Risk.STORED, OPERATIONS["SD"].note),
)

KEY = Register(
    KEY_PARAMETER,
    "Mifare key",
    6,
    (Blob("key", "The key that the head uses; the tag's own does not change.", low=6, high=6),),
    scope=Scope.HEAD,
    secret=True,
    portable=False,
)


def _gates_head(old: bytes | None, new: bytes) -> Assessment | None:
    warning = f"From now on, the head on channel {new[0]} reads only when the sensor fires."
    return Assessment(Risk.STORED, warning) if all(new) else None


def _trigger(sensor: int) -> Register:
    """The head's channel and the mode, as one choice: neither means anything alone."""
    choices = {0: "off"}
    for head in (*CHANNELS, 0):
        if head != sensor:
            label = f"head-{head}" if head else "report"
            choices |= {head << 8 | 1: label, head << 8 | 2: f"{label}-inverted"}
    help = f"The head that a sensor on channel {sensor} starts, or only to report the sensor."
    return Register(
        f"TM{sensor}",
        f"Trigger sensor on channel {sensor}",
        2,
        (Field(f"trigger-{sensor}", help, bits=16, choices=choices),),
        factory=bytes(2),
        hazard=_gates_head,
    )


TRIGGERS = {sensor: _trigger(sensor) for sensor in CHANNELS}


@cache
def tag_type_register(kind: HeadKind) -> Register:
    help = "The chip that the head talks to. Naming it reads fastest, and hides other chips."
    aliases = {"iqc50": 50} if kind is UNKNOWN else {}
    return Register(
        TAG_TYPE,
        "Tag type",
        2,
        (Digits(TAG_TYPE, help, choices=kind.labels, aliases=aliases),),
        factory=b"%02d" % next(number for number, label in kind.mixed.items() if label == "auto"),
        scope=Scope.HEAD,
    )


def head_registers(kind: HeadKind) -> tuple[Register, ...]:
    """What such a head has beside its tag type, and then what its tags have."""
    if kind is IQH3:
        return *iqh3.PARAMETERS, *(register for pair in iqh3.IDENTIFIERS for register in pair)
    if kind is IQH2:
        return (KEY,)
    return (ipc03.PROTECTION, ipc03.CONTROL) if ipc03.IPC03 in kind.chips.values() else ()


REGISTERS = (
    MULTIPLEX,
    *TRIGGERS.values(),
    BUS_ADDRESS,
    tag_type_register(UNKNOWN),
    KEY,
    *head_registers(IQH3),
    *head_registers(UNKNOWN),
)
