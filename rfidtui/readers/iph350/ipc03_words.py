"""The IPC03's password and its two configuration words."""

from collections.abc import Mapping, Sequence

from rfidtui.chips import ipc03
from rfidtui.chips.ipc03 import IPC03, REGISTER_WORDS
from rfidtui.core.errors import NoTag, PasswordNeeded, ReaderError, Unavailable, WrongPassword
from rfidtui.core.identity import Tag
from rfidtui.core.registers import Register
from rfidtui.core.text import hexed
from rfidtui.readers.driver import checked
from rfidtui.readers.iph350.antenna import Antenna, other_tag
from rfidtui.readers.iph350.dialogue import Dialogue
from rfidtui.readers.iph350.login import Login, wrong_password
from rfidtui.readers.iph350.operations import OPERATIONS
from rfidtui.readers.iph350.replies import NOT_TAKEN, PASSWORD_ERROR

# The control word goes first, as the new protection may cover it.
_WRITTEN_BY = {ipc03.CONTROL: "6401", ipc03.PROTECTION: "6400"}


class Ipc03Words:
    def __init__(self, dialogue: Dialogue, antenna: Antenna, login: Login) -> None:
        self._dialogue = dialogue
        self._antenna = antenna
        self._login = login

    def accepts(self, tag: Tag, password: bytes) -> bool:
        """By reads alone: after a wrong login, the reader gives a read error."""
        for _ in range(2):  # the tag may have been away for just that moment
            accepted = self._opens(password)
            self.require(tag)
            if accepted:
                return True
        return False

    def proves(self, tag: Tag, password: bytes) -> bool:
        """Whether a password that `accepts` took is beyond doubt.

        A reader may log in only where the tag insists, and so read with any password. The
        control word is never written without the right one, so it is written back unchanged.
        """
        if self._try(_another(password), ipc03.CONTROL_WORD):
            self.require(tag)
            return True
        word = self.read([ipc03.CONTROL], password)[ipc03.CONTROL]
        self.require(tag)
        try:
            with self._login.using(IPC03, password):
                self._put(ipc03.CONTROL, word)
        except (NoTag, WrongPassword):
            self.require(tag)
            return False
        return True

    def require(self, tag: Tag) -> None:
        """Its protection may hide the serial number, which then proves nothing either way."""
        if not self._antenna.require_any(IPC03).may_be(tag):
            raise other_tag()

    def read(self, registers: Sequence[Register], password: bytes | None) -> dict[Register, bytes]:
        self._require_password(password)
        words = [REGISTER_WORDS[register] for register in registers]
        first, last = min(words), max(words)
        try:
            with self._login.using(IPC03, password):
                data = self._dialogue.read("4400", 4 * (last - first + 1), first=first, last=last)
        except ReaderError as error:
            self._blame_password(password)
            raise ReaderError(
                f"The IPC03 is there, but its configuration words were not read. {error.message}",
                "Try again. If this reader never reads them, write them whole with 6400 and 6401.",
            ) from None
        return {r: data[4 * (word - first) :][:4] for r, word in zip(registers, words, strict=True)}

    def write(self, values: Mapping[Register, bytes], password: bytes | None) -> None:
        self._require_password(password)
        try:
            with self._login.using(IPC03, password):
                for register in _WRITTEN_BY:
                    if register in values:
                        self._put(register, values[register])
        except (NoTag, WrongPassword):
            self._blame_password(password)
            raise ReaderError(
                "The IPC03 is there, and did not take the word.",
                "Hold it closer, and check the password. A word inside the write-protected range "
                "can never be changed.",
            ) from None

    def _put(self, register: Register, word: bytes) -> None:
        request = OPERATIONS[_WRITTEN_BY[register]].parse(hexed(word).encode())
        checked(self._dialogue.perform(request))

    def _require_password(self, password: bytes | None) -> None:
        if password is None and not self._dialogue.password_mode:
            raise PasswordNeeded(
                "The IPC03's protection and control words need its password.",
                "Give it; that of a new tag is 00000000.",
            )

    def _blame_password(self, password: bytes | None) -> None:
        """After a refusal: raise if the tag is missing, or the password wrong."""
        tag = self._antenna.require_any(IPC03)
        if password is not None and not self.accepts(tag, password):
            raise wrong_password(IPC03) from None

    def _opens(self, password: bytes) -> bool:
        status = self._try(password, ipc03.CONTROL_WORD)
        if status in (None, PASSWORD_ERROR):
            return status is None
        # The manual promises only the data words. One proves the password if another fails on it.
        if self._try(password, ipc03.FIRST_DATA_WORD):
            return False
        if self._try(_another(password), ipc03.FIRST_DATA_WORD):
            return True
        if status in NOT_TAKEN:
            raise Unavailable(
                "This reader reads the IPC03 with any password, so it cannot prove one.",
                "Use another reader for this job.",
            )
        return False

    def _try(self, password: bytes, word: int) -> str | None:
        """The error number of a read with that password; None if it works."""
        try:
            with self._login.using(IPC03, password):
                frame = self._dialogue.ask("4400", first=word, last=word)
        except (NoTag, WrongPassword):  # a reader may try the password as soon as it gets it
            return PASSWORD_ERROR
        return None if frame.data else frame.status or "no data"


def _another(password: bytes) -> bytes:
    return bytes(byte ^ 0xFF for byte in password)
