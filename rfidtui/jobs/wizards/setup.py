"""First commissioning: from a few questions about the application to a reader that reads."""

import time
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from rfidtui.core.errors import InputError, NoTag, ReaderError, Unavailable
from rfidtui.core.identity import Tag
from rfidtui.core.risk import Risk
from rfidtui.core.text import ascii_text, hexed, spaced
from rfidtui.jobs.apply import apply_plan
from rfidtui.jobs.journal import Journal, Outcome
from rfidtui.jobs.memory import read_run
from rfidtui.jobs.plan import Plan, plan_settings
from rfidtui.jobs.profile_library import is_file, save_path
from rfidtui.jobs.records import Record
from rfidtui.jobs.wizards.steps import Ask, Do, Option, Step
from rfidtui.jobs.wizards.wizard import POLL, Wizard
from rfidtui.readers.abilities import Application
from rfidtui.readers.driver import Driver

ANY = "any"
TEST_TIME = 3.0  # seconds that the test read waits for a tag
TEST_BYTES = 8

# By flag: the title, the field of `Application`, and the options for False and True.
_QUESTIONS = {
    "tags": (
        "Tags at a time",
        "several",
        Option("one", "Tags pass the head one by one"),
        Option("several", "More than one tag can be in the field"),
    ),
    "reading": (
        "When to read",
        "triggered",
        Option("continuous", "The head reads all the time"),
        Option("triggered", "A sensor starts each read"),
    ),
    "content": (
        "What to read",
        "data",
        Option("uid", "The tag's serial number is enough"),
        Option("data", "The PLC needs data from the tag's memory"),
    ),
}


