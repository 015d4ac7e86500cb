"""The real risk of a request, by its arguments and the tag on the head."""

from rfidtui.chips import e5550, hitag, ipc03
from rfidtui.chips.chip import Chip
from rfidtui.chips.pcf7930 import IPC01
from rfidtui.core.errors import InputError, Unavailable
from rfidtui.core.operations import Request
from rfidtui.core.risk import Assessment, Risk
from rfidtui.core.text import counted
from rfidtui.readers.iph350.formats import spelled_size
from rfidtui.readers.iph350.registers import E5530_READER, E5550_READER, judge_block_0
from rfidtui.readers.iph350.transponders import CHIPS

# These go to whatever chip is there, so they are judged against it.
FOR_ANY_CHIP = ("5000", "6000", "6002")


def assess(request: Request, chip: Chip | None) -> Assessment:
    """`chip` is the one on the head, where the function is for any chip and there is one."""
    code, args = request.code, request.args
    worst = Assessment(request.operation.risk, request.operation.note)
    match code:
        case "5000":
            return _general_write(args["address"], spelled_size(args["data"], args["format"]), chip)
        case "5100" | "5101" | "5200" | "5201" | "5400" | "5600" | "5601":
            return _block_write(request, worst)
        case "6000" | "6002":
            require_password_size(spelled_size(args["password"], args["format"]), chip)
        case "6100" if args["first"] == 0:
            return Assessment(worst.risk, f"{worst.warning} Block 0 holds its password.")
        case "6400" | "6401":
            register = ipc03.PROTECTION if code == "6400" else ipc03.CONTROL
            judged = register.assess(None, bytes.fromhex(request.body[4:].decode()))
            return Assessment(judged.risk, judged.warning, registers=(register.name,))
        case "6500" | "6600":
            (E5530_READER if code == "6500" else E5550_READER).check(None, args["configuration"])
        case "6601":
            judged = judge_block_0(None, args["configuration"])
            if args["lock"]:
                warning = f"Block 0 can never be written again. {judged.warning}"
                return Assessment(Risk.IRREVERSIBLE, warning)
            return judged
    return worst


def require_password_size(size: int, chip: Chip | None) -> None:
    """The reader would pad or cut it, and the tag would get a password that nobody typed."""
    if chip and not chip.password_size:
        raise Unavailable(
            f"This reader has no password function for the {chip.name}.",
            "Passwords are for the IPC01, the IPC03 and the e5550.",
        )
    sizes = {c.name: c.password_size for c in ([chip] if chip else CHIPS) if c.password_size}
    if size not in sizes.values():
        rule = ", ".join(f"{name}: {wanted} bytes" for name, wanted in sizes.items())
        raise InputError(
            f"The password has {counted(size, 'byte')}, so the reader would pad or cut it.",
            f"Give all of it ({rule}).",
        )


def _general_write(address: int, size: int, chip: Chip | None) -> Assessment:
    room = chip.user_size if chip else max(other.user_size for other in CHIPS)
    if address + size > room:
        holder = f"The {chip.name}" if chip else "The largest chip"
        raise InputError(
            f"{holder} has {room} bytes of user memory, and this write ends at {address + size}.",
            "Lower the address, or write less." if room else "Use a writable tag.",
        )
    if chip is None:
        return Assessment(Risk.STORED)
    blocks = chip.user_blocks
    if chip is not hitag.HITAG1:  # whose address 0 may be any of three pages
        blocks = blocks[address // chip.block_size : (address + size - 1) // chip.block_size + 1]
    return Assessment(Risk.STORED, blocks=blocks)


def _block_write(request: Request, worst: Assessment) -> Assessment:
    code, args = request.code, request.args
    if code == "5200":
        blocks = hitag.pages_of(args["block"], args["block"])
    elif code == "5201":
        blocks = range(args["page"], args["page"] + args["count"])
    else:
        first = args["word" if code == "5400" else "block"]
        blocks = range(first, first + 1)
    first_harmless = {"1": IPC01.user_blocks.start, "2": hitag.CONFIGURATION_PAGES.stop}
    if code == "5601" or blocks.start < first_harmless.get(code[1], 0):
        return worst
    if code == "5600" and blocks.start == e5550.PASSWORD_BLOCK:
        return Assessment(Risk.STORED, "Block 7 is the password while the tag's check is on.")
    return Assessment(Risk.STORED, blocks=blocks)
