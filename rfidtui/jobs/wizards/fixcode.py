"""Programming a tag to send a read-only code."""

from collections.abc import Iterator, Sequence
from contextlib import suppress

from rfidtui.core.errors import CheckFailed, InputError, NoReply, NoTag, ReaderError, RfidError
from rfidtui.core.risk import Risk
from rfidtui.core.text import hexed
from rfidtui.jobs.journal import FIXCODE, Item, Journal
from rfidtui.jobs.records import Record
from rfidtui.jobs.wizards.steps import Ask, Do, Option, Step
from rfidtui.jobs.wizards.wizard import Wizard
from rfidtui.readers.abilities import FixcodeKind
from rfidtui.readers.driver import Driver


class FixcodeWizard(Wizard):
    name = "fixcode"
    title = "Fixcode"
    brief = "program a tag's code"
    summary = "Program a tag to send a code of your choice, rewritable or for good."
    needs = "program a fixcode"

    _kind: FixcodeKind
    _code: bytes

    def __init__(self, driver: Driver, channel: int, journal: Journal) -> None:
        super().__init__(driver, channel, journal)
        fixcodes = driver.fixcodes(channel)
        assert fixcodes
        self._fixcodes = fixcodes
        self._old: bytes | None = None  # a blank tag sends nothing, just like a missing one
        self._now: bytes | None = None  # as it was last read after a write
        self._sent = self._confirmed = False

    @staticmethod
    def suits(driver: Driver, channel: int) -> bool:
        return driver.fixcodes(channel) is not None

    def steps(self) -> Sequence[Step]:
        return (
            Step("Kind of tag", self._ask_kind),
            Step("The code", self._ask_code),
            Step("Look at the tag", self._look),
            Step("Program it", self._program),
            Step("Prove it", self._prove),
        )

    @property
    def chip_names(self) -> Sequence[str]:
        return [kind.chip for kind in self._fixcodes.kinds]

    @property
    def can_go_back(self) -> bool:
        return not self._confirmed

    def state(self) -> Iterator[str]:
        if not self._sent:
            return
        if self._now is None:
            verb = "was programmed with" if self._confirmed else "may or may not have taken"
            yield f"The tag {verb} the code {self._shown(self._code)}; it was not read back."
        else:
            verb = "still sends" if self._now == self._old and not self._confirmed else "now sends"
            yield f"The tag {verb} the code {self._shown(self._now)}."
        if self._permanent and self._confirmed:
            yield "It can never be changed."
        elif self._permanent and self._now == self._code:
            yield "It is not known whether the code is locked."

    def facts(self) -> Record:
        kind = self._kind.name if hasattr(self, "_kind") else None
        old, code = (code and self._shown(code) for code in (self._old, self._now))
        return {"kind": kind, "old": old, "code": code}

    @property
    def _permanent(self) -> bool:
        return self._kind.assessment.risk is Risk.IRREVERSIBLE

    def _shown(self, code: bytes) -> str:
        """As it is typed: some codes are characters, and the others hex."""
        with suppress(RfidError, UnicodeDecodeError):
            if self._fixcodes.parse(self._kind, code.decode("ascii")) == code:
                return code.decode("ascii")
        return hexed(code)

    def _read(self) -> bytes | None:
        try:
            return self._fixcodes.read(self._kind)
        except NoTag:
            return None

    def _ask_kind(self) -> Ask:
        kinds = {kind.name: kind for kind in self._fixcodes.kinds}

        def take(name: str) -> None:
            self._kind = kinds[name]

        options = [Option(kind.name, kind.summary) for kind in kinds.values()]
        only = options[0].name if len(options) == 1 else None
        return Ask("kind", "Kind", take, text=(self.summary,), default=only, options=options)

    def _ask_code(self) -> Ask:
        def take(text: str) -> None:
            self._code = self._fixcodes.parse(self._kind, text)

        text = (
            f"Give the code as {self._kind.form}.",
            "Two tags with the same code cannot be told apart.",
        )
        return Ask("code", "Code", take, text=text)

    def _look(self) -> Do:
        def look(driver: Driver) -> Sequence[str]:
            self._old = self._read()
            if self._old is None:
                self._refuse_another_chip(driver)
                return ["No code is read: the tag is blank, or it is not there."]
            return [f"The tag now sends {self._shown(self._old)}."]

        text = (
            f"Hold one {self._kind.chip} still in front of the head, with no other tag near it.",
            "The code that it sends now is read first.",
        )
        return Do("Read it", look, text=text, rehearsal=lambda driver: self._read())

    def _refuse_another_chip(self, driver: Driver) -> None:
        """Under the tag type for this kind, it is as silent as a blank tag."""
        tags = []
        with suppress(ReaderError, InputError):
            tags = driver.look(self.channel)
        for tag in tags:
            alike = tag.doubt or len(tag.key) == len(self._code)  # as a programmed one would be
            if tag.chip and not alike and tag.chip not in self.chip_names:
                raise NoTag(
                    f"Tag {tag.label} is an {tag.chip}, and no {self._kind.chip}.",
                    f"Put an {self._kind.chip} in its place.",
                )

    def _program(self) -> Do:
        kind, old = self._kind, self._shown(self._old) if self._old else "none"
        return Do(
            "Write",
            self._write,
            text=(f"The code is written to the {kind.chip}, once.",),
            risk=kind.assessment.risk,
            preview=(f"fixcode ({kind.name}): {old} -> {self._shown(self._code)}",),
            warnings=(kind.assessment.warning,),
            rehearsal=lambda driver: self._fixcodes.write(kind, self._code),
        )

    def _write(self, driver: Driver) -> Sequence[str]:
        if self._read() not in ((self._old, self._code) if self._sent else (self._old,)):
            raise NoTag(
                "The tag that was read has gone, or another one is there.",
                "Put it back, or go back and read this one.",
            )
        item = Item(
            FIXCODE, self.channel, (self._old and hexed(self._old)) or None, hexed(self._code)
        )
        with self.journal.change(f"fixcode {self._kind.name}", [item], self._kind.assessment.risk):
            self._sent, self._now = True, None
            try:
                self._fixcodes.write(self._kind, self._code)
            except RfidError as failure:
                with suppress(RfidError):
                    self._now = self._read()
                # A read shows that the code has arrived, but not that a lock has.
                arrived = self._old != self._now == self._code and not self._permanent
                if self._now and isinstance(failure, NoTag):
                    raise ReaderError(
                        "The tag is there, and did not take the code.",
                        f"Its code may be permanent, or it is no {self._kind.chip}.",
                    ) from None
                if not (arrived and isinstance(failure, NoReply)):
                    raise
            self._confirmed = True
        return ["The code is written."]

    def _prove(self) -> Do:
        def prove(driver: Driver) -> Sequence[str]:
            self._now = self._fixcodes.read(self._kind)
            if self._now != self._code:
                self._confirmed = False
                raise CheckFailed(
                    "The reader reported the write, but the tag sends another code.",
                    f"It may be locked, or no {self._kind.chip}.",
                )
            self._confirmed = True
            return ()

        return Do("Prove it", prove, text=("The code is read from the tag.",), follows=True)
