"""The software trigger, and the write that may be waiting for it."""

from rfidtui.core.errors import InputError, RfidError
from rfidtui.core.frames import Frame, Role
from rfidtui.core.operations import Request
from rfidtui.core.risk import Assessment, Risk
from rfidtui.readers.leuze.dialogue import Dialogue
from rfidtui.readers.leuze.operations import OPERATIONS
from rfidtui.readers.leuze.replies import READY

STILL_QUEUED = "A write may still be queued in the reader, for the tag at the next trigger."
HOW_TO_CLEAR = "Send H, or switch the reader off and on, before any tag is triggered."
DROPPED = (
    "The reader was restarted (H) to drop the queued write. Its manual does not promise that; "
    "switching it off and on makes sure."
)

_SET = OPERATIONS["+"].build()
_UNKNOWN_WRITE = Assessment(Risk.IRREVERSIBLE, "Its data and blocks are not known.")


class Trigger:
    """Both states are noted before their command goes out, as its reply may be lost."""

    def __init__(self, dialogue: Dialogue) -> None:
        self.is_set = False
        self.queued: Assessment | None = None  # what the next trigger would write
        self._dialogue = dialogue
        self._told = False

    def set(self, request: Request = _SET) -> list[Frame]:
        before, self.is_set = self.is_set, True
        try:
            return self._dialogue.send(request)
        except InputError:  # it was not sent
            self.is_set = before
            raise

    def release(self) -> None:
        if self.is_set:
            self._dialogue.send(OPERATIONS["-"].build())
            self.is_set = False

    def queue(self, write: Request, assessment: Assessment) -> list[Frame]:
        """Send a W while write forward is on."""
        before, self.queued = self.queued, assessment
        try:
            frames = self._dialogue.send(write)
        except InputError:
            self.queued = before
            raise
        if frames[-1].error:
            self.queued = before
        return frames

    def withdraw(self) -> bool:
        """End the trigger, and take back a queued write. Returns whether there was one."""
        try:
            self.release()
            if not self.queued:
                return False
            self._dialogue.ask("H")
        except RfidError as error:
            if not self.queued:
                raise
            self._dialogue.line.notice(STILL_QUEUED, HOW_TO_CLEAR, warning=True)
            raise error.adding(f"{STILL_QUEUED} {HOW_TO_CLEAR}") from error
        return True

    def heard(self, frame: Frame) -> None:
        status = frame.status
        if status == "Q4":
            self.queued = self.queued or _UNKNOWN_WRITE
        elif status == "Q5":
            if frame.role is Role.UNASKED:
                self._tell_of_write()
            self.queued = None
        elif status == READY or (status == "Q2" and frame.operation in ("H", "R")):
            self.is_set, self.queued = False, None

    def _tell_of_write(self) -> None:
        line = self._dialogue.line
        if self.queued:
            line.notice("The queued write has gone to a tag.")
        elif not self._told:  # in Write mode there is one for every tag
            self._told = True
            line.notice(
                "The reader has written a tag at a trigger of its own.",
                "Check operation-mode, if it should only read.",
                warning=True,
            )
