"""The one place that decides whether a request may be sent."""

from dataclasses import dataclass

from rfidtui.core.errors import NotAllowed
from rfidtui.core.risk import Assessment, Risk

_EFFECTS = {
    Risk.READ: "sends a command",
    Risk.VOLATILE: "changes the reader's state",
    Risk.STORED: "is stored",
    Risk.IRREVERSIBLE: "cannot be undone",
}


@dataclass(frozen=True, slots=True)
class Guard:
    read_only: bool
    mapped: bool = False  # any command of ours would replace the PLC's

    def allows(self, risk: Risk, consent: Risk) -> bool:
        if self.read_only:
            return risk is Risk.READ and not self.mapped
        return risk <= consent

    def require(self, what: str, assessment: Assessment, consent: Risk) -> None:
        risk = assessment.risk
        if self.allows(risk, consent):
            return
        effect = f"{what} {_EFFECTS[risk]}"
        if self.read_only:
            raise NotAllowed(
                f"{effect}, and this connection is read-only. It was not sent.",
                "Connect without --read-only to allow it.",
            )
        flags = "--yes --irreversible" if risk is Risk.IRREVERSIBLE else "--yes"
        raise NotAllowed(
            f"{effect}, and was not confirmed. It was not sent. {assessment.warning}".strip(),
            f"Run it again and confirm it ({flags}).",
        )
