"""The configuration addresses."""

from collections.abc import Callable
from dataclasses import replace

from rfidtui.core.fields import ON_OFF, Blob, Field
from rfidtui.core.registers import Register
from rfidtui.core.risk import Assessment, Risk
from rfidtui.readers.leuze.tag_types import MOST_BLOCKS, TYPES

FACTORY = bytes.fromhex("00 71 50 12 FF 20 00 00 01 2C 40 00 01 00 05 01")
WRITE, READ, MULTIPLE_READ = range(3)  # operation modes
LEVEL, TIMED, HELD, MULTI_TAG = range(4)  # trigger modes
SERIAL_NUMBER = 0x4000  # "@0" as the block that a trigger reads
RECOMMENDED_POWER = 16  # quarter watts

_DEPENDENT = ("01", "02", "03", "05", "0D-0E", "0F")
_LAST_BLOCK = max(kind.chip.block_count for kind in TYPES.values()) - 1


def span(register: Register) -> range:
    start = int(register.name[:2], 16)
    return range(start, start + (register.size or 0))


def _register(start: int, title: str, *fields: Field, size: int = 1, unused: int = 0) -> Register:
    addresses = tuple(f"{address:02X}" for address in range(start, start + size))
    name = addresses[0] if size == 1 else f"{addresses[0]}-{addresses[-1]}"
    return Register(
        name,
        title,
        size,
        fields,
        factory=FACTORY[start : start + size] or None,
        addresses=addresses if size > 1 else (),
        needs=_DEPENDENT if name in _DEPENDENT else (),
        zero_bits=unused,
    )


def _bit(name: str, bit: int, text: str, *labels: str) -> Field:
    return Field(name, text, shift=bit, bits=1, choices=dict(enumerate(labels)) or ON_OFF)


def _word(start: int, title: str, field: Field) -> Register:
    return _register(start, title, replace(field, bits=16), size=2)


def _warning(register: Register, *rules: tuple[Field, Callable[[int], bool], str]) -> Register:
    """The register with a warning for each field that changes to a value its test picks out."""

    def hazard(old: bytes | None, new: bytes) -> Assessment:
        changed = [rule for rule in rules if old is None or rule[0].get(old) != rule[0].get(new)]
        texts = [text for field, test, text in changed if test(int(field.get(new)))]
        return Assessment(Risk.STORED, " ".join(texts))

    return replace(register, hazard=hazard)


_MODE = Field(
    "operation-mode",
    "What a trigger does: read, read the whole tag, or write the write data to the tag.",
    bits=2,
    choices={WRITE: "write", READ: "read", MULTIPLE_READ: "multiple-read"},
)
_NETWORK = _bit("network", 3, "RFM 82: slave on RS-485, or on its own.", "slave", "stand-alone")
_FUNCTIONS = (
    _bit("trigger", 4, "On: read at a trigger. Off: always ready to read."),
    _bit("read-mode", 5, "Report a tag over and over, or once.", "permanent", "single-shot"),
    _bit("write-forward", 6, "W waits for the next trigger, and writes whichever tag is there."),
    _bit("field-reset", 7, "Reset the field for 10 ms after three tries; for the I-Code 1."),
)
_WRITE_MODE = (
    _MODE,
    lambda mode: mode == WRITE,
    "In Write mode every later trigger writes the write data to the tag that is there; "
    "with trigger off, every tag that comes by is written.",
)
_SLAVE = (
    _NETWORK,
    lambda alone: not alone,
    "Bit 3 of register 01 at 0, as on an RFM 12, 32 or 62, makes this RFM 82 an RS-485 slave, "
    "which may no longer answer here. Set network=stand-alone to avoid that.",
)
_POWER = Field(
    "rf-power",
    "RFM 82: the transmit power in quarter watts. Mind the antenna's and the local limits.",
    choices={4: "1W", 8: "2W", 10: "2.5W", 12: "3W", RECOMMENDED_POWER: "4W"},
    low=1,
    high=255,
    unit="x 0.25 W",
)

