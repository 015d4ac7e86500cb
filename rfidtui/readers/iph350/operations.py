"""Every function of the IPH-350-R2."""

from rfidtui.chips import e5550, hitag, ipc03, pcf7930
from rfidtui.core.errors import InputError
from rfidtui.core.operations import Operation, OperationTable, Request
from rfidtui.core.params import Args, Data, Letters, Number, Param
from rfidtui.core.risk import Risk
from rfidtui.readers.iph350.formats import Spelled, format_letter
from rfidtui.readers.iph350.transponders import BY_NUMBER

BAUDS = (9600, 4800, 2400, 1200)
DEFAULT_BAUD = BAUDS[0]
BREAK = "ESC"

READ, VOLATILE, STORED, IRREVERSIBLE = Risk

_MODE = Letters(
    "mode",
    "In the background the reader reports each change by itself, until a single request.",
    choices={"S": "single", "B": "background"},
    default="S",
)
_ADDRESS = Number("address", "First byte, counted from the start of user memory.", 4, default=0)
_WORD = Data("data", "The four bytes.", 4)
_SIXTEEN = Data("data", "The 16 bytes.", 16)
_CONFIGURATION = Data("configuration", "Bits 20-18: 2 RF/32, 3 RF/40, 4 RF/50, 5 RF/64.", 4)
_PASSWORD = (format_letter("AH"), Spelled("password", "IPC01: 7 bytes; others: 4.", low=1, high=32))
_SECURITY = (Data("security-data", "The password, combined with the number from 1006.", 8),)
_IPC01_BLOCK = Number("block", "User data is in blocks 2 to 7.", high=7)
_E5550_BLOCK = Number("block", "Block 7 is also the password.", low=1, high=7)

_RUINS = "Writing the configuration can ruin the tag."
_OWN_ALGORITHM = "The maker has not published how the security data is made, so you supply it."
_LOST = "A lost password cannot be read back or reset."


def _count(unit: str, high: int, default: int = 1) -> Number:
    return Number("count", f"How many {unit}s.", low=1, high=high, default=default)


def _span(unit: str, high: int) -> tuple[Number, Number]:
    first, last = (Number(end, f"The {end} {unit}.", high=high) for end in ("first", "last"))
    return first, last


def _in_order(args: Args) -> None:
    if args["first"] > args["last"]:
        raise InputError("<first> lies beyond <last>.", "Give the lower number first.")


def _within(start: str, size: int, what: str, args: Args) -> None:
    if args[start] + args["count"] > size:
        raise InputError(f"That runs past the end of {what}.", f"Lower <{start}> or <count>.")


def _always(args: Args) -> bool:
    return True


def _read(code: str, summary: str, *params: Param, note: str = "") -> Operation:
    check = _in_order if len(params) == 2 else None
    return Operation(code, summary, READ, (_MODE, *params), note=note, check=check)


def _ipc03_word(name: str, help: str) -> Number:
    return Number(name, f"{help} The first data word is 3.", high=ipc03.IDENTIFICATION_WORD)


_SYSTEM = (
    Operation(BREAK, "abort a request that was begun", READ),
    Operation(
        "1000", "reset", VOLATILE, note="Every setting and the baud rate go back to default."
    ),
    Operation("1001", "read the version", READ),
    Operation("1002", "test the interface", READ),
    Operation(
        "1003",
        "change the baud rate",
        VOLATILE,
        (Number("rate", "The new rate.", 4, choices={b: f"{b} baud" for b in sorted(BAUDS)}),),
        note="rfidtui follows to the new rate and sends the interface test.",
    ),
    Operation(
        "1004",
        "set the byte time-out",
        VOLATILE,
        (Number("time", "In steps of 10 ms.", 4, low=1, high=1000, default=50),),
    ),
    Operation("1006", "get a random number", READ),
    Operation("1007", "list the background functions", READ),
    Operation(
        "1008",
        "go to sleep",
        VOLATILE,
        note="The next byte wakes the reader and resets it.",
        standing=True,
    ),
    Operation("100A", "list the supported chips", READ),
    _read("2000", "read the key", note="A reader with no key refuses it."),
    Operation("2003", "set the LEDs", VOLATILE, (Number("pattern", "Bit 0 is LED 1."),)),
)

