"""Choosing which of an IPC03's words need the password to read, and which cannot be written."""

from collections.abc import Iterator, Sequence
from contextlib import suppress

from rfidtui.chips import ipc03
from rfidtui.chips.ipc03 import IPC03, PROTECTION, SERIAL_WORD
from rfidtui.core.errors import InputError, ReaderError
from rfidtui.jobs.wizards.steps import Ask, Do, Step
from rfidtui.jobs.wizards.word_map import named, overlap
from rfidtui.jobs.wizards.word_wizard import WordWizard
from rfidtui.readers.abilities import Memory
from rfidtui.readers.driver import Driver


class ProtectionWizard(WordWizard):
    name = "protection"
    title = "Protection"
    brief = "protect words of an IPC03"
    summary = "Protect some words of an IPC03 against reading, and some against writing."
    register = PROTECTION

    _proof = ""

    def steps(self) -> Sequence[Step]:
        return (
            *self.unlocking_steps(),
            Step("Read protection", self._ask_read),
            Step("Write protection", self._ask_write),
            Step("Write the protection word", self._write_protection),
            Step("Prove it", self._prove),
        )

    def meaning(self, word: bytes) -> str:
        read, write = ipc03.read_protected(word), ipc03.write_protected(word)
        return f"it protects {named(read)} against reading, and {named(write)} against writing"

    def state(self) -> Iterator[str]:
        yield from super().state()
        if self._proof:
            yield self._proof

    def _ask_read(self) -> Ask:
        text = ("Choose the words that can be read only with the password.",)
        return self.ask_range("read-protect", "read", text)

    def _ask_write(self) -> Ask:
        text = (
            "Choose the words that cannot be written, not even with the password. "
            "Covering word 0, 1 or 2 freezes it for good.",
        )
        return self.ask_range("write-protect", "write", text)

    def _write_protection(self) -> Do | None:
        word_map = self.word_map("read")
        text = (
            f"Unreachable without the password: {named(word_map.read)}.",
            f"Not writable, even with the password: {named(word_map.write)}.",
        )
        return self.write_step(text, list(self._warnings()))

    def _warnings(self) -> Iterator[str]:
        word_map = self.word_map("read")
        if hidden := overlap(word_map.default, word_map.read):
            yield f"The tag sends {named(hidden)} by default read, which will then fail."
        if SERIAL_WORD in word_map.read:
            yield "The serial number is among them: a reader may no longer tell which tag this is."
        if word_map.read and not any(self.password):
            yield "The tag still has the factory password, which anyone can guess."

    def _prove(self) -> Do:
        text = ("The word is read again, and a protected word is tried without the password.",)
        return Do("Prove it", self._verify, text=text, follows=True)

    def _verify(self, driver: Driver) -> Sequence[str]:
        self.require_wanted(driver)
        if word := overlap(ipc03.read_protected(self.wanted), IPC03.user_blocks)[:1]:
            # A tag that shows nothing at all without its password proves nothing about one word.
            with suppress(ReaderError, InputError), driver.memory(self.tag) as memory:
                outcome = "withholds" if _withholds(memory, word) else "still gives"
                self._proof = f"Without the password, the tag {outcome} word {word[0]}."
        return ()


def _withholds(memory: Memory, word: range) -> bool:
    try:
        return not any(memory.read(word))  # a reader may give zeros in place of the word
    except (ReaderError, InputError):
        memory.confirm()  # or else the tag has just gone
        return True
