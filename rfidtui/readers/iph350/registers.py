"""The reader's settings, and those of its tags. The reader stores none, and reports few."""

from collections.abc import Mapping
from dataclasses import replace

from rfidtui.chips import e5550, ipc03
from rfidtui.core.fields import ON_OFF, Field, Value
from rfidtui.core.registers import Access, Register, Scope
from rfidtui.core.risk import Assessment, Risk
from rfidtui.core.text import slug
from rfidtui.readers.iph350.operations import BAUDS, DEFAULT_BAUD
from rfidtui.readers.iph350.transponders import CHIPS, READABLE_RATES


class _BitPattern(Field):
    """Shown in hex, as data sheets give it."""

    def plain(self, value: Value) -> int | str:
        return f"0x{value:02X}" if isinstance(value, int) else super().plain(value)


def _setting(name: str, title: str, size: int, factory: int | None, *fields: Field) -> Register:
    return Register(
        name,
        title,
        size,
        fields,
        factory=None if factory is None else factory.to_bytes(size),
        access=Access.WRITE_ONLY,
        risk=Risk.VOLATILE,
    )


def _state(name: str, title: str, size: int, *fields: Field) -> Register:
    return Register(
        name, title, size, fields, access=Access.READ_ONLY, risk=Risk.READ, portable=False
    )


def _flags(verb: str, help: str, first_bit: int = 0) -> list[Field]:
    return [
        Field(
            slug(f"{verb} {chip.name}"), help.format(chip.name), shift=bit, bits=1, choices=ON_OFF
        )
        for bit, chip in enumerate(CHIPS, first_bit)
    ]


def _read_rate(chip: str) -> Field:
    return Field(
        f"{chip}-read-rate",
        f"The reader sees only {chip} tags that send at this rate.",
        shift=18,
        bits=3,
        choices=dict(sorted(READABLE_RATES.items())),
    )


def judge_block_0(old: bytes | None, new: bytes) -> Assessment:
    """The risk of an e5550 configuration."""
    rate, modulation, on_request, last_block, password, _ = (f.get(new) for f in e5550.FIELDS)
    final = {
        f"This reader cannot read a tag that sends at {e5550.RATE.show(rate)}.": (
            rate not in READABLE_RATES
        ),
        "This reader cannot read that modulation.": modulation not in e5550.MODULATION.choices,
        "This reader cannot wake a tag that answers only on request.": on_request,
        "It sets bits whose meaning is not known.": int.from_bytes(new) & e5550.UNNAMED_BITS,
        "Block 7 becomes the password, and without it the tag can never be written again.": (
            password
        ),
    }
    if reasons := [reason for reason, applies in final.items() if applies]:
        return Assessment(Risk.IRREVERSIBLE, " ".join(reasons))
    cautions = {
        "The old block 0 cannot be read, so no backup has it.": True,
        f"To see the tag afterwards, e5550-read-rate must be {e5550.RATE.show(rate)}.": True,
        "The manual does not say that this reader reads biphase.": modulation == e5550.BIPHASE,
        "The tag will send none of its data.": last_block == 0,
    }
    return Assessment(Risk.STORED, " ".join(text for text, applies in cautions.items() if applies))


def conflicts(values: Mapping[str, Value]) -> list[str]:
    last_block, check = values.get(e5550.LAST_BLOCK.name), values.get(e5550.PASSWORD_CHECK.name)
    if check and last_block == e5550.PASSWORD_BLOCK:
        return ["With e5550-last-block 7, the tag would send its password to every reader."]
    return []


BAUD_RATE = replace(
    _setting(
        "1003",
        "Baud rate",
        2,
        DEFAULT_BAUD,
        Field(
            "baud-rate",
            "rfidtui follows. A reset, sleep or power loss brings back 9600.",
            bits=16,
            choices={baud: str(baud) for baud in sorted(BAUDS)},
        ),
    ),
    portable=False,
)
BYTE_TIMEOUT = _setting(
    "1004",
    "Byte time-out",
    2,
    50,
    Field(
        "byte-timeout",
        "Longest pause between two bytes of a request.",
        bits=16,
        low=10,
        high=10_000,
        step=10,
        unit="ms",
    ),
)
LEDS = _setting(
    "2003",
    "LEDs",
    1,
    None,
    Field("leds", "Which LEDs are lit.", choices={0: "off", 1: "led-1", 2: "led-2", 3: "both"}),
)
E5530_READER = _setting(
    "6500",
    "e5530 reading",
    4,
    0x00150000,
    _read_rate("e5530"),
    Field(
        "e5530-encoding",
        "The reader sees only e5530 tags with this encoding.",
        shift=15,
        bits=2,
        choices={1: "Manchester", 2: "biphase"},
    ),
)
E5530_HEADER = _setting(
    "6501",
    "e5530 header",
    4,
    None,
    Field("e5530-header-size", "Bits in the header.", shift=24, choices={8: "8", 16: "16"}),
    _BitPattern("e5530-header", "The bits with which the tag's code begins.", shift=8, bits=16),
    Field("e5530-blocks", "Blocks of 4 bytes that the tag sends.", low=1, high=8),
)
E5550_READER = _setting("6600", "e5550 reading", 4, 0x00140000, _read_rate("e5550"))

SUPPORTED = _state("100A", "Supported chips", 2, *_flags("supports", "The reader knows the {}."))
BACKGROUND = _state(
    "1007",
    "Background functions",
    4,
    *_flags("recognising", "The reader reports each {} that comes or goes."),
    *_flags("reading", "The reader reports what it reads from each {}.", 8),
)
KEY = _state(
    "2000", "Key", 1, Field("key", "The key on the reader.", choices={0: "released", 1: "pressed"})
)

E5550_CONFIG = Register(
    "e5550-config",
    "e5550 block 0",
    4,
    e5550.FIELDS,
    scope=Scope.TAG,
    access=Access.WRITE_ONLY,
    zero_bits=e5550.UNNAMED_BITS,
    portable=False,
    assumed=True,
    hazard=judge_block_0,
)

# The reader's own are named by their function, whose parameters are their bytes as hex.
REGISTERS = (
    BAUD_RATE,
    BYTE_TIMEOUT,
    LEDS,
    E5530_READER,
    E5530_HEADER,
    E5550_READER,
    SUPPORTED,
    BACKGROUND,
    KEY,
    ipc03.PROTECTION,
    ipc03.CONTROL,
    E5550_CONFIG,
)