_READS = (
    Operation("3000", "recognise any tag", READ),
    *(_read(f"3{number}00", f"recognise {chip.name}") for number, chip in BY_NUMBER.items()),
    Operation(
        "4000",
        "read any tag",
        READ,
        (_ADDRESS, _count("byte", 255, 4), format_letter("AHDB")),
        note="It reads what 5000 has written.",
        check=lambda args: _within("address", 256, "the largest chip", args),
    ),
    _read("4100", "read IPC01 blocks", _count("block", 8), note="The tag's pointers pick them."),
    _read("4200", "read Hitag blocks", *_span("block", 15)),
    _read("4201", "read Hitag pages", *_span("page", 63)),
    _read("4300", "read all 64 bits of an IPC02", note="The order of the bits is assumed."),
    _read("4301", "read an IPC02 serial number"),
    _read(
        "4400",
        "read IPC03 words",
        *_span("word", ipc03.IDENTIFICATION_WORD),
        note="That it reads words 1, 2, 32 and 33 is assumed.",
    ),
    _read("4500", "read e5530 blocks", _count("block", 8), note="It needs 6500 and 6501 to match."),
    _read("4600", "read e5550 blocks", _count("block", 7), note="It needs 6600 to match."),
)

_WRITES = (
    Operation(
        "5000",
        "write any tag",
        STORED,
        (_ADDRESS, format_letter("AHD"), Spelled("data", "What to write.", low=1)),
    ),
    Operation(
        "5100",
        "write an IPC01 block",
        IRREVERSIBLE,
        (_IPC01_BLOCK, _SIXTEEN),
        note=f"{_RUINS} It is in blocks 0 and 1.",
        secret=lambda args: args["block"] == 0,
    ),
    Operation(
        "5101",
        "write IPC01 bytes",
        IRREVERSIBLE,
        (
            _IPC01_BLOCK,
            Number("offset", "First byte within the block.", high=15),
            Number("count", "How many bytes.", low=1, high=16, derive=lambda a: len(a["data"])),
            Data("data", "The bytes.", lambda args: args["count"]),
        ),
        note=f"{_RUINS} It is in blocks 0 and 1.",
        secret=lambda args: args["block"] == 0 and args["offset"] < pcf7930.PASSWORD_SIZE,
        check=lambda args: _within("offset", 16, "the block", args),
    ),
    Operation(
        "5200",
        "write a Hitag block",
        IRREVERSIBLE,
        (Number("block", "Data is in blocks 2 to 15.", high=15), _SIXTEEN),
        note=f"{_RUINS} It is in blocks 0 and 1.",
        secret=lambda args: hitag.holds_keys(hitag.pages_of(args["block"], args["block"])),
    ),
    Operation(
        "5201",
        "write Hitag pages",
        IRREVERSIBLE,
        (
            Number("page", "The first page; data is in pages 8 to 63.", high=63),
            Number("count", "Pages.", low=1, high=4, derive=lambda a: -(-len(a["data"]) // 4)),
            Data("data", "Four bytes for each page.", lambda args: 4 * args["count"]),
        ),
        note=f"{_RUINS} It is in pages 0 to 7.",
        secret=lambda args: hitag.holds_keys(range(args["page"], args["page"] + args["count"])),
        check=lambda args: _within("page", 64, "the tag", args),
    ),
    Operation(
        "5400",
        "write an IPC03 word",
        STORED,
        (Number("word", "The first data word is 3.", low=3, high=31), _WORD),
        note="Words 0, 1 and 2 are written with 6002, 6400 and 6401.",
        # Never built, but a line that tries it holds a password all the same.
        secret=lambda args: args["word"] == ipc03.PASSWORD_WORD,
    ),
    Operation(
        "5600",
        "write an e5550 block",
        STORED,
        (_E5550_BLOCK, _WORD),
        secret=lambda args: args["block"] == e5550.PASSWORD_BLOCK,
    ),
    Operation(
        "5601",
        "write and lock an e5550 block",
        IRREVERSIBLE,
        (_E5550_BLOCK, _WORD),
        note="The block can never be written again.",
        secret=lambda args: args["block"] == e5550.PASSWORD_BLOCK,
    ),
)

_SPECIFIC = (
    Operation(
        "6000",
        "turn password mode on",
        VOLATILE,
        _PASSWORD,
        note="The reader pads or cuts a password of the wrong size without saying so.",
        secret=_always,
    ),
    Operation("6001", "turn password mode off", VOLATILE),
    Operation("6002", "write a new password", STORED, _PASSWORD, note=_LOST, secret=_always),
    Operation(
        "6100",
        "set the IPC01 read pointers",
        STORED,
        _span("block to send", 7),
        note="The pointers are on the tag: every reader then gets these blocks.",
        check=_in_order,
    ),
    Operation(
        "6101",
        "turn IPC01 password mode on",
        VOLATILE,
        _SECURITY,
        note=_OWN_ALGORITHM,
        secret=_always,
    ),
    Operation("6102", "turn IPC01 password mode off", VOLATILE),
    Operation(
        "6103",
        "write a new IPC01 password",
        IRREVERSIBLE,
        _SECURITY,
        note=f"{_OWN_ALGORITHM} Wrong data gives the tag a password that nobody knows.",
        secret=_always,
    ),
    Operation("6200", "read a Hitag serial number", READ),
    Operation(
        "6400",
        "write the IPC03 protection word",
        IRREVERSIBLE,
        (
            _ipc03_word("write-last", "Last word that cannot be written; 0 for none."),
            _ipc03_word("write-first", "First word that cannot be written."),
            _ipc03_word("read-last", "Last word that only the password can read; 0 for none."),
            _ipc03_word("read-first", "First word that only the password can read."),
        ),
        note="It needs password mode. Write protection of words 0 to 2 is for ever.",
    ),
    Operation(
        "6401",
        "write the IPC03 control word",
        STORED,
        (
            Number("flags", "1 password check, 2 read after write, 3 both.", 4, default=0),
            _ipc03_word("last", "Last word that the tag sends by itself."),
            _ipc03_word("first", "First word that the tag sends by itself."),
        ),
        note="It needs password mode.",
    ),
    Operation("6500", "set the e5530 rate and encoding", VOLATILE, (_CONFIGURATION,)),
    Operation(
        "6501",
        "set the e5530 header",
        VOLATILE,
        (
            Number("size", "Of the header.", choices={8: "8 bits", 16: "16 bits"}, default=8),
            Data("header", "An 8-bit header is the second byte.", 2),
            _count("block", 8, 2),
        ),
    ),
    Operation("6600", "set the e5550 rate", VOLATILE, (_CONFIGURATION,)),
    Operation(
        "6601",
        "write e5550 block 0",
        IRREVERSIBLE,
        (
            Number("lock", "A lock is for ever.", choices={0: "no", 1: "yes"}, default=0),
            Data("configuration", "The register e5550-config has its fields by name.", 4),
        ),
        note="A lock, or a rate other than RF/32, 40, 50 or 64, cannot be undone here.",
    ),
)

OPERATIONS = OperationTable((*_SYSTEM, *_READS, *_WRITES, *_SPECIFIC))
IN_BACKGROUND = frozenset(operation.code for operation in OPERATIONS if _MODE in operation.params)


def in_background(request: Request | None) -> bool:
    return request is not None and request.args.get("mode") == "B"


def reads_secret(request: Request) -> bool:
    """Whether the reply to this request may hold a password or key."""
    args = request.args
    match request.code:
        case "4200":
            return hitag.holds_keys(hitag.pages_of(args["first"], args["last"]))
        case "4201":
            return hitag.holds_keys(range(args["first"], args["last"] + 1))
        case "4400":
            return bool(args["first"] == ipc03.PASSWORD_WORD)
        case "4600":
            return bool(args["count"] == e5550.PASSWORD_BLOCK)
    return False
