"""The driver of the IPT*-FP, which is its own one head."""

from collections.abc import Iterator, Sequence

from rfidtui.core.errors import ReaderError
from rfidtui.core.findings import Finding
from rfidtui.core.frames import Frame
from rfidtui.core.identity import Head, Identity
from rfidtui.core.risk import Risk
from rfidtui.core.text import ascii_text
from rfidtui.readers.abilities import Application, Proposal
from rfidtui.readers.identcontrol.commands import status_of
from rfidtui.readers.identcontrol.examine import examine_reading, no_head
from rfidtui.readers.identcontrol.fixcodes import recipe
from rfidtui.readers.identcontrol.proposal import propose_tag_type
from rfidtui.readers.identcontrol.station import StationDriver
from rfidtui.readers.identcontrol.status import OK, HeadFault
from rfidtui.readers.identcontrol.survey import first_contact, is_taken_over
from rfidtui.readers.identcontrol.tag_type import take_given_types
from rfidtui.readers.ipt.operations import IPT, VERSION_PARTS

_TYPE, _SOFTWARE = 1, 3  # parts of the version


class IptDriver(StationDriver):
    recipes = (
        recipe("ipc10", "IPC10", "Reads as an IPC02. On an IPC11 it is for good.", 2, (10, 10)),
        recipe("ipc11-permanent", "IPC11", "Reads as an IPC02, for good.", 2, (10, 2)),
    )

    def identify(self) -> Identity:
        self.forget()
        take_given_types(self)
        if is_taken_over(self):
            return self.identity
        if not self.line.allows(Risk.READ):
            return Identity(IPT.name, "", (Head(1, IPT.name, note="not asked"),))
        with first_contact(self.commands):
            parts = {part: self._version(part) for part in VERSION_PARTS}
        model, firmware = parts.pop(_TYPE), parts.pop(_SOFTWARE) or ""
        # Six characters cut the end off the name.
        model = IPT.name if model in ("", IPT.name[:-1]) else model
        self.protocol.channels[1].head = model is not None
        details = ((VERSION_PARTS[part].capitalize(), text) for part, text in parts.items() if text)
        return Identity(model or IPT.name, firmware, (Head(1, model, firmware),), tuple(details))

    def ping(self) -> None:
        self.ping_by_quit()

    def heard(self, frame: Frame) -> None:
        channel = self.protocol.channels[1]
        code = frame.operation or ""
        auto = channel.running and channel.running.code == code and code.startswith("A")
        if auto and status_of(frame) == OK:  # such a command ends with its first success
            channel.started, channel.quiet = None, True
            self.line.watch_soon()
        super().heard(frame)

    def propose(self, channel: int, application: Application) -> Proposal:
        proposal = propose_tag_type(self.channel(channel), application)
        single, enhanced = ("SR", "ER") if application.data else ("SF", "EF")
        note = f"The PLC starts the reading with {enhanced}; the station does not by itself."
        if application.triggered:
            note = f"The station has no trigger input: the PLC sends {single} at its own sensor."
        return Proposal(proposal.settings, (*proposal.notes, note))

    def examine(self, channels: Sequence[int]) -> Iterator[Finding]:
        self.identity = self.identify()
        channel = self.channel(1)
        if not channel.head:
            yield no_head(channel)
        elif self.line.allows(Risk.READ):
            yield from examine_reading(self.commands, channel)

    def _version(self, part: int) -> str | None:
        """None where the half of the station that knows this part is broken."""
        try:
            return ascii_text(self.commands.data("VE", 1, part=part).strip(b"\0 "))
        except HeadFault:
            return None
        except ReaderError as error:
            if part == _TYPE:
                raise ReaderError(error.message, "Check -d, and the link's byte order.") from None
            return ""
