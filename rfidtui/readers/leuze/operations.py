"""The commands. A console line is the text between STX and CR LF."""

from dataclasses import dataclass

from rfidtui.chips.chip import Use
from rfidtui.core.errors import InputError
from rfidtui.core.operations import Operation, OperationTable
from rfidtui.core.params import Args, Data, Number
from rfidtui.core.risk import Risk
from rfidtui.readers.leuze.tag_types import ICODE1, MOST_BLOCKS, TYPES, reads_whole, serial_sizes

ADDRESSES = 0x67  # of the largest model
EVERYTHING = 0xFF  # as the count of G
RESET_CHECK = b"\xd2"  # lets R through a reader that demands a CRC

_AFTER_A_TRIGGER = "A trigger (+) must have read the tag, and it must still be there."


@dataclass(frozen=True, eq=False)
class _Serial(Data):
    """The optional serial number. Only the length of the line tells whether it is there."""

    before_data: bool = False

    @property
    def allowed(self) -> str:
        return "the tag's whole serial number, or nothing"

    def take(self, body: bytes, args: Args) -> tuple[bytes, bytes]:
        body = body.replace(b" ", b"")
        digits = len(body) - 2 * _data_size(args) if self.before_data else len(body)
        if self.before_data and digits / 2 not in serial_sizes(args["type"]):
            return b"", body
        return super().take(body[:digits], args)[0], body[digits:]

    def check(self, value: bytes, args: Args) -> None:
        if value and len(value) not in serial_sizes(args["type"]):
            raise self._refuse(f"cannot be {len(value)} bytes long")


@dataclass(frozen=True, eq=False)
class _Address(Number):
    """Always hex, as in the manual, also in a form."""

    @property
    def allowed(self) -> str:
        return f"00 to {ADDRESSES - 1:02X}, in hex"

    def show(self, value: int) -> str:
        return f"{value:02X}"

    def check(self, value: int, args: Args) -> None:
        if value not in range(ADDRESSES):
            raise self._refuse(f"cannot be {value:02X}")

    def from_text(self, text: str) -> int:
        return super().from_text("0x" + text.strip().lower().removeprefix("0x").removesuffix("h"))


def blocks_of(args: Args) -> range:
    return range(args["block"], args["block"] + args["count"])


def _data_size(args: Args) -> int:
    return int(args["count"]) * TYPES[args["type"]].chip.block_size


