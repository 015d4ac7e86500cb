"""What a diagnosis has seen and found, stage by stage."""

from dataclasses import dataclass, field
from enum import StrEnum
from typing import NamedTuple

from rfidtui.core.errors import LinkError, NoReply, OnlyEcho, OnlyNoise, ReaderError, RfidError
from rfidtui.core.findings import Finding, Stage
from rfidtui.core.text import counted
from rfidtui.jobs.detect import OneWay
from rfidtui.jobs.session import Target
from rfidtui.links.refusals import Denied, InUse

UNREACHED = (LinkError, NoReply, ReaderError)  # what connecting can end in

# The first that fits names the error.
_CODES: tuple[tuple[type[RfidError], str, Stage], ...] = (
    (InUse, "port-in-use", Stage.PORT),
    (Denied, "permission", Stage.PORT),
    (LinkError, "cannot-open", Stage.PORT),
    (OnlyEcho, "echo-only", Stage.LINK),
    (OnlyNoise, "noise-only", Stage.LINK),
    (OneWay, "one-way", Stage.LINK),
    (NoReply, "silence", Stage.LINK),
    (RfidError, "refused", Stage.READER),
)

LOST_REPLIES = Finding(
    "lost-replies",
    Stage.LINK,
    "The reader is there, but its replies are lost or come too late.",
    "Check its supply and the plugs, and that no other host uses this line. Over a slow network, "
    "raise --timeout.",
)


def noise(evidence: str) -> Finding:
    return Finding(
        "noise",
        Stage.LINK,
        f"Noise on the line: the reader is there, but {evidence}.",
        "Check the plugs, the cable's shield and its ground, keep it away from motor and power "
        "cables, and try a lower baud rate.",
    )


class Verdict(StrEnum):
    OK = "ok"
    SUSPECT = "suspect"
    FAULT = "FAULT"
    SKIPPED = "skipped"


class Check(NamedTuple):
    """A stage's outcome, or one of its findings."""

    stage: Stage
    verdict: Verdict
    text: str
    remedy: str = ""


@dataclass
class Diagnosis:
    target: Target  # as the reader was found
    seen: dict[Stage, str] = field(default_factory=dict)  # for each stage that was checked
    skipped: dict[Stage, str] = field(default_factory=dict)  # why, where that is not plain
    findings: list[Finding] = field(default_factory=list)

    @property
    def checks(self) -> list[Check]:
        return [check for stage in Stage for check in self._checks(stage)]

    @property
    def summary(self) -> str:
        suspected = sum(finding.suspected for finding in self.findings)
        certain = len(self.findings) - suspected
        parts = [f"{counted(certain, 'fault')} found"] if certain else []
        parts += [f"{counted(suspected, 'fault')} suspected"] if suspected else []
        return f"{', '.join(parts) or 'No fault found'}."

    def add(self, finding: Finding) -> None:
        if finding not in self.findings:
            self.findings.append(finding)
        if finding.stage is not Stage.PORT:
            self.port_opens()

    def add_error(self, error: RfidError, remedy: str = "") -> None:
        code, stage = next((code, at) for kind, code, at in _CODES if isinstance(error, kind))
        self.add(Finding(code, stage, error.message, remedy or error.remedy))

    def add_loss(self, error: RfidError) -> None:
        """An error from a reader that is known to be there."""
        if not isinstance(error, NoReply):
            self.add_error(error)
        elif isinstance(error, OnlyNoise):
            self.add(noise("its replies are damaged"))
        else:
            self.add(LOST_REPLIES)

    def port_opens(self) -> None:
        self.seen[Stage.PORT] = f"{self.target.port} opens."

    def _checks(self, stage: Stage) -> list[Check]:
        if found := [_judged(finding) for finding in self.findings if finding.stage is stage]:
            return found
        if stage in self.seen:
            return [Check(stage, Verdict.OK, self.seen[stage])]
        return [Check(stage, Verdict.SKIPPED, self.skipped.get(stage, ""))]


def _judged(finding: Finding) -> Check:
    cause = finding.cause
    if finding.channel and f"channel {finding.channel}" not in cause.lower():
        cause = f"Channel {finding.channel}: {cause}"
    verdict = Verdict.SUSPECT if finding.suspected else Verdict.FAULT
    return Check(finding.stage, verdict, cause, finding.remedy)