_AFI = _register(0x00, "AFI", Field("afi", "The application family that afi-filter lets through."))
_FROM_02 = (
    _register(
        0x02,
        "Functions 2",
        _bit("serial-number", 0, "N and W must name the tag by its serial number."),
        _bit("multi-tag", 1, "Several tags at once: 4 on an RFM 32 or 62, 30 on an RFM 82."),
        _bit("afi-filter", 3, "See only tags whose AFI equals afi."),
        _bit("auto-output", 4, "Reads switch the output. Off: the command A does."),
        replace(
            _bit("block-size", 5, "8 for Tag-it HFI, my-d and EM4135.", "4-byte", "8-byte"),
            aliases={"4": 0, "8": 1},
        ),
        _bit("large-data", 6, "Send what exceeds 232 bytes in further telegrams, unasked."),
        unused=0x84,
    ),
    _register(
        0x03,
        "Tag types",
        *(_bit(t.setting, n, f"Read the {t.name} (type {n:02d}).") for n, t in TYPES.items()),
        unused=0x01,
    ),
    _register(0x04, "Further tag types", Field("further-types", "None is defined. Leave it.")),
    _register(
        0x05,
        "Trigger and output",
        Field(
            "trigger-mode",
            "Read while the input is high (level), for trigger-time from its rise (timed), until "
            "trigger-time after its fall (held), or with anticollision (multi-tag).",
            bits=2,
            choices={LEVEL: "level", TIMED: "timed", HELD: "held", MULTI_TAG: "multi-tag"},
        ),
        _bit("output-signal", 3, "What the output reports.", "good-read", "no-read"),
        _bit("output-level", 5, "The output's level while it reports.", "low", "high"),
        unused=0xD4,
    ),
    _word(
        0x06,
        "Trigger time",
        Field("trigger-time", "How long a timed or held trigger reads.", high=9000, unit="ms"),
    ),
    _word(
        0x08,
        "Output time",
        Field("output-time", "How long the output reports.", low=30, high=9000, unit="ms"),
    ),
    _word(
        0x0A,
        "Read start",
        Field(
            "read-start",
            "The first block that a trigger reads, or the serial number.",
            choices={SERIAL_NUMBER: "serial-number"},
            aliases={"@0": SERIAL_NUMBER, "uid": SERIAL_NUMBER},
            high=_LAST_BLOCK,
        ),
    ),
    _register(
        0x0C,
        "Read blocks",
        Field("read-blocks", "How many blocks a trigger reads.", low=1, high=MOST_BLOCKS),
    ),
    _word(
        0x0D,
        "Write start",
        Field("write-start", "The first block that Write mode writes.", high=_LAST_BLOCK),
    ),
    _register(
        0x0F,
        "Write blocks",
        Field("write-blocks", "How many blocks Write mode writes.", low=1, high=MOST_BLOCKS),
    ),
)

MAIN = (  # 00 to 0F
    _AFI,
    _warning(_register(0x01, "Functions 1", _MODE, *_FUNCTIONS, unused=0x0C), _WRITE_MODE),
    *_FROM_02,
)
WRITE_DATA = _register(
    0x10,
    "Write data",
    Blob("write-data", "What Write mode writes. Bytes that are not given stay.", low=1, high=72),
    size=72,
)
REGISTERS = (*MAIN, WRITE_DATA)
RFM82_REGISTERS = (
    _AFI,
    _warning(
        _register(0x01, "Functions 1", _MODE, _NETWORK, *_FUNCTIONS, unused=0x04),
        _WRITE_MODE,
        _SLAVE,
    ),
    *_FROM_02,
    WRITE_DATA,
    _warning(
        _register(0x60, "RF power", _POWER),
        (
            _POWER,
            lambda power: power > RECOMMENDED_POWER,
            "Leuze advises against more than 4 W. Check the antenna's and the local limits.",
        ),
    ),
    replace(
        _register(0x61, "Network address", Field("network-address", "RFM 82: as an RS-485 slave.")),
        factory=b"\x00",
    ),
    replace(
        _register(
            0x64,
            "Time slots",
            Field(
                "time-slots",
                "RFM 82: for I-Code 1 anticollision, twice the tags expected. More is slower.",
                choices={1 << power: str(1 << power) for power in range(8)},
            ),
        ),
        factory=b"\x20",
    ),
)
