"""First commissioning: from a few questions about the application to a reader that reads."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from rfidtui.core.identity import Tag
from rfidtui.core.risk import Risk
from rfidtui.core.text import hexed
from rfidtui.jobs.apply import apply_plan
from rfidtui.jobs.journal import Journal, Outcome
from rfidtui.jobs.plan import Plan, plan_settings
from rfidtui.jobs.profile_library import is_file, save_path
from rfidtui.jobs.records import Record
from rfidtui.jobs.wizards.setup_reads import recognise_tags, trial_read
from rfidtui.jobs.wizards.steps import Ask, Do, Option, Step
from rfidtui.jobs.wizards.wizard import Wizard
from rfidtui.readers.abilities import Application
from rfidtui.readers.driver import Driver

ANY = "any"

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
        self._result = ""  # of the test read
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

    @property
    def chip_names(self) -> Sequence[str]:
        return self.driver.chips(self.channel)

    def state(self) -> Iterator[str]:
        if self._written:
            yield from (f"Written: {line}" for line in self._written)
        elif self._result:
            yield "The reader already had the settings for this application."
        if self._doubt:
            yield self._doubt
        if self._result:
            yield self._result
        if self._written or self._result:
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
            tags = recognise_tags(driver, self.channel)
            self._seen = next((tag.chip for tag in tags if tag.chip in self.chip_names), None)
            if not tags:
                return ["No tag was recognised, so choose its chip yourself."]
            return [f"Found {tag.label}: {tag.chip or 'an unknown chip'}." for tag in tags[:3]]

        text = (
            self.summary,
            "",
            "Hold one of the application's tags in front of the head, if you have one.",
        )
        return Do("Look", recognise, text=text, rehearsal=lambda d: recognise_tags(d, self.channel))

    def _ask_chip(self) -> Ask:
        def take(name: str) -> None:
            self._application = replace(self._application, chip=None if name == ANY else name)

        options = [
            Option(chip, "The tag on the head" if chip == self._seen else "")
            for chip in self.chip_names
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
            self._notes, self._tested, self._result = proposal.notes, None, ""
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
            text=("These settings fit the application.", *self._notes),
            risk=max(plan.risk, Risk.VOLATILE),
            preview=plan.preview(),
            warnings=plan.warnings,
            rehearsal=lambda driver: driver.write_registers(values, self.channel),
        )

    def _test(self) -> Do:
        def test(driver: Driver) -> Sequence[str]:
            self._tested, self._result = trial_read(driver, self.channel, self._application.data)
            return [self._result]

        text = ("Hold a tag in front of the head. It is read with these settings.",)
        return Do("Read", test, text=text, rehearsal=lambda d: d.look(self.channel), optional=True)

    def _ask_profile(self) -> Ask:
        def take(name: str) -> None:
            self._path = save_path(name) if name else None

        text = (
            "A profile keeps these settings, to compare with or to clone the reader.",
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
