"""Changing a tag's password and its password check, and always knowing which password it has."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from enum import StrEnum

from rfidtui.chips.e5550 import E5550
from rfidtui.chips.ipc03 import CONTROL, IPC03
from rfidtui.core.errors import (
    CheckFailed,
    InputError,
    NoTag,
    ReaderError,
    RfidError,
    WrongPassword,
)
from rfidtui.core.fields import ON_OFF
from rfidtui.core.registers import find_setting
from rfidtui.core.risk import Risk
from rfidtui.jobs.journal import Item, Outcome
from rfidtui.jobs.records import Record
from rfidtui.jobs.registers import read_known
from rfidtui.jobs.wizards.steps import Ask, Do, Option, Step
from rfidtui.jobs.wizards.unlocking import UnlockingWizard
from rfidtui.readers.driver import Driver

NEW_PASSWORD, REPEATED = "new-password", "new-password-again"

_FINAL = "A lost password is final: it cannot be read or reset. Write the new one down."
_CHECK = find_setting([CONTROL], "password-check")
_CHECK_OPTIONS = (
    Option("keep", "Leave it as it is"),
    Option("on", "Only a reader that sends the password can use the tag"),
    Option("off", "Any reader can use the words that are not protected"),
)


class Held(StrEnum):
    """Which password the tag has."""

    OLD = "old"
    NEW = "new"
    UNKNOWN = "unknown"


class PasswordWizard(UnlockingWizard):
    name = "password"
    title = "Password"
    brief = "change a tag's password and its check"
    summary = "Change a tag's password, and switch its password check on or off."
    needs = "work with a tag's password"

    _new: bytes | None = None
    _held = Held.OLD
    _proven = False  # the tag has accepted the new password
    _checking: bool | None = None  # None while it is not known
    _wanted: bool | None = None
    _switched = False  # an attempt was made

    @staticmethod
    def suits(driver: Driver, channel: int) -> bool:
        return driver.passwords(channel) is not None

    def steps(self) -> Sequence[Step]:
        return (
            *self.unlocking_steps(),
            Step("New password", self._ask_new),
            Step("Repeat it", self._ask_again),
            Step("Password check", self._ask_check),
            Step("Change the password", self._change),
            Step("Switch the check", self._switch),
            Step("Prove it", self._prove),
        )

    @property
    def can_go_back(self) -> bool:
        return self._held is Held.OLD and not self._switched

    def state(self) -> Iterator[str]:
        if not self.found:
            return
        rewritten = self._switched and self._wanted and self.chip is not IPC03
        if self._held is Held.OLD and rewritten:
            yield f"{self.subject} takes the password that was given as its current one."
        elif self._held is Held.OLD:
            yield f"{self.subject} still has its old password."
        elif self._held is Held.UNKNOWN:
            yield f"{self.subject} has either the old or the new password: keep both."
            yield "To find out, run this wizard again with the new one, and then with the old."
        elif self._proven:
            yield f"{self.subject} has the new password, and has accepted it."
        else:
            yield f"{self.subject} has the new password, by the reader's word; it was not proven."
        if self._checking is not None:
            yield f"Its password check is {ON_OFF[self._checking]}."
        elif self._switched:
            yield "It is not known whether its password check is on or off."

    def facts(self) -> Record:
        state = {"holds": self._held.value, "proven": self._proven, "check": self._checking}
        return super().facts() | state

    def on_unlocked(self, driver: Driver) -> Sequence[str]:
        self._checking = self.passwords.checking(self.tag, self.password)
        if self._provable:
            return ()
        return [f"Its password check is off, and so an {self.chip.name} accepts any password."]

    @property
    def _provable(self) -> bool:
        return self.chip is IPC03 or self._checking is not False

    def _ask_new(self) -> Ask:
        def take(text: str) -> None:
            self._new = self.parse(text) if text else None

        text = (
            f"Give the new password as {2 * self.chip.password_size} hex digits.",
            "With none given, the password stays, and only its check can be switched.",
            "",
            _FINAL,
        )
        return Ask(NEW_PASSWORD, "New password", take, text=text, default="", secret=True)

    def _ask_again(self) -> Ask | None:
        def take(text: str) -> None:
            if self.parse(text) != self._new:
                raise InputError("The two passwords differ.", "Type it again, or go back.")

        text = ("Give the new password once more.",)
        return Ask(REPEATED, "Once more", take, text=text, secret=True) if self._new else None

    def _ask_check(self) -> Ask:
        def take(text: str) -> None:
            if text == "keep" and not self._new:
                raise InputError(
                    "The password is right, but that leaves nothing to change.",
                    "Give a new password, or switch the check on or off.",
                )
            self._wanted = None if text == "keep" else text == "on"

        now = "cannot be read" if self._checking is None else f"is {ON_OFF[self._checking]}"
        text = (f"The tag's password check {now}.",)
        return Ask(
            "check", "Password check", take, text=text, default="keep", options=_CHECK_OPTIONS
        )

    def _change(self) -> Do | None:
        if not (new := self._new):
            return None
        return Do(
            "Write",
            lambda driver: self._change_once(new),
            text=("The new password is written, once. If no reply comes, both are tried.",),
            risk=Risk.STORED,
            preview=(f"{self.subject}, password: the current one -> the new one",),
            warnings=(_FINAL,),
            rehearsal=lambda driver: self.passwords.change(self.tag, self.password, new),
        )

    def _change_once(self, new: bytes) -> Sequence[str]:
        if self._held is Held.UNKNOWN and self._provable:
            self._find_out(new)
        if self._held is Held.NEW:
            return ["The earlier attempt had reached the tag."]
        if self._provable:
            self.require_password()  # so that a tag which has already gone leaves no doubt
        try:
            with self.journal.change("change password", uid=self.tag.uid):
                return self._write(new)
        except RfidError as error:
            if self._held is Held.OLD and self.journal.last:
                self.journal.end(self.journal.last, Outcome.REFUSED, error.message)
            raise

    def _write(self, new: bytes) -> Sequence[str]:
        self._held = Held.UNKNOWN
        try:
            self.passwords.change(self.tag, self.password, new)
        except RfidError as failure:
            if self._provable:
                with suppress(RfidError):
                    self._find_out(new)
            if self._held is Held.UNKNOWN and isinstance(failure, WrongPassword):
                self._held = Held.OLD  # the reader itself says that it changed nothing
            if self._held is Held.NEW:
                return [f"{failure.message} But the tag has the new password."]
            if self._held is Held.OLD and isinstance(failure, NoTag):
                raise ReaderError(
                    f"{self.subject} is there, and did not take the new password.",
                    "Hold it closer. A write-protected range that covers the password freezes it.",
                ) from None
            raise
        self._held, self.password = Held.NEW, new
        return ["The password is changed."]

    def _find_out(self, new: bytes) -> None:
        if self.passwords.accepts(self.tag, new):
            self._held, self._proven, self.password = Held.NEW, True, new
        elif self.passwords.accepts(self.tag, self.password):
            self._held = Held.OLD
        else:
            raise CheckFailed(
                f"{self.subject} accepts neither the old nor the new password.",
                "Hold it closer, and try again.",
            )

    def _switch(self) -> Do | None:
        if (on := self._wanted) is None or on == self._checking:
            return None
        now = "unknown" if self._checking is None else ON_OFF[self._checking]
        return Do(
            "Write",
            lambda driver: self._switch_once(driver, on),
            text=list(self._about_switching(on)),
            # An e5550's old block 0 cannot be read, and so it is lost.
            risk=Risk.IRREVERSIBLE if self.chip is E5550 else Risk.STORED,
            preview=(f"{self.subject}, password-check: {now} -> {ON_OFF[on]}",),
            warnings=("From now on, the PLC must send the password to use this tag.",) * on,
            rehearsal=lambda driver: self.passwords.set_checking(self.tag, self.password, on),
        )

    def _about_switching(self, on: bool) -> Iterator[str]:
        if on and self.chip is not IPC03:
            yield "The password is written to the tag first, so that it surely has this one."
        if self.chip is E5550:
            yield (
                "Block 0 cannot be read, so it is rebuilt: rate and number of blocks as measured, "
                "Manchester and the sequence terminator as assumed."
            )
        else:
            yield "The check is switched, and the rest of the tag's configuration is kept."

    def _switch_once(self, driver: Driver, on: bool) -> Sequence[str]:
        if self.chip is IPC03 or self._checking:
            self.require_password()
            self._proven = self._held is Held.NEW
        if self.chip is IPC03 and self._switched:
            self._checking = self.passwords.checking(self.tag, self.password)
        if self._checking != on:
            action = f"switch password check {ON_OFF[on]}"
            with self.journal.change(action, self._backup(driver, on), uid=self.tag.uid):
                self._switched, self._checking = True, None
                try:
                    self.passwords.set_checking(self.tag, self.password, on)
                except RfidError:
                    with suppress(RfidError):
                        self._checking = self.passwords.checking(self.tag, self.password)
                    if self._checking != on:
                        raise
                self._checking = on
        return [f"The password check is switched {ON_OFF[on]}."]

    def _backup(self, driver: Driver, on: bool) -> list[Item]:
        """Only an IPC03 keeps its check in a word that can be read."""
        if self.chip is not IPC03 or self._checking is None:
            return []
        old = read_known(driver, [CONTROL], self.channel, self.password)[CONTROL]
        return [Item.of(CONTROL, self.channel, old, _CHECK.put(old, on))]

    def _prove(self) -> Do:
        def prove(driver: Driver) -> Sequence[str]:
            if self._held is not Held.OLD and self._provable:
                self._require_new()
            if (checking := self.passwords.checking(self.tag, self.password)) is not None:
                self._checking = checking
            if self._wanted not in (None, self._checking):
                raise CheckFailed(
                    "The tag's password check did not change.",
                    "Its configuration may be write-protected.",
                )
            return ()

        return self.proof("Prove it", prove, "The result is read from the tag.")

    def _require_new(self) -> None:
        self._proven = self.passwords.accepts(self.tag, self.password)
        self._held = Held.NEW if self._proven else Held.UNKNOWN
        if not self._proven:
            raise CheckFailed(
                "The reader reported the change, but the tag does not accept the new password.",
                "Hold it closer, and try again.",
            )
