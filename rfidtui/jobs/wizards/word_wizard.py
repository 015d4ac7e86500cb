"""What the two wizards share that write one of an IPC03's configuration words."""

from abc import abstractmethod
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from typing import ClassVar

from rfidtui.chips import ipc03
from rfidtui.chips.ipc03 import CONTROL, IPC03, PROTECTION, REGISTER_WORDS
from rfidtui.core.errors import CheckFailed, RfidError
from rfidtui.core.registers import Register, find_setting
from rfidtui.core.text import hexed
from rfidtui.jobs.apply import apply_plan
from rfidtui.jobs.journal import Journal, Outcome
from rfidtui.jobs.plan import Change, Plan
from rfidtui.jobs.records import Record
from rfidtui.jobs.registers import read_known
from rfidtui.jobs.wizards.steps import Ask, Do
from rfidtui.jobs.wizards.unlocking import UnlockingWizard
from rfidtui.jobs.wizards.word_map import WORDS, Layer, WordMap, overlap, parse_words, typed
from rfidtui.readers.driver import Driver


class WordWizard(UnlockingWizard):
    needs = "configure an IPC03"
    register: ClassVar[Register]

    words: dict[Register, bytes]  # as the tag had them when it was unlocked
    wanted: bytes

    def __init__(self, driver: Driver, channel: int, journal: Journal) -> None:
        super().__init__(driver, channel, journal)
        self.chips = (IPC03,)
        self.words = {}
        self.now: bytes | None = None  # what the tag holds; None while that is not known

    @staticmethod
    def suits(driver: Driver, channel: int) -> bool:
        passwords = driver.passwords(channel)
        return passwords is not None and IPC03 in passwords.chips

    @property
    def can_go_back(self) -> bool:
        return self.now == self.words.get(self.register)

    @abstractmethod
    def meaning(self, word: bytes) -> str:
        """What a tag with that word does, as the end of a sentence."""

    def state(self) -> Iterator[str]:
        if not self.found:
            return
        name = f"{self.register.name} word"
        if not self.words:
            yield f"{self.subject} is unchanged."
        elif self.now is None:
            old, new = hexed(self.words[self.register]), hexed(self.wanted)
            yield f"{self.subject} has either the old {name}, {old}, or the new one, {new}."
            yield "Run this wizard again to see which."
        else:
            verb = "still has" if self.can_go_back else "now has"
            yield f"{self.subject} {verb} the {name} {hexed(self.now)}: {self.meaning(self.now)}."

    def facts(self) -> Record:
        old = self.words.get(self.register)
        word = {"old": old and hexed(old), "raw": self.now and hexed(self.now)}
        return super().facts() | {"register": self.register.name} | word

    def on_unlocked(self, driver: Driver) -> Sequence[str]:
        words = read_known(driver, REGISTER_WORDS, self.channel, self.password)
        self.require_password()  # they must be this very tag's words
        self.words = words
        self.now = self.wanted = words[self.register]
        return ()

    def word_map(self, chosen: Layer) -> WordMap:
        words = self.words | {self.register: self.wanted}
        return WordMap(
            ipc03.read_protected(words[PROTECTION]),
            ipc03.write_protected(words[PROTECTION]),
            ipc03.default_read(words[CONTROL]),
            chosen,
        )

    def ask_range(
        self,
        name: str,
        chosen: Layer,
        text: Sequence[str],
        *,
        required: bool = False,
        check: Callable[[range], None] = lambda words: None,
    ) -> Ask:
        """`name` begins the names of the range's two fields."""

        def take(answer: str) -> None:
            check(words := parse_words(answer))
            ends = (words[0], words[-1]) if words else (0, 0)
            for end, word in zip(("first", "last"), ends, strict=True):
                self.wanted = find_setting([self.register], f"{name}-{end}").put(self.wanted, word)

        word_map = self.word_map(chosen)
        now = typed(overlap(word_map.selection, WORDS))
        default = None if required else now
        return Ask(
            name, "Words", take, text=text, default=default, suggested=now, word_map=word_map
        )

    def write_step(self, text: Sequence[str], warnings: Sequence[str]) -> Do | None:
        old = self.words[self.register]
        if self.wanted == old:
            return None
        plan = Plan(
            (Change(self.register, self.channel, old, self.wanted),), {self.channel: self.tag}
        )
        values: Mapping[Register, bytes] = {self.register: self.wanted}
        return Do(
            "Write",
            lambda driver: self._write(driver, plan),
            text=text,
            risk=plan.risk,
            preview=[
                f"{self.subject}, {self.register.name} word: {hexed(old)} -> {hexed(self.wanted)}"
            ],
            warnings=(*plan.warnings, *warnings),
            rehearsal=lambda driver: driver.write_registers(values, self.channel, self.password),
        )

    def require_wanted(self, driver: Driver) -> None:
        self._read_again(driver)
        if self.now != self.wanted:
            raise CheckFailed(f"The tag has another {self.register.name} word than was written.")

    def _read_again(self, driver: Driver) -> None:
        word = read_known(driver, [self.register], self.channel, self.password)[self.register]
        self.require_password()
        self.now = word

    def _write(self, driver: Driver, plan: Plan) -> Sequence[str]:
        if self.now is None:
            self._read_again(driver)
        if self.now != self.wanted:
            before = self.journal.last
            try:
                apply_plan(driver, plan, self.journal, self.password, action=f"wizard {self.name}")
            except RfidError:
                entry = self.journal.last
                if entry and entry is not before and entry.outcome is not Outcome.RETURNED:
                    self.now = None
                    with suppress(RfidError):
                        self._read_again(driver)
                if self.now != self.wanted:
                    raise
            self.now = self.wanted
        return [f"The {self.register.name} word is written, and was read back."]