class SetupWizard(Wizard):
    name = "setup"
    title = "Setup"
    brief = "commission this reader"
    summary = "Commission this reader: say what it is for, and get settings that fit."
    needs = "be set up"

    def __init__(self, driver: Driver, channel: int, journal: Journal) -> None:
        super().__init__(driver, channel, journal)
        self._application = Application(None)
        self._plan = Plan(())
        self._notes: Sequence[str] = ()
        self._written: list[str] = []
        self._doubt = ""
        self._tested: Tag | None = None
        self._seen: str | None = None
        self._path: Path | None = None
        self._saved: Sequence[str] = ()

    def steps(self) -> Sequence[Step]:
        return (
            Step("Recognise the tag", self._recognise),
            Step("Which tag", self._ask_chip),
            *(Step(q[0], partial(self._ask, name)) for name, q in _QUESTIONS.items()),
            Step("Work out the settings", self._propose),
            Step("Write the settings", self._apply),
            Step("Test read", self._test),
            Step("Name a profile", self._ask_profile),
            Step("Save the profile", self._save),
        )

    def state(self) -> Iterator[str]:
        if self._written:
            yield "These settings were written:"
            yield from (f"  {line}" for line in self._written)
        elif self._tested:
            yield "The reader already had the settings for this application."
        if self._doubt:
            yield self._doubt
        if self._tested:
            yield _read(self._tested)
        if self._written or self._tested:
            yield from self._notes
        yield from self._saved

    def facts(self) -> Record:
        tag = self._tested
        return {
            "chip": self._application.chip,
            "changes": self._written,
            "uid": hexed(tag.uid) if tag and tag.uid else None,
            "data": hexed(tag.data) if tag and tag.data else None,
            "profile": str(self._path) if self._saved else None,
        }

    def _recognise(self) -> Do:
        def recognise(driver: Driver) -> Sequence[str]:
            tags = self._look(driver) or self._look_for_any_chip(driver)
            chips = driver.chips(self.channel)
            self._seen = next((tag.chip for tag in tags if tag.chip in chips), None)
            if not tags:
                return ["No tag was recognised, so choose its chip yourself."]
            return [f"Found {tag.label}: {tag.chip or 'an unknown chip'}." for tag in tags[:3]]

        text = (
            self.summary,
            "",
            "Hold one of the application's tags in front of the head, if you have one.",
        )
        return Do("Look", recognise, text=text, rehearsal=self._look)

    def _look(self, driver: Driver) -> list[Tag]:
        """A reader that is not set up yet may well refuse."""
        with suppress(ReaderError, Unavailable):
            return driver.look(self.channel)
        return []

    def _look_for_any_chip(self, driver: Driver) -> list[Tag]:
        """The settings that depend on the chip are those that may be hiding this one."""
        with suppress(ReaderError, InputError), ExitStack() as loans:
            general, special = (
                driver.propose(self.channel, Application(chip)).settings
                for chip in (None, *driver.chips(self.channel)[:1])
            )
            wishes = {name: value for name, value in general.items() if special.get(name) != value}
            for change in plan_settings(driver, {self.channel: wishes}).changes:
                if change.old is not None:
                    loans.enter_context(driver.borrowed(change.register, self.channel, change.new))
            return driver.look(self.channel)
        return []

    def _ask_chip(self) -> Ask:
        def take(name: str) -> None:
            self._application = replace(self._application, chip=None if name == ANY else name)

        options = [
            Option(chip, "The tag on the head" if chip == self._seen else "")
            for chip in self.driver.chips(self.channel)
        ]
        options.append(Option(ANY, "Mixed tags, or not known yet"))
        text = ("Which chip do the application's tags have?",)
        return Ask("chip", "Chip", take, text=text, default=self._seen or ANY, options=options)

    def _ask(self, name: str) -> Ask:
        title, field, no, yes = _QUESTIONS[name]

        def take(answer: str) -> None:
            chosen: dict[str, Any] = {field: answer == yes.name}
            self._application = replace(self._application, **chosen)

        return Ask(name, title, take, default=no.name, options=(no, yes))

    def _propose(self) -> Do:
        def propose(driver: Driver) -> Sequence[str]:
            proposal = driver.propose(self.channel, self._application)
            self._plan = plan_settings(driver, {self.channel: proposal.settings})
            self._notes, self._tested = proposal.notes, None
            return () if self._plan.changes else ["No setting needs to change."]

        return Do("Read", propose, text=("The present settings are read.",), follows=True)

    def _apply(self) -> Do | None:
        plan = self._plan
        if not plan.changes:
            return None

        def apply(driver: Driver) -> Sequence[str]:
            before = self.journal.last
            try:
                apply_plan(driver, plan, self.journal, action="wizard setup")
            finally:
                entry = self.journal.last
                failed = entry and entry is not before and entry.outcome is Outcome.FAILED
                self._doubt = "Some of the settings may have been written." if failed else ""
            self._written += plan.preview()
            return ["The settings are written."]

        values = {change.register: change.new for change in plan.changes}
        return Do(
            "Write",
            apply,
            text=("These settings fit the application. The old ones are kept for Undo.",),
            risk=max(plan.risk, Risk.VOLATILE),
            preview=plan.preview(),
            warnings=plan.warnings,
            rehearsal=lambda driver: driver.write_registers(values, self.channel),
        )

    def _test(self) -> Do:
        def test(driver: Driver) -> Sequence[str]:
            tag = self._await_tag(driver)
            if self._application.data:
                with suppress(Unavailable), driver.memory(tag) as memory:
                    count = min(max(TEST_BYTES // memory.chip.block_size, 1), memory.read_limit)
                    blocks = read_run(memory, memory.chip.user_blocks[:count])
                    tag = tag._replace(data=b"".join(blocks.values()))
            self._tested = tag
            return [_read(tag)]

        sensor = ", and operate the sensor" if self._application.triggered else ""
        text = (f"Hold a tag in front of the head{sensor}. It is read with these settings.",)
        return Do("Read", test, text=text, rehearsal=self._look, optional=True)

    def _await_tag(self, driver: Driver) -> Tag:
        end = time.monotonic() + TEST_TIME
        while not (tags := driver.look(self.channel)):
            if time.monotonic() > end:
                raise NoTag(
                    "The test read found no tag.",
                    "Hold one closer, and check its chip. `rfidtui doctor` looks for the cause.",
                )
            driver.line.progress(0, 1, "Waiting for a tag")
            driver.line.listen(POLL)
        return tags[0]

    def _ask_profile(self) -> Ask:
        def take(name: str) -> None:
            self._path = save_path(name) if name else None

        text = (
            "A profile keeps these settings, to compare with or to copy to another reader.",
            "Give it a name, or a file. With none given, nothing is saved.",
        )
        return Ask("save", "Profile", take, text=text, default="")

    def _save(self) -> Do | None:
        if (path := self._path) is None:
            return None

        def save(driver: Driver) -> Sequence[str]:
            from rfidtui.jobs.profile_save import save_profile  # only this step needs tomlkit

            self._saved = save_profile(driver, path).lines
            return ()

        if is_file(path):
            return Do("Replace it", save, risk=Risk.STORED, warnings=(f"{path} exists.",))
        return Do("Save", save, text=(f"The profile is saved as {path}.",), follows=True)


def _read(tag: Tag) -> str:
    data = f", with the data {spaced(tag.data)} ({ascii_text(tag.data)})" if tag.data else ""
    return f"The test read gave {tag.label} ({tag.chip or 'unknown chip'}){data}."
