"""What can be wrong with this reader, and how to set it up."""

from collections.abc import Iterator

from rfidtui.chips.chip import Chip
from rfidtui.chips.e5550 import E5530, E5550
from rfidtui.chips.ipc03 import IPC03
from rfidtui.core.findings import Finding, Stage
from rfidtui.readers.abilities import Application, Proposal
from rfidtui.readers.iph350.antenna import Antenna
from rfidtui.readers.iph350.dialogue import Dialogue
from rfidtui.readers.iph350.replies import background_functions
from rfidtui.readers.iph350.transponders import BY_NAME, CHANNEL

_TUNING = {
    E5530.name: "Set e5530-read-rate, e5530-encoding and e5530-header to match the tags.",
    E5550.name: "Set e5550-read-rate to match the tags.",
}


def examine(dialogue: Dialogue, antenna: Antenna) -> Iterator[Finding]:
    running = background_functions(int.from_bytes(dialogue.ask("1007").data or b""))
    if running and not dialogue.tag_function:
        yield Finding(
            "background-function",
            Stage.SETTINGS,
            f"Another program left a background function running ({', '.join(running)}). The "
            "reader repeats each report until it is acknowledged, and keeps its field on.",
            "If the host program does not expect that, reset the reader (1000).",
            CHANNEL,
        )
    tag = antenna.look()
    unread = tag.chip if tag and not tag.key else None
    if dialogue.password_mode:
        cause = "Password mode is on. An IPC03 with another password then cannot be read."
        yield Finding("password-mode", Stage.SETTINGS, cause, "Turn it off (6001).", CHANNEL)
    elif unread == IPC03.name:
        yield Finding(
            "password-mode",
            Stage.SETTINGS,
            "The reader recognises the IPC03, and cannot read it. Most likely password mode was "
            "left on with another password.",
            "Turn it off (6001). If that does not help, the tag needs its own password.",
            CHANNEL,
            suspected=True,
        )
    elif unread:
        yield Finding(
            "tag-unreadable",
            Stage.TAG,
            f"The reader recognises the {unread}, and cannot read it.",
            f"Hold one tag within 15 mm, away from metal. {_TUNING.get(unread, '')}".strip(),
            CHANNEL,
        )


def propose(application: Application) -> Proposal:
    """The reader finds the chip by itself and stores nothing, so there is only advice to give."""
    chip: Chip | None = BY_NAME.get(application.chip or "")
    notes = {
        "This reader reads one tag at a time: keep the others out of its field.": (
            application.several
        ),
        "It has no trigger input: the host asks for each read.": application.triggered,
        f"The {application.chip} has no serial number: identify it by its data.": (
            chip and not chip.uid_size and not application.data
        ),
        f"The {application.chip} has no user memory: it sends only its code.": (
            chip and not chip.user_size and application.data
        ),
        _TUNING.get(application.chip or "", ""): application.chip in _TUNING,
        "It stores no setting: the host must send each one again after a power loss.": True,
    }
    return Proposal({}, tuple(note for note, applies in notes.items() if applies))
