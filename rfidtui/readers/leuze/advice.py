"""Consistent settings for an application."""

from rfidtui.core.errors import InputError
from rfidtui.core.text import printable
from rfidtui.readers.abilities import Application, Proposal
from rfidtui.readers.leuze.tag_types import BY_NAME, ICODE1, MOST_BLOCKS, TYPES, TagType

DATA_BYTES = 16  # that a trigger reads, to begin with


def propose(application: Application, model: str) -> Proposal:
    if application.chip and application.chip not in BY_NAME:
        raise InputError(
            f"This reader does not read the {printable(application.chip[:40])}.",
            f"Choose from {', '.join(kind.name for kind in TYPES.values())}.",
        )
    kind = BY_NAME.get(application.chip)
    several = application.several
    triggered = application.triggered or several
    settings = {
        "operation-mode": "read",
        "trigger": _on(triggered),
        "read-mode": "single-shot",
        "trigger-mode": "multi-tag" if several else "level",
        "multi-tag": _on(several),
        "serial-number": _on(several),
        "afi-filter": "off",
        "read-start": "serial-number",
    }
    settings |= {other.setting: _on(kind in (None, other)) for other in TYPES.values()}
    notes = []
    if several or not triggered:
        settings["write-forward"] = "off"
    if kind:
        settings["block-size"] = f"{kind.chip.block_size}-byte"
    if application.data and several:
        notes.append("Among several tags, a trigger gives serial numbers. Fetch data with N.")
    elif application.data:
        settings |= _data_settings(kind or ICODE1)
        notes.append(_data_note(kind, settings))
    if several and not application.triggered:
        notes.append("The reader handles several tags only at a trigger, so the trigger is on.")
    if several and "12" in model:
        notes.append("The manual gives anticollision only for the RFM 32, 62 and 82.")
    if triggered:
        notes.append("Wire the trigger input, or have the PLC send + and -.")
    return Proposal(settings, tuple(notes))


def _on(on: bool) -> str:
    return "on" if on else "off"


def _data_settings(kind: TagType) -> dict[str, str]:
    chip = kind.chip
    return {
        "block-size": f"{chip.block_size}-byte",
        "read-start": str(chip.user_blocks.start),
        "read-blocks": str(DATA_BYTES // chip.block_size),
    }


def _data_note(kind: TagType | None, settings: dict[str, str]) -> str:
    note = (
        f"The reader sends {DATA_BYTES} bytes from block {settings['read-start']} in place of the "
        f"serial number; read-blocks takes up to {MOST_BLOCKS} blocks."
    )
    return note if kind else f"{note} That suits the I-Code 1, I-Code SLI and LRI 512."
