"""The IDENTControl's commands, in the serial spelling, and their codes on the buses."""

from dataclasses import replace

from rfidtui.core.errors import InputError
from rfidtui.core.fields import ON_OFF
from rfidtui.core.operations import Operation, OperationTable
from rfidtui.core.params import Args, Data, Letters, Number
from rfidtui.core.risk import Risk
from rfidtui.readers.identcontrol import iqh3
from rfidtui.readers.identcontrol.heads import ISO_UID_SIZE, UNKNOWN
from rfidtui.readers.identcontrol.spellings import (
    PASSWORD_SIZE,
    FilterLength,
    HexPassword,
    Password,
)

CHANNELS = (1, 2, 3, 4)
ALL_HEADS = 7  # as a channel, on the binary wire forms
WORD = 4  # bytes
MOST_WORDS = 0x20
BAUDS = (38400, 9600, 19200, 4800, 2400, 1200)
KEY_PARAMETER = "K1"

# The single form of each command that goes to a tag.
TAG_READS = frozenset({"SF", "SR", "SG", "SS", "IV"})
TAG_WRITES = frozenset({"SW", "SL", "S#", "SC", "SX", "SP", "SI", "PC"})
TAG_ACTIONS = TAG_READS | TAG_WRITES


def action_of(operation: Operation) -> str:
    """The single command that a standing one repeats; for any other, its own code."""
    return "S" + operation.code[1] if operation.standing else operation.code


def standing(single: Operation, letter: str, manner: str) -> Operation:
    """A form of a tag command that keeps running."""
    note = single.note
    if single.risk is not Risk.READ:
        note = f"It keeps running, and writes tags that come later. {note}".strip()
    code, summary = letter + single.code[1], f"{single.summary} {manner}"
    return replace(single, code=code, summary=summary, note=note, standing=True)


def _with_enhanced(single: Operation) -> tuple[Operation, Operation]:
    return single, standing(single, "E", "on every tag")


def _password(name: str, help: str, following: int = 0) -> Password:
    return Password(name, help, PASSWORD_SIZE, raw=True, following=following)


def _length(data: str, high: int, kind: type[Number] = Number) -> Number:
    return kind("length", "Bytes that follow.", high=high, derive=lambda a: len(a.get(data, b"")))


def _announced(name: str, help: str) -> Data:
    return Data(name, help, lambda args: int(args["length"]), raw=True)


def _check_read(args: Args) -> None:
    if args["address"] and not args["count"]:
        raise InputError(
            "A count of 0 is an IPC03's default read, which takes address 0.",
            "Give a count of at least 1, or address 0000.",
        )


def _check_trigger(args: Args) -> None:
    if args["mode"] and args["head"] == args["channel"]:
        raise InputError(
            "A sensor cannot trigger its own channel.", "Give the channel of the head, or 0."
        )


def _check_passwords(args: Args) -> None:
    if isinstance(args["old"], HexPassword) != isinstance(args["new"], HexPassword):
        raise InputError(
            "The two passwords are spelled differently.",
            "Give both as 4 raw bytes, or both as 8 hex digits.",
        )


