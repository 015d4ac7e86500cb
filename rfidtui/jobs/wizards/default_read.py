"""Having an IPC03 send some words by itself, which is the fastest way to read it."""

from collections.abc import Iterator, Sequence

from rfidtui.chips import ipc03
from rfidtui.chips.ipc03 import CONTROL, FIRST_DATA_WORD
from rfidtui.core.errors import CheckFailed, InputError, Unavailable
from rfidtui.core.text import hexed, spaced
from rfidtui.jobs.memory import read_blocks
from rfidtui.jobs.records import Record
from rfidtui.jobs.wizards.steps import Ask, Do, Step
from rfidtui.jobs.wizards.word_map import named, overlap
from rfidtui.jobs.wizards.word_wizard import WordWizard
from rfidtui.readers.driver import Driver

MOST_WORDS = 2  # that default read is made for


class DefaultReadWizard(WordWizard):
    name = "default-read"
    title = "Default read"
    brief = "have an IPC03 send words by itself"
    summary = "Choose the words that an IPC03 sends by itself, for the fastest reading."
    register = CONTROL

    _sent: bytes | None = None
    _proof = ""

    def steps(self) -> Sequence[Step]:
        return (
            *self.unlocking_steps(),
            Step("Choose the words", self._ask_words),
            Step("Write the control word", self._write_control),
            Step("Prove it", self._prove),
        )

    def meaning(self, word: bytes) -> str:
        return f"it sends {named(ipc03.default_read(word))} by itself"

    def state(self) -> Iterator[str]:
        yield from super().state()
        if self._proof:
            yield self._proof

    def facts(self) -> Record:
        return super().facts() | {"data": hexed(self._sent) if self._sent else None}

    def _ask_words(self) -> Ask:
        text = ("Choose one or two words, by the tag's own numbers. Data begins at word 3.",)
        return self.ask_range("default-read", "default", text, required=True, check=_check)

    def _write_control(self) -> Do | None:
        text = (
            f"Afterwards {self.meaning(self.wanted)}.",
            "The control word's other bits are kept, and password mode is then switched off.",
        )
        return self.write_step(text, list(self._warnings()))

    def _warnings(self) -> Iterator[str]:
        words = ipc03.default_read(self.wanted)
        if len(words) > MOST_WORDS:
            yield (
                f"Default read is made for {MOST_WORDS} words. With {len(words)} it gains no "
                "time, and the head may report errors."
            )
        yield from self._obstacles()

    def _obstacles(self) -> Iterator[str]:
        word_map = self.word_map("default")
        if hidden := overlap(word_map.default, word_map.read):
            yield f"The read-protected range covers {named(hidden)}: a default read will fail."
        if word_map.default and ipc03.checks_password(self.wanted):
            yield "The tag's password check is on: a default read without it may fail."

    def _prove(self) -> Do:
        text = ("A default read is made without the password, and compared with the words.",)
        return Do("Prove it", self._read_by_default, text=text, follows=True)

    def _read_by_default(self, driver: Driver) -> Sequence[str]:
        self.require_wanted(driver)
        if not (words := ipc03.default_read(self.wanted)):
            return ()
        try:
            sent = self.passwords.default_read(self.tag, words)
        except Unavailable as error:
            self._proof = f"The control word was read back. {error}"
            return ()
        with driver.memory(self.tag, self.password) as memory:
            held = b"".join(read_blocks(driver, memory, words).values())
        if not sent or not held.startswith(sent):
            raise CheckFailed(
                f"A default read gives {spaced(sent) or 'nothing'}, "
                f"and the words hold {spaced(held)}.",
                " ".join(self._obstacles()) or "Take the tag away, put it back and try again.",
            )
        part = "" if sent == held else ", which is as much as this connection carries"
        self._sent = sent
        self._proof = f"A default read (address 0, count 0) gave {spaced(sent)}{part}."
        return ()


def _check(words: range) -> None:
    if words and words.start < FIRST_DATA_WORD:
        raise InputError(
            f"Words below {FIRST_DATA_WORD} are the tag's password and configuration.",
            f"Count absolute words: the PLC's address 0 is word {FIRST_DATA_WORD}.",
        )
