"""Programming an e5550 to pass for an IPC02."""

from rfidtui.chips import em4100
from rfidtui.chips.e5550 import E5550, IMITATES_EM4100
from rfidtui.chips.em4100 import IPC02
from rfidtui.core.errors import CheckFailed, InputError, NoReply, NoTag, ReaderError
from rfidtui.core.risk import Assessment, Risk
from rfidtui.core.text import counted, parse_hex
from rfidtui.readers.abilities import FixcodeKind, Fixcodes
from rfidtui.readers.iph350.antenna import Antenna, no_tag
from rfidtui.readers.iph350.dialogue import Dialogue

_FORM = "10 hex digits"
_REPLACES = "Blocks 0 to 2 are replaced, and the tag then reads as an IPC02."

_REWRITABLE = FixcodeKind(
    "e5550-rewritable",
    E5550.name,
    "An e5550 that sends an IPC02 code, and can be programmed again",
    _FORM,
    Assessment(Risk.STORED, _REPLACES),
)
_PERMANENT = FixcodeKind(
    "e5550-permanent",
    E5550.name,
    "An e5550 that sends an IPC02 code for ever",
    _FORM,
    Assessment(Risk.IRREVERSIBLE, f"{_REPLACES} They are locked, and can never be written again."),
)


class E5550Fixcodes(Fixcodes):
    kinds = (_REWRITABLE, _PERMANENT)

    def __init__(self, dialogue: Dialogue, antenna: Antenna) -> None:
        self._dialogue = dialogue
        self._antenna = antenna

    def parse(self, kind: FixcodeKind, text: str) -> bytes:
        code = parse_hex(text)
        if len(code) != IPC02.uid_size:
            raise InputError(f"The code has {counted(len(code), 'byte')}.", f"Give {_FORM}.")
        return code

    def write(self, kind: FixcodeKind, code: bytes) -> None:
        if self._antenna.recognise() not in (E5550, IPC02):  # one that was programmed before
            raise no_tag(E5550.name)
        self._dialogue.line.require(kind.assessment.risk)
        self._program(code, lock=False)
        if kind == _PERMANENT:
            if self.read(kind) != code:  # so that a wrong code is never locked
                raise CheckFailed(
                    "The tag does not send the new code, so nothing was locked.",
                    "Hold it still and closer, and program it again.",
                )
            self._program(code, lock=True)

    def _program(self, code: bytes, *, lock: bool) -> None:
        frame, done = em4100.frame_of(code), 0
        try:
            for block, data in ((1, frame[:4]), (2, frame[4:])):
                self._dialogue.run("5601" if lock else "5600", block=block, data=data)
                done += 1
            # Last, so that a new tag never passes for an IPC02 with half a code.
            self._dialogue.run("6601", lock=int(lock), configuration=IMITATES_EM4100)
        except (NoReply, ReaderError) as error:
            account = f"{done} of the 3 blocks are known to be {'locked' if lock else 'written'}."
            if isinstance(error, NoReply) or self._antenna.recognise() is None:
                raise error.adding(account) from None
            raise ReaderError(
                f"The tag is there, and did not take the code. {account}",
                "Hold it still. A true IPC02, a locked tag or one with a password takes none.",
            ) from None

    def read(self, kind: FixcodeKind) -> bytes:
        try:
            return self._dialogue.read("4301", IPC02.uid_size)
        except NoTag:
            # The reader may still take the tag for an e5550, and give the frame as two blocks.
            frame = self._dialogue.ask("4600", count=2).data or b""
            if len(frame) == 8 and (code := em4100.code_of(frame)):
                return code
            raise
