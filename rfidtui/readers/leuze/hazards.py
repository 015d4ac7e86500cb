"""The real risk of a request, given the reader's mode."""

from collections.abc import Sequence

from rfidtui.core.errors import InputError
from rfidtui.core.operations import Request
from rfidtui.core.registers import Register
from rfidtui.core.risk import Assessment, Risk
from rfidtui.readers.leuze.config import FINAL_WARNING, Config, ruins_tags
from rfidtui.readers.leuze.operations import blocks_of
from rfidtui.readers.leuze.registers import FACTORY, RFM82_REGISTERS, span
from rfidtui.readers.leuze.store import Store
from rfidtui.readers.leuze.tag_types import FINAL_BLOCKS, ICODE1

_FORWARDED = (
    "Write forward is on: the data goes to whichever tag is there at the next trigger, "
    "unless H or the end of this connection takes it back."
)
_BYTE_ORDER = (
    "The manual's example telegram has their byte 3 first, and its tables byte 0: an open block 02 "
    "is FFFFFFF0 in the one and F0FFFFFF in the other. Read the block first, and keep its order."
)


def of_trigger(config: Config, queued: Assessment | None) -> Assessment:
    # With write forward, it may set off a write that another program queued. No command shows one.
    risks, warnings = [Risk.VOLATILE if config["write-forward"] else Risk.READ], []
    if queued:
        risks.append(queued.risk)
        warnings.append("A write is queued, and this trigger sends it to the tag that is there.")
    if config.writes:
        risks.append(Risk.IRREVERSIBLE if ruins_tags(config) else Risk.STORED)
        warnings.append("The reader is in Write mode: this trigger writes the tag that is there.")
    if Risk.IRREVERSIBLE in risks:
        warnings.append(FINAL_WARNING)
    return Assessment(max(risks), " ".join(warnings))


def of_write(request: Request, config: Config) -> Assessment:
    if bool(request.args["serial"]) != bool(config["serial-number"]):
        # The reader could take the one for the other, and write the wrong bytes.
        state, advice = ("on", "Put") if config["serial-number"] else ("off", "Do not put")
        raise InputError(
            f"This W does not suit the reader, in which serial-number is {state}.",
            f"{advice} the tag's serial number before the data.",
        )
    blocks = blocks_of(request.args)
    final = request.args["type"] == ICODE1.number and not FINAL_BLOCKS.isdisjoint(blocks)
    warnings = [FINAL_WARNING, _BYTE_ORDER] * final + [_FORWARDED] * config["write-forward"]
    return Assessment(Risk.IRREVERSIBLE if final else Risk.STORED, " ".join(warnings), (), blocks)


def of_configuring(request: Request, store: Store, registers: Sequence[Register]) -> Assessment:
    given = dict(enumerate(request.args["data"], request.args["address"]))
    touched = [r for r in registers if not given.keys().isdisjoint(span(r))]
    warnings = []
    if given.keys() - {address for register in touched for address in span(register)}:
        warnings.append("It writes addresses that are reserved on this model.")
    for register in touched:
        if register.hazard:  # each of these is one byte
            old = store.image(span(register))
            new = bytes(given[address] for address in span(register))
            warnings.append(register.assess(old, new).warning)
    risk = Risk.STORED
    if min(given) < len(FACTORY):
        before = store.image()
        after = bytes(given.get(address, byte) for address, byte in enumerate(before))
        if ruins_tags(Config(after)) and not ruins_tags(Config(before)):
            risk = Risk.IRREVERSIBLE
            warnings.append(f"Each trigger would write block 02 or 03. {FINAL_WARNING}")
    return Assessment(risk, " ".join(filter(None, warnings)), tuple(r.name for r in touched))


def of_reset(request: Request, registers: Sequence[Register]) -> Assessment:
    warning = request.operation.note
    if registers is RFM82_REGISTERS:
        warning += " The factory value of register 01 makes an RFM 82 an RS-485 slave."
    return Assessment(Risk.STORED, warning, tuple(register.name for register in registers))
