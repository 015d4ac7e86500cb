"""Password mode for the length of a job."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress

from rfidtui.chips.chip import Chip
from rfidtui.core.errors import NoReply, PasswordNeeded, ReaderError, RfidError, WrongPassword
from rfidtui.core.risk import Risk
from rfidtui.core.text import hexed
from rfidtui.readers.iph350.dialogue import Dialogue
from rfidtui.readers.iph350.hazards import require_password_size


class Protected(PasswordNeeded):
    """The tag refused a read, and its password would help."""

    exit_code = ReaderError.exit_code


class Login:
    def __init__(self, dialogue: Dialogue) -> None:
        self.chip: Chip | None = None  # that a job is logged in to
        self.left_on = False
        self._dialogue = dialogue
        self._used = False

    @contextmanager
    def using(self, chip: Chip, password: bytes | None) -> Iterator[None]:
        """With no password, the reader's mode stays as the user has it."""
        if password is None:
            yield
            return
        require_password_size(len(password), chip)
        self.chip = chip
        try:
            self.left_on = self._dialogue.line.allows(Risk.VOLATILE)
            self._used |= self.left_on
            self._dialogue.run("6000", password=hexed(password).encode())
            yield
        except BaseException:
            with suppress(RfidError):  # the first error is the one to tell; `state` has the rest
                self.tidy()
            raise
        else:
            self.off()
        finally:
            self.chip = None

    def off(self) -> None:
        try:
            self._dialogue.run("6001")
        except (NoReply, ReaderError):
            self._dialogue.run("6001")  # safe to repeat, and too important to leave
        self._used, self.left_on = True, False

    def tidy(self) -> None:
        if self.left_on:
            self.off()

    def state(self) -> tuple[str, ...]:
        if not self._used:
            return ()
        mode = "Password mode is off."
        if self.left_on or self._dialogue.password_mode:
            mode = "Password mode may still be on: send 6001, or switch the reader off and on."
        return mode, "If a PLC had put a password in the reader, it was replaced."


def wrong_password(chip: Chip) -> WrongPassword:
    return WrongPassword(
        f"The {chip.name} is there, and does not accept that password.",
        "Check the password; that of a new tag is all zeros.",
    )