def _block_count(args: Args) -> int:
    return max(-(-len(args.get("data", b"")) // TYPES[args["type"]].chip.block_size), 1)


def _require_blocks(args: Args, first: int, verb: str) -> None:
    kind, blocks = TYPES[args["type"]], blocks_of(args)
    if blocks.start < first or blocks.stop > kind.chip.block_count:
        raise InputError(
            f"Blocks {blocks[0]:02X} to {blocks[-1]:02X} of the {kind.name} cannot all be {verb}.",
            f"Stay within blocks {first:02X} to {kind.chip.block_count - 1:02X} (hex).",
        )


def _check_read(args: Args) -> None:
    areas = TYPES[args["type"]].chip.areas
    _require_blocks(args, next(a.blocks.start for a in areas if a.use is not Use.RESERVED), "read")


def _check_write(args: Args) -> None:
    kind = TYPES[args["type"]]
    first = kind.chip.areas[0].blocks.stop if kind is ICODE1 else kind.chip.user_blocks.start
    _require_blocks(args, first, "written")


def _check_whole(args: Args) -> None:
    kind = TYPES[args["type"]]
    if not any(map(reads_whole, kind.chips)):
        raise InputError(f"M does not work on the {kind.name}.", "Read its blocks with N.")


def _check_span(args: Args) -> None:
    if args["address"] + len(args["data"]) > ADDRESSES:
        raise InputError(
            f"The data runs past the last address, {ADDRESSES - 1:02X}.", "Send fewer bytes."
        )


def _check_reset(args: Args) -> None:
    if args["crc"] not in (b"", RESET_CHECK):
        raise InputError("R takes nothing after it but the byte D2.", "Type R, or R.D2 after E08.")


_BLOCK = Number("block", "The first block; two hex digits in a console line")
_TYPE = Number(
    "type", "The tag type, as I reports it", choices={n: t.name for n, t in TYPES.items()}
)
_ADDRESS = _Address("address", "The first address", default=0)
_SERIAL_HELP = "The tag's serial number while serial-number is on; otherwise empty"

OPERATIONS = OperationTable(
    [
        Operation("V", "read the version", Risk.READ),
        Operation("I", "list the tags in the field", Risk.READ),
        Operation(
            "+",
            "set the trigger",
            Risk.IRREVERSIBLE,
            note="It only reads, unless the reader is in Write mode or holds a queued write, "
            "so --read-only allows it only with write-forward off. With no tag there is no answer.",
        ),
        Operation("-", "end the trigger", Risk.READ, note="Answers 18h if no tag was read."),
        Operation(
            "N",
            "read blocks",
            Risk.READ,
            (
                _BLOCK,
                _TYPE,
                Number("count", "How many blocks", 1, low=1, high=MOST_BLOCKS, default=1),
                _Serial("serial", _SERIAL_HELP, default=b""),
            ),
            note=_AFTER_A_TRIGGER,
            check=_check_read,
        ),
        Operation(
            "M",
            "read the whole tag",
            Risk.READ,
            (_TYPE,),
            note=f"{_AFTER_A_TRIGGER} One tag only; not the EM4135 or the 10 kbit my-d.",
            check=_check_whole,
        ),
        Operation(
            "W",
            "write blocks",
            Risk.IRREVERSIBLE,
            (
                _BLOCK,
                _TYPE,
                Number("count", "How many blocks", 1, low=1, high=MOST_BLOCKS, derive=_block_count),
                _Serial("serial", _SERIAL_HELP, default=b"", before_data=True),
                Data("data", "Whole blocks", _data_size),
            ),
            note="With write-forward on, the data goes to whichever tag is there at the next "
            "trigger. On an I-Code 1, block 02 locks blocks for good and 03 can silence the tag.",
            check=_check_write,
        ),
        Operation(
            "G",
            "read the configuration",
            Risk.READ,
            (
                Number(
                    "count",
                    "How many addresses",
                    low=1,
                    high=ADDRESSES,
                    choices={EVERYTHING: "all"},
                    default=0x10,
                ),
                _ADDRESS,
            ),
        ),
        Operation(
            "C",
            "write the configuration",
            Risk.IRREVERSIBLE,
            (_ADDRESS, Data("data", "A byte for each address", low=1, high=ADDRESSES)),
            note="Settings that depend on each other must change in one command. Irreversible "
            "only where it makes triggers write blocks 02 or 03 of an I-Code 1.",
            check=_check_span,
        ),
        Operation(
            "A",
            "switch the output",
            Risk.VOLATILE,
            (
                Number("output", "The reader has only output 0", 1, high=0, default=0),
                Number("state", "What to switch it to", choices={0xFF: "on", 0x00: "off"}),
            ),
            note="It gets no answer, and has no effect while auto-output is on.",
        ),
        Operation(
            "F",
            "switch the RF field",
            Risk.VOLATILE,
            (Number("state", "What to do with it", 1, choices={1: "on", 2: "off", 3: "reset"}),),
            note="The next trigger switches the field on again.",
        ),
        Operation("H", "stop and restart", Risk.VOLATILE, note="The settings stay."),
        Operation(
            "R",
            "reset to factory settings",
            Risk.STORED,
            (Data("crc", "D2 for a reader that answers E08; else empty", raw=True, default=b""),),
            note="R is a factory reset: every setting is lost. The restart is H.",
            check=_check_reset,
        ),
    ]
)