CHANNEL = Number(
    "channel", "The head's socket.", 1, low=1, high=4, default=1, choices={ALL_HEADS: "all heads"}
)
_ADDRESS = Number("address", "First word; 0 is the start of user memory.", 4, default=0)
_COUNT = Number("count", "Words of 4 bytes; 0 for default read.", high=MOST_WORDS, default=1)
_WORDS = (
    CHANNEL,
    _ADDRESS,
    Number(
        "count",
        "Words of 4 bytes.",
        low=1,
        high=MOST_WORDS,
        derive=lambda args: max(1, -(-len(args.get("data", b"")) // WORD)),
    ),
    Data("data", "Whole words.", lambda args: WORD * int(args["count"]), raw=True),
)
_CONFIGURATION = Number(
    "address",
    "IPC03: 1 protection word, 2 control word. IQH3: SG takes 0; SC takes 0 for AFI, 1 for DSFID.",
    1,
    high=2,
)
_SPECIAL_LENGTH = Number("length", "Bytes of the code; 6 on an IDC-1K.", low=1, high=30, default=6)
_PARAMETER = (
    CHANNEL,
    Letters("system", "The head's system.", default="Q", choices={"Q": "13.56 MHz", "U": "UHF"}),
    Letters("name", "The parameter, such as PT.", 2),
    Data("value", "The value; mostly empty for RP.", raw=True, prefix=2, default=b""),
)
_FIXCODE_TYPES = {2: "IPC11, permanent", 11: "IPC11, rewritable", 52: "IDC-1K"}
_TRIGGER_MODES = {0: "off", 1: "on", 2: "inverted"}


def _switch(help: str) -> Number:
    return Number("mode", help, 1, choices=ON_OFF)


_SYSTEM = (
    Operation("VE", "read the versions of unit and heads", Risk.READ),
    Operation("GS", "read the unit's settings", Risk.READ),
    Operation(
        "CT",
        "set the tag type",
        Risk.STORED,
        (CHANNEL, Number("type", "The chip to talk to.", base=10, high=99, choices=UNKNOWN.labels)),
    ),
    Operation("QU", "end the running command", Risk.READ, (CHANNEL,), assumed=True),
    Operation(
        "CS",
        "store a command for power-up",
        Risk.IRREVERSIBLE,
        (CHANNEL, _switch("Whether the unit runs the stored command after each start.")),
        note="The channel's last command, or on some units its next, then runs at each power-up.",
        assumed=True,
    ),
    Operation("RS", "restart the unit", Risk.VOLATILE, note="It ends every running command."),
    Operation(
        "CI",
        "set the serial interface",
        Risk.STORED,
        (
            Number("timeout", "In 100 ms; 0 for none.", None, base=10, high=100, suffix=b","),
            Number("baud", "The rate.", None, base=10, choices={b: str(b) for b in sorted(BAUDS)}),
        ),
        note="The new rate holds from the next restart, also for the PLC.",
    ),
    Operation(
        "MM", "set multiplex mode", Risk.STORED, (_switch("Heads take turns."),), assumed=True
    ),
    Operation(
        "TM",
        "set trigger mode",
        Risk.STORED,
        (
            Number("channel", "The sensor's socket.", 1, low=1, high=4),
            Number("head", "The channel that it triggers; 0 only reports it.", 1, high=4),
            Number("mode", "When the head's command runs.", 1, choices=_TRIGGER_MODES),
        ),
        assumed=True,
        check=_check_trigger,
    ),
    Operation("GA", "read the bus address", Risk.READ, assumed=True),
    Operation(
        "SD",
        "set the bus address",
        Risk.STORED,
        (Number("address", "The PROFIBUS station address.", high=0x7D),),
        note="The PLC loses the unit unless it is set to the same address.",
        assumed=True,
    ),
)

_TAGS = (
    *_with_enhanced(Operation("SF", "read the fixcode", Risk.READ, (CHANNEL,))),
    *_with_enhanced(
        Operation("SR", "read words", Risk.READ, (CHANNEL, _ADDRESS, _COUNT), check=_check_read)
    ),
    *_with_enhanced(Operation("SW", "write words", Risk.STORED, _WORDS)),
    *_with_enhanced(
        Operation(
            "SL",
            "write and lock words",
            Risk.IRREVERSIBLE,
            _WORDS,
            note="The locked blocks can never be written again.",
        )
    ),
    Operation(
        "S#",
        "fill words",
        Risk.STORED,
        (
            CHANNEL,
            _ADDRESS,
            Number("count", "Words of 4 bytes; 0 fills to the end of the tag.", 4),
            Data("fill", "The byte to fill with.", 1, raw=True),
        ),
    ),
    *_with_enhanced(Operation("SG", "read configuration", Risk.READ, (CHANNEL, _CONFIGURATION))),
    *_with_enhanced(
        Operation(
            "SC",
            "write configuration",
            Risk.IRREVERSIBLE,
            (CHANNEL, _CONFIGURATION, Data("data", "IQH3: lock, value, 00, 00.", WORD, raw=True)),
            note="It can lock an AFI or DSFID, or freeze an IPC03's configuration, for good.",
        )
    ),
    *_with_enhanced(
        Operation(
            "SX",
            "write a fixcode",
            Risk.IRREVERSIBLE,
            (
                CHANNEL,
                Number("type", "The kind of code.", base=10, choices=_FIXCODE_TYPES),
                _length("code", 7),
                _announced("code", "5 bytes for an IPC11, 7 characters for an IDC-1K."),
            ),
            note="With type 02, an IPC11's code can never be changed again.",
            assumed=True,
        )
    ),
    *_with_enhanced(
        Operation(
            "SS", "read the special fixcode", Risk.READ, (CHANNEL, _SPECIAL_LENGTH), assumed=True
        )
    ),
    *_with_enhanced(
        Operation(
            "SP",
            "write the special fixcode",
            Risk.STORED,
            (CHANNEL, _length("code", 30), _announced("code", "6 bytes for an IDC-1K.")),
            note="It locks an IDC-1K against reading and writing words until SI.",
            assumed=True,
        )
    ),
    Operation("SI", "unlock an IDC-1K after SP", Risk.STORED, (CHANNEL,), assumed=True),
    Operation("IV", "list the tags", Risk.READ, (CHANNEL,)),
)

_HEADS = (
    Operation(
        "PM",
        "set password mode",
        Risk.VOLATILE,
        (CHANNEL, _switch("The head sends its password before each access.")),
        assumed=True,
    ),
    Operation(
        "PS",
        "give the head a password",
        Risk.VOLATILE,
        (CHANNEL, _password("password", "Replaces the one that a PLC may have set.")),
        assumed=True,
        secret=lambda args: True,
    ),
    Operation(
        "PC",
        "change the tag's password",
        Risk.STORED,
        (CHANNEL, _password("old", "The tag's password.", 1), _password("new", "Its next one.")),
        note="A lost password cannot be read back or reset.",
        assumed=True,
        secret=lambda args: True,
        check=_check_passwords,
    ),
    Operation(
        "TI",
        "set the UID filter",
        Risk.STORED,
        (
            CHANNEL,
            _length("uid", ISO_UID_SIZE, FilterLength),
            _announced("uid", "The one tag to talk to; empty for all."),
        ),
        note="While a filter is set, the head is blind to every other tag.",
    ),
    Operation("RP", "read a head parameter", Risk.READ, _PARAMETER, describe=iqh3.describe_read),
    Operation(
        "WP",
        "write a head parameter",
        Risk.STORED,
        _PARAMETER,
        secret=lambda args: args.get("name") == KEY_PARAMETER,
        describe=iqh3.describe_write,
    ),
)

OPERATIONS = OperationTable((*_SYSTEM, *_TAGS, *_HEADS))

# fmt: off
CODES = {
    "CT": 0x04, "QU": 0x02, "CS": 0x17, "RS": 0x16, "MM": 0x9B, "TM": 0x9C,
    "SF": 0x01, "EF": 0x1D, "SR": 0x10, "ER": 0x19, "SW": 0x40, "EW": 0x1A,
    "SL": 0x47, "EL": 0x48, "S#": 0xAA, "SG": 0x61, "EG": 0x68, "SC": 0x12, "EC": 0x66,
    "SX": 0x1F, "EX": 0x24, "SS": 0x0A, "ES": 0x71, "SP": 0x0D, "EP": 0x75, "SI": 0x6B,
    "PM": 0x18, "PS": 0x42, "PC": 0x41, "TI": 0xBC, "RP": 0xBE, "WP": 0xBF,
}
# fmt: on
DIAG_CODES = CODES | {"VE": 0x03, "GS": 0x95}

SERIAL_OPERATIONS = OPERATIONS.lacking(
    dict.fromkeys(("GA", "SD"), "Only a PROFIBUS unit's diagnostic port has a bus address.")
)
# The manual gives every binary layout, so none of them is assumed.
BINARY_OPERATIONS = OperationTable(replace(op, assumed=False) for op in OPERATIONS).lacking(
    {
        op.code: "No binary form of it is documented. Use the serial or the diagnostic port."
        for op in OPERATIONS
        if op.code not in CODES
    }
)
